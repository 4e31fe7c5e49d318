//! Writes kernel shells as IfcFace records, and sorts shells into what IFC has items for.

use brepsmith_kernel::internal::{Body, BodyKind, Map, Set, join, point_key};
use brepsmith_kernel::{Closure, Face, Loop, RepairOptions, RepairStep, Shell, Solid};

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
                *self
                    .points
                    .entry(point_key(&point))
                    .or_insert_with(|| records.add(format_args!("IFCCARTESIANPOINT({})", Coordinates(point))))
            };
            let corners = list(ring.points().map(point));
            let polygon = records.add(format_args!("IFCPOLYLOOP({corners})"));
            records.add(format_args!(
                "{}({polygon},.T.)",
                if ring.is_outer() { "IFCFACEOUTERBOUND" } else { "IFCFACEBOUND" }
            ))
        };
        format!("IFCFACE({})", list(face.loops().map(bound)))
    }

    /// Adds a whole item. `written` is told the source and record of each face.
    pub fn item(&mut self, records: &mut Records, body: &Body, mut written: impl FnMut(&mut Records, u64, Ref)) -> Ref {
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
        (BodyKind::Solid, [outer, voids @ ..]) => format!("IFCFACETEDBREPWITHVOIDS({outer},{})", list(voids)),
        _ => format!("IFCSHELLBASEDSURFACEMODEL({})", list(shells)),
    }
}

/// The RepresentationType for items that are each a solid or not.
pub(super) fn representation_type(mut solids: impl Iterator<Item = bool> + Clone, schema: Schema) -> &'static str {
    match (solids.clone().all(|solid| solid), solids.any(|solid| solid)) {
        (true, _) => "'Brep'",
        (false, true) if schema != Schema::Ifc2x3 => "'SurfaceOrSolidModel'",
        _ => "'SurfaceModel'",
    }
}

/// A solid for each closed body of a shell, and one surface model for the rest, with faces planar within `tolerance`.
/// No face is added or removed, but those of a closed body are turned outward.
pub(super) fn bodies(mut shell: Shell, tolerance: f64) -> Vec<Body> {
    let mut options = RepairOptions::default();
    (options.tolerance, options.max_gap) = (Some(tolerance), tolerance);
    // Points within the tolerance are one point to whoever reads the new file.
    shell.apply_repair(RepairStep::WeldCracks, &options);
    shell.apply_repair(RepairStep::SplitWarpedFaces, &options);
    if !shell.is_watertight() {
        shell.apply_repair(RepairStep::OrientFaces, &options);
        shell.apply_repair(RepairStep::SeparateBodies, &options);
    }
    let encloses =
        |part: &Shell| part.signed_volume().is_some_and(|volume| 2.0 * volume.abs() > part.area() * tolerance);
    let (closed, mut rest): (Vec<Shell>, Vec<Shell>) = shell.into_components().into_iter().partition(encloses);
    let solids = Solid::from_bodies(join(&closed, false)).or_else(|_| {
        let mut turned = join(&closed, false);
        turned.apply_repair(RepairStep::OrientFaces, &options);
        Solid::from_bodies(turned)
    });
    let solid = |solid: Solid| Body {
        kind: BodyKind::Solid,
        shells: solid.shells().map(|shell| (shell.clone(), Closure::Closed)).collect(),
    };
    let solids = solids.map_err(|_| rest.extend(closed)).unwrap_or_default();
    let mut bodies: Vec<Body> = solids.into_iter().flat_map(|own| untouching(own, &options)).map(solid).collect();
    if !rest.is_empty() {
        bodies.push(Body {
            kind: BodyKind::Surface,
            shells: rest.into_iter().map(|shell| (shell, Closure::Open)).collect(),
        });
    }
    bodies
}

/// In a file, equal points are one vertex. So a solid that touches itself is cut into ones that do not, if it can be.
fn untouching(solid: Solid, options: &RepairOptions) -> Vec<Solid> {
    let (mut seen, mut points) =
        (Set::default(), solid.shells().flat_map(Shell::vertices).map(|vertex| vertex.point()));
    let touches = !points.all(|point| seen.insert(point_key(&point)));
    drop(points);
    let apart = touches.then(|| join(solid.shells(), true).repair(options));
    apart.filter(|apart| apart.rest().is_empty()).map_or_else(|| vec![solid], |apart| apart.into_solids())
}
