//! MIL-STD-1553 transfers and ARINC 429 words, analog samples and discrete events.

use super::container::*;
use super::outlet::{Filled, Outlet};
use super::{Extent, Protocol};
use crate::any_link::AnyLink;
use crate::frame::RawFrame;
use crate::history::Stamp;
use crate::time::{DAY, Date, SECOND};
use crate::{Epoch, Flags, Time};

const BROADCAST: u16 = 31;

/// The time words that came with a message.
#[derive(Clone, Copy, Default)]
pub struct Times {
    pub words: Option<[u16; 3]>,
    pub response: Option<u16>,
}

/// How many data words a command asks for.
#[inline]
fn data_words(command: u16) -> usize {
    match ((command >> 5) & 31, usize::from(command & 31)) {
        (0 | 31, mode_code) => usize::from(mode_code >= 16),
        (_, 0) => 32,
        (_, count) => count,
    }
}

/// Chapter 4's binary time of year.
fn time_words(time: Time) -> [u16; 3] {
    let mut since = time.nanoseconds();
    if time.epoch() == Epoch::Unix {
        let new_year = Date::new_year(Date::from_days(since.div_euclid(DAY)).year);
        since = since.wrapping_sub(new_year.to_days().wrapping_mul(DAY));
    }
    let (hundredths, rest) = (since.div_euclid(SECOND / 100), since.rem_euclid(SECOND / 100));
    [(hundredths >> 16) as u16, hundredths as u16, (rest / 1000) as u16]
}

impl<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)> Outlet<'_, L, V> {
    /// A transfer's words in bus order. It is flagged unless they are as many as its command asks for.
    #[inline]
    pub fn transfer<W: Copy>(
        &mut self,
        words: &[W],
        value: impl Fn(W) -> u16,
        terminal_to_terminal: bool,
        mut stamp: Stamp,
        times: Times,
    ) {
        let word = |index: usize| words.get(index).copied().map(&value);
        let (Some(first), Some(command)) = (word(0), word(terminal_to_terminal.into())) else {
            return self.drop_message(2 * words.len());
        };
        let (count, answers) = (data_words(command), usize::from(first >> 11 != BROADCAST));
        let (status, data, expected) = match (terminal_to_terminal, command & 0x400 != 0) {
            (true, _) => (2, 3, 3 + count + answers),
            (false, true) => (1, 2, 1 + answers + count),
            (false, false) => (1 + count, 1, 1 + count + answers),
        };
        stamp.flags |= Flags::BUS_ERROR.when(words.len() != expected);

        let (status, data) = (word(status), words.get(data..).unwrap_or_default());
        self.put(KIND, [if terminal_to_terminal { TERMINAL_TO_TERMINAL } else { TRANSFER }]);
        self.put(COMMAND, command.to_be_bytes());
        self.put(RECEIVE_COMMAND, if terminal_to_terminal { first } else { 0 }.to_be_bytes());
        self.put(STATUS, status.unwrap_or(0).to_be_bytes());
        let places = self.container.get_mut(DATA..).unwrap_or_default().as_chunks_mut().0;
        for (place, word) in places.iter_mut().zip(data) {
            *place = value(*word).to_be_bytes();
        }
        let extent = Extent::of(data.len().min(count) as u32);
        self.timed(extent.with(status.map_or(Extent::NONE, |_| Extent::STATUS)), stamp, times);
    }

    #[inline]
    pub fn arinc_word(&mut self, bus: u8, word: u32, stamp: Stamp, times: Times) {
        self.put(KIND, [TRANSFER]);
        self.put(BUS, [bus]);
        self.put(ARINC_WORD, word.to_be_bytes());
        self.timed(Extent::NONE, stamp, times);
    }

    pub fn user_word(&mut self, number: u8, word: u16, stamp: Stamp) {
        self.put(KIND, [TERMINAL_TO_TERMINAL.wrapping_add(number)]);
        self.put(COMMAND, word.to_be_bytes());
        self.deliver(Filled { extent: Extent::NONE, stamp, payload: &[] });
    }

    #[inline(always)]
    fn timed(&mut self, mut extent: Extent, stamp: Stamp, times: Times) {
        let makes_them = matches!(
            self.messages.protocol,
            Protocol::Mil1553 { time_words: true } | Protocol::Arinc429 { time_words: true }
        );
        let made = || stamp.time.filter(|_| makes_them).map(time_words);
        if let Some([high, low, microseconds]) = times.words.or_else(made) {
            self.put(TIME, high.to_be_bytes());
            self.put(TIME + 2, low.to_be_bytes());
            self.put(TIME + 4, microseconds.to_be_bytes());
            extent = extent.with(Extent::TIME);
        }
        if let Some(response) = times.response {
            self.put(TIME + 6, response.to_be_bytes());
            extent = extent.with(Extent::RESPONSE_TIME);
        }
        self.deliver(Filled { extent, stamp, payload: &[] });
    }

    #[inline]
    pub fn analog(&mut self, subchannel: u16, bits: u8, raw: u64, stamp: Stamp) {
        self.put(SUBCHANNEL, subchannel.to_be_bytes());
        self.put(SAMPLE_BITS, [bits]);
        self.put(SAMPLE, raw.to_be_bytes());
        self.deliver(Filled { extent: Extent::NONE, stamp, payload: &[] });
    }

    pub fn discrete(&mut self, states: u32, bits: u8, msb_aligned: bool, stamp: Stamp) {
        let unused = 32u32.saturating_sub(bits.into());
        let top = if msb_aligned { states } else { states.unbounded_shl(unused) };
        self.put(STATES, states.to_be_bytes());
        self.put(ALIGNED_STATES, top.unbounded_shr(unused).to_be_bytes());
        self.deliver(Filled { extent: Extent::NONE, stamp, payload: &[] });
    }
}
