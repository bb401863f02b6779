//! Several frames that are converted together.

use crate::block::{BLOCK_COLUMNS, Block};
use crate::compiled::Compiled;
use crate::lanes::{Lane, Lanes, TILE};
use crate::simd::prefetch;
use crate::{Link, Row};

/// A block's columns in the rows of a tile.
pub(crate) struct Tile<'t, 'f, L: Compiled> {
    pub raw: &'t [[L::Bits; BLOCK_COLUMNS]; TILE],
    pub rows: &'t mut [Row<L>; TILE],
    /// The block's first column.
    pub first: usize,
    pub ahead: &'t mut ReadAhead<'f>,
}

impl<L: Compiled> Lanes<TILE> for Tile<'_, '_, L> {
    type Bits = L::Bits;

    #[inline(always)]
    fn lane(&mut self, index: usize) -> Option<Lane<'_, L::Bits>> {
        let (values, flags) = self.rows.get_mut(index)?.starting_at(self.first)?;
        Some(Lane { raw: self.raw.get(index)?, values, flags })
    }

    #[inline(always)]
    fn step(&mut self) {
        self.ahead.step::<L>();
    }
}

/// Has the cache fetch the frames after a tile, a little at each step of the work on the tile.
pub(crate) struct ReadAhead<'a> {
    start: &'a [u8],
    /// In bytes from `start`.
    next: usize,
}

impl<'a> ReadAhead<'a> {
    #[inline(always)]
    pub fn after<B: AsRef<[u8]>>(tile: &'a [B; TILE]) -> Self {
        let [first, ..] = tile;
        Self { start: first.as_ref(), next: size_of_val(tile) }
    }

    #[inline(always)]
    pub fn step<L: Compiled>(&mut self) {
        let bytes = const { step_bytes(L::LINK) };
        prefetch(self.start, self.next, bytes);
        self.next = self.next.wrapping_add(bytes);
    }
}

/// What each step must fetch for the steps of one tile to fetch the next; 0 if that is too much.
const fn step_bytes(link: &Link<'_>) -> usize {
    let (mut blocks, mut steps) = (link.blocks.split_at(plain_blocks(link)).0, 0);
    while let [block, rest @ ..] = blocks {
        (blocks, steps) = (rest, steps + TILE + block.columns.div_ceil(8));
    }
    match (TILE * link.format.frame_bytes()).checked_div(steps) {
        Some(bytes @ ..256) => bytes + 1,
        _ => 0,
    }
}

/// The blocks that a tile takes, with their numbers.
#[inline(always)]
pub(crate) fn plain<L: Compiled>() -> impl Iterator<Item = (usize, &'static Block<'static>)> {
    const { L::LINK.blocks.split_at(plain_blocks(L::LINK)).0 }.iter().enumerate()
}

/// How many of the first blocks are in every frame, and have no check and no earlier fragment.
pub(crate) const fn plain_blocks(link: &Link<'_>) -> usize {
    let (mut blocks, mut count) = (link.blocks, 0);
    while let ([block, rest @ ..], [in_every_frame, ..]) = (blocks, link.schedule)
        && count < in_every_frame.len()
        && block.earlier.is_empty()
        && block.checks.is_empty()
    {
        (blocks, count) = (rest, count + 1);
    }
    count
}
