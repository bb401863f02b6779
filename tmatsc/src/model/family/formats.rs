//! The formats that a link switches between.

use super::Families;
use crate::diagnostic::Code;
use crate::model::reader::Reader;
use crate::model::selection::Selection;
use crate::model::{Carrier, Coding, Format, Link, Randomizer};

impl<'a> Families<'a, '_> {
    pub(super) fn add_formats(
        &mut self,
        group: Reader<'a>,
        mut host: Link,
        formats: Vec<Selection<'a>>,
        switches_to_itself: bool,
    ) -> Option<()> {
        let report = group.report;
        if !switches_to_itself && self.groups.has_measurements(&host.name.value) {
            let error = report.error(
                Code::FormatChange,
                host.name.at,
                "has measurements, but no identifier selects its own format",
            );
            return error
                .also(formats[0].0.at, "selects another")
                .help("add it to its own `FSC` entries, or move the measurements")
                .fail();
        }
        let mut chosen = Vec::new();
        for (wanted, identifiers) in formats {
            let (group, name, format) = self.guest_format(wanted, group)?;
            let is_ccsds = matches!(
                host.format.coding.randomizer,
                Randomizer::Ccsds255 | Randomizer::Ccsds131071
            );
            let differences = [
                (format.sync.pattern != host.format.sync.pattern, "sync pattern"),
                (![Coding::PLAIN, host.format.coding].contains(&format.coding), "coding"),
                (
                    format.bit_rate.is_some()
                        && host.host.is_none()
                        && format.bit_rate != host.format.bit_rate,
                    "bit rate",
                ),
                (
                    is_ccsds && format.frame_bits() != host.format.frame_bits(),
                    "length under the CCSDS randomizer",
                ),
            ];
            if let Some((_, what)) = differences.iter().find(|(differs, _)| *differs) {
                return report
                    .error(
                        Code::Unsupported,
                        wanted.at,
                        format!("selects a format with another {what}; that is not supported"),
                    )
                    .fail();
            }
            host.format.choices.extend(
                identifiers.iter().map(|identifier| (identifier.clone(), format.frame_bits())),
            );
            chosen.push((
                group,
                name,
                identifiers,
                Format { coding: Coding::PLAIN, sync: host.format.sync.clone(), ..format },
            ));
        }
        // What lies in the frame depends on the format that is chosen.
        host.format.crc = None;
        if switches_to_itself {
            (host.format.counter, host.format.minor_frames, host.format.chapter7) =
                (None, None, Vec::new());
        }
        self.links.push(host.clone());
        for (group, name, identifiers, format) in chosen {
            let link =
                self.guest(&host, name.clone(), &name.value, Carrier::Chosen(identifiers), format);
            report.on_link(&name.value, host.required, || self.add(group, link, false));
        }
        Some(())
    }
}
