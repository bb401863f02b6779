//! The value that an ID field of a Q group must have.

use super::Level;
use crate::diagnostic::Code;
use crate::model::reader::{Field, Given, Reader, parse_integer};
use crate::model::{MaskReading, Masked, Order, Pattern};
use crate::options::MaskOrder;
use crate::spelling::after_hex_prefix;

impl Level<'_, '_> {
    /// The value is that of the masked bits, packed together; or of the field, with zeros outside the mask.
    pub(super) fn id(self, entry: Reader<'_>, length: u32) -> Option<Pattern> {
        let masked = Masked {
            word: None,
            length,
            order: Order::MsbFirst,
            reading: MaskReading::Settled(MaskOrder::Msb),
        };
        let written = entry.mask(&self.name("MHIM"));
        let mask = written.as_ref().map_or(Some(vec![true; length as usize]), |mask| {
            mask.settle_on("its field", masked, entry.report)
        })?;
        let value = number(entry.required(&self.name("MHIV"), "the value of the ID field"))?;
        let fill = |packed: bool| {
            let (mut rest, mut bits) = (value.value, vec![None; mask.len()]);
            for (bit, selected) in bits.iter_mut().zip(&mask).rev() {
                *bit = selected.then_some(rest & 1 == 1);
                match (selected, packed) {
                    (false, false) if rest & 1 == 1 => return None,
                    (false, true) => {}
                    _ => rest >>= 1,
                }
            }
            (rest == 0).then_some(Pattern(bits))
        };
        match (fill(true), fill(false), written) {
            (Some(packed), Some(in_place), Some(mask))
                if packed != in_place && !self.context.options.assumptions.id_values_in_place =>
            {
                let predicate = "is taken as the value of the masked bits alone, but could be that of the whole field";
                let warning = entry
                    .report
                    .warning(Code::Mask, value.at, predicate)
                    .also(mask.at, "is the mask");
                warning.help("if the other is meant, use `--assume id-values-in-place`");
                Some(packed)
            }
            (packed, in_place, _) => in_place.or(packed).or_else(|| {
                entry.report.error(Code::Mask, value.at, "does not fit its field and mask").fail()
            }),
        }
    }
}

/// Decimal, or hexadecimal after `0x`.
fn number(field: Field<'_>) -> Option<Given<u128>> {
    let given = field.text()?;
    let value = match after_hex_prefix(given.value) {
        Some(digits) => u128::from_str_radix(digits, 16).ok(),
        None => parse_integer(given.value).and_then(|value| value.try_into().ok()),
    };
    value.map(|value| given.map(|_| value)).or_else(|| {
        field.is_not("a whole number")?.help("write hexadecimal digits after `0x`").fail()
    })
}
