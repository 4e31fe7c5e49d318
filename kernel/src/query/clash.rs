//! Whether two solids share material.
//!
//! Where triangles meet, points ever nearer to the meeting are tested for being inside the other
//! solid.
//!
//! - **Needs:** two watertight surfaces.
//! - **Fails:** by missing an overlap so thin that no probe falls into it.
//! - **Cost:** about O(n log m), for n and m triangles.

use super::{Containment, SpatialIndex};
use crate::geometry::contact::{Contact, Nearness, contact};
use crate::geometry::distance::{along, cross_of};
use crate::{Bounds, Point};

impl SpatialIndex {
    /// Whether the surface of one solid reaches into the other by more than `tolerance`, or they
    /// share a face from the same side. Solids that only touch do not clash, and one wholly inside
    /// the other does.
    pub fn clashes_with(&self, other: &Self, tolerance: f64) -> bool {
        if !self.bounds.intersects(&other.bounds) {
            return false;
        }
        let noise = 4.0 * self.bounds.union(&other.bounds).noise();
        let near = Nearness {
            tolerance: tolerance.max(noise),
            noise,
        };
        let sunk = |point: Point, into: &Self| {
            into.classify_within(point, near.tolerance) == Containment::Inside
        };
        // Where surfaces meet, points ever nearer to the meeting show whether one goes in or only
        // touches.
        let dives = |from: Point, &[a, b, c]: &[Point; 3], into: &Self| {
            let targets = [a + ((b - a) + (c - a)) / 3.0, a, b, c];
            (0..6).any(|step| {
                targets
                    .iter()
                    .any(|&to| sunk(along([from, to], 0.2f64.powi(step)), into))
            })
        };
        let clash = |a: &[Point; 3], b: &[Point; 3]| match contact(a, b, [[false; 3]; 2], near) {
            None => false,
            Some(Contact::Overlap(_)) => cross_of(a).dot(&cross_of(b)) > 0.0,
            Some(Contact::Along(ends)) => {
                dives(along(ends, 0.5), a, other) || dives(along(ends, 0.5), b, self)
            }
        };
        let surfaces_clash = self.triangles.iter().any(|own| {
            let mut found = false;
            other
                .tree
                .overlapping(&Bounds::around(*own).grown(noise), |i| {
                    found = found || clash(own, &other.triangles[i])
                });
            found
        });
        let swallowed = |inner: &Self, outer: &Self| {
            inner
                .triangles
                .iter()
                .any(|t| outer.bounds.distance_to(&t[0]) == 0.0 && sunk(t[0], outer))
        };
        surfaces_clash || swallowed(self, other) || swallowed(other, self)
    }
}
