//! Containers whose order is the same on every run, as the output must be.

use std::hash::Hash;
use std::sync::OnceLock;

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

/// The content of a cell, built outside it: a thread that waits inside could be handed a job that
/// needs the cell again.
pub(crate) fn cached<T>(cell: &OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let built = build();
        cell.get_or_init(|| built)
    })
}
