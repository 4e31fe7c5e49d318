//! Surfaces: under the faces of advanced B-reps, and as items of their own.

use std::f64::consts::PI;

use brepsmith_kernel::internal::{Curve, SplineSurface, Surface, lift};
use brepsmith_kernel::{Point, Polygon, Shell, Vector};

use super::Reader;
use super::curves::{control_points, knots};
use crate::ifc::coordinates::{axes, axis, direction, optional_axes};
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed};

impl<'a> Reader<'a> {
    /// A curved surface that reaches at least to the points `near`.
    pub fn surface(&mut self, entity: Entity<'a>, near: &[Point]) -> Parsed<Surface> {
        let [first, second, third] = entity.attributes();
        let meridian = match entity.kind() {
            Kind::CylindricalSurface => Ok(Curve::line(Point::new(second.real()?, 0.0, 0.0), Vector::z())),
            Kind::SphericalSurface => {
                let radius = second.real()?;
                Curve::ellipse(Point::origin(), [-Vector::z() * radius, Vector::x() * radius], 1.0)
                    .trimmed(0.0, PI, true)
            }
            Kind::ToroidalSurface => {
                let tube = third.real()?;
                Ok(Curve::ellipse(Point::new(second.real()?, 0.0, 0.0), [Vector::x() * tube, Vector::z() * tube], 1.0))
            }
            Kind::SurfaceOfLinearExtrusion => {
                let (curve, place) = (self.swept_curve(first.entity()?)?, optional_axes(second)?);
                let along = place * direction(third.entity()?)?;
                let extruded = |curve| Surface::extruded(curve, along, near, &self.resolution).blame(entity);
                let surface = extruded(curve.clone().transformed(&place))?;
                // Revit 2020 writes the curve where it belongs, and a Position that would move it again.
                return Ok(match surface.holds(near) {
                    true => surface,
                    false => extruded(curve).ok().filter(|unmoved| unmoved.holds(near)).unwrap_or(surface),
                });
            }
            Kind::SurfaceOfRevolution => {
                let (place, (origin, along)) = (optional_axes(second)?, axis(third.entity()?)?);
                let curve = self.swept_curve(first.entity()?)?.transformed(&place);
                return Surface::revolved(curve, place * origin, place * along, near, &self.resolution).blame(entity);
            }
            Kind::BSplineSurfaceWithKnots | Kind::RationalBSplineSurfaceWithKnots => {
                return Surface::spline(spline_surface(entity)?, &self.resolution).blame(entity);
            }
            Kind::RectangularTrimmedSurface => {
                return self.nested(entity, |reader| reader.surface(first.entity()?, near));
            }
            _ => return Err(entity.unsupported("a surface")),
        };
        let place = axes(first.entity()?)?;
        Surface::revolved(
            meridian.blame(entity)?.transformed(&place),
            place * Point::origin(),
            place * Vector::z(),
            near,
            &self.resolution,
        )
        .blame(entity)
    }

    /// The curve of a profile, which is its outline if it has an area.
    fn swept_curve(&mut self, profile: Entity<'a>) -> Parsed<Curve> {
        let [_, _, first, radius] = profile.attributes();
        match profile.kind() {
            Kind::ArbitraryOpenProfileDef | Kind::ArbitraryClosedProfileDef => self.curve(first.entity()?),
            Kind::CircleProfileDef => {
                let radius = radius.real()?;
                Ok(Curve::ellipse(Point::origin(), [Vector::x() * radius, Vector::y() * radius], 1.0)
                    .transformed(&optional_axes(first)?))
            }
            _ => {
                let outline: Vec<Point> = self
                    .profiles(profile)?
                    .iter()
                    .take(1)
                    .flat_map(|region| region.outline())
                    .copied()
                    .map(lift)
                    .collect();
                Curve::polyline(&[&outline[..], &outline[..outline.len().min(1)]].concat()).blame(profile)
            }
        }
    }

    /// A bounded surface that is an item by itself.
    pub(super) fn sheet(&mut self, item: Entity<'a>) -> Parsed<Shell> {
        match item.kind() {
            Kind::SurfaceOfLinearExtrusion => self.extruded_sheet(item),
            Kind::CurveBoundedPlane => {
                let [plane, outer, inner] = item.attributes();
                let place = axes(plane.entity()?.first().entity()?)?;
                let mut ring = |curve| {
                    Parsed::Ok(
                        self.enclosed(curve)?.outline().iter().map(|&point| place * lift(point)).collect::<Vec<_>>(),
                    )
                };
                let mut polygon = Polygon::new(ring(outer.entity()?)?);
                for hole in inner.given().map_or(Ok(Vec::new()), |holes| holes.entities())? {
                    polygon = polygon.with_hole(ring(hole)?.into_iter().rev());
                }
                Shell::from_polygons([polygon]).blame(item)
            }
            _ => Err(item.unsupported("body geometry")),
        }
    }

    /// The extrusion of a curve; a surface and a solid have the same first four attributes.
    pub(super) fn extruded_sheet(&mut self, item: Entity<'a>) -> Parsed<Shell> {
        let [profile, position, along, depth] = item.attributes();
        let (place, offset) = (optional_axes(position)?, direction(along.entity()?)? * depth.real()?);
        let line = self.swept_curve(profile.entity()?)?.sample(&self.resolution, self.joint).blame(item)?;
        let strips = line
            .windows(2)
            .map(|ends| [ends[0], ends[1], ends[1] + offset, ends[0] + offset].map(|point| place * point));
        Shell::from_polygons(strips).blame(item)
    }
}

fn spline_surface(entity: Entity) -> Parsed<SplineSurface> {
    let [u_degree, v_degree, points, _, _, _, _, u_counts, v_counts, u_knots, v_knots, _, weights] =
        entity.attributes();
    let weights = weights.given().map_or(Ok(Vec::new()), |weights| weights.list())?;
    let rows = points
        .list()?
        .into_iter()
        .enumerate()
        .map(|(i, row)| control_points(row, weights.get(i).copied()))
        .collect::<Parsed<_>>()?;
    SplineSurface::new(
        [u_degree.natural()?, v_degree.natural()?],
        [knots(u_counts, u_knots)?, knots(v_counts, v_knots)?],
        rows,
    )
    .blame(entity)
}
