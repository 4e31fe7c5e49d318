//! The Euler operators, after Mäntylä (1988). Each keeps V − E + 2F − L = 2(C − G) − B, and its
//! inverse follows it.
//!
//! They change links only, and take time in proportion to the loops and valences involved. A corner
//! is named by the half-edge that leaves it.

use slotmap::Key;

use super::{allow, live};
use crate::error::{Error, Result};
use crate::geometry::checked;
use crate::{FaceKey, HalfEdge, HalfEdgeKey, LoopKey, Point, Shell};

impl Shell {
    /// MVFS: starts a new component with one vertex and one face, and returns its only corner.
    ///
    /// # Errors
    /// If the point is not finite.
    pub fn make_vertex_face(
        &mut self,
        point: impl Into<Point>,
        source: u64,
    ) -> Result<HalfEdgeKey> {
        let vertex = self.new_vertex(checked(point.into())?);
        let corner = self.new_corner(vertex, LoopKey::null());
        let ring = self.new_loop(corner);
        self.new_face(ring, source);
        Ok(corner)
    }

    /// KVFS: removes a component that is one vertex and one face.
    ///
    /// # Errors
    /// If the key is stale, or the face has more than that.
    pub fn kill_vertex_face(&mut self, face: FaceKey) -> Result<()> {
        let view = live(self.face(face))?;
        let bare = view.half_edges().count() == 1
            && view
                .vertices()
                .all(|vertex| vertex.half_edges().count() == 1);
        allow(bare, "the face is more than a lone vertex")?;
        self.remove_face(face).map(drop)
    }

    /// MEV: adds an edge from a corner to a new vertex, and returns the half-edge that runs out to
    /// it.
    ///
    /// # Errors
    /// If the key is stale, or the point is not finite.
    pub fn make_edge_vertex(
        &mut self,
        corner: HalfEdgeKey,
        point: impl Into<Point>,
    ) -> Result<HalfEdgeKey> {
        let ring = live(self.half_edge(corner))?.loop_().key();
        let vertex = self.new_vertex(checked(point.into())?);
        let tip = self.new_corner(vertex, ring);
        Ok(self.bridge(corner, tip)[0])
    }

    /// KEV: removes a dangling edge and the vertex that `half_edge` runs out to. Returns the corner
    /// at its origin.
    ///
    /// # Errors
    /// If the key is stale, or that vertex has another edge.
    pub fn kill_edge_vertex(&mut self, half_edge: HalfEdgeKey) -> Result<HalfEdgeKey> {
        let (out, back) = self.with_twin(half_edge)?;
        allow(
            out.next() == back && out.target().half_edges().count() == 1,
            "the edge does not dangle",
        )?;
        let ring = out.loop_().key();
        let [corner, tip] = self.unbridge(half_edge, back.key());
        self.drop_corner(tip);
        self.loops[ring].first = corner.into();
        Ok(corner)
    }

    /// MEF: joins two corners of one loop by an edge, and returns the half-edge from the first to
    /// the second. Its twin bounds the new face, which has the same source and no holes.
    ///
    /// # Errors
    /// If a key is stale, the corners are in different loops, or their vertices are equal or
    /// already joined.
    pub fn make_edge_face(&mut self, from: HalfEdgeKey, to: HalfEdgeKey) -> Result<HalfEdgeKey> {
        let (a, b) = self.joinable(from, to)?;
        allow(a.loop_() == b.loop_(), "the corners are in different loops")?;
        let (ring, source) = (a.loop_().key(), a.face().source());
        let [out, back] = self.bridge(from, to);
        self.loops[ring].first = out.into();
        let outline = self.new_loop(back);
        self.new_face(outline, source);
        Ok(out)
    }

    /// KEF: removes an edge and the face across it, whose loops join the face of `half_edge`.
    /// Returns that face.
    ///
    /// # Errors
    /// If the key is stale, or the edge is not regular and between two faces.
    pub fn kill_edge_face(&mut self, half_edge: HalfEdgeKey) -> Result<FaceKey> {
        let (out, back) = self.with_twin(half_edge)?;
        allow(
            out.face() != back.face(),
            "the edge has the same face on both sides",
        )?;
        allow(out.next() != back, "the edge dangles")?;
        let (face, ring, absorbed) = (out.face().key(), out.loop_().key(), back.loop_().key());
        let moved: Vec<LoopKey> = back.face().loops().map(|other| other.key()).collect();
        let fills_hole = out.loop_().is_outer() && moved[0] != absorbed;
        let [corner, _] = self.unbridge(half_edge, back.key());
        self.assign_loop(ring, corner);
        moved.iter().for_each(|&other| self.leave_face(other));
        moved
            .iter()
            .filter(|&&other| other != absorbed)
            .for_each(|&other| self.join_face(other, face));
        self.loops.remove(absorbed);
        if fills_hole {
            self.faces[face].outer = moved[0].into();
        }
        Ok(face)
    }

    /// KEMR: removes an edge that one loop runs along both ways. The part at the target of
    /// `half_edge` becomes an inner loop. Returns the corners that are left at its origin and its
    /// target.
    ///
    /// # Errors
    /// If the key is stale, or the edge is not of that kind.
    pub fn kill_edge_make_ring(&mut self, half_edge: HalfEdgeKey) -> Result<[HalfEdgeKey; 2]> {
        let (out, back) = self.with_twin(half_edge)?;
        allow(
            out.loop_() == back.loop_(),
            "the edge lies between different loops",
        )?;
        let (face, ring) = (out.face().key(), out.loop_().key());
        let corners = self.unbridge(half_edge, back.key());
        self.loops[ring].first = corners[0].into();
        let hole = self.new_loop(corners[1]);
        self.join_face(hole, face);
        Ok(corners)
    }

    /// MEKR: joins a corner of one loop to a corner of an inner loop of the same face, making one
    /// loop of them. Returns the half-edge from the first to the second.
    ///
    /// # Errors
    /// If a key is stale, the corners are not placed so, or their vertices are equal or already
    /// joined.
    pub fn make_edge_kill_ring(
        &mut self,
        from: HalfEdgeKey,
        to: HalfEdgeKey,
    ) -> Result<HalfEdgeKey> {
        let (a, b) = self.joinable(from, to)?;
        allow(
            a.face() == b.face() && a.loop_() != b.loop_(),
            "the corners are not in two loops of one face",
        )?;
        allow(
            !b.loop_().is_outer(),
            "the second corner is not on an inner loop",
        )?;
        let (ring, hole) = (a.loop_().key(), b.loop_().key());
        let [out, _] = self.bridge(from, to);
        self.assign_loop(ring, out);
        self.leave_face(hole);
        self.loops.remove(hole);
        Ok(out)
    }

    /// KFMRH: makes the outline of `face` an inner loop of `into`, and returns it. This adds a
    /// handle, or joins two components.
    ///
    /// # Errors
    /// If a key is stale, the faces are the same, or `face` has holes.
    pub fn kill_face_make_ring_hole(&mut self, face: FaceKey, into: FaceKey) -> Result<LoopKey> {
        let (view, host) = (live(self.face(face))?, live(self.face(into))?);
        allow(view != host, "a face cannot be a hole in itself")?;
        allow(!view.has_holes(), "the face has holes")?;
        let ring = view.outer_loop().key();
        self.leave_face(ring);
        self.join_face(ring, into);
        Ok(ring)
    }

    /// MFKRH: makes an inner loop the outline of a new face, which has the source of the old one.
    ///
    /// # Errors
    /// If the key is stale, or the loop is an outline.
    pub fn make_face_kill_ring_hole(&mut self, ring: LoopKey) -> Result<FaceKey> {
        let view = live(self.loop_(ring))?;
        allow(!view.is_outer(), "the loop is not an inner loop")?;
        let source = view.face().source();
        self.leave_face(ring);
        Ok(self.new_face(ring, source))
    }

    pub(super) fn with_twin(&self, key: HalfEdgeKey) -> Result<(HalfEdge<'_>, HalfEdge<'_>)> {
        let half = live(self.half_edge(key))?;
        Ok((
            half,
            half.twin().ok_or(Error::InvalidEdit(
                "the edge is not used once in each direction",
            ))?,
        ))
    }

    fn joinable(&self, from: HalfEdgeKey, to: HalfEdgeKey) -> Result<(HalfEdge<'_>, HalfEdge<'_>)> {
        let (a, b) = (live(self.half_edge(from))?, live(self.half_edge(to))?);
        allow(
            a.origin() != b.origin(),
            "the corners are at the same vertex",
        )?;
        allow(
            self.edge_between(a.origin().key(), b.origin().key())
                .is_none(),
            "an edge joins the vertices already",
        )?;
        Ok((a, b))
    }
}
