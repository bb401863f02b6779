//! The frames whose columns are converted together: one, or a tile of them.

use crate::Flags;
use crate::compiled::Bits;

/// How many frames a tile has. Their rows fit the processor's first cache.
pub(crate) const TILE: usize = 8;

#[repr(align(64))]
pub(crate) struct Aligned<T>(pub T);

/// One frame's columns, from the first of a block on.
pub(crate) struct Lane<'a, T> {
    pub raw: &'a [T],
    pub values: &'a mut [f64],
    pub flags: &'a mut [Flags],
}

/// A fixed number of lanes.
pub(crate) trait Lanes<const N: usize> {
    type Bits: Bits;

    fn lane(&mut self, index: usize) -> Option<Lane<'_, Self::Bits>>;

    /// Called for every eight columns, to spread other work over the conversion.
    #[inline(always)]
    fn step(&mut self) {}
}

impl<T: Bits> Lanes<1> for Lane<'_, T> {
    type Bits = T;

    #[inline(always)]
    fn lane(&mut self, _: usize) -> Option<Lane<'_, T>> {
        Some(Lane { raw: self.raw, values: self.values, flags: self.flags })
    }
}
