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
use crate::shell::Slot;
use crate::tolerance::{angle, numeric};
use crate::{Face, HalfEdge, HalfEdgeKey, Point, Shell, Vector};

/// Indexed triangles with a unit normal at each vertex. Its buffers serve one shell after another.
#[derive(Default)]
pub struct ShadedMesh {
    /// Positions and normals. A point recurs with each normal that it has.
    pub vertices: Vec<[[f32; 3]; 2]>,
    /// The corners of each triangle.
    pub triangles: Vec<[u32; 3]>,
    /// The source of each triangle's face.
    pub sources: Vec<u64>,
    /// Of the shell that was added last.
    pub facing: Facing,
    /// For each vertex of the shell in progress: its half-edge, and the number of its face.
    corners: Vec<(HalfEdgeKey, u32)>,
    /// Of each face.
    areas: Vec<f32>,
    /// For each face, three times the volume of its cone from the shell's first point.
    cones: Vec<f64>,
    /// The index in `corners` of each half-edge.
    corner_of: Vec<u32>,
    triangulator: Triangulator,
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
        let first = (self.vertices.len(), self.triangles.len());
        self.add_faces(shell, origin);
        self.smooth(shell, first, sag);
    }

    /// The first half of [`Self::add`]: the triangles, each face shaded flat.
    pub(crate) fn add_faces(&mut self, shell: &Shell, origin: Vector) {
        self.corners.clear();
        self.areas.clear();
        self.cones.clear();
        let apex = shell
            .vertices()
            .next()
            .map_or(Point::origin(), |first| first.point());
        if !is_worth_threads(shell) {
            shell
                .faces()
                .for_each(|face| self.add_flat(face, origin, apex));
        } else {
            let run = |faces: &[Face]| {
                let mut part = Self::default();
                faces
                    .iter()
                    .for_each(|face| part.add_flat(*face, origin, apex));
                part
            };
            for batch in shell.faces().collect::<Vec<_>>().chunks(1 << 16) {
                runs(batch)
                    .into_par_iter()
                    .map(run)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .for_each(|part| self.append(part));
            }
        }
    }

    /// The second half, given the first vertex and triangle of the shell.
    pub(crate) fn smooth(&mut self, shell: &Shell, first: (usize, usize), sag: f64) {
        let (first_vertex, first_triangle) = first;
        let (fans, components) = self.join_across_edges(shell, first_vertex, sag);
        self.facing = components.map_or(Facing::Both, |own| facing(shell, own, &mut self.cones));
        if let Some(fans) = fans {
            self.merge(fans, first_vertex, first_triangle);
        }
    }

    /// Gives each corner of a face a vertex of its own.
    #[inline]
    fn add_flat(&mut self, face: Face, origin: Vector, apex: Point) {
        self.triangulator.run(face);
        let (done, base) = (&self.triangulator, self.vertices.len() as u32);
        let area = done.outline_area();
        let size = area.norm();
        let normal = if size.is_normal() {
            area * size.recip()
        } else {
            Vector::z()
        }
        .cast()
        .into();
        self.vertices.extend(
            done.points
                .iter()
                .map(|point| [(point.coords - origin).cast().into(), normal]),
        );
        let number = self.cones.len() as u32;
        self.corners
            .extend(done.corners.iter().map(|&half| (half, number)));
        self.areas.push(size as f32);
        let height = done
            .points
            .first()
            .map_or(Vector::zeros(), |own| own - apex);
        self.cones.push((area + done.hole_area()).dot(&height));
        self.triangles.extend(
            done.triangles
                .iter()
                .map(|&[a, b, c]| [a + base, b + base, c + base]),
        );
        self.sources.resize(self.triangles.len(), face.source());
    }

    fn append(&mut self, other: Self) {
        let base = self.vertices.len() as u32;
        self.vertices.extend(other.vertices);
        let (faces, corners) = (self.cones.len() as u32, other.corners.into_iter());
        self.corners
            .extend(corners.map(|(half, face)| (half, face + faces)));
        self.areas.extend(other.areas);
        self.cones.extend(other.cones);
        self.triangles.extend(
            other
                .triangles
                .iter()
                .map(|triangle| triangle.map(|corner| corner + base)),
        );
        self.sources.extend(other.sources);
    }

    /// The corners that share a normal, unless no two do; and the faces that are connected, if the
    /// shell is watertight.
    fn join_across_edges(
        &mut self,
        shell: &Shell,
        first_vertex: usize,
        sag: f64,
    ) -> (Option<DisjointSets>, Option<DisjointSets>) {
        self.corner_of.clear();
        self.corner_of.resize(shell.half_edges.capacity(), NONE);
        (0..)
            .zip(&self.corners)
            .for_each(|(corner, (half, _))| self.corner_of[half.slot()] = corner);
        let corner_of = |half: HalfEdge| self.corner_of[half.slot() as usize] as usize;
        let normal = |corner: usize| Vector3::from(self.vertices[first_vertex + corner][1]);
        let (mut fans, mut twins) = (None, 0);
        let may_be_closed = self.corners.len() == 2 * shell.edges.len();
        let mut components = may_be_closed.then(|| DisjointSets::new(self.cones.len()));
        for (corner, &(key, face)) in self.corners.iter().enumerate() {
            let half = HalfEdge { shell, key };
            let other = corner_of(half.radial());
            if other >= corner {
                continue;
            }
            let Some(twin) = half.twin() else {
                continue;
            };
            let [face, other_face] = [face, self.corners[other].1].map(|own| own as usize);
            let (area, other_area) = (self.areas[face], self.areas[other_face]);
            if let Some(components) = &mut components {
                components.join(face, other_face);
            }
            twins += 1;
            let is_gentle = normal(corner).dot(&normal(other)) > angle::SMOOTH;
            if !(is_gentle && area.min(other_area) > 0.0) {
                continue;
            }
            // An arc over a chord of width w that turns by θ sags by wθ/8; here both sides are
            // squared.
            let ([a, b], turn) = (
                half.segment(),
                f64::from((normal(corner) - normal(other)).norm_squared()),
            );
            if f64::from(area.max(other_area)).powi(2) * turn
                <= 64.0 * sag * sag * (b - a).norm_squared()
            {
                let fans = fans.get_or_insert_with(|| DisjointSets::new(self.corners.len()));
                for (start, end) in [
                    (corner, corner_of(twin.next())),
                    (other, corner_of(half.next())),
                ] {
                    if end != NONE as usize {
                        fans.join(start, end);
                    }
                }
            }
        }
        (fans, components.filter(|_| twins == shell.edges.len()))
    }

    /// Makes one vertex of each fan, in place: a fan's root is its first corner.
    fn merge(&mut self, mut fans: DisjointSets, first_vertex: usize, first_triangle: usize) {
        let (vertices, numbers, mut count) =
            (&mut self.vertices[first_vertex..], &mut self.corner_of, 0);
        for (corner, &(_, face)) in self.corners.iter().enumerate() {
            let area = self.areas[face as usize];
            let ([position, normal], root) = (vertices[corner], fans.root(corner));
            let weighted =
                Vector3::from(normal) * area.clamp(numeric::WEIGHTS[0], numeric::WEIGHTS[1]);
            if root == corner {
                (numbers[corner], vertices[count]) = (count as u32, [position, weighted.into()]);
                count += 1;
            } else {
                numbers[corner] = numbers[root];
                let sum = &mut vertices[numbers[root] as usize][1];
                *sum = (Vector3::from(*sum) + weighted).into();
            }
        }
        for [_, sum] in &mut vertices[..count] {
            *sum = Vector3::from(*sum)
                .try_normalize(f32::MIN_POSITIVE.sqrt())
                .unwrap_or(Vector3::z())
                .into();
        }
        self.vertices.truncate(first_vertex + count);
        for corner in self.triangles[first_triangle..].as_flattened_mut() {
            *corner = first_vertex as u32 + numbers[*corner as usize - first_vertex];
        }
    }
}
