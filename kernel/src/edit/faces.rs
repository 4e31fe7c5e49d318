//! Edits of whole faces.

use super::{allow, live};
use crate::error::{Error, Result};
use crate::geometry::polygon::{Projection, winding_number};
use crate::{
    Face, FaceKey, HalfEdge, HalfEdgeKey, Loop, LoopKey, Point2, Polygon, Shell, VertexKey,
};

impl Shell {
    /// Adds a face on existing vertices: its outline, then any holes. It is stitched to whatever
    /// uses the same edges.
    ///
    /// # Errors
    /// If a key is stale, or there is no loop or an empty one.
    pub fn add_face(&mut self, loops: &[impl AsRef<[VertexKey]>], source: u64) -> Result<FaceKey> {
        allow(
            !loops.is_empty() && loops.iter().all(|ring| !ring.as_ref().is_empty()),
            "a face needs loops with corners",
        )?;
        loops
            .iter()
            .flat_map(AsRef::as_ref)
            .try_for_each(|&vertex| live(self.vertex(vertex)).map(drop))?;
        Ok(self.link_face(
            None,
            loops[0].as_ref(),
            loops[1..].iter().map(AsRef::as_ref),
            source,
        ))
    }

    /// Removes a face, with the edges and vertices that only it used, and returns it as a polygon.
    ///
    /// # Errors
    /// If the key is stale.
    pub fn remove_face(&mut self, face: FaceKey) -> Result<Polygon> {
        let polygon = live(self.face(face))?.to_polygon();
        self.remove_faces(&[face]);
        Ok(polygon)
    }

    /// Splits a face between two corners of its outline, as [`Self::make_edge_face`] does, and
    /// gives each hole to the part that it lies in.
    ///
    /// # Errors
    /// As for [`Self::make_edge_face`], or if the corners are not on an outline.
    pub fn split_face(&mut self, from: HalfEdgeKey, to: HalfEdgeKey) -> Result<HalfEdgeKey> {
        allow(
            live(self.half_edge(from))?.loop_().is_outer(),
            "the corners are not on the outline",
        )?;
        let out = self.make_edge_face(from, to)?;
        let (old, new) = (self.walk(out).face(), self.walk(out).radial().face());
        let projection = Projection::along(&new.outer_loop().vector_area());
        let outline: Vec<Point2> = new
            .outer_loop()
            .points()
            .map(|point| projection.apply(&point))
            .collect();
        let inside = |hole: &Loop| {
            winding_number(&outline, projection.apply(&hole.first().origin().point())) != 0
        };
        let (holes, new): (Vec<LoopKey>, _) = (
            old.inner_loops().filter(inside).map(Loop::key).collect(),
            new.key(),
        );
        for hole in holes {
            self.leave_face(hole);
            self.join_face(hole, new);
        }
        Ok(out)
    }

    /// Merges the face across a half-edge into the half-edge's own, and removes every edge between
    /// the two. Returns the merged face, which has a hole wherever they enclosed one.
    ///
    /// # Errors
    /// As for [`Self::kill_edge_face`], or if the two have no other neighbour or boundary.
    pub fn merge_faces(&mut self, half_edge: HalfEdgeKey) -> Result<FaceKey> {
        let (out, back) = self.with_twin(half_edge)?;
        let between = |own: Face, other: Face| {
            own.half_edges()
                .filter(|half| {
                    half.twin()
                        .is_some_and(|twin| twin.face().key() == other.key())
                })
                .map(HalfEdge::key)
                .collect::<Vec<_>>()
        };
        let shared = between(out.face(), back.face());
        if out
            .face()
            .half_edges()
            .chain(back.face().half_edges())
            .count()
            == 2 * shared.len()
        {
            return Err(Error::InvalidEdit("the merged face would have no edge"));
        }
        let face = self.kill_edge_face(half_edge)?;
        for half in shared.into_iter().filter(|&half| half != half_edge) {
            let (twin, ring, other) = (
                self.walk(half).radial().key(),
                self.walk(half).loop_().key(),
                self.walk(half).radial().loop_().key(),
            );
            if ring == other {
                self.kill_edge_make_ring(half)?;
            } else {
                let [corner, _] = self.unbridge(half, twin);
                self.assign_loop(ring, corner);
                self.leave_face(other);
                self.loops.remove(other);
            }
        }
        let view = live(self.face(face))?;
        let stubs: Vec<_> = view
            .loops()
            .filter(|ring| ring.first().next() == ring.first())
            .map(|ring| (ring.key(), ring.first().key()))
            .collect();
        let outline = view
            .loops()
            .max_by(|a, b| a.vector_area().norm().total_cmp(&b.vector_area().norm()));
        self.faces[face].outer = outline.map_or(view.outer_loop().key(), Loop::key).into();
        for (ring, corner) in stubs {
            if self.loops[ring].next != ring {
                self.drop_corner(corner);
                self.leave_face(ring);
                self.loops.remove(ring);
            }
        }
        Ok(face)
    }
}
