//! `tmatsc map`.

use std::process::{Command, Stdio};

use crate::support::{Folder, amended};

#[track_caller]
fn map(tmats: &str, options: &str) -> String {
    let run = Folder::with("m.tmt", tmats).run(&format!("map m.tmt {options}"));
    assert_eq!(run.status, 0, "{}", run.stderr);
    run.stdout
}

/// The lines of a link's grid, each with `|` between its cells.
#[track_caller]
fn grid(tmats: &str, path: &str) -> Vec<String> {
    let map = map(tmats, "--width 500");
    let lines = map.lines().skip_while(|line| !line.starts_with(&format!("{path}: "))).skip(2);
    let cells = |line: &str| {
        let cells = line.split("  ").map(str::trim).filter(|cell| !cell.is_empty());
        Vec::from_iter(cells).join("|")
    };
    lines.take_while(|line| !line.is_empty()).map(cells).collect()
}

#[test]
fn the_manual_shows_what_is_printed() {
    let printed = map(include_str!("../../../examples/mission.tmt"), "");
    let (_, shown) = include_str!("../../../docs/frame-map.md").split_once("```text\n").unwrap();
    let (shown, _) = shown.split_once("  ...\n").unwrap();
    assert!(printed.starts_with(shown), "{printed}");
}

#[test]
fn guests_are_shown_in_their_hosts_words() {
    let embedded = include_str!("../../../tests/missions/embedded.tmt");
    assert_eq!(
        grid(embedded, "OUTER"),
        [
            "word|Sync|1|2|3|4|5",
            "1|SYNC|SFID [8]|>OUTER/MIDDLE [3-6]|.|.|X",
            r#"2|"|"|"|.|>OUTER/MIDDLE|""#
        ]
    );
    let changes = include_str!("../../../tests/missions/changes.tmt");
    assert_eq!(
        grid(changes, "LISTS/CRUISE"),
        ["word|Sync|1|2|3", "1-2|SYNC|ID [1]|.|BOTH", "SFID [8]"]
    );
}

#[test]
fn checks_and_packets_do_not_count_as_unused() {
    let words = include_str!("../../../tests/missions/words.tmt");
    assert_eq!(
        grid(words, "PARITY"),
        ["word|Sync|1|2|3", "1|SYNC|FRAME [1-7]|PAR [1]|NONE", "LOW [6-7]|OWN [2-8]", "PAR [8]"]
    );
    let streams = include_str!("../../../tests/missions/streams.tmt");
    assert_eq!(grid(streams, "SPAN"), ["word|Sync|1|2|3|4", "1|SYNC|CRC|CRC|X|Y"]);
    assert!(grid(streams, "PACKETS")[1].starts_with("1|SYNC|X|CH7|CH7|"));
    assert!(map(streams, "--link PACKETS --width 500").contains("1 of 40 words unused"));
}

#[test]
fn messages_are_rows() {
    let jet = include_str!("../../../examples/buses.tmt");
    assert_eq!(
        grid(&jet.replace("DWC-1-1:00010", "DWC-1-1:00100"), "AVIONICS"),
        ["data word|Command|Status|1|2|3|4", "ATTITUDE|ID|INERTIAL_UNIT [14]|HEADING|PITCH|.|."]
    );
    assert_eq!(grid(jet, "AIR DATA")[1..3], ["LABEL 203|ALTITUDE [29-12]", "ID [8-1]"]);
    assert_eq!(grid(jet, "GPS"), ["field|1|2|3|4|5|6", "$GPVTG|ID|TRACK|.|.|.|GROUND_SPEED"]);
    let printed = map(jet, "");
    for line in ["RT 5 T SA 3 WC 2", "label 206", "POSITION_ERROR = BOOM_AIRSPEED - SHIP_AIRSPEED"]
    {
        assert!(printed.contains(line), "{line}");
    }
}

#[test]
fn a_frame_without_measurements_has_a_map() {
    let frame = r"P-1\DLN:A; P-1\F1:8; P-1\MF1:3; P-1\MF5:1110101110010000;";
    assert_eq!(grid(frame, "A"), ["word|Sync|1|2", "1|SYNC|.|."]);
}

#[test]
fn lines_fit_the_width() {
    let printed = map(include_str!("../../../examples/mission.tmt"), "--width 50");
    assert!(printed.lines().all(|line| line.chars().count() <= 50), "{printed}");
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let printed = map(&amended("D-1\\MN-1-1:A\u{1b}[2J\u{9b}\u{202e}B;"), "");
    assert!(printed.contains(r"A[2J\u{202e}B"), "{printed}");
    assert!(printed.chars().all(|each| matches!(each, '\n' | ' '..='~')), "{printed}");
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let folder = Folder::with("m.tmt", amended(""));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_tmatsc"));
    command.args(["map", "m.tmt"]).current_dir(&folder.0).stdout(writer).stderr(Stdio::piped());
    let output = command.output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
