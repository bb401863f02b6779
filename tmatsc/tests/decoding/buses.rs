//! MIL-STD-1553 and ARINC 429, from packets and from Chapter 8 words.

use crate::{Folder, assert_holds, hex, link, messages, pcm, setup, stamp};

const MUX: &str = r"B-1\DLN:MUX; B-1\BT-1:1553;
B-1\MNA-1-1:NAV; B-1\TRA-1-1:00101; B-1\TRM-1-1:1; B-1\STA-1-1:00011; B-1\DWC-1-1:XXXXX;
B-1\MN-1-1-1:FIRST; B-1\MWN-1-1-1-1:1; B-1\MN-1-1-2:SECOND; B-1\MWN-1-1-2-1:2;
B-1\MNA-1-2:SHORT; B-1\CMD-1-2:2C61; B-1\MN-1-2-1:STATUS; B-1\MT-1-2-1:S;";
const MUX_ON_2: &str = r"R-1\TK1-1:2; R-1\CDT-1:1553IN; R-1\CDLN-1:MUX;";
const AIR: &str = r"B-2\DLN:AIR;
B-2\BNA-1:LEFT; B-2\BID-1:0; B-2\BT-1:A429; B-2\LBL-1-1:10000011; B-2\MN-1-1-1:L;
B-2\MBM-1-1-1-1:00000000111111110000000000000000;
B-2\BNA-2:RIGHT; B-2\BID-2:1; B-2\BT-2:A429; B-2\LBL-2-1:10000011; B-2\MN-2-1-1:R;
B-2\MBM-2-1-1-1:00000000111111110000000000000000;";

/// A packet of transfers, each with its time and its words.
fn transfers(channel: u16, sequence: u8, all: &[(u64, &[u16])]) -> Vec<u8> {
    let transfer = |(time, words): &(u64, &[u16])| {
        let words = [0, 0, 2 * words.len() as u16].into_iter().chain(words.iter().copied());
        stamp(*time).into_iter().chain(words.flat_map(u16::to_le_bytes)).collect()
    };
    let data: Vec<_> = all.iter().map(transfer).collect();
    messages(channel, 0x19, sequence, all[0].0, all.len() as u32, &data)
}

/// A packet on channel 3 with a word of label 203 on each of these buses, whose value is 10 more.
fn words(buses: &[u32]) -> Vec<u8> {
    let word = |bus: &u32| [bus << 24, (bus + 10) << 16 | 0xC1].map(u32::to_le_bytes).concat();
    messages(3, 0x38, 0, 0, buses.len() as u32, &buses.iter().map(word).collect::<Vec<_>>())
}

fn values(rows: &[String]) -> Vec<String> {
    let value = |row: &String| {
        let cells: Vec<_> = row.split(',').collect();
        format!("{} {}={}", cells[1], cells[2], cells[4])
    };
    rows.iter().map(value).collect()
}

#[test]
fn each_definition_has_a_table_and_the_rest_is_counted() {
    let data = transfers(
        2,
        0,
        &[
            (1, &[0x2C62, 0x2800, 7, 8]),
            (2, &[0x0821, 1, 0x0800]),
            (3, &[0x2C61, 0x2808, 9]),
            (4, &[0x1021, 1]),
            (5, &[0x1021, 1]),
        ],
    );
    let folder = Folder::with(&format!("{MUX}{MUX_ON_2}"), data);
    let (_, said) = folder.decode("--strict --wide -o t.csv");
    assert_eq!(
        folder.text("t.MUX_NAV.csv"),
        "time,FIRST,SECOND,flags,flags_by_measurement\n0.001000000,7,8,,\n0.003000000,9,,,\n"
    );
    assert!(folder.text("t.MUX_SHORT.csv").ends_with("\n0.003000000,10248,,\n"));
    assert_holds(
        &said,
        &["5 messages, 4 samples, 3 messages without a definition
    2 with command 1021 (terminal 2, receive, subaddress 1, 1 word)
    1 with command 0821 "],
    );
    assert_eq!(folder.decode("-m F* --from 0.002").0, ["0.003000000,MUX,FIRST,9,9,"]);
}

#[cfg(unix)]
#[test]
fn there_may_be_more_tables_than_the_soft_limit_of_open_files() {
    let all: Vec<[u16; 3]> =
        (1..=30).map(|terminal| [terminal << 11 | 0x21, terminal, 0]).collect();
    let definitions = all.iter().map(|[command, n, _]| {
        format!(r"B-1\CMD-1-{n}:{command:04X}; B-1\MN-1-{n}-1:M{n}; B-1\MWN-1-{n}-1-1:1;")
    });
    let tmats = format!(r"{MUX_ON_2} B-1\DLN:MUX; {}", definitions.collect::<String>());
    let timed: Vec<_> = all.iter().map(|words| (1, &words[..])).collect();
    let folder = Folder::with(&tmats, transfers(2, 0, &timed));
    let script = r#"ulimit -Sn 20 && "$0" decode --tmats m.tmt data --wide -o t.csv"#;
    let mut shell = std::process::Command::new("sh");
    let output = shell.current_dir(&folder.0).args(["-c", script, env!("CARGO_BIN_EXE_tmatsc")]);
    let output = output.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(folder.text("t.MUX_MESSAGE_30.csv").ends_with("\n0.001000000,30,,\n"));
}

#[test]
fn a_bad_message_is_damage_once_whatever_it_matches() {
    let folder = Folder::with(&format!("{MUX}{MUX_ON_2}"), transfers(2, 0, &[(1, &[0x2C61, 0])]));
    let (_, said) = folder.run(1, "decode --tmats m.tmt data --strict");
    assert_holds(&said, &["1 message flagged bus_error", "--strict was given"]);
}

#[test]
fn a_link_that_never_matches_is_an_error_only_if_all_do() {
    let foreign = transfers(2, 0, &[(1, &[0x0821, 1, 0x0800])]);
    let folder = Folder::with(&format!("{MUX}{MUX_ON_2}"), &foreign);
    let (_, said) = folder.run(1, "decode --tmats m.tmt data");
    assert_holds(&said, &["link `MUX` on channel 2 never matches", "1 with command 0821"]);
    folder.write("data", [foreign, transfers(4, 0, &[(2, &[0x2C62, 0, 7, 8])])].concat());
    let (rows, said) = folder.decode("--channel 4=mux --strict");
    assert_eq!(values(&rows), ["MUX#4 FIRST=7", "MUX#4 SECOND=8"]);
    assert_holds(&said, &["warning: link `MUX` on channel 2 never matches"]);
}

#[test]
fn gap_times_that_reach_into_the_next_packet_are_damage() {
    let timed = |sequence, start, gap_milliseconds: u32| {
        let word = |gap: u32| [gap * 10_000, 0xC1].map(u32::to_le_bytes).concat();
        messages(3, 0x38, sequence, start, 2, &[word(0), word(gap_milliseconds)])
    };
    let folder = Folder::with(AIR, [timed(0, 10, 20), timed(1, 30, 5)].concat());
    folder.decode("--channel 3=AIR --strict");
    folder.write("data", [timed(0, 10, 27), timed(1, 30, 5)].concat());
    let (_, said) = folder.run(1, "decode --tmats m.tmt data --channel 3=AIR --strict");
    assert_holds(&said, &["last word 7 ms after the start", "1 mistimed ARINC 429 packet"]);
}

#[test]
fn buses_share_a_channel_by_their_numbers() {
    let folder = Folder::with(AIR, words(&[1, 0, 2, 2, 5]));
    let (rows, said) = folder.decode("--channel 3=AIR");
    assert_eq!(values(&rows), ["AIR L=10", "AIR R=11"]);
    assert_holds(&said, &["sub-channels not decoded: 3:2 (2 messages), 3:5 (1 message)"]);
    assert!(!said.contains("labelled"), "{said}");
    let (rows, _) = folder.decode("--channel 3:5=air/left --channel 3=AIR/RIGHT");
    assert_eq!(values(&rows), ["AIR L=15", "AIR R=11"]);
    folder.run(2, "decode --tmats m.tmt data --channel 3:5=AIR/LEFT --channel 3=AIR/LEFT");
}

#[test]
fn the_setup_record_places_what_the_tmats_does_not() {
    let record = r"R-1\TK1-1:3; R-1\CDT-1:429IN; R-1\CDLN-1:AIR;
        R-1\ASN-1-1:3; R-1\ANM-1-1:RIGHT; R-1\ASN-1-2:6; R-1\ANM-1-2:LEFT;
        R-1\TK1-2:2; R-1\CDT-2:1553IN; R-1\CDLN-2:MUX; B-1\DLN:MUX; B-1\NBS\N:1; B-1\BT-1:1553;";
    let data =
        [setup(0, record), words(&[0, 1, 2, 5]), transfers(2, 0, &[(1, &[0x2C62, 0, 7, 8])])];
    let (rows, said) = Folder::with(&format!("{MUX}{AIR}"), data.concat()).decode("");
    assert_eq!(values(&rows), ["AIR L=15", "AIR R=12", "MUX FIRST=7", "MUX SECOND=8"]);
    assert!(!said.contains("setup record"), "{said}");
}

#[test]
fn decoding_follows_a_changed_definition() {
    let before = format!("{MUX}{MUX_ON_2}");
    let after = before.replace("STA-1-1:00011", "STA-1-1:00100");
    let both =
        |sequence| transfers(2, sequence, &[(1, &[0x2C62, 0, 1, 2]), (2, &[0x2C82, 0, 3, 4])]);
    let folder = Folder::with("", [setup(0, &before), both(0), setup(1, &after), both(1)].concat());
    let (rows, _) = folder.run(0, "decode data -m FIRST");
    assert!(
        rows.ends_with("flags\n0.001000000,MUX,FIRST,1,1,\n0.002000000,MUX,FIRST,3,3,\n"),
        "{rows}"
    );
}

#[test]
fn a_parameter_takes_frames_and_messages_in_time_order() {
    let tmats = format!(
        r"{MUX}{MUX_ON_2}{} R-1\TK1-2:1; R-1\CDLN-2:A;
        C-1\DCN:SUM; C-1\DCT:DER; C-1\DPA:a + FIRST; C-1\DPTM:FIRST;",
        link(1, "A")
    );
    let bus = transfers(2, 0, &[(12, &[0x2C61, 0, 100]), (14, &[0x2C61, 0, 200])]);
    let frames = pcm(1, 0, 10, [1, 2, 3, 4, 5, 6]);
    for data in [[&bus[..], &frames], [&frames, &bus]] {
        let (rows, _) = Folder::with(&tmats, data.concat()).decode("-m SUM");
        assert_eq!(rows, ["0.012000000,MUX,SUM,,102,", "0.014000000,MUX,SUM,,204,"]);
    }
}

#[test]
fn a_raw_stream_is_the_pcm_links_and_gives_its_chapter_8_words() {
    let tape = r"P-3\DLN:TAPE; P-3\D2:24000; P-3\F1:24; P-3\MF1:5; P-3\MF5:111110101111001100100000;
        B-3\DLN:TAPE; B-3\BP:NO; B-3\BID-1:0001; B-3\BNA-1:AVIONICS; B-3\BT-1:1553;
        B-3\CMD-1-1:0C22; B-3\MN-1-1-1:LAST; B-3\MWN-1-1-1-1:2;";
    let data = hex("FAF320 1F0C22 1E0800 1D0005 1D0006  FAF320 1F0C22 1E0800 1D0007 1D0008");
    let (rows, said) = Folder::with(&format!("{tape}{MUX}{MUX_ON_2}"), data).decode("--strict");
    assert_eq!(rows, ["0.001000000,TAPE,LAST,6,6,", "0.006000000,TAPE,LAST,8,8,"]);
    assert_holds(&said, &["link `TAPE/AVIONICS`: 2 messages, 2 samples"]);
}

#[test]
fn info_counts_messages_and_names_events() {
    let record = format!(r"{MUX}{MUX_ON_2} R-1\EV\ID-2:MARK; R-1\EV\D-2:Pilot's mark;");
    let event = |time, number: u32| [&stamp(time)[..], &number.to_le_bytes()].concat();
    let events = messages(0, 0x02, 1, 0, 3, &[event(5, 1), event(6, 4), event(9, 1)]);
    let bus = transfers(2, 0, &[(1, &[0x2C62, 0, 7, 8]), (2, &[0x0821, 1, 0])]);
    let folder = Folder::with("", [setup(0, &record), events, bus, words(&[0, 1, 2])].concat());
    let text = folder.run(0, "info data").0.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_holds(
        &text,
        &[
            "MIL-STD-1553 2 1 72 2 MUX fits: 2 messages, 1 message without a definition",
            "ARINC 429 3 1 52 3 ",
            "MARK 2 0.005000000 0.009000000 Pilot's mark number 4 1 0.006000000",
            "has no definition for: 1 with command 0821",
        ],
    );
}
