//! A waveform for each measurement, within its range.

use std::ops::RangeInclusive;

use fastrand::Rng;
use tmatsc_runtime::v1::{finite, interpolate, negative_powers, polynomial, weighted};
use tmatsc_runtime::{Flagged, Flags, Value};

use super::patterns;
use crate::layout::{Calibration, Limits, Measurement};

/// How many counts are tried at a time in the search for a measurement's range.
const PROBES: u128 = 256;
/// The steps of a floating-point count, and how far it goes from zero if nothing else says.
const FLOAT_STEPS: u64 = 1 << 20;
const FLOAT_SPAN: f64 = 1000.0;

pub const UNLIMITED: Limits = Limits { low: None, high: None };

/// What `raw` means, worked out one sample at a time.
pub fn value(measurement: &Measurement, raw: u64, bits: u32) -> Flagged<Value> {
    let count = count(measurement, raw, bits);
    let real = match &measurement.calibration {
        Calibration::None if count != Value::Invalid => return count.into(),
        Calibration::States(states) => {
            let is_known = states.iter().any(|(known, _)| Some(*known) == count.as_integer());
            return Flagged {
                value: count,
                flags: if is_known { Flags::NONE } else { Flags::UNKNOWN_STATE },
            };
        }
        Calibration::None => f64::NAN.into(),
        Calibration::Polynomial(coefficients) => polynomial(count.as_f64(), coefficients).into(),
        Calibration::Fit { center, coefficients, .. } => {
            polynomial(count.as_f64() - center, coefficients).into()
        }
        Calibration::NegativePowers(coefficients) => {
            negative_powers(count.as_f64(), coefficients).into()
        }
        Calibration::Table(pairs) => interpolate(count.as_f64(), pairs),
    };
    let Flagged { value, flags } = finite(real);
    Flagged { value: if value.is_nan() { Value::Invalid } else { Value::Real(value) }, flags }
}

pub fn count(measurement: &Measurement, raw: u64, bits: u32) -> Value {
    match &measurement.weights {
        Some(weights) => Value::Real(weighted(raw, &weights.each, weights.sign)),
        None => measurement.encoding.decode(raw, bits),
    }
}

/// A level from 0 to 1 as time goes by. It uses no transcendental function, so that a seed gives the
/// same data on every system.
#[derive(Clone, Copy)]
pub struct Wave {
    shape: fn(f64) -> f64,
    period: f64,
    phase: f64,
}

impl Wave {
    pub fn new(rng: &mut Rng) -> Self {
        fn triangle(turn: f64) -> f64 {
            1.0 - (2.0 * turn - 1.0).abs()
        }
        let shapes: [fn(f64) -> f64; 4] = [
            |turn| triangle(turn) * triangle(turn) * (3.0 - 2.0 * triangle(turn)),
            triangle,
            |turn| turn,
            |turn| (turn * 5.0).floor() / 4.0,
        ];
        Self {
            shape: shapes[rng.u32(..4) as usize],
            period: 1.0 + 9.0 * rng.f64(),
            phase: rng.f64(),
        }
    }

    pub fn at(&self, seconds: f64) -> f64 {
        (self.shape)((seconds / self.period + self.phase).fract())
    }
}

/// The raw patterns of one width that keep a measurement in range, by ascending count.
#[derive(Clone)]
pub struct Scale<'a> {
    measurement: &'a Measurement,
    pub bits: u32,
    /// For the lower and the upper half of the ranks, what to flip to make a rank a pattern.
    flips: [u64; 2],
    ranks: RangeInclusive<u64>,
    counts: Limits,
}

impl<'a> Scale<'a> {
    pub fn new(measurement: &'a Measurement, bits: u32) -> Self {
        Self::within(measurement, bits, UNLIMITED)
    }

    /// For a field that holds only these `counts`.
    pub fn within(measurement: &'a Measurement, bits: u32, counts: Limits) -> Self {
        let mut scale = Self { counts, ..Self::whole(measurement, bits) };
        if !matches!(measurement.calibration, Calibration::States(_)) {
            scale.narrow();
        }
        scale
    }

    /// Every pattern, in range or not.
    pub fn whole(measurement: &'a Measurement, bits: u32) -> Self {
        // In every number format, the count rises or falls steadily while the top bit stays the same.
        let top = 1u64 << (bits - 1);
        let count = |raw| measurement.encoding.decode(raw, bits).as_f64();
        let ends = |half| (count(half), count(half | (top - 1)));
        let sum = |(first, last): (f64, f64)| first + last;
        let swap = if sum(ends(top)) < sum(ends(0)) { top } else { 0 };
        let flips = [swap, top ^ swap]
            .map(ends)
            .map(|(first, last)| swap | if last < first { top - 1 } else { 0 });
        let last = match measurement.encoding {
            encoding if encoding.is_plain() => top | (top - 1),
            encoding if encoding.is_float() => FLOAT_STEPS,
            _ => patterns::largest_bcd(bits),
        };
        Self { measurement, bits, flips, ranks: 0..=last, counts: UNLIMITED }
    }

    /// The raw bits for a level from 0 to 1.
    pub fn raw(&self, level: f64) -> u64 {
        let (low, high) = (*self.ranks.start(), *self.ranks.end());
        if let Calibration::States(states) = &self.measurement.calibration
            && let Some((wanted, _)) =
                states.get((level * states.len() as f64) as usize).or(states.last())
        {
            // Counts rise with rank, a step at a time but for a second zero.
            let count = |rank| count(self.measurement, self.pattern(rank), self.bits).as_integer();
            let rank = (wanted - count(low).unwrap_or(0)) as u64;
            return self.pattern(if count(rank) == Some(*wanted) { rank } else { rank + 1 });
        }
        let rank = low.saturating_add((level * (high - low) as f64).round() as u64).min(high);
        // A curve may leave the range between two probes.
        self.pattern(if self.excess(rank) > 0.0 { low } else { rank })
    }

    pub fn last_rank(&self) -> u64 {
        *self.ranks.end()
    }

    pub fn pattern(&self, rank: u64) -> u64 {
        let Measurement { encoding, calibration, range, .. } = self.measurement;
        if encoding.is_plain() {
            return rank ^ self.flips[(rank >> (self.bits - 1)) as usize];
        } else if !encoding.is_float() {
            return patterns::bcd(rank);
        }
        let (low, high) = match calibration {
            Calibration::None => (range.low, range.high),
            Calibration::Table(pairs) => {
                (pairs.first().map(|pair| pair.0), pairs.last().map(|pair| pair.0))
            }
            _ => (None, None),
        };
        let low =
            low.unwrap_or(high.map_or(0.0, |high| high.min(0.0)) - FLOAT_SPAN).clamp(-1e30, 1e30);
        let high = high.unwrap_or(low.max(0.0) + FLOAT_SPAN).clamp(-1e30, 1e30);
        patterns::float(*encoding, low + (high - low) * rank as f64 / FLOAT_STEPS as f64)
    }

    /// How far the value lies outside the range, or the count outside its table or its field.
    fn excess(&self, rank: u64) -> f64 {
        let (raw, range) = (self.pattern(rank), self.measurement.range);
        let outside = |value: f64, low: Option<f64>, high: Option<f64>| {
            low.map_or(0.0, |low| low - value).max(high.map_or(0.0, |high| value - high)).max(0.0)
        };
        let count = count(self.measurement, raw, self.bits).as_f64();
        let off_field = outside(count, self.counts.low, self.counts.high);
        let off_table = match &self.measurement.calibration {
            Calibration::Table(pairs) => {
                outside(count, pairs.first().map(|pair| pair.0), pairs.last().map(|pair| pair.0))
            }
            _ => 0.0,
        };
        match value(self.measurement, raw, self.bits).value {
            Value::Invalid => f64::INFINITY,
            value => off_field + off_table + outside(value.as_f64(), range.low, range.high),
        }
    }

    /// Closes in on the longest stretch of ranks that is in range, or on the rank that is nearest.
    fn narrow(&mut self) {
        loop {
            let (low, length) =
                (*self.ranks.start(), u128::from(self.ranks.end() - self.ranks.start()));
            let steps = length.min(PROBES);
            let rank = |step: u128| low + (length * step.min(steps) / steps.max(1)) as u64;
            let probes: Vec<(u128, f64)> =
                (0..=steps).map(|step| (step, self.excess(rank(step)))).collect();
            let runs = probes.chunk_by(|a, b| a.1 == 0.0 && b.1 == 0.0);
            let Some(best) =
                runs.min_by(|a, b| a[0].1.total_cmp(&b[0].1).then(b.len().cmp(&a.len())))
            else {
                return;
            };
            let (first, last) = (best[0].0, best[best.len() - 1].0);
            if steps == length || last - first >= PROBES / 4 {
                self.ranks = rank(first)..=rank(last);
                return;
            }
            self.ranks = rank(first.saturating_sub(1))..=rank(last + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::driver::Compilation;

    /// The values at five levels from 0 to 1.
    fn sweep(bits: u32, conversion: &str) -> [f64; 5] {
        let text = format!(
            r"P-1\DLN:A; P-1\F1:{bits}; P-1\MF1:2; P-1\MF5:1110101110010000;
            D-1\DLN:A; D-1\MN-1-1:M; D-1\LT-1-1:WDFR; D-1\WP-1-1-1-1:1; C-1\DCN:M; {conversion}"
        );
        let compiled = Compilation::of_text("m.tmt", &text, &Default::default());
        let measurement = &compiled.layout.links[0].measurements[0];
        let scale = Scale::new(measurement, bits);
        [0.0, 0.25, 0.5, 0.75, 1.0]
            .map(|level| value(measurement, scale.raw(level), bits).value.as_f64())
    }

    #[test]
    fn a_narrow_range_is_found_in_every_format_and_width() {
        for format in ["TWO", "ONE", "OFF", "SIG", "SIM"] {
            for bits in [8, 33, 64] {
                let conversion =
                    format!(r"C-1\BFM:{format}; C-1\DCT:NON; C-1\MOT2:-20; C-1\MOT1:20;");
                let values = sweep(bits, &conversion);
                let errors =
                    values.iter().zip([-20.0, -10.0, 0.0, 10.0, 20.0]).map(|(a, b)| (a - b).abs());
                assert!(errors.fold(0.0, f64::max) <= 1.0, "{format} {bits}: {values:?}");
            }
        }
    }

    #[test]
    fn a_table_is_not_left_and_an_impossible_range_is_approached() {
        let table = r"C-1\BFM:UNS; C-1\DCT:PRS; C-1\PS1:N; C-1\PS3-1:100; C-1\PS4-1:8; C-1\PS3-2:200; C-1\PS4-2:0;";
        assert_eq!(sweep(8, table), [8.0, 6.0, 4.0, 2.0, 0.0]);
        assert_eq!(sweep(12, r"C-1\BFM:UNS; C-1\DCT:NON; C-1\MOT2:5000;"), [4095.0; 5]);
    }
}
