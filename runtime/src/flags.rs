//! Reasons to doubt a number.

use core::fmt;
use core::ops::{BitOr, BitOrAssign};

/// A set of reasons to doubt a frame or a sample. It displays as its names joined by `|`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags(u16);

impl Flags {
    /// No reason for doubt.
    pub const NONE: Self = Self(0);
    /// The sync pattern had bit errors, within the tolerance.
    pub const SYNC_ERRORS: Self = Self(1);
    /// The sync pattern was beyond the tolerance; the frame's place comes from its neighbours.
    pub const FLYWHEEL: Self = Self(1 << 1);
    /// Lock was lost after this frame, so bits may be missing inside it.
    pub const SLIP: Self = Self(1 << 2);
    /// The subframe counter was out of range.
    pub const COUNTER: Self = Self(1 << 3);
    /// The packet that carried the data failed its checksum or was cut short.
    pub const CHECKSUM: Self = Self(1 << 4);
    /// The count lies beyond the ends of its calibration table.
    pub const EXTRAPOLATED: Self = Self(1 << 5);
    /// The `f64` of a [`Row`](crate::Row) or a derived parameter cannot hold this integer exactly.
    pub const ROUNDED: Self = Self(1 << 6);
    /// A word of the sample failed its parity check.
    pub const PARITY: Self = Self(1 << 7);
    /// The frame failed its CRC.
    pub const CRC: Self = Self(1 << 8);
    /// Part of the frame's CRC lies in a neighbouring frame that was not seen.
    pub const UNCHECKED: Self = Self(1 << 9);
    /// The bits stand for no number, or the calculation has no finite result. There is no value.
    pub const INVALID: Self = Self(1 << 10);
    /// The TMATS names no state for this count.
    pub const UNKNOWN_STATE: Self = Self(1 << 11);
    /// Merged data that is not new.
    pub const STALE: Self = Self(1 << 12);
    /// Merged data before which some was lost.
    pub const OVERFLOW: Self = Self(1 << 13);
    /// The frame's format identifier selects another format or measurement list.
    pub const OTHER_FORMAT: Self = Self(1 << 14);
    /// The recorder or the bus monitor saw an error in the message.
    pub const BUS_ERROR: Self = Self(1 << 15);

    #[doc(hidden)]
    pub const NAMED: &[(Self, &str)] = &[
        (Self::SYNC_ERRORS, "sync_errors"),
        (Self::FLYWHEEL, "flywheel"),
        (Self::SLIP, "slip"),
        (Self::COUNTER, "counter"),
        (Self::CHECKSUM, "checksum"),
        (Self::EXTRAPOLATED, "extrapolated"),
        (Self::ROUNDED, "rounded"),
        (Self::PARITY, "parity"),
        (Self::CRC, "crc"),
        (Self::UNCHECKED, "unchecked"),
        (Self::INVALID, "invalid"),
        (Self::UNKNOWN_STATE, "unknown_state"),
        (Self::STALE, "stale"),
        (Self::OVERFLOW, "overflow"),
        (Self::OTHER_FORMAT, "other_format"),
        (Self::BUS_ERROR, "bus_error"),
    ];

    /// Whether no flag is set.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether every flag of `other` is set.
    #[inline]
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// The names of the flags that are set, as they are spelt in output files.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        Self::NAMED.iter().filter(move |(flag, _)| self.contains(*flag)).map(|(_, name)| *name)
    }

    #[inline]
    pub(crate) const fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    /// These flags, less those of `other`.
    #[inline]
    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// A flag keeps its bit for good, since C programs see it.
    #[doc(hidden)]
    #[inline]
    pub const fn bits(self) -> u16 {
        self.0
    }

    pub(crate) const fn to_bytes(self) -> [u8; 2] {
        self.0.to_le_bytes()
    }

    pub(crate) const fn from_bytes(bytes: [u8; 2]) -> Self {
        Self(u16::from_le_bytes(bytes))
    }
}

impl BitOr for Flags {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, name) in self.names().enumerate() {
            if index > 0 {
                f.write_str("|")?;
            }
            f.write_str(name)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Flags({self})")
    }
}

/// A value and the reasons to doubt it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flagged<T> {
    /// The value, doubtful or not.
    pub value: T,
    /// Empty if the value is sound.
    pub flags: Flags,
}

impl<T> Flagged<T> {
    /// The value, if no flag is set.
    #[inline]
    pub fn ok(self) -> Option<T> {
        self.flags.is_empty().then_some(self.value)
    }
}

impl<T> From<T> for Flagged<T> {
    #[inline]
    fn from(value: T) -> Self {
        Self { value, flags: Flags::NONE }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_display_as_names_joined_by_bars() {
        assert_eq!((Flags::SLIP | Flags::SYNC_ERRORS).to_string(), "sync_errors|slip");
        assert_eq!(Flags::NONE.to_string(), "");
    }

    #[test]
    fn a_flagged_value_is_not_ok() {
        assert_eq!(Flagged::from(7).ok(), Some(7));
        assert_eq!(Flagged { value: 7, flags: Flags::COUNTER }.ok(), None);
    }
}
