//! Curved surfaces, as they are defined. [`super::grid`] samples them.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::Curve;
use super::spline::{SplineSurface, weighted_points};
use crate::build::sin_cos;
use crate::error::{Error, Result, require};
use crate::geometry::{checked, is_rigid, unit};
use crate::tolerance::{angle, ratio};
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
    /// Moved by a distance along its normal. What is moved is no offset itself.
    Offset(Box<Shape>, f64),
}

/// From where to where u goes, and v.
pub(super) type Range = [[f64; 2]; 2];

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
            Self::Offset(basis, distance) => basis.point(u, v) + basis.normal(u, v) * *distance,
        }
    }

    /// The point, and its derivatives by u and by v. An offset takes those from differences over
    /// some `steps`.
    pub fn jet(&self, u: f64, v: f64, steps: [f64; 2]) -> (Point, [Vector; 2]) {
        match self {
            Self::Revolved(curve, origin, axis) => {
                let ((point, slope), (sin, cos)) = (curve.jet(v), sin_cos(u));
                let turned = |vector: Vector| {
                    let along = axis * axis.dot(&vector);
                    along + (vector - along) * cos + axis.cross(&vector) * sin
                };
                let offset = turned(point - origin);
                (origin + offset, [axis.cross(&offset), turned(slope)])
            }
            Self::Extruded(curve, direction) => {
                let (point, slope) = curve.jet(u);
                (point + direction * v, [slope, *direction])
            }
            Self::Spline(spline) => spline.jet(u, v),
            Self::Offset(..) => {
                let slope = |[du, dv]: [f64; 2]| {
                    (self.point(u + du, v + dv) - self.point(u - du, v - dv)) / (2.0 * (du + dv))
                };
                let slopes = [slope([steps[0], 0.0]), slope([0.0, steps[1]])];
                (self.point(u, v), slopes)
            }
        }
    }

    /// The unit normal. At a pole it is the one just beside that.
    pub fn normal(&self, u: f64, v: f64) -> Vector {
        let at = |u: f64, v: f64| {
            let (_, [by_u, by_v]) = self.jet(u, v, [0.0; 2]);
            let (normal, most) = (by_u.cross(&by_v), by_u.norm().max(by_v.norm()));
            (normal.norm() > angle::ROUNDING * most * most).then(|| normal.normalize())
        };
        let beside = || {
            let [u_middle, v_middle] = self.range()?.map(|[from, to]| (from + to) / 2.0);
            let towards = |from: f64, middle: f64| from + (middle - from) * ratio::SAME;
            at(towards(u, u_middle), towards(v, v_middle))
        };
        at(u, v).or_else(beside).unwrap_or_default()
    }

    /// `None` if it has no bounds.
    pub fn range(&self) -> Option<Range> {
        match self {
            Self::Revolved(curve, ..) if !curve.is_endless() => Some([[0.0, TAU], curve.range()]),
            Self::Spline(spline) => Some([0, 1].map(|axis| spline.knots[axis].range())),
            Self::Offset(basis, _) => basis.range(),
            _ => None,
        }
    }

    /// What it is an offset of, or else itself.
    pub fn basis(&self) -> &Self {
        match self {
            Self::Offset(basis, _) => basis,
            _ => self,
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

    /// What a circle that reaches the z axis of a frame sweeps on its own side of that, facing
    /// outward. Its `centre` is on the x axis, and below 0 for the shape of a lemon.
    pub(crate) fn spindle(frame: &Transform, centre: f64, radius: f64) -> Result<Self> {
        require(
            -radius < centre && centre <= radius,
            "the tube of a degenerate torus must be wider than its ring",
        )?;
        let (x, y) = (Vector::x() * radius, Vector::z() * radius);
        let reach = (-centre / radius).acos();
        let circle = Curve::ellipse([centre, 0.0, 0.0], x, y);
        let meridian = circle.and_then(|circle| circle.trimmed(-reach, reach, true));
        Self::about_z(frame, &[radius], meridian)
    }

    /// The surface moved along its normal, with the same parameters.
    pub(crate) fn offset(self, distance: f64) -> Self {
        let shape = match self.shape {
            Shape::Offset(basis, earlier) => Shape::Offset(basis, earlier + distance),
            basis => Shape::Offset(Box::new(basis), distance),
        };
        Self { shape, ..self }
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
