//! The constant tables that describe a link, for code that does not know its measurements by name.

use crate::block::Block;
use crate::message::{Extent, Messages};
use crate::{Format, Measurement, MinorFrame};

/// A data link: its frames and what they carry.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link<'a> {
    /// The name as the TMATS spells it. A link's measurement lists all bear it.
    pub name: &'a str,
    /// What tells it from every other link: its name, or its host's path and its own part, as in `PCM/CLIMB`.
    pub path: &'a str,
    /// The path of the link whose frames carry it, if there is one.
    pub host: Option<&'a str>,
    /// The Chapter 10 channels that the TMATS says carry it.
    pub channels: &'a [u16],
    /// The shape of its frames. For a link of messages it says nothing that is meant to stay.
    pub format: Format<'a>,
    /// Its measurements.
    pub measurements: &'a [Measurement<'a>],
    /// The columns of a [`Row`](crate::Row): one for each place in a minor frame that a
    /// measurement is sampled at.
    pub columns: &'a [Column],
    #[doc(hidden)]
    pub blocks: &'a [Block<'a>],
    /// For each minor frame, the blocks that it holds. Entry 0 is for a frame of unknown number.
    #[doc(hidden)]
    pub schedule: &'a [&'a [u16]],
    /// If it carries messages. Its format is then that of their container.
    #[doc(hidden)]
    pub messages: Option<&'a Messages<'a>>,
}

impl<'a> Link<'a> {
    #[doc(hidden)]
    pub const fn new(
        name: &'a str,
        format: Format<'a>,
        measurements: &'a [Measurement<'a>],
    ) -> Self {
        Self {
            name,
            path: name,
            host: None,
            channels: &[],
            format,
            measurements,
            columns: &[],
            blocks: &[],
            schedule: &[],
            messages: None,
        }
    }

    #[doc(hidden)]
    pub const fn within(self, host: &'a str, path: &'a str) -> Self {
        Self { host: Some(host), path, ..self }
    }

    #[doc(hidden)]
    pub const fn channels(self, channels: &'a [u16]) -> Self {
        Self { channels, ..self }
    }

    #[doc(hidden)]
    pub const fn rows(
        self,
        columns: &'a [Column],
        blocks: &'a [Block<'a>],
        schedule: &'a [&'a [u16]],
    ) -> Self {
        Self { columns, blocks, schedule, ..self }
    }

    #[doc(hidden)]
    pub const fn messages(self, messages: &'a Messages<'a>) -> Self {
        Self { messages: Some(messages), ..self }
    }

    #[doc(hidden)]
    pub const fn path(self, path: &'a str) -> Self {
        Self { path, ..self }
    }

    /// The measurement with this name, which ignores ASCII case.
    pub fn measurement(&self, name: &str) -> Option<&'a Measurement<'a>> {
        self.measurements.iter().find(|measurement| measurement.name.eq_ignore_ascii_case(name))
    }

    /// The columns of the measurement with this name, which ignores ASCII case.
    ///
    /// This searches the tables, so call it once, outside a loop over rows.
    pub fn columns_of(&self, name: &str) -> impl Iterator<Item = usize> + use<'a> {
        let wanted = self.measurements.iter().position(|m| m.name.eq_ignore_ascii_case(name));
        let columns = self.columns.iter().enumerate();
        columns
            .filter(move |(_, column)| Some(column.measurement) == wanted)
            .map(|(index, _)| index)
    }

    /// The numbers of the blocks in a minor frame, ascending.
    #[inline]
    pub(crate) fn scheduled(&self, frame: Option<MinorFrame>) -> &'a [u16] {
        self.schedule
            .get(usize::from(frame.map_or(0, MinorFrame::get)))
            .copied()
            .unwrap_or_default()
    }
}

/// One place in a minor frame at which a measurement is sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// An index into [`Link::measurements`].
    pub measurement: usize,
    /// Where the sample's earliest word starts, in bits from the start of its minor frame.
    pub bit: u32,
    /// How much of a message must be there to give the sample.
    #[doc(hidden)]
    pub needs: Extent,
}

impl Column {
    #[doc(hidden)]
    pub const fn new(measurement: usize, bit: u32) -> Self {
        Self { measurement, bit, needs: Extent::NONE }
    }

    #[doc(hidden)]
    pub const fn of_message(measurement: usize, needs: Extent) -> Self {
        Self { measurement, bit: 0, needs }
    }
}
