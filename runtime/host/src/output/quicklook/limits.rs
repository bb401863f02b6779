//! A measurement's warning and alert limits on its chart.

use std::fmt;

use tmatsc_runtime::Value;

use super::bin::{Bin, is_below};
use super::html::put;
use super::scale::number_text;
use super::strip::Heading;

/// In pixels.
const LABEL_HEIGHT: f64 = 11.0;
/// What fits beside a plot. The caption has every limit in full.
const LABEL_CHARACTERS: usize = 15;

pub(super) struct Limit {
    level: &'static str,
    is_upper: bool,
    pub value: f64,
}

impl Limit {
    /// The warning limits, then the alert limits.
    pub fn all(heading: &Heading) -> Vec<Self> {
        let levels = [("warning", heading.warning), ("alert", heading.alert)].into_iter();
        let each = levels.flat_map(|(level, it)| [(level, false, it.low), (level, true, it.high)]);
        each.filter_map(|(level, is_upper, value)| Some(Self { level, is_upper, value: value? }))
            .collect()
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = if self.is_upper { "above" } else { "below" };
        write!(f, "{} {side} {}", self.level, number_text(Value::Real(self.value)))
    }
}

/// The gravest level whose limit a sample is beyond.
pub(super) fn passed(limits: &[Limit], whole: &Bin) -> Option<&'static str> {
    let is_passed = |limit: &&Limit| match limit.is_upper {
        true => is_below(Value::Real(limit.value), whole.high),
        false => is_below(whole.low, Value::Real(limit.value)),
    };
    limits.iter().rfind(is_passed).map(|limit| limit.level)
}

/// A line at each height, and labels that keep clear of each other.
pub(super) fn write(out: &mut String, mut limits: Vec<(f64, &Limit)>) {
    limits.sort_by(|one, other| one.0.total_cmp(&other.0));
    let mut label_y = f64::MIN;
    for (y, Limit { level, value, .. }) in limits {
        label_y = y.max(label_y + LABEL_HEIGHT);
        let label = format!("{level} {}", number_text(Value::Real(*value)));
        let label = if label.len() > LABEL_CHARACTERS { *level } else { &label };
        put!(*out, "<line class=\"limit {level}\" x2=\"100%\" y1=\"{y:.2}\" y2=\"{y:.2}\"/>");
        put!(*out, "<text class=\"{level}\" x=\"100%\" dx=\"6\" y=\"{label_y:.2}\">{label}</text>");
    }
}
