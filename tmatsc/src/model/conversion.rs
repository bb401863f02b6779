//! The C group: the type of conversion, and what a display needs.

pub use tmatsc_runtime::Limits;
pub use tmatsc_runtime::v1::{Encoding, TimeWord};

use super::calibration::{self, Calibration};
use super::groups::sole;
use super::number_format::{BINARY_FORMATS, Binary, FLOATS, NumberFormat, weights};
use super::reader::{Given, Reader, or, parse_real};
use super::time_word;
use crate::diagnostic::{Code, quoted};
use crate::options::Options;
use crate::syntax::AttributeId;

#[derive(Clone, Debug)]
pub struct Conversion {
    /// The C group's name; `None` if the measurement has no C group.
    pub at: Option<AttributeId>,
    pub encoding: Encoding,
    /// The width that the encoding needs, if it has one.
    pub bits: Option<Given<u32>>,
    /// Bit numbers from 1 at the msb, each with its weight or `None` for a sign. If there are any,
    /// they take the place of the encoding, and other bits weigh nothing.
    pub weights: Vec<(Given<u32>, Option<f64>)>,
    pub calibration: Calibration,
    pub units: String,
    pub description: String,
    pub range: Limits,
    pub warning: Limits,
    pub alert: Limits,
    /// In seconds.
    pub filter_delay: Option<f64>,
    /// Why the values are only raw bits, or empty.
    pub note: String,
    pub time_word: Option<TimeWord>,
}

impl Default for Conversion {
    fn default() -> Self {
        let none = Limits { low: None, high: None };
        Self {
            at: None,
            encoding: Encoding::Unsigned,
            bits: None,
            weights: Vec::new(),
            calibration: Calibration::None,
            units: String::new(),
            description: String::new(),
            range: none,
            warning: none,
            alert: none,
            filter_delay: None,
            note: String::new(),
            time_word: None,
        }
    }
}

#[derive(Clone, Copy)]
enum Kind {
    Calibrated(fn(Reader<'_>) -> Option<Calibration>),
    /// With the attribute that says which part of the time.
    Time(&'static str),
    /// With what the bits are.
    Raw(&'static str),
    Derived,
}

const KINDS: &[(&str, Kind)] = &[
    ("NON", Kind::Calibrated(|_| Some(Calibration::None))),
    (
        "COE",
        Kind::Calibrated(|group| {
            calibration::coefficients(group, "CO").map(Calibration::Polynomial)
        }),
    ),
    (
        "NPC",
        Kind::Calibrated(|group| {
            calibration::coefficients(group, "NPC").map(Calibration::NegativePowers)
        }),
    ),
    ("PRS", Kind::Calibrated(calibration::pair_sets)),
    ("DIS", Kind::Calibrated(calibration::states)),
    ("DER", Kind::Derived),
    ("PTM", Kind::Time("PTM")),
    ("NTM", Kind::Time("NTM")),
    ("BTM", Kind::Time("BTM")),
    ("VOI", Kind::Raw("digital voice")),
    ("VID", Kind::Raw("digital video")),
    ("OTH", Kind::Raw("a conversion that the TMATS only describes")),
    ("SP", Kind::Raw("special processing")),
];

/// The conversion that a measurement's C groups give.
pub fn read(groups: &[Reader<'_>], options: &Options) -> Option<Conversion> {
    read_or(groups, None, options)
}

/// Like [`read`], with the number format that holds unless they give one.
pub fn read_or(
    groups: &[Reader<'_>],
    format: Option<NumberFormat>,
    options: &Options,
) -> Option<Conversion> {
    if groups.is_empty() {
        let (encoding, bits) = format.unwrap_or((Encoding::Unsigned, None));
        return Some(Conversion { encoding, bits, ..Conversion::default() });
    }
    let group = sole(groups)?;
    let (report, mut conversion) = (group.report, described(group)?);
    // Details without the attribute that selects them must not fall back to plain counts.
    let has_any = |names: &[&str]| {
        names.iter().any(|name| group.has(name)) || group.children(names).next().is_some()
    };
    let binary = match has_any(&["FPF", "BWTB", "BWTV"]) {
        true => Some(group.required("BFM", "the binary format").keyword(BINARY_FORMATS)?),
        false => group.optional("BFM").keyword(BINARY_FORMATS),
    };
    let kind = if has_any(&["DCT", "CO", "NPC", "PS3", "DICC", "DPA", "PTM", "NTM", "BTM", "OTH"]) {
        Some(group.required("DCT", "the type of conversion").keyword(KINDS)?)
    } else {
        None
    };

    let calibrate = match (binary, kind) {
        (_, Some(Given { value: Kind::Raw(what), at })) => {
            return Some(raw(conversion, what, at, group));
        }
        (Some(Given { value: Binary::Other, at }), _) => {
            return Some(raw(
                conversion,
                "a number format that the TMATS only describes",
                at,
                group,
            ));
        }
        (_, Some(Given { value: Kind::Derived, at })) => {
            let error = report.error(
                Code::DuplicateName,
                at,
                "derives a measurement that also has a place in a frame",
            );
            return error.help("rename one of them").fail();
        }
        (_, Some(Given { value: Kind::Time(part), .. })) => {
            let is_bcd =
                binary.is_some_and(|binary| binary.value == Binary::Integer(Encoding::Bcd));
            return time_word::read(group, part, is_bcd, conversion, options);
        }
        (_, Some(Given { value: Kind::Calibrated(read), .. })) => Some(read),
        (_, None) => None,
    };
    let calibration = calibrate.map_or(Some(Calibration::None), |read| read(group));
    match binary.map(|binary| binary.value) {
        Some(Binary::Integer(encoding)) => conversion.encoding = encoding,
        Some(Binary::Float) => {
            let float = group.required("FPF", "the floating-point format").keyword(FLOATS)?;
            (conversion.encoding, conversion.bits) =
                (float.value.0, Some(float.map(|(_, bits)| bits)));
        }
        Some(Binary::Weights) => conversion.weights = weights(group)?,
        _ if group.has("BFM") => return None,
        _ if let Some(format) = format => (conversion.encoding, conversion.bits) = format,
        _ => {
            let predicate = format!(
                "has no binary format (`{}`), so it is taken as unsigned",
                group.scope.spell("BFM")
            );
            report.warning(Code::Missing, conversion.at?, predicate);
        }
    }
    conversion.calibration = calibration?;
    if matches!(conversion.calibration, Calibration::States(_))
        && !(conversion.encoding.is_plain() && conversion.weights.is_empty())
    {
        return report
            .error(
                Code::Unsupported,
                binary.map_or(conversion.at?, |binary| binary.at),
                "gives states to a number that is no binary integer; that is not supported",
            )
            .fail();
    }
    Some(conversion)
}

/// What a C group says that no number depends on.
pub fn described(group: Reader<'_>) -> Option<Conversion> {
    let text = |name| or(group.peek(name), "").to_owned();
    let limits = |low, high| Limits { low: figure(group, low), high: figure(group, high) };
    let is_filtered =
        group.peek("FEN").is_none_or(|enabled| !enabled.value.eq_ignore_ascii_case("F"));
    Some(Conversion {
        at: Some(group.peek("DCN")?.at),
        units: text("MN3"),
        description: text("MN1"),
        range: limits("MOT2", "MOT1"),
        warning: limits("MOT6", "MOT5"),
        alert: limits("MOT4", "MOT3"),
        filter_delay: figure(group, "FDL")
            .filter(|_| is_filtered)
            .map(|milliseconds| milliseconds / 1000.0),
        ..Conversion::default()
    })
}

/// No number depends on it, so a bad one is dropped with a warning.
fn figure(group: Reader<'_>, name: &str) -> Option<f64> {
    let Given { value, at } = group.peek(name)?;
    let ignored = || {
        group.report.warning(
            Code::BadValue,
            at,
            format!("is {}, which is not a number, and is ignored", quoted(value)),
        )
    };
    parse_real(value).or_else(|| ignored().fail())
}

/// Raw bits have none of the units or limits of the value that they stand for.
fn raw(described: Conversion, what: &str, at: AttributeId, group: Reader<'_>) -> Conversion {
    group.report.warning(Code::RawBits, at, format!("asks for {what}, so the values are raw bits"));
    let Conversion { at, description, .. } = described;
    Conversion { at, description, note: format!("Raw bits of {what}"), ..Conversion::default() }
}
