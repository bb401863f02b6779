//! `--summary`: each measurement's count, extremes and flags.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::path::PathBuf;

use tmatsc_runtime::{Link, Value};

use super::block::{gives_reals, plain_value};
use super::destination::Destination;
use super::extremes::Extremes;
use super::text::{Syntax, aligned};
use super::{FlagCounts, Origin, Placed, PlainBlock, Record, Series, Sink, Visitor, block_columns};
use crate::error::Result;

const HEADER: [&str; 7] = ["link", "measurement", "count", "minimum", "maximum", "units", "flags"];

pub(crate) struct Summary {
    destination: Destination,
    as_csv: bool,
    totals: Vec<Total>,
    /// The place in `totals` of each link, measurement and units; a new setup may repeat them.
    places: HashMap<[String; 3], usize>,
}

pub(crate) struct Stream<'a> {
    /// The place in `totals` of each selected measurement.
    places: Vec<Option<usize>>,
    link: Option<&'a Link<'a>>,
    /// For each of the link's blocks. They join the totals at the end.
    blocks: Vec<Extremes>,
}

struct Adder<'s, 'a> {
    totals: &'s mut [Total],
    stream: &'s mut Stream<'a>,
}

impl<'a> Visitor<'a> for Adder<'_, 'a> {
    #[inline]
    fn sample(&mut self, Placed { sample, measurement, .. }: Placed<'a>) {
        if let Some(place) = self.stream.places[measurement] {
            let total = &mut self.totals[place];
            total.count += 1;
            total.flags.add(sample.flags);
            total.include(sample.value);
        }
    }

    #[inline]
    fn block(&mut self, block: &PlainBlock<'_>) -> bool {
        self.stream.blocks[block.number].add(block);
        true
    }
}

#[derive(Default)]
struct Total {
    names: [String; 3],
    count: u64,
    extremes: Option<(Number, Number)>,
    flags: FlagCounts,
}

/// Integers stay exact.
#[derive(Clone, Copy)]
enum Number {
    Integer(i128),
    Real(f64),
}

impl Number {
    fn of(value: Value) -> Option<Self> {
        match value {
            // The sum makes -0 into 0, so that the order of samples cannot matter.
            Value::Real(real) => (!real.is_nan()).then_some(Self::Real(real + 0.0)),
            other => other.as_integer().map(Self::Integer),
        }
    }

    fn compare(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Integer(one), Self::Integer(other)) => one.partial_cmp(&other),
            (Self::Real(one), Self::Real(other)) => one.partial_cmp(&other),
            (Self::Integer(one), Self::Real(other)) => (one as f64).partial_cmp(&other),
            (Self::Real(one), Self::Integer(other)) => one.partial_cmp(&(other as f64)),
        }
    }

    fn text(self) -> String {
        match self {
            Self::Integer(count) => count.to_string(),
            Self::Real(real) => {
                let mut out = Vec::new();
                Syntax::Csv.value(&mut out, Value::Real(real));
                String::from_utf8_lossy(&out).into_owned()
            }
        }
    }
}

impl Total {
    #[inline]
    fn include(&mut self, value: Value) {
        let Some(number) = Number::of(value) else { return };
        let (low, high) = self.extremes.get_or_insert((number, number));
        if number.compare(*low) == Some(Ordering::Less) {
            *low = number;
        } else if number.compare(*high) == Some(Ordering::Greater) {
            *high = number;
        }
    }

    fn cells(&self, as_csv: bool) -> Vec<String> {
        let [link, measurement, units] = self.names.each_ref().map(|name| {
            let mut out = Vec::new();
            Syntax::Csv.text(&mut out, name);
            if as_csv { String::from_utf8_lossy(&out).into_owned() } else { name.clone() }
        });
        let (low, high) =
            self.extremes.map(|(low, high)| (low.text(), high.text())).unwrap_or_default();
        let flags: Vec<_> =
            self.flags.iter().map(|(flag, count)| format!("{flag}={count}")).collect();
        vec![link, measurement, self.count.to_string(), low, high, units, flags.join("|")]
    }
}

impl Summary {
    pub fn new(destination: Destination, as_csv: bool) -> Self {
        Self { destination, as_csv, totals: Vec::new(), places: HashMap::new() }
    }

    /// The header, and a row for each measurement.
    pub fn rows(&self) -> Vec<Vec<String>> {
        let mut rows = vec![HEADER.map(str::to_owned).to_vec()];
        rows.extend(self.totals.iter().map(|total| total.cells(self.as_csv)));
        rows
    }
}

impl Sink for Summary {
    type Stream<'a> = Stream<'a>;

    fn open<'a>(&mut self, origin: &Origin<'a, '_>) -> Stream<'a> {
        let mut place = |names: [&str; 3]| {
            *self.places.entry(names.map(str::to_owned)).or_insert_with_key(|names| {
                self.totals.push(Total { names: names.clone(), ..Total::default() });
                self.totals.len() - 1
            })
        };
        let places = origin.series.iter().map(|Series { measurement, is_selected, .. }| {
            is_selected.then(|| place([&origin.label.link, measurement.name, measurement.units]))
        });
        let blocks = origin.frames.iter().flat_map(|link| link.blocks);
        let blocks = blocks.map(|_| Extremes::new()).collect();
        Stream { places: places.collect(), link: origin.frames, blocks }
    }

    fn write<'a>(&mut self, stream: &mut Stream<'a>, record: &mut impl Record<'a>) -> Result {
        record.visit(&mut Adder { totals: &mut self.totals, stream });
        Ok(())
    }

    fn close(&mut self, Stream { places, link, blocks }: Stream<'_>) -> Result {
        let Some(link) = link else { return Ok(()) };
        for (block, seen) in link.blocks.iter().zip(blocks).filter(|(_, seen)| seen.count > 0) {
            for (index, (column, batch)) in block_columns(block).enumerate() {
                let Some(place) = places[link.columns[column].measurement] else { continue };
                let total = &mut self.totals[place];
                total.count += seen.count;
                total.flags.add_all(&seen.flags);
                for extreme in [seen.low[index], seen.high[index]] {
                    total.include(plain_value(extreme, gives_reals(batch)));
                }
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Result {
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<PathBuf>> {
        let rows = self.rows();
        let text = match self.as_csv {
            true => rows.iter().map(|row| row.join(",") + "\n").collect(),
            false => aligned(&rows, 2..5),
        };
        self.destination.create("summary")?.drain(&mut text.into_bytes())?;
        self.destination.publish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zero_has_no_sign_whichever_comes_first() {
        for values in [[-0.0, 0.0], [0.0, -0.0]] {
            let mut total = Total::default();
            values.into_iter().for_each(|value| total.include(Value::Real(value)));
            assert_eq!(total.cells(true)[3..5], ["0", "0"]);
        }
    }
}
