//! `-o quicklook.html`.

mod document;
mod reader;

use self::reader::{Chart, all_between, between, extremes, seconds};
use super::{Folder, assert_holds, link, pcm};

/// The page, and standard error.
#[track_caller]
fn page(folder: &Folder, options: &str) -> (String, String) {
    let (_, said) = folder.decode(&format!("-o page.html {options}"));
    (folder.text("page.html"), said)
}

/// A raw stream of the frames of [`link`].
fn stream(words: impl IntoIterator<Item = u16>) -> Vec<u8> {
    words.into_iter().flat_map(|word| [0xEB90, word]).flat_map(u16::to_be_bytes).collect()
}

/// Packets of such frames, each at its time in milliseconds.
fn recording(tmats: &str, packets: &[(u64, Vec<u16>)]) -> Folder {
    let each = packets.iter().zip(0..).map(|((time, words), n)| pcm(1, n, *time, words.clone()));
    Folder::with(tmats, each.collect::<Vec<_>>().concat())
}

#[test]
fn each_column_shows_the_extremes_and_the_flags_of_its_rows_in_csv() {
    let folder = Folder::new();
    folder.write("m.tmt", include_str!("../../../../examples/mission.tmt"));
    let damage = "--bit-error-rate 0.002 --dropouts 0.05 --dropout-length 1";
    folder.run(0, &format!("simulate m.tmt -o data --mode raw --seconds 200 {damage}"));
    let ((rows, _), (page, _)) = (folder.decode(""), page(&folder, ""));
    let rows: Vec<Vec<_>> = rows.iter().map(|row| row.split(',').collect()).collect();
    let columns = between(&page, "data-times=\"", "\"").split(' ');
    let columns: Vec<Vec<_>> = columns.map(|entry| entry.split(',').collect()).collect();
    let columns: Vec<(usize, f64)> =
        columns.iter().map(|entry| (entry[0].parse().unwrap(), seconds(entry[2]))).collect();

    for name in ["AIRSPEED", "NZ", "OIL TEMPERATURE", "ENGINE HOURS"] {
        let chart = Chart::of(&page, name);
        let (column_at, bars) = (chart.column_at(), chart.rows());
        let own = rows.iter().filter(|row| row[2] == name).map(|row| {
            let time = seconds(row[0]);
            let (column, _) = columns[columns.partition_point(|(_, end)| *end < time)];
            assert!((column_at(time) - column as f64 - 0.5).abs() < 0.52, "{row:?}");
            (column, row[4].parse::<f64>().unwrap(), row[5])
        });
        let own: Vec<_> = own.collect();
        let (sent, drawn) = (extremes(own.iter().map(|it| (it.0, it.1))), chart.extremes("trace"));
        assert!(sent.keys().eq(drawn.keys()), "{name}");
        let (low, high) = extremes(own.iter().map(|it| (0, it.1)))[&0];
        for (sent, drawn) in sent.values().zip(drawn.values()) {
            let error = (sent.0 - drawn.0).abs().max((sent.1 - drawn.1).abs());
            assert!(error < (high - low) / 500.0, "{name}: {sent:?} is drawn as {drawn:?}");
        }

        assert!(!bars.is_empty());
        for (column, _, flags) in &own {
            let is_shown = |flag| bars.iter().any(|it| it.0 == flag && is_in(&it.1, *column));
            assert!(flags.split_terminator('|').all(is_shown), "{name}: {flags} in {column}");
        }
        for (flag, bars) in bars.iter().filter(|(label, _)| *label != "gap") {
            for column in sent.keys().filter(|column| is_in(bars, **column)) {
                assert!(own.iter().any(|it| it.0 == *column && it.2.contains(flag)));
            }
        }
    }

    let (summary, said) = folder.decode("--summary --format csv");
    let shown = all_between(between(&page, "<tbody>", "</tbody>"), "<tr>", "</tr>").map(|row| {
        let cells = all_between(row, "<td>", "</td>").map(|cell| cell.trim_end_matches("</a>"));
        cells.map(|cell| cell.rsplit('>').next().unwrap()).collect::<Vec<_>>().join(",")
    });
    assert_eq!(shown.collect::<Vec<_>>(), summary);
    assert_holds(&page, &[said.lines().last().unwrap().trim(), "alert above 163"]);
}

fn is_in(bars: &[std::ops::Range<usize>], column: usize) -> bool {
    bars.iter().any(|bar| bar.contains(&column))
}

#[test]
fn a_spike_of_one_sample_survives_a_long_recording() {
    let words = (0..40_000).map(|frame| match frame {
        17_777 => 60_000,
        30_001 => 0,
        _ => 20_000,
    });
    let (page, _) = page(&Folder::with(&link(1, "A"), stream(words)), "");
    let chart = Chart::of(&page, "a");
    let column = |time| chart.column_at()(time) as usize;
    let drawn = chart.extremes("trace").into_iter();
    let hundreds = |value: f64| (value / 100.0).round();
    let spikes = drawn.filter(|(_, (low, high))| low != high);
    let spikes: Vec<_> = spikes.map(|(at, it)| (at, hundreds(it.0), hundreds(it.1))).collect();
    assert_eq!(spikes, [(column(17.777), 200.0, 600.0), (column(30.001), 0.0, 200.0)]);
    assert_eq!(chart.strokes("trace").len(), 1);
    assert!(chart.rows().is_empty() && page.len() < 100_000);
}

#[test]
fn one_lost_frame_is_marked_in_a_long_recording() {
    let packets = [0, 5000, 10_001, 15_001].map(|time| (time, vec![7; 5000]));
    let (page, _) = page(&recording(&link(1, "A"), &packets), "--channel 1=A");
    let chart = Chart::of(&page, "a");
    let [("gap", bars)] = &chart.rows()[..] else { panic!("{:?}", chart.rows()) };
    let column = chart.column_at()(10.0005) as usize;
    assert!(bars.len() == 1 && bars[0] == (column..column + 1), "{bars:?}");
}

fn labels<'p>(chart: &Chart<'p>) -> Vec<&'p str> {
    chart.rows().into_iter().map(|(label, _)| label).collect()
}

#[test]
fn every_sample_of_every_kind_of_link_reaches_a_chart() {
    let missions = [
        (include_str!("../../../../tests/missions/buses.tmt"), "", "--channel 4=TAPE"),
        (include_str!("../../../../tests/missions/serial.tmt"), "", ""),
        (include_str!("../../../../tests/missions/embedded.tmt"), "--mode raw", ""),
    ];
    for (tmats, mode, channels) in missions {
        let folder = Folder::with(tmats, "");
        folder.run(0, &format!("simulate m.tmt -o data --seconds 2 {mode}"));
        let (page, _) = page(&folder, channels);
        let (summary, _) = folder.decode(&format!("--summary --format csv {channels}"));
        assert_eq!(page.matches("<figure").count(), summary.len());
        for row in &summary {
            let [_, name, count, low, high, ..] = row.split(',').collect::<Vec<_>>()[..] else {
                panic!("{row}")
            };
            let chart = Chart::of(&page, name);
            assert_holds(chart.figure, &[&format!(">{count} samples")]);
            match chart.figure.contains("class=\"bar state") {
                true => assert!(!chart.figure.contains("class=\"trace"), "{name}"),
                false => assert_holds(chart.figure, &[&format!("min {low} · max {high}")]),
            }
        }
    }
}

#[test]
fn the_first_texts_have_a_row_each() {
    let tmats = r#"S-1\DLN:LOG; S-1\MDT-1:ASCII; S-1\MDL-1:DELIMITED; S-1\MDEL-1:LF; S-1\FDEL-1-1:,;
        S-1\MIDL-1:1; S-1\MID-1-1:"N"; S-1\MN-1-1-1:NOTE; S-1\MBFM-1-1-1:ASCII; S-1\MFN-1-1-1-1:2;"#;
    let log = "abacdefghij".chars().map(|text| format!("N,<{text}\n")).collect::<String>();
    let (page, _) = page(&Folder::with(tmats, log), "");
    let chart = Chart::of(&page, "NOTE");
    let (labels, rows) = (labels(&chart).join(" ").replace("&lt;", ""), chart.rows());
    assert_eq!(labels, "a b c d e f g h any other");
    assert_eq!(rows[0].1, [0..1, 2..3]);
    assert_eq!((rows[8].1[0].start, rows[8].1[0].end), (9, 11));
}

/// The first and the last value of each stroke.
fn ends(chart: &Chart<'_>, class: &str) -> Vec<[f64; 2]> {
    let strokes = chart.strokes(class).into_iter();
    strokes.map(|it| [it[0], it[it.len() - 1]].map(|(_, value)| value.round())).collect()
}

#[test]
fn no_line_crosses_a_gap_a_jump_or_a_step_back() {
    let ramp = |from: u16| (from..from + 50).collect();
    let packets = [(1000, ramp(0)), (1051, ramp(50)), (9_000_000, ramp(100)), (1000, ramp(150))];
    let (page, _) = page(&recording(&link(1, "A"), &packets), "--channel 1=A");
    let chart = Chart::of(&page, "a");
    assert_eq!(ends(&chart, "trace"), [[0.0, 49.0], [50.0, 99.0], [100.0, 149.0]]);
    assert_eq!(ends(&chart, "trace again"), [[150.0, 199.0]]);
    assert_eq!(labels(&chart), ["gap", "time repeats"]);
    assert_eq!(chart.extremes("trace").len(), 150, "the jump must not squeeze the samples");
    let parts = ["Part 1: 1.000500000 to 1.100500000", "Part 2: 9000.000500000 to 9000.049500000"];
    assert_holds(&page, &[parts[0], parts[1], "1 step back in time", "no valid time packet"]);
}

#[test]
fn no_line_crosses_a_lost_frame_even_if_most_are_lost() {
    let packets = [(0, vec![1]), (10, vec![2]), (20, vec![3, 4]), (30, vec![5])];
    let (page, _) = page(&recording(&link(1, "A"), &packets), "--channel 1=A");
    let strokes = ends(&Chart::of(&page, "a"), "trace");
    assert_eq!(strokes, [[1.0, 1.0], [2.0, 2.0], [3.0, 4.0], [5.0, 5.0]]);
}

#[test]
fn an_invalid_sample_is_marked_and_not_drawn() {
    let tmats = link(1, "A") + r"C-1\DCN:a; C-1\BFM:BCD; C-1\DCT:NON;";
    let (page, _) = page(&Folder::with(&tmats, stream([0x10, 0x20, 0xFF, 0x30, 0x40])), "");
    let chart = Chart::of(&page, "a");
    assert_eq!(ends(&chart, "trace"), [[10.0, 20.0], [30.0, 40.0]]);
    let [("invalid", bars)] = &chart.rows()[..] else { panic!("{:?}", chart.rows()) };
    assert!(bars.len() == 1 && is_in(bars, chart.column_at()(0.0025) as usize));
}

#[test]
fn each_state_has_a_row_even_if_it_lasts_for_one_sample() {
    let tmats = link(1, "A")
        + r"C-1\DCN:a; C-1\BFM:UNS; C-1\DCT:DIS; C-1\DIC\N:3; C-1\DICI\N:0; C-1\DICC-1:0;
        C-1\DICP-1:UP; C-1\DICC-2:1; C-1\DICP-2:MOVING; C-1\DICC-3:2; C-1\DICP-3:DOWN;";
    let words = [vec![2; 5003], vec![1], vec![0; 4997], vec![9]].concat();
    let (page, _) = page(&Folder::with(&tmats, stream(words)), "");
    let chart = Chart::of(&page, "a");
    let [change, last] = [5.0035, 10.0015].map(|time| chart.column_at()(time) as usize);
    let rows =
        chart.rows().into_iter().map(|(label, bars)| (label, bars[0].start, bars[0].end - 1));
    assert_eq!(
        rows.collect::<Vec<_>>(),
        [
            ("UP", change, last),
            ("MOVING", change, change),
            ("DOWN", 0, change),
            ("any other", last, last),
            ("unknown_state", last, last)
        ]
    );
}

#[test]
fn samples_without_a_time_stand_at_their_frames() {
    let tmats = link(1, "A").replace(r"P-1\D2:32000;", "");
    let (page, _) = page(&Folder::with(&tmats, stream([100, 300, 200])), "");
    let drawn = Chart::of(&page, "a").extremes("trace").into_iter();
    let drawn: Vec<_> = drawn.map(|(column, (low, _))| (column, low.round())).collect();
    assert_eq!(drawn, [(0, 100.0), (1, 300.0), (2, 200.0)]);
    assert_holds(&page, &["#1 to #3", "has no bit rate"]);
}
