//! The Q group: messages with headers, and sub-messages within them.
//!
//! Offsets count elements from 0. Element numbers count from 1.

mod framing;
mod id;

use super::pieces::Style;
use super::{
    ByteOrder, Context, Elements, Framing, Length, Message, Piece, Protocol, Selector, Spot, Stream,
};
use crate::diagnostic::Code;
use crate::limits;
use crate::model::Order;
use crate::model::measurement::all;
use crate::model::reader::{Given, Reader, Shortfall, or};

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
}
