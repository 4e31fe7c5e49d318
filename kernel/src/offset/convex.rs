//! The offsets of a convex solid, which need no boolean.
//!
//! Outward, its faces, the strips at its edges and the patches at its corners just fit together.
//! Inward it is the intersection of its moved half-spaces, which is the dual of a convex hull.
//!
//! - **Needs:** a draft.
//! - **Fails:** by leaving to the general path what is not convex, or has lost its middle.
//! - **Cost:** O(n log n).

use super::normals::{Joint, Normals};
use crate::collections::Map;
use crate::draft::{Side, Tag, sides_around};
use crate::geometry::distance::cross_of;
use crate::geometry::hull::convex_hull;
use crate::geometry::sphere::{arc, patch};
use crate::soup::Soup;
use crate::soup::weld::cluster;
use crate::tolerance::{Tolerance, ratio};
use crate::topology::components::Components;
use crate::{Edge, Face, Point, Shell, Vector};

pub(super) fn offset(
    shell: &Shell,
    distance: f64,
    step: f64,
    tolerance: Tolerance,
) -> Option<Shell> {
    let normals = Normals::of(shell);
    let is_convex = shell
        .edges()
        .all(|edge| normals.joint(edge.first()) != Joint::Overlaps)
        && Components::through_edges(shell).count == 1;
    match (is_convex, distance > 0.0) {
        (false, _) => None,
        (true, true) => Some(grown(shell, &normals, distance, step)),
        (true, false) => shrunk(shell, &normals, -distance, tolerance),
    }
}

fn grown(shell: &Shell, normals: &Normals, distance: f64, step: f64) -> Shell {
    let mut soup = Soup::default();
    let moved =
        |soup: &mut Soup, point: Point, normal: Vector| soup.weld_point(point + normal * distance);
    let fan = |half| {
        let [own, other] = normals.beside(half);
        if own == other {
            vec![own]
        } else {
            arc(own, other, step)
        }
    };
    for face in shell.faces() {
        for ring in face.loops() {
            let corners = Vec::from_iter(
                ring.points()
                    .map(|own| moved(&mut soup, own, normals.at(face))),
            );
            soup.add_tidy_loop(corners);
        }
        soup.end_face(face.source());
    }
    for half in shell.edges().map(Edge::first) {
        let [a, b] = half.segment();
        for pair in fan(half).windows(2) {
            let quad = [(b, pair[0]), (a, pair[0]), (a, pair[1]), (b, pair[1])];
            let corners = quad.map(|(point, normal)| moved(&mut soup, point, normal));
            soup.add_tidy_loop(corners);
            soup.end_face(half.face().source());
        }
    }
    for vertex in shell.vertices() {
        let around = vertex.first().clockwise();
        // The arcs of two edges in a line are the same, and leave no gap.
        if around
            .clone()
            .filter(|half| normals.joint(*half) == Joint::Opens)
            .count()
            < 3
        {
            continue;
        }
        let mut rim = Vec::from_iter(around.flat_map(|half| fan(half).into_iter().skip(1)));
        rim.reverse();
        let (points, triangles) = patch(rim, step);
        let corners = Vec::from_iter(
            points
                .into_iter()
                .map(|own| moved(&mut soup, vertex.point(), own)),
        );
        for triangle in triangles {
            soup.add_tidy_loop(triangle.map(|i| corners[i as usize]));
            soup.end_face(vertex.first().face().source());
        }
    }
    soup.stitch()
}

fn shrunk(shell: &Shell, normals: &Normals, distance: f64, tolerance: Tolerance) -> Option<Shell> {
    let (points, bounds) = (
        shell.vertices().map(|vertex| vertex.point()),
        shell.bounds()?,
    );
    let offsets = points.map(|point| point - bounds.center());
    let middle = bounds.center() + offsets.sum::<Vector>() / shell.vertices.len() as f64;
    // A plane near the middle has a dual point far out, which would cost the others their digits.
    let least_depth = ratio::SLIGHT * bounds.size().min();
    let dual = |region: &Vec<Face>| {
        let (face, normal) = (region[0], normals.at(region[0]));
        let depth = (face.points().next()? - middle).dot(&normal) - distance;
        let has_one_source = region.iter().all(|own| own.source() == face.source());
        (depth > least_depth && has_one_source).then(|| Point::from(normal / depth))
    };
    let duals: Vec<Point> = normals.regions.iter().map(dual).collect::<Option<_>>()?;
    let triangles = convex_hull(&duals, 0.0)?;
    let corner = |triangle: &[u32; 3]| {
        let triangle = triangle.map(|plane| duals[plane as usize]);
        let normal = cross_of(&triangle);
        let corner = middle + normal / normal.dot(&triangle[0].coords);
        (bounds.distance_to(&corner) == 0.0 && corner.iter().all(|x| x.is_finite()))
            .then_some(corner)
    };
    let corners: Vec<Point> = triangles.iter().map(corner).collect::<Option<_>>()?;
    // More than three planes through one point give it several times.
    let leaders = cluster(&corners, tolerance.straightness());
    let at_side = |(triangle, &leader)| sides_around(triangle).map(|side| (side, leader));
    let owners: Map<Side, u32> = triangles
        .iter()
        .copied()
        .zip(&leaders)
        .flat_map(at_side)
        .collect();
    let mut sides = vec![Vec::new(); duals.len()];
    for (from, to) in triangles.into_iter().flat_map(sides_around) {
        sides[from as usize].push((owners[&(to, from)], owners[&(from, to)]));
    }
    let mut soup = Soup::with_points(corners);
    for (sides, region) in sides.into_iter().zip(&normals.regions) {
        soup.add_region(sides, Tag::of(region[0]));
    }
    Some(soup.stitch())
}
