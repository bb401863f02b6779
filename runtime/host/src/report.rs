//! What became of an input, and whether that is a success.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use tmatsc_runtime::ch10::DataType;

use crate::derived::Computed;
use crate::error::{Error, Result};
use crate::input::Transport;
use crate::label::Route;
use crate::mission::Links;
use crate::outcome::{Outcome, phrases};
use crate::output::PacketFile;
use crate::recording::Census;
use crate::routing::is_data;
use crate::run::Job;

/// How many sub-channels that were not decoded are listed.
const SHOWN_SUBCHANNELS: usize = 16;

#[derive(Default)]
pub(crate) struct Report {
    /// `None` for a raw stream.
    pub census: Option<Census>,
    /// `None` unless the recording came in datagrams.
    pub transport: Option<Transport>,
    pub outcomes: Vec<Outcome>,
    /// The channels on which the TMATS expects each link.
    pub links: BTreeMap<String, Vec<u16>>,
    pub channel_names: BTreeMap<u16, String>,
    /// The chosen channels that the TMATS names, but gives no measurements for.
    pub unmeasured: BTreeSet<u16>,
    /// Changes of setup after which nothing could be decoded.
    pub unusable_setups: u64,
    /// Readings of time words that no other confirmed.
    pub rejected_times: u64,
    /// The channels in Chapter 7 segments that no link took.
    pub passed_over: BTreeSet<(Route, DataType)>,
    /// How many messages each sub-channel had that no link took, in channels that one did.
    pub untaken: BTreeMap<(Route, u16), u64>,
    pub packets: Option<PacketFile>,
    pub computed: Computed,
}

impl Report {
    pub fn note_links(&mut self, links: &Links<'_>) {
        let links = links.roots().map(|link| link.link());
        self.links.extend(links.map(|link| (link.path.to_owned(), link.channels.to_vec())));
    }

    /// A phrase for each kind of damage to the packets.
    pub fn damage(&self) -> Vec<String> {
        let in_transit = self.transport.iter().flat_map(Transport::damage);
        let setups = (self.unusable_setups > 0)
            .then(|| counted(self.unusable_setups, "unusable setup record"));
        let times = phrases([
            (self.rejected_times, "reading", "of the time words rejected"),
            (self.computed.late_inputs, "sample", "too late to derive parameters from"),
            (
                self.computed.steps_back,
                "step",
                "back in time, where derived parameters may mix their inputs' order",
            ),
        ]);
        in_transit
            .chain(self.census.iter().flat_map(Census::damage))
            .chain(setups)
            .chain(times)
            .collect()
    }

    pub fn is_damaged(&self) -> bool {
        !self.damage().is_empty() || self.outcomes.iter().any(Outcome::is_damaged)
    }

    /// Tells the user what happened, and fails if the output should not be kept.
    pub fn judge(&self, job: &Job<'_>) -> Result {
        let Job { address, options, console, .. } = *job;
        let fail = |reason: &str| Err(Error::Failed(format!("{address}: {reason}")));
        let has_failed = |outcome: &Outcome| outcome.is_guest || outcome.failure().is_some();
        if self.outcomes.is_empty() {
            return fail(&self.why_nothing());
        } else if self.outcomes.iter().all(has_failed) {
            let reason = |outcome: &Outcome| Some(outcome.failure()? + &outcome.unmatched.list());
            let reasons: Vec<_> = self.outcomes.iter().filter_map(reason).collect();
            let untaken = self.untaken().map(|line| format!("\n  {line}"));
            return fail(&(reasons.join("\n  and ") + &untaken.unwrap_or_default()));
        }
        self.outcomes.iter().filter_map(Outcome::failure).for_each(|reason| console.warn(reason));
        if let Some(mixed) = self.transport.as_ref().and_then(Transport::mixed_senders) {
            console.warn(mixed);
        }
        if self.census.as_ref().is_some_and(|census| !census.has_clock) {
            console
                .warn("there is no valid time packet, so time comes from the recorder's counter");
        }
        for id in options.channels.iter().map(|choice| choice.id) {
            if !self
                .outcomes
                .iter()
                .any(|outcome| [outcome.route.outer, outcome.route.inner].contains(&Some(id)))
            {
                console.warn(format_args!(
                    "nothing was decoded from channel {id}, which --channel names"
                ));
            }
        }

        let never = self.computed.parameters.iter().filter(|(_, was_computed)| !**was_computed);
        let never: Vec<_> = never.map(|(name, _)| format!("`{name}`")).collect();
        if !never.is_empty() {
            console.warn(format_args!(
                "never derived, for want of a trigger or an input: {}",
                never.join(", ")
            ));
        }
        let has_segments = self.outcomes.iter().any(|outcome| outcome.packets.is_some());
        if self.packets.is_some() && !has_segments {
            return fail(
                r"--packets was given, and no link that was decoded has Chapter 7 segments (P-d\C7FW)",
            );
        }

        let is_damaged = self.is_damaged();
        if is_damaged || !options.quiet {
            console.say(self.summary(job, &self.damage()));
        }
        let written = self.computed.samples + self.packets.as_ref().map_or(0, |file| file.written);
        if written == 0 && self.outcomes.iter().all(|outcome| outcome.samples == 0) {
            let hint = if has_segments && self.packets.is_none() {
                "; --packets writes the Chapter 7 packets"
            } else {
                ""
            };
            let span = self.census.as_ref().and_then(|census| census.span);
            let span = span.map(|(first, last)| format!("; the data runs from {first} to {last}"));
            let noun =
                if self.outcomes.iter().any(Outcome::has_messages) { "message" } else { "frame" };
            return fail(&format!(
                "no {noun} holds a selected sample{}{hint}",
                span.unwrap_or_default()
            ));
        }
        if options.strict && is_damaged {
            return fail("the data is damaged, and --strict was given");
        }
        Ok(())
    }

    pub fn summary(&self, job: &Job<'_>, damage: &[String]) -> String {
        let mut lines = vec![format!("{}:", job.address)];
        for outcome in &self.outcomes {
            let mut parts = vec![outcome.frames(), counted(outcome.samples, "sample")];
            parts.extend(outcome.losses());
            lines.push(format!(
                "{}: {}{}",
                outcome.place(),
                parts.join(", "),
                outcome.unmatched.list()
            ));
        }
        if !self.computed.parameters.is_empty() {
            lines.push(format!("derived: {}", counted(self.computed.samples, "sample")));
        }
        if let Some(file) = self.packets.as_ref().filter(|file| file.others > 0) {
            lines.push(format!(
                "not written: {} of another kind than --packets holds",
                counted(file.others, "packet")
            ));
        }
        if !damage.is_empty() {
            lines.push(format!("damage: {}", damage.join(", ")));
        }
        if let Some(channels) = self.undecoded() {
            lines.push(format!("channels not decoded: {channels}"));
        }
        lines.extend(self.advice().filter(|_| job.options.measurements.is_empty()));
        lines.extend(self.untaken());
        lines.join("\n  ")
    }

    /// A line about the sub-channels that no link took.
    pub fn untaken(&self) -> Option<String> {
        let mut ranked: Vec<_> = self.untaken.iter().collect();
        ranked.sort_by_key(|(_, count)| Reverse(**count));
        let rest = ranked.split_off(ranked.len().min(SHOWN_SUBCHANNELS));
        let mut parts: Vec<_> = (ranked.iter())
            .map(|((route, number), count)| {
                format!("{route}:{number} ({})", counted(**count, "message"))
            })
            .collect();
        if !rest.is_empty() {
            let messages = counted(rest.iter().map(|(_, count)| **count).sum(), "message");
            parts.push(format!("and {} more ({messages})", rest.len()));
        }
        (!parts.is_empty()).then(|| format!("sub-channels not decoded: {}", parts.join(", ")))
    }

    /// The data channels that no link took, by type.
    pub fn undecoded(&self) -> Option<String> {
        let mut by_type = BTreeMap::<DataType, Vec<String>>::new();
        let recorded = self.census.iter().flat_map(|census| census.channels.keys());
        let recorded =
            recorded.map(|&(id, data_type)| (Route { outer: Some(id), inner: None }, data_type));
        for (route, data_type) in recorded.chain(self.passed_over.iter().copied()) {
            if is_data(data_type) && self.outcomes.iter().all(|outcome| outcome.route != route) {
                by_type.entry(data_type).or_default().push(route.to_string());
            }
        }
        let groups: Vec<_> = by_type
            .iter()
            .map(|(data_type, ids)| format!("{} ({data_type})", ids.join(", ")))
            .collect();
        (!groups.is_empty()).then(|| groups.join("; "))
    }
}

/// `1 frame`, `2 frames`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
