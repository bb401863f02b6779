//! The warnings, and which of them bear on a measurement.

use std::collections::HashMap;

use serde_json::{Value, json};
use tmatsc::diagnostic::Diagnostic;
use tmatsc::driver::Compilation;
use tmatsc::layout::Measurement;
use tmatsc::model::fold;
use tmatsc::source::{SourceId, Span};
use tmatsc::verify::report::place;

pub struct Warnings<'a> {
    compilation: &'a Compilation,
    /// The start of each label, and the position of its warning; ascending.
    labels: Vec<((SourceId, usize), usize)>,
    by_subject: HashMap<String, Vec<usize>>,
}

impl<'a> Warnings<'a> {
    pub fn new(compilation: &'a Compilation) -> Self {
        let (mut labels, mut by_subject) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for (position, warning) in compilation.diagnostics.iter().enumerate() {
            let spans = warning.labels.iter().map(|label| label.span);
            labels.extend(spans.map(|span| ((span.source, span.range().start), position)));
            if let Some(name) = &warning.subject.measurement {
                by_subject.entry(fold(name)).or_default().push(position);
            }
        }
        labels.sort_unstable();
        Self { compilation, labels, by_subject }
    }

    pub fn all(&self) -> Value {
        let warning = |one: &Diagnostic| {
            json!({
                "code": one.code.to_string(),
                "place": one.span().map(|span| place(span, &self.compilation.sources)),
                "message": one.message,
                "help": one.advice(),
            })
        };
        self.compilation.diagnostics.iter().map(warning).collect()
    }

    /// The positions of those that name it, or point at where it or its conversion is named.
    pub fn about(&self, measurement: &Measurement) -> Vec<usize> {
        let within = |span: Span| {
            let before = |at| self.labels.partition_point(|label| label.0 < (span.source, at));
            self.labels[before(span.range().start)..before(span.range().end)]
                .iter()
                .map(|label| label.1)
        };
        let origins = [measurement.origin].into_iter().chain(measurement.conversion_origin);
        let named = self.by_subject.get(&fold(&measurement.name)).into_iter().flatten().copied();
        let mut positions = Vec::from_iter(origins.flat_map(within).chain(named));
        positions.sort_unstable();
        positions.dedup();
        positions
    }
}
