//! Ends the contacts of a body with itself.
//!
//! A vertex that is merely doubled would still be one in any file, so the material must part there: along a plane
//! through the whole body, or in a notch around the contact.

use crate::arrangement::combine;
use crate::build::{block, half_space};
use crate::collections::{Set, group_by_key};
use crate::draft::Tag;
use crate::geometry::distance::{along, nearest_on_triangle, segment_distance};
use crate::geometry::{frame, perpendicular, point_key, unit};
use crate::topology::wedges::unglued;
use crate::triangulate::triangles_of;
use crate::{BooleanOp, Bounds, Face, Plane, Point, Shell, Vector};

/// More contacts than this wait for the next round.
const MOST_NOTCHES: usize = 512;

/// The triangles that come within reach of a point, each with its face.
fn triangles_at(draft: &Shell, at: Point, reach: f64) -> Vec<(Face<'_>, [Point; 3])> {
    let suspects = draft.faces().filter(|face| Tag::of(*face).is_suspect());
    let faces = suspects.filter(|face| Bounds::around(face.points()).distance_to(&at) <= reach);
    let triangles = faces.flat_map(|face| triangles_of(face).map(move |triangle| (face, triangle)));
    triangles.filter(|(_, triangle)| is_near(triangle, at, reach)).collect()
}

fn is_near(triangle: &[Point; 3], point: Point, reach: f64) -> bool {
    (nearest_on_triangle(triangle, point) - point).norm() <= reach
}

/// The two sides of the plane of a face at one of the contacts; `None` if no such plane divides what meets there.
///
/// As in a BSP tree, each such cut leaves fewer planes that divide, and a place that none divides is convex. The new
/// faces continue the chosen one, and have its source.
pub(super) fn cut(draft: &Shell, contacts: &[[Point; 2]], reach: f64) -> Option<Vec<Shell>> {
    let triangles = triangles_at(draft, along(*contacts.get(contacts.len() / 2)?, 0.5), reach);
    let plane = |face: Face| Plane::new(face.outer_loop().first().origin().point(), face.normal()?).ok();
    let balance = |plane: &Plane| {
        let heights = triangles.iter().flat_map(|(_, corners)| corners).map(|corner| plane.signed_distance(*corner));
        heights.clone().filter(|height| *height > reach).count().min(heights.filter(|height| *height < -reach).count())
    };
    let planes = triangles.iter().filter_map(|(face, _)| Some((*face, plane(*face)?)));
    let (face, plane) = planes.rev().max_by_key(|(_, plane)| balance(plane)).filter(|(_, plane)| balance(plane) > 0)?;
    let mut above = half_space(&plane, &draft.bounds()?).ok()?;
    above.map_sources(|_| Tag::of(face).changed().0);
    let (loose, above) = (unglued(draft), [above]);
    let halves = [BooleanOp::Difference, BooleanOp::Intersection].map(|op| combine(&loose, op, &above).ok());
    halves.into_iter().collect()
}

/// The draft less a box around each contact, which reaches `width` beyond it on every side.
pub(super) fn notch(draft: &Shell, contacts: &[[Point; 2]], reach: f64, width: f64) -> Option<Shell> {
    let contacts = [contacts, &grazes(draft, contacts, reach, width)].concat();
    let tool = |[from, to]: [Point; 2]| {
        let (face, _) = *triangles_at(draft, along([from, to], 0.5), width).first()?;
        // Square to a face, the box meets the usual right angles squarely too.
        let x = face.normal()?;
        let z = unit((to - from) - x * x.dot(&(to - from))).unwrap_or_else(|| perpendicular(&x));
        let far = Point::new(width, width, (to - from).norm() + width);
        let mut tool = block(Vector::repeat(-width).into(), far, &frame(from, [x, z.cross(&x), z])).ok()?;
        tool.map_sources(|_| Tag::of(face).changed().0);
        Some(tool)
    };
    let tools: Vec<Shell> = runs(&contacts, width / 2.0).into_iter().filter_map(tool).collect();
    (!tools.is_empty()).then(|| combine(&unglued(draft), BooleanOp::Difference, &tools).ok())?
}

/// The stretches over which edges that leave a contact stay within reach of a face. A notch that ended on one would
/// only move the contact along it.
fn grazes(draft: &Shell, contacts: &[[Point; 2]], reach: f64, width: f64) -> Vec<[Point; 2]> {
    let ends: Set<_> = contacts.iter().flatten().map(point_key).collect();
    let mut found = Vec::new();
    for vertex in draft.vertices().filter(|vertex| ends.contains(&point_key(&vertex.point()))).take(MOST_NOTCHES) {
        let (from, around) = (vertex.point(), triangles_at(draft, vertex.point(), reach));
        let faces =
            group_by_key(around.into_iter().map(|(face, _)| (face.key(), face))).into_iter().map(|same| same[0]);
        for (face, normal) in faces.filter_map(|face| Some((face, face.normal()?))) {
            for edge in vertex.edges().filter(|edge| edge.faces().all(|own| own != face)) {
                let to = edge.far_end(vertex).point();
                let stretch = [from, along([from, to], (2.0 * reach / (to - from).dot(&normal).abs()).min(1.0))];
                let is_over_face = || triangles_of(face).any(|own| is_near(&own, along(stretch, 0.5), 2.0 * reach));
                found.extend(((stretch[1] - from).norm() > 2.0 * width && is_over_face()).then_some(stretch));
            }
        }
    }
    found
}

/// The contacts, with those that continue each other in a line made one.
fn runs(contacts: &[[Point; 2]], reach: f64) -> Vec<[Point; 2]> {
    let mut runs = Vec::<[Point; 2]>::new();
    for mut contact in contacts.iter().copied() {
        runs.retain(|run| joined(*run, contact, reach).map(|longer| contact = longer).is_none());
        runs.extend((runs.len() < MOST_NOTCHES).then_some(contact));
    }
    runs
}

/// The segment that covers two others, if they meet and are in line.
fn joined(a: [Point; 2], b: [Point; 2], reach: f64) -> Option<[Point; 2]> {
    let length = |ends: &[Point; 2]| (ends[1] - ends[0]).norm();
    let spans = [a, b, [a[0], b[0]], [a[0], b[1]], [a[1], b[0]], [a[1], b[1]]];
    let whole = spans.into_iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
    let is_in_line = a.iter().chain(&b).all(|end| segment_distance(whole, *end) <= reach);
    (is_in_line && length(&whole) <= length(&a) + length(&b) + reach).then_some(whole)
}
