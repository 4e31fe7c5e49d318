//! The solid around some points.

use crate::draft::Sources;
use crate::error::{Error, Result};
use crate::finish::{Contacts, Goal, finish_draft};
use crate::geometry::checked;
use crate::geometry::hull::convex_hull;
use crate::soup::Soup;
use crate::tolerance::{Tolerance, drift};
use crate::{Bounds, Point, Solid};

impl Solid {
    /// The smallest convex solid around some points. Its faces are polygons, and their sources count
    /// them.
    ///
    /// # Errors
    /// If a point is not finite, or all lie in one plane.
    pub fn hull(points: impl IntoIterator<Item = impl Into<Point>>) -> Result<Self> {
        const FLAT: Error = Error::NotSolid("its points lie in one plane");
        let points = points.into_iter().map(|point| checked(point.into()));
        let points = points.collect::<Result<Vec<Point>>>()?;
        let bounds = Bounds::around(points.iter().copied());
        let triangles = convex_hull(&points, drift(&bounds)).ok_or(FLAT)?;
        let mut draft = Soup::from_triangles(points, triangles.into_flattened()).stitch();
        // Faces merge only if they have one source.
        draft.map_sources(|_| 0);
        let mut sources = Sources::default();
        sources.tag(&mut draft, false);
        let goal = Goal::new(Tolerance::of_shape(&bounds, None), Contacts::Notch);
        let mut solids = finish_draft(draft, &sources, goal).into_solids()?;
        let (mut solid, mut numbers) = (solids.pop().ok_or(FLAT)?, 0..);
        solid.map_sources(|_| numbers.next().unwrap_or_default());
        Ok(solid)
    }
}
