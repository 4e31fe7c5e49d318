//! Trimmed curves, and the ways in which exporters mean their parameters.

use std::f64::consts::{FRAC_PI_2, TAU};

use brepsmith_kernel::Curve;
use brepsmith_kernel::internal::math::ratio;

use super::Reader;
use crate::geometry::coordinates::point;
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// No angle in radians is meant to be larger.
const MOST_RADIANS: f64 = 2.1 * TAU;

/// What the numbers of a trim are taken to be. Only the neighbours of a curve can tell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Written,
    /// Degrees in a file of radians, or the other way round.
    OtherUnit,
    /// Angles from an ellipse's longer axis, though that is its second.
    FromMajorAxis,
    /// On a curve that is itself trimmed, the parameters of the curve under that.
    OfBasis,
}

/// The curve that some trims are made on, one after another, and whether they follow its direction.
pub(super) fn untrimmed(mut curve: Entity<'_>) -> (Entity<'_>, bool) {
    // Longer chains are cycles, which are refused when they are read.
    const LONGEST: usize = 500;
    let mut is_forward = true;
    for _ in 0..LONGEST {
        let Some(basis) = (curve.kind() == Kind::TrimmedCurve)
            .then(|| curve.first().entity().ok())
            .flatten()
        else {
            break;
        };
        is_forward ^= curve.attributes::<4>()[3].flag() == Some(false);
        curve = basis;
    }
    (curve, is_forward)
}

/// The point and the parameter that a trim gives, if it has them.
pub(super) fn choices_of(trim: Value<'_>) -> Parsed<[Option<Value<'_>>; 2]> {
    let all = trim.list()?;
    Ok([true, false].map(|is_point| {
        all.iter()
            .copied()
            .find(|own| own.id().is_some() == is_point)
    }))
}

/// Whether some parameters are on a curve, as nearly as people type them.
pub(super) fn are_on(curve: &Curve, parameters: impl IntoIterator<Item = f64>) -> bool {
    let [first, last] = curve.range();
    let margin = ratio::TYPED * (last - first);
    parameters
        .into_iter()
        .all(|t| first - margin <= t && t <= last + margin)
}

impl<'a> Reader<'a> {
    /// Angles that are far more than a turn in a file that claims radians, or names no unit, can
    /// only be degrees. Returns what to multiply them by.
    pub(super) fn angle_factor(
        &mut self,
        owner: Entity,
        angles: impl IntoIterator<Item = f64>,
    ) -> f64 {
        if self.angle_unit != 1.0 || angles.into_iter().all(|angle| angle.abs() <= MOST_RADIANS) {
            return 1.0;
        }
        self.guess(owner, "its angle is too large for radians", Guess::Degrees);
        1f64.to_radians()
    }

    pub(super) fn trimmed(&mut self, entity: Entity<'a>, reading: Reading) -> Parsed<Curve> {
        let [basis, start, end, sense, master] = entity.attributes();
        // Points do not depend on the unit of angle, which files often get wrong.
        let number = |[point, number]: [Option<Value>; 2]| {
            let number = number.filter(|_| point.is_none() || master.is("PARAMETER"));
            number.map(Value::real).transpose()
        };
        let (start, end) = (choices_of(start)?, choices_of(end)?);
        let (mut numbers, mut is_forward) = ([number(start)?, number(end)?], self.sense(sense));
        let (mut basis, mut curve) = (basis.entity()?, self.curve(basis.entity()?)?);
        let given = numbers.into_iter().flatten();
        if basis.kind() == Kind::TrimmedCurve
            && given.clone().next().is_some()
            && (reading == Reading::OfBasis || !are_on(&curve, given))
        {
            self.guess(
                entity,
                "its trims do not fit its basis, which is trimmed too",
                Guess::BasisTrims,
            );
            (basis, is_forward) = untrimmed(entity);
            curve = self.curve(basis)?;
        }
        if matches!(basis.kind(), Kind::Circle | Kind::Ellipse) && numbers != [None; 2] {
            let [factor, shift] = self.angles_as_meant(entity, basis, numbers, reading)?;
            numbers = numbers.map(|number| Some(number? * factor + shift));
        }
        let mut parameter = |number: Option<f64>, [at, _]: [Option<Value>; 2]| match number {
            Some(number) => Parsed::Ok(number),
            None => {
                let at = at.ok_or_else(|| entity.fault("a trim is empty"))?;
                let at = point(at.entity()?)?;
                let nearest = curve.nearest_parameter(at, &self.modeller.resolution);
                let nearest = nearest.blame(entity)?;
                self.say_off_curve(entity, (curve.point(nearest) - at).norm());
                Ok(nearest)
            }
        };
        let ends = [parameter(numbers[0], start)?, parameter(numbers[1], end)?];
        self.stretch(entity, &curve, ends, is_forward)
    }

    /// Warns if an end of a trimmed curve or an edge is some way off its curve.
    pub(super) fn say_off_curve(&mut self, owner: Entity, distance: f64) {
        let precision = self.modeller.precision;
        if distance > precision.slack() {
            let distance = precision.describe(distance);
            let written = format_args!("one of its ends is {distance} off its curve");
            self.guess(owner, written, Guess::OffCurve);
        }
    }

    /// What to multiply the angles of an arc by, and then to add to them.
    fn angles_as_meant(
        &mut self,
        arc: Entity,
        conic: Entity,
        angles: [Option<f64>; 2],
        reading: Reading,
    ) -> Parsed<[f64; 2]> {
        const DOUBT: &str = "with its angles as written, it does not meet its neighbours";
        let mut angles = angles.into_iter().flatten();
        let [_, a, b] = conic.attributes();
        Ok(match reading {
            Reading::OtherUnit if self.angle_unit == 1.0 => {
                self.guess(arc, DOUBT, Guess::Degrees);
                [1f64.to_radians(), 0.0]
            }
            Reading::OtherUnit if angles.all(|angle| angle.abs() <= MOST_RADIANS) => {
                self.guess(arc, DOUBT, Guess::Radians);
                [1.0 / self.angle_unit, 0.0]
            }
            Reading::FromMajorAxis if b.real_or(0.0)? > a.real()? => {
                self.guess(arc, DOUBT, Guess::MajorAxis);
                [self.angle_factor(arc, angles), FRAC_PI_2 / self.angle_unit]
            }
            _ => [self.angle_factor(arc, angles), 0.0],
        })
    }

    /// The part of a curve between two parameters that its `owner` gives.
    pub(super) fn stretch(
        &mut self,
        owner: Entity,
        curve: &Curve,
        [from, to]: [f64; 2],
        is_forward: bool,
    ) -> Parsed<Curve> {
        self.say_shortened(owner, curve, [from, to]);
        curve.trimmed(from, to, is_forward).blame(owner)
    }

    /// Warns if some parameters are beyond the ends of a curve.
    pub(super) fn say_shortened(&mut self, owner: Entity, curve: &Curve, ends: [f64; 2]) {
        if !are_on(curve, ends) && !curve.is_endless() && !curve.is_closed() {
            self.guess(
                owner,
                "its range reaches beyond its curve",
                Guess::ShortenedTrim,
            );
        }
    }
}
