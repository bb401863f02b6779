//! What a message must hold to match a definition, whatever other definitions there are.

use std::collections::BTreeSet;

use tmatsc_runtime::internal::container::*;

use super::prose::{self, joined};
use crate::layout::{Extent, Field, Key, KeyPart, Messages, Protocol};

/// A message matches if it meets one of these.
pub type Identity = BTreeSet<Condition>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Condition {
    needs: Extent,
    /// Bits of the container, and their values.
    bits: BTreeSet<(u32, bool)>,
}

/// For each definition, the number of the one that it lies within, and its own identity.
pub fn of_each(messages: &Messages) -> Vec<(Option<u16>, Identity)> {
    let mut all = vec![(None, Identity::new()); messages.definitions.len()];
    for (number, mut condition) in in_order_of_visits(messages) {
        let (parent, identity) = &mut all[usize::from(number) - 1];
        *parent = condition.normalize(&messages.protocol);
        identity.insert(condition);
    }
    all
}

/// Each condition with the number of its definition, in the order in which a decoder tries them.
pub fn in_order_of_visits(messages: &Messages) -> impl Iterator<Item = (u16, Condition)> {
    messages.keys.iter().flat_map(|Key { needs, parts, arms }| {
        arms.iter().flat_map(move |(values, numbers)| {
            let bits = parts.iter().zip(values).flat_map(|(part, value)| bits_of(part, *value));
            let condition = Condition { needs: *needs, bits: bits.collect() };
            numbers.iter().map(move |number| (*number, condition.clone()))
        })
    })
}

fn bits_of(KeyPart { fields, mask }: &KeyPart, value: u64) -> impl Iterator<Item = (u32, bool)> {
    let from_lsb = |&Field { first, bits, reversed, back: _ }: &Field| {
        (0..bits).map(move |bit| first.0 + if reversed { bit } else { bits - 1 - bit })
    };
    let places = fields.iter().rev().flat_map(from_lsb).zip(0..);
    places
        .filter(move |(_, bit)| mask >> bit & 1 == 1)
        .map(move |(place, bit)| (place, value >> bit & 1 == 1))
}

impl Condition {
    /// Whether one message can meet both.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.bits.iter().all(|(bit, value)| !other.bits.contains(&(*bit, !value)))
    }

    /// Takes out what depends on the other definitions, and gives the parent's number.
    fn normalize(&mut self, protocol: &Protocol) -> Option<u16> {
        match protocol {
            // An ID is padded with zeros to beyond the longest. One byte of them ends it as well.
            Protocol::Delimited { .. } => {
                let end =
                    self.bits.iter().rfind(|(_, is_set)| *is_set).map_or(0, |(bit, _)| bit / 8 + 1);
                self.bits.retain(|(bit, _)| bit / 8 <= end);
                None
            }
            Protocol::Structured(_) => {
                let parent = self.number(8 * PARENT, 16).filter(|number| *number > 0);
                self.bits.retain(|(bit, _)| *bit >= 8 * BODY as u32);
                parent.map(|number| number as u16)
            }
            _ => None,
        }
    }

    /// With an `X` for each bit that does not matter.
    fn digits(&self, first: usize, count: usize) -> String {
        let digit = |bit| match [false, true].map(|value| self.bits.contains(&(bit as u32, value)))
        {
            [true, _] => '0',
            [_, true] => '1',
            _ => 'X',
        };
        (first..first + count).map(digit).collect()
    }

    fn number(&self, first: usize, count: usize) -> Option<u64> {
        u64::from_str_radix(&self.digits(first, count), 2).ok()
    }

    fn value(&self, first: usize, count: usize) -> String {
        match self.number(first, count) {
            Some(number) => number.to_string(),
            None if self.digits(first, count).contains(['0', '1']) => self.digits(first, count),
            None => "any".to_owned(),
        }
    }

    pub fn shown(&self, protocol: &Protocol) -> String {
        let kind = self.number(8 * KIND, 8).unwrap_or(0) as u8;
        match protocol {
            _ if self.bits.is_empty() => "any message".to_owned(),
            Protocol::Mil1553 { .. } | Protocol::Arinc429 { .. } if kind > TERMINAL_TO_TERMINAL => {
                format!("user word {}", kind - TERMINAL_TO_TERMINAL)
            }
            Protocol::Mil1553 { .. } if kind == TRANSFER => self.command(COMMAND),
            Protocol::Mil1553 { .. } => {
                format!("{} to {}", self.command(COMMAND), self.command(RECEIVE_COMMAND))
            }
            Protocol::Arinc429 { .. } => {
                let label = 8 * (ARINC_WORD + 3);
                let octal = self
                    .number(label, 8)
                    .map(|sent| format!("{:03o}", (sent as u8).reverse_bits()));
                format!(
                    "label {}, SDI {}",
                    octal.as_deref().unwrap_or("any"),
                    self.value(label - 2, 2)
                )
            }
            Protocol::Delimited { .. } => {
                let bytes =
                    (0..self.bits.len() / 8 - 1).filter_map(|byte| self.number(8 * byte, 8));
                format!("ID \"{}\"", Vec::from_iter(bytes.map(|byte| byte as u8)).escape_ascii())
            }
            Protocol::SourcePackets
                if self.number(8 * PARENT, 16) == Some(SECONDARY_HEADER.into()) =>
            {
                "secondary header".to_owned()
            }
            Protocol::SourcePackets => format!(
                "application {}, secondary header flag {}, length field {}",
                self.value(8 * BODY + 5, 11),
                self.value(8 * BODY + 4, 1),
                self.value(8 * (BODY + 4), 16)
            ),
            Protocol::Analog { .. } => {
                let (number, bits) =
                    (self.value(8 * SUBCHANNEL, 16), self.value(8 * SAMPLE_BITS, 8));
                format!("sub-channel {number}, {bits} bits")
            }
            Protocol::Structured(_) => self.runs(8 * BODY as u32),
            Protocol::Fixed { .. } | Protocol::Discrete => self.runs(0),
        }
    }

    fn command(&self, byte: usize) -> String {
        let field = |first, count| self.value(8 * byte + first, count);
        let way = match self.number(8 * byte + 5, 1) {
            Some(0) => "receive",
            Some(_) => "transmit",
            None => "either way",
        };
        format!(
            "terminal {}, {way}, subaddress {}, count {}",
            field(0, 5),
            field(6, 5),
            field(11, 5)
        )
    }

    /// Of a message that starts at bit `body` of the container.
    fn runs(&self, body: u32) -> String {
        let bits: Vec<_> = self.bits.iter().collect();
        let run = |run: &[&(u32, bool)]| {
            let digits = joined(run.iter().map(|(_, is_set)| u8::from(*is_set)), "");
            format!("{digits} in {}", prose::bits(run[0].0 - body + 1, run.len() as u32))
        };
        joined(bits.chunk_by(|a, b| a.0 + 1 == b.0).map(run), " and ")
    }
}
