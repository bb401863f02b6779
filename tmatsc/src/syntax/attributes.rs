//! The attributes of all inputs, in file order and by group.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;

use smol_str::SmolStr;

use super::code_name::{CodeName, Names, is_free_form};
use super::misindexed::Finder;
use super::scope::Scope;
use crate::diagnostic::{Code, Diagnostic, Label, Severity, quoted};
use crate::source::{SourceId, Span};

/// An attribute's position in [`Attributes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttributeId(u32);

#[derive(Debug)]
pub struct Attribute {
    pub code: CodeName,
    /// Without the blanks around it. An empty value counts as absent.
    pub value: SmolStr,
    pub code_span: Span,
    pub value_span: Span,
    /// The input ends inside the value.
    pub cut: bool,
    /// Set once the model has relied on it, and so has reported its flaws as errors.
    pub relied_on: Cell<bool>,
}

impl Attribute {
    pub fn new(code: CodeName, value: SmolStr, code_span: Span, value_span: Span) -> Self {
        Self { code, value, code_span, value_span, cut: false, relied_on: Cell::new(false) }
    }

    pub fn span(&self) -> Span {
        self.code_span.to(self.value_span)
    }

    /// Where a part of the value lies, unless the input wraps or escapes the value.
    pub fn span_of(&self, part: Range<usize>) -> Option<Span> {
        let whole = self.value_span.range();
        let part = whole.start + part.start..whole.start + part.end;
        (whole.len() == self.value.len()).then(|| Span::new(self.value_span.source, part))
    }

    /// Whether two values mean the same, as `016` and `16.0` do.
    pub fn agrees_with(&self, other: &Self) -> bool {
        // Masks and patterns are digits too, but there length and every digit count.
        let number = |text: &str| {
            let is_bits = text.len() > 3 && text.bytes().all(|byte| matches!(byte, b'0' | b'1'));
            text.parse::<f64>().ok().filter(|_| !is_bits)
        };
        self.value.eq_ignore_ascii_case(&other.value)
            || number(&self.value).is_some_and(|value| Some(value) == number(&other.value))
    }
}

/// Text that starts like an attribute of a group, but is none.
#[derive(Debug)]
pub struct Broken {
    pub letter: u8,
    pub group: Option<u32>,
    quoted: String,
    pub span: Span,
    relied_on: Cell<bool>,
}

impl Broken {
    pub fn new(letter: u8, group: Option<u32>, quoted: String, span: Span) -> Self {
        Self { letter, group, quoted, span, relied_on: Cell::new(false) }
    }

    pub fn diagnostic(&self, severity: Severity) -> Diagnostic {
        let message = format!("{} looks like an attribute, but cannot be read", self.quoted);
        Diagnostic::new(severity, Code::BrokenAttribute, message).at(self.span)
    }
}

/// The attributes of one input that share a letter and index, such as `P-1`.
#[derive(Debug)]
pub struct Group {
    pub source: SourceId,
    pub letter: u8,
    pub index: Option<u32>,
    /// Those with a value, sorted by indices, then name, then file order.
    pub(super) entries: Vec<AttributeId>,
    /// If so, none of them is repeated or cut.
    is_flawless: bool,
    /// Those that decoding would depend on if they had the right number of indices.
    pub(super) misindexed: Vec<AttributeId>,
}

type GroupKey = (SourceId, u8, Option<u32>);

#[derive(Debug, Default)]
pub struct Attributes {
    all: Vec<Attribute>,
    /// How many of them have been put in their groups.
    indexed: usize,
    groups: Vec<Group>,
    broken: BTreeMap<GroupKey, Vec<Broken>>,
    names: Names,
}

impl Attributes {
    pub fn code_name(&mut self, text: &str) -> Option<CodeName> {
        CodeName::parse(text, &mut self.names)
    }

    pub fn push(&mut self, attribute: Attribute) {
        self.all.push(attribute);
    }

    pub fn push_broken(&mut self, broken: Broken) {
        self.broken
            .entry((broken.span.source, broken.letter, broken.group))
            .or_default()
            .push(broken);
    }

    /// Groups the attributes of the input that has just been pushed.
    pub fn index(&mut self) {
        // Files keep what belongs together together, so sorting stretches saves most of the work.
        let mut stretches = Vec::<(GroupKey, Range<u32>)>::new();
        for (attribute, id) in self.all[self.indexed..].iter().zip(self.indexed as u32..) {
            let key = (attribute.code_span.source, attribute.code.letter, attribute.code.group);
            match stretches.last_mut() {
                _ if attribute.value.is_empty() && !attribute.cut => {}
                Some((last, ids)) if *last == key && ids.end == id => ids.end += 1,
                _ => stretches.push((key, id..id + 1)),
            }
        }
        stretches.sort_by_key(|(key, _)| *key);
        let cut_end = self.all.last().filter(|last| last.cut).map(|_| self.all.len() as u32);
        let mut finder = Finder::default();
        let group = |stretches: &[(GroupKey, Range<u32>)]| {
            let mut entries: Vec<_> =
                stretches.iter().flat_map(|(_, ids)| ids.clone()).map(AttributeId).collect();
            let order = |a: &AttributeId, b: &AttributeId| self[*a].code.order(&self[*b].code);
            let entry = |id: &AttributeId| self[*id].code.indices().first_chunk::<2>();
            entries.chunk_by_mut(|a, b| entry(a) == entry(b)).for_each(|part| part.sort_by(order));
            let is_flawless = entries.is_sorted_by(|a, b| order(a, b).is_lt())
                && !stretches.iter().any(|(_, ids)| Some(ids.end) == cut_end);
            if !is_flawless {
                entries.sort_by(order);
            }
            let (source, letter, index) = stretches[0].0;
            let misindexed = finder.among(self, &entries);
            Group { source, letter, index, entries, is_flawless, misindexed }
        };
        let groups: Vec<Group> = stretches.chunk_by(|a, b| a.0 == b.0).map(group).collect();
        self.groups.extend(groups);
        self.indexed = self.all.len();
    }

    /// Every attribute in file order, comments and empty ones too.
    pub fn all(&self) -> &[Attribute] {
        &self.all
    }

    /// Whether any group may have an attribute of this name. If not, a search can be saved.
    pub fn may_have(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// Every group, by input, letter and index.
    pub fn every_group(&self) -> impl Iterator<Item = Scope<'_>> {
        self.groups.iter().map(|group| Scope::of(self, group))
    }

    /// The text that starts like an attribute, but is none.
    pub fn broken(&self) -> impl Iterator<Item = &Broken> {
        self.broken.values().flatten()
    }

    /// The groups with this letter, by input and then by index.
    pub fn groups(&self, letter: u8) -> impl Iterator<Item = Scope<'_>> {
        self.every_group().filter(move |scope| scope.group.letter == letter)
    }

    /// Errors for the broken text that may have been meant for a group which decoding relies on.
    pub fn broken_in(&self, group: &Group) -> impl Iterator<Item = Diagnostic> {
        let lists =
            [group.index, None].map(|index| self.broken.get(&(group.source, group.letter, index)));
        let [own, unindexed] = lists.map(|list| list.map_or(&[][..], Vec::as_slice));
        // Text without an index fits every group of its letter, and is reported with the first.
        let unindexed = unindexed.iter().take_while(|broken| !broken.relied_on.get());
        own.iter().chain(unindexed).map(|broken| {
            broken.relied_on.set(true);
            broken.diagnostic(Severity::Error)
        })
    }

    /// What is wrong with an attribute that is given as `copies`, if anything.
    pub fn flaw(&self, copies: &[AttributeId], severity: Severity) -> Option<Diagnostic> {
        let (first, last) = (&self[*copies.first()?], &self[*copies.last()?]);
        if last.cut {
            let message = format!("the input ends inside `{}`", last.code);
            return Some(Diagnostic::new(severity, Code::CutShort, message).at(last.span()));
        }
        let other =
            copies[1..].iter().map(|id| &self[*id]).find(|other| !other.agrees_with(first))?;
        let (a, b) = (quoted(&first.value), quoted(&other.value));
        let message = format!("`{}` is given as both {a} and {b}", first.code);
        let mut diagnostic = Diagnostic::new(severity, Code::Repeated, message).at(other.span());
        diagnostic.labels.push(Label { span: first.span(), text: "first given here".into() });
        Some(diagnostic)
    }

    /// Warnings for the flaws in what decoding has not relied on.
    pub fn unreported(&self) -> impl Iterator<Item = Diagnostic> {
        let groups =
            self.groups.iter().filter(|group| !group.is_flawless && !is_free_form(group.letter));
        let is_same =
            |a: &AttributeId, b: &AttributeId| self[*a].code.order(&self[*b].code).is_eq();
        let copies = groups.flat_map(move |group| group.entries.chunk_by(is_same));
        let unread = copies.filter(|copies| {
            !self[copies[0]].relied_on.get() && &*self[copies[0]].code.name != "COM"
        });
        let broken = self.broken.values().flatten().filter(|broken| !broken.relied_on.get());
        let flaws = unread.filter_map(|copies| {
            let matters = self[copies[0]].code.entry().is_some_and(|entry| entry.decoding);
            let flaw = self.flaw(copies, Severity::Warning)?;
            let incidental = flaw.code == Code::Repeated && !matters;
            Some(flaw.incidental(incidental))
        });
        flaws.chain(broken.map(|broken| broken.diagnostic(Severity::Warning)))
    }
}

impl std::ops::Index<AttributeId> for Attributes {
    type Output = Attribute;

    fn index(&self, id: AttributeId) -> &Attribute {
        &self.all[id.0 as usize]
    }
}
