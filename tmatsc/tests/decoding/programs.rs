//! A program chooses among links that are all compiled, where `decode` compiles only the chosen.

use clap::Parser;
use tmatsc::driver::Inputs;
use tmatsc::interpret::{Arena, Formulas, Interpreter};
use tmatsc_host::internal::{Console, Options, decode};
use tmatsc_host::v1::Program;
use tmatsc_runtime::v1::{AnyFormulas, AnyLink};

use crate::{Folder, assert_holds};

#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    options: Options,
}

/// The rows and the messages of a program for all of the folder's mission.
fn program(folder: &Folder, link: &str) -> (Vec<String>, String) {
    let path = |name| folder.0.path().join(name).display().to_string();
    let layout = Inputs::open(&[path("m.tmt")]).resolve(&Default::default()).layout;
    let arena = Arena::new();
    let links: Vec<_> = layout.links.iter().map(|link| Interpreter::new(link, &arena)).collect();
    let links: Vec<_> = links.iter().map(|link| link as &dyn AnyLink).collect();
    let formulas = Formulas::new(&layout, &arena);
    let program = Program::new(&links, formulas.as_ref().map(|it| it as &dyn AnyFormulas));

    let arguments = ["program", &path("data"), "--channel", "4=TAPE", "-o", &path("out.csv")];
    let (Arguments { mut options }, console) = (Parser::parse_from(arguments), Console::recorded());
    options.choose_links(&[link.to_owned()]);
    decode(&options, &program, &console).unwrap();
    (folder.text("out.csv").lines().skip(1).map(str::to_owned).collect(), console.transcript())
}

#[test]
fn a_carried_stream_comes_with_its_hosts_measurements_and_without_the_other_streams() {
    let own = r"D-3\DLN:TAPE; D-3\MN-1-1:FIRST; D-3\WP-1-1-1-1:1;";
    let tmats = include_str!("../../../tests/missions/buses.tmt").to_owned() + own;
    let folder = Folder::with(&tmats, "");
    folder.run(0, "simulate m.tmt -o data --seconds 0.2");
    let (rows, said) = program(&folder, "tape/avionics");
    assert_eq!(rows, folder.decode("--link tape/avionics --channel 4=TAPE").0);
    let rows = rows.concat();
    assert_holds(&rows, &[",FIRST,", ",SECOND WORD,"]);
    assert!(!rows.contains("TAPED ALTITUDE"));
    assert_holds(&said, &["needs more than the chosen links: `HEADING AT ALTITUDE`"]);
}
