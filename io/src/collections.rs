//! Containers whose order is the same on every run, as the output must be.

use std::hash::Hash;

use foldhash::fast::FixedState;

pub(crate) type Map<K, V> = std::collections::HashMap<K, V, FixedState>;
pub(crate) type Set<K> = std::collections::HashSet<K, FixedState>;

/// Gathers values by key. Groups come in the order of their first values.
pub(crate) fn group_by_key<K: Hash + Eq, V>(
    pairs: impl IntoIterator<Item = (K, V)>,
) -> Vec<Vec<V>> {
    let mut groups = indexmap::IndexMap::<K, Vec<V>, FixedState>::default();
    for (key, value) in pairs {
        groups.entry(key).or_default().push(value);
    }
    groups.into_values().collect()
}
