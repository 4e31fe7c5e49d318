//! What a check found in a file, item by item.

use brepsmith_kernel::{Rule, Severity};
use serde::{Deserialize, Serialize};

use super::finding::FindingReport;
use super::json;
use super::shell::ShellReport;
use crate::diagnostic::any_error;
use crate::error::Result;
use crate::{Diagnostic, ProductInfo};

/// What is wrong with a file. Lengths are metres, in each item's own coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CheckReport {
    pub(crate) file: String,
    pub(crate) items: Vec<ItemReport>,
    #[serde(default)]
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl CheckReport {
    /// The file's path, as it was given.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Every item that is made of faces, and each polyline that has a finding, in the order of ids.
    pub fn items(&self) -> &[ItemReport] {
        &self.items
    }

    /// Problems with the file as a whole.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The report of a file that could not be opened: no items, and the error as its diagnostic.
    pub fn of_unreadable(error: &crate::Error) -> Self {
        let file = error
            .path()
            .map(|path| path.display().to_string())
            .unwrap_or_default();
        Self {
            file,
            items: Vec::new(),
            diagnostics: vec![Diagnostic::new(Severity::Error, error.to_string())],
        }
    }

    /// Each finding with its item.
    pub fn findings(&self) -> impl Iterator<Item = (&ItemReport, &FindingReport)> + Clone {
        self.items
            .iter()
            .flat_map(|item| item.findings.iter().map(move |finding| (item, finding)))
    }

    /// Whether any finding or diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.items.iter().any(ItemReport::has_errors) || any_error(&self.diagnostics)
    }

    /// The report as one line of JSON.
    pub fn to_json(&self) -> String {
        json::write(self)
    }

    /// Reads what [`Self::to_json`] of this or any earlier release wrote.
    ///
    /// # Errors
    /// If the text is not such a report.
    pub fn from_json(text: &str) -> Result<Self> {
        json::read(text)
    }
}

/// One item's topology and findings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ItemReport {
    pub(crate) id: u64,
    #[serde(rename = "type")]
    pub(crate) type_name: String,
    pub(crate) products: Vec<ProductInfo>,
    pub(crate) shells: Vec<ShellReport>,
    pub(crate) findings: Vec<FindingReport>,
}

impl ItemReport {
    /// Its entity id; in a mesh file, the number of its object.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its type, such as `IfcFacetedBrep`; `Mesh` in a mesh file.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }

    /// The products that use it.
    pub fn products(&self) -> &[ProductInfo] {
        &self.products
    }

    /// Its shells, a solid's outer one first.
    pub fn shells(&self) -> &[ShellReport] {
        &self.shells
    }

    /// Its faults, worst rule first.
    pub fn findings(&self) -> &[FindingReport] {
        &self.findings
    }

    /// Whether any finding is an error.
    pub fn has_errors(&self) -> bool {
        self.findings
            .iter()
            .any(|finding| finding.severity == Severity::Error)
    }

    /// Says of each finding whether a repair mends it, given the rules that the item then breaks;
    /// `None` if it stays as it is.
    pub(crate) fn set_mendable(&mut self, remaining: Option<&[Rule]>) {
        for finding in &mut self.findings {
            finding.mendable = Some(remaining.is_some_and(|rules| !rules.contains(&finding.rule)));
        }
    }
}
