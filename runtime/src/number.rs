//! Number formats. Each free function reads `raw` as a number of `bits` bits, 1 to 64.

use crate::bits::low_mask;
use crate::{Value, digits, float};

/// How the assembled bits of a sample stand for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(hidden)]
pub enum Encoding {
    Unsigned,
    TwosComplement,
    OffsetBinary,
    OnesComplement,
    SignMagnitude,
    SignMagnitudeInverted,
    Bcd,
    /// A high-order time word with no spare bits between its digits; it gives minutes.
    BcdMinutesPacked,
    /// The same with four bits for each digit.
    BcdMinutes,
    /// Seconds and nanoseconds; it gives nanoseconds.
    Ptp,
    /// Seconds and a binary fraction; it gives nanoseconds.
    Ntp,
    Ieee32,
    Ieee64,
    Mil1750a32,
    Mil1750a48,
    Dec32,
    Dec64,
    Dec64G,
    Ibm32,
    Ibm64,
    Ti32,
    Ti40,
}

impl Encoding {
    /// The number that `raw` stands for.
    #[inline]
    pub fn decode(self, raw: u64, bits: u32) -> Value {
        Value::Signed(match self {
            Self::Unsigned => return Value::Unsigned(raw),
            Self::TwosComplement => twos_complement(raw, bits),
            Self::OffsetBinary => offset_binary(raw, bits),
            Self::OnesComplement => ones_complement(raw, bits),
            Self::SignMagnitude => sign_magnitude(raw, bits),
            Self::SignMagnitudeInverted => sign_magnitude_inverted(raw, bits),
            _ if self.is_float() => return Value::finite(self.real(raw)),
            _ => return self.whole(raw).map_or(Value::Invalid, Value::Unsigned),
        })
    }

    /// Whether it is a binary integer, in which every bit pattern is a number.
    #[inline]
    pub fn is_plain(self) -> bool {
        self < Self::Bcd
    }

    #[inline]
    pub fn is_float(self) -> bool {
        self >= Self::Ieee32
    }

    /// The number in BCD or a time word, if the bits are one.
    #[inline]
    pub fn whole(self, raw: impl Into<u64>) -> Option<u64> {
        let raw = raw.into();
        match self {
            Self::Bcd => digits::bcd(raw),
            Self::BcdMinutesPacked => digits::bcd_minutes(raw, 7, 6),
            Self::BcdMinutes => digits::bcd_minutes(raw, 8, 8),
            Self::Ptp => digits::ptp(raw),
            Self::Ntp => Some(digits::ntp(raw)),
            _ => None,
        }
    }

    /// The number in a format that is not plain. It is NaN if the bits are no finite number.
    #[inline]
    pub fn real(self, raw: impl Into<u64>) -> f64 {
        let raw = raw.into();
        match self {
            Self::Ieee32 => Value::finite(f32::from_bits(raw as u32).into()).as_f64(),
            Self::Ieee64 => Value::finite(f64::from_bits(raw)).as_f64(),
            Self::Mil1750a32 => float::mil_1750a(raw, 0),
            Self::Mil1750a48 => float::mil_1750a(raw, 16),
            Self::Dec32 => float::dec(raw, 8, 23),
            Self::Dec64 => float::dec(raw, 8, 55),
            Self::Dec64G => float::dec(raw, 11, 52),
            Self::Ibm32 => float::ibm(raw, 24),
            Self::Ibm64 => float::ibm(raw, 56),
            Self::Ti32 => float::ti(raw, 23),
            Self::Ti40 => float::ti(raw, 31),
            _ => self.whole(raw).map_or(f64::NAN, |whole| whole as f64),
        }
    }
}

#[inline]
pub(crate) const fn top_bit(bits: u32) -> u64 {
    1u64.wrapping_shl(bits.wrapping_sub(1))
}

/// The top bit weighs minus its usual weight.
#[inline]
pub fn twos_complement(raw: impl Into<u64>, bits: u32) -> i64 {
    offset_binary(raw.into() ^ top_bit(bits), bits)
}

/// Half the range is subtracted.
#[inline]
pub fn offset_binary(raw: impl Into<u64>, bits: u32) -> i64 {
    raw.into().wrapping_sub(top_bit(bits)) as i64
}

/// A negative number is its magnitude with every bit inverted.
#[inline]
pub fn ones_complement(raw: impl Into<u64>, bits: u32) -> i64 {
    let value = twos_complement(raw, bits);
    value + i64::from(value < 0)
}

/// A set top bit negates the rest.
#[inline]
pub fn sign_magnitude(raw: impl Into<u64>, bits: u32) -> i64 {
    let raw = raw.into();
    let magnitude = (raw & (low_mask(bits) >> 1)) as i64;
    if raw & top_bit(bits) == 0 { magnitude } else { -magnitude }
}

/// A clear top bit negates the rest.
#[inline]
pub fn sign_magnitude_inverted(raw: impl Into<u64>, bits: u32) -> i64 {
    -sign_magnitude(raw, bits)
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [Encoding; 6] = [
        Encoding::Unsigned,
        Encoding::TwosComplement,
        Encoding::OffsetBinary,
        Encoding::OnesComplement,
        Encoding::SignMagnitude,
        Encoding::SignMagnitudeInverted,
    ];

    /// The textbook definitions, in arithmetic wide enough that nothing wraps.
    fn defined(encoding: Encoding, raw: u64, bits: u32) -> i128 {
        let (raw, half) = (i128::from(raw), 2i128.pow(bits - 1));
        match (encoding, raw >= half) {
            (Encoding::OffsetBinary, _) => raw - half,
            (Encoding::TwosComplement, true) => raw - 2 * half,
            (Encoding::OnesComplement, true) => raw - (2 * half - 1),
            (Encoding::SignMagnitude, true) => half - raw,
            (Encoding::SignMagnitudeInverted, true) => raw - half,
            (Encoding::SignMagnitudeInverted, false) => -raw,
            _ => raw,
        }
    }

    fn check(raw: u64, bits: u32) {
        for encoding in ALL {
            let decoded = encoding.decode(raw, bits).as_integer();
            assert_eq!(decoded, Some(defined(encoding, raw, bits)), "{encoding:?} {raw} {bits}");
        }
    }

    #[test]
    fn every_count_up_to_16_bits() {
        for bits in 1..=16 {
            (0..1 << bits).for_each(|raw| check(raw, bits));
        }
    }

    #[test]
    fn edges_and_seeded_counts_up_to_64_bits() {
        let mut rng = fastrand::Rng::with_seed(2);
        for bits in 17..=64 {
            let (top, all) = (top_bit(bits), low_mask(bits));
            for raw in [0, 1, top - 1, top, top + 1, all - 1, all] {
                check(raw, bits);
            }
            (0..2000).for_each(|_| check(rng.u64(..=all), bits));
        }
    }
}
