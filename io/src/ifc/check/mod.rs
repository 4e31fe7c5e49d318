//! Checks items, and what only IFC has rules for.

mod polylines;
mod strays;

use brepsmith_kernel::CheckOptions;

use crate::geometry::check;
use crate::ifc::IfcFile;
use crate::report::ItemReport;
use crate::step::Entity;

impl IfcFile {
    fn blank_report(&self, item: Entity) -> ItemReport {
        check::blank_report(item, self.usage().products(item.id))
    }

    pub fn check_item(&self, item: Entity, options: &CheckOptions) -> ItemReport {
        self.subject(item).check(self.blank_report(item), options)
    }
}
