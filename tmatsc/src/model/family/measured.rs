//! Shares a link's measurements out among it and its guests: lists, further counters and tagged data.

use super::Families;
use crate::diagnostic::{Code, quoted};
use crate::model::measurement::{self, Entry};
use crate::model::reader::Reader;
use crate::model::{
    Carrier, Format, Link, MaskReading, Measurement, Place, fold, host_words, selection, split,
    tagged,
};

impl<'a> Families<'a, '_> {
    /// Adds a link with the measurements of its D groups, or with a guest for each of their lists.
    pub(super) fn add_measured(
        &mut self,
        group: Reader<'a>,
        mut link: Link,
        reading: MaskReading,
    ) -> Option<()> {
        let report = group.report;
        let entries =
            measurement::read_all(&link.name.value, Some(&link.format), self.groups, self.options);
        let lists = selection::read(group, "MLC", &link.format, reading)?;
        link.measurements =
            host_words::merged(group, &link.format, reading, self.options.assumptions);
        if !self.groups.has_measurements(&link.name.value) {
            if self.options.words {
                link.measurements
                    .extend(measurement::one_for_each_word(&link.format, link.name.at));
            }
            self.links.push(link);
            return Some(());
        }
        if lists.is_empty() {
            return self.add_parts(group, link, entries);
        }

        let in_list = |entry: &Entry, list: &str| {
            entry.list.as_ref().is_some_and(|name| fold(&name.value) == fold(list))
        };
        for entry in
            entries.iter().filter(|entry| !lists.iter().any(|(list, _)| in_list(entry, list.value)))
        {
            let at = entry.list.as_ref().map_or(entry.measurement.name.at, |list| list.at);
            report.warning(
                Code::FormatChange,
                at,
                "is in no list that an identifier selects, and is left out",
            );
        }
        let bits = link.format.frame_bits();
        link.format.choices = lists
            .iter()
            .flat_map(|(_, identifiers)| identifiers)
            .map(|each| (each.clone(), bits))
            .collect();
        self.links.push(link.clone());
        for (list, identifiers) in lists {
            if !self.groups.list_names(&link.name.value).any(|name| fold(name) == fold(list.value))
            {
                let predicate = format!(
                    "names {}, but the link has no such measurement list",
                    quoted(list.value)
                );
                report
                    .error(Code::UnknownLink, list.at, predicate)
                    .suggest(report.nearest(list.value, self.groups.list_names(&link.name.value)));
            }
            let guest = self.guest(
                &link,
                link.name.clone(),
                list.value,
                Carrier::Chosen(identifiers),
                link.format.within(),
            );
            self.add_parts(
                group,
                guest,
                entries.iter().filter(|entry| in_list(entry, list.value)).cloned().collect(),
            );
        }
        Some(())
    }

    /// Adds a link, and guests for its tagged measurements and for those of its further counters.
    fn add_parts(&mut self, group: Reader<'a>, mut link: Link, entries: Vec<Entry>) -> Option<()> {
        let split::Parts { mut by_counter, mut tagged } =
            split::by_part(entries, &link.format, group.report);
        let host = link.clone();
        link.measurements.append(&mut by_counter[0]);
        self.links.push(link);

        for (counter, measurements) in host
            .format
            .other_counters
            .iter()
            .zip(by_counter.drain(1..))
            .filter(|(_, list)| !list.is_empty())
        {
            let format = Format {
                counter: Some(counter.clone()),
                minor_frames: Some(counter.word.map(|_| counter.depth)),
                ..host.format.within()
            };
            let guest = self.guest(
                &host,
                host.name.clone(),
                &counter.name,
                Carrier::Chosen(Vec::new()),
                format,
            );
            self.links.push(Link { measurements, ..guest });
        }
        let is_tagged = |each: &Measurement| {
            matches!(each.locations[0].fragments[0].place, Place::Tagged { .. })
        };
        if tagged.iter().any(is_tagged) {
            let (format, carrier) = tagged::pairs(group, &host.format, &mut tagged)?;
            let guest = self.guest(&host, host.name.clone(), "tagged", carrier, format);
            self.links.push(Link { measurements: tagged, ..guest });
        }
        Some(())
    }
}
