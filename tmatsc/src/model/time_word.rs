//! The C group of a word that holds a part of the time.

use super::reader::Reader;
use super::{Calibration, Conversion, Encoding, TimeWord};
use crate::options::Options;

/// A time word gives seconds, or exact nanoseconds if it has 64 bits.
pub fn read(
    group: Reader<'_>,
    name: &str,
    is_bcd: bool,
    described: Conversion,
    options: &Options,
) -> Option<Conversion> {
    use Encoding::{Bcd, BcdMinutes, BcdMinutesPacked, Ntp, Ptp, Unsigned};
    let digits = if is_bcd { Bcd } else { Unsigned };
    let minutes = if options.assumptions.bcd_time_unpacked { BcdMinutes } else { BcdMinutesPacked };
    let parts = [
        (
            "H",
            (
                Some(TimeWord::High),
                if is_bcd { minutes } else { Unsigned },
                Some(if is_bcd { 60.0 } else { 655.36 }),
            ),
        ),
        ("L", (Some(TimeWord::Low), digits, Some(0.01))),
        ("M", (Some(TimeWord::Microseconds), digits, Some(1e-6))),
        ("R", (None, digits, Some(1e-6))),
        ("PTP", (Some(TimeWord::Ptp), Ptp, None)),
        ("PTPS", (Some(TimeWord::PtpSeconds), Unsigned, None)),
        ("PTPNS", (Some(TimeWord::Fraction), Unsigned, Some(1e-9))),
        ("NTP", (Some(TimeWord::Ntp), Ntp, None)),
        ("NTPS", (Some(TimeWord::NtpSeconds), Unsigned, None)),
        ("NTPF", (Some(TimeWord::Fraction), Unsigned, Some(1.0 / 4_294_967_296.0))),
    ];
    let keywords = match name {
        "PTM" => &parts[..3],
        "BTM" => &parts[..4],
        _ => &parts[4..],
    };
    let part =
        group.required(name, "the part of the time that the word holds").keyword(keywords)?;
    let (time_word, encoding, step) = part.value;
    let is_whole = matches!(encoding, Ptp | Ntp);
    Some(Conversion {
        encoding,
        bits: (name == "NTM").then(|| part.map(|_| if is_whole { 64 } else { 32 })),
        calibration: step
            .map_or(Calibration::None, |step| Calibration::Polynomial(vec![0.0, step])),
        units: if is_whole { "ns" } else { "s" }.to_owned(),
        time_word,
        ..described
    })
}
