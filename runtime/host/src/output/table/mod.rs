//! Tables with a column for each measurement: one for each link and rate, or kind of message.

#[cfg(any(feature = "arrow", feature = "tables"))]
mod batch;
#[cfg(feature = "arrow")]
mod columnar;
mod csv;
mod events;
mod files;
mod grid;
#[cfg(feature = "arrow")]
mod ipc;
mod layout;
#[cfg(feature = "tables")]
mod memory;
#[cfg(feature = "arrow")]
mod parquet;
mod routes;
mod row;
#[cfg(feature = "arrow")]
mod workers;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use tmatsc_runtime::{Format, Time};

use self::events::Events;
pub(crate) use self::files::Container;
use self::files::{Files, TableFile};
use self::grid::Grid;
use self::layout::Layout;
pub(crate) use self::layout::hertz;
#[cfg(feature = "tables")]
pub use self::memory::Table;
use self::routes::Routes;
use super::destination::Destination;
use super::{FramePlace, Origin, Placed, PlainBlock, Record, Sink, Visitor};
use crate::error::Result;
use crate::window::same_clock;

pub(crate) struct Tables {
    files: Files,
    /// The tables of events that the present record has samples for. A bus may have hundreds of others.
    touched: Vec<usize>,
}

pub(crate) struct Stream<'a> {
    /// That of the frames, if the records are frames.
    format: Option<&'a Format<'a>>,
    is_bursty: bool,
    grids: Vec<Grid<'a>>,
    events: Vec<Events<'a>>,
    /// For each selected series, its table and its field there. Grids are numbered first.
    places: Vec<Option<(usize, usize)>>,
    routes: Routes,
    /// The last frame, if the next may belong to the same rows.
    last: Option<FramePlace>,
}

/// Puts one record's samples in their tables.
struct Filler<'f, 'a> {
    stream: &'f mut Stream<'a>,
    touched: &'f mut Vec<usize>,
    minor_frame: Option<u16>,
}

impl<'a> Visitor<'a> for Filler<'_, 'a> {
    #[inline]
    fn sample(&mut self, placed: Placed<'a>) {
        let Stream { places, grids, events, .. } = self.stream;
        let Some((table, field)) = places[placed.measurement] else { return };
        match table.checked_sub(grids.len()) {
            None => grids[table].put(field, placed),
            Some(table) => self.touched.extend(events[table].put(field, placed).then_some(table)),
        }
    }

    #[inline]
    fn block(&mut self, block: &PlainBlock<'_>) -> bool {
        let Stream { routes, grids, .. } = self.stream;
        let spans = self.minor_frame.and_then(|number| routes.of(number, block.number));
        spans.into_iter().flatten().for_each(|span| grids[span.grid].put_span(span, block));
        spans.is_some()
    }
}

impl Tables {
    pub fn new(
        destination: Destination,
        container: Container,
        threads: Option<NonZeroUsize>,
    ) -> Self {
        Self { files: Files::new(destination, container, threads), touched: Vec::new() }
    }

    fn write_grids(&mut self, stream: &mut Stream<'_>) -> Result {
        stream.grids.iter_mut().try_for_each(|grid| grid.drain(&mut self.files))
    }
}

impl Stream<'_> {
    /// Whether `this` directly follows `last`, so that fixed offsets hold between them.
    fn follows(&self, last: FramePlace, this: FramePlace) -> bool {
        let length = self.format.and_then(|format| format.nanoseconds(format.frame_bits.into()));
        let is_on_time = |(last, this): (Time, Time)| {
            let passed = this.nanoseconds().saturating_sub(last.nanoseconds());
            same_clock(last.epoch(), this.epoch())
                && length.is_none_or(|length| passed.abs_diff(length) <= length.unsigned_abs() / 2)
        };
        Some(this.number) == last.number.checked_add(1)
            && match self.is_bursty {
                true => this.serial == last.serial + 1,
                false => last.time.zip(this.time).is_none_or(is_on_time),
            }
    }

    fn layouts(&self) -> impl Iterator<Item = &Layout> {
        self.grids
            .iter()
            .map(|grid| &grid.layout)
            .chain(self.events.iter().map(|events| &events.layout))
    }
}

impl Sink for Tables {
    type Stream<'a> = Stream<'a>;

    fn open<'a>(&mut self, origin: &Origin<'a, '_>) -> Stream<'a> {
        let grids = origin.frames.into_iter().flat_map(|link| {
            layout::by_rate(origin, link).into_iter().map(|layout| Grid::new(layout, &link.format))
        });
        let mut stream = Stream {
            format: origin.frames.map(|link| &link.format),
            is_bursty: origin.is_bursty,
            grids: grids.collect(),
            events: layout::irregular(origin).into_iter().map(Events::new).collect(),
            places: Vec::new(),
            routes: Routes::default(),
            last: None,
        };
        let mut places = vec![None; origin.series.len()];
        for (table, layout) in stream.layouts().enumerate() {
            for (index, field) in layout.fields.iter().enumerate() {
                places[field.measurement] = Some((table, index));
            }
        }
        if let Some(link) = origin.frames {
            stream.routes = Routes::new(link, &stream.grids, &places);
        }
        stream.places = places;
        stream
    }

    fn write<'a>(&mut self, stream: &mut Stream<'a>, record: &mut impl Record<'a>) -> Result {
        let place = record.place();
        if stream.last.is_some_and(|last| !place.is_some_and(|this| stream.follows(last, this))) {
            self.write_grids(stream)?;
        }
        let minor_frame = place.map(|place| place.number);
        record.visit(&mut Filler { stream, touched: &mut self.touched, minor_frame });
        for table in self.touched.drain(..) {
            stream.events[table]
                .drain(|column| record.text(column), |layout, row| self.files.push(layout, row))?;
        }
        let depth = stream.format.map_or(0, |format| format.minor_frames);
        stream.last = place.filter(|place| place.number < depth && !place.slipped);
        if stream.last.is_none() { self.write_grids(stream) } else { Ok(()) }
    }

    fn close(&mut self, mut stream: Stream<'_>) -> Result {
        self.write_grids(&mut stream)?;
        for events in &mut stream.events {
            events.end_row(|_| None, |layout, row| self.files.push(layout, row))?;
        }
        stream.layouts().try_for_each(|layout| self.files.close(&layout.name))
    }

    fn flush(&mut self) -> Result {
        self.files.flush()
    }

    fn finish(self) -> Result<Vec<PathBuf>> {
        self.files.finish()
    }
}
