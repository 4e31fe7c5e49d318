//! Removes faces that lie wholly on others, whatever their corners.
//!
//! The shell is taken in patches, which end at non-manifold edges and where a surface folds back on
//! itself. A patch goes only as a whole, so a block keeps the face that it stands on. Each triangle
//! is clipped by those of other patches in its plane, until nothing is left of it. Bodies that
//! stand back to back keep their faces, and are only taken apart.
//!
//! - **Needs:** nothing.
//! - **Fails:** by leaving a patch that is covered only in part, or by warped faces.
//! - **Cost:** O(n), and O(n log n) if there are several patches.

use crate::geometry::distance::{cross_of, sides};
use crate::geometry::polygon::{clip, width};
use crate::geometry::tree::Tree;
use crate::geometry::unit;
use crate::measure::area_and_volume;
use crate::tolerance::{Tolerance, angle};
use crate::topology::components::Components;
use crate::topology::wedges;
use crate::triangulate::collect_triangles;
use crate::{Bounds, Edge, Face, Point, Shell, Vector};

/// A triangle that others clip into more pieces than this is taken not to be covered.
const MOST_PIECES: usize = 256;

pub(super) fn remove_covered_faces(shell: &mut Shell, tolerance: f64) -> usize {
    let mut areas = vec![Vector::zeros(); shell.faces.slots()];
    for face in shell.faces() {
        areas[face.slot() as usize] = face.outer_loop().vector_area();
    }
    let patches = Components::through(shell, |edge| {
        edge.first().mate().is_some() && !is_fold(edge, &areas)
    });
    if patches.count < 2 {
        return 0;
    }
    let patches = patches.faces(shell);
    let mut triangles = Vec::new();
    let mut spans = Vec::new();
    for (patch, faces) in patches.iter().enumerate() {
        let first = triangles.len();
        triangles.extend(collect_triangles(faces, |_, done, out| {
            let all = done
                .triangles
                .iter()
                .map(|own| own.map(|i| done.points[i as usize]));
            out.extend(
                all.filter(|corners| width(corners) > tolerance)
                    .map(|corners| (patch, corners)),
            );
        }));
        spans.push(first..triangles.len());
    }
    let tree = Tree::new(triangles.len(), |i| Bounds::around(triangles[i].1));

    // Of two tessellations the finer goes, and of two alike the later.
    let coarseness =
        |faces: &Vec<Face>| faces.iter().map(|face| face.area()).sum::<f64>() / faces.len() as f64;
    let mut order: Vec<(f64, usize)> = patches
        .iter()
        .map(coarseness)
        .zip(0..patches.len())
        .rev()
        .collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let bodies = wedges::label(shell, true);
    let is_body = |faces: Vec<Face>| {
        let (area, volume) = area_and_volume(&faces);
        volume > 0.0
            && !Tolerance::new(tolerance).is_flat(volume, area)
            && Shell::of_faces(faces).is_balanced()
    };
    let is_body: Vec<bool> = bodies.faces(shell).into_iter().map(is_body).collect();
    let (mut is_gone, mut gone) = (vec![false; patches.len()], Vec::new());
    for (_, patch) in order {
        let is_covered = |(_, own): &(usize, [Point; 3])| {
            let mut left = vec![own.to_vec()];
            tree.overlapping(&Bounds::around(*own).grown(tolerance), |i| {
                let (other, corners) = &triangles[i];
                let backs_it = is_body[bodies.of(patches[patch][0])]
                    && cross_of(own).dot(&cross_of(corners)) < 0.0;
                if *other != patch && !is_gone[*other] && !backs_it && left.len() <= MOST_PIECES {
                    take_away(&mut left, corners, tolerance);
                }
            });
            left.is_empty()
        };
        let own = &triangles[spans[patch].clone()];
        if !own.is_empty() && own.iter().all(is_covered) {
            is_gone[patch] = true;
            gone.extend(patches[patch].iter().map(|face| face.key()));
        }
    }
    shell.remove_faces(&gone);
    gone.len()
}

/// Whether the two faces of an edge leave it the same way. `areas` are of each face's outline.
fn is_fold(edge: Edge, areas: &[Vector]) -> bool {
    let inward = |half: crate::HalfEdge| {
        let [from, to] = half.segment();
        unit(areas[half.face().slot() as usize].cross(&(to - from)))
    };
    let ways = inward(edge.first()).zip(edge.first().mate().and_then(inward));
    ways.is_some_and(|(a, b)| a.dot(&b) > angle::NEARLY_PARALLEL)
}

/// Takes out of some convex pieces what lies within the tolerance of a triangle.
fn take_away(pieces: &mut Vec<Vec<Point>>, cover: &[Point; 3], tolerance: f64) {
    let Some(normal) = unit(cross_of(cover)) else {
        return;
    };
    for piece in std::mem::take(pieces) {
        let (mut inside, mut outside) = (piece.clone(), Vec::new());
        for [from, to] in sides(cover) {
            let inward = unit(normal.cross(&(to - from))).unwrap_or_default();
            let depth = |point: Point| (point - from).dot(&inward) + tolerance;
            outside.push(clip(&inside, |point| -depth(point)));
            inside = clip(&inside, depth);
        }
        let is_level = |point: &Point| (point - cover[0]).dot(&normal).abs() <= tolerance;
        if inside.len() >= 3 && inside.iter().all(is_level) {
            pieces.extend(
                outside
                    .into_iter()
                    .filter(|ring| ring.len() >= 3 && width(ring) > tolerance),
            );
        } else {
            pieces.push(piece);
        }
    }
}
