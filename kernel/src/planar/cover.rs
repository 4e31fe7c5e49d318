//! The union of many pieces of a plane, from the borders of runs of them.
//!
//! The overlay rounds each crossing to its lattice. In a bundle of sides that are in one line but
//! for rounding, that makes new crossings without end. So sides are first made to share their
//! corners; and where they meet too often for that, the run is halved, and the halves are filled
//! first.
//!
//! - **Needs:** borders that wind counter-clockwise around what the pieces cover, and nowhere the
//!   other way.
//! - **Fails:** never.
//! - **Cost:** one overlay as a rule, and about O(n log² n) for a heap.

use std::ops::Range;

use super::contacts::Contacts;
use crate::geometry::overlay::{self, OverlayRule, Region};
use crate::geometry::polygon::{lift, perimeter, signed_area, thinned, width};
use crate::tolerance::Tolerance;
use crate::{Bounds, Point2, Profile};

/// What some pieces cover, given the `border` of any run of them.
pub(super) fn cover(
    pieces: Range<usize>,
    border: &impl Fn(Range<usize>) -> Region,
) -> Vec<Profile> {
    let (rings, middle) = (border(pieces.clone()), pieces.start + pieces.len() / 2);
    let tolerance = tolerance_of(&rings);
    let contacts = Contacts::new(&rings, tolerance, |_| true);
    if contacts.count().is_some() || pieces.len() < 2 {
        return filled_at(&contacts, tolerance);
    }
    let halves = [pieces.start..middle, middle..pieces.end].map(|half| cover(half, border));
    filled(&Vec::from_iter(
        halves.into_iter().flatten().flat_map(|own| own.rings),
    ))
}

/// What the rings of two shapes wind around counter-clockwise, on balance.
pub(super) fn filled(rings: &[Vec<Point2>]) -> Vec<Profile> {
    let tolerance = tolerance_of(rings);
    filled_at(&Contacts::new(rings, tolerance, |_| true), tolerance)
}

fn filled_at(contacts: &Contacts, tolerance: f64) -> Vec<Profile> {
    tidied(
        overlay::boolean(&[contacts.snapped()], OverlayRule::Subject, &[]),
        tolerance,
    )
}

pub(super) fn tolerance_of(rings: &[Vec<Point2>]) -> f64 {
    let bounds = Bounds::from_points(rings.iter().flatten().copied().map(lift));
    bounds.map_or(0.0, |bounds| Tolerance::of_shape(&bounds, None).length())
}

/// As [`profiles`], and without the corners, spikes and steps that are within the tolerance.
pub(super) fn tidied(mut regions: Vec<Region>, tolerance: f64) -> Vec<Profile> {
    for ring in regions.iter_mut().flatten() {
        // Taking out one corner can make the one before it needless.
        let mut before = usize::MAX;
        while ring.len() < std::mem::replace(&mut before, ring.len()) {
            *ring = thinned(std::mem::take(ring), true, |corners| {
                width(&corners) <= tolerance
            });
        }
    }
    profiles(regions, tolerance)
}

/// Without the rings that are no wider than the tolerance.
pub(crate) fn profiles(regions: Vec<Region>, tolerance: f64) -> Vec<Profile> {
    let is_wide = |ring: &Vec<Point2>| 2.0 * signed_area(ring).abs() > tolerance * perimeter(ring);
    let kept = regions
        .into_iter()
        .filter(|region| region.first().is_some_and(is_wide));
    kept.map(|region| Profile::from_rings(region.into_iter().filter(is_wide).collect()))
        .collect()
}
