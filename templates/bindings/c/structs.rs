//! The header's structs, member for member. They only ever gain members, at their ends.

#![forbid(unsafe_code)]

use std::ffi::{CString, c_char};
use std::ptr;
use std::sync::LazyLock;
use std::sync::atomic::AtomicPtr;

use tmatsc_host::v1::{self, Account, Delivery, Epoch, Flags, Limits, Listed, Value, c_string};

pub static MEASUREMENTS: LazyLock<Vec<Measurement>> = LazyLock::new(|| {
    v1::measurements(&decoder::program()).iter().enumerate().map(Measurement::new).collect()
});

pub static FLAG_NAMES: LazyLock<Vec<(u32, CString)>> =
    LazyLock::new(|| v1::flag_names().map(|(bit, name)| (bit, c_string(name))).collect());

/// A `const char *` that is never freed. Unlike a plain pointer, it may stand in a static.
#[repr(transparent)]
struct Lasting(AtomicPtr<c_char>);

impl Lasting {
    fn new(text: &str) -> Self {
        Self(c_string(text).into_raw().into())
    }
}

#[repr(C)]
pub struct Measurement {
    size: usize,
    index: usize,
    name: Lasting,
    link: Lasting,
    units: Lasting,
    description: Lasting,
    note: Lasting,
    rate_hz: f64,
    filter_delay_s: f64,
    range: [f64; 2],
    warning: [f64; 2],
    alert: [f64; 2],
    is_derived: bool,
}

impl Measurement {
    fn new((index, listed): (usize, &Listed)) -> Self {
        let own = listed.measurement;
        let pair = |Limits { low, high }| [low, high].map(|limit| limit.unwrap_or(f64::NAN));
        Self {
            size: size_of::<Self>(),
            index,
            name: Lasting::new(own.name),
            link: Lasting::new(listed.link),
            units: Lasting::new(own.units),
            description: Lasting::new(own.description),
            note: Lasting::new(own.note),
            rate_hz: own.rate.unwrap_or(f64::NAN),
            filter_delay_s: own.filter_delay.unwrap_or(f64::NAN),
            range: pair(own.range),
            warning: pair(own.warning),
            alert: pair(own.alert),
            is_derived: listed.is_derived,
        }
    }
}

#[repr(i32)]
enum Kind {
    None = 0,
    Real = 1,
    Signed = 2,
    Unsigned = 3,
    Text = 4,
}

#[repr(i32)]
enum Since {
    None = 0,
    Start = 1,
    Year = 2,
    LeapYear = 3,
    Unix = 4,
}

#[repr(C)]
pub struct Sample {
    size: usize,
    measurement: &'static Measurement,
    link: *const c_char,
    text: *const u8,
    text_length: usize,
    time_ns: i64,
    value: f64,
    as_signed: i64,
    as_unsigned: u64,
    raw: u64,
    flags: u32,
    kind: Kind,
    epoch: Since,
    channel: i32,
    has_raw: bool,
}

impl Sample {
    /// It points into `delivery` and `room`.
    #[inline]
    pub fn new(
        delivery: &Delivery<'_>,
        measurement: &'static Measurement,
        room: &mut Vec<u8>,
    ) -> Self {
        let sample = delivery.sample;
        let (kind, as_signed, as_unsigned) = match sample.value {
            Value::Real(_) => (Kind::Real, 0, 0),
            Value::Signed(count) => (Kind::Signed, count, 0),
            Value::Unsigned(count) => (Kind::Unsigned, 0, count),
            Value::Text => (Kind::Text, 0, 0),
            _ => (Kind::None, 0, 0),
        };
        let value = sample.value.as_f64();
        let is_rounded = value.abs() >= (1u64 << f64::MANTISSA_DIGITS) as f64
            && sample.value.as_integer().is_some_and(|count| count != value as i128);
        let flags = sample.flags | if is_rounded { Flags::ROUNDED } else { Flags::NONE };
        let text = sample.state.map_or(ptr::null(), |text| {
            room.clear();
            room.extend(text.bytes().chain([0]));
            room.as_ptr()
        });
        Self {
            size: size_of::<Self>(),
            measurement,
            link: delivery.link.as_ptr(),
            text,
            text_length: sample.state.map_or(0, str::len),
            time_ns: sample.time.map_or(0, |time| time.nanoseconds()),
            value,
            as_signed,
            as_unsigned,
            raw: sample.raw.unwrap_or(0),
            flags: v1::flag_bits(flags),
            kind,
            epoch: match sample.time.map(|time| time.epoch()) {
                Some(Epoch::Start) => Since::Start,
                Some(Epoch::Year { leap: false }) => Since::Year,
                Some(Epoch::Year { leap: true }) => Since::LeapYear,
                Some(Epoch::Unix) => Since::Unix,
                _ => Since::None,
            },
            channel: delivery.channel.map_or(-1, i32::from),
            has_raw: sample.raw.is_some(),
        }
    }
}

#[repr(C)]
pub struct Report {
    size: usize,
    summary: *const c_char,
    is_damaged: bool,
    /// Holds the summary. It lies beyond `size`, where C does not look.
    _owner: Vec<u8>,
}

impl Report {
    pub fn new(account: &Account) -> Self {
        let summary = c_string(&account.summary).into_bytes_with_nul();
        Self {
            size: std::mem::offset_of!(Self, _owner),
            summary: summary.as_ptr().cast(),
            is_damaged: account.is_damaged,
            _owner: summary,
        }
    }
}
