//! Where a product is: its chain of object placements.

use brepsmith_kernel::Transform;

use super::{grid, linear};
use crate::collections::Map;
use crate::fault::Fault;
use crate::geometry::coordinates::axes;
use crate::ifc::IfcFile;
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// Resolves chains of object placements, and remembers the links that products share.
pub(super) struct Placements<'a> {
    file: &'a IfcFile,
    /// Each with the last guess that its chain needs.
    known: Map<u64, (Transform, Option<Fault>)>,
}

impl<'a> Placements<'a> {
    pub fn new(file: &'a IfcFile) -> Self {
        Self {
            file,
            known: Map::default(),
        }
    }

    /// From a product's coordinates to the world's. A guess goes to `said`.
    pub fn of_product(&mut self, product: Entity<'a>, said: &mut Vec<Fault>) -> Parsed<Transform> {
        let mut chain: Vec<(u64, Transform, Option<Fault>)> = Vec::new();
        let mut next = product.attributes::<6>()[5].optional_entity()?;
        let (mut world, mut guess) = (Transform::identity(), None);
        while let Some(placement) = next {
            if let Some(known) = self.known.get(&placement.id) {
                (world, guess) = known.clone();
                break;
            }
            // Comparing with the link half-way back finds any cycle in linear time.
            if chain
                .get(chain.len() / 2)
                .is_some_and(|(id, ..)| *id == placement.id)
            {
                return Err(placement.fault("it is placed relative to itself, in a cycle"));
            }
            let local;
            let mut own = Vec::new();
            (local, next) = self.link(placement, &mut own)?;
            chain.push((placement.id, local, own.pop()));
        }
        for (i, (id, local, own)) in chain.into_iter().enumerate().rev() {
            (world, guess) = (world * local, own.or(guess));
            if i > 0 {
                self.known.insert(id, (world, guess.clone()));
            }
        }
        said.extend(guess);
        Ok(world)
    }

    /// A placement's own transform, and the placement that it is relative to.
    fn link(
        &self,
        placement: Entity<'a>,
        said: &mut Vec<Fault>,
    ) -> Parsed<(Transform, Option<Entity<'a>>)> {
        let [parent, relative] = placement.attributes();
        match placement.kind() {
            Kind::LocalPlacement => {
                Ok((axes(relative.entity()?, said)?, parent.optional_entity()?))
            }
            Kind::GridPlacement => grid::placement(self.file, placement, said),
            Kind::LinearPlacement => linear::placement(self.file, placement, said),
            _ => Err(placement.is_not("an object placement")),
        }
    }
}
