//! Regions of a plane, which builders start from and sections end in.

use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::arrays::{self, Any, Rows};
use crate::elements::brief;
use crate::error::Result;
use crate::options::{Resolution, fineness, not_negative};
use crate::pickle::{self, Reduced};

/// The region of a plane inside `outline`, an (n, 2) array that may run either way round.
///
/// That its rings do not cross is not tested here; `Solid.check` finds it.
#[pyclass(module = "brepsmith", frozen, eq)]
#[derive(PartialEq)]
pub struct Profile(pub brepsmith::Profile);

#[pymethods]
impl Profile {
    #[new]
    fn new(outline: &Any<'_>) -> Result<Self> {
        Ok(Self(brepsmith::Profile::new(arrays::points::<2>(
            outline, "outline",
        )?)?))
    }

    /// A rectangle centred on the origin.
    #[staticmethod]
    fn rectangle(width: f64, height: f64) -> Result<Self> {
        Ok(Self(brepsmith::Profile::rectangle(width, height)?))
    }

    /// A circle centred on the origin.
    #[staticmethod]
    #[pyo3(signature = (radius, *, resolution=None))]
    fn circle(radius: f64, resolution: Option<Resolution>) -> Result<Self> {
        Ok(Self(brepsmith::Profile::circle(
            radius,
            &fineness(resolution),
        )?))
    }

    /// A polygon with rounded corners. `radii` is one number, or one for each corner.
    ///
    /// 0 leaves a corner sharp, and a radius too large for the sides is reduced to fit.
    #[staticmethod]
    #[pyo3(signature = (outline, radii, *, resolution=None))]
    fn rounded(outline: &Any<'_>, radii: &Any<'_>, resolution: Option<Resolution>) -> Result<Self> {
        let corners = arrays::points::<2>(outline, "outline")?;
        let radii = match radii.len() {
            Ok(_) => arrays::numbers(radii, "radii", &[Some(corners.len())])?,
            Err(_) => vec![radii.extract()?; corners.len()],
        };
        radii
            .iter()
            .try_for_each(|&radius| not_negative(radius, "a radius").map(drop))?;
        Ok(Self(brepsmith::Profile::rounded(
            corners.into_iter().zip(radii),
            &fineness(resolution),
        )?))
    }

    /// A copy with the outline of another profile as a further hole.
    fn with_hole(&self, hole: &Self) -> Self {
        Self(self.0.clone().with_hole(&hole.0))
    }

    /// A copy moved by an (x, y) offset.
    fn translated(&self, offset: &Any<'_>) -> Result<Self> {
        Ok(Self(
            self.0
                .clone()
                .translated(arrays::point::<2>(offset, "offset")?)?,
        ))
    }

    /// The corners of its outline, counter-clockwise, as an (n, 2) array.
    #[getter]
    fn outline<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        arrays::rows(py, self.0.outline())
    }

    /// The corners of each hole, clockwise.
    #[getter]
    fn holes<'py>(&self, py: Python<'py>) -> PyResult<Vec<Rows<'py>>> {
        self.0.holes().map(|hole| arrays::rows(py, hole)).collect()
    }

    /// The area of its outline less those of its holes.
    #[getter]
    fn area(&self) -> f64 {
        self.0.area()
    }

    fn __repr__(&self) -> String {
        let (corners, holes) = (self.0.outline().len(), self.0.holes().len());
        format!(
            "<Profile corners={corners} holes={holes} area={}>",
            brief(self.0.area())
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        let plain = |ring: &[brepsmith::Point2]| {
            ring.iter()
                .map(|point| (point.x, point.y))
                .collect::<Vec<_>>()
        };
        pickle::reduce::<Self>(
            py,
            (
                plain(self.0.outline()),
                self.0.holes().map(plain).collect::<Vec<_>>(),
            ),
        )
    }

    #[classmethod]
    fn _restore(_class: &Bound<'_, PyType>, version: u32, state: Any<'_>) -> Result<Self> {
        let (outline, holes): (Vec<[f64; 2]>, Vec<Vec<[f64; 2]>>) = pickle::state(version, &state)?;
        let mut profile = brepsmith::Profile::new(outline)?;
        for hole in holes {
            profile = profile.with_hole(&brepsmith::Profile::new(hole)?);
        }
        Ok(Self(profile))
    }
}
