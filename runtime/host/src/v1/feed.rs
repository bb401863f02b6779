//! The command's driver, on data that a program pushes.

use std::ops::ControlFlow;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use tmatsc_runtime::internal::packet_length;

use super::{Account, Cause, Delivery, Failure, Listener, Program, arguments, measurements};
use crate::console::Console;
use crate::error;
use crate::input::{Address, Chunk, Inbox};
use crate::output::Calls;
use crate::run::Job;

/// The length of a Chapter 10 packet's header.
const HEADER_BYTES: usize = 24;

/// What pushed bytes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// The bits of one link.
    Stream,
    /// Chapter 10 packets.
    Recording,
}

/// Decodes within [`Self::push`] and [`Self::finish`]. It starts no thread, and is tied to none.
pub struct Feed {
    inbox: Inbox,
    /// The first bytes of a stream, until they have shown that it is no recording.
    start: Option<Vec<u8>>,
    /// Once it has ended, what every further call gives.
    driver: Result<Driver, Failure>,
    account: Option<Account>,
}

/// Gives an account if it came to the end of the data, and the verdict on that.
type Driver = Pin<Box<dyn Future<Output = error::Result<(Account, error::Result)>>>>;

impl Feed {
    /// `visit` gets every selected sample, until it breaks.
    pub fn new(
        mut program: Program<'static>,
        content: Content,
        options: &[String],
        listener: impl Listener + 'static,
        visit: impl FnMut(&Delivery<'_>) -> ControlFlow<()> + 'static,
    ) -> Result<Self, Failure> {
        let (options, is_live) = arguments::parse(options, &mut program)?;
        let inbox = Inbox::new(content == Content::Recording, is_live);
        let (address, console) = (Address::Pushed(inbox.clone()), Console::heard_by(listener));
        let mut sink = Calls::new(&measurements(&program), visit);
        let driver = Box::pin(async move {
            let (address, options, console) = (&address, &options, &console);
            let job = Job { address, options, mission: &program, links: &program.links, console };
            let report = job.read_pausing(&mut sink).await?;
            Ok(Account::settle(&report, &job))
        });
        let start = (content == Content::Stream).then(Vec::new);
        let mut feed = Self { inbox, start, driver: Ok(driver), account: None };
        // A stream's link is chosen before its first byte.
        feed.resume().map_err(|failure| Failure { cause: Cause::Options, ..failure })?;
        Ok(feed)
    }

    /// Decodes as far as these further bytes allow. A failure is final, and later calls repeat it.
    pub fn push(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.check()?;
        if self.shows_recording(bytes) {
            let message = "the data begins with a Chapter 10 packet, so it is no raw stream".into();
            self.driver = Err(Failure { cause: Cause::Data, message });
            return self.check();
        }
        self.inbox.chunks(bytes).try_for_each(|chunk| {
            self.inbox.put(chunk);
            self.resume()
        })
    }

    /// Decodes what was held back, and fails where the command would.
    pub fn finish(&mut self) -> Result<(), Failure> {
        self.check()?;
        self.inbox.put(Chunk::End);
        self.resume()
    }

    /// `None` until [`Self::finish`] has come to the end of the data, whatever its verdict.
    pub fn account(&self) -> Option<&Account> {
        self.account.as_ref()
    }

    /// A serial link would take the packets' headers for its own bytes.
    fn shows_recording(&mut self, bytes: &[u8]) -> bool {
        if let Some(start) = &mut self.start {
            start.extend(bytes.iter().take(HEADER_BYTES));
        }
        let whole = self.start.take_if(|start| start.len() >= HEADER_BYTES);
        whole.is_some_and(|start| packet_length(&start).is_some())
    }

    fn check(&self) -> Result<(), Failure> {
        self.driver.as_ref().map(drop).map_err(Failure::clone)
    }

    /// Runs the driver until it has read the inbox empty, or has ended.
    fn resume(&mut self) -> Result<(), Failure> {
        let driver = self.driver.as_mut().map_err(|failure| failure.clone())?;
        match driver.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Pending => Ok(()),
            Poll::Ready(Ok((account, verdict))) => {
                let message = "the decoder has been finished".into();
                self.driver = Err(Failure { cause: Cause::Finished, message });
                self.account = Some(account);
                verdict.map_err(Failure::of)
            }
            Poll::Ready(Err(error)) => {
                self.driver = Err(Failure::of(error));
                self.check()
            }
        }
    }
}
