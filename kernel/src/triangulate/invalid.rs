//! Faces whose loops cross or touch, so that not all their edges can be edges of a flat
//! triangulation.
//!
//! - **Needs:** edges that form closed loops.
//! - **Fails:** never. The boundary is always right, but triangles may overlap or have no area.
//! - **Cost:** O(n²) up to [`MOST_CORNERS`]; beyond that, cycles are halved unseen.

use super::{ears, halve};
use crate::collections::{cancel_opposites, simple_cycles};
use crate::geometry::distance::{segment_distance, segment_parameter};
use crate::geometry::polygon::{lift, signed_area};
use crate::soup::weld::cluster;
use crate::tolerance::ratio;
use crate::{Bounds, Point, Point2};

/// The methods for invalid faces are quadratic; beyond this many corners they take too long.
pub(super) const MOST_CORNERS: usize = 2000;

/// The edges with near corners made one, and led through each corner that they pass by. Loops that
/// cross only by rounding then no longer do. `None` if nothing is so near, or if nearly everything
/// is.
pub(super) fn snapped(flat: &[Point2], edges: &[(u32, u32)]) -> Option<Vec<(u32, u32)>> {
    let points: Vec<Point> = flat.iter().copied().map(lift).collect();
    let reach = ratio::WRITTEN * Bounds::around(points.iter().copied()).size().amax();
    let leaders = cluster(&points, reach);
    let corners: Vec<u32> = match points.len() {
        ..=MOST_CORNERS => (0..points.len() as u32)
            .filter(|&corner| leaders[corner as usize] == corner)
            .collect(),
        _ => Vec::new(),
    };
    let mut snapped = Vec::with_capacity(edges.len());
    for (from, to) in edges
        .iter()
        .map(|&(a, b)| (leaders[a as usize], leaders[b as usize]))
        .filter(|(a, b)| a != b)
    {
        let segment = [from, to].map(|end| points[end as usize]);
        let is_passed = |&&corner: &&u32| {
            corner != from
                && corner != to
                && segment_distance(segment, points[corner as usize]) <= reach
        };
        let fraction = |corner: &u32| segment_parameter(segment, points[*corner as usize]);
        let mut stops: Vec<u32> = corners.iter().filter(is_passed).copied().collect();
        stops.sort_by(|a, b| fraction(a).total_cmp(&fraction(b)));
        let mut at = from;
        snapped.extend(
            stops
                .into_iter()
                .chain([to])
                .map(|stop| (std::mem::replace(&mut at, stop), stop)),
        );
        if snapped.len() > 4 * edges.len() {
            return None;
        }
    }
    (snapped != edges).then_some(snapped)
}

/// Adds triangles until their boundary is `edges`. What differs between the two is a set of cycles,
/// and each is triangulated.
pub(crate) fn patch(flat: &[Point2], edges: &[(u32, u32)], triangles: &mut Vec<[u32; 3]>) {
    let reversed_sides = triangles
        .iter()
        .flat_map(|&[a, b, c]| [(b, a), (c, b), (a, c)]);
    for mut cycle in simple_cycles(&cancel_opposites(
        edges.iter().copied().chain(reversed_sides),
    )) {
        let mut ring: Vec<Point2> = cycle.iter().map(|&corner| flat[corner as usize]).collect();
        if signed_area(&ring) < 0.0 {
            ring.iter_mut().for_each(|point| point.x = -point.x);
        }
        let mut ears = Vec::new();
        if ears::triangulate(&ring, &mut Vec::new(), &mut ears) {
            triangles.extend(ears.iter().map(|ear| ear.map(|i| cycle[i as usize])));
        } else if cycle.len() <= MOST_CORNERS {
            clip_smallest(flat, cycle, triangles);
        } else {
            halve(&mut cycle, triangles);
        }
    }
}

/// Cuts off the smallest ear, again and again. A cycle that goes out and back along one way so gets
/// no area, where other orders give large triangles that lie back to back.
fn clip_smallest(flat: &[Point2], mut cycle: Vec<u32>, triangles: &mut Vec<[u32; 3]>) {
    while cycle.len() >= 3 {
        let ear = |tip: usize| {
            [tip + cycle.len() - 1, tip, tip + 1].map(|index| cycle[index % cycle.len()])
        };
        let area = |tip: usize| signed_area(&ear(tip).map(|corner| flat[corner as usize])).abs();
        let sized = (0..cycle.len()).map(|tip| (area(tip), tip));
        let tip = sized
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |(_, tip)| tip);
        triangles.push(ear(tip));
        cycle.remove(tip);
    }
}
