//! Messages with a header that may give their length, and sub-messages within them.

use core::ops::Range;

use super::Extent;
use super::container::{BODY, PARENT};
use super::outlet::{Filled, Outlet};
use crate::any_link::AnyLink;
use crate::bits;
use crate::frame::RawFrame;
use crate::history::Stamp;

/// Where messages start in what carries them, and how long they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
#[non_exhaustive]
pub struct Framing {
    pub offset_bytes: u32,
    /// The length; or the least length, if a field gives it.
    pub bits: u32,
    pub field: Option<LengthField>,
}

/// A length in bits is the field's value times `unit`, plus `bias`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct LengthField {
    pub first_bit: u32,
    pub elements: u32,
    pub element_bits: u32,
    /// Whether each element has its low byte first.
    pub little_endian: bool,
    pub unit: u32,
    pub bias: i64,
}

impl Framing {
    pub const fn new(offset_bytes: u32, bits: u32) -> Self {
        Self { offset_bytes, bits, field: None }
    }

    pub const fn field(self, field: LengthField) -> Self {
        Self { field: Some(field), ..self }
    }

    /// Where the message at the start of `rest` ends, if its length is possible.
    fn end(&self, bytes: &[u8], rest: &Range<usize>) -> Option<usize> {
        let length = match &self.field {
            None => self.bits as usize,
            Some(field) => field.length(bytes, rest.start)?,
        };
        let is_possible = (self.bits.max(1) as usize..=rest.len()).contains(&length);
        is_possible.then(|| rest.start + length)
    }

    /// The bits of each message in `rest`, up to the first of an impossible length.
    fn split(&self, bytes: &[u8], mut rest: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        core::iter::from_fn(move || {
            let end = self.end(bytes, &rest)?;
            Some(core::mem::replace(&mut rest.start, end)..end)
        })
    }
}

impl LengthField {
    fn length(&self, bytes: &[u8], start: usize) -> Option<usize> {
        let value = (0..self.elements).try_fold(0u64, |value, index| {
            let first = self.first_bit.checked_add(index.checked_mul(self.element_bits)?)?;
            let mut element =
                bits::read(bytes, start.checked_add(first as usize)?, self.element_bits);
            if self.little_endian {
                element = element.swap_bytes().unbounded_shr(64u32.checked_sub(self.element_bits)?);
            }
            (value.leading_zeros() >= self.element_bits)
                .then(|| value.unbounded_shl(self.element_bits) | element)
        })?;
        usize::try_from(value.checked_mul(self.unit.into())?.checked_add_signed(self.bias)?).ok()
    }
}

impl<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)> Outlet<'_, L, V> {
    /// The messages in one frame of their carrier.
    pub fn structured(&mut self, framing: &Framing, bytes: &[u8], stamp: Stamp) {
        for place in self.places(framing, bytes, 0..8 * bytes.len()) {
            let message = self.put_structure(0, bytes, &place, stamp);
            self.deliver_and(message, |out, number, definition| {
                let Some(inner) = &definition.inner else { return };
                for part in out.places(inner, bytes, place.clone()) {
                    let part = out.put_structure(number, bytes, &part, stamp);
                    out.deliver(part);
                }
                out.put_structure(0, bytes, &place, stamp);
            });
        }
    }

    /// Messages after the first count only if they fill `within`, since what follows may be a
    /// trailer. Counts what is left.
    fn places<'f>(
        &mut self,
        framing: &'f Framing,
        bytes: &'f [u8],
        within: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> + use<'f, L, V> {
        let start = within.start.saturating_add((framing.offset_bytes as usize).saturating_mul(8));
        let split = || framing.split(bytes, start.min(within.end)..within.end);
        let fills = split().last().is_some_and(|last| within.end - last.end < 8);
        match split().next() {
            Some(first) if !fills => {
                self.statistics.skipped_bits += (within.end - first.end) as u64
            }
            None if start != within.end => self.drop_message(within.end.saturating_sub(start) / 8),
            _ => {}
        }
        split().take(if fills { usize::MAX } else { 1 })
    }

    fn put_structure<'b>(
        &mut self,
        parent: u16,
        bytes: &'b [u8],
        place: &Range<usize>,
        stamp: Stamp,
    ) -> Filled<'b> {
        self.put(PARENT, parent.to_be_bytes());
        self.put_bits(BODY, bytes, place.start, place.len());
        let payload = bytes.get(place.start / 8..place.end.div_ceil(8)).unwrap_or_default();
        Filled { extent: Extent::of(place.len() as u32), stamp, payload }
    }
}
