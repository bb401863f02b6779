//! The C group's binary formats: from bits to a count.

use super::Encoding;
use super::measurement::all;
use super::reader::{Given, Reader, Shortfall};
use crate::diagnostic::Code;
use crate::limits;

#[derive(Clone, Copy, PartialEq)]
pub enum Binary {
    Integer(Encoding),
    Float,
    Weights,
    Other,
}

pub const BINARY_FORMATS: &[(&str, Binary)] = &[
    ("UNS", Binary::Integer(Encoding::Unsigned)),
    ("INT", Binary::Integer(Encoding::TwosComplement)),
    ("TWO", Binary::Integer(Encoding::TwosComplement)),
    ("ONE", Binary::Integer(Encoding::OnesComplement)),
    ("OFF", Binary::Integer(Encoding::OffsetBinary)),
    ("SIG", Binary::Integer(Encoding::SignMagnitude)),
    ("SIM", Binary::Integer(Encoding::SignMagnitudeInverted)),
    ("FPT", Binary::Float),
    ("BCD", Binary::Integer(Encoding::Bcd)),
    ("BWT", Binary::Weights),
    ("OTH", Binary::Other),
];

pub const FLOATS: &[(&str, (Encoding, u32))] = &[
    ("IEEE_32", (Encoding::Ieee32, 32)),
    ("IEEE_64", (Encoding::Ieee64, 64)),
    ("1750A_32", (Encoding::Mil1750a32, 32)),
    ("1750A_48", (Encoding::Mil1750a48, 48)),
    ("DEC_32", (Encoding::Dec32, 32)),
    ("DEC_64", (Encoding::Dec64, 64)),
    ("DEC_64G", (Encoding::Dec64G, 64)),
    ("IBM_32", (Encoding::Ibm32, 32)),
    ("IBM_64", (Encoding::Ibm64, 64)),
    ("TI_32", (Encoding::Ti32, 32)),
    ("TI_40", (Encoding::Ti40, 40)),
];

/// An encoding, and the width that it needs.
pub type NumberFormat = (Encoding, Option<Given<u32>>);

pub fn weights(group: Reader<'_>) -> Option<Vec<(Given<u32>, Option<f64>)>> {
    let weight = |entry: Reader<'_>| {
        let bit =
            entry.required("BWTB", "the number of a weighted bit").integer(1..=limits::WORD_BITS);
        let weight = entry.required("BWTV", "the weight of a bit");
        let is_sign = weight.text()?.value.eq_ignore_ascii_case("S");
        Some((bit?, if is_sign { None } else { Some(weight.real()?.value) }))
    };
    let mut weights =
        all(group.counted(r"BWT\N", &["BWTB", "BWTV"], Shortfall::Error).into_iter().map(weight))?;
    weights.sort_by_key(|(bit, _)| bit.value);
    if let Some([(first, _), (second, _)]) =
        weights.array_windows().find(|[a, b]| a.0.value == b.0.value)
    {
        return group
            .report
            .error(Code::Repeated, second.at, "gives a bit a second weight")
            .also(first.at, "is the same bit")
            .fail();
    }
    if weights.iter().all(|(_, weight)| weight.is_none())
        || weights.iter().filter(|(_, weight)| weight.is_none()).count() > 1
    {
        return group
            .report
            .error(
                Code::Calibration,
                group.peek("BFM")?.at,
                "needs at least one weight, and at most one sign bit",
            )
            .fail();
    }
    Some(weights)
}
