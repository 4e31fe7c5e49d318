//! Profiles that are made of curves or of other profiles.

use brepsmith_kernel::internal::math::{frame, lift};
use brepsmith_kernel::{Curve, Point, Point2, Profile, Transform, Vector};

use super::Reader;
use super::standard_profiles::has_no_wall;
use crate::Limits;
use crate::geometry::coordinates::operator;
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// A curve that bounds a region, and points along it.
pub(super) type Outline<'a> = (Entity<'a>, Vec<Point>);

/// Whether a profile is given by its outline.
pub(super) fn is_arbitrary(profile: Entity) -> bool {
    matches!(
        profile.kind(),
        Kind::ArbitraryClosedProfileDef | Kind::ArbitraryProfileDefWithVoids
    )
}

/// Whether a profile is a line.
pub(super) fn is_open(profile: Entity) -> bool {
    matches!(
        profile.kind(),
        Kind::ArbitraryOpenProfileDef | Kind::OpenCrossProfileDef
    )
}

/// A profile, the one that it is derived from, and so on.
pub(super) fn lineage<'a>(
    profile: Entity<'a>,
    limits: &Limits,
) -> impl Iterator<Item = Entity<'a>> + use<'a> {
    let parent = |derived: &Entity<'a>| derived.attributes::<3>()[2].entity().ok();
    std::iter::successors(Some(profile), parent).take(limits.depth())
}

impl<'a> Reader<'a> {
    /// The regions of a profile. A composite one has several, and so may one whose rings are
    /// tangled or misplaced.
    pub(super) fn profiles(&mut self, entity: Entity<'a>) -> Parsed<Vec<Profile>> {
        let [_, _, first, second] = entity.attributes();
        let profile = match entity.kind() {
            Kind::ArbitraryClosedProfileDef | Kind::ArbitraryProfileDefWithVoids => {
                let outline = self.outline(first.entity()?)?;
                return self.regions(entity, outline, second, None);
            }
            Kind::CenterLineProfileDef => {
                let centre = self.curve(first.entity()?)?;
                let line = self.modeller.sample(&centre).blame(entity)?;
                self.say_flattened(entity, &line);
                self.modeller
                    .band(&centre, line, second.real()?)
                    .blame(entity)?
            }
            Kind::CompositeProfileDef => {
                return self.nested(entity, |reader| {
                    Ok(first.map(|part| reader.profiles(part.entity()?))?.concat())
                });
            }
            Kind::DerivedProfileDef | Kind::MirroredProfileDef => {
                let transform = self.derivation(entity)?;
                let parents = self.nested(entity, |reader| reader.profiles(first.entity()?))?;
                return parents
                    .into_iter()
                    .map(|parent| self.placed(parent, &transform, entity))
                    .collect();
            }
            _ if has_no_wall(entity) => return Err(entity.fault("its wall has no thickness")),
            _ => self.placed_standard(entity)?,
        };
        Ok(vec![profile])
    }

    /// The curves of a profile, which are all its outlines and holes if it has an area.
    pub(super) fn profile_curves(&mut self, entity: Entity<'a>) -> Parsed<Vec<Curve>> {
        let [_, _, first, second] = entity.attributes();
        let regions = match entity.kind() {
            Kind::ArbitraryOpenProfileDef | Kind::ArbitraryClosedProfileDef => {
                return Ok(vec![self.curve(first.entity()?)?]);
            }
            Kind::OpenCrossProfileDef => {
                return Ok(vec![
                    Curve::polyline(self.open_cross(entity)?).blame(entity)?,
                ]);
            }
            Kind::CircleProfileDef => {
                let [x, y] = [Vector::x() * second.real()?, Vector::y() * second.real()?];
                let circle = Curve::ellipse(Point::origin(), x, y)
                    .and_then(|circle| circle.with_parameter_unit(self.angle_unit))
                    .blame(entity)?;
                return Ok(vec![circle.transformed(&self.optional_axes(first)?)]);
            }
            Kind::CompositeProfileDef => {
                return self.nested(entity, |reader| {
                    let parts = first.map(|part| reader.profile_curves(part.entity()?))?;
                    Ok(parts.concat())
                });
            }
            Kind::DerivedProfileDef | Kind::MirroredProfileDef => {
                let transform = self.derivation(entity)?;
                let curves =
                    self.nested(entity, |reader| reader.profile_curves(first.entity()?))?;
                let moved = curves.into_iter().map(|own| own.transformed(&transform));
                return Ok(moved.collect());
            }
            _ if has_no_wall(entity) => vec![self.placed_standard(entity)?],
            _ => self.profiles(entity)?,
        };
        let closed = |ring: &[Point2]| {
            Curve::polyline(ring.iter().chain(ring.first()).copied().map(lift)).blame(entity)
        };
        let rings = regions
            .iter()
            .flat_map(|region| [region.outline()].into_iter().chain(region.holes()));
        rings.map(closed).collect()
    }

    /// From the parent of a derived or mirrored profile to itself.
    pub(super) fn derivation(&mut self, entity: Entity) -> Parsed<Transform> {
        if entity.kind() == Kind::MirroredProfileDef {
            let axes = [-Vector::x(), Vector::y(), Vector::z()];
            return Ok(frame(Point::origin(), axes));
        }
        operator(entity.attributes::<4>()[3].entity()?, &mut self.faults)
    }

    fn placed_standard(&mut self, entity: Entity) -> Parsed<Profile> {
        let profile = self.standard_profile(entity)?;
        let position = self.optional_axes(entity.attributes::<3>()[2])?;
        self.placed(profile, &position, entity)
    }

    fn placed(&mut self, profile: Profile, by: &Transform, entity: Entity) -> Parsed<Profile> {
        if *by == Transform::identity() {
            return Ok(profile);
        }
        let moved = |point: Point2| by * lift(point);
        let outline: Vec<Point> = profile.outline().iter().copied().map(moved).collect();
        self.say_flattened(entity, &outline);
        profile.mapped(|point| moved(point).xy()).blame(entity)
    }

    pub(super) fn say_flattened(&mut self, entity: Entity, line: &[Point]) {
        if self.modeller.leaves_ground(line) {
            let written = "its points are 3D, and off their plane";
            self.guess(entity, written, Guess::FlattenedProfile);
        }
    }

    /// As [`Self::profiles`], in coordinates of their own if the profile's points are in another
    /// plane than they should be.
    pub(super) fn raised_profiles(
        &mut self,
        entity: Entity<'a>,
    ) -> Parsed<(Vec<Profile>, Option<Transform>)> {
        if !is_arbitrary(entity) {
            return Ok((self.profiles(entity)?, None));
        }
        let [_, _, outline, voids] = entity.attributes();
        let outline = self.outline(outline.entity()?)?;
        let is_raised = self.modeller.leaves_ground(&outline.1);
        let frame = is_raised
            .then(|| self.modeller.frame_of(&outline.1))
            .flatten();
        if frame.is_some() {
            self.guess(
                outline.0,
                "its points are 3D, and off the plane of its profile",
                Guess::RaisedProfile,
            );
        }
        Ok((self.regions(entity, outline, voids, frame)?, frame))
    }

    /// Points along a curve that should be closed.
    pub(super) fn outline(&mut self, curve: Entity<'a>) -> Parsed<Outline<'a>> {
        let line = self.sampled(curve)?;
        if let [first, .., last] = line[..] {
            self.say_bridged(curve, "its ends do not meet", (last - first).norm(), last);
        }
        Ok((curve, line))
    }

    /// What is inside an outline, seen in plan.
    pub(super) fn enclosed(&mut self, (curve, line): &Outline) -> Parsed<Vec<Profile>> {
        let (regions, is_tangled) = self.modeller.enclosed(line).blame(*curve)?;
        if is_tangled {
            self.guess(
                *curve,
                "it crosses itself or touches itself",
                Guess::TangledOutline,
            );
        }
        Ok(regions)
    }

    /// What is inside an outline and outside a list of `voids`, in the plane of a `frame` or of
    /// their `owner`.
    pub(super) fn regions(
        &mut self,
        owner: Entity,
        outline: Outline<'a>,
        voids: Value<'a>,
        frame: Option<Transform>,
    ) -> Parsed<Vec<Profile>> {
        let inverse = frame.and_then(Transform::try_inverse);
        let enclosed = |reader: &mut Self, mut outline: Outline| {
            if let Some(inverse) = inverse {
                outline
                    .1
                    .iter_mut()
                    .for_each(|point| *point = inverse * *point);
            }
            reader.say_flattened(outline.0, &outline.1);
            reader.enclosed(&outline)
        };
        let (outline, mut holes) = (enclosed(self, outline)?, Vec::new());
        for void in voids.given().map_or(Ok(Vec::new()), Value::entities)? {
            let void = self.outline(void)?;
            match enclosed(self, void) {
                Ok(regions) => holes.extend(regions),
                Err(fault) => self
                    .faults
                    .push(fault.so("this hole is left out").as_warning()),
            }
        }
        let (regions, are_misplaced) = self.modeller.less_voids(outline, holes);
        if regions.is_empty() {
            return Err(owner.fault("its voids leave nothing of it"));
        } else if are_misplaced {
            self.guess(
                owner,
                "its voids are not apart and inside its outline",
                Guess::MisplacedVoids,
            );
        }
        Ok(regions)
    }
}
