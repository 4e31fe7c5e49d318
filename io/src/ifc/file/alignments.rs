//! Which alignment shows each curve.

use crate::collections::{Map, cached};
use crate::geometry::layers_of;
use crate::ifc::IfcFile;
use crate::schema::{Kind, products};
use crate::step::Entity;

/// The id of each curve that an alignment shows or builds on, with that of its local placement.
fn homes(file: &IfcFile) -> Map<u64, u64> {
    let mut homes = Map::default();
    for product in file.document.all(Kind::Product) {
        let [.., placement, shape] = product.attributes::<7>();
        let is_local = |own: &Entity| own.kind() == Kind::LocalPlacement;
        if let Some(placement) = placement.existing().find(is_local)
            && products::is_a(&product.type_name(), "IfcAlignment")
        {
            let shown = shape
                .existing()
                .flat_map(|own| own.attributes::<3>()[2].existing());
            let items = shown.flat_map(|own| own.attributes::<4>()[3].existing());
            for curve in items.flat_map(layers_of) {
                homes.entry(curve.id).or_insert(placement.id);
            }
        }
    }
    homes
}

impl IfcFile {
    /// The placement of the first alignment that has a curve, and so the coordinates of that.
    pub fn home_of(&self, curve: u64) -> Option<Entity<'_>> {
        let id = cached(&self.homes, || homes(self)).get(&curve)?;
        self.document.find(*id)
    }
}
