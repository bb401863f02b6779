//! Messages of one length, on their own or end to end in a stream.

use super::Extent;
use super::outlet::{Filled, Outlet};
use crate::any_link::AnyLink;
use crate::frame::RawFrame;
use crate::history::{STAMP_BYTES, Stamp};
use crate::{Flags, bits};

/// How many unknown messages in a row are taken for undefined ones, before a new search begins.
const PATIENCE: u8 = 4;

#[derive(Clone, Copy)]
pub struct Shape {
    pub bytes: usize,
    pub has_id: bool,
}

impl<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)> Outlet<'_, L, V> {
    /// One message, or several end to end. One of another length needs an ID, and may be cut.
    pub fn fixed(&mut self, shape: Shape, bytes: &[u8], stamp: Stamp) {
        let Some(0) = bytes.len().checked_rem(shape.bytes) else {
            if !shape.has_id {
                return self.drop_message(bytes.len());
            }
            let (extent, stamp) =
                (self.put_fixed(bytes), Stamp { flags: stamp.flags | Flags::UNCHECKED, ..stamp });
            return self.deliver(Filled { extent, stamp, payload: bytes });
        };
        for payload in bytes.chunks(shape.bytes.max(1)) {
            let extent = self.put_fixed(payload);
            self.deliver(Filled { extent, stamp, payload });
        }
    }

    fn put_fixed(&mut self, bytes: &[u8]) -> Extent {
        self.put_bits(0, bytes, 0, 8 * bytes.len());
        Extent::of(8 * bytes.len() as u32)
    }
}

/// The bytes of a stream that are no message yet, each with its stamp.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    start: usize,
    end: usize,
    /// Whether a message is known to start at `start`: the data began there, or a defined one ended.
    is_vouched_for: bool,
    /// How many more unknown messages may pass.
    patience: u8,
}

impl Window {
    pub const NEW: Self = Self { start: 0, end: 0, is_vouched_for: true, patience: 0 };

    pub fn push<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
        buffer: &mut [u8],
        shape: Shape,
        block: &[u8],
        stamp: Stamp,
    ) {
        let (bytes, stamps) = buffer.split_at_mut_checked(2 * shape.bytes).unwrap_or_default();
        let stamps = stamps.as_chunks_mut::<STAMP_BYTES>().0;
        for byte in block {
            if self.end >= bytes.len() {
                move_down(bytes, self.start);
                move_down(stamps, self.start);
                (self.start, self.end) = (0, self.end.saturating_sub(self.start));
            }

            if let Some((place, own)) = bytes.get_mut(self.end).zip(stamps.get_mut(self.end)) {
                (*place, *own) = (*byte, stamp.to_bytes());
            }
            self.end += 1;
            if self.end - self.start == shape.bytes {
                let (payload, stamps) =
                    (bytes.get(self.start..self.end), stamps.get(self.start..self.end));
                self.take(out, shape, payload.unwrap_or_default(), stamps.unwrap_or_default());
            }
        }
    }

    /// Decides about a message's worth of bytes.
    fn take<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
        shape: Shape,
        payload: &[u8],
        stamps: &[[u8; STAMP_BYTES]],
    ) {
        let extent = out.put_fixed(payload);
        let is_defined = out.is_defined(extent);
        if !is_defined && self.patience == 0 {
            (self.start, self.is_vouched_for) = (self.start + 1, false);
            return out.skip_bytes(1);
        }
        let mut stamps = stamps.iter().copied().map(Stamp::from_bytes);
        let first = stamps.next().unwrap_or(Stamp::BLANK);
        let flags = stamps.fold(first.flags, |all, stamp| all | stamp.flags);
        let flags = flags | Flags::UNCHECKED.when(!(shape.has_id && self.is_vouched_for));
        out.deliver(Filled { extent, stamp: Stamp { flags, ..first }, payload });
        self.patience = match (is_defined, self.is_vouched_for || self.patience > 0) {
            (true, true) => PATIENCE,
            _ => self.patience.saturating_sub(1),
        };
        self.is_vouched_for = is_defined;
        self.start = self.end;
    }

    pub fn interrupt<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
    ) {
        if self.end > self.start {
            out.drop_message(self.end - self.start);
        }
        *self = Self { is_vouched_for: false, ..Self::NEW };
    }
}

/// Moves the elements from `start` on to the front. They are no more than those before them.
fn move_down<T: Copy>(elements: &mut [T], start: usize) {
    let (front, rest) = elements.split_at_mut_checked(start).unwrap_or_default();
    bits::copy(rest, front);
}
