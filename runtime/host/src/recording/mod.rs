//! A Chapter 10 recording as timed packets and whole setup records.

mod census;
mod scanner;
mod setup;

use std::ops::ControlFlow;

use tmatsc_runtime::ch10::{Clock, Item, Packet};

pub(crate) use self::census::Census;
use self::scanner::Scanner;
use self::setup::SetupRecords;
use crate::console::Console;
use crate::error::Result;
use crate::input::Input;

/// How much may precede the first time packet and still be timed by it.
const HOLD_BYTES: usize = 64 << 20;

pub(crate) enum Event<'a> {
    /// A setup record that differs from the one before it.
    Setup(&'a [u8]),
    Packet(&'a Packet<'a>, &'a Clock),
    /// All that has arrived has been delivered.
    Idle,
}

pub(crate) struct Recording {
    scanner: Scanner,
    setup: SetupRecords,
    clock: Clock,
    pub census: Census,
}

impl Recording {
    /// Reads ahead to the first time packet, so that the packets before it have time too.
    pub async fn start(input: &mut Input<'_>, mut clock: Clock) -> Result<Self> {
        let mut scanner = Scanner::default();
        input
            .look_ahead(HOLD_BYTES, |chunk| {
                scanner.push(chunk);
                while let Some((_, item)) = scanner.next() {
                    if matches!(item, Item::Packet(packet) if clock.observe(&packet)) {
                        return true;
                    }
                }
                false
            })
            .await?;
        let (scanner, setup, census) = Default::default();
        Ok(Self { scanner, setup, clock, census })
    }

    /// Visits events until the input ends or `visit` breaks at a setup record. A later call goes on
    /// from there.
    pub async fn play<B>(
        &mut self,
        input: &mut Input<'_>,
        console: &Console,
        mut visit: impl FnMut(Event<'_>) -> Result<ControlFlow<B>>,
    ) -> Result<Option<B>> {
        loop {
            while let Some((offset, item)) = self.scanner.next() {
                let Item::Packet(packet) = item else {
                    self.census.count_loss(offset, item, console);
                    continue;
                };
                if let Some(record) = self.setup.ended_by(Some(&packet))
                    && let ControlFlow::Break(reason) = visit(Event::Setup(record))?
                {
                    self.scanner.rewind(offset);
                    return Ok(Some(reason));
                }
                self.setup.add(&packet);
                let sets_clock = self.clock.observe(&packet);
                self.census.count(offset, &packet, &self.clock, sets_clock, console);
                if let ControlFlow::Break(reason) = visit(Event::Packet(&packet, &self.clock))? {
                    return Ok(Some(reason));
                }
            }
            let flow = if self.scanner.has_ended() {
                self.census.end_skipping(console);
                let Some(record) = self.setup.ended_by(None) else { return Ok(None) };
                visit(Event::Setup(record))?
            } else if self.scanner.is_idle() {
                visit(Event::Idle)?
            } else {
                ControlFlow::Continue(())
            };
            if let ControlFlow::Break(reason) = flow {
                return Ok(Some(reason));
            }
            if !self.scanner.has_ended() {
                self.scanner.push(&input.read().await?);
            }
        }
    }
}
