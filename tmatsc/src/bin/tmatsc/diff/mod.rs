//! `tmatsc diff`.

mod json;
mod text;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueEnum;
use tmatsc::diagnostic::{Code, Diagnostic};
use tmatsc::diff::{Kind, compare};
use tmatsc::driver::{Inputs, settle};
use tmatsc::options::Options;
use tmatsc::source::Sources;

use crate::common::{Reading, conclude, deliver, report, style};

/// As for diff(1), after 0 for the same.
const DIFFERENT: u8 = 1;
const TROUBLE: u8 = 2;

#[derive(clap::Args)]
#[command(override_usage = "tmatsc diff [OPTIONS] <OLD> <NEW>\n       \
    tmatsc diff [OPTIONS] --old <INPUT>... --new <INPUT>...")]
#[command(after_help = "The exit status is 0 if they mean the same, 1 if not, and 2 for trouble.")]
pub struct Arguments {
    /// The earlier revision: a TMATS file or a Chapter 10 recording
    #[arg(value_name = "OLD", required_unless_present_any = ["old", "new"], conflicts_with_all = ["old", "new"])]
    old_input: Option<PathBuf>,
    /// The later revision
    #[arg(value_name = "NEW", required_unless_present_any = ["old", "new"])]
    new_input: Option<PathBuf>,
    /// The earlier revision, in several inputs that are joined by name
    #[arg(long, value_name = "INPUT", num_args = 1.., requires = "new")]
    old: Vec<PathBuf>,
    /// The later revision, likewise
    #[arg(long, value_name = "INPUT", num_args = 1.., requires = "old")]
    new: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// How to show the changes
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
}

#[derive(Clone, Copy, ValueEnum)]
enum MessageFormat {
    /// A few lines for each change
    Human,
    /// One document on standard output
    Json,
}

pub fn run(arguments: &Arguments) -> ExitCode {
    let Arguments { old_input, new_input, old, new, reading, message_format } = arguments;
    let options = reading.options();
    // Warnings tell what was left out, so the comparison needs even those that are allowed.
    let unfiltered = Options { allowed: Vec::new(), deny_warnings: false, ..options.clone() };
    let mut revisions = [(old_input, old), (new_input, new)].map(|(one, several)| {
        Inputs::open(&[one.as_slice(), several].concat()).resolve(&unfiltered)
    });
    let is_sound = !revisions.iter().any(|revision| revision.failed());
    let found = is_sound.then(|| compare(revisions.each_ref(), &options));
    for revision in &mut revisions {
        settle(&mut revision.diagnostics, &options);
        conclude(revision);
    }
    let Some(found) = found.filter(|_| !revisions.iter().any(|revision| revision.failed())) else {
        return TROUBLE.into();
    };
    if found.uncompiled.is_empty() && revisions.iter().all(|each| each.layout.links.is_empty()) {
        let error =
            Diagnostic::error(Code::NoMeasurements, "neither revision has a link to compare");
        return trouble(error.help("add the inputs that have the P, B, S or Q groups"));
    }
    let sources = revisions.each_ref().map(|revision| &revision.sources);
    let result = match message_format {
        MessageFormat::Human => text::render(&found, sources),
        MessageFormat::Json => json::render(&found, sources),
    };
    match deliver(&result, None, &[]) {
        Ok(()) if found.changes.is_empty() => ExitCode::SUCCESS,
        Ok(()) => DIFFERENT.into(),
        Err(error) => trouble(*error),
    }
}

fn trouble(error: Diagnostic) -> ExitCode {
    report(&[error], &Sources::default(), style());
    TROUBLE.into()
}

/// Part of the JSON format.
fn keyword(kind: Kind) -> &'static str {
    match kind {
        Kind::Link => "link",
        Kind::Message => "message",
        Kind::Measurement => "measurement",
        Kind::Derived => "derived",
        Kind::Group => "group",
    }
}
