//! The inverse links of a file. Nearly all of STEP's point the other way: a shape names its part,
//! and a placement its usage.

use super::styles::Styles;
use crate::collections::{Map, Set};
use crate::schema::Kind;
use crate::step::{Document, Entity, Value};

const RELATIONSHIP: [&str; 3] = [
    "REPRESENTATION_RELATIONSHIP",
    "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION",
    "SHAPE_REPRESENTATION_RELATIONSHIP",
];

/// The two representations of a relationship, and the transformation from the first to the second.
pub(super) fn related(relationship: Entity<'_>) -> [Value<'_>; 3] {
    let [_, _, rest @ ..] = relationship.written::<5>(&RELATIONSHIP[..2]);
    rest
}

/// The assembly and the component of a usage.
pub(super) fn used(usage: Entity<'_>) -> [Value<'_>; 2] {
    let [_, _, _, rest @ ..] = usage.written::<5>(&["PRODUCT_DEFINITION_RELATIONSHIP"]);
    rest
}

/// The name, the items and the context of a representation.
pub(super) fn content(representation: Entity<'_>) -> [Value<'_>; 3] {
    representation.written(&["REPRESENTATION"])
}

/// Whether a representation is of a shape, and not of annotations or of aids to construction.
pub(super) fn is_shape(representation: Entity) -> bool {
    representation.has_in_type("SHAPE_REPRESENTATION")
}

/// Lists by the id of the entity that they are about, each in the order of the file.
#[derive(Default)]
pub(super) struct Lists<'a>(Map<u64, Vec<Entity<'a>>>);

impl<'a> Lists<'a> {
    pub fn of(&self, entity: Entity) -> &[Entity<'a>] {
        self.0.get(&entity.id).map_or(&[], |list| list)
    }

    fn add(&mut self, id: Option<u64>, entity: Entity<'a>) {
        id.inspect(|id| self.0.entry(*id).or_default().push(entity));
    }
}

#[derive(Default)]
pub(super) struct Links<'a> {
    /// Each definition of a part or an assembly.
    pub definitions: Vec<Entity<'a>>,
    /// Each representation of a kind that may hold a part's shape.
    pub representations: Vec<Entity<'a>>,
    /// Of a definition or a usage, what gives it a representation.
    pub shapes: Lists<'a>,
    /// The same for the aspects of a definition's shape.
    pub aspects: Lists<'a>,
    /// The usages in an assembly.
    pub usages: Lists<'a>,
    /// What places a usage.
    pub placements: Lists<'a>,
    /// The relationships of a representation that place no usage.
    pub relationships: Lists<'a>,
    /// The documents that a definition or a representation refers to.
    pub documents: Lists<'a>,
    /// What says where the file of a document is.
    pub locations: Lists<'a>,
    /// What a document is managed as: a product, a version or a definition.
    pub equivalents: Lists<'a>,
    /// The ids of all those.
    pub of_documents: Set<u64>,
}

impl<'a> Links<'a> {
    pub fn new(document: &'a Document, styles: &mut Styles) -> Self {
        let (mut links, mut relationships) = (Self::default(), Vec::new());
        let mut placing = Set::default();
        for entity in document
            .all(Kind::ProductData)
            .chain(document.all(Kind::Complex))
        {
            let is_any = |names: &[&str]| names.iter().any(|name| entity.is_a(name));
            if entity.is_a("REPRESENTATION_CONTEXT") {
                continue;
            } else if is_any(&RELATIONSHIP) {
                relationships.push(entity);
            } else if entity.is_a("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") {
                let [relationship, shape] = entity.written(&[]);
                placing.extend(relationship.id());
                links.placements.add(id_of(subject(shape)), entity);
            } else if is_any(&["NEXT_ASSEMBLY_USAGE_OCCURRENCE", "ASSEMBLY_COMPONENT_USAGE"]) {
                links.usages.add(used(entity)[0].id(), entity);
            } else if is_any(&[
                "SHAPE_DEFINITION_REPRESENTATION",
                "PROPERTY_DEFINITION_REPRESENTATION",
            ]) {
                links.add_shape(entity);
            } else if is_shape(entity) {
                links.representations.push(entity);
            } else if is_any(&[
                "PRODUCT_DEFINITION",
                "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS",
            ]) {
                links.definitions.push(entity);
                for file in definition(entity)[4].existing() {
                    links.documents.add(Some(entity.id), file);
                }
            } else {
                links.add_document(entity);
                styles.add(entity);
            }
        }
        relationships.retain(|own| !placing.contains(&own.id));
        for relationship in relationships {
            for end in &related(relationship)[..2] {
                links.relationships.add(end.id(), relationship);
            }
        }
        links
    }

    fn add_shape(&mut self, link: Entity<'a>) {
        let [property, representation] = link.written(&["PROPERTY_DEFINITION_REPRESENTATION"]);
        let Some(owner) = subject(property) else {
            return;
        };
        let is_shape = link.is_a("SHAPE_DEFINITION_REPRESENTATION")
            || representation.entity().is_ok_and(is_shape)
                && property
                    .entity()
                    .is_ok_and(|own| own.is_a("PRODUCT_DEFINITION_SHAPE"));
        if owner.is_a("DOCUMENT_FILE") {
            self.documents.add(representation.id(), owner);
        } else if is_shape && owner.is_a("SHAPE_ASPECT") {
            let [_, _, of_shape] = owner.written(&["SHAPE_ASPECT"]);
            self.aspects.add(id_of(subject(of_shape)), link);
        } else if is_shape {
            self.shapes.add(Some(owner.id), link);
        }
    }

    fn add_document(&mut self, link: Entity<'a>) {
        let [first, _, third, fourth] = link.written(&[]);
        if link.is_a("APPLIED_DOCUMENT_REFERENCE") {
            for (document, user) in first.existing().flat_map(|own| {
                let users = third.existing();
                users.map(move |user| (own, user))
            }) {
                self.documents.add(Some(user.id), document);
            }
        } else if link.is_a("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT") {
            for file in fourth.existing() {
                self.locations.add(Some(file.id), link);
            }
        } else if link.is_a("DOCUMENT_PRODUCT_EQUIVALENCE") {
            for product in fourth.existing() {
                self.of_documents.insert(product.id);
                self.equivalents.add(third.id(), product);
            }
        }
    }
}

fn id_of(entity: Option<Entity>) -> Option<u64> {
    Some(entity?.id)
}

/// What a property or a shape is of.
fn subject(property: Value<'_>) -> Option<Entity<'_>> {
    let [_, _, subject] = property.entity().ok()?.written(&["PROPERTY_DEFINITION"]);
    subject.entity().ok()
}

/// The attributes of a definition, of which the third is its version and the last its documents.
fn definition(entity: Entity<'_>) -> [Value<'_>; 5] {
    entity.written(&[
        "PRODUCT_DEFINITION",
        "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS",
    ])
}

/// A definition, its version and its product, as far as they can be read.
pub(super) fn lineage(entity: Entity<'_>) -> [Option<Entity<'_>>; 3] {
    let version = definition(entity)[2].entity().ok();
    let product = version.and_then(|own| {
        let [_, _, product] = own.written(&["PRODUCT_DEFINITION_FORMATION"]);
        product.entity().ok()
    });
    [Some(entity), version, product]
}
