//! The steps from planned products to an assembly that are the same for IFC and STEP.

use brepsmith_kernel::internal::math::{checked, linear_part};
use brepsmith_kernel::{Point, Severity, Transform};

use super::faults::attribute;
use super::piece::Piece;
use super::place::in_unit;
use super::{Assembly, PlacedProduct};
use crate::error::Result;
use crate::fault::Fault;
use crate::{Diagnostic, MeshOptions, Unit};

impl<T> Assembly<T> {
    /// Products that are placed in metres, and whose shapes are still to be built.
    pub fn of(products: Vec<PlacedProduct>, diagnostics: Vec<Diagnostic>) -> Self {
        Self {
            products,
            shapes: Vec::new(),
            diagnostics,
            style_names: Default::default(),
            place: Default::default(),
        }
    }

    /// How far simplifying may move each of so many shapes, in `unit`, so that none of its
    /// instances stretches that beyond what the options allow.
    pub fn simplifying(
        &self,
        options: &MeshOptions,
        unit: Unit,
        shapes: usize,
    ) -> Result<Option<Vec<f64>>> {
        let Some(distance) = options.simplify_in(unit.metres())? else {
            return Ok(None);
        };
        let mut stretches = vec![f64::MIN_POSITIVE; shapes];
        for instance in self.products.iter().flat_map(|product| &product.instances) {
            let linear = linear_part(&instance.transform);
            let most = linear.tr_mul(&linear).abs().row_sum().max().sqrt();
            stretches[instance.shape] = stretches[instance.shape].max(most);
        }
        Ok(Some(stretches.iter().map(|own| distance / own).collect()))
    }

    /// Takes its shapes with their faults, and brings its placements into their unit.
    pub fn complete(&mut self, built: Vec<(T, Vec<Fault>)>, unit: Unit) {
        let faults: Vec<_>;
        (self.shapes, faults) = built.into_iter().unzip();
        self.diagnostics.extend(attribute(&self.products, &faults));
        for product in &mut self.products {
            let count = product.instances.len();
            product
                .instances
                .retain(|instance| is_usable(&instance.transform));
            self.diagnostics
                .extend((product.instances.len() < count).then(|| Diagnostic {
                    product: Some(product.info.clone()),
                    ..Diagnostic::new(Severity::Error, "its placement is out of range")
                }));
            for instance in &mut product.instances {
                instance.transform = in_unit(instance.transform, unit);
            }
        }
    }
}

impl Piece<'_> {
    /// Scales the pieces of a shape to another unit, and may simplify them within a distance in
    /// that.
    pub fn finish(
        pieces: &mut Vec<Self>,
        factor: f64,
        simplify: Option<f64>,
        faults: &mut Vec<Fault>,
    ) {
        if factor != 1.0 {
            pieces.retain_mut(|piece| {
                let item = piece.item;
                let scaled = piece
                    .scale(factor)
                    .map_err(|error| Fault::new(item, format!("#{item}: {error}")));
                scaled.map_err(|fault| faults.push(fault)).is_ok()
            });
        }
        if let Some(distance) = simplify {
            pieces.iter_mut().for_each(|piece| piece.simplify(distance));
        }
    }
}

/// Whether a transform keeps its points, and its scale, within what every format can hold.
fn is_usable(transform: &Transform) -> bool {
    let linear = linear_part(transform);
    checked(transform * Point::origin()).is_ok()
        && linear.amax() < 1e8
        && linear.determinant().abs() > 1e-30
}
