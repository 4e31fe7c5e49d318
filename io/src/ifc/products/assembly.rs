//! From a file to its products in place.

use brepsmith_kernel::internal::math::{checked, linear_part};
use brepsmith_kernel::{Point, Severity, Transform};

use super::meshing::{self, Built};
use super::plan::{Plan, plan, plan_fallbacks};
use crate::collections::Set;
use crate::error::Result;
use crate::fault::Fault;
use crate::guess::Guess;
use crate::ifc::IfcFile;
use crate::scene::{Assembly, Piece, PlacedProduct, attribute, condensed, in_unit};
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
    let Plan {
        mut products,
        shapes,
        mut diagnostics,
    } = plan;
    let simplify = options
        .simplify_in(unit.metres())?
        .map(|distance| (distance, stretches(&products, shapes.len())));
    let finish = |index: usize, built: Built| {
        let (mut pieces, mut faults) = (built.pieces, built.faults);
        let factor = file.units_in(Some(shapes[index].representation())).length / unit.metres();
        if factor != 1.0 {
            pieces.retain_mut(|piece| {
                let item = piece.item;
                let scaled = piece
                    .scale(factor)
                    .map_err(|error| Fault::new(item, format!("#{item}: {error}")));
                scaled.map_err(|fault| faults.push(fault)).is_ok()
            });
        }
        if let Some((distance, stretches)) = &simplify {
            pieces
                .iter_mut()
                .for_each(|piece| piece.simplify(distance / stretches[index]));
        }
        (encode(&pieces), condensed(faults, "entities of this shape"))
    };
    let (shapes, faults): (Vec<T>, Vec<_>) =
        meshing::build(file, &shapes, options.resolution, progress, finish)?
            .into_iter()
            .unzip();
    diagnostics.extend(attribute(&products, &faults));
    for product in &mut products {
        let count = product.instances.len();
        product
            .instances
            .retain(|instance| is_usable(&instance.transform));
        diagnostics.extend((product.instances.len() < count).then(|| Diagnostic {
            product: Some(product.info.clone()),
            ..Diagnostic::new(Severity::Error, "its placement is out of range")
        }));
        for instance in &mut product.instances {
            instance.transform = in_unit(instance.transform, unit);
        }
    }
    Ok(Assembly {
        products,
        shapes,
        diagnostics,
        style_names: Default::default(),
        place: Default::default(),
    })
}

/// For each shape, a factor by which none of its instances makes a length longer.
fn stretches(products: &[PlacedProduct], shapes: usize) -> Vec<f64> {
    let mut stretches = vec![f64::MIN_POSITIVE; shapes];
    for instance in products.iter().flat_map(|product| &product.instances) {
        let linear = linear_part(&instance.transform);
        let most = linear.tr_mul(&linear).abs().row_sum().max().sqrt();
        stretches[instance.shape] = stretches[instance.shape].max(most);
    }
    stretches
}

/// Whether a transform keeps its points, and its scale, within what every format can hold.
fn is_usable(transform: &Transform) -> bool {
    let linear = linear_part(transform);
    checked(transform * Point::origin()).is_ok()
        && linear.amax() < 1e8
        && linear.determinant().abs() > 1e-30
}
