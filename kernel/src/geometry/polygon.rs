//! Rings of points: their area, their plane, and how they nest.
//!
//! Areas and normals are by Newell's method, clipping is that of Sutherland and Hodgman, and
//! containment is by winding number.
//!
//! - **Needs:** nothing, but nesting has a meaning only for rings that do not cross.
//! - **Fails:** never. A ring with no area has no normal.
//! - **Cost:** O(n) for a ring; for nesting, a search in a tree of boxes and a winding number for
//!   each candidate.

use super::distance::along;
use super::predicates::{opposite_signs, winding_step};
use super::tree::Tree;
use super::unit;
use crate::collections::cyclic_pairs;
use crate::tolerance::angle;
use crate::{Bounds, Point, Point2, Vector};

/// The ring's Newell normal, as long as its area. Sums are taken from the first point, so distance
/// from the origin costs no accuracy.
#[inline(always)]
pub fn vector_area(ring: impl IntoIterator<Item = Point>) -> Vector {
    let mut points = ring.into_iter();
    let (Some(first), Some(second)) = (points.next(), points.next()) else {
        return Vector::zeros();
    };
    let (mut sum, mut previous) = (Vector::zeros(), second - first);
    for point in points {
        let spoke = point - first;
        sum += previous.cross(&spoke);
        previous = spoke;
    }
    sum * 0.5
}

/// Positive for a ring that runs counter-clockwise.
pub fn signed_area(ring: &[Point2]) -> f64 {
    cyclic_pairs(ring)
        .map(|(a, b)| (a - ring[0]).perp(&(b - ring[0])))
        .sum::<f64>()
        / 2.0
}

pub(crate) fn perimeter(ring: &[Point2]) -> f64 {
    cyclic_pairs(ring).map(|(a, b)| (b - a).norm()).sum()
}

/// A point of the plane z = 0.
#[inline]
pub fn lift(point: Point2) -> Point {
    Point::new(point.x, point.y, 0.0)
}

/// Three of the points, far apart: the first two span the longest extent, and the third is furthest
/// from their line.
pub(crate) fn spanning_triangle(points: &[Point]) -> [Point; 3] {
    fn furthest(points: &[Point], distance: impl Fn(&Point) -> f64) -> Point {
        let measured = points.iter().map(|point| (distance(point), point));
        let best = measured.max_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or(Point::origin(), |own| *own.1)
    }
    let a = furthest(points, |p| (p - points[0]).norm_squared());
    let b = furthest(points, |p| (p - a).norm_squared());
    [
        a,
        b,
        furthest(points, |p| (p - a).cross(&(b - a)).norm_squared()),
    ]
}

/// How far the points stray from one line.
#[inline(always)]
pub(crate) fn width(points: &[Point]) -> f64 {
    let [a, b, c] = if let &[a, b, c] = points {
        [a, b, c]
    } else {
        spanning_triangle(points)
    };
    let longest = (b - a)
        .norm_squared()
        .max((c - a).norm_squared())
        .max((c - b).norm_squared());
    if longest > 0.0 {
        ((b - a).cross(&(c - a)).norm_squared() / longest).sqrt()
    } else {
        0.0
    }
}

/// The unit normal of the ring's plane. It is found also for a bow tie, whose lobes cancel in
/// Newell's sum.
pub(crate) fn plane_normal(ring: &[Point]) -> Option<Vector> {
    let (newell, spanned) = (
        vector_area(ring.iter().copied()),
        vector_area(spanning_triangle(ring)),
    );
    unit(if newell.norm() > angle::STRAIGHT * spanned.norm() {
        newell
    } else {
        spanned
    })
}

/// The part of a ring where `depth`, which is linear, is not negative.
pub(crate) fn clip(ring: &[Point], depth: impl Fn(Point) -> f64) -> Vec<Point> {
    let side = |(p, q): (Point, Point)| {
        let exit = opposite_signs(depth(p), depth(q))
            .then(|| along([p, q], depth(p) / (depth(p) - depth(q))));
        (depth(p) >= 0.0).then_some(p).into_iter().chain(exit)
    };
    cyclic_pairs(ring).flat_map(side).collect()
}

/// Flattens a plane by dropping one coordinate. No rounding occurs, so exact predicates stay exact.
#[derive(Clone, Copy)]
pub(crate) struct Projection([usize; 2]);

impl Projection {
    /// Rings that run counter-clockwise about `normal` still do so when flattened.
    #[inline]
    pub fn along(normal: &Vector) -> Self {
        let dropped = normal.iamax();
        let (u, v) = ((dropped + 1) % 3, (dropped + 2) % 3);
        Self(if normal[dropped] < 0.0 {
            [v, u]
        } else {
            [u, v]
        })
    }

    #[inline]
    pub fn apply(&self, point: &Point) -> Point2 {
        Point2::new(point[self.0[0]], point[self.0[1]])
    }
}

pub(crate) fn winding_number(ring: &[Point2], point: Point2) -> i32 {
    cyclic_pairs(ring)
        .map(|(a, b)| winding_step(a, b, point))
        .sum()
}

/// For each of some rings that do not cross, the smallest other one that encloses it.
pub(crate) fn enclosing_rings(rings: &[Vec<Point2>]) -> Vec<Option<usize>> {
    let sizes: Vec<f64> = rings.iter().map(|ring| signed_area(ring).abs()).collect();
    let boxes: Vec<Bounds> = rings
        .iter()
        .map(|ring| Bounds::around(ring.iter().copied().map(lift)))
        .collect();
    let tree = Tree::new(rings.len(), |i| boxes[i]);
    let encloses = |outer: usize, inner: usize| {
        // Rings may touch, so three edges vote.
        let probes = cyclic_pairs(&rings[inner]).step_by(rings[inner].len().div_ceil(3).max(1));
        let vote = |(a, b)| {
            if winding_number(&rings[outer], nalgebra::center(&a, &b)) == 0 {
                -1
            } else {
                1
            }
        };
        probes.map(vote).sum::<i32>() > 0
    };
    let parent = |inner: usize| {
        let mut larger = Vec::new();
        tree.overlapping(&boxes[inner], |i| {
            if sizes[i] > sizes[inner] && boxes[i].encloses(&boxes[inner]) {
                larger.push(i);
            }
        });
        larger.sort_by(|&a, &b| sizes[a].total_cmp(&sizes[b]).then(a.cmp(&b)));
        larger.into_iter().find(|&outer| encloses(outer, inner))
    };
    (0..rings.len()).map(parent).collect()
}

/// Groups rings that do not cross into regions, each an outer ring followed by its holes. Depth
/// decides which is which: a ring inside a hole starts a region of its own.
pub(crate) fn nest_rings(rings: &[Vec<Point2>]) -> Vec<Vec<usize>> {
    if rings.len() == 1 {
        return vec![vec![0]];
    }
    let parents = enclosing_rings(rings);
    let mut regions = vec![Vec::new(); rings.len()];
    for ring in 0..rings.len() {
        let depth = std::iter::successors(parents[ring], |&up| parents[up]).count();
        match parents[ring] {
            Some(outer) if depth % 2 == 1 => regions[outer].push(ring),
            _ => regions[ring].insert(0, ring),
        }
    }
    regions.retain(|region| !region.is_empty());
    regions
}

/// A line or a ring without the corners that are `needless` between the ones that stay.
pub(crate) fn thinned(
    points: Vec<Point2>,
    closed: bool,
    needless: impl Fn([Point; 3]) -> bool,
) -> Vec<Point2> {
    let needless = |corners: [Point2; 3]| needless(corners.map(lift));
    let mut kept = Vec::<Point2>::with_capacity(points.len());
    for point in points {
        if matches!(kept[..], [.., a, b] if needless([a, b, point])) {
            kept.pop();
        }
        kept.push(point);
    }
    if closed && matches!(kept[..], [first, .., a, b] if needless([a, b, first])) {
        kept.pop();
    }
    if closed && matches!(kept[..], [first, second, .., last] if needless([last, first, second])) {
        kept.remove(0);
    }
    kept
}
