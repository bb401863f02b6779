//! Derived parameters, from the samples of every channel.

mod feed;
mod lane;
mod needs;
mod queue;

use std::collections::{BTreeMap, BTreeSet};

use tmatsc_runtime::internal::SECOND;
use tmatsc_runtime::v1::AnyFormulas;
use tmatsc_runtime::{Derivation, Measurement, Parameter};

pub(crate) use self::feed::Feed;
use self::lane::Lane;
pub(crate) use self::needs::Needs;
use self::queue::Sender;
pub(crate) use self::queue::{Order, Queue, Tap};
use crate::error::Result;
use crate::family::Family;
use crate::label::{Label, Route};
use crate::mission::TmatsInput;
use crate::output::{Kind, Origin, Series, Sink, Spacing, hertz};
use crate::run::Run;

/// How long live data waits for a silent channel. A recorder may hold a packet back for 1.1 s.
const PATIENCE: i64 = 2 * SECOND;
/// Twice the step of a time packet, which may set the clock back by that much.
const SLACK: i64 = SECOND / 50;

pub(crate) struct Derived<'a, S: Sink> {
    formulas: &'a dyn AnyFormulas,
    needs: Needs,
    pub queue: Queue,
    /// How far live data may run ahead of a channel; a file waits as long as memory allows.
    patience: Option<i64>,
    /// Whether inputs come from several families. A lone one keeps its order whatever the clock does.
    is_merging: bool,
    /// The paths of the families that have been opened.
    families: Vec<&'a str>,
    /// The first is for the first channel of every family. Each further channel has its own.
    lanes: Vec<Lane<'a, S>>,
}

/// What became of the derived parameters.
#[derive(Default)]
pub(crate) struct Computed {
    pub samples: u64,
    /// For each selected parameter, whether it was ever computed.
    pub parameters: BTreeMap<String, bool>,
    pub late_inputs: u64,
    pub steps_back: u64,
}

impl<'a, S: Sink> Derived<'a, S> {
    /// `None` if no parameter is selected.
    pub fn new<'f>(
        formulas: Option<&'a dyn AnyFormulas>,
        needs: Needs,
        families: impl Iterator<Item = &'f Family<'a>>,
        is_live: bool,
    ) -> Option<Self>
    where
        'a: 'f,
    {
        let formulas = formulas.filter(|_| needs.selected.contains(&true))?;
        let feeding: Vec<_> = families.filter(|family| family.has_sources()).collect();
        let is_merging = feeding.len() > 1;
        let delays = feeding.iter().flat_map(|family| {
            family.members.iter().enumerate().filter_map(move |(index, member)| {
                let undecided = 3 + i64::from(member.link.format.sync.confirmations);
                let format = &member.link.format;
                let found = format.nanoseconds(undecided * i64::from(format.frame_bits))?;
                Some(found.saturating_add(feed::look_back(family, index)))
            })
        });
        let patience = is_live.then(|| delays.max().unwrap_or(0).saturating_add(PATIENCE));
        let lanes = vec![Lane::new(formulas.table(), None)];
        Some(Self {
            formulas,
            needs,
            queue: Queue::new(),
            patience,
            is_merging,
            families: Vec::new(),
            lanes,
        })
    }

    /// Opens the output of the parameters that a family triggers. `labels` are its members'.
    pub fn open(
        &mut self,
        family: &Family<'a>,
        labels: &[Label],
        route: Route,
        inputs: &[TmatsInput],
        sink: &mut S,
    ) -> Feed {
        let table = self.formulas.table();
        let sender = match self.families.iter().position(|path| *path == family.root().path) {
            Some(known) => {
                self.lanes.push(Lane::new(table, Some(known as u16)));
                Sender { family: known as u16, lane: self.lanes.len() as u16 - 1 }
            }
            None => {
                self.families.push(family.root().path);
                Sender { family: self.families.len() as u16 - 1, lane: 0 }
            }
        };
        let lane = &mut self.lanes[usize::from(sender.lane)];
        for (member, label) in family.members.iter().zip(labels) {
            // Each parameter that the member triggers, with that trigger.
            let mut triggered = Vec::new();
            for index in (0..table.parameters.len()).filter(|index| self.needs.selected[*index]) {
                let source = Some(first_trigger(table, index));
                if lane.places[index].is_none()
                    && let Some(trigger) = member.sources.iter().position(|own| *own == source)
                {
                    lane.places[index] = Some((lane.outlets.len(), triggered.len()));
                    triggered.push((&table.parameters[index], &member.link.measurements[trigger]));
                }
            }
            let series = series(&triggered, &label.tables);
            if !series.is_empty() {
                let (label, link, channel) = (label.clone(), member.link.name, route.channel());
                let origin = Origin {
                    label,
                    link,
                    measured_in: None,
                    channel,
                    series,
                    frames: None,
                    is_bursty: false,
                    inputs,
                };
                lane.outlets.push((sink.open(&origin), Vec::new()));
            }
        }
        Feed::new(family, sender, if self.is_merging { SLACK } else { 0 }, self.queue.newest.era)
    }

    /// Computes what is triggered before `until`, which every later sample will follow.
    pub fn release(&mut self, until: Order, run: &mut Run<'_, S>) -> Result {
        let newest = self.queue.newest;
        let until = self.patience.map_or(until, |patience| {
            until.max(Order { nanoseconds: newest.nanoseconds.saturating_sub(patience), ..newest })
        });
        while let Some(turn) = self.queue.due(until) {
            while let Some(sample) = self.queue.pop(turn) {
                let Sender { family, lane: own } = sample.sender;
                for (index, lane) in self.lanes.iter_mut().enumerate() {
                    if index == usize::from(own) || (own == 0 && lane.family != Some(family)) {
                        // Simultaneous sampling can give one source several samples in a turn.
                        if lane.has_taken(&sample) {
                            lane.fire(self.formulas, &self.needs, turn, run)?;
                        }
                        lane.take(&sample, self.formulas.table());
                    }
                }
            }
            for lane in &mut self.lanes {
                lane.fire(self.formulas, &self.needs, turn, run)?;
            }
        }
        Ok(())
    }

    pub fn close(mut self, run: &mut Run<'_, S>) -> Result {
        self.release(Order::LAST, run)?;
        run.computed.late_inputs += self.queue.late;
        if self.families.len() > 1 {
            run.computed.steps_back += u64::from(self.queue.newest.era);
        }
        let parameters = self.formulas.table().parameters.iter().enumerate();
        for (index, parameter) in parameters.filter(|(index, _)| self.needs.selected[*index]) {
            *run.computed.parameters.entry(parameter.measurement.name.to_owned()).or_default() |=
                self.lanes.iter().any(|lane| lane.counts[index] > 0);
        }
        let mut outlets = self.lanes.into_iter().flat_map(|lane| lane.outlets);
        outlets.try_for_each(|(stream, _)| run.sink.close(stream))
    }
}

/// Parameters share a table if their triggers have the same rate.
fn series<'a>(
    triggered: &[(&'a Parameter<'a>, &Measurement<'_>)],
    tables: &str,
) -> Vec<Series<'a>> {
    let table_of = |trigger: &Measurement<'_>| match trigger.rate {
        Some(rate) => format!("{tables}_derived_{}", hertz(rate)),
        None => format!("{tables}_derived"),
    };
    let mut triggers = BTreeMap::<String, BTreeSet<&str>>::new();
    for (_, trigger) in triggered {
        triggers.entry(table_of(trigger)).or_default().insert(trigger.name);
    }
    let series = triggered.iter().map(|(parameter, trigger)| Series {
        measurement: &parameter.measurement,
        kind: Kind::Float64,
        spacing: match table_of(trigger) {
            table if triggers[&table].len() == 1 => Spacing::Irregular(table),
            table => Spacing::Staggered(table),
        },
        is_selected: true,
        stream_bits: None,
    });
    series.collect()
}

/// The source at the start of a parameter's chain of triggers.
fn first_trigger(table: &Derivation<'_>, parameter: usize) -> usize {
    let mut cell = table.parameters[parameter].trigger;
    while let Some(earlier) = cell.checked_sub(table.sources) {
        cell = table.parameters[earlier].trigger;
    }
    cell
}
