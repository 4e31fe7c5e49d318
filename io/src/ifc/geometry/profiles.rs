//! Profiles that are made of curves or of other profiles.

use brepsmith_kernel::internal::math::lift;
use brepsmith_kernel::{Profile, Transform};

use super::{Reader, standard_profiles};
use crate::ifc::coordinates::{operator, optional_axes};
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed};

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
    /// The regions of a profile. A composite one has several, and so may one whose voids are
    /// misplaced.
    pub(super) fn profiles(&mut self, entity: Entity<'a>) -> Parsed<Vec<Profile>> {
        let [_, _, first, second] = entity.attributes();
        let profile = match entity.kind() {
            Kind::ArbitraryClosedProfileDef => self.enclosed(first.entity()?)?,
            Kind::ArbitraryProfileDefWithVoids => {
                let mut profile = self.enclosed(first.entity()?)?;
                for hole in second
                    .given()
                    .map_or(Ok(Vec::new()), |holes| holes.entities())?
                {
                    let line = self.sampled(hole)?;
                    match self.modeller.enclosed(&line).blame(hole) {
                        Ok(hole) => profile = profile.with_hole(&hole),
                        Err(fault) => self
                            .faults
                            .push(fault.so("this hole is left out").as_warning()),
                    }
                }
                let regions = self.modeller.regions(&profile).blame(entity)?;
                return if regions.is_empty() {
                    Err(entity.fault("its voids leave nothing of it"))
                } else {
                    Ok(regions)
                };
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
                    operator(second.entity()?)
                }?;
                let parents = self.nested(entity, |reader| reader.profiles(first.entity()?))?;
                return parents
                    .into_iter()
                    .map(|parent| placed(parent, &transform, entity))
                    .collect();
            }
            _ => placed(
                standard_profiles::profile(
                    entity,
                    self.file.schema,
                    &self.modeller.resolution,
                    self.file.angle_unit,
                )?,
                &optional_axes(first)?,
                entity,
            )?,
        };
        Ok(vec![profile])
    }

    /// The region inside a curve, which is closed if it is not.
    pub(super) fn enclosed(&mut self, curve: Entity<'a>) -> Parsed<Profile> {
        let line = self.sampled(curve)?;
        self.modeller.enclosed(&line).blame(curve)
    }
}
