//! Simulated data through each command, and how a run ends.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command};

use crate::{Folder, MISSION};

#[cfg(unix)]
fn interrupt(child: &Child) {
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_simulation_decodes_to_its_truth_within_range_and_repeats_by_seed() {
    let folder = Folder::new();
    for (out, options, start) in [
        ("a.bin", "", "0.000750000,"),
        ("a.ch10", "--start 365:23:59:59.5", "365:23:59:59.500750000,"),
        (
            "a.ch10",
            "--start 2023-12-31T23:59:59Z --mode throughput",
            "2023-12-31T23:59:59.000750000Z,",
        ),
    ] {
        folder.run(0, &format!("simulate m.tmt -o {out} --seconds 2 --truth truth.csv {options}"));
        let tmats = if out == "a.bin" { "--tmats m.tmt" } else { "" };
        let (rows, said) = folder.run(0, &format!("decode {out} {tmats} --strict --quiet"));
        assert!(rows.as_bytes() == folder.read("truth.csv") && said.is_empty(), "{said}");
        assert!(rows.lines().nth(1).unwrap().starts_with(start));
        let values: Vec<f64> = rows
            .lines()
            .skip(1)
            .map(|row| row.split(',').nth(4).unwrap().parse().unwrap())
            .collect();
        assert!(values.len() == 2000 && values.iter().all(|value| (-40.0..=250.0).contains(value)));
        assert!(values.iter().any(|value| *value != values[0]));
    }
    let by_seed = ["--seed 1", "--seed 1", "--seed 2"].map(|seed| folder.recording("", "", seed));
    assert!(by_seed[0] == by_seed[1] && by_seed[0] != by_seed[2]);
}

#[test]
fn simulated_messages_decode_to_their_truth_without_damage() {
    let folder = Folder::new();
    folder.write(
        "m.tmt",
        r#"B-1\DLN:BUS; B-1\CMD-1-1:0C22; B-1\MN-1-1-1:WORD; B-1\MWN-1-1-1-1:2;
        S-2\DLN:PORTS; S-2\SNA-1:GPS; S-2\MDEL-1:LF; S-2\FDEL-1-1:,;
        S-2\MN-1-1-1:SIDE; S-2\MBFM-1-1-1:ASCII; S-2\MFN-1-1-1-1:2;
        S-2\SNA-2:SCALE; S-2\MDEL-2:CR; S-2\MN-2-1-1:MASS; S-2\MBFM-2-1-1:FLOAT; S-2\MFN-2-1-1-1:1;
        P-3\DLN:DOWN; P-3\D2:8000; P-3\F1:8; P-3\MF1:19; P-3\MF5:1110101110010000;
        S-3\DLN:DOWN; S-3\TFL:144; S-3\APID-1:5; S-3\SMN-1-1:AMPS; S-3\SWP-1-1-1:3;
        C-4\DCN:SUM; C-4\DCT:DER; C-4\DPA:MASS + AMPS; C-4\DPTM:AMPS;"#,
    );
    let sorted = |text: &str| {
        let mut rows: Vec<String> = text.lines().map(str::to_owned).collect();
        rows.sort();
        rows
    };
    for (sent, read, count) in [
        ("-o a.ch10", "a.ch10", 101),
        ("-o a.bin --stream ports/gps", "a.bin --tmats m.tmt --link PORTS --measurement SIDE", 21),
    ] {
        folder.run(0, &format!("simulate m.tmt {sent} --seconds 1 --truth truth.csv"));
        let rows = sorted(&folder.run(0, &format!("decode {read} --strict")).0);
        assert_eq!((rows.len(), rows), (count, sorted(&folder.text("truth.csv"))));
    }
    let said = folder.run(1, "simulate m.tmt -o a.bin --link PORTS").1;
    assert!(said.contains("choose among `PORTS/GPS`, `PORTS/SCALE` with --stream"), "{said}");
    let said = folder.run(1, "simulate m.tmt -o a.bin --link BUS").1;
    assert!(said.contains("link `BUS` has messages that only packets can carry"), "{said}");
}

#[test]
fn each_simultaneous_sample_triggers_in_the_truth_too() {
    let folder = Folder::new();
    folder.write(
        "m.tmt",
        r"Q-1\DLN:NET; Q-1\MES-1:8; Q-1\MLV-1:2; Q-1\MMNM-1-1-1:X; Q-1\MEN-1-1-1-1-1:1;
        Q-1\MEN-1-1-1-2-1:2; C-1\DCN:TWICE; C-1\DCT:DER; C-1\DPA:2 * X;",
    );
    folder.run(0, "simulate m.tmt -o a.ch10 --seconds 1 --truth truth.csv");
    let derived = |rows: &str| {
        Vec::from_iter(rows.lines().filter(|row| row.contains("TWICE")).map(str::to_owned))
    };
    let rows = derived(&folder.run(0, "decode a.ch10 --strict").0);
    assert_eq!((rows.len(), rows), (40, derived(&folder.text("truth.csv"))));
}

#[test]
fn hosted_messages_that_would_not_arrive_as_sent_are_not_simulated() {
    let packets = r"P-1\DLN:DOWN; P-1\D2:80000; P-1\F1:8; P-1\MF5:1110101110010000;
        S-1\DLN:DOWN; S-1\APID-1:5; S-1\SMN-1-1:AMPS; S-1\SWP-1-1-1:3;";
    let lists = r"P-1\MF1:20; S-1\TFL:144; P-1\FFI1:19; P-1\MLC1-1:00000000; P-1\MLC2-1:A;
        P-1\MLC1-2:00000001; P-1\MLC2-2:B; D-1\DLN:DOWN;
        D-1\MLN-1:A; D-1\MN-1-1:X; D-1\WP-1-1-1-1:19; D-1\MLN-2:B; D-1\MN-2-1:Y; D-1\WP-2-1-1-1:19;";
    let counter = r"P-1\MF1:20; S-1\TFL:144; P-1\MF\N:4; P-1\IDC3-1:1; P-1\IDC4-1:8; P-1\IDC6-1:0;";
    for (more, refusal) in [
        (&*format!(r"{counter} P-1\IDC1-1:18;"), Some("counter inside its transfer frames")),
        (&format!(r"{counter} P-1\IDC1-1:19;"), None),
        (r"P-1\MF1:2054; S-1\TFL:16424;", Some("more than 2046 data bytes")),
        (r"P-1\MF1:2053; S-1\TFL:16416;", None),
        (lists, Some("change format or measurement list")),
    ] {
        let folder = Folder::with(&format!("{packets}{more}"), "");
        let simulate = "simulate m.tmt -o a.ch10 --seconds 1 --truth truth.csv";
        let (_, said) = folder.run(refusal.is_some().into(), simulate);
        match refusal {
            Some(refusal) => assert!(said.contains(refusal), "{said}"),
            None => assert_eq!(folder.run(0, "decode a.ch10").0, folder.text("truth.csv")),
        }
    }
}

#[test]
fn bit_errors_and_dropouts_show_as_damage() {
    let folder = Folder::new();
    folder.run(0, "simulate m.tmt -o a.ch10 --seconds 1 --bit-error-rate 1e-3");
    assert!(folder.run(1, "decode a.ch10 --summary --strict").1.contains("flagged flywheel"));
    folder.run(
        0,
        "simulate m.tmt -o a.bin --seconds 2 --dropouts 5 --dropout-length 0.05 --truth truth.csv",
    );
    let (rows, said) = folder.run(0, "decode --tmats m.tmt a.bin");
    let truth = String::from_utf8(folder.read("truth.csv")).unwrap();
    assert!(said.contains("flagged slip") && rows.lines().count() < 1951);
    assert!(rows.lines().all(|row| truth.contains(row.trim_end_matches("slip"))));
}

#[test]
fn a_later_input_replaces_a_group_in_the_simulated_setup_record() {
    let folder = Folder::new();
    folder.write("new.tmt", r"C-1\DCN:speed; C-1\BFM:UNS; C-1\DCT:COE; C-1\CO:7; C-1\CO-1:0;");
    assert_eq!(folder.run(0, "simulate m.tmt new.tmt -o a.ch10 --seconds 0.001").1, "");
    assert!(folder.run(0, "decode a.ch10").0.ends_with(",7,\n"));
}

#[test]
fn a_change_of_setup_is_followed_unless_the_tmats_is_given() {
    let folder = Folder::new();
    let constant =
        |value| folder.recording(r"CO:1; C-1\CO-1:0.5", &format!(r"CO:{value}; C-1\CO-1:0"), "");
    folder.write("a.ch10", [constant(7), constant(9)].concat());
    let (summary, said) = folder.run(0, "decode a.ch10 --summary --format csv");
    assert!(
        summary.ends_with("PCM,SPEED,200,7,9,,\n") && said.contains("the setup record changes")
    );
    let (summary, said) = folder.run(0, "decode --tmats a.ch10 a.ch10 --summary --format csv");
    assert!(summary.ends_with("PCM,SPEED,200,7,7,,\n"));
    assert!(
        said.contains("the calibration of `SPEED` is the polynomial [9.0, 0.0] in the recording")
    );
}

#[test]
fn a_link_without_a_channel_takes_the_setup_records_unless_the_user_places_it() {
    let folder = Folder::new();
    folder.write("a.ch10", folder.recording("", "", ""));
    assert_eq!(folder.run(0, "decode --tmats m.tmt a.ch10").0.lines().count(), 101);
    folder.run(1, "decode --tmats m.tmt a.ch10 --channel 9=PCM");
    folder.run(1, "decode --tmats m.tmt a.ch10 --channel 9");
}

#[test]
fn nothing_is_decoded_by_an_old_setup_after_an_unusable_one() {
    let folder = Folder::new();
    let good = folder.recording("", "", "");
    let mut bad = good.clone();
    bad[good.windows(7).position(|text| text == b"BFM:TWO").unwrap() + 4] = b'X';
    folder.write("a.ch10", [&good[..], &bad, &good].concat());
    let (rows, said) = folder.run(0, "decode a.ch10");
    assert_eq!(rows.lines().count(), 201);
    assert!(said.contains("XWO") && said.contains("1 unusable setup record"), "{said}");
    folder.write("a.ch10", bad);
    assert_eq!(folder.run(1, "decode a.ch10").0, "");
}

#[test]
fn info_says_whether_the_p_group_fits() {
    let folder = Folder::new();
    folder.write("a.ch10", folder.recording("", "", "--mode throughput"));
    let (text, _) = folder.run(0, "info a.ch10");
    for line in [
        "time:   001:12:00:00.000000000 to 001:12:00:00.090000000 (0.090 s)",
        "damage: none",
        "PCM                 2       10   1120            PCM   fits: 100 frames",
    ] {
        assert!(text.contains(line), "{text}");
    }
    folder.write("longer.tmt", MISSION.replace("MF1:3", "MF1:4"));
    let (text, _) = folder.run(0, "info a.ch10 --tmats longer.tmt --channel 2=PCM");
    assert!(
        text.contains("does not fit") && text.contains("another spacing, every 64 bits"),
        "{text}"
    );
    folder.write("noise", [0x55; 64]);
    assert!(folder.run(1, "info noise").1.contains("no Chapter 10 packets"));
}

/// Starts decoding from a free loopback port, and gives its address.
fn listen(folder: &Folder, options: &str) -> (Child, String) {
    let mut listener = folder.spawn(&format!("decode udp://127.0.0.1:0 {options}"));
    let mut line = String::new();
    BufReader::new(listener.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
    (listener, line.trim().strip_prefix("listening on ").unwrap().to_owned())
}

#[test]
fn udp_gives_the_samples_of_the_file() {
    let folder = Folder::new();
    // Long frames make packets that need segments.
    folder.write("m.tmt", MISSION.replace("MF1:3", "MF1:1000").replace("64000", "400000"));
    folder.run(0, "simulate m.tmt -o a.ch10 --seconds 1.2");
    let (listener, address) = listen(&folder, "-o live.csv --strict --idle-timeout 3");
    folder.run(0, &format!("simulate m.tmt -o {address} --seconds 1.2 --speed 4"));
    assert!(listener.wait_with_output().unwrap().status.success());
    let (rows, _) = folder.run(0, "decode a.ch10");
    assert!(rows.lines().count() == 31 && rows.as_bytes() == folder.read("live.csv"));
}

#[test]
fn rows_come_while_the_input_is_still_open() {
    let folder = Folder::new();
    let mut decoder = folder.spawn("decode -");
    decoder.stdin.as_mut().unwrap().write_all(&folder.recording("", "", "")).unwrap();
    let rows = BufReader::new(decoder.stdout.as_mut().unwrap()).lines().take(101);
    assert!(rows.last().unwrap().unwrap().starts_with("001:12:00:00.099750000,"));
    assert!(decoder.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    folder.run(0, "simulate m.tmt -o a.ch10 --seconds 30");
    for format in ["csv", "arrow", "parquet"] {
        let mut decoder = folder.spawn(&format!("decode a.ch10 --format {format} --quiet"));
        decoder.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
        let output = decoder.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_closes_a_live_file_validly() {
    let folder = Folder::new();
    let (listener, address) = listen(&folder, "-o live.parquet");
    folder.run(0, &format!("simulate m.tmt -o {address} --seconds 0.3"));
    interrupt(&listener);
    let output = listener.wait_with_output().unwrap();
    assert!(output.status.success() && folder.read("live.parquet").ends_with(b"PAR1"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_the_page_of_live_input() {
    let folder = Folder::new();
    let (listener, address) = listen(&folder, "-o live.html");
    folder.run(0, &format!("simulate m.tmt -o {address} --seconds 0.3"));
    interrupt(&listener);
    assert!(listener.wait_with_output().unwrap().status.success());
    crate::assert_holds(&folder.text("live.html"), &["<b>SPEED</b>", "</html>"]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_fails_the_decoding_of_a_file() {
    let folder = Folder::new();
    folder.run(0, "simulate m.tmt -o a.ch10 --seconds 30");
    // The full pipe holds the decoder in the file's first part.
    let mut decoder = folder.spawn("decode a.ch10");
    decoder.stdout.as_mut().unwrap().read_exact(&mut [0; 4]).unwrap();
    interrupt(&decoder);
    assert_eq!(decoder.wait_with_output().unwrap().status.code(), Some(130));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_named_in_every_format() {
    let folder = Folder::new();
    folder.write("a.ch10", folder.recording("", "", ""));
    for options in
        ["", "--wide", "--summary", "--format jsonl", "--format arrow", "--format parquet"]
    {
        let (_, said) = folder.run(1, &format!("decode a.ch10 -o /dev/full {options}"));
        assert!(said.ends_with("cannot write /dev/full: the disk is full\n"), "{said}");
    }
}
