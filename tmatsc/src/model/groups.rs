//! Joins the groups of all inputs by name.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::reader::{Given, Reader};
use super::{bus, measurement};
use crate::diagnostic::{Code, quoted};
use crate::options::Options;
use crate::source::SourceId;
pub use crate::spelling::fold;
use crate::syntax::{Attribute, Report};

/// The groups of one letter by name. Those of a later input replace those of an earlier one.
#[derive(Default)]
struct ByName<'a> {
    /// In the order in which the names first appear.
    named: Vec<(Given<&'a str>, Vec<Reader<'a>>)>,
    positions: HashMap<String, usize>,
    nameless: Vec<Reader<'a>>,
}

impl<'a> ByName<'a> {
    fn join(
        groups: impl Iterator<Item = Reader<'a>>,
        name: &str,
        key: impl Fn(Reader<'a>, &str) -> String,
    ) -> Self {
        let mut joined = Self::default();
        for group in groups {
            let attributes = group.scope.attributes;
            let mut names: Vec<_> = (group.scope.copies(name).iter())
                .map(|at| {
                    (
                        key(group, &attributes[*at].value),
                        Given { value: &*attributes[*at].value, at: *at },
                    )
                })
                .collect();
            if names.is_empty() {
                joined.nameless.push(group);
            }
            // A group that is given two names stands under both, so that reading either fails.
            names.sort_by(|a, b| a.0.cmp(&b.0));
            names.dedup_by(|a, b| a.0 == b.0);
            names.into_iter().for_each(|(key, name)| joined.add(key, name, group));
        }
        joined
    }

    fn add(&mut self, key: String, name: Given<&'a str>, group: Reader<'a>) {
        let position = *self.positions.entry(key).or_insert(self.named.len());
        match self.named.get_mut(position) {
            Some((_, groups)) if groups[0].scope.group.source == group.scope.group.source => {
                groups.push(group)
            }
            Some(earlier) => *earlier = (name, vec![group]),
            None => self.named.push((name, vec![group])),
        }
    }

    fn get(&self, key: &str) -> &[Reader<'a>] {
        self.positions.get(key).map_or(&[], |position| &self.named[*position].1)
    }
}

pub struct Groups<'a> {
    formats: ByName<'a>,
    measurements: ByName<'a>,
    conversions: ByName<'a>,
    /// The B, S and Q groups.
    messages: [ByName<'a>; 3],
    pub report: &'a Report<'a>,
    general: BTreeMap<SourceId, Reader<'a>>,
}

impl<'a> Groups<'a> {
    pub fn join(report: &'a Report<'a>) -> Self {
        let of = |letter| report.attributes.groups(letter).map(|scope| Reader { scope, report });
        let by_link = |letters: &[u8]| {
            ByName::join(letters.iter().flat_map(|letter| of(*letter)), "DLN", |_, name| fold(name))
        };
        let place = |group: Reader<'_>| (group.scope.group.source, group.scope.group.index);
        let links: HashMap<_, _> =
            of(b'X').filter_map(|x| Some((place(x), x.peek(r"TMATSC\C\DCN\DLN")?.value))).collect();
        let conversion =
            |group, name: &str| conversion_key(links.get(&place(group)).copied(), name);
        Self {
            formats: by_link(b"P"),
            measurements: by_link(b"D"),
            conversions: ByName::join(of(b'C'), "DCN", conversion),
            messages: [b"B", b"S", b"Q"].map(|letter| by_link(letter)),
            report,
            general: of(b'G').map(|group| (group.scope.group.source, group)).collect(),
        }
    }

    pub fn formats(&self) -> impl Iterator<Item = (Given<&'a str>, &[Reader<'a>])> {
        self.formats.named.iter().map(|(name, groups)| (*name, groups.as_slice()))
    }

    /// The B, S and Q groups.
    pub fn buses(&self) -> impl Iterator<Item = (Given<&'a str>, &[Reader<'a>])> {
        self.messages
            .iter()
            .flat_map(|groups| &groups.named)
            .map(|(name, groups)| (*name, groups.as_slice()))
    }

    /// Whether a B, S or Q group of this name has measurements.
    pub fn has_messages(&self, link: &str) -> bool {
        self.messages
            .iter()
            .flat_map(|groups| groups.get(&fold(link)))
            .any(|group| bus::has_measurements(*group))
    }

    pub fn format_groups(&self, link: &str) -> &[Reader<'a>] {
        self.formats.get(&fold(link))
    }

    pub fn has_measurements(&self, link: &str) -> bool {
        self.measurement_groups(link).iter().any(|group| measurement::any_in(*group))
    }

    pub fn list_names(&self, link: &str) -> impl Iterator<Item = &'a str> {
        let lists = self.measurement_groups(link).iter().flat_map(|group| group.children(&["MLN"]));
        lists.filter_map(|list| Some(list.peek("MLN")?.value))
    }

    /// The C groups of each derived parameter.
    pub fn derived(&self) -> impl Iterator<Item = (Given<&'a str>, &[Reader<'a>])> {
        let is_derived = |group: &Reader<'_>| {
            group.peek("DCT").is_some_and(|kind| kind.value.eq_ignore_ascii_case("DER"))
        };
        let named = self.conversions.named.iter().map(|(name, groups)| (*name, groups.as_slice()));
        named.filter(move |(_, groups)| groups.iter().any(is_derived))
    }

    pub fn measurement_groups(&self, link: &str) -> &[Reader<'a>] {
        self.measurements.get(&fold(link))
    }

    /// The C groups of a measurement: those meant for its link, unless a later input has general ones.
    pub fn conversion_groups(&self, link: &str, measurement: &str) -> &[Reader<'a>] {
        let [general, own] =
            [None, Some(link)].map(|link| self.conversions.get(&conversion_key(link, measurement)));
        let source = |groups: &[Reader<'_>]| groups.first().map(|group| group.scope.group.source);
        if source(general) > source(own) { general } else { own }
    }

    /// The edition of the standard that an input states.
    pub fn edition(&self, source: SourceId) -> Option<Reader<'a>> {
        self.general.get(&source).copied().filter(|group| group.has("106"))
    }

    pub fn defines_link(&self, name: &str) -> bool {
        self.messages
            .iter()
            .chain([&self.formats])
            .any(|groups| groups.positions.contains_key(&fold(name)))
    }

    pub fn link_names(&self) -> impl Iterator<Item = &'a str> {
        self.formats().chain(self.buses()).map(|(name, _)| name.value)
    }

    /// Reports the groups that no compiled link will reach, where that loses a number.
    pub fn check_links(&self, report: &Report<'_>, options: &Options) {
        for group in &self.conversions.nameless {
            group.required("DCN", "the name of the measurement to convert");
        }
        if !options.links.is_empty() {
            return;
        }
        for group in &self.formats.nameless {
            report.on_link(&group.scope.spell(""), false, || {
                group.required("DLN", "the link's name")
            });
        }
        for group in self.measurements.nameless.iter().filter(|group| measurement::any_in(**group))
        {
            group.required("DLN", "the name of these measurements' link");
        }
        for group in self
            .messages
            .iter()
            .flat_map(|groups| &groups.nameless)
            .filter(|group| bus::has_measurements(**group))
        {
            group.required("DLN", "the name of these measurements' link");
        }
        for (name, groups) in &self.measurements.named {
            if self.formats.get(&fold(name.value)).is_empty() {
                report.on_link(
                    name.value,
                    groups.iter().any(|group| measurement::any_in(*group)),
                    || {
                        let predicate =
                            format!("names {}, but no P group has that name", quoted(name.value));
                        let near =
                            report.nearest(name.value, self.formats().map(|(name, _)| name.value));
                        report.error(Code::UnknownLink, name.at, predicate).suggest(near);
                    },
                );
            }
        }
    }
}

fn conversion_key(link: Option<&str>, measurement: &str) -> String {
    // No value holds a line end.
    link.map_or_else(
        || fold(measurement),
        |link| fold(&[link.trim(), measurement.trim()].join("\n")),
    )
}

/// The group to read, of those that share a name in one input. They must say the same.
pub fn sole<'a>(groups: &[Reader<'a>]) -> Option<Reader<'a>> {
    let (first, others) = groups.split_first()?;
    let attributes = |group: &Reader<'a>| {
        let scope = group.scope;
        scope.entries().iter().map(move |id| &scope.attributes[*id])
    };
    let same = |(a, b): (&Attribute, &Attribute)| {
        a.code.name == b.code.name && a.code.indices() == b.code.indices() && a.agrees_with(b)
    };
    let differs = |other: &&Reader<'a>| {
        other.scope.entries().len() != first.scope.entries().len()
            || !attributes(first).zip(attributes(other)).all(same)
    };
    let name = if first.scope.group.letter == b'C' { "DCN" } else { "DLN" };
    if let Some(other) = others.iter().find(differs) {
        let (this, earlier) = (other.peek(name)?, first.peek(name)?);
        let predicate = format!("defines {} a second time, differently", quoted(this.value));
        return first
            .report
            .error(Code::DuplicateName, this.at, predicate)
            .also(earlier.at, "is the first")
            .fail();
    }
    first.report.checked(|| {
        groups.iter().for_each(|group| group.check_intact());
        first.optional(name).text().map(|_| *first)
    })
}
