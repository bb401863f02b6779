//! A link, and the links that its frames carry.
//!
//! An embedded format, a format that is switched to, a measurement list, the measurements of a
//! further counter and tagged data each become a link of their own, the guest of a host.

mod formats;
mod measured;

use super::channels::Channels;
use super::groups::{Groups, fold, sole};
use super::mask::MaskReading;
use super::reader::{Given, Reader};
use super::{Carrier, Format, Link, bus, format, host_words, measurement, selection};
use crate::diagnostic::{Code, quoted};
use crate::limits;
use crate::options::Options;

pub struct Families<'a, 'g> {
    pub groups: &'g Groups<'a>,
    pub channels: &'g Channels<'a>,
    pub options: &'g Options,
    /// Each comes after its host.
    pub links: Vec<Link>,
    /// The folded names of the links that embed the one being read.
    pub lineage: Vec<String>,
}

impl<'a> Families<'a, '_> {
    /// Adds a link that has a stream or a channel of its own.
    pub fn add_root(&mut self, name: Given<&'a str>, required: bool) -> Option<()> {
        let group = sole(self.groups.format_groups(name.value));
        let format = group.and_then(|group| format::read(group, self.options.assumptions, true));
        let Some((group, mut format)) = group.zip(format) else {
            // Their errors are independent of the frame's.
            measurement::read_all(name.value, None, self.groups, self.options);
            return None;
        };
        let (channels, recorded_coding) =
            group.report.checked(|| self.channels.of(name.value, format.coding))?;
        format.recorded_coding = recorded_coding;
        let (name, path) = (name.map(str::to_owned), name.value.to_owned());
        self.add(
            group,
            Link {
                name,
                path,
                host: None,
                carrier: Carrier::Stream,
                required,
                channels,
                format,
                measurements: Vec::new(),
            },
            true,
        )
    }

    /// Adds the frames of a packet-format S group that has no P group.
    pub fn add_transfer_frames(
        &mut self,
        name: Given<&str>,
        group: Reader<'_>,
        required: bool,
    ) -> Option<()> {
        let format = group.report.checked(|| bus::transfer_frames(group))?;
        let (channels, _) = group.report.checked(|| self.channels.of(name.value, format.coding))?;
        group.report.warning(Code::NoBitRate, name.at, "has no P group to give a bit rate, so samples take their frame's time, and a raw stream has none");
        let (name, path, measurements) =
            (name.map(str::to_owned), name.value.to_owned(), Vec::new());
        self.links.push(Link {
            name,
            path,
            host: None,
            carrier: Carrier::Stream,
            required,
            channels,
            format,
            measurements,
        });
        Some(())
    }

    /// Adds `link`, whose P group is `group`, and its guests.
    fn add(&mut self, group: Reader<'a>, link: Link, may_switch: bool) -> Option<()> {
        let report = group.report;
        if self.links.len() >= limits::LINKS || self.lineage.len() >= limits::NESTING {
            let predicate = format!(
                "is past tmatsc's limit of {} links, or of {} within one another",
                limits::LINKS,
                limits::NESTING
            );
            return report.error(Code::Limit, link.name.at, predicate).fail();
        }
        let reading = MaskReading::of(group, self.groups, self.options);
        let formats = if may_switch {
            selection::read(group, "FSC", &link.format, reading)?
        } else {
            Vec::new()
        };
        let switches_to_itself =
            formats.iter().any(|(name, _)| fold(name.value) == fold(&link.name.value));
        let host = link.clone();
        if formats.is_empty() {
            self.add_measured(group, link, reading)?;
        } else {
            self.add_formats(group, link, formats, switches_to_itself)?;
        }
        // Otherwise they belong to the frames that choose this format.
        if !switches_to_itself {
            self.lineage.push(fold(&host.name.value));
            for entry in group.switched_on(r"AEF\N", &[r"AEF\DLN", "AEF3"]) {
                self.add_embedded(entry, &host, reading);
            }
            self.lineage.pop();
        }
        Some(())
    }

    /// The P group that an attribute names, and its format.
    fn guest_format(
        &self,
        name: Given<&str>,
        from: Reader<'a>,
    ) -> Option<(Reader<'a>, Given<String>, Format)> {
        let groups = self.groups.format_groups(name.value);
        if groups.is_empty() {
            let predicate = format!("names {}, but no P group has that name", quoted(name.value));
            let near = from.report.nearest(name.value, self.groups.link_names());
            return from.report.error(Code::UnknownLink, name.at, predicate).suggest(near).fail();
        }
        let group = sole(groups)?;
        Some((
            group,
            group.peek("DLN")?.map(str::to_owned),
            format::read(group, self.options.assumptions, false)?,
        ))
    }

    fn guest(
        &self,
        host: &Link,
        name: Given<String>,
        part: &str,
        carrier: Carrier,
        format: Format,
    ) -> Link {
        let paths = (1..).map(|copy| {
            if copy == 1 {
                format!("{}/{part}", host.path)
            } else {
                format!("{}/{part} {copy}", host.path)
            }
        });
        let is_free = |path: &String| {
            self.groups.format_groups(path).is_empty()
                && !self.links.iter().any(|link| link.path.eq_ignore_ascii_case(path))
        };
        let path = paths.into_iter().find(is_free).unwrap_or_default();
        let (required, host) = (host.required, Some(host.path.clone()));
        Link {
            name,
            path,
            host,
            carrier,
            required,
            channels: Vec::new(),
            format,
            measurements: Vec::new(),
        }
    }

    fn add_embedded(&mut self, entry: Reader<'a>, host: &Link, reading: MaskReading) -> Option<()> {
        let (report, words) = (entry.report, host_words::embedded(entry, &host.format, reading));
        let name = entry.required(r"AEF\DLN", "the name of the embedded link").text()?;
        if self.lineage.contains(&fold(name.value)) {
            let error = report.error(
                Code::Cycle,
                name.at,
                format!("embeds {} within itself", quoted(name.value)),
            );
            return error.help("a format cannot embed itself, or one that embeds it").fail();
        }
        report.on_link(name.value, host.required, || {
            let (group, name, format) = self.guest_format(name, entry)?;
            if format.coding.reversed {
                return report
                    .error(
                        Code::Unsupported,
                        group.peek("D6")?.at,
                        "reverses an embedded format; that is not supported",
                    )
                    .fail();
            }
            let link =
                self.guest(host, name.clone(), &name.value, Carrier::Embedded(words?), format);
            self.add(group, link, true)
        })
    }
}
