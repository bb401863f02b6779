//! The push decoder for messages.

use core::marker::PhantomData;

use super::Receiver;
use crate::any_link::Typed;
use crate::ch10::{Clock, Packet};
use crate::compiled::{Array, Compiled, Guest};
use crate::decoder::typed;
use crate::{Frame, Statistics, Time};

#[doc(hidden)]
pub trait Mil1553Link: Compiled {}

#[doc(hidden)]
pub trait Arinc429Link: Compiled {}

#[doc(hidden)]
pub trait ByteLink: Compiled {}

/// Finds a link's messages in the packets of one Chapter 10 channel, in the frames of a PCM link,
/// or in what your own hardware gives.
///
/// Each method visits a message once for each definition that it matches, or once without a name
/// if there is none. A `time` is only passed on, to the messages that begin in what is pushed.
pub struct MessageDecoder<L: Compiled> {
    link: Typed<L>,
    receiver: Receiver<L::Buffer>,
}

impl<L: Compiled> Default for MessageDecoder<L> {
    fn default() -> Self {
        Self::new()
    }
}

impl<L: Compiled> MessageDecoder<L> {
    /// A decoder that has seen nothing.
    pub const fn new() -> Self {
        const { Self { link: Typed(PhantomData), receiver: Receiver::new(Array::BLANK) } }
    }

    /// Takes only the messages that have this sub-channel or bus number in their packets, whatever
    /// the TMATS says.
    pub fn set_subchannel(&mut self, subchannel: u16) {
        self.receiver.subchannel = Some(subchannel);
    }

    /// Takes the next packet of one channel.
    pub fn push_packet(
        &mut self,
        packet: &Packet<'_>,
        clock: &Clock,
        visit: impl FnMut(L::Frame<'_>),
    ) {
        self.receiver.push_packet(&self.link, packet, clock, typed::<L>(visit));
    }

    /// Takes the next frame of the PCM link that holds the Chapter 8 words or the transfer frames.
    ///
    /// Push every frame that the host's decoder delivers.
    pub fn push_host(&mut self, host: &Frame<'_, L::Host>, visit: impl FnMut(L::Frame<'_>))
    where
        L: Guest,
    {
        let host_format = &<L::Host as Compiled>::LINK.format;
        self.receiver.push_host(&self.link, host_format, host.raw(), typed::<L>(visit));
    }

    /// Takes the words of one MIL-STD-1553 transfer in bus order, from its command to its last
    /// status or data word. If they are not as many as the command asks for, it is flagged `bus_error`.
    #[inline]
    pub fn push_transfer(
        &mut self,
        words: &[u16],
        time: Option<Time>,
        visit: impl FnMut(L::Frame<'_>),
    ) where
        L: Mil1553Link,
    {
        self.receiver.push_transfer(&self.link, words, false, time, typed::<L>(visit));
    }

    /// Like [`Self::push_transfer`], for one that starts with a receive and a transmit command.
    #[inline]
    pub fn push_terminal_to_terminal(
        &mut self,
        words: &[u16],
        time: Option<Time>,
        visit: impl FnMut(L::Frame<'_>),
    ) where
        L: Mil1553Link,
    {
        self.receiver.push_transfer(&self.link, words, true, time, typed::<L>(visit));
    }

    /// Takes an ARINC 429 word whose lowest bit is the first sent. So its label is reversed in the
    /// low byte, and its top bit is the parity bit; even parity is flagged.
    #[inline]
    pub fn push_word(&mut self, word: u32, time: Option<Time>, visit: impl FnMut(L::Frame<'_>))
    where
        L: Arinc429Link,
    {
        self.receiver.push_word(&self.link, word, time, typed::<L>(visit));
    }

    /// Takes the next bytes of a serial stream, in any chunking.
    pub fn push(&mut self, bytes: &[u8], time: Option<Time>, visit: impl FnMut(L::Frame<'_>))
    where
        L: ByteLink,
    {
        self.receiver.push_stream(&self.link, bytes, time, typed::<L>(visit));
    }

    /// Takes bytes that hold one whole message or several, such as a datagram.
    pub fn push_message(
        &mut self,
        bytes: &[u8],
        time: Option<Time>,
        visit: impl FnMut(L::Frame<'_>),
    ) where
        L: ByteLink,
    {
        self.receiver.push_message(&self.link, bytes, time, typed::<L>(visit));
    }

    /// Ends the data, or marks a gap in it. No message spans that.
    pub fn finish(&mut self, visit: impl FnMut(L::Frame<'_>)) {
        self.receiver.interrupt(&self.link, typed::<L>(visit));
    }

    /// What has been delivered and skipped so far. Messages count as frames.
    pub const fn statistics(&self) -> Statistics {
        self.receiver.statistics()
    }
}
