//! The command's contract: exit status, streams, and files that are whole or untouched.

#![cfg(feature = "cli")]

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::{Value, json};

const MISSION: &str = r"
P-1\DLN:PCM; P-1\D2:8000; P-1\F1:8; P-1\MF1:3; P-1\MF5:1110101110010000;
D-1\DLN:PCM; D-1\MN-1-1:SPEED; D-1\LT-1-1:WDFR; D-1\WP-1-1-1-1:2; D-1\WFM-1-1-1-1:00111100;
C-1\DCN:SPEED; C-1\BFM:TWO; C-1\DCT:COE; C-1\CO:1; C-1\CO-1:0.5;
";

fn folder_with(mission: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("m.tmt"), mission).unwrap();
    folder
}

fn tmatsc(folder: &Path, arguments: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tmatsc"));
    let Output { status, stdout, stderr } =
        command.current_dir(folder).args(arguments.split_whitespace()).output().unwrap();
    (status.code().unwrap(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

#[test]
fn the_file_is_what_standard_output_gets_wherever_the_input_lies() {
    let (here, there) = (folder_with(MISSION), folder_with(MISSION));
    let (status, printed, errors) = tmatsc(here.path(), "m.tmt");
    assert_eq!((status, errors.as_str()), (0, ""));
    assert!(printed.contains("pub fn speed(&self) -> f64"));
    assert_eq!(tmatsc(there.path(), "./m.tmt -o out.rs"), (0, String::new(), String::new()));
    assert_eq!(fs::read_to_string(there.path().join("out.rs")).unwrap(), printed);
    assert_eq!(fs::read_dir(there.path()).unwrap().count(), 2);
}

#[test]
fn independent_errors_come_in_one_run_and_leave_the_output_alone() {
    let folder = folder_with(&MISSION.replace("1-1-1-1:2", "1-1-1-1:3").replace("TWO", "TOW"));
    fs::write(folder.path().join("out.rs"), "old").unwrap();
    let (status, printed, errors) = tmatsc(folder.path(), "m.tmt -o out.rs");
    assert_eq!((status, printed.as_str()), (1, ""));
    for expected in [
        r"error[T600]: `D-1\WP-1-1-1-1`",
        "m.tmt:3:",
        r"error[T301]: `C-1\BFM`",
        "m.tmt:4:",
        "help:",
    ] {
        assert!(errors.contains(expected), "{expected} in {errors}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("out.rs")).unwrap(), "old");
}

#[test]
fn faults_of_use_exit_2_and_faults_of_input_1() {
    let folder = folder_with(MISSION);
    fs::write(folder.path().join("empty.tmt"), "").unwrap();
    for (arguments, status, says) in [
        ("", 2, "Usage"),
        ("m.tmt --emit crate", 2, "--output"),
        ("m.tmt --emit cobol", 2, "cobol"),
        ("m.tmt --bindings c", 2, "`--bindings` needs `--emit crate`"),
        ("m.tmt --emit crate -o out --bindings cobol", 2, "c, python"),
        ("absent.tmt", 1, "cannot read `absent.tmt`"),
        ("empty.tmt", 1, "`empty.tmt` holds no TMATS"),
        ("m.tmt --link PMC", 1, "did you mean `PCM`?"),
        ("m.tmt --link PCM/INNER", 1, "name `PCM`: a link brings all those within it"),
        ("m.tmt -o m.tmt", 1, "`m.tmt` is an input"),
        ("m.tmt -o absent/out.rs", 1, "cannot write `absent/out.rs`"),
        ("m.tmt --emit crate -o out --runtime-path .", 1, "--runtime-path"),
    ] {
        let (found, _, errors) = tmatsc(folder.path(), arguments);
        assert!(found == status && errors.contains(says), "{arguments}: {found} {errors}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("m.tmt")).unwrap(), MISSION);
    assert!(!folder.path().join("out").exists());
}

#[test]
fn a_package_replaces_only_its_own_kind() {
    let folder = folder_with(MISSION);
    assert_eq!(tmatsc(folder.path(), "m.tmt --emit crate -o out").0, 0);
    fs::write(folder.path().join("m.tmt"), MISSION.replace("SPEED", "PACE")).unwrap();
    assert_eq!(tmatsc(folder.path(), "m.tmt --emit crate -o out").0, 0);
    assert!(
        fs::read_to_string(folder.path().join("out/src/decoder.rs")).unwrap().contains("fn pace")
    );

    fs::write(folder.path().join("Cargo.toml"), "[package]").unwrap();
    assert_eq!(tmatsc(folder.path(), "m.tmt --emit crate -o .").0, 1);
    assert_eq!(fs::read_to_string(folder.path().join("Cargo.toml")).unwrap(), "[package]");
    assert!(!folder.path().join("src").exists());
}

#[test]
fn bindings_leave_the_decoder_as_proved_and_are_kept_until_their_folder_goes() {
    let folder = folder_with(MISSION);
    let read = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    let emit = |more: &str| tmatsc(folder.path(), &format!("m.tmt --emit crate -o out {more}")).0;
    assert_eq!((emit("--bindings python"), emit("--bindings c,c")), (0, 0));
    assert!(read("Cargo.toml").contains(r#"members = ["c", "python"]"#));
    assert!(read("c/include/out_decoder.h").contains("OUT_DECODER_FLAG_SLIP UINT32_C(0x0004)"));
    assert_eq!(read("src/decoder.rs"), tmatsc(folder.path(), "m.tmt").1);
    assert_eq!(tmatsc(folder.path(), "verify m.tmt --decoder out/src/decoder.rs").0, 0);

    let old_project = read("python/pyproject.toml");
    fs::write(folder.path().join("m.tmt"), MISSION.replace("SPEED", "PACE")).unwrap();
    fs::remove_dir_all(folder.path().join("out/c")).unwrap();
    assert_eq!(emit(""), 0);
    assert_ne!(read("python/pyproject.toml"), old_project);
    assert!(read("Cargo.toml").ends_with("[workspace]\nmembers = [\"python\"]\n"));
}

#[test]
fn bindings_replace_nothing_that_the_user_keeps_in_a_package() {
    let folder = folder_with(MISSION);
    assert_eq!(tmatsc(folder.path(), "m.tmt --emit crate -o out").0, 0);
    let own = folder.path().join("out/python/pyproject.toml");
    fs::create_dir(own.parent().unwrap()).unwrap();
    fs::write(&own, "[project]").unwrap();
    let (status, _, errors) =
        tmatsc(folder.path(), "m.tmt --emit crate -o out --bindings c,python");
    assert!(status == 1 && errors.contains("pyproject.toml` exists"), "{errors}");
    assert_eq!(fs::read_to_string(own).unwrap(), "[project]");
    assert!(!folder.path().join("out/c").exists());
}

#[test]
fn the_layout_is_versioned_json() {
    let layout: Value =
        serde_json::from_str(&tmatsc(folder_with(MISSION).path(), "m.tmt --emit layout").1)
            .unwrap();
    assert_eq!((&layout["format"], &layout["version"]), (&json!("tmatsc-layout"), &json!(1)));
    let speed = &layout["links"][0]["measurements"][0];
    assert_eq!(
        speed["slots"][0]["fields"],
        json!([{ "frames_back": 0, "first_bit": 26, "bits": 4, "reversed": false }])
    );
    assert_eq!(speed["calibration"], json!({ "kind": "polynomial", "coefficients": [1.0, 0.5] }));
    assert_eq!((&speed["rate"], &speed["origin"]["line"]), (&json!(250.0), &json!(3)));
}

/// Whether `new` has all of `old`, and at most further keys.
fn keeps(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| keeps(old, new)))
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| keeps(old, new))
        }
        _ => old == new,
    }
}

#[test]
fn a_released_decoder_is_still_proved_and_its_layout_keeps_every_key() {
    let released = &Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/released");
    let (status, _, errors) = tmatsc(released, "verify buses.tmt --decoder src/decoder.rs");
    assert_eq!(status, 0, "{errors}");
    let stored = fs::read_to_string(released.join("layout.json")).unwrap();
    let [old, new] = [stored, tmatsc(released, "buses.tmt --emit layout").1]
        .map(|text| serde_json::from_str(&text).unwrap());
    assert!(keeps(&old, &new), "{new:#}");
}
