//! The driver: from options to finished files.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use tmatsc_runtime::ch10::DataType;

use crate::console::Console;
use crate::derived::{Computed, Needs};
use crate::error::{Error, Result};
use crate::family::{Family, Selection};
use crate::input::{Address, Chunk, Input};
use crate::label::{Labels, Route};
use crate::link::{Carried, Data, Retiming, TimeWords};
use crate::mission::{Links, Mission, Review};
use crate::options::Options;
use crate::outcome::Outcome;
use crate::output::{Bytes, PacketFile, Plan, Quicklook, Rows, Shape, Sink, Summary, Tables};
use crate::recording::{Event, Recording};
use crate::report::Report;
use crate::session::Session;
use crate::window::Window;

/// Decodes each input that `options` names.
pub fn decode(options: &Options, mission: &dyn Mission, console: &Console) -> Result {
    let plan = Plan::new(options)?;
    let links = &mission.links();
    for address in &options.data {
        let job = Job { address, options, mission, links, console };
        let destination = plan.destination(address)?;
        match plan.shape {
            Shape::Rows(syntax) => job.deliver(Rows::new(destination, syntax)?),
            Shape::Tables(container) => {
                job.deliver(Tables::new(destination, container, options.threads))
            }
            Shape::Bytes => job.deliver(Bytes::new(destination, console)),
            Shape::Quicklook => job.deliver(Quicklook::new(destination, &job)?),
            Shape::Summary { as_csv } => job.deliver(Summary::new(destination, as_csv)),
        }?;
    }
    Ok(())
}

/// The decoding of one input.
pub(crate) struct Job<'j> {
    pub address: &'j Address,
    pub options: &'j Options,
    pub mission: &'j dyn Mission,
    /// Those of `mission`.
    pub links: &'j Links<'j>,
    pub console: &'j Console,
}

/// What lasts through a change of setup.
pub(crate) struct Run<'r, S> {
    pub options: &'r Options,
    pub console: &'r Console,
    pub is_live: bool,
    pub sink: &'r mut S,
    pub packets: Option<PacketFile>,
    pub window: Window,
    pub labels: Labels,
    pub retiming: Option<Retiming>,
    /// The packets that Chapter 7 segments have just given.
    pub carried: Vec<Carried>,
    /// The channels of such packets that no link took.
    pub passed_over: BTreeSet<(Route, DataType)>,
    /// The messages of each sub-channel that no link took.
    pub untaken: BTreeMap<(Route, u16), u64>,
    pub outcomes: Vec<Outcome>,
    pub computed: Computed,
}

impl<S: Sink> Run<'_, S> {
    fn flush(&mut self) -> Result {
        self.sink.flush()?;
        self.packets.as_mut().map_or(Ok(()), PacketFile::flush)
    }
}

impl Job<'_> {
    fn deliver(&self, mut sink: impl Sink) -> Result {
        let report = self.read(&mut sink)?;
        report.judge(self)?;
        sink.conclude(&report);
        let mut files = sink.finish()?;
        self.warn_if_stale(&files);
        files.extend(report.packets.map(PacketFile::finish).transpose()?.into_iter().flatten());
        if !self.options.quiet {
            files
                .iter()
                .for_each(|file| self.console.say(format_args!("wrote {}", file.display())));
        }
        Ok(())
    }

    /// Several tables go beside the file that `-o` names, and an old one would pass for the result.
    fn warn_if_stale(&self, written: &[PathBuf]) {
        if let Some(path) = self.options.output().filter(|path| path.is_file())
            && written.len() > 1
            && !written.iter().any(|file| file == path)
        {
            self.console.warn(format_args!(
                "{} is not from this run, whose tables have a file each",
                path.display()
            ));
        }
    }

    /// Gives `sink` every frame.
    pub fn read<S: Sink>(&self, sink: &mut S) -> Result<Report> {
        match pin!(self.read_pausing(sink)).poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(report) => report,
            Poll::Pending => unreachable!("only pushed data makes the driver pause"),
        }
    }

    /// [`Self::read`], which pauses whenever pushed data has run out.
    pub async fn read_pausing<S: Sink>(&self, sink: &mut S) -> Result<Report> {
        let Self { address, options, console, .. } = *self;
        let mut input = Input::open(address, &options.reading, console).await?;
        let prints_rows =
            options.output().is_none() && !options.summary && io::stdout().is_terminal();
        if !options.quiet && !prints_rows {
            console.start_progress(&address.to_string(), input.size);
        }
        let packets =
            options.packets.as_ref().map(|path| PacketFile::create(path, address.is_socket()));
        let mut run = Run {
            options,
            console,
            is_live: input.is_live,
            sink,
            packets: packets.transpose()?,
            window: Window::new(options.from, options.to),
            labels: Labels::default(),
            retiming: None,
            carried: Vec::new(),
            passed_over: BTreeSet::new(),
            untaken: BTreeMap::new(),
            outcomes: Vec::new(),
            computed: Computed::default(),
        };
        let mut report = Report::default();
        if input.is_recording().await? {
            self.read_recording(&mut input, &mut run, &mut report).await?;
        } else {
            self.read_stream(&mut input, &mut run, &mut report).await?;
        }
        console.end_progress();
        report.transport = input.transport();
        let Run { packets, passed_over, untaken, outcomes, computed, .. } = run;
        Ok(Report { packets, passed_over, untaken, outcomes, computed, ..report })
    }

    async fn read_stream<S: Sink>(
        &self,
        input: &mut Input<'_>,
        run: &mut Run<'_, S>,
        report: &mut Report,
    ) -> Result {
        let mut session = Session::new(self.mission, self.links, run)?;
        let (family, reading) =
            (session.routing.only_family(&self.options.channels)?, &self.options.reading);
        let (root, key) = (session.routing.families[family].root(), (Route::default(), family));
        if root.format.coding.reversed {
            input.reverse(self.address, root.name)?;
        }
        // Time words count whether they are selected or not.
        let whole = Family::all(self.links, &Selection::default(), &Needs::default());
        let whole = whole.iter().find(|whole| reading.time_words && whole.root().path == root.path);
        let mut words = whole.map(|whole| TimeWords::new(whole, reading.year)).transpose()?;
        loop {
            let chunk = input.read().await?;
            let has_ended = matches!(chunk, Chunk::End);
            match (&chunk, &mut words) {
                (Chunk::Idle, _) => run.flush()?,
                (Chunk::End, None) => {}
                (_, None) => session.push(key, Data::Stream(chunk.bytes()), run)?,
                (_, Some(words)) => {
                    words.push((!has_ended).then(|| chunk.bytes()), &mut run.retiming);
                    while let Some(bytes) = words.pop(has_ended, &mut run.retiming)? {
                        session.push(key, Data::Stream(&bytes), run)?;
                    }
                }
            }
            if has_ended {
                report.rejected_times = words.map_or(0, |words| words.rejected());
                return session.close(run);
            }
        }
    }

    async fn read_recording<S: Sink>(
        &self,
        input: &mut Input<'_>,
        run: &mut Run<'_, S>,
        report: &mut Report,
    ) -> Result {
        if self.options.reading.time_words {
            let address = self.address;
            return Err(Error::Failed(format!(
                "--time-words is for a raw stream, and {address} holds Chapter 10 packets"
            )));
        }
        let mut recording = Recording::start(input, self.options.reading.clock()).await?;
        let mut successor: Option<Box<dyn Mission>> = None;
        loop {
            let mission = successor.as_deref().unwrap_or(self.mission);
            let links = successor.as_ref().map_or_else(|| self.links.clone(), |next| next.links());
            report.unusable_setups += u64::from(links.all.is_empty() && !report.links.is_empty());
            report.note_links(&links);
            report.channel_names.extend(mission.channel_names());
            report.unmeasured.extend(mission.unmeasured_channels().into_iter().filter(|id| {
                let chosen = &self.options.channels;
                chosen.is_empty() || chosen.iter().any(|choice| choice.id == *id)
            }));
            let mut session = Session::new(mission, &links, run)?;
            let next = recording
                .play(input, self.console, |event| {
                    match event {
                        Event::Packet(packet, clock) => {
                            run.sink.observe(packet, clock, mission);
                            session.push_packet(packet, clock, run)?;
                        }
                        Event::Idle => run.flush()?,
                        Event::Setup(record) => match mission.review(record, self.console)? {
                            Review::Keep(channels) => {
                                session.routing.adopt(&channels, &self.options.channels)
                            }
                            Review::Replace(next) => return Ok(ControlFlow::Break(next)),
                        },
                    }
                    Ok(ControlFlow::Continue(()))
                })
                .await?;
            session.close(run)?;
            if next.is_none() {
                report.census = Some(recording.census);
                return Ok(());
            }
            successor = next;
        }
    }
}
