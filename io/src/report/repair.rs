use brepsmith_kernel::{RepairStep, Severity};
use serde::{Deserialize, Serialize};

use super::{CheckReport, FindingReport, json};
use crate::collections::Set;
use crate::diagnostic::any_error;
use crate::error::Result;
use crate::{Diagnostic, ProductInfo};

/// What a repair did to a file, and what it could not do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RepairReport {
    pub(crate) file: String,
    pub(crate) items: Vec<ItemRepair>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) written: Option<CheckReport>,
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

    /// What `check` finds in the file that [`Model::repair_to`](crate::Model::repair_to) wrote,
    /// with only the items that have an error. It is `None` from IFC to IFC, where the file is the
    /// very text that [`ItemRepair::remaining`] is about.
    pub fn written(&self) -> Option<&CheckReport> {
        self.written.as_ref()
    }

    /// Whether an error is left: in the [written](Self::written) file, if there is one.
    pub fn has_errors(&self) -> bool {
        let in_memory = || self.items.iter().any(ItemRepair::has_errors);
        self.written
            .as_ref()
            .map_or_else(in_memory, CheckReport::has_errors)
            || any_error(&self.diagnostics)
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
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) removed: bool,
    /// Reports of the first release do not have these three.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) moved: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) area_added: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) area_removed: Option<f64>,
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

    /// Whether it had no area or length, and is gone.
    pub fn removed(&self) -> bool {
        self.removed
    }

    /// The furthest that surface which was kept now lies from where it was, in metres.
    pub fn moved(&self) -> f64 {
        self.moved.unwrap_or_default()
    }

    /// The area of the surface that is new, in m².
    pub fn area_added(&self) -> f64 {
        self.area_added.unwrap_or_default()
    }

    /// The area of the surface that is gone, in m².
    pub fn area_removed(&self) -> f64 {
        self.area_removed.unwrap_or_default()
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

    /// Also says of each finding whether it was mended.
    pub(crate) fn set_remaining(&mut self, remaining: Vec<FindingReport>) {
        let rules: Set<_> = remaining.iter().map(|finding| finding.rule).collect();
        self.remaining = remaining;
        for finding in self.before.iter_mut().chain(&mut self.remaining) {
            finding.mendable = Some(!rules.contains(&finding.rule));
        }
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
