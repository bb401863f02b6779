//! What the terminal and the page both say of a link and of those who read its words.

use tmatsc::emit::list;
use tmatsc::layout::{Carrier, Link, Measurement, Protocol};

use super::grid::{Grid, Overhead, Owner};

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// To seven digits, as the generated documentation has it.
pub fn hertz(rate: f64) -> String {
    format!("{} Hz", rate as f32)
}

pub fn kind(link: &Link) -> &'static str {
    match &link.carrier {
        Carrier::Stream => "PCM",
        Carrier::Embedded(_) => "embedded PCM",
        Carrier::Chosen(_) => "selected frames",
        Carrier::Pairs { .. } => "tagged data",
        Carrier::Messages(messages) => match messages.protocol {
            Protocol::Mil1553 { .. } => "MIL-STD-1553",
            Protocol::Arinc429 { .. } => "ARINC 429",
            Protocol::Fixed { .. } => "fixed messages",
            Protocol::Delimited { .. } => "delimited text",
            Protocol::Structured(_) => "structured messages",
            Protocol::SourcePackets => "source packets",
            Protocol::Analog { .. } => "analog",
            Protocol::Discrete => "discrete",
        },
    }
}

/// Short phrases on a link's shape, speed and use.
pub fn of_link(grid: &Grid<'_>) -> Vec<String> {
    let Link { frame, channels, measurements, .. } = grid.link;
    let rows = counted(grid.rows.len(), grid.nouns.row);
    let mut facts = vec![kind(grid.link).to_owned()];
    facts.extend((!channels.is_empty()).then(|| format!("channel {}", list(channels.iter()))));
    let unused = grid.pieces.iter().filter(|piece| piece.owner == Owner::Unused);
    let unused: usize = unused.map(|piece| grid.rows_in(piece).len()).sum();
    if grid.link.messages().is_some() {
        facts.extend([rows, counted(measurements.len(), "measurement")]);
        facts
            .extend((unused > 0).then(|| format!("{} unused", counted(unused, grid.nouns.column))));
        return facts;
    }
    let words = frame.word_count() as usize;
    facts.push(format!("{rows} of {}, {} bits", counted(words, "word"), frame.bits));
    if let Some(rate) = frame.bit_rate.filter(|_| frame.tags.is_none()) {
        facts.push(format!("{} bit/s", (rate * 1e3).round() / 1e3));
        facts.push(format!("frames at {}", hertz(rate / f64::from(frame.bits))));
    }
    facts.push(counted(measurements.len(), "measurement"));
    facts.push(format!("{unused} of {} unused", counted(words * grid.rows.len(), "word")));
    facts
}

/// `×2` for two samples in each minor frame and `÷4` for one in every fourth; else empty.
pub fn commutation(measurement: &Measurement, link: &Link) -> String {
    let depth = link.frame.minor_frames;
    let samples = measurement.slots.iter().map(|slot| slot.presence.frames(depth).len()).sum();
    let depth = usize::from(depth);
    match samples {
        _ if link.messages().is_some() || link.frame.tags.is_some() => String::new(),
        _ if samples == depth => String::new(),
        1.. if samples % depth == 0 => format!("×{}", samples / depth),
        1.. if depth % samples == 0 => format!("÷{}", depth / samples),
        _ => format!("×{samples}/{depth}"),
    }
}

/// It may be users' text.
pub fn name<'a>(owner: Owner, grid: &Grid<'a>) -> &'a str {
    match owner {
        Owner::Measurement(index) => &grid.link.measurements[index].name,
        Owner::Link(index) => &grid.layout.links[index].path,
        Owner::Overhead(kind) => of_overhead(kind).0,
        Owner::Unused => "Unused",
    }
}

/// What an owner is. It may be users' text.
pub fn meaning(owner: Owner, grid: &Grid<'_>) -> String {
    match owner {
        Owner::Measurement(index) => grid.link.measurements[index].description.clone(),
        Owner::Link(index) => format!("Read by that link ({})", kind(&grid.layout.links[index])),
        Owner::Overhead(Overhead::Sync) => {
            let sync = grid.link.frame.sync;
            let digit = |place: u32| match (sync.ignored >> place & 1, sync.pattern >> place & 1) {
                (1, _) => 'X',
                (_, 1) => '1',
                _ => '0',
            };
            let pattern = String::from_iter((0..sync.bits).rev().map(digit));
            format!("{}, {pattern}", of_overhead(Overhead::Sync).1)
        }
        Owner::Overhead(kind) => of_overhead(kind).1.to_owned(),
        Owner::Unused => "Nothing reads any bit of the word".to_owned(),
    }
}

/// Its name and its meaning.
fn of_overhead(kind: Overhead) -> (&'static str, &'static str) {
    match kind {
        Overhead::Sync => ("SYNC", "The sync pattern"),
        Overhead::Counter => ("SFID", "A counter of minor frames"),
        Overhead::Identifier => ("ID", "Selects the format, list or message"),
        Overhead::Tag => ("TAG", "Says what the data word holds"),
        Overhead::Parity => ("PAR", "A parity bit"),
        Overhead::Crc => ("CRC", "The frame's check word"),
        Overhead::Chapter7 => ("CH7", "Chapter 7 packets"),
    }
}
