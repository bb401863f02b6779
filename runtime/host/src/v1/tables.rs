//! The command's driver, from a file or its bytes to Arrow tables in memory.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Account, Failure, Listener, Program, Table, arguments};
use crate::console::Console;
use crate::input::{Address, Held};
use crate::output::{Sink, Tables};
use crate::run::Job;

/// A recording, a raw stream or a capture.
#[non_exhaustive]
pub enum Data {
    /// Never an address in a network, nor standard input.
    File(PathBuf),
    /// All of a file.
    Bytes(Arc<dyn AsRef<[u8]> + Send + Sync>),
}

/// The tables that the command would write, in the order of their names.
pub fn tables(
    mut program: Program<'static>,
    data: Data,
    options: &[String],
    listener: impl Listener + 'static,
) -> Result<(Vec<Table>, Account), Failure> {
    let (options, _) = &arguments::parse(options, &mut program)?;
    let address = &match data {
        Data::File(path) => Address::File(path),
        Data::Bytes(bytes) => Address::Held(Held(bytes)),
    };
    let console = &Console::heard_by(listener);
    let job = Job { address, options, mission: &program, links: &program.links, console };
    let (mut sink, shelf) = Tables::in_memory();
    let report = job.read(&mut sink).map_err(Failure::of)?;
    let (account, verdict) = Account::settle(&report, &job);
    verdict.and_then(|()| sink.finish()).map_err(Failure::of)?;
    Ok((shelf.take(), account))
}
