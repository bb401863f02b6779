//! Runs the stages in order.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::diagnostic::{self, Code, Diagnostic, Style};
use crate::layout::{self, Layout};
use crate::model::{self, Mission};
use crate::options::Options;
use crate::source::Sources;
use crate::syntax::{self, Attributes, Report};
use crate::{lint, skip};

/// The inputs, read as far as attributes.
#[derive(Debug, Default)]
pub struct Inputs {
    pub sources: Sources,
    pub attributes: Attributes,
    pub diagnostics: Vec<Diagnostic>,
}

impl Inputs {
    pub fn open(paths: &[impl AsRef<Path>]) -> Self {
        let mut inputs = Self::default();
        for path in paths {
            let name = path.as_ref().display().to_string();
            match File::open(path) {
                Ok(file) => inputs.add(&name, file),
                Err(error) => inputs.diagnostics.push(syntax::unreadable(&name, &error)),
            }
        }
        inputs
    }

    pub fn add(&mut self, name: &str, input: impl Read) {
        syntax::read(name, input, &mut self.sources, &mut self.attributes, &mut self.diagnostics);
    }

    /// Goes on to the layout. It is whole only if there is no error.
    pub fn resolve(self, options: &Options) -> Compilation {
        let Self { sources, attributes, mut diagnostics } = self;
        let (mut mission, mut layout) = (Mission::default(), Layout::default());
        // Without one of the inputs, most of what the others name would seem to be missing.
        if !diagnostics.iter().any(Diagnostic::is_error) {
            let report = Report::new(&attributes);
            mission = model::read(&report, options);
            layout = layout::resolve(&mission, &report);
            // The layout has warned of those that it skips.
            let is_kept = |path: &str| layout.links.iter().any(|link| link.path == path);
            mission.links.retain(|link| link.required || is_kept(&link.path));
            mission.buses.retain(|bus| is_kept(&bus.path));
            diagnostics.extend(report.finish());
            diagnostics.extend(attributes.unreported());
            diagnostics.extend(lint::run(&attributes, &layout, options, &diagnostics));
            if options.skip_invalid {
                skip::invalid(&attributes, &mut mission, &mut layout, &mut diagnostics);
            }
        }
        settle(&mut diagnostics, options);
        Compilation { sources, attributes, mission, layout, diagnostics }
    }
}

/// Puts the diagnostics in order, and applies the user's choices about warnings.
pub fn settle(diagnostics: &mut Vec<Diagnostic>, options: &Options) {
    diagnostics.retain(|one| {
        one.is_error()
            || ((options.all_warnings || !one.incidental) && !options.allowed.contains(&one.code))
    });
    diagnostics.sort_by(|a, b| {
        (a.severity, a.span(), &a.message).cmp(&(b.severity, b.span(), &b.message))
    });
    diagnostics.dedup_by(|a, b| a.span() == b.span() && a.message == b.message);
    let errors = diagnostics.partition_point(Diagnostic::is_error);
    if options.deny_warnings && errors < diagnostics.len() {
        let message = match diagnostics.len() - errors {
            1 => "warnings are denied, and there is one".to_owned(),
            count => format!("warnings are denied, and there are {count}"),
        };
        diagnostics.insert(errors, Diagnostic::error(Code::Denied, message));
    }
}

/// What each stage made of the inputs.
#[derive(Debug)]
pub struct Compilation {
    pub sources: Sources,
    pub attributes: Attributes,
    pub mission: Mission,
    pub layout: Layout,
    /// Errors first, each kind in file order.
    pub diagnostics: Vec<Diagnostic>,
}

impl Compilation {
    /// Compiles one text that is in memory.
    pub fn of_text(name: &str, text: &str, options: &Options) -> Self {
        let mut inputs = Inputs::default();
        inputs.add(name, text.as_bytes());
        inputs.resolve(options)
    }

    pub fn failed(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn render(&self, style: Style) -> String {
        diagnostic::render(&self.diagnostics, &self.sources, style)
    }

    /// Adds an error that has no place in the inputs.
    pub fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.insert(0, error);
        None
    }

    /// The layout, if it is whole and has something to decode.
    pub fn decodable(&mut self) -> Option<&Layout> {
        if self.failed() {
            return None;
        }
        if self.layout.links.is_empty() {
            let error = Diagnostic::error(Code::NoMeasurements, "no link can be compiled");
            let help = if self.diagnostics.iter().any(|found| found.code == Code::LeftOut) {
                "every link is left out; mend the faults of one"
            } else {
                "add the input that has the link's P, B, S or Q group, or use `--words` for the raw \
                 words of a bus"
            };
            return self.fail(error.help(help));
        }
        if self.layout.decoded().is_empty() {
            return self.fail(Diagnostic::error(Code::NoMeasurements, "no link has a measurement"));
        }
        Some(&self.layout)
    }

    /// The decoder's source, proved; or `None` with an error among the diagnostics.
    #[cfg(feature = "emit")]
    pub fn rust(&mut self) -> Option<String> {
        self.decodable()?;
        let internal = |message| Diagnostic::error(Code::Internal, message);
        let text = match crate::emit::rust(&self.layout, &self.sources) {
            Ok(text) => text,
            Err(error) => {
                return self.fail(internal(format!("the generated code does not parse: {error}")));
            }
        };
        let Err(faults) = crate::verify::prove(&text, &self.mission, &self.sources) else {
            return Some(text);
        };
        let unproved = |fault| internal(format!("the generated code fails its proof at {fault}"));
        self.diagnostics.splice(..0, faults.iter().map(unproved));
        None
    }
}
