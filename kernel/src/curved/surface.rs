//! Curved surfaces, as they are defined. [`super::grid`] samples them.

use std::f64::consts::PI;
use std::sync::Arc;

use super::Curve;
use super::spline::{SplineSurface, weighted_points};
use crate::build::sin_cos;
use crate::error::{Error, Result, require};
use crate::geometry::{checked, is_rigid, unit};
use crate::{Point, Transform, Vector};

/// A curved surface, to [trim](crate::TrimmedFace) faces from. Its normal is the cross product of
/// the direction in which u rises and that in which v does.
#[derive(Clone, Debug)]
pub struct Surface {
    pub(super) shape: Shape,
    /// On a sphere any loop is as much an outline of one side as of the other.
    pub(super) is_sphere: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// u is the angle about the axis, v the curve's parameter.
    Revolved(Curve, Point, Vector),
    /// u is the curve's parameter, v the distance along the direction.
    Extruded(Curve, Vector),
    Spline(Arc<SplineSurface>),
}

impl Shape {
    pub fn point(&self, u: f64, v: f64) -> Point {
        match self {
            Self::Revolved(curve, origin, axis) => {
                let (point, (sin, cos)) = (curve.point(v), sin_cos(u));
                let spoke = (point - origin) - axis * axis.dot(&(point - origin));
                point - spoke + (spoke * cos + axis.cross(&spoke) * sin)
            }
            Self::Extruded(curve, direction) => curve.point(u) + direction * v,
            Self::Spline(spline) => spline.point(u, v),
        }
    }
}

impl Surface {
    fn of(shape: Shape) -> Self {
        Self {
            shape,
            is_sphere: false,
        }
    }

    /// A curve turned about an axis. u is the angle, and v the curve's parameter. A line gives a
    /// cone.
    ///
    /// # Errors
    /// If the axis has no direction, or its origin is not finite.
    pub fn revolved(
        curve: Curve,
        origin: impl Into<Point>,
        axis: impl Into<Vector>,
    ) -> Result<Self> {
        let axis =
            unit(axis.into()).ok_or(Error::InvalidArgument("an axis must have a direction"))?;
        Ok(Self::of(Shape::Revolved(
            curve,
            checked(origin.into())?,
            axis,
        )))
    }

    /// A curve moved without end along a direction. u is the curve's parameter, and v the distance.
    ///
    /// # Errors
    /// If the direction has no length.
    pub fn extruded(curve: Curve, direction: impl Into<Vector>) -> Result<Self> {
        let direction = unit(direction.into())
            .ok_or(Error::InvalidArgument("an extrusion must have a direction"))?;
        Ok(Self::of(Shape::Extruded(curve, direction)))
    }

    /// A rational B-spline surface, from one row of control points with their weights for each step
    /// in u.
    ///
    /// # Errors
    /// As for [`Curve::nurbs`] in each direction, or if the rows differ in length.
    pub fn nurbs(
        degrees: [usize; 2],
        knots: [impl IntoIterator<Item = f64>; 2],
        rows: impl IntoIterator<Item = impl IntoIterator<Item = (impl Into<Point>, f64)>>,
    ) -> Result<Self> {
        let (knots, rows) = (
            knots.map(Vec::from_iter),
            rows.into_iter().map(weighted_points).collect(),
        );
        Ok(Self::of(Shape::Spline(Arc::new(SplineSurface::new(
            degrees, knots, rows,
        )?))))
    }

    /// The endless cylinder about the z axis of a frame, facing outward. u is the angle from its x
    /// axis, and v the height.
    ///
    /// # Errors
    /// If the radius is negative, or the frame does more than turn and move.
    pub fn cylinder(frame: &Transform, radius: f64) -> Result<Self> {
        Self::about_z(
            frame,
            &[radius],
            Curve::line([radius, 0.0, 0.0], Vector::z()),
        )
    }

    /// The sphere about the origin of a frame, facing outward. u is the angle from its x axis, and
    /// v that from the lower pole.
    ///
    /// # Errors
    /// As for [`Self::cylinder`].
    pub fn sphere(frame: &Transform, radius: f64) -> Result<Self> {
        let circle = Curve::ellipse(Point::origin(), -Vector::z() * radius, Vector::x() * radius);
        let meridian = circle.and_then(|circle| circle.trimmed(0.0, PI, true));
        Ok(Self {
            is_sphere: true,
            ..Self::about_z(frame, &[radius], meridian)?
        })
    }

    /// The torus about the z axis of a frame, facing outward. u is the angle from its x axis, and v
    /// that round the tube from its outer equator.
    ///
    /// # Errors
    /// As for [`Self::cylinder`].
    pub fn torus(frame: &Transform, major_radius: f64, minor_radius: f64) -> Result<Self> {
        let tube = Curve::ellipse(
            [major_radius, 0.0, 0.0],
            Vector::x() * minor_radius,
            Vector::z() * minor_radius,
        );
        Self::about_z(frame, &[major_radius, minor_radius], tube)
    }

    fn about_z(frame: &Transform, radii: &[f64], meridian: Result<Curve>) -> Result<Self> {
        require(
            radii.iter().all(|radius| *radius >= 0.0),
            "a radius must not be negative",
        )?;
        require(
            is_rigid(frame),
            "the frame of a surface may only turn and move it",
        )?;
        Self::revolved(
            meridian?.transformed(frame),
            frame * Point::origin(),
            frame * Vector::z(),
        )
    }

    /// The point at two parameters.
    pub fn point(&self, u: f64, v: f64) -> Point {
        self.shape.point(u, v)
    }
}
