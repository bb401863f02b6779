//! Fills the container, finds the definitions that it matches, and hands it on.

use super::{Definition, Extent, Messages, text};
use crate::any_link::AnyLink;
use crate::frame::RawFrame;
use crate::history::Stamp;
use crate::{Statistics, bits};

pub struct Outlet<'a, L: ?Sized, V> {
    pub link: &'a L,
    pub messages: &'a Messages<'a>,
    pub container: &'a mut [u8],
    pub statistics: &'a mut Statistics,
    pub visit: V,
}

/// A message whose container is filled.
#[derive(Clone, Copy)]
pub struct Filled<'a> {
    pub extent: Extent,
    pub stamp: Stamp,
    /// Its bytes as they came, if it is made of bytes.
    pub payload: &'a [u8],
}

impl<'a, L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)> Outlet<'a, L, V> {
    #[inline(always)]
    pub fn put<const N: usize>(&mut self, at: usize, bytes: [u8; N]) {
        if let Some(place) = self.container.get_mut(at..).and_then(<[u8]>::first_chunk_mut) {
            *place = bytes;
        }
    }

    /// Copies `length` bits from `first_bit` on to the container from `at`, as far as its cells.
    pub fn put_bits(&mut self, at: usize, bytes: &[u8], first_bit: usize, length: usize) {
        let body = self.container.get_mut(at..self.messages.cells).unwrap_or_default();
        let end = length.div_ceil(8).min(body.len());
        bits::align(bytes, first_bit, body.get_mut(..end).unwrap_or_default());
    }

    /// The numbers of the definitions that the container matches by one key.
    #[inline(always)]
    fn found(&self, key: usize, extent: Extent) -> &'a [u16] {
        match self.messages.keys.get(key) {
            Some(needs) if extent.covers(*needs) => self.link.identify(key, self.container),
            _ => &[],
        }
    }

    pub fn is_defined(&self, extent: Extent) -> bool {
        (0..self.messages.keys.len()).any(|key| !self.found(key, extent).is_empty())
    }

    /// Hands the message on once for each definition that it matches, or once if there is none.
    #[inline(always)]
    pub fn deliver(&mut self, message: Filled<'_>) {
        self.deliver_and(message, |_, _, _| {});
    }

    /// Like [`Self::deliver`], and calls `then` after each match. That must leave the container as it was.
    #[inline(always)]
    pub fn deliver_and(
        &mut self,
        message: Filled<'_>,
        mut then: impl FnMut(&mut Self, u16, &Definition<'_>),
    ) {
        let (serial, mut is_defined) = (self.statistics.frames, false);
        self.statistics.frames += 1;
        for key in 0..self.messages.keys.len() {
            for number in self.found(key, message.extent) {
                let Some(definition) = self.messages.definition(*number) else { continue };
                if !definition.fields.is_empty() {
                    let cells = self.container.get_mut(self.messages.cells..).unwrap_or_default();
                    text::parse(&self.messages.protocol, definition.fields, message.payload, cells);
                }
                is_defined = true;
                self.show(*number, serial, message);
                then(self, *number, definition);
            }
        }
        if !is_defined {
            self.statistics.unknown_frames += 1;
            self.show(0, serial, message);
        }
    }

    #[inline(always)]
    fn show(&mut self, number: u16, serial: u64, Filled { extent, stamp, payload }: Filled<'_>) {
        let message = RawFrame::message(self.container, number, extent, stamp, payload);
        (self.visit)(RawFrame { serial, ..message });
    }

    pub fn skip_bytes(&mut self, bytes: usize) {
        self.statistics.skipped_bits += 8 * bytes as u64;
    }

    /// Counts a message that is left out because it is cut, too long, or of the wrong length.
    pub fn drop_message(&mut self, bytes: usize) {
        self.statistics.partial_frames += 1;
        self.skip_bytes(bytes);
    }
}
