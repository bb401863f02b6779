//! A chart's vertical scale. Each label is the exact value of its line.

use tmatsc_runtime::Value;

use super::bin::is_below;
use crate::output::text::Syntax;

/// The most lines that a scale has.
const MOST_TICKS: u8 = 5;

pub(super) struct Scale {
    low: Value,
    high: Value,
}

impl Scale {
    /// From `low` to `high`, and on to each of the limits that is near enough not to flatten the trace.
    pub fn new(low: Value, high: Value, limits: impl Iterator<Item = f64>) -> Self {
        let (least, greatest) = (low.as_f64(), high.as_f64());
        let margin = if least == greatest { least.abs() / 10.0 } else { greatest - least };
        let mut scale = Self { low, high };
        let near = limits.filter(|limit| (least - margin..=greatest + margin).contains(limit));
        for limit in near.map(Value::Real) {
            if is_below(limit, scale.low) {
                scale.low = limit;
            } else if is_below(scale.high, limit) {
                scale.high = limit;
            }
        }
        scale
    }

    pub fn holds(&self, value: Value) -> bool {
        !is_below(value, self.low) && !is_below(self.high, value)
    }

    /// From 0 at the top to 1 at the bottom.
    pub fn depth(&self, value: Value) -> f64 {
        let values = [value, self.low, self.high];
        let (below_top, span) = match (values.map(Value::as_integer), values.map(Value::as_f64)) {
            ([Some(value), Some(low), Some(high)], _) => {
                ((high - value) as f64, (high - low) as f64)
            }
            (_, [value, low, high]) if (high - low).is_finite() => (high - value, high - low),
            (_, [value, low, high]) => (high / 2.0 - value / 2.0, high / 2.0 - low / 2.0),
        };
        if span > 0.0 { below_top / span } else { 0.5 }
    }

    /// Whether it spans so few counts that nothing lies between two of them.
    pub fn is_stepped(&self) -> bool {
        self.counts().is_some_and(|(low, high)| high - low < 16)
    }

    fn counts(&self) -> Option<(i128, i128)> {
        self.low.as_integer().zip(self.high.as_integer())
    }

    /// Round values, or the ends if there are not two of those.
    pub fn ticks(&self) -> Vec<Value> {
        let round = match self.counts() {
            Some((low, high)) => round_counts(low, high),
            None => round_reals(self.low.as_f64(), self.high.as_f64()),
        };
        match round.filter(|round| round.len() > 1) {
            Some(round) => round,
            None if is_below(self.low, self.high) => vec![self.low, self.high],
            None => vec![self.low],
        }
    }
}

fn round_counts(low: i128, high: i128) -> Option<Vec<Value>> {
    let mut steps = (0..20).flat_map(|power| [1, 2, 5].map(|digit| digit * 10i128.pow(power)));
    let multiples = |step: i128| (-(-low).div_euclid(step), high.div_euclid(step));
    let step = steps.find(|step| multiples(*step).1 - multiples(*step).0 < MOST_TICKS.into())?;
    let value =
        |count: i128| u64::try_from(count).map_or(Value::Signed(count as i64), Value::Unsigned);
    Some((multiples(step).0..=multiples(step).1).map(|multiple| value(multiple * step)).collect())
}

/// `None` if they would need more digits than every `f64` has.
fn round_reals(low: f64, high: f64) -> Option<Vec<Value>> {
    let span = high - low;
    (span.is_finite() && span > 1e-290 && low.abs().max(high.abs()) / span < 1e12).then_some(())?;
    let power = span.log10().floor() as i32 - 1;
    [1, 2, 5, 10, 20, 50].into_iter().find_map(|digits: i64| {
        let step = digits as f64 * 10f64.powi(power);
        let multiples = (low / step).floor() as i64..=(high / step).ceil() as i64;
        // Read from decimal, so that the shortest text is that decimal again.
        let values = multiples.filter_map(|it| format!("{}e{power}", it * digits).parse().ok());
        let ticks: Vec<_> =
            values.filter(|it| (low..=high).contains(it)).map(Value::Real).collect();
        (ticks.len() <= MOST_TICKS.into()).then_some(ticks)
    })
}

/// A number as CSV has it.
pub(super) fn number_text(value: Value) -> String {
    let mut out = Vec::new();
    Syntax::Csv.value(&mut out, value);
    String::from_utf8_lossy(&out).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_exact_and_distinct_at_any_magnitude() {
        let labels = |low, high| {
            let scale = Scale::new(low, high, [].into_iter());
            assert!(scale.ticks().iter().all(|tick| (0.0..=1.0).contains(&scale.depth(*tick))));
            scale.ticks().into_iter().map(number_text).collect::<Vec<_>>().join(" ")
        };
        let reals = |low, high| labels(Value::Real(low), Value::Real(high));
        assert_eq!(reals(0.05, 0.42), "0.1 0.2 0.3 0.4");
        assert_eq!(
            reals(-1e6 - 0.0021, -1e6),
            "-1000000.002 -1000000.0015 -1000000.001 -1000000.0005 -1000000"
        );
        assert_eq!(reals(1.0, 1.0f64.next_up()), "1 1.0000000000000002");
        assert_eq!(reals(0.1, 0.1), "0.1");
        assert_eq!(reals(f64::MIN, f64::MAX).split(' ').count(), 2);
        assert_eq!(reals(0.0, 5e-324), "0 5e-324");
        assert_eq!(labels(Value::Signed(-7), Value::Unsigned(12)), "-5 0 5 10");
        assert_eq!(
            labels(Value::Unsigned(u64::MAX - 1), Value::Unsigned(u64::MAX)),
            "18446744073709551614 18446744073709551615"
        );
    }
}
