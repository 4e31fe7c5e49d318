//! Curves.

use brepsmith_kernel::{Curve, Point, Vector};

use super::Reader;
use super::trims::Reading;
use crate::geometry::coordinates::{direction, index, point, point_list};
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// The pairs of two lists of their `owner`, which must be equally long.
pub(super) fn paired<A, B>(
    owner: Entity,
    (first, second): (Vec<A>, Vec<B>),
    names: &str,
) -> Parsed<impl Iterator<Item = (A, B)> + use<A, B>> {
    if first.len() != second.len() {
        return Err(owner.fault(format_args!("it has different numbers of {names}")));
    }
    Ok(first.into_iter().zip(second))
}

/// Each knot as often as its multiplicity says.
pub(super) fn knots(multiplicities: Value, values: Value) -> Parsed<Vec<f64>> {
    let lists = (
        multiplicities.map(Value::natural)?,
        values.map(Value::real)?,
    );
    Ok(paired(values.owner, lists, "multiplicities and knots")?
        .flat_map(|(count, knot)| std::iter::repeat_n(knot, count.min(64)))
        .collect())
}

/// Control points with their weights, which are 1 if there are none.
pub(super) fn control_points(points: Value, weights: Option<Value>) -> Parsed<Vec<(Point, f64)>> {
    let (owner, points) = (points.owner, points.map(|value| point(value.entity()?))?);
    let weights = match weights {
        Some(weights) => weights.map(Value::real)?,
        None => vec![1.0; points.len()],
    };
    Ok(paired(owner, (points, weights), "points and weights")?.collect())
}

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
                let [along, length] = second.entity()?.attributes();
                Curve::line(
                    point(first.entity()?)?,
                    direction(along.entity()?)? * length.real()?,
                )
                .blame(entity)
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
            Kind::BSplineCurveWithKnots | Kind::RationalBSplineCurveWithKnots => {
                let [_, _, _, _, _, multiplicities, values, _, weights] = entity.attributes();
                let (degree, knots) = (first.natural()?, knots(multiplicities, values)?);
                Curve::nurbs(degree, knots, control_points(second, weights.given())?).blame(entity)
            }
            Kind::BezierCurve | Kind::RationalBezierCurve => {
                let (degree, control) = (
                    first.natural()?.clamp(1, 64),
                    control_points(second, entity.attributes::<6>()[5].given())?,
                );
                let spans = control.len().saturating_sub(1) / degree;
                let inner = (0..=spans).flat_map(|knot| std::iter::repeat_n(knot as f64, degree));
                Curve::nurbs(
                    degree,
                    [0.0].into_iter().chain(inner).chain([spans as f64]),
                    control,
                )
                .blame(entity)
            }
            Kind::TrimmedCurve => {
                self.nested(entity, |reader| reader.trimmed(entity, Reading::Written))
            }
            kind if kind.is_composite_curve() => {
                self.nested(entity, |reader| reader.composite(entity))
            }
            Kind::SurfaceCurve | Kind::IntersectionCurve | Kind::SeamCurve => {
                self.nested(entity, |reader| reader.curve(first.entity()?))
            }
            Kind::Pcurve => self.nested(entity, |reader| reader.on_surface(entity)),
            _ => Err(entity.unsupported("a curve")),
        }
    }

    /// An IfcPcurve, whose points are the parameters of a surface.
    fn on_surface(&mut self, entity: Entity<'a>) -> Parsed<Curve> {
        let [surface, curve] = entity.attributes();
        let (surface, curve) = (surface.entity()?, self.curve(curve.entity()?)?);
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
