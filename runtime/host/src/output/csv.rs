//! The CSV with a row for each sample.

use tmatsc_runtime::{Flagged, Flags, Time, Value};

use super::destination::Output;
use super::text::{BUFFER_BYTES, Syntax, Times, append, shortest};
use crate::error::Result;

pub(super) const CSV_HEADER: &str = "time,link,measurement,raw,value,flags\n";

/// `names` is the text between the time and the raw value.
#[inline(always)]
pub(super) fn csv_row(
    out: &mut Vec<u8>,
    times: &mut Times,
    time: Option<Time>,
    names: &[u8],
    raw: Option<u64>,
    (value, state): (Value, Option<&str>),
    flags: Flags,
) {
    // Digits are made first, since a copy of bytes that were only just stored must wait for them.
    let (mut of_raw, mut of_real) = (itoa::Buffer::new(), zmij::Buffer::new());
    // Narrow numbers are written faster.
    let raw = raw.map_or("", |raw| match u16::try_from(raw) {
        Ok(narrow) => of_raw.format(narrow),
        Err(_) => of_raw.format(raw),
    });
    let real = match (value, state) {
        (Value::Real(real), None) => Some(shortest(&mut of_real, real)),
        _ => None,
    };
    if let Some(time) = time {
        times.write(out, time);
    }
    append(out, names);
    append(out, raw.as_bytes());
    out.push(b',');
    match real {
        Some(digits) => append(out, digits),
        None => Syntax::Csv.state_or_value(out, state, value),
    }
    out.push(b',');
    if !flags.is_empty() {
        out.extend(flags.to_string().bytes());
    }
    out.push(b'\n');
}

/// Writes samples that come from no decoder as decoded ones are written.
pub struct CsvRows {
    output: Output,
    text: Vec<u8>,
    names: Vec<u8>,
    times: Times,
}

impl CsvRows {
    /// Starts with the header.
    pub fn new(output: Output) -> Self {
        Self { output, text: CSV_HEADER.into(), names: Vec::new(), times: Times::default() }
    }

    /// `names` are those of the link and the measurement.
    pub fn write(
        &mut self,
        time: Option<Time>,
        names: [&str; 2],
        raw: Option<u64>,
        value: Flagged<Value>,
        state: Option<&str>,
    ) -> Result {
        self.names.clear();
        self.names.push(b',');
        for name in names {
            Syntax::Csv.text(&mut self.names, name);
            self.names.push(b',');
        }
        csv_row(
            &mut self.text,
            &mut self.times,
            time,
            &self.names,
            raw,
            (value.value, state),
            value.flags,
        );
        if self.text.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    /// Writes what has been gathered.
    pub fn flush(&mut self) -> Result {
        self.output.drain(&mut self.text)
    }
}
