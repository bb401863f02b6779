//! The program of a generated package.

use std::process::ExitCode;

use clap::Parser;
use tmatsc_runtime::v1::{AnyFormulas, AnyLink};

use crate::console::Console;
use crate::error::Result;
use crate::mission::{self, Links, Mission, Placement, Review, TmatsInput};
use crate::options::Options;
use crate::run::decode;

/// Decodes telemetry with the links that were compiled into this program.
#[derive(Parser)]
#[command(name = "decoder")]
struct Arguments {
    /// Decode only this link (may be repeated)
    #[arg(long = "link", value_name = "NAME")]
    links: Vec<String>,
    #[command(flatten)]
    options: Options,
}

/// Compares a setup record with the top-level links of these paths. Gives warnings, and the record's channels.
type SetupCheck = fn(&[u8], &[&str]) -> (Vec<String>, Vec<Placement>);

/// A generated decoder's `LINKS` and `FORMULAS`, with what `--emit crate` knows beyond them.
pub struct Program<'a> {
    pub(crate) links: Links<'a>,
    /// By `--link`.
    pub(crate) named: Vec<String>,
    inputs: &'a [(&'a str, &'a str)],
    check: SetupCheck,
}

impl<'a> Program<'a> {
    /// A program that checks no setup record.
    pub fn new(links: &[&'a dyn AnyLink], formulas: Option<&'a dyn AnyFormulas>) -> Self {
        Self {
            links: Links { all: links.to_vec(), formulas },
            named: Vec::new(),
            inputs: &[],
            check: |_, _| Default::default(),
        }
    }

    /// The name and SHA-256 of each TMATS.
    pub fn compiled_from(self, inputs: &'a [(&'a str, &'a str)]) -> Self {
        Self { inputs, ..self }
    }

    /// What compares a recording's setup record with the links.
    pub fn check_setup(self, check: SetupCheck) -> Self {
        Self { check, ..self }
    }

    /// Decodes what the command line asks for, and gives the status that `tmatsc decode` would.
    pub fn run(mut self) -> ExitCode {
        let Arguments { links, mut options } = Arguments::parse();
        options.choose_links(&links);
        self.named = links;
        Console::run(|console| {
            for name in &self.named {
                mission::require(self.links.all.iter().copied(), name)?;
            }
            decode(&options, &self, console)
        })
    }
}

impl Mission for Program<'_> {
    fn links(&self) -> Links<'_> {
        self.links.clone()
    }

    fn inputs(&self) -> Vec<TmatsInput> {
        let input = |(name, sha256): &(&str, &str)| TmatsInput {
            name: name.to_string(),
            sha256: sha256.to_string(),
        };
        self.inputs.iter().map(input).collect()
    }

    fn review(&self, setup: &[u8], console: &Console) -> Result<Review> {
        let leads_to = |root: &str, name: &str| {
            let mut links = self.links.all.iter().map(|link| link.link());
            links.any(|link| {
                mission::is_name_of(name, link) && self.links.root_of(link).path == root
            })
        };
        let roots = self.links.roots().map(|link| link.link().path);
        let is_used = |root: &&str| {
            self.named.is_empty() || self.named.iter().any(|name| leads_to(root, name))
        };
        let names: Vec<_> = roots.filter(is_used).collect();
        let (warnings, channels) = (self.check)(setup, &names);
        warnings.iter().for_each(|warning| console.warn(warning));
        Ok(Review::Keep(channels))
    }
}
