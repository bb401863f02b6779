//! The changes as JSON. `docs/diff.md` describes it; within a version, keys are only ever added.

use serde_json::{Value, json};
use tmatsc::diff::{Aspect, Change, Label, Pair, Report};
use tmatsc::source::{Sources, Span};

use super::keyword;

const VERSION: u32 = 1;

pub fn render(report: &Report, sources: [&Sources; 2]) -> String {
    let [old, new] = sources.map(|sources| {
        Value::from_iter(
            sources.iter().map(|each| json!({ "name": each.name, "sha256": each.sha256 })),
        )
    });
    let uncompiled = report.uncompiled.iter().map(|each| {
        let [old, new] = labels(each, sources);
        json!({ "old": old, "new": new })
    });
    let document = json!({
        "format": "tmatsc-diff",
        "version": VERSION,
        "old": old,
        "new": new,
        "same": report.changes.is_empty(),
        "changes": Value::from_iter(report.changes.iter().map(|each| change(each, sources))),
        "uncompiled": Value::from_iter(uncompiled),
    });
    format!("{document:#}\n")
}

fn change(change: &Change, sources: [&Sources; 2]) -> Value {
    let [old, new] = labels(&change.labels, sources);
    json!({
        "change": match change.labels {
            [None, _] => "added",
            [_, None] => "removed",
            _ => "changed",
        },
        "kind": keyword(change.label().kind),
        "old": old,
        "new": new,
        "aspects": Value::from_iter(change.aspects.iter().map(|each| aspect(each, sources))),
    })
}

fn labels(labels: &Pair<Label>, sources: [&Sources; 2]) -> Pair<Value> {
    [0, 1].map(|side| {
        let Label { name, link, place, .. } = labels[side].as_ref()?;
        Some(json!({ "name": name, "link": link, "origin": origin(*place, sources[side]) }))
    })
}

fn aspect(Aspect { name, values }: &Aspect, sources: [&Sources; 2]) -> Value {
    let [old, new] = [0, 1].map(|side| {
        let value = values[side].as_ref().filter(|value| !value.parts.is_empty())?;
        Some(
            json!({ "text": value.parts.join("; "), "origin": origin(value.place, sources[side]) }),
        )
    });
    json!({ "aspect": name, "old": old, "new": new })
}

fn origin(place: Span, sources: &Sources) -> Value {
    json!({ "input": sources[place.source].name, "line": sources.locate(place).1 })
}
