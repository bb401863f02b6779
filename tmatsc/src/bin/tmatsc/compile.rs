//! `tmatsc INPUT...`: the main job.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueEnum;
use tmatsc::diagnostic::{Code, Diagnostic};
use tmatsc::driver::{Compilation, Inputs};
use tmatsc::emit::package;
use tmatsc::options::Options;
use tmatsc::{layout, outline, output};
use tmatsc_host::internal::Content;

use crate::common::{Outcome, Reading, conclude, deliver};
use crate::slips;

#[derive(clap::Args)]
pub struct Arguments {
    /// TMATS files or Chapter 10 recordings, joined by name
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Where to write: a file, or a folder for `--emit crate` [default: standard output]
    #[arg(short, long, value_name = "OUT", required_if_eq("emit", "crate"))]
    output: Option<PathBuf>,
    /// What to make [default: rust]
    #[arg(long, value_name = "KIND")]
    emit: Option<Emit>,
    /// Add bindings to the package of `--emit crate`; those that it has are kept up to date (may be repeated)
    #[arg(long, value_name = "LANGUAGE", value_delimiter = ',')]
    bindings: Vec<package::Binding>,
    #[command(flatten)]
    reading: Reading,
    /// Make the package depend on this checkout's `runtime` folder [default: the command's own source]
    #[arg(long, value_name = "DIR")]
    runtime_path: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    /// The decoder, as one file
    Rust,
    /// A package with the decoder, and a program that works like `decode`
    Crate,
    /// Where each measurement's bits lie, as JSON
    Layout,
    /// A page to explore the frames and measurements in a browser
    Html,
}

pub fn run(arguments: &Arguments) -> ExitCode {
    if let Some(conflict) = conflict(arguments) {
        clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, conflict + "\n").exit();
    }
    // The page is for review, so it has the warnings of `tmatsc check`.
    let all_warnings = matches!(arguments.emit, Some(Emit::Html));
    let options = Options { all_warnings, ..arguments.reading.options() };
    let mut compilation = Inputs::open(&arguments.inputs).resolve(&options);
    if let Some(Err(error)) = emit(&mut compilation, arguments) {
        compilation.fail::<()>(*error);
    }
    conclude(&compilation)
}

fn conflict(Arguments { inputs, output, emit, bindings, .. }: &Arguments) -> Option<String> {
    if !bindings.is_empty() && !matches!(emit, Some(Emit::Crate)) {
        return Some("`--bindings` needs `--emit crate`".to_owned());
    }
    // Writing over an input has a refusal of its own.
    let output = output.as_ref().filter(|output| !inputs.contains(output))?;
    match (emit, Content::of(output)) {
        (_, Some(Content::Tmats)) => {
            Some(format!("the output would replace the TMATS in `{}`", output.display()))
        }
        (None, _) => slips::in_output(output),
        _ => None,
    }
}

fn emit(compilation: &mut Compilation, arguments: &Arguments) -> Option<Outcome> {
    let to = arguments.output.as_deref();
    let text = match arguments.emit.unwrap_or(Emit::Rust) {
        Emit::Rust => compilation.rust()?,
        Emit::Crate => {
            let decoder = compilation.rust()?;
            let layout::Layout { links, derived, .. } = &compilation.layout;
            let outline = outline::write(links, derived, &arguments.reading.options());
            return Some(write_package(decoder, outline, to?, arguments));
        }
        Emit::Html => crate::map::page::html(compilation)?,
        Emit::Layout if compilation.failed() => return None,
        Emit::Layout => {
            format!("{:#}\n", layout::json::to_json(&compilation.layout, &compilation.sources))
        }
    };
    Some(deliver(&text, to, &arguments.inputs))
}

fn write_package(
    decoder: String,
    outline: String,
    folder: &Path,
    arguments: &Arguments,
) -> Outcome {
    let origin = crate::origin::choose(arguments.runtime_path.as_deref())?;
    let name = std::path::absolute(folder)
        .ok()
        .and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
    // Bindings that were left behind would leave their libraries with the old decoder.
    let mut bindings = package::Binding::value_variants().to_vec();
    bindings
        .retain(|each| arguments.bindings.contains(each) || is_ours(&folder.join(each.folder())));
    let parts = package::parts(&name.unwrap_or_default(), &origin, &bindings, decoder, outline)
        .map_err(|error| {
            Diagnostic::error(Code::Internal, format!("a template failed: {error}"))
        })?;

    let mut files = Vec::new();
    for part in parts {
        let home = folder.join(part.folder);
        let is_ours = is_ours(&home);
        for (path, text) in part.files {
            let path = home.join(path);
            if !is_ours && fs::read(&path).is_ok_and(|old| old != text.as_bytes()) {
                let message = format!(
                    "`{}` exists, and is not part of a package that tmatsc made",
                    path.display()
                );
                let error = Diagnostic::error(Code::Unwritable, message);
                return Err(error.help("choose a new or empty folder").into());
            }
            files.push((path, text));
        }
    }
    for home in files.iter().filter_map(|(path, _)| path.parent()) {
        fs::create_dir_all(home).map_err(|error| output::unwritable(home, &error))?;
    }
    files.iter().try_for_each(|(path, text)| deliver(text, Some(path), &arguments.inputs))
}

/// Whether tmatsc wrote the manifest in `folder`.
fn is_ours(folder: &Path) -> bool {
    fs::read_to_string(folder.join("Cargo.toml"))
        .is_ok_and(|manifest| manifest.starts_with(package::MARK))
}
