//! One measurement: what the TMATS says of it, and what has been seen of it.

use tmatsc_runtime::{Flags, Limits, Sample, Value};

use super::bin::Bin;
use super::pace::Pace;
use super::trace::Trace;
use crate::output::{Kind, Origin, Series};

/// The bit of [`Bin::states`] for all that have no row of their own.
pub(super) const OTHER_STATE: usize = 31;
/// Text that differs more often than this is hardly a state.
const MOST_TEXTS: usize = 8;

pub(super) struct Heading {
    /// As in the summary.
    pub link: String,
    pub path: String,
    pub name: String,
    pub units: String,
    pub description: String,
    pub note: String,
    pub warning: Limits,
    pub alert: Limits,
    /// How many states or texts get a row; 0 for numbers.
    pub rows: usize,
}

impl Heading {
    /// What samples must have in common to share a chart.
    pub fn identity(&self) -> String {
        let Self { link, path, name, units, warning, alert, rows, .. } = self;
        format!("{:?}", (link, path, name, units, warning, alert, rows))
    }
}

pub(super) struct Strip {
    pub heading: Heading,
    /// `None` unless it has a chart.
    pub trace: Option<Trace>,
    /// Whether it has samples, and no chart.
    pub is_left_out: bool,
    /// The count and the name of each of the bits of [`Bin::states`].
    pub states: Vec<(Option<i128>, String)>,
    pace: Pace,
}

impl Strip {
    pub fn new(origin: &Origin<'_, '_>, series: &Series<'_>) -> Self {
        let Series { measurement, kind, .. } = series;
        let heading = Heading {
            link: origin.label.link.clone(),
            path: origin.label.tables.clone(),
            name: measurement.name.to_owned(),
            units: measurement.units.to_owned(),
            description: measurement.description.to_owned(),
            note: measurement.note.to_owned(),
            warning: measurement.warning,
            alert: measurement.alert,
            rows: match kind {
                Kind::States => OTHER_STATE,
                Kind::Text => MOST_TEXTS,
                _ => 0,
            },
        };
        let pace = Pace::of(origin, series);
        Self { heading, trace: None, is_left_out: false, states: Vec::new(), pace }
    }

    pub fn start(&mut self) {
        self.trace = Some(Trace::new(self.pace));
    }

    /// `name` is that of the sample's state, or its text. Without a time, it is placed at `record`.
    #[inline]
    pub fn add(&mut self, sample: &Sample<'_>, name: Option<&str>, record: i64) {
        let time = sample.time.map_or(record, |time| time.nanoseconds());
        let bin = match sample.value {
            Value::Invalid => Bin::number(time, Value::Invalid, sample.flags | Flags::INVALID),
            value if self.heading.rows == 0 => Bin::number(time, value, sample.flags),
            value => Bin::state(time, self.row(value, name), sample.flags),
        };
        if let Some(trace) = &mut self.trace {
            trace.add(sample.time.map(|time| time.epoch()), &bin);
        }
    }

    fn row(&mut self, value: Value, name: Option<&str>) -> usize {
        let Some(name) = name else { return OTHER_STATE };
        match self.states.iter().position(|(_, known)| known == name) {
            Some(row) => row,
            None if self.states.len() == self.heading.rows => OTHER_STATE,
            None => {
                self.states.push((value.as_integer(), name.to_owned()));
                self.states.len() - 1
            }
        }
    }
}
