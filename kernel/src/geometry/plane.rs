//! Planes, with coordinates of their own.

use super::{checked, frame, perpendicular, unit};
use crate::error::{Error, Result};
use crate::{Point, Point2, Transform, Vector};

/// A plane with its own x and y axes. Its normal points to the side called above.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    origin: Point,
    x_axis: Vector,
    normal: Vector,
}

impl Plane {
    /// The plane through a point. Its x axis is that of space projected onto it, or the y axis if x
    /// is near the normal.
    ///
    /// # Errors
    /// If the point is not finite, or the normal has no length.
    pub fn new(origin: impl Into<Point>, normal: impl Into<Vector>) -> Result<Self> {
        let normal = unit(normal.into()).ok_or(Error::InvalidArgument(
            "a plane's normal must have a length",
        ))?;
        Ok(Self {
            origin: checked(origin.into())?,
            x_axis: perpendicular(&normal),
            normal,
        })
    }

    /// The level plane at a height, with the x and y axes of space.
    ///
    /// # Errors
    /// If the height is not finite.
    pub fn horizontal(z: f64) -> Result<Self> {
        Self::new([0.0, 0.0, z], Vector::z())
    }

    /// The origin of its axes.
    pub fn origin(&self) -> Point {
        self.origin
    }

    /// Its unit normal.
    pub fn normal(&self) -> Vector {
        self.normal
    }

    /// How far a point is above the plane; negative below it.
    pub fn signed_distance(&self, point: impl Into<Point>) -> f64 {
        (point.into() - self.origin).dot(&self.normal)
    }

    /// The plane's coordinates of the point's foot.
    pub fn project(&self, point: impl Into<Point>) -> Point2 {
        let offset = point.into() - self.origin;
        Point2::new(
            offset.dot(&self.x_axis),
            offset.dot(&self.normal.cross(&self.x_axis)),
        )
    }

    /// The point in space that has these coordinates in the plane.
    pub fn point_at(&self, point: impl Into<Point2>) -> Point {
        let point = point.into();
        self.origin + self.x_axis * point.x + self.normal.cross(&self.x_axis) * point.y
    }

    pub(crate) fn offset(&self, distance: f64) -> Self {
        Self {
            origin: self.origin + self.normal * distance,
            ..*self
        }
    }

    pub(crate) fn reflection(&self) -> Transform {
        let reflected = |axis| Vector::ith(axis, 1.0) - self.normal * (2.0 * self.normal[axis]);
        let origin = self.normal * (2.0 * self.origin.coords.dot(&self.normal));
        frame(origin.into(), [0, 1, 2].map(reflected))
    }

    pub(crate) fn frame(&self) -> Transform {
        frame(
            self.origin,
            [self.x_axis, self.normal.cross(&self.x_axis), self.normal],
        )
    }
}
