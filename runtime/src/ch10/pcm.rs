//! The body of a PCM packet: a bit stream, or frames that the recorder aligned.

use super::DataType;
use super::clock::Clock;
use super::packet::Packet;
use crate::bits::{Writer, low_mask};
use crate::simd::{Simd, prefetch};
use crate::{Format, Time};

/// Two points of the PCM packet layout that no source or recording has confirmed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packing {
    /// In unpacked mode, a word of more than 16 bits has its low 16 bits first, not last.
    pub low_part_first: bool,
    /// In packed mode, the filler stands above the frame's last bits, not below them.
    pub filler_above: bool,
}

impl Packing {
    /// The defaults: high part first, filler below.
    pub const fn new() -> Self {
        Self { low_part_first: false, filler_above: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Throughput,
    Packed,
    Unpacked,
}

/// The data of a PCM packet that has not been read yet.
pub(crate) struct Body<'a> {
    pub mode: Mode,
    /// Whether some word does not fill its slots.
    has_spare_bits: bool,
    packet: &'a Packet<'a>,
    format: &'a Format<'a>,
    packing: Packing,
    simd: Simd,
    data: &'a [u8],
    /// Bytes in a little-endian unit: 2 or 4.
    unit: usize,
    /// Bytes before each frame, and in each frame.
    header_bytes: usize,
    frame_bytes: usize,
    frames_read: i64,
}

impl<'a> Body<'a> {
    /// `None` if `packet` cannot hold frames of `format`.
    pub fn new(packet: &'a Packet<'a>, format: &'a Format<'a>, packing: Packing) -> Option<Self> {
        let (word, data) = packet.split_body().filter(|_| packet.data_type() == DataType::PCM)?;
        let unit = if word & (1 << 21) == 0 { 2 } else { 4 };
        let (mode, slots) = match (word >> 18) & 7 {
            0b100 => (Mode::Throughput, 0),
            0b010 => (Mode::Packed, format.frame_bits.div_ceil(16)),
            0b001 => {
                let sync = sync_words(format, unit).map(|(_, slots)| slots);
                let words =
                    format.words.iter().map(|&(count, bits)| count * u32::from(bits).div_ceil(16));
                (Mode::Unpacked, sync.chain(words).sum())
            }
            _ => return None,
        };
        let header_bytes = if word & (1 << 30) == 0 { 0 } else { 8 + unit };
        let frame_bytes = (2 * slots as usize + unit - 1) & !(unit - 1);
        if mode != Mode::Throughput {
            // Up to three bytes of filler aside, frames of another length would decode to nonsense.
            let left_over = data.len().checked_rem(header_bytes + frame_bytes)?;
            if (left_over > 3 && !packet.is_truncated()) || packet.stamp_format() == Some(3) {
                return None;
            }
        }
        let simd = Simd::best();
        Some(Self {
            mode,
            has_spare_bits: mode == Mode::Unpacked && 16 * slots != format.frame_bits,
            packet,
            format,
            packing,
            simd,
            data,
            unit,
            header_bytes,
            frame_bytes,
            frames_read: 0,
        })
    }

    /// Moves the next bytes of a throughput stream to `free`, and returns how many.
    pub fn next_stream_bytes(&mut self, free: &mut [u8]) -> usize {
        let length = free.len().min(self.data.len()) & !(self.unit - 1);
        let units = self.data.split_off(..length).unwrap_or_default();
        prefetch(units, self.packet.bytes().len(), length);
        self.to_stream_order(units, free);
        length
    }

    /// Moves the next frame to `frame`, and returns its time.
    pub fn next_frame(&mut self, clock: &Clock, frame: &mut [u8]) -> Option<Time> {
        let record = self.data.split_off(..self.header_bytes + self.frame_bytes)?;
        let (header, units) = record.split_at_checked(self.header_bytes)?;
        // The next packet's checksum is the first to read it.
        prefetch(record, self.packet.bytes().len(), record.len());
        if self.has_spare_bits {
            self.pack(units, frame);
        } else {
            self.copy_packed(units, frame);
        }
        let bits_before = self.frames_read * i64::from(self.format.frame_bits);
        self.frames_read += 1;
        match header.first_chunk() {
            Some(stamp) => clock.time_of_stamp(self.packet, u64::from_le_bytes(*stamp)),
            None => Some(
                clock.time_of(self.packet).plus(self.format.nanoseconds(bits_before).unwrap_or(0)),
            ),
        }
    }

    pub fn has_partial_frame(&self) -> bool {
        self.data.len() > 3
    }

    /// The 16 bits that came `index`-th in the stream.
    #[inline]
    fn slot(&self, units: &[u8], index: usize) -> u16 {
        let swapped = index ^ usize::from(self.unit == 4);
        units.as_chunks().0.get(swapped).map_or(0, |slot| u16::from_le_bytes(*slot))
    }

    #[inline]
    fn to_stream_order(&self, units: &[u8], stream: &mut [u8]) {
        let wide = self.unit == 4;
        self.simd.run(
            #[inline(always)]
            move || {
                if wide {
                    for (to, from) in stream.as_chunks_mut().0.iter_mut().zip(units.as_chunks().0) {
                        *to = u32::from_le_bytes(*from).to_be_bytes();
                    }
                } else {
                    for (to, from) in stream.as_chunks_mut().0.iter_mut().zip(units.as_chunks().0) {
                        *to = u16::from_le_bytes(*from).to_be_bytes();
                    }
                }
            },
        );
    }

    fn copy_packed(&self, units: &[u8], frame: &mut [u8]) {
        self.to_stream_order(units, frame);
        // The frame may end inside a unit, and its last slot may hold filler.
        let whole_bytes = (self.format.frame_bits as usize / 8) & !(self.unit - 1);
        let Some(tail @ [_, ..]) = frame.get_mut(whole_bytes..) else { return };
        let mut writer = Writer::new(tail);
        let mut bits_left = self.format.frame_bits - 8 * whole_bytes as u32;
        for index in whole_bytes / 2..self.frame_bytes / 2 {
            let (slot, bits) = (self.slot(units, index), bits_left.min(16));
            writer.write(
                if self.packing.filler_above { slot } else { slot.unbounded_shr(16 - bits) },
                bits,
            );
            bits_left -= bits;
        }
        writer.finish();
    }

    /// Packs words of one slot each, from slot `first` on, four at a time. Returns how many it took.
    fn pack_run(
        &self,
        writer: &mut Writer<'_>,
        units: &[u8],
        first: usize,
        count: u32,
        bits: u32,
    ) -> u32 {
        let is_swapped = self.unit == 4;
        if is_swapped && first % 2 == 1 {
            return 0;
        }
        let quads = units.get(2 * first..).unwrap_or_default().as_chunks::<8>().0;
        let (quads, mut joined) = (quads.get(..count as usize / 4).unwrap_or_default(), [0; 128]);
        for quads in quads.chunks(joined.len()) {
            self.simd.run(
                #[inline(always)]
                || {
                    let mask = low_mask(bits) << 32 | low_mask(bits);
                    let (earlier, later) = if is_swapped { (16, 0) } else { (0, 16) };
                    for (joined, quad) in joined.iter_mut().zip(quads) {
                        let slots = u64::from_le_bytes(*quad);
                        let pairs = (slots >> earlier & mask) << bits | slots >> later & mask;
                        *joined = ((pairs & 0xFFFF_FFFF) << (2 * bits) | pairs >> 32)
                            .unbounded_shl(64 - 4 * bits);
                    }
                },
            );
            writer.write_all(joined.get(..quads.len()).unwrap_or_default(), 4 * bits);
        }
        4 * quads.len() as u32
    }

    /// Packs words that each sit in the low end of their slots.
    fn pack(&self, units: &[u8], frame: &mut [u8]) {
        let mut writer = Writer::new(frame);
        let mut next = 0;
        let word = |writer: &mut Writer<'_>,
                    next: &mut usize,
                    bits: u32,
                    slots: u32,
                    low_part_first: bool| {
            for below in (0..slots).rev() {
                let index = if low_part_first { below } else { slots - 1 - below };
                writer.write(
                    self.slot(units, *next + index as usize),
                    bits.saturating_sub(16 * below),
                );
            }
            *next += slots as usize;
        };
        for (bits, slots) in sync_words(self.format, self.unit) {
            word(&mut writer, &mut next, bits, slots, false);
        }
        for &(count, bits) in self.format.words {
            let bits = u32::from(bits);
            let packed =
                if bits <= 16 { self.pack_run(&mut writer, units, next, count, bits) } else { 0 };
            next += packed as usize;
            (packed..count).for_each(|_| {
                word(&mut writer, &mut next, bits, bits.div_ceil(16), self.packing.low_part_first)
            });
        }
        writer.finish();
    }
}

/// The `(bits, slots)` of the words that unpacked mode splits a sync pattern into, shorter first.
fn sync_words(format: &Format<'_>, unit: usize) -> impl Iterator<Item = (u32, u32)> {
    let bits = format.sync.bits;
    let (words, slots) =
        if bits > 32 && unit == 4 { (bits.div_ceil(32), 2) } else { (bits.div_ceil(16), 1) };
    (0..words).map(move |index| ((bits + index).checked_div(words).unwrap_or(0), slots))
}
