//! The report as a web page.

use std::path::PathBuf;

use brepsmith::{CheckOptions, CheckReport};
use pyo3::prelude::*;

use crate::arrays::Any;
use crate::error::Result;
use crate::model::Model;
use crate::options::{self, Names};
use crate::pool::run;
use crate::records;

/// A web page that lists the findings of any number of models, and shows each in 3D. It is one
/// file, and works offline.
#[pyclass(module = "brepsmith")]
#[derive(Default)]
pub struct HtmlReport {
    page: brepsmith::HtmlReport,
    files: usize,
}

impl HtmlReport {
    /// The check happens here because a report that has been to Python has lost the elements to
    /// mark.
    fn check(&mut self, model: &brepsmith::Model, options: &CheckOptions) -> CheckReport {
        let report = model.check(options);
        self.page.add(model, &report);
        report
    }

    fn check_file(&mut self, path: PathBuf, options: &CheckOptions) -> CheckReport {
        match brepsmith::Model::open(path) {
            Ok(model) => self.check(&model, options),
            Err(error) => {
                self.page.add_unreadable(&error);
                CheckReport::of_unreadable(&error)
            }
        }
    }
}

#[pymethods]
impl HtmlReport {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Checks a model as `Model.check` does, adds its findings to the page, and returns its
    /// `CheckReport`.
    ///
    /// `model` may also be a path. If that cannot be opened, the page and the report's
    /// `diagnostics` say why.
    #[pyo3(signature = (model, *, tolerance=None, ignore=None))]
    fn add<'py>(
        &mut self,
        model: &Any<'py>,
        tolerance: Option<f64>,
        ignore: Option<Names>,
    ) -> Result<Any<'py>> {
        let (py, options) = (model.py(), options::checking(tolerance, ignore)?);
        let report = if let Ok(model) = model.cast::<Model>() {
            model.get().read(py, |model| self.check(model, &options))?
        } else {
            let path = model.extract()?;
            run(py, || self.check_file(path, &options))?
        };
        self.files += 1;
        records::report(py, "CheckReport", report)
    }

    /// Writes the page. A failure leaves an older file untouched.
    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        Ok(run(py, || self.page.save(path))??)
    }

    fn __repr__(&self) -> String {
        format!("<HtmlReport files={}>", self.files)
    }
}
