//! Extruded, revolved and swept solids.

use std::f64::consts::TAU;

use brepsmith_kernel::internal::{Curve, Guide, Skin, angle, frame, lift, ratio, round_corners};
use brepsmith_kernel::{Bounds, Point, Profile, Resolution, Shell, Transform, Vector};

use super::Reader;
use crate::ifc::coordinates::{axes, axis, direction, optional_axes};
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// Points along a directrix, and its true directions at the ends.
struct Path(Vec<Point>, Option<[Vector; 2]>);

/// Whether the StartParam and EndParam of a sweep stand for its whole directrix.
///
/// They were once mandatory, and exporters still write 0 to 1, to the number of segments, to the length, or to an angle
/// in the wrong unit. So on a curve of several parts only a stretch that starts after the start, and fits, is believed.
fn means_all(kind: Kind, curve: &Curve, [from, to]: [f64; 2]) -> bool {
    let [first, last] = curve.range();
    let is_about = |value: f64| (to - value).abs() <= ratio::TYPED * value.abs();
    let length = || (0..last as usize).map(|i| (curve.point(i as f64 + 1.0) - curve.point(i as f64)).norm()).sum();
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

/// Revit lays a profile's x along the normal of the path's plane. Its reference surface is the path extruded by 1, in a
/// place or direction that leaves the path off it, and says nothing.
fn is_placeholder(surface: Entity, directrix: Value) -> Parsed<bool> {
    let [profile, position, along, depth] = surface.attributes();
    let holds_path =
        optional_axes(position)? == Transform::identity() && direction(along.entity()?)?.z.abs() > angle::PARALLEL;
    Ok(!holds_path && depth.real_or(0.0)? == 1.0 && profile.entity()?.attributes::<3>()[2].id() == directrix.id())
}

impl<'a> Reader<'a> {
    pub(super) fn swept(&mut self, item: Entity<'a>) -> Parsed<Vec<Shell>> {
        if matches!(item.kind(), Kind::SweptDiskSolid | Kind::SweptDiskSolidPolygonal) {
            let skin = self.swept_disk(item)?;
            return Ok(self.bodies(skin, item));
        }
        let [area, position, third, fourth, fifth, sixth] = item.attributes();
        let area = area.entity()?;
        if item.kind() == Kind::ExtrudedAreaSolid && area.kind() == Kind::ArbitraryOpenProfileDef {
            return Ok(vec![self.extruded_sheet(item)?]);
        }
        let place = optional_axes(position)?;
        let [starts, ends] = match item.kind() {
            Kind::ExtrudedAreaSolidTapered | Kind::RevolvedAreaSolidTapered => {
                self.ends_of_taper([area, fifth.entity()?])?
            }
            _ => [self.profiles(area)?, Vec::new()],
        };
        let mut shells = Vec::with_capacity(starts.len());
        for (i, start) in starts.iter().enumerate() {
            let end = ends.get(i).unwrap_or(start);
            let skin = match item.kind() {
                Kind::ExtrudedAreaSolid => Skin::extrude(start, direction(third.entity()?)? * fourth.real()?),
                Kind::ExtrudedAreaSolidTapered => {
                    let top = frame(
                        (direction(third.entity()?)? * fourth.real()?).into(),
                        [Vector::x(), Vector::y(), Vector::z()],
                    );
                    Skin::loft([(start, Transform::identity()), (end, top)])
                }
                Kind::RevolvedAreaSolid | Kind::RevolvedAreaSolidTapered => {
                    let (origin, along) = axis(third.entity()?)?;
                    let [angle] = self.in_angle_unit(item, [fourth.real()?]);
                    Skin::revolve_about([start, end], origin, along, angle * self.file.angle_unit, &self.resolution)
                }
                _ => {
                    let path = self.directrix([third, fourth, fifth], 0.0)?;
                    let reference = self.reference(sixth.entity()?, third, &path.0)?;
                    self.sweep(start, path, Some(&*reference))
                }
            };
            let skin = skin.and_then(|skin| skin.transformed(&place)).blame(item)?;
            shells.extend(self.bodies(skin, item));
        }
        Ok(shells)
    }

    /// What a builder's surface encloses.
    pub(super) fn bodies(&mut self, skin: Skin, item: Entity) -> Vec<Shell> {
        let Some(bounds) = skin.shell().bounds() else { return Vec::new() };
        let finished = skin.finish(self.tolerance(&bounds));
        self.accept(finished, item)
    }

    /// Arcs are divided by angle alone, so that those of both ends get equally many corners whatever their radii.
    fn ends_of_taper(&mut self, [start, end]: [Entity<'a>; 2]) -> Parsed<[Vec<Profile>; 2]> {
        let (usual, ends) = (self.resolution, [self.profiles(start)?, self.profiles(end)?]);
        let corners = ends.iter().flatten().flat_map(Profile::outline).copied().map(lift);
        let radius = Bounds::from_points(corners).map_or(0.0, |bounds| bounds.size().amax() / 2.0);
        let angle = usual.angle().min((8.0 * usual.chord() / radius).sqrt());
        self.resolution =
            Resolution::new(radius.max(usual.chord()), angle).blame(start)?.with_max_samples(usual.max_samples());
        let (starts, ends) = (self.profiles(start), self.profiles(end));
        self.resolution = usual;
        Ok([starts?, ends?])
    }

    fn sweep(
        &self,
        profile: &Profile,
        Path(points, tangents): Path,
        reference: Option<&dyn Fn(Point) -> Vector>,
    ) -> Result<Skin, brepsmith_kernel::Error> {
        let corners = profile.outline().len() + profile.holes().map(<[_]>::len).sum::<usize>();
        if corners.saturating_mul(points.len()) > self.resolution.max_samples() {
            return Err(brepsmith_kernel::Error::TooManySamples(self.resolution.max_samples()));
        }
        Skin::sweep(profile, points, Guide { tangents, reference })
    }

    /// Where the profile's x points along the way: a fixed direction, or the normal of a surface.
    fn reference(
        &mut self,
        entity: Entity<'a>,
        directrix: Value,
        near: &[Point],
    ) -> Parsed<Box<dyn Fn(Point) -> Vector>> {
        let fixed = match entity.kind() {
            Kind::Direction => direction(entity)?,
            Kind::Plane => axes(entity.first().entity()?)? * Vector::z(),
            Kind::SurfaceOfLinearExtrusion if is_placeholder(entity, directrix)? => Vector::z(),
            _ => {
                let surface = self.surface(entity, near)?;
                return Ok(Box::new(move |point| surface.normal_near(point)));
            }
        };
        Ok(Box::new(move |_| fixed))
    }

    /// Pieces that end within `gap` of each other are taken to meet.
    fn directrix(&mut self, [curve, start, end]: [Value<'a>; 3], gap: f64) -> Parsed<Path> {
        let entity = curve.entity()?;
        let mut curve = self.curve(entity)?;
        let [first, last] = curve.range();
        let range = [start.real_or(first)?, end.real_or(last)?];
        if !means_all(entity.kind(), &curve, range) {
            curve = curve.trimmed(range[0], range[1], true).blame(entity)?;
        }
        let mut points = curve.sample(&self.resolution, gap.max(10.0 * self.joint)).blame(entity)?;
        points.dedup_by(|point, kept| (*point - *kept).norm() <= self.joint);
        if let [first, _, _, .., last] = &mut points[..]
            && (*first - *last).norm() <= self.joint
        {
            *last = *first;
        }
        Ok(Path(points, curve.end_tangents()))
    }

    fn swept_disk(&mut self, item: Entity<'a>) -> Parsed<Skin> {
        let [curve, radius, inner_radius, start, end, fillet] = item.attributes();
        let (radius, inner_radius, fillet) = (radius.real()?, inner_radius.real_or(0.0)?, fillet.real_or(0.0)?);
        // Rounded coordinates leave small steps between the pieces of a bar, which would kink it.
        let mut path = self.directrix([curve, start, end], radius / 4.0)?;
        if fillet > 0.0 {
            let closed = path.0.len() > 3 && path.0.first() == path.0.last();
            let corners: Vec<_> = path.0[usize::from(closed)..].iter().map(|&point| (point, fillet)).collect();
            path.0 = round_corners(&corners, closed, &self.resolution).blame(item)?;
            path.0.extend(path.0.first().copied().filter(|_| closed));
        }
        let mut disk = Profile::circle(radius, &self.resolution).blame(item)?;
        if inner_radius > 0.0 && inner_radius < radius {
            disk = disk.clone().with_hole(&disk.mapped(|point| point * (inner_radius / radius)).blame(item)?);
        }
        self.sweep(&disk, path, None).blame(item)
    }
}
