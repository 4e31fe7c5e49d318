//! What each product is in, or is a part of. Where a file gives several answers, the first counts.

use crate::collections::Map;
use crate::ifc::IfcFile;
use crate::schema::{Kind, products};
use crate::step::Entity;

type Links<'a> = Map<u64, Entity<'a>>;

pub(crate) struct Structure<'a> {
    containers: Links<'a>,
    wholes: Links<'a>,
    /// What it is nested in, fills, is cut from, or is fixed to.
    hosts: Links<'a>,
}

impl<'a> Structure<'a> {
    pub fn new(file: &'a IfcFile) -> Self {
        let links = |kinds: &[Kind]| {
            let mut links = Links::default();
            for relation in kinds.iter().flat_map(|&kind| file.document.all(kind)) {
                let (above, below) = match (relation.kind(), relation.attributes::<6>()) {
                    (Kind::RelContainedInSpatialStructure, [.., below, above]) => (above, below),
                    (_, [.., above, below]) => (above, below),
                };
                let is_object = |own: &Entity| file.is_product(*own) || own.kind() == Kind::Project;
                if let Some(above) = above.entity().ok().filter(is_object) {
                    below
                        .existing()
                        .for_each(|own| _ = links.entry(own.id).or_insert(above));
                }
            }
            links
        };
        Self {
            containers: links(&[Kind::RelContainedInSpatialStructure]),
            wholes: links(&[Kind::RelAggregates]),
            hosts: links(&[
                Kind::RelNests,
                Kind::RelFillsElement,
                Kind::RelVoidsElement,
                Kind::RelProjectsElement,
                Kind::RelAdheresToElement,
            ]),
        }
    }

    /// What it hangs below in a tree. A part stays with its whole.
    pub fn parent(&self, id: u64) -> Option<Entity<'a>> {
        let links = [&self.wholes, &self.containers, &self.hosts];
        links.into_iter().find_map(|own| own.get(&id)).copied()
    }

    /// A product, then all that it is in, outward. A part that names a container is in that one,
    /// wherever its whole is.
    pub fn surroundings(&self, product: Entity<'a>) -> impl Iterator<Item = Entity<'a>> {
        let outer = |own: &Entity| {
            self.containers
                .get(&own.id)
                .copied()
                .or_else(|| self.parent(own.id))
        };
        std::iter::successors(Some(product), outer).take(products::MOST_LEVELS)
    }
}

impl IfcFile {
    pub fn storeys(&self) -> impl Iterator<Item = Entity<'_>> {
        self.document
            .all(Kind::Product)
            .filter(|own| products::is_storey(&own.type_name()))
    }

    /// Whether a word is a storey's name or its GlobalId.
    pub fn is_called(&self, storey: Entity, word: &str) -> bool {
        let [guid, _, name] = storey.attributes();
        [guid, name]
            .into_iter()
            .any(|own| self.text(own).is_some_and(|own| own.trim() == word.trim()))
    }
}
