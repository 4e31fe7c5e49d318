//! The methods of `Solid` that reshape it: offsets, blends, moved faces and fewer faces.

use pyo3::prelude::*;

use crate::arrays::{self, Any};
use crate::bodies::bodies;
use crate::elements::{Edge, Face};
use crate::error::Result;
use crate::options::{Resolution, fineness};
use crate::plane::Plane;
use crate::pool::run;
use crate::records;
use crate::solid::Solid;

/// Binds `$views` to the kernel's views of one element or an iterable of them, if any are given.
macro_rules! views {
    (let $views:ident = $given:expr, $Element:ident, $lookup:ident) => {
        let locate = |given: &Any<'_>| -> Result<Vec<Py<$Element>>> {
            Ok(match given.cast::<$Element>() {
                Ok(one) => vec![one.clone().unbind()],
                Err(_) => given
                    .try_iter()?
                    .map(|own| Ok(own?.extract()?))
                    .collect::<PyResult<_>>()?,
            })
        };
        let mut located = Vec::new();
        if let Some(given) = $given {
            for element in locate(given)? {
                located.push(element.get().located(given.py())?);
            }
        }
        let $views = $given.map(|_| {
            Vec::from_iter(
                located
                    .iter()
                    .filter_map(|(shell, key)| shell.inner.$lookup(*key)),
            )
        });
    };
}

#[pymethods]
impl Solid {
    /// The smallest convex solid around an (n, 3) array of points. The sources count its faces.
    #[staticmethod]
    fn hull(py: Python<'_>, points: &Any<'_>) -> Result<Self> {
        let numbers = arrays::numbers(points, "points", &[None, Some(3)])?;
        let points = numbers.as_chunks::<3>().0.iter().copied();
        Self::build(py, || brepsmith::Solid::hull(points))
    }

    /// The bodies within `distance` of it; or, if that is negative, what is further than that from
    /// its outside, which may be nothing. Edges and corners that open up are round.
    #[pyo3(signature = (distance, *, resolution=None))]
    fn offset<'py>(
        &self,
        py: Python<'py>,
        distance: f64,
        resolution: Option<Resolution>,
    ) -> Result<Any<'py>> {
        bodies(
            py,
            run(py, || self.0.offset(distance, &fineness(resolution)))??,
        )
    }

    /// The bodies of the wall that is left when all is taken out that is further than `thickness`
    /// from its faces.
    ///
    /// `open` is one or more of its `faces`, which get no wall. What is too thin for a cavity stays
    /// solid.
    #[pyo3(signature = (thickness, *, open=None, resolution=None))]
    fn hollowed<'py>(
        &self,
        py: Python<'py>,
        thickness: f64,
        open: Option<&Any<'py>>,
        resolution: Option<Resolution>,
    ) -> Result<Any<'py>> {
        views!(let faces = open, Face, face);
        bodies(
            py,
            run(py, || {
                self.0
                    .hollowed(thickness, faces.unwrap_or_default(), &fineness(resolution))
            })??,
        )
    }

    /// A copy with flat strips in place of edges, which reach `distance` into both faces.
    ///
    /// `edges` is one or more of its `edges`, convex or concave; by default all that bend by more
    /// than 31°. If a strip has no room, `GeometryError` names the edge.
    #[pyo3(signature = (distance, *, edges=None))]
    fn chamfered(&self, py: Python<'_>, distance: f64, edges: Option<&Any<'_>>) -> Result<Self> {
        views!(let edges = edges, Edge, edge);
        Self::build(py, || match edges {
            Some(edges) => self.0.chamfered_at(edges, distance),
            None => self.0.chamfered(distance),
        })
    }

    /// As `chamfered`, with the surface that a ball of this radius leaves as it rolls along the
    /// edges.
    #[pyo3(signature = (radius, *, edges=None, resolution=None))]
    fn filleted(
        &self,
        py: Python<'_>,
        radius: f64,
        edges: Option<&Any<'_>>,
        resolution: Option<Resolution>,
    ) -> Result<Self> {
        views!(let edges = edges, Edge, edge);
        Self::build(py, || match edges {
            Some(edges) => self.0.filleted_at(edges, radius, &fineness(resolution)),
            None => self.0.filleted(radius, &fineness(resolution)),
        })
    }

    /// A copy with one of its `faces` moved outward by `distance`, or inward if that is negative.
    /// The neighbours keep their planes, and are extended or cut back.
    fn face_moved(&self, py: Python<'_>, face: &Face, distance: f64) -> Result<Self> {
        let (shell, key) = face.located(py)?;
        let face = shell
            .inner
            .face(key)
            .ok_or(brepsmith::GeometryError::StaleKey)?;
        Self::build(py, || self.0.face_moved(face, distance))
    }

    /// A copy with fewer vertices. No point of either surface is further than `tolerance` from the
    /// other, and its topology, validity and sharp edges stay.
    fn simplified(&self, py: Python<'_>, tolerance: f64) -> Result<Self> {
        Self::build(py, || self.0.simplified(tolerance))
    }

    /// Its shadow on a plane, cast along the normal, as a `Section`.
    fn silhouette<'py>(&self, py: Python<'py>, plane: &Plane) -> PyResult<Any<'py>> {
        records::section(py, &run(py, || self.0.silhouette(&plane.0))?)
    }
}
