//! Extruded, revolved and swept solids.

use std::f64::consts::TAU;

use brepsmith_kernel::internal::math::{angle, ratio};
use brepsmith_kernel::internal::modelling::Directrix;
use brepsmith_kernel::{Curve, Profile, Shell, Transform, Vector};

use super::Reader;
use crate::ifc::coordinates::{axes, axis, direction, optional_axes};
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// Whether the StartParam and EndParam of a sweep stand for its whole directrix.
///
/// They were once mandatory, and exporters still write 0 to 1, to the number of segments, to the
/// length, or to an angle in the wrong unit. So on a curve of several parts only a stretch that
/// starts after the start, and fits, is believed.
fn means_all(kind: Kind, curve: &Curve, [from, to]: [f64; 2]) -> bool {
    let [first, last] = curve.range();
    let is_about = |value: f64| (to - value).abs() <= ratio::TYPED * value.abs();
    let length = || {
        (0..last as usize)
            .map(|i| (curve.point(i as f64 + 1.0) - curve.point(i as f64)).norm())
            .sum()
    };
    match kind {
        _ if from == to => true,
        _ if curve.is_endless() => false,
        Kind::CompositeCurve | Kind::TrimmedCurve | Kind::IndexedPolyCurve => {
            !(first < from && from < to && to <= last * (1.0 + ratio::SAME))
        }
        Kind::Polyline if from == 0.0 && (to == 1.0 || is_about(length())) => true,
        Kind::Circle | Kind::Ellipse => from == 0.0 && (is_about(TAU) || is_about(last)),
        _ => from <= first && to >= last,
    }
}

/// Revit lays a profile's x along the normal of the path's plane. Its reference surface is the path
/// extruded by 1, in a position or direction that leaves the path off it, and says nothing.
fn is_placeholder(surface: Entity, directrix: Value) -> Parsed<bool> {
    let [profile, position, along, depth] = surface.attributes();
    let holds_path = optional_axes(position)? == Transform::identity()
        && direction(along.entity()?)?.z.abs() > angle::PARALLEL;
    Ok(!holds_path
        && depth.real_or(0.0)? == 1.0
        && profile.entity()?.attributes::<3>()[2].id() == directrix.id())
}

impl<'a> Reader<'a> {
    pub(super) fn swept(&mut self, item: Entity<'a>) -> Parsed<Vec<Shell>> {
        if matches!(
            item.kind(),
            Kind::SweptDiskSolid | Kind::SweptDiskSolidPolygonal
        ) {
            return self.swept_disk(item);
        }
        let [area, position, third, fourth, fifth, sixth] = item.attributes();
        let area = area.entity()?;
        if item.kind() == Kind::ExtrudedAreaSolid && area.kind() == Kind::ArbitraryOpenProfileDef {
            return Ok(vec![self.extruded_sheet(item)?]);
        }
        let placement = optional_axes(position)?;
        let [starts, ends] = match item.kind() {
            Kind::ExtrudedAreaSolidTapered | Kind::RevolvedAreaSolidTapered => {
                self.ends_of_taper([area, fifth.entity()?])?
            }
            _ => [self.profiles(area)?, Vec::new()],
        };
        let offset = || Parsed::Ok(direction(third.entity()?)? * fourth.real()?);
        let mut shells = Vec::with_capacity(starts.len());
        for (i, start) in starts.iter().enumerate() {
            let end = ends.get(i).unwrap_or(start);
            let solid = match item.kind() {
                Kind::ExtrudedAreaSolid => self.modeller.extrude(start, offset()?, &placement),
                Kind::ExtrudedAreaSolidTapered => {
                    self.modeller.taper([start, end], offset()?, &placement)
                }
                Kind::RevolvedAreaSolid | Kind::RevolvedAreaSolidTapered => {
                    let axis = axis(third.entity()?)?;
                    let [angle] = self.in_angle_unit(item, [fourth.real()?]);
                    self.modeller.revolve(
                        [start, end],
                        axis,
                        angle * self.file.angle_unit,
                        &placement,
                    )
                }
                _ => {
                    let path = self.directrix([third, fourth, fifth], 0.0)?;
                    let path = self.with_reference(path, sixth.entity()?, third)?;
                    self.modeller.sweep(start, path, &placement)
                }
            };
            shells.extend(self.accept(solid.blame(item)?, item));
        }
        Ok(shells)
    }

    fn swept_disk(&mut self, item: Entity<'a>) -> Parsed<Vec<Shell>> {
        let [curve, radius, inner_radius, start, end, fillet] = item.attributes();
        let (radii, fillet) = (
            [radius.real()?, inner_radius.real_or(0.0)?],
            fillet.real_or(0.0)?,
        );
        let path = self.directrix([curve, start, end], radii[0])?;
        Ok(self.accept(self.modeller.pipe(path, radii, fillet).blame(item)?, item))
    }

    /// The profiles at both ends, with equally many corners on their arcs.
    fn ends_of_taper(&mut self, [start, end]: [Entity<'a>; 2]) -> Parsed<[Vec<Profile>; 2]> {
        let (usual, ends) = (
            self.modeller.resolution,
            [self.profiles(start)?, self.profiles(end)?],
        );
        self.modeller.resolution = self
            .modeller
            .resolution_to_match(ends.iter().flatten())
            .blame(start)?;
        let (starts, ends) = (self.profiles(start), self.profiles(end));
        self.modeller.resolution = usual;
        Ok([starts?, ends?])
    }

    /// The stretch of a curve between two parameters, as the path of a bar of some radius.
    fn directrix(&mut self, [curve, start, end]: [Value<'a>; 3], radius: f64) -> Parsed<Directrix> {
        let entity = curve.entity()?;
        let mut curve = self.curve(entity)?;
        let [first, last] = curve.range();
        let range = [start.real_or(first)?, end.real_or(last)?];
        if !means_all(entity.kind(), &curve, range) {
            curve = curve.trimmed(range[0], range[1], true).blame(entity)?;
        }
        self.modeller.directrix(&curve, radius).blame(entity)
    }

    /// Says where the profile's x points along the way: in a fixed direction, or along the normal
    /// of a surface.
    fn with_reference(
        &mut self,
        path: Directrix,
        reference: Entity<'a>,
        curve: Value,
    ) -> Parsed<Directrix> {
        let fixed = match reference.kind() {
            Kind::Direction => direction(reference)?,
            Kind::Plane => axes(reference.first().entity()?)? * Vector::z(),
            Kind::SurfaceOfLinearExtrusion if is_placeholder(reference, curve)? => Vector::z(),
            _ => {
                let surface = self.surface(reference, path.points())?;
                return path.on_surface(&surface, &self.modeller).blame(reference);
            }
        };
        Ok(path.leaning_to(fixed))
    }
}
