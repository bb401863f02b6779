//! Which derived parameters are wanted, and what they take.

use tmatsc_runtime::Link;

use crate::family::Selection;
use crate::mission::Links;

#[derive(Default)]
pub(crate) struct Needs {
    /// For each parameter, whether it is written.
    pub(super) selected: Vec<bool>,
    /// For each source and then each parameter, whether a selected one depends on it.
    pub(super) cells: Vec<bool>,
    /// The selected parameters that only a user's algorithm could compute.
    pub left_out: Vec<String>,
    /// Those that take more than the chosen links give.
    pub out_of_reach: Vec<String>,
}

impl Needs {
    pub fn new(links: &Links<'_>, selection: &Selection<'_>) -> Self {
        let Some(table) = links.formulas.map(|formulas| formulas.table()) else {
            return Self::default();
        };
        let mut needs = Self { cells: vec![false; table.sources], ..Self::default() };
        // For each cell, whether the chosen links give all that it takes.
        let mut is_given = vec![false; table.sources];
        let all = links.all.iter().map(|link| link.link());
        for link in all.filter(|link| selection.has_link(link, links)) {
            table.feeds_of(link.path).iter().for_each(|(_, source)| is_given[*source] = true);
        }
        for parameter in table.parameters {
            let can_be_given =
                parameter.inputs.iter().chain([&parameter.trigger]).all(|cell| is_given[*cell]);
            is_given.push(can_be_given);
            let is_named = selection.has_measurement(parameter.measurement.name);
            if is_named && !can_be_given && selection.names_links() {
                needs.out_of_reach.push(parameter.measurement.name.to_owned());
            }
            let is_wanted = is_named && can_be_given;
            if is_wanted && parameter.needs_algorithm {
                needs.left_out.push(parameter.measurement.name.to_owned());
            }
            needs.selected.push(is_wanted && !parameter.needs_algorithm);
        }
        needs.cells.extend(&needs.selected);
        for (index, parameter) in table.parameters.iter().enumerate().rev() {
            if needs.cells[table.sources + index] {
                let cells = parameter.inputs.iter().chain([&parameter.trigger]);
                cells.for_each(|cell| needs.cells[*cell] = true);
            }
        }
        needs
    }

    /// For each of a link's measurements, the needed source that it is; empty if none is.
    pub fn sources_in(&self, link: &Link<'_>, links: &Links<'_>) -> Vec<Option<usize>> {
        let feeds = links.formulas.map_or(&[][..], |formulas| formulas.table().feeds_of(link.path));
        let mut sources = Vec::new();
        for &(measurement, source) in
            feeds.iter().filter(|(_, source)| self.cells.get(*source) == Some(&true))
        {
            sources.resize(link.measurements.len(), None);
            sources[measurement] = Some(source);
        }
        sources
    }
}
