//! Bits that two measurements claim, or a measurement and the subframe counter.

use std::collections::{BTreeMap, HashSet};

use super::{Lints, first};
use crate::diagnostic::{Code, Diagnostic, Label, quoted};
use crate::layout::{Calibration, Counter, Field, Layout, Link, Measurement, Presence};
use crate::source::Span;

pub fn check(lints: &mut Lints<'_>, layout: &Layout) {
    // A relative measurement is made of its parent's bits.
    let lists = lints.attributes.groups(b'D').flat_map(|group| group.children(&["REL1"]));
    let entries = lists.flat_map(|list| list.children(&["REL1"]));
    let relative = entries.filter_map(|entry| Some(first(entry, "MN")?.span())).collect();
    layout.links.iter().for_each(|link| check_link(lints, link, &relative));
}

fn check_link(lints: &mut Lints<'_>, link: &Link, relative: &HashSet<Span>) {
    if let Some(counter) = &link.frame.counter {
        for measurement in link
            .measurements
            .iter()
            .filter(|each| strays_into(each, counter) && !relative.contains(&each.origin))
        {
            let message =
                format!("{} takes bits of the subframe counter", quoted(&measurement.name));
            lints.add(Diagnostic::warning(Code::CounterOverlap, message).at(measurement.origin));
        }
    }
    if !lints.options.all_warnings {
        return;
    }
    for (later, earlier) in overlaps(link, relative) {
        let [later, earlier] = [later, earlier].map(|index| &link.measurements[index]);
        // `--words` makes a word and its parts from one attribute, and no user can part them.
        if later.origin == earlier.origin {
            continue;
        }
        let message = format!("{} shares bits with {}", quoted(&later.name), quoted(&earlier.name));
        let mut diagnostic = Diagnostic::warning(Code::Overlap, message).at(later.origin);
        diagnostic
            .labels
            .push(Label { span: earlier.origin, text: "the other measurement".into() });
        lints.add(diagnostic.incidental(true));
    }
}

/// Files often list the counter's word as a measurement: one plain sample in every frame.
fn strays_into(measurement: &Measurement, counter: &Counter) -> bool {
    let (first, end) = (counter.first_bit, counter.first_bit + counter.bits);
    let touches = |field: &Field| field.first.0 < end && first < field.first.0 + field.bits;
    let covers = |field: &Field| field.first.0 <= first && end <= field.first.0 + field.bits;
    let is_plain = match &measurement.calibration {
        Calibration::Polynomial(terms) => *terms == [0.0, 1.0],
        other => *other == Calibration::None,
    };
    let is_counter = matches!(&measurement.slots[..], [slot]
        if is_plain && slot.presence == Presence::EveryFrame && slot.fields.iter().all(covers));
    !is_counter && measurement.slots.iter().flat_map(|slot| &slot.fields).any(touches)
}

/// The field that reaches furthest of those seen so far.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Reach {
    end: u32,
    owner: usize,
}

/// For each measurement that shares bits with an earlier one, one such, by index.
///
/// One sweep along the frame, which costs as much as the samples of a major frame.
fn overlaps(link: &Link, relative: &HashSet<Span>) -> BTreeMap<usize, usize> {
    let mut fields = Vec::new();
    for (owner, measurement) in
        link.measurements.iter().enumerate().filter(|(_, each)| !relative.contains(&each.origin))
    {
        for slot in &measurement.slots {
            fields.extend(slot.fields.iter().map(|field| (field, &slot.presence, owner)));
        }
    }
    fields.sort_by_key(|(field, ..)| field.first);

    let mut in_frame = vec![Reach::default(); usize::from(link.frame.minor_frames) + 1];
    let (mut in_every_frame, mut in_any_frame) = (Reach::default(), Reach::default());
    let mut found = BTreeMap::new();
    for (field, presence, owner) in fields {
        let own = Reach { end: field.first.0 + field.bits, owner };
        let mut meet = |other: Reach| {
            if other.end > field.first.0 && other.owner != owner {
                found.entry(owner.max(other.owner)).or_insert(owner.min(other.owner));
            }
        };
        match presence {
            Presence::EveryFrame => {
                meet(in_any_frame);
                in_every_frame = in_every_frame.max(own);
            }
            Presence::Frames(frames) => {
                meet(in_every_frame);
                for frame in frames {
                    let reach = &mut in_frame[usize::from(frame.0.saturating_sub(field.back.0))];
                    meet(*reach);
                    *reach = own.max(*reach);
                }
            }
        }
        in_any_frame = in_any_frame.max(own);
    }
    found
}
