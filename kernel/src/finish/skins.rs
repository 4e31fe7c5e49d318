//! Cancels faces that lie back to back, as far as they are within reach of each other.
//!
//! The corners of either face that are near the other's plane are triangulated together. Each
//! triangle that lies in both faces is taken out of both, so a wedge loses its thin end and keeps
//! the rest. Edges of the two that cross have been given a common corner by snapping.
//!
//! - **Needs:** pairs of faces that overlap, with opposite normals.
//! - **Fails:** by doing nothing, if no triangle lies in both.
//! - **Cost:** O(k log k) for a pair with k corners.

use crate::collections::{Map, Set, cancel_opposites};
use crate::draft::{Side, Tag, sides_around, sides_of};
use crate::edit::Patch;
use crate::geometry::polygon::{Projection, lift};
use crate::geometry::predicates::{crossing, winding_step};
use crate::geometry::tree::Tree;
use crate::soup::Soup;
use crate::triangulate::delaunay;
use crate::{Bounds, Face, FaceKey, Point, Point2, Shell};

/// `None` if no two of the pairs have such a triangle. One side of what goes is added to
/// `cancelled`.
pub(super) fn cancel(
    draft: &Shell,
    pairs: &[[FaceKey; 2]],
    reach: f64,
    cancelled: &mut Soup,
) -> Option<Patch> {
    if pairs.is_empty() {
        return None;
    }
    let (mut patch, mut left) = (Patch::on(draft), Map::<FaceKey, Vec<Side>>::default());
    for pair in pairs {
        let faces = pair.map(|key| Face { shell: draft, key });
        let [front, back] = faces.map(|face| {
            left.get(&face.key())
                .cloned()
                .unwrap_or_else(|| sides_of(face).collect())
        });
        let common =
            common_triangles(faces, [&front, &back], &patch.soup.points, reach).unwrap_or_default();
        if !common.is_empty() {
            let border = || common.iter().copied().flat_map(sides_around);
            let mut own = |corner: u32| cancelled.weld_point(patch.soup.points[corner as usize]);
            let sides: Vec<Side> = border().map(|(a, b)| (own(a), own(b))).collect();
            cancelled.add_region(sides, Tag::of(faces[0]));
            left.insert(
                pair[0],
                cancel_opposites(front.into_iter().chain(border().map(|(a, b)| (b, a)))),
            );
            left.insert(pair[1], cancel_opposites(back.into_iter().chain(border())));
        }
    }
    if left.is_empty() {
        return None;
    }
    for (face, sides) in draft
        .faces()
        .filter_map(|face| Some((face, left.remove(&face.key())?)))
    {
        patch.replace(face, |soup| soup.add_region(sides, Tag::of(face)));
    }
    Some(patch)
}

/// They face the way of the first face. `sides` bound what is left of each.
fn common_triangles(
    faces: [Face; 2],
    sides: [&[Side]; 2],
    points: &[Point],
    reach: f64,
) -> Option<Vec<[u32; 3]>> {
    let normals = [faces[0].normal()?, faces[1].normal()?];
    let (mut corners, mut numbers) = (Vec::new(), Map::default());
    for (own, other) in [(0, 1), (1, 0)] {
        let (anchor, bounds) = (
            faces[other].points().next()?,
            Bounds::around(faces[other].points()),
        );
        let shared: Set<u32> = sides[other].iter().map(|side| side.0).collect();
        for &(corner, _) in sides[own] {
            let point = points[corner as usize];
            let is_near = (point - anchor).dot(&normals[other]).abs() <= reach
                && bounds.distance_to(&point) <= reach;
            if (is_near || shared.contains(&corner)) && !numbers.contains_key(&corner) {
                numbers.insert(corner, corners.len() as u32);
                corners.push(corner);
            }
        }
    }
    let projection = Projection::along(&normals[0]);
    let flat = |corner: u32| projection.apply(&points[corner as usize]);
    let among = sides
        .into_iter()
        .flatten()
        .filter_map(|(a, b)| Some((*numbers.get(a)?, *numbers.get(b)?)));
    let triangles = delaunay::constrained(
        &corners.iter().copied().map(flat).collect::<Vec<_>>(),
        among,
    )?;

    let regions =
        sides.map(|own| Region::new(own.iter().map(|&(a, b)| [flat(a), flat(b)]).collect()));
    let triangles = triangles
        .into_iter()
        .map(|triangle| triangle.map(|number| corners[number as usize]));
    let in_both = |triangle: &[u32; 3]| {
        regions[0].holds(triangle.map(flat), 1) && regions[1].holds(triangle.map(flat), -1)
    };
    Some(triangles.filter(in_both).collect())
}

/// A face seen along its normal.
struct Region {
    sides: Vec<[Point2; 2]>,
    tree: Tree,
    right: f64,
}

impl Region {
    fn new(sides: Vec<[Point2; 2]>) -> Self {
        let right = sides.iter().map(|side| side[0].x).fold(f64::MIN, f64::max);
        Self {
            tree: Tree::new(sides.len(), |i| Bounds::around(sides[i].map(lift))),
            sides,
            right,
        }
    }

    /// Whether its sides wind so often around all of a triangle.
    fn holds(&self, [a, b, c]: [Point2; 3], winding: i32) -> bool {
        let (middle, mut turns, mut is_crossed) = (a + ((b - a) + (c - a)) / 3.0, 0, false);
        let ray = Bounds::around([middle, Point2::new(self.right, middle.y)].map(lift));
        self.tree.overlapping(&ray, |i| {
            turns += winding_step(self.sides[i][0], self.sides[i][1], middle)
        });
        self.tree
            .overlapping(&Bounds::around([a, b, c].map(lift)), |i| {
                is_crossed |= [[a, b], [b, c], [c, a]]
                    .into_iter()
                    .any(|own| crossing(own, self.sides[i]).is_some());
            });
        turns == winding && !is_crossed
    }
}
