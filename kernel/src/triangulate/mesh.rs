//! A whole shell as indexed triangles.

use super::Triangulator;
use crate::collections::{concatenated, in_runs};
use crate::geometry::distance::cross_of;
use crate::geometry::mirrors;
use crate::{Bounds, Face, Point, Shell, Transform};

/// Indexed triangles, counter-clockwise seen from the front, that remember the sources of their
/// faces.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TriangleMesh {
    points: Vec<Point>,
    triangles: Vec<[u32; 3]>,
    sources: Vec<u64>,
}

impl TriangleMesh {
    /// The points that triangles index.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The corners of each triangle.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The [source](Face::source) of each triangle's face.
    pub fn sources(&self) -> &[u64] {
        &self.sources
    }

    /// The summed area of its triangles.
    pub fn area(&self) -> f64 {
        (0..self.triangles.len()).fold(0.0, |sum, triangle| {
            sum + cross_of(&self.corners(triangle)).norm() / 2.0
        })
    }

    /// The box around its points, or `None` if it has none.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::from_points(self.points.iter().copied())
    }

    /// Adds another mesh, moved by a transform. Under a mirror its triangles are turned over, to
    /// keep facing outward.
    pub fn append(&mut self, other: &Self, transform: &Transform) {
        let (base, mirrored) = (self.points.len() as u32, mirrors(transform));
        self.points
            .extend(other.points.iter().map(|point| transform * point));
        let placed = |&[a, b, c]: &[u32; 3]| {
            if mirrored { [a, c, b] } else { [a, b, c] }.map(|corner| corner + base)
        };
        self.triangles.extend(other.triangles.iter().map(placed));
        self.sources.extend(&other.sources);
    }

    #[inline]
    pub(crate) fn corners(&self, triangle: usize) -> [Point; 3] {
        self.triangles[triangle].map(|corner| self.points[corner as usize])
    }
}

impl Shell {
    /// Its faces as triangles, over its vertices in the order of [`Self::vertices`].
    ///
    /// The triangles of a face have exactly its edges as their boundary, even if it is warped,
    /// crosses itself or has no area. So a watertight shell gives a watertight mesh.
    pub fn triangulate(&self) -> TriangleMesh {
        let mut numbers = vec![0; self.vertices.slots()];
        (0..)
            .zip(self.vertices())
            .for_each(|(number, vertex)| numbers[vertex.slot() as usize] = number);
        let (triangles, sources) = self
            .collect_triangles(|face, done, triangles| {
                let number = |corner: u32| numbers[done.vertices[corner as usize] as usize];
                triangles.extend(
                    done.triangles
                        .iter()
                        .map(|triangle| (triangle.map(number), face.source())),
                );
            })
            .into_iter()
            .unzip();
        TriangleMesh {
            points: self.vertices().map(|vertex| vertex.point()).collect(),
            triangles,
            sources,
        }
    }

    /// Gathers what `emit` makes of each triangulated face, in order. A large shell uses all
    /// threads.
    pub(crate) fn collect_triangles<'a, T: Send>(
        &'a self,
        emit: impl Fn(Face<'a>, &Triangulator, &mut Vec<T>) + Sync,
    ) -> Vec<T> {
        concatenated(in_runs(self.faces.slots(), |slots| {
            let expected = slots.len() * self.half_edges.len() / self.faces.slots().max(1) / 2;
            triangles_in_turn(self.faces_in(slots), expected, &emit)
        }))
    }
}

/// As [`Shell::collect_triangles`], for some faces.
pub(crate) fn collect_triangles<'a, T: Send>(
    faces: &[Face<'a>],
    emit: impl Fn(Face<'a>, &Triangulator, &mut Vec<T>) + Sync,
) -> Vec<T> {
    concatenated(in_runs(faces.len(), |run| {
        triangles_in_turn(faces[run.clone()].iter().copied(), 2 * run.len(), &emit)
    }))
}

fn triangles_in_turn<'a, T>(
    faces: impl Iterator<Item = Face<'a>>,
    capacity: usize,
    emit: impl Fn(Face<'a>, &Triangulator, &mut Vec<T>),
) -> Vec<T> {
    let (mut triangulator, mut out) = (Triangulator::default(), Vec::with_capacity(capacity));
    for face in faces {
        triangulator.run(face);
        emit(face, &triangulator, &mut out);
    }
    out
}
