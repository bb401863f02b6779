//! The ways into one link of messages, whatever carries them.

use super::bus::Times;
use super::outlet::Outlet;
use super::state::State;
use crate::any_link::AnyLink;
use crate::ch10::{Clock, DataType, Packet};
use crate::frame::RawFrame;
use crate::history::Stamp;
use crate::{Flags, Format, Statistics, Time};

/// What a [`MessageDecoder`](super::MessageDecoder) is, for any link. `B` has the link's `buffer_bytes`.
///
/// Each method visits a message once for each definition that it matches, or once with no number.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Receiver<B> {
    buffer: B,
    statistics: Statistics,
    state: State,
    /// The sub-channel to take, whatever the TMATS says.
    pub subchannel: Option<u16>,
}

impl<B> Receiver<B> {
    pub const fn new(buffer: B) -> Self {
        Self { buffer, statistics: Statistics::NONE, state: State::NEW, subchannel: None }
    }

    pub const fn statistics(&self) -> Statistics {
        let mut statistics = self.statistics;
        self.state.guest.add_losses(&mut statistics);
        statistics
    }
}

impl<B: AsMut<[u8]>> Receiver<B> {
    #[inline(always)]
    fn with<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        link: &L,
        visit: V,
        work: impl FnOnce(&mut State, &mut Outlet<'_, L, V>, &mut [u8]),
    ) {
        let Some(messages) = link.link().messages else { return };
        let parts = self.buffer.as_mut().split_at_mut_checked(messages.container_bytes);
        let ((container, assembly), statistics) = (parts.unwrap_or_default(), &mut self.statistics);
        work(
            &mut self.state,
            &mut Outlet { link, messages, container, statistics, visit },
            assembly,
        );
    }

    pub fn push_packet<L: AnyLink + ?Sized>(
        &mut self,
        link: &L,
        packet: &Packet<'_>,
        clock: &Clock,
        visit: impl FnMut(RawFrame<'_>),
    ) {
        let chosen = self.subchannel;
        self.with(link, visit, |state, out, assembly| {
            let expected = state.next_sequence.replace(packet.sequence().wrapping_add(1));
            if expected.is_some_and(|expected| expected != packet.sequence()) || packet.overflowed()
            {
                out.statistics.packet_gaps += 1;
                state.interrupt(out);
            }
            let (wanted, mut messages) =
                (chosen.or(out.messages.subchannel_in(packet.channel())), packet.messages(clock));
            let mut fits = packet.data_type() != DataType::PCM;
            for message in messages
                .by_ref()
                .filter(|each| wanted.is_none_or(|wanted| wanted == each.subchannel))
            {
                fits &= state.take(out, assembly, &message);
            }
            out.statistics.misfit_packets +=
                u64::from(!fits || (messages.is_malformed() && !packet.is_truncated()));
            if messages.is_malformed() || packet.is_truncated() {
                state.interrupt(out);
            }
        });
    }

    pub fn push_host<L: AnyLink + ?Sized>(
        &mut self,
        link: &L,
        host_format: &Format<'_>,
        host: &RawFrame<'_>,
        visit: impl FnMut(RawFrame<'_>),
    ) {
        self.with(link, visit, |state, out, assembly| {
            state.guest.push(out, assembly, host_format, host)
        });
    }

    #[inline]
    pub fn push_transfer<L: AnyLink + ?Sized>(
        &mut self,
        link: &L,
        words: &[u16],
        terminal_to_terminal: bool,
        time: Option<Time>,
        visit: impl FnMut(RawFrame<'_>),
    ) {
        let stamp = Stamp { time, flags: Flags::NONE };
        self.with(link, visit, |_, out, _| {
            out.transfer(words, |word| word, terminal_to_terminal, stamp, Times::default())
        });
    }

    #[inline]
    pub fn push_word<L: AnyLink + ?Sized>(
        &mut self,
        link: &L,
        word: u32,
        time: Option<Time>,
        visit: impl FnMut(RawFrame<'_>),
    ) {
        let stamp = Stamp { time, flags: Flags::NONE }.with_parity_of(word);
        self.with(link, visit, |_, out, _| out.arinc_word(0, word, stamp, Times::default()));
    }

    /// The next bytes of a stream. A link of structured messages takes them as one frame.
    pub fn push_stream<L: AnyLink + ?Sized>(
        &mut self,
        link: &L,
        bytes: &[u8],
        time: Option<Time>,
        visit: impl FnMut(RawFrame<'_>),
    ) {
        let stamp = Stamp { time, flags: Flags::NONE };
        self.with(link, visit, |state, out, assembly| {
            _ = state.stream(out, assembly, bytes, stamp)
        });
    }

    pub fn push_message<L: AnyLink + ?Sized>(
        &mut self,
        link: &L,
        bytes: &[u8],
        time: Option<Time>,
        visit: impl FnMut(RawFrame<'_>),
    ) {
        self.with(link, visit, |_, out, _| {
            _ = out.whole(bytes, Stamp { time, flags: Flags::NONE })
        });
    }

    /// Ends a run of data.
    pub fn interrupt<L: AnyLink + ?Sized>(&mut self, link: &L, visit: impl FnMut(RawFrame<'_>)) {
        self.with(link, visit, |state, out, _| state.interrupt(out));
    }
}
