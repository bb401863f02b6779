//! What `--emit html` puts in its page, against the decoder. `tests/clients` tests it in a browser.

use serde_json::{Value, json};

use crate::support::{Folder, amended};

const TRAINER: &str = include_str!("../../../examples/mission.tmt");
const JET: &str = include_str!("../../../examples/buses.tmt");
const SYNC: [u8; 2] = [0xEB, 0x90];

#[track_caller]
fn page(folder: &Folder) -> Value {
    let run = folder.run("m.tmt --emit html");
    assert_eq!(run.status, 0, "{}", run.stderr);
    let (_, data) = run.stdout.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(data.split_once('<').unwrap().0).unwrap()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn owner<'a>(page: &'a Value, name: &str) -> &'a Value {
    let mut owners = items(&page["links"]).iter().flat_map(|link| items(&link["owners"]));
    owners.find(|owner| owner["name"] == name).unwrap()
}

/// The samples that `tmatsc decode` finds in these frames.
fn decoded(folder: Folder, frames: &[u8]) -> Vec<Value> {
    let run =
        folder.and("frames.bin", frames).run("decode frames.bin --tmats m.tmt --format jsonl");
    assert_eq!(run.status, 0, "{}", run.stderr);
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_bits_that_are_drawn_are_those_that_are_decoded() {
    let tmats = r"P-1\DLN:A; P-1\D2:1000; P-1\F1:8; P-1\MF1:6; P-1\MF5:1110101110010000;
        P-1\MF\N:4; P-1\IDC1-1:1; P-1\IDC3-1:7; P-1\IDC4-1:2; P-1\IDC6-1:0; D-1\DLN:A; G\106:17;
        D-1\MN-1-1:SPREAD; D-1\WP-1-1-1-1:2; D-1\FP-1-1-1-1:1; D-1\WFP-1-1-1-1:2;
        D-1\WP-1-1-1-2:2; D-1\FP-1-1-1-2:3; D-1\WFP-1-1-1-2:1; D-1\WFM-1-1-1-2:01101110;
        D-1\MN-1-2:BACKWARD; D-1\WFT-1-2-1-1:L; D-1\WP-1-2-1-1:3; D-1\FP-1-2-1-1:2; D-1\WFP-1-2-1-1:2;
        D-1\WP-1-2-1-2:4; D-1\FP-1-2-1-2:2; D-1\WFP-1-2-1-2:1; D-1\WFT-1-2-1-2:L;
        D-1\MN-1-3:LONG; D-1\WP-1-3-1-1:4; D-1\FP-1-3-1-1:4; D-1\WP-1-3-1-2:5; D-1\FP-1-3-1-2:4;";
    let folder = Folder::with("m.tmt", tmats);
    let link = &page(&folder)["links"][0];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut word = || rng.u8(..);
    let frames = Vec::from_iter(
        (0..64).map(|count| [SYNC[0], SYNC[1], count % 4, word(), word(), word(), word()]),
    );
    let samples = decoded(folder, frames.as_flattened());
    assert_eq!(samples.len(), 3 * 16);
    for (index, owner) in items(&link["owners"])[..3].iter().enumerate() {
        let drawn = frames.chunks(4).map(|major| {
            let mut raw = 0;
            for piece in items(&link["pieces"]).iter().filter(|piece| piece[4] == index) {
                let [column, first, bits, rows, low, reversed] =
                    [0, 1, 2, 3, 6, 7].map(|field| number(&piece[field]));
                let word = major[number(&link["rowSets"][rows][0])][column + 1];
                for bit in 0..bits {
                    let weight = low + if reversed == 1 { bit } else { bits - 1 - bit };
                    raw |= usize::from(word >> (7 - first - bit) & 1) << weight;
                }
            }
            raw
        });
        let own = samples.iter().filter(|sample| sample["measurement"] == owner["name"]);
        let own = Vec::from_iter(own.map(|sample| number(&sample["raw"])));
        assert_eq!(Vec::from_iter(drawn), own, "{}", owner["name"]);
    }
}

#[test]
fn every_point_of_a_curve_is_what_its_raw_bits_decode_to() {
    for conversion in [
        r"C-1\BFM:TWO; C-1\DCT:COE; C-1\CO:0.35; C-1\CO-1:0.0125; C-1\CO-2:2E-7;",
        r"C-1\BFM:SIG; C-1\DCT:NON;",
        r"C-1\BFM:BCD; C-1\DCT:COE; C-1\CO:1; C-1\CO-1:0.1;",
        r"C-1\BFM:OFF; C-1\DCT:NPC; C-1\NPC:1; C-1\NPC-1:8;",
        r"C-1\BFM:BWT; C-1\DCT:NON; C-1\BWTB-1:1; C-1\BWTV-1:S; C-1\BWTB-2:2; C-1\BWTV-2:90;",
        r"C-1\BFM:UNS; C-1\DCT:PRS; C-1\PS1:N; C-1\PS3-1:9; C-1\PS4-1:8; C-1\PS3-2:99; C-1\PS4-2:1;",
        r"C-1\BFM:UNS; C-1\DCT:PRS; C-1\PS1:Y; C-1\PS2:1; C-1\PS3-1:9; C-1\PS4-1:8;
          C-1\PS3-2:50; C-1\PS4-2:5; C-1\PS3-3:99; C-1\PS4-3:1;",
    ] {
        let folder = Folder::with("m.tmt", amended(&format!(r"C-1\DCN:FLAP; {conversion}")));
        let page = page(&folder);
        let points = Vec::from_iter(
            items(&owner(&page, "FLAP")["calibration"]["points"])
                .iter()
                .map(|point| [0, 2, 3].map(|field| point[field].as_str().unwrap())),
        );
        let frame = |raw| [SYNC[0], SYNC[1], 0, u8::from_str_radix(raw, 16).unwrap(), 0, 0];
        let frames = Vec::from_iter(points.iter().flat_map(|[raw, ..]| frame(raw)));
        let samples = decoded(folder, &frames);
        assert!(points.len() >= 4 && samples.len() == points.len(), "{conversion}");
        for ([raw, value, flags], sample) in points.into_iter().zip(samples) {
            let decoded_flags = items(&sample["flags"]).iter().map(|flag| flag.as_str().unwrap());
            assert_eq!(flags, Vec::from_iter(decoded_flags).join("|"), "{raw} of {conversion}");
            // The JSON reader may round differently in the last place.
            let value = serde_json::from_str(value).ok();
            assert_eq!(value, sample["value"].as_f64(), "{raw} of {conversion}");
        }
    }
}

#[test]
fn a_measurement_has_its_facts_and_its_lines() {
    let page = page(&Folder::with("m.tmt", TRAINER));
    for (name, facts) in [
        ("NZ", ["g", "40 Hz", "12-bit two's complement", "×2"]),
        ("ALTITUDE", ["ft", "20 Hz", "18-bit unsigned", ""]),
        ("ENGINE HOURS", ["h", "5 Hz", "24-bit unsigned", "÷4"]),
    ] {
        let own = owner(&page, name);
        assert_eq!(["units", "rate", "format", "commutation"].map(|key| own[key].clone()), facts);
    }
    let oil = owner(&page, "OIL TEMPERATURE");
    let points = items(&oil["calibration"]["points"]);
    assert_eq!(points.len(), 5 + 2);
    assert_eq!(points[3], json!(["4F6", "1270", "80", ""]));
    assert_eq!(oil["calibration"]["limits"], json!([["alert", "118"]]));
    assert_eq!(items(&oil["tmats"]).len(), 10);
    for line in items(&oil["tmats"]) {
        let place: usize = line["place"].as_str().unwrap()["m.tmt:".len()..].parse().unwrap();
        let text = TRAINER.lines().nth(place - 1).unwrap();
        assert_eq!(line["text"], text.trim_end_matches(';'));
    }
}

#[test]
fn each_accessor_is_the_decoders_own() {
    let folder = Folder::with("m.tmt", JET);
    let (page, decoder) = (page(&folder), folder.run("m.tmt").stdout);
    let lines = Vec::from_iter(decoder.lines().map(str::trim));
    let owners = items(&page["links"]).iter().flat_map(|link| items(&link["owners"]));
    let owners = Vec::from_iter(owners.filter(|owner| owner["units"].is_string()));
    assert_eq!(owners.len(), 12);
    for owner in owners {
        let (accessor, name) = (&owner["accessor"], owner["name"].as_str().unwrap());
        let code = accessor["code"].as_str().unwrap();
        let own = &lines[number(&accessor["first_line"]) - 1..number(&accessor["last_line"])];
        assert_eq!(Vec::from_iter(code.lines().map(str::trim)), own);
        assert!(code.contains(&format!("fn {}(", name.to_lowercase())), "{name}: {code}");
    }
}

#[test]
fn warnings_are_those_of_check_and_name_their_measurements() {
    let more = r"D-1\MN-1-2:SLAT; D-1\WP-1-2-1-1:2; D-1\MN-1-3:GEAR; D-1\WP-1-3-1-1:3;";
    let page = page(&Folder::with("m.tmt", amended(more)));
    assert_eq!(page["warnings"][0]["message"], "`SLAT` shares bits with `FLAP`");
    let about = ["FLAP", "SLAT", "GEAR"].map(|name| owner(&page, name)["warnings"].clone());
    assert_eq!(about, [json!([0]), json!([0]), json!([])]);
}

#[test]
fn a_link_without_measurements_has_its_lines() {
    let spare = r"P-2\DLN:SPARE; P-2\F1:8; P-2\MF1:3; P-2\MF5:1110101110010000";
    let page = page(&Folder::with("m.tmt", amended(&format!("{spare};"))));
    assert_eq!(page["links"][1]["tmats"][0]["text"], spare);
    assert!(!page.to_string().contains("bit 0"), "a note numbers bits otherwise than the page");
}

#[test]
fn an_error_gives_no_page_unless_it_is_skipped() {
    let folder = Folder::with("m.tmt", amended(r"D-1\MN-1-2:SLAT; D-1\WP-1-2-1-1:9;"));
    assert_eq!(folder.run("m.tmt --emit html -o m.html").status, 1);
    assert_eq!(folder.read("m.html"), None);
    assert_eq!(folder.run("m.tmt --emit html -o m.html --skip-invalid").status, 0);
    assert!(folder.read("m.html").unwrap().contains("`SLAT`"));
}

#[test]
fn the_same_inputs_give_the_same_bytes() {
    let [first, second] = [(); 2].map(|()| {
        let folder = Folder::with("m.tmt", JET);
        folder.run(&format!("{} --emit html", folder.0.path().join("m.tmt").display())).stdout
    });
    assert!(first.starts_with("<!doctype html>") && first == second);
}
