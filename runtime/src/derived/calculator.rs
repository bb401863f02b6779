//! Derived parameters from frames.

use super::{Engine, Formulas};
use crate::compiled::{Array, Blank, Compiled};
use crate::decoded::for_each_block;
use crate::{Flags, Frame, Sample, Time, Value};

/// Computes a mission's derived parameters from the frames of its links.
///
/// Each parameter uses the latest value of each of its inputs, so push the frames of different
/// links in time order.
pub struct Calculator<F: Formulas> {
    engine: Engine<F::Cells>,
    pending: F::Pending,
}

/// A source's sample that waits for its turn.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Pending {
    /// Its time, or where there is none its place.
    order: i64,
    source: usize,
    time: Option<Time>,
    value: Value,
    flags: Flags,
}

impl Blank for Pending {
    const BLANK: Self =
        Self { order: 0, source: 0, time: None, value: Value::Invalid, flags: Flags::NONE };
}

impl<F: Formulas> Calculator<F> {
    /// A calculator that has seen no input.
    pub const fn new() -> Self {
        Self { engine: Engine::new(Array::BLANK), pending: Array::BLANK }
    }

    /// Visits each derived sample that `frame` triggers, in time order.
    ///
    /// A sample's `column` is its parameter's index in the generated `DERIVATION`.
    pub fn push<L: Compiled>(&mut self, frame: &Frame<'_, L>, visit: impl FnMut(Sample<'static>))
    where
        F: Formulas<Algorithms = ()>,
    {
        self.push_with(frame, &mut (), visit);
    }

    /// Like [`Self::push`], for a mission that names algorithms which the standard does not define.
    pub fn push_with<L: Compiled>(
        &mut self,
        frame: &Frame<'_, L>,
        algorithms: &mut F::Algorithms,
        mut visit: impl FnMut(Sample<'static>),
    ) {
        let count = self.gather(frame);
        let mut samples = self.pending.as_ref().iter().take(count).peekable();
        while let Some(sample) = samples.next() {
            self.engine.set(sample.source, sample.value, sample.flags);
            let ends_instant =
                |next: &&Pending| next.order != sample.order || self.engine.has_taken(next.source);
            if samples.peek().is_none_or(ends_instant) {
                let evaluate = &mut |parameter, latest: super::Latest<'_>| {
                    F::evaluate(parameter, latest, Some(&mut *algorithms))
                };
                self.engine.fire(F::TABLE, sample.time, evaluate, &mut visit);
            }
        }
    }

    /// Sorts the frame's source samples into `pending`, and counts them.
    fn gather<L: Compiled>(&mut self, frame: &Frame<'_, L>) -> usize {
        let (link, feeds) = (L::LINK, F::TABLE.feeds_of(L::LINK.path));
        let (pending, mut count) = (self.pending.as_mut(), 0);
        for_each_block(frame, &mut |decoded| {
            let start = -i64::from(decoded.block.reach()) * i64::from(link.format.frame_bits);
            let sources =
                decoded.samples().filter_map(|Sample { column, time, value, flags, .. }| {
                    let column = link.columns.get(column)?;
                    let feed =
                        feeds.binary_search_by_key(&column.measurement, |feed| feed.0).ok()?;
                    let order = link
                        .format
                        .bit_rate
                        .and(time)
                        .map_or(start + i64::from(column.bit), Time::nanoseconds);
                    Some(Pending { order, source: feeds.get(feed)?.1, time, value, flags })
                });
            for mut sample in sources {
                count += 1;
                let known = pending.get(..count - 1).unwrap_or_default();
                let place = known.partition_point(|earlier| earlier.order <= sample.order);
                pending
                    .iter_mut()
                    .take(count)
                    .skip(place)
                    .for_each(|slot| core::mem::swap(slot, &mut sample));
            }
        });
        count
    }
}

impl<F: Formulas> Default for Calculator<F> {
    fn default() -> Self {
        Self::new()
    }
}
