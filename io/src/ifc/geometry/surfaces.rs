//! Surfaces: under the faces of advanced B-reps, and as items of their own.

use brepsmith_kernel::internal::math::lift;
use brepsmith_kernel::{Curve, Point, Polygon, Shell, Surface, Transform, Vector};

use super::Reader;
use super::curves::{control_points, knots};
use crate::ifc::coordinates::{axes, axis, direction, optional_axes};
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

impl<'a> Reader<'a> {
    /// A curved surface. `near` are points that are meant to be on it.
    pub fn surface(&mut self, entity: Entity<'a>, near: &[Point]) -> Parsed<Surface> {
        let [first, second, third] = entity.attributes();
        let radius = |value: Value| value.real().map(f64::abs);
        match entity.kind() {
            Kind::CylindricalSurface => {
                Surface::cylinder(&axes(first.entity()?)?, radius(second)?).blame(entity)
            }
            Kind::SphericalSurface => {
                Surface::sphere(&axes(first.entity()?)?, radius(second)?).blame(entity)
            }
            Kind::ToroidalSurface => {
                Surface::torus(&axes(first.entity()?)?, radius(second)?, radius(third)?)
                    .blame(entity)
            }
            Kind::SurfaceOfLinearExtrusion => {
                let (curve, placement) =
                    (self.swept_curve(first.entity()?)?, optional_axes(second)?);
                let along = placement * direction(third.entity()?)?;
                let surface = Surface::extruded(curve.clone().transformed(&placement), along)
                    .blame(entity)?;
                if placement == Transform::identity()
                    || self.modeller.lie_on(near, &surface).blame(entity)?
                {
                    return Ok(surface);
                }
                // Revit 2020 writes the curve where it belongs, and a Position that would move it
                // again.
                let unmoved = Surface::extruded(curve, along).blame(entity)?;
                Ok(if self.modeller.lie_on(near, &unmoved) == Ok(true) {
                    unmoved
                } else {
                    surface
                })
            }
            Kind::SurfaceOfRevolution => {
                let (placement, (origin, along)) = (optional_axes(second)?, axis(third.entity()?)?);
                let curve = self.swept_curve(first.entity()?)?.transformed(&placement);
                Surface::revolved(curve, placement * origin, placement * along).blame(entity)
            }
            Kind::BSplineSurfaceWithKnots | Kind::RationalBSplineSurfaceWithKnots => {
                spline_surface(entity)
            }
            Kind::RectangularTrimmedSurface => {
                self.nested(entity, |reader| reader.surface(first.entity()?, near))
            }
            _ => Err(entity.unsupported("a surface")),
        }
    }

    /// The curve of a profile, which is its outline if it has an area.
    fn swept_curve(&mut self, profile: Entity<'a>) -> Parsed<Curve> {
        let [_, _, first, radius] = profile.attributes();
        match profile.kind() {
            Kind::ArbitraryOpenProfileDef | Kind::ArbitraryClosedProfileDef => {
                self.curve(first.entity()?)
            }
            Kind::CircleProfileDef => {
                let radius = radius.real()?;
                let circle =
                    Curve::ellipse(Point::origin(), Vector::x() * radius, Vector::y() * radius);
                Ok(circle.blame(profile)?.transformed(&optional_axes(first)?))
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
                Curve::polyline(outline.iter().chain(outline.first()).copied()).blame(profile)
            }
        }
    }

    /// A bounded surface that is an item by itself.
    pub(super) fn sheet(&mut self, item: Entity<'a>) -> Parsed<Shell> {
        match item.kind() {
            Kind::SurfaceOfLinearExtrusion => self.extruded_sheet(item),
            Kind::CurveBoundedPlane => {
                let [plane, outer, inner] = item.attributes();
                let placement = axes(plane.entity()?.first().entity()?)?;
                let mut ring = |curve| {
                    Parsed::Ok(
                        self.enclosed(curve)?
                            .outline()
                            .iter()
                            .map(|&point| placement * lift(point))
                            .collect::<Vec<_>>(),
                    )
                };
                let mut polygon = Polygon::new(ring(outer.entity()?)?);
                for hole in inner
                    .given()
                    .map_or(Ok(Vec::new()), |holes| holes.entities())?
                {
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
        let (placement, offset) = (
            optional_axes(position)?,
            direction(along.entity()?)? * depth.real()?,
        );
        let curve = self.swept_curve(profile.entity()?)?;
        let line = self.modeller.sample(&curve).blame(item)?;
        let strips = line.windows(2).map(|ends| {
            [ends[0], ends[1], ends[1] + offset, ends[0] + offset].map(|point| placement * point)
        });
        Shell::from_polygons(strips).blame(item)
    }
}

fn spline_surface(entity: Entity) -> Parsed<Surface> {
    let [
        u_degree,
        v_degree,
        points,
        _,
        _,
        _,
        _,
        u_counts,
        v_counts,
        u_knots,
        v_knots,
        _,
        weights,
    ] = entity.attributes();
    let weights = weights
        .given()
        .map_or(Ok(Vec::new()), |weights| weights.list())?;
    let rows = points
        .list()?
        .into_iter()
        .enumerate()
        .map(|(i, row)| control_points(row, weights.get(i).copied()))
        .collect::<Parsed<Vec<_>>>()?;
    Surface::nurbs(
        [u_degree.natural()?, v_degree.natural()?],
        [knots(u_counts, u_knots)?, knots(v_counts, v_knots)?],
        rows,
    )
    .blame(entity)
}
