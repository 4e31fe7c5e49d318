//! Checks and mends the items of a model. A mended item is kept as polygons, beside its file.

use brepsmith_kernel::internal::body::{Body, Precision};
use brepsmith_kernel::internal::repair::{Mended, Storage};
use brepsmith_kernel::{CheckOptions, RepairOptions, Rule, Severity, Transform};
use rayon::prelude::*;

use super::model::{CadItem, CadModel};
use crate::ProductInfo;
use crate::geometry::Subject;
use crate::geometry::brep::Faceted;
use crate::geometry::check::blank_report;
use crate::message::too_tangled;
use crate::options::checking;
use crate::report::{Change, ItemReport, Ledger};
use crate::scene::scaling;
use crate::step::Parsed;

impl CadModel {
    fn subject(&self, item: &CadItem) -> Subject<'_> {
        Subject {
            file: &self.files[item.file],
            item: self.entity(item.file, item.entity),
            context: item.context,
        }
    }

    pub fn type_name(&self, item: &CadItem) -> String {
        self.subject(item).item.type_name().into_owned()
    }

    pub fn products(&self, item: &CadItem) -> Vec<ProductInfo> {
        let all = &self.occurrences().all;
        let users = self.users(item).into_iter();
        users.map(|[index, _]| all[index].info.clone()).collect()
    }

    /// The GlobalId of each product that has an item, and the transform to there, in the item's
    /// unit.
    pub fn frames(&self, item: &CadItem) -> Vec<(String, Transform)> {
        let (all, unit) = (&self.occurrences().all, item.unit());
        let frame = |[index, instance]: [usize; 2]| {
            let in_metres = all[index].instances[instance].transform;
            let own = scaling(1.0 / unit) * in_metres * scaling(unit);
            (all[index].info.guid.clone(), own)
        };
        self.users(item).into_iter().map(frame).collect()
    }

    /// Its shells as they now are, curved faces included.
    pub(super) fn polygons(&self, item: &CadItem) -> Parsed<Faceted<'_>> {
        let Some((body, shells)) = &item.replaced else {
            let read = self.subject(item).polygons();
            return read.map_err(|fault| self.files[item.file].own(fault));
        };
        Ok(Faceted {
            body: body.clone(),
            shells: Vec::from_iter(shells.iter().map(|&id| self.entity(item.file, id))),
            faults: Vec::new(),
            curved: false,
        })
    }

    /// Those shells, and what they are checked at.
    pub fn body(&self, item: &CadItem) -> Parsed<(Body, Precision)> {
        Ok((self.polygons(item)?.body, item.context.precision))
    }

    pub fn check(&self, item: &CadItem, options: &CheckOptions) -> ItemReport {
        let subject = self.subject(item);
        let mut report = blank_report(subject.item, self.products(item));
        match item.replaced.as_ref().map(|_| self.polygons(item)) {
            Some(Ok(read)) => subject.check_polygons(&read, false, options, &mut report),
            _ => report = subject.check(report, options),
        }
        report.id = item.id;
        for finding in &mut report.findings {
            finding.message = self.files[item.file].attributed(&finding.message);
        }
        report
    }

    /// An item as it was read, and what a repair makes of it; `None` if it stays as it is.
    fn mended(
        &self,
        item: &CadItem,
        options: &RepairOptions,
    ) -> Parsed<Option<(Faceted<'_>, Mended)>> {
        let Some(read) = self.polygons(item).ok().filter(|own| own.faults.is_empty()) else {
            return Ok(None);
        };
        let (precision, entity) = (item.context.precision, self.subject(item).item);
        let mended = read.body.repair(precision, Storage::Polygons, options);
        let mended = mended.map_err(|_| entity.fault(too_tangled(options)))?;
        // Writing sound polygons is all it takes to mend what only its records get wrong.
        let is_misrecorded = || {
            let findings = read.body.check(precision, &checking(options)).0;
            findings
                .iter()
                .all(|own| own.rule().severity() != Severity::Error)
                && self.check(item, &checking(options)).has_errors()
        };
        let mended = mended.or_else(|| is_misrecorded().then(|| read.body.clone().into()));
        Ok(mended.map(|mended| (read, mended)))
    }

    /// The rules that an item would break after a repair; `None` if it would stay as it is.
    pub fn foresee(&self, item: &CadItem, options: &RepairOptions) -> Option<Vec<Rule>> {
        let (_, mended) = self.mended(item, options).ok()??;
        let bodies = mended.bodies.into_iter();
        let findings =
            bodies.flat_map(|own| own.body.check(item.context.precision, &checking(options)).0);
        Some(findings.map(|finding| finding.rule()).collect())
    }

    /// Mends the items with some ids. Returns whether any changed.
    pub fn repair(&mut self, ids: &[u64], options: &RepairOptions, ledger: &mut Ledger) -> bool {
        let each = |id: &u64| {
            let item = self.item(*id)?;
            let planned = self.mended(item, options).transpose()?;
            let planned = planned.map_err(|fault| self.files[item.file].own(fault));
            Some(planned.map(|(read, mended)| {
                let change = Change::of(item.id, &read.body, &mended);
                let shell = |&origin: &usize| read.shells[origin].id;
                let bodies = mended.bodies.into_iter();
                let bodies = bodies.map(|own| (own.body, own.origins.iter().map(shell).collect()));
                (change, read.body.kind, Vec::from_iter(bodies))
            }))
        };
        let plans: Vec<_> = ids.par_iter().filter_map(each).collect();
        let is_changed = plans.iter().any(Result::is_ok);
        for plan in plans {
            let (mut change, kind, bodies) = match plan {
                Ok(plan) => plan,
                Err(fault) => {
                    let left = fault.so("it is left as it was").as_warning();
                    ledger.diagnostics.push(left.into());
                    continue;
                }
            };
            let (mut bodies, mut item) = (bodies.into_iter(), self.items[&change.item].clone());
            let shells = Vec::new();
            let first = bodies.next().unwrap_or((Body { kind, shells }, Vec::new()));
            for body in bodies {
                let id = self.free_id();
                let added = CadItem {
                    id,
                    replaced: Some(body),
                    added: Vec::new(),
                    ..item.clone()
                };
                self.items.insert(id, added);
                change.added.push(id);
            }
            item.added.extend(&change.added);
            item.replaced = Some(first);
            self.items.insert(item.id, item);
            ledger.record(vec![change], Vec::new());
        }
        is_changed
    }

    /// An id that no item or entity has.
    fn free_id(&self) -> u64 {
        let last = self.items.keys().next_back().copied().unwrap_or(0);
        last.max(self.document().max_id).saturating_add(1)
    }

    /// Gives an item other shells, in its unit.
    pub fn replace(&mut self, id: u64, body: Body) {
        let old = self.item(id).and_then(|item| self.polygons(item).ok());
        let old: Vec<u64> = old
            .iter()
            .flat_map(|own| &own.shells)
            .map(|own| own.id)
            .collect();
        if let Some(item) = self.items.get_mut(&id) {
            let shell = |index: usize| old.get(index).copied().unwrap_or(item.entity);
            let shells = (0..body.shells.len()).map(shell).collect();
            item.replaced = Some((body, shells));
        }
    }
}
