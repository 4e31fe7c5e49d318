//! Edits of many elements at once. Keys must be live and distinct, and those of all other elements
//! stay valid.
//!
//! The rings at a vertex and at an edge are singly linked, so taking k members out one by one could
//! take k times their length. Here each ring is walked once, and the cost is the size of what
//! changes plus the valences that it touches.

use super::Patch;
use crate::collections::{cyclic_pairs, group_by_key};
use crate::geometry::distance::segment_parameter;
use crate::shell::Link;
use crate::{Edge, EdgeKey, Face, FaceKey, HalfEdge, HalfEdgeKey, Loop, LoopKey, Shell, VertexKey};

impl Shell {
    /// Removes faces, with the edges and vertices that only they used.
    pub(crate) fn remove_faces(&mut self, faces: &[FaceKey]) {
        let touched = self.empty_faces(faces);
        faces.iter().for_each(|&face| _ = self.faces.remove(face));
        self.remove_unused(touched);
    }

    /// Makes loops run the other way from their first vertices. All keys stay valid.
    pub(crate) fn reverse_loops(&mut self, rings: &[LoopKey]) {
        let halves = rings
            .iter()
            .flat_map(|&key| Loop { shell: self, key }.half_edges());
        let (halves, targets): (Vec<_>, Vec<_>) =
            halves.map(|half| (half.key(), half.target().key())).unzip();
        self.leave_origins(&halves);
        for (key, target) in halves.into_iter().zip(targets) {
            let half = &mut self.half_edges[key];
            (half.origin, half.next, half.prev) = (target.into(), half.prev, half.next);
            self.attach_to_origin(key);
        }
        rings.iter().for_each(|&ring| {
            self.loops[ring].first = self.half_edges[self.loops[ring].first].next
        });
        debug_assert_eq!(self.broken_link(), None);
    }

    /// Leads each edge through the vertices that are listed with it, in their order along it, in
    /// all its faces. A new edge that joins the same vertices as another is that one. Pairs may
    /// repeat.
    pub(crate) fn split_edges(&mut self, splits: impl IntoIterator<Item = (EdgeKey, VertexKey)>) {
        let mut loose = Vec::new();
        for own in group_by_key(splits.into_iter().map(|split| (split.0, split))) {
            let edge = Edge {
                shell: self,
                key: own[0].0,
            };
            let (segment, start) = (edge.first().segment(), edge.first().origin());
            let along = |vertex: VertexKey| segment_parameter(segment, self.vertices[vertex].point);
            let mut stops: Vec<VertexKey> = own.iter().map(|split| split.1).collect();
            stops.sort_by(|&a, &b| along(a).total_cmp(&along(b)).then(a.cmp(&b)));
            stops.dedup();
            debug_assert!(
                edge.vertices()
                    .iter()
                    .all(|end| !stops.contains(&end.key()))
            );
            let (uses, is_forward): (Vec<_>, Vec<_>) = edge
                .half_edges()
                .map(|half| (half.key(), half.origin() == start))
                .unzip();
            self.leave_edges(&uses);
            for (half, is_forward) in uses.into_iter().zip(is_forward) {
                let (next, last) = (self.walk(half).next().key(), stops.len() - 1);
                loose.push(half);
                loose.extend((0..=last).map(|i| {
                    self.insert_before(next, stops[if is_forward { i } else { last - i }])
                }));
            }
        }
        // Only now, or a new edge could join one that is still to be split.
        loose.into_iter().for_each(|half| self.join_edge(half));
    }

    /// Replaces each vertex slot by its `target`, and removes the corners, loops and faces that
    /// have collapsed.
    pub(crate) fn merge_vertices(&mut self, mut target: impl FnMut(u32) -> u32) {
        let mut patch = Patch::on(self);
        for face in self.faces() {
            let has_collapsed =
                |half: HalfEdge| half.edge().is_none() || half.next().next() == half;
            if face.half_edges().any(|half| {
                has_collapsed(half) || target(half.origin().slot()) != half.origin().slot()
            }) {
                patch.replace(face, |soup| {
                    face.loops()
                        .for_each(|ring| _ = soup.add_tidy_loop(ring.slots().map(&mut target)));
                    soup.end_face(face.source());
                });
            }
        }
        patch.apply(self);
    }

    /// Removes the loops of some faces, and returns their vertices, which may now have no corner.
    /// The faces stay, for the caller to fill or remove.
    pub(super) fn empty_faces(&mut self, faces: &[FaceKey]) -> Vec<VertexKey> {
        debug_assert_eq!(distinct(faces.iter().copied()).len(), faces.len());
        let views = faces.iter().map(|&key| Face { shell: self, key });
        let rings: Vec<LoopKey> = views.clone().flat_map(Face::loops).map(Loop::key).collect();
        let halves: Vec<HalfEdgeKey> = views
            .flat_map(Face::half_edges)
            .map(HalfEdge::key)
            .collect();
        self.leave_edges(&halves);
        let touched = self.leave_origins(&halves);
        halves
            .into_iter()
            .for_each(|half| _ = self.half_edges.remove(half));
        rings
            .into_iter()
            .for_each(|ring| _ = self.loops.remove(ring));
        touched
    }

    pub(super) fn remove_unused(&mut self, vertices: Vec<VertexKey>) {
        for vertex in vertices {
            if self.vertices[vertex].first.is_null() {
                self.vertices.remove(vertex);
            }
        }
    }

    /// Takes half-edges out of the rings of their origins, and returns those, each once.
    fn leave_origins(&mut self, halves: &[HalfEdgeKey]) -> Vec<VertexKey> {
        self.siblings();
        let origins = distinct(halves.iter().map(|&half| {
            let origin = std::mem::replace(&mut self.half_edges[half].origin, Link::NULL);
            self.vertices.key(origin)
        }));
        let mut kept = Vec::new();
        for &key in &origins {
            let ring = crate::Vertex { shell: self, key }.half_edges();
            kept.splice(
                ..,
                ring.filter(|half| half.data().origin == key)
                    .map(|half| Link::from(half.key())),
            );
            self.vertices[key].first = kept.first().copied().unwrap_or(Link::NULL);
            cyclic_pairs(&kept).for_each(|(half, after)| _ = self.set_sibling(half, after));
        }
        origins
    }

    /// Takes half-edges out of the rings of their edges, and removes the edges that have none left.
    fn leave_edges(&mut self, halves: &[HalfEdgeKey]) {
        let edges = distinct(
            halves
                .iter()
                .map(|&half| std::mem::replace(&mut self.half_edges[half].edge, Link::NULL)),
        );
        let mut kept = Vec::new();
        for link in edges.into_iter().filter(|edge| !edge.is_null()) {
            let key = self.edges.key(link);
            let ring = Edge { shell: self, key }.half_edges();
            kept.splice(
                ..,
                ring.filter(|half| half.data().edge == key)
                    .map(|half| Link::from(half.key())),
            );
            cyclic_pairs(&kept).for_each(|(half, after)| self.half_edges[half].radial = after);
            match kept.first() {
                Some(&first) => self.edges[key].first = first,
                None => _ = self.edges.remove(key),
            }
        }
        halves
            .iter()
            .for_each(|&half| self.half_edges[half].radial = half.into());
    }
}

fn distinct<K: Ord>(keys: impl Iterator<Item = K>) -> Vec<K> {
    let mut keys: Vec<K> = keys.collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}
