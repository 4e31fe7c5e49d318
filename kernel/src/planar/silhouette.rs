//! The shadow of a solid on a plane.
//!
//! The border of the faces that point up, seen from above, winds once around a point for each of
//! them that covers it. So only that border is overlaid, however many faces there are.
//!
//! - **Needs:** a solid.
//! - **Fails:** never.
//! - **Cost:** O(n), and that of the [cover](super::cover).

use super::cover::cover;
use crate::collections::{cancel_opposites, simple_cycles};
use crate::draft::sides_of;
use crate::{Plane, Section, Solid};

impl Solid {
    /// Its shadow on a plane, cast along the normal from both sides. A hole that goes straight
    /// through is a hole of the shadow.
    pub fn silhouette(&self, plane: &Plane) -> Section {
        let (faces, points) = (self.outer().faces(), self.outer().point_table());
        let lit = Vec::from_iter(
            faces.filter(|face| face.outer_loop().vector_area().dot(&plane.normal()) > 0.0),
        );
        let placed = |ring: Vec<u32>| {
            ring.iter()
                .map(|&slot| plane.project(points[slot as usize]))
                .collect()
        };
        let border = |run: std::ops::Range<usize>| {
            let sides = cancel_opposites(lit[run].iter().copied().flat_map(sides_of));
            simple_cycles(&sides).into_iter().map(placed).collect()
        };
        Section::new(*plane, cover(0..lit.len(), &border))
    }
}
