//! The open file of each table, within one budget of memory.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
#[cfg(feature = "arrow")]
use std::rc::Rc;

use tmatsc_runtime::{Epoch, Time};

#[cfg(any(feature = "arrow", feature = "tables"))]
use super::batch::Batch;
use super::csv::CsvFile;
use super::layout::Layout;
#[cfg(feature = "tables")]
use super::memory::Shelf;
use super::row::{PlainRow, Row};
#[cfg(feature = "arrow")]
use super::{columnar::ColumnarFile, ipc::Ipc, parquet::Parquet, workers::Workers};
use crate::error::Result;
use crate::output::destination::Destination;
use crate::window::same_clock;

/// What all tables together may hold in rows that are not written yet.
const BUDGET_BYTES: usize = 64 << 20;
/// What their footers may take: the least, and the most. Beyond it, a table goes on in a further file.
const FOOTER_BYTES: [usize; 2] = [3 << 20, 16 << 20];
/// Between the two, so much for each table, so that many small ones are not cut into many files.
const FOOTER_BYTES_EACH: usize = 256 << 10;
/// How many cells are written between looks at the budget.
const CELLS_PER_CHECK: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Container {
    Csv,
    #[cfg(feature = "arrow")]
    Parquet,
    #[cfg(feature = "arrow")]
    Arrow,
}

/// One file of one table.
pub(super) trait TableFile {
    fn push(&mut self, layout: &Layout, row: &Row<'_>) -> Result;

    fn push_plain(&mut self, layout: &Layout, row: &PlainRow<'_>) -> Result;

    /// The memory that [`Self::spill`] would free.
    fn buffered_bytes(&self) -> usize;

    /// The memory that only [`Self::close`] frees.
    fn footer_bytes(&self) -> usize {
        0
    }

    fn spill(&mut self) -> Result;

    fn close(self: Box<Self>) -> Result;
}

pub(super) struct Files {
    container: Container,
    /// By table. A file has one kind of time.
    open: BTreeMap<String, (Box<dyn TableFile>, Option<Epoch>)>,
    unchecked_cells: usize,
    #[cfg(feature = "arrow")]
    workers: Rc<Workers>,
    /// Where the tables go instead, if they stay in memory.
    #[cfg(feature = "tables")]
    shelf: Option<Shelf>,
    /// Last, so that unfinished files are removed after their writers have stopped.
    destination: Destination,
}

/// A bus may have more tables than the 256 or 1,024 files that a process can open unless it asks.
#[cfg(unix)]
fn allow_many_files() {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    /// What macOS grants, though it states no maximum.
    const MODEST: u64 = 10_240;
    let Rlimit { current: Some(current), maximum } = getrlimit(Resource::Nofile) else { return };
    // If both are refused, the file that is one too many says so.
    let raise = |current| setrlimit(Resource::Nofile, Rlimit { current, maximum });
    let _ = raise(maximum).or_else(|_| raise(Some(current.max(MODEST))));
}

impl Files {
    #[cfg_attr(not(feature = "arrow"), expect(unused_variables))]
    pub fn new(
        destination: Destination,
        container: Container,
        threads: Option<NonZeroUsize>,
    ) -> Self {
        #[cfg(unix)]
        allow_many_files();
        Self {
            container,
            open: BTreeMap::new(),
            unchecked_cells: 0,
            #[cfg(feature = "arrow")]
            workers: Rc::new(Workers::new(match container {
                Container::Csv => Some(NonZeroUsize::MIN),
                _ => threads,
            })),
            #[cfg(feature = "tables")]
            shelf: None,
            destination,
        }
    }

    /// Opens no file, and starts no thread.
    #[cfg(feature = "tables")]
    pub fn in_memory(shelf: Shelf) -> Self {
        Self {
            // The shelf takes its place.
            container: Container::Csv,
            open: BTreeMap::new(),
            unchecked_cells: 0,
            #[cfg(feature = "arrow")]
            workers: Rc::new(Workers::new(Some(NonZeroUsize::MIN))),
            shelf: Some(shelf),
            destination: Destination::file(None),
        }
    }

    pub fn push(&mut self, layout: &Layout, row: &Row<'_>) -> Result {
        self.push_with(layout, row.time, |file| file.push(layout, row))
    }

    pub fn push_plain(&mut self, layout: &Layout, row: &PlainRow<'_>) -> Result {
        self.push_with(layout, Some(row.time), |file| file.push_plain(layout, row))
    }

    /// Lets `push` add a row to the file that takes its time.
    fn push_with(
        &mut self,
        layout: &Layout,
        time: Option<Time>,
        push: impl FnOnce(&mut dyn TableFile) -> Result,
    ) -> Result {
        let epoch = time.map(Time::epoch);
        match self.open.get_mut(&layout.name) {
            Some((file, own))
                if own.zip(epoch).is_none_or(|(own, epoch)| same_clock(own, epoch)) =>
            {
                push(file.as_mut())?;
            }
            _ => {
                self.close(&layout.name)?;
                let mut file = self.create(layout, epoch)?;
                push(file.as_mut())?;
                self.open.insert(layout.name.clone(), (file, epoch));
            }
        }
        self.unchecked_cells += layout.fields.len() + 3;
        if self.unchecked_cells >= CELLS_PER_CHECK { self.keep_budget() } else { Ok(()) }
    }

    #[cfg_attr(not(any(feature = "arrow", feature = "tables")), expect(unused_variables))]
    fn create(&mut self, layout: &Layout, epoch: Option<Epoch>) -> Result<Box<dyn TableFile>> {
        #[cfg(feature = "tables")]
        if let Some(shelf) = &self.shelf {
            return Ok(
                shelf.open(self.destination.name_part(&layout.name), Batch::new(layout, epoch))
            );
        }
        let output = self.destination.create(&layout.name)?;
        Ok(match self.container {
            Container::Csv => Box::new(CsvFile::new(output, layout)),
            #[cfg(feature = "arrow")]
            Container::Parquet => {
                Box::new(ColumnarFile::new(output, Batch::new(layout, epoch), |bytes, schema| {
                    Parquet::new(bytes, schema, layout, Rc::clone(&self.workers))
                })?)
            }
            #[cfg(feature = "arrow")]
            Container::Arrow => {
                let (as_stream, workers) = (self.destination.is_stream(), Rc::clone(&self.workers));
                Box::new(ColumnarFile::new(output, Batch::new(layout, epoch), |bytes, schema| {
                    Ok(Ipc::new(bytes, schema, as_stream, workers))
                })?)
            }
        })
    }

    fn keep_budget(&mut self) -> Result {
        self.unchecked_cells = 0;

        while let Some(table) = self.largest_beyond(BUDGET_BYTES, |file| file.buffered_bytes()) {
            self.open.get_mut(&table).map_or(Ok(()), |(file, _)| file.spill())?;
        }
        let for_footers =
            (self.open.len() * FOOTER_BYTES_EACH).clamp(FOOTER_BYTES[0], FOOTER_BYTES[1]);
        match self.largest_beyond(for_footers, |file| file.footer_bytes()) {
            Some(table) if !self.destination.is_stream() => self.close(&table),
            _ => Ok(()),
        }
    }

    /// The table that uses most, if all together use more than `limit`.
    fn largest_beyond(
        &self,
        limit: usize,
        used: impl Fn(&dyn TableFile) -> usize,
    ) -> Option<String> {
        let sizes: Vec<_> =
            self.open.iter().map(|(table, (file, _))| (used(file.as_ref()), table)).collect();
        let total: usize = sizes.iter().map(|(size, _)| size).sum();
        sizes.into_iter().max().filter(|_| total > limit).map(|(_, table)| table.clone())
    }

    pub fn close(&mut self, table: &str) -> Result {
        self.open.remove(table).map_or(Ok(()), |(file, _)| file.close())
    }

    /// Only CSV and an Arrow stream can be read before they are closed.
    pub fn flush(&mut self) -> Result {
        let is_readable = match self.container {
            Container::Csv => true,
            #[cfg(feature = "arrow")]
            other => other == Container::Arrow && self.destination.is_stream(),
        };
        if is_readable {
            self.open.values_mut().try_for_each(|(file, _)| file.spill())?;
            self.destination.publish_if_live()?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Vec<PathBuf>> {
        self.open.into_values().try_for_each(|(file, _)| file.close())?;
        self.destination.publish()
    }
}
