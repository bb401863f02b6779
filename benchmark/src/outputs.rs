//! A generated program, from a recording on disk to each kind of output.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tmatsc::simulate::Carrier;
use tmatsc_runtime::ch10;

use crate::peers::Peers;
use crate::race::{Race, seconds};
use crate::workloads::A;
use crate::{data, root, succeed};

/// The part of the recording that is written as CSV, which is thirty times as long.
const CSV_BYTES: usize = 4 << 20;
const SUMMARY: &str = "`--summary`";

fn scratch(name: &str) -> PathBuf {
    root().join("target/benchmark").join(name)
}

/// Builds the program. With the lock file and the features of the `tmatsc` command, it need not
/// build Arrow a second time.
fn build() {
    let (input, package) = (data::save("a.tmt", A.tmats()), scratch("a"));
    succeed(
        Command::new(root().join("target/release/tmatsc"))
            .args([&input, "--allow", "T303", "--emit", "crate", "-o"])
            .arg(&package),
    );
    fs::copy(root().join("Cargo.lock"), package.join("Cargo.lock")).unwrap();
    succeed(
        Command::new("cargo")
            .args([
                "build",
                "--quiet",
                "--release",
                "--features",
                "arrow,tmatsc/cli",
                "--target-dir",
            ])
            .arg(root().join("target"))
            .current_dir(package),
    );
}

/// The seconds that the program takes to write a new file, from its start to its end.
fn decode(recording: &str, output: &Path, options: &[&str]) -> f64 {
    _ = fs::remove_file(output);
    let mut program = Command::new(root().join("target/release/a-decoder"));
    seconds(|| succeed(program.args([recording, "--quiet", "-o"]).arg(output).args(options)))
}

/// The number of samples, and the wrapping sum of each measurement's number times its count and
/// the bits of its extremes.
fn read_summary(path: &Path) -> (usize, u64) {
    let (mut samples, mut digest) = (0, 0u64);
    for line in fs::read_to_string(path).unwrap().lines().skip(1) {
        let cells = Vec::from_iter(line.split(','));
        let [number, count] = [&cells[1][1..], cells[2]].map(|cell| cell.parse::<u64>().unwrap());
        let [low, high] = [cells[3], cells[4]].map(|cell| cell.parse::<f64>().unwrap().to_bits());
        samples += count as usize;
        digest =
            digest.wrapping_add(count.wrapping_add(low).wrapping_add(high).wrapping_mul(number));
    }
    (samples, digest)
}

pub fn run(peers: &Peers) {
    build();
    let bytes = data::simulated(&data::compile(&A.tmats(), &[]), Carrier::Packed);
    let (recording, summary) = (&data::save("a.ch10", &bytes), &scratch("summary.csv"));
    let summarize = || decode(recording, summary, &["--summary"]);
    summarize();
    let (samples, digest) = read_summary(summary);

    let mut race = Race::default();
    let numpy = ["numpy-summary", recording, &A.words.to_string()];
    race.add_timed("NumPy", samples, peers.checked(&numpy, digest));
    race.add_timed(SUMMARY, samples, summarize);
    race.print("A, from a file to a summary", "samples", &["NumPy"]);

    for (format, extension) in [("Arrow", "arrow"), ("Parquet", "parquet")] {
        let output = &scratch(&format!("a.{extension}"));
        let write = move |threads| decode(recording, output, &["--threads", threads]);
        let [one, two] = ["1", "2"].map(|threads| (write(threads), fs::read(output).unwrap()).1);
        assert!(one == two, "threads change the {format} file");
        drop(peers.checked(&["polars-summary", output.to_str().unwrap()], digest));

        // A summary is little but decoding, so the ratio to it bounds the decoder's share of the time.
        let mut race = Race::default();
        race.add_timed(SUMMARY, samples, summarize);
        race.add_timed("one thread", samples, || write("1"));
        race.add_timed("two threads", samples, || write("2"));
        let title = format!("A, to {} MB of {format}", one.len() / 1_000_000);
        drop((one, two));
        race.print(&title, "samples", &[SUMMARY, "one thread"]);
        fs::remove_file(output).unwrap();
    }
    csv(peers, &bytes);
}

fn csv(peers: &Peers, recording: &[u8]) {
    let length: usize = ch10::items(recording)
        .scan(0, |length, item| {
            *length += item.size();
            Some(*length)
        })
        .find(|length| *length >= CSV_BYTES)
        .unwrap();
    let part = &data::save("a-part.ch10", &recording[..length]);
    let (ours, theirs) = (&scratch("a.csv"), &scratch("polars.csv"));
    decode(part, ours, &[]);
    let rows = fs::read_to_string(ours).unwrap().lines().count() - 1;

    let mut race = Race::default();
    let polars = ["polars-csv", ours.to_str().unwrap(), theirs.to_str().unwrap()];
    let mut polars = peers.checked(&polars, rows as u64);
    race.add_timed("Polars", rows, move || {
        fs::remove_file(theirs).unwrap();
        polars()
    });
    race.add_timed("decoding and writing", rows, || decode(part, ours, &[]));
    race.print(&format!("A, the first {} MiB, to CSV", CSV_BYTES >> 20), "rows", &["Polars"]);
    [ours, theirs].into_iter().for_each(|path| fs::remove_file(path).unwrap());
}
