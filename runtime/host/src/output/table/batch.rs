//! Rows into Arrow record batches.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::builder::{
    ArrayBuilder, Float64Builder, Int32Builder, Int64Builder, PrimitiveBuilder, StringBuilder,
    StringDictionaryBuilder, UInt64Builder,
};
use arrow_array::types::{Int32Type, TimestampMicrosecondType};
use arrow_array::{ArrayRef, ArrowPrimitiveType, RecordBatch};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef, TimeUnit};
use tmatsc_runtime::{Epoch, Time, Value};

use super::layout::{FLAGS, FLAGS_BY_MEASUREMENT, Layout};
use super::row::{Cell, PlainRow, Row};
use crate::output::Kind;

/// How many plain rows are turned into columns at a time. They stay in the processor's cache.
const TILE_ROWS: usize = 64;

pub(super) struct Batch {
    pub schema: SchemaRef,
    is_dated: bool,
    times: Int64Builder,
    /// Each measurement's values, and its times if it has its own.
    columns: Vec<(Values, Option<Int64Builder>)>,
    /// The numbers of the latest plain rows, which `columns` lacks.
    tile: Vec<f64>,
    /// How many rows the last batch had.
    expected_rows: usize,
    flags: [StringBuilder; 2],
    pub rows: usize,
    /// About how much the rows take.
    pub bytes: usize,
}

impl Batch {
    pub fn new(layout: &Layout, epoch: Option<Epoch>) -> Self {
        // Spark refuses nanosecond timestamps and DuckDB rounds them, so exact time is an integer.
        let nanoseconds = |name: &str| Field::new(name, DataType::Int64, true);
        let is_dated = epoch == Some(Epoch::Unix);
        let mut fields = vec![nanoseconds("time_ns")];
        let utc = DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into()));
        fields.extend(is_dated.then(|| Field::new("utc", utc, true)));
        let mut columns = Vec::new();
        for field in &layout.fields {
            let (values, data_type) = Values::new(field.kind);
            fields.push(
                Field::new(&field.name, data_type, true).with_metadata(owned(&field.metadata)),
            );
            fields.extend(field.own_time.iter().map(|name| nanoseconds(&format!("{name}_ns"))));
            columns.push((values, field.own_time.as_ref().map(|_| Int64Builder::with_capacity(0))));
        }
        fields.extend(
            [FLAGS, FLAGS_BY_MEASUREMENT].map(|name| Field::new(name, DataType::Utf8, true)),
        );

        let mut metadata = owned(&layout.metadata);
        let epoch = epoch.map(|epoch| match epoch {
            Epoch::Unix => "unix",
            Epoch::Year { .. } => "year",
            _ => "start",
        });
        metadata.extend(epoch.map(|epoch| ("epoch".to_owned(), epoch.to_owned())));
        let schema = Arc::new(Schema::new_with_metadata(fields, metadata));
        let (times, tile, expected_rows, flags, rows, bytes) = Default::default();
        Self { schema, is_dated, times, columns, tile, expected_rows, flags, rows, bytes }
    }

    pub fn push(&mut self, row: &Row<'_>) {
        self.transpose();
        self.times.append_option(row.time.map(Time::nanoseconds));
        for (cell, (values, times)) in row.cells.iter().zip(&mut self.columns) {
            values.push(
                cell.map_or((Value::Invalid, None), |Cell { value, state, .. }| (value, state)),
            );
            if let Values::Text(_) = values {
                self.bytes += cell.and_then(|cell| cell.state).map_or(0, str::len);
            }
            if let Some(times) = times {
                times.append_option(cell.and_then(|cell| cell.time).map(Time::nanoseconds));
            }
        }
        self.end_row([row.flags.as_deref(), row.flags_by_measurement.as_deref()]);
    }

    pub fn push_plain(&mut self, row: &PlainRow<'_>) {
        self.times.append_value(row.time.nanoseconds());
        self.tile.extend_from_slice(row.numbers);
        if self.tile.len() == TILE_ROWS * self.columns.len() {
            self.transpose();
        }
        self.end_row([(!row.flags.is_empty()).then(|| row.flags.to_string()).as_deref(), None]);
    }

    /// Moves the tile into the columns.
    fn transpose(&mut self) {
        if self.tile.is_empty() {
            return;
        }
        let (width, room) = (self.columns.len(), self.expected_rows);
        let (narrow, wide, unsigned, reals) = &mut ([0; _], [0; _], [0; _], [0.0; _]);
        let rows = self.tile.chunks_exact(width);
        for (field, (values, _)) in self.columns.iter_mut().enumerate() {
            let numbers = rows.clone().map(|row| row[field]);
            match values {
                Values::Int32(column) => {
                    extend(column, room, narrow, numbers.map(|count| count as i32))
                }
                Values::Int64(column) => {
                    extend(column, room, wide, numbers.map(|count| count as i64))
                }
                Values::UInt64(column) => {
                    extend(column, room, unsigned, numbers.map(|count| count as u64))
                }
                Values::Float64(column) => extend(column, room, reals, numbers),
                Values::States(_) | Values::Text(_) => unreachable!("a plain row has no text"),
            }
        }
        self.tile.clear();
    }

    fn end_row(&mut self, texts: [Option<&str>; 2]) {
        for (column, text) in self.flags.iter_mut().zip(texts) {
            column.append_option(text);
            self.bytes += text.map_or(0, str::len);
        }
        self.rows += 1;
        self.bytes += 8 * self.schema.fields().len();
    }

    /// Takes the rows out.
    pub fn finish(&mut self) -> Result<RecordBatch, ArrowError> {
        self.transpose();
        (self.expected_rows, self.rows, self.bytes) = (self.rows, 0, 0);
        let times = self.times.finish();
        let mut arrays: Vec<ArrayRef> = vec![Arc::new(times.clone())];
        if self.is_dated {
            let utc = times.unary::<_, TimestampMicrosecondType>(|time| time.div_euclid(1000));
            arrays.push(Arc::new(utc.with_timezone("UTC")));
        }
        for (values, times) in &mut self.columns {
            arrays.push(values.finish());
            arrays.extend(times.as_mut().map(|times| Arc::new(times.finish()) as ArrayRef));
        }
        arrays.extend(self.flags.iter_mut().map(|flags| Arc::new(flags.finish()) as ArrayRef));
        RecordBatch::try_new(Arc::clone(&self.schema), arrays)
    }
}

/// Appends a tile's values. An empty column first makes room for `rows`.
#[inline]
fn extend<T: ArrowPrimitiveType>(
    column: &mut PrimitiveBuilder<T>,
    rows: usize,
    scratch: &mut [T::Native; TILE_ROWS],
    values: impl ExactSizeIterator<Item = T::Native>,
) {
    if column.is_empty() {
        *column = PrimitiveBuilder::with_capacity(rows);
    }
    let gathered = &mut scratch[..values.len()];
    gathered.iter_mut().zip(values).for_each(|(place, value)| *place = value);
    column.append_slice(gathered);
}

fn owned(metadata: &[(&str, String)]) -> HashMap<String, String> {
    metadata.iter().map(|(key, value)| (key.to_string(), value.clone())).collect()
}

enum Values {
    Int32(Int32Builder),
    Int64(Int64Builder),
    UInt64(UInt64Builder),
    Float64(Float64Builder),
    States(Box<StringDictionaryBuilder<Int32Type>>),
    Text(StringBuilder),
}

impl Values {
    fn new(kind: Kind) -> (Self, DataType) {
        match kind {
            Kind::Int32 => (Self::Int32(Int32Builder::with_capacity(0)), DataType::Int32),
            Kind::Int64 => (Self::Int64(Int64Builder::with_capacity(0)), DataType::Int64),
            Kind::UInt64 => (Self::UInt64(UInt64Builder::with_capacity(0)), DataType::UInt64),
            Kind::Float64 => (Self::Float64(Float64Builder::with_capacity(0)), DataType::Float64),
            Kind::Text => (Self::Text(StringBuilder::with_capacity(0, 0)), DataType::Utf8),
            Kind::States => {
                let dictionary =
                    DataType::Dictionary(DataType::Int32.into(), DataType::Utf8.into());
                (Self::States(StringDictionaryBuilder::with_capacity(0, 0, 0).into()), dictionary)
            }
        }
    }

    #[inline]
    fn push(&mut self, (value, state): (Value, Option<&str>)) {
        let value = Some(value).filter(|value| !matches!(value, Value::Invalid));
        fn count<T: TryFrom<i128>>(value: Option<Value>) -> Option<T> {
            value?.as_integer()?.try_into().ok()
        }
        match self {
            Self::Int32(column) => column.append_option(count(value)),
            Self::Int64(column) => column.append_option(count(value)),
            Self::UInt64(column) => column.append_option(count(value)),
            Self::Float64(column) => column.append_option(value.map(Value::as_f64)),
            Self::Text(column) => column.append_option(state),
            Self::States(column) if state.is_some() => column.append_option(state),
            Self::States(column) => column.append_option(value.map(|value| value.to_string())),
        }
    }

    fn finish(&mut self) -> ArrayRef {
        match self {
            Self::Int32(column) => Arc::new(column.finish()),
            Self::Int64(column) => Arc::new(column.finish()),
            Self::UInt64(column) => Arc::new(column.finish()),
            Self::Float64(column) => Arc::new(column.finish()),
            Self::Text(column) => Arc::new(column.finish()),
            // An Arrow file may add to a dictionary, but not replace it.
            Self::States(column) => Arc::new(column.finish_preserve_values()),
        }
    }
}

#[cfg(test)]
mod tests {
    use arrow_array::StringArray;
    use arrow_array::cast::AsArray;

    use super::*;

    #[test]
    fn a_dictionary_keeps_its_keys_from_batch_to_batch() {
        let (mut values, _) = Values::new(Kind::States);
        values.push((Value::Unsigned(7), Some("UP")));
        values.finish();
        for cell in
            [(Value::Unsigned(9), None), (Value::Invalid, None), (Value::Unsigned(8), Some("UP"))]
        {
            values.push(cell);
        }
        let array = values.finish();
        let array = array.as_dictionary::<Int32Type>();
        assert_eq!(array.keys().iter().collect::<Vec<_>>(), [Some(1), None, Some(0)]);
        assert_eq!(array.values().as_string(), &StringArray::from(vec!["UP", "9"]));
    }
}
