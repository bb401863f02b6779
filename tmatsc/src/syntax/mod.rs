//! From the bytes of an input to attributes with spans.

mod attributes;
mod code_name;
pub mod digest;
mod encoding;
pub mod formula;
mod misindexed;
mod report;
mod scope;
mod setup_record;
mod statement;
mod text;
mod tidy;
mod xml;

use std::io::{self, Read};

pub use attributes::{Attribute, AttributeId, Attributes, Group};
pub use code_name::{CodeName, describes_data, is_free_form};
pub use report::{Draft, Report};
pub use scope::Scope;
pub use tidy::tidy;

use encoding::Decoded;
use setup_record::Runs;

use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::limits;
use crate::source::{Source, Sources, Span};

/// Reads one input: TMATS text or XML, or a recording, of which only the setup record is read.
pub fn read(
    name: &str,
    input: impl Read,
    sources: &mut Sources,
    attributes: &mut Attributes,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let bytes = match tmats_bytes(name, input, diagnostics) {
        Ok(bytes) => bytes,
        Err(diagnostic) => return diagnostics.push(*diagnostic),
    };
    let sha256 = digest::sha256(&[&bytes]);
    let Decoded { text, bytes, garbled } = encoding::decode(bytes);
    let id = sources.add(Source::new(name.to_owned(), text, sha256));

    let (text, known, mut found) = (&sources[id].text, attributes.all().len(), Vec::new());
    let read = if xml::is_xml(text) { xml::read } else { text::read };
    read(id, text, attributes, &mut found);
    if attributes.all().len() == known && !found.iter().any(Diagnostic::is_error) {
        let message = format!("`{name}` holds no TMATS attributes");
        let error = Diagnostic::error(Code::NotTmats, message);
        diagnostics.extend(found.into_iter().filter(|one| one.code == Code::UnknownElement));
        return diagnostics.push(Diagnostic { help: encoding::advice(text), ..error });
    }
    if attributes.may_have("SHA") {
        let file = bytes.as_deref().unwrap_or(text.as_bytes());
        found.extend(digest::check(&attributes.all()[known..], file));
    }
    found.extend(attributes.all()[known..].iter().find_map(overlong_name));
    found.extend(garbled.map(|part| {
        let message = format!(
            "{} suggests that `{name}` is in an encoding that it does not state",
            quoted(&text[part.clone()])
        );
        Diagnostic::warning(Code::Encoding, message).at(Span::new(id, part))
    }));
    attributes.index();
    diagnostics.append(&mut found);
}

/// Later stages repeat a name for each thing that it names, so its length multiplies.
fn overlong_name(attribute: &Attribute) -> Option<Diagnostic> {
    let is_name = || matches!(&*attribute.code.name, "DLN" | "MN" | "DCN" | "ID");
    (attribute.value.len() > limits::NAME_BYTES && is_name()).then(|| {
        let message = format!(
            "`{}` is longer than the limit of {} bytes",
            attribute.code,
            limits::NAME_BYTES
        );
        Diagnostic::error(Code::Limit, message).at(attribute.span())
    })
}

/// The error for an input that cannot be opened or read.
pub fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::error(Code::Unreadable, format!("cannot read `{name}`: {error}"))
}

/// The start of an input. In a capture, datagram headers would pass for part of the setup record.
fn probe(name: &str, input: impl Read) -> Result<Vec<u8>, Box<Diagnostic>> {
    const CAPTURE_MAGIC: [u32; 3] = [0xA1B2_C3D4, 0xA1B2_3C4D, 0x0A0D_0D0A];
    let mut start = Vec::new();
    let read = input.take(setup_record::PROBE_BYTES).read_to_end(&mut start);
    read.map_err(|error| unreadable(name, &error))?;
    let opens_with = |magic: &u32| {
        [magic.to_le_bytes(), magic.to_be_bytes()].iter().any(|bytes| start.starts_with(bytes))
    };
    // The last magic number is also two blank lines, but text has no zero bytes so soon.
    if CAPTURE_MAGIC.iter().any(opens_with) && start.iter().take(16).any(|byte| *byte == 0) {
        let error = Diagnostic::error(Code::NotTmats, format!("`{name}` is a network capture"));
        return Err(error.help("only `tmatsc decode` and `tmatsc info` read captures").into());
    }
    Ok(start)
}

fn tmats_bytes(
    name: &str,
    mut input: impl Read,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<u8>, Box<Diagnostic>> {
    let mut bytes = probe(name, &mut input)?;
    let failed = |error| Box::new(unreadable(name, &error));
    if setup_record::is_recording(&bytes) {
        let run = Runs::new(bytes, input).next_run().map_err(failed)?;
        let run = run.ok_or_else(|| no_setup_record(name))?;
        diagnostics.extend(run.warning(name));
        bytes = run.text;
    } else {
        input.take(limits::TEXT_BYTES as u64).read_to_end(&mut bytes).map_err(failed)?;
    }
    check_size(name, &bytes).map(|()| bytes)
}

fn check_size(name: &str, text: &[u8]) -> Result<(), Box<Diagnostic>> {
    if text.len() > limits::TEXT_BYTES {
        let message = format!("`{name}` has over {} MiB of text", limits::TEXT_BYTES >> 20);
        return Err(Diagnostic::error(Code::Limit, message).into());
    }
    Ok(())
}

fn no_setup_record(name: &str) -> Diagnostic {
    Diagnostic::error(Code::NotTmats, format!("the recording `{name}` has no setup record"))
}

/// Each setup record of a recording that differs from the one before it, byte for byte.
pub fn setup_records(
    name: &str,
    mut input: impl Read,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Vec<u8>>, Box<Diagnostic>> {
    let start = probe(name, &mut input)?;
    let failed = |error| Box::new(unreadable(name, &error));
    if !setup_record::is_recording(&start) {
        let error =
            Diagnostic::error(Code::NotTmats, format!("`{name}` is no Chapter 10 recording"));
        return Err(error.help("if it is TMATS already, `tmatsc fmt` rewrites it").into());
    }
    let (mut runs, mut records, mut damage) =
        (Runs::new(start, input), Vec::<Vec<u8>>::new(), None);
    while let Some(run) = runs.next_run().map_err(failed)? {
        check_size(name, &run.text)?;
        damage = damage.or_else(|| run.warning(name));
        for record in run.records() {
            if !record.is_empty() && records.last().is_none_or(|last| last != record) {
                records.push(record.to_vec());
            }
        }
    }
    warnings.extend(damage);
    if records.is_empty() { Err(no_setup_record(name).into()) } else { Ok(records) }
}
