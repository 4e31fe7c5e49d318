//! Questions about points, rays and clashes.

use brepsmith::{Containment, Hit};
use pyo3::prelude::*;

use crate::arrays::{self, Any};
use crate::elements::Owner;
use crate::error::{Result, usage};
use crate::options::not_negative;
use crate::pool::run;
use crate::records::record;

/// A tree over a surface, which answers in about O(log n). `Shell.spatial_index` and
/// `Solid.spatial_index` build one.
///
/// It is a snapshot: later edits of the shell do not reach it.
#[pyclass(module = "brepsmith", frozen)]
pub struct SpatialIndex {
    pub inner: brepsmith::SpatialIndex,
    /// The shells that hits name.
    pub owners: Vec<Owner>,
}

impl SpatialIndex {
    fn hit<'py>(&self, py: Python<'py>, hit: Option<Hit>) -> Result<Option<Any<'py>>> {
        let Some(hit) = hit else { return Ok(None) };
        Ok(Some(record!(
            py,
            Hit {
                point: arrays::row::<3>(py, hit.point()),
                distance: hit.distance(),
                face: self.owners[hit.shell()].element(py, hit.face()),
                normal: arrays::row::<3>(py, hit.normal()),
            }
        )))
    }
}

#[pymethods]
impl SpatialIndex {
    /// Where a point is: "inside", "outside" or exactly on the "boundary". It has a meaning for a
    /// watertight surface.
    fn classify(&self, point: &Any<'_>) -> Result<&'static str> {
        Ok(
            match self.inner.classify(arrays::point::<3>(point, "point")?) {
                Containment::Inside => "inside",
                Containment::Boundary => "boundary",
                Containment::Outside => "outside",
            },
        )
    }

    /// The first point of the surface on a ray, from either side, or None. No ray slips between two
    /// faces.
    fn cast_ray<'py>(&self, origin: &Any<'py>, direction: &Any<'py>) -> Result<Option<Any<'py>>> {
        let (from, along) = (
            arrays::point::<3>(origin, "origin")?,
            arrays::point::<3>(direction, "direction")?,
        );
        if along == [0.0; 3] {
            return Err(usage("direction must have a length"));
        }
        self.hit(origin.py(), self.inner.cast_ray(from, along))
    }

    /// The point of the surface nearest to a point, or None if there is no surface.
    fn closest_point<'py>(&self, point: &Any<'py>) -> Result<Option<Any<'py>>> {
        self.hit(
            point.py(),
            self.inner
                .closest_point(arrays::point::<3>(point, "point")?),
        )
    }

    /// Whether one solid reaches into the other by more than `tolerance`.
    ///
    /// Solids that only touch do not clash, and one wholly inside the other does.
    #[pyo3(signature = (other, *, tolerance=1e-5))]
    fn clashes_with(&self, py: Python<'_>, other: &Self, tolerance: f64) -> Result<bool> {
        let tolerance = not_negative(tolerance, "tolerance")?;
        Ok(run(py, || {
            self.inner.clashes_with(&other.inner, tolerance)
        })?)
    }

    fn __repr__(&self) -> String {
        format!("<SpatialIndex shells={}>", self.owners.len())
    }
}
