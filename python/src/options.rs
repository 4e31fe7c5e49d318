//! From keyword arguments to the library's options.

use brepsmith::{CheckOptions, Closure, MeshOptions, ReadOptions, RepairOptions, RepairStep, Rule};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyType};

use crate::arrays::Any;
use crate::error::{Result, usage};
use crate::pickle::{self, Reduced};

/// One string, or any iterable of them.
#[derive(Default)]
pub struct Names(Vec<String>);

impl FromPyObject<'_, '_> for Names {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if value.is_instance_of::<PyString>() {
            return Ok(Self(vec![value.extract()?]));
        }
        value
            .try_iter()?
            .map(|name| name?.extract())
            .collect::<PyResult<_>>()
            .map(Self)
    }
}

pub fn not_negative(value: f64, name: &str) -> Result<f64> {
    if value.is_finite() && value >= 0.0 {
        Ok(value)
    } else {
        Err(usage(format!("{name} must be 0 or more, not {value}")))
    }
}

fn tolerance(value: Option<f64>) -> Result<Option<f64>> {
    value
        .map(|value| not_negative(value, "tolerance"))
        .transpose()
}

fn one_of<T: Copy>(all: &[T], name_of: fn(T) -> &'static str, what: &str, name: &str) -> Result<T> {
    all.iter()
        .copied()
        .find(|known| name_of(*known) == name)
        .ok_or_else(|| {
            let known: Vec<_> = all.iter().copied().map(name_of).collect();
            usage(format!(
                "{name:?} is not a {what}; those are {}",
                known.join(", ")
            ))
        })
}

pub fn step(name: &str) -> Result<RepairStep> {
    one_of(RepairStep::ALL, RepairStep::name, "repair step", name)
}

pub fn closure(name: &str) -> Result<Closure> {
    match name {
        "unstated" => Ok(Closure::Unstated),
        "open" => Ok(Closure::Open),
        "closed" => Ok(Closure::Closed),
        _ => Err(usage(format!(
            "closure must be \"closed\", \"open\" or \"unstated\", not {name:?}"
        ))),
    }
}

pub fn checking(
    near: Option<f64>,
    ignore: Option<Names>,
    min_size: f64,
    max_trial_faces: Option<usize>,
) -> Result<CheckOptions> {
    let mut options = CheckOptions::default();
    options.min_size = not_negative(min_size, "min_size")?;
    options.max_trial_faces = max_trial_faces.unwrap_or(options.max_trial_faces);
    options.tolerance = tolerance(near)?;
    let names = ignore.unwrap_or_default().0;
    options.ignore = names
        .iter()
        .map(|name| one_of(Rule::ALL, Rule::name, "rule", name))
        .collect::<Result<_>>()?;
    Ok(options)
}

pub fn repairing(
    near: Option<f64>,
    max_gap: f64,
    close_sheets: bool,
    max_crossings: Option<usize>,
) -> Result<RepairOptions> {
    let mut options = RepairOptions::default();
    options.tolerance = tolerance(near)?;
    options.max_gap = not_negative(max_gap, "max_gap")?;
    options.close_sheets = close_sheets;
    options.max_crossings = max_crossings.unwrap_or(options.max_crossings);
    Ok(options)
}

pub fn reading(
    unit: &str,
    encoding: Option<String>,
    groups: bool,
    max_depth: Option<usize>,
    max_instances: Option<u64>,
    max_triangles: Option<u64>,
    max_unzipped_bytes: Option<u64>,
) -> Result<ReadOptions> {
    let mut options = ReadOptions::default();
    (options.unit, options.encoding, options.groups) = (unit.parse()?, encoding, groups);
    let limits = &mut options.limits;
    limits.max_depth = max_depth.unwrap_or(limits.max_depth);
    limits.max_instances = max_instances.unwrap_or(limits.max_instances);
    limits.max_triangles = max_triangles.unwrap_or(limits.max_triangles);
    limits.max_unzipped_bytes = max_unzipped_bytes.unwrap_or(limits.max_unzipped_bytes);
    Ok(options)
}

pub fn meshing(
    types: Option<Names>,
    exclude_types: Option<Names>,
    guids: Option<Names>,
    storeys: Option<Names>,
    include_hidden: bool,
    ignore_openings: bool,
    type_colours: bool,
    resolution: Option<Resolution>,
) -> Result<MeshOptions> {
    // To the library an empty list means everything, which a query that found nothing does not.
    let chosen = |names: Option<Names>, argument: &str| match names {
        Some(Names(names)) if names.is_empty() => Err(usage(format!(
            "{argument} is empty; pass None to choose all"
        ))),
        names => Ok(names.unwrap_or_default().0),
    };
    let mut options = MeshOptions::default();
    (options.types, options.guids) = (chosen(types, "types")?, chosen(guids, "guids")?);
    (options.storeys, options.type_colours) = (chosen(storeys, "storeys")?, type_colours);
    options.exclude_types = exclude_types.unwrap_or_default().0;
    (options.include_hidden, options.ignore_openings) = (include_hidden, ignore_openings);
    options.resolution = fineness(resolution);
    Ok(options)
}

pub fn fineness(resolution: Option<Resolution>) -> brepsmith::Resolution {
    resolution
        .map(|resolution| resolution.0)
        .unwrap_or_default()
}

/// How finely curves become straight segments.
///
/// A segment strays at most `chord` metres from its curve (0.005 by default), and spans at most
/// `angle` radians of turning (13°). One curve, surface or sweep may have `max_samples` points (two
/// million). In a STEP file, the default chord is at most a thousandth of the size of each part.
#[pyclass(module = "brepsmith", frozen, eq, from_py_object)]
#[derive(Clone, Copy, PartialEq)]
pub struct Resolution(brepsmith::Resolution);

#[pymethods]
impl Resolution {
    #[new]
    #[pyo3(signature = (*, chord=None, angle=None, max_samples=None))]
    fn new(chord: Option<f64>, angle: Option<f64>, max_samples: Option<usize>) -> Result<Self> {
        let usual = brepsmith::Resolution::default();
        let angle = angle.unwrap_or(usual.angle());
        let resolution = match chord {
            Some(chord) => brepsmith::Resolution::new(chord, angle),
            None => brepsmith::Resolution::of_angle(angle),
        }?;
        Ok(Self(resolution.with_max_samples(
            max_samples.unwrap_or(usual.max_samples()),
        )))
    }

    /// The furthest that a segment may stray from its curve, in metres.
    #[getter]
    fn chord(&self) -> f64 {
        self.0.chord()
    }

    /// The most that a curve may turn within one segment, in radians.
    #[getter]
    fn angle(&self) -> f64 {
        self.0.angle()
    }

    /// The most points that one curve, surface or sweep may have.
    #[getter]
    fn max_samples(&self) -> usize {
        self.0.max_samples()
    }

    fn __repr__(&self) -> String {
        format!(
            "Resolution(chord={:?}, angle={:?}, max_samples={})",
            self.chord(),
            self.angle(),
            self.max_samples()
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        let chord = self.0.has_chosen_chord().then(|| self.chord());
        pickle::reduce::<Self>(py, (chord, self.angle(), self.max_samples()))
    }

    #[classmethod]
    fn _restore(_class: &Bound<'_, PyType>, version: u32, state: Any<'_>) -> Result<Self> {
        let (chord, angle, max_samples) = pickle::state(version, &state)?;
        Self::new(chord, angle, max_samples)
    }
}
