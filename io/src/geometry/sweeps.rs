//! Extruded, revolved and swept solids.

use std::f64::consts::TAU;

use brepsmith_kernel::internal::math::{lift, ratio};
use brepsmith_kernel::internal::modelling::Modeller;
use brepsmith_kernel::{Bounds, Profile, Shell, Transform};

use super::Reader;
use super::alignment::is_alignment;
use super::profiles::{is_arbitrary, is_open, lineage};
use super::standard_profiles::has_no_wall;
use crate::geometry::coordinates::{axis, direction};
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed};

impl<'a> Reader<'a> {
    pub(super) fn swept(&mut self, item: Entity<'a>) -> Parsed<Vec<Shell>> {
        match item.kind() {
            Kind::SweptDiskSolid | Kind::SweptDiskSolidPolygonal => return self.swept_disk(item),
            Kind::ExtrudedAreaSolid => return self.extruded(item),
            _ => {}
        }
        let [area, position, third, fourth, fifth, sixth] = item.attributes();
        let (area, placement) = (area.entity()?, self.optional_axes(position)?);
        let [starts, ends] = match item.kind() {
            Kind::ExtrudedAreaSolidTapered | Kind::RevolvedAreaSolidTapered => {
                self.ends_of_taper(item, [area, fifth.entity()?])?
            }
            _ => [self.profiles(area)?, Vec::new()],
        };
        let mut shells = Vec::with_capacity(starts.len());
        for (i, start) in starts.iter().enumerate() {
            let end = ends.get(i).unwrap_or(start);
            let solid = match item.kind() {
                Kind::ExtrudedAreaSolidTapered => {
                    let offset = direction(third.entity()?)? * fourth.real()?;
                    self.modeller.taper([start, end], offset, &placement)
                }
                Kind::RevolvedAreaSolid | Kind::RevolvedAreaSolidTapered => {
                    let axis = axis(third.entity()?, &mut self.faults)?;
                    let angle = self.turn(item, fourth.real()?);
                    self.modeller.revolve([start, end], axis, angle, &placement)
                }
                Kind::FixedReferenceSweptAreaSolid
                | Kind::DirectrixDerivedReferenceSweptAreaSolid
                    if is_alignment(third.entity()?) =>
                {
                    let (path, x) = ([third, fourth, fifth], Some(sixth.entity()?));
                    shells.extend(self.swept_along(start.clone(), path, x, &placement)?);
                    continue;
                }
                _ => {
                    let bounds = Bounds::from_points(start.outline().iter().copied().map(lift));
                    let radius = bounds.map_or(0.0, |bounds| bounds.size().xy().min() / 2.0);
                    let path = self.directrix([third, fourth, fifth], radius)?;
                    let path = self.with_reference(path, sixth.entity()?, third)?;
                    self.modeller.sweep(start, path, &placement)
                }
            };
            shells.extend(self.accept(solid.blame(item)?, item));
        }
        Ok(self.parted(shells, item, area))
    }

    /// The lobes of one outline must not touch. The parts of a composite profile may, as items do.
    fn parted(&mut self, shells: Vec<Shell>, item: Entity, area: Entity<'a>) -> Vec<Shell> {
        if shells.len() < 2 || !lineage(area, self.file.limits()).any(is_arbitrary) {
            return shells;
        }
        self.accept(self.modeller.parted(shells), item)
    }

    fn extruded(&mut self, item: Entity<'a>) -> Parsed<Vec<Shell>> {
        let [area, position, along, depth] = item.attributes();
        let area = area.entity()?;
        if is_open(area) || has_no_wall(area) {
            self.guess(
                item,
                "its profile is a line with no thickness",
                Guess::Sheet,
            );
            return Ok(vec![self.extruded_sheet(item)?]);
        }
        let (regions, frame) = self.raised_profiles(area)?;
        let mut placement = self.optional_axes(position)?;
        let mut offset = direction(along.entity()?)? * depth.real()?;
        if let Some((frame, inverse)) = frame.zip(frame.and_then(Transform::try_inverse)) {
            (placement, offset) = (placement * frame, inverse * offset);
        }
        let mut shells = Vec::with_capacity(regions.len());
        for region in &regions {
            let prism = self.modeller.extrude(region, offset, &placement);
            shells.extend(self.accept(prism.blame(item)?, item));
        }
        Ok(self.parted(shells, item, area))
    }

    /// The angle of a revolution, in radians.
    fn turn(&mut self, item: Entity, angle: f64) -> f64 {
        let angle = angle * self.angle_factor(item, [angle]) * self.angle_unit;
        if angle.abs() > TAU * (1.0 + ratio::ROUGH) {
            self.guess(item, "its angle is more than a turn", Guess::WholeTurn);
        }
        angle
    }

    fn swept_disk(&mut self, item: Entity<'a>) -> Parsed<Vec<Shell>> {
        let [curve, radius, inner_radius, start, end, fillet] = item.attributes();
        let (radii, fillet) = (
            [radius.real()?, inner_radius.real_or(0.0)?],
            fillet.real_or(0.0)?,
        );
        if radii[1] >= radii[0] && radii[0] > 0.0 {
            self.guess(
                item,
                "its inner radius leaves its wall no thickness",
                Guess::NoBore,
            );
        }
        if radii[1] < 0.0 {
            self.guess(item, "its inner radius is negative", Guess::NoBore);
        }
        if is_alignment(curve.entity()?) {
            let disk = self.modeller.disk(radii).blame(item)?;
            return self.swept_along(disk, [curve, start, end], None, &Transform::identity());
        }
        let path = self.directrix([curve, start, end], radii[0])?;
        if fillet > 0.0 {
            let corners: Vec<_> = path.points().iter().map(|&at| (at, fillet)).collect();
            self.say_crowded(item, &corners, false);
        }
        Ok(self.accept(self.modeller.pipe(path, radii, fillet).blame(item)?, item))
    }

    /// The profiles at both ends, with equally many corners on their arcs, and with the corners
    /// that are to be joined at the same indices.
    fn ends_of_taper(
        &mut self,
        item: Entity,
        entities: [Entity<'a>; 2],
    ) -> Parsed<[Vec<Profile>; 2]> {
        let [start, end] = entities;
        let (usual, ends) = (
            self.modeller.resolution,
            [self.profiles(start)?, self.profiles(end)?],
        );
        self.modeller.resolution = self
            .modeller
            .resolution_to_match(ends.iter().flatten().flat_map(Profile::outline))
            .blame(start)?;
        let ends = self.matched(item, entities);
        self.modeller.resolution = usual;
        ends
    }

    fn matched(&mut self, item: Entity, entities: [Entity<'a>; 2]) -> Parsed<[Vec<Profile>; 2]> {
        let [mut starts, mut ends] = [self.profiles(entities[0])?, self.profiles(entities[1])?];
        if starts.len() != ends.len() {
            return Err(item.fault("its profiles have different numbers of regions"));
        }
        // Profiles that are derived, or given by dimensions, say which corner is which, and may
        // twist on purpose.
        let are_free = entities.into_iter().all(is_arbitrary);
        if are_free
            && let ([start], [end]) = (&mut starts[..], &mut ends[..])
            && start.outline().len() != end.outline().len()
        {
            let [low, high] =
                entities.map(|entity| self.sampled(entity.attributes::<3>()[2].entity()?));
            self.modeller.restore_repeats([start, end], [&low?, &high?]);
        }
        for (start, end) in starts.iter().zip(&mut ends) {
            let is_turned = are_free && Modeller::untwist(start, end);
            if start.outline().len() != end.outline().len() {
                self.guess(
                    item,
                    "its profiles have different numbers of corners",
                    Guess::TaperCorners,
                );
            } else if is_turned {
                self.guess(
                    item,
                    "its profiles start at different corners, which would twist it",
                    Guess::TaperCorners,
                );
            }
        }
        Ok([starts, ends])
    }
}
