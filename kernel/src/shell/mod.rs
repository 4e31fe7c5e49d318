//! The half-edge structure: its storage, and the ways in and out.
//!
//! It is a radial-edge structure (Weiler 1988) without regions. Every link is part of a ring, and
//! `docs/architecture.md` has a picture.
//!
//! | Ring | Members | Link | Entered from |
//! |---|---|---|---|
//! | A loop | Its half-edges, in order | `next`, `prev` | `LoopData::first` |
//! | An edge | The half-edges that run along it | `radial` | `EdgeData::first` |
//! | A vertex | The half-edges that leave it | [`siblings`] | `VertexData::first` |
//! | A face | Its loops, the outline first | `LoopData::next` | `FaceData::outer` |
//!
//! [`integrity`] states the invariants of the links, and edits assert them in a debug build.

mod integrity;
mod keys;
mod polygon;
mod rebuild;
mod siblings;
mod stitch;
mod store;
mod views;

use std::ops::Range;

pub(crate) use keys::Slot;
pub use keys::{EdgeKey, FaceKey, HalfEdgeKey, LoopKey, VertexKey};
pub use polygon::Polygon;
pub use rebuild::join;
pub(crate) use rebuild::join_item;
pub(crate) use store::{Link, Store};
pub use views::{Edge, EdgeKind, Face, HalfEdge, Loop, Vertex};

use crate::error::{Error, Result, require};
use crate::geometry::{checked, least_stretch, linear_part, mirrors};
use crate::soup::Soup;
use crate::soup::weld::cluster;
use crate::tolerance::Tolerance;
use crate::{Point, Transform};

// Vertices and faces are packed, so that the slotmap's version takes the place of padding.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct VertexData {
    pub point: Point,
    /// One of the ring of half-edges that leave it.
    pub first: Link<HalfEdgeKey>,
}

#[derive(Clone, Copy)]
pub(crate) struct HalfEdgeData {
    pub origin: Link<VertexKey>,
    pub next: Link<HalfEdgeKey>,
    pub prev: Link<HalfEdgeKey>,
    /// The next in the ring of its edge.
    pub radial: Link<HalfEdgeKey>,
    /// Null if it ends where it starts.
    pub edge: Link<EdgeKey>,
    pub owner: Link<LoopKey>,
}

#[derive(Clone, Copy)]
pub(crate) struct EdgeData {
    pub first: Link<HalfEdgeKey>,
}

#[derive(Clone, Copy)]
pub(crate) struct LoopData {
    pub first: Link<HalfEdgeKey>,
    pub face: Link<FaceKey>,
    /// The next in the ring of its face's loops.
    pub next: Link<LoopKey>,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct FaceData {
    pub outer: Link<LoopKey>,
    pub source: u64,
}

/// Polygon faces joined along their edges. It holds any soup, valid or not, and describes it.
///
/// There is one half-edge for each corner of each loop. An edge is a pair of distinct vertices, and
/// its half-edges form a ring of any length. Walk the structure with views such as [`Face`], and
/// edit it with their keys.
///
/// ```
/// use brepsmith_kernel::Shell;
///
/// let points = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let cup = Shell::from_indexed(points, [[0, 2, 1], [0, 1, 3], [0, 3, 2]])?;
/// assert_eq!(cup.genus(), Some(0));
/// assert_eq!(cup.boundary_loops().count(), 1);
/// # Ok::<(), brepsmith_kernel::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Shell {
    pub(crate) vertices: Store<VertexKey, VertexData>,
    pub(crate) half_edges: Store<HalfEdgeKey, HalfEdgeData>,
    pub(crate) edges: Store<EdgeKey, EdgeData>,
    pub(crate) loops: Store<LoopKey, LoopData>,
    pub(crate) faces: Store<FaceKey, FaceData>,
    pub(crate) siblings: siblings::Siblings,
    /// What its maker holds it valid at; see [`Self::tolerance`].
    pub(crate) tolerance: Option<f64>,
}

impl Shell {
    /// A shell with no faces.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stitches polygons, making one vertex of points with equal coordinates. Of a polygon's loops,
    /// the one with the largest area is taken as the outer one.
    ///
    /// # Errors
    /// If a loop has no corner, or a point is not finite.
    pub fn from_polygons(polygons: impl IntoIterator<Item = impl Into<Polygon>>) -> Result<Self> {
        let mut soup = Soup::default();
        for (face, polygon) in polygons.into_iter().enumerate() {
            let polygon = polygon.into();
            for ring in &polygon.loops {
                for &point in ring {
                    let index = soup.weld_point(checked(point)?);
                    soup.add_corner(index);
                }
                soup.end_loop()
                    .then_some(())
                    .ok_or(Error::EmptyLoop { face })?;
            }
            soup.end_face(polygon.source.unwrap_or(face as u64));
        }
        Ok(soup.stitch())
    }

    /// Stitches faces that list indices into `points`. Indices alone decide what is joined: call
    /// [`Self::weld`] to join equal points too. Unused points are left out, and a face's source is
    /// its index in the list.
    ///
    /// # Errors
    /// If a face is empty, an index is out of range, or a point is not finite.
    pub fn from_indexed(
        points: impl IntoIterator<Item = impl Into<Point>>,
        faces: impl IntoIterator<Item = impl IntoIterator<Item = usize>>,
    ) -> Result<Self> {
        let mut soup = Soup::with_points(
            points
                .into_iter()
                .map(|point| checked(point.into()))
                .collect::<Result<_>>()?,
        );
        let vertices = soup.points.len();
        for (face, corners) in faces.into_iter().enumerate() {
            for index in corners {
                if index >= vertices {
                    return Err(Error::IndexOutOfRange {
                        face,
                        index,
                        vertices,
                    });
                }
                soup.add_corner(index as u32);
            }
            (soup.end_loop() && soup.end_face(face as u64))
                .then_some(())
                .ok_or(Error::EmptyLoop { face })?;
        }
        Ok(soup.stitch())
    }

    /// Its faces as polygons, with their sources.
    pub fn to_polygons(&self) -> Vec<Polygon> {
        self.faces().map(Face::to_polygon).collect()
    }

    /// Merges vertices that are at most `tolerance` apart, and returns how many fewer there are.
    /// With 0, only equal points merge. No vertex moves further than `tolerance`, and no face is
    /// removed. If any merge, all keys are void.
    pub fn weld(&mut self, tolerance: f64) -> usize {
        let (before, mut soup) = (self.vertices.len(), Soup::from(&*self));
        let (slots, points): (Vec<_>, Vec<_>) = self
            .vertices
            .iter()
            .map(|(key, v)| (key.slot(), v.point))
            .unzip();
        let mut target = vec![0; soup.points.len()];
        let leaders = cluster(&points, tolerance.max(0.0));
        if leaders
            .iter()
            .enumerate()
            .any(|(i, &leader)| i != leader as usize)
        {
            slots
                .iter()
                .zip(leaders)
                .for_each(|(&slot, leader)| target[slot] = slots[leader as usize] as u32);
            soup.corners
                .iter_mut()
                .for_each(|corner| *corner = target[*corner as usize]);
            *self = soup.stitch();
        }
        before - self.vertices.len()
    }

    /// Turns every face over. All keys stay valid; each half-edge keeps its edge and runs the other
    /// way.
    pub fn reverse(&mut self) {
        let targets: Vec<_> = self
            .half_edges
            .values()
            .map(|half| self.half_edges[half.next].origin)
            .collect();
        for (half, target) in self.half_edges.values_mut().zip(targets) {
            (half.origin, half.next, half.prev) = (target, half.prev, half.next);
        }
        self.renew_vertex_rings();
        // Loops keep their first vertex, so that a warped face keeps its triangles.
        self.loops
            .values_mut()
            .for_each(|ring| ring.first = self.half_edges[ring.first].next);
    }

    /// Moves every vertex. Under a mirror the faces are turned over too, so that outward stays
    /// outward. All keys stay valid.
    ///
    /// # Errors
    /// If the transform flattens space, or takes a point out of range.
    pub fn transform(&mut self, transform: &Transform) -> Result<()> {
        require(
            linear_part(transform).determinant().abs() > 0.0,
            "the transform flattens space",
        )?;
        self.vertices
            .values()
            .try_for_each(|vertex| checked(transform * vertex.point).map(drop))?;
        // Details shrink with the shortest axis.
        self.tolerance = self
            .tolerance
            .map(|_| self.tolerance() * least_stretch(transform));
        self.vertices
            .values_mut()
            .for_each(|vertex| vertex.point = transform * vertex.point);
        if mirrors(transform) {
            self.reverse();
        }
        Ok(())
    }

    /// The distance within which two of its points are one, for [`Self::check`], repairs and
    /// booleans alike.
    ///
    /// It is 1e-8 of the diagonal of its box. What a builder or a boolean made keeps the tolerance
    /// that it was made at, and a shell from a file has the file's precision; a transform scales
    /// those. It is never below 1e-9 of the diagonal, nor below what `f64` can hold so far from the
    /// origin.
    pub fn tolerance(&self) -> f64 {
        self.bounds().map_or(0.0, |bounds| {
            Tolerance::of_shape(&bounds, self.tolerance).length()
        })
    }

    /// States its [tolerance](Self::tolerance), as for points that were rounded. Nothing moves.
    ///
    /// # Errors
    /// Unless the tolerance is 0 or more, and finite.
    pub fn set_tolerance(&mut self, tolerance: f64) -> Result<()> {
        require(
            tolerance >= 0.0 && tolerance.is_finite(),
            "a tolerance must be 0 or more",
        )?;
        self.tolerance = Some(tolerance);
        Ok(())
    }

    /// Gives each face the source that `change` makes of its present one.
    pub fn map_sources(&mut self, mut change: impl FnMut(u64) -> u64) {
        self.faces
            .values_mut()
            .for_each(|face| face.source = change(face.source));
    }

    /// The faces in some slots. Threads can share out a shell by these with no list of its faces.
    #[inline]
    pub(crate) fn faces_in(&self, slots: Range<usize>) -> impl Iterator<Item = Face<'_>> + Clone {
        let keys = self.faces.keys_in(slots);
        keys.map(|key| Face { shell: self, key })
    }
}

impl std::fmt::Debug for Shell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Shell")
            .field("faces", &self.faces.len())
            .field("edges", &self.edges.len())
            .field("vertices", &self.vertices.len())
            .finish()
    }
}

impl AsRef<Shell> for Shell {
    fn as_ref(&self) -> &Shell {
        self
    }
}
