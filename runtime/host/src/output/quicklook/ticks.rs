//! The labels of the time axis. Each is the exact time of its tick.

use tmatsc_runtime::internal::{DAY, SECOND};

use super::axis::{Axis, Stretch, time_text};

/// The narrowest that the style sheet lets a plot be, in characters of a label.
const PLOT_CHARACTERS: f64 = 110.0;

pub(super) struct Tick {
    /// From 0 to 1.
    pub place: f64,
    pub time: String,
    /// Empty without a calendar.
    pub day: String,
}

impl Tick {
    /// Drops only the digits that are zero in every multiple of `step`.
    fn new(axis: &Axis, stretch: &Stretch, time: i64, step: i64) -> Self {
        let (place, text) = (axis.fraction(stretch, time), time_text(stretch.clock, time));
        let Some((whole, fraction)) = text.split_once('.') else {
            return Self { place, time: text, day: String::new() };
        };
        let (day, whole, unit) = match stretch.has_days() {
            true => (&whole[..whole.len() - ":HH:MM:SS".len()], &whole[whole.len() - 8..], ""),
            false => ("", whole, " s"),
        };
        let digits = 9usize.saturating_sub(step.ilog10() as usize);
        let point = if digits > 0 { "." } else { "" };
        Self {
            place,
            time: format!("{whole}{point}{}{unit}", &fraction[..digits]),
            day: day.into(),
        }
    }

    /// The share of the plot that its label takes, with so many spaces.
    fn width(&self, spaces: usize) -> f64 {
        (self.time.len().max(self.day.len()) + spaces) as f64 / PLOT_CHARACTERS
    }
}

pub(super) fn time_ticks(axis: &Axis) -> Vec<Tick> {
    let plot = axis.columns as f64 * (1u64 << axis.shift) as f64;
    let mut ticks: Vec<Tick> = Vec::new();
    for stretch in &axis.stretches {
        let tick = |time, step| Tick::new(axis, stretch, time, step);
        let has_room = |step: i64| {
            let width = |end| tick(end, step).width(2);
            step as f64 / plot >= width(stretch.start).max(width(stretch.end))
        };
        // A short stretch gets its roundest time.
        let steps: Vec<_> =
            steps(stretch).filter(|step| multiples(stretch, *step).next().is_some()).collect();
        let Some(&step) = steps.iter().find(|step| has_room(**step)).or(steps.last()) else {
            continue;
        };
        for next in multiples(stretch, step).map(|time| tick(time, step)) {
            let fits =
                |last: &Tick| next.place - last.place > (last.width(1) + next.width(1)) / 2.0;
            if ticks.last().is_none_or(fits) {
                ticks.push(next);
            }
        }
    }
    ticks
}

fn multiples(stretch: &Stretch, step: i64) -> impl Iterator<Item = i64> {
    (stretch.start.div_euclid(step)..=stretch.end.div_euclid(step))
        .filter_map(move |multiple| multiple.checked_mul(step))
        .filter(|time| *time >= stretch.start)
}

/// Round lengths of time, from the shortest up.
fn steps(stretch: &Stretch) -> impl Iterator<Item = i64> {
    let decimal = |unit: i64, powers: u32| {
        (0..powers).flat_map(move |power| [1, 2, 5].map(|digit| digit * 10i64.pow(power) * unit))
    };
    let sixties = |unit: i64| [1, 2, 5, 10, 15, 30].map(|count| count * unit);
    let hours = [1, 2, 3, 6, 12].map(|count| count * 3600 * SECOND);
    let clock = sixties(SECOND).into_iter().chain(sixties(60 * SECOND)).chain(hours);
    let long: Vec<_> = match stretch.has_days() {
        true => clock.chain(decimal(DAY, 5)).collect(),
        false => decimal(SECOND, 10).collect(),
    };
    decimal(1, 9).chain(long)
}

#[cfg(test)]
mod tests {
    use tmatsc_runtime::{Epoch, Flags, Value};

    use super::super::bin::Bin;
    use super::super::pace::Pace;
    use super::super::trace::Trace;
    use super::*;

    /// Of a sample every millisecond from each start, for so many seconds.
    fn labels(runs: &[(Epoch, i64, i64)]) -> Vec<String> {
        let mut trace = Trace::new(Pace::UNKNOWN);
        for (epoch, start, seconds) in runs {
            for time in (0..=1000 * seconds).map(|count| start + count * 1_000_000) {
                trace.add(Some(*epoch), &Bin::number(time, Value::Unsigned(0), Flags::NONE));
            }
        }
        let ticks = time_ticks(&Axis::over(&[&mut trace]));
        ticks.iter().map(|tick| format!("{} {}", tick.day, tick.time).trim().to_owned()).collect()
    }

    #[test]
    fn each_kind_of_time_keeps_its_own_labels() {
        let year = Epoch::Year { leap: false };
        let runs =
            [(Epoch::Start, -SECOND, 2), (year, 365 * DAY - SECOND, 2), (Epoch::Unix, DAY, 2)];
        assert_eq!(
            labels(&runs).join(", "),
            "-1.0 s, -0.5 s, 0.0 s, 0.5 s, 1.0 s, 001 00:00:00, 001 00:00:01, 1970-01-02 00:00:01, \
             1970-01-02 00:00:02"
        );
    }

    #[test]
    fn a_lone_sample_is_labelled_without_rounding() {
        assert_eq!(labels(&[(Epoch::Unix, 59_999_999_900, 0)]), ["1970-01-01 00:00:59.999999900"]);
        assert_eq!(labels(&[(Epoch::Start, i64::MIN, 0)]), ["-9223372036.854775808 s"]);
    }
}
