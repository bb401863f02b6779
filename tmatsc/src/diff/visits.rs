//! The one place where the order of definitions changes numbers.
//!
//! A message is visited once for each definition that it matches. A derived parameter that one
//! visit triggers sees this message's values only from the visits before it.

use std::collections::{BTreeMap, BTreeSet};

use super::identity::{self, Condition};
use super::item::Item;
use super::prose::joined;
use crate::layout::{Derivation, Link};
use crate::spelling::fold;

pub fn add_fact(link: &Link, derived: &Derivation, item: &mut Item) {
    let Some(messages) = link.messages() else { return };
    let sources: BTreeSet<String> = derived.sources.iter().map(|each| fold(&each.name)).collect();
    let parents = identity::of_each(messages);
    // By definition, the sources that it and its sub-messages give.
    let mut given = BTreeMap::<u16, BTreeSet<String>>::new();
    for measurement in link.measurements.iter().filter(|each| sources.contains(&fold(&each.name))) {
        for own in measurement.slots.iter().flat_map(|slot| slot.presence.frames(0)) {
            let parent = parents[usize::from(own.0) - 1].0;
            for number in parent.into_iter().chain([own.0]) {
                given.entry(number).or_default().insert(fold(&measurement.name));
            }
        }
    }
    let visits: Vec<(Condition, String)> = identity::in_order_of_visits(messages)
        .filter_map(|(number, condition)| Some((condition, joined(given.get(&number)?, ", "))))
        .collect();
    let mut order = BTreeSet::new();
    for (index, (condition, names)) in visits.iter().enumerate() {
        let later = visits[index + 1..].iter().filter(|(other, _)| condition.overlaps(other));
        order.extend(later.map(|(_, others)| format!("{names} before {others}")));
    }
    item.fact("visit_order", &order, order.iter().cloned());
}
