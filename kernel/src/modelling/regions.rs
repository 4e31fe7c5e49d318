//! Sorts out a profile whose rings are not simple, inside its outline and apart.
//!
//! Rings that do not meet are only nested. Others are first made to share the corners at which
//! they touch, so that sides which are one within the tolerance are one exactly, and then overlaid.
//!
//! - **Needs:** finite points.
//! - **Fails:** if one ring crosses itself many thousand times.
//! - **Cost:** about O(n log n), and then as [`crate::geometry::overlay`] if rings meet.

use std::slice;

use crate::error::{Result, require};
use crate::geometry::overlay::{Region, Straight, difference, odd_regions};
use crate::geometry::polygon::{enclosing_rings, nest_rings, perimeter, signed_area};
use crate::geometry::predicates::orient2d;
use crate::planar::contacts::Contacts;
use crate::planar::profiles;
use crate::{Point2, Profile};

/// The regions that a ring goes round, either way; `None` if it is simple.
pub(super) fn untangled(ring: &Vec<Point2>, tolerance: f64) -> Result<Option<Vec<Profile>>> {
    if is_convex(ring) {
        return Ok(None);
    }
    let contacts = Contacts::new(slice::from_ref(ring), tolerance, |[a, b]| a == b);
    // Each crossing pinches the solid, and so many would take minutes to part.
    require(
        contacts.count().is_some(),
        "an outline must not cross itself many thousand times",
    )?;
    if contacts.count() == Some(0) {
        return Ok(None);
    }
    // Slits lead to holes, whichever way those run. Where a ring overlaps itself, all is meant.
    let regions = match contacts.has_overlap() {
        true => difference(&contacts.snapped(), &[], Straight::Dropped),
        false => odd_regions(&contacts.snapped()),
    };
    let regions = profiles(regions, tolerance);
    // Sides may be near each other only because a very short one is between them.
    let is_same = |own: &Profile| {
        own.rings.len() == 1
            && (perimeter(own.outline()) - perimeter(ring)).abs() <= 4.0 * tolerance
            && (own.area() - signed_area(ring).abs()).abs() <= tolerance * perimeter(ring)
    };
    Ok((!matches!(&regions[..], [only] if is_same(only))).then_some(regions))
}

/// Whether it turns the same way at each corner, and goes round once.
fn is_convex(ring: &[Point2]) -> bool {
    let corner = |i: usize| ring[i % ring.len()];
    let turn = |i: usize| orient2d(corner(i), corner(i + 1), corner(i + 2));
    let rises = |i: usize| (corner(i).y, corner(i).x) < (corner(i + 1).y, corner(i + 1).x);
    let way = if ring.is_empty() { 0.0 } else { turn(0) };
    (0..ring.len()).all(|i| turn(i) * way > 0.0)
        && (0..ring.len())
            .filter(|&i| rises(i) != rises(i + 1))
            .count()
            == 2
}

/// The regions that an outline and its voids stand for, whichever is called the outline; and
/// whether the voids are misplaced.
///
/// A ring outside the others, or inside a hole, starts a region of its own. Holes that overlap or
/// share a side become one, and those that reach over the outline become notches.
pub(super) fn less_voids(
    outline: Vec<Profile>,
    voids: Vec<Profile>,
    tolerance: f64,
) -> (Vec<Profile>, bool) {
    let region_count = outline.len();
    let mut rings: Vec<_> = outline.into_iter().flat_map(|own| own.rings).collect();
    let outline = 0..rings.len();
    rings.extend(voids.into_iter().flat_map(|own| own.rings));
    let contacts = Contacts::new(&rings, tolerance, |[a, b]| a != b);
    // In a heap of rings each would be compared with all the others, and to no end.
    let (is_heap, tangled) = (contacts.count().is_none(), contacts.tangled());
    let regions = if is_heap {
        (0..rings.len()).map(|ring| vec![ring]).collect()
    } else {
        nest_rings(&rings)
    };
    if !tangled.contains(&true) {
        let is_misplaced =
            regions.len() != region_count || regions.iter().any(|own| !outline.contains(&own[0]));
        let profile = |region: Vec<usize>| {
            Profile::from_rings(region.iter().map(|&i| rings[i].clone()).collect())
        };
        return (regions.into_iter().map(profile).collect(), is_misplaced);
    }

    let size = |ring: &usize| signed_area(&rings[*ring]).abs();
    let largest = (0..rings.len())
        .rev()
        .max_by(|a, b| size(a).total_cmp(&size(b)));
    let main = largest
        .filter(|ring| !outline.contains(ring))
        .map_or(outline, |ring| ring..ring + 1);
    let (parents, snapped) = (
        (!is_heap).then(|| enclosing_rings(&rings)),
        contacts.snapped(),
    );
    let less = |subject: &[Vec<Point2>], holes: &[usize]| {
        let holes: Vec<Region> = holes
            .iter()
            .map(|&hole| vec![snapped[hole].clone()])
            .collect();
        profiles(difference(subject, &holes, Straight::Dropped), tolerance)
    };
    // Nesting says little about a ring that crosses others: it is a hole unless it is outside.
    let is_enclosed = |ring: usize| parents.as_ref().is_some_and(|all| all[ring].is_some());
    let reaches_in = |ring: usize| {
        let outside = difference(
            &snapped[ring..=ring],
            &[snapped[main.clone()].to_vec()],
            Straight::Dropped,
        );
        let area: f64 = outside.iter().flatten().map(|own| signed_area(own)).sum();
        size(&ring) - area > tolerance * perimeter(&rings[ring])
    };
    let (mut holes, mut others) = (Vec::new(), Vec::new());
    for region in regions {
        let first = region[0];
        if main.contains(&first) || tangled[first] && (is_enclosed(first) || reaches_in(first)) {
            holes.extend(region.into_iter().filter(|ring| !main.contains(ring)));
        } else {
            others.extend(less(&snapped[first..=first], &region[1..]));
        }
    }
    ([less(&snapped[main], &holes), others].concat(), true)
}
