//! Surfaces that are items by themselves.

use std::f64::consts::TAU;

use brepsmith_kernel::internal::math::lift;
use brepsmith_kernel::internal::modelling::Modeller;
use brepsmith_kernel::{Point, Shell, ShellBuilder, TrimmedFace};

use super::Reader;
use crate::geometry::coordinates::direction;
use crate::schema::{Family, Kind};
use crate::step::{Blame, Entity, Parsed};

impl<'a> Reader<'a> {
    pub(super) fn sheet(&mut self, item: Entity<'a>) -> Parsed<Shell> {
        match item.kind() {
            Kind::SurfaceOfLinearExtrusion => self.extruded_sheet(item),
            Kind::CurveBoundedPlane => self.bounded_plane(item),
            Kind::CurveBoundedSurface => self.nested(item, |reader| reader.bounded_surface(item)),
            Kind::RectangularTrimmedSurface => self.rectangular_part(item),
            kind if kind.family() == Family::Surface => {
                let surface = self.chart(item)?.surface;
                self.modeller.patch(&surface, None, item.id).blame(item)
            }
            _ => Err(item.unsupported("body geometry")),
        }
    }

    /// The extrusion of a profile's curves. Surfaces and solids start with the same attributes.
    pub(super) fn extruded_sheet(&mut self, item: Entity<'a>) -> Parsed<Shell> {
        let [profile, position, along, depth] = item.attributes();
        let (placement, offset) = (
            self.optional_axes(position)?,
            direction(along.entity()?)? * depth.real()?,
        );
        let curves = self.profile_curves(profile.entity()?)?;
        let lines = curves.iter().map(|curve| self.modeller.sample(curve));
        let lines: Vec<Vec<Point>> = lines.collect::<Result<_, _>>().blame(item)?;
        let strips = lines.iter().flat_map(|line| line.windows(2)).map(|ends| {
            [ends[0], ends[1], ends[1] + offset, ends[0] + offset].map(|point| placement * point)
        });
        Shell::from_polygons(strips).blame(item)
    }

    fn rectangular_part(&mut self, item: Entity<'a>) -> Parsed<Shell> {
        let [basis, u1, v1, u2, v2, u_sense, v_sense] = item.attributes();
        let chart = self.chart(basis.entity()?)?;
        let [from, to] = [[u1, v1], [u2, v2]]
            .map(|[u, v]| Parsed::Ok(chart.parameters * Point::new(u.real()?, v.real()?, 0.0)));
        let (from, to) = (from?, to?);
        let range = [(0, u_sense), (1, v_sense)].map(|(axis, sense)| {
            // An angle that goes against its sense goes across the seam.
            let way = self.way_of(sense);
            let wraps = chart.is_angle[axis] && (to[axis] - from[axis]) * way <= 0.0;
            [from[axis], to[axis] + if wraps { way * TAU } else { 0.0 }]
        });
        self.modeller
            .patch(&chart.surface, Some(range), item.id)
            .blame(item)
    }

    fn bounded_plane(&mut self, item: Entity<'a>) -> Parsed<Shell> {
        let [plane, outer, inner] = item.attributes();
        let (placement, outline) = (
            self.axes(plane.entity()?.first())?,
            self.outline(outer.entity()?)?,
        );
        let regions = self.regions(item, outline, inner, None)?;
        let polygon = |region| Modeller::polygon(region, |at| placement * lift(at));
        Shell::from_polygons(regions.iter().map(polygon)).blame(item)
    }

    fn bounded_surface(&mut self, item: Entity<'a>) -> Parsed<Shell> {
        let [basis, boundaries, implicit_outer] = item.attributes();
        let (basis, mut rings) = (basis.entity()?, Vec::new());
        if implicit_outer.flag() == Some(true) {
            let whole = self.sheet(basis)?;
            let rims = whole.boundary_loops();
            rings.extend(rims.map(|rim| (rim.points().collect(), false)));
        }
        for boundary in boundaries.entities()? {
            let (_, mut line) = self.outline(boundary)?;
            line.pop();
            rings.push((line, boundary.kind() == Kind::OuterBoundaryCurve));
        }
        let (surface, mut builder) = (
            self.chart(basis)?.surface,
            ShellBuilder::new(self.modeller.resolution),
        );
        let mut face = TrimmedFace::new(&surface);
        for (ring, is_outline) in rings {
            let corners = ring.into_iter().map(|at| builder.vertex_at(at));
            let corners: Vec<usize> = corners.collect::<Result<_, _>>().blame(item)?;
            face = if is_outline {
                face.with_outline(corners)
            } else {
                face.with_loop(corners)
            };
        }
        builder.add_trimmed_face(face, item.id).blame(item)?;
        Ok(builder.build())
    }
}
