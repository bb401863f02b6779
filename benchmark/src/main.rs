//! The benchmark. `docs/performance.md` has its method and its latest tables.

mod aligned;
mod builds;
mod buses;
mod data;
mod digest;
mod outputs;
mod peers;
mod race;
mod streams;
mod table;
// The build script uses the rest.
#[allow(dead_code)]
mod workloads;

use std::cell::LazyCell;
use std::path::Path;
use std::process::{Command, ExitCode};

use peers::Peers;
use workloads::{A, B};

macro_rules! decoders {
    ($($name:ident)*) => {$(
        mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }

        impl streams::Pcm for $name::$name::Layout {
            fn view<'a>(frame: Self::Frame<'a>) -> tmatsc_runtime::Frame<'a, Self> {
                *frame
            }
        }
    )*};
}
decoders!(a b c e randomized tolerant);

/// The repository.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn succeed(command: &mut Command) {
    assert!(command.status().unwrap().success(), "{command:?}");
}

fn main() -> ExitCode {
    let peers = LazyCell::new(Peers::start);
    let sections: [(&str, &dyn Fn()); 10] = [
        ("a", &|| aligned::run::<a::a::Layout, _>("A, aligned", &A.tmats(), Some((&peers, A)))),
        ("b", &|| aligned::run::<b::b::Layout, _>("B, aligned", &B.tmats(), Some((&peers, B)))),
        ("c", &|| aligned::run::<c::c::Layout, _>("C, aligned", &workloads::mixed(), None)),
        ("latency", &|| streams::latency::<c::c::Layout, _>("C")),
        ("a-carried", &|| streams::carried::<a::a::Layout, _>("A, to f64", &A.tmats())),
        ("b-carried", &|| streams::carried::<b::b::Layout, _>("B, to f64", &B.tmats())),
        ("sync", &streams::searches::<tolerant::tolerant::Layout, randomized::randomized::Layout>),
        ("buses", &|| buses::run(&peers)),
        ("outputs", &|| outputs::run(&peers)),
        ("builds", &builds::run),
    ];
    let named = Vec::from_iter(std::env::args().skip(1));
    if let Some(unknown) = named.iter().find(|name| sections.iter().all(|(own, _)| own != name)) {
        eprintln!(
            "`{unknown}` is no section; they are {}",
            sections.map(|(name, _)| name).join(", ")
        );
        return ExitCode::from(2);
    }
    sections
        .iter()
        .filter(|(name, _)| named.is_empty() || named.iter().any(|own| own == name))
        .for_each(|(_, run)| run());
    ExitCode::SUCCESS
}
