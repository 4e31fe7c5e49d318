//! The solid around some points.

use crate::collections::NONE;
use crate::draft::{Sources, Tag};
use crate::error::{Error, Result};
use crate::finish::{Contacts, Goal, finish_draft};
use crate::geometry::checked;
use crate::geometry::distance::cross_of;
use crate::geometry::hull::convex_hull;
use crate::geometry::polygon::width;
use crate::soup::Soup;
use crate::tolerance::{Tolerance, drift};
use crate::{Bounds, Face, HalfEdge, Point, Shell, Solid};

impl Solid {
    /// The smallest convex solid around some points. Its faces are polygons, and their sources
    /// count them.
    ///
    /// # Errors
    /// If a point is not finite, or all lie in one plane.
    pub fn hull(points: impl IntoIterator<Item = impl Into<Point>>) -> Result<Self> {
        const FLAT: Error = Error::NotSolid("its points lie in one plane");
        let points = points.into_iter().map(|point| checked(point.into()));
        let points = points.collect::<Result<Vec<Point>>>()?;
        let bounds = Bounds::around(points.iter().copied());
        let triangles = convex_hull(&points, drift(&bounds)).ok_or(FLAT)?;
        let (tolerance, mut sources) = (Tolerance::of_shape(&bounds, None), Sources::default());
        let mut draft = stitched(&points, triangles);
        sources.tag(&mut draft, true);
        let doubtful = Vec::from_iter(
            draft
                .faces()
                .filter(|face| !is_plain(*face, tolerance))
                .map(Face::key),
        );
        for key in doubtful {
            draft.faces[key].source = Tag(draft.faces[key].source).changed().0;
        }
        let mut solids =
            finish_draft(draft, &sources, Goal::new(tolerance, Contacts::Notch)).into_solids()?;
        let (mut solid, mut numbers) = (solids.pop().ok_or(FLAT)?, 0..);
        solid.map_sources(|_| numbers.next().unwrap_or_default());
        Ok(solid)
    }
}

/// The triangles with their points in the order of use, and with one source, so that they may
/// merge.
fn stitched(points: &[Point], triangles: Vec<[u32; 3]>) -> Shell {
    let (mut soup, mut numbers) = (Soup::default(), vec![NONE; points.len()]);
    for triangle in triangles {
        for corner in triangle.map(|corner| corner as usize) {
            if numbers[corner] == NONE {
                numbers[corner] = soup.add_point(points[corner]);
            }
        }
        soup.add_face(triangle.map(|corner| numbers[corner as usize]), 0);
    }
    soup.stitch()
}

/// Whether a triangle of a convex surface needs no finishing: it is no sliver, and no neighbour is
/// in its plane.
fn is_plain(face: Face, tolerance: Tolerance) -> bool {
    let first = face.outer_loop().first();
    let sides = [first, first.next(), first.prev()];
    let corners = sides.map(|side| side.origin().point());
    let (normal, reach) = (
        cross_of(&corners),
        tolerance.corner_reach(tolerance.first_reach(0.0)),
    );
    let depth = |side: &HalfEdge| (corners[0] - side.radial().prev().origin().point()).dot(&normal);
    width(&corners) > reach && sides.iter().all(|side| depth(side) > reach * normal.norm())
}
