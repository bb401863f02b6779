//! The B group: MIL-STD-1553 and ARINC 429 buses.

use super::commands::{commands, label, most_data_words};
use super::pieces::Style;
use super::{Context, Message, Protocol, Reading, Selector, Spot, Stream, chapter8, words};
use crate::diagnostic::Code;
use crate::model::measurement::all;
use crate::model::reader::{Given, Reader, Shortfall, or};
use crate::model::{Conversion, Order, TimeWord};

const MESSAGE_MARKS: &[&str] = &["MID", "MNA", "CWE", "CMD", "TRA", "LBL", r"MN\N", "MN"];
const FRAGMENT_MARKS: &[&str] = &["MWN", "MBM", "MTO", "MFP"];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Mil1553,
    Arinc429,
}

#[derive(Clone, Copy, PartialEq)]
enum Word {
    Data,
    Command,
    Status,
    Time,
}

/// What the messages of one bus share.
#[derive(Clone, Copy)]
struct Setting<'a, 'g> {
    context: Context<'a, 'g>,
    link: &'a str,
    kind: Kind,
    is_chapter8: bool,
}

pub fn read<'a>(
    context: Context<'a, '_>,
    group: Reader<'a>,
    link: Given<&'a str>,
) -> Option<Vec<Stream>> {
    let entries =
        group.counted(r"NBS\N", &["BID", "BNA", "BT", r"NMS\N", "MN"], Shortfall::Warning);
    let kinds = all(entries.iter().map(|entry| kind(*entry)))?;
    let stream = |(entry, kind): (&Reader<'a>, &Kind)| {
        let (part, is_alone) =
            (entry.label("BNA", "BUS "), kinds.iter().filter(|other| *other == kind).count() == 1);
        let channels =
            context.recorder.carrying_bus(link.value, &part, is_alone, *kind == Kind::Arinc429);
        let is_chapter8 =
            channels.is_empty() && !context.groups.format_groups(link.value).is_empty();
        let setting = Setting { context, link: link.value, kind: *kind, is_chapter8 };
        let definitions = entry.counted(r"NMS\N", MESSAGE_MARKS, Shortfall::Error);
        let messages: Vec<_> =
            definitions.iter().map(|message| setting.message(*message)).collect();
        let mut messages = all(messages.into_iter())?.concat();
        if is_chapter8 {
            messages.extend(chapter8::user_words(context, *entry, link.value));
        } else {
            chapter8::warn_of_user_words(*entry);
        }
        if context.options.words && messages.iter().all(|message| message.readings.is_empty()) {
            messages = words::messages(*kind, link.at);
        }
        let host = if is_chapter8 {
            Some(chapter8::hosting(context, group, *entry, *kind, link)?)
        } else {
            None
        };
        let protocol = match kind {
            Kind::Mil1553 => Protocol::Mil1553,
            Kind::Arinc429 if is_chapter8 => Protocol::Arinc429(None),
            Kind::Arinc429 if is_alone && !entry.has("BID") => Protocol::Arinc429(Some(0)),
            Kind::Arinc429 => Protocol::Arinc429(Some(bus_number(*entry, 8)? as u16)),
        };
        Some(Stream { part, channels, host, protocol, messages })
    };
    let streams = all(entries.iter().zip(&kinds).map(stream))?;
    context.recorder.check_choice(link, &streams);
    Some(streams)
}

fn kind(bus: Reader<'_>) -> Option<Kind> {
    if !bus.has("BT") && bus.children(&["LBL"]).next().is_none() {
        return Some(Kind::Mil1553);
    }
    Some(
        bus.required("BT", "the type of bus")
            .keyword(&[("1553", Kind::Mil1553), ("A429", Kind::Arinc429)])?
            .value,
    )
}

/// A bus's number, which must fit in `bits`.
pub fn bus_number(bus: Reader<'_>, bits: u32) -> Option<u64> {
    let field = bus.required("BID", "the number of the bus");
    let number =
        u64::from_str_radix(field.text()?.value, 2).ok().filter(|number| number >> bits == 0);
    number.or_else(|| field.is_not(&format!("a binary number of up to {bits} bits"))?.fail())
}

impl<'a> Setting<'a, '_> {
    fn message(self, entry: Reader<'a>) -> Option<Vec<Message>> {
        let selectors = entry.report.checked(|| match self.kind {
            Kind::Mil1553 => commands(entry),
            Kind::Arinc429 => label(entry).map(|label| vec![label]),
        });
        let selector = selectors.as_ref().and_then(|all| all.first());
        let entries = entry.counted(r"MN\N", &["MN", "MT", r"NML\N", "MWN"], Shortfall::Error);
        let readings: Vec<Reading> = self.context.readings(entries, "MN", |measurement, name| {
            let conversion = self.context.conversion(self.link, name, None);
            let sample = self.sample(measurement, selector, conversion.as_ref());
            Some((vec![sample?], conversion?))
        });
        let at = ["MNA", "CMD", "LBL"]
            .into_iter()
            .find_map(|name| entry.peek(name))
            .map_or(entry.anchor(), |given| given.at);
        let message = |selector| Message {
            name: entry.label("MNA", "MESSAGE "),
            at,
            selector,
            inner: None,
            readings: readings.clone(),
        };
        Some(selectors?.into_iter().map(message).collect())
    }

    fn sample(
        self,
        measurement: Reader<'a>,
        selector: Option<&Selector>,
        conversion: Option<&Conversion>,
    ) -> Option<Vec<super::Piece>> {
        let words =
            [("D", Word::Data), ("C", Word::Command), ("S", Word::Status), ("T", Word::Time)];
        let (report, word) = (measurement.report, measurement.optional("MT").keyword(&words));
        let mut style =
            self.context.style(["MBM", "MTO", "MFP"], measurement, Some(["MN1", "MN2"]));
        let mut fragments = measurement.counted(r"NML\N", FRAGMENT_MARKS, Shortfall::Error);
        if fragments.is_empty()
            && (self.kind == Kind::Arinc429 || or(word, Word::Data) != Word::Data)
        {
            fragments.push(measurement);
        }
        if self.takes_the_frames_order(&fragments) {
            style = Style { order: Order::LsbFirst, ..style };
        }
        style.sample(measurement, &fragments, |fragment| match (or(word, Word::Data), self.kind) {
            (Word::Time, _) => self.time_word(fragment, conversion?, fragments.len() == 1),
            (Word::Data, Kind::Arinc429) => {
                fragment.optional("MWN").integer(1..=1);
                Some(Spot::ArincWord)
            }
            (_, Kind::Arinc429) => report
                .error(Code::BadValue, word?.at, "names a word that ARINC 429 does not have")
                .fail(),
            (Word::Command, _) => Some(Spot::Command),
            (Word::Status, _) => Some(Spot::Status),
            (Word::Data, _) => {
                let number =
                    fragment.required("MWN", "the number of the data word").integer(1..=32)?;
                if let Some(most) =
                    selector.and_then(most_data_words).filter(|most| number.value > *most)
                {
                    let predicate = format!(
                        "is {}, but the command allows {most} data words, so it gives no sample",
                        number.value
                    );
                    report.warning(Code::OutsideFrame, number.at, predicate);
                }
                Some(Spot::Data(number.value))
            }
        })
    }

    /// Whether a fragment says `DEF`, and the link's P group says lsb first.
    fn takes_the_frames_order(self, fragments: &[Reader<'_>]) -> bool {
        let is_default = |fragment: &Reader<'_>| {
            fragment.peek("MTO").is_some_and(|order| order.value.eq_ignore_ascii_case("DEF"))
        };
        let frames = self.context.groups.format_groups(self.link).first();
        fragments.iter().any(is_default)
            && frames.is_some_and(|group| or(group.order("F2"), Order::MsbFirst) == Order::LsbFirst)
    }

    /// The conversion says which time word a whole measurement is; otherwise its word number does.
    fn time_word(
        self,
        fragment: Reader<'_>,
        conversion: &Conversion,
        is_whole: bool,
    ) -> Option<Spot> {
        if !self.is_chapter8 && !conversion.encoding.is_plain() {
            let predicate = "reads time words in another format than binary, which only Chapter 8 data can have";
            return fragment.report.error(Code::Unsupported, conversion.at?, predicate).fail();
        }
        Some(Spot::Time(match conversion.time_word.filter(|_| is_whole) {
            Some(TimeWord::High) => 1,
            Some(TimeWord::Low) => 2,
            Some(TimeWord::Microseconds) => 3,
            _ => fragment.required("MWN", "the number of the time word").integer(1..=4)?.value,
        }))
    }
}
