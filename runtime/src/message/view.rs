//! One message.

use core::fmt;
use core::ops::Deref;

use super::{Extent, Identity, text};
use crate::compiled::Compiled;
use crate::decoded::for_each_block;
use crate::{Flags, Frame, Sample, Time};

/// What every message offers. A generated `Message` adds its measurements, and dereferences to this.
///
/// A [`Calculator`](crate::Calculator) takes it as it takes a frame.
pub struct Message<'a, L: Compiled> {
    frame: Frame<'a, L>,
}

impl<'a, L: Compiled> Message<'a, L> {
    /// The name of the definition that it matches; `None` if the TMATS has none for it.
    #[inline]
    pub fn name(&self) -> Option<&'static str> {
        Some(L::LINK.messages?.definition(self.frame.number())?.name)
    }

    /// Its command word, label or ID, to be shown to a person.
    pub fn identity(&self) -> impl fmt::Display + use<L> {
        Identity::of(L::LINK, self.frame.raw())
    }

    /// Its time, if its packet, its host frame or the caller gave one.
    #[inline]
    pub fn time(&self) -> Option<Time> {
        self.frame.time()
    }

    /// Reasons to doubt every value in this message.
    #[inline]
    pub fn flags(&self) -> Flags {
        self.frame.flags()
    }

    /// The bytes of a serial or network message, without its delimiter. Empty for other kinds.
    #[inline]
    pub fn payload(&self) -> &'a [u8] {
        self.frame.raw().whole
    }

    /// Visits every sample that it holds.
    pub fn samples(&self, mut visit: impl FnMut(Sample<'_>)) {
        for_each_block(&self.frame, &mut |block| {
            block.for_each(|sample| visit(block.with_text(sample)))
        });
    }

    #[doc(hidden)]
    #[inline]
    pub fn has(&self, needs: Extent) -> bool {
        self.frame.raw().extent.covers(needs)
    }

    /// The value, if the message has the words that it comes from.
    #[doc(hidden)]
    #[inline]
    pub fn given<T>(&self, needs: Extent, value: T) -> Option<T> {
        self.has(needs).then_some(value)
    }

    #[doc(hidden)]
    #[inline]
    pub fn text(&self, cell: u64) -> &'a str {
        text::characters(self.payload(), cell)
    }
}

#[doc(hidden)]
impl<'a, L: Compiled> From<Frame<'a, L>> for Message<'a, L> {
    #[inline]
    fn from(frame: Frame<'a, L>) -> Self {
        Self { frame }
    }
}

/// The frame is the message's container, whose bytes and number mean nothing to users.
#[doc(hidden)]
impl<'a, L: Compiled> Deref for Message<'a, L> {
    type Target = Frame<'a, L>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.frame
    }
}

impl<L: Compiled> Clone for Message<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L: Compiled> Copy for Message<'_, L> {}

impl<L: Compiled> fmt::Debug for Message<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Message")
            .field("link", &L::LINK.name)
            .field("name", &self.name())
            .field("time", &self.time())
            .field("flags", &self.flags())
            .finish_non_exhaustive()
    }
}
