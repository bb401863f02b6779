//! Typed groups: what the attributes say, with defaults filled in and links followed.
//!
//! Nothing here works out where a bit lies. The layout and the verifier each do that on their own.

pub mod bus;
mod calibration;
mod channels;
mod conversion;
mod counter;
mod derived;
mod family;
mod fit;
mod format;
mod groups;
mod host_words;
mod location;
mod mask;
mod measurement;
mod number_format;
mod old_location;
mod reader;
mod roots;
mod selection;
mod split;
mod stream;
mod sync;
mod tagged;
mod time_word;
mod word_lengths;

pub use calibration::Calibration;
pub use conversion::{Conversion, Encoding, Limits, TimeWord};
pub use counter::Counter;
pub use derived::Derived;
pub use format::{Format, Subframe};
pub use groups::fold;
pub use host_words::{HostWord, Overhead};
pub use location::{Fragment, Location, Place, Series};
pub use mask::{Mask, MaskReading, Masked, Pattern};
pub use measurement::{Measurement, Sampling};
pub use reader::{Given, parse_integer};
pub use selection::Identifier;
pub use stream::{Coding, Crc, LineCode, Parity, Randomizer};
pub use sync::Sync;
pub use tagged::Tags;

use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::options::Options;
use crate::syntax::Report;
use family::Families;
use groups::Groups;
use reader::Reader;

/// Which end of a word is sent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    MsbFirst,
    LsbFirst,
}

/// A word's place in its minor frame. Word 1 follows the sync pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordNumber(pub u32);

/// What is to be compiled.
#[derive(Debug, Default)]
pub struct Mission {
    /// Each comes after its host.
    pub links: Vec<Link>,
    /// They come after all the PCM links.
    pub buses: Vec<bus::Bus>,
    pub derived: Vec<Derived>,
}

/// Frames of one shape, and the measurements in them.
#[derive(Clone, Debug)]
pub struct Link {
    /// The name of its P group, which its samples bear.
    pub name: Given<String>,
    /// What tells it from every other link: its name, or its host's path, `/` and its own part.
    pub path: String,
    /// The path of the link whose frames carry it.
    pub host: Option<String>,
    pub carrier: Carrier,
    /// Whether a fault in it is an error. If not, the link is skipped.
    pub required: bool,
    /// The Chapter 10 channels that carry it, ascending.
    pub channels: Vec<u16>,
    pub format: Format,
    pub measurements: Vec<Measurement>,
}

/// Where a link's bits come from. A guest's bit rate follows from its host's, whatever it states.
#[derive(Clone, Debug)]
pub enum Carrier {
    Stream,
    /// The bits of these words in the order sent.
    Embedded(Vec<HostWord>),
    /// Each frame that has one of these identifiers; every frame if there are none.
    Chosen(Vec<Identifier>),
    /// `count` pairs, end to end from `after_sync` bits after the host's sync pattern.
    Pairs {
        after_sync: u32,
        count: u32,
    },
}

/// Reads the links that `options` selects. What has an error is left out.
pub fn read(report: &Report<'_>, options: &Options) -> Mission {
    let groups = Groups::join(report);
    let choice = bus::Choice::new(options, &groups);
    let options = &Options { links: choice.links(), ..options.clone() };
    groups.check_links(report, options);
    let recorder = bus::Recorder::read(report, &groups, &[]);
    let is_defined = |name: &str| {
        groups.defines_link(name) || recorder.link_names().any(|own| fold(own) == fold(name))
    };
    for name in options.links.iter().filter(|name| !is_defined(name)) {
        let error =
            Diagnostic::error(Code::UnknownLink, format!("no input defines a link `{name}`"));
        let host =
            name.match_indices('/').map(|(end, _)| &name[..end]).find(|host| is_defined(host));
        report.add(match (host, nearest(name, groups.link_names().chain(recorder.link_names()))) {
            (Some(host), _) => {
                error.help(format!("name `{host}`: a link brings all those within it"))
            }
            (_, Some(near)) => error.help(format!("did you mean `{near}`?")),
            _ => error.help("`tmatsc check` lists the links"),
        });
    }
    let channels = channels::Channels::read(report, &groups);
    let mut families = Families {
        groups: &groups,
        channels: &channels,
        options,
        links: Vec::new(),
        lineage: Vec::new(),
    };
    for name in roots::find(&groups, &channels, options) {
        let has_measurements = roots::reached_from(&groups, name.value)
            .iter()
            .any(|link| groups.has_measurements(link) || groups.has_messages(link));
        let required = has_measurements || !options.links.is_empty();
        report.on_link(name.value, required, || families.add_root(name, required));
    }
    for (name, same) in groups.buses().filter(|(name, same)| {
        bus::is_packet_format(same[0]) && groups.format_groups(name.value).is_empty()
    }) {
        let required = options.names(name.value) || groups.has_messages(name.value);
        if options.selects(name.value) {
            report.on_link(name.value, required, || {
                families.add_transfer_frames(name, same[0], required)
            });
        }
    }
    let links = &families.links;
    let mut buses = bus::read_all(report, &groups, &recorder, links, options);
    choice.narrow(&mut buses, &groups);
    let of_frames = links.iter().flat_map(|link| &link.measurements).map(|each| &each.name);
    let measured =
        of_frames.chain(buses.iter().flat_map(bus::Bus::readings).map(|each| &each.name));
    Mission { derived: derived::read_all(&groups, measured, options), links: families.links, buses }
}

impl Reader<'_> {
    /// An attribute that holds `M`, `L`, or `D` for the default.
    fn order(self, name: &str) -> Option<Given<Order>> {
        let keywords = [("M", Some(Order::MsbFirst)), ("L", Some(Order::LsbFirst)), ("D", None)];
        let Given { value, at } = self.optional(name).keyword(&keywords)?;
        Some(Given { value: value?, at })
    }
}
