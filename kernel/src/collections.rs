//! Small containers that the algorithms share.

use std::ops::Range;

use rayon::prelude::*;

/// A fast hash map whose order is the same on every run.
pub(crate) type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;
/// A fast hash set whose order is the same on every run.
pub(crate) type Set<K> = std::collections::HashSet<K, foldhash::fast::FixedState>;

/// Stands for "no index" in dense tables.
pub(crate) const NONE: u32 = u32::MAX;

/// Below this many elements, handing work to other threads costs more than it saves.
pub(crate) const PARALLEL_THRESHOLD: usize = 8192;

/// Runs two jobs, side by side if the work is large enough to be worth it.
#[inline]
pub(crate) fn both<A: Send, B: Send>(
    large: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if large { rayon::join(a, b) } else { (a(), b()) }
}

/// What `run` makes of each stretch of `0..count`, in order, on all threads if the count is large.
/// The stretches do not depend on how many threads there are.
pub(crate) fn in_runs<T: Send>(count: usize, run: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    const RUN: usize = PARALLEL_THRESHOLD / 2;
    if count < PARALLEL_THRESHOLD {
        return vec![run(0..count)];
    }
    let runs = (0..count.div_ceil(RUN)).into_par_iter();
    runs.map(|i| run(i * RUN..count.min((i + 1) * RUN)))
        .collect()
}

/// The lists one after another.
pub(crate) fn concatenated<T>(mut parts: Vec<Vec<T>>) -> Vec<T> {
    if parts.len() == 1 {
        return parts.swap_remove(0);
    }
    let mut all = Vec::with_capacity(parts.iter().map(Vec::len).sum());
    parts.into_iter().for_each(|part| all.extend(part));
    all
}

/// Union-find over `0..len`. The root of a set is its smallest member.
pub(crate) struct DisjointSets {
    parent: Vec<u32>,
}

impl DisjointSets {
    pub fn new(len: usize) -> Self {
        Self {
            parent: (0..len as u32).collect(),
        }
    }

    #[inline]
    pub fn root(&mut self, mut member: usize) -> usize {
        while self.parent[member] as usize != member {
            self.parent[member] = self.parent[self.parent[member] as usize];
            member = self.parent[member] as usize;
        }
        member
    }

    /// Returns whether the two were apart.
    #[inline]
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        self.parent[a.max(b)] = a.min(b) as u32;
        a != b
    }

    /// A table of the caller's making, in the place of this one. Members come in rising order: for
    /// a root `entry` gets `None`, and for any other what it returned for the root.
    #[inline]
    pub fn into_table(mut self, mut entry: impl FnMut(usize, Option<u32>) -> u32) -> Vec<u32> {
        for member in 0..self.parent.len() {
            let parent = self.parent[member] as usize;
            self.parent[member] = entry(member, (parent != member).then(|| self.parent[parent]));
        }
        self.parent
    }
}

/// Gathers values by key. Groups come in the order of their first values.
pub(crate) fn group_by_key<K: std::hash::Hash + Eq, V>(
    pairs: impl IntoIterator<Item = (K, V)>,
) -> Vec<Vec<V>> {
    let (mut indices, mut groups) = (Map::default(), Vec::<Vec<V>>::new());
    for (key, value) in pairs {
        let index = *indices.entry(key).or_insert(groups.len());
        if index == groups.len() {
            groups.push(Vec::new());
        }
        groups[index].push(value);
    }
    groups
}

/// Each element of a ring with the one after it.
pub(crate) fn cyclic_pairs<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> + Clone + '_ {
    (0..ring.len()).map(move |i| (ring[i], ring[if i + 1 == ring.len() { 0 } else { i + 1 }]))
}

/// Cancels opposite pairs among directed edges, and drops those of no length. What is left keeps
/// its order.
pub(crate) fn cancel_opposites(edges: impl IntoIterator<Item = (u32, u32)>) -> Vec<(u32, u32)> {
    let mut edges: Vec<_> = edges.into_iter().filter(|(a, b)| a != b).collect();
    let mut balance = Map::<_, i32>::with_capacity_and_hasher(edges.len(), Default::default());
    for &(a, b) in &edges {
        *balance.entry((a.min(b), a.max(b))).or_default() += if a < b { 1 } else { -1 };
    }
    edges.retain(|&(a, b)| {
        let (left, direction) = (
            balance.entry((a.min(b), a.max(b))).or_default(),
            if a < b { 1 } else { -1 },
        );
        let kept = left.signum() == direction;
        *left -= direction * i32::from(kept);
        kept
    });
    edges
}

/// Links directed edges into cycles that repeat no vertex. Edges that lie on no cycle are left out.
pub(crate) fn simple_cycles(edges: &[(u32, u32)]) -> Vec<Vec<u32>> {
    let table = || Map::with_capacity_and_hasher(edges.len(), Default::default());
    let mut unused = table();
    let mut further = vec![NONE; edges.len()];
    for (i, edge) in edges.iter().enumerate().rev() {
        further[i] = unused.insert(edge.0, i as u32).unwrap_or(NONE);
    }
    let (mut cycles, mut path, mut depth) = (Vec::new(), Vec::new(), table());
    for &(start, _) in edges {
        path.push(start);
        depth.insert(start, 0);
        while let Some(&at) = path.last() {
            let Some(edge) = unused.get_mut(&at).filter(|edge| **edge != NONE) else {
                depth.remove(&at);
                path.pop();
                continue;
            };
            let to = edges[*edge as usize].1;
            *edge = further[*edge as usize];
            if let Some(&first) = depth.get(&to) {
                cycles.push(path[first as usize..].to_vec());
                for vertex in path.drain(first as usize + 1..) {
                    depth.remove(&vertex);
                }
            } else {
                depth.insert(to, path.len() as u32);
                path.push(to);
            }
        }
    }
    cycles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_of_eight_is_two_cycles_and_a_tail_is_none() {
        let edges = [(0, 1), (1, 2), (2, 9), (2, 3), (3, 4), (4, 2), (2, 0)];
        assert_eq!(simple_cycles(&edges), [vec![2, 3, 4], vec![0, 1, 2]]);
    }

    #[test]
    fn only_the_surplus_of_an_edge_survives() {
        assert_eq!(
            cancel_opposites([(0, 1), (1, 0), (1, 0), (2, 2), (1, 2)]),
            [(1, 0), (1, 2)]
        );
    }
}
