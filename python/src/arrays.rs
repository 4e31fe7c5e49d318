//! Between numpy and the kernel's points. `_arrays.py` checks what comes in; `name` is the
//! argument's, for its errors.

use brepsmith::nalgebra::{self, Matrix4};
use brepsmith::{Bounds, Transform};
use numpy::{
    Element, PyArray1, PyArray2, PyArrayDyn, PyArrayMethods, PyReadonlyArray2, PyReadwriteArray2,
};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::error::{Result, usage};

pub type Any<'py> = Bound<'py, PyAny>;
pub type Row<'py> = Bound<'py, PyArray1<f64>>;
pub type Rows<'py, T = f64> = Bound<'py, PyArray2<T>>;

fn call<'py>(
    py: Python<'py>,
    function: &str,
    arguments: impl PyCallArgs<'py>,
) -> PyResult<Any<'py>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let module =
        MODULE.get_or_try_init(py, || py.import("brepsmith._arrays").map(Bound::unbind))?;
    module.bind(py).call_method1(function, arguments)
}

fn values<T: Element + Copy>(array: &Any<'_>) -> PyResult<Vec<T>> {
    Ok(array.cast::<PyArrayDyn<T>>()?.to_vec()?)
}

/// The finite numbers of an array of a shape, row by row. `None` stands for any length.
pub fn numbers(value: &Any<'_>, name: &str, shape: &[Option<usize>]) -> PyResult<Vec<f64>> {
    values(&call(value.py(), "numbers", (value, name, shape))?)
}

pub fn point<const N: usize>(value: &Any<'_>, name: &str) -> PyResult<[f64; N]> {
    let numbers = numbers(value, name, &[Some(N)])?;
    Ok(std::array::from_fn(|axis| numbers[axis]))
}

pub fn points<const N: usize>(value: &Any<'_>, name: &str) -> PyResult<Vec<[f64; N]>> {
    Ok(numbers(value, name, &[None, Some(N)])?
        .as_chunks()
        .0
        .to_vec())
}

type Borrowed<'py> = PyReadonlyArray2<'py, f64>;

/// As many origins as directions, none of which is zero. They are copies that nobody else holds.
pub fn rays<'py>(
    origins: &Any<'py>,
    directions: &Any<'py>,
) -> PyResult<(Borrowed<'py>, Borrowed<'py>)> {
    call(origins.py(), "rays", (origins, directions))?.extract()
}

pub fn triples<'a>(rows: &'a Borrowed<'_>) -> PyResult<&'a [[f64; 3]]> {
    Ok(rows.as_slice()?.as_chunks().0)
}

pub fn triples_mut<'a>(rows: &'a mut PyReadwriteArray2<'_, f64>) -> PyResult<&'a mut [[f64; 3]]> {
    Ok(rows.as_slice_mut()?.as_chunks_mut().0)
}

pub fn transform(value: &Any<'_>, name: &str) -> Result<Transform> {
    let numbers = numbers(value, name, &[Some(4), Some(4)])?;
    // Inverting a matrix leaves rounding in its last row.
    if numbers[12..]
        .iter()
        .zip([0.0, 0.0, 0.0, 1.0])
        .any(|(given, wanted)| (given - wanted).abs() > 1e-9)
    {
        return Err(usage(format!(
            "the last row of {name} must be 0, 0, 0, 1; a translation is the last column"
        )));
    }
    let mut matrix = Matrix4::identity();
    matrix
        .fixed_rows_mut::<3>(0)
        .copy_from(&nalgebra::Matrix3x4::from_row_slice(&numbers[..12]));
    Ok(Transform::from_matrix_unchecked(matrix))
}

/// The corners of all faces in a row, each below `vertices`, and how many each face has.
pub fn faces(value: &Any<'_>, vertices: usize) -> PyResult<(Vec<usize>, Vec<usize>)> {
    let arrays = call(value.py(), "faces", (value, vertices))?;
    Ok((values(&arrays.get_item(0)?)?, values(&arrays.get_item(1)?)?))
}

pub fn row<const N: usize>(py: Python<'_>, point: impl Into<[f64; N]>) -> Row<'_> {
    PyArray1::from_slice(py, &point.into())
}

pub fn table<T: Element, const N: usize>(
    py: Python<'_>,
    rows: Vec<[T; N]>,
) -> PyResult<Rows<'_, T>> {
    let count = rows.len();
    PyArray1::from_vec(py, rows.into_flattened()).reshape([count, N])
}

pub fn rows<'py, const N: usize>(
    py: Python<'py>,
    points: &[nalgebra::Point<f64, N>],
) -> PyResult<Rows<'py>> {
    table(
        py,
        points
            .iter()
            .map(|point| <[f64; N]>::from(point.coords))
            .collect(),
    )
}

pub fn corners(py: Python<'_>, bounds: Bounds) -> PyResult<Rows<'_>> {
    rows(py, &[bounds.min(), bounds.max()])
}
