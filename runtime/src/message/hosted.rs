//! Messages in the frames of a PCM link: Chapter 8 words, and source packets.

use super::bus::Times;
use super::container::{BODY, PARENT, SECONDARY_HEADER, SOURCE_PACKET};
use super::outlet::{Filled, Outlet};
use super::{Extent, Hosted};
use crate::any_link::AnyLink;
use crate::frame::RawFrame;
use crate::history::Stamp;
use crate::{Flags, Format, Statistics, bits, ccsds, ch8};

const WORD_BITS: u32 = 24;

#[derive(Clone, Debug)]
pub struct Guest {
    host_serial: Option<u64>,
    words: ch8::Assembler,
    packets: ccsds::Assembler,
}

impl Guest {
    pub const NEW: Self =
        Self { host_serial: None, words: ch8::Assembler::new(), packets: ccsds::Assembler::new() };

    pub const fn add_losses(&self, statistics: &mut Statistics) {
        let packets = &self.packets;
        statistics.partial_frames += packets.dropped_packets + packets.malformed_frames;
        statistics.skipped_bits +=
            8 * packets.skipped_bytes + WORD_BITS as u64 * self.words.orphaned_words;
    }

    pub fn push<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
        buffer: &mut [u8],
        host_format: &Format<'_>,
        host: &RawFrame<'_>,
    ) {
        if self.host_serial.is_some_and(|last| last.wrapping_add(1) != host.serial) {
            self.interrupt(out);
        }
        self.host_serial = Some(host.serial);
        let flags = host.flags().without(Flags::COUNTER);
        match &out.messages.hosted {
            Some(Hosted::Chapter8 { bus, first_bit, words }) => {
                for first in
                    (0..*words).map(|word| first_bit.wrapping_add(word.wrapping_mul(WORD_BITS)))
                {
                    let word = bits::read(host.bytes, first as usize, WORD_BITS) as u32;
                    let time = host.time_at(host_format, first.into());
                    self.words.push(bus, word, time, flags, &mut |item| out.bus_item(item));
                }
            }
            Some(Hosted::TransferFrames { channel, first_byte, bytes }) => {
                let frame = host.bytes.get(*first_byte..).and_then(|rest| rest.get(..*bytes));
                let time = |byte: usize| host.time_at(host_format, 8 * (first_byte + byte) as i64);
                let visit = &mut |item: ccsds::Item<'_>| out.packet_item(item);
                self.packets.push(channel, buffer, frame.unwrap_or_default(), &time, flags, visit);
            }
            None => {}
        }
    }

    pub fn interrupt<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
    ) {
        self.words.interrupt(&mut |item| out.bus_item(item));
        self.packets.interrupt();
    }
}

impl<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)> Outlet<'_, L, V> {
    fn bus_item(&mut self, item: ch8::Item<'_>) {
        let stamp = Stamp { time: item.time, flags: item.flags };
        let times = Times { words: item.time_words, response: item.response_time };
        match item.content {
            ch8::Content::Transfer { words, terminal_to_terminal } => {
                self.transfer(words, |word| word, terminal_to_terminal, stamp, times);
            }
            ch8::Content::Arinc429(word) => {
                self.arinc_word(0, word, stamp.with_parity_of(word), times)
            }
            ch8::Content::UserWord { number, word } => self.user_word(number, word, stamp),
        }
    }

    fn packet_item(&mut self, item: ccsds::Item<'_>) {
        let (kind, payload) = match item.content {
            ccsds::Content::SecondaryHeader(bytes) => (SECONDARY_HEADER, bytes),
            ccsds::Content::Packet(bytes) => (SOURCE_PACKET, bytes),
        };
        self.put(PARENT, kind.to_be_bytes());
        self.put_bits(BODY, payload, 0, 8 * payload.len());
        let stamp = Stamp { time: item.time, flags: item.flags };
        self.deliver(Filled { extent: Extent::of(8 * payload.len() as u32), stamp, payload });
    }
}
