//! Lets the blends at a corner run out towards its vertex, which stays.
//!
//! Each band ends where it takes up less than half the angle to the nearest other edge, and a cone
//! leads from there to the vertex. So no two meet, however the corner bends.
//!
//! - **Needs:** a vertex with one fan of faces.
//! - **Fails:** never.
//! - **Cost:** O(k²) for k edges.

use std::f64::consts::FRAC_PI_2;

use super::layout::Layout;
use crate::HalfEdge;
use crate::geometry::sphere::angle_between;

/// The share of that angle that a band may take up.
const SHARE: f64 = 0.45;

pub(super) fn close(layout: &mut Layout, arms: &[HalfEdge]) {
    for &arm in arms {
        if !layout.has_rails(arm) {
            continue;
        }
        let (band, vertex, along) = (layout.band(arm), arm.origin(), arm.direction());
        let others = arms.iter().filter(|other| **other != arm);
        let nearest = others
            .map(|other| angle_between(&along, &other.direction()))
            .fold(FRAC_PI_2, f64::min);
        let width = band
            .rails
            .iter()
            .map(|rail| rail.norm())
            .fold(0.0, f64::max);
        let start = vertex.point() + along * (width / (SHARE * nearest).tan());
        let section = Vec::from_iter(band.rails.iter().map(|rail| layout.add_point(start + rail)));
        for pair in section.windows(2) {
            layout.add_triangle([vertex.slot(), pair[1], pair[0]], band.facets[1]);
        }
        layout.add_side(band.facets[0], (vertex.slot(), section[0]));
        layout.add_side(
            band.facets[section.len()],
            (section[section.len() - 1], vertex.slot()),
        );
        layout.start_at(arm, section);
    }
}
