//! Pushing and pulling a face.

use super::layout::Layout;
use super::{mitre, with_whole_faces};
use crate::draft::Sources;
use crate::error::{Result, require};
use crate::finish::Tangles;
use crate::geometry::distance::cross_of;
use crate::tolerance::angle;
use crate::triangulate::triangles_of;
use crate::{Face, Point, Shell, Solid};

impl Solid {
    /// The solid with one of its faces moved outward by `distance`, or inward if that is negative.
    /// The neighbours keep their planes, and are extended or cut back.
    ///
    /// Faces in its plane that adjoin it move with it, as one face with the source of the largest. It
    /// may run into other parts: a pocket whose floor is pushed far enough becomes a hole.
    ///
    /// # Errors
    /// [`Error::AtEdge`](crate::Error::AtEdge) if an edge would be used up, and
    /// [`Error::AtFace`](crate::Error::AtFace) if the face is not its own, or the result is not one
    /// valid body.
    pub fn face_moved(&self, face: Face<'_>, distance: f64) -> Result<Solid> {
        require(distance.is_finite(), "a distance must be finite")?;
        let given = Shell::from(self.clone());
        let own = given.own_faces([face])?;
        let corners = given
            .faces()
            .filter(|face| own.contains(&face.key()))
            .flat_map(Face::vertices);
        let (mut shell, mut sources) = (with_whole_faces(&given, corners), Sources::default());
        sources.tag(&mut shell, true);
        let hit = inner_point(face).and_then(|point| shell.spatial_index().closest_point(point));
        let moved = hit
            .and_then(|hit| shell.face(hit.face()))
            .ok_or_else(|| face.error("has no area"))?;

        let mut layout = Layout::of(&shell);
        for half in moved.half_edges() {
            let [normal, neighbour] = layout.normals_beside(half);
            let slope = half.direction().cross(&neighbour);
            if slope.dot(&normal).abs() <= angle::PARALLEL {
                return Err(face.error("has a neighbour that is nearly in its plane"));
            }
            layout.set_rails(half, vec![slope * (distance / slope.dot(&normal))]);
        }
        for vertex in layout.corners() {
            let unclosed = || face.error_at(vertex.point(), "has neighbours that do not meet");
            mitre::close(&mut layout, vertex).ok_or_else(unclosed)?;
        }
        let solids = layout
            .finish(&sources, Tangles::KeepPositive)?
            .into_solids();
        match solids.map(<[Solid; 1]>::try_from) {
            Ok(Ok([solid])) => Ok(solid),
            _ => Err(face.error("cannot be moved so far and leave one valid body")),
        }
    }
}

fn inner_point(face: Face) -> Option<Point> {
    let size = |triangle: &[Point; 3]| cross_of(triangle).norm_squared();
    let [a, b, c] = triangles_of(face).max_by(|a, b| size(a).total_cmp(&size(b)))?;
    Some(a + ((b - a) + (c - a)) / 3.0)
}
