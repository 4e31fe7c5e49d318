//! Placements at a distance along a curve.

use brepsmith_kernel::Transform;

use crate::fault::Fault;
use crate::geometry::coordinates::axes;
use crate::ifc::IfcFile;
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// An IfcLinearPlacement's own transform, and the placement that its curve is in.
pub(super) fn placement<'a>(
    file: &'a IfcFile,
    placement: Entity<'a>,
    said: &mut Vec<Fault>,
) -> Parsed<(Transform, Option<Entity<'a>>)> {
    let [parent, relative, computed, _, computed_in_draft] = placement.attributes();
    // A curve cannot be in the coordinates of something that is placed along a curve.
    let is_local = |own: &Entity| own.kind() == Kind::LocalPlacement;
    let parent = parent.optional_entity()?.filter(is_local);
    // The same position may come in plain coordinates, which leave nothing to interpret.
    let mut given = [computed_in_draft, computed].into_iter();
    if let Some(position) = given.find_map(|value| axes(value.entity().ok()?, said).ok()) {
        return Ok((position, parent));
    }
    let relative = relative.entity()?;
    if relative.kind() != Kind::Axis2PlacementLinear {
        return Err(placement.unsupported(
            "a placement, unless it has an IfcAxis2PlacementLinear or a CartesianPosition",
        ));
    }
    let mut reader = file.reader_for_placing();
    let position = reader.placement(relative)?;
    said.append(&mut reader.faults);
    let curve = || relative.first().entity().ok()?.attributes::<5>()[4].id();
    Ok((position, parent.or_else(|| file.home_of(curve()?))))
}
