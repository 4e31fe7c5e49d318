//! Makes the plain results that `_reports.py` and `_results.py` define.

use brepsmith::{
    CheckReport, Element, Finding, Polygon, RepairReport, Section, Size, TriangleMesh, WriteReport,
};
use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::arrays::{self, Any};
use crate::elements::Owner;
use crate::error::{Result, damaged};
use crate::plane::Plane;
use crate::profile::Profile;

/// Calls a class of the package with keyword arguments.
macro_rules! record {
    ($py:expr, $Class:ident { $($field:ident: $value:expr),* $(,)? }) => {{
        let fields = pyo3::types::PyDict::new($py);
        $(fields.set_item(stringify!($field), $value)?;)*
        $py.import("brepsmith")?.getattr(stringify!($Class))?.call((), Some(&fields))?
    }};
}
pub(crate) use record;

/// A list of reports, or of their parts, as objects of `class`. They cross as JSON, whose form is
/// already stable.
pub fn reports<'py>(
    py: Python<'py>,
    class: &str,
    values: &[impl serde::Serialize + Sync],
) -> Result<Any<'py>> {
    let json = py
        .detach(|| serde_json::to_string(values))
        .map_err(|error| damaged(error.to_string()))?;
    Ok(py
        .import("brepsmith._reports")?
        .call_method1("load_list", (class, json))?)
}

pub fn report<'py>(
    py: Python<'py>,
    class: &str,
    value: impl serde::Serialize + Sync,
) -> Result<Any<'py>> {
    Ok(reports(py, class, &[value])?.get_item(0)?)
}

/// Checks a check report's JSON, and returns it as this release writes it.
#[pyfunction]
pub fn normalize_check_report(py: Python<'_>, text: &str) -> Result<String> {
    Ok(py.detach(|| CheckReport::from_json(text).map(|report| report.to_json()))?)
}

/// Checks a repair report's JSON, and returns it as this release writes it.
#[pyfunction]
pub fn normalize_repair_report(py: Python<'_>, text: &str) -> Result<String> {
    Ok(py.detach(|| RepairReport::from_json(text).map(|report| report.to_json()))?)
}

pub fn written<'py>(py: Python<'py>, report: &WriteReport) -> Result<Any<'py>> {
    let diagnostics = reports(py, "Diagnostic", report.diagnostics())?;
    Ok(record!(
        py,
        WriteReport {
            products: report.products(),
            triangles: report.triangles(),
            diagnostics: diagnostics,
            offset: report.offset().map(|by| (by.x, by.y, by.z)),
            files: report.files()
        }
    ))
}

/// `owners` holds the shell at each index that the findings name. With none, they get no elements.
pub fn findings<'py>(
    py: Python<'py>,
    findings: &[Finding],
    owners: &[Owner],
) -> PyResult<Vec<Any<'py>>> {
    let element = |&(index, element): &(usize, Element)| {
        let owner = owners.get(index)?;
        Some(match element {
            Element::Face(key) => owner.element(py, key).into_bound_py_any(py),
            Element::Loop(key) => owner.element(py, key).into_bound_py_any(py),
            Element::Edge(key) => owner.element(py, key).into_bound_py_any(py),
            Element::Vertex(key) => owner.element(py, key).into_bound_py_any(py),
            _ => (&owner.shell).into_bound_py_any(py),
        })
    };
    let size = |size: Size| {
        PyResult::Ok(record!(
            py,
            Size {
                kind: size.kind(),
                value: size.value()
            }
        ))
    };
    let finding = |finding: &Finding| {
        Ok(record!(
            py,
            Finding {
                rule: finding.rule().name(),
                severity: finding.rule().severity().name(),
                message: finding.message(),
                at: (finding.at().x, finding.at().y, finding.at().z),
                size: finding.size().map(size).transpose()?,
                changes_shape: finding.rule().changes_shape(finding.size()),
                elements: finding
                    .elements()
                    .iter()
                    .filter_map(element)
                    .collect::<PyResult<Vec<_>>>()?,
            }
        ))
    };
    findings.iter().map(finding).collect()
}

pub fn mesh<'py>(py: Python<'py>, mesh: &TriangleMesh) -> PyResult<Any<'py>> {
    Ok(record!(
        py,
        TriangleMesh {
            points: arrays::rows(py, mesh.points())?,
            triangles: arrays::table(
                py,
                mesh.triangles()
                    .iter()
                    .map(|corners| corners.map(i64::from))
                    .collect()
            )?,
            sources: PyArray1::from_slice(py, mesh.sources()),
        }
    ))
}

pub fn polygon<'py>(py: Python<'py>, polygon: &Polygon) -> PyResult<Any<'py>> {
    Ok(record!(
        py,
        Polygon {
            outline: arrays::rows(py, polygon.outline())?,
            holes: polygon
                .holes()
                .map(|hole| arrays::rows(py, hole))
                .collect::<PyResult<Vec<_>>>()?,
            source: polygon.source(),
        }
    ))
}

pub fn section<'py>(py: Python<'py>, section: &Section) -> PyResult<Any<'py>> {
    Ok(record!(
        py,
        Section {
            plane: Plane(section.plane()),
            regions: section
                .regions()
                .iter()
                .cloned()
                .map(Profile)
                .collect::<Vec<_>>(),
            open_paths: section
                .open_paths()
                .map(|path| arrays::rows(py, path))
                .collect::<PyResult<Vec<_>>>()?,
        }
    ))
}
