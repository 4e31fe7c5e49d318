//! Writes kernel shells as IfcFace records.

use brepsmith_kernel::internal::body::{Body, BodyKind};
use brepsmith_kernel::internal::math::point_key;
use brepsmith_kernel::{Closure, Face, Loop, Shell};

use crate::collections::Map;
use crate::schema::Schema;
use crate::step::write::{Coordinates, Records, Ref, list};

/// Gives equal points one record.
#[derive(Default)]
pub(super) struct FacetWriter {
    pub points: Map<[u64; 3], Ref>,
}

impl FacetWriter {
    /// Adds a face's loops and bounds, and returns the `IFCFACE(…)` that lists them.
    pub fn face(&mut self, records: &mut Records, face: Face) -> String {
        let bound = |ring: Loop| {
            let point = |point| {
                *self.points.entry(point_key(&point)).or_insert_with(|| {
                    records.add(format_args!("IFCCARTESIANPOINT({})", Coordinates(point)))
                })
            };
            let corners = list(ring.points().map(point));
            let polygon = records.add(format_args!("IFCPOLYLOOP({corners})"));
            records.add(format_args!(
                "{}({polygon},.T.)",
                if ring.is_outer() {
                    "IFCFACEOUTERBOUND"
                } else {
                    "IFCFACEBOUND"
                }
            ))
        };
        format!("IFCFACE({})", list(face.loops().map(bound)))
    }

    /// Adds a whole item. `written` is told the source and record of each face.
    pub fn item(
        &mut self,
        records: &mut Records,
        body: &Body,
        mut written: impl FnMut(&mut Records, u64, Ref),
    ) -> Ref {
        let shell = |(shell, closure): &(Shell, Closure)| {
            let face = |face: Face| {
                let text = self.face(records, face);
                let record = records.add(text);
                written(records, face.source(), record);
                record
            };
            let faces = list(shell.faces().map(face));
            records.add(format_args!("{}({faces})", shell_keyword(*closure)))
        };
        let shells: Vec<Ref> = body.shells.iter().map(shell).collect();
        records.add(item_record(body.kind, &shells))
    }
}

pub(super) fn shell_keyword(closure: Closure) -> &'static str {
    match closure {
        Closure::Closed => "IFCCLOSEDSHELL",
        Closure::Open => "IFCOPENSHELL",
        _ => "IFCCONNECTEDFACESET",
    }
}

pub(super) fn item_record(kind: BodyKind, shells: &[Ref]) -> String {
    match (kind, shells) {
        (BodyKind::Solid, [outer]) => format!("IFCFACETEDBREP({outer})"),
        (BodyKind::Solid, [outer, voids @ ..]) => {
            format!("IFCFACETEDBREPWITHVOIDS({outer},{})", list(voids))
        }
        _ => format!("IFCSHELLBASEDSURFACEMODEL({})", list(shells)),
    }
}

/// The RepresentationType for items that are each a solid or not.
pub(super) fn representation_type(
    mut solids: impl Iterator<Item = bool> + Clone,
    schema: Schema,
) -> &'static str {
    match (solids.clone().all(|solid| solid), solids.any(|solid| solid)) {
        (true, _) => "'Brep'",
        (false, true) if schema != Schema::Ifc2x3 => "'SurfaceOrSolidModel'",
        _ => "'SurfaceModel'",
    }
}
