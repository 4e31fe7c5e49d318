//! Where one representation is in another. Each has its own unit, so transforms are in metres.

use brepsmith_kernel::internal::math::checked;
use brepsmith_kernel::{Point, Transform};

use super::links::{content, related};
use super::units;
use crate::collections::{Map, Set};
use crate::fault::Fault;
use crate::geometry::Context;
use crate::geometry::coordinates::{axes, operator};
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed};

/// It remembers what it has read, since an assembly lists a placement for each of its parts.
#[derive(Default)]
pub(super) struct Frames {
    /// By the id of a context, or of a representation.
    contexts: Map<u64, Context>,
    /// The ids that each representation lists.
    items: Map<u64, Set<u64>>,
    /// Guesses, and what is wrong with contexts.
    pub faults: Vec<Fault>,
}

impl Frames {
    pub fn context(&mut self, representation: Entity) -> Context {
        if let Some(known) = self.contexts.get(&representation.id) {
            return *known;
        }
        let context = match content(representation)[2].entity() {
            Ok(context) => *self
                .contexts
                .entry(context.id)
                .or_insert_with(|| units::read(context, &mut self.faults)),
            Err(fault) => {
                self.faults.push(fault.so("millimetres are assumed"));
                units::usual()
            }
        };
        *self.contexts.entry(representation.id).or_insert(context)
    }

    /// From the first representation of a relationship to the second.
    pub fn transformation(&mut self, relationship: Entity) -> Parsed<Transform> {
        let [first, second, transformation] = related(relationship);
        let Some(transformation) = transformation.optional_entity()? else {
            return Ok(Transform::identity());
        };
        let ends = [first.entity()?, second.entity()?];
        if !transformation.is_a("ITEM_DEFINED_TRANSFORMATION") {
            return self.frame(transformation, ends[1]);
        }
        let [_, _, from, to] = transformation.written(&["ITEM_DEFINED_TRANSFORMATION"]);
        let mut items = [from.entity()?, to.entity()?];
        let mut holds = |end: usize, item: usize| {
            let listed = || content(ends[end])[1].existing().map(|own| own.id).collect();
            let listed = self.items.entry(ends[end].id).or_insert_with(listed);
            listed.contains(&items[item].id)
        };
        // Each belongs to the representation that lists it, in whichever order they are given.
        if !holds(0, 0) && holds(0, 1) && holds(1, 0) && !holds(1, 1) {
            items.reverse();
        }
        let from = inverse(self.frame(items[0], ends[0])?, items[0])?;
        Ok(self.frame(items[1], ends[1])? * from)
    }

    /// What a mapped item of a representation shows, and where.
    pub fn mapping<'a>(
        &mut self,
        item: Entity<'a>,
        within: Entity,
    ) -> Parsed<(Entity<'a>, Transform)> {
        let [_, source, target] = item.written(&["REPRESENTATION_ITEM", "MAPPED_ITEM"]);
        let [origin, shown] = source.entity()?.written(&["REPRESENTATION_MAP"]);
        let (origin, shown) = (origin.entity()?, shown.entity()?);
        let from = inverse(self.frame(origin, shown)?, origin)?;
        Ok((shown, self.frame(target.entity()?, within)? * from))
    }

    /// A placement or an operator of a representation.
    fn frame(&mut self, entity: Entity, representation: Entity) -> Parsed<Transform> {
        let mut frame = match entity.kind() {
            Kind::CartesianTransformationOperator3D => operator(entity, &mut self.faults),
            _ => axes(entity, &mut self.faults),
        }?;
        let unit = self.context(representation).precision.unit();
        let mut shift = frame.matrix_mut_unchecked().fixed_view_mut::<3, 1>(0, 3);
        shift *= unit;
        checked(frame * Point::origin()).blame(entity)?;
        Ok(frame)
    }
}

pub(super) fn inverse(transform: Transform, owner: Entity) -> Parsed<Transform> {
    let inverse = transform.try_inverse();
    inverse.ok_or_else(|| owner.fault("its scale is too small to undo"))
}
