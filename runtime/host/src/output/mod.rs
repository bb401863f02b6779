//! From timed samples, of any source, to files.

mod block;
mod bytes;
mod calls;
mod csv;
mod destination;
mod extremes;
mod packets;
mod plan;
mod quicklook;
mod rows;
mod sequence;
mod summary;
mod table;
mod text;

use std::collections::BTreeMap;
use std::path::PathBuf;

use tmatsc_runtime::ch10::{Clock, Packet};
use tmatsc_runtime::{Flags, Link, Measurement, Sample, Time};

pub(crate) use self::block::{PlainBlock, Visitor, block_columns};
pub(crate) use self::bytes::Bytes;
pub(crate) use self::calls::Calls;
pub use self::calls::Delivery;
pub use self::csv::CsvRows;
pub use self::destination::{Destination, Output};
pub(crate) use self::packets::{PacketFile, content_name};
pub(crate) use self::plan::{Plan, Shape};
pub(crate) use self::quicklook::Quicklook;
pub(crate) use self::rows::Rows;
pub(crate) use self::summary::Summary;
#[cfg(feature = "tables")]
pub use self::table::Table;
pub(crate) use self::table::{Tables, hertz};
pub(crate) use self::text::aligned;
use crate::error::Result;
use crate::label::Label;
use crate::mission::{Mission, TmatsInput};
use crate::report::Report;

/// A way to write samples. A sink that is dropped without [`Self::finish`] replaces no file.
pub(crate) trait Sink {
    /// What the sink keeps for each origin.
    type Stream<'a>;

    /// Sees each packet of a recording, with the mission of its time.
    fn observe(&mut self, _: &Packet<'_>, _: &Clock, _: &dyn Mission) {}

    fn open<'a>(&mut self, origin: &Origin<'a, '_>) -> Self::Stream<'a>;

    fn write<'a>(&mut self, stream: &mut Self::Stream<'a>, record: &mut impl Record<'a>) -> Result;

    fn close(&mut self, stream: Self::Stream<'_>) -> Result;

    /// Lets a live reader see what has been written.
    fn flush(&mut self) -> Result;

    /// Learns what became of the input, before [`Self::finish`].
    fn conclude(&mut self, _: &Report) {}

    /// Puts the files in place, and names them.
    fn finish(self) -> Result<Vec<PathBuf>>;
}

/// Where a stream of records comes from.
pub(crate) struct Origin<'a, 'o> {
    pub label: Label,
    /// The link's name in the TMATS.
    pub link: &'a str,
    /// The link's path, unless the series are derived parameters.
    pub measured_in: Option<&'a str>,
    pub channel: Option<u16>,
    pub series: Vec<Series<'a>>,
    /// The link whose frames the records are, if they are frames. Its measurements are `series`.
    pub frames: Option<&'a Link<'a>>,
    /// Whether the frames' bits come in bursts, so that a place in them does not give a time.
    pub is_bursty: bool,
    pub inputs: &'o [TmatsInput],
}

/// The samples of one measurement.
pub(crate) struct Series<'a> {
    pub measurement: &'a Measurement<'a>,
    pub kind: Kind,
    pub spacing: Spacing,
    pub is_selected: bool,
    /// The width of its samples, if they are pieces of a byte stream.
    pub stream_bits: Option<u32>,
}

/// When samples come, which decides the table that they go in.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// At fixed places in [`Origin::frames`].
    InFrames,
    /// At any time. In the table of this name, those of one record and one time share a row.
    Irregular(String),
    /// On one clock with others. In the table of this name, those of one time share a row.
    Clocked(String),
    /// In turn with others. In the table of this name, each has its own times, and a row ends when
    /// a series recurs.
    Staggered(String),
}

/// A column's type. Each holds the values of those before it that a measurement can mix it with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    /// Counts are signed where they fit, so that a difference of two does not wrap.
    Int32,
    Int64,
    UInt64,
    Float64,
    /// One of a few names.
    States,
    Text,
}

/// Samples that came together: those of a frame, a message or an instant.
pub(crate) trait Record<'a> {
    /// `None` unless it is a frame whose number is known.
    fn place(&self) -> Option<FramePlace> {
        None
    }

    /// Visits the selected samples, in any order. It is called at most once, so it may do work.
    fn samples(&mut self, visit: impl FnMut(Placed<'a>));

    /// In the place of [`Self::samples`]: the same, in blocks where it can.
    fn visit(&mut self, visitor: &mut impl Visitor<'a>) {
        self.samples(|placed| visitor.sample(placed));
    }

    /// After [`Self::samples`]: the characters of the text sample that has this column.
    fn text(&self, _column: usize) -> Option<&str> {
        None
    }
}

impl<'a> Record<'a> for &[Placed<'a>] {
    fn samples(&mut self, visit: impl FnMut(Placed<'a>)) {
        self.iter().copied().for_each(visit);
    }
}

/// Where a frame stands among its link's.
#[derive(Clone, Copy)]
pub(crate) struct FramePlace {
    /// In its major frame, from 1.
    pub number: u16,
    /// One more than the last frame's, if it follows that without a gap.
    pub serial: u64,
    pub time: Option<Time>,
    /// Whether lock was lost after it.
    pub slipped: bool,
}

/// A sample, and where it stands.
#[derive(Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub sample: Sample<'a>,
    /// An index into [`Origin::series`].
    pub measurement: usize,
    /// Where it begins, in bits from the start of the major frame; in a message, its turn.
    /// It orders samples even without time.
    pub bit: u64,
}

/// How often each set of flags occurred.
#[derive(Clone, Debug, Default)]
pub(crate) struct FlagCounts(Vec<(Flags, u64)>);

impl FlagCounts {
    #[inline]
    pub fn add(&mut self, flags: Flags) {
        self.add_many(flags, 1);
    }

    #[inline]
    pub fn add_many(&mut self, flags: Flags, more: u64) {
        if !flags.is_empty() && more > 0 {
            match self.0.iter_mut().find(|(known, _)| *known == flags) {
                Some((_, count)) => *count += more,
                None => self.0.push((flags, more)),
            }
        }
    }

    pub fn add_all(&mut self, other: &Self) {
        other.0.iter().for_each(|(flags, count)| self.add_many(*flags, *count));
    }

    /// Every flag that occurred.
    pub fn all(&self) -> Flags {
        self.0.iter().fold(Flags::NONE, |all, (flags, _)| all | *flags)
    }

    /// How often each flag was set, by name.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let mut counts = BTreeMap::new();
        for (flags, count) in &self.0 {
            flags.names().for_each(|name| *counts.entry(name).or_default() += count);
        }
        counts.into_iter()
    }
}
