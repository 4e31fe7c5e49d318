//! Which openings cut which products, and which projections are joined to them.

use crate::collections::{Map, Set};
use crate::fault::Fault;
use crate::ifc::IfcFile;
use crate::schema::{Kind, products};
use crate::step::Entity;

/// Aggregates nest a few deep; this only stops cycles.
const MOST_LEVELS: usize = 32;

#[derive(Default)]
pub(super) struct Relations<'a> {
    whole_of: Map<u64, Entity<'a>>,
    openings_of: Map<u64, Vec<Entity<'a>>>,
    projections_of: Map<u64, Vec<Entity<'a>>>,
    /// The host of each opening and projection.
    host_of: Map<u64, Entity<'a>>,
    /// Each opening with an element that fills it.
    fillings: Set<(u64, u64)>,
    /// The relations of openings and projections that cannot be followed.
    pub faults: Vec<Fault>,
}

impl<'a> Relations<'a> {
    pub fn new(file: &'a IfcFile) -> Self {
        let mut relations = Self::default();
        let all = |kind| {
            file.document.all(kind).map(|relation| {
                let [.., relating, related] = relation.attributes::<6>();
                (relating, related)
            })
        };
        for (whole, parts) in all(Kind::RelAggregates) {
            if let Ok(whole) = whole.entity() {
                relations
                    .whole_of
                    .extend(parts.existing().map(|part| (part.id, whole)));
            }
        }
        let fillings = all(Kind::RelFillsElement)
            .filter_map(|(opening, filling)| opening.id().zip(filling.id()));
        relations.fillings.extend(fillings);
        for (kind, features_of, loss) in [
            (
                Kind::RelVoidsElement,
                &mut relations.openings_of,
                "an opening is not cut",
            ),
            (
                Kind::RelProjectsElement,
                &mut relations.projections_of,
                "a projection is not joined",
            ),
        ] {
            for (host, feature) in all(kind) {
                let product = |own: Entity<'a>| {
                    if file.is_product(own) {
                        Ok(own)
                    } else {
                        Err(own.is_not("a product"))
                    }
                };
                match [host, feature].map(|own| own.entity().and_then(product)) {
                    [Ok(host), Ok(feature)] => {
                        features_of.entry(host.id).or_default().push(feature);
                        relations.host_of.insert(feature.id, host);
                    }
                    [Err(fault), _] | [_, Err(fault)] => {
                        relations.faults.push(fault.so(loss).as_warning())
                    }
                }
            }
        }
        relations
    }

    /// The product, then each aggregate that it is a part of.
    pub fn wholes(&self, product: Entity<'a>) -> impl Iterator<Item = Entity<'a>> {
        std::iter::successors(Some(product), |part| self.whole_of.get(&part.id).copied())
            .take(MOST_LEVELS)
    }

    /// Its own openings, and those of the elements that it is a part of, unless it fills them. A
    /// door or a window is taken to, whether or not the file says so.
    pub fn openings(&self, product: Entity<'a>) -> Vec<Entity<'a>> {
        let of = |host: Entity| {
            self.openings_of
                .get(&host.id)
                .into_iter()
                .flatten()
                .copied()
        };
        let is_filling = |part: Entity| {
            ["Door", "Window"]
                .iter()
                .any(|filling| products::is_a(&part.type_name(), filling))
        };
        let mut openings: Vec<Entity> = of(product).collect();
        for (level, whole) in self.wholes(product).enumerate().skip(1) {
            let is_filled = |opening: &Entity| {
                let mut parts = self.wholes(product).take(level);
                parts.any(|part| is_filling(part) || self.fillings.contains(&(opening.id, part.id)))
            };
            openings.extend(of(whole).filter(|opening| !is_filled(opening)));
        }
        openings.sort_by_key(|opening| opening.id);
        openings.dedup_by_key(|opening| opening.id);
        openings
    }

    pub fn projections(&self, product: Entity) -> &[Entity<'a>] {
        self.projections_of
            .get(&product.id)
            .map_or(&[], Vec::as_slice)
    }

    /// What an opening is cut from, or a projection joined to.
    pub fn host(&self, feature: Entity) -> Option<Entity<'a>> {
        self.host_of.get(&feature.id).copied()
    }
}
