//! Nearest points on lines, segments and triangles.

use crate::tolerance::angle;
use crate::{Point, Vector};

/// The fraction of the way along a segment at which it is nearest to a point.
#[inline]
pub(crate) fn segment_parameter([a, b]: [Point; 2], point: Point) -> f64 {
    let length = (b - a).norm_squared();
    if length > 0.0 {
        ((point - a).dot(&(b - a)) / length).clamp(0.0, 1.0)
    } else {
        0.0
    }
}

#[inline]
pub(crate) fn along([a, b]: [Point; 2], fraction: f64) -> Point {
    a + (b - a) * fraction
}

/// The distance from a point to a segment.
#[inline]
pub fn segment_distance([a, b]: [Point; 2], point: Point) -> f64 {
    ((point - a) - (b - a) * segment_parameter([a, b], point)).norm()
}

/// The least distance between two segments, and the point of the first where it is reached.
pub(crate) fn between_segments(first: [Point; 2], second: [Point; 2]) -> (f64, Point) {
    let (u, v) = (first[1] - first[0], second[1] - second[0]);
    let across = u.cross(&v);
    let skew =
        ((second[0] - first[0]).cross(&v).dot(&across) / across.norm_squared()).clamp(0.0, 1.0);
    let fractions = [
        0.0,
        1.0,
        segment_parameter(first, second[0]),
        segment_parameter(first, second[1]),
        skew,
    ];
    let mut best = (f64::INFINITY, first[0]);
    for point in fractions.map(|fraction| along(first, fraction)) {
        // Parallel segments give a NaN for `skew`, which never compares as less.
        let distance = segment_distance(second, point);
        if distance < best.0 {
            best = (distance, point);
        }
    }
    best
}

/// How far along each of two lines in one plane they meet, unless they are parallel. Each is a
/// position and a unit vector.
pub(crate) fn meeting([a, b]: [(Vector, Vector); 2]) -> Option<[f64; 2]> {
    let (normal, gap) = (a.1.cross(&b.1), b.0 - a.0);
    let along = |other: Vector| gap.cross(&other).dot(&normal) / normal.norm_squared();
    (normal.norm() > angle::PARALLEL).then(|| [along(b.1), along(a.1)])
}

#[inline]
pub(crate) fn sides(&[a, b, c]: &[Point; 3]) -> [[Point; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// Twice the triangle's vector area.
#[inline]
pub(crate) fn cross_of([a, b, c]: &[Point; 3]) -> Vector {
    (b - a).cross(&(c - a))
}

pub(crate) fn nearest_on_triangle(triangle: &[Point; 3], point: Point) -> Point {
    let normal = cross_of(triangle);
    if sides(triangle)
        .iter()
        .all(|[a, b]| (b - a).cross(&(point - a)).dot(&normal) > 0.0)
    {
        return point - normal * ((point - triangle[0]).dot(&normal) / normal.norm_squared());
    }
    let feet = sides(triangle).map(|side| along(side, segment_parameter(side, point)));
    feet.into_iter().fold(feet[0], |a, b| {
        if (b - point).norm_squared() < (a - point).norm_squared() {
            b
        } else {
            a
        }
    })
}
