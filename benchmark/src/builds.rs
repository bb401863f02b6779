//! What it costs to compile a large mission, with tmatsc and then with rustc.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use crate::race::{figure, median, seconds};
use crate::workloads::{D, Uniform};
use crate::{data, root, succeed};

const TENTH: Uniform = Uniform { words: D.words / 10, ..D };

/// Calls everything that a decoder has for bulk data, so that none of it is left out of the build.
const MAIN: &str = "fn main() {
    let (mut rows, mut frames) = (vec![d::Row::new()], vec![[0; d::FRAME_BYTES]]);
    let _ = d::Bulk::new().decode(std::hint::black_box(&mut frames), &mut rows);
    d::Decoder::new().push(frames.as_flattened(), |frame| frame.samples(|sample| println!(\"{sample:?}\")));
    println!(\"{:?} {}\", rows[0].get(0), d::Frame::new(&frames[0]).w1());
}";

/// The most resident memory of any process below `parent`, in KiB, as Linux has it now.
fn peak_below(parent: &str) -> u64 {
    let tasks = fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten();
    let children: String =
        tasks.filter_map(|task| fs::read_to_string(task.path().join("children")).ok()).collect();
    let own = |child: &str| {
        let status = fs::read_to_string(format!("/proc/{child}/status")).ok()?;
        status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:"))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    children
        .split_whitespace()
        .map(|child| peak_below(child).max(own(child).unwrap_or(0)))
        .max()
        .unwrap_or(0)
}

/// Writes `main.rs` and builds its package. Gives the seconds, and rustc's peak memory in MiB.
fn build(main: &str, flags: &[&str]) -> (f64, f64) {
    let source = data::save("build/src/main.rs", main);
    let mut cargo = Command::new("cargo");
    cargo
        .args(["build", "--quiet"])
        .args(flags)
        .current_dir(Path::new(&source).parent().unwrap())
        .stdin(Stdio::null());
    let mut peak = 0;
    let time = seconds(|| {
        let mut child = cargo.spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            peak = peak.max(peak_below(&child.id().to_string()));
            thread::sleep(Duration::from_millis(20));
        }
        assert!(child.wait().unwrap().success());
    });
    (time, peak as f64 / 1024.0)
}

pub fn run() {
    let [runtime, macros] = ["runtime", "tmatsc/macros"].map(|package| root().join(package));
    let dependencies = format!(
        "tmatsc-runtime.path = {runtime:?}\ntmatsc-macros = {{ path = {macros:?}, optional = true }}"
    );
    data::save(
        "build/Cargo.toml",
        format!(
            "[workspace]\n[package]\nname = \"large\"\nedition = \"2024\"\n[dependencies]\n{dependencies}\n"
        ),
    );
    data::save("build/Cargo.lock", fs::read(root().join("Cargo.lock")).unwrap());
    build("fn main() {}", &["--release"]);

    println!(
        "\n| D | tmatsc, with the proof | rustc, release | rustc's memory |\n|---|--:|--:|--:|"
    );
    let costs = [TENTH, D].map(|workload| {
        let (input, output) =
            (data::save("d.tmt", workload.tmats()), data::save("build/src/decoder.rs", ""));
        let compile = || {
            succeed(
                Command::new(root().join("target/release/tmatsc"))
                    .args([&input, "-o", &output, "--allow", "T303"]),
            )
        };
        let tmatsc = median((0..5).map(|_| seconds(compile)).collect());
        let (rustc, memory) = build(&format!("include!(\"decoder.rs\");\n{MAIN}"), &["--release"]);
        println!(
            "| {} measurements | {} s | {} s | {} MiB |",
            workload.words,
            figure(tmatsc),
            figure(rustc),
            figure(memory)
        );
        [tmatsc, rustc, memory]
    });
    let ratios = costs[1]
        .iter()
        .zip(costs[0])
        .map(|(large, small)| format!(" {} × |", figure(large / small)));
    println!("| Ten times as many cost |{}", ratios.collect::<String>());

    // The first build compiles the macro. Each later one follows a change of calibration.
    let rebuild = |edit: usize| {
        data::save(
            "build/src/d.tmt",
            TENTH.tmats().replace(r"C-1\CO:-0.5;", &format!(r"C-1\CO:{edit};")),
        );
        build(
            &format!("tmatsc_macros::include_tmats!(\"d.tmt\");\n{MAIN}"),
            &["--features", "tmatsc-macros"],
        )
        .0
    };
    let time = median(Vec::from_iter((0..4).map(rebuild)).split_off(1));
    println!(
        "\nWith `include_tmats!`, a debug rebuild of {} measurements takes {} s.",
        TENTH.words,
        figure(time)
    );
}
