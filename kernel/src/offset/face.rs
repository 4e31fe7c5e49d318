//! Pushing and pulling a face.
//!
//! The face sweeps a slab whose sides lie in the planes of its neighbours, and a boolean adds that
//! or takes it away. The sides have the sources of those neighbours, and so merge with them.
//!
//! - **Needs:** a valid solid.
//! - **Fails:** with the edge, if the neighbours meet before the face has come far enough.
//! - **Cost:** one boolean.

use crate::error::{Result, require};
use crate::finish::{Contacts, Goal, Tangles, finish};
use crate::geometry::checked;
use crate::geometry::distance::meeting;
use crate::soup::Soup;
use crate::tolerance::{Tolerance, angle};
use crate::{BooleanOp, Face, HalfEdge, Point, Shell, Solid, Vector};

impl Solid {
    /// The solid with one of its faces moved outward by `distance`, or inward if that is negative.
    ///
    /// The neighbours keep their planes, and are extended or cut back. One that is in the plane of
    /// the face stays, behind a square step. The face may run into other parts: a pocket whose
    /// floor is pushed far enough becomes a hole.
    ///
    /// # Errors
    /// [`Error::AtEdge`](crate::Error::AtEdge) if an edge of the face would be used up, and
    /// [`Error::AtFace`](crate::Error::AtFace) if it fails [`Self::check`], the face is not its
    /// own, or the result is not one valid body.
    pub fn face_moved(&self, face: Face<'_>, distance: f64) -> Result<Solid> {
        require(distance.is_finite(), "a distance must be finite")?;
        self.require_valid()?;
        let shell = Shell::from(self.clone());
        let own = shell.own_faces([face])?;
        let face = shell
            .faces()
            .find(|face| own.contains(&face.key()))
            .unwrap_or(face);
        if distance.abs() <= self.tolerance() {
            return Ok(self.clone());
        }
        let mut slab = slab(face, distance, self.tolerance())?;
        let op = if distance > 0.0 {
            BooleanOp::Union
        } else {
            BooleanOp::Difference
        };
        if distance < 0.0 {
            slab.reverse();
        }
        let goal = Goal::new(Tolerance::new(slab.tolerance()), Contacts::Cut);
        let slabs = finish(
            slab,
            Goal {
                tangles: Tangles::KeepPositive,
                ..goal
            },
        )
        .into_solids();
        let bodies = slabs.and_then(|slabs| self.boolean(op, &slabs, self.tolerance()));
        match bodies.map(<[Solid; 1]>::try_from) {
            Ok(Ok([solid])) => Ok(solid),
            _ => Err(face.error("cannot be moved so far and leave one valid body")),
        }
    }
}

/// What a face sweeps. It is inside out if the face moves inward.
fn slab(face: Face, distance: f64, tolerance: f64) -> Result<Shell> {
    let normal = face.normal().ok_or_else(|| face.error("has no area"))?;
    // How far the line of an edge moves, within the plane of the neighbour.
    let shift = |half: HalfEdge| {
        let slope = half
            .direction()
            .cross(&half.radial().face().normal().unwrap_or(normal));
        let rise = slope.dot(&normal);
        if rise.abs() > angle::PARALLEL {
            slope * (distance / rise)
        } else {
            normal * distance
        }
    };
    // Where the edge before a corner ends, and where the next starts. They differ if the two are in
    // one line and their neighbours are not in one plane.
    let corner = |half: HalfEdge| -> [Point; 2] {
        let lines = [half.prev(), half].map(|own| (shift(own), own.direction()));
        let met = meeting(lines).map(|[along, _]| lines[0].0 + lines[0].1 * along);
        lines.map(|(own, _): (Vector, _)| half.origin().point() + met.unwrap_or(own))
    };
    let mut soup = Soup::default();
    let mut add_face = |loops: Vec<Vec<Point>>, source: u64| -> Result<()> {
        for ring in loops {
            let corners = ring
                .into_iter()
                .map(|point| Ok(soup.weld_point(checked(point)?)));
            let corners = corners.collect::<Result<Vec<u32>>>()?;
            soup.add_tidy_loop(corners);
        }
        soup.end_face(source);
        Ok(())
    };
    let rings = || face.loops().map(|ring| Vec::from_iter(ring.half_edges()));
    let moved = |ring: Vec<HalfEdge>| ring.into_iter().flat_map(corner).collect();
    let behind = |ring: Vec<HalfEdge>| ring.iter().rev().map(|own| own.origin().point()).collect();
    add_face(rings().map(moved).collect(), face.source())?;
    add_face(rings().map(behind).collect(), face.source())?;
    for half in face.half_edges() {
        let ([a, b], [before, start], [end, _]) =
            (half.segment(), corner(half), corner(half.next()));
        if let Some(edge) = half
            .edge()
            .filter(|_| (end - start).dot(&half.direction()) < -tolerance)
        {
            return Err(edge.error("is too short to move so far"));
        }
        let neighbour = half.radial().face().source();
        add_face(vec![vec![a, b, end, start]], neighbour)?;
        add_face(vec![vec![a, start, before]], neighbour)?;
    }
    soup.tolerance = Some(tolerance);
    Ok(soup.stitch())
}
