//! One aligned minor frame.

use core::fmt;

use crate::check::Check;
use crate::compiled::{Array, Compiled};
use crate::decoded::for_each_block;
use crate::history::{Earlier, Stamp};
use crate::message::Extent;
use crate::timeline::Timeline;
use crate::{Flagged, Flags, Format, MinorFrame, Sample, Time};

/// A minor frame of any link.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct RawFrame<'a> {
    pub bytes: &'a [u8],
    pub minor_frame: Option<MinorFrame>,
    pub(crate) stamp: Stamp,
    pub(crate) earlier: Earlier<'a>,
    pub(crate) timeline: Timeline<'a>,
    /// The frame at the length that its format identifier chose, which may be more than `bytes`;
    /// or the payload of a message.
    pub(crate) whole: &'a [u8],
    pub(crate) bits: u32,
    /// One more than the last frame's, if it follows that without a gap. A message keeps its own
    /// through all the definitions that it matches.
    pub serial: u64,
    pub(crate) extent: Extent,
}

impl<'a> RawFrame<'a> {
    #[inline(always)]
    pub(crate) fn alone(format: &Format<'_>, bytes: &'a [u8], flags: Flags) -> Self {
        Self::within(format, bytes, format.frame_bits, Stamp { time: None, flags })
    }

    /// A frame of `bits` bits at the start of `whole`.
    #[inline(always)]
    pub(crate) fn within(format: &Format<'_>, whole: &'a [u8], bits: u32, stamp: Stamp) -> Self {
        let bytes = whole.get(..format.frame_bytes()).unwrap_or(whole);
        let (minor_frame, flags) = format.identify(bytes);
        let stamp = Stamp { flags: stamp.flags | flags, ..stamp };
        Self {
            bytes,
            minor_frame,
            stamp,
            earlier: Earlier::NONE,
            timeline: Timeline::EVEN,
            whole,
            bits,
            serial: 0,
            extent: Extent::ALL,
        }
    }

    /// A message that matches the definition with this number, or none if that is 0.
    #[inline(always)]
    pub(crate) fn message(
        container: &'a [u8],
        number: u16,
        extent: Extent,
        stamp: Stamp,
        payload: &'a [u8],
    ) -> Self {
        let (minor_frame, earlier, timeline) =
            (MinorFrame::new(number), Earlier::NONE, Timeline::EVEN);
        Self {
            bytes: container,
            minor_frame,
            stamp,
            earlier,
            timeline,
            whole: payload,
            bits: 0,
            serial: 0,
            extent,
        }
    }

    /// The time of the bit that lies `bit` bits after the frame's first.
    #[inline]
    pub fn time_at(&self, format: &Format<'_>, bit: i64) -> Option<Time> {
        self.timeline.time_after(format, self.stamp.time, bit)
    }

    /// Joins the frame's Chapter 7 segments in `buffer`, unless it has none or they do not fit.
    pub fn chapter7<'b>(&self, format: &Format<'_>, buffer: &'b mut [u8]) -> Option<&'b [u8]> {
        let mut length = 0usize;
        for (first_bit, bits) in format.chapter7 {
            let segment = buffer.get_mut(length..)?.get_mut(..*bits as usize / 8)?;
            crate::bits::align(self.bytes, *first_bit as usize, segment);
            length += segment.len();
        }
        buffer.get(..length).filter(|joined| !joined.is_empty())
    }

    /// The flags that a check of this frame, or of one before it, raises.
    #[inline]
    pub(crate) fn judge(&self, check: &Check) -> Flags {
        self.bytes_at(check.back).map_or(Flags::NONE, |frame| check.judge(frame))
    }

    pub fn time(&self) -> Option<Time> {
        self.stamp.time
    }

    pub fn flags(&self) -> Flags {
        self.stamp.flags
    }

    /// The bytes of this frame, or of the one `back` frames before it in an unbroken run.
    pub fn bytes_at(&self, back: u16) -> Option<&'a [u8]> {
        if back == 0 { Some(self.bytes) } else { Some(self.earlier(back)?.0) }
    }

    #[inline]
    pub(crate) fn earlier(&self, back: u16) -> Option<(&'a [u8], Stamp)> {
        self.earlier.get(self.minor_frame?, back, self.bytes.len())
    }

    /// The stamp of a sample that also uses these earlier frames, if they were all seen.
    #[inline]
    pub(crate) fn joined(&self, earlier: &[u16]) -> Option<Stamp> {
        earlier.iter().try_fold(self.stamp, |later, back| {
            let (_, stamp) = self.earlier(*back)?;
            Some(Stamp { flags: stamp.flags | later.flags, ..stamp })
        })
    }
}

/// What every minor frame offers. A generated `Frame` adds its measurements, and dereferences to this.
pub struct Frame<'a, L: Compiled> {
    bytes: &'a L::Bytes,
    raw: RawFrame<'a>,
}

impl<'a, L: Compiled> Frame<'a, L> {
    #[doc(hidden)]
    #[inline]
    pub fn new(bytes: &'a L::Bytes) -> Self {
        let format = &const { L::LINK.format };
        let flags = format.judge(None, bytes.as_ref(), None);
        Self { bytes, raw: RawFrame::alone(format, bytes.as_ref(), flags) }
    }

    #[inline(always)]
    pub(crate) fn typed(raw: RawFrame<'a>) -> Option<Self> {
        Some(Self { bytes: L::Bytes::from_slice(raw.bytes)?, raw })
    }

    /// A view for blocks that read nothing but the bytes.
    #[inline(always)]
    pub(crate) fn unjudged(bytes: &'a L::Bytes) -> Self {
        Self { bytes, raw: RawFrame::message(bytes.as_ref(), 0, Extent::ALL, Stamp::BLANK, &[]) }
    }

    /// The same view of other bytes.
    #[inline(always)]
    pub(crate) fn turned_to(&mut self, bytes: &'a L::Bytes) -> &Self {
        (self.bytes, self.raw.bytes) = (bytes, bytes.as_ref());
        self
    }

    /// The frame's bits, starting with the sync pattern. The last byte is padded with zeros.
    #[inline]
    pub fn bytes(&self) -> &'a L::Bytes {
        self.bytes
    }

    /// The time of the frame's first bit, if the data or a bit rate gives one.
    #[inline]
    pub fn time(&self) -> Option<Time> {
        self.raw.stamp.time
    }

    /// Reasons to doubt every value in this frame.
    #[inline]
    pub fn flags(&self) -> Flags {
        self.raw.stamp.flags
    }

    /// The frame's place in its major frame, unless the counter is missing or out of range.
    #[inline]
    pub fn minor_frame(&self) -> Option<MinorFrame> {
        self.raw.minor_frame
    }

    /// The Chapter 7 frame that this one carries, for [`ch7::Decoder`](crate::ch7::Decoder).
    ///
    /// `None` if the link has no Chapter 7 segments, or `buffer` is too short; `FRAME_BYTES` is enough.
    pub fn chapter7<'b>(&self, buffer: &'b mut [u8]) -> Option<&'b [u8]> {
        self.raw.chapter7(&L::LINK.format, buffer)
    }

    /// Visits every sample that this frame completes, in column order.
    pub fn samples(&self, mut visit: impl FnMut(Sample<'static>)) {
        for_each_block(self, &mut |block| block.for_each(&mut visit));
    }

    #[doc(hidden)]
    #[inline]
    pub fn raw(&self) -> &RawFrame<'a> {
        &self.raw
    }

    /// The minor frame number, or 0 if it is unknown.
    #[doc(hidden)]
    #[inline]
    pub fn number(&self) -> u16 {
        self.raw.minor_frame.map_or(0, MinorFrame::get)
    }

    /// The value, with the flags that checks of its words raise.
    #[doc(hidden)]
    #[inline]
    pub fn check<T>(&self, value: impl Into<Flagged<T>>, checks: &[Check]) -> Flagged<T> {
        let Flagged { value, flags } = value.into();
        Flagged {
            value,
            flags: checks.iter().fold(flags, |all, check| all | self.raw.judge(check)),
        }
    }

    /// Gives `read` the frames that lie `back` frames before this one, if they were all seen.
    #[doc(hidden)]
    #[inline]
    pub fn join<const K: usize, T, R: Into<Flagged<T>>>(
        &self,
        back: [u16; K],
        read: impl FnOnce([&'a L::Bytes; K]) -> R,
    ) -> Option<Flagged<T>> {
        let Flagged { value: frames, flags } = self.earlier(back)?;
        let mut sample = read(frames).into();
        sample.flags |= flags;
        Some(sample)
    }

    /// The frames that lie `back` frames before this one, with their flags and this one's.
    #[doc(hidden)]
    #[inline]
    pub fn earlier<const K: usize>(&self, back: [u16; K]) -> Option<Flagged<[&'a L::Bytes; K]>> {
        let mut frames = Flagged { value: [self.bytes; K], flags: self.flags() };
        for (frame, back) in frames.value.iter_mut().zip(back) {
            let (bytes, stamp) = self.raw.earlier(back)?;
            *frame = L::Bytes::from_slice(bytes)?;
            frames.flags |= stamp.flags;
        }
        Some(frames)
    }
}

impl<L: Compiled> Clone for Frame<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L: Compiled> Copy for Frame<'_, L> {}

impl<L: Compiled> fmt::Debug for Frame<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frame")
            .field("link", &L::LINK.name)
            .field("time", &self.time())
            .field("minor_frame", &self.minor_frame())
            .field("flags", &self.flags())
            .finish_non_exhaustive()
    }
}
