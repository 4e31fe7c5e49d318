//! Surfaces with no thickness: patches of curved ones, and openings in any.

use super::Modeller;
use crate::collections::Map;
use crate::curved::{Trimmed, patch};
use crate::error::Result;
use crate::geometry::overlay::{Region, Straight, difference};
use crate::geometry::point_key;
use crate::geometry::polygon::{lift, plane_normal, signed_area};
use crate::triangulate::triangles_of;
use crate::{
    Bounds, Curve, Face, Plane, Point, Point2, Polygon, Profile, Shell, ShellBuilder, Surface,
    Transform, TriangleMesh, TrimmedFace,
};

impl Modeller {
    /// A surface from one value of u to another, and of v; with `None`, all of it.
    pub fn patch(
        &self,
        surface: &Surface,
        range: Option<[[f64; 2]; 2]>,
        source: u64,
    ) -> Result<Shell> {
        patch::shell(surface, range, &self.resolution, source)
    }

    /// The polyline on a surface whose u and v are the x and y of a curve. It keeps the curve's
    /// parameter.
    pub fn on_surface(&self, curve: &Curve, surface: &Surface) -> Result<Curve> {
        patch::image(curve, surface, &self.resolution)
    }

    /// The triangles of a face, for [`Self::add_trimmed`]. Together the two do what
    /// [`ShellBuilder::add_trimmed_face`] does, but many threads can do this one at once.
    pub fn trim(builder: &ShellBuilder, face: &TrimmedFace<'_>) -> Result<Trimmed> {
        builder.trim(face)
    }

    /// Adds a face to the builder that it was trimmed with.
    pub fn add_trimmed(builder: &mut ShellBuilder, face: Trimmed, source: u64) {
        builder.add_trimmed(face, source)
    }

    /// A surface moved along its normal. It keeps its parameters.
    pub fn offset_surface(surface: Surface, distance: f64) -> Surface {
        surface.offset(distance)
    }

    /// The outer part of a torus whose tube reaches its axis, or with a `centre` below 0 the inner.
    pub fn spindle(frame: &Transform, centre: f64, radius: f64) -> Result<Surface> {
        Surface::spindle(frame, centre, radius)
    }

    /// What is outside some watertight `openings` of a shell that need not be closed.
    pub fn cut_sheet(&self, sheet: &Shell, openings: &[Shell]) -> Result<Shell> {
        let openings: Vec<(Bounds, TriangleMesh)> = openings
            .iter()
            .filter_map(|opening| {
                Some((opening.bounds()?.grown(self.joint()), opening.triangulate()))
            })
            .collect();
        let (mut polygons, mut is_cut) = (Vec::new(), false);
        for face in sheet.faces() {
            let bounds = Bounds::around(face.points());
            let near = openings.iter().filter(|(own, _)| own.intersects(&bounds));
            let near: Vec<&TriangleMesh> = near.map(|(_, mesh)| mesh).collect();
            if near.is_empty() {
                polygons.push(face.to_polygon());
                continue;
            }
            for part in self.flat_parts(face) {
                let rest = self.outside(&part, &near);
                is_cut |= rest.is_some();
                let rest = rest.unwrap_or(vec![part]).into_iter();
                polygons.extend(rest.map(|polygon| polygon.with_source(face.source())));
            }
        }
        if !is_cut {
            return Ok(sheet.clone());
        }
        // Each of two faces finds for itself where their edge is cut.
        let mut rest = Shell::from_polygons(polygons)?;
        rest.weld(self.joint());
        Ok(rest)
    }

    fn flat_parts(&self, face: Face) -> Vec<Polygon> {
        match face.normal() {
            Some(normal) if face.warp(&normal).0 > self.joint() => {
                triangles_of(face).map(Polygon::new).collect()
            }
            _ => vec![face.to_polygon()],
        }
    }

    /// What is left of a flat polygon; `None` if that is all of it.
    fn outside(&self, polygon: &Polygon, solids: &[&TriangleMesh]) -> Option<Vec<Polygon>> {
        let plane = Plane::new(polygon.outline()[0], plane_normal(polygon.outline())?).ok()?;
        let mut corners = Map::default();
        let mut flattened = |point: &Point| {
            corners.insert(point_key(&lift(plane.project(*point))), *point);
            plane.project(*point)
        };
        let rings = [polygon.outline()]
            .into_iter()
            .chain(polygon.holes())
            .filter(|ring| ring.len() >= 3);
        let rings: Region = rings
            .map(|ring| ring.iter().map(&mut flattened).collect())
            .collect();
        let whole = Profile::from_rings(rings);
        let sections = solids
            .iter()
            .flat_map(|solid| solid.section(&plane).regions().to_vec());
        let sections: Vec<Region> = sections.map(|region| region.rings).collect();
        let rest = difference(&whole.rings, &sections, Straight::Kept);
        let left: f64 = rest.iter().flatten().map(|ring| signed_area(ring)).sum();
        (whole.area() - left > self.joint() * self.joint()).then_some(())?;

        let in_space = |at: Point2| {
            let known = corners.get(&point_key(&lift(at))).copied();
            known.unwrap_or(plane.point_at(at))
        };
        let polygon = |rings| Self::polygon(&Profile { rings }, in_space);
        Some(rest.into_iter().map(polygon).collect())
    }

    /// A region as a polygon, with each corner where `place` puts it.
    pub fn polygon(region: &Profile, place: impl Fn(Point2) -> Point) -> Polygon {
        let placed = |ring: &[Point2]| ring.iter().copied().map(&place).collect::<Vec<_>>();
        let holes = region.holes().map(placed);
        holes.fold(Polygon::new(placed(region.outline())), Polygon::with_hole)
    }
}
