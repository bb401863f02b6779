//! What a file holds, as far as its first bytes tell: enough to catch arguments in the wrong place.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use tmatsc_runtime::ch10::{self, Item};

const START_BYTES: u64 = 4096;

/// The program name (`G\PN`) in the setup record of a simulated recording.
const SIMULATED: &str = r"G\PN:SIMULATED BY TMATSC;";

/// A kind of file that users give to tmatsc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Chapter 10 packets that `tmatsc simulate` did not make.
    Recording,
    /// Chapter 10 packets that it did.
    Simulation,
    /// TMATS, as text or XML.
    Tmats,
}

impl Content {
    /// `None` for anything else, and for a pipe or a device, which a look would use up.
    pub fn of(path: &Path) -> Option<Self> {
        let file = path.is_file().then(|| File::open(path))?.ok()?;
        let mut start = Vec::new();
        file.take(START_BYTES).read_to_end(&mut start).ok()?;
        let text = String::from_utf8_lossy(&start);
        match ch10::items(&start).next()? {
            Item::Packet(_) if text.contains(SIMULATED) => Some(Self::Simulation),
            Item::Packet(_) => Some(Self::Recording),
            _ => is_tmats(text.trim_start_matches('\u{FEFF}')).then_some(Self::Tmats),
        }
    }
}

fn is_tmats(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let is_code_name = |name: &str| {
        let group = name.split_once('\\').map(|(group, _)| group.as_bytes());
        matches!(group, Some(b"G" | [b'A'..=b'Z', b'-', b'0'..=b'9', ..])) || name == "COMMENT"
    };
    let is_xml = first.starts_with("<?xml") && text.to_lowercase().contains("tmats");
    is_xml || first.split_once(':').is_some_and(|(name, _)| is_code_name(name))
}
