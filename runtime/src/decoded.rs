//! From a frame to its samples, a block at a time.

use crate::block::{BLOCK_COLUMNS, Batch, Block, Output};
use crate::compiled::{Bits, Compiled};
use crate::convert::convert;
use crate::frame::RawFrame;
use crate::history::Stamp;
use crate::lanes::{Aligned, Lane};
use crate::measurement::Written;
use crate::message::{Extent, characters};
use crate::simd::Simd;
use crate::timeline::Timeline;
use crate::{Flags, Frame, Link, Sample, Time, Value};

pub(crate) fn for_each_block<L: Compiled>(
    frame: &Frame<'_, L>,
    visit: &mut dyn FnMut(&Decoded<'static, '_>),
) {
    let simd = Simd::best();
    let extract = |block, raw: &mut [L::Bits]| L::extract(block, frame, Output { simd, raw });
    decode_blocks(L::LINK, frame.raw(), extract, visit);
}

/// Visits each block that `frame` completes, after `extract` has given its raw bits.
pub fn decode_blocks<'a, T: Bits>(
    link: &'a Link<'a>,
    frame: &RawFrame<'_>,
    extract: impl Fn(usize, &mut [T]),
    visit: &mut dyn FnMut(&Decoded<'a, '_>),
) {
    let blocks = link.scheduled(frame.minor_frame).iter().filter_map(|number| {
        let number = usize::from(*number);
        Some((number, link.blocks.get(number)?))
    });
    // Clearing room for the widest block would cost a message more than decoding it.
    match blocks.clone().all(|(_, block)| block.columns <= NARROW_BLOCK) {
        true => decode_within::<T, NARROW_BLOCK>(link, blocks, frame, extract, visit),
        false => decode_within::<T, BLOCK_COLUMNS>(link, blocks, frame, extract, visit),
    }
}

const NARROW_BLOCK: usize = 8;

/// For blocks of at most `N` columns.
#[inline(always)]
fn decode_within<'a, T: Bits, const N: usize>(
    link: &'a Link<'a>,
    blocks: impl Iterator<Item = (usize, &'a Block<'a>)>,
    frame: &RawFrame<'_>,
    extract: impl Fn(usize, &mut [T]),
    visit: &mut dyn FnMut(&Decoded<'a, '_>),
) {
    let (Aligned(bits), Aligned(values)) = (&mut Aligned([T::BLANK; N]), &mut Aligned([0.0; N]));
    for (number, block) in blocks {
        let Some(stamp) = frame.joined(block.earlier) else { continue };
        let flags = &mut [Flags::NONE; N];
        extract(number, bits);
        convert(Simd::best(), block, Lane { raw: bits, values, flags });
        block.check(frame, flags);
        let timeline =
            frame.timeline.moved(-i64::from(block.reach()) * i64::from(link.format.frame_bits));
        let frames_before =
            frame.minor_frame.map(|number| number.get().saturating_sub(1 + block.reach()));
        let raw = &|index: usize| bits.get(index).map_or(0, |raw| (*raw).into());
        visit(&Decoded {
            link,
            number,
            block,
            stamp,
            timeline,
            frames_before,
            extent: frame.extent,
            payload: frame.whole,
            raw,
            values,
            flags,
        });
    }
}

/// The columns of one block in one frame.
#[doc(hidden)]
pub struct Decoded<'a, 'b> {
    link: &'a Link<'a>,
    /// An index into [`Link::blocks`].
    pub number: usize,
    pub block: &'a Block<'a>,
    /// These three are of the earliest frame that the block uses.
    stamp: Stamp,
    timeline: Timeline<'b>,
    frames_before: Option<u16>,
    extent: Extent,
    payload: &'b [u8],
    raw: &'b dyn Fn(usize) -> u64,
    values: &'b [f64],
    flags: &'b [Flags],
}

impl<'a: 'b, 'b> Decoded<'a, 'b> {
    /// Like [`Self::samples`], with the characters of text fields.
    pub fn samples_with_text(&self) -> impl Iterator<Item = Sample<'b>> {
        self.samples().map(|sample| self.with_text(sample))
    }

    #[inline(always)]
    pub(crate) fn with_text(&self, sample: Sample<'a>) -> Sample<'b> {
        match sample.value {
            Value::Text => {
                let cell = (self.raw)(sample.column.wrapping_sub(self.block.first_column));
                Sample { state: Some(characters(self.payload, cell)), ..sample }
            }
            _ => sample,
        }
    }
}

impl<'a> Decoded<'a, '_> {
    /// Each column's value, and the time and flags of the frame in which the samples begin, if
    /// those say it all: the bits are evenly spaced, and each value is exact and has no flag of its own.
    /// So it is finite, too.
    ///
    /// Other numbers may follow the values, which spares vector loops their tails.
    #[inline]
    pub fn plain(&self) -> Option<(&[f64], Option<Time>, Flags)> {
        let columns = self.block.columns.next_multiple_of(32).min(self.values.len());
        let (values, flags) = (self.values.get(..columns)?, self.flags.get(..columns)?);
        let is_plain = self.link.messages.is_none()
            && self.timeline.is_even()
            && flags.iter().fold(Flags::NONE, |all, own| all | *own).is_empty();
        is_plain.then_some((values, self.stamp.time, self.stamp.flags))
    }

    #[inline]
    pub fn samples(&self) -> impl Iterator<Item = Sample<'a>> {
        let batches = self.block.batches.iter();
        let batch_of_each = batches.flat_map(|batch| core::iter::repeat_n(batch, batch.columns));
        batch_of_each.enumerate().filter_map(
            #[inline(always)]
            |(index, batch)| self.sample(index, batch),
        )
    }

    /// Like [`Self::samples`], in plain loops, from which no sample is copied.
    #[inline(always)]
    pub(crate) fn for_each(&self, mut visit: impl FnMut(Sample<'a>)) {
        let mut first = 0;
        for batch in self.block.batches {
            for index in first..first + batch.columns {
                if let Some(sample) = self.sample(index, batch) {
                    visit(sample);
                }
            }
            first += batch.columns;
        }
    }

    #[inline(always)]
    fn sample(&self, index: usize, batch: &Batch<'a>) -> Option<Sample<'a>> {
        let column = self.block.first_column + index;
        let place =
            self.link.columns.get(column).filter(|place| self.extent.covers(place.needs))?;
        let (measurement, format) =
            (self.link.measurements.get(place.measurement)?, &self.link.format);
        let bit = measurement.sampled_bit(format, self.frames_before, place.bit);
        let raw = (self.raw)(index);
        let value = if batch.keeps_counts() {
            batch.count(raw)
        } else {
            Value::finite(*self.values.get(index)?)
        };
        let own = self.flags.get(index)?.without(Flags::ROUNDED);
        let (raw, value, own) = match measurement.written {
            Written::No => (Some(raw), value, own),
            _ if own.contains(Flags::INVALID) => (None, Value::Invalid, Flags::INVALID),
            Written::Number => (None, value, own),
            Written::Characters => (None, Value::Text, own),
        };
        Some(Sample {
            measurement,
            column,
            time: self.timeline.time_after(format, self.stamp.time, bit),
            raw,
            value,
            state: batch.conversion.state(value),
            flags: self.stamp.flags | own,
        })
    }
}
