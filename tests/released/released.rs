//! The released program, on a recording and its true values from `tmatsc simulate`.

use std::process::Command;

fn sorted(text: &str) -> Vec<&str> {
    let mut rows = Vec::from_iter(text.lines());
    rows.sort_unstable();
    rows
}

#[test]
fn the_program_gives_the_true_values_and_agrees_with_the_setup_record() {
    let mut program = Command::new(env!("CARGO_BIN_EXE_jet-decoder"));
    let output = program.args(["flight.ch10", "--strict", "--quiet"]).output().unwrap();
    assert_eq!((output.status.code(), str::from_utf8(&output.stderr)), (Some(0), Ok("")));
    let rows = str::from_utf8(&output.stdout).unwrap();
    assert_eq!(sorted(rows), sorted(include_str!("truth.csv")));
}
