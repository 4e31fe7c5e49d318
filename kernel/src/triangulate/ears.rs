//! The fast path for convex and for small faces. It declines whatever would need a thin triangle.
//!
//! Ear clipping (Meisters 1975), with each hole joined to the outline by a bridge from its
//! rightmost corner.
//!
//! - **Needs:** a counter-clockwise outline and clockwise holes, or it declines.
//! - **Fails:** by returning false. It then leaves triangles that the caller must discard.
//! - **Cost:** O(n) if convex; otherwise O(n²) as a rule and O(n³) at worst, for at most
//!   [`MOST_CORNERS`].

use super::halve;
use crate::Point2;
use crate::collections::cyclic_pairs;
use crate::geometry::polygon::signed_area;
use crate::geometry::predicates::{crossing, orient2d};
use crate::tolerance::angle::STRAIGHT;

/// Ear clipping is quadratic or worse; beyond this it loses to Delaunay.
const MOST_CORNERS: usize = 96;

#[inline]
fn turns_left(a: Point2, b: Point2, c: Point2) -> bool {
    // The margin is far above any rounding, so the sign needs no exact predicate.
    let area = (b - a).perp(&(c - b));
    area > 0.0
        && area * area > STRAIGHT * STRAIGHT * (b - a).norm_squared() * (c - b).norm_squared()
}

/// Triangulates a counter-clockwise ring, or returns false. Every triangle runs counter-clockwise
/// and no corner is skipped, which proves that they tile the ring exactly.
#[inline]
pub(super) fn triangulate(
    points: &[Point2],
    ring: &mut Vec<u32>,
    triangles: &mut Vec<[u32; 3]>,
) -> bool {
    if let &[a, b, c, d] = points
        && turns_left(a, b, c)
        && turns_left(c, d, a)
        && turns_left(d, a, b)
        && turns_left(b, c, d)
    {
        triangles.extend([[0, 1, 2], [0, 2, 3]]);
        return true;
    }
    ring.clear();
    ring.extend(0..points.len() as u32);
    if is_convex(points) {
        halve(ring, triangles);
        return true;
    }
    points.len() <= MOST_CORNERS && clip_ears(points, ring, triangles)
}

/// As [`triangulate`], for an outline followed by clockwise holes, which are joined to it by
/// bridges. The same proof holds, so a bad bridge can only make it decline.
pub(super) fn triangulate_with_holes(
    points: &[Point2],
    loop_ends: &[usize],
    ring: &mut Vec<u32>,
    triangles: &mut Vec<[u32; 3]>,
) -> bool {
    let holes = loop_ends.windows(2).map(|ends| ends[0]..ends[1]);
    if points.len() > MOST_CORNERS
        || loop_ends[0] < 3
        || !holes.clone().all(|hole| signed_area(&points[hole]) < 0.0)
    {
        return false;
    }
    // Taken from right to left, no hole that is still to come can be in the way of a bridge to the
    // right.
    let by_x = |a: &usize, b: &usize| points[*a].x.total_cmp(&points[*b].x);
    let mut holes: Vec<_> = holes
        .map(|hole| (hole.clone().max_by(by_x).unwrap_or(hole.start), hole))
        .collect();
    holes.sort_by(|a, b| by_x(&b.0, &a.0));
    ring.clear();
    ring.extend(0..loop_ends[0] as u32);
    for (tip, hole) in holes {
        let Some(index) = bridge(points, ring, points[tip]) else {
            return false;
        };
        let detour = (tip..hole.end)
            .chain(hole.start..=tip)
            .map(|corner| corner as u32)
            .chain([ring[index]]);
        ring.splice(index + 1..index + 1, detour);
    }
    clip_ears(points, ring, triangles)
}

/// The index in the ring of the nearest corner to the right of `tip` that can be seen from it.
fn bridge(points: &[Point2], ring: &[u32], tip: Point2) -> Option<usize> {
    let at = |index: usize| points[ring[index % ring.len()] as usize];
    let (mut best, mut least) = (None, f64::INFINITY);
    for index in 0..ring.len() {
        let (corner, distance) = (at(index), (at(index) - tip).norm_squared());
        if corner.x <= tip.x || distance >= least {
            continue;
        }
        let (before, after) = (at(index + ring.len() - 1), at(index + 1));
        let inside = [
            turns_left(before, corner, tip),
            turns_left(tip, corner, after),
        ];
        let opens_to_tip = if orient2d(before, corner, after) > 0.0 {
            inside == [true; 2]
        } else {
            inside != [false; 2]
        };
        let blocks = |(a, b): (u32, u32)| {
            crossing([points[a as usize], points[b as usize]], [tip, corner]).is_some()
        };
        if opens_to_tip && !cyclic_pairs(ring).any(blocks) {
            (best, least) = (Some(index), distance);
        }
    }
    best
}

fn is_convex(points: &[Point2]) -> bool {
    let (mut a, mut b, mut reversals) = (points[points.len() - 2], points[points.len() - 1], 0);
    for &c in points {
        if !turns_left(a, b, c) {
            return false;
        }
        // A star also turns left everywhere, but goes to and fro more than once.
        reversals += usize::from(((b.x, b.y) > (a.x, a.y)) != ((c.x, c.y) > (b.x, b.y)));
        (a, b) = (b, c);
    }
    reversals <= 2
}

fn clip_ears(points: &[Point2], ring: &mut Vec<u32>, triangles: &mut Vec<[u32; 3]>) -> bool {
    let (mut tip, mut refused) = (0, 0);
    while ring.len() >= 3 {
        let count = ring.len();
        tip = if tip >= count { tip - count } else { tip };
        let ear = [
            ring[if tip == 0 { count - 1 } else { tip - 1 }],
            ring[tip],
            ring[if tip + 1 == count { 0 } else { tip + 1 }],
        ];
        let [a, b, c] = ear.map(|corner| points[corner as usize]);
        // A corner just outside the cut blocks it too, or a sliver would be left behind it.
        let margin = -STRAIGHT * (c - a).norm_squared();
        let blocks = |corner: &u32| {
            let p = points[*corner as usize];
            (a - c).perp(&(p - c)) >= margin
                && !ear.contains(corner)
                && orient2d(a, b, p) >= 0.0
                && orient2d(b, c, p) >= 0.0
        };
        if turns_left(a, b, c) && !ring.iter().any(blocks) {
            triangles.push(ear);
            ring.remove(tip);
            refused = 0;
        } else if refused == count {
            return false;
        } else {
            refused += 1;
        }
        tip += 1;
    }
    true
}
