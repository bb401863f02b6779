//! Finds which things of two revisions are the same thing.

use std::collections::{HashMap, VecDeque};

/// The old and the new. At least one is there.
pub type Pair<T> = [Option<T>; 2];

pub type Key<'a, T> = &'a dyn Fn(&T) -> Option<String>;

/// Pairs by the first key, what is left by the second, and so on.
///
/// What was removed comes first, and the rest in the new revision's order.
pub fn pair<T>([old, new]: [Vec<T>; 2], keys: &[Key<'_, T>]) -> Vec<Pair<T>> {
    let mut old: Vec<Option<T>> = old.into_iter().map(Some).collect();
    let mut pairs: Vec<Pair<T>> = new.into_iter().map(|new| [None, Some(new)]).collect();
    for key in keys {
        let mut waiting = HashMap::<String, VecDeque<usize>>::new();
        for (index, each) in old.iter().enumerate() {
            if let Some(key) = each.as_ref().and_then(key) {
                waiting.entry(key).or_default().push_back(index);
            }
        }
        for [partner, new] in pairs.iter_mut().filter(|[partner, _]| partner.is_none()) {
            let found =
                new.as_ref().and_then(key).and_then(|key| waiting.get_mut(&key)?.pop_front());
            *partner = found.and_then(|index| old[index].take());
        }
    }
    old.into_iter().flatten().map(|old| [Some(old), None]).chain(pairs).collect()
}
