//! Tables that stay in memory, as Arrow batches.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use arrow_schema::SchemaRef;

use super::Tables;
use super::batch::Batch;
use super::files::{Files, TableFile};
use super::layout::Layout;
use super::row::{PlainRow, Row};
use crate::error::{Error, Result};

/// Large enough that readers spend no time between batches.
const BATCH_BYTES: usize = 4 << 20;

/// What one Arrow file would hold.
pub struct Table {
    name: String,
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

impl Table {
    /// That of its file, such as `TRAINER_20Hz`; once the kind of time has changed, `TRAINER_20Hz.part-1`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many rows it has.
    pub fn rows(&self) -> usize {
        self.batches.iter().map(RecordBatch::num_rows).sum()
    }

    /// An `ArrowArrayStream` of Arrow's C interface. It shares the table's memory, and may outlive it.
    pub fn stream(&self) -> impl Send + use<> {
        let batches = self.batches.clone().into_iter().map(Ok);
        FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(
            batches,
            Arc::clone(&self.schema),
        )))
    }
}

/// The tables that are whole.
#[derive(Clone, Default)]
pub(crate) struct Shelf(Rc<RefCell<Vec<Table>>>);

struct Growing {
    table: Table,
    batch: Batch,
    shelf: Shelf,
}

impl Tables {
    /// The shelf has all the tables once the sink is finished.
    pub fn in_memory() -> (Self, Shelf) {
        let shelf = Shelf::default();
        (Self { files: Files::in_memory(shelf.clone()), touched: Vec::new() }, shelf)
    }
}

impl Shelf {
    pub(super) fn open(&self, name: String, batch: Batch) -> Box<dyn TableFile> {
        let schema = Arc::clone(&batch.schema);
        let table = Table { name, schema, batches: Vec::new() };
        Box::new(Growing { table, batch, shelf: self.clone() })
    }

    /// In the order of their names, no two of which are the same.
    pub fn take(&self) -> Vec<Table> {
        let mut tables = self.0.take();
        tables.sort_by(|one, other| one.name.cmp(&other.name));
        tables
    }
}

impl Growing {
    fn spill_if_full(&mut self) -> Result {
        if self.batch.bytes >= BATCH_BYTES { self.spill() } else { Ok(()) }
    }
}

impl TableFile for Growing {
    fn push(&mut self, _: &Layout, row: &Row<'_>) -> Result {
        self.batch.push(row);
        self.spill_if_full()
    }

    fn push_plain(&mut self, _: &Layout, row: &PlainRow<'_>) -> Result {
        self.batch.push_plain(row);
        self.spill_if_full()
    }

    /// Spilling frees nothing.
    fn buffered_bytes(&self) -> usize {
        0
    }

    fn spill(&mut self) -> Result {
        if self.batch.rows > 0 {
            let failed =
                |cause| Error::Failed(format!("cannot make `{}`: {cause}", self.table.name));
            let batch = self.batch.finish().map_err(failed)?;
            self.table.batches.push(batch);
        }
        Ok(())
    }

    fn close(mut self: Box<Self>) -> Result {
        self.spill()?;
        self.shelf.0.borrow_mut().push(self.table);
        Ok(())
    }
}
