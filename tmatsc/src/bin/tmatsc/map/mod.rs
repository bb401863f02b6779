//! What lies in each word of each link: `tmatsc map` in a terminal, and the page of `--emit html`.

mod facts;
mod frames;
mod grid;
mod messages;
pub mod page;
mod terminal;

use std::path::PathBuf;
use std::process::ExitCode;

use console::Term;
use tmatsc::driver::Compilation;

use crate::common::{Reading, conclude, deliver};
use grid::Grid;
use terminal::Screen;

/// The width of output that goes to no terminal.
const PIPED_WIDTH: u16 = 100;

#[derive(clap::Args)]
pub struct Arguments {
    /// TMATS files or Chapter 10 recordings, joined by name
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// The longest line [default: the terminal's width, or 100]
    #[arg(long, value_name = "COLUMNS", value_parser = clap::value_parser!(u16).range(40..))]
    width: Option<u16>,
}

pub fn run(arguments: &Arguments) -> ExitCode {
    let mut compilation = arguments.reading.compile(&arguments.inputs);
    if has_links(&mut compilation) {
        let terminal = Term::stdout();
        let measured = terminal.size_checked().map(|(_, columns)| columns.max(40));
        let screen = Screen {
            width: arguments.width.or(measured).unwrap_or(PIPED_WIDTH).into(),
            is_colored: terminal.features().colors_supported(),
        };
        let maps = grids(&compilation).map(|grid| screen.render(&grid));
        let maps = Vec::from_iter(maps.chain(screen.derived(&compilation.layout.derived)));
        if let Err(error) = deliver(&maps.join("\n"), None, &[]) {
            compilation.fail::<()>(*error);
        }
    }
    conclude(&compilation)
}

/// Whether there is a map to draw, which takes no measurement. If not, a diagnostic says why.
fn has_links(compilation: &mut Compilation) -> bool {
    let is_whole = !compilation.failed() && !compilation.layout.links.is_empty();
    is_whole || compilation.decodable().is_some()
}

/// One for each link of the layout.
fn grids(Compilation { layout, mission, .. }: &Compilation) -> impl Iterator<Item = Grid<'_>> {
    layout.links.iter().map(|link| match link.messages() {
        Some(own) => {
            let bus = mission.buses.iter().find(|bus| bus.path == link.path);
            messages::grid(layout, link, own, bus.map_or(&[], |bus| &bus.messages))
        }
        None => frames::grid(layout, link),
    })
}
