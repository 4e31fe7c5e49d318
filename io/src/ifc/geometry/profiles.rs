//! Profiles that are made of curves or of other profiles.

use brepsmith_kernel::internal::math::lift;
use brepsmith_kernel::{Point, Profile, Transform};

use super::Reader;
use super::standard_profiles::has_no_wall;
use crate::guess::Guess;
use crate::ifc::coordinates::operator;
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

fn placed(profile: Profile, transform: &Transform, entity: Entity) -> Parsed<Profile> {
    if *transform == Transform::identity() {
        Ok(profile)
    } else {
        profile
            .mapped(|point| (transform * lift(point)).xy())
            .blame(entity)
    }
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
                self.modeller.band(&centre, second.real()?).blame(entity)?
            }
            Kind::CompositeProfileDef => {
                return self.nested(entity, |reader| {
                    Ok(first.map(|part| reader.profiles(part.entity()?))?.concat())
                });
            }
            Kind::DerivedProfileDef | Kind::MirroredProfileDef => {
                let mirror = || {
                    Ok(nalgebra::convert_unchecked(
                        nalgebra::Scale3::new(-1.0, 1.0, 1.0).to_homogeneous(),
                    ))
                };
                let transform = if entity.kind() == Kind::MirroredProfileDef {
                    mirror()
                } else {
                    operator(second.entity()?, &mut self.faults)
                }?;
                let parents = self.nested(entity, |reader| reader.profiles(first.entity()?))?;
                return parents
                    .into_iter()
                    .map(|parent| placed(parent, &transform, entity))
                    .collect();
            }
            _ if has_no_wall(entity) => return Err(entity.fault("its wall has no thickness")),
            _ => self.placed_standard(entity)?,
        };
        Ok(vec![profile])
    }

    pub(super) fn placed_standard(&mut self, entity: Entity) -> Parsed<Profile> {
        let profile = self.standard_profile(entity)?;
        placed(
            profile,
            &self.optional_axes(entity.attributes::<3>()[2])?,
            entity,
        )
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
            if reader.modeller.leaves_ground(&outline.1) {
                reader.guess(
                    outline.0,
                    "its points are 3D, and off their plane",
                    Guess::FlattenedProfile,
                );
            }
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
