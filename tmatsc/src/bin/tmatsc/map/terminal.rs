//! A grid as text, in as many bands of words as the width needs, and a legend.

use std::iter::repeat_n;
use std::ops::Range;

use console::{Alignment, Color, Style, measure_text_width, pad_str};
use tmatsc::emit::{number_format, visible};
use tmatsc::layout::Derivation;

use super::facts;
use super::grid::{Column, Grid, Owner, Piece};

const COLORS: [Color; 5] = [Color::Cyan, Color::Yellow, Color::Green, Color::Magenta, Color::Blue];
const GAP: &str = "  ";
const UNUSED: &str = ".";
/// Stands for the same cell as in the minor frame above.
const DITTO: &str = "\"";

/// A line for each who reads a word.
type Cell = Vec<String>;

/// Adjacent rows of a column that have the same cell.
struct Run {
    cell: Cell,
    rows: usize,
}

pub struct Screen {
    pub width: usize,
    pub is_colored: bool,
}

impl Screen {
    pub fn render(&self, grid: &Grid<'_>) -> String {
        let title = self.paint(&grid.link.path, Style::new().bold());
        let facts = facts::of_link(grid).join(",\n");
        let mut text = self.wrap(&format!("{title}: "), facts.lines());
        let is_numbered = grid.link.messages().is_none() && grid.link.frame.tags.is_none();
        let columns = Vec::from_iter((0..grid.columns.len()).map(|index| self.cells(grid, index)));
        let width = |runs: &Vec<Run>| widest(runs.iter().flat_map(|run| &run.cell));
        let widths = Vec::from_iter(columns.iter().map(width));
        let labels = grid.rows.iter().map(|row| visible(&row.label));
        let labels = Vec::from_iter([grid.nouns.column.to_owned()].into_iter().chain(labels));
        let longest_span = if is_numbered { 2 * widest(&labels[1..]) + 1 } else { 0 };
        let margin = widest(&labels).max(longest_span);
        let rows = Vec::from_iter(1..labels.len());
        for band in bands(&widths, self.width.saturating_sub(margin)) {
            let widths = &widths[band.clone()];
            let columns = Vec::from_iter(columns[band].iter().map(|runs| {
                Vec::from_iter(runs.iter().flat_map(|run| repeat_n(&run.cell, run.rows)))
            }));
            let cells = |row: usize| columns.iter().map(move |column| column[row]);
            let ditto = vec![DITTO.to_owned()];
            text += "\n";
            text += &lines(&pad(&labels[0], margin), cells(0), widths);
            for alike in rows.chunk_by(|a, b| is_numbered && cells(*a).eq(cells(*b))) {
                let (row, last) = (alike[0], alike[alike.len() - 1]);
                let label = if row == last { labels[row].clone() } else { format!("{row}-{last}") };
                let shown = cells(row).zip(cells(row - 1)).map(|(own, above)| {
                    let repeats = is_numbered && row > 1 && own == above && *own != [UNUSED];
                    if repeats { &ditto } else { own }
                });
                text += &lines(&pad(&label, margin), shown, widths);
            }
        }
        text + "\n" + &self.legend(grid)
    }

    pub fn derived(&self, derived: &Derivation) -> Option<String> {
        let title = self.paint("Derived parameters", Style::new().bold());
        let lines = derived.parameters.iter().map(|own| {
            self.wrap(
                &format!("{GAP}{} = ", visible(&own.measurement.name)),
                visible(&own.text).split(' '),
            )
        });
        (!derived.parameters.is_empty()).then(|| format!("{title}\n{}", String::from_iter(lines)))
    }

    /// A column's heading, and then its cell in each row.
    fn cells(&self, grid: &Grid<'_>, index: usize) -> Vec<Run> {
        let column = &grid.columns[index];
        let mut pieces = vec![Vec::new(); grid.rows.len()];
        for piece in grid.column(index) {
            grid.rows_in(piece).for_each(|row| pieces[row].push(piece));
        }
        let line = |own: &[&Piece]| self.name(own[0].owner, grid) + &bits(own, column);
        let runs = pieces.chunk_by(|a, b| a == b).map(|alike| Run {
            cell: alike[0].chunk_by(|a, b| a.owner == b.owner).map(line).collect(),
            rows: alike.len(),
        });
        let heading = self.paint(&column.label, Style::new().underlined());
        [Run { cell: vec![heading], rows: 1 }].into_iter().chain(runs).collect()
    }

    fn name(&self, owner: Owner, grid: &Grid<'_>) -> String {
        let name = facts::name(owner, grid);
        match owner {
            Owner::Measurement(index) => {
                self.paint(name, Style::new().fg(COLORS[index % COLORS.len()]))
            }
            Owner::Link(_) => self.paint(&format!(">{name}"), Style::new().reverse()),
            Owner::Overhead(_) => self.paint(name, Style::new().dim()),
            Owner::Unused => UNUSED.to_owned(),
        }
    }

    fn legend(&self, grid: &Grid<'_>) -> String {
        let meaning = |owner| {
            let Owner::Measurement(index) = owner else { return facts::meaning(owner, grid) };
            let own = &grid.link.measurements[index];
            let rate = own.rate(&grid.link.frame).map(facts::hertz).unwrap_or_default();
            let parts = [own.units.clone(), number_format(own), rate];
            Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(", ")
        };
        let owners = grid.owners().into_iter().map(|own| (self.name(own, grid), meaning(own)));
        let messages = grid.rows.iter().filter(|row| !row.identity.is_empty());
        let messages = messages.map(|row| (visible(&row.label), row.identity.clone()));
        let entries = Vec::from_iter(messages.chain(owners));
        let width = widest(entries.iter().map(|(name, _)| name)).min(self.width / 2);
        let entry = |(name, meaning): &(String, String)| {
            self.wrap(&format!("{GAP}{}{GAP}", pad(name, width)), visible(meaning).split(' '))
        };
        entries.iter().map(entry).collect()
    }

    /// Users' text in it cannot steer the terminal.
    fn paint(&self, text: &str, style: Style) -> String {
        style.force_styling(self.is_colored).apply_to(visible(text)).to_string()
    }

    /// `words` after `lead`. One that is longer than a line stays whole.
    fn wrap<'a>(&self, lead: &str, words: impl Iterator<Item = &'a str>) -> String {
        let mut used = measure_text_width(lead);
        let (mut lines, indent) = (lead.to_owned(), used.clamp(GAP.len(), self.width / 2));
        for (position, word) in words.enumerate() {
            let length = measure_text_width(word);
            if position > 0 && used + 1 + length > self.width {
                lines += &format!("\n{:indent$}", "");
                used = indent;
            } else if position > 0 {
                lines.push(' ');
                used += 1;
            }
            lines += word;
            used += length;
        }
        lines + "\n"
    }
}

/// Which bits of a word its pieces have; empty if they have all.
fn bits(pieces: &[&Piece], column: &Column) -> String {
    let end = |piece: &Piece| piece.first + piece.bits;
    let runs = pieces.chunk_by(|a, b| end(a) == b.first);
    let mut runs = Vec::from_iter(runs.map(|run| run[0].first..end(run[run.len() - 1])));
    runs.dedup();
    if runs.iter().all(|run| run.len() == column.bits as usize) {
        return String::new();
    }
    let run = |run: &Range<u32>| match [run.start, run.end - 1].map(|bit| column.bit_number(bit)) {
        [first, last] if first == last => first.to_string(),
        [first, last] => format!("{first}-{last}"),
    };
    format!(" [{}]", Vec::from_iter(runs.iter().map(run)).join(","))
}

/// One row of a band. It has no line if it has nothing there.
fn lines<'a>(label: &str, cells: impl Iterator<Item = &'a Cell>, widths: &[usize]) -> String {
    let cells = Vec::from_iter(cells);
    let line = |index: usize| {
        let lead = if index == 0 { label.to_owned() } else { pad("", measure_text_width(label)) };
        let texts = cells.iter().map(|cell| cell.get(index).map_or("", String::as_str));
        let texts = texts.zip(widths).map(|(text, width)| pad(text, *width));
        format!("{}\n", Vec::from_iter([lead].into_iter().chain(texts)).join(GAP).trim_end())
    };
    (0..cells.iter().map(|cell| cell.len()).max().unwrap_or(0)).map(line).collect()
}

/// The columns that fit side by side, each after a gap.
fn bands(widths: &[usize], room: usize) -> Vec<Range<usize>> {
    let (mut bands, mut used) = (Vec::<Range<usize>>::new(), 0);
    for (index, width) in widths.iter().map(|width| GAP.len() + width).enumerate() {
        match bands.last_mut().filter(|_| used + width <= room) {
            Some(band) => (band.end, used) = (index + 1, used + width),
            None => {
                bands.push(index..index + 1);
                used = width;
            }
        }
    }
    bands
}

fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> usize {
    texts.into_iter().map(|text| measure_text_width(text)).max().unwrap_or(0)
}

fn pad(text: &str, width: usize) -> String {
    pad_str(text, width, Alignment::Left, None).into_owned()
}
