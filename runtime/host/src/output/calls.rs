//! A call for each sample, in the order of the rows of CSV.

use std::collections::HashMap;
use std::ffi::{CStr, CString};
use std::ops::ControlFlow;
use std::path::PathBuf;

use tmatsc_runtime::Sample;

use super::sequence::Sequence;
use super::{Origin, Record, Series, Sink};
use crate::error::{Error, Result};
use crate::v1::{Listed, c_string};

/// A sample, and where it comes from.
#[non_exhaustive]
pub struct Delivery<'d> {
    /// With the characters of a text field.
    pub sample: &'d Sample<'d>,
    /// An index into [`measurements`](crate::v1::measurements).
    pub index: usize,
    /// What the `link` column of CSV says.
    pub link: &'d CStr,
    /// The channel that the link's packets bear.
    pub channel: Option<u16>,
}

pub(crate) struct Calls<F> {
    /// By the link's path, unless it is derived, and by name.
    indices: HashMap<(Option<&'static str>, &'static str), usize>,
    visit: F,
}

pub(crate) struct Source {
    link: CString,
    channel: Option<u16>,
    /// One for each series.
    indices: Vec<usize>,
}

impl<F: FnMut(&Delivery<'_>) -> ControlFlow<()>> Calls<F> {
    pub fn new(listed: &[Listed], visit: F) -> Self {
        let key = |each: &Listed| ((!each.is_derived).then_some(each.link), each.measurement.name);
        Self { indices: listed.iter().map(key).zip(0..).collect(), visit }
    }

    fn call(&mut self, source: &Source, series: usize, sample: &Sample<'_>) -> Result {
        let Source { link, channel, indices } = source;
        match (self.visit)(&Delivery { sample, index: indices[series], link, channel: *channel }) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Interrupted),
        }
    }
}

impl<F: FnMut(&Delivery<'_>) -> ControlFlow<()>> Sink for Calls<F> {
    type Stream<'a> = (Source, Sequence<'a>);

    fn open<'a>(&mut self, origin: &Origin<'a, '_>) -> Self::Stream<'a> {
        // Shortens the keys' lifetime to that of the origin.
        let known: &HashMap<(Option<&str>, &str), usize> = &self.indices;
        let index = |each: &Series<'_>| known[&(origin.measured_in, each.measurement.name)];
        let (link, indices) = (c_string(&origin.label.link), origin.series.iter().map(index));
        let source = Source { link, channel: origin.channel, indices: indices.collect() };
        (source, Sequence::new(origin))
    }

    fn write<'a>(&mut self, stream: &mut Self::Stream<'a>, record: &mut impl Record<'a>) -> Result {
        let (source, sequence) = stream;
        sequence.push(record, |series, sample| self.call(source, series, sample))
    }

    fn close(&mut self, (source, sequence): Self::Stream<'_>) -> Result {
        sequence.end(|series, sample| self.call(&source, series, sample))
    }

    fn flush(&mut self) -> Result {
        Ok(())
    }

    fn finish(self) -> Result<Vec<PathBuf>> {
        Ok(Vec::new())
    }
}
