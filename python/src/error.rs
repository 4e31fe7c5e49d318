//! From the library's errors to the exceptions of `_errors.py`.

use std::path::Path;

use brepsmith::{ErrorKind, GeometryError};
use pyo3::prelude::*;

/// A Python exception that `?` can also make of the library's errors.
pub struct Failure(PyErr);

pub type Result<T> = std::result::Result<T, Failure>;

fn exception(class: &str, message: String, path: Option<&Path>) -> Failure {
    let make = |py: Python<'_>| {
        let error = py
            .import("brepsmith._errors")?
            .getattr(class)?
            .call1((message,))?;
        error.setattr("path", path)?;
        Ok(PyErr::from_value(error))
    };
    Failure(Python::attach(make).unwrap_or_else(|error| error))
}

pub fn usage(message: impl Into<String>) -> Failure {
    exception("UsageError", message.into(), None)
}

pub fn damaged(message: impl Into<String>) -> Failure {
    exception("FormatError", message.into(), None)
}

pub fn invalid_key(message: impl Into<String>) -> Failure {
    exception("InvalidKeyError", message.into(), None)
}

/// As `From`, for a file to read: one that is not there raises a `FileNotFoundError` too.
pub fn unreadable(error: brepsmith::Error) -> Failure {
    let is_missing = error
        .path()
        .is_some_and(|path| matches!(path.try_exists(), Ok(false)));
    match error.kind() {
        ErrorKind::Io if is_missing => {
            exception("MissingFileError", error.to_string(), error.path())
        }
        _ => error.into(),
    }
}

impl From<brepsmith::Error> for Failure {
    fn from(error: brepsmith::Error) -> Self {
        let class = match error.kind() {
            ErrorKind::Io => "FileError",
            ErrorKind::Format => "FormatError",
            ErrorKind::Limit => "LimitError",
            ErrorKind::Usage => "UsageError",
            ErrorKind::Geometry => "GeometryError",
            _ => "Error",
        };
        exception(class, error.to_string(), error.path())
    }
}

impl From<GeometryError> for Failure {
    fn from(error: GeometryError) -> Self {
        use GeometryError::*;
        let class = match error {
            StaleKey => "InvalidKeyError",
            TooManySamples(_) => "LimitError",
            BadPoint(_) | EmptyLoop { .. } | IndexOutOfRange { .. } | InvalidArgument(_) => {
                "UsageError"
            }
            _ => "GeometryError",
        };
        exception(class, error.to_string().replace("Solid::", "Solid."), None)
    }
}

macro_rules! from_python {
    ($($Error:ty),*) => {$(
        impl From<$Error> for Failure {
            fn from(error: $Error) -> Self {
                Self(error.into())
            }
        }
    )*};
}

from_python!(
    PyErr,
    pyo3::pycell::PyBorrowError,
    pyo3::pycell::PyBorrowMutError
);

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}
