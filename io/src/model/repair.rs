//! Repairs a whole model, and accounts for it.

use brepsmith_kernel::{RepairOptions, Severity};
use rayon::prelude::*;

use super::{Model, Source};
use crate::Diagnostic;
use crate::collections::Set;
use crate::error::Result;
use crate::ifc::IfcFile;
use crate::ifc::repair::{self, Pass};
use crate::input::Format;
use crate::options::checking;
use crate::report::{Change, FindingReport, ItemRepair, ItemReport, Ledger, RepairReport};
use crate::schema::Kind;

impl Model {
    /// Mends every item that has an error, in memory; [`Self::save`] writes the result. An item
    /// that cannot be improved stays as it is, and so does every byte of an IFC file that is not
    /// part of a mended item. In STEP, a mended item becomes polygons.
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

    fn mend(&mut self, mut candidates: Vec<u64>, options: &RepairOptions) -> Result<Ledger> {
        let mut ledger = Ledger::default();
        if let Source::Mesh(file, original) = &mut self.source {
            let is_changed = file.repair(&candidates, options, &mut ledger);
            // 3MF can say that a surface is meant to be open.
            let is_package = matches!(original, Some((_, Format::ThreeMf)));
            if is_changed || (is_package && ledger.changes.values().any(|own| own.marked_open)) {
                let lost = "the mended file has each placed mesh with its name and colours, but not the grouping, metadata, thumbnails or slicer settings";
                ledger
                    .diagnostics
                    .extend(is_package.then(|| Diagnostic::new(Severity::Warning, lost)));
                (*original, self.changed) = (None, true);
            }
            return Ok(ledger);
        }
        if let Source::Cad(model) = &mut self.source {
            self.changed |= model.repair(&candidates, options, &mut ledger);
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
        let (own, unit) = (change.unwrap_or(&unchanged), self.unit_of(item.id));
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

    /// Metres in the unit of an item.
    fn unit_of(&self, item: u64) -> f64 {
        match &self.source {
            Source::Ifc(file) => file.unit_of(item),
            Source::Cad(model) => model.unit_of(item),
            Source::Mesh(file, _) => file.unit,
        }
    }
}
