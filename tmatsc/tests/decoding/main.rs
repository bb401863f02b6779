//! `decode`, `info` and `simulate` as processes: files, pipes, sockets and signals.

#![cfg(feature = "cli")]

mod buses;
mod commands;
mod derived;
mod feed;
mod guests;
mod old_buses;
mod programs;
mod quicklook;
mod segments;
mod serial;
mod time_words;

use std::fs;
use std::process::{Child, Command, Stdio};

const MISSION: &str = r"
P-1\DLN:PCM; P-1\D2:64000; P-1\F1:16; P-1\MF1:3; P-1\MF5:11111110011010110010100001000000;
D-1\DLN:PCM; D-1\MN-1-1:SPEED; D-1\LT-1-1:WDFR; D-1\WP-1-1-1-1:2;
C-1\DCN:SPEED; C-1\BFM:TWO; C-1\DCT:COE; C-1\CO:1; C-1\CO-1:0.5; C-1\MOT2:-40; C-1\MOT1:250;
";

/// A folder that holds `m.tmt`.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("m.tmt", MISSION);
        folder
    }

    /// With this mission, and a file `data`.
    fn with(tmats: &str, data: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write("m.tmt", tmats);
        folder.write("data", data);
        folder
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn spawn(&self, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tmatsc"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Standard output and standard error of a run that must end with `status`.
    #[track_caller]
    fn run(&self, status: i32, arguments: &str) -> (String, String) {
        let output = self.spawn(arguments).wait_with_output().unwrap();
        let [printed, said] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert_eq!(output.status.code(), Some(status), "{said}");
        (printed, said)
    }

    /// The rows of CSV, without its header, and standard error.
    #[track_caller]
    fn decode(&self, options: &str) -> (Vec<String>, String) {
        let (printed, said) = self.run(0, &format!("decode --tmats m.tmt data {options}"));
        (printed.lines().skip(1).map(str::to_owned).collect(), said)
    }

    /// Simulates a changed mission for a tenth of a second.
    fn recording(&self, from: &str, to: &str, options: &str) -> Vec<u8> {
        self.write("changed.tmt", MISSION.replace(from, to));
        self.run(0, &format!("simulate changed.tmt -o changed.ch10 --seconds 0.1 {options}"));
        self.read("changed.ch10")
    }
}

fn hex(digits: &str) -> Vec<u8> {
    let digits: Vec<_> = digits.chars().filter_map(|digit| digit.to_digit(16)).collect();
    digits.as_chunks().0.iter().map(|[high, low]| (16 * high + low) as u8).collect()
}

/// A Chapter 10 packet without a data checksum, at so many milliseconds on the counter.
fn packet(channel: u16, data_type: u8, sequence: u8, milliseconds: u64, body: &[u8]) -> Vec<u8> {
    let length = 24 + body.len().next_multiple_of(4);
    let mut bytes = [0xEB25 | u32::from(channel) << 16, length as u32, body.len() as u32]
        .map(u32::to_le_bytes)
        .concat();
    bytes.extend([6, sequence, 0, data_type]);
    bytes.extend(&(10_000 * milliseconds).to_le_bytes()[..6]);
    let words = bytes.as_chunks().0.iter().map(|word| u16::from_le_bytes(*word));
    bytes.extend(words.fold(0, u16::wrapping_add).to_le_bytes());
    bytes.extend(body);
    bytes.resize(length, 0);
    bytes
}

/// A packed PCM packet of frames that are each `EB90` and one 16-bit word.
fn pcm(
    channel: u16,
    sequence: u8,
    milliseconds: u64,
    words: impl IntoIterator<Item = u16>,
) -> Vec<u8> {
    let units = [0, 0x0008].into_iter().chain(words.into_iter().flat_map(|word| [0xEB90, word]));
    packet(
        channel,
        0x09,
        sequence,
        milliseconds,
        &units.flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    )
}

/// A packet of messages after its channel-specific `word`.
fn messages(
    channel: u16,
    data_type: u8,
    sequence: u8,
    milliseconds: u64,
    word: u32,
    data: &[Vec<u8>],
) -> Vec<u8> {
    packet(
        channel,
        data_type,
        sequence,
        milliseconds,
        &[word.to_le_bytes().into(), data.concat()].concat(),
    )
}

/// The time stamp of a message within a packet.
fn stamp(milliseconds: u64) -> [u8; 8] {
    (10_000 * milliseconds).to_le_bytes()
}

/// A setup record.
fn setup(sequence: u8, tmats: &str) -> Vec<u8> {
    messages(0, 0x01, sequence, 0, 7, &[tmats.into()])
}

/// A link of such frames, each 1 ms long, whose measurement has the link's name in lower case.
fn link(index: u8, name: &str) -> String {
    format!(
        r"P-{index}\DLN:{name}; P-{index}\D2:32000; P-{index}\F1:16; P-{index}\MF1:2; P-{index}\MF5:1110101110010000;
        D-{index}\DLN:{name}; D-{index}\MN-1-1:{}; D-{index}\WP-1-1-1-1:1;",
        name.to_lowercase()
    )
}

#[track_caller]
fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in {text:?}");
    }
}
