//! The B group: the command words and labels that tell messages apart.

use super::Selector;
use crate::diagnostic::Code;
use crate::model::Pattern;
use crate::model::measurement::all;
use crate::model::reader::{Given, Reader};
use crate::spelling::after_hex_prefix;

const RECEIVE_MARKS: &[&str] = &["RCMD", "RTRA", "RSTA", "RDWC"];
/// One for each terminal. Each repeats the message's measurements.
const MOST_RECEIVERS: usize = 32;

/// One for each receive command, of which old editions have a list; or one if there is none.
pub fn commands(message: Reader<'_>) -> Option<Vec<Selector>> {
    let own = RECEIVE_MARKS.iter().any(|name| message.has(name)).then_some(message);
    let entries: Vec<_> = own.into_iter().chain(message.children(RECEIVE_MARKS)).collect();
    if let Some(extra) = entries.get(MOST_RECEIVERS) {
        let predicate = format!("is past tmatsc's limit of {MOST_RECEIVERS} receive commands");
        return message.report.error(Code::Limit, extra.anchor(), predicate).fail();
    }
    let receivers = all(entries.iter().map(|entry| command(*entry, "R", Some(false))));
    let (transmit, receivers) = (command(message, "", entries.first().map(|_| true))?, receivers?);
    if receivers.is_empty() {
        return Some(vec![Selector::Command(transmit, None)]);
    }
    let with = |receive| Selector::Command(transmit.clone(), Some(receive));
    Some(receivers.into_iter().map(with).collect())
}

/// A command word, whole or in fields. `transmits` is what a transfer between terminals needs it to say.
fn command(message: Reader<'_>, prefix: &str, transmits: Option<bool>) -> Option<Pattern> {
    let name = |name: &str| format!("{prefix}{name}");
    let form = message.optional(&name("CWE")).keyword(&[("W", true), ("F", false)]);
    let (whole, fields) = (|| whole(message, &name("CMD")), || fields(message, prefix, transmits));
    let Given { value: pattern, at } = match form.map(|form| form.value) {
        Some(true) => whole()?,
        None if message.has(&name("CMD")) && message.has(&name("TRA")) => {
            let (whole, fields) = whole().zip(fields())?;
            if whole.value != fields.value {
                return (message.report)
                    .error(Code::Repeated, whole.at, "is another command than its fields give")
                    .also(message.peek(&name("TRA"))?.at, "is the first of those")
                    .help(format!("say which holds with `{}`", message.scope.spell(&name("CWE"))))
                    .fail();
            }
            whole
        }
        None if message.has(&name("CMD")) => whole()?,
        _ => fields()?,
    };
    if let Some((wanted, _)) = transmits.zip(pattern.0[5]).filter(|(wanted, given)| wanted != given)
    {
        let predicate = format!(
            "must be a {} command in a transfer between terminals",
            if wanted { "transmit" } else { "receive" }
        );
        return message.report.error(Code::BadValue, at, predicate).fail();
    }
    Some(pattern)
}

fn whole(message: Reader<'_>, name: &str) -> Option<Given<Pattern>> {
    let field = message.required(name, "the command word");
    let text = field.text()?;
    let digits = after_hex_prefix(text.value).unwrap_or(text.value);
    match u16::from_str_radix(digits, 16) {
        Ok(word) => Some(text.map(|_| Pattern::of(word.into(), 16))),
        Err(_) => field.is_not("a command word in hexadecimal")?.fail(),
    }
}

/// The attribute is the one that gives the direction.
fn fields(message: Reader<'_>, prefix: &str, transmits: Option<bool>) -> Option<Given<Pattern>> {
    let parts = [
        ("TRA", "the terminal's address"),
        ("STA", "the subaddress"),
        ("DWC", "the word count or mode code"),
    ];
    let [address, subaddress, count] =
        parts.map(|(part, meaning)| message.digits(&format!("{prefix}{part}"), meaning, 5));
    let way = match transmits.filter(|_| !prefix.is_empty() || !message.has("TRM")) {
        Some(transmits) => Given { value: vec![Some(transmits)], at: message.anchor() },
        None => message.digits("TRM", "whether the terminal transmits", 1)?,
    };
    let (address, subaddress, count) = (address?.value, subaddress?.value, count?.value);
    Some(way.map(|way| Pattern([address, way, subaddress, count].concat())))
}

/// The most data words that a command can ask for.
pub fn most_data_words(selector: &Selector) -> Option<u32> {
    let Selector::Command(Pattern(bits), _) = selector else { return None };
    let value = |field: &[Option<bool>], free: bool| {
        field.iter().fold(0, |value, bit| value << 1 | u32::from(bit.unwrap_or(free)))
    };
    let (subaddresses, least, most) = (
        [false, true].map(|free| value(&bits[6..11], free)),
        value(&bits[11..], false),
        value(&bits[11..], true),
    );
    Some(match subaddresses {
        [0, 0] | [31, 31] => u32::from(most >= 16),
        _ if least == 0 => 32,
        _ => most,
    })
}

pub fn label(message: Reader<'_>) -> Option<Selector> {
    let sdi = message.optional("SDI").unless(&["ALL"]).keyword(&[
        ("0", 0),
        ("1", 1),
        ("2", 2),
        ("3", 3),
        ("00", 0),
        ("01", 1),
        ("10", 2),
        ("11", 3),
    ]);
    let digits = message.digits("LBL", "the label", 8)?;
    let label = digits.value.iter().try_fold(0, |label, bit| Some(label << 1 | u8::from((*bit)?)));
    let label = label.or_else(|| message.optional("LBL").is_not("8 binary digits")?.fail())?;
    Some(Selector::Label { label, sdi: sdi.map(|sdi| sdi.value) })
}

impl Reader<'_> {
    /// Just so many of `0`, `1` and `X`. Fewer could be meant as decimal or octal.
    fn digits(self, name: &str, meaning: &str, count: usize) -> Option<Given<Vec<Option<bool>>>> {
        let field = self.required(name, meaning);
        let given = field.text()?;
        let digit = |digit: char| {
            if digit.eq_ignore_ascii_case(&'X') {
                Some(None)
            } else {
                Some(Some(digit.to_digit(2)? == 1))
            }
        };
        match given
            .value
            .chars()
            .map(digit)
            .collect::<Option<Vec<_>>>()
            .filter(|bits| bits.len() == count)
        {
            Some(bits) => Some(given.map(|_| bits)),
            None => field
                .is_not(&format!("{count} binary digits"))?
                .help("write every digit, the most significant first")
                .fail(),
        }
    }
}
