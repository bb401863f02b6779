//! What changed in meaning between two revisions.
//!
//! Each layout becomes items with facts, in a form that does not depend on how it was written.
//! Every fact of every item is compared, names and owners too. So pairing the wrong items makes a
//! report longer, but cannot hide a change.

mod frame;
mod identity;
mod item;
mod link;
mod location;
mod measurement;
mod messages;
mod pairing;
mod prose;
mod uncompiled;
mod visits;

pub use item::{Aspect, Change, Kind, Label, Value};
pub use pairing::Pair;

use crate::driver::Compilation;
use crate::layout::{Layout, Link};
use crate::options::Options;
use crate::spelling::fold;
use item::Item;
use location::Places;
use messages::Definitions;
use pairing::pair;

#[derive(Debug, Default)]
pub struct Report {
    pub changes: Vec<Change>,
    /// The groups that only their text could be compared by.
    pub uncompiled: Vec<Pair<Label>>,
}

/// Both must have compiled with `options` and without an error, and still have all their warnings.
pub fn compare(revisions: [&Compilation; 2], options: &Options) -> Report {
    let mut report = Report::default();
    let layouts = revisions.map(|each| {
        let Layout { links, derived } = &each.layout;
        (links.as_slice(), derived)
    });
    let derived = layouts.map(|(_, derived)| derived);
    let mut measurements = [Vec::new(), Vec::new()];
    for (number, links) in paired_links(layouts.map(|(links, _)| links)).into_iter().enumerate() {
        report.add([0, 1].map(|side| Some(link::item(links[side]?, derived[side]))));
        let mut definitions = links.map(|link| link.map(Definitions::of).unwrap_or_default());
        messages::pair_up(&mut definitions).into_iter().for_each(|items| report.add(items));
        for ((all, link), definitions) in measurements.iter_mut().zip(links).zip(&definitions) {
            let Some(link) = link else { continue };
            let places = Places::new(link, definitions);
            let item = |each| measurement::item(each, link, number, &places);
            all.extend(link.measurements.iter().map(item));
        }
    }
    let name = |item: &Item| Some(fold(&item.label.name));
    let on_link = |item: &Item, key: &str| Some(format!("{} {key}", item.exact(link::LINK)?));
    let name_on_link = |item: &Item| on_link(item, &name(item)?);
    let place_on_link = |item: &Item| on_link(item, item.exact(location::LOCATION)?);
    let measurements = pair(measurements, &[&name_on_link, &name, &place_on_link]);
    let parameters = pair(derived.map(measurement::parameters), &[&name]);
    let groups = pair(revisions.map(|each| uncompiled::items(each, options)), &[&name]);
    let labels =
        |items: &Pair<Item>| items.each_ref().map(|item| Some(item.as_ref()?.label.clone()));
    report.uncompiled = groups.iter().map(labels).collect();
    measurements.into_iter().chain(parameters).chain(groups).for_each(|items| report.add(items));
    report
}

impl Report {
    fn add(&mut self, items: Pair<Item>) {
        self.changes.extend(Change::between(items));
    }
}

fn paired_links(revisions: [&[Link]; 2]) -> Vec<Pair<&Link>> {
    let contents = |link: &&Link| {
        let mut names: Vec<_> = link.measurements.iter().map(|each| fold(&each.name)).collect();
        names.sort();
        (!names.is_empty()).then(|| names.join("\n"))
    };
    pair(
        revisions.map(Vec::from_iter),
        &[&|link| Some(fold(&link.path)), &contents, &|link| Some(fold(&link.name))],
    )
}
