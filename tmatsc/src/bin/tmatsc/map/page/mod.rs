//! The page of `--emit html`. Its script draws what is worked out here, and converts no value itself.

mod calibration;
mod data;
mod warnings;

use base64::prelude::{BASE64_STANDARD, Engine};
use handlebars::Handlebars;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tmatsc::diagnostic::{Code, Diagnostic};
use tmatsc::driver::Compilation;
use tmatsc::emit::{self, visible};
use tmatsc::verify::{self, report::Report};
use tmatsc_templates::{MAP, MAP_SCRIPT, MAP_STYLE};

/// The page; or `None` with an error among the diagnostics.
pub fn html(compilation: &mut Compilation) -> Option<String> {
    if !super::has_links(compilation) {
        return None;
    }
    let has_decoder = !compilation.layout.decoded().is_empty();
    let report = if has_decoder { report(compilation)? } else { Value::Null };
    let mut data = data::page(compilation, report);
    make_visible(&mut data);

    // A browser reads CR LF as LF before it compares a digest.
    let [script, style] = [MAP_SCRIPT, MAP_STYLE].map(|text| text.replace("\r\n", "\n"));
    let digest = |text: &str| BASE64_STANDARD.encode(Sha256::digest(text));
    let context = json!({
        "title": data["title"],
        "tool": concat!("tmatsc ", env!("CARGO_PKG_VERSION")),
        // Without `<`, nothing in the data can end its element or start a comment.
        "data": data.to_string().replace('<', r"\u003c"),
        "script_digest": digest(&script),
        "style_digest": digest(&style),
        "script": script,
        "style": style,
    });
    let mut handlebars = Handlebars::new();
    handlebars.set_strict_mode(true);
    handlebars.render_template(MAP, &context).map_or_else(
        |error| {
            compilation
                .fail(Diagnostic::error(Code::Internal, format!("a template failed: {error}")))
        },
        Some,
    )
}

/// The report of `tmatsc verify`, which has each measurement's TMATS lines and proved accessor.
fn report(compilation: &mut Compilation) -> Option<Value> {
    let Compilation { layout, mission, sources, attributes, .. } = &*compilation;
    if let Ok(decoder) = &emit::rust(layout, sources)
        && let Ok(proof) = &verify::prove(decoder, mission, sources)
    {
        let report =
            Report { proof, decoder_name: "", decoder, sources, attributes, warnings: &[] };
        return Some(report.json());
    }
    // It fails in the same way, and says why.
    compilation.rust().and(None)
}

/// Spells out, in every string, the characters that would hide or reorder others.
fn make_visible(value: &mut Value) {
    match value {
        Value::String(text) if !text.bytes().all(|byte| matches!(byte, b'\n' | b' '..=b'~')) => {
            *text = Vec::from_iter(text.lines().map(visible)).join("\n");
        }
        Value::Array(items) => items.iter_mut().for_each(make_visible),
        Value::Object(fields) => fields.values_mut().for_each(make_visible),
        _ => {}
    }
}
