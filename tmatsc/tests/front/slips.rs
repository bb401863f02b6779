//! The mistakes of a first day: each is refused with the way on, and costs no file.

use std::fs;

use crate::support::{Folder, MISSION, packet, setup_packet};

/// A recorder's setup, with a link that has measurements and three channels that have none.
const RECORDER: &str = r"
R-1\TK1-1:2; R-1\CDT-1:PCMIN; R-1\CDLN-1:TAIL;
R-1\TK1-2:3; R-1\CDT-2:429IN; R-1\CDLN-2:AIR DATA;
R-1\TK1-3:4; R-1\CDT-3:UARTIN; R-1\CDLN-3:GPS;
P-2\DLN:TAIL; P-2\D2:9600; P-2\F1:8; P-2\MF1:3; P-2\MF5:1110101110010000;
";
const BUS_ALONE: &str = r"R-1\TK1-1:3; R-1\CDT-1:429IN; R-1\CDLN-1:AIR DATA;";

/// With `m.tmt`, and `sim.ch10` that was simulated from it.
fn folder() -> Folder {
    let folder = Folder::with("m.tmt", MISSION);
    assert_eq!(folder.run("simulate m.tmt --seconds 0.1 -o sim.ch10").status, 0);
    folder
}

#[track_caller]
fn assert_says(folder: &Folder, cases: &[(&str, i32, &str)]) {
    for (arguments, status, says) in cases {
        let run = folder.run(arguments);
        assert!(run.status == *status && run.stderr.contains(says), "{arguments}: {}", run.stderr);
    }
}

/// An empty packet of this type on this channel.
fn packet_on(channel: u8, data_type: u8) -> Vec<u8> {
    let mut bytes = packet(data_type, "");
    let sum = u16::from_le_bytes([bytes[22], bytes[23]]).wrapping_add(channel.into());
    bytes[2] = channel;
    bytes[22..24].copy_from_slice(&sum.to_le_bytes());
    bytes
}

#[test]
fn a_command_that_is_misspelt_or_misplaced_is_named() {
    let folder = folder().and("mop", MISSION);
    assert_says(
        &folder,
        &[
            ("chek m.tmt", 2, "did you mean `check`?"),
            ("decod sim.ch10 --summary", 2, "did you mean `decode`?"),
            ("compile m.tmt", 2, "`tmatsc INPUT -o decoder.rs`"),
            ("version", 2, "`--version`"),
            ("m.tmt check", 2, "`tmatsc check ...`"),
            ("--words map m.tmt", 2, "`tmatsc map ...`"),
            ("absent", 1, "cannot read `absent`"),
            ("mop", 0, ""),
            ("help", 0, ""),
        ],
    );
}

#[test]
fn no_file_gets_another_format_than_its_name_promises() {
    let folder = folder();
    assert_says(
        &folder,
        &[
            ("m.tmt -o map.HTML", 2, "`--emit html`"),
            ("m.tmt -o layout.json", 2, "`--emit layout`"),
            ("sim.ch10 -o flight.csv", 2, "`tmatsc decode`"),
            ("m.tmt -o flight.ch10", 2, "`tmatsc simulate`"),
            ("m.tmt -o package/", 2, "`--emit crate`"),
            ("m.tmt -o .", 2, "`--emit crate`"),
            ("decode sim.ch10 -o flight.xlsx", 2, "no format has the extension of flight.xlsx"),
            ("decode sim.ch10 -o flight.json", 2, ".jsonl"),
            ("simulate m.tmt -o flight.csv", 2, "--truth"),
        ],
    );
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 2);
    for meant in [
        "m.tmt --emit rust -o decoder.html",
        "decode sim.ch10 --format jsonl -o flight.json",
        "decode sim.ch10 -o flight.txt",
    ] {
        assert_eq!(folder.run(meant).status, 0, "{meant}");
    }
}

#[test]
fn recordings_and_tmats_are_not_written_over() {
    let flight = setup_packet(&MISSION.repeat(4096 / MISSION.len() + 1));
    let folder = folder().and("flight", &flight).and("own", MISSION);
    assert_says(
        &folder,
        &[
            ("simulate m.tmt -o flight", 2, "a recording that was not simulated"),
            ("simulate m.tmt -o new.ch10 --truth own", 2, "own holds TMATS"),
            ("m.tmt -o flight", 1, "`flight` is a recording"),
            ("m.tmt -o own", 2, "would replace the TMATS"),
            ("extract sim.ch10 -o flight", 1, "`flight` is a recording"),
            ("decode sim.ch10 -o flight", 2, "would replace the recording"),
            ("decode sim.ch10 -o own", 2, "would replace the TMATS"),
            ("simulate m.tmt --seconds 0.1 --seed 1 -o sim.ch10", 0, ""),
        ],
    );
    assert_eq!(fs::read(folder.0.path().join("flight")).unwrap(), flight);
    assert_eq!(folder.read("own").unwrap(), MISSION);
}

#[test]
fn what_is_given_for_data_by_mistake_is_told_apart() {
    let folder = folder().and("m.xml", "\u{FEFF}<?xml version='1.0'?>\n<Tmats/>");
    assert_says(
        &folder,
        &[
            ("decode m.tmt", 1, "m.tmt is TMATS, not data"),
            ("info m.xml", 1, "m.xml is TMATS, not data"),
            ("decode --tmats sim.ch10 m.tmt", 1, "`tmatsc decode DATA --tmats m.tmt`"),
            ("decode m.tmt sim.ch10", 2, "m.tmt is TMATS, not data; give it with --tmats"),
            ("decode sim.ch10 out.csv", 2, "there is no out.csv; to write it, put -o before it"),
            ("decode sim.ch10 -m A,B", 1, "give each name on its own"),
        ],
    );
}

#[test]
fn an_old_file_under_the_name_of_several_tables_is_pointed_out() {
    let two_links =
        format!("{MISSION}{}", RECORDER.lines().last().unwrap().replace("9600", "96000"));
    let folder = Folder::with("m.tmt", two_links);
    assert_eq!(folder.run("simulate m.tmt --words --seconds 0.1 -o sim.ch10").status, 0);
    let warns = |selection: &str| {
        let run = folder.run(&format!("decode sim.ch10 --words --wide -o out.csv {selection}"));
        assert_eq!(run.status, 0, "{}", run.stderr);
        run.stderr.contains("out.csv is not from this run")
    };
    assert_eq!([warns(""), warns("-m W1"), warns("")], [false, false, true]);
}

#[test]
fn channels_without_measurements_come_with_the_way_to_their_data() {
    let setup = setup_packet(&format!("{MISSION}{RECORDER}"));
    let recording = [setup, packet_on(2, 0x09), packet_on(4, 0x50)].concat();
    let folder = Folder::with("flight.ch10", recording).and("bus.tmt", BUS_ALONE);
    assert_says(
        &folder,
        &[
            ("decode flight.ch10", 1, "--words gives their raw words"),
            ("decode flight.ch10 --channel 4", 1, "they need an S or Q group"),
            ("bus.tmt", 1, "`--words` for the raw words of a bus"),
            ("check bus.tmt --words --deny-warnings", 0, ""),
        ],
    );
    assert!(!folder.run("decode flight.ch10 --words").stderr.contains("--words"));
}
