//! Regions of a plane.

use std::f64::consts::TAU;

use nalgebra::Vector2;

use super::{Resolution, sin_cos};
use crate::Point2;
use crate::error::{Result, require};
use crate::geometry::checked;
use crate::geometry::polygon::{lift, signed_area};
use crate::tolerance::{drift, ratio};

/// A region of a plane: a counter-clockwise outline and clockwise holes.
///
/// Rings may be given either way round. That they do not cross is not tested here, but when a solid
/// is built.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    pub(crate) rings: Vec<Vec<Point2>>,
}

fn ring(points: impl IntoIterator<Item = impl Into<Point2>>) -> Result<Vec<Point2>> {
    let mut ring: Vec<Point2> = points.into_iter().map(Into::into).collect();
    ring.iter()
        .try_for_each(|point| checked(lift(*point)).map(drop))?;
    ring.dedup();
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    require(
        ring.len() >= 3 && signed_area(&ring) != 0.0,
        "a profile's outline and holes must each enclose an area",
    )?;
    Ok(ring)
}

impl Profile {
    /// The region inside a polygon.
    ///
    /// # Errors
    /// If it encloses no area, or a point is not finite.
    pub fn new(outline: impl IntoIterator<Item = impl Into<Point2>>) -> Result<Self> {
        Ok(Self::from_rings(vec![ring(outline)?]))
    }

    /// A polygon whose corners are rounded, each with its own radius; 0 leaves a corner sharp. A
    /// radius too large for the sides is reduced to fit.
    ///
    /// # Errors
    /// As for [`Self::new`], or if the arcs need too many samples.
    pub fn rounded(
        corners: impl IntoIterator<Item = (impl Into<Point2>, f64)>,
        resolution: &Resolution,
    ) -> Result<Self> {
        let corners: Vec<_> = corners
            .into_iter()
            .map(|(point, radius)| (lift(point.into()), radius))
            .collect();
        Self::new(
            round_corners(&corners, true, resolution)?
                .iter()
                .map(|point| point.xy()),
        )
    }

    /// A rectangle centred on the origin.
    ///
    /// # Errors
    /// Unless both sides are positive.
    pub fn rectangle(width: f64, height: f64) -> Result<Self> {
        require(
            width > 0.0 && height > 0.0,
            "a rectangle's sides must be positive",
        )?;
        let (x, y) = (width / 2.0, height / 2.0);
        Self::new([[-x, -y], [x, -y], [x, y], [-x, y]])
    }

    /// A circle centred on the origin.
    ///
    /// # Errors
    /// Unless the radius is positive.
    pub fn circle(radius: f64, resolution: &Resolution) -> Result<Self> {
        require(radius > 0.0, "a radius must be positive")?;
        let count = resolution.segments(radius, TAU)?;
        Self::new(
            (0..count)
                .map(|i| sin_cos(TAU * i as f64 / count as f64))
                .map(|(sin, cos)| [radius * cos, radius * sin]),
        )
    }

    /// Adds the outline of another profile as a hole.
    #[must_use]
    pub fn with_hole(mut self, hole: &Profile) -> Self {
        self.rings.push(hole.rings[0].clone());
        self.rings
            .last_mut()
            .into_iter()
            .for_each(|ring| ring[1..].reverse());
        self
    }

    /// The profile moved by an offset.
    ///
    /// # Errors
    /// If a point goes out of range.
    pub fn translated(self, offset: impl Into<Vector2<f64>>) -> Result<Self> {
        let offset = offset.into();
        self.mapped(|point| point + offset)
    }

    /// The profile with each point replaced by what `map` makes of it. A mirror is fine.
    ///
    /// # Errors
    /// If a ring loses its area, or a point goes out of range.
    pub fn mapped(self, map: impl Fn(Point2) -> Point2) -> Result<Self> {
        Ok(Self::from_rings(
            self.rings
                .into_iter()
                .map(|points| ring(points.into_iter().map(&map)))
                .collect::<Result<_>>()?,
        ))
    }

    pub(crate) fn from_rings(mut rings: Vec<Vec<Point2>>) -> Self {
        for (index, ring) in rings.iter_mut().enumerate() {
            if (signed_area(ring) > 0.0) != (index == 0) {
                ring[1..].reverse();
            }
        }
        debug_assert!(!rings.is_empty() && rings.iter().all(|ring| ring.len() >= 3));
        Self { rings }
    }

    /// The corners of its outline, counter-clockwise.
    pub fn outline(&self) -> &[Point2] {
        &self.rings[0]
    }

    /// The corners of each hole, clockwise.
    pub fn holes(&self) -> impl ExactSizeIterator<Item = &[Point2]> + Clone {
        self.rings[1..].iter().map(Vec::as_slice)
    }

    /// The area of its outline less those of its holes.
    pub fn area(&self) -> f64 {
        self.rings.iter().map(|ring| signed_area(ring)).sum()
    }
}

/// From a corner to the one before and the one after.
fn arms(corners: &[(crate::Point, f64)], i: usize) -> [crate::Vector; 2] {
    let count = corners.len();
    [(i + count - 1) % count, (i + 1) % count].map(|other| corners[other].0 - corners[i].0)
}

/// How far from each corner its arc starts: as its radius asks, and as its sides allow.
pub(crate) fn setbacks(corners: &[(crate::Point, f64)], closed: bool) -> Vec<[f64; 2]> {
    let count = corners.len();
    let wanted = |i: usize| {
        let [back, ahead] = arms(corners, i);
        let length = corners[i].1 / (back.angle(&ahead) / 2.0).tan();
        let is_corner = closed || (i > 0 && i + 1 < count);
        if is_corner && length.is_finite() && length > ratio::SAME * back.norm() {
            length
        } else {
            0.0
        }
    };
    let wanted: Vec<f64> = (0..count).map(wanted).collect();
    let both = |i: usize| {
        let ([back, ahead], own) = (arms(corners, i), wanted[i]);
        let room = |arm: crate::Vector, other: usize| arm.norm() / (own + wanted[other % count]);
        [
            own,
            own * room(back, i + count - 1).min(room(ahead, i + 1)).min(1.0),
        ]
    };
    (0..count).map(both).collect()
}

/// A path with an arc of the given radius in place of each corner.
pub(crate) fn round_corners(
    corners: &[(crate::Point, f64)],
    closed: bool,
    resolution: &Resolution,
) -> Result<Vec<crate::Point>> {
    let mut points = Vec::new();
    for (i, [_, length]) in setbacks(corners, closed).into_iter().enumerate() {
        let (corner, [back, ahead]) = (corners[i].0, arms(corners, i));
        if length == 0.0 {
            points.push(corner);
            continue;
        }
        let (back, ahead, turn) = (
            back.normalize(),
            ahead.normalize(),
            std::f64::consts::PI - back.angle(&ahead),
        );
        let (radius, inward) = (
            length / (turn / 2.0).tan(),
            (ahead - back * ahead.dot(&back)).normalize(),
        );
        let steps = resolution.segments(radius, turn)?;
        let on_arc = |(sin, cos): (f64, f64)| {
            corner + back * (length - radius * sin) + inward * radius * (1.0 - cos)
        };
        points.extend(
            (0..steps)
                .map(|step| on_arc(sin_cos(turn * step as f64 / steps as f64)))
                .chain([corner + ahead * length]),
        );
    }
    // Arcs that use up a whole side meet there but for rounding.
    let noise = drift(&crate::Bounds::around(points.iter().copied()));
    points.dedup_by(|point, kept| (*point - *kept).norm() <= noise);
    if closed && matches!(points[..], [first, .., last] if (first - last).norm() <= noise) {
        points.pop();
    }
    Ok(points)
}
