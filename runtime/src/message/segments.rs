//! Messages that come in segments.

use super::outlet::Outlet;
use crate::any_link::AnyLink;
use crate::bits;
use crate::ch10::Segment;
use crate::frame::RawFrame;
use crate::history::Stamp;

/// The message whose first segments have come.
#[derive(Clone, Copy, Debug)]
pub struct Partial(Option<(u16, usize, Stamp)>);

impl Partial {
    pub const NONE: Self = Self(None);

    /// Adds a segment, and gives the message if that completes it.
    pub fn push<'b, L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
        buffer: &'b mut [u8],
        (subchannel, segment): (u16, Segment),
        bytes: &[u8],
        stamp: Stamp,
    ) -> Option<(&'b [u8], Stamp)> {
        if segment == Segment::First {
            self.interrupt(out);
            self.0 = Some((subchannel, 0, stamp));
        }
        let Some((_, length, first)) = self.0.filter(|(own, ..)| *own == subchannel) else {
            out.skip_bytes(bytes.len());
            return None;
        };
        let (end, stamp) =
            (length + bytes.len(), Stamp { flags: first.flags | stamp.flags, ..first });
        self.0 = Some((subchannel, end, stamp));
        let Some(place) = buffer.get_mut(length..end) else {
            self.interrupt(out);
            return None;
        };
        bits::copy(bytes, place);
        self.0.take_if(|_| segment == Segment::Last)?;
        Some((buffer.get(..end)?, stamp))
    }

    pub fn interrupt<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
    ) {
        if let Some((_, length, _)) = self.0.take() {
            out.drop_message(length);
        }
    }
}
