//! Blocks: the unit in which generated code extracts columns and the runtime converts them.

use crate::calibration::weighted;
use crate::check::Check;
use crate::frame::RawFrame;
use crate::kernels::Narrow;
use crate::number::Encoding;
use crate::simd::Simd;
use crate::{Flags, Value};

/// The most columns in a block. Larger functions slow rustc down and gain no speed.
pub const BLOCK_COLUMNS: usize = 128;

/// Adjacent columns that are present in the same minor frames.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Block<'a> {
    pub first_column: usize,
    pub columns: usize,
    /// How to convert the columns, in their order.
    pub batches: &'a [Batch<'a>],
    /// How many frames back each earlier frame lies that holds a fragment, ascending.
    pub earlier: &'a [u16],
    /// Each check, after the column of the block that it flags.
    pub checks: &'a [(usize, Check)],
}

impl<'a> Block<'a> {
    pub const fn new(first_column: usize, columns: usize, batches: &'a [Batch<'a>]) -> Self {
        Self { first_column, columns, batches, earlier: &[], checks: &[] }
    }

    pub const fn earlier(self, earlier: &'a [u16]) -> Self {
        Self { earlier, ..self }
    }

    pub const fn checks(self, checks: &'a [(usize, Check)]) -> Self {
        Self { checks, ..self }
    }

    /// Adds what the checks find to the flags of the block's columns.
    #[inline]
    pub(crate) fn check(&self, frame: &RawFrame<'_>, flags: &mut [Flags]) {
        for (column, check) in self.checks {
            if let Some(flags) = flags.get_mut(*column) {
                *flags |= frame.judge(check);
            }
        }
    }

    /// How many frames back the samples begin.
    #[inline]
    pub fn reach(&self) -> u16 {
        self.earlier.last().copied().unwrap_or(0)
    }

    /// This block's part of an array that has an element for each column of the link.
    #[inline]
    pub(crate) fn part<'b, T>(&self, all: &'b mut [T]) -> &'b mut [T] {
        all.get_mut(self.first_column..self.first_column.saturating_add(self.columns))
            .unwrap_or_default()
    }
}

/// Adjacent columns of a block that one loop converts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Batch<'a> {
    pub columns: usize,
    pub encoding: Encoding,
    pub bits: u32,
    pub conversion: Conversion<'a>,
    /// If bits have weights of their own: each one's, msb first, and a mask of the sign bit.
    pub weights: Option<(&'a [f64], u64)>,
    /// For each column, what is taken from its count before a polynomial; or empty.
    pub centers: &'a [f64],
    /// If the counts can be had quickly.
    pub(crate) narrow: Option<Narrow>,
}

impl<'a> Batch<'a> {
    pub const fn new(columns: usize, encoding: Encoding, bits: u32) -> Self {
        let (conversion, narrow) = (Conversion::None, Narrow::of(encoding, bits));
        Self { columns, encoding, bits, conversion, weights: None, centers: &[], narrow }
    }

    pub const fn polynomials(self, by_power: &'a [&'a [f64]]) -> Self {
        Self { conversion: Conversion::Polynomials(by_power), ..self }
    }

    pub const fn centers(self, centers: &'a [f64]) -> Self {
        Self { centers, ..self }
    }

    pub const fn weights(self, weights: &'a [f64], sign: u64) -> Self {
        Self { weights: Some((weights, sign)), narrow: None, ..self }
    }

    pub const fn negative_powers(self, coefficients: &'a [f64]) -> Self {
        Self { conversion: Conversion::NegativePowers(coefficients), ..self }
    }

    pub const fn states(self, states: &'a [(i128, &'a str)]) -> Self {
        Self { conversion: Conversion::States(states), ..self }
    }

    /// The number that raw bits stand for, before the conversion.
    #[inline]
    pub fn count(&self, raw: u64) -> Value {
        match self.weights {
            Some((weights, sign)) => Value::Real(weighted(raw, weights, sign)),
            None => self.encoding.decode(raw, self.bits),
        }
    }

    /// Whether values are the counts themselves.
    #[inline]
    pub fn keeps_counts(&self) -> bool {
        matches!(self.conversion, Conversion::None | Conversion::States(_))
    }

    pub const fn table(self, pairs: &'a [(f64, f64)]) -> Self {
        Self { conversion: Conversion::Table(pairs), ..self }
    }
}

/// From counts to engineering units, for a batch.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub enum Conversion<'a> {
    None,
    /// For each power from 0 up, each column's coefficient.
    Polynomials(&'a [&'a [f64]]),
    /// One table for all the columns.
    Table(&'a [(f64, f64)]),
    /// One set of coefficients for all the columns, for each power from 0 down.
    NegativePowers(&'a [f64]),
    /// The name of each count that has one, ascending.
    States(&'a [(i128, &'a str)]),
}

/// Where generated code puts the raw bits of a block.
#[doc(hidden)]
pub struct Output<'a, T> {
    pub(crate) simd: Simd,
    pub(crate) raw: &'a mut [T],
}

impl<T> Output<'_, T> {
    #[inline(always)]
    pub fn store<const N: usize>(self, columns: [T; N]) {
        if let Some(raw) = self.raw.first_chunk_mut() {
            *raw = columns;
        }
    }

    /// Like [`Self::store`], with `columns` compiled once for each vector level.
    #[inline(always)]
    pub fn store_vectorized<const N: usize>(self, columns: impl FnOnce() -> [T; N]) {
        if let Some(raw) = self.raw.first_chunk_mut() {
            self.simd.run(
                #[inline(always)]
                move || *raw = columns(),
            );
        }
    }
}

impl<'a> Conversion<'a> {
    /// The name of a count's state.
    #[inline]
    pub(crate) fn state(&self, count: Value) -> Option<&'a str> {
        let Self::States(states) = self else { return None };
        let found = states.binary_search_by_key(&count.as_integer()?, |(count, _)| *count).ok()?;
        Some(states.get(found)?.1)
    }
}
