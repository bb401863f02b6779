//! A link as words by minor frames, tags or messages, and who reads which of their bits.

use std::collections::HashMap;

use tmatsc::layout::{Field, Layout, Link, Rule, Slot};

pub struct Grid<'a> {
    pub layout: &'a Layout,
    pub link: &'a Link,
    pub nouns: Nouns,
    /// By ascending start.
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// Each ascends.
    pub row_sets: Vec<Vec<u16>>,
    /// By column, and then by first bit.
    pub pieces: Vec<Piece>,
    known_sets: HashMap<Vec<u16>, RowSet>,
}

/// What a person calls one row, and one numbered column.
#[derive(Clone, Copy)]
pub struct Nouns {
    pub row: &'static str,
    pub column: &'static str,
}

pub struct Column {
    pub label: String,
    /// In the frame, or in a message's container.
    pub start: u32,
    pub bits: u32,
    /// Whether it is a data word, and so unused if nothing reads it.
    pub is_numbered: bool,
    /// Whether bit 1 is on the right, as in ARINC 429.
    pub counts_from_right: bool,
}

pub struct Row {
    pub label: String,
    /// How a message is told from the others, or empty.
    pub identity: String,
}

/// A position in [`Grid::row_sets`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct RowSet(pub usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    /// By its position in the link.
    Measurement(usize),
    /// Another link that reads these frames, by its position in the layout.
    Link(usize),
    Overhead(Overhead),
    /// Always a whole word.
    Unused,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Overhead {
    Sync,
    Counter,
    Identifier,
    Tag,
    Parity,
    Crc,
    Chapter7,
}

/// Adjacent bits of one column, in some rows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    pub column: usize,
    /// From 0 at the start of the column.
    pub first: u32,
    pub owner: Owner,
    pub bits: u32,
    pub rows: RowSet,
    /// Which of a measurement's slots it belongs to.
    pub slot: usize,
    /// Where its bits go, unless they are overhead or text.
    pub weight: Option<Weight>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight {
    /// The piece's least significant bit in the raw value, whose own is bit 0.
    pub low: u32,
    /// Whether that bit comes first.
    pub reversed: bool,
}

impl Column {
    pub fn named(label: &str, start: u32, bits: u32) -> Self {
        Self { label: label.to_owned(), start, bits, is_numbered: false, counts_from_right: false }
    }

    pub fn numbered(number: u32, start: u32, bits: u32) -> Self {
        Self { is_numbered: true, ..Self::named(&number.to_string(), start, bits) }
    }

    /// What a person calls the bit that lies `offset` after the column's start.
    pub fn bit_number(&self, offset: u32) -> u32 {
        if self.counts_from_right { self.bits - offset } else { offset + 1 }
    }
}

impl<'a> Grid<'a> {
    pub fn new(
        layout: &'a Layout,
        link: &'a Link,
        nouns: Nouns,
        columns: Vec<Column>,
        rows: Vec<Row>,
    ) -> Self {
        let (row_sets, pieces, known_sets) = Default::default();
        Self { layout, link, nouns, columns, rows, row_sets, pieces, known_sets }
    }

    pub fn row_set(&mut self, rows: impl IntoIterator<Item = u16>) -> RowSet {
        *self.known_sets.entry(Vec::from_iter(rows)).or_insert_with_key(|rows| {
            self.row_sets.push(rows.clone());
            RowSet(self.row_sets.len() - 1)
        })
    }

    pub fn every_row(&mut self) -> RowSet {
        self.row_set(0..self.rows.len() as u16)
    }

    /// The rows that lie `back` before those which complete a slot.
    pub fn rows_of(&mut self, slot: &Slot, back: u16) -> RowSet {
        let depth = self.rows.len() as i32;
        let row = |frame: u16| (i32::from(frame) - 1 - i32::from(back)).rem_euclid(depth) as u16;
        let frames = slot.presence.frames(depth as u16);
        let mut rows = Vec::from_iter(frames.iter().map(|frame| row(frame.0)));
        rows.sort_unstable();
        self.row_set(rows)
    }

    /// Gives bits to an owner, and returns the pieces that this makes. Bits of no column are dropped.
    pub fn mark(&mut self, owner: Owner, first: u32, bits: u32, rows: RowSet) -> &mut [Piece] {
        let (before, end) = (self.pieces.len(), first + bits);
        let skipped = self.columns.partition_point(|column| column.start + column.bits <= first);
        let touched = (skipped..).zip(&self.columns[skipped..]);
        for (column, own) in touched.take_while(|(_, own)| own.start < end) {
            let from = first.max(own.start);
            let (first, bits) = (from - own.start, end.min(own.start + own.bits) - from);
            self.pieces.push(Piece { column, first, owner, bits, rows, slot: 0, weight: None });
        }
        &mut self.pieces[before..]
    }

    /// Marks the set bits of `mask`, whose `bits` bits start at `first`.
    pub fn mark_masked(&mut self, owner: Owner, first: u32, bits: u32, mask: u64, rows: RowSet) {
        let set = Vec::from_iter((0..bits).filter(|bit| mask >> (bits - 1 - bit) & 1 == 1));
        for run in set.chunk_by(|a, b| a + 1 == *b) {
            self.mark(owner, first + run[0], run.len() as u32, rows);
        }
    }

    /// Marks the bits of one slot of a measurement.
    pub fn mark_slot(&mut self, measurement: usize, position: usize, slot: &Slot) {
        let mut above = slot.bits();
        for &Field { back, first, bits, reversed } in &slot.fields {
            let (rows, below) = (self.rows_of(slot, back.0), above - bits);
            let mut sent = 0;
            for piece in self.mark(Owner::Measurement(measurement), first.0, bits, rows) {
                let low = if reversed { below + sent } else { above - sent - piece.bits };
                (piece.slot, piece.weight) = (position, Some(Weight { low, reversed }));
                sent += piece.bits;
            }
            above = below;
        }
        self.mark_parity(slot);
    }

    /// The layout says which word is checked, so its parity bit is known only if the sample has the rest.
    fn mark_parity(&mut self, slot: &Slot) {
        for check in &slot.checks {
            let is_taken = |bit: &u32| {
                let mut fields = slot.fields.iter().filter(|field| field.back.0 == check.back);
                fields.any(|field| (field.first.0..field.first.0 + field.bits).contains(bit))
            };
            let left = (check.first_bit..check.first_bit + check.bits).filter(|bit| !is_taken(bit));
            if let (Rule::EvenParity | Rule::OddParity, &[bit]) =
                (check.rule, &Vec::from_iter(left)[..])
            {
                let rows = self.rows_of(slot, check.back);
                self.mark(Owner::Overhead(Overhead::Parity), bit, 1, rows);
            }
        }
    }

    /// Marks what is unused in the first `lengths` columns of each row, and orders the pieces.
    pub fn finish(mut self, lengths: &[usize]) -> Self {
        self.pieces.sort_unstable();
        self.pieces.dedup();
        let mut unused = Vec::new();
        for (index, column) in self.columns.iter().enumerate().filter(|(_, own)| own.is_numbered) {
            let mut is_free = Vec::from_iter(lengths.iter().map(|length| index < *length));
            for piece in self.column(index) {
                self.rows_in(piece).for_each(|row| is_free[row] = false);
            }
            let rows = Vec::from_iter((0..).zip(is_free).filter(|row| row.1).map(|row| row.0));
            unused.extend((!rows.is_empty()).then_some((column.start, column.bits, rows)));
        }
        for (start, bits, rows) in unused {
            let rows = self.row_set(rows);
            self.mark(Owner::Unused, start, bits, rows);
        }
        self.pieces.sort();
        self
    }

    pub fn column(&self, index: usize) -> &[Piece] {
        let end_of = |next: usize| self.pieces.partition_point(|piece| piece.column < next);
        &self.pieces[end_of(index)..end_of(index + 1)]
    }

    pub fn rows_in(&self, piece: &Piece) -> impl ExactSizeIterator<Item = usize> {
        self.row_sets[piece.rows.0].iter().map(|row| usize::from(*row))
    }

    /// Every measurement, and then each other owner that has a piece, ascending.
    pub fn owners(&self) -> Vec<Owner> {
        let measurements = (0..self.link.measurements.len()).map(Owner::Measurement);
        let mut owners = Vec::from_iter(measurements.chain(self.pieces.iter().map(|p| p.owner)));
        owners.sort_unstable();
        owners.dedup();
        owners
    }
}
