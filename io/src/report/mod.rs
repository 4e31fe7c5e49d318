//! What checking, repairing and writing have to say. The JSON forms are described in `docs/reports.md`.

mod check;
mod html;
pub(crate) mod json;
mod repair;

pub use check::{CheckReport, FindingReport, ItemReport, ShellReport};
pub use html::HtmlReport;
pub use repair::{ItemRepair, RepairReport};

use crate::Diagnostic;

/// What was written.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteReport {
    /// How many products the file holds.
    pub products: usize,
    /// How many triangles they have, counting each instance; 0 for IFC.
    pub triangles: u64,
    /// Everything that could not be written as it was given.
    pub diagnostics: Vec<Diagnostic>,
}

impl WriteReport {
    /// Whether something is missing from the file.
    pub fn has_errors(&self) -> bool {
        crate::error::any_error(&self.diagnostics)
    }
}
