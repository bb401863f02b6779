//! A file's bytes in memory.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::file::CHUNK_BYTES;
use super::{Chunk, Source};
use crate::error::Result;

#[derive(Clone)]
pub(crate) struct Held(pub Arc<dyn AsRef<[u8]> + Send + Sync>);

pub(super) struct Reader {
    held: Held,
    unread: Range<usize>,
    is_backwards: bool,
}

impl Held {
    fn bytes(&self) -> &[u8] {
        (*self.0).as_ref()
    }

    pub(super) fn size(&self) -> u64 {
        self.bytes().len() as u64
    }

    pub(super) fn forwards(&self) -> Reader {
        Reader { held: self.clone(), unread: 0..self.bytes().len(), is_backwards: false }
    }

    /// The chunks come last first, each with its bytes as they are stored.
    pub(super) fn backwards(&self) -> Reader {
        Reader { is_backwards: true, ..self.forwards() }
    }
}

impl fmt::Debug for Held {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.size())
    }
}

impl Source for Reader {
    fn read(&mut self, _: bool) -> Result<Chunk> {
        let (Range { start, end }, length) =
            (self.unread.clone(), self.unread.len().min(CHUNK_BYTES));
        let chunk;
        (chunk, self.unread) = match self.is_backwards {
            true => (end - length..end, start..end - length),
            false => (start..start + length, start + length..end),
        };
        Ok(if length == 0 { Chunk::End } else { Chunk::Bytes(self.held.bytes()[chunk].to_vec()) })
    }

    fn position(&self) -> u64 {
        self.held.size() - self.unread.len() as u64
    }
}
