//! The facts of a link, apart from its messages and measurements.
//!
//! Here and in the other modules every field of the layout is named, so that a new one does not
//! compile until it is compared or set aside.

use super::item::{Item, Kind};
use super::{frame, messages, prose, visits};
use crate::layout::{Carrier, Derivation, Link, Match, Run};
use crate::spelling::fold;

pub const NAME: &str = "name";
pub const LINK: &str = "link";
pub const CARRIER: &str = "carrier";

pub fn item(link: &Link, derived: &Derivation) -> Item {
    let Link { name, path, host, carrier, origin, channels, frame, measurements: _ } = link;
    let mut item = Item::new(Kind::Link, path, None, *origin);
    item.fact(NAME, (name, path), [path.clone()]);
    item.text("kind", link.messages().map_or("pcm", |messages| messages.protocol.kind()));
    item.fact("host", host.as_deref().map(fold), host.clone());
    if let Carrier::Messages(own) = carrier {
        // Its frame is only the container, whose size follows from its measurements.
        messages::add_facts(own, channels, &mut item);
        visits::add_fact(link, derived, &mut item);
    } else {
        item.fact("channels", channels, channels.iter().map(u16::to_string));
        add_carrier(carrier, &mut item);
        frame::add_facts(frame, &mut item);
    }
    item
}

fn add_carrier(carrier: &Carrier, item: &mut Item) {
    let mut carrier = carrier.clone();
    let run = |Run { first, bits, frames, check }: &Run| {
        let (bits, frames) = (prose::bits(first.0, *bits), prose::in_frames(frames));
        format!("frame {bits}{frames}{}", prose::checks(check))
    };
    let shown = match &mut carrier {
        Carrier::Stream | Carrier::Messages(_) => Vec::new(),
        Carrier::Embedded(runs) => runs.iter().map(run).collect(),
        Carrier::Chosen(identifiers) => {
            identifiers.sort_by_key(|each| each.pattern);
            let chosen = |each: &Match| match each.mask {
                0 => "every frame".to_owned(),
                _ => format!("frames with {}", prose::identifier(each)),
            };
            identifiers.iter().map(chosen).collect()
        }
        Carrier::Pairs { first, count } => {
            vec![format!("{count} pairs from frame bit {}", first.0)]
        }
    };
    item.fact(CARRIER, carrier, shown);
}
