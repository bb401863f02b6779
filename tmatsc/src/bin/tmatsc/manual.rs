//! `tmatsc completions` and `tmatsc man`, both made from the definition of the arguments.

use std::iter;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{Args, Command};
use clap_complete::Shell;
use clap_mangen::Man;
use tmatsc::output;
use tmatsc::source::Sources;

use crate::common::{Outcome, deliver, report, style};

#[derive(Args)]
pub struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

#[derive(Args)]
pub struct Pages {
    /// Print this command's page [default: that of tmatsc itself]
    command: Option<String>,
    /// Write every page into this folder, such as ~/.local/share/man/man1
    #[arg(short, long, value_name = "DIR", conflicts_with = "command")]
    output: Option<PathBuf>,
}

pub fn completions(arguments: &Completions, mut tmatsc: Command) -> ExitCode {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut tmatsc, "tmatsc", &mut script);
    conclude(deliver(&script, None, &[]))
}

pub fn man(arguments: &Pages, tmatsc: Command) -> ExitCode {
    let mut tmatsc = tmatsc.disable_help_subcommand(true);
    tmatsc.build();
    conclude(match (&arguments.output, &arguments.command) {
        (Some(folder), _) => write_all(&tmatsc, folder),
        (None, None) => write(&page(&tmatsc), None),
        (None, Some(name)) => match tmatsc.find_subcommand(name) {
            Some(command) => write(&page(command), None),
            None => {
                let names: Vec<_> = tmatsc.get_subcommands().map(Command::get_name).collect();
                let message = format!("`{name}` is none of the commands: {}", names.join(", "));
                tmatsc.error(ErrorKind::InvalidValue, message).exit()
            }
        },
    })
}

fn page(command: &Command) -> Man {
    Man::new(command.clone()).source(concat!("tmatsc ", env!("CARGO_PKG_VERSION")))
}

fn write_all(tmatsc: &Command, folder: &Path) -> Outcome {
    std::fs::create_dir_all(folder).map_err(|error| output::unwritable(folder, &error))?;
    let mut pages = iter::once(tmatsc).chain(tmatsc.get_subcommands()).map(page);
    pages.try_for_each(|page| write(&page, Some(&folder.join(page.get_filename()))))
}

fn write(page: &Man, to: Option<&Path>) -> Outcome {
    let mut roff = Vec::new();
    page.render(&mut roff).expect("a vector takes any bytes");
    deliver(&roff, to, &[])
}

fn conclude(outcome: Outcome) -> ExitCode {
    report(outcome.err().map(|error| *error).as_slice(), &Sources::default(), style())
}
