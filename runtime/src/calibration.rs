//! From counts to engineering units.

use core::hint::select_unpredictable;

use crate::{Flagged, Flags};

/// The polynomial with these coefficients, constant first, at `count`.
///
/// Horner's rule with no fused multiply-add, so every processor gives the same bits.
#[inline]
pub fn polynomial(count: f64, coefficients: &[f64]) -> f64 {
    let mut highest_first = coefficients.iter().rev();
    let leading = highest_first.next().copied().unwrap_or(0.0);
    highest_first.fold(leading, |sum, coefficient| sum * count + coefficient)
}

/// Linear interpolation in `(count, value)` pairs sorted by count.
///
/// Beyond either end the end segment is extended, and the result is flagged.
#[inline(always)]
pub fn interpolate(count: f64, pairs: &[(f64, f64)]) -> Flagged<f64> {
    let inner = pairs.get(1..pairs.len().saturating_sub(1)).unwrap_or_default();
    let segment = inner.partition_point(|(knot, _)| *knot <= count);
    let Some(&[from, to, ..]) = pairs.get(segment..) else {
        return Flagged { value: f64::NAN, flags: Flags::EXTRAPOLATED };
    };
    Flagged { value: in_segment(count, from, to), flags: is_beyond(count, from.0, to.0) }
}

/// A longer table is searched, and not tried knot by knot.
pub(crate) const SHORT_TABLE: usize = 16;

#[inline(always)]
pub(crate) fn in_segment(count: f64, (x0, y0): (f64, f64), (x1, y1): (f64, f64)) -> f64 {
    let value = y0 + (count - x0) * (y1 - y0) / (x1 - x0);
    // Rounding must not move the last calibration point.
    select_unpredictable(count == x1, y1, value)
}

#[inline(always)]
pub(crate) fn is_beyond(count: f64, least: f64, greatest: f64) -> Flags {
    Flags::EXTRAPOLATED.when((count < least) | (count > greatest))
}

/// The polynomial in one over `count`. It is not finite at zero.
#[inline]
pub fn negative_powers(count: f64, coefficients: &[f64]) -> f64 {
    polynomial(1.0 / count, coefficients)
}

/// The sum of the weights of the set bits, from the msb down, negated if a bit of `sign` is set.
#[inline]
pub fn weighted(raw: impl Into<u64>, weights: &[f64], sign: u64) -> f64 {
    let raw = raw.into();
    let places = (0..weights.len() as u32).rev();
    let set = weights.iter().zip(places).filter(|(_, place)| raw.wrapping_shr(*place) & 1 == 1);
    let sum = set.fold(0.0, |sum, (weight, _)| sum + weight);
    if raw & sign == 0 { sum } else { 0.0 - sum }
}

/// The value if it is finite; otherwise NaN, flagged as invalid and nothing else.
#[inline]
pub fn finite(value: impl Into<Flagged<f64>>) -> Flagged<f64> {
    let sample = value.into();
    if sample.value.is_finite() {
        sample
    } else {
        Flagged { value: f64::NAN, flags: Flags::INVALID }
    }
}

/// The count, flagged as invalid if there is none.
#[inline]
pub fn valid(count: Option<u64>) -> Flagged<Option<u64>> {
    Flagged { value: count, flags: Flags::INVALID.when(count.is_none()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coefficients_go_from_the_constant_up() {
        assert_eq!(polynomial(2.0, &[1.0, 10.0, 100.0]), 421.0);
        assert_eq!(polynomial(2.0, &[7.0]), 7.0);
    }

    #[test]
    fn a_table_gives_its_own_points_exactly() {
        let pairs = [(0.0, 0.1), (3.0, 0.7), (10.0, -0.3)];
        for (count, value) in pairs {
            assert_eq!(interpolate(count, &pairs), value.into());
        }
    }

    #[test]
    fn a_table_extends_its_end_segments_with_a_flag() {
        let pairs = [(0.0, 0.0), (10.0, 100.0), (20.0, 110.0)];
        let extrapolated = |value| Flagged { value, flags: Flags::EXTRAPOLATED };
        assert_eq!(interpolate(15.0, &pairs), 105.0.into());
        assert_eq!(interpolate(-1.0, &pairs), extrapolated(-10.0));
        assert_eq!(interpolate(21.0, &pairs), extrapolated(111.0));
    }
}
