//! Values in words.

use std::fmt::Debug;

use heck::ToSnakeCase;

use crate::layout::{Check, Match, Rule};

/// The shortest text that gives the number back.
pub fn number(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}

/// A variant's name, as the layout JSON spells it.
pub fn keyword(variant: impl Debug) -> String {
    format!("{variant:?}").to_snake_case()
}

pub fn joined(parts: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    Vec::from_iter(parts.into_iter().map(|part| part.to_string())).join(separator)
}

/// The words of those that hold.
pub fn traits<const N: usize>(all: [(bool, &str); N]) -> impl Iterator<Item = String> {
    all.into_iter().filter(|(holds, _)| *holds).map(|(_, words)| words.to_owned())
}

pub fn bits(first: u32, count: u32) -> String {
    if count == 1 { format!("bit {first}") } else { format!("bits {first}-{}", first + count - 1) }
}

pub fn lsb_first(is_reversed: bool) -> &'static str {
    if is_reversed { " lsb first" } else { "" }
}

/// A clause that is empty for every minor frame.
pub fn in_frames(frames: &[u16]) -> String {
    let is_even = |step| frames.array_windows().all(|[a, b]| b - a == step);
    match *frames {
        [] => String::new(),
        [only] => format!(" in minor frame {only}"),
        [first, second, _, .., last] if is_even(second - first) => {
            format!(" in minor frames {first} to {last} by {}", second - first)
        }
        _ => format!(" in minor frames {}", joined(frames, ", ")),
    }
}

/// The low `bits` of `pattern`, with an `X` for each that is not in `mask`.
pub fn pattern(pattern: u64, mask: u64, bits: u32) -> String {
    let digit = |bit: u32| match (mask >> bit & 1, pattern >> bit & 1) {
        (0, _) => 'X',
        (_, 1) => '1',
        _ => '0',
    };
    (0..bits).rev().map(digit).collect()
}

pub fn identifier(each: &Match) -> String {
    let value = pattern(each.pattern, each.mask, each.bits);
    format!("{value} in frame {}", bits(each.first_bit, each.bits))
}

/// A clause for each kind of check.
pub fn checks<'a>(checks: impl IntoIterator<Item = &'a Check>) -> String {
    let clause = |check: &Check| match check.rule {
        Rule::EvenParity => ", even parity".to_owned(),
        Rule::OddParity => ", odd parity".to_owned(),
        Rule::Parsed => String::new(),
        Rule::Status { mask, fresh, overflow } => {
            let overflow =
                overflow.map(|each| format!(", overflow if {}", pattern(each, mask, check.bits)));
            format!(
                ", fresh if {}{}",
                pattern(fresh, mask, check.bits),
                overflow.unwrap_or_default()
            )
        }
    };
    let mut clauses: Vec<String> = checks.into_iter().map(clause).collect();
    clauses.dedup();
    clauses.concat()
}
