//! One family's data on one channel, from bytes or packets to a sink.

use std::rc::Rc;

use tmatsc_runtime::Link;
use tmatsc_runtime::internal::{Identity, RawFrame};
use tmatsc_runtime::v1::{Carrier, Protocol};

use super::frame::{Demand, Frame, Tally};
use super::framing::{Data, Framing, Seen};
use super::message::{self, Message, Place};
use super::segments::Segments;
use super::series::series;
use crate::derived::{Derived, Feed, Order};
use crate::error::Result;
use crate::family::Family;
use crate::label::Route;
use crate::mission::TmatsInput;
use crate::outcome::{Outcome, Unit};
use crate::output::{FlagCounts, Origin, Record, Sink};
use crate::run::Run;
use crate::unmatched::Unmatched;

pub(crate) struct Channel<'a, S: Sink> {
    family: Rc<Family<'a>>,
    route: Route,
    framing: Framing<'a>,
    /// One for each member.
    outlets: Vec<Outlet<'a, S>>,
    /// `None` unless derived parameters need its samples.
    feed: Option<Feed>,
}

/// Where one member's frames go.
struct Outlet<'a, S: Sink> {
    label: String,
    /// `None` if none of its measurements is selected.
    stream: Option<S::Stream<'a>>,
    segments: Option<Segments>,
    demands: Vec<Demand>,
    tally: Tally,
    flagged_frames: FlagCounts,
    /// These three are for a link of messages.
    places: Vec<Place>,
    unmatched: Unmatched,
    /// The serial of the first message whose flags are not counted yet.
    uncounted: u64,
}

impl<'a, S: Sink> Outlet<'a, S> {
    /// Counts a frame or a message, and says whether it can have samples.
    fn count(&mut self, link: &Link<'_>, raw: &RawFrame<'_>) -> bool {
        if link.messages.is_some() && raw.minor_frame.is_none() {
            self.unmatched.add(Identity::of(link, raw));
            return false;
        }
        if link.messages.is_none() || raw.serial >= self.uncounted {
            self.flagged_frames.add(raw.flags());
            self.uncounted = raw.serial + 1;
        }
        true
    }
}

/// Decodes a record for its stream, or else just for the derived parameters that tap it.
fn deliver<'a, S: Sink>(
    record: &mut impl Record<'a>,
    is_tapped: bool,
    stream: Option<&mut S::Stream<'a>>,
    sink: &mut S,
) -> Result {
    match stream {
        Some(stream) => return sink.write(stream, record),
        None if is_tapped => record.samples(drop),
        None => {}
    }
    Ok(())
}

impl<'a, S: Sink> Channel<'a, S> {
    pub fn new(
        family: Rc<Family<'a>>,
        route: Route,
        inputs: &[TmatsInput],
        derived: Option<&mut Derived<'a, S>>,
        run: &mut Run<'_, S>,
    ) -> Self {
        let labels = run.labels.claim(&family.members, route, run.console);
        let mut outlets = Vec::new();
        for (member, label) in family.members.iter().zip(&labels) {
            let (series, places) = match member.link.messages {
                Some(messages) => message::series(member, messages, &label.tables),
                None => (series(member, &label.tables), Vec::new()),
            };
            let origin = Origin {
                label: label.clone(),
                link: member.link.name,
                measured_in: Some(member.link.path),
                channel: route.channel(),
                series,
                frames: member.link.messages.is_none().then_some(member.link),
                is_bursty: member.stream != family.root().path,
                inputs,
            };
            outlets.push(Outlet {
                label: match member.link {
                    Link { host: Some(_), path, .. } => path.to_string(),
                    Link { messages: Some(_), .. } => label.tables.clone(),
                    _ => label.link.clone(),
                },
                stream: member.selected.contains(&true).then(|| run.sink.open(&origin)),
                segments: Segments::new(&member.link.format, &label.link),
                demands: Demand::all(member),
                tally: Tally::default(),
                flagged_frames: FlagCounts::default(),
                places,
                unmatched: Unmatched::default(),
                uncounted: 0,
            });
        }
        let feed = (derived.filter(|_| family.has_sources()))
            .map(|derived| derived.open(&family, &labels, route, inputs, run.sink));
        let framing = Framing::new(&family, run.options.reading.packing());
        Self { family, route, framing, outlets, feed }
    }

    pub fn push(
        &mut self,
        data: Data<'_>,
        derived: Option<&mut Derived<'a, S>>,
        run: &mut Run<'_, S>,
    ) -> Result {
        let mut feed = self.feed.as_mut().zip(derived.map(|derived| &mut derived.queue));
        let mut write = |index: usize, raw: &RawFrame<'_>| {
            let (member, outlet) = (&self.family.members[index], &mut self.outlets[index]);
            let retiming = run.retiming.as_ref().filter(|_| self.route.inner.is_none());
            let time = raw.time().map(|time| retiming.map_or(time, |words| words.of(time)));
            let is_defined = outlet.count(member.link, raw);
            if let Some(segments) = &mut outlet.segments {
                segments.push(&member.link.format, raw, time, &mut run.carried);
            }
            let tap =
                feed.as_mut().and_then(|(feed, queue)| feed.frame(index, member, time, queue));
            let window = if outlet.stream.is_some() { run.window.around(time)? } else { None };
            let Outlet { stream, demands, tally, places, .. } = outlet;
            let (is_tapped, stream) = (tap.is_some(), stream.as_mut());
            match member.link.messages {
                None => {
                    let frame =
                        &mut Frame { member, demands, raw, time, retiming, window, tap, tally };
                    deliver(frame, is_tapped, stream, run.sink)
                }
                Some(_) if is_defined => {
                    let texts = Vec::new();
                    let message =
                        &mut Message { member, places, raw: *raw, time, window, tap, tally, texts };
                    deliver(message, is_tapped, stream, run.sink)
                }
                Some(_) => Ok(()),
            }
        };
        let mut result = Ok(());
        self.framing.push(data, &mut |member, raw| {
            if result.is_ok() {
                result = write(member, raw);
            }
        });
        if let Some((feed, queue)) = feed {
            feed.catch_up(queue);
        }
        result
    }

    /// What every later sample for a derived parameter will follow; `None` if it gives none.
    pub fn settled(&self) -> Option<Order> {
        self.feed.as_ref().map(Feed::settled)
    }

    /// After [`Data::End`].
    pub fn close(self, run: &mut Run<'_, S>) -> Result {
        let mut seen = self.framing.finish().into_iter().peekable();
        for (index, outlet) in self.outlets.into_iter().enumerate() {
            outlet.stream.map_or(Ok(()), |stream| run.sink.close(stream))?;
            let Some((_, Seen { statistics, unfinished, no_lock })) =
                seen.next_if(|(own, _)| *own == index)
            else {
                continue;
            };
            let link = self.family.members[index].link;
            let unit = match (link.messages.map(|messages| messages.protocol), link.format.carrier)
            {
                (Some(Protocol::Fixed { bytes, .. }), _) => {
                    Unit::Message { bits: Some(8 * bytes as u64) }
                }
                (Some(_), _) => Unit::Message { bits: None },
                (None, Carrier::Pairs { .. }) => Unit::TaggedWord,
                (None, _) => Unit::Frame,
            };
            run.outcomes.push(Outcome {
                label: outlet.label,
                route: self.route,
                is_guest: link.host.is_some(),
                unit,
                frame_bits: link.format.frame_bits,
                statistics,
                unfinished,
                unmatched: outlet.unmatched,
                samples: outlet.tally.samples,
                flagged_frames: outlet.flagged_frames,
                flagged_samples: outlet.tally.flags,
                packets: outlet.segments.map(Segments::finish),
                no_lock,
            });
        }
        Ok(())
    }
}
