//! The S group: the fields of a message, and the measurements in them.

use std::collections::HashMap;

use super::serial::{Setting, byte_order};
use super::{ByteOrder, Elements, Notation, Piece, Spot, TextField};
use crate::diagnostic::Code;
use crate::model::number_format::FLOATS;
use crate::model::reader::{Given, Reader, Shortfall, or};
use crate::model::{Calibration, Conversion, Encoding, Order};

const TYPES: &[(&str, Notation)] = &[
    ("ASCII", Notation::Characters),
    ("FLOAT", Notation::Real),
    ("SIGNED", Notation::Signed),
    ("UNSIGNED", Notation::Unsigned),
    ("HEX", Notation::Hexadecimal),
    ("OCTAL", Notation::Octal),
    ("BINARY", Notation::Binary),
];

pub struct Fields<'a, 'g> {
    setting: Setting<'a, 'g>,
    /// Of a fixed message, by number.
    entries: HashMap<u32, Reader<'a>>,
}

impl<'a, 'g> Fields<'a, 'g> {
    pub fn read(setting: Setting<'a, 'g>, message: Reader<'a>) -> Option<Self> {
        let mut entries = HashMap::new();
        // A delimited field is found by its number alone.
        let listed = setting
            .length
            .map(|_| message.counted(r"NFLDS\N", &["FNUM", "FPOS", "FLEN"], Shortfall::Warning));
        for entry in listed.unwrap_or_default() {
            let number =
                or(entry.optional("FNUM").integer(0..=u32::MAX), *entry.scope.indices().last()?);
            if let Some(other) = entries.insert(number, entry) {
                let error = entry.report.error(
                    Code::Repeated,
                    entry.anchor(),
                    format!("describes field {number} a second time"),
                );
                return error.also(other.anchor(), "is the first").fail();
            }
        }
        Some(Self { setting, entries })
    }

    /// Where a field of a fixed message lies.
    pub fn elements(&self, number: Given<u32>, bytes: ByteOrder) -> Option<Elements> {
        let (length, size) = (self.setting.length?, self.setting.size);
        let report = self.setting.context.groups.report;
        let Some(entry) = self.entries.get(&number.value) else {
            return report
                .error(
                    Code::Dangling,
                    number.at,
                    format!("is {}, but the message has no such field", number.value),
                )
                .fail();
        };
        let first = entry.required("FPOS", "the field's first element").integer(1..=u32::MAX);
        let count = entry.required("FLEN", "the field's length").integer(1..=length.value)?;
        if u64::from(first?.value - 1) + u64::from(count.value) > length.value.into() {
            let error = report.error(
                Code::OutsideFrame,
                first?.at,
                "starts a field that ends after its message",
            );
            return error.also(length.at, "is the message's length").fail();
        }
        if bytes == ByteOrder::LowFirst
            && count.value * size > 8
            && !(count.value * size).is_multiple_of(8)
        {
            return report
                .error(
                    Code::Width,
                    count.at,
                    "gives a little-endian field that is no whole number of bytes",
                )
                .fail();
        }
        let bytes = if count.value * size > 8 { bytes } else { ByteOrder::HighFirst };
        Some(Elements { after_bytes: 0, first: first?.value - 1, count: count.value, size, bytes })
    }

    pub fn measurement(
        &self,
        entry: Reader<'a>,
        name: &str,
    ) -> Option<(Vec<Vec<Piece>>, Conversion)> {
        let Setting { context, link, is_text, .. } = self.setting;
        let kind = match is_text || entry.has("MFPF") {
            true => Some(entry.required("MBFM", "how the field is written").keyword(TYPES)?),
            false => entry.optional("MBFM").keyword(TYPES),
        };
        let notation = or(kind, Notation::Unsigned);
        let is_written =
            is_text || !matches!(notation, Notation::Real | Notation::Signed | Notation::Unsigned);
        let bytes = or(byte_order(entry.optional("MDO")), self.setting.bytes);
        let (style, fragments) = (
            context.style(["MBM", "MTO", "MFP"], entry, Some(["MN1", "MN2"])),
            entry.counted(r"NML\N", &["MFN", "MBM", "MTO", "MFP"], Shortfall::Error),
        );
        let sample = style.sample(entry, &fragments, |fragment| {
            let number = fragment
                .required("MFN", "the number of the field")
                .integer(u32::from(self.setting.length.is_none())..=u32::MAX)?;
            match is_written {
                true => Some(Spot::Text(self.text_field(number)?, notation)),
                false => Some(Spot::Elements(self.elements(number, bytes)?)),
            }
        });
        let format = match notation {
            Notation::Real if is_written => (Encoding::Ieee64, None),
            Notation::Real => {
                let float = entry.required("MFPF", "the floating-point format").keyword(FLOATS)?;
                (float.value.0, Some(float.map(|(_, bits)| bits)))
            }
            Notation::Signed => (Encoding::TwosComplement, None),
            _ => (Encoding::Unsigned, None),
        };
        let (mut conversion, sample) = (context.conversion(link, name, Some(format))?, sample?);
        match kind {
            Some(kind) if is_written => {
                check_written(entry, kind, &sample, format.0, &mut conversion)?
            }
            Some(kind) => check_binary(entry, kind, format.0, &conversion)?,
            None => {}
        }
        Some((vec![sample], conversion))
    }

    fn text_field(&self, number: Given<u32>) -> Option<TextField> {
        let report = self.setting.context.groups.report;
        if self.setting.length.is_none() {
            if number.value > 1 && !self.setting.has_separators {
                let predicate = format!("is {}, but nothing separates the fields", number.value);
                let error = report.error(Code::Missing, number.at, predicate);
                return error.help("give the stream an `FDEL`").fail();
            }
            return Some(TextField::Numbered(number.value));
        }
        let Elements { first, count, size, .. } = self.elements(number, ByteOrder::HighFirst)?;
        if !(first * size).is_multiple_of(8) || !(count * size).is_multiple_of(8) {
            return report
                .error(
                    Code::Width,
                    number.at,
                    "names a field of text that is not made of whole bytes",
                )
                .fail();
        }
        Some(TextField::Bytes { first: first * size / 8, count: count * size / 8 })
    }
}

/// The C group may say which kind of signed number a field is, or what an unsigned one stands for.
fn check_binary(
    entry: Reader<'_>,
    kind: Given<Notation>,
    own: Encoding,
    conversion: &Conversion,
) -> Option<()> {
    let agrees = match kind.value {
        Notation::Real => conversion.encoding == own,
        Notation::Signed => {
            conversion.encoding.is_plain() && conversion.encoding != Encoding::Unsigned
        }
        _ => true,
    };
    if agrees || !conversion.note.is_empty() {
        return Some(());
    }
    entry
        .report
        .error(
            Code::Repeated,
            kind.at,
            "gives another number format than the measurement's C group",
        )
        .also(conversion.at?, "names that group")
        .fail()
}

/// Decimal text has its own sign and no bits. Other digits spell bits, which the C group may read as
/// it likes once a mask says how many there are.
fn check_written(
    entry: Reader<'_>,
    kind: Given<Notation>,
    sample: &[Piece],
    own: Encoding,
    conversion: &mut Conversion,
) -> Option<()> {
    let refuse = |what: &str| {
        entry
            .report
            .error(
                Code::Unsupported,
                kind.at,
                format!("gives text, and {what} is not supported for that"),
            )
            .fail()
    };
    let is_whole =
        matches!(sample, [piece] if piece.bits() == 64 && piece.order == Order::MsbFirst);
    let is_decimal = matches!(kind.value, Notation::Real | Notation::Signed | Notation::Unsigned);
    if sample.iter().any(|piece| piece.parity.is_some()) {
        return refuse("parity");
    } else if !is_whole
        && matches!(kind.value, Notation::Real | Notation::Signed | Notation::Characters)
    {
        return refuse("a mask, a transfer order or a second fragment");
    } else if sample.iter().any(|piece| piece.order == Order::LsbFirst) {
        return refuse("a transfer order");
    } else if kind.value == Notation::Characters && conversion.calibration != Calibration::None {
        return refuse("a conversion");
    } else if kind.value == Notation::Real
        && matches!(conversion.calibration, Calibration::States(_))
    {
        return refuse("a list of states");
    } else if is_whole && !conversion.weights.is_empty() {
        return refuse("a list of bit weights without a mask");
    }
    if (is_decimal && is_whole) || kind.value == Notation::Characters {
        (conversion.encoding, conversion.bits) = (own, None);
    } else if is_whole
        && ![Encoding::Unsigned, Encoding::Bcd].contains(&conversion.encoding)
        && conversion.bits.is_none()
    {
        let error = entry.report.error(
            Code::Width,
            kind.at,
            "spells a signed number, but nothing says which bit is its sign",
        );
        return error
            .also(conversion.at?, "gives the format")
            .help("give a mask with a `1` for each of its bits")
            .fail();
    }
    Some(())
}
