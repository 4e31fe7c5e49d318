//! The entities between a face and its points: bounds, loops, edges and vertices.

use brepsmith_kernel::Point;

use crate::geometry::coordinates;
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// The loop of an IfcFaceBound, and whether the face runs along it forward.
#[inline(always)]
pub(crate) fn bound(bound: Entity<'_>) -> Parsed<(Entity<'_>, bool)> {
    if !matches!(bound.kind(), Kind::FaceOuterBound | Kind::FaceBound) {
        return Err(bound.is_not("a face bound"));
    }
    let mut cursor = bound.cursor();
    cursor.eat(b'(');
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
