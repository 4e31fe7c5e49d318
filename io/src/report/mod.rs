//! What checking, repairing and writing have to say. The JSON forms are described in
//! `docs/reports.md`.

mod change;
mod check;
mod finding;
mod json;
mod repair;
mod shell;

pub(crate) use change::{Change, Ledger};
pub use check::{CheckReport, ItemReport};
pub use finding::{FindingReport, Position};
pub use repair::{ItemRepair, RepairReport};
pub use shell::ShellReport;

use crate::Diagnostic;

/// What was written.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WriteReport {
    pub(crate) products: usize,
    pub(crate) triangles: u64,
    pub(crate) diagnostics: Vec<Diagnostic>,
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

    /// Everything that could not be written as it was given.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether something is missing from the file.
    pub fn has_errors(&self) -> bool {
        crate::diagnostic::any_error(&self.diagnostics)
    }
}
