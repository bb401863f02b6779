//! The facts of a link of messages, and of its definitions.

use std::collections::{BTreeSet, HashMap};

use super::identity;
use super::item::{Item, Kind};
use super::link::{CARRIER, NAME};
use super::pairing::{Pair, pair};
use super::prose::{self, joined, traits};
use crate::layout::{Definition, Framing, Hosted, LengthField, Link, Messages, Protocol};
use crate::spelling::fold;

const IDENTITY: &str = "identity";

pub fn add_facts(messages: &Messages, channels: &[u16], item: &mut Item) {
    let Messages {
        protocol,
        subchannels,
        subchannel,
        hosted,
        // Its effects are the path and the channels.
        stream: _,
        // These follow from the definitions and the measurements.
        container_bytes: _,
        cells: _,
        id_bytes: _,
        // They are items of their own.
        keys: _,
        definitions: _,
    } = messages;
    let channel = |id: &u16| match subchannels.iter().find(|(own, _)| own == id) {
        Some((_, part)) => format!("{id}:{part}"),
        None => id.to_string(),
    };
    item.fact("channels", (channels, subchannels), channels.iter().map(channel));
    item.fact("subchannel", subchannel, subchannel.map(|number| number.to_string()));
    item.fact(CARRIER, hosted, hosted.as_ref().map(shown_hosted));

    let mut protocol = protocol.clone();
    let text = |bytes: &Vec<u8>| format!("\"{}\"", bytes.escape_ascii());
    let shown = match &mut protocol {
        // It only says whether a measurement reads them.
        Protocol::Mil1553 { time_words: _ } | Protocol::Arinc429 { time_words: _ } => None,
        Protocol::Fixed { bytes, has_id } => {
            Some(format!("{bytes} bytes{}", if *has_id { "" } else { " without an ID" }))
        }
        Protocol::Delimited { end, separators, id_field } => {
            // Their order matters only where one starts with another.
            separators.sort_by_key(|separator| separator.first().copied());
            let separators = joined(separators.iter().map(text), " or ");
            Some(format!("fields between {separators} up to {}, ID in field {id_field}", text(end)))
        }
        Protocol::Structured(framing) => Some(shown_framing(framing)),
        Protocol::Analog { rate, subchannels } => {
            Some(format!("{rate} samples a second in sub-channels {}", joined(&*subchannels, ", ")))
        }
        Protocol::SourcePackets | Protocol::Discrete => None,
    };
    // Where there is nothing to show, the link's kind says it all.
    item.fact("framing", shown.is_some().then_some(protocol), shown);
}

fn shown_framing(framing: &Framing) -> String {
    let field = |LengthField { first_bit, elements, element_bits, little_endian, unit, bias }| {
        let bits = prose::bits(first_bit + 1, elements * element_bits);
        let order = if little_endian { ", low byte first" } else { "" };
        format!(" or more ({unit} times {bits}{order}, {bias:+})")
    };
    let field = framing.field.map(field).unwrap_or_default();
    format!("{} bits{field} after {} bytes", framing.bits, framing.offset_bytes)
}

fn shown_hosted(hosted: &Hosted) -> String {
    match hosted {
        Hosted::Chapter8 { bus, first_bit, words } => {
            let options = [
                (bus.has_parity, ", with parity"),
                (bus.has_third_user_word(), ", with a third user word"),
                (bus.has_syllables_swapped(), ", syllables swapped"),
            ];
            let (id, channel, options) = (bus.id, bus.channel, joined(traits(options), ""));
            format!(
                "{words} Chapter 8 words from frame bit {first_bit}, ID {id}, channel {channel}{options}"
            )
        }
        Hosted::TransferFrames { channel, first_byte, bytes } => {
            let or_any = |id: Option<u16>| id.map_or("any".to_owned(), |id| id.to_string());
            format!(
                "transfer frames of {bytes} bytes from byte {first_byte}, spacecraft {}, virtual channel {}{}",
                or_any(channel.spacecraft),
                or_any(channel.virtual_channel.map(u16::from)),
                if channel.has_check { ", checked" } else { "" }
            )
        }
    }
}

/// A link's messages. Definitions for the same messages count as one.
#[derive(Default)]
pub struct Definitions {
    /// Emptied by [`pair_up`].
    items: Vec<Item>,
    /// For each definition, its message's position.
    positions: Vec<usize>,
    /// For each message, what both revisions call it, and what a person does.
    names: Vec<(usize, String)>,
}

/// The definitions that select the same messages.
struct Twins<'a> {
    exact: String,
    shown: String,
    definitions: Vec<&'a Definition>,
}

impl Definitions {
    pub fn of(link: &Link) -> Self {
        let Some(messages) = link.messages() else { return Self::default() };
        let (mut all, mut positions) = (Vec::<Twins<'_>>::new(), Vec::<usize>::new());
        let mut known = HashMap::new();
        for (definition, (parent, own)) in
            messages.definitions.iter().zip(identity::of_each(messages))
        {
            let mut exact = format!("{own:?}");
            let mut shown = joined(own.iter().map(|each| each.shown(&messages.protocol)), " or ");
            // A parent comes before its sub-messages.
            if let Some(parent) = parent.map(|number| usize::from(number) - 1) {
                let (outer, inner) = (&all[positions[parent]], messages.definitions[parent].inner);
                exact += &format!(" as {inner:?} within {}", outer.exact);
                let framing = joined(inner.iter().map(shown_framing), "");
                shown += &format!(", of {framing} within {}", outer.shown);
            }
            let position = *known.entry(exact.clone()).or_insert(all.len());
            if position == all.len() {
                all.push(Twins { exact, shown, definitions: Vec::new() });
            }
            all[position].definitions.push(definition);
            positions.push(position);
        }
        let items: Vec<Item> = all.iter().map(|twins| twins.item(link)).collect();
        let names = items.iter().map(|item| (0, item.label.name.clone())).collect();
        Self { items, positions, names }
    }

    /// The number that both revisions give a definition's message, and its name.
    pub fn name(&self, definition: u16) -> &(usize, String) {
        &self.names[self.positions[usize::from(definition) - 1]]
    }
}

impl Twins<'_> {
    fn item(&self, link: &Link) -> Item {
        let (mut names, mut framings) = (BTreeSet::new(), Vec::new());
        // Text fields are compared with the measurements that read them.
        for Definition { name, inner, origin: _, fields: _ } in &self.definitions {
            // A message without a name is given one from its index.
            let is_index =
                name.strip_prefix("MESSAGE ").is_some_and(|rest| rest.parse::<u32>().is_ok());
            names.extend((!is_index).then_some(name.as_str()));
            framings.extend(inner);
        }
        let name = joined(&names, " and ");
        let label = if name.is_empty() { format!("[{}]", self.shown) } else { name.clone() };
        let mut item =
            Item::new(Kind::Message, &label, Some(&link.path), self.definitions[0].origin);
        item.text(NAME, &name);
        item.fact(IDENTITY, format_args!("{}", self.exact), [self.shown.clone()]);
        item.fact("framing", &framings, framings.iter().copied().map(shown_framing));
        item
    }
}

/// Pairs the messages of a link's two revisions, and numbers the pairs.
pub fn pair_up(revisions: &mut [Definitions; 2]) -> Vec<Pair<Item>> {
    let identity = |(_, item): &(usize, Item)| item.exact(IDENTITY).map(str::to_owned);
    let name = |(_, item): &(usize, Item)| Some(fold(&item.label.name));
    let both = |each: &(usize, Item)| Some(identity(each)? + &name(each)?);
    let items = revisions.each_mut().map(|each| each.items.drain(..).enumerate().collect());
    let pairs = pair(items, &[&both, &name, &identity]);
    for (number, sides) in pairs.iter().enumerate() {
        for (revision, side) in revisions.iter_mut().zip(sides) {
            side.iter().for_each(|(position, _)| revision.names[*position].0 = number);
        }
    }
    pairs.into_iter().map(|sides| sides.map(|side| Some(side?.1))).collect()
}
