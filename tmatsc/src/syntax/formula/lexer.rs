//! Cuts a formula into tokens.

use std::ops::Range;

use super::{Binary, Error, Kind};
use crate::spelling::after_hex_prefix;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(Kind),
    Name(&'a str),
    /// A name in quotes, which is never a function's.
    Quoted(&'a str),
    Symbol(&'a str),
    End,
}

/// The first token at or after byte `from`.
pub(super) fn token(text: &str, from: usize) -> Result<(Token<'_>, Range<usize>), Error> {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    let span = |length| start..start + length;
    let Some(first) = rest.chars().next() else { return Ok((Token::End, span(0))) };

    if matches!(first, '"' | '\'') {
        let unclosed = || Error::new(format!("this {first} is never closed"), span(1));
        let length = rest[1..].find(first).ok_or_else(unclosed)?;
        return match rest[1..=length].trim() {
            "" => Err(Error::new("the quotes hold no name", span(length + 2))),
            name => Ok((Token::Quoted(name), span(length + 2))),
        };
    }
    if is_in_word(first) {
        let word = &rest[..word_length(rest)];
        let token = match number(word) {
            Some(number) => Token::Number(number),
            None if looks_numeric(word) => {
                return Err(Error::new(format!("`{word}` is too large"), span(word.len())));
            }
            None => Token::Name(word),
        };
        return Ok((token, span(word.len())));
    }
    let pair = rest.get(..2).filter(|pair| Binary::written(pair).is_some());
    let symbol = pair.unwrap_or(&rest[..first.len_utf8()]);
    if pair.is_some() || "+-*/%|&^~!<>?:,()".contains(first) {
        return Ok((Token::Symbol(symbol), span(symbol.len())));
    }
    let hint = if first == '=' { "; equality is `==`" } else { "" };
    Err(Error::new(format!("`{symbol}` is not an operator{hint}"), span(symbol.len())))
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '$' | '_' | '.')
}

/// Names may start with digits, so `2E` is a name, and `2E-3` a number.
fn word_length(text: &str) -> usize {
    let plain = text.find(|c| !is_in_word(c)).unwrap_or(text.len());
    let Some(exponent) = text[plain..].strip_prefix(['+', '-']) else { return plain };
    let signed = plain + 1 + exponent.bytes().take_while(u8::is_ascii_digit).count();
    if decimal(&text[..signed]).is_some() { signed } else { plain }
}

fn hex_digits(word: &str) -> Option<&str> {
    let digits = after_hex_prefix(word)?;
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_hexdigit())).then_some(digits)
}

/// Rust would also read `inf` and `nan`, which are names here.
fn decimal(word: &str) -> Option<f64> {
    word.starts_with(|c: char| c.is_ascii_digit() || c == '.').then(|| word.parse().ok())?
}

fn looks_numeric(word: &str) -> bool {
    hex_digits(word).is_some() || decimal(word).is_some()
}

/// The unsigned number that is all of `word`.
pub(super) fn number(word: &str) -> Option<Kind> {
    if let Some(digits) = hex_digits(word) {
        return u64::from_str_radix(digits, 16).ok().map(Kind::Integer);
    }
    let real = decimal(word).filter(|real| real.is_finite())?;
    Some(word.parse().map_or(Kind::Real(real), Kind::Integer))
}
