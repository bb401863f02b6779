//! Decoding with one set of links: each piece of data goes to its channel, and on from there.

use std::collections::BTreeMap;
use std::rc::Rc;

use tmatsc_runtime::ch7::Content;
use tmatsc_runtime::ch10::{Clock, Packet};

use crate::derived::{Derived, Needs, Order};
use crate::error::{Error, Result};
use crate::family::{Family, Selection};
use crate::label::Route;
use crate::link::{Carried, Channel, Data};
use crate::mission::{Links, Mission, TmatsInput};
use crate::output::Sink;
use crate::routing::{Routing, Seat};
use crate::run::Run;
use crate::tunnel::{self, Tunnel};

/// A way by which data arrives, and the index of a family that it carries.
type Key = (Route, usize);

pub(crate) struct Session<'a, S: Sink> {
    pub routing: Routing<'a>,
    inputs: Vec<TmatsInput>,
    channels: BTreeMap<Key, Channel<'a, S>>,
    /// By the link whose segments carry them.
    tunnels: BTreeMap<Key, Tunnel>,
    derived: Option<Derived<'a, S>>,
}

impl<'a, S: Sink> Session<'a, S> {
    pub fn new(mission: &dyn Mission, links: &Links<'a>, run: &Run<'_, S>) -> Result<Self> {
        let selection = Selection::new(run.options);
        selection.check(links)?;
        let needs = Needs::new(links, &selection);
        let families = Family::all(links, &selection, &needs);
        if !needs.out_of_reach.is_empty() {
            run.console.warn(format_args!(
                "left out, as deriving them needs more than the chosen links: `{}`",
                needs.out_of_reach.join("`, `")
            ));
        }
        if !needs.left_out.is_empty() {
            let left_out = format!(
                "left out, as only a program that implements the algorithm that the TMATS names \
                 (C-d\\DPA) can derive them: `{}`",
                needs.left_out.join("`, `")
            );
            if families.is_empty() {
                return Err(Error::Failed(format!("all that is selected is {left_out}")));
            }
            run.console.warn(left_out);
        }
        Ok(Self {
            derived: Derived::new(links.formulas, needs, families.iter(), run.is_live),
            routing: Routing::new(families, links, &run.options.channels)?,
            inputs: mission.inputs(),
            channels: BTreeMap::new(),
            tunnels: BTreeMap::new(),
        })
    }

    /// Takes a packet of the input.
    pub fn push_packet(
        &mut self,
        packet: &Packet<'_>,
        clock: &Clock,
        run: &mut Run<'_, S>,
    ) -> Result {
        let route = Route { outer: Some(packet.channel()), inner: None };
        let seats = self.routing.seats_for(packet, clock);
        count_untaken(route, &seats, packet, clock, run);
        seats.into_iter().try_for_each(|Seat { family, subchannel }| {
            self.push((route, family), Data::Packet(packet, clock, subchannel), run)
        })
    }

    /// Takes data of the input, and decodes all that it leads to.
    pub fn push(&mut self, key: Key, data: Data<'_>, run: &mut Run<'_, S>) -> Result {
        for carried in self.decode(key, data, run)? {
            let tunnel =
                self.tunnels.entry(key).or_insert_with(|| Tunnel::new(run.options.reading.clock()));
            let ready = tunnel.push(carried);
            self.decode_carried(key, &ready, run)?;
        }
        let until = self.derived.is_some().then(|| self.settled());
        self.derived
            .as_mut()
            .zip(until)
            .map_or(Ok(()), |(derived, until)| derived.release(until, run))
    }

    /// Gives the Chapter 10 packets that Chapter 7 segments in the data carried.
    fn decode(&mut self, key: Key, data: Data<'_>, run: &mut Run<'_, S>) -> Result<Vec<Carried>> {
        let channel = self.channels.entry(key).or_insert_with_key(|&(route, family)| {
            let family = Rc::clone(&self.routing.families[family]);
            Channel::new(family, route, &self.inputs, self.derived.as_mut(), run)
        });
        channel.push(data, self.derived.as_mut(), run)?;
        let mut carried = std::mem::take(&mut run.carried);
        if let Some(file) = &mut run.packets {
            carried.iter().try_for_each(|packet| file.write(packet))?;
        }
        carried.retain(|packet| packet.content == Content::CHAPTER_10);
        Ok(carried)
    }

    /// Decodes packets that came through `outer`. Packets within those are not decoded in turn.
    fn decode_carried(&mut self, outer: Key, carried: &[Carried], run: &mut Run<'_, S>) -> Result {
        for packet in carried.iter().filter_map(tunnel::packet) {
            let Some(tunnel) = self.tunnels.get_mut(&outer) else { continue };
            tunnel.clock.observe(&packet);
            let (clock, route) = (tunnel.clock, Route { inner: Some(packet.channel()), ..outer.0 });
            let mut seats = self.routing.seats_for(&packet, &clock);
            // The two recordings number their channels apart, and no link carries itself.
            seats.retain(|seat| seat.family != outer.1);
            if seats.is_empty() {
                run.passed_over.insert((route, packet.data_type()));
            }
            count_untaken(route, &seats, &packet, &clock, run);
            for Seat { family, subchannel } in seats {
                self.decode((route, family), Data::Packet(&packet, &clock, subchannel), run)?;
            }
        }
        Ok(())
    }

    /// What every later sample for a derived parameter will follow.
    fn settled(&self) -> Order {
        let (families, open) = (&self.routing.families, self.channels.keys());
        let has_channels = (open.clone())
            .any(|(route, family)| route.outer.is_some() || families[*family].has_segments());
        let is_open = |wanted| open.clone().any(|(_, family)| *family == wanted);
        let mut expected = self.routing.expected().filter(|family| families[*family].has_sources());
        if has_channels && !expected.all(is_open) {
            return Order::FIRST;
        }
        self.channels.values().filter_map(Channel::settled).min().unwrap_or(Order::LAST)
    }

    pub fn close(mut self, run: &mut Run<'_, S>) -> Result {
        let open = |session: &Self, is_inner: bool| -> Vec<_> {
            let keys = session.channels.keys().copied();
            keys.filter(|(route, _)| route.inner.is_some() == is_inner).collect()
        };
        for key in open(&self, false) {
            self.push(key, Data::End, run)?;
            let held = self.tunnels.get_mut(&key).map(Tunnel::finish).unwrap_or_default();
            self.decode_carried(key, &held, run)?;
        }
        for key in open(&self, true) {
            self.decode(key, Data::End, run)?;
        }
        self.channels.into_values().try_for_each(|channel| channel.close(run))?;
        self.derived.map_or(Ok(()), |derived| derived.close(run))
    }
}

/// Counts the messages that `seats` leave of a packet, if they take any part of its channel.
fn count_untaken<S>(
    route: Route,
    seats: &[Seat],
    packet: &Packet<'_>,
    clock: &Clock,
    run: &mut Run<'_, S>,
) {
    if !seats.is_empty() && seats.iter().all(|seat| seat.subchannel.is_some()) {
        for subchannel in packet.messages(clock).map(|message| message.subchannel) {
            if seats.iter().all(|seat| seat.subchannel != Some(subchannel)) {
                *run.untaken.entry((route, subchannel)).or_default() += 1;
            }
        }
    }
}
