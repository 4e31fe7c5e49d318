//! The steps that edits are made of. They assume live keys, and may leave invariants broken for the
//! next to restore.

use crate::shell::{EdgeData, FaceData, HalfEdgeData, Link, LoopData, VertexData};
use crate::{Edge, FaceKey, HalfEdge, HalfEdgeKey, LoopKey, Point, Shell, VertexKey};

impl Shell {
    /// The edge that joins two vertices, if both exist and one does. Takes time in proportion to
    /// the smaller valence.
    pub fn edge_between(&self, a: VertexKey, b: VertexKey) -> Option<Edge<'_>> {
        let reaches = |half: HalfEdge<'_>, far: VertexKey| {
            let back = || {
                half.prev()
                    .edge()
                    .filter(|_| half.prev().origin().key() == far)
            };
            let forward = half.edge().filter(|_| half.target().key() == far);
            forward.or_else(back).map(Edge::key)
        };
        let mut corners = self
            .vertex(a)?
            .half_edges()
            .zip(self.vertex(b)?.half_edges());
        self.edge(corners.find_map(|(at_a, at_b)| reaches(at_a, b).or_else(|| reaches(at_b, a)))?)
    }

    pub(super) fn walk(&self, key: HalfEdgeKey) -> HalfEdge<'_> {
        HalfEdge { shell: self, key }
    }

    /// A vertex with no corner yet.
    pub(crate) fn new_vertex(&mut self, point: Point) -> VertexKey {
        self.vertices.insert(VertexData {
            point,
            first: Link::NULL,
        })
    }

    /// A half-edge that is its own loop and has no edge.
    pub(super) fn new_corner(
        &mut self,
        origin: VertexKey,
        owner: impl Into<Link<LoopKey>>,
    ) -> HalfEdgeKey {
        self.siblings();
        let lone = |key: HalfEdgeKey| HalfEdgeData {
            origin: origin.into(),
            next: key.into(),
            prev: key.into(),
            radial: key.into(),
            edge: Link::NULL,
            owner: owner.into(),
        };
        let key = self.half_edges.insert_with_key(lone);
        self.attach_to_origin(key);
        key
    }

    pub(super) fn set_next(&mut self, half: HalfEdgeKey, next: HalfEdgeKey) {
        self.half_edges[half].next = next.into();
        self.half_edges[next].prev = half.into();
    }

    pub(super) fn insert_before(&mut self, later: HalfEdgeKey, origin: VertexKey) -> HalfEdgeKey {
        let key = self.new_corner(origin, self.half_edges[later].owner);
        self.set_next(self.walk(later).prev().key(), key);
        self.set_next(key, later);
        key
    }

    /// Gives a half-edge with no edge the one between its ends.
    pub(super) fn join_edge(&mut self, half: HalfEdgeKey) {
        debug_assert!(
            self.half_edges[half].edge.is_null(),
            "it has an edge already"
        );
        let (from, to) = (
            self.walk(half).origin().key(),
            self.walk(half).target().key(),
        );
        if let Some((edge, first)) = self
            .edge_between(from, to)
            .map(|edge| (edge.key(), edge.first().key()))
        {
            self.half_edges[half].radial =
                std::mem::replace(&mut self.half_edges[first].radial, half.into());
            self.half_edges[half].edge = edge.into();
        } else if from != to {
            self.half_edges[half].edge = self.edges.insert(EdgeData { first: half.into() }).into();
        }
    }

    pub(super) fn leave_edge(&mut self, half: HalfEdgeKey) {
        let Some(edge) = self.walk(half).edge() else {
            return;
        };
        let (key, before) = (
            edge.key(),
            edge.half_edges()
                .find(|other| other.radial().key() == half)
                .map_or(half, HalfEdge::key),
        );
        self.half_edges[before].radial =
            std::mem::replace(&mut self.half_edges[half].radial, half.into());
        self.half_edges[half].edge = Link::NULL;
        if before == half {
            _ = self.edges.remove(key)
        } else {
            self.edges[key].first = before.into()
        }
    }

    /// Removes the vertex too if this was its last corner.
    fn leave_origin(&mut self, half: HalfEdgeKey) {
        let vertex = self.walk(half).origin();
        let (key, before) = (
            vertex.key(),
            vertex
                .half_edges()
                .find(|other| self.siblings()[other.slot() as usize] == half)
                .map_or(half, HalfEdge::key),
        );
        self.set_sibling(
            before.into(),
            self.siblings()[self.walk(half).slot() as usize],
        );
        if before == half {
            _ = self.vertices.remove(key)
        } else {
            self.vertices[key].first = before.into()
        }
    }

    pub(super) fn move_origin(&mut self, half: HalfEdgeKey, vertex: VertexKey) {
        self.leave_origin(half);
        self.half_edges[half].origin = vertex.into();
        self.attach_to_origin(half);
    }

    /// Takes a half-edge out of its edge, its vertex and its loop, and closes the loop behind it.
    pub(super) fn drop_corner(&mut self, half: HalfEdgeKey) {
        self.leave_edge(half);
        self.leave_origin(half);
        let own = self.walk(half);
        let (prev, next, owner) = (own.prev().key(), own.next().key(), own.loop_().key());
        self.set_next(prev, next);
        self.loops
            .get_mut(owner)
            .filter(|ring| ring.first == half)
            .into_iter()
            .for_each(|ring| ring.first = next.into());
        self.half_edges.remove(half);
    }

    /// Makes the cycle through `first` the content of a loop.
    pub(super) fn assign_loop(&mut self, ring: LoopKey, first: HalfEdgeKey) {
        self.loops[ring].first = first.into();
        for half in self
            .walk(first)
            .onward()
            .map(HalfEdge::key)
            .collect::<Vec<_>>()
        {
            self.half_edges[half].owner = ring.into();
        }
    }

    /// A loop of the cycle through `first`, in no face yet.
    pub(super) fn new_loop(&mut self, first: HalfEdgeKey) -> LoopKey {
        let ring = self.loops.insert_with_key(|key| LoopData {
            first: first.into(),
            face: Link::NULL,
            next: key.into(),
        });
        self.assign_loop(ring, first);
        ring
    }

    pub(super) fn new_face(&mut self, outer: LoopKey, source: u64) -> FaceKey {
        let outer = Link::from(outer);
        let face = self.faces.insert(FaceData { outer, source });
        self.loops[outer].face = face.into();
        face
    }

    /// Adds a face on some vertices, stitched to whatever uses the same edges. An `emptied` face is
    /// filled instead.
    pub(super) fn link_face<'v>(
        &mut self,
        emptied: Option<FaceKey>,
        outline: &[VertexKey],
        holes: impl DoubleEndedIterator<Item = &'v [VertexKey]>,
        source: u64,
    ) -> FaceKey {
        let outer = self.link_loop(outline);
        let face = emptied.unwrap_or_else(|| self.new_face(outer, source));
        let outer = Link::from(outer);
        (self.faces[face], self.loops[outer].face) = (FaceData { outer, source }, face.into());
        // Each hole joins right after the outline, so the last goes first.
        for hole in holes.rev() {
            let ring = self.link_loop(hole);
            self.join_face(ring, face);
        }
        face
    }

    /// A loop on one or more vertices, in no face yet.
    fn link_loop(&mut self, vertices: &[VertexKey]) -> LoopKey {
        debug_assert!(
            vertices
                .iter()
                .all(|&vertex| self.vertices.contains_key(vertex))
        );
        let first = self.new_corner(vertices[0], Link::NULL);
        let ring = self.new_loop(first);
        vertices[1..]
            .iter()
            .for_each(|&vertex| _ = self.insert_before(first, vertex));
        let mut half = first;
        for _ in vertices {
            self.join_edge(half);
            half = self.walk(half).next().key();
        }
        ring
    }

    pub(super) fn join_face(&mut self, ring: LoopKey, face: FaceKey) {
        debug_assert_eq!(self.loops[ring].next, ring, "it is in a face already");
        self.loops[ring].next =
            std::mem::replace(&mut self.loops[self.faces[face].outer].next, ring.into());
        self.loops[ring].face = face.into();
    }

    /// Removes the face too if this was its last loop.
    pub(super) fn leave_face(&mut self, ring: LoopKey) {
        let LoopData { face, next, .. } = self.loops[ring];
        let (ring, face) = (Link::from(ring), self.faces.key(face));
        let before = std::iter::successors(Some(next), |&other| Some(self.loops[other].next))
            .find(|&other| self.loops[other].next == ring);
        self.loops[before.unwrap_or(ring)].next = next;
        self.loops[ring].next = ring;
        if next == ring {
            self.faces.remove(face);
        } else if { self.faces[face].outer } == ring {
            self.faces[face].outer = next;
        }
    }

    /// Adds an edge between two corners, which splits their cycle or joins their two. Returns the
    /// half-edge from `a` to `b`, and its twin. The caller assigns the loops.
    pub(super) fn bridge(&mut self, a: HalfEdgeKey, b: HalfEdgeKey) -> [HalfEdgeKey; 2] {
        let lone = [a, b].map(|corner| self.half_edges[corner].next == corner);
        let [out, back] =
            [a, b].map(|corner| self.insert_before(corner, self.walk(corner).origin().key()));
        self.set_next(out, b);
        self.set_next(back, a);
        [a, b]
            .into_iter()
            .zip(lone)
            .filter(|(_, lone)| *lone)
            .for_each(|(corner, _)| self.drop_corner(corner));
        self.join_edge(out);
        self.join_edge(back);
        [out, back]
    }

    /// Undoes [`Self::bridge`], and returns the corners that are left at the origin and the target
    /// of `out`.
    pub(super) fn unbridge(&mut self, out: HalfEdgeKey, back: HalfEdgeKey) -> [HalfEdgeKey; 2] {
        self.leave_edge(out);
        self.leave_edge(back);
        let corners = [back, out].map(|half| self.walk(half).next().key());
        self.set_next(out, corners[0]);
        self.set_next(back, corners[1]);
        [out, back]
            .into_iter()
            .zip(corners)
            .filter(|(half, corner)| half != corner)
            .for_each(|(half, _)| self.drop_corner(half));
        corners
    }
}
