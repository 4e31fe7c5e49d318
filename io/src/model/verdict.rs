//! Checks the file that a repair wrote, so that the report is about that file.

use std::path::Path;

use brepsmith_kernel::{RepairOptions, Rule, Severity};

use super::target::Target;
use super::{Model, Source};
use crate::collections::Set;
use crate::error::Result;
use crate::options::checking;
use crate::output::{Destination, in_memory};
use crate::report::{CheckReport, ItemRepair, ItemReport, RepairReport};
use crate::{Diagnostic, FileSet, ReadOptions};

impl Model {
    /// [Repairs](Self::repair) and [saves](Self::save) the model, and then checks the file, so that
    /// the report is about what was written. A mesh format can break what was valid in memory: it
    /// rounds, or joins bodies, or cannot say that a surface is open.
    ///
    /// # Errors
    /// As for those two.
    pub fn repair_to(
        &mut self,
        path: impl AsRef<Path>,
        options: &RepairOptions,
    ) -> Result<RepairReport> {
        self.repair_and_save(Destination::on_disk(path.as_ref()), options)
    }

    /// [`Self::repair_to`] to memory, as [`Self::save_to_bytes`] is.
    ///
    /// # Errors
    /// As for [`Self::repair`], or if the extension is unknown.
    pub fn repair_to_bytes(
        &mut self,
        name: &str,
        options: &RepairOptions,
    ) -> Result<(FileSet, RepairReport)> {
        in_memory(name, |to| self.repair_and_save(to, options))
    }

    fn repair_and_save(
        &mut self,
        to: Destination,
        options: &RepairOptions,
    ) -> Result<RepairReport> {
        let target = self.target_of(to)?;
        let mut report = self.repair(options)?;
        let saved = self.save_to(to)?.diagnostics;
        let known = report.diagnostics.clone();
        report.diagnostics.extend(
            saved
                .into_iter()
                .filter(|diagnostic| !known.contains(diagnostic)),
        );
        if self.is_ifc() && matches!(target, Target::Ifc { .. }) || self.is_copied_to(to, target) {
            return Ok(report);
        }
        let reading = ReadOptions {
            unit: self.saved_unit(target),
            companions: to.files_in_memory(),
            ..self.options.clone()
        };
        let files = reading.companions.as_ref();
        let reopened = match files.and_then(|files| files.get(&to.path.to_string_lossy())) {
            Some(bytes) => Self::from_bytes(to.path, bytes, &reading),
            None => Self::open_with(to.path, &reading),
        };
        let mut written = match reopened {
            Ok(model) => model.check_without_trial(&checking(options)),
            Err(error) => CheckReport::of_unreadable(&error),
        };
        written.items.retain(ItemReport::has_errors);
        written
            .diagnostics
            .retain(|own| own.severity == Severity::Error && !known.contains(own));
        if let Source::Mesh(file, _) = &self.source {
            let is_alone = file
                .objects
                .iter()
                .all(|object| object.origin == file.objects[0].origin);
            for item in &mut report.items {
                let objects = [item.id]
                    .into_iter()
                    .chain(item.added.clone())
                    .filter_map(|id| file.object(id));
                let guids: Set<&str> = objects.map(|object| &object.info.guid[..]).collect();
                let is_own = |own: &&ItemReport| {
                    is_alone
                        || own
                            .products
                            .iter()
                            .any(|product| guids.contains(&product.guid[..]))
                };
                // To be called open is no change to a file that cannot say so.
                item.changed &= !item.actions.is_empty()
                    || item.removed
                    || matches!(target, Target::Ifc { .. })
                    || target.hides_holes();
                // What still has a hole is a surface in 3MF and STEP, where `check` does not see
                // it.
                let is_hidden = target.hides_holes() && has_hole(item);
                if (is_alone || target.has_objects()) && !is_hidden {
                    item.set_remaining(
                        written
                            .items
                            .iter()
                            .filter(is_own)
                            .flat_map(|own| own.findings.clone())
                            .collect(),
                    );
                }
            }
            report
                .diagnostics
                .extend(excuses(&report, &written, target, file.objects.len()));
        }
        let is_holed = report.items.iter().any(has_hole);
        if target.hides_holes() && is_holed && !written.has_errors() {
            let left = "what could not be mended is written as a surface, where `check` takes a hole for no fault";
            report
                .diagnostics
                .push(Diagnostic::new(Severity::Error, left));
        }
        report.written = Some(written);
        Ok(report)
    }
}

fn has_hole(item: &ItemRepair) -> bool {
    item.remaining
        .iter()
        .any(|own| own.rule == Rule::BoundaryEdge)
}

/// What a mesh format cannot hold, where that is why the written file has errors.
fn excuses(
    report: &RepairReport,
    written: &CheckReport,
    target: Target,
    objects: usize,
) -> Vec<Diagnostic> {
    let has = |rule: Rule| written.findings().any(|(_, finding)| finding.rule == rule);
    let sheets = (has(Rule::BoundaryEdge) && report.items.iter().any(|item| item.marked_open)).then_some(
        "a mesh file cannot say that a surface is meant to be open; --close-sheets makes a solid of it, and IFC keeps it as a sheet",
    );
    let joined = (objects > 1 && !target.has_objects() && !written.items.is_empty())
        .then_some("STL, PLY and OFF cannot keep objects apart, so those that meet are checked as one; OBJ, 3MF, glTF, STEP and IFC can");
    sheets
        .into_iter()
        .chain(joined)
        .map(|message| Diagnostic::new(Severity::Warning, message))
        .collect()
}
