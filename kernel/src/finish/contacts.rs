//! Ends the contacts of a body with itself.
//!
//! A vertex that is merely doubled would still be one in any file, so the material must part there:
//! along a plane through the whole body, in a notch around the contact, or by drawing its two sides
//! apart.
//!
//! - **Needs:** a draft whose only faults are contacts, with its suspects marked.
//! - **Fails:** by doing nothing, if no plane divides what meets there or the engine refuses.
//! - **Cost:** two arrangements of the whole draft for a cut, and one for a set of notches.

use crate::arrangement::combine;
use crate::arrangement::cutters::{block, half_space};
use crate::collections::{Set, group_by_key};
use crate::draft::Tag;
use crate::geometry::distance::{
    along, between_segments, cross_of, nearest_on_triangle, segment_distance,
};
use crate::geometry::tree::Tree;
use crate::geometry::{frame, perpendicular, point_key, unit};
use crate::shell::join;
use crate::tolerance::Tolerance;
use crate::topology::wedges::unglued;
use crate::triangulate::triangles_of;
use crate::{BooleanOp, Bounds, Face, HalfEdge, Plane, Point, Shell, Vector, Vertex};

/// More contacts than this wait for the next round.
const MOST_NOTCHES: usize = 512;

/// The triangles that come within reach of a point, each with its face.
fn triangles_at(draft: &Shell, at: Point, reach: f64) -> Vec<(Face<'_>, [Point; 3])> {
    let suspects = draft.faces().filter(|face| Tag::of(*face).is_suspect());
    let faces = suspects.filter(|face| Bounds::around(face.points()).distance_to(&at) <= reach);
    let triangles = faces.flat_map(|face| triangles_of(face).map(move |triangle| (face, triangle)));
    triangles
        .filter(|(_, triangle)| is_near(triangle, at, reach))
        .collect()
}

fn is_near(triangle: &[Point; 3], point: Point, reach: f64) -> bool {
    (nearest_on_triangle(triangle, point) - point).norm() <= reach
}

/// The two sides of the plane of a face at one of the contacts; `None` if no such plane divides
/// what meets there.
///
/// As in a BSP tree, each such cut leaves fewer planes that divide, and a region that none divides
/// is convex. The new faces continue the chosen one, and have its source.
pub(super) fn cut(draft: &Shell, contacts: &[[Point; 2]], reach: f64) -> Option<Vec<Shell>> {
    let triangles = triangles_at(draft, along(*contacts.get(contacts.len() / 2)?, 0.5), reach);
    let plane =
        |face: Face| Plane::new(face.outer_loop().first().origin().point(), face.normal()?).ok();
    let planes = triangles
        .iter()
        .filter_map(|(face, _)| Some((*face, plane(*face)?)));
    let rated =
        planes.filter_map(|(face, plane)| Some((balance(&triangles, &plane, reach)?, face, plane)));
    let (_, face, plane) = rated.rev().max_by_key(|(balance, ..)| *balance)?;
    let mut above = half_space(&plane, &draft.bounds()?).ok()?;
    above.map_sources(|_| Tag::of(face).changed().0);
    let loose = unglued(draft);
    let halves = [BooleanOp::Difference, BooleanOp::Intersection]
        .map(|op| combine(loose.clone(), op, &above).ok());
    halves.into_iter().collect()
}

/// How many faces at a contact are on the side of a plane that has fewer; `None` unless it has some
/// on both. It is highest for a plane that passes between the wedges of material there, and so cuts
/// none of them in two.
fn balance(triangles: &[(Face, [Point; 3])], plane: &Plane, reach: f64) -> Option<usize> {
    let (mut counts, mut is_reached) = ([0; 2], [false; 2]);
    for own in triangles.chunk_by(|a, b| a.0 == b.0) {
        let heights = own
            .iter()
            .flat_map(|(_, corners)| corners)
            .map(|corner| plane.signed_distance(*corner));
        let sides = [-1.0, 1.0].map(|way| heights.clone().any(|height| way * height > reach));
        is_reached = [0, 1].map(|side| is_reached[side] || sides[side]);
        match sides {
            [true, true] => {}
            // A face in the plane goes with its material.
            [false, false] => {
                counts[usize::from(cross_of(&own[0].1).dot(&plane.normal()) < 0.0)] += 1
            }
            [_, is_above] => counts[usize::from(is_above)] += 1,
        }
    }
    (is_reached == [true; 2]).then_some(counts[0].min(counts[1]))
}

/// The draft with a vertex of its own for each fan of faces at a contact, drawn back towards that
/// fan by `width`; `None` if no contact is at a vertex. It needs no arrangement, so it can follow a
/// curve of any length.
pub(super) fn draw_apart(draft: &Shell, width: f64, tolerance: Tolerance) -> Option<Shell> {
    let mut loose = unglued(draft);
    let copies = group_by_key(
        loose
            .vertices()
            .map(|vertex| (point_key(&vertex.point()), vertex)),
    );
    let copies: Vec<Vertex> = copies
        .into_iter()
        .filter(|own| own.len() > 1)
        .flatten()
        .collect();
    let step = |vertex: &Vertex| {
        // Into each of its faces, and so away from every other fan.
        let into_face = |half: HalfEdge| {
            let [next, last] =
                [half.target(), half.prev().origin()].map(|other| other.point() - vertex.point());
            let inward =
                |side: Vector, way: f64| Some(unit(half.face().normal()?.cross(&side))? * way);
            Some(inward(next, 1.0)? + inward(last, -1.0)?)
        };
        let way: Vector = vertex.half_edges().filter_map(into_face).sum();
        (vertex.key(), unit(way).unwrap_or_default() * width)
    };
    let steps: Vec<_> = copies.iter().map(step).collect();
    let faces: Set<_> = copies
        .iter()
        .flat_map(|vertex| vertex.faces())
        .map(Face::key)
        .collect();
    (!steps.is_empty()).then_some(())?;
    steps
        .into_iter()
        .for_each(|(key, step)| loose.vertices[key].point = { loose.vertices[key].point } + step);
    faces
        .iter()
        .for_each(|&key| loose.faces[key].source = Tag(loose.faces[key].source).changed().0);
    if let Some(patch) = super::faces::split(&loose, &faces, tolerance) {
        patch.apply(&mut loose);
    }
    Some(loose)
}

/// The draft less a box around each contact, which reaches `width` beyond it on every side. Boxes
/// that would meet others are left for another round, and it is told whether there were any.
pub(super) fn notch(
    draft: &Shell,
    contacts: &[[Point; 2]],
    reach: f64,
    width: f64,
) -> Option<(Shell, bool)> {
    let contacts = [contacts, &grazes(draft, contacts, reach, width)].concat();
    let tool = |[from, to]: [Point; 2]| {
        let (face, _) = *triangles_at(draft, along([from, to], 0.5), width).first()?;
        // Square to a face, the box meets the usual right angles squarely too.
        let x = face.normal()?;
        let z = unit((to - from) - x * x.dot(&(to - from))).unwrap_or_else(|| perpendicular(&x));
        let far = Point::new(width, width, (to - from).norm() + width);
        let mut tool = block(
            Vector::repeat(-width).into(),
            far,
            &frame(from, [x, z.cross(&x), z]),
        )
        .ok()?;
        tool.map_sources(|_| Tag::of(face).changed().0);
        Some(tool)
    };
    let (runs, mut apart) = (runs(&contacts, width / 2.0), Vec::new());
    for &run in &runs {
        // No corner of a box is twice its width from its run.
        let is_clear = apart
            .iter()
            .all(|&other| between_segments(run, other).0 > 4.0 * width);
        apart.extend(is_clear.then_some(run));
    }
    let tools: Vec<Shell> = apart.iter().copied().filter_map(tool).collect();
    (!tools.is_empty()).then_some(())?;
    let notched = combine(unglued(draft), BooleanOp::Difference, &join(&tools, false)).ok()?;
    Some((
        notched,
        apart.len() < runs.len() || runs.len() == MOST_NOTCHES,
    ))
}

/// The stretches over which edges that leave a contact stay within reach of a face. A notch that
/// ended on one would only move the contact along it.
fn grazes(draft: &Shell, contacts: &[[Point; 2]], reach: f64, width: f64) -> Vec<[Point; 2]> {
    let ends = Tree::new(2 * contacts.len(), |i| {
        Bounds::around([contacts[i / 2][i % 2]]).grown(reach)
    });
    let mut found = Vec::new();
    for vertex in draft
        .vertices()
        .filter(|vertex| ends.meets(&Bounds::around([vertex.point()])))
        .take(MOST_NOTCHES)
    {
        let (from, around) = (vertex.point(), triangles_at(draft, vertex.point(), reach));
        let faces = group_by_key(around.into_iter().map(|(face, _)| (face.key(), face)))
            .into_iter()
            .map(|same| same[0]);
        for (face, normal) in faces.filter_map(|face| Some((face, face.normal()?))) {
            for edge in vertex
                .edges()
                .filter(|edge| edge.faces().all(|own| own != face))
            {
                let to = edge.far_end(vertex).point();
                let stretch = [
                    from,
                    along(
                        [from, to],
                        (2.0 * reach / (to - from).dot(&normal).abs()).min(1.0),
                    ),
                ];
                let is_over_face = || {
                    triangles_of(face).any(|own| is_near(&own, along(stretch, 0.5), 2.0 * reach))
                };
                found.extend(
                    ((stretch[1] - from).norm() > 2.0 * width && is_over_face()).then_some(stretch),
                );
            }
        }
    }
    found
}

/// The contacts, with those that continue each other in a line made one. The longest come first.
fn runs(contacts: &[[Point; 2]], reach: f64) -> Vec<[Point; 2]> {
    let mut runs = Vec::<[Point; 2]>::new();
    for mut contact in contacts.iter().copied() {
        runs.retain(|run| {
            joined(*run, contact, reach)
                .map(|longer| contact = longer)
                .is_none()
        });
        runs.extend((runs.len() < MOST_NOTCHES).then_some(contact));
    }
    runs.sort_by(|a, b| length(b).total_cmp(&length(a)));
    runs
}

fn length(ends: &[Point; 2]) -> f64 {
    (ends[1] - ends[0]).norm()
}

/// The segment that spans two others, if they meet and are in line.
fn joined(a: [Point; 2], b: [Point; 2], reach: f64) -> Option<[Point; 2]> {
    let spans = [a, b, [a[0], b[0]], [a[0], b[1]], [a[1], b[0]], [a[1], b[1]]];
    let whole = spans
        .into_iter()
        .max_by(|a, b| length(a).total_cmp(&length(b)))?;
    let is_in_line = a
        .iter()
        .chain(&b)
        .all(|end| segment_distance(whole, *end) <= reach);
    (is_in_line && length(&whole) <= length(&a) + length(&b) + reach).then_some(whole)
}
