//! Compiles the random missions and those that tests use.

#[allow(dead_code)]
#[path = "src/random.rs"]
mod random;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/random.rs");

    println!("cargo::rerun-if-env-changed=TMATSC_SEEDS");
    let folder = PathBuf::from(env::var("OUT_DIR")?);

    let seeds = env::var("TMATSC_SEEDS").unwrap_or_else(|_| "0..24".to_owned());
    let (first, end) = seeds.split_once("..").ok_or("TMATSC_SEEDS is written as `100..200`")?;
    let mut tests = String::new();
    for seed in first.parse::<u64>()?..end.parse()? {
        let mission = random::Mission::new(seed);
        compile(&folder, &format!("seed_{seed}"), &mission.tmats())?;
        let accessors: Vec<String> =
            (0..mission.measurements.len()).map(|index| format!("m{index}")).collect();
        writeln!(tests, "random_mission!({seed}, seed_{seed}, {});", accessors.join(" "))?;
    }
    fs::write(folder.join("random_missions.rs"), tests)?;
    compile(&folder, "awkward", include_str!("tests/awkward.tmt"))?;
    compile(&folder, "rare", include_str!("tests/rare.tmt"))?;
    compile(&folder, "jet", include_str!("../examples/buses.tmt"))?;
    compile(&folder, "largest", &largest())?;
    println!("cargo::rerun-if-changed=missions");
    for entry in fs::read_dir("missions")? {
        let input = entry?.path();
        let name = input.file_stem().ok_or("a mission has no name")?;
        let code = tmatsc::Builder::new().input(&input).generate()?.code;
        fs::write(folder.join(name).with_extension("rs"), code)?;
    }

    Ok(())
}

fn compile(folder: &Path, name: &str, tmats: &str) -> Result<(), Box<dyn Error>> {
    let input = folder.join(format!("{name}.tmt"));
    fs::write(&input, tmats)?;
    Ok(fs::write(
        input.with_extension("rs"),
        tmatsc::Builder::new().input(&input).generate()?.code,
    )?)
}

/// A measurement in each word, one in each minor frame, and one that spans the major frame.
fn largest() -> String {
    let frame = r"P-1\DLN:LARGEST; P-1\D2:1E7; P-1\F1:16; P-1\MF1:1023; P-1\MF5:11111110011010110010100001000000;
        P-1\MF\N:256; P-1\IDC1-1:1; P-1\IDC3-1:9; P-1\IDC4-1:8; P-1\IDC6-1:0; D-1\DLN:LARGEST;
        D-1\MN-1-1:ACROSS; D-1\WP-1-1-1-1:3; D-1\FP-1-1-1-1:1; D-1\WP-1-1-1-2:3; D-1\FP-1-1-1-2:256;";
    let words = (4..=1022)
        .map(|n| format!("D-1\\MN-1-{n}:W{n}; D-1\\WP-1-{n}-1-1:{n}; D-1\\FI-1-{n}-1-1:1;\n"));
    let frames = (1..=256).map(|frame| {
        let n = 2000 + frame;
        format!("D-1\\MN-1-{n}:S{frame}; D-1\\WP-1-{n}-1-1:2; D-1\\FP-1-{n}-1-1:{frame};\n")
    });
    [frame.to_owned()].into_iter().chain(words).chain(frames).collect()
}
