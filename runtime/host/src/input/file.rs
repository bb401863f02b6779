//! Regular files.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use super::{Address, Chunk, Source};
use crate::error::{Error, Result};

/// Small enough to stay in the processor's cache until it is decoded.
pub(super) const CHUNK_BYTES: usize = 64 << 10;

pub(super) struct Stored {
    file: File,
    address: Address,
    position: u64,
}

impl Stored {
    pub fn new(file: File, address: &Address) -> Self {
        Self { file, address: address.clone(), position: 0 }
    }
}

/// A file whose chunks come last first, each with its bytes as they are stored.
pub(super) struct Backwards {
    stored: Stored,
    size: u64,
}

impl Backwards {
    pub fn new(stored: Stored, size: u64) -> Self {
        Self { stored, size }
    }
}

impl Source for Backwards {
    fn read(&mut self, _: bool) -> Result<Chunk> {
        let Stored { file, address, position } = &mut self.stored;
        let mut bytes = vec![0; (self.size - *position).min(CHUNK_BYTES as u64) as usize];
        *position += bytes.len() as u64;
        let read = file
            .seek(SeekFrom::Start(self.size - *position))
            .and_then(|_| file.read_exact(&mut bytes));
        read.map_err(|cause| Error::reading(address, cause))?;
        Ok(if bytes.is_empty() { Chunk::End } else { Chunk::Bytes(bytes) })
    }

    fn position(&self) -> u64 {
        self.stored.position
    }
}

impl Source for Stored {
    fn read(&mut self, _: bool) -> Result<Chunk> {
        let mut bytes = Vec::with_capacity(CHUNK_BYTES);
        let read = (&self.file).take(CHUNK_BYTES as u64).read_to_end(&mut bytes);
        self.position += read.map_err(|cause| Error::reading(&self.address, cause))? as u64;
        Ok(if bytes.is_empty() { Chunk::End } else { Chunk::Bytes(bytes) })
    }

    fn position(&self) -> u64 {
        self.position
    }
}
