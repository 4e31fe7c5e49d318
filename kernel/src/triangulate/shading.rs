//! Triangles with normals, for display: flat faces shade flat, and facets that stand for a curve
//! shade smooth.
//!
//! Corners are joined into fans across each smooth edge, by union-find, and each fan gets the
//! area-weighted mean of its normals.
//!
//! - **Needs:** nothing.
//! - **Fails:** never.
//! - **Cost:** nearly O(n), after triangulating.

use nalgebra::Vector3;
use rayon::prelude::*;

use super::facing::{Facing, facing};
use super::{Triangulator, is_worth_threads, runs};
use crate::collections::{DisjointSets, NONE};
use crate::shell::{HalfEdgeData, Link, Slot};
use crate::tolerance::{UNSTATED_PRECISION, angle, numeric};
use crate::{Face, Point, Shell, Vector};

/// A large shell is triangulated in batches of this many faces, so that little waits to be joined.
const BATCH: usize = 1 << 16;

/// Indexed triangles with a unit normal at each vertex. Its buffers serve one shell after another.
#[derive(Default)]
pub struct ShadedMesh {
    /// Positions and normals. A point recurs with each normal that it has.
    pub vertices: Vec<[[f32; 3]; 2]>,
    /// The corners of each triangle.
    pub triangles: Vec<[u32; 3]>,
    /// The source of each triangle's face, if it `keeps_sources`.
    pub sources: Vec<u64>,
    /// Whether to fill `sources`, which costs a large mesh a twentieth of its memory.
    pub keeps_sources: bool,
    /// Of the shell that was added last.
    pub facing: Facing,
    /// Whether that has a triangle too thin for a file. Nearly all harm of rounding shows so.
    pub(crate) has_sliver: bool,
    /// Of each face of the shell in progress, by slot.
    shades: Vec<Shade>,
    /// For each of those, three times the volume of its cone from the shell's first point.
    cones: Vec<f64>,
    /// The corners of the face in progress, rounded.
    rounded: Vec<Point>,
    triangulator: Triangulator,
}

#[derive(Clone, Copy, Default)]
struct Shade {
    normal: Vector3<f32>,
    area: f32,
}

impl ShadedMesh {
    /// Forgets its triangles and keeps its buffers.
    pub fn clear(&mut self) {
        self.truncate(0, 0);
    }

    /// Forgets all but its first vertices and triangles.
    pub fn truncate(&mut self, vertices: usize, triangles: usize) {
        self.vertices.truncate(vertices);
        self.triangles.truncate(triangles);
        self.sources.truncate(triangles);
    }

    /// Adds a shell, with positions taken from `origin`.
    ///
    /// Two faces are facets of one curve if they bend gently, and the arc through them would stray
    /// no more than `sag` from them. So a shallow roof keeps its ridge. Normals are weighted by
    /// area, which keeps a wall flat beside its fillet.
    pub fn add(&mut self, shell: &Shell, origin: Vector, sag: f64) {
        let first = self.triangles.len();
        self.add_faces(shell, origin);
        self.add_vertices(shell, origin, first, sag);
    }

    /// The first half of [`Self::add`]: the triangles, over the slots of half-edges.
    pub(crate) fn add_faces(&mut self, shell: &Shell, origin: Vector) {
        self.has_sliver = false;
        self.shades.clear();
        self.shades.resize(shell.faces.slots(), Shade::default());
        self.cones.clear();
        self.cones.resize(shell.faces.slots(), 0.0);
        let apex = shell
            .vertices()
            .next()
            .map_or(Point::origin(), |first| first.point());
        if !is_worth_threads(shell) {
            for face in shell.faces() {
                let slot = face.slot() as usize;
                (self.shades[slot], self.cones[slot]) = self.add_face(face, origin, apex);
            }
            return;
        }
        let keeps_sources = self.keeps_sources;
        let run = |faces: &[Face]| {
            let mut part = Self {
                keeps_sources,
                ..Self::default()
            };
            for &face in faces {
                let (shade, cone) = part.add_face(face, origin, apex);
                part.shades.push(shade);
                part.cones.push(cone);
            }
            part
        };
        self.triangles.reserve(shell.faces.len());
        for start in (0..shell.faces.slots()).step_by(BATCH) {
            let batch = Vec::from_iter(shell.faces_in(start..start + BATCH));
            let mut slots = batch.iter().map(|face| face.slot() as usize);
            for part in Vec::from_par_iter(runs(&batch).into_par_iter().map(run)) {
                for (own, slot) in part.shades.into_iter().zip(part.cones).zip(&mut slots) {
                    (self.shades[slot], self.cones[slot]) = own;
                }
                self.triangles.extend(part.triangles);
                self.sources.extend(part.sources);
                self.has_sliver |= part.has_sliver;
            }
        }
    }

    /// Adds its triangles, and returns its shade and its cone.
    #[inline]
    fn add_face(&mut self, face: Face, origin: Vector, apex: Point) -> (Shade, f64) {
        self.triangulator.run(face);
        let done = &self.triangulator;
        self.rounded.clear();
        let rounded = |point: &Point| (point - origin).map(|x| f64::from(x as f32));
        self.rounded.extend(done.points.iter().map(rounded));
        for triangle in &done.triangles {
            let [a, b, c] = triangle.map(|corner| corner as usize);
            self.has_sliver |= is_sliver(self.rounded[a], self.rounded[b], self.rounded[c]);
            let slot = |corner: usize| done.corners[corner].slot() as u32;
            self.triangles.push([slot(a), slot(b), slot(c)]);
        }
        if self.keeps_sources {
            self.sources.resize(self.triangles.len(), face.source());
        }
        let area = done.outline_area();
        let size = area.norm();
        let normal = match size.is_normal() {
            true => area * size.recip(),
            false => Vector::z(),
        };
        let height = done
            .points
            .first()
            .map_or(Vector::zeros(), |own| own - apex);
        let shade = Shade {
            normal: normal.cast(),
            area: size as f32,
        };
        (shade, (area + done.hole_area()).dot(&height))
    }

    /// The second half, given the first triangle of the shell: one vertex for each fan of corners.
    pub(crate) fn add_vertices(&mut self, shell: &Shell, origin: Vector, first: usize, sag: f64) {
        let (fans, is_smooth, components) = self.join_across_edges(shell, sag);
        self.facing = components.map_or(Facing::Both, |own| facing(shell, own, &mut self.cones));
        let is_large = self.shades.len() > BATCH;
        if is_large {
            self.cones = Vec::new();
        }
        let (first_vertex, vertices) = (self.vertices.len(), &mut self.vertices);
        let numbers = fans.into_table(|slot, of_root| {
            let half = shell.half_edges.get(Link::to_slot(slot));
            let Some(half) = half.filter(|half| !half.edge.is_null()) else {
                return NONE;
            };
            let Shade { mut normal, area } = self.shades[shell.loops[half.owner].face.slot()];
            if is_smooth {
                normal *= area.clamp(numeric::WEIGHTS[0], numeric::WEIGHTS[1]);
            }
            if let Some(number) = of_root {
                let sum = &mut vertices[number as usize][1];
                *sum = (Vector3::from(*sum) + normal).into();
                return number;
            }
            let point = shell.vertices[half.origin].point;
            vertices.push([(point.coords - origin).cast().into(), normal.into()]);
            vertices.len() as u32 - 1
        });
        if is_smooth {
            for [_, sum] in &mut self.vertices[first_vertex..] {
                *sum = Vector3::from(*sum)
                    .try_normalize(f32::MIN_POSITIVE.sqrt())
                    .unwrap_or(Vector3::z())
                    .into();
            }
        }
        for corner in self.triangles[first..].as_flattened_mut() {
            *corner = numbers[*corner as usize];
        }
        if is_large {
            self.shades = Vec::new();
        }
    }

    /// The half-edges that share a normal, and whether any two do; and the faces that are
    /// connected, if the shell is watertight.
    fn join_across_edges(
        &self,
        shell: &Shell,
        sag: f64,
    ) -> (DisjointSets, bool, Option<DisjointSets>) {
        let halves = &shell.half_edges;
        let (mut fans, mut is_smooth) = (DisjointSets::new(halves.slots()), false);
        let may_be_closed = halves.len() >= 2 * shell.edges.len();
        let mut components = may_be_closed.then(|| DisjointSets::new(self.shades.len()));
        let face_of = |half: &HalfEdgeData| shell.loops[half.owner].face.slot();
        for edge in shell.edges.values() {
            let half = &halves[edge.first];
            let twin = &halves[half.radial];
            if twin.radial != edge.first || twin.origin == half.origin {
                components = None;
                continue;
            }
            let (face, other_face) = (face_of(half), face_of(twin));
            if let Some(components) = &mut components {
                components.join(face, other_face);
            }
            let (own, other) = (self.shades[face], self.shades[other_face]);
            let is_gentle = own.normal.dot(&other.normal) > angle::SMOOTH;
            if !(is_gentle && own.area.min(other.area) > 0.0) {
                continue;
            }
            // An arc over a chord of width w that turns by θ sags by wθ/8; here both sides are
            // squared.
            let [a, b] = [half, twin].map(|side| shell.vertices[side.origin].point);
            let turn = f64::from((own.normal - other.normal).norm_squared());
            if f64::from(own.area.max(other.area)).powi(2) * turn
                <= 64.0 * sag * sag * (b - a).norm_squared()
            {
                is_smooth = true;
                for (start, end) in [(edge.first, twin.next), (half.radial, half.next)] {
                    if !halves[end].edge.is_null() {
                        fans.join(start.slot(), end.slot());
                    }
                }
            }
        }
        (fans, is_smooth, components)
    }
}

#[inline]
fn is_sliver(a: Point, b: Point, c: Point) -> bool {
    let least = UNSTATED_PRECISION * UNSTATED_PRECISION;
    let doubled_area = (b - a).cross(&(c - a)).norm_squared();
    let is_long = |side: Vector| doubled_area <= least * side.norm_squared();
    is_long(b - a) | is_long(c - a) | is_long(c - b)
}
