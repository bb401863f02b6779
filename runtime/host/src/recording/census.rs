//! Counts of what a recording holds and of what is wrong with it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;

use tmatsc_runtime::Time;
use tmatsc_runtime::ch10::{Clock, DataType, Item, Packet};

use crate::console::Console;
use crate::report::counted;
use crate::window::same_clock;

/// How many cases of each kind of damage are reported with their place.
const SHOWN: u64 = 5;

#[derive(Debug, Default)]
pub(crate) struct Census {
    pub channels: BTreeMap<(u16, DataType), Traffic>,
    /// The times of the earliest and the latest data packet. Channels are not recorded in time order.
    pub span: Option<(Time, Time)>,
    pub has_clock: bool,
    pub skipped_bytes: u64,
    skipping: Option<Range<u64>>,
    skips: Damage,
    bad_checksums: Damage,
    truncated: Damage,
    gaps: Damage,
    overflows: Damage,
    bad_times: Damage,
    overruns: Damage,
}

#[derive(Debug, Default)]
pub(crate) struct Traffic {
    pub packets: u64,
    pub bytes: u64,
    next_sequence: Option<u8>,
    /// The counter's times of the last ARINC 429 packet and of its last word.
    timed: Range<i64>,
}

impl Traffic {
    /// By how many milliseconds the last packet's words reach past the start of this one, if they do.
    ///
    /// A word has only the time since the one before, so one wrong gap moves all later words.
    fn overrun(&mut self, packet: &Packet<'_>) -> Option<i64> {
        // A time packet between the two must not count.
        let counter = Clock::new();
        let start = counter.time_of(packet).nanoseconds();
        let end = packet.messages(&counter).last().map_or(start, |word| word.time.nanoseconds());
        let earlier = std::mem::replace(&mut self.timed, start..end);
        Some((earlier.end - start) / 1_000_000).filter(|past| *past > 0 && earlier.start < start)
    }
}

/// How often one kind of damage occurred.
#[derive(Debug, Default)]
struct Damage(u64);

impl Damage {
    fn note(&mut self, console: &Console, what: impl Display) {
        self.0 += 1;
        match self.0 {
            ..SHOWN => console.warn(what),
            SHOWN => console.warn(format_args!("{what} (further cases are only counted)")),
            _ => {}
        }
    }
}

impl Census {
    pub(super) fn count(
        &mut self,
        offset: u64,
        packet: &Packet<'_>,
        clock: &Clock,
        sets_clock: bool,
        console: &Console,
    ) {
        self.end_skipping(console);
        let (channel, data_type) = (packet.channel(), packet.data_type());
        let traffic = self.channels.entry((channel, data_type)).or_default();
        traffic.packets += 1;
        traffic.bytes += packet.bytes().len() as u64;
        let expected = traffic.next_sequence.replace(packet.sequence().wrapping_add(1));

        // Recorders number and time their own packets (setup, events, indexes) in many ways.
        if data_type.0 >= 8 {
            let time = clock.time_of(packet);
            let (first, last) = self.span.get_or_insert((time, time));
            if same_clock(first.epoch(), time.epoch()) && time.nanoseconds() < first.nanoseconds() {
                *first = time;
            }
            if !same_clock(last.epoch(), time.epoch()) || time.nanoseconds() > last.nanoseconds() {
                *last = time;
            }
        }
        let note = |damage: &mut Damage, what: &dyn Display| {
            damage.note(console, format_args!("channel {channel}, byte {offset}: {what}"));
        };
        if let Some(expected) =
            expected.filter(|next| data_type.0 >= 8 && *next != packet.sequence())
        {
            let found = packet.sequence();
            let what = format_args!("packets are missing: sequence number {found}, not {expected}");
            note(&mut self.gaps, &what);
        }
        if data_type == DataType::ARINC_429
            && let Some(past) = traffic.overrun(packet)
        {
            let what = format_args!(
                "the gap times of the packet before put its last word {past} ms after the start of \
                 this one, so its words' times are wrong"
            );
            note(&mut self.overruns, &what);
        }
        if packet.overflowed() {
            note(&mut self.overflows, &"the recorder reports an overflow");
        }
        let noun = if data_type == DataType::SETUP_RECORD { "setup record" } else { "packet" };
        if packet.is_truncated() {
            let length = packet.bytes().len();
            note(
                &mut self.truncated,
                &format_args!("the {noun} is truncated after {length} bytes"),
            );
        } else if !packet.flags().is_empty() {
            note(&mut self.bad_checksums, &format_args!("the {noun} fails its checksum"));
        } else if matches!(data_type, DataType::TIME | DataType::NETWORK_TIME)
            && !sets_clock
            && self.has_clock
        {
            note(&mut self.bad_times, &"the time packet holds no valid time");
        }
        self.has_clock |= sets_clock;
    }

    /// Counts bytes that are no packet.
    pub(super) fn count_loss(&mut self, offset: u64, item: Item<'_>, console: &Console) {
        let size = item.size() as u64;
        if let Item::TruncatedHeader(_) = item {
            self.end_skipping(console);
            self.truncated
                .note(console, format_args!("byte {offset}: a packet is truncated in its header"));
        } else {
            self.skipped_bytes += size;
            self.skipping.get_or_insert(offset..offset).end += size;
        }
    }

    pub(super) fn end_skipping(&mut self, console: &Console) {
        if let Some(Range { start, end }) = self.skipping.take() {
            let size = counted(end - start, "byte");
            self.skips
                .note(console, format_args!("byte {start}: skipped {size} outside any packet"));
        }
    }

    /// A phrase for each kind of damage that was found.
    pub fn damage(&self) -> Vec<String> {
        let kinds = [
            (self.skipped_bytes, "skipped byte"),
            (self.bad_checksums.0, "bad checksum"),
            (self.truncated.0, "truncated packet"),
            (self.gaps.0, "sequence gap"),
            (self.overflows.0, "recorder overflow"),
            (self.bad_times.0, "invalid time packet"),
            (self.overruns.0, "mistimed ARINC 429 packet"),
        ];
        kinds
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, noun)| counted(*count, noun))
            .collect()
    }
}
