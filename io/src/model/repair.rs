//! Repairs a whole model, and accounts for it.

use std::path::Path;

use brepsmith_kernel::{CheckOptions, RepairOptions, Rule, Severity};
use rayon::prelude::*;

use super::write::Target;
use super::{Model, Source};
use crate::collections::Set;
use crate::error::Result;
use crate::ifc::IfcFile;
use crate::ifc::repair::{self, Pass};
use crate::report::{
    Change, CheckReport, FindingReport, ItemRepair, ItemReport, Ledger, RepairReport,
};
use crate::schema::Kind;
use crate::{Diagnostic, ReadOptions, Unit};

fn checking(options: &RepairOptions) -> CheckOptions {
    let mut checking = CheckOptions::default();
    checking.tolerance = options.tolerance;
    checking
}

impl Model {
    /// Mends every item that has an error, in memory; [`Self::save`] writes the result. An item
    /// that cannot be improved stays as it is, and so does every byte of the file that is not part
    /// of a mended item.
    ///
    /// # Errors
    /// If there is something to mend but the file is truncated, so that it cannot be written again.
    pub fn repair(&mut self, options: &RepairOptions) -> Result<RepairReport> {
        let before = self.check_without_trial(&checking(options)).items;
        let is_candidate =
            |item: &&ItemReport| item.has_errors() || (options.promote && !item.shells.is_empty());
        let candidates = before
            .iter()
            .filter(is_candidate)
            .map(|item| item.id)
            .collect();
        let ledger = self
            .mend(candidates, options)
            .map_err(|error| error.in_file(&self.path))?;

        let absorbed: Set<u64> = ledger
            .changes
            .values()
            .flat_map(|change| &change.absorbed)
            .copied()
            .collect();
        let is_listed = |item: &ItemReport| {
            ledger.changes.contains_key(&item.id)
                || (item.has_errors() && !absorbed.contains(&item.id))
        };
        let account = |item: ItemReport| {
            let change = ledger.changes.get(&item.id);
            self.account(item, change, options)
        };
        Ok(RepairReport {
            file: self.path.display().to_string(),
            items: before
                .into_par_iter()
                .filter(is_listed)
                .map(account)
                .collect(),
            diagnostics: [self.diagnostics(), ledger.diagnostics].concat(),
            written: None,
        })
    }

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
        let (path, target) = (path.as_ref(), self.target_of(path.as_ref())?);
        let mut report = self.repair(options)?;
        let saved = self.save(path)?.diagnostics;
        let known = report.diagnostics.clone();
        report.diagnostics.extend(
            saved
                .into_iter()
                .filter(|diagnostic| !known.contains(diagnostic)),
        );
        if self.is_ifc() && matches!(target, Target::Ifc { .. }) {
            return Ok(report);
        }
        let unit = if self.saves_in_metres(target) {
            Unit::default()
        } else {
            self.options.unit
        };
        let reading = ReadOptions {
            unit,
            ..self.options.clone()
        };
        let mut written = match Self::open_with(path, &reading) {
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
                // To be called open is no change to a mesh file.
                item.changed &= !item.actions.is_empty()
                    || item.removed
                    || matches!(target, Target::Ifc { .. });
                if is_alone || target.has_objects() {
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
        report.written = Some(written);
        Ok(report)
    }

    fn mend(&mut self, mut candidates: Vec<u64>, options: &RepairOptions) -> Result<Ledger> {
        let mut ledger = Ledger::default();
        if let Source::Mesh(file, original) = &mut self.source {
            if file.repair(&candidates, options, &mut ledger) {
                (*original, self.changed) = (None, true);
            }
            return Ok(ledger);
        }
        if options.sew {
            self.rewrite(&mut ledger, |file| {
                repair::sew_representations(file, options)
            })?;
            candidates.extend(
                ledger
                    .changes
                    .values()
                    .flat_map(|change| [change.item].into_iter().chain(change.added.clone())),
            );
            candidates.sort_unstable();
            candidates.dedup();
        }
        let reading = self.options.clone();
        self.rewrite(&mut ledger, |file| {
            repair::mend(file, &candidates, options, &reading.progress)
        })?;
        self.rewrite(&mut ledger, |file| {
            Ok(repair::curved::mend(file, &candidates, options, &reading)?.0)
        })?;
        Ok(ledger)
    }

    /// Makes one pass over an IFC file.
    fn rewrite(
        &mut self,
        ledger: &mut Ledger,
        pass: impl FnOnce(&IfcFile) -> Result<Pass>,
    ) -> Result<()> {
        let Source::Ifc(file) = &self.source else {
            return Ok(());
        };
        let Pass {
            text,
            changes,
            diagnostics,
        } = pass(file)?;
        ledger.record(changes, diagnostics);
        text.map_or(Ok(()), |text| self.set_text(text))
    }

    /// What became of an item, as the model now reads.
    fn account(
        &self,
        item: ItemReport,
        change: Option<&Change>,
        options: &RepairOptions,
    ) -> ItemRepair {
        let (unchanged, options) = (Change::new(item.id), checking(options));
        let now = |id: u64| match &self.source {
            Source::Ifc(file) if item.type_name == "IfcPolyline" => file.check_polyline(
                file.document
                    .find(id)
                    .filter(|own| own.kind() == Kind::Polyline)?,
                &options,
            ),
            _ => Some(self.item(id)?.examine(&options)),
        };
        let remaining: Vec<FindingReport> = match change {
            Some(change) => {
                let mut reports: Vec<_> = [item.id]
                    .iter()
                    .chain(&change.added)
                    .filter_map(|&id| now(id))
                    .collect();
                self.locate(&mut reports);
                reports
                    .into_iter()
                    .flat_map(|report| report.findings)
                    .collect()
            }
            None => item.findings.clone(),
        };
        let (own, unit) = (change.unwrap_or(&unchanged), self.unit());
        let mut repair = ItemRepair {
            id: item.id,
            changed: change.is_some(),
            actions: own.actions.to_vec(),
            marked_open: own.marked_open,
            added: own.added.clone(),
            absorbed: own.absorbed.clone(),
            removed: own.is_removed,
            moved: Some(own.surface.moved * unit),
            area_added: Some(own.surface.area_added * unit * unit),
            area_removed: Some(own.surface.area_removed * unit * unit),
            type_name: item.type_name,
            products: item.products,
            before: item.findings,
            remaining: Vec::new(),
        };
        repair.set_remaining(remaining);
        repair
    }

    /// Metres in the file's unit.
    fn unit(&self) -> f64 {
        match &self.source {
            Source::Ifc(file) => file.unit,
            Source::Mesh(file, _) => file.unit,
        }
    }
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
        .then_some("STL, PLY and OFF cannot keep objects apart, so those that meet are checked as one; OBJ, glTF and IFC can");
    sheets
        .into_iter()
        .chain(joined)
        .map(|message| Diagnostic::new(Severity::Warning, message))
        .collect()
}
