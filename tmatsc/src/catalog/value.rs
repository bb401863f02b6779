//! Whether a value is one that its attribute takes.

use super::Entry;
use crate::spelling::after_hex_prefix;

/// The `type` column: what an attribute takes besides its keywords.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `keyword`: nothing else.
    Keyword,
    /// `text` or `text 32`, with the length that the standard recommends.
    Text { longest: Option<usize> },
    /// `int`, `int 1..` or `int 4..64`.
    Integer { least: Option<u64>, most: Option<u64> },
    /// `code`: an integer in decimal, or in hexadecimal after `0x`.
    Code,
    /// `real`.
    Real,
    /// `bits`: 0 and 1.
    Bits,
    /// `pattern`: 0, 1 and X.
    Pattern,
    /// `hex`.
    Hex,
    /// `date`: MM-DD-YYYY.
    Date,
    /// `time`: MM-DD-YYYY-HH-MI-SS.
    Time,
    /// `ip`: an IPv4 address.
    Address,
}

/// How a value departs from the standard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It is not of the attribute's type.
    Malformed,
    /// It is of the type, but too small, too large or too long.
    OutOfRange,
}

impl Kind {
    pub(super) fn parse(cell: &str) -> Self {
        let (name, bounds) = cell.split_once(' ').unwrap_or((cell, ""));
        let (least, most) = bounds.split_once("..").unwrap_or_default();
        match name {
            "text" => Kind::Text { longest: bounds.parse().ok() },
            "int" => Kind::Integer { least: least.parse().ok(), most: most.parse().ok() },
            "code" => Kind::Code,
            "real" => Kind::Real,
            "bits" => Kind::Bits,
            "pattern" => Kind::Pattern,
            "hex" => Kind::Hex,
            "date" => Kind::Date,
            "time" => Kind::Time,
            "ip" => Kind::Address,
            _ => Kind::Keyword,
        }
    }

    fn check(self, value: &str) -> Result<(), Fault> {
        let real = || value.parse::<f64>().ok().filter(|real| real.is_finite());
        let integer = || real().filter(|real| real.fract() == 0.0);
        let hex_digits = after_hex_prefix(value);
        let is_hex = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_hexdigit());
        let within = |fits: bool| if fits { Ok(()) } else { Err(Fault::OutOfRange) };
        let well_formed = match self {
            Kind::Keyword => false,
            Kind::Text { longest } => {
                return within(longest.is_none_or(|longest| value.chars().count() <= longest));
            }
            Kind::Integer { least, most } => {
                let number = integer().ok_or(Fault::Malformed)?;
                let high_enough = least.is_none_or(|least| number >= least as f64);
                return within(high_enough && most.is_none_or(|most| number <= most as f64));
            }
            Kind::Code => hex_digits.map_or_else(|| integer().is_some(), is_hex),
            Kind::Real => real().is_some(),
            Kind::Bits => value.bytes().all(|byte| b"01".contains(&byte)),
            Kind::Pattern => value.bytes().all(|byte| b"01Xx".contains(&byte)),
            Kind::Hex => is_hex(hex_digits.unwrap_or(value)),
            Kind::Date => is_moment(value, 3),
            Kind::Time => is_moment(value, 6),
            Kind::Address => is_address(value),
        };
        if well_formed { Ok(()) } else { Err(Fault::Malformed) }
    }

    fn describe(self) -> Option<String> {
        Some(match self {
            Kind::Keyword => return None,
            Kind::Text { longest: Some(longest) } => format!("at most {longest} characters"),
            Kind::Text { longest: None } => "text".into(),
            Kind::Integer { least: Some(least), most: Some(most) } => {
                format!("a whole number from {least} to {most}")
            }
            Kind::Integer { least: Some(least), .. } => format!("a whole number from {least} up"),
            Kind::Integer { .. } => "a whole number".into(),
            Kind::Code => "a whole number, in decimal or after 0x".into(),
            Kind::Real => "a number".into(),
            Kind::Bits => "a string of 0 and 1".into(),
            Kind::Pattern => "a string of 0, 1 and X".into(),
            Kind::Hex => "hexadecimal digits".into(),
            Kind::Date => "a date as MM-DD-YYYY".into(),
            Kind::Time => "a time as MM-DD-YYYY-HH-MI-SS".into(),
            Kind::Address => "an IPv4 address".into(),
        })
    }
}

fn is_moment(value: &str, fields: usize) -> bool {
    let ranges = [1..=12, 1..=31, 1000..=9999, 0..=23, 0..=59, 0..=59];
    let mut parts = value.split('-').zip(ranges);
    value.split('-').count() == fields
        && parts.all(|(part, range)| part.parse().is_ok_and(|n: u16| range.contains(&n)))
}

/// The standard writes `xxx.xxx.xxx.xxx`, so leading zeros are allowed.
fn is_address(value: &str) -> bool {
    value.split('.').count() == 4 && value.split('.').all(|part| part.parse::<u8>().is_ok())
}

impl Entry {
    /// The keyword that `value` is, in upper case.
    pub fn keyword(&self, value: &str) -> Option<&'static str> {
        self.keywords().map(|(word, _)| word).find(|word| word.eq_ignore_ascii_case(value))
    }

    pub fn check(&self, value: &str) -> Result<(), Fault> {
        self.kind.check(value).or_else(|fault| self.keyword(value).map(drop).ok_or(fault))
    }

    /// What the attribute takes, to follow "expected".
    pub fn expected(&self) -> String {
        let mut choices: Vec<_> = self.kind.describe().into_iter().collect();
        choices.extend(self.keywords().map(|(word, _)| format!("`{word}`")));
        match choices.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{} or {last}", others.join(", "))
            }
            _ => choices.concat(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Fault::{Malformed, OutOfRange};
    use crate::catalog::named;

    #[test]
    fn values_are_held_to_their_type_range_and_keywords() {
        for (group, path, value, fault) in [
            ('P', "F1", "016", None),
            ('P', "F1", "1.6e1", None),
            ('P', "F1", "16.5", Some(Malformed)),
            ('P', "F1", "65", Some(OutOfRange)),
            ('P', "SYNC1", "ns", None),
            ('P', "IDC3", "0", None),
            ('P', "D8", "N/A", None),
            ('P', "D2", "inf", Some(Malformed)),
            ('P', "MF5", "10X1", None),
            ('D', "WFM", "10X1", Some(Malformed)),
            ('B', "CMD", "0x1C2F", None),
            ('Q', "MHIV", "0xG", Some(Malformed)),
            ('G', "OD", "02-28-2031", None),
            ('G', "OD", "2031-02-28", Some(Malformed)),
            ('R', "EIIP", "010.000.000.256", Some(Malformed)),
            ('V', "VN", "ACME", Some(OutOfRange)),
        ] {
            assert_eq!(named(group, path)[0].check(value).err(), fault, "{path}:{value}");
        }
        assert_eq!(named('P', "SYNC1")[0].expected(), "a whole number from 0 to 99 or `NS`");
    }
}
