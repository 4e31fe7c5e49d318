//! Triangles whose boundary is exactly a face's edges, so that a closed shell gives a watertight mesh.
//!
//! Each face takes the cheapest method that can prove itself: a fan if convex, ear clipping if small and simple, and
//! otherwise a constrained Delaunay triangulation, patched where the face is invalid.

pub(crate) mod delaunay;
mod ears;
mod mesh;
pub(crate) mod shading;

pub use mesh::TriangleMesh;

use crate::geometry::polygon::{Projection, vector_area};
use crate::{Face, HalfEdge, Point, Point2};

/// Triangulates one face after another, reusing its buffers.
#[derive(Default)]
pub(crate) struct Triangulator<'a> {
    /// The half-edge of each corner, without those of no length.
    pub corners: Vec<HalfEdge<'a>>,
    /// Indices into `corners`.
    pub triangles: Vec<[u32; 3]>,
    pub points: Vec<Point>,
    loop_ends: Vec<usize>,
    flat: Vec<Point2>,
    ring: Vec<u32>,
}

impl<'a> Triangulator<'a> {
    pub fn run(&mut self, face: Face<'a>) {
        self.corners.clear();
        self.points.clear();
        self.loop_ends.clear();
        self.triangles.clear();
        for ring in face.loops() {
            for half in ring.half_edges().filter(|half| half.edge().is_some()) {
                self.corners.push(half);
                self.points.push(half.origin().point());
            }
            self.loop_ends.push(self.corners.len());
        }
        if self.loop_ends.len() == 1 {
            if self.points.len() <= 3 {
                return self.triangles.extend((self.points.len() == 3).then_some([0, 1, 2]));
            }
            let projection = Projection::along(&vector_area(self.points.iter().copied()));
            self.flat.clear();
            self.flat.extend(self.points.iter().map(|point| projection.apply(point)));
            if ears::triangulate(&self.flat, &mut self.ring, &mut self.triangles) {
                return;
            }
        }
        let vertices: Vec<u32> = self.corners.iter().map(|half| half.origin().slot()).collect();
        // A hole wound like its outline is still a hole, unless neighbours rely on its direction to close the shell.
        let may_reverse =
            |corner: usize| self.corners[corner].onward().any(|half| half.edge().is_some() && half.twin().is_none());
        self.triangles = delaunay::triangulate(&self.points, &vertices, &self.loop_ends, may_reverse);
    }
}

/// Covers a ring of corners without looking at them. Every other corner is cut off in turn, which gives fewer long
/// triangles than a fan from one corner.
fn halve(ring: &mut Vec<u32>, triangles: &mut Vec<[u32; 3]>) {
    while ring.len() >= 3 {
        let count = ring.len();
        let cut = if count == 3 { 1 } else { count / 2 };
        triangles.extend((0..cut).map(|i| [ring[2 * i], ring[2 * i + 1], ring[(2 * i + 2) % count]]));
        let mut place = 0;
        ring.retain(|_| {
            place += 1;
            place % 2 == 1
        });
    }
}
