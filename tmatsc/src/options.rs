//! What the user may choose about a compilation.

use crate::assumptions::Assumptions;
use crate::diagnostic::Code;
use crate::spelling::fold;

/// What the left-most bit of a mask stands for in a word that is sent lsb first.
///
/// Editions of the standard differ on this. By default the edition that the file states decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MaskOrder {
    /// The word's most significant bit, as in 106-15 and later.
    Msb,
    /// The first bit sent, as in 106-05 and earlier.
    FirstSent,
}

/// The choices that the command, the builder and the macro share.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The links to compile; all of them if empty.
    pub links: Vec<String>,
    /// Whether a link without measurements gets one for each word.
    pub words: bool,
    pub mask_order: Option<MaskOrder>,
    pub assumptions: Assumptions,
    /// Whether to leave out the links and measurements that have errors, and compile the rest.
    pub skip_invalid: bool,
    /// Whether to warn also of what cannot change the decoder.
    pub all_warnings: bool,
    /// The warnings to drop.
    pub allowed: Vec<Code>,
    /// Whether any other warning fails the compilation.
    pub deny_warnings: bool,
}

impl Options {
    /// Whether `link` is one of those that were asked for by name.
    pub fn names(&self, link: &str) -> bool {
        self.links.iter().any(|wanted| fold(wanted) == fold(link))
    }

    /// Whether `link` is to be compiled for its own sake: it is named, or none is.
    pub fn selects(&self, link: &str) -> bool {
        self.links.is_empty() || self.names(link)
    }

    /// Like [`Self::selects`], but a stream that is named as `LINK/STREAM` counts for its link.
    pub fn selects_any_of(&self, link: &str) -> bool {
        let is_stream = |wanted: &String| fold(wanted).starts_with(&(fold(link) + "/"));
        self.selects(link) || self.links.iter().any(is_stream)
    }
}
