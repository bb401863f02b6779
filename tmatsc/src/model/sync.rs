//! The P group's sync pattern, and its criteria.

use super::reader::{Given, Reader, or};
use crate::diagnostic::Code;
use crate::limits;

/// The sync pattern, and the criteria for gaining and losing lock.
#[derive(Clone, Debug)]
pub struct Sync {
    /// In the order sent. `None` is a bit that does not matter.
    pub pattern: Vec<Option<bool>>,
    pub confirmations: u32,
    pub search_errors: u32,
    pub misses: u32,
    pub lock_errors: u32,
    pub alternates: bool,
    pub either_polarity: bool,
    pub fill_bits: u32,
}

impl Sync {
    /// For frames that need not be searched for.
    pub(super) const NONE: Self = Self {
        pattern: Vec::new(),
        confirmations: 1,
        search_errors: 0,
        misses: 1,
        lock_errors: 0,
        alternates: false,
        either_polarity: false,
        fill_bits: 0,
    };
}

pub fn read(group: Reader<'_>) -> Option<Sync> {
    let report = group.report;
    let criterion = |name, most| group.optional(name).unless(&["NS"]).integer(0..=most);
    let confirmations = or(criterion("SYNC1", limits::SYNC_PATTERNS), 1);
    let misses = or(criterion("SYNC3", limits::SYNC_PATTERNS), 1).max(1);
    let tolerances = ["SYNC2", "SYNC4"].map(|name| criterion(name, limits::WORD_BITS));
    let length = group.optional("MF4").size(33, limits::WORD_BITS);

    let alternates = !group.refuse("MF3", "OTH", "a type of sync that only a comment defines")
        && group.switch("MF3", "ACC", "FPT");
    let either_polarity = group.switch("D5", "Y", "N");
    if alternates && either_polarity {
        let error = report.error(
            Code::SyncPattern,
            group.peek("D5")?.at,
            "leaves the polarity open, and the pattern cannot settle it",
        );
        error
            .also(group.peek("MF3")?.at, "makes it alternate with its complement")
            .help("give the polarity with `D4`");
    }
    let fill_bits = or(group.optional("SYNC5").integer(0..=16_384), 0);

    let field = group.required("MF5", "the sync pattern");
    let Given { value: text, at } = field.text()?;
    let bits = text.chars().filter(|c| *c != ' ').map(|bit| match bit {
        '0' | '1' => Some(Some(bit == '1')),
        'X' | 'x' => Some(None),
        _ => None,
    });
    let Some(pattern) = bits.collect::<Option<Vec<_>>>() else {
        return field
            .is_not("a pattern")?
            .help("write each bit as `0`, `1`, or `X` if it does not matter")
            .fail();
    };
    if let Some(length) = length.filter(|length| length.value as usize != pattern.len()) {
        let predicate = format!("is {}, but the pattern has {} bits", length.value, pattern.len());
        return report
            .error(Code::SyncPattern, length.at, predicate)
            .also(at, "is the pattern")
            .fail();
    }
    let known = pattern.iter().flatten().count() as u32;
    if known == 0 || pattern.len() > limits::WORD_BITS as usize {
        return report
            .error(
                Code::SyncPattern,
                at,
                format!("must have 1 to {} bits that matter", limits::WORD_BITS),
            )
            .fail();
    }
    for errors in tolerances.iter().flatten().filter(|errors| errors.value >= known) {
        let predicate = format!("allows {} bit errors, so any data would match", errors.value);
        report
            .error(Code::SyncPattern, errors.at, predicate)
            .also(at, format!("has {known} bits that matter"));
    }
    let [search_errors, lock_errors] = tolerances.map(|errors| or(errors, 0));
    Some(Sync {
        pattern,
        confirmations,
        search_errors,
        misses,
        lock_errors,
        alternates,
        either_polarity,
        fill_bits,
    })
}
