//! From a file to its products in place.

use brepsmith_kernel::Severity;

use super::meshing::{self, Built};
use super::plan::{Plan, plan, plan_fallbacks};
use crate::collections::Set;
use crate::error::Result;
use crate::guess::Guess;
use crate::ifc::IfcFile;
use crate::scene::{Assembly, Piece, condensed};
use crate::{Diagnostic, MeshOptions, Progress, Unit};

/// Shapes and placements are in `unit`. `encode` is given each shape once, on any thread.
pub(crate) fn assemble<T: Send>(
    file: &IfcFile,
    options: &MeshOptions,
    unit: Unit,
    progress: &Progress,
    encode: impl Fn(&[Piece]) -> T + Sync,
) -> Result<Assembly<T>> {
    let build = |plan| build(file, plan, options, unit, progress, &encode);
    let mut assembly = build(plan(file, options))?;
    let mut failed: Vec<u64> = failures(&assembly.diagnostics).into_iter().collect();
    failed.sort_unstable();
    let failed = failed.into_iter().filter_map(|id| file.document.find(id));
    if let Some(fallbacks) = plan_fallbacks(file, options, failed.collect()) {
        fall_back(&mut assembly, build(fallbacks)?);
    }
    assembly.diagnostics.splice(..0, file.unapplied_world());
    assembly.style_names = file.style_names();
    Ok(assembly)
}

fn product_of(diagnostic: &Diagnostic) -> Option<u64> {
    Some(diagnostic.product.as_ref()?.id)
}

/// The products that lack something.
fn failures(diagnostics: &[Diagnostic]) -> Set<u64> {
    let errors = diagnostics
        .iter()
        .filter(|own| own.severity == Severity::Error);
    errors.filter_map(product_of).collect()
}

/// Replaces each product by its fallback, if that is whole.
fn fall_back<T>(assembly: &mut Assembly<T>, mut fallbacks: Assembly<T>) {
    let failed = failures(&fallbacks.diagnostics);
    fallbacks
        .products
        .retain(|product| !failed.contains(&product.info.id));
    let replaced: Set<u64> = fallbacks
        .products
        .iter()
        .map(|product| product.info.id)
        .collect();
    let is_replaced = |own: &Diagnostic| product_of(own).is_some_and(|id| replaced.contains(&id));
    assembly
        .diagnostics
        .retain(|own| !is_replaced(own) || own.severity == Severity::Error);
    for error in assembly
        .diagnostics
        .iter_mut()
        .filter(|own| is_replaced(own))
    {
        Guess::FallbackBody.mark(error);
    }
    assembly
        .diagnostics
        .extend(fallbacks.diagnostics.into_iter().filter(is_replaced));

    for instance in fallbacks
        .products
        .iter_mut()
        .flat_map(|product| &mut product.instances)
    {
        instance.shape += assembly.shapes.len();
    }
    assembly.shapes.append(&mut fallbacks.shapes);
    assembly
        .products
        .retain(|product| !replaced.contains(&product.info.id));
    assembly.products.append(&mut fallbacks.products);
    assembly.products.sort_by_key(|product| product.info.id);
}

fn build<'a, T: Send>(
    file: &'a IfcFile,
    plan: Plan<'a>,
    options: &MeshOptions,
    unit: Unit,
    progress: &Progress,
    encode: &(impl Fn(&[Piece]) -> T + Sync),
) -> Result<Assembly<T>> {
    let (mut assembly, shapes) = (Assembly::of(plan.products, plan.diagnostics), plan.shapes);
    let simplify = assembly.simplifying(options, unit, shapes.len())?;
    let finish = |index: usize, built: Built| {
        let (mut pieces, mut faults) = (built.pieces, built.faults);
        let factor = file.units_in(Some(shapes[index].representation())).length / unit.metres();
        let distance = simplify.as_ref().map(|all| all[index]);
        Piece::finish(&mut pieces, factor, distance, &mut faults);
        (encode(&pieces), condensed(faults, "entities of this shape"))
    };
    let built = meshing::build(file, &shapes, options.resolution, progress, finish)?;
    assembly.complete(built, unit);
    Ok(assembly)
}
