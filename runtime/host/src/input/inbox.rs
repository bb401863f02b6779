//! Data that a program pushes.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::file::CHUNK_BYTES;
use super::{Chunk, Source};
use crate::error::Result;

/// Room for one chunk, which its clones share.
#[derive(Clone, Debug)]
pub(crate) struct Inbox {
    slot: Arc<Mutex<Option<Chunk>>>,
    pub(super) is_recording: bool,
    pub(super) is_live: bool,
}

impl Inbox {
    pub fn new(is_recording: bool, is_live: bool) -> Self {
        Self { slot: Arc::default(), is_recording, is_live }
    }

    /// What a push of `bytes` comes to. Live data may pause after any push.
    pub fn chunks<'b>(&self, bytes: &'b [u8]) -> impl Iterator<Item = Chunk> + use<'b> {
        let pieces = bytes.chunks(CHUNK_BYTES).map(|piece| Chunk::Bytes(piece.to_vec()));
        pieces.chain(self.is_live.then_some(Chunk::Idle))
    }

    /// The chunk before must have been read.
    pub fn put(&self, chunk: Chunk) {
        let unread = self.slot().replace(chunk);
        assert!(unread.is_none(), "the driver pauses only for an empty inbox");
    }

    fn slot(&self) -> MutexGuard<'_, Option<Chunk>> {
        self.slot.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Source for Inbox {
    fn read(&mut self, _: bool) -> Result<Chunk> {
        let mut slot = self.slot();
        let has_ended = matches!(*slot, Some(Chunk::End));
        Ok(if has_ended { Chunk::End } else { slot.take().unwrap_or(Chunk::Idle) })
    }

    fn is_ready(&self) -> bool {
        self.slot().is_some()
    }

    /// Nothing shows the progress of pushed data.
    fn position(&self) -> u64 {
        0
    }
}
