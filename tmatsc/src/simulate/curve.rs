//! Points on a measurement's calibration, for a person to look at.

use tmatsc_runtime::{Flagged, Value};

use super::signal::{Scale, count, value};
use crate::layout::{Calibration, Measurement};

const STRAIGHT_STEPS: u128 = 4;
const CURVED_STEPS: u128 = 32;

/// What a decoder gives for some raw bits.
pub struct Point {
    pub raw: u64,
    pub count: Value,
    pub value: Flagged<Value>,
}

/// Even steps through the counts of its widest sample, and the knots of a table, by ascending count.
pub fn curve(measurement: &Measurement) -> Vec<Point> {
    let bits = measurement.bits();
    let scale = Scale::whole(measurement, bits);
    let count_at = |rank| count(measurement, scale.pattern(rank), bits).as_f64();
    let (steps, knots) = match &measurement.calibration {
        Calibration::None | Calibration::States(_) => (STRAIGHT_STEPS, &[][..]),
        Calibration::Polynomial(terms) if terms.len() <= 2 => (STRAIGHT_STEPS, &[][..]),
        Calibration::Table(pairs) => (1, &pairs[..]),
        _ => (CURVED_STEPS, &[][..]),
    };
    // Counts do not rise with rank once bits have weights, so knots cannot be searched for.
    let steps = if measurement.weights.is_some() { CURVED_STEPS } else { steps };
    let last = scale.last_rank();
    let even = (0..=steps).map(|step| ((u128::from(last) + 1) * step / steps).min(last.into()));
    let first_at = |&(knot, _): &(f64, f64)| {
        let (mut low, mut high) = (0, last);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if count_at(middle) < knot { (middle + 1, high) } else { (low, middle) };
        }
        low
    };
    let ranks = even.map(|rank| rank as u64).chain(knots.iter().map(first_at));
    let mut points = Vec::from_iter(ranks.map(|rank| scale.pattern(rank)).map(|raw| Point {
        raw,
        count: count(measurement, raw, bits),
        value: value(measurement, raw, bits),
    }));
    points.retain(|point| point.count != Value::Invalid);
    points.sort_by(|a, b| a.count.as_f64().total_cmp(&b.count.as_f64()).then(a.raw.cmp(&b.raw)));
    points.dedup_by_key(|point| point.raw);
    points
}
