//! Profiles that are made of curves or of other profiles.

use brepsmith_kernel::internal::{lift, ratio, sound_regions, unit};
use brepsmith_kernel::{Point, Point2, Profile, Transform, Vector};

use super::{Reader, standard_profiles};
use crate::ifc::coordinates::{operator, optional_axes};
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed};

fn placed(profile: Profile, transform: &Transform, entity: Entity) -> Parsed<Profile> {
    if *transform == Transform::identity() {
        Ok(profile)
    } else {
        profile.mapped(|point| (transform * lift(point)).xy()).blame(entity)
    }
}

impl<'a> Reader<'a> {
    /// The regions of a profile. A composite one has several, and so may one whose voids are misplaced.
    pub(super) fn profiles(&mut self, entity: Entity<'a>) -> Parsed<Vec<Profile>> {
        let [_, _, first, second] = entity.attributes();
        let profile = match entity.kind() {
            Kind::ArbitraryClosedProfileDef => self.enclosed(first.entity()?)?,
            Kind::ArbitraryProfileDefWithVoids => {
                let mut profile = self.enclosed(first.entity()?)?;
                for hole in second.given().map_or(Ok(Vec::new()), |holes| holes.entities())? {
                    let corners = self.ring(hole)?;
                    match Profile::new(corners).blame(hole) {
                        Ok(hole) => profile = profile.with_hole(&hole),
                        Err(fault) => self.faults.push(fault.so("this hole is left out").as_warning()),
                    }
                }
                let regions = sound_regions(&profile, self.joint).blame(entity)?;
                return if regions.is_empty() {
                    Err(entity.fault("its voids leave nothing of it"))
                } else {
                    Ok(regions)
                };
            }
            Kind::CenterLineProfileDef => {
                let (line, ends) = (self.sampled(first.entity()?)?, self.curve(first.entity()?)?.end_tangents());
                thickened(line, ends, second.real()? / 2.0, self.joint).blame(entity)?
            }
            Kind::CompositeProfileDef => {
                return self.nested(entity, |reader| Ok(first.map(|part| reader.profiles(part.entity()?))?.concat()));
            }
            Kind::DerivedProfileDef | Kind::MirroredProfileDef => {
                let mirror = || Ok(nalgebra::convert_unchecked(nalgebra::Scale3::new(-1.0, 1.0, 1.0).to_homogeneous()));
                let transform =
                    if entity.kind() == Kind::MirroredProfileDef { mirror() } else { operator(second.entity()?) }?;
                let parents = self.nested(entity, |reader| reader.profiles(first.entity()?))?;
                return parents.into_iter().map(|parent| placed(parent, &transform, entity)).collect();
            }
            _ => placed(
                standard_profiles::profile(entity, self.file.schema, &self.resolution, self.file.angle_unit)?,
                &optional_axes(first)?,
                entity,
            )?,
        };
        Ok(vec![profile])
    }

    /// The region inside a curve, which is closed if it is not.
    pub(super) fn enclosed(&mut self, curve: Entity<'a>) -> Parsed<Profile> {
        Profile::new(self.ring(curve)?).blame(curve)
    }

    fn ring(&mut self, curve: Entity<'a>) -> Parsed<Vec<Point2>> {
        let mut points: Vec<Point2> = self.sampled(curve)?.iter().map(|point| point.xy()).collect();
        points.dedup_by(|point, kept| (*point - *kept).norm() <= self.joint / 10.0);
        if matches!(points[..], [first, .., last] if (first - last).norm() <= self.joint) {
            points.pop();
        }
        Ok(points)
    }
}

/// The band within `reach` of a line, mitred at its bends and square to the directions at its `ends`.
fn thickened(
    mut line: Vec<Point>,
    ends: Option<[Vector; 2]>,
    reach: f64,
    tolerance: f64,
) -> Result<Profile, brepsmith_kernel::Error> {
    line.dedup_by(|point, kept| (*point - *kept).norm() <= tolerance);
    let closed = matches!(line[..], [first, _, _, .., last] if (first - last).norm() <= tolerance);
    line.truncate(line.len() - usize::from(closed));
    let count = line.len();
    let left_of =
        |i: usize| unit(Vector::z().cross(&(line[(i + 1) % count] - line[i]))).filter(|_| closed || i + 1 < count);
    let side = |way: f64| -> Vec<Point2> {
        let shifted = |i: usize| {
            let (before, after) = match ends.filter(|_| !closed && (i == 0 || i + 1 == count)) {
                Some(ends) => (unit(Vector::z().cross(&ends[i.min(1)])), None),
                None => (left_of((i + count - 1) % count), left_of(i)),
            };
            let (a, b) = (before.or(after).unwrap_or_default(), after.or(before).unwrap_or_default());
            (line[i] + (a + b) * (way * reach / (1.0 + a.dot(&b)).max(ratio::SLIGHT))).xy()
        };
        (0..count).map(shifted).collect()
    };
    if !closed {
        return Profile::new(side(-1.0).into_iter().chain(side(1.0).into_iter().rev()));
    }
    let (a, b) = (Profile::new(side(-1.0))?, Profile::new(side(1.0))?);
    Ok(if a.area() > b.area() { a.with_hole(&b) } else { b.with_hole(&a) })
}
