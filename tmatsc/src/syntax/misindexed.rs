//! Attributes that decoding depends on, but that have the wrong number of indices.
//!
//! Nothing says where one belongs, so a default would take its place.

use foldhash::{HashMap, HashSet};

use super::attributes::{Attribute, AttributeId, Attributes, Group};
use super::code_name::describes_data;
use super::scope::Scope;
use crate::catalog::{self, Entry};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;

/// Remembers what each name means at each depth. Names are interned, so an address stands for one.
#[derive(Default)]
pub(super) struct Finder(HashMap<(*const u8, u8, usize), Option<&'static Entry>>);

impl Finder {
    /// Those among `entries` that matter, by name and then by indices.
    pub(super) fn among(
        &mut self,
        attributes: &Attributes,
        entries: &[AttributeId],
    ) -> Vec<AttributeId> {
        let matters = |id: &AttributeId| {
            let (code, value) = (&attributes[*id].code, &attributes[*id].value);
            let key = (code.name.as_ptr(), code.letter, code.depth());
            let meant = self.0.entry(key).or_insert_with(|| {
                let meant = catalog::named(code.letter.into(), &code.name).last();
                // A lost count is taken from its entries, but minor frames have none.
                let is_count = code.name.ends_with(r"\N") && &*code.name != r"MF\N";
                meant.copied().filter(|meant| meant.decoding && !is_count && code.entry().is_none())
            });
            meant.is_some_and(|meant| {
                !meant.default.is_some_and(|own| own.eq_ignore_ascii_case(value))
            })
        };
        let mut found: Vec<_> = entries.iter().copied().filter(matters).collect();
        if !found.is_empty() {
            // Nothing is lost where the right form says the same.
            let all = entries.iter().map(|id| &attributes[*id]);
            let placed: HashSet<_> =
                all.filter(|each| each.code.entry().is_some()).map(statement).collect();
            found.retain(|id| !placed.contains(&statement(&attributes[*id])));
            found.truncate(limits::FINDINGS);
        }
        found.sort_by_key(|id| (&attributes[*id].code.name, attributes[*id].code.indices()));
        found
    }
}

/// What an attribute says, without the indices of 1 at its end.
fn statement(Attribute { code, value, .. }: &Attribute) -> (&str, &[u32], &str) {
    let depth = code.indices().iter().rposition(|index| *index != 1).map_or(0, |last| last + 1);
    (&code.name, &code.indices()[..depth], value)
}

impl Attributes {
    /// Errors for those of a group that decoding relies on as a whole.
    pub fn misindexed_in(&self, group: &Group) -> impl Iterator<Item = Diagnostic> {
        group.misindexed.iter().map(|id| self.misindexed(*id))
    }

    fn misindexed(&self, id: AttributeId) -> Diagnostic {
        let (attribute, code) = (&self[id], &self[id].code);
        let rows = catalog::named(code.letter.into(), &code.name).iter();
        let forms: Vec<_> = rows.map(|row| format!("`{}` ({})", row.pattern, row.label)).collect();
        Diagnostic::error(Code::Misspelt, format!("`{code}` has the wrong number of indices"))
            .at(attribute.span())
            .help(format!("write it as {}", forms.join(" or ")))
    }
}

impl Scope<'_> {
    /// An error for one that seems meant for `name` here, in a group of which decoding reads only parts.
    pub fn misindexed(self, name: &str) -> Option<Diagnostic> {
        let (all, attributes) = (&self.group.misindexed, self.attributes);
        if all.is_empty() || describes_data(self.group.letter) {
            return None;
        }
        let key = |id: &AttributeId| (&*attributes[*id].code.name, attributes[*id].code.indices());
        // Its indices are the first of this scope's, or start with them all.
        let candidate = |length| {
            let id =
                all.get(all.partition_point(|id| key(id) < (name, &self.indices()[..length])))?;
            let (own, indices) = key(id);
            let fits = indices.iter().zip(self.indices()).all(|(one, other)| one == other);
            (own == name && fits).then_some(*id)
        };
        (0..=self.indices().len()).find_map(candidate).map(|id| attributes.misindexed(id))
    }
}
