//! The convex hull of points in space.
//!
//! It is Quickhull (Barber, Dobkin and Huhdanpaa 1996), with exact predicates for which triangles a
//! point sees. The hull of `manifold-rust` leaves out points up to ten of our tolerances outside
//! it.
//!
//! - **Needs:** finite points.
//! - **Fails:** if they all lie in one plane, but for rounding.
//! - **Cost:** O(n log n) as a rule.

use super::distance::cross_of;
use super::predicates::orient3d;
use crate::collections::NONE;
use crate::{Bounds, Point, Vector};

struct Facet {
    corners: [u32; 3],
    /// The facet beyond the side that leaves each corner.
    neighbours: [u32; 3],
    /// The first of the points that it is to deal with, which is the highest above it.
    waiting: u32,
    is_hidden: bool,
}

/// A facet's plane, to measure heights with. They are all multiplied by twice its area.
struct Gauge {
    facet: u32,
    corners: [Point; 3],
    normal: Vector,
    /// Beyond this a rounded height has the right sign.
    doubt: f64,
    least: f64,
    highest: f64,
}

struct Hull<'a> {
    points: &'a [Point],
    margin: f64,
    size: f64,
    facets: Vec<Facet>,
    /// For each point, the next that waits at the same facet.
    further: Vec<u32>,
    /// For each point on the horizon, the new facet whose first corner it is.
    risen: Vec<u32>,
    /// The facets that the last point hid, and the new ones.
    hidden: Vec<u32>,
    gauges: Vec<Gauge>,
}

/// The triangles of the hull, facing outward. A point within `margin` of it may be left out.
pub(crate) fn convex_hull(points: &[Point], margin: f64) -> Option<Vec<[u32; 3]>> {
    let [a, b, c, d] = tetrahedron(points)?;
    let mut hull = Hull {
        points,
        margin,
        size: Bounds::around(points.iter().copied()).size().norm(),
        facets: Vec::new(),
        further: vec![NONE; points.len()],
        risen: vec![NONE; points.len()],
        hidden: Vec::new(),
        gauges: Vec::new(),
    };
    hull.add_facet([a, c, b], [3, 2, 1]);
    hull.add_facet([a, b, d], [0, 2, 3]);
    hull.add_facet([b, c, d], [0, 3, 1]);
    hull.add_facet([c, a, d], [0, 1, 2]);
    (0..points.len() as u32).for_each(|point| hull.assign(point));
    // Breadth first, so that the hull grows evenly and few points are assigned again.
    let mut next = 0;
    while let Some(facet) = hull.facets.get(next) {
        if !facet.is_hidden && facet.waiting != NONE {
            hull.rise(next as u32);
        }
        next += 1;
    }
    Some(hull.triangles())
}

/// Four points far apart, the last above the first three.
fn tetrahedron(points: &[Point]) -> Option<[u32; 4]> {
    let first = *points.first()?;
    let (a, start) = furthest(points, |point| (point - first).norm_squared());
    let (b, end) = furthest(points, |point| (point - start).norm_squared());
    let (c, third) = furthest(points, |point| {
        cross_of(&[start, end, *point]).norm_squared()
    });
    let normal = cross_of(&[start, end, third]);
    let (d, apex) = furthest(points, |point| (point - start).dot(&normal).abs());
    let height = orient3d(&[start, end, third], apex);
    (height != 0.0).then_some(if height > 0.0 {
        [a, b, c, d]
    } else {
        [b, a, c, d]
    })
}

fn furthest(points: &[Point], distance: impl Fn(&Point) -> f64) -> (u32, Point) {
    let (mut most, mut index) = (0.0, 0);
    for (own, point) in points.iter().enumerate() {
        if distance(point) > most {
            (most, index) = (distance(point), own);
        }
    }
    (index as u32, points[index])
}

impl Hull<'_> {
    fn add_facet(&mut self, corners: [u32; 3], neighbours: [u32; 3]) {
        let [a, b, c] = corners.map(|corner| self.points[corner as usize]);
        let normal = cross_of(&[a, b, c]);
        self.gauges.push(Gauge {
            facet: self.facets.len() as u32,
            corners: [a, b, c],
            normal,
            doubt: 48.0 * f64::EPSILON * (b - a).amax() * (c - a).amax() * self.size,
            least: self.margin * normal.norm(),
            highest: 0.0,
        });
        self.facets.push(Facet {
            corners,
            neighbours,
            waiting: NONE,
            is_hidden: false,
        });
    }

    /// Outward from one facet, so that neighbours are near each other in memory.
    fn triangles(mut self) -> Vec<[u32; 3]> {
        let (mut order, mut triangles) = (vec![self.facets.len() as u32 - 1], Vec::new());
        self.facets[order[0] as usize].is_hidden = true;
        while let Some(&own) = order.get(triangles.len()) {
            let Facet {
                corners,
                neighbours,
                ..
            } = self.facets[own as usize];
            let is_new =
                |other: &u32| !std::mem::replace(&mut self.facets[*other as usize].is_hidden, true);
            order.extend(neighbours.into_iter().filter(is_new));
            triangles.push(corners);
        }
        triangles
    }

    /// Lets a point wait at the first new facet that it is above, if any.
    fn assign(&mut self, index: u32) {
        let point = self.points[index as usize];
        for gauge in &mut self.gauges {
            let mut height = gauge.normal.dot(&(point - gauge.corners[0]));
            if height.abs() <= gauge.doubt {
                height = orient3d(&gauge.corners, point);
            }
            if height > gauge.least {
                let first = &mut self.facets[gauge.facet as usize].waiting;
                let after = if height > gauge.highest {
                    gauge.highest = height;
                    std::mem::replace(first, index)
                } else {
                    std::mem::replace(&mut self.further[*first as usize], index)
                };
                self.further[index as usize] = after;
                return;
            }
        }
    }

    /// Replaces the facets that the highest point above one sees, by a cone from their horizon.
    fn rise(&mut self, start: u32) {
        let apex = self.facets[start as usize].waiting;
        let (point, first_new) = (self.points[apex as usize], self.facets.len());
        self.gauges.clear();
        self.hidden.splice(.., [start]);
        self.facets[start as usize].is_hidden = true;
        let mut visited = 0;
        while let Some(&own) = self.hidden.get(visited) {
            visited += 1;
            let Facet {
                corners,
                neighbours,
                ..
            } = self.facets[own as usize];
            for (side, beyond) in neighbours.into_iter().enumerate() {
                let new = self.facets.len() as u32;
                let other = &mut self.facets[beyond as usize];
                if other.is_hidden {
                    continue;
                }
                if orient3d(&other.corners.map(|i| self.points[i as usize]), point) > 0.0 {
                    other.is_hidden = true;
                    self.hidden.push(beyond);
                    continue;
                }
                let [from, to] = [corners[side], corners[(side + 1) % 3]];
                let back = other.corners.iter().position(|&corner| corner == to);
                other.neighbours[back.unwrap_or(0)] = new;
                self.risen[from as usize] = new;
                self.add_facet([from, to, apex], [beyond, NONE, NONE]);
            }
        }
        for new in first_new..self.facets.len() {
            let next = self.risen[self.facets[new].corners[1] as usize];
            self.facets[new].neighbours[1] = next;
            self.facets[next as usize].neighbours[2] = new as u32;
        }
        for i in 0..self.hidden.len() {
            let mut waiting = self.facets[self.hidden[i] as usize].waiting;
            while waiting != NONE {
                let after = self.further[waiting as usize];
                if waiting != apex {
                    self.assign(waiting);
                }
                waiting = after;
            }
        }
    }
}
