//! Where a ray meets a triangle.
//!
//! Corners are sheared so that the ray runs along an axis (Woop, Benthin and Wald 2013). A corner
//! is rounded alike in all its triangles, and what follows is exact, so no ray slips between two.
//!
//! - **Needs:** a direction of length 1.
//! - **Fails:** never. A ray in the plane of a triangle misses it, and meets its neighbours.
//! - **Cost:** a few dozen multiplications.

use super::contains;
use crate::geometry::predicates::{opposite_signs, orient2d, orient3d};
use crate::{Point, Point2, Vector};

pub(super) struct Ray {
    origin: Point,
    /// In cyclic order. It runs mostly along the last.
    axes: [usize; 3],
    /// For a step along that axis: how far it goes along the other two, and along itself.
    slopes: [f64; 3],
}

impl Ray {
    pub fn new(origin: Point, direction: Vector) -> Self {
        let axes = [[1, 2, 0], [2, 0, 1], [0, 1, 2]][direction.iamax()];
        let [x, y, z] = axes.map(|axis| direction[axis]);
        Self {
            origin,
            axes,
            slopes: [x / z, y / z, 1.0 / z],
        }
    }

    /// A point as it is seen along the ray, and how far ahead it is.
    #[inline]
    fn view(&self, point: &Point) -> (Point2, f64) {
        let along = |i: usize| point[self.axes[i]] - self.origin[self.axes[i]];
        let (x, y, z) = (along(0), along(1), along(2));
        let seen = Point2::new(x - self.slopes[0] * z, y - self.slopes[1] * z);
        (seen, self.slopes[2] * z)
    }

    #[inline]
    pub fn distance_to(&self, triangle: &[Point; 3]) -> Option<f64> {
        let (a, to_a) = self.view(&triangle[0]);
        let (b, to_b) = self.view(&triangle[1]);
        let (c, to_c) = self.view(&triangle[2]);
        let weight = |from, to| orient2d(from, to, Point2::origin());
        let (u, v, w) = (weight(b, c), weight(c, a), weight(a, b));
        let (is_left, is_right) = (
            (u > 0.0) | (v > 0.0) | (w > 0.0),
            (u < 0.0) | (v < 0.0) | (w < 0.0),
        );
        if is_left == is_right {
            return None;
        }
        let area = u + v + w;
        let distance = to_a + v / area * (to_b - to_a) + w / area * (to_c - to_a);
        if to_a > 0.0 && to_b > 0.0 && to_c > 0.0 {
            return Some(distance.max(0.0));
        }
        // The ray starts beside the triangle, where the sign of `distance` may be rounding.
        let side = orient3d(triangle, self.origin);
        let is_ahead = if side != 0.0 {
            opposite_signs(side, area * self.slopes[2])
        } else if contains(triangle, self.origin) {
            return Some(0.0);
        } else {
            distance > 0.0
        };
        is_ahead.then_some(distance.max(0.0))
    }
}
