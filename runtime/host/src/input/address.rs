//! What DATA names.

use std::ffi::OsString;
use std::fs::{self, File};
use std::net::TcpStream;
use std::path::PathBuf;
use std::{fmt, io};

use super::file::Stored;
use super::live::Piped;
use super::udp::Udp;
use super::{Held, Inbox, Source};
use crate::console::Console;
use crate::error::{Error, Result};
use crate::options::Reading;

/// Where data comes from.
#[derive(Clone, Debug)]
pub(crate) enum Address {
    /// A file, a named pipe or a device.
    File(PathBuf),
    Stdin,
    /// An address and port to listen on.
    Udp(String),
    /// A host and port to connect to.
    Tcp(String),
    /// A file's bytes, which a program has in memory.
    #[cfg_attr(not(feature = "tables"), expect(dead_code))]
    Held(Held),
    /// Chunks that a program hands over one by one.
    Pushed(Inbox),
}

impl From<OsString> for Address {
    fn from(text: OsString) -> Self {
        match text.to_str().and_then(|text| text.split_once("://")) {
            Some(("udp", place)) => Self::Udp(place.to_owned()),
            Some(("tcp", place)) => Self::Tcp(place.to_owned()),
            _ if text == "-" => Self::Stdin,
            _ => Self::File(text.into()),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Stdin => f.write_str("standard input"),
            Self::Udp(place) => write!(f, "udp://{place}"),
            Self::Tcp(place) => write!(f, "tcp://{place}"),
            Self::Held(_) | Self::Pushed(_) => f.write_str("the data"),
        }
    }
}

impl Address {
    pub fn is_socket(&self) -> bool {
        matches!(self, Self::Udp(_) | Self::Tcp(_))
    }

    /// The source, and its size if that is known.
    pub(super) fn open(
        &self,
        reading: &Reading,
        console: &Console,
    ) -> Result<(Box<dyn Source>, Option<u64>)> {
        let failed = |cause| Error::reading(self, cause);
        let timeout = reading.idle_timeout;
        let live: Box<dyn Source> = match self.clone() {
            Self::File(path) => {
                let metadata = fs::metadata(&path).map_err(failed)?;
                if metadata.is_file() {
                    let stored = Stored::new(File::open(path).map_err(failed)?, self);
                    return Ok((Box::new(stored), Some(metadata.len())));
                }
                Box::new(Piped::spawn(self, timeout, move || File::open(path)))
            }
            Self::Stdin => Box::new(Piped::spawn(self, timeout, || Ok(io::stdin()))),
            Self::Tcp(place) => Box::new(Piped::spawn(self, timeout, || TcpStream::connect(place))),
            Self::Udp(place) => Box::new(Udp::listen(&place, reading, console)?),
            Self::Held(held) => return Ok((Box::new(held.forwards()), Some(held.size()))),
            Self::Pushed(inbox) => Box::new(inbox),
        };
        Ok((live, None))
    }
}
