//! Solids from one profile to another, and which corner of the one goes to which of the other.

use nalgebra::Vector2;

use super::Modeller;
use crate::build::Skin;
use crate::error::Result;
use crate::finish::Finished;
use crate::geometry::polygon::lift;
use crate::tolerance::ratio;
use crate::{Bounds, Point, Point2, Profile, Resolution, Transform, Vector};

/// So many corners of a ring are enough to tell how it is turned.
const PROBES: usize = 64;

impl Modeller {
    /// The solid from one profile to another at an offset, finished at its `placement`.
    pub fn taper(
        &self,
        ends: [&Profile; 2],
        offset: Vector,
        placement: &Transform,
    ) -> Result<Finished> {
        Ok(self.finish(Skin::taper(ends, offset, &self.resolution)?.transformed(placement)?))
    }

    /// The resolution to make the profiles with these corners at again, so that their arcs get
    /// equally many whatever their radii, as the ends of a taper must. It divides by angle alone.
    pub fn resolution_to_match<'a>(
        &self,
        corners: impl IntoIterator<Item = &'a Point2>,
    ) -> Result<Resolution> {
        let corners = corners.into_iter().copied().map(lift);
        let radius = Bounds::from_points(corners).map_or(0.0, |bounds| bounds.size().amax() / 2.0);
        let usual = self.resolution;
        let angle = usual.angle().min((8.0 * usual.chord() / radius).sqrt());
        Ok(
            Resolution::new(radius.max(usual.chord()), angle)?
                .with_max_samples(usual.max_samples()),
        )
    }

    /// Gives two profiles the outlines that were `written` for them, if those have equally many
    /// corners with their repeats. A corner that is written twice is a side that runs out.
    pub fn restore_repeats(&self, ends: [&mut Profile; 2], written: [&[Point]; 2]) {
        let rings = written.map(|line| self.corners(line));
        if rings[0].len() == rings[1].len() {
            for (profile, ring) in ends.into_iter().zip(rings) {
                let mut rings = std::mem::take(&mut profile.rings);
                rings[0] = ring;
                *profile = Profile::from_rings(rings);
            }
        }
    }

    /// Starts each ring of `end` at the corner that twists the sides least. Returns whether that is
    /// another than it did.
    pub fn untwist(start: &Profile, end: &mut Profile) -> bool {
        let mut is_changed = false;
        for (own, other) in start.rings.iter().zip(&mut end.rings) {
            let (spokes, others) = (spokes(own), spokes(other));
            // Rings with different numbers of corners are joined by length, from their first.
            let compared = if own.len() == other.len() {
                own.len()
            } else {
                1
            };
            let twist = |shift: usize| -> f64 {
                let probes = (0..compared).step_by(compared.div_ceil(PROBES));
                probes
                    .map(|i| (spokes[i] - others[(i + shift) % others.len()]).norm_squared())
                    .sum()
            };
            let least = (0..others.len())
                .map(|shift| (twist(shift), shift))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, shift)) = least.filter(|(least, _)| *least < twist(0) - ratio::WRITTEN)
            {
                other.rotate_left(shift);
                is_changed = true;
            }
        }
        is_changed
    }
}

/// The corners of a ring as seen from the middle of its box, in the sizes of that.
fn spokes(ring: &[Point2]) -> Vec<Vector2<f64>> {
    let bounds = Bounds::around(ring.iter().copied().map(lift));
    let spoke =
        |corner: &Point2| (corner - bounds.center().xy()).component_div(&bounds.size().xy());
    ring.iter().map(spoke).collect()
}
