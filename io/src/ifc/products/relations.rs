//! Which openings cut which products.

use crate::collections::Map;
use crate::ifc::IfcFile;
use crate::schema::{Kind, products};
use crate::step::Entity;

/// Aggregates nest a few deep; this only stops cycles.
const MOST_LEVELS: usize = 32;

pub(super) struct Relations<'a> {
    whole_of: Map<u64, Entity<'a>>,
    openings_of: Map<u64, Vec<Entity<'a>>>,
}

impl<'a> Relations<'a> {
    pub fn new(file: &'a IfcFile) -> Self {
        let mut relations = Self {
            whole_of: Map::default(),
            openings_of: Map::default(),
        };
        for [_, _, _, _, whole, parts] in file
            .document
            .all(Kind::RelAggregates)
            .map(Entity::attributes)
        {
            relations.whole_of.extend(
                whole
                    .entity()
                    .into_iter()
                    .flat_map(|whole| parts.existing().map(move |part| (part.id, whole))),
            );
        }
        for [_, _, _, _, host, opening] in file
            .document
            .all(Kind::RelVoidsElement)
            .map(Entity::attributes)
        {
            if let (Some(host), Ok(opening)) = (host.id(), opening.entity()) {
                relations.openings_of.entry(host).or_default().push(opening);
            }
        }
        relations
    }

    /// The product, then each aggregate that it is a part of.
    pub fn wholes(&self, product: Entity<'a>) -> impl Iterator<Item = Entity<'a>> {
        std::iter::successors(Some(product), |part| self.whole_of.get(&part.id).copied())
            .take(MOST_LEVELS)
    }

    /// Its own openings, and those of the elements that it is a part of. A door or window fills
    /// such an opening instead.
    pub fn openings(&self, product: Entity<'a>) -> Vec<Entity<'a>> {
        let of = |host: Entity| {
            self.openings_of
                .get(&host.id)
                .into_iter()
                .flatten()
                .copied()
        };
        let mut openings: Vec<Entity> = self.wholes(product).flat_map(of).collect();
        if !openings.is_empty()
            && ["Door", "Window"]
                .iter()
                .any(|filling| products::is_a(&product.type_name(), filling))
        {
            openings = of(product).collect();
        }
        openings.sort_by_key(|opening| opening.id);
        openings.dedup_by_key(|opening| opening.id);
        openings
    }
}
