//! Names, numbers and times as CSV and JSON.

use std::ops::Range;

use tmatsc_runtime::internal::SECOND;
use tmatsc_runtime::{Time, Value};

/// How much text is gathered before it is written.
pub(super) const BUFFER_BYTES: usize = 128 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    Csv,
    Json,
}

impl Syntax {
    /// Appends text so that it stays text.
    pub fn text(self, out: &mut Vec<u8>, text: &str) {
        if self == Self::Json {
            out.push(b'"');
            for byte in text.bytes() {
                match byte {
                    b'"' | b'\\' => out.extend([b'\\', byte]),
                    ..b' ' => out.extend(format!("\\u{byte:04x}").bytes()),
                    _ => out.push(byte),
                }
            }
            return out.push(b'"');
        }
        let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
        if text.contains([',', '"', '\n', '\r']) {
            out.extend(format!("\"{guard}{}\"", text.replace('"', "\"\"")).bytes());
        } else {
            out.extend(guard.bytes().chain(text.bytes()));
        }
    }

    pub fn absent(self, out: &mut Vec<u8>) {
        if self == Self::Json {
            out.extend_from_slice(b"null");
        }
    }

    #[inline]
    pub fn state_or_value(self, out: &mut Vec<u8>, state: Option<&str>, value: Value) {
        match state {
            Some(state) => self.text(out, state),
            None => self.value(out, value),
        }
    }

    /// Appends the shortest text that reads back as `value`.
    #[inline]
    pub fn value(self, out: &mut Vec<u8>, value: Value) {
        match value {
            Value::Unsigned(count) => integer(out, count),
            Value::Signed(count) => integer(out, count),
            Value::Real(real) if real.is_finite() || self == Self::Csv => {
                append(out, shortest(&mut zmij::Buffer::new(), real))
            }
            other => match other.to_string().as_str() {
                "" => self.absent(out),
                text => self.text(out, text),
            },
        }
    }
}

#[inline(always)]
pub(super) fn shortest(buffer: &mut zmij::Buffer, real: f64) -> &[u8] {
    let text = buffer.format(real);
    text.strip_suffix(".0").unwrap_or(text).as_bytes()
}

#[inline]
pub(super) fn integer(out: &mut Vec<u8>, number: impl itoa::Integer) {
    append(out, itoa::Buffer::new().format(number).as_bytes());
}

/// Appends a short text in two parts that overlap, since a copy of fixed length needs no call.
#[inline(always)]
pub(super) fn append(out: &mut Vec<u8>, text: &[u8]) {
    #[inline(always)]
    fn in_two<const N: usize>(out: &mut Vec<u8>, text: &[u8]) {
        let last = text.len() - N;
        let end = out.len() + last;
        out.extend_from_slice(&text[..N]);
        out.truncate(end);
        out.extend_from_slice(&text[last..][..N]);
    }
    match text.len() {
        4..=8 => in_two::<4>(out, text),
        9..=15 => in_two::<8>(out, text),
        16..=32 => in_two::<16>(out, text),
        _ => out.extend_from_slice(text),
    }
}

/// `rows` in columns for a terminal, with the columns in `numbers` flush right.
pub(crate) fn aligned(rows: &[Vec<String>], numbers: Range<usize>) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let mut text = String::new();
    for row in rows {
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let padding = " ".repeat(width - cell.chars().count());
            text.extend(
                if numbers.contains(&column) { [&padding, cell] } else { [cell, &padding] }
                    .map(String::as_str),
            );
            text.push_str("  ");
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}

/// Writes times as they display, working out the calendar only once a second.
#[derive(Default)]
pub(super) struct Times {
    second: Option<Time>,
    /// That second as it displays, and padding: a copy of fixed length needs no call.
    text: [u8; 32],
    length: usize,
    fraction_start: usize,
}

/// The digits of each number below 1,000.
static TRIPLES: [[u8; 3]; 1000] = {
    let (mut triples, mut number) = ([[0; 3]; 1000], 0);
    while number < 1000 {
        let [high, middle, low] = [number / 100, number / 10 % 10, number % 10];
        triples[number] = [b'0' + high as u8, b'0' + middle as u8, b'0' + low as u8];
        number += 1;
    }
    triples
};

impl Times {
    #[inline(always)]
    pub fn write(&mut self, out: &mut Vec<u8>, time: Time) {
        if time.nanoseconds() < 0 {
            return out.extend(time.to_string().bytes());
        }
        let fraction = time.nanoseconds() % SECOND;
        let second = Time::new(time.epoch(), time.nanoseconds() - fraction);
        if self.second != Some(second) {
            self.turn_to(second);
        }
        let (start, fraction) = (out.len(), fraction as usize);
        out.extend_from_slice(&self.text);
        let digits = out[start + self.fraction_start..][..9].as_chunks_mut().0;
        let triples = [fraction / 1_000_000, fraction / 1000 % 1000, fraction % 1000];
        digits.iter_mut().zip(triples).for_each(|(digits, triple)| *digits = TRIPLES[triple]);
        out.truncate(start + self.length);
    }

    #[cold]
    fn turn_to(&mut self, second: Time) {
        let text = second.to_string();
        (self.second, self.length) = (Some(second), text.len());
        self.fraction_start = text.find('.').map_or(0, |point| point + 1);
        self.text[..text.len()].copy_from_slice(text.as_bytes());
    }
}

#[cfg(test)]
mod tests {
    use tmatsc_runtime::Epoch;

    use super::*;

    fn written(write: impl FnOnce(&mut Vec<u8>)) -> String {
        let mut out = Vec::new();
        write(&mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn text_cannot_become_a_formula_or_a_further_field() {
        assert_eq!(written(|out| Syntax::Csv.text(out, "=A,\"b\"")), "\"'=A,\"\"b\"\"\"");
        assert_eq!(written(|out| Syntax::Csv.text(out, "-5V")), "'-5V");
        assert_eq!(written(|out| Syntax::Json.text(out, "a\"\\\n°")), r#""a\"\\\u000a°""#);
    }

    #[test]
    fn a_text_of_any_length_is_appended_whole() {
        let text = "0123456789abcdefghijklmnopqrstuvwxyzABCD";
        for length in 1..=text.len() {
            let both = written(|out| {
                [&text[..1], &text[1..length]].iter().for_each(|part| append(out, part.as_bytes()))
            });
            assert_eq!(both, text[..length]);
        }
    }

    #[test]
    fn numbers_are_short_and_json_stays_valid() {
        let value = |syntax: Syntax, real| written(|out| syntax.value(out, Value::Real(real)));
        assert_eq!(
            [-2.0, 0.1, 1e-300].map(|real| value(Syntax::Csv, real)),
            ["-2", "0.1", "1e-300"]
        );
        assert_eq!(value(Syntax::Csv, f64::NEG_INFINITY), "-inf");
        assert_eq!(value(Syntax::Json, f64::NAN), "\"NaN\"");
    }

    #[test]
    fn times_are_written_as_they_display() {
        let (mut rng, mut times) = (fastrand::Rng::with_seed(1), Times::default());
        for _ in 0..2000 {
            let epoch = [Epoch::Start, Epoch::Unix, Epoch::Year { leap: false }][rng.usize(..3)];
            let time = Time::new(epoch, rng.i64(-SECOND..3 * SECOND) >> rng.u32(..20));
            for time in [time, Time::new(epoch, i64::MAX)] {
                assert_eq!(written(|out| times.write(out, time)), time.to_string());
            }
        }
    }
}
