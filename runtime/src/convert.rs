//! The loops that turn a block's raw bits into `f64` values.

use core::ops::Range;

use crate::block::{BLOCK_COLUMNS, Batch, Block, Conversion};
use crate::calibration::{finite, interpolate, negative_powers};
use crate::compiled::Bits;
use crate::lanes::{Lane, Lanes};
use crate::simd::Simd;
use crate::{Flagged, Flags, Value, bits};

/// Converts a block of each lane. `flags` is written only for the columns that can raise a flag.
#[inline(always)]
pub(crate) fn convert<const N: usize>(simd: Simd, block: &Block<'_>, lanes: impl Lanes<N>) {
    simd.run(
        #[inline(always)]
        move || {
            // As a local, it stays in registers.
            let (mut start, lanes) = (0, &mut { lanes });
            for batch in block.batches {
                let columns = start..start + batch.columns;
                if by_kernel(simd, batch, columns.clone(), lanes).is_none() {
                    for index in 0..N {
                        if let Some(lane) = lanes.lane(index) {
                            in_general(simd, batch, start, lane);
                        }
                    }
                }
                start = columns.end;
            }
        },
    );
}

/// `None` if there is none for the batch.
#[inline(always)]
fn by_kernel<const N: usize>(
    simd: Simd,
    batch: &Batch<'_>,
    columns: Range<usize>,
    lanes: &mut impl Lanes<N>,
) -> Option<()> {
    let narrow = batch.narrow.filter(|_| batch.centers.is_empty())?;
    match batch.conversion {
        Conversion::None => narrow.polynomials([], columns, lanes),
        Conversion::Polynomials(&[c0, c1]) => narrow.polynomials([c0, c1], columns, lanes),
        Conversion::Polynomials(&[c0, c1, c2]) => narrow.polynomials([c0, c1, c2], columns, lanes),
        Conversion::Polynomials(&[c0, c1, c2, c3]) => {
            narrow.polynomials([c0, c1, c2, c3], columns, lanes)
        }
        Conversion::Table(pairs) => {
            for column in columns {
                narrow.interpolate(simd, pairs, column, lanes)?;
            }
            Some(())
        }
        _ => None,
    }
}

/// Apart from the kernels, so that they need not save registers for it.
#[inline(never)]
fn in_general<T: Bits>(simd: Simd, batch: &Batch<'_>, start: usize, lane: Lane<'_, T>) {
    let columns = || start..start + batch.columns;
    if let (Some(raw), Some(values), Some(flags)) =
        (lane.raw.get(columns()), lane.values.get_mut(columns()), lane.flags.get_mut(columns()))
    {
        simd.run(
            #[inline(always)]
            move || convert_batch(batch, raw, values, flags),
        );
    }
}

#[inline(always)]
fn convert_batch<T: Bits>(batch: &Batch<'_>, raw: &[T], values: &mut [f64], flags: &mut [Flags]) {
    match batch.narrow {
        Some(narrow) => {
            values.iter_mut().zip(raw).for_each(|(value, raw)| *value = narrow.count(*raw))
        }
        None => counts(batch, raw, values, flags),
    }
    match batch.conversion {
        Conversion::None => {}
        Conversion::Polynomials(by_power) => {
            values.iter_mut().zip(batch.centers).for_each(|(value, center)| *value -= center);
            polynomials(by_power, values);
        }
        Conversion::NegativePowers(coefficients) => {
            flags.fill(Flags::NONE);
            values.iter_mut().for_each(|value| *value = negative_powers(*value, coefficients));
        }
        Conversion::States(_) => {
            for (flags, raw) in flags.iter_mut().zip(raw) {
                let count = batch.count((*raw).into());
                let is_unknown =
                    count.as_integer().is_some() && batch.conversion.state(count).is_none();
                *flags = rounding(count) | Flags::UNKNOWN_STATE.when(is_unknown);
            }
        }
        Conversion::Table(pairs) => {
            for (value, flags) in values.iter_mut().zip(&mut *flags) {
                let result = interpolate(*value, pairs);
                (*value, *flags) = (result.value, result.flags);
            }
        }
    }
    if !batch.encoding.is_plain() || matches!(batch.conversion, Conversion::NegativePowers(_)) {
        for (value, flags) in values.iter_mut().zip(flags) {
            let result = finite(Flagged { value: *value, flags: *flags });
            (*value, *flags) = (result.value, result.flags);
        }
    }
}

#[inline(always)]
fn counts<T: Bits>(batch: &Batch<'_>, raw: &[T], values: &mut [f64], flags: &mut [Flags]) {
    for ((value, flags), raw) in values.iter_mut().zip(flags).zip(raw) {
        let count = batch.count((*raw).into());
        *value = count.as_f64();
        *flags = if batch.keeps_counts() { rounding(count) } else { Flags::NONE };
    }
}

#[inline(always)]
fn rounding(count: Value) -> Flags {
    Flags::ROUNDED.when(count.as_integer().is_some_and(|exact| exact != count.as_f64() as i128))
}

/// The same operations in the same order as [`polynomial`](crate::calibration::polynomial).
#[inline(always)]
fn polynomials(by_power: &[&[f64]], values: &mut [f64]) {
    match *by_power {
        [c0, c1] => values.iter_mut().zip(c0).zip(c1).for_each(|((x, c0), c1)| *x = c1 * *x + c0),
        [ref lower @ .., leading] => {
            let mut counts = [0.0; BLOCK_COLUMNS];
            bits::copy(values, &mut counts);
            bits::copy(leading, values);
            for coefficients in lower.iter().rev() {
                for ((sum, count), coefficient) in values.iter_mut().zip(&counts).zip(*coefficients)
                {
                    *sum = *sum * count + coefficient;
                }
            }
        }
        [] => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calibration::polynomial;
    use crate::lanes::TILE;
    use crate::number::Encoding;

    /// A tile with one column.
    impl Lanes<TILE> for &mut [([u8; 1], [f64; 1], [Flags; 1]); TILE] {
        type Bits = u8;

        fn lane(&mut self, index: usize) -> Option<Lane<'_, u8>> {
            self.get_mut(index).map(|(raw, values, flags)| Lane { raw, values, flags })
        }
    }

    fn converted(simd: Simd, batch: Batch<'_>, raw: &[u64]) -> (Vec<f64>, Vec<Flags>) {
        let (mut values, mut flags) = (vec![0.0; raw.len()], vec![Flags::NONE; raw.len()]);
        convert(
            simd,
            &Block::new(0, raw.len(), &[batch]),
            Lane { raw, values: &mut values, flags: &mut flags },
        );
        (values, flags)
    }

    #[test]
    fn every_level_gives_the_bits_of_the_scalar_functions() {
        use Encoding::*;
        let mut rng = fastrand::Rng::with_seed(3);
        for encoding in [
            Unsigned,
            TwosComplement,
            OffsetBinary,
            OnesComplement,
            SignMagnitude,
            SignMagnitudeInverted,
        ] {
            for (bits, terms) in (1..=64).flat_map(|bits| (1..=6).map(move |terms| (bits, terms))) {
                let columns = rng.usize(1..=BLOCK_COLUMNS);
                let raw: Vec<u64> =
                    (0..columns).map(|_| rng.u64(..=bits::low_mask(bits))).collect();
                let mut power = |_| (0..columns).map(|_| rng.f64() - 0.5).collect();
                let powers: Vec<Vec<f64>> = (0..terms).map(&mut power).collect();
                let by_power: Vec<&[f64]> = powers.iter().map(Vec::as_slice).collect();
                let batch = Batch::new(columns, encoding, bits).polynomials(&by_power);
                for simd in Simd::available() {
                    for (column, value) in converted(simd, batch, &raw).0.iter().enumerate() {
                        let own: Vec<f64> = powers.iter().map(|power| power[column]).collect();
                        let expected =
                            polynomial(encoding.decode(raw[column], bits).as_f64(), &own);
                        assert_eq!(
                            value.to_bits(),
                            expected.to_bits(),
                            "{simd:?} {encoding:?} {bits}"
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn a_tile_of_frames_is_interpolated_as_each_frame_is() {
        let mut rng = fastrand::Rng::with_seed(4);
        for (simd, knots) in
            Simd::available().flat_map(|simd| (2..20).map(move |knots| (simd, knots)))
        {
            let pairs =
                Vec::from_iter((0..knots).map(|knot| (f64::from(3 * knot - 20), rng.f64())));
            let batches = [Batch::new(1, Encoding::OffsetBinary, 7).table(&pairs)];
            for first in (0..128).step_by(TILE) {
                let mut tile =
                    core::array::from_fn(|lane| ([first + lane as u8], [0.0], [Flags::NONE]));
                convert(simd, &Block::new(0, 1, &batches), &mut tile);
                for ([raw], [value], [flags]) in tile {
                    assert_eq!(
                        Flagged { value, flags },
                        interpolate(f64::from(raw) - 64.0, &pairs)
                    );
                }
            }
        }
    }

    #[test]
    fn an_integer_that_f64_cannot_hold_is_flagged() {
        let raw = [1 << 53, (1 << 53) + 1, u64::MAX];
        let (_, flags) = converted(Simd::best(), Batch::new(3, Encoding::Unsigned, 64), &raw);
        assert_eq!(flags, [Flags::NONE, Flags::ROUNDED, Flags::ROUNDED]);
    }
}
