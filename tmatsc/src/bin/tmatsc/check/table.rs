//! The table of links that ends a check.

use std::collections::HashSet;

use tmatsc::diagnostic::Diagnostic;
use tmatsc::driver::Compilation;
use tmatsc::layout::Link;
use tmatsc::options::Options;

const HEADINGS: [&str; 9] = [
    "LINK",
    "KIND",
    "CHANNELS",
    "FRAME",
    "DEPTH",
    "BITS/S",
    "FRAMES/S",
    "MEASUREMENTS",
    "SAMPLES/S",
];
/// The columns from this one on hold numbers.
const FIRST_NUMBER: usize = 4;

pub struct Row<'a> {
    pub name: &'a str,
    pub kind: &'static str,
    /// `None` if the link has a fault, or is a bus without measurements.
    pub link: Option<&'a Link>,
}

/// The compiled links, then the others that the inputs define.
pub fn rows<'a>(compilation: &'a Compilation, options: &Options) -> Vec<Row<'a>> {
    let Compilation { attributes, layout, .. } = compilation;
    let mut defined = Vec::new();
    for (letter, kind) in [(b'P', "pcm"), (b'B', "bus"), (b'S', "message"), (b'Q', "message")] {
        let names = attributes.groups(letter).filter_map(|group| group.copies("DLN").first());
        defined.extend(names.map(|id| Row { name: &attributes[*id].value, kind, link: None }));
    }
    defined.retain(|row| options.selects(row.name));
    let compiled = layout.links.iter().map(|link| {
        let kind = link.messages().map_or("pcm", |messages| messages.protocol.kind());
        Row { name: &link.name, kind, link: Some(link) }
    });
    let key = |row: &Row<'_>| (row.name.to_uppercase(), row.kind == "pcm");
    let mut seen: HashSet<_> = compiled.clone().map(|row| key(&row)).collect();
    compiled.chain(defined.into_iter().filter(|row| seen.insert(key(row)))).collect()
}

pub fn frame_rate(link: &Link) -> Option<f64> {
    Some(link.frame.bit_rate? / f64::from(link.frame.bits))
}

pub fn sample_rate(link: &Link) -> Option<f64> {
    let rates = link.measurements.iter().filter_map(|each| each.rate(&link.frame));
    rates.reduce(|sum, rate| sum + rate).or(link.frame.bit_rate.map(|_| 0.0))
}

pub fn render(rows: &[Row<'_>], diagnostics: &[Diagnostic]) -> String {
    let mut lines: Vec<Vec<String>> = rows.iter().map(cells).collect();
    if !lines.is_empty() {
        lines.insert(0, HEADINGS.map(String::from).into());
    }
    let width = |column| {
        let cells = lines.iter().filter_map(|line| line.get(column));
        // One very long name must not push every line wide.
        cells.map(|cell: &String| cell.chars().count()).max().unwrap_or(0).min(64)
    };
    let widths: Vec<usize> = (0..HEADINGS.len()).map(width).collect();
    let mut text = if diagnostics.is_empty() { String::new() } else { "\n".to_owned() };
    for line in &lines {
        let padded = line.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < FIRST_NUMBER { format!("{cell:width$}") } else { format!("{cell:>width$}") }
        });
        text += Vec::from_iter(padded).join("  ").trim_end();
        text.push('\n');
    }
    let errors = diagnostics.iter().filter(|one| one.is_error()).count();
    let counts = [(rows.len(), "link"), (errors, "error"), (diagnostics.len() - errors, "warning")];
    let counts =
        counts.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
    text + &counts.join(", ") + "\n"
}

fn cells(row: &Row<'_>) -> Vec<String> {
    let path = row.link.map_or(row.name, |link| &link.path);
    let mut cells = vec![path.to_owned(), row.kind.to_owned()];
    let Some(link @ Link { frame, .. }) = row.link else {
        cells.extend(["-", "not compiled"].map(String::from));
        return cells;
    };
    let channels = Vec::from_iter(link.channels.iter().map(u16::to_string)).join(",");
    let words = match frame.words[..] {
        [(count, bits)] => format!("{count} x {bits}"),
        _ => format!("{} mixed", frame.word_count()),
    };
    let (shape, depth) = match link.messages().map(|messages| messages.definitions.len()) {
        None => (
            format!("{} + {words} = {} bits", frame.sync.bits, frame.bits),
            frame.minor_frames.to_string(),
        ),
        Some(1) => ("1 message".to_owned(), "-".to_owned()),
        Some(count) => (format!("{count} messages"), "-".to_owned()),
    };
    let rate = |rate: Option<f64>| {
        rate.map_or("-".into(), |rate| ((rate * 1e3).round() / 1e3).to_string())
    };
    cells.extend([
        if channels.is_empty() { "-".into() } else { channels },
        shape,
        depth,
        rate(frame.bit_rate),
        rate(frame_rate(link)),
        link.measurements.len().to_string(),
        rate(sample_rate(link)),
    ]);
    cells
}
