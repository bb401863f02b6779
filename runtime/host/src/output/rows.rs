//! A row for each sample, as CSV or JSON Lines.

use std::path::PathBuf;

use tmatsc_runtime::Sample;

use super::csv::{CSV_HEADER, csv_row};
use super::destination::{Destination, Output};
use super::sequence::Sequence;
use super::text::{BUFFER_BYTES, Syntax, Times, integer};
use super::{Origin, Record, Sink};
use crate::error::Result;

pub(crate) struct Rows {
    destination: Destination,
    output: Output,
    syntax: Syntax,
    text: Vec<u8>,
    times: Times,
    has_rows: bool,
}

pub(crate) struct Stream<'a> {
    /// For each measurement, the text between a row's time and its raw value.
    names: Vec<Vec<u8>>,
    sequence: Sequence<'a>,
}

impl Rows {
    pub fn new(mut destination: Destination, syntax: Syntax) -> Result<Self> {
        let output = destination.create("samples")?;
        let header = if syntax == Syntax::Csv { CSV_HEADER } else { "" };
        Ok(Self {
            destination,
            output,
            syntax,
            text: header.into(),
            times: Times::default(),
            has_rows: false,
        })
    }

    #[inline]
    fn row(&mut self, names: &[u8], sample: &Sample<'_>) -> Result {
        self.has_rows = true;
        match self.syntax {
            Syntax::Csv => {
                let Sample { time, raw, value, state, flags, .. } = *sample;
                csv_row(&mut self.text, &mut self.times, time, names, raw, (value, state), flags);
            }
            Syntax::Json => self.json_row(names, sample),
        }
        if self.text.len() >= BUFFER_BYTES { self.output.drain(&mut self.text) } else { Ok(()) }
    }

    fn json_row(&mut self, names: &[u8], sample: &Sample<'_>) {
        let out = &mut self.text;
        out.extend_from_slice(b"{\"time\":");
        match sample.time {
            Some(time) => {
                out.push(b'"');
                self.times.write(out, time);
                out.push(b'"');
            }
            None => Syntax::Json.absent(out),
        }
        out.extend_from_slice(names);
        match sample.raw {
            Some(raw) => integer(out, raw),
            None => Syntax::Json.absent(out),
        }
        out.extend_from_slice(b",\"value\":");
        Syntax::Json.state_or_value(out, sample.state, sample.value);
        out.extend_from_slice(b",\"flags\":[");
        for (index, flag) in sample.flags.names().enumerate() {
            out.extend((index > 0).then_some(b','));
            Syntax::Json.text(out, flag);
        }
        out.extend_from_slice(b"]}\n");
    }
}

impl Sink for Rows {
    type Stream<'a> = Stream<'a>;

    fn open<'a>(&mut self, origin: &Origin<'a, '_>) -> Stream<'a> {
        let [link, measurement, raw] = match self.syntax {
            Syntax::Csv => [",", ",", ","],
            Syntax::Json => [",\"link\":", ",\"measurement\":", ",\"raw\":"],
        };
        let names = origin.series.iter().map(|each| {
            let mut out = Vec::from(link);
            self.syntax.text(&mut out, &origin.label.link);
            out.extend(measurement.bytes());
            self.syntax.text(&mut out, each.measurement.name);
            out.extend(raw.bytes());
            out
        });
        Stream { names: names.collect(), sequence: Sequence::new(origin) }
    }

    fn write<'a>(&mut self, stream: &mut Stream<'a>, record: &mut impl Record<'a>) -> Result {
        stream.sequence.push(record, |series, sample| self.row(&stream.names[series], sample))
    }

    fn close(&mut self, stream: Stream<'_>) -> Result {
        stream.sequence.end(|series, sample| self.row(&stream.names[series], sample))
    }

    fn flush(&mut self) -> Result {
        if self.has_rows {
            self.output.drain(&mut self.text)?;
            self.destination.publish_if_live()?;
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<PathBuf>> {
        self.output.drain(&mut self.text)?;
        self.destination.publish()
    }
}
