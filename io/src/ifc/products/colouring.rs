//! The colour of each item that has no style of its own.
//!
//! It takes the first of: the style of a mapped item around it; the part of its product's material
//! that its shape aspect names; that material as a whole; the style of its back or its layer; and,
//! if that is asked for, the colour of its product's type.

use super::representations::Occurrence;
use super::type_colours::TypeColour;
use crate::geometry::GeometryFile;
use crate::ifc::IfcFile;
use crate::ifc::file::materials::MaterialPaints;
use crate::scene::Paint;

/// The items of a representation that differ in colour from the rest, in the order of their ids.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct ItemPaints(Box<[(u64, Paint)]>);

impl ItemPaints {
    pub fn of(&self, item: u64) -> Option<Paint> {
        let index = self.0.binary_search_by_key(&item, |own| own.0).ok()?;
        Some(self.0[index].1)
    }
}

/// What one product gives its items.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Colouring<'a> {
    pub material: Option<&'a MaterialPaints>,
    pub by_type: Option<TypeColour>,
}

impl Colouring<'_> {
    /// For an item of which nothing else is known.
    pub fn usual(&self) -> Option<Paint> {
        self.choose(&[], None)
    }

    /// The colour of an occurrence's items, and of those that differ.
    pub fn of(&self, file: &IfcFile, occurrence: &Occurrence) -> (Option<Paint>, ItemPaints) {
        let (styles, outer) = (file.styles(), occurrence.inherited);
        if outer.paint.is_some() || styles.aspects.is_empty() && styles.last_resorts.is_empty() {
            return (outer.paint.or(self.usual()), ItemPaints::default());
        }
        let aspects_of = |item: u64| styles.aspects.get(&item).map(Vec::as_slice);
        let aspects = outer.in_aspect.and_then(aspects_of).unwrap_or_default();
        let usual = self.choose(aspects, outer.last_resort);
        let differing = occurrence.tree.items.iter().filter_map(|item| {
            let last_resort = styles.last_resorts.get(&item.id).copied();
            let own = self.choose(
                aspects_of(item.id).unwrap_or(aspects),
                last_resort.or(outer.last_resort),
            );
            let differs = own != usual && file.paint_of(item.id).is_none();
            differs.then_some((item.id, own.unwrap_or(Paint::PLAIN)))
        });
        let mut differing: Box<[_]> = differing.collect();
        differing.sort_unstable();
        (usual, ItemPaints(differing))
    }

    fn choose(&self, aspects: &[String], last_resort: Option<Paint>) -> Option<Paint> {
        let of_material = self.material.and_then(|material| {
            let part = aspects.iter().find_map(|name| material.parts.get(name));
            *part.unwrap_or(&Some(material.whole))
        });
        let of_type = || Some(self.by_type?.paint(aspects));
        of_material.or(last_resort).or_else(of_type)
    }
}
