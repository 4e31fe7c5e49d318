//! Triangles whose boundary is exactly a face's edges, so that a closed shell gives a watertight
//! mesh.
//!
//! A face is projected along the axis nearest to its normal, and takes the first method that can
//! prove its own result:
//!
//! 1. [`ears`] halves a convex face, and clips the ears of a small one, with its holes bridged.
//! 2. [`delaunay`] takes any loops at all.
//! 3. [`invalid`] snaps loops that cross by rounding, and patches what is still missing.
//!
//! [`slivers`] gives better triangles where a file needs them, and [`shading`] adds normals and
//! finds the [`facing`]. [`strip`] is a short cut for curved faces.
//!
//! - **Needs:** nothing. A face may be warped, cross itself or have no area.
//! - **Fails:** never, though the triangles of an invalid face may overlap.
//! - **Cost:** O(n) for a convex face, and about O(n log n) for a large one.

pub(crate) mod delaunay;
mod ears;
pub(crate) mod facing;
pub(crate) mod invalid;
pub(crate) mod least_area;
mod mesh;
pub(crate) mod shading;
pub(crate) mod slivers;
pub(crate) mod strip;

pub use mesh::TriangleMesh;
pub(crate) use mesh::collect_triangles;

use crate::collections::{PARALLEL_THRESHOLD, cancel_opposites};
use crate::geometry::polygon::{Projection, vector_area};
use crate::{Face, HalfEdge, HalfEdgeKey, Point, Point2, Shell, Vector};

/// A corner of a large face costs about as much as this many triangles.
const CORNER_COST: usize = 8;

/// Whether a shell has so many faces, or such large ones, that they are triangulated on all
/// threads.
fn is_worth_threads(shell: &Shell) -> bool {
    let beyond_triangles = shell.half_edges.len().saturating_sub(3 * shell.faces.len());
    shell.faces.len() + CORNER_COST * beyond_triangles >= PARALLEL_THRESHOLD
}

/// Stretches of faces that are each a fair task for a thread.
fn runs<'a, 'f>(faces: &'a [Face<'f>]) -> Vec<&'a [Face<'f>]> {
    let mut cost = 0;
    let is_full = |face: &Face| {
        cost += 1 + CORNER_COST * face.half_edges().count().saturating_sub(3);
        cost >= 2048 && std::mem::take(&mut cost) > 0
    };
    faces.split_inclusive(is_full).collect()
}

/// Triangulates one face after another, reusing its buffers.
#[derive(Default)]
pub(crate) struct Triangulator {
    /// For each corner, without those of no length: its half-edge, the slot of its vertex, and its
    /// position.
    pub corners: Vec<HalfEdgeKey>,
    pub vertices: Vec<u32>,
    pub points: Vec<Point>,
    /// Indices into `corners`.
    pub triangles: Vec<[u32; 3]>,
    loop_ends: Vec<usize>,
    /// That of the outline, if projecting the face has needed it.
    area: Option<Vector>,
    flat: Vec<Point2>,
    ring: Vec<u32>,
}

impl Triangulator {
    /// The triangles of the last face, over vertex slots.
    pub fn slot_triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        let slot = |corner: u32| self.vertices[corner as usize];
        self.triangles.iter().map(move |own| own.map(slot))
    }

    #[inline]
    pub fn run(&mut self, face: Face) {
        self.corners.clear();
        self.vertices.clear();
        self.points.clear();
        self.loop_ends.clear();
        self.triangles.clear();
        self.area = None;
        for ring in face.loops() {
            let (first, mut half) = (ring.first().key, ring.first());
            loop {
                let own = half.data();
                if !own.edge.is_null() {
                    self.corners.push(half.key);
                    self.vertices.push(own.origin.slot() as u32);
                    self.points.push(face.shell.vertices[own.origin].point);
                }
                if own.next == first {
                    break;
                }
                half = HalfEdge::at(face.shell, own.next);
            }
            self.loop_ends.push(self.corners.len());
        }
        if self.loop_ends.len() == 1 && self.points.len() <= 3 {
            self.triangles
                .extend((self.points.len() == 3).then_some([0, 1, 2]));
        } else {
            self.polygon(face);
        }
        debug_assert!(self.has_boundary_of(face));
    }

    /// The vector area of the last face's outline.
    #[inline]
    pub fn outline_area(&self) -> Vector {
        let outline = &self.points[..self.loop_ends[0]];
        self.area
            .unwrap_or_else(|| vector_area(outline.iter().copied()))
    }

    /// The vector area of the last face's holes, which point the other way.
    #[inline]
    pub fn hole_area(&self) -> Vector {
        let holes = self.loop_ends.windows(2);
        holes
            .map(|ends| vector_area(self.points[ends[0]..ends[1]].iter().copied()))
            .sum()
    }

    /// Whether the last triangles close the face's edges. Holes may have been turned round where
    /// nothing relies on them.
    fn has_boundary_of(&self, face: Face) -> bool {
        let triangles = self
            .triangles
            .iter()
            .map(|own| own.map(|i| self.vertices[i as usize]));
        let sides = face
            .half_edges()
            .map(|half| (half.origin().slot(), half.target().slot()));
        let may_be_turned = face.has_holes() && face.half_edges().any(|half| half.twin().is_none());
        may_be_turned || has_boundary(&Vec::from_iter(triangles), sides)
    }

    fn polygon(&mut self, face: Face) {
        let area = self.outline_area();
        let projection = Projection::along(self.area.insert(area));
        self.flat.clear();
        self.flat
            .extend(self.points.iter().map(|point| projection.apply(point)));
        let is_done = match self.loop_ends.len() {
            1 => ears::triangulate(&self.flat, &mut self.ring, &mut self.triangles),
            _ => ears::triangulate_with_holes(
                &self.flat,
                &self.loop_ends,
                &mut self.ring,
                &mut self.triangles,
            ),
        };
        if !is_done {
            // A hole wound like its outline is still a hole, unless neighbours rely on its
            // direction to close the shell.
            let is_free = |half: HalfEdge| half.edge().is_some() && half.twin().is_none();
            let may_reverse = |corner: usize| {
                HalfEdge {
                    shell: face.shell,
                    key: self.corners[corner],
                }
                .onward()
                .any(is_free)
            };
            self.triangles =
                delaunay::triangulate(&self.points, &self.vertices, &self.loop_ends, may_reverse);
        }
    }
}

/// Whether the sides of some triangles that do not cancel are just these directed edges.
pub(crate) fn has_boundary(
    triangles: &[[u32; 3]],
    edges: impl Iterator<Item = (u32, u32)>,
) -> bool {
    let reversed = triangles
        .iter()
        .flat_map(|&[a, b, c]| [(b, a), (c, b), (a, c)]);
    cancel_opposites(edges.chain(reversed)).is_empty()
}

/// The corners of each triangle of one face.
pub(crate) fn triangles_of(face: Face) -> impl Iterator<Item = [Point; 3]> + use<> {
    let mut done = Triangulator::default();
    done.run(face);
    done.triangles
        .into_iter()
        .map(move |triangle| triangle.map(|corner| done.points[corner as usize]))
}

/// Triangulates a ring of corners without looking at them. Every other corner is cut off in turn,
/// which gives fewer long triangles than a fan from one corner.
fn halve(ring: &mut Vec<u32>, triangles: &mut Vec<[u32; 3]>) {
    while ring.len() >= 3 {
        let count = ring.len();
        let cut = if count == 3 { 1 } else { count / 2 };
        triangles
            .extend((0..cut).map(|i| [ring[2 * i], ring[2 * i + 1], ring[(2 * i + 2) % count]]));
        let mut passed = 0;
        ring.retain(|_| {
            passed += 1;
            passed % 2 == 1
        });
    }
}
