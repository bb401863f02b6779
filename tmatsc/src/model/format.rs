//! The P group: the shape of a PCM frame.

use super::counter::{self, Counter};
use super::mask::{MaskReading, Masked};
use super::reader::{Given, Reader, or};
use super::stream::{self, Coding, Crc, Parity};
use super::sync::{self, Sync};
use super::{Identifier, Order, Tags, WordNumber, host_words, old_location, word_lengths};
use crate::assumptions::Assumptions;
use crate::diagnostic::Code;
use crate::limits;

#[derive(Clone, Debug)]
pub struct Format {
    /// Bits per second.
    pub bit_rate: Option<f64>,
    /// The length of each word after the sync pattern, in bits.
    pub word_lengths: Given<Vec<u8>>,
    pub order: Order,
    /// `None` means one.
    pub minor_frames: Option<Given<u32>>,
    pub sync: Sync,
    /// `None` if there is one minor frame, or no usable counter.
    pub counter: Option<Counter>,
    pub subframes: Vec<Subframe>,
    /// The counters after the first. Their measurements are in guests, which have them as `counter`.
    pub other_counters: Vec<Counter>,
    pub coding: Coding,
    /// What is left of the coding in throughput packets.
    pub recorded_coding: Coding,
    pub parity: Option<Parity>,
    pub crc: Option<Crc>,
    /// Each format identifier that is defined, and the bits in a frame that has it.
    pub choices: Vec<(Identifier, u32)>,
    pub tags: Option<Tags>,
    /// Each Chapter 7 segment's first word, and its number of words.
    pub chapter7: Vec<(WordNumber, u32)>,
}

/// A named set of words that repeats every `depth` minor frames, in editions before 106-11.
#[derive(Clone, Debug)]
pub struct Subframe {
    /// The index of its counter.
    pub counter: u32,
    pub name: Given<String>,
    /// Its words in each minor frame.
    pub words: Vec<WordNumber>,
    pub depth: u32,
}

impl Format {
    /// One minor frame of words that are sent msb first, with nothing else to it.
    pub(super) fn plain(sync: Sync, word_lengths: Given<Vec<u8>>) -> Self {
        Self {
            bit_rate: None,
            word_lengths,
            order: Order::MsbFirst,
            minor_frames: None,
            sync,
            counter: None,
            subframes: Vec::new(),
            other_counters: Vec::new(),
            coding: Coding::PLAIN,
            recorded_coding: Coding::PLAIN,
            parity: None,
            crc: None,
            choices: Vec::new(),
            tags: None,
            chapter7: Vec::new(),
        }
    }

    pub fn frame_bits(&self) -> u32 {
        self.sync.pattern.len() as u32
            + self.word_lengths.value.iter().map(|bits| u32::from(*bits)).sum::<u32>()
    }

    /// The same frame, as a guest sees it once its host has dealt with the stream.
    pub(super) fn within(&self) -> Self {
        let crc = self.crc.filter(|crc| !crc.spans_frames(self.frame_bits()));
        let (coding, recorded_coding) = (Coding::PLAIN, Coding::PLAIN);
        Self {
            coding,
            recorded_coding,
            crc,
            choices: Vec::new(),
            chapter7: Vec::new(),
            ..self.clone()
        }
    }

    pub(super) fn masked(&self, word: WordNumber, reading: MaskReading) -> Masked {
        let length = self.word_lengths.value[word.0 as usize - 1].into();
        Masked { word: Some(word), length, order: self.order, reading }
    }

    /// A mask, from msb to lsb, of all a word's bits but its parity bit.
    pub(super) fn data_bits(&self, length: u32) -> Vec<bool> {
        let parity = self
            .parity
            .map(|parity| if parity.leads == (self.order == Order::MsbFirst) { 1 } else { length });
        (1..=length).map(|bit| Some(bit) != parity).collect()
    }

    /// Minor frames in a major frame.
    pub fn depth(&self) -> u32 {
        or(self.minor_frames, 1)
    }
}

/// A guest's bit rate follows from its host's, so only a root needs one.
pub fn read(group: Reader<'_>, assumptions: Assumptions, is_root: bool) -> Option<Format> {
    group.report.checked(|| {
        let (coding, parity) =
            (stream::coding(group, assumptions), stream::parity(group, ["F3", "F4"], None));
        let (bit_rate, sync) = (bit_rate(group, is_root), sync::read(group));
        let order = or(group.order("F2"), Order::MsbFirst);
        let minor_frames = group.optional(r"MF\N").size(256, limits::MINOR_FRAMES);
        let word_lengths =
            word_lengths::read(group, sync.as_ref().map(|sync| sync.pattern.len() as u32))?;
        let (depth, words) = (or(minor_frames, 1), word_lengths.value.len() as u32);
        let mut counters = counter::read(group, &word_lengths.value, order, depth).into_iter();
        let counter = counters.next();
        let format = Format {
            bit_rate,
            word_lengths,
            order,
            minor_frames: minor_frames.map(|given| {
                given.map(|all| counter.as_ref().map_or(all, |counter| counter.depth))
            }),
            sync: sync?,
            counter,
            subframes: old_location::subframes(group, words, depth),
            other_counters: counters.collect(),
            coding: coding?,
            recorded_coding: Coding::PLAIN,
            parity,
            crc: None,
            choices: Vec::new(),
            tags: None,
            chapter7: host_words::chapter7(group, words),
        };
        if format.parity.is_some() && format.word_lengths.value.contains(&1) {
            return group
                .report
                .error(Code::OutOfRange, group.peek("F3")?.at, "leaves a word of one bit no data")
                .fail();
        }
        Some(Format { crc: stream::crc(group, format.frame_bits(), assumptions), ..format })
    })
}

fn bit_rate(group: Reader<'_>, is_needed: bool) -> Option<f64> {
    let rate = group.optional("D2").real();
    match rate {
        // Outside these bounds, times in nanoseconds would overflow or all be zero.
        Some(Given { value, .. }) if (1e-3..=1e12).contains(&value) => return Some(value),
        Some(Given { value, at }) if value != 0.0 => {
            return group
                .report
                .error(Code::OutOfRange, at, format!("is {value:?}, which is no bit rate"))
                .fail();
        }
        None if group.has("D2") => return None,
        _ if !is_needed => return None,
        _ => {}
    }
    let predicate = format!(
        "has no bit rate (`{}`), so samples take their frame's time, and a raw stream has none",
        group.scope.spell("D2")
    );
    group.report.warning(Code::NoBitRate, group.peek("DLN")?.at, predicate).fail()
}
