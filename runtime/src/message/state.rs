//! Gives what a packet or a stream holds to the reader of the link's protocol.

use super::Protocol;
use super::bus::Times;
use super::delimited::Line;
use super::fixed::{Shape, Window};
use super::hosted::Guest;
use super::outlet::Outlet;
use super::segments::Partial;
use crate::Flags;
use crate::any_link::AnyLink;
use crate::ch10::{self, Content, Segment};
use crate::frame::RawFrame;
use crate::history::Stamp;

/// What is kept from one push to the next.
#[derive(Clone, Debug)]
pub(super) struct State {
    pub next_sequence: Option<u8>,
    /// Bytes of two serial lines must not mix, so without a choice the first one seen is kept.
    serial_line: Option<u16>,
    line: Line,
    window: Window,
    partial: Partial,
    pub guest: Guest,
}

impl State {
    pub const NEW: Self = Self {
        next_sequence: None,
        serial_line: None,
        line: Line::NEW,
        window: Window::NEW,
        partial: Partial::NONE,
        guest: Guest::NEW,
    };

    /// Whether the message is of a kind that the link can carry.
    #[inline(always)]
    pub fn take<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
        assembly: &mut [u8],
        message: &ch10::Message<'_>,
    ) -> bool {
        let (stamp, subchannel) =
            (Stamp { time: Some(message.time), flags: message.flags }, message.subchannel);
        match (out.messages.protocol, message.content) {
            (Protocol::Mil1553 { .. }, Content::Mil1553 { words, terminal_to_terminal, .. }) => {
                out.transfer(
                    words,
                    u16::from_le_bytes,
                    terminal_to_terminal,
                    stamp,
                    Times::default(),
                );
            }
            (Protocol::Arinc429 { .. }, Content::Arinc429(word)) => {
                out.arinc_word(subchannel as u8, word, stamp, Times::default());
            }
            (
                Protocol::Analog { rate, subchannels },
                Content::Analog { raw, bits, ordinal, count, is_numbered, tick, may_be_filler },
            ) => {
                // Without numbers, the packet has just the sub-channels that are on, or else all.
                let listed = subchannels
                    .get(usize::from(ordinal))
                    .filter(|_| !is_numbered && subchannels.len() == usize::from(count));
                let time = Some(message.time.plus((f64::from(tick) * 1e9 / rate + 0.5) as i64));
                out.analog(
                    listed.copied().unwrap_or(subchannel),
                    bits,
                    raw,
                    Stamp { time, flags: stamp.flags | Flags::UNCHECKED.when(may_be_filler) },
                );
            }
            (Protocol::Discrete, Content::Discrete { states, bits, msb_aligned, .. }) => {
                out.discrete(states, bits, msb_aligned, stamp);
            }
            (_, Content::Uart(bytes))
                if *self.serial_line.get_or_insert(subchannel) != subchannel =>
            {
                out.skip_bytes(bytes.len())
            }
            (_, Content::Uart(bytes)) => return self.stream(out, assembly, bytes, stamp),
            (_, Content::Bytes { bytes, segment: Segment::Whole, .. }) => {
                return out.whole(bytes, stamp);
            }
            (_, Content::Bytes { bytes, segment, .. }) => {
                let joined = self.partial.push(out, assembly, (subchannel, segment), bytes, stamp);
                return joined.is_none_or(|(bytes, stamp)| out.whole(bytes, stamp));
            }
            (_, Content::Ethernet(frame)) => return out.ethernet(frame, stamp),
            _ => return false,
        }
        true
    }

    pub fn stream<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
        assembly: &mut [u8],
        block: &[u8],
        stamp: Stamp,
    ) -> bool {
        match out.messages.protocol {
            Protocol::Fixed { bytes, has_id } => {
                self.window.push(out, assembly, Shape { bytes, has_id }, block, stamp)
            }
            Protocol::Delimited { end, .. } => self.line.push(out, assembly, end, block, stamp),
            // Nothing shows where a structure starts in a stream, but a block may well.
            _ => return out.whole(block, Stamp { flags: stamp.flags | Flags::UNCHECKED, ..stamp }),
        }
        true
    }

    pub fn interrupt<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
    ) {
        self.line.interrupt(out);
        self.window.interrupt(out);
        self.partial.interrupt(out);
        self.guest.interrupt(out);
    }
}

impl<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)> Outlet<'_, L, V> {
    /// Bytes that begin and end with a message. Says whether the link carries bytes.
    pub(super) fn whole(&mut self, bytes: &[u8], stamp: Stamp) -> bool {
        match &self.messages.protocol {
            Protocol::Fixed { bytes: length, has_id } => {
                self.fixed(Shape { bytes: *length, has_id: *has_id }, bytes, stamp)
            }
            Protocol::Delimited { end, .. } => self.lines(bytes, end, stamp),
            Protocol::Structured(framing) => self.structured(framing, bytes, stamp),
            _ => return false,
        }
        true
    }
}
