//! The shadow of a solid on a plane.
//!
//! The border of the faces that point up, seen from above, winds once around a point for each of
//! them that covers it. So only that border is overlaid, however many faces there are.
//!
//! - **Needs:** a solid.
//! - **Fails:** never.
//! - **Cost:** O(n), and an overlay of the border.

use super::contacts::Contacts;
use super::{tidied, tolerance_of};
use crate::collections::{Map, simple_cycles};
use crate::draft::Side;
use crate::geometry::overlay::{self, OverlayRule, Region};
use crate::{Plane, Section, Shell, Solid};

impl Solid {
    /// Its shadow on a plane, cast along the normal from both sides. A hole that goes straight
    /// through is a hole of the shadow.
    pub fn silhouette(&self, plane: &Plane) -> Section {
        let rings = contours(self.outer(), plane);
        let tolerance = tolerance_of(&rings);
        // The shadows of parts that meet at a face seen edge on are flush but for rounding.
        let rings = Contacts::new(&rings, tolerance, |_| true).snapped();
        let regions = overlay::boolean(&[rings], OverlayRule::Subject, &[]);
        Section::new(*plane, tidied(regions, tolerance))
    }
}

fn contours(shell: &Shell, plane: &Plane) -> Region {
    let mut is_lit = vec![false; shell.faces.capacity()];
    for face in shell.faces() {
        is_lit[face.slot() as usize] = face.outer_loop().vector_area().dot(&plane.normal()) > 0.0;
    }
    let (mut sides, mut points) = (Vec::<Side>::new(), Map::default());
    for half in shell.half_edges() {
        let lit = |half: crate::HalfEdge| is_lit[half.face().slot() as usize];
        if lit(half) && !lit(half.radial()) {
            sides.push((half.origin().slot(), half.target().slot()));
            points.insert(half.origin().slot(), plane.project(half.origin().point()));
        }
    }
    let placed = |ring: Vec<u32>| ring.iter().map(|slot| points[slot]).collect();
    simple_cycles(&sides).into_iter().map(placed).collect()
}
