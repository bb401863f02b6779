//! What the output options come to.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, IsTerminal};

use std::path::{self, Path};
use std::time::SystemTime;

use super::destination::{Destination, file_name};
use super::table::Container;
use super::text::Syntax;
use crate::error::{Error, Result};
use crate::input::{Address, Content};
use crate::options::{Format, Options};

/// Extensions that promise a format that is not written. Any other, such as `txt`, may hold CSV.
const FOREIGN: [&str; 19] = [
    "c10", "ch10", "gz", "h5", "hdf5", "json", "mat", "mf4", "npy", "npz", "pcap", "pdf", "png",
    "svg", "tdms", "tsv", "xls", "xlsx", "zip",
];

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    /// A row for each sample.
    Rows(Syntax),
    /// A column for each measurement.
    Tables(Container),
    /// Merged data alone.
    Bytes,
    /// A page of strip charts.
    Quicklook,
    Summary {
        as_csv: bool,
    },
}

pub(crate) struct Plan<'o> {
    pub shape: Shape,
    options: &'o Options,
    extension: &'static str,
    /// `None` for standard output.
    output: Option<&'o Path>,
    is_data_set: bool,
}

impl<'o> Plan<'o> {
    pub fn new(options: &'o Options) -> Result<Self> {
        let usage = |message: &str| Err(Error::Usage(message.to_owned()));
        let output = options.output();
        let format = options.format.or(output.and_then(Format::of));
        let shape = match (format, options.summary) {
            (None | Some(Format::Csv), true) => Shape::Summary { as_csv: format.is_some() },
            (_, true) => return usage("--summary is written as text or as CSV"),
            (None | Some(Format::Csv), _) if options.wide => Shape::Tables(Container::Csv),
            (Some(Format::Jsonl | Format::Bin | Format::Html), _) if options.wide => {
                return usage("--wide is for CSV");
            }
            (Some(Format::Parquet | Format::Arrow | Format::Html), _)
                if output.is_none() && io::stdout().is_terminal() =>
            {
                return usage("a terminal cannot show this format; name a file with -o");
            }
            #[cfg(feature = "arrow")]
            (Some(Format::Parquet), _) => Shape::Tables(Container::Parquet),
            #[cfg(feature = "arrow")]
            (Some(Format::Arrow), _) => Shape::Tables(Container::Arrow),
            #[cfg(not(feature = "arrow"))]
            (Some(Format::Parquet | Format::Arrow), _) => {
                return usage("for Parquet and Arrow, build this program with `--features arrow`");
            }
            (None | Some(Format::Csv), _) => Shape::Rows(Syntax::Csv),
            (Some(Format::Bin), _) => Shape::Bytes,
            (Some(Format::Html), _) => Shape::Quicklook,
            (Some(Format::Jsonl), _) => Shape::Rows(Syntax::Json),
        };
        let several = options.data.len() > 1;
        if several && output.is_none() && !options.summary {
            return usage(&options.data.iter().rev().find_map(misplaced).unwrap_or_else(|| {
                "several inputs go into a data set; name its folder with -o".to_owned()
            }));
        } else if several && options.name.is_some() {
            return usage("--name is for a single input");
        } else if several && options.packets.is_some() {
            return usage("--packets is for a single input");
        } else if options.packets.is_some() && options.packets.as_deref() == output {
            return usage("--packets and -o name the same file");
        }
        let is_data_set = output.is_some_and(|path| {
            several
                || options.name.is_some()
                || path.is_dir()
                || path.to_string_lossy().ends_with(path::is_separator)
        });
        let extension =
            format.map_or(if options.summary { "txt" } else { "csv" }, Format::extension);
        let plan = Self { shape, options, extension, output, is_data_set };
        plan.check_names()?;
        plan.check_file()?;
        Ok(plan)
    }

    /// Refuses a file that is surely meant for something else.
    fn check_file(&self) -> Result {
        let Some(path) = self.output.filter(|_| !self.is_data_set) else { return Ok(()) };
        let (name, extension) = (path.display(), path.extension().unwrap_or_default());
        let is_foreign = FOREIGN.iter().any(|foreign| extension.eq_ignore_ascii_case(foreign));
        Err(Error::Usage(match Content::of(path) {
            Some(Content::Tmats) => format!("the output would replace the TMATS in {name}"),
            // Merged data may be Chapter 10 packets.
            Some(_) if !matches!(self.shape, Shape::Bytes) => {
                format!("the output would replace the recording {name}")
            }
            _ if is_foreign && self.options.format.is_none() => format!(
                "no format has the extension of {name}; choose .csv, .jsonl, .parquet, .arrow, \
                 .html or .bin, or give --format"
            ),
            _ => return Ok(()),
        }))
    }

    /// Refuses output that would replace an input, or other output.
    fn check_names(&self) -> Result {
        let outputs = self.options.outputs().filter(|path| path.is_file());
        let outputs: Vec<_> = outputs.filter_map(|path| fs::canonicalize(path).ok()).collect();
        let mut names = BTreeMap::new();
        for address in &self.options.data {
            if matches!(address, Address::File(path) if fs::canonicalize(path).is_ok_and(|path| outputs.contains(&path)))
            {
                return Err(Error::Usage(format!("the output would replace the input {address}")));
            }
            let name = self.recording_name(address).to_lowercase();
            if let Some(other) = names.insert(name, address).filter(|_| self.is_data_set) {
                return Err(Error::Usage(format!(
                    "{other} and {address} would have the same name in the data set; decode them one \
                     at a time, each with its own --name"
                )));
            }
        }
        Ok(())
    }

    fn recording_name(&self, address: &Address) -> String {
        file_name(&match (&self.options.name, address) {
            (Some(name), _) => name.clone(),
            (None, Address::File(path)) => {
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
            }
            _ => format!("live-{}", SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs()),
        })
    }

    pub fn destination(&self, address: &Address) -> Result<Destination> {
        let mut destination = match self.output {
            Some(folder) if self.is_data_set => {
                Destination::data_set(folder, &self.recording_name(address), self.extension)?
            }
            output => Destination::file(output),
        };
        destination.is_live = address.is_socket();
        Ok(destination)
    }
}

/// Advice on an input that looks like the value of a forgotten option.
fn misplaced(address: &Address) -> Option<String> {
    let Address::File(path) = address else { return None };
    match Content::of(path) {
        Some(Content::Tmats) => Some(format!("{address} is TMATS, not data; give it with --tmats")),
        _ => (Format::of(path).is_some() && !path.exists())
            .then(|| format!("there is no {address}; to write it, put -o before it")),
    }
}
