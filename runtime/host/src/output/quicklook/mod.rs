//! A page of strip charts, made in one pass and in bounded memory.
//!
//! Samples gather in the [`bin`]s of a [`trace`]. At the end an [`axis`] is laid over all traces, and
//! each becomes a [`drawing`] in a [`chart`] of the [`page`].

mod axis;
mod bin;
mod chart;
mod drawing;
mod html;
mod intervals;
mod limits;
mod pace;
mod page;
mod scale;
mod strip;
mod tap;
mod ticks;
mod timeline;
mod trace;

use std::collections::BTreeMap;
use std::path::PathBuf;

use self::page::Page;
use self::strip::Strip;
use self::tap::{Slot, Stream, Tapped};
use super::destination::{Destination, Output};
use super::{Origin, Record, Sink, Summary};
use crate::error::Result;
use crate::mission::TmatsInput;
use crate::report::{Report, counted};
use crate::run::Job;

/// More would slow a browser down, and nobody would look at them.
const MOST_CHARTS: usize = 200;

pub(crate) struct Quicklook<'j> {
    job: &'j Job<'j>,
    destination: Destination,
    output: Output,
    /// Only asked for its rows.
    summary: Summary,
    /// One for each selected measurement.
    strips: Vec<Strip>,
    /// The place in `strips` of each [`strip::Heading::identity`]; a new setup may repeat them.
    places: BTreeMap<String, usize>,
    charted: usize,
    inputs: Vec<TmatsInput>,
    /// What was decoded, skipped and damaged.
    account: String,
}

impl<'j> Quicklook<'j> {
    pub fn new(mut destination: Destination, job: &'j Job<'j>) -> Result<Self> {
        Ok(Self {
            job,
            output: destination.create("quicklook")?,
            destination,
            summary: Summary::new(Destination::file(None), false),
            strips: Vec::new(),
            places: BTreeMap::new(),
            charted: 0,
            inputs: Vec::new(),
            account: String::new(),
        })
    }
}

impl Sink for Quicklook<'_> {
    type Stream<'a> = (Stream<'a>, <Summary as Sink>::Stream<'a>);

    fn open<'a>(&mut self, origin: &Origin<'a, '_>) -> Self::Stream<'a> {
        for input in origin.inputs {
            if !self.inputs.contains(input) {
                self.inputs.push(input.clone());
            }
        }
        let slots = origin.series.iter().map(|series| {
            if !series.is_selected {
                return Slot::Uncharted;
            }
            let strip = Strip::new(origin, series);
            Slot::Waiting(*self.places.entry(strip.heading.identity()).or_insert_with(|| {
                self.strips.push(strip);
                self.strips.len() - 1
            }))
        });
        (Stream::new(slots.collect(), origin.frames), self.summary.open(origin))
    }

    fn write<'a>(
        &mut self,
        (stream, totals): &mut Self::Stream<'a>,
        record: &mut impl Record<'a>,
    ) -> Result {
        self.summary.write(totals, &mut Tapped { record, stream })?;
        let Self { strips, charted, .. } = self;
        stream.drain(|slot, sample, number| {
            if let Slot::Waiting(place) = *slot {
                let strip = &mut strips[place];
                if strip.trace.is_none() && *charted < MOST_CHARTS {
                    strip.start();
                    *charted += 1;
                }
                strip.is_left_out = strip.trace.is_none();
                *slot = if strip.is_left_out { Slot::Uncharted } else { Slot::Charted(place) };
            }
            if let Slot::Charted(place) = *slot {
                strips[place].add(
                    sample,
                    sample.state.or_else(|| record.text(sample.column)),
                    number,
                );
            }
        });
        Ok(())
    }

    fn close(&mut self, (_, totals): Self::Stream<'_>) -> Result {
        self.summary.close(totals)
    }

    fn flush(&mut self) -> Result {
        Ok(())
    }

    fn conclude(&mut self, report: &Report) {
        self.account = report.summary(self.job, &report.damage());
    }

    fn finish(mut self) -> Result<Vec<PathBuf>> {
        let Job { address, options, console, .. } = *self.job;
        let left_out = self.strips.iter().filter(|strip| strip.is_left_out).count() as u64;
        if left_out > 0 {
            console.warn(format_args!(
                "only the first {MOST_CHARTS} measurements to arrive have a chart, which leaves {} \
                 in the summary alone; choose the charts with --measurement",
                counted(left_out, "measurement")
            ));
        }
        let page = Page {
            source: &address.to_string(),
            options,
            inputs: &self.inputs,
            account: &self.account,
            warnings: &console.take_warnings(),
            summary: &self.summary.rows(),
        };
        self.output.drain(&mut page.render(self.strips).into_bytes())?;
        self.destination.publish()
    }
}
