//! Many aligned frames into arrays.

use crate::block::{BLOCK_COLUMNS, Block, Output};
use crate::compiled::{Array, Blank, Compiled};
use crate::convert::convert;
use crate::delivery::READ_AHEAD;
use crate::frame::RawFrame;
use crate::history::History;
use crate::lanes::{Aligned, TILE};
use crate::row::converter;
use crate::simd::{Simd, prefetch};
use crate::tile::{ReadAhead, Tile, plain, plain_blocks};
use crate::{Flags, Frame, Row};

/// Decodes aligned frames into [`Row`]s, with the best vector instructions that the processor has.
///
/// Successive calls continue one another, so fragments join across them and the rows do not depend
/// on how the frames are split up. Call [`Self::restart`] where frames are missing. Only a CRC that
/// spans two frames is checked within one call, whose first and last frames are flagged `unchecked`.
pub struct Bulk<L: Compiled> {
    /// `None` for the best.
    simd: Option<Simd>,
    history: History,
    slots: L::History,
    /// One block's raw bits, for each frame of a tile.
    raw: Aligned<[[L::Bits; BLOCK_COLUMNS]; TILE]>,
}

impl<L: Compiled> Bulk<L> {
    /// A decoder that has seen no frame.
    pub const fn new() -> Self {
        const {
            let raw = Aligned([Array::BLANK; TILE]);
            Self { simd: None, history: History::EMPTY, slots: Array::BLANK, raw }
        }
    }

    #[doc(hidden)]
    pub fn with_simd(simd: Simd) -> Self {
        Self { simd: Some(simd), ..Self::new() }
    }

    /// Declares that the next frame does not follow the last one.
    pub fn restart(&mut self) {
        self.history = History::EMPTY;
    }

    /// Fills a row of engineering values for each frame. Eight frames at a time are fastest.
    ///
    /// Returns how many frames it decoded: the length of the shorter slice.
    #[must_use = "frames beyond the number of rows are not decoded"]
    pub fn decode(&mut self, frames: &[L::Bytes], rows: &mut [Row<L, f64>]) -> usize {
        let simd = self.simd.unwrap_or_else(Simd::best);
        let Self { history, slots, raw: tile, .. } = self;
        Self::fill(history, slots, frames, rows, &mut converter(simd), |view, frames, rows| {
            let ahead = &mut ReadAhead::after(frames);
            for (number, block) in plain::<L>() {
                for (bytes, raw) in frames.iter().zip(&mut tile.0) {
                    ahead.step::<L>();
                    L::extract(number, view.turned_to(bytes), Output { simd, raw });
                }
                convert(simd, block, Tile { raw: &tile.0, rows, first: block.first_column, ahead });
            }
        })
    }

    /// Like [`Self::decode`], with each sample's assembled bits in place of its value.
    #[must_use = "frames beyond the number of rows are not decoded"]
    pub fn extract(&mut self, frames: &[L::Bytes], rows: &mut [Row<L, L::Bits>]) -> usize {
        let simd = self.simd.unwrap_or_else(Simd::best);
        let alone =
            &mut |number,
                  _: &Block<'_>,
                  frame: &Frame<'_, L>,
                  raw: &mut [L::Bits],
                  _: &mut [Flags]| L::extract(number, frame, Output { simd, raw });
        Self::fill(&mut self.history, &mut self.slots, frames, rows, alone, |view, frames, rows| {
            for (bytes, row) in frames.iter().zip(rows) {
                let (frame, length) = (view.turned_to(bytes), bytes.as_ref().len());
                prefetch(bytes.as_ref(), READ_AHEAD, length);
                for (number, block) in plain::<L>() {
                    L::extract(number, frame, Output { simd, raw: row.part(block).0 });
                }
            }
        })
    }

    /// The blocks that need nothing but a frame's bytes are filled `together` for a tile of frames.
    #[inline(always)]
    fn fill<'f, T: Blank>(
        history: &mut History,
        slots: &mut L::History,
        frames: &'f [L::Bytes],
        rows: &mut [Row<L, T>],
        alone: &mut impl FnMut(usize, &Block<'_>, &Frame<'_, L>, &mut [T], &mut [Flags]),
        mut together: impl FnMut(&mut Frame<'f, L>, &'f [L::Bytes; TILE], &mut [Row<L, T>; TILE]),
    ) -> usize {
        let format = &const { L::LINK.format };
        let (count, neighbour) =
            (frames.len().min(rows.len()), |index: usize| frames.get(index).map(AsRef::as_ref));
        let Some(mut view) = frames.first().map(Frame::unjudged) else { return 0 };
        let tiles = frames.get(..count).unwrap_or_default().chunks(TILE).zip(rows.chunks_mut(TILE));
        for ((tile, rows), first) in tiles.zip((0usize..).step_by(TILE)) {
            let mut done = 0;
            if let (Some(tile), Some(rows)) = (tile.first_chunk(), rows.first_chunk_mut()) {
                together(&mut view, tile, rows);
                done = const { plain_blocks(L::LINK) };
            }
            for ((bytes, row), index) in tile.iter().map(AsRef::as_ref).zip(rows).zip(first..) {
                let flags =
                    format.judge(neighbour(index.wrapping_sub(1)), bytes, neighbour(index + 1));
                history.advance(
                    format,
                    slots.as_mut(),
                    RawFrame::alone(format, bytes, flags),
                    #[inline(always)]
                    |raw| match Frame::typed(raw) {
                        Some(frame) if done < const { L::LINK.blocks.len() } => {
                            row.fill(&frame, done, alone)
                        }
                        _ => row.start(&raw),
                    },
                );
            }
        }
        count
    }
}

impl<L: Compiled> Default for Bulk<L> {
    fn default() -> Self {
        Self::new()
    }
}
