//! Repairs a whole model, and accounts for it.

use std::collections::BTreeMap;

use brepsmith_kernel::internal::body::{Actions, Body};
use brepsmith_kernel::{CheckOptions, RepairOptions};
use rayon::prelude::*;

use super::{Model, Source};
use crate::Diagnostic;
use crate::collections::Map;
use crate::error::Result;
use crate::ifc::IfcFile;
use crate::ifc::write::repair::{self, Pass};
use crate::report::{Change, ItemRepair, ItemReport, RepairReport};

/// The changes so far, by the item of the original file that they trace back to.
#[derive(Default)]
struct Ledger {
    changes: BTreeMap<u64, Change>,
    origin_of: Map<u64, u64>,
    diagnostics: Vec<Diagnostic>,
}

impl Ledger {
    /// Returns the ids of the items that are changed or new.
    fn record(&mut self, changes: Vec<Change>) -> Vec<u64> {
        let mut touched = Vec::new();
        for change in changes {
            let item = self
                .origin_of
                .get(&change.item)
                .copied()
                .unwrap_or(change.item);
            self.origin_of
                .extend(change.added.iter().map(|&added| (added, item)));
            touched.extend([change.item].iter().chain(&change.added));
            let blank = Change {
                item,
                actions: Actions::default(),
                added: Vec::new(),
                absorbed: Vec::new(),
                marked_open: false,
            };
            let total = self.changes.entry(item).or_insert(blank);
            total.actions.merge(&change.actions);
            total.added.extend(change.added);
            total.absorbed.extend(change.absorbed);
            total.marked_open |= change.marked_open;
        }
        touched
    }
}

impl Model {
    /// Mends every item that has an error, in memory; [`Self::save`] writes the result. An item
    /// that cannot be improved stays as it is, and so does every byte of the file that is not part
    /// of a mended item.
    ///
    /// # Errors
    /// If there is something to mend but the file is truncated, so that it cannot be written again.
    pub fn repair(&mut self, options: &RepairOptions) -> Result<RepairReport> {
        let mut checking = CheckOptions::default();
        checking.tolerance = options.tolerance;
        let before = self.check(&checking).items;
        let mut ledger = Ledger::default();
        let is_candidate =
            |item: &&ItemReport| !item.shells.is_empty() && (options.promote || item.has_errors());
        let candidates = before
            .iter()
            .filter(is_candidate)
            .map(|item| item.id)
            .collect();
        self.mend(candidates, options, &mut ledger)
            .map_err(|error| error.in_file(&self.path))?;

        let absorbed: crate::collections::Set<u64> = ledger
            .changes
            .values()
            .flat_map(|change| &change.absorbed)
            .copied()
            .collect();
        let account = |item: ItemReport| {
            let change = ledger.changes.get(&item.id);
            let ids = [item.id].into_iter().chain(
                change
                    .into_iter()
                    .flat_map(|change| change.added.iter().copied()),
            );
            let now = || {
                ids.filter_map(|id| self.item(id))
                    .flat_map(|item| item.check(&checking).findings)
                    .collect()
            };
            (change.is_some() || (item.has_errors() && !absorbed.contains(&item.id))).then(|| {
                ItemRepair {
                    id: item.id,
                    changed: change.is_some(),
                    actions: change.map_or(Vec::new(), |change| change.actions.to_vec()),
                    marked_open: change.is_some_and(|change| change.marked_open),
                    added: change.map_or(Vec::new(), |change| change.added.clone()),
                    absorbed: change.map_or(Vec::new(), |change| change.absorbed.clone()),
                    remaining: if change.is_some() {
                        now()
                    } else {
                        item.findings.clone()
                    },
                    type_name: item.type_name,
                    products: item.products,
                    before: item.findings,
                }
            })
        };
        let items = before.into_par_iter().filter_map(account).collect();
        Ok(RepairReport {
            file: self.path.display().to_string(),
            items,
            diagnostics: [self.diagnostics(), ledger.diagnostics].concat(),
        })
    }

    fn mend(
        &mut self,
        mut candidates: Vec<u64>,
        options: &RepairOptions,
        ledger: &mut Ledger,
    ) -> Result<()> {
        if let Source::Mesh(file, original) = &mut self.source {
            let chosen = file
                .objects
                .par_iter_mut()
                .filter(|object| candidates.binary_search(&object.info.id).is_ok());
            let changes: Vec<Change> = chosen
                .filter_map(|object| object.repair(file.unit, options))
                .collect();
            if changes.iter().any(|change| !change.actions.is_empty()) {
                (*original, self.changed) = (None, true);
            }
            ledger.record(changes);
            return Ok(());
        }
        if options.sew {
            candidates
                .extend(self.rewrite(ledger, |file| repair::sew_representations(file, options))?);
        }
        // What is written can allow a further repair, or show a further fault, as when a face set
        // must stay triangles. So changed items are read back and repaired until they stay as they
        // are.
        let progress = self.options.progress.clone();
        for _ in 0..Body::MOST_REPAIRS {
            candidates.sort_unstable();
            candidates.dedup();
            candidates = self.rewrite(ledger, |file| {
                repair::mend(file, &candidates, options, &progress)
            })?;
            if candidates.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Makes one pass over an IFC file, and returns the ids of the items that are changed or new.
    fn rewrite(
        &mut self,
        ledger: &mut Ledger,
        pass: impl FnOnce(&IfcFile) -> Result<Pass>,
    ) -> Result<Vec<u64>> {
        let Source::Ifc(file) = &self.source else {
            return Ok(Vec::new());
        };
        let Pass {
            text,
            changes,
            diagnostics,
        } = pass(file)?;
        text.map(|text| self.set_text(text)).transpose()?;
        ledger.diagnostics.extend(diagnostics);
        Ok(ledger.record(changes))
    }
}
