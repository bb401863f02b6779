//! A proof as a document for a reviewer: JSON, and an HTML page made from it.

mod bus;
mod bus_readings;
mod conversion;
mod readings;

use std::collections::HashMap;

use handlebars::{Handlebars, RenderError};
use serde_json::{Value, json};

use super::expect::link::Link;
use super::expect::samples::Sample;
use super::fault::Lines;
use super::{Proof, ProvedLink, Trace};
use crate::diagnostic::Diagnostic;
use crate::source::{SourceId, Sources, Span};
use crate::syntax::{Attribute, AttributeId, Attributes, digest};

/// Raised when a field is removed or changes its meaning.
const VERSION: u32 = 1;

const NOT_PROVED: &[&str] = &[
    "That the TMATS describes what is really transmitted.",
    "The TMATS reader, which turns text into the typed groups that the generator and the verifier both start from. It also parses formulas, chooses the order of a best fit, and divides a link into its guests.",
    "The runtime: synchronizer, line codes, CRC, number formats, the arithmetic of calibrations and formulas, time and packets; and how it bounds a message, copies it to its container and parses its text. It is tested.",
    "The algorithms that the user supplies for derived parameters.",
    "Rounding in floating-point arithmetic. The constants are proved, bit for bit.",
    "The order among samples of one measurement that start in the same word.",
    "The order in which a message is visited for several definitions.",
    "Comments, and the file names in INPUTS.",
    "The verifier itself, the Rust compiler, and the code that calls the decoder.",
];

pub struct Report<'a> {
    pub proof: &'a Proof<'a>,
    pub decoder_name: &'a str,
    pub decoder: &'a str,
    pub sources: &'a Sources,
    pub attributes: &'a Attributes,
    pub warnings: &'a [Diagnostic],
}

/// A group, or in a D group one measurement's entry.
type Family<'a> = (SourceId, u8, Option<u32>, Option<&'a [u32]>);

fn family(attribute: &Attribute) -> Family<'_> {
    let code = &attribute.code;
    let entry = code.indices().get(..2).filter(|_| code.letter == b'D');
    (attribute.code_span.source, code.letter, code.group, entry)
}

struct Index<'a> {
    /// Each in the order of its attributes' indices.
    families: HashMap<Family<'a>, Vec<&'a Attribute>>,
    lines: Vec<&'a str>,
}

pub fn html(report: &Value) -> Result<String, RenderError> {
    let mut handlebars = Handlebars::new();
    handlebars.set_strict_mode(true);
    handlebars.render_template(tmatsc_templates::PROOF, report)
}

impl Report<'_> {
    pub fn json(&self) -> Value {
        let mut index = Index { families: HashMap::new(), lines: self.decoder.lines().collect() };
        for attribute in self.attributes.all() {
            index.families.entry(family(attribute)).or_default().push(attribute);
        }
        index.families.values_mut().for_each(|all| all.sort_by_key(|each| each.code.indices()));
        let links = self.proof.links.iter().map(|link| self.link(link, &index));
        let links = links.chain(self.proof.buses.iter().map(|bus| self.bus(bus, &index)));
        let inputs =
            self.sources.iter().map(|s| json!({"name": s.file_name(), "sha256": s.sha256}));
        let warnings = self.warnings.iter().map(|warning| {
            json!({
                "code": warning.code.to_string(),
                "place": warning.span().map(|span| self.place(span)),
                "measurement": warning.subject.measurement,
                "message": warning.message,
            })
        });
        json!({
            "format": "tmatsc-proof",
            "version": VERSION,
            "tool": concat!("tmatsc ", env!("CARGO_PKG_VERSION")),
            "inputs": Vec::from_iter(inputs),
            "decoder": {"name": self.decoder_name, "sha256": digest::sha256(&[self.decoder.as_bytes()])},
            "not_proved": NOT_PROVED,
            "warnings": Vec::from_iter(warnings),
            "links": Vec::from_iter(links),
            "derived": Vec::from_iter((0..self.proof.functions.len()).map(|place| self.parameter(place, &index))),
        })
    }

    fn link(&self, proved: &ProvedLink<'_>, index: &Index<'_>) -> Value {
        let link = &proved.link;
        let measurements = proved.measurements.iter().enumerate();
        let measurements =
            measurements.map(|(place, trace)| self.measurement(link, place, trace, index));
        json!({
            "name": link.source.name.value,
            "path": link.source.path,
            "host": link.source.host,
            "module": link.module,
            "tmats": self.tmats([link.source.name.at].into_iter(), index),
            "readings": readings::of_link(link),
            "format": index.code("FORMAT", &proved.format_lines),
            "messages": [],
            "measurements": Vec::from_iter(measurements),
        })
    }

    fn measurement(
        &self,
        link: &Link<'_>,
        place: usize,
        trace: &Trace,
        index: &Index<'_>,
    ) -> Value {
        let (source, measurement) = (&link.source.measurements[place], &link.measurements[place]);
        let fragments = source.locations.iter().flat_map(|location| &location.fragments);
        let origins = fragments.map(|fragment| fragment.place.at()).chain(source.conversion.at);
        // Merged data, and a measurement that `--words` made, have only the attributes of their link.
        let origins = origins.filter(|at| self.attributes[*at].code.letter != b'P');
        let mut samples = Vec::from_iter(measurement.samples.iter().zip(&trace.columns));
        samples.sort_by_key(|(sample, _)| (sample.frames[0], sample.time()));
        let samples = samples.into_iter().map(|(sample, (column, line))| {
            json!({
                "bits": sample.raw(64).to_string(),
                "minor_frames": frames(sample, link),
                "time_bit": sample.start.index,
                "checks": Vec::from_iter(sample.checks.iter().map(ToString::to_string)),
                "column": column,
                "line": line,
            })
        });
        let sampled_at = measurement.sampled_at.as_ref();
        json!({
            "name": measurement.name,
            "units": source.conversion.units,
            "tmats": self.tmats(origins, index),
            "readings": readings::of_measurement(source, &measurement.samples, link.frame.format),
            "samples": Vec::from_iter(samples),
            "sampled_at": sampled_at.map(|points| json!({"period": points.period, "bits": points.bits})),
            "conversion": conversion::of(measurement),
            "metadata": conversion::metadata(&source.conversion),
            "accessor": index.code(&measurement.accessor, &trace.accessor_lines),
        })
    }

    fn parameter(&self, place: usize, index: &Index<'_>) -> Value {
        let (cells, parameter) =
            (&self.proof.derivation.cells, &self.proof.derivation.parameters[place]);
        let source = parameter.source;
        json!({
            "name": source.name.value,
            "units": source.conversion.units,
            "tmats": self.tmats([source.name.at].into_iter(), index),
            "readings": readings::of_parameter(source),
            "inputs": Vec::from_iter(parameter.inputs.iter().map(|input| cells[*input].name)),
            "trigger": cells[parameter.trigger].name,
            "every": source.every,
            "link": cells[parameter.trigger].link,
            "metadata": conversion::metadata(&source.conversion),
            "function": index.code(&parameter.function, &self.proof.functions[place]),
        })
    }

    /// The families of these attributes, a row for each line of TMATS.
    fn tmats(&self, origins: impl Iterator<Item = AttributeId>, index: &Index<'_>) -> Vec<Value> {
        let mut families = Vec::from_iter(origins.map(|at| family(&self.attributes[at])));
        families.sort();
        families.dedup();
        self.rows(
            families.iter().filter_map(|family| index.families.get(family)).flatten().copied(),
        )
    }

    fn rows<'b>(&self, attributes: impl Iterator<Item = &'b Attribute>) -> Vec<Value> {
        rows(attributes, self.sources)
    }

    fn place(&self, span: Span) -> String {
        place(span, self.sources)
    }
}

/// The attributes as they are written, a row for each line of TMATS.
pub fn rows<'a>(attributes: impl Iterator<Item = &'a Attribute>, sources: &Sources) -> Vec<Value> {
    let mut spans = Vec::from_iter(attributes.map(|attribute| attribute.span()));
    spans.sort();
    spans.dedup();
    let rows = spans.chunk_by(|a, b| sources.locate(*a) == sources.locate(*b));
    let text = |span: &Span| sources[span.source].text.get(span.range());
    let row = |spans: &[Span]| {
        let text = Vec::from_iter(spans.iter().filter_map(text)).join("; ");
        json!({"place": place(spans[0], sources), "text": text})
    };
    rows.map(row).collect()
}

/// Its file and line.
pub fn place(span: Span, sources: &Sources) -> String {
    let (file, line) = sources.locate(span);
    format!("{file}:{line}")
}

impl Index<'_> {
    /// An item of the decoder.
    fn code(&self, name: &str, lines: &Lines) -> Value {
        let (first, last) = (*lines.start(), *lines.end());
        let code = self.lines.get(first as usize - 1..last as usize).unwrap_or_default();
        let indent = code.first().map_or("", |line| &line[..line.len() - line.trim_start().len()]);
        let code = code.iter().map(|line| line.strip_prefix(indent).unwrap_or(line));
        json!({"name": name, "first_line": first, "last_line": last, "code": Vec::from_iter(code).join("\n")})
    }
}

fn frames(sample: &Sample, link: &Link<'_>) -> String {
    let name = |number: &u32| match &link.frame.format.tags {
        Some(tags) => format!("tag {}", tags.values[*number as usize - 1]),
        None => number.to_string(),
    };
    if sample.numbered_frames() != sample.frames {
        return "all".to_owned();
    }
    Vec::from_iter(sample.frames.iter().map(name)).join(", ")
}
