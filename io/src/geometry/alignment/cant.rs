//! The segments of an IfcSegmentedReferenceCurve.
//!
//! Each placement gives the station as its x and the lift as its y, and the roll by how far its
//! Axis leans to y. The parent curve is not followed: it only says how the values change.

use brepsmith_kernel::Vector;
use brepsmith_kernel::internal::modelling::Cant;

use super::positions::Position;
use super::segments::{Segment, number};
use crate::geometry::Reader;
use crate::geometry::coordinates::{direction_or, point};
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// The cant at one station.
#[derive(Clone, Copy)]
struct Mark {
    station: f64,
    lift: f64,
    /// The derivative of that.
    slope: f64,
    roll: f64,
}

impl Mark {
    fn of(placement: Entity) -> Parsed<Self> {
        let [location, second, third] = placement.attributes();
        let (up, forward) = match placement.kind() {
            Kind::Axis2Placement2D => (Vector::z(), second),
            Kind::Axis2Placement3D | Kind::Axis2PlacementLinear => {
                (direction_or(second, Vector::z())?, third)
            }
            _ => return Err(placement.is_not("a placement")),
        };
        let forward = direction_or(forward, Vector::x())?;
        let (station, lift) = if placement.kind() == Kind::Axis2PlacementLinear {
            let position = Position::read(placement)?;
            (number(position.distance), position.stance.shift.z)
        } else {
            point(location.entity()?).map(|at| (at.x, at.y))?
        };
        Ok(Self {
            station,
            lift,
            slope: if forward.x > 0.0 {
                forward.y / forward.x
            } else {
                0.0
            },
            roll: (-up.y).atan2(up.z),
        })
    }
}

impl<'a> Reader<'a> {
    pub(super) fn cants(&mut self, curve: Entity<'a>) -> Parsed<Vec<Cant>> {
        let [segments, _, _, end] = curve.attributes();
        let segments = segments.map(|own| Segment::read(own.entity()?))?;
        let placements = segments.iter().map(|segment| segment.placement);
        let marks = placements.chain(end.optional_entity()?).map(Mark::of);
        let marks = marks.collect::<Parsed<Vec<Mark>>>()?;
        let mut cants = Vec::with_capacity(segments.len());
        for (i, segment) in segments.iter().enumerate() {
            if number(segment.run) != 0.0 || segments.len() == 1 {
                cants.push(self.cant(segment, marks[i], marks.get(i + 1).copied())?);
            }
        }
        Ok(cants)
    }

    fn cant(&mut self, segment: &Segment<'a>, start: Mark, next: Option<Mark>) -> Parsed<Cant> {
        let easing = match segment.parent.kind() {
            Kind::Line => None,
            kind if kind.is_spiral() => Some(self.stretch_of_spiral(segment)?),
            _ => return Err(segment.parent.unsupported("the law of a cant")),
        };
        let length = easing
            .map_or(number(segment.run), |(_, [from, to])| to - from)
            .abs();
        let end = if easing.is_some() {
            next.unwrap_or_else(|| {
                let written = "its cant changes, but no segment or EndPoint says to what";
                self.guess(segment.entity, written, Guess::NoEndCant);
                start
            })
        } else {
            // A line leads to the next cant only if it meets that. Otherwise the cant jumps there.
            let lift = start.lift + start.slope * length;
            let meets = |next: &Mark| (next.lift - lift).abs() <= self.modeller.precision.slack();
            next.filter(meets).unwrap_or(Mark { lift, ..start })
        };
        Ok(Cant {
            stations: [start.station, start.station + length],
            lifts: [start.lift, end.lift],
            rolls: [start.roll, end.roll],
            easing,
        })
    }
}
