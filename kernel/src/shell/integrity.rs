//! The invariants of the links, which hold for any shell, valid or not.

use slotmap::Key;

use super::{Link, Shell};
use crate::collections::Set;

/// Follows `step` from `first` back to itself, and counts the members, which must all satisfy
/// `belongs`.
fn ring_length<K: Key>(
    first: Link<K>,
    limit: usize,
    step: impl Fn(Link<K>) -> Option<Link<K>>,
    belongs: impl Fn(Link<K>) -> bool,
) -> Option<usize> {
    let mut at = first;
    for length in 1..=limit {
        let next = step(at)?;
        if !belongs(at) {
            return None;
        }
        if next == first {
            return Some(length);
        }
        at = next;
    }
    None
}

impl Shell {
    /// Says which invariant of the links is broken, if any. That would be a bug in this crate, so
    /// this is for tests.
    #[doc(hidden)]
    pub fn broken_link(&self) -> Option<&'static str> {
        let halves = &self.half_edges;
        let count = halves.len();
        let in_loops = self.loops.iter().map(|(key, ring)| {
            let linked = |h: Link<_>| {
                halves[h].owner == key
                    && halves
                        .get(halves[h].next)
                        .is_some_and(|next| next.prev == h)
            };
            ring_length(ring.first, count, |h| Some(halves.get(h)?.next), linked)
        });
        if in_loops.sum::<Option<usize>>() != Some(count) {
            return Some("loops do not partition the half-edges");
        }
        let at_vertices = self.vertices.iter().map(|(key, vertex)| {
            ring_length(
                vertex.first,
                count,
                |h| halves.get(h).and(self.siblings().get(h.slot()).copied()),
                |h| halves[h].origin == key,
            )
        });
        if at_vertices.sum::<Option<usize>>() != Some(count) {
            return Some("vertices do not partition the half-edges");
        }
        let ends = |h: Link<_>| {
            let (a, b) = (halves[h].origin, halves[halves[h].next].origin);
            (a.min(b), a.max(b))
        };
        if halves
            .iter()
            .any(|(h, half)| half.edge.is_null() != (ends(h.into()).0 == ends(h.into()).1))
        {
            return Some("a half-edge must have an edge exactly if its ends differ");
        }
        let stationary = halves
            .iter()
            .filter(|(h, half)| half.edge.is_null() && half.radial == *h)
            .count();
        let on_edges = self.edges.iter().map(|(key, edge)| {
            let parallel = |h: Link<_>| halves[h].edge == key && ends(h) == ends(edge.first);
            ring_length(edge.first, count, |h| Some(halves.get(h)?.radial), parallel)
        });
        if on_edges.sum::<Option<usize>>() != Some(count - stationary) {
            return Some("edges do not partition the half-edges");
        }
        if self
            .edges
            .values()
            .map(|edge| ends(edge.first))
            .collect::<Set<_>>()
            .len()
            != self.edges.len()
        {
            return Some("two edges join the same vertices");
        }
        let in_faces = self.faces.iter().map(|(key, face)| {
            ring_length(
                face.outer,
                self.loops.len(),
                |l| Some(self.loops.get(l)?.next),
                |l| self.loops[l].face == key,
            )
        });
        (in_faces.sum::<Option<usize>>() != Some(self.loops.len()))
            .then_some("faces do not partition the loops")
    }
}
