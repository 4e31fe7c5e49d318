//! Curves.

use std::f64::consts::TAU;

use brepsmith_kernel::{Curve, Point, Vector};

use super::Reader;
use crate::fault::Cause;
use crate::ifc::coordinates::{axes, direction, index, point, point_list};
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// Each knot as often as its multiplicity says.
pub(super) fn knots(multiplicities: Value, values: Value) -> Parsed<Vec<f64>> {
    let counts = multiplicities.map(Value::natural)?;
    Ok(counts
        .into_iter()
        .zip(values.map(Value::real)?)
        .flat_map(|(count, knot)| std::iter::repeat_n(knot, count.min(64)))
        .collect())
}

/// Control points with their weights, which are 1 if there are none.
pub(super) fn control_points(points: Value, weights: Option<Value>) -> Parsed<Vec<(Point, f64)>> {
    let points = points.map(|value| point(value.entity()?))?;
    let weights = weights.map_or(Ok(vec![1.0; points.len()]), |weights| {
        weights.map(Value::real)
    })?;
    Ok(points.into_iter().zip(weights).collect())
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
                let (placement, a) = (axes(first.entity()?)?, second.real()?);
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
                    .with_parameter_unit(self.file.angle_unit)
                    .blame(entity)
            }
            Kind::IndexedPolyCurve => indexed(entity),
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
            Kind::TrimmedCurve => self.nested(entity, |reader| reader.trimmed(entity)),
            Kind::CompositeCurve
            | Kind::CompositeCurveOnSurface
            | Kind::BoundaryCurve
            | Kind::OuterBoundaryCurve => self.nested(entity, |reader| reader.composite(entity)),
            Kind::SurfaceCurve | Kind::IntersectionCurve | Kind::SeamCurve => {
                self.nested(entity, |reader| reader.curve(first.entity()?))
            }
            _ => Err(entity.unsupported("a curve")),
        }
    }

    /// Angles that are far more than a turn in a file that claims radians, or names no unit, can
    /// only be degrees.
    pub(super) fn in_angle_unit<const N: usize>(
        &mut self,
        owner: Entity,
        angles: [f64; N],
    ) -> [f64; N] {
        if self.file.angle_unit != 1.0 || angles.iter().all(|angle| angle.abs() <= 2.1 * TAU) {
            return angles;
        }
        self.faults.push(
            owner
                .fault("its angle is too large for radians")
                .so("it is read as degrees")
                .as_warning(),
        );
        angles.map(f64::to_radians)
    }

    fn trimmed(&mut self, entity: Entity<'a>) -> Parsed<Curve> {
        let [basis, start, end, sense, master] = entity.attributes();
        let is_conic = matches!(basis.entity()?.kind(), Kind::Circle | Kind::Ellipse);
        let basis = self.curve(basis.entity()?)?;
        let parameter = |trim: Value| {
            let choices = trim.list()?;
            let by_point = choices.iter().find(|choice| choice.id().is_some());
            // Points do not depend on the unit of angle, which files often get wrong.
            match (
                by_point,
                choices.iter().find(|choice| choice.id().is_none()),
            ) {
                (_, Some(number)) if by_point.is_none() || master.is("PARAMETER") => number.real(),
                (Some(at), _) => basis
                    .nearest_parameter(point(at.entity()?)?, &self.modeller.resolution)
                    .blame(entity),
                _ => Err(entity.fault("a trim is empty")),
            }
        };
        let ends = [parameter(start)?, parameter(end)?];
        let [from, to] = if is_conic {
            self.in_angle_unit(entity, ends)
        } else {
            ends
        };
        basis
            .trimmed(from, to, sense.flag() != Some(false))
            .blame(entity)
    }

    /// Whether an arc ends where it starts, and its trims do not say that it goes all the way
    /// round. Alone it is a whole circle, but between other segments it is one that rounding has
    /// left with no length.
    fn may_be_speck(&self, entity: Entity, curve: &Curve) -> bool {
        let meet = |[start, end]: [Point; 2]| (end - start).norm() <= self.modeller.joint();
        if entity.kind() != Kind::TrimmedCurve || !meet(ends(curve)) {
            return false;
        }
        let [_, from, to] = entity.attributes();
        let number = |trim: Value| {
            trim.list()
                .ok()?
                .into_iter()
                .find_map(|choice| choice.real().ok())
        };
        // A turn is at least 1, in any unit.
        number(from)
            .zip(number(to))
            .is_none_or(|(from, to)| (to - from).abs() < 1.0)
    }

    fn composite(&mut self, entity: Entity<'a>) -> Parsed<Curve> {
        let (mut parts, mut specks) = (Vec::<Curve>::new(), Vec::new());
        for segment in entity.first().entities()? {
            if !matches!(
                segment.kind(),
                Kind::CompositeCurveSegment | Kind::ReparametrisedCompositeCurveSegment
            ) {
                return Err(segment.unsupported("a segment of a curve"));
            }
            let [_, same_sense, parent] = segment.attributes();
            let parent = parent.entity()?;
            match self.curve(parent) {
                Ok(part) => {
                    let list = if self.may_be_speck(parent, &part) {
                        &mut specks
                    } else {
                        &mut parts
                    };
                    list.push(if same_sense.flag() == Some(false) {
                        part.reversed()
                    } else {
                        part
                    });
                }
                // A segment that is trimmed to nothing, or is one point, leaves no gap.
                Err(fault) if fault.is(Cause::NoLength) => {}
                Err(_) if parent.kind() == Kind::Polyline && parent.first().list()?.len() == 1 => {}
                Err(fault) => return Err(fault),
            }
        }
        if parts.is_empty() {
            parts = specks;
        }
        // Exporters get SameSense wrong, so a segment that only fits the other way round is turned.
        let meets = |a: Point, b: Point| (a - b).norm() <= 10.0 * self.modeller.joint();
        for i in 0..if parts.len() > 1 { parts.len() } else { 0 } {
            let [start, end] = ends(&parts[i]);
            let backward = match i {
                0 => {
                    ends(&parts[1]).iter().any(|&next| meets(start, next))
                        && !ends(&parts[1]).iter().any(|&next| meets(end, next))
                }
                _ => !meets(ends(&parts[i - 1])[1], start) && meets(ends(&parts[i - 1])[1], end),
            };
            if backward {
                parts[i] = parts[i].clone().reversed();
            }
        }
        Curve::joined(parts).blame(entity)
    }
}

fn ends(curve: &Curve) -> [Point; 2] {
    curve.range().map(|t| curve.point(t))
}

fn indexed(entity: Entity) -> Parsed<Curve> {
    let [list, segments] = entity.attributes();
    let points = point_list(list.entity()?)?;
    let Some(segments) = segments.given() else {
        return Curve::polyline(points).blame(entity);
    };
    let parts = segments.map(|segment| {
        let (name, indices) = segment.typed();
        let through =
            indices.map(|value| Ok(points[index(entity, &mut value.cursor(), points.len())?]))?;
        match through[..] {
            [a, b, c] if name.eq_ignore_ascii_case(b"IFCARCINDEX") => Curve::arc(a, b, c),
            _ => Curve::polyline(through),
        }
        .blame(entity)
    })?;
    Curve::joined(parts).blame(entity)
}
