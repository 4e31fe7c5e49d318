//! From the faults of shapes to the diagnostics of products.

use super::PlacedProduct;
use crate::Diagnostic;
use crate::fault::Fault;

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
/// once; and no more than a screenful.
pub(crate) fn condensed(mut faults: Vec<Fault>) -> Vec<Fault> {
    const MOST: usize = 50;
    let mut seen = crate::collections::Set::default();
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
            worst.clone().so(&format!(
                "{} more entities of this shape have faults",
                more.len() - 1
            )),
            0,
        ));
    }
    kept.into_iter().map(|(fault, _)| fault).collect()
}
