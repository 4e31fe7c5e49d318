//! The text of advanced B-reps. Equal text is one entity, so faces share the edges that they spell
//! alike.

use crate::fixture::*;

pub fn vertex(at: [f64; 3]) -> String {
    format!("IfcVertexPoint({})", point(at))
}

pub fn edge(from: [f64; 3], to: [f64; 3], curve: &str, same_sense: bool) -> String {
    format!(
        "IfcEdgeCurve({},{},{curve},{})",
        vertex(from),
        vertex(to),
        flag(same_sense)
    )
}

pub fn straight(from: [f64; 3], to: [f64; 3]) -> String {
    let along = direction([0, 1, 2].map(|i| to[i] - from[i]));
    edge(
        from,
        to,
        &format!("IfcLine({},IfcVector({along},1.))", point(from)),
        true,
    )
}

/// A circle about z at a height, counter-clockwise from x.
pub fn level_circle(radius: f64, z: f64) -> String {
    format!("IfcCircle({},{radius:?})", at([0.0, 0.0, z]))
}

/// All of a [`level_circle`].
pub fn rim(radius: f64, z: f64) -> String {
    edge(
        [radius, 0.0, z],
        [radius, 0.0, z],
        &level_circle(radius, z),
        true,
    )
}

/// A bound of edges, each followed forward or not.
pub fn bound(edges: &[(&str, bool)]) -> String {
    let oriented =
        |&(edge, forward): &(&str, bool)| format!("IfcOrientedEdge(*,*,{edge},{})", flag(forward));
    format!(
        "IfcFaceBound(IfcEdgeLoop({}),.T.)",
        list(edges.iter().map(oriented))
    )
}

pub fn outer(edges: &[(&str, bool)]) -> String {
    bound(edges).replacen("IfcFaceBound", "IfcFaceOuterBound", 1)
}

pub fn pole(at: [f64; 3]) -> String {
    format!("IfcFaceBound(IfcVertexLoop({}),.T.)", vertex(at))
}

pub fn face(bounds: &[String], surface: &str, same_sense: bool) -> String {
    format!(
        "IfcAdvancedFace({},{surface},{})",
        list(bounds),
        flag(same_sense)
    )
}

/// The flat face inside a [`rim`], facing up or down.
pub fn lid(radius: f64, z: f64, up: bool) -> String {
    face(
        &[outer(&[(&rim(radius, z), up)])],
        &format!("IfcPlane({})", at([0.0, 0.0, z])),
        up,
    )
}

pub fn shell(faces: &[String]) -> String {
    format!("IfcClosedShell({})", list(faces))
}

pub fn brep(faces: &[String]) -> Ifc {
    Ifc::of(&format!("IfcAdvancedBrep({})", shell(faces)))
}
