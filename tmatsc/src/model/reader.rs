//! Typed access to attributes. Reading one that is flawed or malformed reports an error.

use std::ops::RangeInclusive;

use crate::diagnostic::{Code, Diagnostic, Label, Severity, quoted};
use crate::syntax::{AttributeId, Draft, Report, Scope};

/// A value, and the attribute that gave it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Given<T> {
    pub value: T,
    pub at: AttributeId,
}

impl<T> Given<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Given<U> {
        Given { value: change(self.value), at: self.at }
    }
}

/// The value of an attribute that may be absent.
pub fn or<T>(given: Option<Given<T>>, default: T) -> T {
    given.map_or(default, |given| given.value)
}

/// What it means when a count is larger than its entries.
#[derive(Clone, Copy, PartialEq)]
pub enum Shortfall {
    /// The file may be cut.
    Error,
    Warning,
}

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub scope: Scope<'a>,
    pub report: &'a Report<'a>,
}

impl<'a> Reader<'a> {
    /// An attribute that decoding depends on, and that has a default.
    pub fn optional(self, name: &str) -> Field<'a> {
        let (attributes, copies) = (self.scope.attributes, self.scope.copies(name));
        let flaw = match copies {
            [] => self.scope.misindexed(name),
            _ => attributes.flaw(copies, Severity::Error),
        };
        let given = copies.first().and_then(|at| {
            attributes[*at].relied_on.set(true);
            flaw.is_none().then_some(Given { value: &*attributes[*at].value, at: *at })
        });
        flaw.into_iter().for_each(|flaw| self.report.add(flaw));
        Field { given, report: self.report }
    }

    /// An attribute that decoding cannot do without. `meaning` says what it holds.
    pub fn required(self, name: &str, meaning: &str) -> Field<'a> {
        if !self.has(name) {
            let message = format!("`{}`, {meaning}, is missing", self.scope.spell(name));
            let span = self.scope.attributes[self.anchor()].span();
            let labels = vec![Label { span, text: "it belongs with this attribute".into() }];
            self.report.add(Diagnostic { labels, ..Diagnostic::error(Code::Missing, message) });
        }
        self.optional(name)
    }

    /// An attribute that no number depends on, so that its flaws stay warnings.
    pub fn peek(self, name: &str) -> Option<Given<&'a str>> {
        let at = *self.scope.copies(name).first()?;
        Some(Given { value: &self.scope.attributes[at].value, at })
    }

    pub fn has(self, name: &str) -> bool {
        !self.scope.copies(name).is_empty()
    }

    /// The attribute that comes first in the file, to stand for the scope.
    pub fn anchor(self) -> AttributeId {
        let entries = self.scope.entries();
        entries.iter().fold(entries[0], |first, id| first.min(*id))
    }

    /// The scopes with one more index that hold an attribute with one of these names.
    pub fn children(self, names: &[&str]) -> impl Iterator<Item = Self> {
        self.scope.children(names).map(move |scope| Self { scope, ..self })
    }

    /// Like [`Self::children`], checked against the attribute that counts them.
    pub fn counted(self, count: &str, names: &[&str], shortfall: Shortfall) -> Vec<Self> {
        let children: Vec<Self> = self.children(names).collect();
        self.check_count(count, children.len(), shortfall);
        children
    }

    /// The entries of a feature. A count of 0 or `NO` switches it off, whatever strays there are.
    pub fn switched_on(self, count: &str, names: &[&str]) -> Vec<Self> {
        let stray = self.children(names).next().filter(|_| self.is_switched_off(count));
        let Some((stray, count)) = stray.zip(self.optional(count).text()) else {
            return self.counted(count, names, Shortfall::Error);
        };
        self.report
            .warning(Code::WrongCount, stray.anchor(), "is ignored")
            .also(count.at, "says that there are none");
        Vec::new()
    }

    pub fn is_switched_off(self, count: &str) -> bool {
        self.peek(count).is_some_and(|count| {
            count.value.eq_ignore_ascii_case("NO") || parse_integer(count.value) == Some(0)
        })
    }

    pub fn check_count(self, count: &str, found: usize, shortfall: Shortfall) {
        let Some(Given { value, at }) = self.optional(count).unless(&["NO"]).integer(0..=u32::MAX)
        else {
            return;
        };
        let are = if found == 1 { "is" } else { "are" };
        if value as usize > found && shortfall == Shortfall::Error {
            let help =
                "check that the file is whole; then add what is missing, or correct the count";
            self.report
                .error(Code::WrongCount, at, format!("is {value}, but there {are} only {found}"))
                .help(help);
        } else if value as usize != found {
            self.report.warning(
                Code::WrongCount,
                at,
                format!("is {value}, but there {are} {found}"),
            );
        }
    }

    /// Reports what was meant to be an attribute of this group, but cannot be read or placed.
    pub fn check_intact(self) {
        let Scope { attributes, group, .. } = self.scope;
        let errors = attributes.broken_in(group).chain(attributes.misindexed_in(group));
        errors.for_each(|error| self.report.add(error));
    }
}

/// An attribute's value. Each reading gives `None` if it is absent, or bad and reported.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    given: Option<Given<&'a str>>,
    report: &'a Report<'a>,
}

impl<'a> Field<'a> {
    pub fn text(self) -> Option<Given<&'a str>> {
        self.given
    }

    /// Treats these keywords as no value.
    pub fn unless(self, keywords: &[&str]) -> Self {
        let other =
            |given: &Given<&str>| !keywords.iter().any(|k| k.eq_ignore_ascii_case(given.value));
        Self { given: self.given.filter(other), ..self }
    }

    pub fn keyword<T: Copy>(self, keywords: &[(&str, T)]) -> Option<Given<T>> {
        let given = self.given?;
        match keywords.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(given.value)) {
            Some((_, meaning)) => Some(given.map(|_| *meaning)),
            None => {
                let all: Vec<&str> = keywords.iter().map(|(keyword, _)| *keyword).collect();
                self.is_not("one of its keywords")?
                    .help(format!("use one of {}", all.join(", ")))
                    .fail()
            }
        }
    }

    pub fn real(self) -> Option<Given<f64>> {
        match parse_real(self.given?.value) {
            Some(value) => Some(self.given?.map(|_| value)),
            None => {
                self.is_not("a number")?.help("write a number such as `-2.5` or `1.2E-3`").fail()
            }
        }
    }

    pub fn integer(self, range: RangeInclusive<u32>) -> Option<Given<u32>> {
        let (low, high) = range.into_inner();
        Some(self.long_integer(low.into()..=high.into())?.map(|value| value as u32))
    }

    pub fn long_integer(self, range: RangeInclusive<u64>) -> Option<Given<u64>> {
        let given = self.given?;
        let Some(value) = parse_integer(given.value) else {
            return self.is_not("a whole number")?.fail();
        };
        let (low, high) = (range.start(), range.end());
        match u64::try_from(value).ok().filter(|value| range.contains(value)) {
            Some(value) => Some(given.map(|_| value)),
            None if value < 0 || value < i128::from(*low) => self
                .report
                .error(
                    Code::OutOfRange,
                    given.at,
                    format!("is {value}, but must be at least {low}"),
                )
                .fail(),
            None => self
                .report
                .error(
                    Code::OutOfRange,
                    given.at,
                    format!("is {value}, but must be at most {high}"),
                )
                .fail(),
        }
    }

    /// A size from 1 up. Beyond the standard's range it is a warning; beyond ours, an error.
    pub fn size(self, standard: u32, limit: u32) -> Option<Given<u32>> {
        let Given { value, at } = self.long_integer(1..=u64::MAX)?;
        if value > u64::from(limit) {
            return self
                .report
                .error(Code::Limit, at, format!("is {value}, over tmatsc's limit of {limit}"))
                .fail();
        }
        if value > u64::from(standard) {
            self.report.warning(
                Code::BeyondStandard,
                at,
                format!("is {value}, over the standard's {standard}"),
            );
        }
        Some(Given { value: value as u32, at })
    }

    /// Reports that the value is not of the expected kind.
    pub fn is_not(self, expected: &str) -> Option<Draft<'a>> {
        let Given { value, at } = self.given?;
        let mut predicate = format!("is {}, which is not {expected}", quoted(value));
        // A word processor's minus sign looks just like the right one.
        if let Some(foreign) = value.chars().find(|c| !c.is_ascii()) {
            predicate += &format!("; it holds U+{:04X}, which is not ASCII", u32::from(foreign));
        }
        Some(self.report.error(Code::BadValue, at, predicate))
    }
}

pub fn parse_real(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

/// `16`, `016`, `16.0` or `1.6E1`.
pub fn parse_integer(text: &str) -> Option<i128> {
    let exact =
        |value: &f64| value.fract() == 0.0 && value.abs() < 2f64.powi(f64::MANTISSA_DIGITS as i32);
    text.parse().ok().or_else(|| Some(parse_real(text).filter(exact)? as i128))
}
