//! Copies the charts' samples out of records, on their way to the summary.

use tmatsc_runtime::{Link, Sample};

use crate::output::{Placed, PlainBlock, Record, Visitor, block_columns};

/// Where the samples of a series go. A number is the place of its strip.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    /// For its first sample, so that a silent measurement takes no chart from another.
    Waiting(usize),
    Charted(usize),
    Uncharted,
}

pub(crate) struct Stream<'a> {
    /// One for each series.
    slots: Vec<Slot>,
    link: Option<&'a Link<'a>>,
    /// For each of the link's blocks, whether it is known to feed no chart.
    uncharted: Vec<bool>,
    /// Those of the present record.
    samples: Vec<Placed<'a>>,
    records: i64,
}

impl<'a> Stream<'a> {
    pub(super) fn new(slots: Vec<Slot>, link: Option<&'a Link<'a>>) -> Self {
        let uncharted = vec![false; link.map_or(0, |link| link.blocks.len())];
        Self { slots, link, uncharted, samples: Vec::new(), records: 0 }
    }

    /// Ends a record. Visits its samples in the order in which they began, with its number from 1.
    pub(super) fn drain(&mut self, mut visit: impl FnMut(&mut Slot, &Sample<'a>, i64)) {
        self.records += 1;
        self.samples.sort_by_key(|placed| placed.bit);
        for placed in &self.samples {
            visit(&mut self.slots[placed.measurement], &placed.sample, self.records);
        }
        self.samples.clear();
    }

    #[inline]
    fn take(&mut self, placed: Placed<'a>) {
        if self.slots[placed.measurement] != Slot::Uncharted {
            self.samples.push(placed);
        }
    }

    fn is_uncharted(&mut self, block: usize) -> bool {
        let Some(link) = self.link else { return false };
        self.uncharted[block] = self.uncharted[block]
            || block_columns(&link.blocks[block])
                .all(|(column, _)| self.slots[link.columns[column].measurement] == Slot::Uncharted);
        self.uncharted[block]
    }
}

pub(super) struct Tapped<'t, 'a, R> {
    pub record: &'t mut R,
    pub stream: &'t mut Stream<'a>,
}

impl<'a, R: Record<'a>> Record<'a> for Tapped<'_, 'a, R> {
    fn samples(&mut self, mut visit: impl FnMut(Placed<'a>)) {
        self.record.samples(|placed| {
            self.stream.take(placed);
            visit(placed);
        });
    }

    fn visit(&mut self, visitor: &mut impl Visitor<'a>) {
        self.record.visit(&mut Tap { visitor, stream: self.stream });
    }
}

struct Tap<'t, 'a, V> {
    visitor: &'t mut V,
    stream: &'t mut Stream<'a>,
}

impl<'a, V: Visitor<'a>> Visitor<'a> for Tap<'_, 'a, V> {
    #[inline]
    fn sample(&mut self, placed: Placed<'a>) {
        self.stream.take(placed);
        self.visitor.sample(placed);
    }

    fn block(&mut self, block: &PlainBlock<'_>) -> bool {
        self.stream.is_uncharted(block.number) && self.visitor.block(block)
    }
}
