//! Compiles TMATS (IRIG 106 Chapter 9) to Rust telemetry decoders.
//!
//! Use [`Builder`] from a build script, and turn off the default features there but `emit`:
//! the others are for the `tmatsc` command.

#[cfg(feature = "emit")]
mod builder;
mod lint;
#[cfg(feature = "emit")]
mod parallel;
mod skip;
mod spelling;

#[cfg(feature = "emit")]
pub use builder::{Builder, Error, Generated};
pub use options::MaskOrder;

/// The interface between a generated package and this crate. It only ever gains items.
#[doc(hidden)]
pub mod v1 {
    pub use crate::outline::check_setup;
}

// The stages. They are open to the command, the tests and the fuzzers, but are no stable interface.
#[doc(hidden)]
pub mod assumptions;
#[doc(hidden)]
pub mod catalog;
#[doc(hidden)]
pub mod diagnostic;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod diff;
#[doc(hidden)]
pub mod driver;
#[cfg(feature = "emit")]
#[doc(hidden)]
pub mod emit;
#[cfg(feature = "interpret")]
#[doc(hidden)]
pub mod interpret;
#[doc(hidden)]
pub mod layout;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod options;
#[doc(hidden)]
pub mod outline;
#[doc(hidden)]
pub mod output;
#[cfg(feature = "interpret")]
#[doc(hidden)]
pub mod simulate;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod syntax;
#[cfg(feature = "emit")]
#[doc(hidden)]
pub mod verify;
