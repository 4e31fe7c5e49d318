//! The fast path for faces with no holes. It declines whatever would need a thin triangle.

use super::halve;
use crate::Point2;
use crate::geometry::predicates::orient2d;

/// Ear clipping is quadratic or worse; beyond this it loses to Delaunay.
const MOST_CORNERS: usize = 96;

/// A corner whose sine is below this is straight but for rounding, and makes no ear.
const STRAIGHT: f64 = 1e-4;

#[inline]
fn turns_left(a: Point2, b: Point2, c: Point2) -> bool {
    let area = orient2d(a, b, c);
    area > 0.0 && area * area > STRAIGHT * STRAIGHT * (b - a).norm_squared() * (c - b).norm_squared()
}

/// Triangulates a counter-clockwise ring, or returns false. Every triangle runs counter-clockwise and no corner is
/// skipped, which proves that they cover the ring exactly.
pub(super) fn triangulate(points: &[Point2], ring: &mut Vec<u32>, triangles: &mut Vec<[u32; 3]>) -> bool {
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
            !ear.contains(corner) && orient2d(c, a, p) >= margin && orient2d(a, b, p) >= 0.0 && orient2d(b, c, p) >= 0.0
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
