//! How two triangles meet.
//!
//! Each triangle cuts the other's plane in an interval of their common line, and the two intervals
//! are compared (Möller 1997). Triangles in one plane are tested for a separating side.
//!
//! - **Needs:** two triangles with an area.
//! - **Fails:** never. It is not exact: [`Nearness`] says what counts as touching and as coplanar.
//! - **Cost:** O(1).

use super::distance::{along, between_segments, cross_of, sides};
use super::polygon::{Projection, clip};
use super::predicates::{opposite_signs, orient3d};
use super::unit;
use crate::tolerance::angle;
use crate::{Point, Point2, Vector};

/// Where two triangles meet, apart from the corners and the side that they share.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Contact {
    /// They lie in one plane and overlap around this point.
    Overlap(Point),
    /// They have this segment in common, which may be a single point.
    Along([Point; 2]),
}

#[derive(Clone, Copy)]
pub(crate) struct Nearness {
    /// Triangles this near to one plane are coplanar, and must overlap by more than this to count.
    pub tolerance: f64,
    /// A gap this small is rounding, and counts as touching.
    pub noise: f64,
}

/// `shared` marks, for each triangle, the corners that the other has too. Both must have an area.
#[inline]
pub(crate) fn contact(
    a: &[Point; 3],
    b: &[Point; 3],
    shared: [[bool; 3]; 2],
    near: Nearness,
) -> Option<Contact> {
    // Most pairs whose boxes meet are cleared here, with no root and no division.
    let (cross_a, cross_b) = (cross_of(a), cross_of(b));
    let flats = [
        lies_flat(b, shared[1], a[0], &cross_a, near.tolerance)?,
        lies_flat(a, shared[0], b[0], &cross_b, near.tolerance)?,
    ];
    let gap = 2.0 * (near.tolerance + near.noise);
    let are_apart = || is_beside(a, &cross_a, b, gap) || is_beside(b, &cross_b, a, gap);
    if shared[0] == [false; 3] && are_apart() {
        return None;
    }
    close_contact([a, b], shared, flats[0] || flats[1], near)
}

/// With `is_flat`, one lies in the plane of the other.
#[inline(never)]
fn close_contact(
    [a, b]: [&[Point; 3]; 2],
    shared: [[bool; 3]; 2],
    is_flat: bool,
    near: Nearness,
) -> Option<Contact> {
    let (cross_a, cross_b) = (cross_of(a), cross_of(b));
    let (normal_a, normal_b) = (unit(cross_a)?, unit(cross_b)?);
    let shared_count = shared[0].iter().filter(|&&is| is).count();

    if is_flat && normal_a.dot(&normal_b).abs() > angle::FLAT_TOGETHER {
        if !(clears(a, &normal_a, b, near.tolerance) || clears(b, &normal_b, a, near.tolerance)) {
            return Some(Contact::Overlap(middle_of_overlap(a, &normal_a, b)));
        }
        if shared_count > 0
            || clears(a, &normal_a, b, -near.noise)
            || clears(b, &normal_b, a, -near.noise)
        {
            return None;
        }
        let mut gaps = sides(a)
            .into_iter()
            .flat_map(|own| sides(b).map(|other| between_segments(own, other)));
        return gaps
            .find(|(gap, _)| *gap <= near.noise)
            .map(|(_, at)| Contact::Along([at; 2]));
    }
    if shared_count >= 2 {
        return None;
    }

    // Each meets the other's plane in a segment of the line that both planes hold.
    let line = unit(normal_a.cross(&normal_b))?;
    let parameter = |point: Point| (point - a[0]).dot(&line);
    let on_a = cut(a, shared[0], b, near.noise * cross_b.norm(), parameter)?;
    let on_b = cut(b, shared[1], a, near.noise * cross_a.norm(), parameter)?;
    let start = if parameter(on_a[0]) > parameter(on_b[0]) {
        on_a[0]
    } else {
        on_b[0]
    };
    let end = if parameter(on_a[1]) < parameter(on_b[1]) {
        on_a[1]
    } else {
        on_b[1]
    };
    let least = if shared_count > 0 {
        near.tolerance
    } else {
        -near.noise
    };
    (parameter(end) - parameter(start) >= least).then_some(Contact::Along([start, end]))
}

/// Whether `other` is more than `gap` beyond a side of the triangle, as seen along an axis.
#[inline(always)]
fn is_beside(triangle: &[Point; 3], normal: &Vector, other: &[Point; 3], gap: f64) -> bool {
    let view = Projection::along(normal);
    let seen = |own: &[Point; 3]| {
        [
            view.apply(&own[0]),
            view.apply(&own[1]),
            view.apply(&own[2]),
        ]
    };
    let ([a, b, c], [p, q, r]) = (seen(triangle), seen(other));
    let is_beyond = |from: Point2, to: Point2| {
        let side = to - from;
        let least = -gap * (side.x.abs() + side.y.abs());
        let is_right = |point: Point2| side.perp(&(point - from)) < least;
        is_right(p) & is_right(q) & is_right(r)
    };
    is_beyond(a, b) | is_beyond(b, c) | is_beyond(c, a)
}

/// Whether the triangle lies in the plane; `None` if its own corners are all clear of it on one
/// side. The normal may have any length.
#[inline(always)]
fn lies_flat(
    triangle: &[Point; 3],
    shared: [bool; 3],
    origin: Point,
    normal: &Vector,
    tolerance: f64,
) -> Option<bool> {
    let least = tolerance * tolerance * normal.norm_squared();
    let (mut above, mut below, mut own) = (0, 0, 0);
    for (corner, is_shared) in triangle.iter().zip(shared) {
        let height = (corner - origin).dot(normal);
        let is_clear = !is_shared & (height * height > least);
        above += u8::from(is_clear & (height > 0.0));
        below += u8::from(is_clear & (height < 0.0));
        own += u8::from(!is_shared);
    }
    (own == 0 || above.max(below) < own).then_some(above + below == 0)
}

/// Whether `other` reaches no more than `depth` past one of the triangle's sides.
fn clears(triangle: &[Point; 3], normal: &Vector, other: &[Point; 3], depth: f64) -> bool {
    sides(triangle).iter().any(|[from, to]| {
        let inward = normal.cross(&(to - from));
        let reach = depth * inward.norm();
        other
            .iter()
            .all(|corner| (corner - from).dot(&inward) <= reach)
    })
}

fn middle_of_overlap(triangle: &[Point; 3], normal: &Vector, other: &[Point; 3]) -> Point {
    let mut ring = other.to_vec();
    for [from, to] in sides(triangle) {
        let depth = |point: Point| (point - from).dot(&normal.cross(&(to - from)));
        ring = clip(&ring, depth);
    }
    other[0] + ring.iter().map(|point| point - other[0]).sum::<Vector>() / ring.len().max(1) as f64
}

/// The ends, ordered by `parameter`, of the part of a triangle that lies in the plane of another.
fn cut(
    triangle: &[Point; 3],
    shared: [bool; 3],
    plane: &[Point; 3],
    negligible: f64,
    parameter: impl Fn(Point) -> f64,
) -> Option<[Point; 2]> {
    let height = |i: usize| {
        if shared[i] {
            0.0
        } else {
            orient3d(plane, triangle[i])
        }
    };
    let heights: [f64; 3] =
        std::array::from_fn(height).map(|h| if h.abs() <= negligible { 0.0 } else { h });
    let mut points = (0..3).filter_map(|i| {
        let (from, to) = (heights[i], heights[(i + 1) % 3]);
        let through = || along([triangle[i], triangle[(i + 1) % 3]], from / (from - to));
        if from == 0.0 {
            Some(triangle[i])
        } else {
            opposite_signs(from, to).then(through)
        }
    });
    let first = points.next()?;
    Some(points.fold([first; 2], |[low, high], point| {
        [
            if parameter(point) < parameter(low) {
                point
            } else {
                low
            },
            if parameter(point) > parameter(high) {
                point
            } else {
                high
            },
        ]
    }))
}
