//! The decoding options, which `tmatsc decode` and generated programs share.

use std::net::Ipv4Addr;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use clap::{Args, ValueEnum};
use tmatsc_runtime::ch10::{Clock, Packing};

use crate::input::Address;
use crate::window::Bound;

/// What to decode, and where to write it.
#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None)]
pub struct Options {
    /// A Chapter 10 recording, a raw stream, a pcap or pcapng capture, `-` for standard input,
    /// udp://ADDRESS:PORT to listen on, or tcp://HOST:PORT to connect to
    #[arg(required = true, value_name = "DATA")]
    pub(crate) data: Vec<Address>,

    /// Write to this file, or into this folder as a data set [default: standard output]
    #[arg(short, long, value_name = "OUT", help_heading = "Output")]
    pub(crate) output: Option<PathBuf>,
    /// The format to write [default: by the extension of OUT, else csv]
    #[arg(long, help_heading = "Output")]
    pub(crate) format: Option<Format>,
    /// Write CSV as Parquet is written: a table for each link and rate, a column for each measurement
    #[arg(long, conflicts_with = "summary", help_heading = "Output")]
    pub(crate) wide: bool,
    /// Print each measurement's count, minimum, maximum and flags instead of its samples
    #[arg(long, help_heading = "Output")]
    pub(crate) summary: bool,
    /// The recording's name in a data set [default: the file's name without its extension]
    #[arg(long, help_heading = "Output")]
    pub(crate) name: Option<String>,
    /// Write the packets that Chapter 7 segments carry: all as .csv, Chapter 10 ones as .ch10, or
    /// Ethernet ones as .pcap
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(crate) packets: Option<PathBuf>,
    /// How many threads write Parquet and Arrow; the files do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Output")]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Fail if the data is damaged in any way
    #[arg(long, help_heading = "Output")]
    pub(crate) strict: bool,
    /// Print only warnings and errors on standard error
    #[arg(short, long, help_heading = "Output")]
    pub(crate) quiet: bool,

    /// Keep only the measurements that match; `*` and `?` are wildcards and case is ignored
    #[arg(short, long = "measurement", value_name = "GLOB", help_heading = "Selection")]
    pub(crate) measurements: Vec<String>,
    /// Decode only channel ID; or, with =LINK, say which link the channel carries (ID:SUBCHANNEL=LINK
    /// for a part of it)
    #[arg(long = "channel", value_name = "ID[=LINK]", help_heading = "Selection")]
    pub(crate) channels: Vec<ChannelChoice>,
    /// Keep samples from this time on: SECONDS, HH:MM:SS, DDD:HH:MM:SS or ISO 8601
    #[arg(long, value_name = "TIME", help_heading = "Selection")]
    pub(crate) from: Option<Bound>,
    /// Keep samples before this time
    #[arg(long, value_name = "TIME", help_heading = "Selection")]
    pub(crate) to: Option<Bound>,

    /// The links to keep, of those that a program has compiled; empty for all.
    #[arg(skip)]
    pub(crate) links: Vec<String>,

    #[command(flatten)]
    pub(crate) reading: Reading,
}

impl Options {
    /// The file or folder to write, unless it is standard output.
    pub(crate) fn output(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// Keeps only these of the links that have been compiled, as a program's `--link` does.
    pub fn choose_links(&mut self, names: &[String]) {
        self.links = names.to_vec();
    }

    /// Every path that is written.
    pub fn outputs(&self) -> impl Iterator<Item = &Path> {
        self.output().into_iter().chain(self.packets.as_deref())
    }
}

/// How to read what the data itself does not say.
#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None, next_help_heading = "Reading")]
#[group(skip)]
pub struct Reading {
    /// The year in which a recording with day-of-year time begins
    #[arg(long, value_parser = clap::value_parser!(u16).range(1900..=2200))]
    pub(crate) year: Option<u16>,
    /// Time a raw stream by the time words in its frames
    #[arg(long)]
    pub(crate) time_words: bool,
    /// In unpacked PCM, a word of more than 16 bits has its low 16 bits first
    #[arg(long)]
    low_part_first: bool,
    /// In packed PCM, the filler stands above a frame's last bits
    #[arg(long)]
    filler_above: bool,
    /// Take only the datagrams of a capture that were sent to this UDP port
    #[arg(long)]
    pub(crate) port: Option<u16>,
    /// Join a multicast group on the interface that has this address [default: the system's choice]
    #[arg(long, value_name = "ADDRESS")]
    pub(crate) interface: Option<Ipv4Addr>,
    /// End when live input has been silent for this long
    #[arg(long, value_name = "SECONDS", value_parser = duration)]
    pub(crate) idle_timeout: Option<Duration>,
}

fn duration(seconds: &str) -> Result<Duration, Box<dyn std::error::Error + Send + Sync>> {
    Ok(Duration::try_from_secs_f64(seconds.parse()?)?)
}

impl Reading {
    pub(crate) fn clock(&self) -> Clock {
        self.year.map_or(Clock::new(), Clock::in_year)
    }

    pub(crate) fn packing(&self) -> Packing {
        let mut packing = Packing::new();
        packing.low_part_first = self.low_part_first;
        packing.filler_above = self.filler_above;
        packing
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Csv,
    #[value(alias = "ndjson")]
    Jsonl,
    #[value(alias = "pq")]
    Parquet,
    #[value(alias = "feather", alias = "ipc")]
    Arrow,
    // Merged data, as a byte stream.
    Bin,
    // Strip charts.
    #[value(alias = "htm")]
    Html,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Jsonl => "jsonl",
            Self::Parquet => "parquet",
            Self::Arrow => "arrow",
            Self::Bin => "bin",
            Self::Html => "html",
        }
    }
}

/// A `--channel` option.
#[derive(Clone, Debug)]
pub(crate) struct ChannelChoice {
    pub id: u16,
    /// As packets number it. Only with a link.
    pub subchannel: Option<u16>,
    pub link: Option<String>,
}

impl FromStr for ChannelChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (id, link) = text.split_once('=').map_or((text, None), |(id, link)| (id, Some(link)));
        let (id, subchannel) = match id.split_once(':') {
            Some(_) if link.is_none() => return Err("write it as ID:SUBCHANNEL=LINK".to_owned()),
            Some((id, subchannel)) => (id, Some(subchannel)),
            None => (id, None),
        };
        let number = |text: &str, what| {
            text.trim().parse().map_err(|_| format!("a {what} is a number from 0 to 65535"))
        };
        let subchannel = subchannel.map(|text| number(text, "sub-channel")).transpose()?;
        Ok(Self { id: number(id, "channel ID")?, subchannel, link: link.map(str::to_owned) })
    }
}
