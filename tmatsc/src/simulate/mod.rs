//! Test data for a layout, with the true value of every sample.

mod channel;
mod channels;
pub mod curve;
mod draft;
mod encoder;
mod ethernet;
mod guests;
mod messages;
mod packets;
mod patterns;
mod radio;
mod recorder;
mod refusal;
mod segments;
mod setup;
mod signal;
mod transmitter;
mod truth;

use fastrand::Rng;

use tmatsc_runtime::internal::{DAY, SECOND};
use tmatsc_runtime::{Epoch, Time};

use self::channel::Channel;
use self::channels::Channels;
use self::messages::{Analog, Feed, Port};
pub use self::packets::Datagrams;
use self::packets::Packets;
pub use self::refusal::{Refusal, refusal};
use self::truth::Deriver;
pub use self::truth::Truth;
use crate::interpret::{Arena, Formulas};
use crate::layout::{Frame, Layout, Link, Protocol};
use crate::syntax::Attributes;

/// The bit rate of a link whose TMATS gives none.
pub const ASSUMED_BIT_RATE: f64 = 100_000.0;

/// A packet ends after this many nanoseconds, or once it has this many bytes.
const PACKET_TIME: i64 = SECOND / 100;
const PACKET_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carrier {
    /// The bits of one PCM link or the bytes of one serial stream, with no packets.
    Raw,
    Throughput,
    Packed,
    Unpacked,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub carrier: Carrier,
    pub seed: u64,
    /// Each link goes on to the end of the major frame, message or analog packet that this falls in.
    pub seconds: f64,
    /// In whole hundredths of a second, as time packets have it.
    pub start: Time,
    pub bit_error_rate: f64,
    pub dropouts_per_second: f64,
    pub dropout_seconds: f64,
    /// Every so many seconds, for a listener that joins late.
    pub repeat_setup: Option<u32>,
    /// Whether to work out the true values.
    pub truths: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            carrier: Carrier::Packed,
            seed: 0,
            seconds: 10.0,
            start: Time::new(Epoch::Year { leap: false }, DAY / 2),
            bit_error_rate: 0.0,
            dropouts_per_second: 0.0,
            dropout_seconds: 0.1,
            repeat_setup: None,
            truths: true,
        }
    }
}

/// Where a simulation goes.
pub trait Receiver<'a> {
    type Error;

    /// A packet, or the next bytes of a raw stream, and the nanoseconds at which it is due.
    fn data(&mut self, due: i64, bytes: &[u8]) -> Result<(), Self::Error>;

    /// The next samples, in time order.
    fn truths(&mut self, truths: impl Iterator<Item = Truth<'a>>) -> Result<(), Self::Error>;
}

pub struct Simulation<'a> {
    settings: &'a Settings,
    /// The text of the setup record.
    pub setup: String,
    time_channel: u16,
    channels: Vec<Channel<'a>>,
    feeds: Vec<Box<dyn Feed<'a> + 'a>>,
    packets: Packets,
    /// Samples wait here until no earlier one can come, which takes at most `lag` nanoseconds.
    truths: Option<Vec<Truth<'a>>>,
    lag: i64,
    deriver: Option<Deriver<'a>>,
}

/// The links that have a stream of their own and give anything.
pub fn roots(layout: &Layout) -> Vec<&Link> {
    layout
        .decoded()
        .into_iter()
        .map(|index| &layout.links[index])
        .filter(|link| link.host.is_none())
        .collect()
}

fn position(layout: &Layout, link: &Link) -> usize {
    layout.links.iter().take_while(|other| other.path != link.path).count()
}

/// How many nanoseconds a link takes for so many bits.
fn duration(frame: &Frame, bits: u64) -> i64 {
    (bits as f64 * 1e9 / frame.bit_rate.unwrap_or(ASSUMED_BIT_RATE)).round() as i64
}

impl<'a> Simulation<'a> {
    /// `layout` was compiled from `attributes`. `links` are its [`roots`], or for a raw stream one of them.
    pub fn new(
        layout: &'a Layout,
        links: &[&'a Link],
        attributes: &Attributes,
        settings: &'a Settings,
        arena: &'a Arena,
    ) -> Result<Self, Refusal> {
        refusal::check_hosted(layout, links)?;
        let assigned = Channels::assign(links, attributes)?;
        let (mut channels, mut feeds) = (Vec::new(), Vec::<Box<dyn Feed<'a>>>::new());
        let rng = &mut Rng::with_seed(settings.seed);
        for entry in &assigned.entries {
            let (link, id) = (entry.links[0], entry.id);
            match link.messages().map(|messages| (messages, &messages.protocol)) {
                None => channels.push(Channel::new(layout, link, id, settings, rng)),
                Some((messages, Protocol::Analog { rate, .. })) => {
                    let analog = Analog::new(layout, (link, messages), (id, *rate), settings, rng)?;
                    feeds.push(Box::new(analog));
                }
                Some(_) => feeds.push(Box::new(Port::new(layout, entry, settings, rng)?)),
            }
        }
        let framed = layout.links.iter().filter(|link| link.messages().is_none());
        let major_frames = framed.map(|Link { frame, .. }| {
            duration(frame, u64::from(frame.bits) * u64::from(frame.minor_frames))
        });
        Ok(Self {
            settings,
            setup: setup::record(attributes, &assigned, settings.carrier),
            time_channel: assigned.time,
            channels,
            feeds,
            packets: Packets::default(),
            truths: settings.truths.then(Vec::new),
            lag: major_frames.fold(0, i64::saturating_add).saturating_mul(4),
            deriver: Formulas::new(layout, arena).map(|formulas| Deriver::new(layout, formulas)),
        })
    }

    pub fn run<R: Receiver<'a>>(mut self, receiver: &mut R) -> Result<(), R::Error> {
        let Settings { carrier, start, repeat_setup, .. } = *self.settings;
        let end = ((self.settings.seconds * 1e9) as i64).max(1);
        let (mut now, mut released) = (0, 0);
        while !self.channels.iter().all(|channel| channel.is_done(end))
            || self.feeds.iter().any(|feed| feed.due() < end)
        {
            if carrier != Carrier::Raw && now % SECOND == 0 {
                if now == 0
                    || repeat_setup.is_some_and(|every| now / SECOND % i64::from(every) == 0)
                {
                    receiver.data(now, &self.packets.setup(now, &self.setup))?;
                }
                receiver.data(now, &self.packets.time(self.time_channel, start, now))?;
            }
            now += PACKET_TIME;
            for channel in &mut self.channels {
                let is_due = |channel: &Channel<'_>| !channel.is_done(end) && channel.now() < now;
                while is_due(channel) {
                    channel.send_frame(start, end, &mut self.truths);
                    if channel.recorder.bytes() >= PACKET_BYTES || !is_due(channel) {
                        let data = channel.take(carrier, channel.is_done(end), &mut self.packets);
                        receiver.data(channel.now().min(now), &data)?;
                    }
                }
            }
            for feed in &mut self.feeds {
                while feed.due() < now.min(end) {
                    let data = feed.take(now.min(end), &mut self.packets, &mut self.truths);
                    receiver.data(now, &data)?;
                }
            }
            if now - released > self.lag {
                self.release(now - self.lag, receiver)?;
                released = now;
            }
        }
        self.release(i64::MAX, receiver)
    }

    /// Hands over the samples from before a time.
    fn release<R: Receiver<'a>>(&mut self, before: i64, receiver: &mut R) -> Result<(), R::Error> {
        let Some(waiting) = &mut self.truths else { return Ok(()) };
        waiting.sort_by_key(|truth| truth.nanoseconds);
        let ready = Vec::from_iter(
            waiting.drain(..waiting.partition_point(|truth| truth.nanoseconds < before)),
        );
        let instants = ready.chunk_by(|a, b| a.nanoseconds == b.nanoseconds);
        receiver.truths(instants.flat_map(|instant| {
            instant.iter().cloned().chain(
                self.deriver.as_mut().map(|deriver| deriver.after(instant)).unwrap_or_default(),
            )
        }))
    }
}
