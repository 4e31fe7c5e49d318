//! Which products the options choose, and which a rule hides.

use std::borrow::Cow;

use super::bodies::body_of;
use super::relations::Relations;
use crate::MeshOptions;
use crate::collections::{Map, Set};
use crate::schema::products;
use crate::step::Entity;

/// What the options say of a type.
#[derive(Clone, Copy)]
struct Verdict {
    is_wanted: bool,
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
            && (!is_hidden || verdict.is_asked_for || is_named(product))
            && (self.guids.is_empty() || self.relations.wholes(product).any(is_named))
    }

    /// Whether a product is an opening with a body and no host, in a model that is meshed whole.
    pub fn is_idle_opening(&mut self, product: Entity<'a>) -> bool {
        let options = self.options;
        self.verdict(product).is_opening
            && self.relations.host(product).is_none()
            && options.types.is_empty()
            && options.guids.is_empty()
            && !options.ignore_openings
            && has_body(product)
    }

    /// Whether it is a projection that shows as a part of its host.
    fn is_joined(&self, product: Entity<'a>) -> bool {
        self.relations.host(product).is_some_and(|host| {
            let mut projections = self.relations.projections(host).iter();
            projections.any(|own| own.id == product.id) && has_body(host)
        })
    }

    fn verdict(&mut self, product: Entity) -> Verdict {
        let options = self.options;
        *self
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
                    is_wanted: (options.types.is_empty() || among(&options.types))
                        && !among(&options.exclude_types),
                    is_asked_for: options.types.iter().any(names_it),
                    is_hidden: products::is_hidden(name),
                    is_opening: products::is_opening(name),
                }
            })
    }
}

fn has_body(product: Entity) -> bool {
    body_of(product, &mut Vec::new()).is_ok_and(|body| !body.is_empty())
}
