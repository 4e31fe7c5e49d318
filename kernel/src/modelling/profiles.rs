//! Profiles from the curves of a file.

use super::Modeller;
use super::regions::{less_voids, untangled};
use crate::build::setbacks;
use crate::error::Result;
use crate::geometry::polygon::plane_normal;
use crate::geometry::{frame, unit};
use crate::tolerance::ratio;
use crate::{Curve, Plane, Point, Point2, Profile, Transform, Vector};

impl Modeller {
    /// A line's corners in plan, with each that is next to a copy of itself made the same point. It
    /// is closed if it is not.
    pub fn corners(&self, line: &[Point]) -> Vec<Point2> {
        let mut ring: Vec<Point2> = line.iter().map(|point| point.xy()).collect();
        for i in 1..ring.len() {
            if (ring[i] - ring[i - 1]).norm() <= self.joint() / 10.0 {
                ring[i] = ring[i - 1];
            }
        }
        if matches!(ring[..], [first, .., last] if (first - last).norm() <= self.joint()) {
            ring.pop();
        }
        ring
    }

    /// The regions inside a line, seen in plan, and whether it crosses or touches itself.
    pub fn enclosed(&self, line: &[Point]) -> Result<(Vec<Profile>, bool)> {
        let mut ring = self.corners(line);
        ring.dedup();
        ring.pop_if(|last| (*last - line[0].xy()).norm() <= self.joint());
        match untangled(&ring, self.joint())? {
            Some(regions) if !regions.is_empty() => Ok((regions, true)),
            _ => Ok((vec![Profile::new(ring)?], false)),
        }
    }

    /// The regions that an outline and its voids stand for, and whether the voids are misplaced,
    /// overlap or reach over the outline.
    pub fn less_voids(&self, outline: Vec<Profile>, voids: Vec<Profile>) -> (Vec<Profile>, bool) {
        if voids.is_empty() {
            return (outline, false);
        }
        less_voids(outline, voids, self.joint())
    }

    /// Whether some points are off the plane z = 0.
    pub fn leaves_ground(&self, line: &[Point]) -> bool {
        line.iter()
            .any(|point| point.z.abs() > self.precision.slack())
    }

    /// Coordinates in which a ring lies in the plane z = 0, if it is flat.
    pub fn frame_of(&self, ring: &[Point]) -> Option<Transform> {
        let first = *ring.first()?;
        let is_in = |plane: &Plane| {
            ring.iter()
                .all(|point| plane.signed_distance(*point).abs() <= self.precision.slack())
        };
        if Plane::horizontal(first.z).is_ok_and(|level| is_in(&level)) {
            return Some(frame(
                Point::new(0.0, 0.0, first.z),
                [Vector::x(), Vector::y(), Vector::z()],
            ));
        }
        let plane = Plane::new(first, plane_normal(ring)?).ok();
        plane.filter(is_in).map(|plane| plane.frame())
    }

    /// Whether the radius of some corner of a ring, or of an open line, is too large for its sides.
    pub fn has_crowded_fillets(&self, corners: &[(Point, f64)], closed: bool) -> bool {
        let setbacks = setbacks(corners, closed);
        setbacks
            .iter()
            .any(|[wanted, allowed]| wanted - allowed > self.precision.slack())
    }

    /// The band of some width along a curve in the plane z = 0, mitred at its corners and square at
    /// its ends. `line` is the curve's [sample](Self::sample).
    pub fn band(&self, centre: &Curve, line: Vec<Point>, width: f64) -> Result<Profile> {
        thickened(line, centre.end_tangents(), width / 2.0, self.joint())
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
