//! Decisions of sign, exact for any `f64` input.
//!
//! They are the adaptive predicates of Shewchuk (1997), from the `robust` crate.
//!
//! - **Needs:** coordinates within [`MAX_COORDINATE`](super::MAX_COORDINATE), so that no product
//!   overflows.
//! - **Fails:** never in sign. Magnitudes, and the position of a crossing, are rounded.
//! - **Cost:** a few multiplications, and more only where the answer is near 0.

use crate::{Point, Point2};

/// Twice the signed area of the triangle: positive if it runs counter-clockwise. The sign is exact.
#[inline]
pub(crate) fn orient2d(a: Point2, b: Point2, c: Point2) -> f64 {
    let [a, b, c] = [a, b, c].map(|p| robust::Coord { x: p.x, y: p.y });
    robust::orient2d(a, b, c)
}

/// Six times the signed volume: positive if `point` is on the side that the triangle faces. The
/// sign is exact.
#[inline]
pub(crate) fn orient3d(triangle: &[Point; 3], point: Point) -> f64 {
    // Points level along an axis are the commonest zero, and the one that `robust` is slowest to
    // find.
    if (0..3).any(|axis| triangle.iter().all(|corner| corner[axis] == point[axis])) {
        return 0.0;
    }
    let [a, b, c, d] = [triangle[0], triangle[1], triangle[2], point].map(|p| robust::Coord3D {
        x: p.x,
        y: p.y,
        z: p.z,
    });
    -robust::orient3d(a, b, c, d)
}

pub(crate) fn opposite_signs(a: f64, b: f64) -> bool {
    (a > 0.0 && b < 0.0) || (a < 0.0 && b > 0.0)
}

/// Where two segments cross at a point inside both, as the fraction of the way along the first.
pub(crate) fn crossing([a, b]: [Point2; 2], [c, d]: [Point2; 2]) -> Option<f64> {
    let (from, to) = (orient2d(c, d, a), orient2d(c, d, b));
    (opposite_signs(from, to) && opposite_signs(orient2d(a, b, c), orient2d(a, b, d)))
        .then(|| from / (from - to))
}

/// What a directed edge adds to the winding number of its ring around a point.
#[inline]
pub(crate) fn winding_step(a: Point2, b: Point2, point: Point2) -> i32 {
    match (a.y <= point.y, b.y <= point.y) {
        (true, false) => i32::from(orient2d(a, b, point) > 0.0),
        (false, true) => -i32::from(orient2d(a, b, point) < 0.0),
        _ => 0,
    }
}
