//! From the faults of shapes to the diagnostics of products.

use brepsmith_kernel::Severity;

use super::{Assembly, PlacedProduct};
use crate::Diagnostic;
use crate::collections::Set;
use crate::fault::Fault;

impl<T> Assembly<T> {
    /// Takes out the instances of empty shapes. A product that has none left goes too, with a
    /// warning that says `why`, unless a fault of its own does.
    pub fn drop_empty(&mut self, is_empty: impl Fn(&T) -> bool, why: &str) {
        let faults = self.diagnostics.iter().filter(|own| own.guess.is_none());
        let explained: Set<u64> = faults
            .filter_map(|own| Some(own.product.as_ref()?.id))
            .collect();
        self.products.retain_mut(|product| {
            product
                .instances
                .retain(|instance| !is_empty(&self.shapes[instance.shape]));
            if product.instances.is_empty() && !explained.contains(&product.info.id) {
                self.diagnostics.push(Diagnostic {
                    product: Some(product.info.clone()),
                    ..Diagnostic::new(Severity::Warning, why)
                });
            }
            !product.instances.is_empty()
        });
    }
}

/// The faults of each shape, as diagnostics of every product that shows it.
pub(crate) fn attribute(products: &[PlacedProduct], faults: &[Vec<Fault>]) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for product in products {
        let mut shapes: Vec<usize> = product
            .instances
            .iter()
            .map(|instance| instance.shape)
            .filter(|&shape| !faults[shape].is_empty())
            .collect();
        shapes.sort_unstable();
        shapes.dedup();
        diagnostics.extend(
            shapes
                .iter()
                .flat_map(|&shape| &faults[shape])
                .map(|fault| fault.affecting(&product.info)),
        );
    }
    diagnostics
}

/// Faults that are the same, such as one missing point in three faces, once; each kind of guess
/// once; and no more than a screenful. The rest are counted as so many more `things`.
pub(crate) fn condensed(mut faults: Vec<Fault>, things: &str) -> Vec<Fault> {
    const MOST: usize = 50;
    let mut seen = Set::default();
    faults.retain(|fault| {
        let entity = fault.entity.filter(|_| fault.guess.is_none());
        seen.insert((entity, fault.severity, fault.guess.clone()))
    });
    let is_counted = |fault: &Fault| fault.unsupported.is_some() || fault.guess.is_some();
    let (mut kept, more): (Vec<_>, Vec<_>) = faults
        .into_iter()
        .zip(0..)
        .partition(|(fault, index)| *index < MOST || is_counted(fault));
    if let Some((worst, _)) = more.iter().max_by_key(|(fault, _)| fault.severity) {
        kept.push((
            worst
                .clone()
                .so(&format!("{} more {things} have faults", more.len() - 1)),
            0,
        ));
    }
    kept.into_iter().map(|(fault, _)| fault).collect()
}
