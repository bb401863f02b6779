//! The things that are compared, and what is found.

use std::fmt::Debug;

use super::pairing::Pair;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Link,
    Message,
    Measurement,
    Derived,
    /// A group that is not compiled, or not all of it.
    Group,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub kind: Kind,
    pub name: String,
    /// The path of the link that it belongs to.
    pub link: Option<String>,
    pub place: Span,
}

#[derive(Debug)]
pub struct Item {
    pub label: Label,
    facts: Vec<Fact>,
    /// Where the facts that are added next come from.
    place: Span,
}

#[derive(Debug)]
struct Fact {
    aspect: &'static str,
    /// What is compared: a value's `Debug` form, so that no field of it can be overlooked.
    exact: String,
    shown: Value,
    /// It follows from other facts, and is reported only beside a change in this aspect.
    beside: Option<&'static str>,
}

/// An aspect's value, for a person.
#[derive(Clone, Debug)]
pub struct Value {
    /// The members of a list, or one text. Empty if there is no value.
    pub parts: Vec<String>,
    pub place: Span,
}

/// Something that was added, removed or changed.
#[derive(Debug)]
pub struct Change {
    pub labels: Pair<Label>,
    /// Those that differ; or all that have a value, if it was added or removed.
    pub aspects: Vec<Aspect>,
}

#[derive(Debug)]
pub struct Aspect {
    /// Part of the JSON format, so it never changes.
    pub name: &'static str,
    pub values: Pair<Value>,
}

impl Item {
    pub fn new(kind: Kind, name: &str, link: Option<&str>, place: Span) -> Self {
        let label = Label { kind, name: name.to_owned(), link: link.map(str::to_owned), place };
        Self { label, facts: Vec::new(), place }
    }

    pub fn go_on_at(&mut self, place: Span) {
        self.place = place;
    }

    /// `value` decides whether it has changed; `shown` only tells a person how.
    pub fn fact(
        &mut self,
        aspect: &'static str,
        value: impl Debug,
        shown: impl IntoIterator<Item = String>,
    ) {
        let shown = Value { parts: shown.into_iter().collect(), place: self.place };
        debug_assert!(self.find(aspect).is_none(), "only the first `{aspect}` would be compared");
        self.facts.push(Fact { aspect, exact: format!("{value:?}"), shown, beside: None });
    }

    /// Like [`Self::fact`], but reported only beside a change in `cause`.
    pub fn consequence(
        &mut self,
        aspect: &'static str,
        cause: &'static str,
        shown: Option<String>,
    ) {
        let exact = format!("{shown:?}");
        let shown = Value { parts: shown.into_iter().collect(), place: self.place };
        self.facts.push(Fact { aspect, exact, shown, beside: Some(cause) });
    }

    pub fn text(&mut self, aspect: &'static str, text: &str) {
        self.fact(aspect, text, (!text.is_empty()).then(|| text.to_owned()));
    }

    pub fn exact(&self, aspect: &str) -> Option<&str> {
        Some(&self.find(aspect)?.exact)
    }

    fn find(&self, aspect: &str) -> Option<&Fact> {
        self.facts.iter().find(|fact| fact.aspect == aspect)
    }
}

impl Change {
    pub(super) fn between(items: Pair<Item>) -> Option<Self> {
        let facts = |aspect| items.each_ref().map(|item| item.as_ref()?.find(aspect));
        let differs = |aspect| {
            let [old, new] = facts(aspect).map(|fact| Some(&fact?.exact));
            old != new
        };
        let (mut seen, mut aspects) = (Vec::new(), Vec::new());
        for fact in items.iter().flatten().flat_map(|item| &item.facts) {
            let is_implied = facts(fact.aspect).iter().flatten().all(|each| each.beside.is_some());
            let is_wanted = !is_implied || fact.beside.is_some_and(differs);
            if is_wanted && differs(fact.aspect) && !seen.contains(&fact.aspect) {
                seen.push(fact.aspect);
                aspects.extend(Aspect::of(fact.aspect, facts(fact.aspect)));
            }
        }
        let is_changed = !seen.is_empty() || items.iter().any(Option::is_none);
        is_changed.then(|| Self { labels: items.map(|item| Some(item?.label)), aspects })
    }

    /// The new label, if there is one.
    pub fn label(&self) -> &Label {
        self.labels.iter().flatten().last().expect("a pair is never empty")
    }
}

impl Aspect {
    /// `None` if there is no value to show.
    fn of(name: &'static str, facts: Pair<&Fact>) -> Option<Self> {
        let values = match facts {
            // The words miss what differs, so the values must speak for themselves.
            [Some(old), Some(new)] if old.shown.parts == new.shown.parts => {
                [old, new].map(|fact| Some(Value { parts: vec![fact.exact.clone()], ..fact.shown }))
            }
            _ => facts.map(|fact| Some(fact?.shown.clone())),
        };
        values
            .iter()
            .flatten()
            .any(|value| !value.parts.is_empty())
            .then_some(Self { name, values })
    }
}
