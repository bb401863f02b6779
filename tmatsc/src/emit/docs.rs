//! The words of the generated doc comments. Users' text is never read as Markdown.

use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::quote;

use crate::layout::{
    Calibration, Carrier, Derivation, Encoding, Frame, Link, Measurement, MinorFrame, Parameter,
    Presence, Protocol, Slot, Written,
};
use crate::source::{Sources, Span};

/// Lists longer than this are cut short; the code below them has the whole truth.
const LISTED: usize = 8;

/// Doc attributes, a paragraph to a line. No paragraph may start with users' bare text.
pub fn paragraphs(paragraphs: impl IntoIterator<Item = String>) -> TokenStream {
    let lines = paragraphs
        .into_iter()
        .flat_map(|paragraph| [String::new(), format!(" {paragraph}")])
        .skip(1);
    quote!(#(#[doc = #lines])*)
}

/// Text on one line, with no character that hides or reorders others.
pub fn visible(text: &str) -> String {
    let hidden = |character: char| {
        !matches!(character, '\\' | '"' | '\'') && character.escape_debug().len() > 1
    };
    text.chars()
        .map(|c| if hidden(c) { c.escape_unicode().to_string() } else { c.to_string() })
        .collect()
}

pub fn code(text: &str) -> String {
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", visible(text))
}

/// As it is, if Markdown has no meaning for any of it.
fn prose(text: &str) -> String {
    let plain = |character: char| character.is_alphanumeric() || " ,.()/%'°+-=".contains(character);
    if text.chars().all(plain) { visible(text) } else { code(text) }
}

pub fn link(link: &Link, sources: &Sources) -> TokenStream {
    let Frame { bits, minor_frames, bit_rate, .. } = link.frame;
    let mut shape = format!(
        "A minor frame has {} words after its sync pattern, {bits} bits in all.",
        link.frame.word_count()
    );
    if minor_frames > 1 {
        shape += &format!(" A major frame has {minor_frames} of them.");
    }
    let (path, host) = (code(&link.path), code(link.host.as_deref().unwrap_or_default()));
    let rate = bit_rate.map(|rate| format!(", at {rate} bits a second")).unwrap_or_default();
    let title = match link.carrier {
        Carrier::Stream => format!("The PCM link {path}{rate}."),
        Carrier::Embedded(_) => format!("The PCM link {path}, embedded in {host}."),
        Carrier::Chosen(_) => format!("The frames of {host} that are selected for {path}."),
        Carrier::Messages(ref messages) => {
            shape = format!(
                "Its messages are {}.",
                list(messages.definitions.iter().map(|each| code(&each.name)))
            );
            let kind = match messages.protocol {
                Protocol::Mil1553 { .. } => "MIL-STD-1553 bus",
                Protocol::Arinc429 { .. } => "ARINC 429 bus",
                Protocol::Fixed { .. } => "fixed messages of",
                Protocol::Delimited { .. } => "delimited messages of",
                Protocol::Structured(_) => "structured messages of",
                Protocol::SourcePackets => "source packets of",
                Protocol::Analog { .. } => "analog channel",
                Protocol::Discrete => "discrete channel",
            };
            format!("The {kind} {path}.")
        }
        Carrier::Pairs { count, .. } => {
            shape = format!(
                "Each frame there has {count} pairs of a tag and a data word. A [`Frame`] here is one pair."
            );
            format!("The tagged data of {host}.")
        }
    };
    let use_it = link
        .host
        .is_some()
        .then(|| format!("Give the frames of {host} to this module's `Decoder::push_host`."));
    paragraphs([title, shape].into_iter().chain(use_it).chain([origin(&[link.origin], sources)]))
}

pub fn parameter(parameter: &Parameter, all: &Derivation, sources: &Sources) -> TokenStream {
    let every = if parameter.every > 1 {
        format!("every {} samples", parameter.every)
    } else {
        "each sample".to_owned()
    };
    let facts = format!(
        "From {}, at {every} of {}.",
        code(&parameter.text),
        code(all.name(parameter.trigger))
    );
    paragraphs([
        title(&parameter.measurement),
        facts,
        origin(&[parameter.measurement.origin], sources),
    ])
}

fn title(measurement: &Measurement) -> String {
    let mut title = code(&measurement.name);
    if !measurement.units.is_empty() {
        title += &format!(" in {}", prose(&measurement.units));
    }
    if !measurement.description.is_empty() {
        title += &format!(": {}", prose(measurement.description.trim_end_matches('.')));
    }
    title + "."
}

pub fn measurement(measurement: &Measurement, link: &Link, sources: &Sources) -> TokenStream {
    let mut facts = vec![places(&measurement.slots, link), format(measurement)];
    facts.extend(measurement.rate(&link.frame).map(|rate| format!("{} Hz", rate as f32)));
    let origins: Vec<Span> =
        [measurement.origin].into_iter().chain(measurement.conversion_origin).collect();
    let note =
        if measurement.note.is_empty() { String::new() } else { format!(" {}.", measurement.note) };
    paragraphs([
        title(measurement),
        format!("From {}.{note}", facts.join("; ")),
        origin(&origins, sources),
    ])
}

fn origin(spans: &[Span], sources: &Sources) -> String {
    let places = spans
        .iter()
        .map(|span| sources.locate(*span))
        .map(|(file, line)| code(&format!("{file}:{line}")));
    format!("Defined at {}.", list(places))
}

pub fn format(measurement: &Measurement) -> String {
    let encoding = match measurement.encoding {
        _ if measurement.weights.is_some() => "with bit weights",
        Encoding::Unsigned => "unsigned",
        Encoding::TwosComplement => "two's complement",
        Encoding::OffsetBinary => "offset binary",
        Encoding::OnesComplement => "one's complement",
        Encoding::SignMagnitude => "sign and magnitude",
        Encoding::SignMagnitudeInverted => "sign (1 is plus) and magnitude",
        Encoding::Bcd | Encoding::BcdMinutes | Encoding::BcdMinutesPacked => "BCD",
        Encoding::Ptp => "PTP time",
        Encoding::Ntp => "NTP time",
        Encoding::Ieee32 | Encoding::Ieee64 => "IEEE floating point",
        Encoding::Mil1750a32 | Encoding::Mil1750a48 => "1750A floating point",
        Encoding::Dec32 | Encoding::Dec64 | Encoding::Dec64G => "DEC floating point",
        Encoding::Ibm32 | Encoding::Ibm64 => "IBM floating point",
        Encoding::Ti32 | Encoding::Ti40 => "TI floating point",
    };
    let table =
        if matches!(measurement.calibration, Calibration::Table(_)) { ", by table" } else { "" };
    match measurement.written {
        Written::No => format!("{}-bit {encoding}{table}", measurement.bits()),
        Written::Characters => "text".to_owned(),
        _ => format!("a number in text{table}"),
    }
}

fn places(slots: &[Slot], link: &Link) -> String {
    list(slots.chunk_by(|a, b| a.presence == b.presence).map(|run| {
        if link.messages().is_some() {
            return format!(
                "{} of {}",
                list(run.iter().map(|slot| &slot.place)),
                presence(&run[0].presence, link)
            );
        }
        let noun = if run.len() == 1 && run[0].words.len() == 1 { "word" } else { "words" };
        format!("{noun} {} of {}", list(run.iter().map(words)), presence(&run[0].presence, link))
    }))
}

fn words(slot: &Slot) -> String {
    let words = slot.words.iter().map(|word| match word.back.0 {
        0 => word.number.0.to_string(),
        back => format!("{} ({back} back)", word.number.0),
    });
    words.collect::<Vec<_>>().join("+")
}

pub fn presence(presence: &Presence, link: &Link) -> String {
    if let (Some(messages), Presence::Frames(numbers)) = (link.messages(), presence) {
        return list(numbers.iter().map(|number| code(&messages.definition(number.0).name)));
    }
    if let (Some(tags), Presence::Frames(numbers)) = (&link.frame.tags, presence) {
        let tagged =
            tags.numbers.iter().filter(|(_, number)| numbers.contains(&MinorFrame(*number)));
        return format!("the pairs with tag {}", list(tagged.map(|(tag, _)| tag)));
    }
    match presence {
        Presence::EveryFrame => "every minor frame".to_owned(),
        Presence::Frames(frames) if frames.len() == 1 => format!("minor frame {}", frames[0].0),
        Presence::Frames(frames) => {
            format!("minor frames {}", list(frames.iter().map(|frame| frame.0)))
        }
    }
}

pub fn list<T: Display>(mut items: impl Iterator<Item = T>) -> String {
    let mut listed: Vec<String> =
        items.by_ref().take(LISTED).map(|item| item.to_string()).collect();
    let last = match items.count() {
        0 => listed.pop().unwrap_or_default(),
        more => format!("{more} more"),
    };
    if listed.is_empty() { last } else { format!("{} and {last}", listed.join(", ")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_users_text_is_fenced() {
        assert_eq!(prose("Left aileron (outer), 2°"), "Left aileron (outer), 2°");
        assert_eq!(prose("<b>[x]</b>"), "`<b>[x]</b>`");
        assert_eq!(code("```rust"), "```` ```rust ````");
        assert_eq!(code("a\nb\u{202E}"), r"`a\u{a}b\u{202e}`");
    }
}
