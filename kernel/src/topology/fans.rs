//! The fans of faces around a vertex.

use crate::collections::{DisjointSets, Map, group_by_key};
use crate::{EdgeKind, HalfEdge, Vertex};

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
        let first = HalfEdge {
            shell: self.shell,
            key: self.data().first,
        };
        let turned = std::iter::successors(Some(first), |half| {
            half.prev().twin().filter(|next| *next != first)
        });
        let corners = self.half_edges().count();
        if turned.count() == corners {
            return 1;
        }
        self.fans().len()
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
