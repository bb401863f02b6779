//! The least and the greatest value of each column of a block.

use tmatsc_runtime::internal::{BLOCK_COLUMNS, Simd};

use super::{FlagCounts, PlainBlock};

/// Aligned, so that no vector spans two cache lines.
#[repr(C, align(64))]
pub(super) struct Extremes {
    pub low: [f64; BLOCK_COLUMNS],
    pub high: [f64; BLOCK_COLUMNS],
    /// How many samples of each column were taken.
    pub count: u64,
    pub flags: FlagCounts,
    simd: Simd,
}

impl Extremes {
    pub fn new() -> Self {
        let (low, high) = ([f64::INFINITY; _], [f64::NEG_INFINITY; _]);
        Self { low, high, count: 0, flags: FlagCounts::default(), simd: Simd::best() }
    }

    #[inline]
    pub fn add(&mut self, block: &PlainBlock<'_>) {
        self.simd.run(
            #[inline(always)]
            || widen(block.values, &mut self.low, &mut self.high),
        );
        self.count += 1;
        self.flags.add(block.flags);
    }
}

#[inline(always)]
fn widen(values: &[f64], low: &mut [f64], high: &mut [f64]) {
    for ((&value, low), high) in values.iter().zip(low).zip(high) {
        // Without the sums these become masked stores, which are slow on some processors.
        *low = if value < *low { value } else { *low } + 0.0;
        *high = if value > *high { value } else { *high } + 0.0;
    }
}
