//! What the page shows. `templates/map/data.js` describes its shape.

use std::collections::HashMap;

use serde_json::{Value, json};
use tmatsc::driver::Compilation;
use tmatsc::emit::number_format;
use tmatsc::layout::{Cell, Layout, Link, Measurement, Parameter};
use tmatsc::model::fold;
use tmatsc::syntax::Attribute;
use tmatsc::verify::report;

use super::calibration;
use super::warnings::Warnings;
use crate::map::grid::{Grid, Owner, Piece};
use crate::map::{facts, grids};

/// `report` is that of the proof, or null if there is nothing to decode.
pub fn page(compilation: &Compilation, mut report: Value) -> Value {
    let Compilation { sources, attributes, layout, .. } = compilation;
    let warnings = Warnings::new(compilation);
    let mut proved = by_key(report["links"].take(), "path", str::to_owned);
    let mut links = Vec::from_iter(grids(compilation).map(|grid| {
        let proved = proved.remove(&grid.link.path);
        link(&grid, proved.unwrap_or_else(|| undecoded(grid.link, compilation)), &warnings)
    }));
    if !layout.derived.parameters.is_empty() {
        links.push(derived(layout, report["derived"].take(), &warnings));
    }
    let program = attributes.groups(b'G').find_map(|group| group.copies("PN").first());
    let program = program.map(|id| &*attributes[*id].value).filter(|name| !name.is_empty());
    let inputs = sources.iter().map(|one| json!({"name": one.file_name(), "sha256": one.sha256}));
    let mut page = json!({
        "title": program.or(sources.iter().next().map(|source| source.file_name())),
        "inputs": Value::from_iter(inputs),
        "warnings": warnings.all(),
    });
    page["links"] = links.into();
    page
}

/// What stands in for the report on a link that has no decoder.
fn undecoded(link: &Link, Compilation { attributes, sources, .. }: &Compilation) -> Value {
    let name = attributes.all().iter().find(|attribute| attribute.span() == link.origin);
    let group = |own: &Attribute| (own.span().source, own.code.letter, own.code.group);
    let is_own = |other: &&Attribute| {
        name.is_some_and(|name| {
            group(other) == group(name) && other.code.indices().starts_with(name.code.indices())
        })
    };
    json!({
        "tmats": report::rows(attributes.all().iter().filter(is_own), sources),
        "readings": ["It has no measurements, and so no decoder."],
    })
}

fn by_key(list: Value, key: &str, normal: fn(&str) -> String) -> HashMap<String, Value> {
    let Value::Array(items) = list else { return HashMap::new() };
    items.into_iter().map(|item| (normal(item[key].as_str().unwrap_or_default()), item)).collect()
}

/// Moves fields from an entry of the report. `json!` would copy them, and they are most of the page.
fn adopt(mut own: Value, proved: &mut Value, fields: &[&str]) -> Value {
    fields.iter().for_each(|field| own[field] = proved[field].take());
    own
}

fn link(grid: &Grid<'_>, mut proved: Value, warnings: &Warnings<'_>) -> Value {
    let Grid { link, nouns, .. } = grid;
    let owners = grid.owners();
    let mut entries = by_key(proved["measurements"].take(), "name", fold);
    let owner = |owner: &Owner| {
        let name = facts::name(*owner, grid);
        let (kind, target) = match *owner {
            Owner::Measurement(index) => {
                let proved = entries.remove(&fold(name)).unwrap_or_default();
                return measurement(&link.measurements[index], grid, proved, warnings);
            }
            Owner::Link(index) => ("link", Some(index)),
            Owner::Overhead(_) => ("overhead", None),
            Owner::Unused => ("unused", None),
        };
        let description = facts::meaning(*owner, grid);
        json!({"kind": kind, "name": name, "description": description, "link": target})
    };
    let piece = |&Piece { column, first, bits, rows, owner, slot, weight }: &Piece| {
        let (low, reversed) = (weight.map(|own| own.low), weight.is_some_and(|own| own.reversed));
        let owner = owners.binary_search(&owner).unwrap_or_default();
        json!([column, first, bits, rows.0, owner, slot, low, u8::from(reversed)])
    };
    let columns = grid
        .columns
        .iter()
        .map(|own| json!([own.label, own.bits, own.is_numbered, own.counts_from_right]));
    let mut own = json!({
        "path": link.path,
        "host": link.host,
        "kind": facts::kind(link),
        "facts": facts::of_link(grid),
        "rowNoun": nouns.row,
        "columnNoun": nouns.column,
        "columns": Value::from_iter(columns),
        "rows": Value::from_iter(grid.rows.iter().map(|row| json!([row.label, row.identity]))),
        "rowSets": grid.row_sets,
    });
    own["pieces"] = grid.pieces.iter().map(piece).collect();
    own["owners"] = owners.iter().map(owner).collect();
    if let Value::Array(readings) = &mut proved["readings"] {
        // The report counts bits from 0 through a whole frame, and the page from 1 in each word.
        let is_on_numbering =
            |text: &str| text.contains("bit 0") || text.contains("numbered from 0");
        readings.retain(|reading| !reading.as_str().is_some_and(is_on_numbering));
    }
    adopt(own, &mut proved, &["module", "tmats", "readings"])
}

fn named(kind: &str, own: &Measurement, warnings: &Warnings<'_>) -> Value {
    json!({
        "kind": kind,
        "name": own.name,
        "description": own.description,
        "units": own.units,
        "warnings": warnings.about(own),
    })
}

fn measurement(
    own: &Measurement,
    grid: &Grid<'_>,
    mut proved: Value,
    warnings: &Warnings<'_>,
) -> Value {
    let mut entry = named("measurement", own, warnings);
    entry["format"] = number_format(own).into();
    entry["rate"] = own.rate(&grid.link.frame).map(facts::hertz).into();
    entry["commutation"] = facts::commutation(own, grid.link).into();
    entry["slots"] = own.slots.iter().map(|slot| json!([slot.bits(), slot.place])).collect();
    entry["calibration"] = calibration::of(own);
    adopt(entry, &mut proved, &["tmats", "readings", "metadata", "accessor"])
}

/// The derived parameters, as a link without words.
fn derived(Layout { derived, links }: &Layout, proved: Value, warnings: &Warnings<'_>) -> Value {
    let mut entries = by_key(proved, "name", fold);
    let places = |cell: Cell| match cell {
        Cell::Source(index) => derived.sources[index].places.clone(),
        Cell::Parameter(index) => vec![(links.len(), index)],
    };
    let parameter = |own: &Parameter| {
        let mut proved = entries.remove(&fold(&own.measurement.name)).unwrap_or_default();
        let mut entry = named("derived", &own.measurement, warnings);
        let (every, trigger) = (own.every, derived.name(own.trigger));
        entry["formula"] = own.text.as_str().into();
        entry["rate"] = match every {
            1 => format!("at each sample of {trigger}").into(),
            _ => format!("once in {every} samples of {trigger}").into(),
        };
        entry["inputs"] =
            json!(Vec::from_iter(own.inputs.iter().flat_map(|input| places(input.1))));
        entry["accessor"] = proved["function"].take();
        adopt(entry, &mut proved, &["tmats", "readings", "metadata"])
    };
    json!({
        "path": "Derived parameters",
        "kind": "formulas",
        "module": "derived",
        "facts": [facts::counted(derived.parameters.len(), "parameter"), "in the order computed"],
        "rowNoun": "",
        "columnNoun": "",
        "columns": [],
        "rows": [],
        "rowSets": [],
        "pieces": [],
        "owners": Value::from_iter(derived.parameters.iter().map(parameter)),
    })
}
