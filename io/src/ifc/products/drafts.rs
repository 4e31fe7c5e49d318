//! One product's body, openings and projections, as trees of representations in place.

use std::sync::Arc;

use brepsmith_kernel::Transform;

use super::bodies::body_of;
use super::placement::Placements;
use super::representations::{Tree, Trees};
use crate::fault::Fault;
use crate::ifc::IfcFile;
use crate::step::{Entity, Parsed};

/// An opening or a projection.
pub(crate) struct Feature<'a, T> {
    pub product: Entity<'a>,
    pub is_opening: bool,
    pub parts: Vec<T>,
}

impl<T> Feature<'_, T> {
    /// Says that a fault of it spoils its host. A guess does not.
    pub fn spoilt_by(&self, fault: Fault) -> Fault {
        let done = if self.is_opening { "cut" } else { "joined" };
        match fault.guess() {
            Some(_) => fault,
            None => fault.so(&format!("{} is not {done} in full", self.product)),
        }
    }
}

/// A product's body and its features, not yet expanded.
pub(super) struct Draft<'a> {
    pub world: Transform,
    /// At least one.
    pub bodies: Vec<Arc<Tree<'a>>>,
    pub features: Vec<Feature<'a, (Arc<Tree<'a>>, Transform)>>,
}

impl Draft<'_> {
    /// How many representations it expands to.
    pub fn size(&self) -> u64 {
        let of_features = self
            .features
            .iter()
            .flat_map(|feature| &feature.parts)
            .map(|(tree, _)| tree);
        let trees = self.bodies.iter().chain(of_features);
        trees.fold(0, |size, tree| size.saturating_add(tree.size))
    }
}

/// Chooses the representations of a product, and says its guesses.
pub(super) type BodyOf<'a> = fn(Entity<'a>, &mut Vec<Fault>) -> Parsed<Vec<Entity<'a>>>;

pub(super) struct Planner<'a> {
    placements: Placements<'a>,
    trees: Trees<'a>,
}

impl<'a> Planner<'a> {
    pub fn new(file: &'a IfcFile) -> Self {
        Self {
            placements: Placements::new(file),
            trees: Trees::new(file),
        }
    }

    /// `None` if the product has no body. Each list of `features` says whether they are openings.
    pub fn draft(
        &mut self,
        product: Entity<'a>,
        own_body: BodyOf<'a>,
        features: [(&[Entity<'a>], bool); 2],
        said: &mut Vec<Fault>,
    ) -> Parsed<Option<Draft<'a>>> {
        let Some(mut draft) = self.alone(product, own_body, said)? else {
            return Ok(None);
        };
        for (products, is_opening) in features {
            for &product in products {
                let (mut feature, mut own) = (
                    Feature {
                        product,
                        is_opening,
                        parts: Vec::new(),
                    },
                    Vec::new(),
                );
                match self.alone(product, body_of, &mut own) {
                    Ok(Some(Draft { world, bodies, .. })) => {
                        // A placement only turns and moves.
                        let transform = draft.world.try_inverse().unwrap_or_default() * world;
                        feature
                            .parts
                            .extend(bodies.into_iter().map(|tree| (tree, transform)));
                    }
                    Ok(None) => {}
                    Err(fault) => own.push(fault),
                }
                said.extend(own.into_iter().map(|fault| feature.spoilt_by(fault)));
                draft
                    .features
                    .extend((!feature.parts.is_empty()).then_some(feature));
            }
        }
        Ok(Some(draft))
    }

    /// A product without its features.
    fn alone(
        &mut self,
        product: Entity<'a>,
        body_of: BodyOf<'a>,
        said: &mut Vec<Fault>,
    ) -> Parsed<Option<Draft<'a>>> {
        let representations = body_of(product, said)?;
        if representations.is_empty() {
            return Ok(None);
        }
        let trees = representations
            .into_iter()
            .map(|body| self.trees.read(body));
        let bodies = trees.collect::<Parsed<_>>()?;
        Ok(Some(Draft {
            world: self.placements.of_product(product, said)?,
            bodies,
            features: Vec::new(),
        }))
    }
}
