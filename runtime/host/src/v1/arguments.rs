//! The command's options that do not concern its input's address or its output.

use clap::Parser;

use super::{Cause, Failure};
use crate::error::Result;
use crate::family::Selection;
use crate::mission;
use crate::options::{ChannelChoice, Options, Reading};
use crate::program::Program;
use crate::routing::Routing;
use crate::window::Bound;

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Arguments {
    #[arg(long = "link", value_name = "NAME")]
    links: Vec<String>,
    #[arg(short, long = "measurement", value_name = "GLOB")]
    measurements: Vec<String>,
    #[arg(long = "channel", value_name = "ID[=LINK]")]
    channels: Vec<ChannelChoice>,
    #[arg(long, value_name = "TIME")]
    from: Option<Bound>,
    #[arg(long, value_name = "TIME")]
    to: Option<Bound>,
    #[arg(long)]
    strict: bool,
    #[arg(long)]
    live: bool,
    #[command(flatten)]
    reading: Reading,
}

/// The options, and whether pushed data is live. What is wrong with them shows before any data.
pub(super) fn parse(
    arguments: &[String],
    program: &mut Program<'_>,
) -> std::result::Result<(Options, bool), Failure> {
    let Arguments { links, measurements, channels, from, to, strict, live, reading } =
        Arguments::try_parse_from(arguments).map_err(|error| {
            // The further lines are about a command line.
            let text = error.to_string();
            let line = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
            Failure { cause: Cause::Options, message: line.to_owned() }
        })?;
    program.named.clone_from(&links);
    let rest = Options { quiet: true, ..Options::default() };
    let options = Options { links, measurements, channels, from, to, strict, reading, ..rest };
    check(&options, program)
        .map_err(|error| Failure { cause: Cause::Options, ..Failure::of(error) })?;
    Ok((options, live))
}

fn check(options: &Options, Program { links, .. }: &Program<'_>) -> Result {
    options.links.iter().try_for_each(|name| mission::require(links.all.iter().copied(), name))?;
    Selection::new(options).check(links)?;
    Routing::new(Vec::new(), links, &options.channels).map(drop)
}
