//! The colours that products have from their materials.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::styles::{Side, surface_paint};
use crate::collections::Map;
use crate::ifc::IfcFile;
use crate::scene::Paint;
use crate::schema::{Family, Kind};
use crate::step::Entity;

/// A usage leads to a set, that to a layer, and that to a material.
const LEVELS: u32 = 3;

type Parts = BTreeMap<String, Option<Paint>>;

/// The colours of a material, or of a set of them.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct MaterialPaints {
    /// The first that there is.
    pub whole: Paint,
    /// That of each named constituent, layer or profile, for the shape aspect of the same name.
    pub parts: Parts,
}

impl IfcFile {
    /// For each product that has a colour from its material, or from its type's.
    pub fn material_paints(&self) -> Map<u64, Arc<MaterialPaints>> {
        let of_material = |definition: Entity| {
            let [_, _, representations, material] = definition.attributes();
            let on = |side| {
                let lists = representations
                    .existing()
                    .map(|own| own.attributes::<4>()[3]);
                let mut styled = lists.flat_map(|items| items.existing());
                styled.find_map(|item| surface_paint(item.attributes::<2>()[1], side))
            };
            Some((material.id()?, on(Side::Front).or_else(|| on(Side::Back))?))
        };
        let materials: Map<u64, Paint> = self
            .document
            .all(Kind::MaterialDefinitionRepresentation)
            .filter_map(of_material)
            .collect();
        let mut paints = Map::<u64, Arc<MaterialPaints>>::default();
        if materials.is_empty() {
            return paints;
        }
        let of_set = |set: Entity| {
            Some(Arc::new(MaterialPaints {
                whole: first_paint(set, &materials, LEVELS)?,
                parts: self.named_parts(set, &materials),
            }))
        };
        let mut known = Map::default();
        for kind in [Kind::RelAssociatesMaterial, Kind::RelDefinesByType] {
            for [_, _, _, _, users, source] in self.document.all(kind).map(Entity::attributes) {
                let Ok(source) = source.entity() else {
                    continue;
                };
                let own = match kind {
                    Kind::RelDefinesByType => paints.get(&source.id).cloned(),
                    _ => known
                        .entry(source.id)
                        .or_insert_with(|| of_set(source))
                        .clone(),
                };
                if let Some(own) = own {
                    for user in users.existing() {
                        paints.entry(user.id).or_insert_with(|| own.clone());
                    }
                }
            }
        }
        paints
    }

    fn named_parts(&self, set: Entity, paints: &Map<u64, Paint>) -> Parts {
        let mut parts = Parts::new();
        if self.styles().aspects.is_empty() {
            return parts;
        }
        let set = match set.kind() {
            Kind::MaterialLayerSetUsage
            | Kind::MaterialProfileSetUsage
            | Kind::MaterialProfileSetUsageTapering => set.first().entity().unwrap_or(set),
            _ => set,
        };
        for part in set.references() {
            let [first, _, _, fourth] = part.attributes();
            let name = match part.kind() {
                Kind::MaterialLayer | Kind::MaterialLayerWithOffsets => fourth,
                _ => first,
            };
            if let Some(name) = self.label(name) {
                parts.entry(name).or_insert(first_paint(part, paints, 1));
            }
        }
        parts
    }
}

/// The colour of the first material that has one in a list, set or usage.
fn first_paint(material: Entity, paints: &Map<u64, Paint>, levels_left: u32) -> Option<Paint> {
    let is_compound = material.kind().family() == Family::CompoundMaterial && levels_left > 0;
    let within = || {
        material
            .references()
            .take(64)
            .find_map(|part| first_paint(part, paints, levels_left - 1))
    };
    if is_compound {
        within()
    } else {
        paints.get(&material.id).copied()
    }
}
