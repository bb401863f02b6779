//! Samples, for code that handles every measurement alike.

use core::fmt;

use crate::{Flags, Measurement, Time};

/// An engineering value. Unconverted integers stay exact.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An unconverted unsigned count.
    Unsigned(u64),
    /// An unconverted signed count.
    Signed(i64),
    /// A calibrated or floating-point value. It is finite.
    Real(f64),
    /// There is none, and the sample is flagged `invalid`.
    Invalid,
    /// The sample is characters, which stand in its `state`.
    Text,
}

impl Value {
    #[inline]
    pub(crate) fn finite(real: f64) -> Self {
        if real.is_finite() { Self::Real(real) } else { Self::Invalid }
    }

    /// The nearest `f64`; NaN if there is no value.
    #[inline]
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Unsigned(count) => count as f64,
            Self::Signed(count) => count as f64,
            Self::Real(value) => value,
            Self::Invalid | Self::Text => f64::NAN,
        }
    }

    /// The exact count, if the value is an unconverted integer.
    #[inline]
    pub fn as_integer(self) -> Option<i128> {
        match self {
            Self::Unsigned(count) => Some(count.into()),
            Self::Signed(count) => Some(count.into()),
            Self::Real(_) | Self::Invalid | Self::Text => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsigned(count) => count.fmt(f),
            Self::Signed(count) => count.fmt(f),
            Self::Real(value) => value.fmt(f),
            Self::Invalid | Self::Text => f.pad(""),
        }
    }
}

/// One value of one measurement.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample<'a> {
    /// What was measured.
    pub measurement: &'a Measurement<'a>,
    /// An index into [`Link::columns`](crate::Link::columns).
    pub column: usize,
    /// When the sample's earliest word began, or when it was sampled if the TMATS says; `None` if
    /// neither the data nor a bit rate gives a time.
    pub time: Option<Time>,
    /// The assembled bits, if the sample has any.
    pub raw: Option<u64>,
    /// The engineering value.
    pub value: Value,
    /// The name of the state that the value stands for, if the measurement has states; or the
    /// characters of a text field.
    pub state: Option<&'a str>,
    /// The sample's own flags, and those of every frame that it came from.
    pub flags: Flags,
}
