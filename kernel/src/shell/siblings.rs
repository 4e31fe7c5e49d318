//! The ring of the half-edges that leave each vertex.
//!
//! Meshing never walks these rings, and `check` only at a fault. So they are linked when first
//! asked for. An edit asks before it changes anything, and from then on keeps them.

use std::sync::OnceLock;

use super::{HalfEdgeKey, Link, Shell, Slot};

/// For each slot of a half-edge, the next in the ring of its origin, in no geometric order.
pub(crate) type Siblings = OnceLock<Vec<Link<HalfEdgeKey>>>;

impl Shell {
    #[inline]
    pub(crate) fn siblings(&self) -> &[Link<HalfEdgeKey>] {
        self.siblings.get_or_init(|| {
            let mut siblings = Vec::from_iter((0..self.half_edges.slots()).map(Link::to_slot));
            for (key, half) in self.half_edges.iter() {
                siblings.swap(key.slot(), self.vertices[half.origin].first.slot());
            }
            siblings
        })
    }

    /// Returns the one that came after `half` until now.
    pub(crate) fn set_sibling(
        &mut self,
        half: Link<HalfEdgeKey>,
        after: Link<HalfEdgeKey>,
    ) -> Link<HalfEdgeKey> {
        debug_assert!(self.siblings.get().is_some(), "the edit has not asked");
        self.siblings.get_mut().map_or(after, |siblings| {
            siblings.resize(self.half_edges.slots(), Link::NULL);
            std::mem::replace(&mut siblings[half.slot()], after)
        })
    }

    /// Puts a half-edge into the ring of its origin.
    pub(crate) fn attach_to_origin(&mut self, key: HalfEdgeKey) {
        let (half, vertex) = (key.into(), &mut self.vertices[self.half_edges[key].origin]);
        let after = match vertex.first {
            first if first.is_null() => {
                vertex.first = half;
                half
            }
            first => self.set_sibling(first, half),
        };
        self.set_sibling(half, after);
    }

    /// Starts all rings afresh, from the origins of the half-edges.
    pub(super) fn renew_vertex_rings(&mut self) {
        self.siblings.take();
        let vertices = &mut self.vertices;
        vertices.values_mut().for_each(|own| own.first = Link::NULL);
        for (key, half) in self.half_edges.iter() {
            let vertex = &mut vertices[half.origin];
            vertex.first = vertex.first.min(key.into());
        }
    }
}
