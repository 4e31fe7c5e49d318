//! Which products the options choose, and which a rule hides.

use std::borrow::Cow;

use super::bodies::has_body;
use super::relations::Relations;
use crate::MeshOptions;
use crate::collections::{Map, Set};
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

pub(super) struct Chooser<'r, 'a> {
    options: &'r MeshOptions,
    guids: &'r Set<&'r [u8]>,
    relations: &'r Relations<'a>,
    by_type: Map<Cow<'static, str>, Verdict>,
}

impl<'r, 'a> Chooser<'r, 'a> {
    /// `guids` are those of the options.
    pub fn new(
        options: &'r MeshOptions,
        guids: &'r Set<&'r [u8]>,
        relations: &'r Relations<'a>,
    ) -> Self {
        Self {
            options,
            guids,
            relations,
            by_type: Map::default(),
        }
    }

    pub fn shows(&mut self, product: Entity<'a>) -> bool {
        let verdict = self.verdict(product);
        let is_named = |entity: Entity| {
            !self.guids.is_empty()
                && entity
                    .first()
                    .raw_text()
                    .is_some_and(|guid| self.guids.contains(&*guid))
        };
        let is_hidden = match verdict.is_hidden {
            true => !self.options.include_hidden,
            false => self.is_joined(product),
        };
        verdict.is_wanted
            && !verdict.is_excluded
            && (!is_hidden || verdict.is_asked_for || is_named(product))
            && (self.guids.is_empty() || self.relations.wholes(product).any(is_named))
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
