//! STEP AP214: an assembly of parts, whose solids and surface models have planar faces that share
//! their edges.
//!
//! 1. [`shape`] makes valid bodies of each shape, on all threads, and keeps them as index lists.
//! 2. [`rigid`] copies the shapes that are placed mirrored or scaled.
//! 3. [`products`] writes the parts and their occurrences, and [`brep`] each shape that they show,
//!    once. The text goes to the file as it is made.

mod brep;
mod file;
mod products;
mod rigid;
mod shape;
mod styles;

use std::mem::discriminant;

use file::File;
pub(crate) use rigid::make_rigid;
pub(crate) use shape::{Brep, Faces};

use crate::Diagnostic;
use crate::collections::Set;
use crate::error::Result;
use crate::output::{Destination, Staged};
use crate::scene::Assembly;

/// For each product, the first departure of each kind from what was given.
pub(crate) fn warnings(assembly: &Assembly<Brep>) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for product in &assembly.products {
        let mut said = Set::default();
        for instance in &product.instances {
            let departures = assembly.shapes[instance.shape].departures.iter();
            let shown = |at| assembly.place.in_model(instance.transform * at);
            let new = departures.filter(|own| said.insert(discriminant(*own)));
            warnings.extend(new.map(|own| own.warning(&product.info, shown)));
        }
    }
    warnings
}

/// The placements must have been [made rigid](make_rigid). `name` is that of the whole.
pub(crate) fn step(assembly: &Assembly<Brep>, name: &str, to: Destination) -> Result<Vec<Staged>> {
    let staged = to.stage(|sink| {
        let mut file = File::start(sink, &assembly.place)?;
        products::write(&mut file, assembly, name)?;
        file.finish()
    });
    Ok(vec![staged?])
}
