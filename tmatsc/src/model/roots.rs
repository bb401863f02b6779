//! Which P groups stand alone, and which others lead to.

use std::collections::HashSet;

use super::channels::Channels;
use super::groups::{Groups, fold};
use super::reader::{Given, Reader};
use crate::limits;
use crate::options::Options;

/// The links that are named; or else those that have a channel, or that no other link leads to.
pub fn find<'a>(
    groups: &Groups<'a>,
    channels: &Channels<'a>,
    options: &Options,
) -> Vec<Given<&'a str>> {
    let names = || groups.formats().map(|(name, _)| name);
    if !options.links.is_empty() {
        return names().filter(|name| options.names(name.value)).collect();
    }
    let others = |name: Given<&'a str>| {
        guests_of(groups, name.value)
            .into_iter()
            .map(fold)
            .filter(move |guest| *guest != fold(name.value))
    };
    let guests: HashSet<String> = names().flat_map(others).collect();
    let mut roots: Vec<_> = names()
        .filter(|name| channels.carry(name.value) || !guests.contains(&fold(name.value)))
        .collect();
    // Of formats that all switch to one another, the first stands for them.
    let mut reached: HashSet<String> =
        roots.iter().flat_map(|root| reached_from(groups, root.value)).collect();
    for name in names() {
        if !reached.contains(&fold(name.value)) {
            reached.extend(reached_from(groups, name.value));
            roots.push(name);
        }
    }
    roots
}

/// The names of the links that a P group embeds or switches to.
fn guests_of<'a>(groups: &Groups<'a>, link: &str) -> Vec<&'a str> {
    let named = |group: &Reader<'a>, count: &str, name: &'static str| {
        let entries: Vec<_> =
            group.children(&[name]).filter_map(|entry| Some(entry.peek(name)?.value)).collect();
        if group.is_switched_off(count) { Vec::new() } else { entries }
    };
    let of_group =
        |group| [named(group, r"AEF\N", r"AEF\DLN"), named(group, r"FSC\N", "FSC2")].concat();
    groups.format_groups(link).iter().flat_map(of_group).collect()
}

/// The folded names of a link and of all that it leads to.
pub fn reached_from(groups: &Groups<'_>, link: &str) -> HashSet<String> {
    let (mut reached, mut waiting) = (HashSet::new(), vec![link.to_owned()]);
    while let Some(link) = waiting.pop().filter(|_| reached.len() <= limits::LINKS) {
        if reached.insert(fold(&link)) {
            waiting.extend(guests_of(groups, &link).into_iter().map(str::to_owned));
        }
    }
    reached
}
