//! The fans of faces around a vertex.

use crate::collections::{DisjointSets, Map, group_by_key, in_runs};
use crate::{EdgeKind, HalfEdge, Shell, Vertex};

impl Shell {
    /// How many vertices have several fans.
    pub(super) fn pinch_count(&self) -> usize {
        let mut corners = vec![0u32; self.vertices.slots()];
        let origins = self.half_edges.values().map(|half| half.origin.slot());
        origins.for_each(|slot| corners[slot] += 1);
        let is_pinched = |vertex: &Vertex| {
            vertex.first_fan() != corners[vertex.slot() as usize] as usize
                && vertex.fans().len() > 1
        };
        let run = |slots| {
            let keys = self.vertices.keys_in(slots);
            let vertices = keys.map(|key| Vertex { shell: self, key });
            vertices.filter(is_pinched).count()
        };
        in_runs(corners.len(), run).into_iter().sum()
    }
}

impl<'a> Vertex<'a> {
    /// Whether one fan of faces meets at it, and none of its edges is used more than twice.
    pub fn is_manifold(self) -> bool {
        self.fan_count() == 1
            && self
                .edges()
                .all(|edge| edge.kind() != EdgeKind::NonManifold)
    }

    /// How many groups its corners form when joined through edges.
    pub(crate) fn fan_count(self) -> usize {
        if self.first_fan() == self.half_edges().count() {
            return 1;
        }
        self.fans().len()
    }

    /// How many corners a turn one way from its first passes. If that is all, it has one fan.
    #[inline]
    fn first_fan(self) -> usize {
        let first = self.first();
        let turn = |half: &HalfEdge<'a>| half.prev().twin().filter(|next| *next != first);
        std::iter::successors(Some(first), turn).count()
    }

    /// Its corners, in the groups that edges join.
    pub(crate) fn fans(self) -> Vec<Vec<HalfEdge<'a>>> {
        let (mut fans, mut corner_on) =
            (DisjointSets::new(self.half_edges().count()), Map::default());
        for (corner, half) in self.half_edges().enumerate() {
            // A side of no length has no edge, and joins the corners at its two ends.
            for side in
                [half, half.prev()].map(|side| side.edge().map(|edge| edge.key()).ok_or(side.key()))
            {
                fans.join(corner, *corner_on.entry(side).or_insert(corner));
            }
        }
        group_by_key(
            self.half_edges()
                .enumerate()
                .map(|(corner, half)| (fans.root(corner), half)),
        )
    }
}
