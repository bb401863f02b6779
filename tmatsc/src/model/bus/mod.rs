//! Links of messages: the B, S and Q groups, and the R group's analog and discrete measurements.

mod analog;
mod channels;
mod chapter8;
mod choice;
mod commands;
mod military;
mod packets;
mod pieces;
pub mod places;
mod serial;
mod serial_fields;
mod structure;
mod types;
mod words;

pub use choice::Choice;
pub use packets::{is_packet_format, transfer_frames};
pub use types::*;

use super::groups::{Groups, fold, sole};
use super::reader::{Given, Reader};
use super::{Carrier, Link, Pattern};
use crate::diagnostic::{Code, quoted};
use crate::limits;
use crate::options::Options;
use crate::syntax::{AttributeId, Report};
pub use channels::Recorder;

/// What the readers of all these groups need.
#[derive(Clone, Copy)]
struct Context<'a, 'g> {
    groups: &'g Groups<'a>,
    recorder: &'g Recorder<'a>,
    options: &'g Options,
    /// The PCM links.
    links: &'g [Link],
}

/// A bus before it has a place among the links.
struct Stream {
    /// What tells it from the others of its group.
    part: String,
    channels: Vec<(u16, Option<u16>)>,
    host: Option<(String, Hosting)>,
    protocol: Protocol,
    messages: Vec<Message>,
}

/// Any of these shows that a B, S or Q group has measurements.
const MARKS: &[&str] =
    &["MN", "UMN1", "UMN2", "UMN3", "MMNM", "SMMNM", "TMN", "HMN", "SMN", "MWN", "MFN", "MEN"];

pub fn has_measurements(group: Reader<'_>) -> bool {
    let scope = group.scope;
    scope.entries().iter().any(|id| MARKS.contains(&&*scope.attributes[*id].code.name))
}

/// The buses that `options` selects and that have measurements. What has an error is left out.
pub fn read_all<'a>(
    report: &'a Report<'a>,
    groups: &Groups<'a>,
    recorder: &Recorder<'a>,
    links: &[Link],
    options: &Options,
) -> Vec<Bus> {
    let context = Context { groups, recorder, options, links };
    let mut buses = Vec::new();
    let mut add =
        |name: Given<&str>, has_measurements: bool, read: &dyn Fn() -> Option<Vec<Stream>>| {
            if !options.selects(name.value) {
                return;
            }
            let required = has_measurements || options.names(name.value);
            report.on_link(name.value, required, || {
                let streams = if required { read() } else { report.checked(read) };
                place(name, required, streams.unwrap_or_default(), links, &mut buses, report);
            });
        };
    for (name, same) in groups.buses() {
        let is_measured = same.iter().any(|group| has_measurements(*group));
        if is_measured || options.words || options.names(name.value) {
            add(name, is_measured, &|| context.group(name, same));
        }
    }
    // Recorders leave placeholders here, so only a link that is named must be sound.
    for channel in recorder.channels() {
        if let Some(name) = channel.own_name().filter(|name| !groups.defines_link(name.value)) {
            add(name, false, &|| match channel.kind().as_str() {
                "ANAIN" => analog::analog(context, channel, name.value),
                "DISIN" => analog::discrete(context, channel, name.value),
                _ => Some(words::of_channel(context, channel, name)),
            });
        }
    }
    buses
}

impl<'a, 'g> Context<'a, 'g> {
    /// The PCM link of the same name. If it is missing, its own faults have been reported.
    fn host(self, link: Given<&str>) -> Option<&'g Link> {
        let host = self.links.iter().find(|host| fold(&host.name.value) == fold(link.value))?;
        let is_other_format = |guest: &Link| {
            matches!(guest.carrier, Carrier::Chosen(_))
                && guest.host.as_ref() == Some(&host.path)
                && fold(&guest.name.value) != fold(link.value)
        };
        if !self.links.iter().any(is_other_format) {
            return Some(host);
        }
        let predicate = "puts messages in frames that change format; that is not supported";
        let error = self.groups.report.error(Code::Unsupported, link.at, predicate);
        error.also(host.name.at, "names those frames").fail()
    }

    fn group(self, name: Given<&'a str>, same: &[Reader<'a>]) -> Option<Vec<Stream>> {
        // Each virtual channel of a link has a group of its own.
        if same.iter().all(|group| is_packet_format(*group)) {
            return super::measurement::all(
                same.iter().map(|group| packets::read(self, *group, name)),
            );
        }
        let group = sole(same)?;
        match group.scope.group.letter {
            b'B' => military::read(self, group, name),
            b'S' => serial::read(self, group, name),
            _ => structure::read(self, group, name),
        }
    }
}

fn place(
    name: Given<&str>,
    required: bool,
    streams: Vec<Stream>,
    links: &[Link],
    buses: &mut Vec<Bus>,
    report: &Report<'_>,
) {
    let is_alone = streams.len() == 1;
    for Stream { part, channels, host, protocol, messages } in streams {
        if messages.len() > limits::MESSAGES || links.len() + buses.len() >= limits::LINKS {
            let predicate = format!(
                "is past tmatsc's limit of {} links, or of {} messages on one",
                limits::LINKS,
                limits::MESSAGES
            );
            report.error(Code::Limit, name.at, predicate);
            return;
        }
        let plain = if is_alone && host.is_none() {
            name.value.to_owned()
        } else {
            format!("{}/{part}", name.value)
        };
        let taken = || links.iter().map(|link| &link.path).chain(buses.iter().map(|bus| &bus.path));
        let paths =
            (1..).map(|copy| if copy == 1 { plain.clone() } else { format!("{plain} {copy}") });
        let path = paths
            .into_iter()
            .find(|path| !taken().any(|other| fold(other) == fold(path)))
            .unwrap_or_default();
        let bus = Bus {
            name: name.map(str::to_owned),
            path,
            stream: part,
            required,
            channels,
            host,
            protocol,
            messages,
        };
        if bus.readings().next().is_some() {
            warn_of_twins(&bus, report);
            buses.push(bus);
        }
    }
}

/// Two definitions for the same messages are most often a copy whose ID was not changed.
fn warn_of_twins(bus: &Bus, report: &Report<'_>) {
    let mut seen = std::collections::HashMap::<String, AttributeId>::new();
    for message in bus.messages.iter().filter(|message| !message.readings.is_empty()) {
        if let Some(first) = seen.insert(format!("{:?}", message.selector), message.at) {
            let predicate = format!(
                "defines {} for the same messages as another; both are decoded",
                quoted(&message.name)
            );
            report.warning(Code::SameMessage, message.at, predicate).also(first, "is the other");
        }
    }
}

impl Pattern {
    /// The low `bits` bits of a number.
    pub fn of(value: u64, bits: u32) -> Self {
        Self((0..bits).rev().map(|bit| Some(value.unbounded_shr(bit) & 1 == 1)).collect())
    }
}

impl Reader<'_> {
    /// The name that an attribute gives, or else `prefix` and the scope's last index.
    fn label(self, name: &str, prefix: &str) -> String {
        let numbered = || format!("{prefix}{}", self.scope.indices().last().unwrap_or(&1));
        self.peek(name).map_or_else(numbered, |given| given.value.to_owned())
    }
}
