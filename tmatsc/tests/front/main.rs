//! The front end as users meet it: through the command and the builder.
#![cfg(feature = "cli")]

mod attributes;
mod check;
mod diff;
mod explain;
mod extract;
mod fmt;
mod lints;
mod manual;
mod map;
mod messages;
mod page;
mod properties;
mod slips;
mod support;
