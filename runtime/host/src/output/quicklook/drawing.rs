//! From a trace to the lines and bars of its chart, in columns of the axis.

use std::collections::BTreeMap;

use tmatsc_runtime::{Flags, Value};

use super::axis::Axis;
use super::bin::Bin;
use super::html::put;
use super::scale::Scale;
use super::trace::Trace;

/// A line's coordinates run from 0 at the top of the scale to this at its bottom.
pub(super) const DEPTH: f64 = 1000.0;

/// A bin on the axis.
struct Mark {
    column: usize,
    bin: Bin,
    approach: Approach,
}

/// What lies between a mark and the one before it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Approach {
    Line,
    Gap,
    /// A break in the axis, or a step back in time.
    Jump,
}

pub(super) struct Drawing {
    marks: Vec<Mark>,
    columns: usize,
    /// The longest time between two samples that is no gap.
    longest_step: u64,
}

impl Drawing {
    pub fn new(mut trace: Trace, axis: &Axis) -> Self {
        trace.mark_repeats();
        trace.coarsen(axis.shift);
        let (mut marks, longest_step) = (Vec::new(), trace.longest_step().unwrap_or(0));
        for pass in &trace.passes {
            let mut last = None;
            for bin in &pass.bins {
                let (stretch, column) = axis.place(pass.clock, bin.start);
                let before = last.replace((stretch, bin.end)).filter(|(own, _)| *own == stretch);
                let approach = match before {
                    Some((_, end)) if bin.start.abs_diff(end) <= longest_step => Approach::Line,
                    Some(_) => Approach::Gap,
                    None => Approach::Jump,
                };
                marks.push(Mark { column, bin: *bin, approach });
            }
        }
        Self { marks, columns: axis.columns, longest_step }
    }

    /// All samples together, if there are any.
    pub fn whole(&self) -> Option<Bin> {
        self.marks.iter().map(|mark| mark.bin).reduce(|mut whole, bin| {
            whole.merge(&bin);
            whole
        })
    }

    /// The samples of each column that has some.
    pub fn by_column(&self) -> BTreeMap<usize, Bin> {
        let mut bins = BTreeMap::<usize, Bin>::new();
        for Mark { column, bin, .. } in &self.marks {
            bins.entry(*column).and_modify(|known| known.merge(bin)).or_insert(*bin);
        }
        bins
    }

    /// A path through each column's first, least, greatest and last value, for time that repeats or
    /// for the rest. It does not cross a gap or an invalid sample.
    pub fn line(&self, scale: &Scale, is_repeated: bool) -> String {
        let y = |value: Value| depth(scale, value);
        let (mut path, mut pen) = (String::new(), None);
        for Mark { column, bin, approach } in &self.marks {
            let from =
                pen.take().filter(|_| *approach == Approach::Line && bin.first != Value::Invalid);
            if !bin.has_numbers() || bin.is_repeated != is_repeated {
                continue;
            }
            let valid = |value| (value != Value::Invalid).then(|| y(value));
            let mut depth = valid(bin.first).unwrap_or(y(bin.low));
            match from {
                Some(last) if last == depth => put!(path, "H{column}"),
                Some(_) if scale.is_stepped() => put!(path, "H{column}V{depth}"),
                Some(_) => put!(path, "L{column} {depth}"),
                // A line of no length shows as a dot.
                None => put!(path, "M{column} {depth}H{column}"),
            }
            pen = valid(bin.last);
            let mut extremes = [y(bin.low), y(bin.high)];
            extremes.sort_by_key(|extreme| extreme.abs_diff(depth));
            for next in extremes.into_iter().chain(pen) {
                if std::mem::replace(&mut depth, next) != next {
                    put!(path, "V{next}");
                }
            }
        }
        path
    }

    /// A path of dots for the values that no line leads to or from, which would hardly show.
    pub fn dots(&self, scale: &Scale) -> String {
        let mut path = String::new();
        let is_line = |one: &Mark, next: &Mark| {
            next.approach == Approach::Line
                && ![one.bin.last, next.bin.first].contains(&Value::Invalid)
        };
        for run in self.marks.chunk_by(is_line) {
            if let [Mark { column, bin, .. }] = run
                && bin.has_numbers()
            {
                let [low, high] = [bin.low, bin.high].map(|value| depth(scale, value));
                put!(path, "M{column} {low}h0M{column} {high}h0");
            }
        }
        path
    }

    /// The columns in which a state occurs, or is the latest.
    pub fn state(&self, row: usize) -> Columns {
        let is_in = |bin: &Bin| bin.states >> row & 1 == 1;
        self.columns(is_in, |before, _| is_in(before) && before.last == Value::Unsigned(row as u64))
    }

    /// The columns of the bins for which `test` holds, and those between two such neighbours.
    pub fn stretches(&self, test: impl Fn(&Bin) -> bool) -> Columns {
        self.columns(&test, |before, after| test(before) && test(after))
    }

    pub fn flagged(&self, name: &str) -> Columns {
        self.stretches(|bin| Flags::names(bin.flags).any(|own| own == name))
    }

    /// The columns in which samples are missing, even if too few for the line to break.
    pub fn gaps(&self) -> Columns {
        let mut gaps = self.columns(|bin| bin.longest_step > self.longest_step, |_, _| false);
        for pair in self.marks.windows(2).filter(|pair| pair[1].approach == Approach::Gap) {
            let (before, after) = (pair[0].column, pair[1].column);
            let empty = before + 1..after;
            gaps.0[if empty.is_empty() { before..after + 1 } else { empty }].fill(true);
        }
        gaps
    }

    fn columns(&self, is_in: impl Fn(&Bin) -> bool, spans: impl Fn(&Bin, &Bin) -> bool) -> Columns {
        let mut columns = vec![false; self.columns];
        self.marks.iter().for_each(|mark| columns[mark.column] |= is_in(&mark.bin));
        for pair in self.marks.windows(2) {
            if pair[1].approach == Approach::Line && spans(&pair[0].bin, &pair[1].bin) {
                columns[pair[0].column..pair[1].column].fill(true);
            }
        }
        Columns(columns)
    }
}

fn depth(scale: &Scale, value: Value) -> i32 {
    (scale.depth(value) * DEPTH).round() as i32
}

/// Whether something holds, in each column.
pub(super) struct Columns(pub Vec<bool>);

impl Columns {
    /// A path of a rectangle for each run.
    pub fn bars(&self, top: usize, height: usize) -> String {
        let (mut path, mut column) = (String::new(), 0);
        for run in self.0.chunk_by(|one, other| one == other) {
            if run[0] {
                put!(path, "M{column} {top}h{0}v{height}h-{0}z", run.len());
            }
            column += run.len();
        }
        path
    }
}
