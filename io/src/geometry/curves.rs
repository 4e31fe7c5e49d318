//! Curves.

use brepsmith_kernel::internal::modelling::Modeller;
use brepsmith_kernel::{Curve, Error, Point, Vector};

use super::alignment::is_layered;
use super::trims::Reading;
use super::{Reader, splines};
use crate::geometry::coordinates::{direction_or, index, operator, point, point_list, vector};
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed};

impl<'a> Reader<'a> {
    /// Points along a bounded curve, both ends included.
    pub fn sampled(&mut self, entity: Entity<'a>) -> Parsed<Vec<Point>> {
        if entity.kind() == Kind::Polyline {
            return entity.first().map(|value| point(value.entity()?));
        }
        let curve = self.curve(entity)?;
        self.modeller.sample(&curve).blame(entity)
    }

    pub fn curve(&mut self, entity: Entity<'a>) -> Parsed<Curve> {
        let [first, second, third] = entity.attributes();
        match entity.kind() {
            Kind::Polyline => Curve::polyline(self.sampled(entity)?).blame(entity),
            Kind::Line => {
                Curve::line(point(first.entity()?)?, vector(second.entity()?)?).blame(entity)
            }
            Kind::Circle | Kind::Ellipse => {
                let (placement, a) = (self.axes(first)?, second.real()?);
                let b = if entity.kind() == Kind::Circle {
                    a
                } else {
                    third.real()?
                };
                if a.min(b) <= 0.0 {
                    return Err(entity.fault("its radius is not positive"));
                }
                let ellipse = Curve::ellipse(Point::origin(), Vector::x() * a, Vector::y() * b)
                    .blame(entity)?;
                ellipse
                    .transformed(&placement)
                    .with_parameter_unit(self.angle_unit)
                    .blame(entity)
            }
            Kind::IndexedPolyCurve => self.indexed(entity),
            Kind::Hyperbola => {
                let axes = [Vector::x() * second.real()?, Vector::y() * third.real()?];
                let curve = Modeller::hyperbola(axes).blame(entity)?;
                Ok(curve.transformed(&self.axes(first)?))
            }
            Kind::Parabola => {
                let axes = [Vector::x(), Vector::y() * 2.0];
                let focus = second.real()?;
                let curve = Modeller::parabola(axes.map(|axis| axis * focus)).blame(entity)?;
                Ok(curve.transformed(&self.axes(first)?))
            }
            Kind::BSplineCurveWithKnots
            | Kind::RationalBSplineCurveWithKnots
            | Kind::BezierCurve
            | Kind::RationalBezierCurve
            | Kind::UniformCurve
            | Kind::QuasiUniformCurve => splines::curve(entity),
            Kind::CurveReplica => self.nested(entity, |reader| {
                let transform = operator(second.entity()?, &mut reader.faults)?;
                Ok(reader.curve(first.entity()?)?.transformed(&transform))
            }),
            Kind::TrimmedCurve => {
                self.nested(entity, |reader| reader.trimmed(entity, Reading::Written))
            }
            kind if kind.is_composite_curve() => {
                self.nested(entity, |reader| reader.composite(entity))
            }
            Kind::SurfaceCurve | Kind::IntersectionCurve | Kind::SeamCurve => {
                self.nested(entity, |reader| reader.curve(first.entity()?))
            }
            Kind::CurveSegment => {
                let curve = self.curve_segment(entity)?;
                curve.ok_or(Error::NoLength).blame(entity)
            }
            Kind::PolynomialCurve => self.polynomial(entity),
            kind if kind.is_spiral() => self.spiral(entity),
            _ if is_layered(entity) => {
                let reach = self.modeller.precision.slack();
                let curve = self.route(entity)?.curve(reach).blame(entity)?;
                self.say_gap(entity, &curve);
                Ok(curve)
            }
            Kind::OffsetCurve2D | Kind::OffsetCurve3D => {
                let axis = direction_or(entity.attributes::<4>()[3], Vector::z())?;
                let basis = self.nested(entity, |reader| reader.curve(first.entity()?))?;
                let curve = Modeller::offset_curve(basis, axis, second.real()?).blame(entity)?;
                self.say_gap(entity, &curve);
                Ok(curve)
            }
            Kind::Pcurve => self.nested(entity, |reader| reader.on_surface(entity)),
            _ => Err(entity.unsupported("a curve")),
        }
    }

    /// An IfcPcurve, whose points are the parameters of a surface.
    fn on_surface(&mut self, entity: Entity<'a>) -> Parsed<Curve> {
        let [surface, curve] = entity.attributes();
        let mut curve = curve.entity()?;
        if curve.is_a("DEFINITIONAL_REPRESENTATION") {
            let [_, items] = curve.written(&["REPRESENTATION"]);
            let only = items.entities()?.pop();
            curve = only.ok_or_else(|| curve.fault("it has no curve"))?;
        }
        let (surface, curve) = (surface.entity()?, self.curve(curve)?);
        if surface.kind() == Kind::Plane {
            return Ok(curve.transformed(&self.axes(surface.first())?));
        }
        let chart = self.chart(surface)?;
        let curve = curve.transformed(&chart.parameters);
        self.modeller
            .on_surface(&curve, &chart.surface)
            .blame(entity)
    }

    fn indexed(&mut self, entity: Entity) -> Parsed<Curve> {
        let [list, segments] = entity.attributes();
        let points = point_list(list.entity()?)?;
        let Some(segments) = segments.given() else {
            return Curve::polyline(points).blame(entity);
        };
        let parts = segments.map(|segment| {
            let (name, indices) = segment.typed();
            let through = indices
                .map(|value| Ok(points[index(entity, &mut value.cursor(), points.len())?]))?;
            match (name.eq_ignore_ascii_case(b"IFCARCINDEX"), &through[..]) {
                (true, &[a, b, c]) => return Curve::arc(a, b, c).blame(entity),
                (true, _) => self.guess(
                    entity,
                    "an arc does not have three points",
                    Guess::StraightArc,
                ),
                _ => {}
            }
            Curve::polyline(through).blame(entity)
        })?;
        let curve = Curve::joined(parts).blame(entity)?;
        self.say_gap(entity, &curve);
        Ok(curve)
    }
}
