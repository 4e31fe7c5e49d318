//! The findings of many models in one file: a web page, or BCF.

use std::path::PathBuf;

use brepsmith::{CheckOptions, CheckReport, Error};
use pyo3::prelude::*;

use crate::arrays::Any;
use crate::error::Result;
use crate::model::Model;
use crate::options::{self, Names};
use crate::pool::run;
use crate::records;

/// Checks a model or the file at a path, and shows the result to `add`. The check happens here
/// because a report that has been to Python has lost the elements to mark.
fn check<'py>(
    model: &Any<'py>,
    options: &CheckOptions,
    mut add: impl FnMut(std::result::Result<(&brepsmith::Model, &CheckReport), &Error>) + Send,
) -> Result<Any<'py>> {
    let mut examine = |opened: std::result::Result<&brepsmith::Model, &Error>| {
        let report = opened.map_or_else(CheckReport::of_unreadable, |model| model.check(options));
        add(opened.map(|model| (model, &report)));
        report
    };
    let py = model.py();
    let report = if let Ok(model) = model.cast::<Model>() {
        model.get().read(py, |model| examine(Ok(model)))?
    } else {
        let path: PathBuf = model.extract()?;
        run(py, || examine(brepsmith::Model::open(path).as_ref()))?
    };
    records::report(py, "CheckReport", report)
}

/// A web page that lists the findings of any number of models, and shows each in 3D. It is one
/// file, and works offline.
#[pyclass(module = "brepsmith")]
#[derive(Default)]
pub struct HtmlReport {
    page: brepsmith::HtmlReport,
    files: usize,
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
    #[pyo3(signature = (model, *, tolerance=None, ignore=None, min_size=0.0, max_trial_faces=None))]
    fn add<'py>(
        &mut self,
        model: &Any<'py>,
        tolerance: Option<f64>,
        ignore: Option<Names>,
        min_size: f64,
        max_trial_faces: Option<usize>,
    ) -> Result<Any<'py>> {
        let options = options::checking(tolerance, ignore, min_size, max_trial_faces)?;
        let report = check(model, &options, |checked| match checked {
            Ok((model, report)) => self.page.add(model, report),
            Err(error) => self.page.add_unreadable(error),
        })?;
        self.files += 1;
        Ok(report)
    }

    /// Writes the page. A failure leaves an older file untouched.
    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        Ok(run(py, || self.page.save(path))??)
    }

    fn __repr__(&self) -> String {
        format!("<HtmlReport files={}>", self.files)
    }
}

/// A BCF 2.1 file with a topic for each faulty product of any number of models. Its viewpoint
/// selects the product and looks at the largest fault.
#[pyclass(module = "brepsmith")]
#[derive(Default)]
pub struct BcfReport(brepsmith::BcfReport);

#[pymethods]
impl BcfReport {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Checks a model, or the file at a path, as `HtmlReport.add` does, adds its topics, and
    /// returns its `CheckReport`.
    #[pyo3(signature = (model, *, tolerance=None, ignore=None, min_size=0.0, max_trial_faces=None))]
    fn add<'py>(
        &mut self,
        model: &Any<'py>,
        tolerance: Option<f64>,
        ignore: Option<Names>,
        min_size: f64,
        max_trial_faces: Option<usize>,
    ) -> Result<Any<'py>> {
        let options = options::checking(tolerance, ignore, min_size, max_trial_faces)?;
        check(model, &options, |checked| {
            checked
                .into_iter()
                .for_each(|(model, report)| self.0.add(model, report))
        })
    }

    /// Writes the file. A failure leaves an older one untouched.
    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        Ok(run(py, || self.0.save(path))??)
    }

    fn __repr__(&self) -> &'static str {
        "<BcfReport>"
    }
}
