//! The time axis that all charts share: columns of one width, in stretches with breaks between them.

use std::cmp::Reverse;

use tmatsc_runtime::internal::{DAY, SECOND};
use tmatsc_runtime::{Epoch, Time};

use super::trace::{Clock, Trace};

/// A long recording gets at least half as many, so a column is about a pixel.
const MOST_COLUMNS: u64 = 1400;
const MOST_BREAKS: usize = 40;

/// Time that is drawn to scale.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub clock: Clock,
    /// The times of its earliest and its latest sample.
    pub start: i64,
    pub end: i64,
    /// Its first column.
    pub column: usize,
}

impl Stretch {
    pub fn has_days(&self) -> bool {
        !matches!(self.clock, None | Some(Epoch::Start))
    }

    pub fn columns(&self, shift: u32) -> u64 {
        (self.end >> shift).abs_diff(self.start >> shift).saturating_add(1)
    }
}

pub(super) struct Axis {
    pub stretches: Vec<Stretch>,
    /// A column is two to this power in nanoseconds.
    pub shift: u32,
    pub columns: usize,
}

impl Axis {
    pub fn over(traces: &[&mut Trace]) -> Self {
        let finest = traces.iter().map(|trace| trace.shift).max().unwrap_or(0);
        let step = traces.iter().filter_map(|trace| trace.longest_step()).min();
        // Both sides of a break must never share a column.
        let shortest_break = step.unwrap_or(0).max(SECOND as u64).max(2 << finest.min(62));
        let mut stretches = stretches(occupied(traces), shortest_break);

        let width = |shift| {
            stretches.iter().map(|stretch| stretch.columns(shift)).fold(0, u64::saturating_add)
        };
        let shift = (finest..63).find(|shift| width(*shift) <= MOST_COLUMNS).unwrap_or(63);
        let (mut columns, break_columns) = (0, width(shift).div_ceil(80) as usize);
        for stretch in &mut stretches {
            stretch.column = if columns == 0 { 0 } else { columns + break_columns };
            columns = stretch.column + stretch.columns(shift) as usize;
        }
        Self { stretches, shift, columns }
    }

    /// The number of the stretch that holds a sample's time, and its column.
    pub fn place(&self, clock: Clock, time: i64) -> (usize, usize) {
        let holds = |it: &&Stretch| it.clock == clock && (it.start..=it.end).contains(&time);
        let found = self.stretches.iter().enumerate().find(|(_, stretch)| holds(stretch));
        found.map_or((0, 0), |(number, stretch)| {
            (
                number,
                stretch.column + ((time >> self.shift) - (stretch.start >> self.shift)) as usize,
            )
        })
    }

    /// Where a time in `stretch` lies, from 0 to 1.
    pub fn fraction(&self, stretch: &Stretch, time: i64) -> f64 {
        let since = time.abs_diff(stretch.start >> self.shift << self.shift) as f64 + 0.5;
        (stretch.column as f64 + since / (1u64 << self.shift) as f64) / self.columns as f64
    }

    /// Whether a time of day would be ambiguous.
    pub fn needs_days(&self) -> bool {
        let dated = self.stretches.iter().filter(|it| it.has_days());
        let mut days =
            dated.flat_map(|it| [it.start, it.end].map(|end| (it.clock, end.div_euclid(DAY))));
        days.next().is_some_and(|first| days.any(|day| day != first))
    }

    /// The first column of each break, and the one after it.
    pub fn breaks(&self) -> impl Iterator<Item = (usize, usize)> {
        let after = |stretch: &Stretch| stretch.column + stretch.columns(self.shift) as usize;
        self.stretches.windows(2).map(move |pair| (after(&pair[0]), pair[1].column))
    }
}

/// A time as CSV has it.
pub(super) fn time_text(clock: Clock, time: i64) -> String {
    clock.map_or_else(|| format!("#{time}"), |epoch| Time::new(epoch, time).to_string())
}

/// The times of all bins, without overlaps and in order; clocks come as they first appear.
fn occupied(traces: &[&mut Trace]) -> Vec<Stretch> {
    let mut clocks: Vec<Clock> = Vec::new();
    let mut all = Vec::new();
    for (clock, bin) in traces.iter().flat_map(|trace| trace.bins()) {
        if !clocks.contains(&clock) {
            clocks.push(clock);
        }
        all.push(Stretch { clock, start: bin.start, end: bin.end, column: 0 });
    }
    all.sort_by_key(|it| (clocks.iter().position(|clock| *clock == it.clock), it.start));
    join(&mut all, 0);
    all
}

/// Joins what lies no further apart than `gap`.
fn join(all: &mut Vec<Stretch>, gap: u64) {
    all.dedup_by(|next, last| {
        let is_near =
            next.clock == last.clock && next.start <= last.end.saturating_add_unsigned(gap);
        if is_near {
            last.end = last.end.max(next.end);
        }
        is_near
    });
}

/// Breaks the axis at as many gaps as it can, so long as each is longer than all that is left.
fn stretches(mut all: Vec<Stretch>, shortest_break: u64) -> Vec<Stretch> {
    let pairs = all.windows(2).filter(|pair| pair[0].clock == pair[1].clock);
    let mut gaps: Vec<_> = pairs.map(|pair| pair[1].start.abs_diff(pair[0].end)).collect();
    gaps.sort_by_key(|gap| Reverse(*gap));
    let lengths = all.iter().map(|stretch| stretch.end.abs_diff(stretch.start));
    let mut left: u128 = lengths.chain(gaps.iter().copied()).map(u128::from).sum();
    let mut longest_kept = u64::MAX;
    for gap in gaps.into_iter().take(MOST_BREAKS).take_while(|gap| *gap > shortest_break) {
        left -= u128::from(gap);
        if u128::from(gap) > left {
            longest_kept = gap - 1;
        }
    }
    join(&mut all, longest_kept);
    all
}
