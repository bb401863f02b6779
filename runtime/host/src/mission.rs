//! Where the links come from.

use std::collections::BTreeMap;

use tmatsc_runtime::v1::{AnyFormulas, AnyLink};
use tmatsc_runtime::{Link, Parameter};

use crate::console::Console;
use crate::error::{Error, Result};

/// The links to decode, compiled or interpreted.
pub trait Mission {
    /// None, if they are still to come from a setup record. It is called once, so it may do work.
    fn links(&self) -> Links<'_>;

    /// The TMATS that the links were made from.
    fn inputs(&self) -> Vec<TmatsInput>;

    /// What the TMATS calls the data of each Chapter 10 channel.
    fn channel_names(&self) -> Vec<(u16, String)> {
        Vec::new()
    }

    /// The channels that the TMATS names, but gives no measurements for.
    fn unmeasured_channels(&self) -> Vec<u16> {
        Vec::new()
    }

    /// The ID and the description of each recording event, by its number in packets.
    fn event_names(&self) -> BTreeMap<u16, [String; 2]> {
        BTreeMap::new()
    }

    /// Considers a setup record that differs from the one before it.
    fn review(&self, setup: &[u8], console: &Console) -> Result<Review>;
}

/// A channel, a sub-channel of it as packets number them, and the path of the link that is there.
pub type Placement = (u16, Option<u16>, String);

/// What follows from a setup record.
pub enum Review {
    /// The mission stands. The record puts its links in these places.
    Keep(Vec<Placement>),
    /// This mission takes over.
    Replace(Box<dyn Mission>),
}

/// One input of the compiler.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TmatsInput {
    /// Its file name.
    pub name: String,
    /// Its SHA-256, in hexadecimal.
    pub sha256: String,
}

/// What a mission decodes.
#[derive(Clone, Default)]
pub struct Links<'a> {
    /// Each link, with the hosts that carry it.
    pub all: Vec<&'a dyn AnyLink>,
    /// The derived parameters, if there are any.
    pub formulas: Option<&'a dyn AnyFormulas>,
}

impl<'a> Links<'a> {
    /// The links that have a stream or a channel of their own.
    pub(crate) fn roots(&self) -> impl Iterator<Item = &'a dyn AnyLink> {
        self.all.iter().copied().filter(|link| link.link().host.is_none())
    }

    pub(crate) fn host_of(&self, guest: &Link<'_>) -> Option<&'a Link<'a>> {
        let path = guest.host?;
        self.all.iter().map(|link| link.link()).find(|link| link.path == path)
    }

    pub(crate) fn root_of(&self, link: &'a Link<'a>) -> &'a Link<'a> {
        self.host_of(link).map_or(link, |host| self.root_of(host))
    }

    pub(crate) fn parameters(&self) -> &'a [Parameter<'a>] {
        self.formulas.map_or(&[], |formulas| formulas.table().parameters)
    }
}

pub(crate) fn same_name(given: &str, name: &str) -> bool {
    given.trim().to_lowercase() == name.to_lowercase()
}

/// A link of messages also goes by its path, which tells it from the others of its group.
pub(crate) fn is_name_of(given: &str, link: &Link<'_>) -> bool {
    same_name(given, link.name) || (link.messages.is_some() && same_name(given, link.path))
}

/// Refuses a name that none of `links` has.
pub(crate) fn require<'a>(links: impl Iterator<Item = &'a dyn AnyLink>, name: &str) -> Result {
    let links: Vec<_> = links.map(|link| link.link()).collect();
    if links.iter().any(|link| is_name_of(name, link)) {
        return Ok(());
    }
    let known =
        links.iter().map(|link| if link.messages.is_some() { link.path } else { link.name });
    Err(unknown(name, known))
}

pub(crate) fn unknown<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    Error::Failed(format!("no link with measurements is named `{name}`; {}", listed(known)))
}

/// A clause that names links.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names: Vec<_> = names.into_iter().map(|name| format!("`{name}`")).collect();
    names.dedup();
    match names.as_slice() {
        [] => "there are no links".to_owned(),
        [only] => format!("the only link is {only}"),
        _ => format!("the links are {}", names.join(", ")),
    }
}
