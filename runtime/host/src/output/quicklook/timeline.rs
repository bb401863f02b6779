//! The time axis on the page: in words, as the lines that all charts use, and for the cursor.

use std::collections::BTreeMap;

use super::axis::{Axis, Stretch, time_text};
use super::html::put;
use super::ticks::{Tick, time_ticks};
use super::trace::Trace;

pub(super) fn time_lines(axis: &Axis) -> Vec<String> {
    let span = |Stretch { clock, start, end, .. }: &Stretch| {
        let [start, end] = [start, end].map(|time| time_text(*clock, *time));
        if start == end { start } else { format!("{start} to {end}") }
    };
    let mut lines: Vec<_> = axis.stretches.iter().map(span).collect();
    if lines.len() > 1 {
        lines.iter_mut().zip(1..).for_each(|(line, part)| *line = format!("Part {part}: {line}"));
        lines.push("The axis breaks between these parts, where it is hatched.".to_owned());
    }
    if axis.stretches.iter().any(|stretch| stretch.clock.is_none()) {
        lines.push(
            "A sample without a time stands at the number of its frame or message (#), which each \
             link counts for itself."
                .to_owned(),
        );
    }
    if axis.stretches.iter().any(|stretch| stretch.clock.is_some()) {
        let nanoseconds = (1u64 << axis.shift) as f64;
        let units = [("s", 1e9), ("ms", 1e6), ("µs", 1e3)];
        let (unit, size) = units.into_iter().find(|it| nanoseconds >= it.1).unwrap_or(("ns", 1.0));
        lines.push(format!(
            "Charts show the least and the greatest value in each column of about {:.1} {unit}.",
            nanoseconds / size
        ));
    }
    lines
}

/// Defines `#grid`, which fills the height that it is given, and `#times`, which hangs below it.
pub(super) fn write_axis(out: &mut String, axis: &Axis) {
    let ticks = time_ticks(axis);
    out.push_str(
        "<svg class=\"definitions\" aria-hidden=\"true\"><defs>\n\
         <pattern id=\"hatch\" width=\"5\" height=\"5\" patternUnits=\"userSpaceOnUse\" \
         patternTransform=\"rotate(45)\"><path class=\"hatch\" d=\"M1 0v5\"/></pattern>\n<g id=\"grid\">",
    );
    for x in ticks.iter().map(|tick| 100.0 * tick.place) {
        put!(*out, "<line class=\"level\" x1=\"{x:.3}%\" x2=\"{x:.3}%\" y2=\"100%\"/>");
    }
    for (start, end) in axis.breaks() {
        let [x, width] = [start, end - start].map(|it| 100.0 * it as f64 / axis.columns as f64);
        put!(*out, "<rect class=\"break\" x=\"{x:.3}%\" width=\"{width:.3}%\" height=\"100%\"/>");
    }
    out.push_str("</g>\n<g id=\"times\">");
    for Tick { place, time, day } in &ticks {
        let x = 100.0 * place;
        put!(*out, "<line class=\"tick\" x1=\"{x:.3}%\" x2=\"{x:.3}%\" y2=\"4\"/>");
        put!(*out, "<text class=\"time\" x=\"{x:.3}%\" y=\"12\">{time}</text>");
        if axis.needs_days() {
            put!(*out, "<text class=\"day\" x=\"{x:.3}%\" y=\"24\">{day}</text>");
        }
    }
    out.push_str("</g>\n</defs></svg>\n");
}

/// The controls, which the script shows, with `column,earliest,latest` for each column that has samples.
pub(super) fn write_tools(out: &mut String, axis: &Axis, traces: &[&mut Trace]) {
    let mut columns = BTreeMap::new();
    for (clock, bin) in traces.iter().flat_map(|trace| trace.bins()) {
        let (_, column) = axis.place(clock, bin.start);
        let (_, start, end) = columns.entry(column).or_insert((clock, bin.start, bin.end));
        (*start, *end) = (bin.start.min(*start), bin.end.max(*end));
    }
    let times = columns.into_iter().map(|(column, (clock, start, end))| {
        format!("{column},{},{}", time_text(clock, start), time_text(clock, end))
    });
    put!(
        *out,
        "<nav hidden data-columns=\"{}\" data-times=\"{}\">\n\
         <input id=\"filter\" type=\"search\" placeholder=\"Filter measurements\" \
         aria-label=\"Filter measurements\">\n\
         <label>Cursor <input id=\"cursor\" type=\"range\" value=\"0\"></label>\n\
         <span id=\"time\"></span>\n<a href=\"#summary\">Summary</a>\n</nav>\n",
        axis.columns,
        times.collect::<Vec<_>>().join(" ")
    );
}
