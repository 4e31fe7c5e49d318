//! Puts faceted solids into a file, with the styles, layers and contexts that they need.

use brepsmith_kernel::internal::body::{Body, BodyKind};

use super::Faceting;
use crate::collections::Map;
use crate::ifc::file::contexts::contexts_of;
use crate::ifc::products::shapes::CutShape;
use crate::ifc::write::records::representation_type;
use crate::ifc::write::rewriter::{Rewriter, items_of};
use crate::ifc::write::styles::Styles;
use crate::schema::Kind;
use crate::step::Entity;
use crate::step::write::{Real, Ref, list};

pub(super) struct Faceter<'a> {
    pub(super) rewriter: Rewriter<'a>,
    styles: Styles,
    /// What stands in for each context whose precision is too coarse.
    finer_contexts: Map<u64, Ref>,
}

impl<'a> Faceter<'a> {
    pub(super) fn new(rewriter: Rewriter<'a>) -> Self {
        Self {
            styles: Styles::new(rewriter.file.schema),
            rewriter,
            finer_contexts: Map::default(),
        }
    }

    fn write(&mut self, faceting: &Faceting) -> Vec<Ref> {
        let item = |body: &Body| {
            let item = self
                .styles
                .item(&mut self.rewriter.edits.records, body, &faceting.painting);
            self.rewriter.add_to_layers(item, faceting.item);
            self.rewriter
                .is_solid
                .insert(item.0, body.kind == BodyKind::Solid);
            item
        };
        faceting.bodies.iter().map(item).collect()
    }

    /// A context like a representation's that states a precision which the items keep, if its own
    /// does not.
    fn finer_context(&mut self, representation: Entity<'a>, items: &[Faceting]) -> Option<Ref> {
        let precision = Real(items.iter().find_map(|item| item.finer)?.length());
        let root = contexts_of(representation).last()?;
        let (file, edits) = (self.rewriter.file, &mut self.rewriter.edits);
        let add = || {
            let [.., axes, north] = root
                .attributes::<6>()
                .map(|value| value.id().map_or("$".into(), |id| Ref(id).to_string()));
            let model = edits.records.add(format_args!(
                "IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,{precision},{axes},{north})"
            ));
            let listings = file
                .document
                .all(Kind::Project)
                .map(|project| project.attributes::<8>()[7]);
            for listing in
                listings.filter(|listing| listing.existing().any(|context| context.id == root.id))
            {
                edits.extend_list(listing, model);
            }
            edits.records.add(format_args!(
                "IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$)"
            ))
        };
        Some(*self.finer_contexts.entry(root.id).or_insert_with(add))
    }

    /// Mapped items stay, so that what was shared is shared still.
    pub(super) fn replace_items(&mut self, representation: Entity<'a>, items: &[Faceting]) {
        let changing = items.iter().filter(|item| !item.bodies.is_empty());
        let new: Map<u64, Vec<Ref>> = changing.map(|item| (item.item, self.write(item))).collect();
        if !new.is_empty() {
            let old = self.rewriter.edits.ids_in(items_of(representation));
            let ids = old
                .into_iter()
                .flat_map(|id| new.get(&id).cloned().unwrap_or(vec![Ref(id)]));
            self.rewriter.edits.set(items_of(representation), list(ids));
            self.rewriter.retype(representation);
            if let Some(context) = self.finer_context(representation, items) {
                self.rewriter.edits.set(representation.first(), context);
            }
        }
    }

    /// Gives a product a body of its own. Returns false, and changes nothing, if there is nothing
    /// to give it.
    pub(super) fn replace_body(&mut self, shape: &CutShape<'a>, items: &[Faceting]) -> bool {
        let slot = shape.product.attributes::<7>()[6];
        let (Ok(definition), old) = (slot.entity(), &shape.body) else {
            return false;
        };
        let Some(context) = old
            .first()
            .and_then(|body| body.first().id())
            .filter(|_| items.iter().any(|item| !item.bodies.is_empty()))
        else {
            return false;
        };
        let context = self.finer_context(old[0], items).unwrap_or(Ref(context));
        let new = list(items.iter().flat_map(|item| self.write(item)));
        let solids = items
            .iter()
            .flat_map(|item| &item.bodies)
            .map(|body| body.kind == BodyKind::Solid);
        let kind = representation_type(solids, self.rewriter.file.schema);
        let body = self.rewriter.edits.records.add(format_args!(
            "IFCSHAPEREPRESENTATION({context},'Body',{kind},{new})"
        ));
        self.rewriter.add_to_layers(body, old[0].id);
        let listing = definition.attributes::<3>()[2];
        let others = listing
            .existing()
            .filter(|other| old.iter().all(|replaced| replaced.id != other.id))
            .map(|other| Ref(other.id));
        let representations = list(others.chain([body]));
        if self.rewriter.users(definition) <= 1 {
            self.rewriter.edits.set(listing, representations);
        } else {
            let own = self.rewriter.edits.records.add(format_args!(
                "IFCPRODUCTDEFINITIONSHAPE($,$,{representations})"
            ));
            self.rewriter.edits.set(slot, own);
        }
        true
    }
}
