//! Lengths, angles, areas and volumes. Sums are taken from a point of the shape, so they stay
//! accurate far from the origin.
//!
//! Areas are by Newell's method, and volumes by the divergence theorem, as cones from that point to
//! each face.
//!
//! - **Needs:** a watertight shell, for a volume.
//! - **Fails:** never. A warped face is measured as its projection.
//! - **Cost:** O(n).

use std::ops::Range;

use crate::collections::in_runs;
use crate::geometry::polygon::vector_area;
use crate::geometry::unit;
use crate::{Bounds, Edge, Face, HalfEdge, Loop, Point, Shell, Vector};

impl Edge<'_> {
    /// The distance between its ends.
    pub fn length(self) -> f64 {
        let [a, b] = self.first().segment();
        (b - a).norm()
    }

    /// The cosine between the normals of its first two faces, if both have an area.
    pub(crate) fn bend(self) -> Option<f64> {
        let half = self.first();
        Some(half.face().normal()?.dot(&half.radial().face().normal()?))
    }

    /// The angle between its two faces through the material, in radians: π/2 on a cube, π where
    /// they are flat, and more in a valley. `None` unless the edge is regular and both faces have
    /// an area.
    pub fn dihedral_angle(self) -> Option<f64> {
        let half = self.first();
        let (left, right) = (half.face().normal()?, half.twin()?.face().normal()?);
        let [a, b] = half.segment();
        Some(
            std::f64::consts::PI
                - left
                    .cross(&right)
                    .dot(&unit(b - a)?)
                    .atan2(left.dot(&right)),
        )
    }
}

impl HalfEdge<'_> {
    /// The unit vector along it, or zero if it has no length.
    pub(crate) fn direction(self) -> Vector {
        let [from, to] = self.segment();
        unit(to - from).unwrap_or_default()
    }
}

impl Loop<'_> {
    /// Its Newell normal, as long as the area that it encloses.
    #[inline(always)]
    pub(crate) fn vector_area(self) -> Vector {
        vector_area(self.points())
    }
}

impl Face<'_> {
    /// The unit normal that its outline runs counter-clockwise about, or `None` if it has no area.
    pub fn normal(self) -> Option<Vector> {
        unit(self.outer_loop().vector_area())
    }

    /// The area of its outline less those of its holes.
    pub fn area(self) -> f64 {
        let outline = self.outer_loop().vector_area().norm();
        self.inner_loops()
            .fold(outline, |area, hole| area - hole.vector_area().norm())
    }

    /// The signed volume of the cone from `apex` to the face.
    pub(crate) fn cone_volume(self, apex: Point) -> f64 {
        self.loops()
            .map(|ring| {
                ring.vector_area()
                    .dot(&(ring.first().origin().point() - apex))
            })
            .sum::<f64>()
            / 3.0
    }

    /// How far its furthest corner is from the plane through its outline's mean along `normal`, and
    /// that corner.
    pub(crate) fn warp(self, normal: &Vector) -> (f64, Point) {
        let origin = self.outer_loop().first().origin().point();
        let height = |point: Point| (point - origin).dot(normal);
        let (sum, count) = self
            .outer_loop()
            .points()
            .fold((0.0, 0.0), |(sum, n), p| (sum + height(p), n + 1.0));
        let off_plane = self
            .points()
            .map(|point| ((height(point) - sum / count).abs(), point));
        off_plane.fold(
            (0.0, origin),
            |worst, next| if next.0 > worst.0 { next } else { worst },
        )
    }
}

/// The signed volume that faces enclose, if they are closed.
pub(crate) fn enclosed_volume<'a>(faces: impl IntoIterator<Item = Face<'a>>) -> f64 {
    let mut faces = faces.into_iter().peekable();
    let Some(apex) = faces
        .peek()
        .map(|face| face.outer_loop().first().origin().point())
    else {
        return 0.0;
    };
    faces.map(|face| face.cone_volume(apex)).sum()
}

/// The area of faces and, if they are closed, the signed volume that they enclose.
pub(crate) fn area_and_volume(faces: &[Face]) -> (f64, f64) {
    summed(faces.len(), |run| faces[run].iter().copied())
}

/// The area of a shell and, if it is closed, the signed volume that it encloses.
pub fn measures(shell: &Shell) -> (f64, f64) {
    summed(shell.faces.slots(), |run| shell.faces_in(run))
}

fn summed<'a, Faces: Iterator<Item = Face<'a>>>(
    count: usize,
    faces_in: impl Fn(Range<usize>) -> Faces + Sync,
) -> (f64, f64) {
    let Some(first) = faces_in(0..count).next() else {
        return (0.0, 0.0);
    };
    let apex = first.outer_loop().first().origin().point();
    let sums = in_runs(count, |run| {
        let (mut area, mut volume) = (0.0, 0.0);
        for face in faces_in(run) {
            for (index, ring) in face.loops().enumerate() {
                let own = ring.vector_area();
                area += if index == 0 { own.norm() } else { -own.norm() };
                volume += own.dot(&(ring.first().origin().point() - apex));
            }
        }
        (area, volume)
    });
    let (area, volume) = sums.iter().fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
    (area, volume / 3.0)
}

impl Shell {
    /// The summed area of its faces.
    pub fn area(&self) -> f64 {
        self.faces().fold(0.0, |sum, face| sum + face.area())
    }

    /// The volume that it encloses, negative if it faces inward; `None` unless it [is
    /// watertight](Self::is_watertight).
    pub fn signed_volume(&self) -> Option<f64> {
        self.is_watertight().then(|| enclosed_volume(self.faces()))
    }

    /// The box around its vertices, or `None` if it has none.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::from_points(self.vertices.values().map(|vertex| vertex.point))
    }

    /// The regular edges where the surface bends, either way, by more than `angle` radians.
    pub fn sharp_edges(&self, angle: f64) -> impl Iterator<Item = Edge<'_>> {
        let bend = |edge: &Edge| {
            edge.dihedral_angle()
                .map(|inner| (inner - std::f64::consts::PI).abs())
        };
        self.edges()
            .filter(move |edge| bend(edge).is_some_and(|bend| bend > angle))
    }

    /// The distance below which rounding cannot tell points on this shell apart.
    pub(crate) fn noise(&self) -> f64 {
        self.bounds().map_or(0.0, |bounds| bounds.noise())
    }
}
