//! Hands aligned frames on: checks them, counts them, and keeps those that later ones need.

use crate::anchors::Anchors;
use crate::frame::RawFrame;
use crate::history::{History, Stamp};
use crate::simd::{Simd, prefetch};
use crate::sync::{Found, Window};
use crate::timeline::Timeline;
use crate::{Flags, Format, Time, bits, coding::Coding};

/// What a decoder has delivered and what it has had to skip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Frames or messages delivered.
    pub frames: u64,
    /// Of those, the ones whose sync pattern was beyond the tolerance.
    pub flywheel_frames: u64,
    /// Frames that the end of the data, or a gap in it, cut short; and messages of an impossible length.
    pub partial_frames: u64,
    /// Frames skipped because the TMATS does not define their format identifier or tag; and
    /// delivered messages that match no definition.
    pub unknown_frames: u64,
    /// How often a search of a stream ended in lock.
    pub locks: u64,
    /// How often lock was lost.
    pub lock_losses: u64,
    /// Bits of a stream that are neither fill nor part of a frame.
    pub skipped_bits: u64,
    /// Gaps in the packets' sequence numbers, and overflows that the recorder reported.
    pub packet_gaps: u64,
    /// Packets left out because their type, mode or length does not fit the link's frames.
    pub misfit_packets: u64,
}

impl Statistics {
    pub(crate) const NONE: Self = Self {
        frames: 0,
        flywheel_frames: 0,
        partial_frames: 0,
        unknown_frames: 0,
        locks: 0,
        lock_losses: 0,
        skipped_bits: 0,
        packet_gaps: 0,
        misfit_packets: 0,
    };
}

/// How many bytes ahead of a frame the cache is asked for those that follow.
pub(crate) const READ_AHEAD: usize = 4096;

pub(crate) type Visit<'v> = &'v mut dyn FnMut(RawFrame<'_>);

/// Where frames go, and the parts of the buffer that they pass through.
pub(crate) struct Outlet<'a> {
    pub format: &'a Format<'a>,
    /// The frame to deliver is put here.
    pub frame: &'a mut [u8],
    /// The frame that waits for the rest of its CRC's data.
    held: &'a mut [u8],
    history: &'a mut [u8],
    simd: Simd,
    visit: Visit<'a>,
}

impl<'a> Outlet<'a> {
    /// Takes its parts from the start of `buffer`.
    pub fn new(format: &'a Format<'a>, buffer: &mut &'a mut [u8], visit: Visit<'a>) -> Self {
        let mut part = |bytes| buffer.split_off_mut(..bytes).unwrap_or_default();
        let (frame, held, history) =
            (part(format.longest_bytes()), part(format.held_bytes()), part(format.history_bytes()));
        Self { format, frame, held, history, simd: Simd::best(), visit }
    }

    /// Fills [`Self::frame`] with the bits from `first` on.
    #[inline]
    pub fn take(&mut self, bytes: &[u8], first: usize) {
        let frame = &mut *self.frame;
        prefetch(bytes, first / 8 + READ_AHEAD, frame.len());
        self.simd.run(
            #[inline(always)]
            move || bits::align(bytes, first, frame),
        );
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Delivery {
    pub anchors: Anchors,
    pub statistics: Statistics,
    history: History,
    /// The stream position at which the last frame ended.
    covered: u64,
    last_time: Option<Time>,
    held: Option<Stamp>,
    /// Goes up by one for each frame, and by more across a break.
    serial: u64,
}

impl Delivery {
    pub const NEW: Self = Self {
        anchors: Anchors::EMPTY,
        statistics: Statistics::NONE,
        history: History::EMPTY,
        covered: 0,
        last_time: None,
        held: None,
        serial: 0,
    };

    /// Delivers a frame that the synchronizer found. `timeline` is seen from the stream's first bit.
    #[inline(always)]
    pub fn found(
        &mut self,
        out: &mut Outlet<'_>,
        window: Window<'_>,
        coding: Coding,
        timeline: Timeline<'_>,
        found: Found,
    ) {
        let (Found { mark, bits, flags }, sync) = (found, &out.format.sync);
        if mark.position.wrapping_sub(self.covered) > u64::from(sync.fill_bits) {
            self.skip_to(out, mark.position, timeline);
        }
        self.covered = mark.position + u64::from(bits);
        out.take(window.bytes, window.offset(mark.position));
        if mark.complement && sync.either_polarity {
            out.frame.iter_mut().for_each(|byte| *byte = !*byte);
        }
        coding.randomizer.toggle(out.frame, sync.bits);

        let timeline = timeline.moved(mark.position as i64);
        let stamp = match timeline.is_even() {
            true => self.anchors.stamp(out.format, mark.position),
            false => Stamp { time: timeline.time(0), flags: timeline.flags(bits) },
        };
        self.deliver(out, bits, Stamp { flags: stamp.flags | flags, ..stamp }, timeline);
    }

    /// Notes that the stream's bits up to `position` give no frame.
    pub fn skip_to(&mut self, out: &mut Outlet<'_>, position: u64, timeline: Timeline<'_>) {
        self.break_run(out, timeline.moved(self.covered as i64));
        self.statistics.skipped_bits += position.saturating_sub(self.covered);
        self.covered = position;
    }

    /// Delivers a frame that the recorder aligned.
    #[inline]
    pub fn recorded(&mut self, out: &mut Outlet<'_>, time: Time, flags: Flags) {
        let format = out.format;
        // A recorder that drops whole major frames leaves the counter consecutive; only time shows it.
        let too_long = i64::from(format.frame_bits) * (2 * i64::from(format.minor_frames) + 1) / 2;
        if let (Some(last), Some(too_long)) =
            (self.last_time.replace(time), format.nanoseconds(too_long))
            && time.nanoseconds().saturating_sub(last.nanoseconds()) > too_long
        {
            self.break_run(out, Timeline::EVEN);
        }
        self.deliver(out, format.frame_bits, Stamp { time: Some(time), flags }, Timeline::EVEN);
    }

    /// Declares that the next frame does not follow the last. `timeline` is seen from the last one's end.
    pub fn break_run(&mut self, out: &mut Outlet<'_>, timeline: Timeline<'_>) {
        self.release_held(out, Flags::UNCHECKED, timeline);
        self.history = History::EMPTY;
        self.serial += 1;
    }

    /// Delivers the first `bits` of [`Outlet::frame`]. `timeline` is seen from the first of them.
    #[inline(always)]
    pub fn deliver(
        &mut self,
        out: &mut Outlet<'_>,
        bits: u32,
        mut stamp: Stamp,
        timeline: Timeline<'_>,
    ) {
        let format = out.format;
        bits::clear_from(out.frame, bits);
        if !format.defines(out.frame) {
            self.statistics.unknown_frames += 1;
            // An unknown tag between two fragments does not part them.
            if format.tags.is_none() {
                self.break_run(out, timeline);
            }
            return;
        }
        if let Some(crc) = &format.crc {
            if crc.spans_frames(format.frame_bits) {
                let verdict = self.held.map_or(Flags::UNCHECKED, |_| {
                    crc.judge(format.frame_bits, out.held, out.frame)
                });
                self.release_held(out, verdict, timeline);
                bits::copy(out.frame, out.held);
                self.held = Some(Stamp { flags: stamp.flags | verdict, ..stamp });
                return;
            }
            stamp.flags |= crc.judge(format.frame_bits, out.frame, out.frame);
        }
        let frame = self.counted(RawFrame::within(format, out.frame, bits, stamp), timeline);
        self.history.advance(format, out.history, frame, &mut *out.visit);
    }

    fn release_held(&mut self, out: &mut Outlet<'_>, verdict: Flags, timeline: Timeline<'_>) {
        let format = out.format;
        if let Some(stamp) = self.held.take() {
            let frame = RawFrame::within(
                format,
                out.held,
                format.frame_bits,
                Stamp { flags: stamp.flags | verdict, ..stamp },
            );
            let frame = self.counted(frame, timeline.moved(-i64::from(format.frame_bits)));
            self.history.advance(format, out.history, frame, &mut *out.visit);
        }
    }

    #[inline(always)]
    fn counted<'f>(&mut self, frame: RawFrame<'f>, timeline: Timeline<'f>) -> RawFrame<'f> {
        self.serial += 1;
        self.statistics.frames += 1;
        self.statistics.flywheel_frames += u64::from(frame.flags().contains(Flags::FLYWHEEL));
        self.statistics.lock_losses += u64::from(frame.flags().contains(Flags::SLIP));
        RawFrame { serial: self.serial, timeline, ..frame }
    }
}
