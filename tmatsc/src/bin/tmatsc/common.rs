//! What the subcommands share: the options that select links, and how they end.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use tmatsc::assumptions::{Assumption, Assumptions};
use tmatsc::diagnostic::{Code, Diagnostic, Style, render};
use tmatsc::driver::{Compilation, Inputs};
use tmatsc::options::Options;
use tmatsc::source::Sources;
use tmatsc::{MaskOrder, output};
use tmatsc_host::internal::Content;

/// How to read the TMATS.
#[derive(Args)]
pub struct Reading {
    /// Use only this link; faults in others then do not count (may be repeated)
    #[arg(long = "link", value_name = "NAME")]
    links: Vec<String>,
    /// Give a link that has no measurements one for each word: W1, W2, ...
    #[arg(long)]
    words: bool,
    /// What the left-most bit of an lsb-first word's mask is [default: by the file's edition]
    #[arg(long, value_name = "ORDER")]
    mask_order: Option<MaskOrderName>,
    /// Depart from the default on an unconfirmed point, such as crc-reflected (may be repeated)
    #[arg(long = "assume", value_name = "POINT", value_delimiter = ',')]
    assumptions: Vec<Assumption>,
    /// Leave out the links and measurements that have errors, and list them
    #[arg(long)]
    skip_invalid: bool,
    /// Do not warn of this kind, such as T606 (may be repeated)
    #[arg(long = "allow", value_name = "CODE", value_delimiter = ',')]
    allowed: Vec<Code>,
    /// Fail on any warning that is not allowed
    #[arg(long)]
    deny_warnings: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum MaskOrderName {
    Msb,
    FirstSent,
}

impl Reading {
    pub fn options(&self) -> Options {
        let mask_order = self.mask_order.map(|name| match name {
            MaskOrderName::Msb => MaskOrder::Msb,
            MaskOrderName::FirstSent => MaskOrder::FirstSent,
        });
        Options {
            links: self.links.clone(),
            words: self.words,
            mask_order,
            assumptions: self
                .assumptions
                .iter()
                .copied()
                .fold(Assumptions::default(), Assumptions::with),
            skip_invalid: self.skip_invalid,
            all_warnings: false,
            allowed: self.allowed.clone(),
            deny_warnings: self.deny_warnings,
        }
    }

    pub fn compile(&self, inputs: &[PathBuf]) -> Compilation {
        Inputs::open(inputs).resolve(&self.options())
    }
}

pub type Outcome<T = ()> = Result<T, Box<Diagnostic>>;

/// Writes a result to a file, which must not be an input or a recording, or to standard output.
pub fn deliver(
    text: &(impl AsRef<[u8]> + ?Sized),
    to: Option<&Path>,
    inputs: &[PathBuf],
) -> Outcome {
    let Some(path) = to.filter(|path| *path != Path::new("-")) else {
        return match io::stdout().write_all(text.as_ref()).and_then(|()| io::stdout().flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(output::unwritable(Path::new("standard output"), &error).into())
            }
            _ => Ok(()),
        };
    };
    let real = path.canonicalize().ok();
    let is_input = real.is_some() && inputs.iter().any(|input| input.canonicalize().ok() == real);
    let what = match Content::of(path) {
        _ if is_input => "an input",
        Some(Content::Recording | Content::Simulation) => "a recording",
        _ => return output::replace(path, text),
    };
    let error = Diagnostic::error(Code::Unwritable, format!("`{}` is {what}", path.display()));
    Err(error.help("choose another name for the output").into())
}

/// Prints the diagnostics, and gives the exit status that they call for.
pub fn conclude(compilation: &Compilation) -> ExitCode {
    report(&compilation.diagnostics, &compilation.sources, style())
}

/// Colored on a terminal, unless `NO_COLOR` is set.
pub fn style() -> Style {
    let colored = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    if colored { Style::Colored } else { Style::Plain }
}

/// Like [`conclude`], for a command that compiles nothing.
pub fn report(diagnostics: &[Diagnostic], sources: &Sources, style: Style) -> ExitCode {
    if !diagnostics.is_empty() {
        // With standard error closed, the exit status still tells.
        let _ = writeln!(io::stderr(), "{}", render(diagnostics, sources, style));
    }
    if diagnostics.iter().any(Diagnostic::is_error) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
