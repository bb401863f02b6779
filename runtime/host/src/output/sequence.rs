//! Puts each measurement's samples in the order sent.

use tmatsc_runtime::{Link, Sample, Value};

use super::{Origin, Placed, Record};
use crate::error::Result;

/// The samples of one origin that wait for their turn.
pub(crate) struct Sequence<'a> {
    /// For each series, whether a sample may be completed after one that began later.
    overlapping: Vec<bool>,
    ready: Vec<Placed<'a>>,
    /// The samples of overlapping series in this major frame.
    held: Vec<Placed<'a>>,
    last_frame: Option<u16>,
}

impl<'a> Sequence<'a> {
    pub fn new(origin: &Origin<'a, '_>) -> Self {
        let overlapping =
            origin.frames.map_or_else(|| vec![false; origin.series.len()], overlapping);
        Self { overlapping, ready: Vec::new(), held: Vec::new(), last_frame: None }
    }

    /// Visits the samples whose turn `record` brings, each with the index of its series.
    pub fn push(
        &mut self,
        record: &mut impl Record<'a>,
        mut visit: impl FnMut(usize, &Sample<'_>) -> Result,
    ) -> Result {
        let number = record.place().map(|place| place.number);
        let last = std::mem::replace(&mut self.last_frame, number);
        if last.zip(number).is_none_or(|(last, this)| this <= last) {
            release(&mut self.held, &|_| None, &mut visit)?;
        }
        record.samples(
            #[inline(always)]
            |placed| match self.overlapping[placed.measurement] {
                true => self.held.push(placed),
                false => self.ready.push(placed),
            },
        );
        release(&mut self.ready, &|column| record.text(column), &mut visit)
    }

    /// Visits the samples that still wait.
    pub fn end(mut self, mut visit: impl FnMut(usize, &Sample<'_>) -> Result) -> Result {
        release(&mut self.held, &|_| None, &mut visit)
    }
}

/// Visits `samples` in the order in which they began, and empties it.
///
/// `text` gives the characters of a column.
fn release<'t, 'a: 't>(
    samples: &mut Vec<Placed<'a>>,
    text: &dyn Fn(usize) -> Option<&'t str>,
    visit: &mut impl FnMut(usize, &Sample<'_>) -> Result,
) -> Result {
    samples.sort_by_key(|placed| placed.bit);
    let visited =
        samples.iter().try_for_each(|Placed { sample, measurement, .. }| match sample.value {
            Value::Text => {
                let mut sample: Sample<'t> = *sample;
                sample.state = text(sample.column);
                visit(*measurement, &sample)
            }
            _ => visit(*measurement, sample),
        });
    samples.clear();
    visited
}

/// For each measurement, whether its columns reach back by different numbers of frames.
fn overlapping(link: &Link<'_>) -> Vec<bool> {
    let mut reaches = vec![None; link.measurements.len()];
    let mut overlapping = vec![false; link.measurements.len()];
    for block in link.blocks {
        for column in &link.columns[block.first_column..][..block.columns] {
            let first = *reaches[column.measurement].get_or_insert(block.reach());
            overlapping[column.measurement] |= first != block.reach();
        }
    }
    overlapping
}
