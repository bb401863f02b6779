//! A measurement's samples in a bounded number of bins, which merge in pairs as time grows.

use tmatsc_runtime::Epoch;

use super::bin::{Bin, coarsen};
use super::intervals::Intervals;
use super::pace::Pace;

/// What times count from. Samples without a time have the number of their frame or message.
pub(super) type Clock = Option<Epoch>;

/// At this many bins they are merged, until [`KEPT_BINS`] are left.
const MOST_BINS: usize = 2048;
const KEPT_BINS: usize = 1536;
/// Before bins are merged, more passes than this become one for each clock.
const MOST_PASSES: usize = 8;

/// Samples between which time did not step back.
pub(super) struct Pass {
    pub clock: Clock,
    /// In time order. There is at least one.
    pub bins: Vec<Bin>,
}

pub(super) struct Trace {
    pub passes: Vec<Pass>,
    /// A bin holds the times that differ only in this many low bits. Empty bins take no room, so a
    /// jump in time costs nothing.
    pub shift: u32,
    pub samples: u64,
    pub steps_back: u64,
    bins: usize,
    /// The clock and the latest time of the last pass, unless it is closed.
    latest: Option<(Clock, i64)>,
    intervals: Intervals,
    pace: Pace,
}

impl Trace {
    pub fn new(pace: Pace) -> Self {
        Self {
            passes: Vec::new(),
            shift: 0,
            samples: 0,
            steps_back: 0,
            bins: 0,
            latest: None,
            intervals: Intervals::new(),
            pace,
        }
    }

    #[inline]
    pub fn add(&mut self, clock: Clock, sample: &Bin) {
        self.samples += 1;
        let time = sample.start;
        match self.latest.filter(|(own, _)| *own == clock) {
            Some((_, latest)) if time >= latest => self.intervals.add(time.abs_diff(latest)),
            Some((_, latest)) if time.abs_diff(latest) <= self.pace.disorder => {
                return self.place(sample);
            }
            latest => {
                self.steps_back += u64::from(latest.is_some());
                self.passes.push(Pass { clock, bins: Vec::new() });
            }
        }
        self.latest = Some((clock, time));
        self.place(sample);
    }

    #[inline]
    fn place(&mut self, sample: &Bin) {
        let Some(Pass { bins, .. }) = self.passes.last_mut() else { return };
        let key = |bin: &Bin| bin.start >> self.shift;
        let found = match bins.last() {
            Some(last) if key(last) == key(sample) => Ok(bins.len() - 1),
            _ => bins.binary_search_by_key(&key(sample), key),
        };
        match found {
            Ok(place) => bins[place].merge(sample),
            Err(place) => {
                bins.insert(place, *sample);
                self.bins += 1;
                if self.bins >= MOST_BINS {
                    self.thin();
                }
            }
        }
    }

    #[cold]
    fn thin(&mut self) {
        if self.passes.len() > MOST_PASSES {
            let open = self.passes.pop();
            self.fold();
            self.passes.extend(open);
        }
        self.coarsen(self.shift);
        while self.bins > KEPT_BINS {
            self.coarsen(self.shift + 1);
        }
    }

    pub fn coarsen(&mut self, shift: u32) {
        self.shift = shift;
        for pass in &mut self.passes {
            coarsen(&mut pass.bins, shift);
            pass.bins.shrink_to_fit();
        }
        self.bins = self.passes.iter().map(|pass| pass.bins.len()).sum();
    }

    /// Makes one pass of all those on a clock.
    fn fold(&mut self) {
        self.mark_repeats();
        for pass in std::mem::take(&mut self.passes) {
            match self.passes.iter_mut().find(|known| known.clock == pass.clock) {
                Some(known) => known.bins.extend(pass.bins),
                None => self.passes.push(pass),
            }
        }
        self.passes.iter_mut().for_each(|pass| pass.bins.sort_by_key(|bin| bin.start));
    }

    /// Marks the bins whose time an earlier pass has covered, with a bin or with a line between two.
    pub fn mark_repeats(&mut self) {
        let longest = self.longest_step().unwrap_or(0);
        for later in 1..self.passes.len() {
            let (earlier, rest) = self.passes.split_at_mut(later);
            let Pass { clock, bins } = &mut rest[0];
            for pass in earlier.iter().filter(|pass| pass.clock == *clock) {
                for bin in bins.iter_mut() {
                    let next = pass.bins.partition_point(|other| other.end < bin.start);
                    let before = pass.bins[..next].last();
                    bin.is_repeated |= pass.bins.get(next).is_some_and(|after| {
                        after.start <= bin.end
                            || before.is_some_and(|it| it.end.abs_diff(after.start) <= longest)
                    });
                }
            }
        }
    }

    /// The longest time between two samples that is no gap. One missing sample makes a gap.
    pub fn longest_step(&self) -> Option<u64> {
        Some(self.pace.longest_step(self.intervals.usual()?))
    }

    pub fn bins(&self) -> impl Iterator<Item = (Clock, &Bin)> {
        self.passes.iter().flat_map(|pass| pass.bins.iter().map(|bin| (pass.clock, bin)))
    }
}

#[cfg(test)]
mod tests {
    use tmatsc_runtime::{Flags, Value};

    use super::*;

    #[test]
    fn wild_times_neither_grow_a_trace_nor_lose_a_value() {
        let (mut rng, mut trace) = (fastrand::Rng::with_seed(1), Trace::new(Pace::UNKNOWN));
        let clocks = [None, Some(Epoch::Start), Some(Epoch::Unix)];
        let mut sent = Vec::new();
        for _ in 0..6_000 {
            let (clock, time) = (clocks[rng.usize(..3)], rng.i64(..) >> rng.u32(..64));
            let count = rng.u64(..);
            trace.add(clock, &Bin::number(time, Value::Unsigned(count), Flags::NONE));
            sent.push((clock, time, Some(i128::from(count))));
            assert!(trace.bins < MOST_BINS && trace.passes.len() < MOST_BINS);
        }
        assert_eq!(trace.bins, trace.bins().count());
        for (clock, time, count) in sent.into_iter().step_by(7) {
            assert!(trace.bins().any(|(own, bin)| own == clock
                && (bin.start..=bin.end).contains(&time)
                && (bin.low.as_integer()..=bin.high.as_integer()).contains(&count)));
        }
    }
}
