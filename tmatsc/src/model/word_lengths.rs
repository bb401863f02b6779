//! How many words a minor frame has, and how long each is.

use std::collections::BTreeMap;

use super::WordNumber;
use super::reader::{Given, Reader, Shortfall, or};
use crate::diagnostic::Code;
use crate::limits;

/// The words that do not have the common length.
type OddWords = BTreeMap<WordNumber, Given<u8>>;

pub fn read(group: Reader<'_>, sync_bits: Option<u32>) -> Option<Given<Vec<u8>>> {
    let report = group.report;
    let (common, stated, bits, odd) = report.checked(|| {
        let common = group.required("F1", "the common word length").integer(1..=limits::WORD_BITS);
        let stated = if group.has("MF2") {
            group.optional("MF1")
        } else {
            group.required("MF1", "the number of words")
        };
        let stated = stated.size(4096, limits::WORDS);
        let bits = group.optional("MF2").size(16_384, limits::FRAME_BITS);
        let odd = odd_words(group);
        Some((common?, stated, bits, odd))
    })?;
    let sync_bits = sync_bits?;
    let length = |word| or(odd.get(&WordNumber(word)).copied(), common.value as u8);
    let total =
        |words: u32| sync_bits + (1..=words).map(|word| u32::from(length(word))).sum::<u32>();

    let words = match (stated, bits) {
        (Some(stated), None) => stated.map(|words| words - 1),
        (Some(stated), Some(bits)) if total(stated.value - 1) == bits.value => {
            stated.map(|words| words - 1)
        }
        (Some(stated), Some(bits)) => {
            let mut other_ways = [sync_bits.div_ceil(common.value), 0].into_iter();
            let fits = |in_pattern: &u32| {
                stated.value.checked_sub(*in_pattern).map(total) == Some(bits.value)
            };
            let Some(in_pattern) = other_ways.find(fits) else {
                let predicate = format!(
                    "is {}, but the sync pattern and the words make {} bits",
                    bits.value,
                    total(stated.value - 1)
                );
                let error = report.error(Code::FrameLength, bits.at, predicate);
                return error
                    .also(stated.at, "counts the words, and the pattern as one")
                    .also(common.at, "is their length")
                    .fail();
            };
            let predicate = format!("counts the sync pattern as {in_pattern} words, not as one");
            let help = format!("set it to {}", stated.value - in_pattern + 1);
            report
                .warning(Code::FrameLength, stated.at, predicate)
                .also(bits.at, "shows this")
                .help(help);
            stated.map(|words| words - in_pattern)
        }
        (None, bits) => {
            let bits = bits?;
            let mut ends = (1..=limits::WORDS).scan(sync_bits, |end, word| {
                *end += u32::from(length(word));
                Some((word, *end))
            });
            let Some((words, _)) = ends.find(|(_, end)| *end == bits.value) else {
                let predicate = format!(
                    "is {}, which is not the sync pattern and a whole number of words",
                    bits.value
                );
                return report
                    .error(Code::FrameLength, bits.at, predicate)
                    .also(common.at, "is their length")
                    .fail();
            };
            bits.map(|_| words)
        }
    };
    if words.value == 0 {
        return report
            .error(Code::FrameLength, words.at, "leaves no word after the sync pattern")
            .fail();
    }
    if total(words.value) > limits::FRAME_BITS {
        let predicate = format!(
            "makes a frame of {} bits, over tmatsc's limit of {}",
            total(words.value),
            limits::FRAME_BITS
        );
        return report.error(Code::Limit, words.at, predicate).fail();
    }
    for (WordNumber(word), length) in odd.range(WordNumber(words.value + 1)..) {
        let predicate = format!(
            "is for word {word}, but the frame has {} words after its sync pattern",
            words.value
        );
        report
            .error(Code::OutsideFrame, length.at, predicate)
            .also(words.at, "sets the frame's size");
    }
    Some(words.map(|words| (1..=words).map(length).collect()))
}

fn odd_words(group: Reader<'_>) -> OddWords {
    let mut odd = OddWords::new();
    for entry in group.counted(r"MFW\N", &["MFW1", "MFW2"], Shortfall::Warning) {
        let word = entry
            .required("MFW1", "the number of a word with its own length")
            .integer(0..=limits::WORDS);
        let length = entry.required("MFW2", "the length of a word").integer(1..=limits::WORD_BITS);
        // Some tools list the sync pattern as word 0.
        let Some((word, length)) = word.filter(|word| word.value > 0).zip(length) else { continue };
        let earlier = odd.insert(WordNumber(word.value), length.map(|bits| bits as u8));
        if let Some(earlier) = earlier.filter(|earlier| u32::from(earlier.value) != length.value) {
            let predicate = format!("gives word {} a second length", word.value);
            group
                .report
                .error(Code::Repeated, length.at, predicate)
                .also(earlier.at, "is the first");
        }
    }
    odd
}
