//! Where the products that are shown hang in the model's tree, and what properties they have.

mod properties;
mod values;

use brepsmith_kernel::Severity;

use super::IfcFile;
use super::file::structure::Structure;
use crate::collections::{Map, Set};
use crate::error::Result;
use crate::scene::{Outline, PlacedProduct};
use crate::schema::products::is_storey;
use crate::{Diagnostic, ProductInfo, WriteOptions};

/// As much as the options ask for.
pub(crate) fn outline(
    file: &IfcFile,
    products: &[PlacedProduct],
    options: &WriteOptions,
    said: &mut Vec<Diagnostic>,
) -> Result<Outline> {
    let (mut outline, ids) = (Outline::default(), products.iter().map(|own| own.info.id));
    if options.tree {
        outline.parents = parents(file, ids.clone(), said);
    }
    if options.properties {
        let ids = ids.chain(outline.parents.values().map(|parent| parent.id));
        outline.properties = properties::of(file, ids.collect(), said)?;
    }
    if options.tree || options.properties {
        said.extend(repeated_guids(products));
    }
    Ok(outline)
}

/// The warning that a viewer cannot find each product by its GlobalId.
fn repeated_guids(products: &[PlacedProduct]) -> Option<Diagnostic> {
    let mut seen = Set::default();
    let mut repeats = products.iter().filter(|own| !seen.insert(&own.info.guid));
    let first = &repeats.next()?.info;
    let message = format!(
        "an earlier product has its GlobalId too; {} in all repeat one, and each has a node of its own",
        1 + repeats.count()
    );
    Some(Diagnostic {
        entity: Some(first.id),
        product: Some(first.clone()),
        ..Diagnostic::new(Severity::Warning, message)
    })
}

fn parents(
    file: &IfcFile,
    products: impl Iterator<Item = u64>,
    said: &mut Vec<Diagnostic>,
) -> Map<u64, ProductInfo> {
    let (structure, mut parents, mut done) = (Structure::new(file), Map::default(), Set::default());
    for mut id in products {
        let mut path = Set::default();
        while done.insert(id)
            && let Some(parent) = structure.parent(id)
        {
            path.insert(id);
            if path.contains(&parent.id) {
                let fault = parent.fault("it is a part of itself, in a cycle");
                said.push(fault.so("the tree is cut there").as_warning().into());
                break;
            }
            parents.insert(id, file.product_info(parent));
            id = parent.id;
        }
    }
    parents
}

/// The storey that each product is on, if any.
pub(crate) fn storeys_of(file: &IfcFile, products: &[PlacedProduct]) -> Vec<Option<ProductInfo>> {
    let structure = Structure::new(file);
    let storey = |product: &PlacedProduct| {
        let mut around = structure.surroundings(file.document.find(product.info.id)?);
        Some(file.product_info(around.find(|own| is_storey(&own.type_name()))?))
    };
    products.iter().map(storey).collect()
}
