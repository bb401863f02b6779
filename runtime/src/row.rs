//! The samples of one frame, in an array.

use core::fmt;

use crate::block::{BLOCK_COLUMNS, Block, Output};
use crate::compiled::{Array, Blank, Compiled};
use crate::convert::convert;
use crate::frame::RawFrame;
use crate::lanes::{Aligned, Lane};
use crate::simd::Simd;
use crate::{Flagged, Flags, Frame, MinorFrame};

/// The samples of one minor frame, by [column](crate::Link::columns).
#[repr(C, align(64))]
pub struct Row<L: Compiled, T: Blank = f64> {
    values: L::Columns<T>,
    /// `None` until the row is filled.
    head: Option<Head>,
    /// Only columns that can have flags of their own are ever written.
    column_flags: L::Columns<Flags>,
}

#[derive(Clone, Copy)]
struct Head {
    minor_frame: Option<MinorFrame>,
    flags: Flags,
    earlier_frames: u16,
}

impl<L: Compiled, T: Blank> Row<L, T> {
    /// A row with no samples.
    pub const fn new() -> Self {
        const { Self { values: Array::BLANK, head: None, column_flags: Array::BLANK } }
    }

    /// The sample in a column, with all its flags; `None` if this frame has none there.
    pub fn get(&self, column: usize) -> Option<Flagged<T>> {
        let head = self.head?;
        let blocks = L::LINK.blocks;
        let number = blocks.partition_point(|block| block.first_column <= column).checked_sub(1)?;
        L::LINK.scheduled(head.minor_frame).binary_search(&u16::try_from(number).ok()?).ok()?;
        (blocks.get(number)?.reach() <= head.earlier_frames).then_some(Flagged {
            value: *self.values.as_ref().get(column)?,
            flags: head.flags | *self.column_flags.as_ref().get(column)?,
        })
    }

    /// The first columns: those that every minor frame has. Their flags come from [`Self::get`].
    #[inline]
    pub fn in_every_frame(&self) -> &[T] {
        let last =
            L::LINK.scheduled(None).last().and_then(|last| L::LINK.blocks.get(usize::from(*last)));
        let columns =
            last.filter(|_| self.head.is_some()).map_or(0, |last| last.first_column + last.columns);
        self.values.as_ref().get(..columns).unwrap_or_default()
    }

    /// Reasons to doubt every value in this row.
    #[inline]
    pub fn flags(&self) -> Flags {
        self.head.map_or(Flags::NONE, |head| head.flags)
    }

    /// The frame's place in its major frame, unless the counter is missing or out of range.
    #[inline]
    pub fn minor_frame(&self) -> Option<MinorFrame> {
        self.head?.minor_frame
    }

    #[inline(always)]
    pub(crate) fn part(&mut self, block: &Block<'_>) -> (&mut [T], &mut [Flags]) {
        (block.part(self.values.as_mut()), block.part(self.column_flags.as_mut()))
    }

    /// The columns from `first` on.
    #[inline(always)]
    pub(crate) fn starting_at(&mut self, first: usize) -> Option<(&mut [T], &mut [Flags])> {
        let (values, flags) = (self.values.as_mut(), self.column_flags.as_mut());
        values.get_mut(first..).zip(flags.get_mut(first..))
    }

    #[inline(always)]
    pub(crate) fn start(&mut self, frame: &RawFrame<'_>) {
        self.head = Some(Head {
            minor_frame: frame.minor_frame,
            flags: frame.flags(),
            earlier_frames: frame.earlier.length,
        });
    }

    /// Fills all but the first `done` blocks of the frame.
    #[inline(always)]
    pub(crate) fn fill(
        &mut self,
        frame: &Frame<'_, L>,
        done: usize,
        fill_block: &mut impl FnMut(usize, &Block<'_>, &Frame<'_, L>, &mut [T], &mut [Flags]),
    ) {
        self.start(frame.raw());
        for number in L::LINK
            .scheduled(frame.minor_frame())
            .iter()
            .skip(done)
            .map(|number| usize::from(*number))
        {
            let Some(block) = L::LINK.blocks.get(number) else { continue };
            let (values, flags) = self.part(block);
            if block.earlier.is_empty() && block.checks.is_empty() {
                fill_block(number, block, frame, values, flags);
            } else if let Some(joined) = frame.raw().joined(block.earlier) {
                flags.fill(Flags::NONE);
                fill_block(number, block, frame, values, flags);
                flags.iter_mut().for_each(|flags| *flags |= joined.flags);
                block.check(frame.raw(), flags);
            }
        }
    }
}

impl<L: Compiled> Row<L, f64> {
    /// Fills the row with the engineering values of a frame from the push decoder.
    #[inline]
    pub fn decode(&mut self, frame: &Frame<'_, L>) {
        self.fill(frame, 0, &mut converter(Simd::best()));
    }
}

/// What fills a block's part of a row with engineering values.
#[inline(always)]
pub(crate) fn converter<L: Compiled>(
    simd: Simd,
) -> impl FnMut(usize, &Block<'_>, &Frame<'_, L>, &mut [f64], &mut [Flags]) {
    let mut raw = Aligned([L::Bits::BLANK; BLOCK_COLUMNS]);
    move |number, block, frame, values, flags| {
        L::extract(number, frame, Output { simd, raw: &mut raw.0 });
        convert(simd, block, Lane { raw: &raw.0, values, flags });
    }
}

impl<L: Compiled, T: Blank> Default for Row<L, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<L: Compiled, T: Blank> Clone for Row<L, T> {
    fn clone(&self) -> Self {
        Self { values: self.values, head: self.head, column_flags: self.column_flags }
    }
}

impl<L: Compiled, T: Blank + fmt::Debug> fmt::Debug for Row<L, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let samples =
            (0..L::LINK.columns.len()).filter_map(|column| Some((column, self.get(column)?)));
        f.debug_map().entries(samples).finish()
    }
}
