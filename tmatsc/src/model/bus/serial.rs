//! The S group: how its messages are bounded and told apart.

use super::serial_fields::Fields;
use super::{ByteOrder, Context, Elements, Message, Protocol, Selector, Stream};
use crate::diagnostic::Code;
use crate::limits;
use crate::model::Pattern;
use crate::model::measurement::all;
use crate::model::reader::{Field, Given, Reader, Shortfall, or};
use crate::spelling::after_hex_prefix;

/// The longest ID, in bytes.
const ID_BYTES: usize = 64;

/// What the messages of one stream share.
#[derive(Clone, Copy)]
pub struct Setting<'a, 'g> {
    pub(super) context: Context<'a, 'g>,
    pub link: &'a str,
    pub is_text: bool,
    /// Bits in an element.
    pub size: u32,
    /// In elements; `None` if messages are delimited.
    pub length: Option<Given<u32>>,
    pub bytes: ByteOrder,
    /// Whether a delimited message can have a second field.
    pub has_separators: bool,
    id_field: Option<Given<u32>>,
}

pub fn read<'a>(
    context: Context<'a, '_>,
    group: Reader<'a>,
    link: Given<&'a str>,
) -> Option<Vec<Stream>> {
    let entries =
        group.counted(r"NS\N", &["SNA", "MDT", "MDL", r"NMS\N", "MN"], Shortfall::Warning);
    let stream = |entry: &Reader<'a>| {
        let (setting, protocol) = entry.report.checked(|| bounds(context, *entry, link.value))?;
        let definitions = entry.counted(
            r"NMS\N",
            &["MID", "MNA", r"NFLDS\N", "FNUM", r"MN\N", "MN"],
            Shortfall::Error,
        );
        if definitions.iter().any(|message| message.has("MID")) {
            entry.required("MIDL", "the field that holds a message's ID").text()?;
        }
        let messages = all(definitions.into_iter().map(|message| setting.message(message)))?;
        let part = entry.label("SNA", "STREAM ");
        let channels = context.recorder.carrying(link.value, &part, entries.len() == 1);
        Some(Stream { part, channels, host: None, protocol, messages })
    };
    let streams = all(entries.iter().map(stream))?;
    context.recorder.check_choice(link, &streams);
    Some(streams)
}

pub fn byte_order(field: Field<'_>) -> Option<Given<ByteOrder>> {
    field.keyword(&[("B", ByteOrder::HighFirst), ("L", ByteOrder::LowFirst)])
}

fn bounds<'a, 'g>(
    context: Context<'a, 'g>,
    stream: Reader<'a>,
    link: &'a str,
) -> Option<(Setting<'a, 'g>, Protocol)> {
    let (report, is_text) = (stream.report, !stream.switch("MDT", "BINARY", "ASCII"));
    let layout = stream.optional("MDL").keyword(&[("DELIMITED", true), ("FIXED", false)]);
    let size = match stream.optional("MES").integer(1..=limits::WORD_BITS) {
        // Recorders keep a 7-bit character in a byte.
        Some(size) if is_text && !(7..=8).contains(&size.value) => {
            return report
                .error(
                    Code::Unsupported,
                    size.at,
                    "gives text whose characters are no bytes; that is not supported",
                )
                .fail();
        }
        size => {
            if is_text {
                8
            } else {
                or(size, 8)
            }
        }
    };
    let id_field = stream.optional("MIDL").integer(0..=u32::MAX).filter(|field| field.value > 0);
    let bytes = or(byte_order(stream.optional("DO")), ByteOrder::HighFirst);
    let has_separators = stream.has("FDEL") || stream.children(&["FDEL"]).next().is_some();
    let mut setting =
        Setting { context, link, is_text, size, length: None, bytes, has_separators, id_field };
    if !or(layout, stream.has("MDEL")) {
        setting.length = stream
            .required("MLEN", "the length of a message")
            .integer(1..=limits::MESSAGE_BITS / size);
        return Some((setting, Protocol::Fixed { elements: setting.length?.value, size }));
    }
    if !is_text {
        return report
            .error(
                Code::Unsupported,
                stream.peek("MDT")?.at,
                "is binary, but only text can be delimited",
            )
            .fail();
    }
    let count = if stream.has(r"NDFEL\N") { r"NDFEL\N" } else { r"NFDEL\N" };
    // Editions before 106-15 have one field delimiter, without an index of its own.
    let own = stream.has("FDEL").then_some(stream);
    let entries: Vec<_> = stream.children(&["FDEL"]).chain(own).collect();
    stream.check_count(count, entries.len(), Shortfall::Error);
    let separators =
        all(entries.iter().map(|entry| Some(delimiter(entry.optional("FDEL"))?.value)));
    let end = delimiter(stream.required("MDEL", "what ends a message"))?;
    if let Some(length) = stream
        .optional("MDLEN")
        .integer(0..=u32::MAX)
        .filter(|length| length.value as usize != end.value.len())
    {
        let predicate =
            format!("is {}, but the delimiter has {} bytes", length.value, end.value.len());
        return report
            .error(Code::WrongCount, length.at, predicate)
            .also(end.at, "is the delimiter")
            .fail();
    }
    Some((
        setting,
        Protocol::Delimited { end: end.value, separators: separators?, id_field: or(id_field, 0) },
    ))
}

/// A name, one character that is no hexadecimal digit, text in quotes, or hexadecimal bytes.
fn delimiter(field: Field<'_>) -> Option<Given<Vec<u8>>> {
    let given = field.text()?;
    let named: [(&str, &[u8]); 5] =
        [("CRLF", b"\r\n"), ("CR", b"\r"), ("LF", b"\n"), ("BLANK", b" "), ("TAB", b"\t")];
    let text = unquoted(given.value).unwrap_or(given.value);
    let bytes = match named.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        Some((_, bytes)) => Some(bytes.to_vec()),
        None if text != given.value || (text.len() == 1 && hexadecimal(text).is_none()) => {
            Some(text.into())
        }
        None => hexadecimal(text),
    };
    match bytes.filter(|bytes| (1..=ID_BYTES).contains(&bytes.len())) {
        Some(bytes) => Some(given.map(|_| bytes)),
        None => field
            .is_not("a delimiter")?
            .help(
                "write `CRLF`, `CR`, `LF`, `blank`, `tab`, one character, or bytes such as `0x3B`",
            )
            .fail(),
    }
}

fn unquoted(text: &str) -> Option<&str> {
    text.strip_prefix(['"', '“', '\''])?.strip_suffix(['"', '”', '\''])
}

/// With or without `0x`. An odd number of digits lacks a leading zero.
fn hexadecimal(text: &str) -> Option<Vec<u8>> {
    let digits = after_hex_prefix(text).unwrap_or(text);
    let digits: Vec<u8> =
        digits.chars().map(|digit| Some(digit.to_digit(16)? as u8)).collect::<Option<_>>()?;
    let bytes =
        digits.rchunks(2).rev().map(|pair| pair.iter().fold(0, |byte, digit| byte << 4 | digit));
    (!digits.is_empty()).then(|| bytes.collect())
}

impl<'a> Setting<'a, '_> {
    fn message(self, entry: Reader<'a>) -> Option<Message> {
        let fields = entry.report.checked(|| Fields::read(self, entry))?;
        let selector = entry.report.checked(|| self.selector(entry, &fields));
        let entries = entry.counted(r"MN\N", &["MN", "MBFM", r"NML\N", "MFN"], Shortfall::Error);
        let readings = self
            .context
            .readings(entries, "MN", |measurement, name| fields.measurement(measurement, name));
        let id = entry.peek("MID").map(|id| unquoted(id.value).unwrap_or(id.value).to_owned());
        let name =
            id.filter(|_| !entry.has("MNA")).unwrap_or_else(|| entry.label("MNA", "MESSAGE "));
        Some(Message {
            name,
            at: entry.peek("MID").map_or(entry.anchor(), |id| id.at),
            selector: selector?,
            inner: None,
            readings,
        })
    }

    fn selector(self, message: Reader<'_>, fields: &Fields<'_, '_>) -> Option<Selector> {
        let Some(id_field) = self.id_field else { return Some(Selector::Any) };
        let field = message.required("MID", "the message's ID");
        let (given, text) = (field.text()?, unquoted(field.text()?.value));
        let id = text.map(|text| text.as_bytes().to_vec()).or_else(|| hexadecimal(given.value));
        let Some(id) = id.filter(|id| (1..=ID_BYTES).contains(&id.len())) else {
            return field
                .is_not(&format!("an ID of up to {ID_BYTES} bytes"))?
                .help("put text in quotes, or write hexadecimal digits")
                .fail();
        };
        if self.length.is_none() {
            return Some(Selector::DelimitedId(id.trim_ascii().to_vec()));
        }
        let is_number = text.is_none() && !self.is_text;
        let place: Elements =
            fields.elements(id_field, if is_number { self.bytes } else { ByteOrder::HighFirst })?;
        let (bits, length) = (
            id.iter().flat_map(|byte| Pattern::of((*byte).into(), 8).0),
            (place.count * place.size) as usize,
        );
        let bits: Vec<_> = if is_number {
            bits.skip_while(|bit| *bit == Some(false)).collect()
        } else {
            bits.collect()
        };
        if bits.len() > length || length > 8 * ID_BYTES {
            let predicate = format!(
                "has {} bits, which do not fit its field of {length}, or that is over {ID_BYTES} bytes",
                bits.len()
            );
            return message
                .report
                .error(Code::Width, given.at, predicate)
                .also(id_field.at, "names the field")
                .fail();
        }
        let spare = length - bits.len();
        let padded = |byte: u8| {
            Pattern(
                bits.iter()
                    .copied()
                    .chain(Pattern::of(byte.into(), 8).0.into_iter().cycle().take(spare))
                    .collect(),
            )
        };
        Some(Selector::Id(
            place,
            match is_number || spare == 0 {
                true => vec![Pattern([vec![Some(false); spare], bits].concat())],
                false => vec![padded(b' '), padded(0)],
            },
        ))
    }
}
