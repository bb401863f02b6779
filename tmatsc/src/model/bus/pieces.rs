//! Masks, orders, parity and ranks: how every group here takes a sample from its words.

use super::{Context, Piece, Reading, Spot};
use crate::diagnostic::Code;
use crate::limits;
use crate::model::conversion::{self, Conversion};
use crate::model::measurement::all;
use crate::model::number_format::NumberFormat;
use crate::model::reader::{Given, Reader, or};
use crate::model::{MaskReading, Masked, Order, Parity};

/// The code names of a fragment's mask, transfer order and rank.
pub type Names = [&'static str; 3];

/// What all the fragments of a sample share.
#[derive(Clone, Copy)]
pub struct Style {
    pub names: Names,
    /// For a fragment that gives none.
    pub order: Order,
    pub parity: Option<Parity>,
    pub reading: MaskReading,
    /// Whether the user has said how masks are read, or the standard has only one way for them.
    pub is_reading_sure: bool,
}

impl Reader<'_> {
    /// An attribute that holds a transfer order, in the spelling of any group.
    pub(super) fn bit_order(self, name: &str) -> Option<Given<Order>> {
        let (msb, lsb) = (Order::MsbFirst, Order::LsbFirst);
        self.optional(name).unless(&["D", "DEF"]).keyword(&[
            ("MSB", msb),
            ("LSB", lsb),
            ("M", msb),
            ("L", lsb),
        ])
    }
}

impl Context<'_, '_> {
    /// The style of a measurement whose parity is given by these two attributes of `entry`.
    pub fn style(self, names: Names, entry: Reader<'_>, parity: Option<[&str; 2]>) -> Style {
        let parity = parity.and_then(|parity| crate::model::stream::parity(entry, parity, None));
        let reading = MaskReading::of(entry, self.groups, self.options);
        let is_reading_sure = self.options.mask_order.is_some();
        Style { names, order: Order::MsbFirst, parity, reading, is_reading_sure }
    }

    /// `None` if it is at fault. `format` holds unless its C group gives one.
    pub fn conversion(
        self,
        link: &str,
        name: &str,
        format: Option<NumberFormat>,
    ) -> Option<Conversion> {
        conversion::read_or(self.groups.conversion_groups(link, name), format, self.options)
    }

    /// The measurements in `entries` that are sound. `read` gives the samples of one, and its conversion.
    pub fn readings<'r>(
        self,
        entries: impl IntoIterator<Item = Reader<'r>>,
        name: &str,
        read: impl Fn(Reader<'r>, &str) -> Option<(Vec<Vec<Piece>>, Conversion)>,
    ) -> Vec<Reading> {
        let reading = |entry: Reader<'r>| {
            let name = entry.required(name, "the measurement's name").text()?;
            let (samples, conversion) =
                entry.report.on_measurement(name.value, || read(entry, name.value))?;
            Some(Reading { name: name.map(str::to_owned), samples, rate: None, conversion })
        };
        entries.into_iter().filter_map(reading).collect()
    }
}

impl Piece {
    pub(super) fn whole(spot: Spot) -> Self {
        Self { spot, order: Order::MsbFirst, mask: vec![true; spot.bits() as usize], parity: None }
    }

    pub fn bits(&self) -> u32 {
        self.mask.iter().filter(|bit| **bit).count() as u32
    }
}

impl Style {
    /// A sample from its `fragments`, which lie within `sample`.
    pub fn sample<'r>(
        self,
        sample: Reader<'r>,
        fragments: &[Reader<'r>],
        spot: impl Fn(Reader<'r>) -> Option<Spot>,
    ) -> Option<Vec<Piece>> {
        let (report, rank_name) = (sample.report, self.names[2]);
        if fragments.is_empty() {
            return report
                .error(
                    Code::Missing,
                    sample.anchor(),
                    "belongs to a measurement that has no location",
                )
                .fail();
        }
        let is_ranked =
            fragments.len() > 1 && fragments.iter().any(|fragment| fragment.has(rank_name));
        let ranked = fragments.iter().zip(1..).map(|(fragment, index)| {
            let rank = match is_ranked {
                true => fragment
                    .required(rank_name, "the fragment's position")
                    .integer(1..=fragments.len() as u32),
                false => Some(Given { value: index, at: fragment.anchor() }),
            };
            let piece = self.piece(*fragment, spot(*fragment)?);
            rank.zip(piece)
        });
        let mut ranked = all(ranked)?;
        ranked.sort_by_key(|(rank, _)| rank.value);
        if let Some([(first, _), (second, _)]) =
            ranked.array_windows().find(|[a, b]| a.0.value == b.0.value)
        {
            return report
                .error(Code::Fragments, second.at, "gives two fragments one position")
                .also(first.at, "is the other")
                .fail();
        }
        let bits: u32 = ranked.iter().map(|(_, piece)| piece.bits()).sum();
        if bits > limits::WORD_BITS {
            let predicate = format!(
                "belongs to a sample of {bits} bits, but one can have {}",
                limits::WORD_BITS
            );
            return report.error(Code::Width, fragments[0].anchor(), predicate).fail();
        }
        Some(ranked.into_iter().map(|(_, piece)| piece).collect())
    }

    pub fn piece(self, fragment: Reader<'_>, spot: Spot) -> Option<Piece> {
        let (report, length, parity) = (fragment.report, spot.bits(), self.parity);
        let order = or(fragment.bit_order(self.names[1]), self.order);
        if length > limits::WORD_BITS * if parity.is_some() { 1 } else { 2 } {
            return report
                .error(
                    Code::Width,
                    fragment.anchor(),
                    format!("belongs to a word of {length} bits, which is too long for a number"),
                )
                .fail();
        }
        let Some(mut written) = fragment.mask(self.names[0]) else {
            // An ARINC 429 word's parity bit is on top, though it is sent last.
            let is_on_top = |parity: Parity| {
                (parity.leads || spot == Spot::ArincWord) == (order == Order::MsbFirst)
            };
            let parity_bit = parity.map(|parity| if is_on_top(parity) { 1 } else { length });
            if parity.is_some() && length == 1 {
                return report
                    .error(
                        Code::Width,
                        fragment.anchor(),
                        "is a word that holds only its parity bit",
                    )
                    .fail();
            }
            return Some(Piece {
                spot,
                order,
                mask: (1..=length).map(|bit| Some(bit) != parity_bit).collect(),
                parity,
            });
        };
        if parity.is_some() && spot != Spot::ArincWord && written.value.0.contains(&false) {
            let predicate = "masks a measurement that has parity, which may be that of the word or of the masked bits; that is not supported";
            return report.error(Code::Unsupported, written.at, predicate).fail();
        }
        if let Spot::Text(..) = spot {
            // A number in text has no width, so the mask lies at its low end.
            written
                .value
                .0
                .splice(..0, vec![false; (length as usize).saturating_sub(written.value.0.len())]);
        }
        let reading = self.reading;
        let mask =
            written.settle_on("its word", Masked { word: None, length, order, reading }, report)?;
        if order == Order::LsbFirst
            && !self.is_reading_sure
            && matches!(reading, MaskReading::Settled(_))
            && !mask.iter().eq(mask.iter().rev())
        {
            report.warning(
                Code::MaskOrder,
                written.at,
                "is applied after its word has been reversed, and not to the word as it is sent",
            );
        }
        Some(Piece { spot, order, mask, parity })
    }
}
