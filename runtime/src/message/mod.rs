//! Links that carry messages: buses, serial lines, networks, and analog and discrete channels.
//!
//! Each message is copied to a container of fixed size, in which all its parts lie at constant
//! offsets. Generated code then treats that as a frame, and the number of the definition that it
//! matches as the frame's number.

mod bus;
#[doc(hidden)]
pub mod container;
mod decoder;
mod delimited;
mod ethernet;
mod fixed;
mod hosted;
mod identity;
mod outlet;
mod receiver;
mod segments;
mod state;
mod structured;
mod tables;
mod text;

mod view;

pub use decoder::{Arinc429Link, ByteLink, MessageDecoder, Mil1553Link};
pub use identity::Identity;
pub use receiver::Receiver;
pub use structured::{Framing, LengthField};
pub use tables::{Definition, Extent, Hosted, Messages, Protocol};
pub use text::{Notation, TextField, characters};
pub use view::Message;
