//! Bytes from anywhere, and what kind of data they are.
//!
//! Reading is `async` so that one driver serves also the programs that push their data: it pauses
//! when their [`Inbox`] is empty. No other source makes it pause, so there is no executor.

mod address;
mod capture;
mod content;
mod file;
mod held;
mod inbox;
mod live;
mod transfer;
mod udp;

use std::collections::VecDeque;
use std::fs::File;
use std::future::poll_fn;
use std::task::Poll;
use std::time::{Duration, Instant};

use tmatsc_runtime::ch10::{self, Item};
use tmatsc_runtime::internal::packet_length;

pub(crate) use self::address::Address;
use self::capture::Capture;
pub use self::content::Content;
use self::file::{Backwards, Stored};
pub(crate) use self::held::Held;
pub(crate) use self::inbox::Inbox;
pub use self::transfer::Reassembler;
pub(crate) use self::transfer::Transport;
use crate::console::Console;
use crate::error::{Error, Result};
use crate::options::Reading;

/// How far into damaged data a recording may begin.
const SNIFF_BYTES: usize = 2 << 20;
/// How long live data is held back to learn something about it. Time packets come every second.
const PATIENCE: Duration = Duration::from_millis(1500);

/// What a source has to give.
#[derive(Clone, Debug)]
pub(crate) enum Chunk {
    /// The next bytes of a stream.
    Bytes(Vec<u8>),
    /// One packet, or as much of its start as arrived.
    Packet(Vec<u8>),
    /// Nothing for now.
    Idle,
    End,
}

impl Chunk {
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Bytes(bytes) | Self::Packet(bytes) => bytes,
            Self::Idle | Self::End => &[],
        }
    }
}

trait Source {
    /// Returns soon, with [`Chunk::Idle`] if it must. `stop` asks a live source to end.
    fn read(&mut self, stop: bool) -> Result<Chunk>;

    /// Whether it can be read now.
    fn is_ready(&self) -> bool {
        true
    }

    /// How many bytes have been taken from the file or the network.
    fn position(&self) -> u64;

    /// What became of the datagrams, if the data comes in any.
    fn transport(&self) -> Option<Transport> {
        None
    }
}

/// An open input that can be read ahead.
pub(crate) struct Input<'c> {
    source: Box<dyn Source>,
    pub size: Option<u64>,
    pub is_live: bool,
    /// Whether it is a recording, if that need not be found out.
    is_recording: Option<bool>,
    ahead: VecDeque<Chunk>,
    console: &'c Console,
}

impl<'c> Input<'c> {
    pub async fn open(address: &Address, reading: &Reading, console: &'c Console) -> Result<Self> {
        if matches!(address, Address::File(path) if Content::of(path) == Some(Content::Tmats)) {
            return Err(Error::Failed(format!(
                "{address} is TMATS, not data; `tmatsc check` lists its links, and \
                 `tmatsc decode DATA --tmats {address}` decodes by it"
            )));
        }
        let (source, size) = address.open(reading, console)?;
        let (is_live, is_recording) = match address {
            Address::Pushed(inbox) => (inbox.is_live, Some(inbox.is_recording)),
            _ => (size.is_none(), source.transport().map(|_| true)),
        };
        let ahead = VecDeque::new();
        let mut input = Self { source, size, is_live, is_recording, ahead, console };
        if is_recording.is_none() && capture::has_magic(&input.start(4, |_| false).await?) {
            let start = std::mem::take(&mut input.ahead);
            input.source = Box::new(Capture::new(input.source, start.into(), reading.port));
            input.is_recording = Some(true);
        }
        Ok(input)
    }

    /// Starts anew at the end, for a link whose data is reversed.
    pub fn reverse(&mut self, address: &Address, link: &str) -> Result {
        let refuse = |reason: &str| {
            Err(Error::Failed(format!(
                "link `{link}` has reversed data (P-d\\D6), which is read from its end; {reason}"
            )))
        };
        self.source = match (address, self.size) {
            (Address::File(path), Some(size)) => {
                let file = File::open(path).map_err(|cause| Error::reading(address, cause))?;
                Box::new(Backwards::new(Stored::new(file, address), size))
            }
            (Address::Held(held), _) => Box::new(held.backwards()),
            (Address::Pushed(_), _) => return refuse("it cannot be pushed"),
            _ => return refuse(&format!("{address} is live, so save it to a file first")),
        };
        self.ahead.clear();
        Ok(())
    }

    pub fn transport(&self) -> Option<Transport> {
        self.source.transport()
    }

    pub async fn read(&mut self) -> Result<Chunk> {
        match self.ahead.pop_front() {
            Some(chunk) => Ok(chunk),
            None => self.read_source().await,
        }
    }

    async fn read_source(&mut self) -> Result<Chunk> {
        poll_fn(|_| if self.source.is_ready() { Poll::Ready(()) } else { Poll::Pending }).await;
        self.console.show_progress(self.source.position());
        match self.console.should_stop() {
            true if !self.is_live => Err(Error::Interrupted),
            stop => self.source.read(stop),
        }
    }

    /// Shows `enough` the coming chunks, without using them up, until it says so or `limit` bytes
    /// are held.
    pub async fn look_ahead(
        &mut self,
        limit: usize,
        mut enough: impl FnMut(&Chunk) -> bool,
    ) -> Result {
        let (mut seen, mut held, mut since) = (0, 0, None::<Instant>);
        while held < limit {
            let Some(chunk) = self.ahead.get(seen) else {
                match self.read_source().await? {
                    Chunk::Idle if enough(&Chunk::Idle) => break,
                    Chunk::Idle if since.is_some_and(|since| since.elapsed() > PATIENCE) => break,
                    Chunk::Idle => {}
                    chunk => self.ahead.push_back(chunk),
                }
                continue;
            };
            if enough(chunk) || matches!(chunk, Chunk::End) {
                break;
            }
            seen += 1;
            held += chunk.bytes().len() + 2 * size_of::<Chunk>();
            since.get_or_insert_with(Instant::now);
        }
        Ok(())
    }

    /// At least the first `length` bytes, unless fewer are `enough` or are all there is.
    async fn start(&mut self, length: usize, enough: impl Fn(&[u8]) -> bool) -> Result<Vec<u8>> {
        let mut start = Vec::new();
        self.look_ahead(2 * SNIFF_BYTES, |chunk| {
            start.extend_from_slice(chunk.bytes());
            start.len() >= length || enough(&start)
        })
        .await?;
        Ok(start)
    }

    /// Whether the data is Chapter 10 packets, and not a raw stream.
    pub async fn is_recording(&mut self) -> Result<bool> {
        if let Some(known) = self.is_recording {
            return Ok(known);
        }
        let start = self.start(SNIFF_BYTES, |start| packet_length(start).is_some()).await?;
        // A raw stream may carry packets too, but with its own words between them.
        let mut after_packet = true;
        Ok(ch10::items(&start).any(|item| {
            let is_packet = matches!(item, Item::Packet(_));
            std::mem::replace(&mut after_packet, is_packet) && is_packet
        }))
    }
}
