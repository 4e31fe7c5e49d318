//! Small faces that stand on an edge of a large one, as the walls of a prism do on its caps.
//!
//! If such a wall rises clear of the cap's plane, the two meet only in that edge. That spares the
//! tests of each wall against the many long triangles of the cap that pass it.

use crate::collections::NONE;
use crate::tolerance::angle;
use crate::{Face, HalfEdge, Vector};

/// A face with fewer triangles has too few to spare.
pub(super) const LEAST_CAP: usize = 8;

/// A face with more corners is not walked for each cap that it borders.
const LARGEST_WALL: usize = 8;

/// For each face by its number, up to two caps that it stands on. It ends after the last wall.
#[derive(Default)]
pub(super) struct Walls(Vec<[u32; 2]>);

impl Walls {
    /// Notes the walls of a cap that is flat within the tolerance. `first` is what is added to the
    /// slot of a face of its shell to number it.
    pub fn add(&mut self, cap: Face, first: u32, tolerance: f64) {
        let Some(normal) = cap.normal() else { return };
        for foot in cap.half_edges().filter_map(HalfEdge::twin) {
            if rises_from(foot, &normal, tolerance) {
                let wall = (first + foot.face().slot()) as usize;
                self.0.resize(self.0.len().max(wall + 1), [NONE; 2]);
                self.0[wall] = [first + cap.slot(), self.0[wall][0]];
            }
        }
    }

    /// Whether one of two faces stands on the other.
    #[inline]
    pub fn has(&self, [a, b]: [u32; 2]) -> bool {
        let stands_on = |wall: u32, cap| {
            self.0
                .get(wall as usize)
                .is_some_and(|own| own.contains(&cap))
        };
        stands_on(a, b) || stands_on(b, a)
    }
}

/// Whether the face of a half-edge is steep to a plane through it, with all its other corners on
/// one side. They must clear the tolerance, and the warp of the cap either way.
fn rises_from(foot: HalfEdge, normal: &Vector, tolerance: f64) -> bool {
    let (wall, start) = (foot.face(), foot.origin().point());
    let others = foot.onward().skip(2);
    let heights = others.map(|half| (half.origin().point() - start).dot(normal));
    let is_on = |side: f64| heights.clone().all(|own| side * own > 3.0 * tolerance);
    !wall.has_holes()
        && foot.onward().nth(LARGEST_WALL).is_none()
        && (is_on(1.0) || is_on(-1.0))
        && wall
            .normal()
            .is_some_and(|own| own.dot(normal).abs() < angle::FLAT_TOGETHER)
}
