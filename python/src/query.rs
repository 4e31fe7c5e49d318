//! Questions about points, rays and clashes.

use std::ops::Range;

use brepsmith::{Containment, Hit};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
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

/// `Hits` for a number of queries. They are answered a batch at a time, so that what the kernel
/// returns is still in the cache when it is copied.
fn hits<'py>(
    py: Python<'py>,
    count: usize,
    answer: impl Fn(Range<usize>) -> Result<Vec<Option<Hit>>> + Send,
) -> Result<Any<'py>> {
    const BATCH: usize = 1 << 14;
    let rows = || PyArray2::<f64>::zeros(py, [count, 3], false).readwrite();
    let (mut points, mut normals) = (rows(), rows());
    let mut distances = PyArray1::<f64>::zeros(py, count, false).readwrite();
    let mut sources = PyArray1::<u64>::zeros(py, count, false).readwrite();
    let columns = (
        arrays::triples_mut(&mut points)?,
        arrays::triples_mut(&mut normals)?,
        distances.as_slice_mut().map_err(PyErr::from)?,
        sources.as_slice_mut().map_err(PyErr::from)?,
    );
    run(py, move || {
        let (points, normals, distances, sources) = columns;
        for start in (0..count).step_by(BATCH) {
            for (i, hit) in (start..).zip(answer(start..count.min(start + BATCH))?) {
                points[i] = hit.map_or([f64::NAN; 3], |hit| hit.point().into());
                normals[i] = hit.map_or([f64::NAN; 3], |hit| hit.normal().into());
                distances[i] = hit.map_or(f64::INFINITY, |hit| hit.distance());
                sources[i] = hit.map_or(0, |hit| hit.source());
            }
        }
        Result::Ok(())
    })??;
    Ok(record!(
        py,
        Hits {
            points: &**points,
            distances: &**distances,
            normals: &**normals,
            sources: &**sources,
        }
    ))
}

const PLACES: [&str; 3] = ["inside", "boundary", "outside"];

/// An index in [`PLACES`].
fn place(containment: Containment) -> usize {
    match containment {
        Containment::Inside => 0,
        Containment::Boundary => 1,
        Containment::Outside => 2,
    }
}

#[pymethods]
impl SpatialIndex {
    /// Where a point is: "inside", "outside" or exactly on the "boundary". It has a meaning for a
    /// watertight surface.
    fn classify(&self, point: &Any<'_>) -> Result<&'static str> {
        Ok(PLACES[place(self.inner.classify(arrays::point::<3>(point, "point")?))])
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

    /// `classify` for each row of an (n, 3) array, as an array of its words, on all threads.
    fn classify_points<'py>(&self, points: &Any<'py>) -> Result<Any<'py>> {
        let (py, points) = (points.py(), arrays::points::<3>(points, "points")?);
        let places = run(py, || self.inner.classify_points(&points))?;
        let words = py.import("numpy")?.call_method1("array", (PLACES,))?;
        Ok(words.get_item(PyArray1::from_iter(py, places.into_iter().map(place)))?)
    }

    /// `cast_ray` for each row of two (n, 3) arrays, as `Hits`, on all threads. One origin or one
    /// direction serves for all rays.
    fn cast_rays<'py>(&self, origins: &Any<'py>, directions: &Any<'py>) -> Result<Any<'py>> {
        let (py, (from, along)) = (origins.py(), arrays::rays(origins, directions)?);
        let (from, along) = (arrays::triples(&from)?, arrays::triples(&along)?);
        hits(py, from.len(), |own| {
            Ok(self.inner.cast_rays(&from[own.clone()], &along[own])?)
        })
    }

    /// `closest_point` for each row of an (n, 3) array, as `Hits`, on all threads.
    fn closest_points<'py>(&self, points: &Any<'py>) -> Result<Any<'py>> {
        let (py, points) = (points.py(), arrays::points::<3>(points, "points")?);
        hits(py, points.len(), |own| {
            Ok(self.inner.closest_points(&points[own]))
        })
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
