//! Curved surfaces, and their parameters.

use std::f64::consts::FRAC_PI_2;

use brepsmith_kernel::internal::math::frame;
use brepsmith_kernel::internal::modelling::Modeller;
use brepsmith_kernel::{Curve, Error, Point, Surface, Transform, Vector};

use super::{Reader, splines};
use crate::geometry::coordinates::{axis, direction, vector};
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// A surface with the parameters that the standard gives it.
pub(super) struct Chart {
    pub surface: Surface,
    /// From those, as x and y, to the u and v of `surface`.
    pub parameters: Transform,
    /// Whether each is an angle, and so goes round.
    pub is_angle: [bool; 2],
}

/// Multiplies x and y by some factors, and then adds to them.
fn rescaling([u, v]: [f64; 2], [du, dv]: [f64; 2]) -> Transform {
    frame(
        Point::new(du, dv, 0.0),
        [Vector::x() * u, Vector::y() * v, Vector::z()],
    )
}

impl<'a> Reader<'a> {
    /// A curved surface. `near` are points that are meant to be on it.
    pub fn surface(&mut self, entity: Entity<'a>, near: &[Point]) -> Parsed<Surface> {
        let [first, second, third] = entity.attributes();
        match entity.kind() {
            Kind::CylindricalSurface => {
                Surface::cylinder(&self.axes(first)?, self.radius(second)?).blame(entity)
            }
            Kind::SphericalSurface => {
                Surface::sphere(&self.axes(first)?, self.radius(second)?).blame(entity)
            }
            Kind::ToroidalSurface | Kind::DegenerateToroidalSurface => self.torus(entity),
            Kind::ConicalSurface => {
                let (frame, slope) = (self.axes(first)?, self.semi_angle(third)?.tan());
                let side = Curve::line([self.radius(second)?, 0.0, 0.0], [slope, 0.0, 1.0]);
                let (origin, axis) = (frame * Point::origin(), frame * Vector::z());
                side.and_then(|side| Surface::revolved(side.transformed(&frame), origin, axis))
                    .blame(entity)
            }
            Kind::ExtrudedCurve => {
                let (curve, along) = (self.curve(first.entity()?)?, vector(second.entity()?)?);
                Surface::extruded(curve, along).blame(entity)
            }
            Kind::RevolvedCurve => {
                let (origin, along) = axis(second.entity()?, &mut self.faults)?;
                Surface::revolved(self.curve(first.entity()?)?, origin, along).blame(entity)
            }
            Kind::OffsetSurface => {
                let basis = self.nested(entity, |reader| reader.surface(first.entity()?, near))?;
                Ok(Modeller::offset_surface(basis, second.real()?))
            }
            Kind::SurfaceOfLinearExtrusion => {
                let along = direction(third.entity()?)?;
                self.swept_surface(entity, near, |curve, to| {
                    Surface::extruded(curve, to * along)
                })
            }
            Kind::SurfaceOfRevolution => {
                let (origin, along) = axis(third.entity()?, &mut self.faults)?;
                self.swept_surface(entity, near, |curve, to| {
                    Surface::revolved(curve, to * origin, to * along)
                })
            }
            Kind::BSplineSurfaceWithKnots
            | Kind::RationalBSplineSurfaceWithKnots
            | Kind::BezierSurface
            | Kind::UniformSurface
            | Kind::QuasiUniformSurface => splines::surface(entity),
            Kind::RectangularTrimmedSurface => {
                self.nested(entity, |reader| reader.surface(first.entity()?, near))
            }
            _ => Err(entity.unsupported("a surface")),
        }
    }

    /// A tube that is wider than its ring makes two closed surfaces: one like an apple, and inside
    /// that one like a lemon. A degenerate torus says which it is, and some systems mean the lemon
    /// by a negative radius.
    fn torus(&mut self, entity: Entity<'a>) -> Parsed<Surface> {
        let [position, major, minor, select_outer] = entity.attributes();
        let (frame, ring, tube) = (self.axes(position)?, major.real()?, self.radius(minor)?);
        let is_outer = select_outer.flag().or((ring < 0.0).then_some(false));
        match is_outer.filter(|_| ring.abs() < tube) {
            Some(true) => Modeller::spindle(&frame, ring.abs(), tube),
            Some(false) => Modeller::spindle(&frame, -ring.abs(), tube),
            None => Surface::torus(&frame, self.radius(major)?, tube),
        }
        .blame(entity)
    }

    /// The angle between the side of a cone and its axis, in radians.
    fn semi_angle(&mut self, value: Value) -> Parsed<f64> {
        let angle = value.real()? * self.angle_unit;
        if angle.abs() < FRAC_PI_2 {
            Ok(angle)
        } else if self.angle_unit == 1.0 && angle.abs() < 90.0 {
            self.guess(
                value.owner,
                "its angle is too large for radians",
                Guess::Degrees,
            );
            Ok(angle.to_radians())
        } else {
            Err(value.owner.fault("its angle is not below a right angle"))
        }
    }

    fn radius(&mut self, value: Value) -> Parsed<f64> {
        let radius = value.real()?;
        if radius < 0.0 {
            self.guess(value.owner, "its radius is negative", Guess::NegativeRadius);
        }
        Ok(radius.abs())
    }

    /// `sweep` is given the curve, and the transform for the direction or axis. Revit writes the
    /// curve, and at times that too, where it belongs, with a Position that would move it again.
    fn swept_surface(
        &mut self,
        entity: Entity<'a>,
        near: &[Point],
        sweep: impl Fn(Curve, &Transform) -> Result<Surface, Error>,
    ) -> Parsed<Surface> {
        let [profile, position] = entity.attributes();
        let Ok([curve]) = <[Curve; 1]>::try_from(self.profile_curves(profile.entity()?)?) else {
            return Err(entity.fault("its profile is not one curve"));
        };
        let placement = self.optional_axes(position)?;
        let written = sweep(curve.clone().transformed(&placement), &placement).blame(entity)?;
        if placement == Transform::identity()
            || near.is_empty()
            || self.modeller.lie_on(near, &written).blame(entity)?
        {
            return Ok(written);
        }
        for rest in [placement, Transform::identity()] {
            let unmoved = sweep(curve.clone(), &rest).blame(entity)?;
            if self.modeller.lie_on(near, &unmoved) == Ok(true) {
                self.guess(
                    entity,
                    "its Position moves it off what lies on it",
                    Guess::UnplacedSurface,
                );
                return Ok(unmoved);
            }
        }
        Ok(written)
    }

    /// Any surface, flat or curved.
    pub(super) fn chart(&mut self, entity: Entity<'a>) -> Parsed<Chart> {
        let ([first, u, v, fourth, _, u_sense, v_sense], turn) =
            (entity.attributes(), self.angle_unit);
        let (factors, shift, is_angle) = match entity.kind() {
            Kind::RectangularTrimmedSurface => {
                let mut chart = self.nested(entity, |reader| reader.chart(first.entity()?))?;
                let ways = [u_sense, v_sense].map(|sense| self.way_of(sense));
                chart.parameters *= rescaling(ways, [u.real()?, v.real()?]);
                return Ok(chart);
            }
            Kind::OffsetSurface => {
                let mut chart = self.nested(entity, |reader| reader.chart(first.entity()?))?;
                chart.surface = Modeller::offset_surface(chart.surface, u.real()?);
                return Ok(chart);
            }
            Kind::CylindricalSurface
            | Kind::ConicalSurface
            | Kind::SurfaceOfRevolution
            | Kind::RevolvedCurve => ([turn, 1.0], 0.0, [true, false]),
            Kind::DegenerateToroidalSurface => {
                return Err(entity.unsupported("a surface that is trimmed by parameters"));
            }
            Kind::ExtrudedCurve => ([1.0, vector(u.entity()?)?.norm()], 0.0, [false; 2]),
            Kind::SphericalSurface => ([turn; 2], FRAC_PI_2, [true, false]),
            Kind::ToroidalSurface => ([turn; 2], 0.0, [true; 2]),
            Kind::SurfaceOfLinearExtrusion => ([1.0, fourth.real()?], 0.0, [false; 2]),
            _ => ([1.0; 2], 0.0, [false; 2]),
        };
        let surface = match entity.kind() {
            Kind::Plane => {
                let axes = self.axes(first)?;
                let line = Curve::line(axes * Point::origin(), axes * Vector::x());
                line.and_then(|line| Surface::extruded(line, axes * Vector::y()))
                    .blame(entity)?
            }
            _ => self.surface(entity, &[])?,
        };
        Ok(Chart {
            surface,
            parameters: rescaling(factors, [0.0, shift]),
            is_angle,
        })
    }
}
