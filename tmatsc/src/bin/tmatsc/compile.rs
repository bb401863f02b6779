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

use crate::common::{Outcome, Reading, conclude, deliver};

#[derive(clap::Args)]
pub struct Arguments {
    /// TMATS files or Chapter 10 recordings, joined by name
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Where to write: a file, or a folder for `--emit crate` [default: standard output]
    #[arg(short, long, value_name = "OUT", required_if_eq("emit", "crate"))]
    output: Option<PathBuf>,
    /// What to make
    #[arg(long, value_name = "KIND", default_value = "rust")]
    emit: Emit,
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
    /// A package with the decoder, and a program that decodes to CSV
    Crate,
    /// Where each measurement's bits lie, as JSON
    Layout,
    /// A page to explore the frames and measurements in a browser
    Html,
}

pub fn run(arguments: &Arguments) -> ExitCode {
    // The page is for review, so it has the warnings of `tmatsc check`.
    let all_warnings = matches!(arguments.emit, Emit::Html);
    let options = Options { all_warnings, ..arguments.reading.options() };
    let mut compilation = Inputs::open(&arguments.inputs).resolve(&options);
    if let Some(Err(error)) = emit(&mut compilation, arguments) {
        compilation.fail::<()>(*error);
    }
    conclude(&compilation)
}

fn emit(compilation: &mut Compilation, arguments: &Arguments) -> Option<Outcome> {
    let to = arguments.output.as_deref();
    let text = match arguments.emit {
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
    let files =
        package::files(&name.unwrap_or_default(), &origin, decoder, outline).map_err(|error| {
            Diagnostic::error(Code::Internal, format!("a template failed: {error}"))
        })?;

    let ours = fs::read_to_string(folder.join("Cargo.toml"))
        .is_ok_and(|manifest| manifest.starts_with(package::MARK));
    let foreign = |(path, text): &&(&str, String)| {
        fs::read(folder.join(path)).is_ok_and(|old| old != text.as_bytes())
    };
    if !ours && let Some((path, _)) = files.iter().find(foreign) {
        let message = format!(
            "`{}` exists, and is not part of a package that tmatsc made",
            folder.join(path).display()
        );
        return Err(Diagnostic::error(Code::Unwritable, message)
            .help("choose a new or empty folder")
            .into());
    }
    fs::create_dir_all(folder.join("src")).map_err(|error| output::unwritable(folder, &error))?;
    files
        .iter()
        .try_for_each(|(path, text)| deliver(text, Some(&folder.join(path)), &arguments.inputs))
}
