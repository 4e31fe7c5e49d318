//! Which openings cut which products, and which projections are joined to them.

use crate::collections::{Map, Set};
use crate::fault::Fault;
use crate::guess::Guess;
use crate::ifc::IfcFile;
use crate::schema::{Kind, products};
use crate::step::{Entity, Value};

#[derive(Default)]
pub(super) struct Relations<'a> {
    whole_of: Map<u64, Entity<'a>>,
    openings_of: Map<u64, Vec<Entity<'a>>>,
    /// All that are used as openings.
    cutting: Set<u64>,
    projections_of: Map<u64, Vec<Entity<'a>>>,
    /// The host of each projection.
    host_of: Map<u64, Entity<'a>>,
    /// Each opening with an element that fills it.
    fillings: Set<(u64, u64)>,
    /// The relations of openings and projections that are not followed.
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
        let product = |value: Value<'a>| match value.entity()? {
            own if file.is_product(own) => Ok(own),
            own => Err(own.is_not("a product")),
        };
        let mut pairs = |kind, loss| {
            let pair = |(host, feature)| Ok((product(host)?, product(feature)?));
            let mut report = |fault: Fault| relations.faults.push(fault.so(loss).as_warning());
            let followed = all(kind).filter_map(|own| pair(own).map_err(&mut report).ok());
            followed.collect::<Vec<_>>()
        };
        let voids = pairs(Kind::RelVoidsElement, "an opening is not cut");
        let joins = pairs(Kind::RelProjectsElement, "a projection is not joined");
        for (host, opening) in voids {
            let openings = relations.openings_of.entry(host.id).or_default();
            openings.push(opening);
            relations.cutting.insert(opening.id);
        }
        // Only a product that shows by itself has its features applied. This also breaks cycles.
        let hosts: Set<u64> = joins.iter().map(|(host, _)| host.id).collect();
        for (host, projection) in joins {
            if hosts.contains(&projection.id) || relations.openings_of.contains_key(&projection.id)
            {
                let written = "it is a projection, and has openings or projections of its own";
                let guess = projection.guess(written, Guess::LoneProjection);
                relations.faults.push(guess);
            } else {
                let projections = relations.projections_of.entry(host.id).or_default();
                projections.push(projection);
                relations.host_of.insert(projection.id, host);
            }
        }
        relations
    }

    /// The product, then each aggregate that it is a part of.
    pub fn wholes(&self, product: Entity<'a>) -> impl Iterator<Item = Entity<'a>> {
        std::iter::successors(Some(product), |part| self.whole_of.get(&part.id).copied())
            .take(products::MOST_LEVELS)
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

    pub fn is_used_as_opening(&self, product: Entity) -> bool {
        self.cutting.contains(&product.id)
    }

    pub fn projections(&self, product: Entity) -> &[Entity<'a>] {
        self.projections_of
            .get(&product.id)
            .map_or(&[], Vec::as_slice)
    }

    /// What a projection is joined to.
    pub fn host(&self, projection: Entity) -> Option<Entity<'a>> {
        self.host_of.get(&projection.id).copied()
    }
}
