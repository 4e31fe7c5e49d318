//! Which items of a representation are part of its shape.

use crate::collections::Set;
use crate::fault::Fault;
use crate::geometry::brep::exact_twin;
use crate::schema::{Family, Kind};
use crate::step::{Entity, Value};

/// The schemas have hundreds of types for wires and annotations, and each has one of these words.
const WITHOUT_SURFACE: [&str; 9] = [
    "ANNOTATION",
    "CALLOUT",
    "CURVE_SET",
    "DRAUGHTING",
    "POINT",
    "SYMBOL",
    "TESSELLATED_EDGE",
    "TEXT",
    "WIRE",
];

/// Items that are no geometry at all.
const NOTES: [&str; 4] = [
    "DESCRIPTIVE_REPRESENTATION_ITEM",
    "MEASURE_REPRESENTATION_ITEM",
    "STYLED_ITEM",
    "VALUE_REPRESENTATION_ITEM",
];

/// Whether an item is made of faces, or is one.
pub(super) fn is_surface(item: Entity) -> bool {
    item.kind().has_faces() || item.kind().is_face()
}

/// A plane with no bounds is a datum.
fn has_no_surface(item: Entity) -> bool {
    match item.kind() {
        Kind::Plane | Kind::VertexPoint | Kind::EdgeCurve => true,
        kind if matches!(kind.family(), Family::Structure | Family::Other) => {
            WITHOUT_SURFACE.iter().any(|word| item.has_in_type(word))
        }
        kind => kind.family() == Family::Linework,
    }
}

/// Those that are to be meshed or mapped, each once, with sets opened.
pub(super) fn members<'a>(items: Value<'a>, faults: &mut Vec<Fault>) -> Vec<Entity<'a>> {
    let (mut lists, mut seen, mut members) = (vec![items], Set::default(), Vec::new());
    let mut unmeshed = Vec::new();
    while let Some(list) = lists.pop() {
        let values = list.list().map_err(|fault| faults.push(fault));
        for value in values.unwrap_or_default() {
            let Ok(item) = value.entity().map_err(|fault| faults.push(fault)) else {
                continue;
            };
            match item.kind() {
                kind if kind.family() == Family::Placement || !seen.insert(item.id) => {}
                Kind::GeometricSet => lists.push(item.first()),
                _ if NOTES.iter().any(|name| item.is_a(name)) => {}
                _ if has_no_surface(item) => unmeshed.push(item),
                // The exact shape is meshed at the tolerance that is asked for.
                _ if exact_twin(item).is_some_and(is_surface) => {}
                _ => members.push(item),
            }
        }
    }
    if let [first, others @ ..] = &unmeshed[..] {
        let fault = first.fault("it is a curve, datum or annotation, and has no surface to mesh");
        let fault = match others.len() {
            0 => fault,
            count => fault.so(&format!("nor have {count} more")),
        };
        faults.push(fault.as_warning().of_type(first.type_name().into_owned()));
    }
    members
}
