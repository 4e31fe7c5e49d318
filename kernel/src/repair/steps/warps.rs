//! Makes faces planar: by a nudge where only rounding is to blame, and otherwise by splitting them.
//!
//! A nudge is the least-squares move of the worst corner onto the plane that best keeps it in its
//! other faces.
//!
//! - **Needs:** nothing.
//! - **Fails:** never. The pieces of a face may cross its neighbours, as its triangles would.
//! - **Cost:** O(n), and that of triangulating each warped face.

use nalgebra::Matrix3;

use crate::edit::Patch;
use crate::merge::add_planar_pieces;
use crate::repair::options::Allowance;
use crate::tolerance::{numeric::STIFFNESS, ratio};
use crate::triangulate::Triangulator;
use crate::{Face, FaceKey, Point, Shell, Vector, Vertex};

/// A face that needs more of its corners moved than this is split instead.
const MOST_NUDGES: usize = 8;

/// A corner of more faces than this has no freedom to move.
const BUSY: usize = 16;

fn warp(face: Face) -> f64 {
    let normal = face.half_edges().nth(3).and_then(|_| face.normal());
    normal.map_or(0.0, |normal| face.warp(&normal).0)
}

pub(super) fn make_planar(shell: &mut Shell, allowance: Allowance) -> usize {
    let (tolerance, reach) = (
        allowance.criteria.tolerance.length(),
        ratio::OF_CRACK * allowance.max_gap,
    );
    let is_slight = |face: &Face| warp(*face) > tolerance && warp(*face) <= reach;
    let slight: Vec<FaceKey> = shell.faces().filter(is_slight).map(Face::key).collect();
    let flattened = slight
        .into_iter()
        .filter(|face| flatten(shell, *face, tolerance, reach))
        .count();
    flattened + split_warped_faces(shell, tolerance)
}

/// Moves a face's worst corners onto its plane, and returns whether that made it planar and warped
/// no other face. If not, nothing has moved.
fn flatten(shell: &mut Shell, face: FaceKey, tolerance: f64, reach: f64) -> bool {
    let mut moved = Vec::new();
    while let Some((vertex, target)) =
        nudge(Face { shell, key: face }).filter(|_| moved.len() < MOST_NUDGES)
    {
        let (key, from) = (vertex.key(), vertex.point());
        let allowed: Vec<_> = vertex
            .faces()
            .map(|other| (other.key(), warp(other).max(tolerance)))
            .collect();
        let start = moved
            .iter()
            .find(|(earlier, _)| *earlier == key)
            .map_or(from, |(_, start)| *start);
        shell.vertices[key].point = target;
        moved.push((key, from));
        let warp_of = |key| warp(Face { shell, key });
        if (target - start).norm() > reach
            || allowed.iter().any(|&(other, most)| warp_of(other) > most)
        {
            break;
        }
        if warp_of(face) <= tolerance {
            return true;
        }
    }
    moved
        .into_iter()
        .rev()
        .for_each(|(key, from)| shell.vertices[key].point = from);
    false
}

/// A face's worst corner, and the point on the face's plane where it best stays in its other faces.
fn nudge(face: Face) -> Option<(Vertex, Point)> {
    let normal = face.normal()?;
    let worst = face.warp(&normal).1;
    let vertex = face.vertices().find(|vertex| vertex.point() == worst)?;
    let others = face.outer_loop().points().filter(|point| *point != worst);
    let height = others
        .clone()
        .map(|point| (point - worst).dot(&normal))
        .sum::<f64>()
        / others.count() as f64;
    let square = |normal: Vector| normal * normal.transpose();
    let held: Matrix3<f64> = vertex
        .faces()
        .take(BUSY)
        .filter_map(Face::normal)
        .map(square)
        .sum();
    let stiffness = held + square(normal) * STIFFNESS + Matrix3::identity() / STIFFNESS;
    let step = stiffness.cholesky()?.solve(&(normal * height * STIFFNESS));
    (vertex.faces().nth(BUSY).is_none() && step.norm().is_finite())
        .then_some((vertex, worst + step))
}

/// Each warped face becomes the triangles that meshing would give it, merged again where they are
/// coplanar.
fn split_warped_faces(shell: &mut Shell, tolerance: f64) -> usize {
    let warped: Vec<Face> = shell
        .faces()
        .filter(|face| warp(*face) > tolerance)
        .collect();
    let count = warped.len();
    if count > 0 {
        let (mut patch, mut done) = (Patch::on(shell), Triangulator::default());
        for face in warped {
            done.run(face);
            let triangles: Vec<_> = done.slot_triangles().collect();
            patch.replace(face, |soup| {
                add_planar_pieces(soup, &triangles, tolerance, face.source())
            });
        }
        patch.apply(shell);
    }
    count
}
