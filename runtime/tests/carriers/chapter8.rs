//! Chapter 8 words, each written as its bus ID, its label and its 16 bits.

use tmatsc_runtime::ch8::{Assembler, Bus, Content, Item, Label};
use tmatsc_runtime::{Epoch, Flags, Time};

const BUS: Bus = Bus::mil1553(2);
const CHANNEL: Bus = Bus::arinc429(2, 1);

/// A line for each item, which starts with the index of its first word, and one for any orphans.
/// In `stream`, `|` is a gap and `!` marks a word of a doubtful frame.
fn read(bus: &Bus, stream: &str) -> Vec<String> {
    let (mut assembler, mut lines) = (Assembler::new(), Vec::new());
    let visit = &mut |item: Item<'_>| lines.push(describe(&item));
    for (index, word) in (0..).zip(stream.split_whitespace().chain(["|"])) {
        if word == "|" {
            assembler.interrupt(visit);
            continue;
        }
        let flags = if word.ends_with('!') { Flags::SLIP } else { Flags::NONE };
        let word = u32::from_str_radix(word.trim_end_matches('!'), 16).unwrap();
        assembler.push(bus, word, Some(Time::new(Epoch::Start, index)), flags, visit);
    }
    let orphans = assembler.orphaned_words;
    lines.extend((orphans > 0).then(|| format!("{orphans} orphaned")));
    lines
}

fn describe(item: &Item<'_>) -> String {
    let mut parts = vec![item.time.unwrap().nanoseconds().to_string()];
    parts.push(match item.content {
        Content::Transfer { words, terminal_to_terminal: false } => format!("{words:X?}"),
        Content::Transfer { words, terminal_to_terminal: true } => format!("{words:X?} rt-rt"),
        Content::Arinc429(word) => format!("{word:X}"),
        Content::UserWord { number, word } => format!("user {number} {word:X}"),
    });
    parts.extend(item.time_words.map(|words| format!("at {words:?}")));
    parts.extend(item.response_time.map(|time| format!("after {time}")));
    parts.extend(item.flags.names().map(str::to_owned));
    parts.join(" ")
}

#[test]
fn a_message_is_picked_from_among_fill_and_other_buses() {
    let stream = "3F0821 2F0822 270001 260002 250003 21AAAA 2D1111 3D9999 2D2222! 240007 2E0800
                  2B0C21 2A0800 293333";
    assert_eq!(
        read(&BUS, stream),
        ["1 [822, 1111, 2222, 800] at [1, 2, 3] after 7 slip", "11 [C21, 800, 3333]"]
    );
}

#[test]
fn a_whole_message_does_not_wait_for_the_next() {
    let (mut assembler, mut items) = (Assembler::new(), 0);
    for word in [0x2F_0C21, 0x2E_0800, 0x2D_1111] {
        assembler.push(&BUS, word, None, Flags::NONE, &mut |_| items += 1);
    }
    assert_eq!(items, 1);
}

#[test]
fn two_commands_make_a_transfer_between_terminals() {
    let stream = "2F0821 2F1421 240005 2E1000 2D1111 240006 2E0800  2FF821 2F1421 2E1000 2D2222";
    assert_eq!(
        read(&BUS, stream),
        ["0 [821, 1421, 1000, 1111, 800] rt-rt after 5", "7 [F821, 1421, 1000, 2222] rt-rt"]
    );
    assert_eq!(read(&BUS, "2F0822 2F1421"), ["0 [822, 1421] rt-rt bus_error"]);

    let longest = format!("2F0820 2F1420 2E1000 {} 2E0800", "2D0001 ".repeat(32));
    let expected = format!("0 [820, 1420, 1000, {}800] rt-rt", "1, ".repeat(32));
    assert_eq!(read(&BUS, &longest), [expected]);
}

#[test]
fn mode_codes_and_broadcasts_have_their_own_lengths() {
    let stream = "2F0C02 2E0800  2F0BF1 2D1111 2E0800  2FFC01 270001 260002 250003  2FF821 2D2222";
    assert_eq!(
        read(&BUS, stream),
        ["0 [C02, 800]", "2 [BF1, 1111, 800]", "5 [FC01] at [1, 2, 3]", "9 [F821, 2222]"]
    );
}

#[test]
fn no_answer_is_an_error_and_a_busy_one_is_not() {
    assert_eq!(
        read(&BUS, "2F0C21 2F0C21 2E0808 2F0C02 2E0800"),
        ["0 [C21] bus_error", "1 [C21, 808]", "3 [C02, 800]"]
    );
}

#[test]
fn an_error_word_holds_its_place() {
    assert_eq!(read(&BUS, "2F0822 2C1111 2D2222 2E0800"), ["0 [822, 1111, 2222, 800] bus_error"]);
}

#[test]
fn a_word_out_of_its_place_ends_the_message() {
    let early_status = "2F0822 2D1111 2E0800";
    assert_eq!(read(&BUS, early_status), ["0 [822, 1111] bus_error", "1 orphaned"]);
    for answer in ["2D1111 2D2222", "2E1000 2D2222", "2A0800 292222"] {
        assert_eq!(read(&BUS, &format!("2F0C21 {answer}")), ["0 [C21] bus_error", "2 orphaned"]);
    }
}

#[test]
fn nothing_is_joined_across_a_gap_or_an_overflow() {
    assert_eq!(read(&BUS, "2F0822 2D1111 | 2D2222 2E0800"), ["0 [822, 1111]", "2 orphaned"]);
    assert_eq!(
        read(&BUS, "2F0822 2D1111 200000 2D2222 2F0C02 2E0800 2F0C02 2E0800"),
        ["0 [822, 1111] overflow", "4 [C02, 800] overflow", "6 [C02, 800]", "1 orphaned"]
    );
}

#[test]
fn a_parity_failure_flags_the_message_that_it_may_belong_to() {
    let bus = BUS.with_parity();
    assert_eq!(read(&bus, "AF0C02 2E0800"), ["0 [C02, 800]"]);
    assert_eq!(read(&bus, "2F0C02 2E0800"), ["0 [C02, 800] parity"]);
    assert_eq!(read(&bus, "AF0C02 3D0001 2E0800"), ["0 [C02, 800] parity"]);
    assert_eq!(read(&BUS, "AF0C02"), [""; 0]);
}

#[test]
fn user_words_stand_alone() {
    assert_eq!(
        read(&BUS.with_third_user_word(), "2F0C02 220011 230022 240033 2E0800"),
        ["1 user 1 11", "2 user 2 22", "3 user 3 33", "0 [C02, 800]"]
    );
}

#[test]
fn labels_can_be_changed() {
    let mut bus = BUS;
    bus.labels[0b0001] = Label::User(1);
    assert_eq!(read(&bus, "210011"), ["0 user 1 11"]);
}

#[test]
fn syllables_join_and_keep_only_their_own_time() {
    let stream =
        "2B1234 2A5678 270001 260002 250003  2BAAAA 2ABBBB  299999 289999 270004 260005 250006";
    assert_eq!(read(&CHANNEL, stream), ["0 12345678 at [1, 2, 3]", "5 AAAABBBB"]);
}

#[test]
fn half_an_arinc_word_is_an_orphan() {
    let stream = "2A0001 2B0002 2B1234 2A5678 2A0003 2B0004 | 2A0005";
    assert_eq!(read(&CHANNEL, stream), ["2 12345678", "5 orphaned"]);
}

#[test]
fn an_arinc_error_word_flags_both_its_neighbours() {
    assert_eq!(
        read(&CHANNEL, "2B0000 2A0001 240000 2B0000 2A0002 2B0000 2A0003"),
        ["0 1 bus_error", "3 2 bus_error", "5 3"]
    );
    assert_eq!(read(&CHANNEL, "240000 290000 280000 2B0000 2A0001"), ["3 1"]);
}
