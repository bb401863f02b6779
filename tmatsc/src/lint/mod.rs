//! Finds what people get wrong in a file that can still be compiled.
//!
//! A lint looks at the attributes and the finished layout, and changes neither.

mod counts;
mod frames;
mod links;
mod names;
mod overlap;

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use crate::diagnostic::{Code, Diagnostic};
use crate::layout::Layout;
use crate::limits;
use crate::options::Options;
use crate::source::Span;
use crate::spelling::fold;
use crate::syntax::{Attribute, Attributes, Scope};

/// What the lints add to the diagnostics of the `earlier` stages.
pub fn run(
    attributes: &Attributes,
    layout: &Layout,
    options: &Options,
    earlier: &[Diagnostic],
) -> Vec<Diagnostic> {
    let reported = earlier.iter().filter_map(Diagnostic::span).collect();
    let mut lints =
        Lints { attributes, options, reported, found: Vec::new(), counts: HashMap::new() };
    let mut references = links::References::default();
    names::check(&mut lints, |group, attribute, entry| references.note(group, attribute, entry));
    references.check(&mut lints);
    frames::check(&mut lints, layout);
    overlap::check(&mut lints, layout);
    if options.all_warnings {
        counts::check(&mut lints);
    }
    lints.found
}

struct Lints<'a> {
    attributes: &'a Attributes,
    options: &'a Options,
    /// The places that an earlier stage has had its say about.
    reported: HashSet<Span>,
    found: Vec<Diagnostic>,
    counts: HashMap<Code, usize>,
}

impl Lints<'_> {
    fn add(&mut self, diagnostic: Diagnostic) {
        let is_wanted = self.options.all_warnings || !diagnostic.incidental;
        if is_wanted && !diagnostic.span().is_some_and(|span| self.reported.contains(&span)) {
            let count = self.counts.entry(diagnostic.code).or_default();
            *count += 1;
            self.found.extend((*count <= limits::FINDINGS).then_some(diagnostic));
        }
    }

    /// Whether the group is about a link that is being compiled, or about no link in particular.
    fn is_selected(&self, group: Scope<'_>) -> bool {
        first(group, "DLN").is_none_or(|link| self.options.selects_any_of(&link.value))
    }
}

/// A warning whose message is the attribute's code name followed by `predicate`.
fn warning(code: Code, at: &Attribute, predicate: impl Display) -> Diagnostic {
    Diagnostic::warning(code, format!("`{}` {predicate}", at.code)).at(at.span())
}

fn first<'a>(scope: Scope<'a>, name: &str) -> Option<&'a Attribute> {
    scope.copies(name).first().map(|id| &scope.attributes[*id])
}

/// Whether the attribute is there, and is this keyword.
fn says(scope: Scope<'_>, name: &str, keyword: &str) -> bool {
    first(scope, name).is_some_and(|attribute| attribute.value.eq_ignore_ascii_case(keyword))
}
