//! Which products the options choose, and which a rule hides.

use std::borrow::Cow;

use super::bodies::has_body;
use super::relations::Relations;
use crate::MeshOptions;
use crate::collections::{Map, Set};
use crate::ifc::IfcFile;
use crate::ifc::file::structure::Structure;
use crate::schema::{Kind, products};
use crate::step::Entity;

/// What the options say of a type.
#[derive(Clone, Copy)]
struct Verdict {
    is_wanted: bool,
    is_excluded: bool,
    /// They name it, and not only a type that takes in ordinary products too.
    is_asked_for: bool,
    is_hidden: bool,
    is_opening: bool,
}

/// The products that the options name.
pub(super) struct Named<'a> {
    /// The ids of those with the GlobalIds.
    products: Set<u64>,
    /// Those of them that stand for what they contain.
    containers: Set<u64>,
    storeys: Set<u64>,
    /// Unless there is neither container nor storey.
    structure: Option<Structure<'a>>,
}

impl<'a> Named<'a> {
    pub fn new(file: &'a IfcFile, options: &MeshOptions) -> Self {
        let guids: Set<&[u8]> = options.guids.iter().map(String::as_bytes).collect();
        let mut named = if guids.is_empty() {
            Vec::new()
        } else {
            file.products()
        };
        named.retain(|own| {
            own.first()
                .raw_text()
                .is_some_and(|guid| guids.contains(&*guid))
        });
        let containers = named.iter().filter(|own| stands_for_contents(**own));
        let containers: Set<u64> = containers.map(|own| own.id).collect();
        let called = |word| file.storeys().filter(move |own| file.is_called(*own, word));
        let storeys = options.storeys.iter().map(String::as_str).flat_map(called);
        let storeys: Set<u64> = storeys.map(|own| own.id).collect();
        Self {
            structure: (containers.len() + storeys.len() > 0).then(|| Structure::new(file)),
            products: named.iter().map(|own| own.id).collect(),
            containers,
            storeys,
        }
    }

    fn is_in(&self, product: Entity<'a>, places: &Set<u64>) -> bool {
        let mut around = self
            .structure
            .iter()
            .flat_map(|all| all.surroundings(product));
        around.any(|own| places.contains(&own.id))
    }
}

/// A site or a space with a body is a thing to choose by itself.
fn stands_for_contents(product: Entity) -> bool {
    let is_a = |ancestor| products::is_a(&product.type_name(), ancestor);
    is_a("SpatialStructureElement") && !((is_a("Site") || is_a("Space")) && has_body(product))
}

pub(super) struct Chooser<'r, 'a> {
    options: &'r MeshOptions,
    named: &'r Named<'a>,
    relations: &'r Relations<'a>,
    by_type: Map<Cow<'static, str>, Verdict>,
}

impl<'r, 'a> Chooser<'r, 'a> {
    pub fn new(
        options: &'r MeshOptions,
        named: &'r Named<'a>,
        relations: &'r Relations<'a>,
    ) -> Self {
        Self {
            options,
            named,
            relations,
            by_type: Map::default(),
        }
    }

    pub fn shows(&mut self, product: Entity<'a>) -> bool {
        let verdict = self.verdict(product);
        let (named, options) = (self.named, self.options);
        let is_named = |entity: Entity| named.products.contains(&entity.id);
        let is_hidden = match verdict.is_hidden {
            true => !options.include_hidden,
            false => self.is_joined(product),
        };
        verdict.is_wanted
            && !verdict.is_excluded
            && (!is_hidden || verdict.is_asked_for || is_named(product))
            && (options.guids.is_empty()
                || self.relations.wholes(product).any(is_named)
                || named.is_in(product, &named.containers))
            && (options.storeys.is_empty() || named.is_in(product, &named.storeys))
    }

    /// The openings and the projections that apply to a product.
    pub fn features(&mut self, product: Entity<'a>) -> [Vec<Entity<'a>>; 2] {
        let relations = self.relations;
        let openings = (!self.options.ignore_openings).then(|| relations.openings(product));
        let projections = relations.projections(product).iter().copied();
        [
            openings.unwrap_or_default(),
            projections
                .filter(|own| !self.verdict(*own).is_excluded)
                .collect(),
        ]
    }

    /// Whether a product is an opening, in a model whose hosts are all meshed and cut.
    pub fn expects_cut_by(&mut self, product: Entity<'a>) -> bool {
        let options = self.options;
        self.verdict(product).is_opening
            && options.types.is_empty()
            && options
                .exclude_types
                .iter()
                .all(|own| products::is_opening(own))
            && options.guids.is_empty()
            && options.storeys.is_empty()
            && !options.ignore_openings
    }

    /// Whether it is a projection that shows as a part of its host.
    fn is_joined(&self, product: Entity<'a>) -> bool {
        self.relations.host(product).is_some_and(has_body)
    }

    fn verdict(&mut self, product: Entity) -> Verdict {
        let options = self.options;
        let mut verdict = *self
            .by_type
            .entry(product.type_name())
            .or_insert_with_key(|name| {
                let among =
                    |types: &[String]| types.iter().any(|wanted| products::is_a(name, wanted));
                let names_it = |wanted: &String| {
                    products::is_a(name, wanted)
                        && !products::is_a("Wall", wanted)
                        && !products::is_a("Site", wanted)
                };
                Verdict {
                    is_wanted: options.types.is_empty() || among(&options.types),
                    is_excluded: among(&options.exclude_types),
                    is_asked_for: options.types.iter().any(names_it),
                    is_hidden: products::is_hidden(name),
                    is_opening: products::is_opening(name),
                }
            });
        // A type that is not known is told by its use.
        if product.kind() == Kind::Rooted && self.relations.is_used_as_opening(product) {
            (verdict.is_hidden, verdict.is_opening) = (true, true);
        }
        verdict
    }
}
