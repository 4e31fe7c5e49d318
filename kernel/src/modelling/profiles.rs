//! Profiles from the curves of a file.

use super::Modeller;
use super::regions::sound_regions;
use crate::error::Result;
use crate::geometry::polygon::lift;
use crate::geometry::unit;
use crate::tolerance::ratio;
use crate::{Bounds, Curve, Point, Point2, Profile, Resolution, Vector};

impl Modeller {
    /// The region inside a line in the plane z = 0, which is closed if it is not.
    pub fn enclosed(&self, line: &[Point]) -> Result<Profile> {
        let mut ring: Vec<Point2> = line.iter().map(|point| point.xy()).collect();
        ring.dedup_by(|point, kept| (*point - *kept).norm() <= self.joint() / 10.0);
        if matches!(ring[..], [first, .., last] if (first - last).norm() <= self.joint()) {
            ring.pop();
        }
        Profile::new(ring)
    }

    /// The regions that a profile stands for, whose holes may be misplaced, overlap or reach over
    /// its outline.
    pub fn regions(&self, profile: &Profile) -> Result<Vec<Profile>> {
        sound_regions(profile, self.joint())
    }

    /// The band of some width along a curve in the plane z = 0, mitred at its corners and square at
    /// its ends.
    pub fn band(&self, centre: &Curve, width: f64) -> Result<Profile> {
        thickened(
            self.sample(centre)?,
            centre.end_tangents(),
            width / 2.0,
            self.joint(),
        )
    }

    /// The resolution to make some profiles at again, so that their arcs get equally many corners
    /// whatever their radii, as the ends of a taper must. It divides by angle alone.
    pub fn resolution_to_match<'a>(
        &self,
        profiles: impl IntoIterator<Item = &'a Profile>,
    ) -> Result<Resolution> {
        let corners = profiles
            .into_iter()
            .flat_map(Profile::outline)
            .copied()
            .map(lift);
        let radius = Bounds::from_points(corners).map_or(0.0, |bounds| bounds.size().amax() / 2.0);
        let usual = self.resolution;
        let angle = usual.angle().min((8.0 * usual.chord() / radius).sqrt());
        Ok(
            Resolution::new(radius.max(usual.chord()), angle)?
                .with_max_samples(usual.max_samples()),
        )
    }
}

/// The band within `reach` of a line, mitred at its bends and square to the directions at its
/// `ends`.
fn thickened(
    mut line: Vec<Point>,
    ends: Option<[Vector; 2]>,
    reach: f64,
    tolerance: f64,
) -> Result<Profile> {
    line.dedup_by(|point, kept| (*point - *kept).norm() <= tolerance);
    let closed = matches!(line[..], [first, _, _, .., last] if (first - last).norm() <= tolerance);
    line.truncate(line.len() - usize::from(closed));
    let count = line.len();
    let left_of = |i: usize| {
        unit(Vector::z().cross(&(line[(i + 1) % count] - line[i])))
            .filter(|_| closed || i + 1 < count)
    };
    let side = |way: f64| -> Vec<Point2> {
        let shifted = |i: usize| {
            let (before, after) = match ends.filter(|_| !closed && (i == 0 || i + 1 == count)) {
                Some(ends) => (unit(Vector::z().cross(&ends[i.min(1)])), None),
                None => (left_of((i + count - 1) % count), left_of(i)),
            };
            let (a, b) = (
                before.or(after).unwrap_or_default(),
                after.or(before).unwrap_or_default(),
            );
            (line[i] + (a + b) * (way * reach / (1.0 + a.dot(&b)).max(ratio::SLIGHT))).xy()
        };
        (0..count).map(shifted).collect()
    };
    if !closed {
        return Profile::new(side(-1.0).into_iter().chain(side(1.0).into_iter().rev()));
    }
    let (a, b) = (Profile::new(side(-1.0))?, Profile::new(side(1.0))?);
    Ok(if a.area() > b.area() {
        a.with_hole(&b)
    } else {
        b.with_hole(&a)
    })
}
