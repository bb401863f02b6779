//! Compiled and interpreted links behind one interface.

use core::marker::PhantomData;

use crate::compiled::{Array, Compiled};
use crate::decoded::{Decoded, for_each_block};
use crate::frame::RawFrame;
use crate::{Frame, Link};

/// A link whose type is not known at compile time.
#[doc(hidden)]
pub trait AnyLink: Sync {
    fn link(&self) -> &Link<'_>;

    /// Visits each block that `frame` completes.
    fn decode<'a>(&'a self, frame: RawFrame<'_>, visit: &mut dyn FnMut(&Decoded<'a, '_>));

    /// The definitions that a message's container matches by one of the link's keys.
    fn identify(&self, _key: usize, _container: &[u8]) -> &[u16] {
        &[]
    }
}

/// Stands for a compiled link where there is no value of its type.
pub(crate) struct Typed<L>(pub PhantomData<L>);

impl<L: Compiled> AnyLink for Typed<L> {
    #[inline(always)]
    fn link(&self) -> &Link<'_> {
        L::LINK
    }

    fn decode<'a>(&'a self, frame: RawFrame<'_>, visit: &mut dyn FnMut(&Decoded<'a, '_>)) {
        decode::<L>(frame, visit);
    }

    #[inline(always)]
    fn identify(&self, key: usize, container: &[u8]) -> &[u16] {
        identify::<L>(key, container)
    }
}

impl<L: Compiled> AnyLink for L {
    fn link(&self) -> &Link<'_> {
        L::LINK
    }

    fn decode<'a>(&'a self, frame: RawFrame<'_>, visit: &mut dyn FnMut(&Decoded<'a, '_>)) {
        decode::<L>(frame, visit);
    }

    fn identify(&self, key: usize, container: &[u8]) -> &[u16] {
        identify::<L>(key, container)
    }
}

fn decode<'a, L: Compiled>(frame: RawFrame<'_>, visit: &mut dyn FnMut(&Decoded<'a, '_>)) {
    if let Some(frame) = Frame::<L>::typed(frame) {
        for_each_block(&frame, &mut |block| visit(block));
    }
}

#[inline(always)]
fn identify<L: Compiled>(key: usize, container: &[u8]) -> &'static [u16] {
    L::Bytes::from_slice(container).map_or(&[], |container| L::identify(key, container))
}
