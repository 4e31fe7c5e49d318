use brepsmith_kernel::{RepairStep, Severity};
use serde::{Deserialize, Serialize};

use super::{FindingReport, json};
use crate::diagnostic::any_error;
use crate::error::Result;
use crate::{Diagnostic, ProductInfo};

/// What a repair did to a file, and what it could not do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RepairReport {
    pub(crate) file: String,
    pub(crate) items: Vec<ItemRepair>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl RepairReport {
    /// The file's path, as it was given.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The items that had an error or were changed, in the order of ids.
    pub fn items(&self) -> &[ItemRepair] {
        &self.items
    }

    /// Problems with the file as a whole, and why a mended item could not be written back.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether an error is left.
    pub fn has_errors(&self) -> bool {
        self.items.iter().any(ItemRepair::has_errors) || any_error(&self.diagnostics)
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

/// What a repair did to one item.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ItemRepair {
    pub(crate) id: u64,
    #[serde(rename = "type")]
    pub(crate) type_name: String,
    pub(crate) products: Vec<ProductInfo>,
    pub(crate) changed: bool,
    #[serde(with = "actions")]
    pub(crate) actions: Vec<(RepairStep, usize)>,
    pub(crate) marked_open: bool,
    pub(crate) added: Vec<u64>,
    pub(crate) absorbed: Vec<u64>,
    pub(crate) before: Vec<FindingReport>,
    pub(crate) remaining: Vec<FindingReport>,
}

impl ItemRepair {
    /// Its id, which it keeps.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its type before the repair.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }

    /// The products that use it.
    pub fn products(&self) -> &[ProductInfo] {
        &self.products
    }

    /// Whether it was changed.
    pub fn changed(&self) -> bool {
        self.changed
    }

    /// The steps that changed something, with their counts.
    pub fn actions(&self) -> &[(RepairStep, usize)] {
        &self.actions
    }

    /// Whether a part of it was a sheet, and no longer claims to be closed.
    pub fn marked_open(&self) -> bool {
        self.marked_open
    }

    /// The ids of the further items that were split from it.
    pub fn added(&self) -> &[u64] {
        &self.added
    }

    /// The ids of the items that were sewn to it, and are gone.
    pub fn absorbed(&self) -> &[u64] {
        &self.absorbed
    }

    /// Its findings before the repair.
    pub fn before(&self) -> &[FindingReport] {
        &self.before
    }

    /// The findings that it and the further items still have.
    pub fn remaining(&self) -> &[FindingReport] {
        &self.remaining
    }

    /// Whether an error is left.
    pub fn has_errors(&self) -> bool {
        self.remaining
            .iter()
            .any(|finding| finding.severity == Severity::Error)
    }
}

/// Each step with its count, as `{"step": …, "count": …}`.
mod actions {
    use serde::{Deserializer, Serializer};

    use super::{Deserialize, RepairStep, Serialize};

    #[derive(Serialize, Deserialize)]
    struct Action {
        #[serde(with = "crate::diagnostic::named")]
        step: RepairStep,
        count: usize,
    }

    pub fn serialize<S: Serializer>(
        actions: &[(RepairStep, usize)],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(actions.iter().map(|&(step, count)| Action { step, count }))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<(RepairStep, usize)>, D::Error> {
        Ok(Vec::<Action>::deserialize(deserializer)?
            .into_iter()
            .map(|action| (action.step, action.count))
            .collect())
    }
}
