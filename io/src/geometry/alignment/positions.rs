//! Points and placements by distance along a curve.

use brepsmith_kernel::internal::math::angle;
use brepsmith_kernel::internal::modelling::{Measure, Route, Stance};
use brepsmith_kernel::{Transform, Vector};

use super::segments::measure;
use crate::geometry::Reader;
use crate::geometry::coordinates::{axes, direction};
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Entity, Parsed, Value};

/// An IfcAxis2PlacementLinear, or only its IfcPointByDistanceExpression.
pub(super) struct Position<'a> {
    pub entity: Entity<'a>,
    pub distance: Measure,
    pub stance: Stance,
    pub basis: Entity<'a>,
}

impl<'a> Position<'a> {
    pub fn read(entity: Entity<'a>) -> Parsed<Self> {
        let (mut point, mut stance) = (entity, Stance::default());
        if entity.kind() == Kind::Axis2PlacementLinear {
            let [location, up, forward] = entity.attributes();
            let given = |value: Value| value.optional_entity()?.map(direction).transpose();
            (point, stance.up, stance.forward) = (location.entity()?, given(up)?, given(forward)?);
        }
        if point.kind() != Kind::PointByDistanceExpression {
            return Err(point.unsupported("a position along a curve"));
        }
        let [distance, left, up, forward, basis] = point.attributes();
        stance.shift = Vector::new(forward.real_or(0.0)?, left.real_or(0.0)?, up.real_or(0.0)?);
        Ok(Self {
            entity,
            distance: measure(distance)?,
            stance,
            basis: basis.entity()?,
        })
    }

    pub fn station(&self, route: &Route) -> f64 {
        route.station(self.distance)
    }
}

impl<'a> Reader<'a> {
    /// Any IfcPlacement with three axes, also one along a curve.
    pub fn placement(&mut self, entity: Entity<'a>) -> Parsed<Transform> {
        if entity.kind() != Kind::Axis2PlacementLinear {
            return axes(entity, &mut self.faults);
        }
        let position = Position::read(entity)?;
        let route = self.route(position.basis)?;
        let station = self.station_on(&route, &position);
        let pose = route.pose(station, self.modeller.joint());
        Ok(position.stance.frame(&pose))
    }

    /// The station of a position, with a warning for what in it cannot be as it is written.
    pub(super) fn station_on(&mut self, route: &Route, position: &Position) -> f64 {
        let (station, [first, last]) = (position.station(route), route.range());
        let (precision, beyond) = (
            self.modeller.precision,
            (first - station).max(station - last),
        );
        if beyond > precision.slack() && position.basis.kind() != Kind::Line {
            let written = format_args!(
                "it is {} beyond the end of its curve",
                precision.describe(beyond)
            );
            self.guess(position.entity, written, Guess::BeyondCurve);
        }
        if let Some((up, forward)) = position.stance.up.zip(position.stance.forward)
            && up.cross(&forward).norm() <= angle::PARALLEL
        {
            let written = "its x direction lies along its z";
            self.guess(position.entity, written, Guess::DefaultAxis);
        }
        station
    }
}
