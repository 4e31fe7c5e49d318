//! Extruded, revolved and swept solids.

use brepsmith_kernel::internal::{Guide, frame, revolve_about, round_corners, sweep_guided};
use brepsmith_kernel::{Point, Profile, Shell, Solid, Transform, Vector};

use super::Reader;
use crate::ifc::placement::{axes, axis, direction, optional_axes};
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// Points along a directrix, and its true directions at the ends.
struct Path(Vec<Point>, Option<[Vector; 2]>);

impl<'a> Reader<'a> {
    pub(super) fn swept(&mut self, item: Entity<'a>) -> Parsed<Vec<Shell>> {
        if matches!(item.kind(), Kind::SweptDiskSolid | Kind::SweptDiskSolidPolygonal) {
            return Ok(vec![self.swept_disk(item)?.into()]);
        }
        let [area, position, third, fourth, fifth, sixth] = item.attributes();
        let area = area.entity()?;
        if item.kind() == Kind::ExtrudedAreaSolid && area.kind() == Kind::ArbitraryOpenProfileDef {
            return Ok(vec![self.extruded_sheet(item)?]);
        }
        let (starts, place) = (self.profiles(area)?, optional_axes(position)?);
        let is_tapered = matches!(item.kind(), Kind::ExtrudedAreaSolidTapered | Kind::RevolvedAreaSolidTapered);
        let ends = if is_tapered { self.profiles(fifth.entity()?)? } else { Vec::new() };
        let mut shells = Vec::with_capacity(starts.len());
        for (i, start) in starts.iter().enumerate() {
            let end = ends.get(i).unwrap_or(start);
            let solid = match item.kind() {
                Kind::ExtrudedAreaSolid => Solid::extrude(start, direction(third.entity()?)? * fourth.real()?),
                Kind::ExtrudedAreaSolidTapered => {
                    let top = frame(
                        (direction(third.entity()?)? * fourth.real()?).into(),
                        [Vector::x(), Vector::y(), Vector::z()],
                    );
                    Solid::loft([(start, Transform::identity()), (end, top)])
                }
                Kind::RevolvedAreaSolid | Kind::RevolvedAreaSolidTapered => {
                    let (origin, along) = axis(third.entity()?)?;
                    revolve_about([start, end], origin, along, fourth.real()? * self.file.angle_unit, &self.resolution)
                }
                _ => {
                    let path = self.directrix(third, fourth, fifth)?;
                    let reference = self.reference(sixth.entity()?, &path.0)?;
                    self.sweep(start, path, Some(&*reference))
                }
            };
            shells.push(solid.and_then(|solid| solid.transformed(&place)).blame(item)?.into());
        }
        Ok(shells)
    }

    fn sweep(
        &self,
        profile: &Profile,
        Path(points, tangents): Path,
        reference: Option<&dyn Fn(Point) -> Vector>,
    ) -> Result<Solid, brepsmith_kernel::Error> {
        let corners = profile.outline().len() + profile.holes().map(<[_]>::len).sum::<usize>();
        if corners.saturating_mul(points.len()) > self.resolution.max_samples() {
            return Err(brepsmith_kernel::Error::TooManySamples(self.resolution.max_samples()));
        }
        sweep_guided(profile, points, Guide { tangents, reference })
    }

    /// Where the profile's x points along the way: a fixed direction, or the normal of a surface.
    fn reference(&mut self, entity: Entity<'a>, near: &[Point]) -> Parsed<Box<dyn Fn(Point) -> Vector>> {
        let fixed = match entity.kind() {
            Kind::Direction => direction(entity)?,
            Kind::Plane => axes(entity.first().entity()?)? * Vector::z(),
            _ => {
                let surface = self.surface(entity, near)?;
                return Ok(Box::new(move |point| surface.normal_near(point)));
            }
        };
        Ok(Box::new(move |_| fixed))
    }

    fn directrix(&mut self, curve: Value<'a>, start: Value, end: Value) -> Parsed<Path> {
        let entity = curve.entity()?;
        let mut curve = self.curve(entity)?;
        let [first, last] = curve.range();
        let (from, to) = (start.real_or(first)?, end.real_or(last)?);
        // For "all of it", exporters write 0 to 1 or 0 to the number of segments, whatever the curve's own range.
        let is_compound = matches!(entity.kind(), Kind::CompositeCurve | Kind::TrimmedCurve | Kind::IndexedPolyCurve);
        let means_all = is_compound && from == 0.0 && (to == 1.0 || to == curve.piece_count() as f64);
        let stretch = match entity.kind() {
            // A trimmed curve's range here starts at 0, but the standard keeps that of its basis.
            Kind::TrimmedCurve if from != 0.0 && to - from >= (last - first) * (1.0 - 1e-6) => None,
            _ if means_all || from == to || (from <= first && to >= last * (1.0 - 1e-9) && !curve.is_endless()) => None,
            _ => Some([from, to]),
        };
        if let Some([from, to]) = stretch {
            curve = curve.trimmed(from, to, true).blame(entity)?;
        }
        let mut points = curve.sample(&self.resolution, 10.0 * self.tolerance).blame(entity)?;
        points.dedup_by(|point, kept| (*point - *kept).norm() <= self.tolerance);
        if let [first, _, _, .., last] = &mut points[..]
            && (*first - *last).norm() <= self.tolerance
        {
            *last = *first;
        }
        Ok(Path(points, curve.end_tangents()))
    }

    fn swept_disk(&mut self, item: Entity<'a>) -> Parsed<Solid> {
        let [curve, radius, inner_radius, start, end, fillet] = item.attributes();
        let (mut path, fillet) = (self.directrix(curve, start, end)?, fillet.real_or(0.0)?);
        if fillet > 0.0 {
            let closed = path.0.len() > 3 && path.0.first() == path.0.last();
            let corners: Vec<_> = path.0[usize::from(closed)..].iter().map(|&point| (point, fillet)).collect();
            path.0 = round_corners(&corners, closed, &self.resolution).blame(item)?;
            path.0.extend(path.0.first().copied().filter(|_| closed));
        }
        let (radius, inner_radius) = (radius.real()?, inner_radius.real_or(0.0)?);
        let mut disk = Profile::circle(radius, &self.resolution).blame(item)?;
        if inner_radius > 0.0 && inner_radius < radius {
            disk = disk.clone().with_hole(&disk.mapped(|point| point * (inner_radius / radius)).blame(item)?);
        }
        self.sweep(&disk, path, None).blame(item)
    }
}
