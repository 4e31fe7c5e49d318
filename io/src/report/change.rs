//! What a repair did to each item, on its way into the report.

use std::collections::BTreeMap;

use brepsmith_kernel::internal::body::Body;
use brepsmith_kernel::internal::repair::{Actions, Mended, SurfaceChange};
use brepsmith_kernel::{Closure, Severity};

use crate::Diagnostic;
use crate::collections::Map;

#[derive(Default)]
pub(crate) struct Change {
    pub item: u64,
    pub actions: Actions,
    /// In the file's unit.
    pub surface: SurfaceChange,
    pub added: Vec<u64>,
    /// The items that were sewn to it, and are gone.
    pub absorbed: Vec<u64>,
    pub marked_open: bool,
    pub is_removed: bool,
    /// See [`Mended::has_overlaps`].
    pub has_overlaps: bool,
}

impl Change {
    pub fn new(item: u64) -> Self {
        Self {
            item,
            ..Self::default()
        }
    }

    /// From an old body to what was made of it.
    pub fn of(item: u64, old: &Body, mended: &Mended) -> Self {
        let mut shells = mended
            .bodies
            .iter()
            .flat_map(|own| own.body.shells.iter().zip(&own.origins));
        Self {
            actions: mended.actions.clone(),
            surface: mended.change,
            marked_open: shells.any(|(new, &origin)| {
                new.1 == Closure::Open && old.shells[origin].1 == Closure::Closed
            }),
            is_removed: mended.bodies.is_empty(),
            has_overlaps: mended.has_overlaps && mended.bodies.len() > 1,
            ..Self::new(item)
        }
    }
}

/// The changes so far, by the item of the original file that they trace back to.
#[derive(Default)]
pub(crate) struct Ledger {
    pub changes: BTreeMap<u64, Change>,
    origin_of: Map<u64, u64>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Ledger {
    pub fn record(&mut self, changes: Vec<Change>, diagnostics: Vec<Diagnostic>) {
        self.diagnostics.extend(diagnostics);
        for change in changes {
            let item = self
                .origin_of
                .get(&change.item)
                .copied()
                .unwrap_or(change.item);
            self.origin_of
                .extend(change.added.iter().map(|&added| (added, item)));
            let message = || {
                format!(
                    "#{item}: bodies that overlap could not be united, and are kept apart; the space that they share counts twice"
                )
            };
            self.diagnostics
                .extend(change.has_overlaps.then(|| Diagnostic {
                    entity: Some(item),
                    ..Diagnostic::new(Severity::Warning, message())
                }));
            let total = self
                .changes
                .entry(item)
                .or_insert_with(|| Change::new(item));
            total.actions.merge(&change.actions);
            total.surface = total.surface.then(change.surface);
            total.added.extend(change.added);
            total.absorbed.extend(change.absorbed);
            total.marked_open |= change.marked_open;
            total.is_removed |= change.is_removed && change.item == item;
        }
    }
}
