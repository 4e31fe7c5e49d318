//! The entities between an item and its points: shells, faces, bounds, loops, edges and vertices.

use brepsmith_kernel::Point;

use crate::geometry::coordinates;
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// The shell or face that one of STEP's oriented ones stands for, or else the entity itself, and
/// whether it keeps its direction.
#[inline(always)]
pub(crate) fn oriented(entity: Entity<'_>) -> Parsed<(Entity<'_>, bool)> {
    if !matches!(entity.kind(), Kind::OrientedShell | Kind::OrientedFace) {
        return Ok((entity, true));
    }
    let [_, element, orientation] = entity.attributes();
    Ok((element.entity()?, orientation.flag() != Some(false)))
}

/// Whether a surface is a plane, or an offset or a part of one.
pub(crate) fn is_flat(surface: Entity) -> bool {
    let is_derived = |kind| matches!(kind, Kind::OffsetSurface | Kind::RectangularTrimmedSurface);
    match surface.kind() {
        kind if is_derived(kind) => surface
            .first()
            .entity()
            .is_ok_and(|basis| basis.kind() == Kind::Plane),
        kind => kind == Kind::Plane,
    }
}

/// Whether the curve of an edge is a line, by itself or as a curve on surfaces.
pub(crate) fn is_line(curve: Entity) -> bool {
    match curve.kind() {
        Kind::SurfaceCurve | Kind::IntersectionCurve | Kind::SeamCurve => curve
            .first()
            .entity()
            .is_ok_and(|own| own.kind() == Kind::Line),
        kind => kind == Kind::Line,
    }
}

/// The loop of an IfcFaceBound, and whether the face runs along it forward.
#[inline(always)]
pub(crate) fn bound(bound: Entity<'_>) -> Parsed<(Entity<'_>, bool)> {
    if !matches!(bound.kind(), Kind::FaceOuterBound | Kind::FaceBound) {
        return Err(bound.is_not("a face bound"));
    }
    let mut cursor = bound.opened();
    let ring = bound.follow(&mut cursor)?;
    bound.end_value(&mut cursor)?;
    Ok((
        ring,
        !(cursor.eat(b',') && cursor.eat(b'.') && matches!(cursor.peek(), Some(b'F' | b'f'))),
    ))
}

/// The edge under an IfcOrientedEdge, and whether it is followed forward.
pub(crate) fn oriented_edge(mut edge: Entity<'_>) -> Parsed<(Entity<'_>, bool)> {
    let mut forward = true;
    if edge.kind() == Kind::OrientedEdge {
        let [_, _, element, orientation] = edge.attributes();
        (edge, forward) = (element.entity()?, orientation.flag() != Some(false));
    }
    if matches!(edge.kind(), Kind::Edge | Kind::EdgeCurve | Kind::Subedge) {
        Ok((edge, forward))
    } else {
        Err(edge.is_not("an edge"))
    }
}

pub(crate) fn vertex_point(vertex: Entity) -> Parsed<Point> {
    if vertex.kind() == Kind::VertexPoint {
        coordinates::point(vertex.first().entity()?)
    } else {
        Err(vertex.is_not("a vertex with a point"))
    }
}

/// The bounds of a face, each with its loop.
pub(crate) fn bounds_of<'a>(shell: Entity<'a>, face: u64) -> Vec<(Entity<'a>, Entity<'a>)> {
    let bounds = shell
        .document
        .find(face)
        .into_iter()
        .flat_map(|face| face.first().existing());
    bounds
        .filter_map(|each| Some((each, bound(each).ok()?.0)))
        .collect()
}

/// Whether a face is bounded by poly loops alone.
pub(crate) fn has_only_poly_loops(shell: Entity, face: u64) -> bool {
    bounds_of(shell, face)
        .iter()
        .all(|(_, ring)| ring.kind() == Kind::PolyLoop)
}
