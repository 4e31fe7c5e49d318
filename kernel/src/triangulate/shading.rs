//! Triangles with normals, for display: flat faces shade flat, and facets that stand for a curve shade smooth.

use crate::collections::{DisjointSets, NONE};
use crate::geometry::unit;
use crate::{Point, Shell, Vector};

/// The cosine of the largest bend that is smooth: 31°, so that a twelve-sided column is round.
const SMOOTH_COSINE: f64 = 0.857;

/// Indexed triangles with a unit normal at each vertex.
#[derive(Default)]
pub struct ShadedMesh {
    /// Positions and normals. A point recurs with each normal that it has.
    pub vertices: Vec<(Point, [f32; 3])>,
    /// The corners of each triangle, and the source of its face.
    pub triangles: Vec<([u32; 3], u64)>,
}

/// Two faces are facets of one curve if they bend gently, and the arc through them would stray no more than `sag` from
/// them. So a shallow roof keeps its ridge. Normals are weighted by area, which keeps a wall flat beside its fillet.
pub fn shade(shell: &Shell, sag: f64) -> ShadedMesh {
    let mut faces = vec![(Vector::z(), 0.0); shell.faces.capacity()];
    for face in shell.faces() {
        let area = face.outer_loop().vector_area();
        if let Some(normal) = unit(area) {
            faces[face.slot() as usize] = (normal, area.dot(&normal));
        }
    }

    let mut smooth = DisjointSets::new(shell.half_edges.capacity());
    for half in shell.edges().map(|edge| edge.first()) {
        let Some(twin) = half.twin() else { continue };
        let [(left, left_area), (right, right_area)] = [half, twin].map(|side| faces[side.face().slot() as usize]);
        let cosine = left.dot(&right);
        if cosine > SMOOTH_COSINE && left_area.min(right_area) > 0.0 {
            let [a, b] = half.segment();
            // An arc over a chord of width w that turns by θ sags by wθ/8; here both sides are squared.
            if left_area.max(right_area).powi(2) * 2.0 * (1.0 - cosine) <= 64.0 * sag * sag * (b - a).norm_squared() {
                smooth.join(half.slot() as usize, twin.next().slot() as usize);
                smooth.join(twin.slot() as usize, half.next().slot() as usize);
            }
        }
    }

    let mut vertex_of = vec![NONE; shell.half_edges.capacity()];
    let mut vertices = Vec::<(Point, [f32; 3])>::with_capacity(shell.half_edges.len());
    let mut weights = Vec::<f64>::with_capacity(shell.half_edges.len());
    for half in shell.half_edges() {
        let (slot, (normal, area)) = (half.slot() as usize, faces[half.face().slot() as usize]);
        let root = smooth.root(slot);
        if root == slot {
            vertex_of[slot] = vertices.len() as u32;
            vertices.push((half.origin().point(), normal.cast().into()));
            weights.push(area);
        } else {
            vertex_of[slot] = vertex_of[root];
            let (mean, weight) = (&mut vertices[vertex_of[root] as usize].1, &mut weights[vertex_of[root] as usize]);
            let sum = Vector::from(mean.map(f64::from)) * *weight + normal * area;
            *weight = sum.norm();
            *mean = if *weight > 0.0 { sum / *weight } else { normal }.cast().into();
        }
    }

    let triangles = shell.collect_triangles(|face, done, out| {
        let vertex = |corner: u32| vertex_of[done.corners[corner as usize].slot() as usize];
        out.extend(done.triangles.iter().map(|triangle| (triangle.map(vertex), face.source())));
    });
    ShadedMesh { vertices, triangles }
}
