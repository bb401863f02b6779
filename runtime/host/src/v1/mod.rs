//! The interface between generated bindings and this crate. It only ever gains items.
//!
//! Options are spelt as on the command line, so a new one needs no new item.

mod account;
mod arguments;
mod feed;
#[cfg(feature = "tables")]
mod tables;

use std::ffi::CString;

pub use tmatsc_runtime::{Epoch, Flags, Limits, Measurement, Sample, Time, Value};

pub use self::account::Account;
pub use self::feed::{Content, Feed};
#[cfg(feature = "tables")]
pub use self::tables::{Data, tables};
pub use crate::console::Listener;
use crate::error::Error;
pub use crate::output::Delivery;
#[cfg(feature = "tables")]
pub use crate::output::Table;
pub use crate::program::Program;

/// A measurement or a derived parameter.
#[non_exhaustive]
pub struct Listed {
    /// Its name, units and limits.
    pub measurement: &'static Measurement<'static>,
    /// The path of its link; of a derived parameter, the name of its trigger's link.
    pub link: &'static str,
    /// Whether it is computed from others.
    pub is_derived: bool,
}

/// Every link's measurements, and then the derived parameters.
pub fn measurements(program: &Program<'static>) -> Vec<Listed> {
    let measured = program.links.all.iter().map(|link| (*link).link()).flat_map(|link| {
        let listed = |measurement| Listed { measurement, link: link.path, is_derived: false };
        link.measurements.iter().map(listed)
    });
    let derived = program.links.parameters().iter().map(|parameter| Listed {
        measurement: &parameter.measurement,
        link: parameter.link,
        is_derived: true,
    });
    measured.chain(derived).collect()
}

/// Flags as programs in other languages see them. Each keeps its bit for good.
#[inline]
pub fn flag_bits(flags: Flags) -> u32 {
    flags.bits().into()
}

/// Each flag's bit, and its name in output files.
pub fn flag_names() -> impl Iterator<Item = (u32, &'static str)> {
    Flags::NAMED.iter().map(|(flag, name)| (flag_bits(*flag), *name))
}

/// `text` with U+FFFD for each NUL, at which C would take it to end.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{FFFD}")).unwrap_or_default()
}

/// Why decoding did not succeed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// What is at fault.
    pub cause: Cause,
    /// What the command would say.
    pub message: String,
}

/// What is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// An option is wrong, or names what the decoder does not have.
    Options,
    /// The data cannot be read or decoded.
    Data,
    /// The caller asked to stop.
    Stopped,
    /// The feed has been finished.
    Finished,
}

impl Failure {
    fn of(error: Error) -> Self {
        let (cause, message) = match error {
            Error::Usage(message) => (Cause::Options, message),
            Error::Failed(message) => (Cause::Data, message),
            Error::Reported => (Cause::Data, "the data cannot be decoded".into()),
            Error::Interrupted | Error::ClosedPipe => {
                (Cause::Stopped, "decoding was stopped".into())
            }
        };
        Self { cause, message }
    }
}
