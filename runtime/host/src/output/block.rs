//! Samples a block at a time, which is many times faster than one by one.

use tmatsc_runtime::v1::{Batch, Block};
use tmatsc_runtime::{Flags, Time, Value};

use super::Placed;

/// Takes a record's samples.
pub(crate) trait Visitor<'a> {
    fn sample(&mut self, placed: Placed<'a>);

    /// Says whether it took the selected columns. If not, they follow as samples.
    fn block(&mut self, block: &PlainBlock<'_>) -> bool;
}

/// A block of [`super::Origin::frames`] whose samples all have an exact `f64` and the same flags.
pub(crate) struct PlainBlock<'b> {
    /// An index into the link's blocks.
    pub number: usize,
    /// One for each column, selected or not. Other numbers may follow.
    pub values: &'b [f64],
    /// That of the frame in which the samples begin.
    pub time: Option<Time>,
    pub flags: Flags,
}

/// Each column of a block, with the batch that converts it.
pub(crate) fn block_columns<'a>(
    block: &Block<'a>,
) -> impl Iterator<Item = (usize, &'a Batch<'a>)> + use<'a> {
    let each = block.batches.iter().flat_map(|batch| std::iter::repeat_n(batch, batch.columns));
    (block.first_column..).zip(each)
}

/// Whether the batch's values are [`Value::Real`], and not counts.
pub(super) fn gives_reals(batch: &Batch<'_>) -> bool {
    !batch.keeps_counts() || batch.weights.is_some() || batch.encoding.is_float()
}

/// The value that one of [`PlainBlock::values`] stands for.
#[inline]
pub(super) fn plain_value(number: f64, is_real: bool) -> Value {
    match is_real {
        true => Value::Real(number),
        false if number < 0.0 => Value::Signed(number as i64),
        false => Value::Unsigned(number as u64),
    }
}
