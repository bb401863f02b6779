//! Text messages that end in a delimiter, and their fields.

use core::ops::Range;

use super::outlet::{Filled, Outlet};
use super::{Extent, Protocol, text};
use crate::any_link::AnyLink;
use crate::frame::RawFrame;
use crate::history::Stamp;
use crate::{Flags, bits};

/// Where each field lies. Blanks in a row part only two fields, and none at the start.
fn fields<'a>(line: &'a [u8], separators: &'a [&[u8]]) -> impl Iterator<Item = Range<usize>> + 'a {
    let (splits_at_blanks, mut next) = (separators.contains(&b" ".as_slice()), Some(0));
    core::iter::from_fn(move || {
        let mut start = next.take()?;
        while splits_at_blanks && line.get(start) == Some(&b' ') {
            start += 1;
        }
        let separator = |at: usize| {
            let found = separators
                .iter()
                .find(|each| line.get(at..).is_some_and(|rest| rest.starts_with(each)))?;
            Some((at, at + found.len().max(1)))
        };
        let found = (start..line.len()).find_map(separator);
        next = found.map(|(_, after)| after);
        Some(start..found.map_or(line.len(), |(end, _)| end))
    })
}

/// The field with this number, from 1.
pub fn field(line: &[u8], separators: &[&[u8]], number: u32) -> Option<Range<usize>> {
    fields(line, separators).nth(number.checked_sub(1)? as usize)
}

/// The message that a stream is in the middle of.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    length: usize,
    stamp: Stamp,
    /// Whether a delimiter came before it, so that it is known to be whole.
    follows_another: bool,
    /// Whether it outgrew the buffer.
    is_lost: bool,
}

impl Line {
    pub const NEW: Self =
        Self { length: 0, stamp: Stamp::BLANK, follows_another: false, is_lost: false };

    pub fn push<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
        buffer: &mut [u8],
        end: &[u8],
        bytes: &[u8],
        stamp: Stamp,
    ) {
        for byte in bytes {
            if self.length >= buffer.len() {
                // The last bytes are kept, since they may begin the delimiter.
                let (head, tail) = buffer
                    .split_at_mut_checked(self.length.saturating_sub(end.len()))
                    .unwrap_or_default();
                bits::copy(tail, head);
                out.skip_bytes(head.len());
                (self.length, self.is_lost) = (tail.len(), true);
            }
            self.stamp = match self.length {
                0 => stamp,
                _ => Stamp { flags: self.stamp.flags | stamp.flags, ..self.stamp },
            };
            buffer.get_mut(self.length).into_iter().for_each(|place| *place = *byte);
            self.length += 1;
            if let Some(line) = buffer.get(..self.length).and_then(|all| all.strip_suffix(end)) {
                if self.is_lost {
                    out.drop_message(self.length);
                } else {
                    out.line(line, self.stamp, self.follows_another);
                }
                *self = Self { follows_another: true, ..Self::NEW };
            }
        }
    }

    pub fn interrupt<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)>(
        &mut self,
        out: &mut Outlet<'_, L, V>,
    ) {
        if self.length > 0 {
            out.drop_message(self.length);
        }
        *self = Self::NEW;
    }
}

impl<L: AnyLink + ?Sized, V: FnMut(RawFrame<'_>)> Outlet<'_, L, V> {
    /// The messages in bytes that start with one. A last one without its delimiter may be cut.
    pub fn lines(&mut self, mut bytes: &[u8], end: &[u8], stamp: Stamp) {
        while let Some(at) =
            (0..bytes.len()).find(|at| bytes.get(*at..).is_some_and(|rest| rest.starts_with(end)))
        {
            self.line(bytes.get(..at).unwrap_or_default(), stamp, true);
            bytes = bytes.get(at + end.len().max(1)..).unwrap_or_default();
        }
        if bytes.iter().any(|byte| *byte != 0) {
            self.line(bytes, Stamp { flags: stamp.flags | Flags::UNCHECKED, ..stamp }, true);
        }
    }

    fn line(&mut self, line: &[u8], mut stamp: Stamp, starts_whole: bool) {
        let Protocol::Delimited { separators, id_field, .. } = self.messages.protocol else {
            return;
        };
        if line.is_empty() {
            return;
        }
        // Only an ID in the first field shows that nothing is missing before it.
        stamp.flags |= Flags::UNCHECKED.when(!starts_whole && id_field != 1);
        let id = field(line, separators, id_field)
            .and_then(|place| line.get(text::trimmed(line, place)));
        let place = self.container.get_mut(..self.messages.cells).unwrap_or_default();
        place.fill(0);
        // Cut to fit, an ID with a NUL in it could pass for a defined one and its padding.
        match id.unwrap_or_default() {
            id if id.len() < place.len() => bits::copy(id, place),
            _ => place.fill(u8::MAX),
        }
        let extent = Extent::of(fields(line, separators).count() as u32);
        self.deliver(Filled { extent, stamp, payload: line });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split<'a>(line: &'a str, separators: &[&[u8]]) -> Vec<&'a str> {
        fields(line.as_bytes(), separators).map(|place| &line[place]).collect()
    }

    #[test]
    fn any_separator_ends_a_field_and_empty_fields_count() {
        assert_eq!(split("$A,,1.5*7F", &[b",", b"*"]), ["$A", "", "1.5", "7F"]);
        assert_eq!(split("1::2::", &[b"::"]), ["1", "2", ""]);
        assert_eq!(split("1,2", &[]), ["1,2"]);
    }

    #[test]
    fn blanks_in_a_row_are_one_separator() {
        assert_eq!(split("  1   2 3", &[b" "]), ["1", "2", "3"]);
    }
}
