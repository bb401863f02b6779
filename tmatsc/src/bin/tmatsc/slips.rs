//! Slips on the command line that would otherwise pass for the name of an input or of a decoder.

use std::ffi::OsStr;
use std::path::{self, Path, PathBuf};

use clap::Command;
use tmatsc::diagnostic::slips;

/// What to tell a user whose first argument is no file and nearly a command.
pub fn in_command(first: &OsStr, tmatsc: &Command) -> Option<String> {
    let word = first.to_str().filter(|word| word.chars().all(|c| c.is_ascii_alphabetic()))?;
    if Path::new(word).exists() || word == "help" || tmatsc.find_subcommand(word).is_some() {
        return None;
    }
    let names = tmatsc.get_subcommands().map(Command::get_name);
    let near = names.filter_map(|name| Some((slips(&word.to_lowercase(), name)?, name))).min();
    let advice = match (word, near) {
        ("compile" | "build" | "generate", _) => "`tmatsc INPUT -o decoder.rs` compiles".to_owned(),
        ("version", _) => "did you mean `--version`?".to_owned(),
        (_, near) => format!("did you mean `{}`?", near?.1),
    };
    Some(format!("`{word}` is neither a command nor a file; {advice}"))
}

/// What to tell a user who put a command among the inputs.
pub fn in_order(inputs: &[PathBuf], tmatsc: &Command) -> Option<String> {
    let mut absent = inputs.iter().filter(|input| !input.exists());
    let name = absent.find_map(|input| tmatsc.find_subcommand(input))?.get_name();
    Some(format!("a command comes before its inputs and options: `tmatsc {name} ...`"))
}

/// What to tell a user who gave no `--emit`, and an output that is surely no Rust file.
pub fn in_output(output: &Path) -> Option<String> {
    let extension = output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_folder = output.is_dir() || output.to_string_lossy().ends_with(path::is_separator);
    let advice = match extension.as_str() {
        _ if is_folder => "`--emit crate` writes a package into a folder",
        "html" | "htm" => "`--emit html` writes the frame map, and `tmatsc decode` strip charts",
        "json" => "`--emit layout` writes the layout as JSON",
        "csv" | "jsonl" | "parquet" | "arrow" => "`tmatsc decode` writes the values in a recording",
        "ch10" | "c10" | "bin" => "`tmatsc simulate` writes test data",
        "tmt" | "tmats" => "`tmatsc extract` and `tmatsc fmt` write TMATS",
        "c" | "h" | "py" => "`--emit crate --bindings c,python` writes libraries",
        _ => return None,
    };
    Some(format!("`{}` would get Rust code; {advice}", output.display()))
}
