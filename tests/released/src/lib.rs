//! A telemetry decoder, with a module for each link.

#![no_std]

mod decoder;

pub use decoder::*;

/// What the program and any bindings decode with.
#[cfg(feature = "program")]
#[doc(hidden)]
pub fn program() -> ::tmatsc_host::v1::Program<'static> {
    // The layout that was compiled, to compare with a recording's setup record.
    const OUTLINE: &str = include_str!("outline.tsv");

    ::tmatsc_host::v1::Program::new(&LINKS, FORMULAS)
        .compiled_from(&INPUTS)
        .check_setup(|record, links| ::tmatsc::v1::check_setup(OUTLINE, record, links))
}
