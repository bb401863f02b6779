//! The `tmatsc` command.

mod check;
mod common;
mod compile;
mod decode;
mod diff;
mod explain;
mod extract;
mod fmt;
mod info;
mod manual;
mod map;
mod mission;
mod origin;
mod simulate;
mod slips;
mod verify;

use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  tmatsc mission.tmt -o decoder.rs
  tmatsc mission.tmt --emit html -o map.html
  tmatsc info flight.ch10
  tmatsc decode flight.ch10 -o flight.csv";

/// Compiles TMATS (IRIG 106 Chapter 9) to Rust telemetry decoders.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    compile: compile::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Reports what is wrong with the TMATS, and lists its links
    Check(check::Arguments),
    /// Shows what changed in meaning between two revisions of the TMATS
    Diff(diff::Arguments),
    /// Prints each link's words by minor frames or messages, and what is in them
    Map(map::Arguments),
    /// Explains a diagnostic code, with a wrong and a right example
    Explain(explain::Arguments),
    /// Writes out the setup records of a Chapter 10 recording
    Extract(extract::Arguments),
    /// Rewrites any input as clean, ordered code-name TMATS
    Fmt(fmt::Arguments),
    /// Proves that a generated decoder does what the TMATS says
    Verify(verify::Arguments),
    /// Decodes a recording or a live stream to CSV, JSON Lines, Parquet, Arrow or strip charts
    Decode(decode::Arguments),
    /// Lists a recording's channels, time span and damage, and whether its P groups fit
    Info(info::Arguments),
    /// Makes test data for the TMATS: a recording, a raw stream or paced UDP
    Simulate(simulate::Arguments),
    /// Prints a script with which a shell completes tmatsc's arguments
    Completions(manual::Completions),
    /// Prints a man page, or writes them all
    Man(manual::Pages),
}

fn main() -> ExitCode {
    let refuse = |slip: Option<String>| {
        slip.inspect(|slip| Cli::command().error(ErrorKind::InvalidSubcommand, slip).exit());
    };
    let first = std::env::args_os().nth(1);
    refuse(first.and_then(|first| slips::in_command(&first, &Cli::command())));
    let Cli { command, compile } = Cli::parse();
    refuse(slips::in_order(&compile.inputs, &Cli::command()));
    match command {
        None => compile::run(&compile),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Diff(arguments)) => diff::run(&arguments),
        Some(Command::Map(arguments)) => map::run(&arguments),
        Some(Command::Explain(arguments)) => explain::run(&arguments),
        Some(Command::Extract(arguments)) => extract::run(&arguments),
        Some(Command::Fmt(arguments)) => fmt::run(&arguments),
        Some(Command::Verify(arguments)) => verify::run(&arguments),
        Some(Command::Decode(arguments)) => decode::run(&arguments),
        Some(Command::Info(arguments)) => info::run(&arguments),
        Some(Command::Simulate(arguments)) => simulate::run(&arguments),
        Some(Command::Completions(arguments)) => manual::completions(&arguments, Cli::command()),
        Some(Command::Man(arguments)) => manual::man(&arguments, Cli::command()),
    }
}
