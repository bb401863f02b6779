//! Messages inside Ethernet frames.

use super::Protocol;
use super::outlet::Outlet;
use crate::any_link::AnyLink;
use crate::frame::RawFrame;
use crate::history::Stamp;
use crate::{Flags, bits};

const VLAN: [u64; 2] = [0x8100, 0x88A8];
const IPV4: u64 = 0x0800;
const UDP: u64 = 17;
const CHECK_BYTES: usize = 4;

/// What follows the MAC header.
#[derive(Clone, Copy)]
enum Holds<'a> {
    /// The data of a whole UDP datagram.
    Datagram(&'a [u8]),
    /// An IPv4 packet that is cut, or a fragment.
    Part,
    /// An IPv4 packet of another protocol.
    OtherPacket,
    /// Anything but IPv4, with whatever pads it.
    Unknown(&'a [u8]),
}

/// The frame, without padding and check sequence if its length is known, and what it holds.
fn open(frame: &[u8]) -> (&[u8], Holds<'_>) {
    let field = |at: usize, count| bits::read(frame, 8 * at, count);
    let ip = 14 + 4 * (0..2).take_while(|tag| VLAN.contains(&field(12 + 4 * tag, 16))).count();
    if field(ip - 2, 16) != IPV4 {
        return (frame, Holds::Unknown(frame.get(ip..).unwrap_or_default()));
    }
    let (header, total) = (4 * (field(ip, 8) & 15) as usize, field(ip + 2, 16) as usize);
    let Some(frame) = frame.get(..ip + total).filter(|_| (20..=total).contains(&header)) else {
        return (frame, Holds::Part);
    };
    let holds = match (field(ip + 6, 16) & 0x3FFF, field(ip + 9, 8)) {
        (0, UDP) => frame.get(ip + header + 8..).map_or(Holds::Part, Holds::Datagram),
        (0, _) => Holds::OtherPacket,
        _ => Holds::Part,
    };
    (frame, holds)
}

impl<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)> Outlet<'_, L, V> {
    /// A structure's offset counts from the start of the frame. A fixed message is the frame if
    /// it is as long, with or without the check sequence. Others are the frame's payload.
    pub fn ethernet(&mut self, recorded: &[u8], stamp: Stamp) -> bool {
        let (frame, holds) = open(recorded);
        let lengths = [frame.len(), recorded.len(), recorded.len().wrapping_sub(CHECK_BYTES)];
        let (message, is_doubtful) = match (self.messages.protocol, holds) {
            (Protocol::Structured(_), _) => (Some(frame), matches!(holds, Holds::Part)),
            (Protocol::Fixed { bytes, .. }, Holds::Datagram(data)) if data.len() == bytes => {
                (Some(data), false)
            }
            // Every short frame is padded to one length, so only an ID shows that this one is meant.
            (Protocol::Fixed { bytes, has_id }, _) if lengths.contains(&bytes) => {
                (recorded.get(..bytes), !has_id)
            }
            (_, Holds::Datagram(data)) => (Some(data), false),
            (_, Holds::Unknown(data)) => (Some(data), true),
            (_, Holds::Part | Holds::OtherPacket) => (None, false),
        };
        let Some(message) = message else {
            self.drop_message(frame.len());
            return true;
        };
        self.whole(
            message,
            Stamp { flags: stamp.flags | Flags::UNCHECKED.when(is_doubtful), ..stamp },
        )
    }
}
