//! The grid of a link of messages: a row for each definition.

use std::ops::Range;

use tmatsc::layout::{Layout, Link, Messages, Presence, Protocol, Slot, TextField};
use tmatsc::model::Pattern;
use tmatsc::model::bus::{Message, Selector};
use tmatsc_runtime::internal::container::*;

use super::grid::{Column, Grid, Nouns, Overhead, Owner, Row};

/// The width that a field of delimited text is drawn with.
const FIELD_BITS: u32 = 8;

// The fields of a MIL-STD-1553 command word.
const TERMINAL: Range<usize> = 0..5;
const TRANSMITS: usize = 5;
const SUBADDRESS: Range<usize> = 6..11;
const WORD_COUNT: Range<usize> = 11..16;

pub fn grid<'a>(
    layout: &'a Layout,
    link: &'a Link,
    messages: &Messages,
    sources: &[Message],
) -> Grid<'a> {
    let row = |message: &Message| Row { label: message.name.clone(), identity: identity(message) };
    let (column, columns) = columns(link, messages, sources);
    let is_analog = matches!(messages.protocol, Protocol::Analog { .. });
    let nouns = Nouns { row: if is_analog { "sub-channel" } else { "message" }, column };
    let mut grid = Grid::new(layout, link, nouns, columns, sources.iter().map(row).collect());
    identifiers(&mut grid, messages);
    for (index, measurement) in link.measurements.iter().enumerate() {
        for (position, slot) in measurement.slots.iter().enumerate() {
            let Some((first, bits)) = text(slot, messages) else {
                grid.mark_slot(index, position, slot);
                continue;
            };
            let rows = grid.rows_of(slot, 0);
            let pieces = grid.mark(Owner::Measurement(index), first, bits, rows);
            pieces.iter_mut().for_each(|piece| piece.slot = position);
        }
    }
    // A message of no stated length is known only as far as it is read.
    let named = grid.columns.iter().filter(|column| !column.is_numbered).count();
    let length = |message| named + stated_words(message, messages).unwrap_or(0) as usize;
    let mut lengths = Vec::from_iter(sources.iter().map(length));
    for piece in &grid.pieces {
        grid.rows_in(piece).for_each(|row| lengths[row] = piece.column.max(lengths[row]));
    }
    grid.finish(&lengths)
}

/// How many numbered columns a message has, if its definition says.
fn stated_words(message: &Message, messages: &Messages) -> Option<u32> {
    match (&messages.protocol, &message.selector) {
        (Protocol::Fixed { bytes, .. }, _) => Some(*bytes),
        (_, Selector::Command(Pattern(bits), _)) => {
            match (value(&bits[SUBADDRESS])?, value(&bits[WORD_COUNT])?) {
                (0 | 31, mode_code) => Some(u32::from(mode_code >= 16)),
                (_, 0) => Some(32),
                (_, count) => Some(count as u32),
            }
        }
        _ => None,
    }
}

/// What the numbered columns are called, and all the columns.
fn columns(link: &Link, messages: &Messages, sources: &[Message]) -> (&'static str, Vec<Column>) {
    let at = |label, byte: usize, bits| Column::named(label, 8 * byte as u32, bits);
    let numbered = |start: u32, end: u32, bits: u32| {
        let starts = (start..end).step_by(bits as usize);
        starts.zip(1..).map(move |(start, number)| Column::numbered(number, start, bits))
    };
    let times =
        ["Time high", "Time low", "Time µs", "Response"].into_iter().zip((TIME..).step_by(2));
    let times = times.map(|(label, byte)| at(label, byte, 16));
    let texts = messages.definitions.iter().flat_map(|definition| &definition.fields);
    let text_end =
        texts.map(|field| place(*field, messages)).map(|(first, bits)| first + bits).max();
    let end = text_end.unwrap_or(0).max(8 * messages.cells);
    let stated = sources.iter().filter_map(|message| stated_words(message, messages)).max();
    let stated = stated.unwrap_or(0);
    let (noun, mut columns): (_, Vec<Column>) = match messages.protocol {
        Protocol::Mil1553 { .. } => {
            let words = [("Command", COMMAND), ("Receive", RECEIVE_COMMAND), ("Status", STATUS)];
            let words = words.map(|(label, byte)| at(label, byte, 16)).into_iter().chain(times);
            let start = 8 * DATA as u32;
            ("data word", words.chain(numbered(start, end.max(start + 16 * stated), 16)).collect())
        }
        Protocol::Arinc429 { .. } => {
            let word = Column { counts_from_right: true, ..at("Word", ARINC_WORD, 32) };
            let words = [at("Bus", BUS, 8), at("User word", COMMAND, 16), word];
            ("word", words.into_iter().chain(times).collect())
        }
        Protocol::Delimited { id_field, .. } => {
            let end = text_end.unwrap_or(0).max(id_field * FIELD_BITS);
            ("field", numbered(0, end, FIELD_BITS).collect())
        }
        Protocol::Analog { .. } => {
            let widths = sources.iter().filter_map(|message| match message.selector {
                Selector::Subchannel { bits, .. } => Some(u32::from(bits)),
                _ => None,
            });
            let bits = widths.max().unwrap_or(64);
            ("word", vec![Column::named("Sample", 8 * SAMPLE as u32 + 64 - bits, bits)])
        }
        Protocol::Discrete => {
            ("word", vec![at("As recorded", STATES, 32), at("Right-aligned", ALIGNED_STATES, 32)])
        }
        _ => ("byte", numbered(body(messages), end.max(8 * stated), 8).collect()),
    };
    let slots = || link.measurements.iter().flat_map(|measurement| &measurement.slots);
    let keys = || messages.keys.iter().flat_map(|key| &key.parts);
    columns.retain(|Column { start, bits, is_numbered, .. }| {
        let mut fields =
            slots().flat_map(|slot| &slot.fields).chain(keys().flat_map(|part| &part.fields));
        *is_numbered
            || fields.any(|own| own.first.0 < start + bits && *start < own.first.0 + own.bits)
    });
    (noun, columns)
}

/// The bit of the container at which a binary message starts.
fn body(messages: &Messages) -> u32 {
    let is_framed = matches!(messages.protocol, Protocol::Structured(_) | Protocol::SourcePackets);
    if is_framed { 8 * BODY as u32 } else { 0 }
}

/// The first bit and the bits, among the columns, of a field of text.
fn place(field: TextField, messages: &Messages) -> (u32, u32) {
    match field {
        TextField::Numbered(number, _) => ((number - 1) * FIELD_BITS, FIELD_BITS),
        TextField::Bytes(first, bytes, _) => (body(messages) + 8 * first, 8 * bytes),
    }
}

/// The place of the text that a slot is parsed from, if it is.
fn text(slot: &Slot, messages: &Messages) -> Option<(u32, u32)> {
    let Presence::Frames(numbers) = &slot.presence else { return None };
    let cell =
        (slot.fields.first()?.first.0 / 8).checked_sub(messages.cells)? as usize / CELL_BYTES;
    Some(place(*messages.definition(numbers.first()?.0).fields.get(cell)?, messages))
}

fn identifiers(grid: &mut Grid<'_>, messages: &Messages) {
    let owner = Owner::Overhead(Overhead::Identifier);
    if let Protocol::Delimited { id_field, .. } = messages.protocol {
        if let Some(before) = id_field.checked_sub(1) {
            let all = grid.every_row();
            grid.mark(owner, before * FIELD_BITS, FIELD_BITS, all);
        }
        return;
    }
    for key in &messages.keys {
        let mut rows = Vec::from_iter(key.arms.values().flatten().map(|number| number - 1));
        rows.sort_unstable();
        rows.dedup();
        let rows = grid.row_set(rows);
        for part in &key.parts {
            let mut below = part.bits();
            for field in &part.fields {
                below -= field.bits;
                let mask = part.mask >> below;
                let mask =
                    if field.reversed { mask.reverse_bits() >> (64 - field.bits) } else { mask };
                grid.mark_masked(owner, field.first.0, field.bits, mask, rows);
            }
        }
    }
}

fn identity(message: &Message) -> String {
    match &message.selector {
        Selector::Command(own, None) => command(own),
        Selector::Command(own, Some(receive)) => {
            format!("{}, to {}", command(own), command(receive))
        }
        Selector::UserWord(number) => format!("user word {number}"),
        Selector::Label { label, sdi: None } => format!("label {label:03o}"),
        Selector::Label { label, sdi: Some(sdi) } => format!("label {label:03o}, SDI {sdi}"),
        Selector::DelimitedId(id) => format!("ID {}", id.escape_ascii()),
        Selector::Id(_, ids) => {
            format!("ID {}", Vec::from_iter(ids.iter().map(|id| number(&id.0))).join(" or "))
        }
        Selector::Packet { application, .. } => format!("APID {application}"),
        Selector::Subchannel { number, bits } => format!("sub-channel {number}, {bits} bits"),
        Selector::Any | Selector::Fields { .. } | Selector::SecondaryHeader => String::new(),
    }
}

fn command(Pattern(bits): &Pattern) -> String {
    let direction = bits[TRANSMITS].map_or("T or R", |transmits| if transmits { "T" } else { "R" });
    let [terminal, subaddress, count] =
        [TERMINAL, SUBADDRESS, WORD_COUNT].map(|at| number(&bits[at]));
    let last = match (value(&bits[SUBADDRESS]), value(&bits[WORD_COUNT])) {
        (Some(0 | 31), _) => format!("mode code {count}"),
        (Some(_), Some(0)) => "WC 32".to_owned(),
        _ => format!("WC {count}"),
    };
    format!("RT {terminal} {direction} SA {subaddress} {last}")
}

/// `None` if some bit does not matter.
fn value(bits: &[Option<bool>]) -> Option<u64> {
    bits.iter().try_fold(0, |sum: u64, bit| Some(sum.checked_mul(2)? + u64::from((*bit)?)))
}

/// In decimal, or bit by bit if some do not matter.
fn number(bits: &[Option<bool>]) -> String {
    match value(bits) {
        Some(number) => number.to_string(),
        None if bits.iter().all(Option::is_none) => "any".to_owned(),
        None => bits.iter().map(|bit| bit.map_or('X', |set| if set { '1' } else { '0' })).collect(),
    }
}
