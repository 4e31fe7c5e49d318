//! Planes, to cut with.

use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::arrays::{self, Any, Row};
use crate::elements::describe;
use crate::error::Result;
use crate::pickle::{self, Reduced};

/// The plane through `origin`, with its own x and y axes. Its normal points to the side called
/// above.
///
/// Its x axis is that of space projected onto it, or the y axis if x is near the normal.
#[pyclass(module = "brepsmith", frozen)]
pub struct Plane(pub brepsmith::Plane);

#[pymethods]
impl Plane {
    #[new]
    fn new(origin: &Any<'_>, normal: &Any<'_>) -> Result<Self> {
        Ok(Self(brepsmith::Plane::new(
            arrays::point::<3>(origin, "origin")?,
            arrays::point::<3>(normal, "normal")?,
        )?))
    }

    /// The level plane at a height, with the x and y axes of space.
    #[staticmethod]
    fn horizontal(z: f64) -> Result<Self> {
        Ok(Self(brepsmith::Plane::horizontal(z)?))
    }

    /// The origin of its axes.
    #[getter]
    fn origin<'py>(&self, py: Python<'py>) -> Row<'py> {
        arrays::row::<3>(py, self.0.origin())
    }

    /// Its unit normal.
    #[getter]
    fn normal<'py>(&self, py: Python<'py>) -> Row<'py> {
        arrays::row::<3>(py, self.0.normal())
    }

    /// How far a point is above the plane; negative below it.
    fn signed_distance(&self, point: &Any<'_>) -> Result<f64> {
        Ok(self.0.signed_distance(arrays::point::<3>(point, "point")?))
    }

    /// The plane's x and y of a point's foot.
    fn project<'py>(&self, point: &Any<'py>) -> Result<Row<'py>> {
        Ok(arrays::row::<2>(
            point.py(),
            self.0.project(arrays::point::<3>(point, "point")?),
        ))
    }

    /// The point in space that has this x and y in the plane.
    fn point_at<'py>(&self, point: &Any<'py>) -> Result<Row<'py>> {
        Ok(arrays::row::<3>(
            point.py(),
            self.0.point_at(arrays::point::<2>(point, "point")?),
        ))
    }

    fn __repr__(&self) -> String {
        format!(
            "Plane({}, {})",
            describe(self.0.origin()),
            describe(self.0.normal().into())
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        pickle::reduce::<Self>(
            py,
            [self.0.origin().coords, self.0.normal()].map(<[f64; 3]>::from),
        )
    }

    #[classmethod]
    fn _restore(_class: &Bound<'_, PyType>, version: u32, state: Any<'_>) -> Result<Self> {
        let [origin, normal]: [[f64; 3]; 2] = pickle::state(version, &state)?;
        Ok(Self(brepsmith::Plane::new(origin, normal)?))
    }
}
