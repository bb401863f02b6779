use std::collections::HashSet;

use serde_json::{Value, json};
use tmatsc::catalog::{self, Entry};
use tmatsc::diff::{Kind, compare};
use tmatsc::driver::Compilation;
use tmatsc::layout::json::to_json;
use tmatsc::options::Options;

use crate::support::{Folder, MISSION, Run, amended, compile, setup_packet};

const TRAINER: &str = include_str!("../../../examples/mission.tmt");
const JET: &str = include_str!("../../../examples/buses.tmt");
/// What the examples lack: guests, checks, tags, triggers and binary messages.
const RARER: &str = r"
R-1\TK1-1:3; R-1\CDLN-1:HOST; R-1\RPS-1:N;
P-1\DLN:HOST; P-1\D1:NRZ-L; P-1\D2:9600; P-1\D4:N; P-1\F1:8; P-1\F2:M; P-1\F3:OD; P-1\F4:T; P-1\MF1:9;
P-1\MF5:1110101110010000; P-1\FFI1:1; P-1\MLC1-1:0000001; P-1\MLC2-1:UP; P-1\MLC1-2:0000010; P-1\MLC2-2:DOWN;
P-1\AEF\DLN-1:GUEST; P-1\AEF1-1:2; P-1\AEF2-1:FI; P-1\AEF3-1-1:5; P-1\AEF4-1:1;
D-1\DLN:HOST; D-1\MLN-1:UP; D-1\MN-1-1:A; D-1\WP-1-1-1-1:2; D-1\MLN-2:DOWN; D-1\MN-2-1:B; D-1\WP-2-1-1-1:3;
P-2\DLN:GUEST; P-2\F1:8; P-2\MF1:6; P-2\MF5:10111000; P-2\CRC:A; P-2\CRCCB:33; P-2\CRCDB:9; P-2\CRCDN:16;
D-2\DLN:GUEST; D-2\MN-1-1:C; D-2\WP-1-1-1-1:1; D-2\WFM-1-1-1-1:00000111;
C-1\DCN:C; C-1\BFM:BWT; C-1\BWTB-1:1; C-1\BWTV-1:S; C-1\BWTB-2:2; C-1\BWTV-2:0.5; C-1\FDL:3;
C-2\DCN:TWICE; C-2\DCT:DER; C-2\DPAT:A; C-2\DPA:2 * C; C-2\DPTM:C; C-2\DPNO:2;
P-3\DLN:TAGGED; P-3\D2:800; P-3\F1:8; P-3\MF1:9; P-3\MF5:1110101110010000;
P-3\ALT\N:3; P-3\ALT1:8; P-3\ALT2:8; P-3\ALT3:1; P-3\ALT4:N;
D-3\DLN:TAGGED; D-3\MN-1-1:D; D-3\LT-1-1:TD; D-3\TD2-1-1-1:5; D-3\MN-1-2:E; D-3\LT-1-2:TD; D-3\TD2-1-2-1:7;
Q-1\DLN:NET; Q-1\MES-1:8; Q-1\MLV-1:8;
Q-1\MHIO-1-1-1:0; Q-1\MHIV-1-1-1:4; Q-1\MMNM-1-1-1:F; Q-1\MEN-1-1-1-1-1:2;
Q-1\SMLV-1-1:2; Q-1\SMHO-1-1:2; Q-1\SMHIO-1-1-1-1:0; Q-1\SMHIV-1-1-1-1:6; Q-1\SMMNM-1-1-1-1:G; Q-1\SMEN-1-1-1-1-1-1:2;
Q-1\MHIO-1-2-1:0; Q-1\MHIV-1-2-1:9; Q-1\MMNM-1-2-1:H; Q-1\MEN-1-2-1-1-1:3;
";

fn run(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>, options: &str) -> Run {
    Folder::with("old.tmt", old).and("new.tmt", new).run(&format!("diff old.tmt new.tmt {options}"))
}

#[track_caller]
fn assert_same(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) {
    let Run { status, stdout, stderr } = run(old, new, "");
    assert_eq!((status, &*stdout), (0, "no difference\n"), "{stderr}");
}

#[track_caller]
fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "{from}");
        text.replace(from, to)
    })
}

fn attributes(text: &str) -> Vec<(&str, &str)> {
    let all = text.split(';').filter_map(|attribute| attribute.trim().split_once(':'));
    all.filter(|(code, _)| *code != "COMMENT").collect()
}

/// The layout JSON, which is written apart from the comparison, without the places in the text.
fn meaning(compilation: &Compilation) -> Value {
    fn strip(value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(strip),
            Value::Object(fields) => {
                fields.retain(|key, _| !["origin", "inputs"].contains(&key.as_str()));
                fields.values_mut().for_each(strip);
            }
            _ => {}
        }
    }
    let mut layout = to_json(&compilation.layout, &compilation.sources);
    strip(&mut layout);
    layout
}

fn entry(code: &str) -> &'static Entry {
    let name = Vec::from_iter(code.split_once('\\').unwrap().1.split('-'));
    catalog::find(code.chars().next().unwrap(), name[0], name.len() - 1).unwrap()
}

/// Other values for an attribute: its other keywords, a neighbouring number, and a digit or letter changed.
fn mutations(code: &str, value: &str) -> Vec<String> {
    let mut all: Vec<String> = entry(code).keywords().map(|(word, _)| word.to_owned()).collect();
    all.extend(
        value
            .parse::<f64>()
            .iter()
            .flat_map(|number| [number + 1.0, number - 1.0].map(|n| n.to_string())),
    );
    all.extend([
        String::new(),
        value.replacen('0', "1", 1),
        value.replacen('A', "a", 1),
        format!("{value}2"),
    ]);
    all.retain(|other| other != value);
    all
}

#[test]
fn a_mutation_is_a_difference_just_when_it_changes_the_layout() {
    let (options, mut aspects, mut names) = (Options::default(), HashSet::new(), HashSet::new());
    for text in [TRAINER, JET, RARER] {
        let (all, old) = (attributes(text), compile(text, &options));
        assert!(!old.failed(), "{:#?}", old.diagnostics);
        let before = meaning(&old);
        for (index, (code, value)) in all.iter().enumerate() {
            // The first of each name gets every mutation, and the others stop at one that compiles.
            let is_first = names.insert(entry(code).pattern);
            for other in &mutations(code, value) {
                let mut mutant = all.clone();
                mutant[index].1 = other;
                let mutant: String =
                    mutant.iter().map(|(code, value)| format!("{code}:{value};\n")).collect();
                let new = compile(mutant, &options);
                if new.failed() {
                    continue;
                }
                let report = compare([&old, &new], &options);
                let is_same =
                    report.changes.iter().all(|change| change.label().kind == Kind::Group);
                let after = meaning(&new);
                // A formula may spell a name in any case.
                let is_respelt = code.contains("DPA") && other.eq_ignore_ascii_case(value);
                assert_eq!(
                    is_same,
                    before == after || is_respelt,
                    "{code}:{value} to {other}: {report:#?}"
                );
                let changed = report
                    .changes
                    .iter()
                    .filter(|change| change.labels.iter().all(Option::is_some));
                aspects
                    .extend(changed.flat_map(|change| &change.aspects).map(|aspect| aspect.name));
                if !is_first {
                    break;
                }
            }
        }
    }
    let expected = "name channels carrier bit_rate frame_bits words minor_frames tag sync_pattern sync_rules \
        counter coding recorded_coding crc identifiers framing identity location rate encoding calibration \
        states units range warning alert filter_delay description formula trigger";
    let missed: Vec<_> = expected.split(' ').filter(|aspect| !aspects.contains(aspect)).collect();
    assert_eq!(missed, [""; 0]);
    let manual = include_str!("../../../docs/diff.md");
    aspects.retain(|aspect| !manual.contains(&format!("`{aspect}`")));
    assert_eq!(aspects, HashSet::new());
}

#[test]
fn order_and_indices_make_no_difference() {
    // Counting down renumbers groups, measurements, messages, tags, pairs and states.
    let reversed = |code: &str| {
        let (group, name) = code.split_once('\\').unwrap();
        let mut parts: Vec<String> = name.split('-').map(str::to_owned).collect();
        let position = match &group[..1] {
            "D" | "B" | "Q" => 2,
            _ if ["PS3", "PS4", "DICC", "DICP", "MLC1", "MLC2"].contains(&&*parts[0]) => 1,
            _ => usize::MAX,
        };
        let flip = |index: &str| (50 - index.parse::<u32>().unwrap()).to_string();
        parts.get_mut(position).into_iter().for_each(|index| *index = flip(index));
        let group = group
            .split_once('-')
            .map_or(group.to_owned(), |(letter, index)| format!("{letter}-{}", flip(index)));
        format!("{group}\\{}", parts.join("-"))
    };
    for text in [TRAINER, JET, RARER] {
        let all = attributes(text).into_iter().rev();
        assert_same(
            text,
            all.map(|(code, value)| format!("{}:{value};", reversed(code))).collect::<String>(),
        );
    }
}

#[test]
fn the_order_of_definitions_counts_where_a_parameter_sees_it() {
    let message = |index: u32, name: &str| {
        format!(
            r"B-1\CWE-1-{index}:W; B-1\CMD-1-{index}:2C62; B-1\MN-1-{index}-1:{name}; B-1\MWN-1-{index}-1-1:1;"
        )
    };
    let [old, new] = [(1, 2), (2, 1)]
        .map(|(x, y)| format!(r"B-1\DLN:BUS; {}{}", message(x, "X"), message(y, "Y")));
    assert_same(&old, &new);
    let sum = r"C-1\DCN:SUM; C-1\DCT:DER; C-1\DPAT:A; C-1\DPA:X + Y; C-1\DPTM:X;";
    let stdout = run(old + sum, new + sum, "").stdout;
    assert!(stdout.contains("visit order: X before Y -> Y before X"), "{stdout}");
}

#[test]
fn other_spellings_of_one_meaning_make_no_difference() {
    let scale = r"C-1\DCN:FLAP; C-1\BFM:TWO; C-1\DCT:COE; C-1\CO:0; C-1\CO-1:0.50;";
    let respelt = r"C-7\DCN:flap; C-7\BFM:INT; C-7\DCT:COE; C-7\CO:0.0; C-7\CO-1:5E-1; C-7\CO-2:0;";
    assert_same(amended(scale), amended(respelt));
    assert_same(
        amended(r"D-1\WFM-1-1-1-1:11000011;"),
        amended(
            r"D-1\WFM-1-1-1-1:11000000; D-1\WP-1-1-1-2:2; D-1\FI-1-1-1-2:1; D-1\WFM-1-1-1-2:00000011;",
        ),
    );
    let old_style = edited(
        MISSION,
        &[(r"D-1\WP-1-1-1-1:2; D-1\FI-1-1-1-1:1;", r"G\106:05; D-1\LT-1-1:MF; D-1\MF-1-1:2;")],
    );
    assert_same(old_style, setup_packet(MISSION));
    assert_same(
        JET,
        edited(JET, &[("BOOM_AIRSPEED - SHIP_AIRSPEED", "(boom_airspeed)-SHIP_AIRSPEED")]),
    );
}

#[test]
fn changes_are_told_with_both_values_and_places() {
    let new = edited(
        TRAINER,
        &[
            (r"D2:4320", r"D2:8640"),
            (r"C-1\CO-1:0.05", r"C-1\CO-1:0.051"),
            (r"WFM-1-9-1-1:000000110000", r"WFM-1-9-1-1:000000011000"),
            (r"FI-1-10-1-1:2", r"FI-1-10-1-1:4"),
            (r"PS4-3:80", r"PS4-3:81"),
            ("ROLL", "BANK"),
        ],
    );
    let Run { status, stdout, .. } = run(TRAINER, new, "");
    assert_eq!(status, 1);
    assert_eq!(
        stdout,
        "\
~ link TRAINER (old.tmt:8, new.tmt:8)
    bit rate: 4320 -> 8640
~ measurement AIRSPEED of TRAINER (old.tmt:25, new.tmt:25)
    calibration: 0 + 0.05 x -> 0 + 0.051 x
~ measurement BANK of TRAINER (old.tmt:46, new.tmt:46)
    name: ROLL -> BANK
~ measurement FLAP DETENT of TRAINER (old.tmt:67, new.tmt:67)
    location: word 10 bits 7-8 (2-bit, at frame bit 132) -> word 10 bits 8-9 (2-bit, at frame bit 132)
    rate: 20 a second -> 40 a second
~ measurement FUEL FLOW of TRAINER (old.tmt:72, new.tmt:72)
    location: word 11 in minor frames 1, 3 (12-bit, at frame bit 144)
           -> word 11 in minor frame 1 (12-bit, at frame bit 144)
~ measurement OIL TEMPERATURE of TRAINER (old.tmt:85, new.tmt:85)
    calibration: 1270 = 80 (4 unchanged) -> 1270 = 81 (4 unchanged)
0 added, 0 removed, 6 changed
"
    );
}

#[test]
fn a_new_command_word_is_one_change_and_a_new_text_field_moves_no_other() {
    let new = edited(JET, &[(r"TRA-1-1:00101", r"TRA-1-1:00110")])
        + r"S-1\MN-1-1-3:MODE; S-1\MBFM-1-1-3:FLOAT; S-1\MFN-1-1-3-1:1;";
    assert_eq!(run(JET, new, "").stdout, "\
~ message ATTITUDE of AVIONICS (old.tmt:29, new.tmt:29)
    identity: terminal 5, transmit, subaddress 3, count 2 -> terminal 6, transmit, subaddress 3, count 2
+ measurement MODE of GPS (new.tmt:65): field 1 of $GPVTG (real)
1 added, 0 removed, 1 changed
");
}

#[test]
fn word_lengths_and_analog_samples_are_counted_as_in_the_tmats() {
    let stdout = run(MISSION, amended(r"P-1\MFW1-1:1; P-1\MFW2-1:4;"), "").stdout;
    assert!(stdout.contains(" have 8 bits -> 1 has 4 bits; 2"), "{stdout}");
    let analog = |bits| {
        format!(
            r"R-1\TK1-1:3; R-1\CDT-1:ANAIN; R-1\DSI-1:A; R-1\ASR-1:10; R-1\AMN-1-1:X; R-1\ADL-1-1:{bits};"
        )
    };
    let stdout = run(analog(12), analog(16), "").stdout;
    assert!(stdout.contains("the sample of X (12-bit) -> the sample of X (16-bit)"), "{stdout}");
}

#[test]
fn what_is_not_compiled_is_compared_as_text() {
    let spare = |bits| amended(&format!(r"P-2\DLN:SPARE; P-2\F1:{bits};"));
    let same = run(spare("8"), spare("8.0"), "");
    assert!(
        same.status == 0 && same.stdout.ends_with("compared as text: P SPARE\n"),
        "{}",
        same.stdout
    );
    let other = run(spare("8"), spare("9"), "--allow T401");
    assert!(
        other.status == 1 && other.stdout.contains("F1:8 -> DLN:SPARE; F1:9"),
        "{}",
        other.stdout
    );
    assert_eq!(run(spare("8"), spare("9"), "--link wing").stdout, "no difference\n");

    let lost = |word| amended(&format!(r"D-1\MN-1-2:LOST; D-1\WP-1-2-1-1:{word};"));
    assert_eq!(run(lost(90), lost(91), "--skip-invalid --allow T406,T600").status, 1);
    let unused = |units| format!(r"C-1\DCN:X; C-1\MN3:{units};");
    assert_eq!(run(unused("mV"), unused("MV"), "").status, 1);
}

#[test]
fn trouble_is_status_2_with_no_result() {
    let folder = Folder::with("good.tmt", MISSION)
        .and("bad.tmt", amended(r"D-1\WP-1-1-1-1:90;"))
        .and("bare.tmt", r"G\PN:X;");
    for arguments in [
        "good.tmt bad.tmt",
        "bad.tmt bad.tmt",
        "absent.tmt good.tmt",
        "bare.tmt bare.tmt",
        "good.tmt",
        "--old good.tmt",
        "good.tmt good.tmt --link NONE",
    ] {
        let Run { status, stdout, stderr } = folder.run(&format!("diff {arguments}"));
        assert_eq!((status, &*stdout), (2, ""), "{arguments}");
        assert!(stderr.contains("error"), "{arguments}");
    }
}

#[test]
fn json_tells_of_revisions_in_several_inputs() {
    let folder = Folder::with("base.tmt", MISSION)
        .and("units.tmt", r"C-1\DCN:FLAP; C-1\BFM:UNS; C-1\MN3:deg;");
    let Run { status, stdout, .. } =
        folder.run("diff --old base.tmt --new base.tmt units.tmt --message-format json");
    let document: Value = serde_json::from_str(&stdout).unwrap();
    assert_eq!(
        (status, &document["format"], &document["version"]),
        (1, &json!("tmatsc-diff"), &json!(1))
    );
    assert_eq!(
        (&document["same"], &document["new"][1]["name"]),
        (&json!(false), &json!("units.tmt"))
    );
    let label =
        json!({ "name": "FLAP", "link": "WING", "origin": { "input": "base.tmt", "line": 2 } });
    let units = json!({ "aspect": "units", "old": null, "new": { "text": "deg", "origin": { "input": "units.tmt", "line": 1 } } });
    let change = json!({ "change": "changed", "kind": "measurement", "old": label, "new": label, "aspects": [units] });
    assert_eq!(document["changes"], json!([change]));
}

#[test]
fn names_cannot_steer_the_terminal() {
    let stdout = run(MISSION, MISSION.replace("FLAP", "FL\u{202E}AP\u{1B}[2J"), "").stdout;
    assert!(
        stdout.contains(r"FLAP -> FL\u{202e}AP") && stdout.is_ascii() && !stdout.contains('\u{1B}'),
        "{stdout}"
    );
}
