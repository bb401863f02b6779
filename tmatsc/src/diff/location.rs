//! Where a measurement's samples lie, in terms that no other measurement bears on.

use std::collections::{BTreeSet, HashMap};

use tmatsc_runtime::internal::container::{BODY, CELL_BYTES, SAMPLE};

use super::item::Item;
use super::messages::Definitions;
use super::prose::{self, joined, keyword};
use crate::layout::{BitOffset, Field, Link, Messages, Presence, Protocol, Slot, TextField};

pub const LOCATION: &str = "location";

/// What the slots of one link refer to.
pub struct Places<'a> {
    messages: Option<&'a Messages>,
    definitions: &'a Definitions,
    /// Where each word starts, and last where the frame ends.
    starts: Vec<u32>,
    /// By number, in a link of pairs.
    tags: Option<HashMap<u16, u64>>,
}

impl<'a> Places<'a> {
    pub fn new(link: &'a Link, definitions: &'a Definitions) -> Self {
        let frame = &link.frame;
        let mut starts = vec![frame.sync.bits];
        for (count, bits) in &frame.words {
            let first = starts[starts.len() - 1];
            starts.extend((1..=*count).map(|words| first + words * u32::from(*bits)));
        }
        let tags = frame
            .tags
            .as_ref()
            .map(|tags| tags.numbers.iter().map(|(tag, number)| (*number, *tag)));
        Self { messages: link.messages(), definitions, starts, tags: tags.map(Iterator::collect) }
    }

    pub fn add_fact(&self, slots: &[Slot], item: &mut Item) {
        let (exact, shown): (Vec<String>, Vec<String>) = match self.messages {
            None => slots.iter().map(|slot| self.in_frames(slot)).unzip(),
            Some(messages) => {
                let each = |slot| numbers(slot).into_iter().map(move |number| (slot, number));
                let mut all: Vec<_> = slots.iter().flat_map(each).collect();
                // Within a message, the order is that of the samples.
                all.sort_by_key(|(_, number)| self.definitions.name(*number).0);
                all.into_iter()
                    .map(|(slot, number)| self.in_message(slot, number, messages))
                    .unzip()
            }
        };
        item.fact(LOCATION, format_args!("{}", exact.join("; ")), shown);
    }

    fn in_frames(&self, slot: &Slot) -> (String, String) {
        // Of its words, only the frames and the earliest start bear on a sample.
        let Slot { presence, fields, words: _, start, checks, needs, place: _ } = slot;
        let (when, shown_when) = match &self.tags {
            None => (format!("{presence:?}"), prose::in_frames(&numbers(slot))),
            Some(tags) => {
                let sequence = |last: u16| {
                    let numbers = last.saturating_sub(slot.reach().0)..=last;
                    joined(numbers.filter_map(|number| tags.get(&number)), " then ")
                };
                let all =
                    joined(BTreeSet::from_iter(numbers(slot).into_iter().map(sequence)), ", ");
                (format!("{all:?}"), format!(" with tag {all}"))
            }
        };
        let fields = Vec::from_iter(fields.iter().map(|field| unreversed(*field)));
        let exact = format!("{when} {:?}", (&fields, slot.earlier(), start, checks, needs));
        let words = joined(fields.iter().flat_map(|field| self.by_word(field)), " + ");
        let (bits, checks) = (slot.bits(), prose::checks(checks));
        (exact, format!("{words}{shown_when} ({bits}-bit, at frame bit {}{checks})", start.0))
    }

    /// The part of each word that a field takes, the most significant first.
    fn by_word(&self, &Field { back, first, bits, reversed }: &Field) -> Vec<String> {
        let (mut parts, mut next, end) = (Vec::new(), first.0, first.0 + bits);
        while next < end {
            let number = self.starts.partition_point(|start| *start <= next);
            let start = number.checked_sub(1).map_or(0, |word| self.starts[word]);
            let word_end = self.starts.get(number).copied().unwrap_or(end);
            let count = word_end.min(end) - next;
            let mut part = format!("word {number}");
            if count < word_end - start {
                part += &format!(" {}", prose::bits(next - start + 1, count));
            }
            part += prose::lsb_first(reversed);
            match back.0 {
                0 => {}
                1 => part += " of the frame before",
                frames => part += &format!(" of {frames} frames before"),
            }
            parts.push(part);
            next += count;
        }
        if reversed {
            parts.reverse();
        }
        parts
    }

    fn in_message(&self, slot: &Slot, number: u16, messages: &Messages) -> (String, String) {
        let Slot { presence: _, fields, words, start, checks, needs, place } = slot;
        // Which cell a text field is parsed into depends on the other measurements.
        let locate = |bit: u32| {
            let Some(bit) = bit.checked_sub(8 * messages.cells) else { return (None, bit) };
            let (cell, bit) = (bit / (8 * CELL_BYTES as u32), bit % (8 * CELL_BYTES as u32));
            (Some(messages.definition(number).fields[cell as usize]), bit)
        };
        let fields = Vec::from_iter(fields.iter().map(|field| {
            let (cell, first) = locate(field.first.0);
            (cell, unreversed(Field { first: BitOffset(first), ..*field }))
        }));
        let located_checks = Vec::from_iter(checks.iter().copied().map(|mut check| {
            let cell;
            (cell, check.first_bit) = locate(check.first_bit);
            (cell, check)
        }));
        let (message, name) = self.definitions.name(number);
        let exact = format!("{:?}", (message, &fields, words, start, located_checks, needs));
        let bits = fields.iter().map(|(cell, field)| shown_field(*cell, field, &messages.protocol));
        (exact, format!("{place} of {name} ({}{})", joined(bits, " + "), prose::checks(checks)))
    }
}

/// Empty for every frame.
fn numbers(slot: &Slot) -> Vec<u16> {
    match &slot.presence {
        Presence::EveryFrame => Vec::new(),
        Presence::Frames(frames) => frames.iter().map(|frame| frame.0).collect(),
    }
}

/// One bit has no order.
fn unreversed(field: Field) -> Field {
    Field { reversed: field.reversed && field.bits > 1, ..field }
}

fn shown_field(cell: Option<TextField>, field: &Field, protocol: &Protocol) -> String {
    let first = match (cell, protocol) {
        (Some(TextField::Numbered(_, notation) | TextField::Bytes(.., notation)), _) => {
            return keyword(notation);
        }
        (_, Protocol::Mil1553 { .. }) => field.first.0 % 16,
        (_, Protocol::Arinc429 { .. } | Protocol::Discrete) => field.first.0 % 32,
        (_, Protocol::Structured(_) | Protocol::SourcePackets) => field.first.0 - 8 * BODY as u32,
        // A sample ends at a fixed place, wherever it starts.
        (_, Protocol::Analog { .. }) => {
            let after = match 8 * SAMPLE as u32 + u64::BITS - field.first.0 - field.bits {
                0 => String::new(),
                bits => format!(", {bits} from the end"),
            };
            return format!("{}-bit{}{after}", field.bits, prose::lsb_first(field.reversed));
        }
        (_, Protocol::Fixed { .. } | Protocol::Delimited { .. }) => field.first.0,
    };
    prose::bits(first + 1, field.bits) + prose::lsb_first(field.reversed)
}
