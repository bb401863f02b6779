//! Buses whose words a PCM link carries, as Chapter 8 lays down.

use super::military::{Kind, bus_number};
use super::{Context, Hosting, Message, Selector, Spot};
use crate::diagnostic::Code;
use crate::model::Order;
use crate::model::reader::{Given, Reader};

const WORD_BITS: u8 = 24;

/// The path of the PCM link of the same name, and which of its words are the bus's.
pub fn hosting(
    context: Context<'_, '_>,
    group: Reader<'_>,
    bus: Reader<'_>,
    kind: Kind,
    link: Given<&str>,
) -> Option<(String, Hosting)> {
    let report = group.report;
    let has_parity = group.switch("BP", "OD", "NO");
    if let Some(tracks) =
        bus.optional(r"TK\N").integer(0..=u32::MAX).filter(|tracks| tracks.value > 1)
    {
        return report
            .error(
                Code::Unsupported,
                tracks.at,
                "spreads the data over several tape tracks; that is not supported",
            )
            .fail();
    }
    let id_bits = if has_parity { 3 } else { 4 };
    // Four ARINC 429 channels share an ID. Two further digits choose among them.
    let has_channel = kind == Kind::Arinc429
        && bus.peek("BID").is_some_and(|id| id.value.len() == id_bits as usize + 2);
    let number = bus_number(bus, id_bits + if has_channel { 2 } else { 0 })?;
    let (id, channel) = if has_channel { (number >> 2, number & 3) } else { (number, 0) };

    let host = context.host(link)?;
    let (format, lengths) = (&host.format, &host.format.word_lengths);
    if lengths.value.iter().any(|bits| *bits != WORD_BITS) || format.order != Order::MsbFirst {
        let predicate = format!(
            "does not give words of {WORD_BITS} bits, sent msb first, which Chapter 8 bus data has"
        );
        return report
            .error(Code::FrameLength, lengths.at, predicate)
            .also(link.at, "is bus data of that link")
            .fail();
    }
    let before_crc = |crc: crate::model::Crc| {
        crc.check_bit.saturating_sub(format.sync.pattern.len() as u32) / u32::from(WORD_BITS)
    };
    let words = format.crc.map_or(u32::MAX, before_crc).min(lengths.value.len() as u32);
    let hosting = Hosting::Chapter8 {
        words,
        id: id as u8,
        channel: channel as u8,
        has_parity,
        has_third_user_word: kind == Kind::Mil1553 && bus.has("UMN3"),
        swaps_syllables: kind == Kind::Arinc429
            && context.options.assumptions.chapter8_syllables_swapped,
    };
    Some((host.path.clone(), hosting))
}

/// A definition for each user word that has a measurement.
pub fn user_words(context: Context<'_, '_>, bus: Reader<'_>, link: &str) -> Vec<Message> {
    let attributes = [
        ["UMN1", "U1P", "U1PT", "U1M", "U1T"],
        ["UMN2", "U2P", "U2PT", "U2M", "U2T"],
        ["UMN3", "U3P", "U3PT", "U3M", "U3T"],
    ];
    let message = |([name, sense, place, mask, order], number): ([&'static str; 5], u8)| {
        let at = bus.peek(name)?.at;
        let readings = context.readings([bus], name, |_, name| {
            let piece = context
                .style([mask, order, ""], bus, Some([sense, place]))
                .piece(bus, Spot::Command);
            Some((vec![vec![piece?]], context.conversion(link, name, None)?))
        });
        Some(Message {
            name: format!("USER WORD {number}"),
            at,
            selector: Selector::UserWord(number),
            inner: None,
            readings,
        })
    };
    attributes.into_iter().zip(1..).filter_map(message).collect()
}

/// For a bus that is not Chapter 8 data.
pub fn warn_of_user_words(bus: Reader<'_>) {
    for name in ["UMN1", "UMN2", "UMN3"].into_iter().filter_map(|name| bus.peek(name)) {
        bus.report
            .warning(Code::LeftOut, name.at, "is left out: only Chapter 8 data has user words")
            .help("give the link a P group of its name, and no bus channel");
    }
}
