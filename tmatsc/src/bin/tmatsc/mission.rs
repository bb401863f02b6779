//! Interpreted links, from `--tmats` or from a recording's own setup record.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use tmatsc::driver::Compilation;
use tmatsc::interpret::{Arena, Formulas, Interpreter};
use tmatsc::layout::Link;
use tmatsc::options::Options;
use tmatsc::outline;
use tmatsc::syntax::Scope;
use tmatsc_host::internal::{Console, Error, Links, Mission, Result, Review, TmatsInput};
use tmatsc_runtime::v1::{AnyFormulas, AnyLink};

use crate::common::{Reading, style};

/// Where the TMATS for some data comes from.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Tmats {
    /// TMATS to use in place of the recording's setup record (may be repeated, and may be the
    /// recording itself)
    #[arg(long = "tmats", value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Samples: only links that lead to any count, and the TMATS must be sound.
    Decode,
    /// Frames and messages: every link that is usable counts.
    Describe,
}

pub struct Interpreted {
    /// `None` until a usable setup record comes.
    compilation: Option<Compilation>,
    origin: Origin,
    options: Options,
    purpose: Purpose,
    arena: Arena,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Given,
    NoSetupYet,
    Setup,
}

impl Interpreted {
    pub fn new(tmats: &Tmats, purpose: Purpose, console: &Console) -> Result<Self> {
        let (options, arena) = (tmats.reading.options(), Arena::new());
        let mut mission =
            Self { compilation: None, origin: Origin::NoSetupYet, options, purpose, arena };
        if !tmats.inputs.is_empty() {
            mission.compilation =
                Some(usable(tmats.reading.compile(&tmats.inputs), purpose, console)?);
            mission.origin = Origin::Given;
        }
        Ok(mission)
    }

    fn layout(&self) -> Vec<&Link> {
        let Some(Compilation { layout, .. }) = &self.compilation else { return Vec::new() };
        match self.purpose {
            Purpose::Decode => {
                layout.decoded().into_iter().map(|index| &layout.links[index]).collect()
            }
            Purpose::Describe => layout.links.iter().collect(),
        }
    }

    fn outline(&self) -> String {
        let Some(Compilation { layout, .. }) = &self.compilation else { return String::new() };
        outline::write(self.layout(), &layout.derived, &self.options)
    }

    fn recorders(&self) -> impl Iterator<Item = Scope<'_>> {
        self.compilation.iter().flat_map(|compilation| compilation.attributes.groups(b'R'))
    }

    fn following(&self, compilation: Option<Compilation>) -> Self {
        let (options, arena) = (self.options.clone(), Arena::new());
        Self { compilation, origin: Origin::Setup, options, purpose: self.purpose, arena }
    }
}

fn value(entry: Scope<'_>, name: &str) -> Option<String> {
    Some(entry.attributes[*entry.copies(name).first()?].value.to_string())
}

/// Shows the diagnostics that matter to `purpose`, and fails if they rule it out.
pub fn usable(
    mut compilation: Compilation,
    purpose: Purpose,
    console: &Console,
) -> Result<Compilation> {
    if purpose == Purpose::Describe && compilation.sources.iter().len() > 0 {
        if let Some(first) = compilation.diagnostics.iter().find(|found| found.is_error()) {
            console.warn(format_args!(
                "the TMATS has errors, which `tmatsc check` lists; the first: {}",
                first.message
            ));
        }
        return Ok(compilation);
    }
    let is_decodable = compilation.decodable().is_some();
    if !compilation.diagnostics.is_empty() {
        console.say(compilation.render(style()));
    }
    if is_decodable { Ok(compilation) } else { Err(Error::Reported) }
}

/// Refuses to write over TMATS.
pub fn protect(inputs: &[PathBuf], output: Option<&Path>) -> Result {
    let real = output.filter(|path| path.is_file()).and_then(|path| path.canonicalize().ok());
    match inputs.iter().find(|input| real.is_some() && input.canonicalize().ok() == real) {
        Some(input) => {
            Err(Error::Usage(format!("the output would replace the input {}", input.display())))
        }
        None => Ok(()),
    }
}

impl Mission for Interpreted {
    fn links(&self) -> Links<'_> {
        let arena = &self.arena;
        let all = self
            .layout()
            .into_iter()
            .map(|link| &*arena.alloc(Interpreter::new(link, arena)) as &dyn AnyLink);
        let compilation = self.compilation.as_ref().filter(|_| self.purpose == Purpose::Decode);
        let formulas =
            compilation.and_then(|compilation| Formulas::new(&compilation.layout, arena));
        Links {
            all: all.collect(),
            formulas: formulas.map(|formulas| &*arena.alloc(formulas) as &dyn AnyFormulas),
        }
    }

    fn inputs(&self) -> Vec<TmatsInput> {
        let sources = self.compilation.iter().flat_map(|compilation| compilation.sources.iter());
        sources
            .map(|source| TmatsInput {
                name: source.file_name().to_owned(),
                sha256: source.sha256.clone(),
            })
            .collect()
    }

    fn channel_names(&self) -> Vec<(u16, String)> {
        let named =
            self.recorders().flat_map(|recorder| recorder.children(&["TK1"])).filter_map(|entry| {
                let name = ["CDLN", "PDLN", "BDLN", "DSI"]
                    .into_iter()
                    .find_map(|name| value(entry, name))?;
                Some((value(entry, "TK1")?.parse().ok()?, name))
            });
        named.collect()
    }

    fn unmeasured_channels(&self) -> Vec<u16> {
        let Some(Compilation { layout, .. }) = &self.compilation else { return Vec::new() };
        let named = self.channel_names().into_iter().filter(|(_, name)| self.options.selects(name));
        let framed = layout.links.iter().flat_map(|link| link.channels.iter().copied());
        let measured = Vec::from_iter(self.layout().into_iter().flat_map(|link| &link.channels));
        named.map(|(id, _)| id).chain(framed).filter(|id| !measured.contains(&id)).collect()
    }

    fn event_names(&self) -> BTreeMap<u16, [String; 2]> {
        const NAMES: [&str; 2] = [r"EV\ID", r"EV\D"];
        let named =
            self.recorders().flat_map(|recorder| recorder.children(&NAMES)).filter_map(|entry| {
                // Packets count events from 0.
                let number = entry.indices().last()?.checked_sub(1)?.try_into().ok()?;
                Some((number, NAMES.map(|name| value(entry, name).unwrap_or_default())))
            });
        named.collect()
    }

    fn review(&self, setup: &[u8], console: &Console) -> Result<Review> {
        if self.origin == Origin::Given {
            let roots = self.layout().into_iter().filter(|link| link.host.is_none());
            let names: Vec<&str> = roots.map(|link| link.path.as_str()).collect();
            let (warnings, channels) = outline::check_setup(&self.outline(), setup, &names);
            warnings.iter().for_each(|warning| console.warn(warning));
            return Ok(Review::Keep(channels));
        }
        let compilation = outline::compile_setup(setup, &self.options);
        if self.origin == Origin::NoSetupYet {
            let compilation = match self.purpose {
                Purpose::Describe if compilation.sources.iter().len() == 0 => None,
                purpose => Some(usable(compilation, purpose, console)?),
            };
            return Ok(Review::Replace(Box::new(self.following(compilation))));
        }
        let mut next = self.following(Some(compilation));
        let is_sound = next.compilation.as_ref().is_some_and(|compilation| !compilation.failed());
        let has_same_events =
            self.purpose == Purpose::Decode || next.event_names() == self.event_names();
        if is_sound && has_same_events && next.outline() == self.outline() {
            return Ok(Review::Keep(Vec::new()));
        }
        next.compilation = next
            .compilation
            .and_then(|compilation| usable(compilation, self.purpose, console).ok());
        console.warn(match next.compilation {
            Some(_) => "the setup record changes; decoding follows the new one",
            None => "the setup record changes to one that cannot be used; nothing is decoded until the next",
        });
        Ok(Review::Replace(Box::new(next)))
    }
}
