//! Where a Q group's messages start and end.

use super::Level;
use crate::diagnostic::Code;
use crate::limits;
use crate::model::bus::{ByteOrder, Framing, Length};
use crate::model::reader::{Reader, or, parse_integer};

impl<'a> Level<'a, '_> {
    /// How the messages that `scope` describes are bounded, and this level with their byte order.
    pub(super) fn framing(mut self, scope: Reader<'a>) -> Option<(Self, Framing)> {
        let (report, most) = (scope.report, limits::MESSAGE_BITS);
        let number = |name: &str, range| scope.optional(&self.name(name)).integer(range);
        let (offset_bytes, header) =
            (or(number("MHO", 0..=most / 8), 0), or(number("MHS", 0..=most / self.size), 0));
        let unit = number("MLVE", 1..=limits::WORD_BITS);
        let kind =
            scope.optional(&self.name("MLT")).keyword(&[("DYNAMIC", true), ("FIXED", false)]);
        let orders = [("B", ByteOrder::HighFirst), ("L", ByteOrder::LowFirstInEachElement)];
        match scope.optional(&self.name("MHDO")).keyword(&orders) {
            Some(order)
                if order.value != ByteOrder::HighFirst && ![16, 32, 64].contains(&self.size) =>
            {
                let error = report.error(
                    Code::BadValue,
                    order.at,
                    format!(
                        "swaps the bytes of each element, but an element has {} bits",
                        self.size
                    ),
                );
                return error
                    .help("use elements of 16, 32 or 64 bits, or give each byte as a fragment")
                    .fail();
            }
            order => self.bytes = or(order, self.bytes),
        }
        if !or(kind, scope.has(&self.name("MLFO"))) {
            let unit = or(unit, self.size);
            let length = scope
                .required(&self.name("MLV"), "the length of a message")
                .integer(1..=most / unit)?;
            if let Some(bias) = (scope.optional(&self.name("MLVB")).text())
                .filter(|bias| parse_integer(bias.value) != Some(0))
            {
                return report
                    .error(Code::BadValue, bias.at, "may or may not be added to a fixed length")
                    .also(length.at, "is that length")
                    .help("give the length of the whole message, and a bias of 0")
                    .fail();
            }
            return Some((
                self,
                Framing { offset_bytes, length: Length::Bits(length.value * unit) },
            ));
        }
        let field = self.elements(scope, ["MLFO", "MLFS"], 0, "where the length field starts");
        let unit = scope
            .required(&self.name("MLVE"), "the bits that the length field counts in")
            .integer(1..=limits::WORD_BITS);
        let (bias, header_bits) = (scope.optional(&self.name("MLVB")), header * self.size);
        let bias = match bias.text() {
            Some(text) => parse_integer(text.value)
                .and_then(|bias| i32::try_from(bias).ok())
                .or_else(|| bias.is_not("a whole number of bits")?.fail())?
                .into(),
            None => header_bits.into(),
        };
        Some((
            self,
            Framing {
                offset_bytes,
                length: Length::Field { field: field?.value, unit: unit?.value, bias, header_bits },
            },
        ))
    }
}
