//! The changes for a person.

use std::collections::HashSet;

use tmatsc::diff::{Aspect, Change, Kind, Label, Pair, Report};
use tmatsc::emit::visible;
use tmatsc::source::{Sources, Span};

use super::keyword;

/// Of a longer list, only the members that differ are shown.
const WHOLE_LIST: usize = 3;
/// And no more of them than this.
const MOST_SHOWN: usize = 8;
/// Values that are wider together get a line each.
const WIDTH: usize = 100;

pub fn render(report: &Report, sources: [&Sources; 2]) -> String {
    let mut lines = Vec::new();
    for change in &report.changes {
        add_change(change, sources, &mut lines);
    }
    lines.push(summary(&report.changes));
    let names = report.uncompiled.iter().filter_map(|labels| labels.iter().flatten().last());
    let names: Vec<&str> = names.map(|label| label.name.as_str()).collect();
    if !names.is_empty() {
        lines.push(format!(
            "groups that are not compiled, and were compared as text: {}",
            list(&names)
        ));
    }
    lines.iter().map(|line| visible(line) + "\n").collect()
}

fn summary(changes: &[Change]) -> String {
    let count = |wanted| changes.iter().filter(|change| sign(change) == wanted).count();
    match changes {
        [] => "no difference".to_owned(),
        _ => format!("{} added, {} removed, {} changed", count('+'), count('-'), count('~')),
    }
}

fn sign(change: &Change) -> char {
    match change.labels {
        [None, _] => '+',
        [_, None] => '-',
        _ => '~',
    }
}

fn add_change(change: &Change, sources: [&Sources; 2], lines: &mut Vec<String>) {
    let (Label { kind, name, link, .. }, sign) = (change.label(), sign(change));
    let noun = if *kind == Kind::Group { "uncompiled group" } else { keyword(*kind) };
    let owner = link.as_ref().map(|link| format!(" of {link}")).unwrap_or_default();
    let heading = |places: Pair<Span>| {
        let place = |(place, sources): (Option<Span>, &Sources)| {
            Some(format!("{}:{}", sources[place?.source].name, sources.locate(place?).1))
        };
        let places = Vec::from_iter(places.into_iter().zip(sources).filter_map(place));
        format!("{sign} {noun} {name}{owner} ({})", places.join(", "))
    };
    if sign != '~' {
        let is_telling =
            |aspect: &&Aspect| matches!(aspect.name, "location" | "identity" | "formula");
        let values = change
            .aspects
            .iter()
            .filter(is_telling)
            .flat_map(|aspect| aspect.values.iter().flatten());
        let gist: String = values.map(|value| format!(": {}", list(&value.parts))).collect();
        lines.push(
            heading(change.labels.each_ref().map(|label| Some(label.as_ref()?.place))) + &gist,
        );
        return;
    }
    // A location and a conversion are defined in different places.
    let places = |aspect: &Aspect| {
        [0, 1].map(|side| {
            let own = aspect.values[side].as_ref().map(|value| value.place);
            own.or(change.labels[side].as_ref().map(|label| label.place))
        })
    };
    for aspects in change.aspects.chunk_by(|a, b| places(a) == places(b)) {
        lines.push(heading(places(&aspects[0])));
        for aspect in aspects {
            let (name, [old, new]) = (aspect.name.replace('_', " "), contrast(aspect));
            if name.len() + old.len() + new.len() <= WIDTH {
                lines.push(format!("    {name}: {old} -> {new}"));
            } else {
                lines.push(format!("    {name}: {old}"));
                lines.push(format!("    {:>width$} {new}", "->", width = name.len() + 1));
            }
        }
    }
}

fn contrast(aspect: &Aspect) -> [String; 2] {
    let parts =
        aspect.values.each_ref().map(|value| value.as_ref().map_or(&[][..], |value| &value.parts));
    let [in_old, in_new] = parts.map(HashSet::<_>::from_iter);
    if in_old == in_new {
        // Only the order or a repeat differs, so nothing may be left out.
        return parts.map(|parts| parts.join("; "));
    }
    if parts.iter().all(|parts| parts.len() <= WHOLE_LIST) {
        return parts.map(list);
    }
    parts.map(|parts| {
        let (same, own): (Vec<_>, Vec<_>) =
            parts.iter().partition(|part| in_old.contains(part) && in_new.contains(part));
        match same.len() {
            0 => list(&own),
            same => format!("{} ({same} unchanged)", list(&own)),
        }
    })
}

fn list(parts: &[impl AsRef<str>]) -> String {
    let shown = Vec::from_iter(parts.iter().take(MOST_SHOWN).map(AsRef::as_ref)).join("; ");
    match parts.len() {
        0 => "none".to_owned(),
        1..=MOST_SHOWN => shown,
        all => format!("{shown}; and {} more", all - MOST_SHOWN),
    }
}
