//! The Q group: messages with headers, and sub-messages within them.
//!
//! Offsets count elements from 0. Element numbers count from 1.

use super::pieces::Style;
use super::{
    ByteOrder, Context, Elements, Framing, Length, Message, Piece, Protocol, Selector, Spot, Stream,
};
use crate::diagnostic::Code;
use crate::limits;
use crate::model::measurement::all;
use crate::model::reader::{Field, Given, Reader, Shortfall, or, parse_integer};
use crate::model::{MaskReading, Masked, Order, Pattern};
use crate::options::MaskOrder;
use crate::spelling::after_hex_prefix;

/// The messages of a source, or the sub-messages of a message, whose code names all start with `S`.
#[derive(Clone, Copy)]
struct Level<'a, 'g> {
    context: Context<'a, 'g>,
    link: &'a str,
    is_inner: bool,
    /// Bits in an element.
    size: u32,
    bytes: ByteOrder,
}

pub fn read<'a>(
    context: Context<'a, '_>,
    group: Reader<'a>,
    link: Given<&'a str>,
) -> Option<Vec<Stream>> {
    let entries =
        group.counted(r"NS\N", &["SNA", "MES", r"NOM\N", "MNM", "MMNM"], Shortfall::Warning);
    let stream = |source: &Reader<'a>| {
        let size =
            source.required("MES", "the size of an element").integer(1..=limits::WORD_BITS)?.value;
        let outer =
            Level { context, link: link.value, is_inner: false, size, bytes: ByteOrder::HighFirst };
        let (outer, framing) = source.report.checked(|| outer.framing(*source))?;
        let mut messages = Vec::new();
        let results: Vec<_> = outer
            .entries(*source)
            .into_iter()
            .map(|entry| outer.add(entry, 0, &framing, &mut messages))
            .collect();
        all(results.into_iter())?;
        let part = source.label("SNA", "SOURCE ");
        let channels = context.recorder.carrying(link.value, &part, entries.len() == 1);
        Some(Stream {
            part,
            channels,
            host: None,
            protocol: Protocol::Structured(framing),
            messages,
        })
    };
    let streams = all(entries.iter().map(stream))?;
    context.recorder.check_choice(link, &streams);
    Some(streams)
}

impl<'a> Level<'a, '_> {
    fn name(self, name: &str) -> String {
        format!("{}{name}", if self.is_inner { "S" } else { "" })
    }

    fn counted(self, scope: Reader<'a>, count: &str, marks: &[&str]) -> Vec<Reader<'a>> {
        let marks: Vec<String> = marks.iter().map(|mark| self.name(mark)).collect();
        scope.counted(
            &self.name(count),
            &Vec::from_iter(marks.iter().map(String::as_str)),
            Shortfall::Error,
        )
    }

    fn entries(self, scope: Reader<'a>) -> Vec<Reader<'a>> {
        self.counted(scope, r"NOM\N", &["MNM", "MSDI", r"MHIF\N", "MHIV", r"NOMM\N", "MMNM"])
    }

    /// `count` elements from the one that an attribute gives, counted from `base`.
    fn elements(
        self,
        scope: Reader<'_>,
        [first, count]: [&str; 2],
        base: u32,
        meaning: &str,
    ) -> Option<Given<Elements>> {
        let count =
            or(scope.optional(&self.name(count)).integer(1..=2 * limits::WORD_BITS / self.size), 1);
        let first = scope
            .required(&self.name(first), meaning)
            .integer(base..=limits::MESSAGE_BITS / self.size)?;
        Some(first.map(|first| Elements {
            after_bytes: 0,
            first: first - base,
            count,
            size: self.size,
            bytes: self.bytes,
        }))
    }

    /// How the messages that `scope` describes are bounded, and this level with their byte order.
    fn framing(mut self, scope: Reader<'a>) -> Option<(Self, Framing)> {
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

    /// Adds a definition, and after it those of its sub-messages.
    fn add(
        self,
        entry: Reader<'a>,
        parent: u16,
        framing: &Framing,
        messages: &mut Vec<Message>,
    ) -> Option<()> {
        let report = entry.report;
        let inside = |place: Given<Elements>| match framing.length {
            Length::Bits(bits) if (place.value.first + place.value.count) * self.size > bits => {
                report
                    .error(
                        Code::OutsideFrame,
                        place.at,
                        format!("names elements beyond the message's {bits} bits"),
                    )
                    .fail()
            }
            _ => Some(place.value),
        };
        let ids = self.counted(entry, r"MHIF\N", &["MHIN", "MHIO", "MHIV"]);
        let fields = report.checked(|| {
            all(ids.into_iter().map(|id| {
                let place = inside(self.elements(
                    id,
                    ["MHIO", "MHIFS"],
                    0,
                    "where the ID field starts",
                )?)?;
                Some((place, self.id(id, place.count * place.size)?))
            }))
        });
        let entries = self.counted(entry, r"NOMM\N", &["MMNM", "MDI", r"NMS\N", "MEN"]);
        let readings = self.context.readings(entries, &self.name("MMNM"), |measurement, name| {
            let samples = self.counted(measurement, r"NMS\N", &[r"NSF\N", "MEN"]);
            let samples = if samples.is_empty() { vec![measurement] } else { samples };
            let samples =
                all(samples.into_iter().map(|sample| self.sample(measurement, sample, &inside)));
            Some((samples?, self.context.conversion(self.link, name, None)?))
        });

        let inner = Self { is_inner: true, ..self };
        let parts = if self.is_inner { Vec::new() } else { inner.entries(entry) };
        let within =
            if parts.is_empty() { None } else { Some(report.checked(|| inner.framing(entry))?) };
        let (name, selector) = (self.name("MNM"), Selector::Fields { parent, fields: fields? });
        let at = entry.peek(&name).map_or(entry.anchor(), |name| name.at);
        messages.push(Message {
            name: entry.label(&name, "MESSAGE "),
            at,
            selector,
            inner: within.as_ref().map(|(_, framing)| framing.clone()),
            readings,
        });
        let (Some((inner, framing)), number) = (within, messages.len() as u16) else {
            return Some(());
        };
        all(Vec::from_iter(
            parts.into_iter().map(|part| inner.add(part, number, &framing, messages)),
        )
        .into_iter())
        .map(drop)
    }

    fn sample(
        self,
        measurement: Reader<'a>,
        sample: Reader<'a>,
        inside: &dyn Fn(Given<Elements>) -> Option<Elements>,
    ) -> Option<Vec<Piece>> {
        let fragments = self.counted(sample, r"NSF\N", &["MEN", "MFL", "MBM", "MFP"]);
        let order = match (
            measurement.bit_order(&self.name("MTO")),
            sample.bit_order(&self.name("MFTO")),
        ) {
            (Some(whole), each)
                if fragments.len() == 1 && (whole.value == Order::LsbFirst || each.is_none()) =>
            {
                whole.value
            }
            (Some(whole), None) if whole.value == Order::LsbFirst => {
                let error = sample.report.error(
                    Code::TransferOrder,
                    whole.at,
                    "may reverse each fragment or the whole sample",
                );
                return error
                    .help(format!("give `{}`", sample.scope.spell(&self.name("MFTO"))))
                    .fail();
            }
            (_, each) => or(each, Order::MsbFirst),
        };
        let names = if self.is_inner { ["SMBM", "", "SMFP"] } else { ["MBM", "", "MFP"] };
        let style = Style { order, ..self.context.style(names, sample, None) };
        style.sample(sample, &fragments, |fragment| {
            Some(Spot::Elements(inside(self.elements(
                fragment,
                ["MEN", "MFL"],
                1,
                "the fragment's first element",
            )?)?))
        })
    }

    /// The value is that of the masked bits, packed together; or of the field, with zeros outside the mask.
    fn id(self, entry: Reader<'_>, length: u32) -> Option<Pattern> {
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
