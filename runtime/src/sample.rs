//! Samples, for code that handles every measurement alike.

use core::fmt;
use core::marker::PhantomData;

use crate::block::{BLOCK_COLUMNS, Batch, Block, Output};
use crate::compiled::{Array, Bits, Compiled};
use crate::convert::convert;
use crate::frame::RawFrame;
use crate::history::Stamp;
use crate::lanes::{Aligned, Lane};
use crate::measurement::Written;
use crate::message::{Extent, characters};

use crate::simd::Simd;
use crate::timeline::Timeline;
use crate::{Flags, Frame, Link, Measurement, Time};

/// An engineering value. Unconverted integers stay exact.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An unconverted unsigned count.
    Unsigned(u64),
    /// An unconverted signed count.
    Signed(i64),
    /// A calibrated or floating-point value. It is finite.
    Real(f64),
    /// There is none, and the sample is flagged `invalid`.
    Invalid,
    /// The sample is characters, which stand in its `state`.
    Text,
}

impl Value {
    #[inline]
    pub(crate) fn finite(real: f64) -> Self {
        if real.is_finite() { Self::Real(real) } else { Self::Invalid }
    }

    /// The nearest `f64`; NaN if there is no value.
    #[inline]
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Unsigned(count) => count as f64,
            Self::Signed(count) => count as f64,
            Self::Real(value) => value,
            Self::Invalid | Self::Text => f64::NAN,
        }
    }

    /// The exact count, if the value is an unconverted integer.
    #[inline]
    pub fn as_integer(self) -> Option<i128> {
        match self {
            Self::Unsigned(count) => Some(count.into()),
            Self::Signed(count) => Some(count.into()),
            Self::Real(_) | Self::Invalid | Self::Text => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsigned(count) => count.fmt(f),
            Self::Signed(count) => count.fmt(f),
            Self::Real(value) => value.fmt(f),
            Self::Invalid | Self::Text => f.pad(""),
        }
    }
}

/// One value of one measurement.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample<'a> {
    /// What was measured.
    pub measurement: &'a Measurement<'a>,
    /// An index into [`Link::columns`].
    pub column: usize,
    /// When the sample's earliest word began, or when it was sampled if the TMATS says; `None` if
    /// neither the data nor a bit rate gives a time.
    pub time: Option<Time>,
    /// The assembled bits, if the sample has any.
    pub raw: Option<u64>,
    /// The engineering value.
    pub value: Value,
    /// The name of the state that the value stands for, if the measurement has states; or the
    /// characters of a text field.
    pub state: Option<&'a str>,
    /// The sample's own flags, and those of every frame that it came from.
    pub flags: Flags,
}

/// A link whose type is not known at compile time.
#[doc(hidden)]
pub trait AnyLink: Sync {
    fn link(&self) -> &Link<'_>;

    /// Visits each block that `frame` completes.
    fn decode<'a>(&'a self, frame: RawFrame<'_>, visit: &mut dyn FnMut(&Decoded<'a, '_>));

    /// The definitions that a message's container matches by one of the link's keys.
    fn identify(&self, _key: usize, _container: &[u8]) -> &[u16] {
        &[]
    }
}

/// Stands for a compiled link where there is no value of its type.
pub(crate) struct Typed<L>(pub PhantomData<L>);

impl<L: Compiled> AnyLink for Typed<L> {
    #[inline(always)]
    fn link(&self) -> &Link<'_> {
        L::LINK
    }

    fn decode<'a>(&'a self, frame: RawFrame<'_>, visit: &mut dyn FnMut(&Decoded<'a, '_>)) {
        decode::<L>(frame, visit);
    }

    #[inline(always)]
    fn identify(&self, key: usize, container: &[u8]) -> &[u16] {
        identify::<L>(key, container)
    }
}

impl<L: Compiled> AnyLink for L {
    fn link(&self) -> &Link<'_> {
        L::LINK
    }

    fn decode<'a>(&'a self, frame: RawFrame<'_>, visit: &mut dyn FnMut(&Decoded<'a, '_>)) {
        decode::<L>(frame, visit);
    }

    fn identify(&self, key: usize, container: &[u8]) -> &[u16] {
        identify::<L>(key, container)
    }
}

fn decode<'a, L: Compiled>(frame: RawFrame<'_>, visit: &mut dyn FnMut(&Decoded<'a, '_>)) {
    if let Some(frame) = Frame::<L>::typed(frame) {
        for_each_block(&frame, &mut |block| visit(block));
    }
}

#[inline(always)]
fn identify<L: Compiled>(key: usize, container: &[u8]) -> &'static [u16] {
    L::Bytes::from_slice(container).map_or(&[], |container| L::identify(key, container))
}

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
    for number in link.scheduled(frame.minor_frame).iter().map(|number| usize::from(*number)) {
        let extract = |raw: &mut [T]| extract(number, raw);
        // Clearing room for the widest block would cost a message more than decoding it.
        match link.blocks.get(number) {
            Some(block @ Block { columns: ..=NARROW_BLOCK, .. }) => {
                decode_block::<T, NARROW_BLOCK>(link, number, block, frame, extract, visit)
            }
            Some(block) => {
                decode_block::<T, BLOCK_COLUMNS>(link, number, block, frame, extract, visit)
            }
            None => {}
        }
    }
}

const NARROW_BLOCK: usize = 8;

#[inline(always)]
fn decode_block<'a, T: Bits, const N: usize>(
    link: &'a Link<'a>,
    number: usize,
    block: &'a Block<'a>,
    frame: &RawFrame<'_>,
    extract: impl FnOnce(&mut [T]),
    visit: &mut dyn FnMut(&Decoded<'a, '_>),
) {
    if let Some(stamp) = frame.joined(block.earlier) {
        let (narrow, values) = (&mut Aligned([T::BLANK; N]), &mut Aligned([0.0; N]));
        let (narrow, values, flags) = (&mut narrow.0, &mut values.0, &mut [Flags::NONE; N]);
        extract(narrow);
        convert(Simd::best(), block, Lane { raw: narrow, values, flags });
        block.check(frame, flags);
        let timeline =
            frame.timeline.moved(-i64::from(block.reach()) * i64::from(link.format.frame_bits));
        let frames_before =
            frame.minor_frame.map(|number| number.get().saturating_sub(1 + block.reach()));
        let raw = &|index: usize| narrow.get(index).map_or(0, |raw| (*raw).into());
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
    ///
    /// Zeros may follow the values, which spares vector loops their tails.
    #[inline]
    pub fn plain(&self) -> Option<(&[f64], Option<Time>, Flags)> {
        let columns = self.block.columns.next_multiple_of(32).min(self.values.len());
        let (values, flags) = (self.values.get(..columns)?, self.flags.get(..columns)?);
        let is_plain = self.link.messages.is_none()
            && self.timeline.is_even()
            && Simd::best().run(
                #[inline(always)]
                || {
                    flags.iter().fold(Flags::NONE, |all, own| all | *own).is_empty()
                        & values.iter().fold(true, |all, value| all & value.is_finite())
                },
            );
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
