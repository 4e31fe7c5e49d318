//! The subtypes of IfcProduct in all schemas. The tables leave out the prefix `Ifc`.

use std::sync::LazyLock;

use super::Schema;
use crate::collections::Map;

/// Each line is a type, then its direct subtypes in the newest schema that has them.
const TREE: &str = include_str!("products.txt");

/// Each line is a schema and a number of attributes, then the elements that have so many and
/// require none of their own.
const ELEMENTS: &str = include_str!("elements.txt");

/// Products nest a few deep. Following them no further stops cycles, and keeps a huge chain from
/// taking quadratic time.
pub(crate) const MOST_LEVELS: usize = 32;

fn rows(table: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = table.lines().filter_map(|line| line.split_once(": "));
    lines.flat_map(|(head, members)| members.split(' ').map(move |member| (head, member)))
}

static NAMES: LazyLock<Vec<String>> =
    LazyLock::new(|| rows(TREE).map(|(_, name)| format!("Ifc{name}")).collect());
static PARENTS: LazyLock<Map<&str, &str>> =
    LazyLock::new(|| rows(TREE).map(|(parent, name)| (name, parent)).collect());

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    NAMES.iter().map(String::as_str)
}

fn bare(name: &str) -> &str {
    name.split_at_checked(3)
        .filter(|(prefix, _)| prefix.eq_ignore_ascii_case("ifc"))
        .map_or(name, |(_, rest)| rest)
}

/// Whether a type is `ancestor` or one of its subtypes. `ancestor` may be in any case, with or
/// without `Ifc`.
pub(crate) fn is_a(name: &str, ancestor: &str) -> bool {
    // IFC4X3 renamed this supertype, and users know it by either name.
    fn current(name: &str) -> &str {
        if name.eq_ignore_ascii_case("BuildingElement") {
            "BuiltElement"
        } else {
            name
        }
    }
    let mut line = std::iter::successors(Some(current(bare(name))), |name| {
        PARENTS.get(name).copied().map(current)
    });
    line.any(|name| name.eq_ignore_ascii_case(current(bare(ancestor))))
}

/// Whether a name, in any case and with or without `Ifc`, is a type of product.
pub(crate) fn is_known(name: &str) -> bool {
    rows(TREE).any(|(parent, known)| {
        [parent, known]
            .iter()
            .any(|known| known.eq_ignore_ascii_case(bare(name)))
    })
}

pub(crate) fn is_storey(name: &str) -> bool {
    is_a(name, "BuildingStorey")
}

/// Whether products of a type are cut from others.
pub(crate) fn is_opening(name: &str) -> bool {
    is_a(name, "FeatureElementSubtraction")
}

/// Whether products of a type are voids or abstractions, which are not meshed unless asked for.
pub(crate) fn is_hidden(name: &str) -> bool {
    let hidden = [
        "FeatureElementSubtraction",
        "Space",
        "SpatialZone",
        "ExternalSpatialElement",
        "VirtualElement",
    ];
    std::iter::successors(Some(bare(name)), |name| PARENTS.get(name).copied())
        .any(|name| hidden.contains(&name))
}

/// The keyword and number of attributes of an element that a new file can hold.
pub(crate) fn element(schema: Schema, name: &str) -> Option<(String, usize)> {
    let (head, name) = rows(ELEMENTS).find(|(head, known)| {
        known.eq_ignore_ascii_case(bare(name))
            && head.split(' ').next().and_then(|own| own.parse().ok()) == Some(schema)
    })?;
    Some((
        format!("IFC{}", name.to_ascii_uppercase()),
        head.split(' ').nth(1)?.parse().ok()?,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subtypes_are_found_across_schemas() {
        assert!(is_a("IfcWallStandardCase", "wall") && is_a("IfcWall", "IFCBUILDINGELEMENT"));
        assert!(!is_a("IfcWall", "IfcSlab"));
        assert!(is_hidden("IfcOpeningStandardCase") && !is_hidden("IfcSite"));
        assert_eq!(
            element(Schema::Ifc2x3, "IfcWall"),
            Some(("IFCWALL".into(), 8))
        );
        assert_eq!(element(Schema::Ifc4, "IfcSite"), None);
    }
}
