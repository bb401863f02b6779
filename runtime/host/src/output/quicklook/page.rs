//! The page around the charts.

use std::collections::BTreeMap;
use std::path::Path;

use super::axis::Axis;
use super::chart::Chart;
use super::html::{Text, put};
use super::strip::Strip;
use super::timeline::{time_lines, write_axis, write_tools};
use crate::mission::TmatsInput;
use crate::options::Options;
use crate::report::counted;

/// The page's policy lets only these two apply, by their SHA-256. A test gives the right hashes.
const STYLE: &str = include_str!("page.css");
const STYLE_HASH: &str = "WQ3f5eMidl1pK7MAnXtSNte7f1DzS/3VHaTPO0mTWtE=";
const SCRIPT: &str = include_str!("page.js");
const SCRIPT_HASH: &str = "V8vCH0LwgCmBdL551ybdWsmn1dOT8hian06UGxaCovE=";

/// At each end of a list that is folded.
const SHOWN_LINES: usize = 4;

pub(super) struct Page<'p> {
    pub source: &'p str,
    pub options: &'p Options,
    pub inputs: &'p [TmatsInput],
    /// What was decoded, skipped and damaged, as standard error has it.
    pub account: &'p str,
    pub warnings: &'p [String],
    /// A header, and rows that begin with a link and a measurement.
    pub summary: &'p [Vec<String>],
}

impl Page<'_> {
    pub fn render(&self, mut strips: Vec<Strip>) -> String {
        let traces: Vec<_> = strips.iter_mut().filter_map(|strip| strip.trace.as_mut()).collect();
        let axis = Axis::over(&traces);
        let mut out = String::new();
        self.head(&mut out);
        self.header(&mut out, &axis);
        write_axis(&mut out, &axis);
        write_tools(&mut out, &axis, &traces);

        let mut charts = BTreeMap::new();
        out.push_str("<main>\n");
        for (number, Strip { heading, trace, states, .. }) in strips.iter_mut().enumerate() {
            if let Some(chart) = trace.take().and_then(|it| Chart::new(heading, states, it, &axis))
            {
                chart.write(&mut out, number);
                let names = [&heading.link, &heading.name, &heading.units].map(String::clone);
                charts.entry(names).or_insert(number);
            }
        }
        self.table(&mut out, &charts);
        put!(out, "</main>\n<script>{SCRIPT}</script>\n</body>\n</html>\n");
        out
    }

    fn head(&self, out: &mut String) {
        let name = Path::new(self.source).file_name().and_then(|name| name.to_str());
        let name = Text(name.unwrap_or(self.source));
        put!(
            *out,
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; \
             style-src 'sha256-{STYLE_HASH}'; script-src 'sha256-{SCRIPT_HASH}'; \
             base-uri 'none'; form-action 'none'\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{name} · quick look</title>\n<style>{STYLE}</style>\n</head>\n<body>\n\
             <header>\n<h1>{name} <small>quick look</small></h1>\n"
        );
    }

    fn header(&self, out: &mut String, axis: &Axis) {
        out.push_str("<dl>\n");
        let mut fact = |term: &str, lines: &[String]| {
            if !lines.is_empty() {
                put!(*out, "<dt>{term}</dt><dd class=\"{}\">", term.to_lowercase());
                write_folded(out, lines);
                out.push_str("</dd>\n");
            }
        };
        fact("Time", &time_lines(axis));
        let inputs = self.inputs.iter().map(|it| format!("{}, SHA-256 {}", it.name, it.sha256));
        fact("TMATS", &inputs.collect::<Vec<_>>());
        fact("Scope", &self.selection());
        let account = self.account.lines().skip(1).map(|it| it.strip_prefix("  ").unwrap_or(it));
        fact("Data", &account.map(str::to_owned).collect::<Vec<_>>());
        fact("Warnings", self.warnings);
        out.push_str("</dl>\n</header>\n");
    }

    /// What the options leave out, and what has nothing to show.
    fn selection(&self) -> Vec<String> {
        let Options { measurements, channels, links, from, to, .. } = self.options;
        let only = channels.iter().filter(|choice| choice.link.is_none());
        let channels: Vec<_> = only.map(|choice| choice.id.to_string()).collect();
        let lists = [("measurements", measurements), ("links", links), ("channels", &channels)];
        let mut lines: Vec<_> = (lists.iter().filter(|(_, list)| !list.is_empty()))
            .map(|(what, list)| format!("Only these {what}: {}", list.join(", ")))
            .collect();
        if from.is_some() || to.is_some() {
            lines.push("Only the time that --from and --to select".to_owned());
        }
        let silent = self.summary.iter().filter(|row| row[2] == "0").count() as u64;
        if silent > 0 {
            lines.push(format!(
                "No samples, and so no chart, for {}",
                counted(silent, "measurement")
            ));
        }
        lines
    }

    /// `charts` has the number of each link, measurement and units that has one.
    fn table(&self, out: &mut String, charts: &BTreeMap<[String; 3], usize>) {
        let Some((header, rows)) = self.summary.split_first() else { return };
        out.push_str("<h2 id=\"summary\">Summary</h2>\n<table>\n<thead><tr>");
        header.iter().for_each(|cell| put!(*out, "<th>{cell}</th>"));
        out.push_str("</tr></thead>\n<tbody>\n");
        for row in rows {
            let chart = charts.get(&[0, 1, 5].map(|column| row[column].clone()));
            out.push_str("<tr>");
            for (column, cell) in row.iter().map(|cell| Text(cell)).enumerate() {
                match chart.filter(|_| column == 1) {
                    Some(chart) => put!(*out, "<td><a href=\"#chart-{chart}\">{cell}</a></td>"),
                    None => put!(*out, "<td>{cell}</td>"),
                }
            }
            out.push_str("</tr>\n");
        }
        out.push_str("</tbody>\n</table>\n");
    }
}

/// Folds the middle of a long list away. What matters most comes last: damage, and what is left out.
fn write_folded(out: &mut String, lines: &[String]) {
    let paragraphs = |lines: &[String]| -> String {
        lines.iter().map(|line| format!("<p>{}</p>", Text(line))).collect()
    };
    if lines.len() <= 3 * SHOWN_LINES {
        return out.push_str(&paragraphs(lines));
    }
    let (first, rest) = lines.split_at(SHOWN_LINES);
    let (middle, last) = rest.split_at(rest.len() - SHOWN_LINES);
    let (count, [first, middle, last]) = (middle.len(), [first, middle, last].map(paragraphs));
    put!(*out, "{first}<details><summary>{count} more lines</summary>{middle}</details>{last}");
}
