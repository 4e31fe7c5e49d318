//! Plain solids whose union is the layer in front of a surface.
//!
//! A point of the layer is nearest to a face, an edge or a corner. So each flat region sweeps a
//! prism, each edge that opens up a sector of a cylinder, and each corner that sticks out a sector
//! of a sphere. Neighbours share the points at which their fronts meet. Behind the surface each has
//! a root, so that they overlap each other and the solid, and rounding opens no crack.
//!
//! - **Needs:** a watertight draft with one fan at each vertex.
//! - **Fails:** never.
//! - **Cost:** O(n log n).

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use super::normals::{Joint, Normals};
use crate::build::sin_cos;
use crate::collections::{Set, cyclic_pairs};
use crate::geometry::distance::cross_of;
use crate::geometry::hull::convex_hull;
use crate::geometry::polygon::plane_normal;
use crate::geometry::sphere::{arc, filling};
use crate::geometry::unit;
use crate::soup::Soup;
use crate::tolerance::angle;
use crate::topology::wedges::unglued;
use crate::{Face, FaceKey, HalfEdge, Point, Shell, Vector, Vertex};

/// How deep the roots are, as fractions of the distance. They are shallow, so as not to reach
/// across a gap into an open face, and they differ so that no two are flush.
const FACE_ROOT: f64 = 0.02;
const EDGE_ROOT: f64 = 0.013;
const CORNER_ROOT: f64 = 0.007;

/// The pieces for the faces that are not `open`, with round ones sampled every `step` radians.
pub(super) fn of(
    shell: &Shell,
    normals: &Normals,
    open: &Set<FaceKey>,
    distance: f64,
    step: f64,
) -> Vec<Shell> {
    let layer = Layer {
        normals,
        open,
        distance,
        step,
    };
    let prisms = normals
        .regions
        .iter()
        .filter_map(|region| layer.prism(region));
    let sectors = shell.half_edges().filter_map(|half| layer.sector(half));
    let caps = shell.vertices().filter_map(|vertex| layer.cap(vertex));
    prisms.chain(sectors).chain(caps).collect()
}

struct Layer<'a> {
    normals: &'a Normals<'a>,
    open: &'a Set<FaceKey>,
    distance: f64,
    step: f64,
}

impl Layer<'_> {
    fn is_kept(&self, face: Face) -> bool {
        !self.open.contains(&face.key())
    }

    /// Adds a loop of points, each moved in its direction.
    fn add_loop(&self, soup: &mut Soup, corners: impl IntoIterator<Item = (Point, Vector)>) {
        let moved = |(point, way): (Point, Vector)| soup.weld_point(point + way * self.distance);
        let corners = Vec::from_iter(corners.into_iter().map(moved));
        soup.add_tidy_loop(corners);
    }

    /// Adds the face between two copies of a half-edge.
    fn add_strip(&self, soup: &mut Soup, half: HalfEdge, (from, to): (Vector, Vector)) {
        let [a, b] = half.segment();
        self.add_loop(soup, [(b, from), (a, from), (a, to), (b, to)]);
        soup.end_face(half.face().source());
    }

    fn prism(&self, region: &[Face]) -> Option<Shell> {
        let (front, mut soup) = (self.normals.at(region[0]), Soup::default());
        let back = front * -FACE_ROOT;
        for &face in region.iter().filter(|face| self.is_kept(**face)) {
            for ring in face.loops() {
                self.add_loop(&mut soup, ring.points().map(|point| (point, front)));
            }
            soup.end_face(face.source());
            for ring in face.loops() {
                let corners = Vec::from_iter(ring.points().map(|point| (point, back)));
                self.add_loop(&mut soup, corners.into_iter().rev());
            }
            soup.end_face(face.source());
            for half in face.half_edges() {
                if self.normals.joint(half) != Joint::Stays || !self.is_kept(half.radial().face()) {
                    self.add_strip(&mut soup, half, (front, back));
                }
            }
        }
        // A region may touch itself at a corner.
        let prism = (soup.face_count() > 0).then(|| soup.stitch())?;
        Some(if prism.is_watertight() {
            prism
        } else {
            unglued(&prism)
        })
    }

    /// The directions in which the layer goes round a half-edge, from its face on. There are none
    /// if it does not open up there.
    fn fan(&self, half: HalfEdge) -> Vec<Vector> {
        let [own, other] = self.normals.beside(half);
        let (is_kept, goes_on) = (
            self.is_kept(half.face()),
            self.is_kept(half.radial().face()),
        );
        if is_kept && !goes_on {
            // At the rim of an opening it goes on through the open face, and well out of the solid.
            let beyond = half.direction().cross(&own);
            let through = FRAC_PI_2 + other.dot(&beyond).atan2(other.dot(&own));
            let turn = (through.max(0.0) + FRAC_PI_4).min(PI);
            let count = (turn / self.step).ceil().max(2.0);
            let turned = (0..=count as usize).map(|i| sin_cos(turn * i as f64 / count));
            turned.map(|(sin, cos)| own * cos + beyond * sin).collect()
        } else if is_kept && self.normals.joint(half) == Joint::Opens {
            arc(own, other, self.step)
        } else {
            Vec::new()
        }
    }

    fn sector(&self, half: HalfEdge) -> Option<Shell> {
        if half.radial().slot() < half.slot() && self.is_kept(half.radial().face()) {
            return None;
        }
        let (mut section, mut soup) = (self.fan(half), Soup::default());
        let middle = unit(section.iter().sum())?;
        let across = half.direction().cross(&middle);
        section.extend([across - middle, -across - middle].map(|root| root * EDGE_ROOT));
        cyclic_pairs(&section).for_each(|pair| self.add_strip(&mut soup, half, pair));
        for end in half.segment().into_iter().rev() {
            self.add_loop(&mut soup, section.iter().map(|&way| (end, way)));
            soup.end_face(half.face().source());
            section.reverse();
        }
        Some(soup.stitch())
    }

    fn cap(&self, vertex: Vertex) -> Option<Shell> {
        let kept = vertex.half_edges().filter(|half| self.is_kept(half.face()));
        let rim = kept
            .clone()
            .map(HalfEdge::prev)
            .filter(|half| !self.is_kept(half.radial().face()));
        let fans = kept.clone().chain(rim.clone()).map(|half| self.fan(half));
        let fans = Vec::from_iter(fans.filter(|fan| !fan.is_empty()));
        if fans.len() < 2 {
            return None;
        }
        // The vertex is nearest in the directions that point away from all of its edges and faces.
        let mut walls = Vec::from_iter(rim.map(|half| -half.direction()));
        for half in kept.clone() {
            let (normal, out, back) = (
                self.normals.at(half.face()),
                half.direction(),
                -half.prev().direction(),
            );
            let is_wide = out.cross(&back).dot(&normal) < angle::STRAIGHT;
            walls.push(out);
            walls.extend(unit(normal.cross(&(out - back))).filter(|_| is_wide));
        }
        let (axis, corners) = cone_behind(&walls)?;
        let is_in_front = |face| {
            corners
                .iter()
                .any(|own| own.dot(&self.normals.at(face)) > angle::PARALLEL)
        };
        let face = kept.map(HalfEdge::face).find(|face| is_in_front(*face))?;

        let root = [
            [1.0, 1.0, 1.0],
            [1.0, -1.0, -1.0],
            [-1.0, 1.0, -1.0],
            [-1.0, -1.0, 1.0],
        ];
        let ways = (fans.into_iter().flatten())
            .chain(filling(axis, &corners, &walls, self.step))
            .chain(root.map(|way| Vector::from(way) * CORNER_ROOT));
        let points = Vec::from_iter(ways.map(|way| vertex.point() + way * self.distance));
        let triangles = convex_hull(&points, 0.0)?;
        let mut cap = Soup::from_triangles(points, triangles.into_flattened()).stitch();
        cap.map_sources(|_| face.source());
        Some(cap)
    }
}

/// A direction inside the cone that is behind the planes with these normals, and those of its
/// edges. `None` if it has no inside.
fn cone_behind(walls: &[Vector]) -> Option<(Vector, Vec<Vector>)> {
    // It is dual to the cone that the normals span.
    let points = Vec::from_iter(
        [Vector::zeros()]
            .iter()
            .chain(walls)
            .map(|&own| Point::from(own)),
    );
    let edges: Vec<Vector> = match convex_hull(&points, 0.0) {
        Some(triangles) => {
            let at_apex = triangles.into_iter().filter(|own| own.contains(&0));
            at_apex
                .filter_map(|own| unit(cross_of(&own.map(|i| points[i as usize]))))
                .collect()
        }
        None => plane_normal(&points).map(|own| vec![own, -own])?,
    };
    let is_inside = |way: &Vector| walls.iter().all(|wall| wall.dot(way) < -angle::PARALLEL);
    // The edges of a wedge are opposite, and their sum says nothing.
    let middles = [edges.iter().sum(), -walls.iter().sum::<Vector>()];
    Some((middles.into_iter().filter_map(unit).find(is_inside)?, edges))
}
