//! The grid of a PCM link.

use tmatsc::layout::{Carrier, Frame, Hosted, Layout, Link};

use super::grid::{Column, Grid, Nouns, Overhead, Owner, Row};

const CHAPTER8_WORD_BITS: u32 = 24;

pub fn grid<'a>(layout: &'a Layout, link: &'a Link) -> Grid<'a> {
    let frame = &link.frame;
    let nouns =
        Nouns { row: if frame.tags.is_some() { "tag" } else { "minor frame" }, column: "word" };
    let mut grid = Grid::new(layout, link, nouns, columns(frame), rows(frame));
    overhead(&mut grid);
    for (index, measurement) in link.measurements.iter().enumerate() {
        for (position, slot) in measurement.slots.iter().enumerate() {
            grid.mark_slot(index, position, slot);
        }
    }
    for (index, guest) in guests(layout, link) {
        claim(&mut grid, Owner::Link(index), link, guest);
    }
    neighbours(&mut grid, link);
    let lengths = vec![grid.columns.len(); grid.rows.len()];
    grid.finish(&lengths)
}

fn columns(frame: &Frame) -> Vec<Column> {
    let sync = (frame.sync.bits > 0).then(|| Column::named("Sync", 0, frame.sync.bits));
    let lengths =
        frame.words.iter().flat_map(|&(count, bits)| (0..count).map(move |_| bits.into()));
    let words = lengths.zip(1..).scan(frame.sync.bits, |start, (bits, number): (u32, u32)| {
        *start += bits;
        Some(Column::numbered(number, *start - bits, bits))
    });
    sync.into_iter().chain(words).collect()
}

fn rows(frame: &Frame) -> Vec<Row> {
    let mut labels = Vec::from_iter(1..=u64::from(frame.minor_frames));
    for (tag, number) in frame.tags.iter().flat_map(|tags| &tags.numbers) {
        labels[usize::from(*number) - 1] = *tag;
    }
    labels.iter().map(|label| Row { label: label.to_string(), identity: String::new() }).collect()
}

fn guests<'a>(layout: &'a Layout, host: &'a Link) -> impl Iterator<Item = (usize, &'a Link)> {
    layout.links.iter().enumerate().filter(|(_, guest)| guest.host.as_ref() == Some(&host.path))
}

fn overhead(grid: &mut Grid<'_>) {
    let (link, all) = (grid.link, grid.every_row());
    let Frame { sync, counter, crc, tags, chapter7, choices, .. } = &link.frame;
    let fields = [
        (sync.bits > 0).then_some((Overhead::Sync, 0, sync.bits)),
        counter.map(|counter| (Overhead::Counter, counter.first_bit, counter.bits)),
        crc.map(|crc| (Overhead::Crc, crc.check_bit, crc.bits)),
        tags.as_ref().map(|tags| (Overhead::Tag, tags.first.0, tags.bits)),
    ];
    let segments = chapter7.iter().map(|&(first, bits)| (Overhead::Chapter7, first, bits));
    for (kind, first, bits) in fields.into_iter().flatten().chain(segments) {
        grid.mark(Owner::Overhead(kind), first, bits, all);
    }
    let family = guests(grid.layout, link).map(|(_, guest)| guest).chain([link]);
    let selectors = family.flat_map(|each| match &each.carrier {
        Carrier::Chosen(identifiers) => &identifiers[..],
        _ => &[],
    });
    for each in selectors.chain(choices.iter().map(|(identifier, _)| identifier)) {
        let owner = Owner::Overhead(Overhead::Identifier);
        grid.mark_masked(owner, each.first_bit, each.bits, each.mask, all);
    }
}

/// Marks what `guest` reads of the frames of `host`, which are also those of the grid.
fn claim(grid: &mut Grid<'_>, owner: Owner, host: &Link, guest: &Link) {
    let all = grid.every_row();
    let (first, bits) = match &guest.carrier {
        Carrier::Stream => return,
        Carrier::Chosen(_) => {
            claim_measurements(grid, owner, guest);
            return guests(grid.layout, guest).for_each(|(_, own)| claim(grid, owner, guest, own));
        }
        Carrier::Embedded(runs) => {
            for run in runs {
                let is_partial = !run.frames.is_empty() && is_numbered_alike(grid.link, host);
                let frames = run.frames.iter().map(|frame| frame - 1);
                let rows = if is_partial { grid.row_set(frames) } else { all };
                grid.mark(owner, run.first.0, run.bits, rows);
            }
            return;
        }
        Carrier::Pairs { first, count } => (first.0, count * guest.frame.bits),
        Carrier::Messages(messages) => match messages.hosted {
            Some(Hosted::Chapter8 { first_bit, words, .. }) => {
                (first_bit, words * CHAPTER8_WORD_BITS)
            }
            Some(Hosted::TransferFrames { first_byte, bytes, .. }) => {
                (8 * first_byte as u32, 8 * bytes as u32)
            }
            None => return,
        },
    };
    grid.mark(owner, first, bits, all);
}

/// What another counter numbers may fall in any row.
fn claim_measurements(grid: &mut Grid<'_>, owner: Owner, other: &Link) {
    let (all, is_alike) = (grid.every_row(), is_numbered_alike(grid.link, other));
    if let Some(counter) = other.frame.counter.filter(|_| !is_alike) {
        grid.mark(Owner::Overhead(Overhead::Counter), counter.first_bit, counter.bits, all);
    }
    for slot in other.measurements.iter().flat_map(|measurement| &measurement.slots) {
        for field in &slot.fields {
            let rows = if is_alike { grid.rows_of(slot, field.back.0) } else { all };
            grid.mark(owner, field.first.0, field.bits, rows);
        }
    }
}

fn is_numbered_alike(Link { frame: a, .. }: &Link, Link { frame: b, .. }: &Link) -> bool {
    (a.minor_frames, a.counter, &a.tags) == (b.minor_frames, b.counter, &b.tags)
}

/// A list or a counter shares its frames with its host, and with each guest that is no alternative.
fn neighbours(grid: &mut Grid<'_>, link: &Link) {
    let is_host = |(_, host): &(usize, &Link)| link.host.as_ref() == Some(&host.path);
    let host = grid.layout.links.iter().enumerate().find(is_host);
    let (Carrier::Chosen(_), Some((index, host))) = (&link.carrier, host) else { return };
    claim_measurements(grid, Owner::Link(index), host);
    for (index, other) in guests(grid.layout, host).filter(|(_, other)| other.path != link.path) {
        if !matches!(&other.carrier, Carrier::Chosen(all) if all.iter().any(|one| one.mask != 0)) {
            claim(grid, Owner::Link(index), host, other);
        }
    }
    neighbours(grid, host);
}
