//! One measurement's figure: a caption, a plot of its numbers, and a row for each state and flag.

use tmatsc_runtime::Value;

use super::axis::Axis;
use super::bin::Bin;
use super::drawing::{Columns, DEPTH, Drawing};
use super::html::{Text, put};
use super::limits::{self, Limit};
use super::scale::{Scale, number_text};
use super::strip::{Heading, OTHER_STATE};
use super::trace::Trace;
use crate::report::counted;

/// In pixels: the plot, the room above and below its scale, a row, and the labels of the time axis.
const PLOT: usize = 104;
const MARGIN: usize = 8;
const ROW: usize = 15;
const TIME_LABELS: usize = 20;
const DAY_LABELS: usize = 12;
/// A label that is longer than this stands inside the plot, so that none is cut.
const GUTTER_CHARACTERS: usize = 16;

/// A bar for each stretch in which a state or a flag occurs.
struct Row {
    class: &'static str,
    label: String,
    columns: Columns,
}

pub(super) struct Chart<'c> {
    heading: &'c Heading,
    samples: u64,
    steps_back: u64,
    drawing: Drawing,
    whole: Bin,
    limits: Vec<Limit>,
    rows: Vec<Row>,
    axis: &'c Axis,
}

impl<'c> Chart<'c> {
    /// `states` are the count and the name of each of the bits of [`Bin::states`].
    pub fn new(
        heading: &'c Heading,
        states: &[(Option<i128>, String)],
        trace: Trace,
        axis: &'c Axis,
    ) -> Option<Self> {
        let (samples, steps_back) = (trace.samples, trace.steps_back);
        let drawing = Drawing::new(trace, axis);
        let whole = drawing.whole()?;
        let mut named: Vec<_> = states.iter().enumerate().collect();
        named.sort_by_key(|(_, (count, _))| *count);

        let mut rows = Vec::new();
        let mut add = |class, label: &str, columns: Columns| {
            if columns.0.contains(&true) {
                rows.push(Row { class, label: label.to_owned(), columns });
            }
        };
        named.into_iter().for_each(|(row, (_, name))| add("state", name, drawing.state(row)));
        add("state other", "any other", drawing.state(OTHER_STATE));
        whole.flags.names().for_each(|name| add("flag", name, drawing.flagged(name)));
        add("gap", "gap", drawing.gaps());
        add("again", "time repeats", drawing.stretches(|bin| bin.is_repeated));
        let limits = Limit::all(heading);
        Some(Self { heading, samples, steps_back, drawing, whole, limits, rows, axis })
    }

    pub fn write(&self, out: &mut String, number: usize) {
        put!(*out, "<figure id=\"chart-{number}\" data-readings=\"{}\">\n", self.readings());
        self.caption(out);
        let plot = if self.whole.has_numbers() { PLOT } else { 2 };
        let (height, columns) = (plot + ROW * self.rows.len(), self.axis.columns);
        let days = if self.axis.needs_days() { DAY_LABELS } else { 0 };
        let (name, whole) = (Text(&self.heading.name), height + TIME_LABELS + days);
        put!(
            *out,
            "<svg class=\"chart\" height=\"{whole}\" role=\"img\" aria-label=\"Chart of {name}\">"
        );
        put!(*out, "<rect class=\"paper\" width=\"100%\" height=\"{height}\"/>");
        put!(*out, "<svg height=\"{height}\"><use href=\"#grid\"/></svg>");
        put!(*out, "<use href=\"#times\" y=\"{height}\"/>\n");

        let view = format!("viewBox=\"0 0 {columns} {height}\" preserveAspectRatio=\"none\"");
        put!(*out, "<svg height=\"{height}\" {view}>");
        let flagged = self.drawing.stretches(|bin| !bin.flags.is_empty());
        put!(*out, "<path class=\"flagged\" d=\"{}\"/>", flagged.bars(0, plot));
        for (Row { class, columns, .. }, top) in self.rows.iter().zip((plot..).step_by(ROW)) {
            put!(*out, "<path class=\"bar {class}\" d=\"{}\"/>", columns.bars(top + 3, ROW - 7));
        }
        out.push_str("</svg>\n");
        for (Row { class, label, .. }, top) in self.rows.iter().zip((plot..).step_by(ROW)) {
            let is_long = label.chars().count() > GUTTER_CHARACTERS;
            write_label(out, &format!("row {class}"), label, top as f64 + 7.0, is_long);
        }
        if self.whole.has_numbers() {
            self.plot(out);
        }
        put!(*out, "<line class=\"cursor\" y2=\"{height}\"/></svg>\n</figure>\n");
    }

    fn caption(&self, out: &mut String) {
        let Heading { link, path, name, units, description, note, .. } = self.heading;
        put!(*out, "<figcaption><span class=\"title\"><b>{}</b>", Text(name));
        let origin = if path.contains(link) { path } else { &format!("{link} in {path}") };
        for (class, text) in [("units", units), ("about", description), ("link", origin)] {
            if !text.is_empty() {
                put!(*out, " <span class=\"{class}\">{}</span>", Text(text));
            }
        }
        let mut facts = vec![counted(self.samples, "sample")];
        if self.whole.has_numbers() {
            facts.push(format!("min {}", number_text(self.whole.low)));
            facts.push(format!("max {}", number_text(self.whole.high)));
        }
        facts.extend(self.limits.iter().map(Limit::to_string));
        facts.extend((!note.is_empty()).then(|| note.clone()));
        put!(*out, "</span> <span class=\"facts\">{}", Text(&facts.join(" · ")));
        if let Some(level) = limits::passed(&self.limits, &self.whole) {
            put!(*out, " <strong class=\"{level}\">beyond {level} limit</strong>");
        }
        if self.steps_back > 0 {
            let steps = counted(self.steps_back, "step");
            put!(*out, " <strong class=\"again\">{steps} back in time</strong>");
        }
        out.push_str("</span> <span class=\"reading\"></span></figcaption>\n");
    }

    fn plot(&self, out: &mut String) {
        let limits = self.limits.iter().map(|limit| limit.value);
        let (scale, height) =
            (Scale::new(self.whole.low, self.whole.high, limits), PLOT - 2 * MARGIN);
        let y = |value: Value| MARGIN as f64 + scale.depth(value) * height as f64;
        let ticks: Vec<_> = scale.ticks().into_iter().map(|it| (y(it), number_text(it))).collect();
        for (y, _) in &ticks {
            put!(*out, "<line class=\"level\" x2=\"100%\" y1=\"{y:.2}\" y2=\"{y:.2}\"/>");
        }
        let shown = self.limits.iter().filter(|limit| scale.holds(Value::Real(limit.value)));
        limits::write(out, shown.map(|limit| (y(Value::Real(limit.value)), limit)).collect());

        // A column's line stands in its middle.
        let view = format!(
            "viewBox=\"-0.5 0 {} {DEPTH}\" preserveAspectRatio=\"none\"",
            self.axis.columns
        );
        put!(*out, "\n<svg y=\"{MARGIN}\" height=\"{height}\" {view}>");
        for (class, is_repeated) in [("trace", false), ("trace again", true)] {
            put!(
                *out,
                "<path class=\"{class}\" d=\"{}\"/>",
                self.drawing.line(&scale, is_repeated)
            );
        }
        put!(*out, "<path class=\"trace dots\" d=\"{}\"/></svg>\n", self.drawing.dots(&scale));
        let is_long = ticks.iter().any(|(_, text)| text.len() > GUTTER_CHARACTERS);
        ticks.iter().for_each(|(y, text)| write_label(out, "value", text, *y, is_long));
    }

    /// For the cursor: `column,least,greatest,row,row…` for each column that has samples.
    fn readings(&self) -> String {
        let mut all = String::new();
        for (column, bin) in self.drawing.by_column() {
            let [low, high] = [bin.low, bin.high].map(number_text);
            let (space, high) = (if all.is_empty() { "" } else { " " }, Some(high));
            put!(all, "{space}{column},{low},{}", high.filter(|it| *it != low).unwrap_or_default());
            for (number, _) in self.rows.iter().enumerate().filter(|(_, it)| it.columns.0[column]) {
                put!(all, ",{number}");
            }
        }
        all
    }
}

fn write_label(out: &mut String, class: &str, text: &str, y: f64, is_long: bool) {
    let (side, x) = if is_long { ("inside", 4) } else { ("outside", -6) };
    put!(*out, "<text class=\"{class} {side}\" x=\"{x}\" y=\"{y:.2}\">{}</text>", Text(text));
}
