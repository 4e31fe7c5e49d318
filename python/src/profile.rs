//! Regions of a plane, which builders start from and sections end in.

use brepsmith::Section;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::arrays::{self, Any, Rows};
use crate::elements::brief;
use crate::error::{Result, usage};
use crate::options::{Resolution, fineness, not_negative};
use crate::pickle::{self, Reduced};
use crate::plane::Plane;
use crate::pool::run;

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

    /// The regions within `distance` of it; or, if that is negative, those further than that from
    /// its outside.
    ///
    /// Corners that open up are round, or `mitred`. A mitre is cut off at five times the distance.
    #[pyo3(signature = (distance, *, mitred=false, resolution=None))]
    fn offset(
        slf: &Bound<'_, Self>,
        distance: f64,
        mitred: bool,
        resolution: Option<Resolution>,
    ) -> Result<Vec<Self>> {
        offset_regions(slf, distance, mitred, resolution)
    }

    /// The regions that are in it or in `others`, which is one profile or many.
    fn union(&self, others: &Any<'_>) -> Result<Vec<Self>> {
        let tools = profiles(others)?;
        Ok(all(run(others.py(), || self.0.union(&tools))??))
    }

    /// The regions that are left when `others` are cut away.
    fn difference(&self, others: &Any<'_>) -> Result<Vec<Self>> {
        let tools = profiles(others)?;
        Ok(all(run(others.py(), || self.0.difference(&tools))??))
    }

    /// The regions that it has in common with all `others`.
    fn intersection(&self, others: &Any<'_>) -> Result<Vec<Self>> {
        let tools = profiles(others)?;
        Ok(all(run(others.py(), || self.0.intersection(&tools))??))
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

fn all(profiles: impl IntoIterator<Item = brepsmith::Profile>) -> Vec<Profile> {
    profiles.into_iter().map(Profile).collect()
}

/// Copies of one profile, or of an iterable of them.
fn profiles(given: &Any<'_>) -> PyResult<Vec<brepsmith::Profile>> {
    let copy = |own: &Any<'_>| Ok(own.cast::<Profile>()?.get().0.clone());
    match given.is_instance_of::<Profile>() {
        true => Ok(vec![copy(given)?]),
        false => given.try_iter()?.map(|own| copy(&own?)).collect(),
    }
}

/// The regions of `Section.offset`.
#[pyfunction]
pub fn offset_regions(
    regions: &Any<'_>,
    distance: f64,
    mitred: bool,
    resolution: Option<Resolution>,
) -> Result<Vec<Profile>> {
    let section = Section::new(brepsmith::Plane::horizontal(0.0)?, profiles(regions)?);
    let result = run(regions.py(), || match mitred {
        true => section.offset_mitred(distance),
        false => section.offset(distance, &fineness(resolution)),
    })??;
    Ok(all(result.regions().to_vec()))
}

/// The regions of a section's "union", "difference" or "intersection" with profiles that are in the
/// coordinates of `their_plane`.
#[pyfunction]
pub fn combine_regions(
    operation: &str,
    plane: &Plane,
    regions: &Any<'_>,
    their_plane: &Plane,
    others: &Any<'_>,
) -> Result<Vec<Profile>> {
    let (section, mut tools) = (Section::new(plane.0, profiles(regions)?), profiles(others)?);
    if their_plane.0 != plane.0 {
        let projected = |tool: brepsmith::Profile| {
            tool.mapped(|own| plane.0.project(their_plane.0.point_at(own)))
        };
        tools = tools
            .into_iter()
            .map(projected)
            .collect::<std::result::Result<_, _>>()?;
    }
    let result = run(regions.py(), || match operation {
        "union" => Some(section.union(&tools)),
        "difference" => Some(section.difference(&tools)),
        "intersection" => Some(section.intersection(&tools)),
        _ => None,
    })?;
    Ok(all(result
        .ok_or_else(|| usage("there is no such operation"))??
        .regions()
        .to_vec()))
}
