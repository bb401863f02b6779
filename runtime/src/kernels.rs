//! Loops for the usual conversions. Each takes a few columns of all lanes at once, so that its
//! constants stay in registers, and does the operations of its scalar function in the same order.

use core::ops::Range;

use crate::calibration::{SHORT_TABLE, in_segment, interpolate, is_beyond};
use crate::compiled::Bits;
use crate::lanes::{Lane, Lanes};
use crate::number::{Encoding, top_bit};
use crate::simd::Simd;
use crate::{Flagged, Flags};

/// An integer encoding that fits the fraction of an `f64`. Put there, its count takes one exact
/// subtraction, which every vector level has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Narrow {
    /// The exponent, and the bits that make the count an offset binary one.
    flip: u64,
    /// The number that a count of 0 becomes.
    zero: f64,
}

impl Narrow {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    /// The number whose last bit weighs 1.
    const BASE: u64 = ((1u64 << Self::FRACTION_BITS) as f64).to_bits();

    pub const fn of(encoding: Encoding, bits: u32) -> Option<Self> {
        let (flip, bias) = match encoding {
            _ if bits > Self::FRACTION_BITS => return None,
            Encoding::Unsigned => (0, 0),
            Encoding::TwosComplement => (top_bit(bits), top_bit(bits)),
            Encoding::OffsetBinary => (0, top_bit(bits)),
            _ => return None,
        };
        Some(Self { flip: Self::BASE | flip, zero: f64::from_bits(Self::BASE | bias) })
    }

    #[inline(always)]
    pub fn count(self, raw: impl Bits) -> f64 {
        f64::from_bits(raw.into() ^ self.flip) - self.zero
    }

    /// Polynomials of `K` terms; with no term, the counts themselves.
    ///
    /// The last step overlaps the one before, and so needs no scalar tail.
    #[inline(always)]
    pub fn polynomials<const K: usize, const N: usize>(
        self,
        by_power: [&[f64]; K],
        columns: Range<usize>,
        lanes: &mut impl Lanes<N>,
    ) -> Option<()> {
        match columns.len() {
            length @ 8.. => {
                for number in 0..length / 8 {
                    lanes.step();
                    self.step::<K, N, 8>(by_power, &columns, Part::Number(number), lanes)?;
                }
                if length % 8 == 0 {
                    return Some(());
                }
                lanes.step();
                self.step::<K, N, 8>(by_power, &columns, Part::Last, lanes)
            }
            4.. => {
                self.step::<K, N, 4>(by_power, &columns, Part::Number(0), lanes)?;
                self.step::<K, N, 4>(by_power, &columns, Part::Last, lanes)
            }
            2.. => {
                self.step::<K, N, 2>(by_power, &columns, Part::Number(0), lanes)?;
                self.step::<K, N, 2>(by_power, &columns, Part::Last, lanes)
            }
            _ => self.step::<K, N, 1>(by_power, &columns, Part::Last, lanes),
        }
    }

    #[inline(always)]
    fn step<const K: usize, const N: usize, const W: usize>(
        self,
        by_power: [&[f64]; K],
        columns: &Range<usize>,
        part: Part,
        lanes: &mut impl Lanes<N>,
    ) -> Option<()> {
        // With one length for all slices, the loop around this needs no bounds check.
        let (first, length) = (columns.start, columns.len());
        let mut terms = [[0.0; W]; K];
        for (terms, power) in terms.iter_mut().zip(by_power) {
            *terms = *part.of(power.get(..length)?)?;
        }
        for index in 0..N {
            let Lane { raw, values, .. } = lanes.lane(index)?;
            let raw: &[_; W] = part.of(raw.get(first..)?.get(..length)?)?;
            let mut counts = [0.0; W];
            counts.iter_mut().zip(raw).for_each(|(count, raw)| *count = self.count(*raw));
            let mut sums = terms.last().copied().unwrap_or(counts);
            for terms in terms.iter().rev().skip(1) {
                for ((sum, count), term) in sums.iter_mut().zip(&counts).zip(terms) {
                    *sum = *sum * count + term;
                }
            }
            *part.of_mut(values.get_mut(first..)?.get_mut(..length)?)? = sums;
        }
        Some(())
    }

    /// One column by a table.
    #[inline(always)]
    pub fn interpolate<const N: usize>(
        self,
        simd: Simd,
        pairs: &[(f64, f64)],
        column: usize,
        lanes: &mut impl Lanes<N>,
    ) -> Option<()> {
        let (mut counts, mut values, mut flags) = ([0.0; N], [0.0; N], [Flags::NONE; N]);
        for (index, count) in counts.iter_mut().enumerate() {
            *count = self.count(*lanes.lane(index)?.raw.get(column)?);
        }
        if N > 1 && pairs.len() <= SHORT_TABLE {
            interpolate_each(simd, pairs, &counts, &mut values, &mut flags);
        } else {
            for ((value, flags), count) in values.iter_mut().zip(&mut flags).zip(counts) {
                Flagged { value: *value, flags: *flags } = interpolate(count, pairs);
            }
        }
        for (index, (value, flags)) in values.into_iter().zip(flags).enumerate() {
            let lane = lanes.lane(index)?;
            (*lane.values.get_mut(column)?, *lane.flags.get_mut(column)?) = (value, flags);
        }
        Some(())
    }
}

/// Tries every segment on all counts at once. Inlined, it would not be vectorized.
#[inline(never)]
fn interpolate_each<const N: usize>(
    simd: Simd,
    pairs: &[(f64, f64)],
    counts: &[f64; N],
    values: &mut [f64; N],
    flags: &mut [Flags; N],
) {
    let (&[first, second, ..], Some(last)) = (pairs, pairs.last()) else { return };
    simd.run(
        #[inline(always)]
        move || {
            let counts = *counts;
            // Masks choose the ends of each count's segment, since LLVM would branch on real numbers.
            let mut ends = [
                [first.0.to_bits(); N],
                [first.1.to_bits(); N],
                [second.0.to_bits(); N],
                [second.1.to_bits(); N],
            ];
            for [_, from, to] in pairs.array_windows() {
                let mut passed = [0; N];
                for (passed, count) in passed.iter_mut().zip(&counts) {
                    *passed = u64::from(from.0 <= *count).wrapping_neg();
                }
                for (ends, end) in ends.iter_mut().zip([from.0, from.1, to.0, to.1]) {
                    for (own, passed) in ends.iter_mut().zip(&passed) {
                        *own = *own & !passed | end.to_bits() & passed;
                    }
                }
            }
            let ([x0, y0, x1, y1], real) = (&ends, |bits: &u64| f64::from_bits(*bits));
            let mut results = [0.0; N];
            let segments = x0.iter().zip(y0).zip(x1.iter().zip(y1));
            for ((value, count), ((x0, y0), (x1, y1))) in
                results.iter_mut().zip(&counts).zip(segments)
            {
                *value = in_segment(*count, (real(x0), real(y0)), (real(x1), real(y1)));
            }
            (*values, *flags) = (
                results,
                counts.map(
                    #[inline(always)]
                    |count| is_beyond(count, first.0, last.0),
                ),
            );
        },
    );
}

/// Which `W` of a batch's columns a step takes.
#[derive(Clone, Copy)]
enum Part {
    Number(usize),
    Last,
}

impl Part {
    #[inline(always)]
    fn of<T, const W: usize>(self, all: &[T]) -> Option<&[T; W]> {
        match self {
            Self::Number(number) => all.as_chunks().0.get(number),
            Self::Last => all.last_chunk(),
        }
    }

    #[inline(always)]
    fn of_mut<T, const W: usize>(self, all: &mut [T]) -> Option<&mut [T; W]> {
        match self {
            Self::Number(number) => all.as_chunks_mut().0.get_mut(number),
            Self::Last => all.last_chunk_mut(),
        }
    }
}
