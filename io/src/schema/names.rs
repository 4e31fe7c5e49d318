//! From the name of a type to its kind.

use std::sync::LazyLock;

use super::kind::{Kind, NAMED};
use super::{cad, products};
use crate::collections::Map;

/// A type's spelling in the standard, and its kind.
type Known = (&'static str, Kind);

/// By its name in capitals.
static BY_NAME: LazyLock<Map<Box<[u8]>, Known>> = LazyLock::new(|| {
    let products = products::names().map(|name| (name, Kind::Product));
    let all = products
        .chain(NAMED.iter().copied())
        .chain([("Ifc2DCompositeCurve", Kind::CompositeCurve)])
        .chain(cad::GEOMETRY.iter().copied())
        .chain(
            cad::PRODUCT_DATA
                .iter()
                .map(|name| (*name, Kind::ProductData)),
        );
    all.map(|(name, kind)| (name.as_bytes().to_ascii_uppercase().into(), (name, kind)))
        .collect()
});

/// The standard's spelling of a name in any case, and its kind.
pub(crate) fn look_up(name: &[u8]) -> Option<(&'static str, Kind)> {
    match BY_NAME.get(name) {
        None if name.iter().any(u8::is_ascii_lowercase) => {
            BY_NAME.get(&name.to_ascii_uppercase()[..]).copied()
        }
        found => found.copied(),
    }
}

impl Kind {
    /// The kind of a record with this name and these arguments.
    pub fn of(name: &[u8], arguments: &[u8]) -> Self {
        let is_data = |prefix: &[u8]| name.starts_with(prefix);
        if is_data(b"IFCPROPERTY") || is_data(b"IFCQUANTITY") {
            return Self::Other;
        }
        if name.is_empty() {
            return Self::Complex;
        }
        let has_guid = || {
            let first = arguments.get(1..).unwrap_or_default();
            first.trim_ascii_start().starts_with(b"'") && !is_data(b"IFCREL")
        };
        look_up(name).map_or_else(
            || {
                if has_guid() {
                    Self::Rooted
                } else {
                    Self::Other
                }
            },
            |(_, kind)| kind,
        )
    }
}
