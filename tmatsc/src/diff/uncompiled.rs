//! The groups that the layout does not account for. With no meaning to go by, their text is compared.

use std::collections::{BTreeMap, HashSet};

use super::item::{Item, Kind};
use crate::catalog;
use crate::diagnostic::{Code, Diagnostic};
use crate::driver::Compilation;
use crate::options::Options;
use crate::source::Span;
use crate::spelling::fold;
use crate::syntax::{Attribute, Scope, describes_data};

pub fn items(compilation: &Compilation, options: &Options) -> Vec<Item> {
    let ledger = Ledger::new(compilation, options);
    // A later input may replace a group, and then both texts count.
    let mut groups = BTreeMap::<_, Vec<Scope<'_>>>::new();
    for group in compilation.attributes.every_group().filter(|group| ledger.misses(*group)) {
        groups.entry((group.group.letter, name(group).map(fold))).or_default().push(group);
    }
    groups.values().map(|same| item(same)).collect()
}

/// What has been compiled, and what has been left out.
struct Ledger<'a> {
    options: &'a Options,
    /// Folded names, each with whether the link has messages.
    links: HashSet<(String, bool)>,
    measurements: HashSet<String>,
    /// The links of which something is left out.
    incomplete: HashSet<String>,
    /// The attributes that are blamed for it.
    faults: HashSet<Span>,
}

impl<'a> Ledger<'a> {
    fn new(Compilation { layout, diagnostics, .. }: &Compilation, options: &'a Options) -> Self {
        // `--skip-invalid` turns errors of any kind into warnings.
        let has_skipped_errors =
            options.skip_invalid && diagnostics.iter().any(|each| each.code == Code::LeftOut);
        let leaves_out = |each: &&Diagnostic| {
            has_skipped_errors
                || matches!(each.code, Code::SkippedLink | Code::LeftOut | Code::FormatChange)
        };
        let skips = diagnostics.iter().filter(leaves_out);
        let measured = layout.links.iter().flat_map(|link| &link.measurements);
        let derived = layout.derived.parameters.iter().map(|each| &each.measurement);
        Self {
            options,
            links: layout
                .links
                .iter()
                .map(|link| (fold(&link.name), link.messages().is_some()))
                .collect(),
            measurements: measured.chain(derived).map(|each| fold(&each.name)).collect(),
            incomplete: skips
                .clone()
                .filter_map(|each| each.subject.link.as_deref().map(fold))
                .collect(),
            faults: skips.filter_map(Diagnostic::span).collect(),
        }
    }

    fn misses(&self, group: Scope<'_>) -> bool {
        let (name, options) = (name(group).map(fold).unwrap_or_default(), self.options);
        let is_blamed = || {
            !self.faults.is_empty() && members(group).any(|each| self.faults.contains(&each.span()))
        };
        match group.group.letter {
            // With links chosen, the other conversions are not asked for.
            b'C' if options.links.is_empty()
                || !self.incomplete.is_empty()
                || is_derived(group) =>
            {
                !self.measurements.contains(&name) || is_blamed()
            }
            letter @ (b'P' | b'D' | b'B' | b'S' | b'Q') => {
                let is_compiled =
                    self.links.contains(&(name.clone(), !matches!(letter, b'P' | b'D')));
                self.incomplete.contains(&name)
                    || (options.selects_any_of(&name) && !is_compiled)
                    || is_blamed()
            }
            _ => is_blamed(),
        }
    }
}

fn members<'a>(group: Scope<'a>) -> impl Iterator<Item = &'a Attribute> {
    group.entries().iter().map(move |id| &group.attributes[*id])
}

fn first<'a>(group: Scope<'a>, name: &str) -> Option<&'a Attribute> {
    group.copies(name).first().map(|id| &group.attributes[*id])
}

fn naming<'a>(group: Scope<'a>) -> Option<&'a Attribute> {
    first(group, if group.group.letter == b'C' { "DCN" } else { "DLN" })
}

fn name<'a>(group: Scope<'a>) -> Option<&'a str> {
    naming(group).map(|attribute| &*attribute.value)
}

fn is_derived(group: Scope<'_>) -> bool {
    first(group, "DCT").is_some_and(|kind| kind.value.eq_ignore_ascii_case("DER"))
}

fn item(same: &[Scope<'_>]) -> Item {
    let (group, letter) = (same[0], same[0].group.letter);
    let label = format!("{} {}", char::from(letter), name(group).unwrap_or_default());
    let place = naming(group).unwrap_or(&group.attributes[group.entries()[0]]).span();
    let mut item = Item::new(Kind::Group, label.trim_end(), None, place);
    let matters = |each: &&Attribute| match describes_data(letter) {
        true => &*each.code.name != "COM",
        false => each.code.entry().is_some_and(|entry| entry.decoding),
    };
    let (mut exact, mut shown) = (Vec::new(), Vec::new());
    for attribute in same.iter().flat_map(|group| members(*group)).filter(matters) {
        let indices: String =
            attribute.code.indices().iter().map(|index| format!("-{index}")).collect();
        let code = format!("{}{indices}", attribute.code.name);
        let fact = (code, respelt(attribute));
        if exact.last() != Some(&fact) {
            shown.push(format!("{}:{}", fact.0, attribute.value));
            exact.push(fact);
        }
    }
    item.fact("text", exact, shown);
    item
}

/// One spelling for a keyword, a name or a number. In other text, such as `mV`, case counts.
fn respelt(Attribute { code, value, .. }: &Attribute) -> String {
    let Some(entry) = code.entry() else { return value.to_string() };
    let is_keyword = entry.keywords().any(|(word, _)| word.eq_ignore_ascii_case(value));
    match (entry.kind, value.parse::<f64>()) {
        _ if is_keyword || matches!(&*code.name, "DLN" | "DCN") => fold(value),
        (catalog::Kind::Real | catalog::Kind::Integer { .. }, Ok(number)) => format!("{number:?}"),
        _ => value.to_string(),
    }
}
