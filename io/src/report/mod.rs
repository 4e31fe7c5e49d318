//! What checking, repairing, measuring and writing have to say. The JSON forms are described in
//! `docs/reports.md`.

mod change;
mod check;
mod finding;
mod json;
mod measure;
mod repair;
mod shell;

use std::path::PathBuf;

use brepsmith_kernel::Vector;
pub(crate) use change::{Change, Ledger};
pub use check::{CheckReport, ItemReport};
pub use finding::{FindingReport, Position};
pub use measure::{MeasureReport, Measurement};
pub use repair::{ItemRepair, RepairReport};
pub use shell::ShellReport;

use crate::Diagnostic;

/// What was written.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WriteReport {
    pub(crate) products: usize,
    pub(crate) triangles: u64,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) offset: Option<Vector>,
    pub(crate) files: Vec<PathBuf>,
}

impl WriteReport {
    /// How many products the file holds.
    pub fn products(&self) -> usize {
        self.products
    }

    /// How many triangles they have, counting each instance; 0 for IFC.
    pub fn triangles(&self) -> u64 {
        self.triangles
    }

    /// What to add to the file's coordinates, in the file's unit and with Z up, to get the model's
    /// own; `None` unless it was shifted.
    pub fn offset(&self) -> Option<Vector> {
        self.offset
    }

    /// The files that a model was [split](crate::WriteOptions::split) into; otherwise none.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Everything that could not be written as it was given.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether something is missing from the file.
    pub fn has_errors(&self) -> bool {
        crate::diagnostic::any_error(&self.diagnostics)
    }
}
