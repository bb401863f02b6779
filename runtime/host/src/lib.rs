//! Everything around a decoder that needs an operating system: files, sockets, progress and table
//! formats.
//!
//! `tmatsc decode` and the program of a generated package are both this crate, so they take the
//! same options and write the same bytes. A decoder itself never needs it.
//!
//! It has no public interface: only generated packages and the command call it.

mod advice;
mod console;
mod derived;
mod error;
mod family;
mod info;
mod input;
mod label;
mod link;
mod mission;
mod options;
mod outcome;
mod output;
mod program;
mod recording;
mod report;
mod routing;
mod run;
mod session;
mod tunnel;
mod unmatched;
#[doc(hidden)]
pub mod v1;
mod window;

/// For the `tmatsc` command, which pins this crate's version. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::console::Console;
    pub use crate::error::{Error, Result};
    pub use crate::info::{InfoOptions, info};
    pub use crate::input::{Content, Reassembler};
    pub use crate::mission::{Links, Mission, Placement, Review, TmatsInput};
    pub use crate::options::Options;
    pub use crate::output::{CsvRows, Destination, Output};
    pub use crate::run::decode;
    pub use crate::window::start_time;
}
