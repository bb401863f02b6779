//! `tmatsc simulate`.

mod outlet;

use std::io::{self, IsTerminal};
use std::net::{IpAddr, SocketAddr};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueEnum;
use tmatsc::interpret::Arena;
use tmatsc::layout::{Layout, Link};
use tmatsc::model::fold;
use tmatsc::outline;
use tmatsc::simulate::{ASSUMED_BIT_RATE, Carrier, Settings, Simulation, refusal, roots};
use tmatsc_host::internal::{Console, Content, CsvRows, Destination, Error, Result, start_time};
use tmatsc_runtime::Time;

use self::outlet::{Outlet, Sender, Wire};
use crate::common::Reading;
use crate::mission::{Purpose, protect, usable};

/// Seconds between setup records over UDP.
const SETUP_INTERVAL: u32 = 5;

#[derive(clap::Args)]
pub struct Arguments {
    /// TMATS files or Chapter 10 recordings, joined by name
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// A file, `-` for standard output, or udp://ADDRESS:PORT to send to in real time
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write the true value of every sample to this CSV file
    #[arg(long, value_name = "FILE")]
    truth: Option<PathBuf>,
    /// How frames and analog samples are carried [default: raw if OUT ends in .bin or .raw, else packed]
    #[arg(long)]
    mode: Option<Mode>,
    /// Which of an S group's streams a raw stream carries
    #[arg(long, value_name = "LINK/STREAM")]
    stream: Option<String>,
    /// How long the data lasts
    #[arg(long, default_value_t = 10.0, value_parser = positive)]
    seconds: f64,
    /// The same seed gives the same data
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The time of the first frame, with a day of the year or a date
    #[arg(long, value_name = "TIME", default_value = "001:12:00:00", value_parser = whole_hundredths)]
    start: Time,
    /// The chance that a bit is wrong, such as 1e-6
    #[arg(long, value_name = "CHANCE", value_parser = chance)]
    bit_error_rate: Option<f64>,
    /// How many dropouts begin in a second, on average
    #[arg(long, value_name = "RATE", value_parser = positive)]
    dropouts: Option<f64>,
    /// How long each dropout lasts
    #[arg(long, value_name = "SECONDS", default_value_t = 0.1, value_parser = positive)]
    dropout_length: f64,
    /// Send UDP this many times faster than real time
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = positive)]
    speed: f64,
    /// Send UDP from the interface that has this address [default: the system's choice]
    #[arg(long, value_name = "ADDRESS")]
    interface: Option<IpAddr>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mode {
    Packed,
    Unpacked,
    Throughput,
    /// One PCM link or one serial stream, with no packets
    Raw,
}

fn positive(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number| (1e-9..=1e9).contains(number))
        .ok_or("give a positive number up to 1e9")
}

fn chance(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number| (0.0..=1.0).contains(number))
        .ok_or("give a number from 0 to 1")
}

fn whole_hundredths(text: &str) -> std::result::Result<Time, &'static str> {
    let time = Some(start_time(text)?).filter(|time| time.nanoseconds() % 10_000_000 == 0);
    time.ok_or("a time packet has only hundredths of a second")
}

impl Arguments {
    fn udp_address(&self) -> Result<Option<SocketAddr>> {
        let place = self.output.to_str().and_then(|text| text.strip_prefix("udp://"));
        let usage = |_| {
            Error::Usage("give an address and a port to send to, as in udp://127.0.0.1:5000".into())
        };
        place.map(|place| place.parse().map_err(usage)).transpose()
    }

    fn settings(&self, is_live: bool) -> Settings {
        let is_raw = self
            .output
            .extension()
            .is_some_and(|extension| extension == "bin" || extension == "raw");
        Settings {
            carrier: match self.mode.unwrap_or(if is_raw { Mode::Raw } else { Mode::Packed }) {
                Mode::Packed => Carrier::Packed,
                Mode::Unpacked => Carrier::Unpacked,
                Mode::Throughput => Carrier::Throughput,
                Mode::Raw => Carrier::Raw,
            },
            seed: self.seed,
            seconds: self.seconds,
            start: self.start,
            bit_error_rate: self.bit_error_rate.unwrap_or(0.0),
            dropouts_per_second: self.dropouts.unwrap_or(0.0),
            dropout_seconds: self.dropout_length,
            repeat_setup: is_live.then_some(SETUP_INTERVAL),
            truths: self.truth.is_some(),
        }
    }

    /// The links to send.
    fn links<'a>(&self, layout: &'a Layout, carrier: Carrier) -> Result<Vec<&'a Link>> {
        let mut links = roots(layout);
        let paths = Vec::from_iter(links.iter().map(|link| link.path.as_str())).join("`, `");
        links.retain(|link| self.stream.as_ref().is_none_or(|path| fold(path) == fold(&link.path)));
        if carrier == Carrier::Raw && links.len() != 1 {
            let has_streams =
                self.stream.is_some() || links.iter().any(|link| link.path != link.name);
            let option = if has_streams { "--stream" } else { "--link" };
            let message =
                format!("a raw stream carries one link; choose among `{paths}` with {option}");
            return Err(Error::Failed(message));
        }
        match links.iter().find_map(|link| Some((&link.path, refusal(link, carrier)?))) {
            Some((path, reason)) => {
                Err(Error::Failed(format!("link `{path}` {reason}; choose another --mode")))
            }
            None => Ok(links),
        }
    }

    fn check_outputs(&self, settings: &Settings) -> Result {
        let usage = |message: &str| Err(Error::Usage(message.to_owned()));
        if settings.carrier == Carrier::Raw && settings.repeat_setup.is_some() {
            return usage("UDP carries Chapter 10 packets, so its --mode cannot be raw");
        } else if settings.carrier != Carrier::Raw && self.stream.is_some() {
            return usage("--stream is for a raw stream; a recording has them all");
        } else if self.truth.as_ref() == Some(&self.output) {
            return usage("the data and the true values need a file each");
        } else if file(&self.output).is_none() && io::stdout().is_terminal() {
            return usage("a terminal cannot show this data; name a file with -o");
        } else if self.output.extension().is_some_and(|end| end.eq_ignore_ascii_case("csv")) {
            return usage("-o takes the data, as in test.ch10; --truth writes its values as CSV");
        }
        let mut outputs = [&self.output].into_iter().chain(&self.truth);
        outputs.try_for_each(|path| protect(&self.inputs, Some(path)).and_then(|()| spare(path)))
    }
}

/// A flight cannot be flown again, and simulated data under its name would pass for it.
fn spare(path: &Path) -> Result {
    let what = match Content::of(path) {
        Some(Content::Recording) => "a recording that was not simulated",
        Some(Content::Tmats) => "TMATS",
        Some(Content::Simulation) | None => return Ok(()),
    };
    Err(Error::Usage(format!("{} holds {what}; choose another name, or remove it", path.display())))
}

/// `None` for standard output.
fn file(path: &Path) -> Option<&Path> {
    Some(path).filter(|path| *path != Path::new("-"))
}

pub fn run(arguments: &Arguments) -> ExitCode {
    Console::run(|console| simulate(arguments, console))
}

fn simulate(arguments: &Arguments, console: &Console) -> Result {
    let address = arguments.udp_address()?;
    let settings = arguments.settings(address.is_some());
    arguments.check_outputs(&settings)?;
    let compilation =
        usable(arguments.reading.compile(&arguments.inputs), Purpose::Decode, console)?;
    let (layout, arena) = (&compilation.layout, Arena::new());
    let links = arguments.links(layout, settings.carrier)?;
    let paths: Vec<&str> = links.iter().map(|link| link.path.as_str()).collect();
    for link in
        links.iter().filter(|link| link.messages().is_none() && link.frame.bit_rate.is_none())
    {
        console.warn(format_args!(
            "link `{}` is sent at {ASSUMED_BIT_RATE} bit/s, for want of a bit rate",
            link.name
        ));
    }
    let simulation = Simulation::new(layout, &links, &compilation.attributes, &settings, &arena)
        .map_err(|refusal| Error::Failed(refusal.to_string()))?;
    if settings.carrier != Carrier::Raw {
        // One text cannot say all that several inputs can, such as an edition for each.
        let outline = outline::write(&layout.links, &layout.derived, &arguments.reading.options());
        let (warnings, _) = outline::check_setup(&outline, simulation.setup.as_bytes(), &paths);
        warnings.iter().for_each(|warning| console.warn(warning));
    }

    let mut data = Destination::file(file(&arguments.output));
    let mut truth = arguments.truth.as_deref().map(|path| Destination::file(file(path)));
    let wire = match address {
        Some(address) => Wire::Udp(Sender::new(address, arguments.interface, arguments.speed)?),
        None => Wire::File(data.create("data")?, Vec::new()),
    };
    let rows = truth.as_mut().map(|truth| truth.create("truth").map(CsvRows::new)).transpose()?;
    let mut outlet = Outlet { wire, rows, settings: &settings, console };
    match simulation.run(&mut outlet) {
        // Ctrl-C is the usual end of a live stream.
        Err(Error::Interrupted) if address.is_some() => {}
        result => result?,
    }
    outlet.finish()?;
    [Some(data), truth]
        .into_iter()
        .flatten()
        .try_for_each(|mut destination| destination.publish().map(drop))
}
