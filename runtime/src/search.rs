//! Rules out, many at a time, the places at which a sync pattern cannot start.

use crate::bits;
use crate::pattern::SyncPattern;
use crate::simd::Simd;

/// Words of 64 places that a sieve covers.
const LANES: usize = 32;
/// How many of them are tried together. More would not fit the registers of AVX2.
const GROUP: usize = 8;
/// Bytes that those places start in, and the word after them.
const SPAN: usize = 8 * (LANES + 1);

/// A group's words, and the one after them.
type Words = [[u8; 8]; GROUP + 1];

/// For each of the places from a byte on, whether the pattern's first bits allow it; the first on top.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sieve {
    first_byte: usize,
    open: [u64; LANES],
}

impl Sieve {
    pub fn new(simd: Simd, sync: &SyncPattern, bytes: &[u8], first_byte: usize) -> Self {
        let (rest, mut padded) = (bytes.get(first_byte..).unwrap_or_default(), [0; SPAN]);
        let span = rest.first_chunk().unwrap_or_else(|| {
            bits::copy(rest, &mut padded);
            &padded
        });
        let open = simd.run(
            #[inline(always)]
            || {
                let mut open = [0; LANES];
                for (open, first) in open.as_chunks_mut().0.iter_mut().zip((0..).step_by(GROUP)) {
                    let words = span.as_chunks().0.get(first..).and_then(<[_]>::first_chunk);
                    let Some(words) = words else { break };
                    *open = within_tolerance(sync, words, 0);
                    if sync.alternates || sync.either_polarity {
                        let inverted = within_tolerance(sync, words, u64::MAX);
                        open.iter_mut()
                            .zip(inverted)
                            .for_each(|(open, inverted)| *open |= inverted);
                    }
                }
                open
            },
        );
        Self { first_byte, open }
    }

    /// The first bit from `from` on that it leaves open; or as an error, the first that it does not cover.
    #[inline]
    pub fn next(&self, from: usize) -> Result<usize, usize> {
        let Some(skipped) = from.checked_sub(8 * self.first_byte) else { return Err(from) };
        let mut allowed = u64::MAX >> (skipped % 64);
        for (lane, open) in self.open.iter().enumerate().skip(skipped / 64) {
            let open = open & core::mem::replace(&mut allowed, u64::MAX);
            if open != 0 {
                return Ok(8 * self.first_byte + 64 * lane + open.leading_zeros() as usize);
            }
        }
        Err(from.max(8 * self.first_byte + 64 * LANES))
    }
}

#[inline(always)]
fn within_tolerance(sync: &SyncPattern, words: &Words, flip: u64) -> [u64; GROUP] {
    match sync.search_errors {
        0 => with_fewer_errors::<1>(sync, words, flip),
        1 => with_fewer_errors::<2>(sync, words, flip),
        2 => with_fewer_errors::<3>(sync, words, flip),
        3 => with_fewer_errors::<4>(sync, words, flip),
        4..8 => with_fewer_errors::<8>(sync, words, flip),
        _ => [u64::MAX; GROUP],
    }
}

/// The places at which the pattern's first bits have fewer than `N` errors. Enough bits are compared
/// that noise leaves about one place in ten thousand.
#[inline(always)]
fn with_fewer_errors<const N: usize>(sync: &SyncPattern, words: &Words, flip: u64) -> [u64; GROUP] {
    let load = |first: usize| -> [u64; GROUP] {
        core::array::from_fn(|lane| {
            words.get(first + lane).map_or(0, |word| u64::from_be_bytes(*word))
        })
    };
    let (mut bits, mut following) = (load(0), load(1));
    // For each `n`, the places that have more than `n` errors so far.
    let mut over = [[0; GROUP]; N];
    for place in (0..sync.bits.min(u64::BITS)).rev().take(10 + 4 * N) {
        let expected = ((sync.pattern ^ flip) >> place & 1).wrapping_neg();
        if sync.ignored >> place & 1 == 0 {
            let mut carried = bits.map(|bits| bits ^ expected);
            for over in &mut over {
                for (over, carried) in over.iter_mut().zip(&mut carried) {
                    (*over, *carried) = (*over | *carried, *over & *carried);
                }
            }
        }
        for (bits, following) in bits.iter_mut().zip(&mut following) {
            (*bits, *following) = (*bits << 1 | *following >> 63, *following << 1);
        }
    }
    over.last().map_or([u64::MAX; GROUP], |over| over.map(|over| !over))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_level_leaves_open_each_place_that_matches_and_few_others() {
        let mut rng = fastrand::Rng::with_seed(8);
        let (mut others, mut matches) = (0, 0);
        for round in 0..400 {
            let (length, errors) = (rng.u32(1..=64), round % 10);
            let mut sync = SyncPattern::new(rng.u64(..) & bits::low_mask(length), length)
                .lock_after(1, errors);
            sync.ignored = rng.u64(..) & rng.u64(..) & rng.u64(..) & bits::low_mask(length);
            sync.either_polarity = rng.bool();
            let mut bytes = Vec::from_iter((0..rng.usize(100..200)).map(|_| rng.u8(..)));
            let (planted, inverted) = (rng.usize(24..700), sync.either_polarity && rng.bool());
            for bit in 0..length {
                let is_set = sync.pattern >> (length - 1 - bit) & 1 == 1;
                bits::set(&mut bytes, planted + bit as usize, is_set ^ inverted ^ (bit < errors));
            }
            let sieves =
                Vec::from_iter(Simd::available().map(|simd| Sieve::new(simd, &sync, &bytes, 3)));
            assert!(sieves.iter().all(|sieve| sieve.open == sieves[0].open));
            for at in 24..24 + 64 * LANES {
                let found = sync.errors(&bytes, at);
                let fits = found <= errors
                    || (sync.either_polarity && sync.of_complement(found) <= errors);
                assert!(!fits || sieves[0].next(at) == Ok(at), "round {round}, bit {at}");
                matches += usize::from(fits);
                others += usize::from(!fits && errors < 4 && sieves[0].next(at) == Ok(at));
            }
        }
        assert!(matches >= 400 && others < 1000, "{matches} {others}");
    }
}
