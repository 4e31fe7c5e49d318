use brepsmith_kernel::{RepairStep, Severity};
use serde::{Deserialize, Serialize};

use super::{FindingReport, json};
use crate::error::{Result, any_error};
use crate::{Diagnostic, ProductInfo};

/// What a repair did to a file, and what it could not do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RepairReport {
    /// The file's path, as it was given.
    pub file: String,
    /// The items that had an error or were changed, in the order of ids.
    pub items: Vec<ItemRepair>,
    /// Problems with the file as a whole, and why a mended item could not be written back.
    pub diagnostics: Vec<Diagnostic>,
}

impl RepairReport {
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
#[non_exhaustive]
pub struct ItemRepair {
    /// Its id, which it keeps.
    pub id: u64,
    /// Its type before the repair.
    #[serde(rename = "type")]
    pub type_name: String,
    /// The products that use it.
    pub products: Vec<ProductInfo>,
    /// Whether it was changed.
    pub changed: bool,
    /// The steps that changed something, with their counts.
    #[serde(with = "actions")]
    pub actions: Vec<(RepairStep, usize)>,
    /// Whether a part of it was a sheet, and no longer claims to be closed.
    pub marked_open: bool,
    /// The ids of the further items that were split from it.
    pub added: Vec<u64>,
    /// The ids of the items that were sewn to it, and are gone.
    pub absorbed: Vec<u64>,
    /// Its findings before the repair.
    pub before: Vec<FindingReport>,
    /// The findings that it and the further items still have.
    pub remaining: Vec<FindingReport>,
}

impl ItemRepair {
    /// Whether an error is left.
    pub fn has_errors(&self) -> bool {
        self.remaining.iter().any(|finding| finding.severity == Severity::Error)
    }
}

/// Each step with its count, as `{"step": …, "count": …}`.
mod actions {
    use serde::{Deserializer, Serializer};

    use super::{Deserialize, RepairStep, Serialize, json};

    #[derive(Serialize, Deserialize)]
    struct Action {
        #[serde(with = "json::named")]
        step: RepairStep,
        count: usize,
    }

    pub fn serialize<S: Serializer>(actions: &[(RepairStep, usize)], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(actions.iter().map(|&(step, count)| Action { step, count }))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(RepairStep, usize)>, D::Error> {
        Ok(Vec::<Action>::deserialize(deserializer)?.into_iter().map(|action| (action.step, action.count)).collect())
    }
}
