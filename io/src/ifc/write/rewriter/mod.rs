//! Puts new geometry into an IFC file, and touches nothing else.
//!
//! An entity is changed in place only if nothing else uses it; otherwise its user gets a copy.
//! Styles and layers point at geometry without using it: they follow it to its copies, and go when
//! it goes.

mod curved;
mod face_sets;
mod fit;
mod polylines;
mod shells;

use brepsmith_kernel::internal::body::BodyKind;
use brepsmith_kernel::internal::repair::MendedBody;
pub(crate) use curved::{EdgeLoop, FaceEdit, Sewing};
pub(crate) use fit::require_fit;
pub(crate) use polylines::lists_of;

use super::records::representation_type;
use crate::collections::Map;
use crate::error::Result;
use crate::geometry::brep::Faceted;
use crate::ifc::IfcFile;
use crate::schema::Kind;
use crate::step::edits::Edits;
use crate::step::write::{Ref, list};
use crate::step::{Entity, Parsed, Value};

pub(crate) struct Rewriter<'a> {
    pub(super) file: &'a IfcFile,
    pub(super) edits: Edits<'a>,
    /// The layer assignments that list each entity.
    layers: Map<u64, Vec<Entity<'a>>>,
    /// Whether each item that is new, or has a new type, is a solid.
    pub(super) is_solid: Map<u64, bool>,
}

pub(super) fn items_of(representation: Entity<'_>) -> Value<'_> {
    representation.attributes::<4>()[3]
}

impl<'a> Rewriter<'a> {
    pub fn new(file: &'a IfcFile) -> Result<Self> {
        let all = |kinds: [Kind; 2]| kinds.into_iter().flat_map(|kind| file.document.all(kind));
        let mut layers = Map::<u64, Vec<Entity>>::default();
        for layer in all([
            Kind::PresentationLayerAssignment,
            Kind::PresentationLayerWithStyle,
        ]) {
            layer.attributes::<3>()[2]
                .existing()
                .for_each(|member| layers.entry(member.id).or_default().push(layer));
        }
        Ok(Self {
            file,
            edits: Edits::new(&file.document)?,
            layers,
            is_solid: Map::default(),
        })
    }

    /// Replaces an item by some bodies. The first keeps its id, and the ids of the others are
    /// returned. `old` holds the item as it was read, followed by any items that were sewn to it.
    pub fn replace_item(
        &mut self,
        item: Entity<'a>,
        old: &[Faceted<'a>],
        bodies: &[MendedBody],
    ) -> Parsed<Vec<u64>> {
        let kind = old[0].body.kind;
        require_fit(self.file, item, kind, bodies)?;
        let added = match kind {
            _ if bodies.is_empty() => Vec::new(),
            BodyKind::Mesh => self.replace_face_set(item, bodies)?,
            _ => self.replace_shells(item, old, bodies),
        };
        self.fit_in(item, kind, bodies, &added)?;
        Ok(added.into_iter().map(|record| record.0).collect())
    }

    /// Removes an entity that nothing refers to, with what only it uses.
    pub fn discard(&mut self, unused: Entity) {
        self.edits.release(unused);
    }

    /// Takes items that were sewn to another out of the representations that list that one.
    pub fn absorb(&mut self, item: Entity, absorbed: &[u64]) {
        let listings = self
            .file
            .usage()
            .representations(item.id)
            .iter()
            .filter_map(|&id| self.file.document.find(id));
        for representation in
            listings.filter(|own| !absorbed.is_empty() && own.kind() == Kind::ShapeRepresentation)
        {
            absorbed
                .iter()
                .for_each(|&gone| _ = self.relist(items_of(representation), gone, &[]));
            self.retype(representation);
        }
    }

    /// How many references there are to an entity, without those of styles, colour maps and layers.
    pub(super) fn users(&mut self, entity: Entity) -> usize {
        let layers = self.layers.get(&entity.id).map_or(0, Vec::len);
        let styles = self
            .file
            .styled_items(entity.id)
            .chain(self.file.colour_map(entity.id))
            .filter(|style| !self.edits.is_removed(*style));
        let pointers = layers + styles.count();
        (self.edits.uses(entity) as usize).saturating_sub(pointers)
    }

    /// In a list of references, puts `new` in the place of `old`. Returns how long the list then
    /// is.
    pub(super) fn relist(&mut self, listing: Value, old: u64, new: &[Ref]) -> usize {
        let ids = self.edits.ids_in(listing).into_iter().flat_map(|id| {
            if id == old {
                new.to_vec()
            } else {
                vec![Ref(id)]
            }
        });
        let ids: Vec<Ref> = ids.collect();
        self.edits.set(listing, list(&ids));
        ids.len()
    }

    /// Gives a new entity the styles and layers of an old one.
    fn dress_like(&mut self, new: Ref, old: u64) {
        for styled in self.file.styled_items(old) {
            let styles = list(
                styled.attributes::<2>()[1]
                    .existing()
                    .map(|style| Ref(style.id)),
            );
            self.edits
                .records
                .add(format_args!("IFCSTYLEDITEM({new},{styles},$)"));
        }
        self.add_to_layers(new, old);
    }

    pub(super) fn add_to_layers(&mut self, new: Ref, old: u64) {
        for layer in self.layers.get(&old).cloned().unwrap_or_default() {
            self.edits.extend_list(layer.attributes::<3>()[2], new);
        }
    }

    /// Sets the RepresentationType that its items now call for, if they are all made of faces.
    pub(super) fn retype(&mut self, representation: Entity) {
        let known = |id: u64| match self.file.document.find(id).map(Entity::kind) {
            _ if self.is_solid.contains_key(&id) => Some(self.is_solid[&id]),
            Some(kind) if kind.is_advanced_brep() => Some(true),
            Some(Kind::FacetedBrep | Kind::FacetedBrepWithVoids) => Some(true),
            Some(Kind::ShellBasedSurfaceModel | Kind::FaceBasedSurfaceModel) => Some(false),
            _ => None,
        };
        if let Some(solids) = self
            .edits
            .ids_in(items_of(representation))
            .into_iter()
            .map(known)
            .collect::<Option<Vec<bool>>>()
        {
            self.edits.set(
                representation.attributes::<3>()[2],
                representation_type(solids.into_iter(), self.file.schema),
            );
        }
    }

    /// Removes the geometry that the edits left unused, and returns the new file.
    pub fn finish(mut self) -> Vec<u8> {
        let mut leaving = Map::<u64, (Entity, Vec<u64>)>::default();
        while let Some(entity) = self.edits.next_released() {
            let is_structure = matches!(
                entity.kind(),
                Kind::Product
                    | Kind::Rooted
                    | Kind::Grid
                    | Kind::Other
                    | Kind::Complex
                    | Kind::GeometricRepresentationContext
                    | Kind::GeometricRepresentationSubContext
            );
            if is_structure || self.edits.is_removed(entity) || self.users(entity) > 0 {
                continue;
            }
            self.file
                .styled_items(entity.id)
                .chain(self.file.colour_map(entity.id))
                .chain([entity])
                .for_each(|gone| self.edits.remove(gone));
            for layer in self.layers.remove(&entity.id).unwrap_or_default() {
                leaving
                    .entry(layer.id)
                    .or_insert((layer, Vec::new()))
                    .1
                    .push(entity.id);
            }
        }
        for (layer, mut gone) in leaving.into_values() {
            gone.sort_unstable();
            let members = layer.attributes::<3>()[2];
            let kept: Vec<Ref> = self
                .edits
                .ids_in(members)
                .into_iter()
                .filter(|id| gone.binary_search(id).is_err())
                .map(Ref)
                .collect();
            if kept.is_empty() {
                self.edits.remove(layer)
            } else {
                self.edits.set(members, list(kept))
            }
        }
        self.edits.apply()
    }
}
