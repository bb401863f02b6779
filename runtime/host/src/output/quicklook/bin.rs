//! All that a chart needs to know of the samples in a short time.

use tmatsc_runtime::{Flags, Value};

#[derive(Clone, Copy)]
pub(super) struct Bin {
    /// The times of the earliest and the latest sample.
    pub start: i64,
    pub end: i64,
    /// The longest time between two samples that follow one another.
    pub longest_step: u64,
    /// The values of the earliest and the latest; of a state, its row.
    pub first: Value,
    pub last: Value,
    /// Both are [`Value::Invalid`] unless a sample is a number.
    pub low: Value,
    pub high: Value,
    /// A bit for the row of each state.
    pub states: u32,
    pub flags: Flags,
    /// Whether its time occurs in the data more than once.
    pub is_repeated: bool,
}

impl Bin {
    #[inline]
    pub fn number(time: i64, value: Value, flags: Flags) -> Self {
        let (first, last, low, high) = (value, value, value, value);
        Self {
            start: time,
            end: time,
            longest_step: 0,
            first,
            last,
            low,
            high,
            states: 0,
            flags,
            is_repeated: false,
        }
    }

    pub fn state(time: i64, row: usize, flags: Flags) -> Self {
        let number = Self::number(time, Value::Unsigned(row as u64), flags);
        Self { low: Value::Invalid, high: Value::Invalid, states: 1 << row, ..number }
    }

    pub fn has_numbers(&self) -> bool {
        !matches!(self.low, Value::Invalid)
    }

    /// Takes in samples that arrived later.
    #[inline]
    pub fn merge(&mut self, other: &Self) {
        let apart = self.start.max(other.start).saturating_sub(self.end.min(other.end)).max(0);
        self.longest_step = self.longest_step.max(other.longest_step).max(apart.unsigned_abs());
        if other.start < self.start {
            (self.start, self.first) = (other.start, other.first);
        }
        if other.end >= self.end {
            (self.end, self.last) = (other.end, other.last);
        }
        if !self.has_numbers() {
            (self.low, self.high) = (other.low, other.high);
        }
        if is_below(other.low, self.low) {
            self.low = other.low;
        }
        if is_below(self.high, other.high) {
            self.high = other.high;
        }
        self.states |= other.states;
        self.flags |= other.flags;
        self.is_repeated |= other.is_repeated;
    }
}

/// Exact for counts. False if either is no number.
#[inline]
pub(super) fn is_below(one: Value, other: Value) -> bool {
    match one.as_integer().zip(other.as_integer()) {
        Some((one, other)) => one < other,
        None => one.as_f64() < other.as_f64(),
    }
}

/// Merges neighbours whose times differ only in their lowest `shift` bits.
pub(super) fn coarsen(bins: &mut Vec<Bin>, shift: u32) {
    bins.dedup_by(|next, bin| {
        let is_same = next.start >> shift == bin.start >> shift;
        if is_same {
            bin.merge(next);
        }
        is_same
    });
}
