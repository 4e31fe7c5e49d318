//! Profiles that are given by their dimensions. Each is centred on its box, and listed
//! counter-clockwise.

use std::f64::consts::FRAC_PI_4;

use brepsmith_kernel::{Error, Point, Point2, Profile};

use super::Reader;
use super::sections::{Corner, mirrored, section, sizes_fit};
use crate::guess::Guess;
use crate::schema::{Family, Kind};
use crate::step::{Blame, Entity, Parsed};

/// Whether a profile is hollow, and its wall has no thickness.
pub(super) fn has_no_wall(profile: Entity) -> bool {
    let wall = match profile.kind() {
        Kind::CircleHollowProfileDef => profile.attributes::<5>()[4],
        Kind::RectangleHollowProfileDef => profile.attributes::<6>()[5],
        _ => return false,
    };
    wall.real_or(0.0).is_ok_and(|thickness| thickness <= 0.0)
}

impl Reader<'_> {
    /// Before its Position moves it. One that [has no wall](has_no_wall) gives all that is inside
    /// it.
    pub(super) fn standard_profile(&mut self, entity: Entity) -> Parsed<Profile> {
        if entity.kind().family() != Family::StandardProfile {
            return Err(entity.unsupported("a profile with an area"));
        }
        // The attributes after Position; those that are not given are 0.
        let (mut sizes, attributes) = ([0.0; 12], entity.attributes::<15>());
        for (size, value) in sizes.iter_mut().zip(&attributes[3..]) {
            *size = value.real_or(0.0)?;
        }
        if entity.document.is_ifc2x3() && entity.kind() == Kind::AsymmetricIShapeProfileDef {
            sizes[8] = 0.0; // its centre of gravity, where IFC4 has a radius
        }
        self.centred(entity, sizes).blame(entity)
    }

    fn centred(&mut self, entity: Entity, sizes: [f64; 12]) -> Result<Profile, Error> {
        let ([a, b, c, d, e, ..], resolution) = (sizes, self.modeller.resolution);
        match entity.kind() {
            Kind::RectangleProfileDef | Kind::RoundedRectangleProfileDef => {
                self.rectangle(entity, [a, b, c])
            }
            Kind::RectangleHollowProfileDef => {
                let outer = self.rectangle(entity, [a, b, e])?;
                if !self.has_bore(entity, c, a.min(b) / 2.0) {
                    return Ok(outer);
                }
                Ok(outer.with_hole(&self.rectangle(entity, [a - 2.0 * c, b - 2.0 * c, d])?))
            }
            Kind::CircleHollowProfileDef if self.has_bore(entity, b, a) => {
                // The same corners inside and out keep a thin wall's area right.
                let outer = Profile::circle(a, &resolution)?;
                let inner = outer.clone().mapped(|point| point * ((a - b) / a))?;
                Ok(outer.with_hole(&inner))
            }
            Kind::CircleProfileDef | Kind::CircleHollowProfileDef => {
                Profile::circle(a, &resolution)
            }
            Kind::EllipseProfileDef => Profile::circle(a.max(b), &resolution)?
                .mapped(|p| Point2::new(p.x * a, p.y * b) / a.max(b)),
            kind => {
                let slack = self.modeller.precision.slack();
                if !sizes_fit(kind, sizes, slack) {
                    let written = "a thickness is missing, or is more than there is room for";
                    self.guess(entity, written, Guess::MisfitSizes);
                }
                let corners = section(kind, sizes, |slope| self.rise(entity, slope));
                self.polygon(entity, corners)
            }
        }
    }

    /// The tangent of a slope. No flange or web slopes by 45°, so more in radians must be degrees.
    fn rise(&mut self, entity: Entity, slope: f64) -> f64 {
        if self.angle_unit == 1.0 && slope.abs() > FRAC_PI_4 {
            self.guess(entity, "its slope is too large for radians", Guess::Degrees);
            return slope.to_radians().tan();
        }
        (slope * self.angle_unit).tan()
    }

    /// Whether a wall has a thickness, and leaves a hollow if it has `room` for so much.
    fn has_bore(&mut self, entity: Entity, wall: f64, room: f64) -> bool {
        if wall > room + self.modeller.precision.slack() {
            self.guess(
                entity,
                "its wall is thicker than there is room for",
                Guess::NoBore,
            );
        }
        0.0 < wall && wall < room
    }

    fn rectangle(
        &mut self,
        entity: Entity,
        [width, height, radius]: [f64; 3],
    ) -> Result<Profile, Error> {
        if radius <= 0.0 || width.min(height) <= 0.0 {
            return Profile::rectangle(width, height);
        }
        let right = [-0.5, 0.5].map(|side| [width / 2.0, side * height, radius]);
        self.polygon(entity, mirrored(right.to_vec()))
    }

    fn polygon(&mut self, entity: Entity, corners: Vec<Corner>) -> Result<Profile, Error> {
        let corners = corners
            .into_iter()
            .map(|[x, y, radius]| (Point::new(x, y, 0.0), radius));
        let corners: Vec<_> = corners.collect();
        self.say_crowded(entity, &corners, true);
        let corners = corners.into_iter().map(|(at, radius)| (at.xy(), radius));
        Profile::rounded(corners, &self.modeller.resolution)
    }

    /// Warns if the radius of some corner does not fit.
    pub(super) fn say_crowded(&mut self, entity: Entity, corners: &[(Point, f64)], closed: bool) {
        if self.modeller.has_crowded_fillets(corners, closed) {
            self.guess(
                entity,
                "a radius is too large for its corner",
                Guess::SmallerFillet,
            );
        }
    }
}
