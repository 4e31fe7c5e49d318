//! Several solids as one shape: the compiled side of `Bodies`, and the operators of `Solid`.

use brepsmith::Bodies;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::arrays::Any;
use crate::error::{Result, usage};
use crate::pool::run;
use crate::shell::Shell;
use crate::solid::Solid;

/// Solids as the list that `_bodies.py` defines.
pub fn bodies(py: Python<'_>, solids: Vec<brepsmith::Solid>) -> Result<Any<'_>> {
    let solids = Vec::from_iter(solids.into_iter().map(Solid));
    Ok(py.import("brepsmith")?.call_method1("Bodies", (solids,))?)
}

/// One solid, or any iterable of them.
pub fn operands<'py>(given: &Any<'py>) -> Result<Vec<PyRef<'py, Solid>>> {
    match given.cast::<Solid>() {
        Ok(solid) => Ok(vec![solid.try_borrow()?]),
        Err(_) if given.is_instance_of::<Shell>() => Err(PyTypeError::new_err(
            "expected a Solid, not a Shell; Solid(shell) makes one",
        )
        .into()),
        Err(_) => Ok(given
            .try_iter()?
            .map(|own| Ok(own?.extract()?))
            .collect::<PyResult<_>>()?),
    }
}

/// The "union", "difference" or "intersection" of two shapes, each a solid or many.
#[pyfunction]
pub fn combine_bodies<'py>(
    operation: &str,
    first: &Any<'py>,
    second: &Any<'py>,
) -> Result<Any<'py>> {
    let (py, first, second) = (first.py(), operands(first)?, operands(second)?);
    let borrowed = [&first, &second].map(|all| Vec::from_iter(all.iter().map(|own| &own.0)));
    let result = run(py, || {
        let [first, second] = borrowed.map(|all| Vec::from_iter(all.into_iter().cloned()));
        match operation {
            "union" => Some(first.union(second)),
            "difference" => Some(first.difference(second)),
            "intersection" => Some(first.intersection(second)),
            _ => None,
        }
    })?;
    bodies(
        py,
        result.ok_or_else(|| usage("there is no such operation"))??,
    )
}

#[pymethods]
impl Solid {
    fn __or__<'py>(slf: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        alone(slf)?.call_method1("__or__", (other,))
    }

    fn __sub__<'py>(slf: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        alone(slf)?.call_method1("__sub__", (other,))
    }

    fn __and__<'py>(slf: &Bound<'py, Self>, other: &Any<'py>) -> PyResult<Any<'py>> {
        alone(slf)?.call_method1("__and__", (other,))
    }
}

fn alone<'py>(solid: &Bound<'py, Solid>) -> PyResult<Any<'py>> {
    solid
        .py()
        .import("brepsmith")?
        .call_method1("Bodies", ([solid],))
}
