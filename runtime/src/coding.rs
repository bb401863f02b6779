//! What was done to a stream's bits for transmission, and how to undo it.

use crate::simd::Simd;

/// The steps to undo, in the order of the fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
#[non_exhaustive]
pub struct Coding {
    /// The last bit comes first.
    pub reversed: bool,
    pub inverted: bool,
    pub line_code: LineCode,
    pub randomizer: Randomizer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum LineCode {
    Level,
    /// A change of level is a one.
    Mark,
    /// A change of level is a zero.
    Space,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Randomizer {
    None,
    /// The self-synchronizing 15-bit randomizer of RNRZ-L.
    Irig,
    /// The CCSDS sequence of 255 bits, started anew after each sync pattern.
    Ccsds255,
    /// Likewise, that of 131,071 bits.
    Ccsds131071,
}

impl Coding {
    pub const PLAIN: Self = Self {
        reversed: false,
        inverted: false,
        line_code: LineCode::Level,
        randomizer: Randomizer::None,
    };

    pub const fn reversed(self) -> Self {
        Self { reversed: true, ..self }
    }

    pub const fn inverted(self) -> Self {
        Self { inverted: true, ..self }
    }

    pub const fn line_code(self, line_code: LineCode) -> Self {
        Self { line_code, ..self }
    }

    pub const fn randomizer(self, randomizer: Randomizer) -> Self {
        Self { randomizer, ..self }
    }
}

impl Randomizer {
    /// Adds a CCSDS sequence to a frame's bits from `first` on, which both applies and undoes it.
    pub fn toggle(self, frame: &mut [u8], first: u32) {
        // The register's low bit is the next one out, and the taps give the bit that enters.
        let (length, taps, mut register) = match self {
            Self::None | Self::Irig => return,
            Self::Ccsds255 => (8, 0b1010_1001, 0xFFu32),
            Self::Ccsds131071 => (17, 0b100_0000_0000_0001, 0b1_1000_1110_0011_1000),
        };
        let mut skipped = first % 8;
        for byte in frame.iter_mut().skip(first as usize / 8) {
            for place in (0..8 - core::mem::take(&mut skipped)).rev() {
                *byte ^= (register as u8 & 1) << place;
                register = (register >> 1) | (((register & taps).count_ones() & 1) << (length - 1));
            }
        }
    }
}

/// Words of 64 bits that are decoded together.
const WORDS: usize = 8;

#[inline(always)]
fn delayed(bits: u64, earlier: u64, by: u32) -> u64 {
    (bits >> by) | (earlier << (64 - by))
}

#[inline(always)]
fn derandomized(bits: u64, earlier: u64) -> u64 {
    bits ^ delayed(bits, earlier, 14) ^ delayed(bits, earlier, 15)
}

/// Replaces each word by a function of it and the one before. `last` carries one on between calls.
#[inline(always)]
fn with_earlier(words: &mut [u64; WORDS], last: &mut u64, undo: impl Fn(u64, u64) -> u64) {
    let [a, b, c, d, e, f, g, h] = *words;
    let earlier = [core::mem::replace(last, h), a, b, c, d, e, f, g];
    words.iter_mut().zip(earlier).for_each(|(word, earlier)| *word = undo(*word, earlier));
}

/// The earlier bits on which the next ones depend, the latest lowest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Memory {
    levels: u64,
    randomized: u64,
}

impl Memory {
    pub const EMPTY: Self = Self { levels: 0, randomized: 0 };

    /// Undoes the coding of the stream's next `count` bits, 1 to 64, which stand at the top of `bits`.
    #[inline(always)]
    pub fn undo(&mut self, coding: Coding, bits: u64, count: u32) -> u64 {
        let keep = |earlier: u64, bits: u64| {
            earlier.unbounded_shl(count) | bits.wrapping_shr(64u32.wrapping_sub(count))
        };
        let levels = if coding.inverted { !bits } else { bits };
        let data = match coding.line_code {
            LineCode::Level => levels,
            LineCode::Mark => levels ^ delayed(levels, self.levels, 1),
            LineCode::Space => !(levels ^ delayed(levels, self.levels, 1)),
        };
        let earlier = self.randomized;
        (self.levels, self.randomized) = (keep(self.levels, levels), keep(earlier, data));
        match coding.randomizer {
            Randomizer::Irig => derandomized(data, earlier),
            _ => data,
        }
    }

    #[inline]
    pub fn undo_bytes(&mut self, coding: Coding, bytes: &mut [u8]) {
        let (stretches, rest) = bytes.as_chunks_mut::<{ 8 * WORDS }>();
        Simd::best().run(
            #[inline(always)]
            || {
                // As a local, it stays in registers.
                let mut memory = *self;
                for stretch in stretches {
                    memory.undo_words(coding, stretch.as_chunks_mut().0);
                }
                *self = memory;
            },
        );
        let (words, rest) = rest.as_chunks_mut();
        for word in words {
            *word = self.undo(coding, u64::from_be_bytes(*word), 64).to_be_bytes();
        }
        for byte in rest {
            *byte = (self.undo(coding, u64::from(*byte) << 56, 8) >> 56) as u8;
        }
    }

    /// Like [`Self::undo`] for [`WORDS`] words, step by step, so that each step is one vector loop.
    #[inline(always)]
    fn undo_words(&mut self, coding: Coding, bytes: &mut [[u8; 8]]) {
        let all_if = |condition| u64::from(condition).wrapping_neg();
        let mut words = [0; WORDS];
        words
            .iter_mut()
            .zip(&*bytes)
            .for_each(|(word, bytes)| *word = u64::from_be_bytes(*bytes) ^ all_if(coding.inverted));
        if coding.line_code != LineCode::Level {
            let flip = all_if(coding.line_code == LineCode::Space);
            with_earlier(&mut words, &mut self.levels, |bits, earlier| {
                bits ^ delayed(bits, earlier, 1) ^ flip
            });
        }
        if coding.randomizer == Randomizer::Irig {
            with_earlier(&mut words, &mut self.randomized, derandomized);
        }
        bytes.iter_mut().zip(words).for_each(|(bytes, word)| *bytes = word.to_be_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ccsds_sequences_start_as_published() {
        for (randomizer, start) in [
            (Randomizer::Ccsds255, [0xFF, 0x48, 0x0E, 0xC0, 0x9A]),
            (Randomizer::Ccsds131071, [0x1C, 0x71, 0xB9, 0x1B, 0xA9]),
        ] {
            let mut frame = [0; 7];
            randomizer.toggle(&mut frame, 16);
            assert_eq!((&frame[..2], &frame[2..]), (&[0; 2][..], &start[..]));
        }
        let mut frame = [0; 3];
        Randomizer::Ccsds255.toggle(&mut frame, 4);
        assert_eq!(frame, [0x0F, 0xF4, 0x80]);
    }

    #[test]
    fn undoing_in_any_chunks_returns_what_a_bitwise_sender_was_given() {
        let mut rng = fastrand::Rng::with_seed(6);
        for _ in 0..200 {
            let line_code = rng.choice([LineCode::Level, LineCode::Mark, LineCode::Space]).unwrap();
            let randomizer = rng.choice([Randomizer::None, Randomizer::Irig]).unwrap();
            let coding = Coding { reversed: false, inverted: rng.bool(), line_code, randomizer };
            let data: Vec<u8> = (0..100).map(|_| rng.u8(..)).collect();

            let (mut randomized, mut level, mut sent) = (vec![false; 15], false, vec![0u8; 100]);
            for at in 0..800 {
                let mut bit = data[at / 8] & (0x80 >> (at % 8)) != 0;
                bit ^= randomizer == Randomizer::Irig && randomized[at] != randomized[at + 1];
                randomized.push(bit);
                level = match line_code {
                    LineCode::Level => bit,
                    LineCode::Mark => level != bit,
                    LineCode::Space => level == bit,
                };
                sent[at / 8] |= u8::from(level != coding.inverted) << (7 - at % 8);
            }
            let mut memory = Memory::EMPTY;
            sent.chunks_mut(rng.usize(1..90)).for_each(|chunk| memory.undo_bytes(coding, chunk));
            assert_eq!(sent, data, "{coding:?}");
        }
    }
}
