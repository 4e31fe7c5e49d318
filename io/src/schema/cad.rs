//! The entity types of AP203, AP214 and AP242 that the readers know.

use super::kind::Kind;

/// Geometry and topology. Each has the attributes of its kind in IFC, after a name. A subtype comes
/// after its supertypes, so that the last part of a complex instance to be here gives its kind.
pub(super) const GEOMETRY: &[(&str, Kind)] = &[
    ("CARTESIAN_POINT", Kind::CartesianPoint),
    ("DIRECTION", Kind::Direction),
    ("VECTOR", Kind::Vector),
    ("AXIS1_PLACEMENT", Kind::Axis1Placement),
    ("AXIS2_PLACEMENT_2D", Kind::Axis2Placement2D),
    ("AXIS2_PLACEMENT_3D", Kind::Axis2Placement3D),
    (
        "CARTESIAN_TRANSFORMATION_OPERATOR_3D",
        Kind::CartesianTransformationOperator3D,
    ),
    ("LINE", Kind::Line),
    ("CIRCLE", Kind::Circle),
    ("ELLIPSE", Kind::Ellipse),
    ("HYPERBOLA", Kind::Hyperbola),
    ("PARABOLA", Kind::Parabola),
    ("POLYLINE", Kind::Polyline),
    ("TRIMMED_CURVE", Kind::TrimmedCurve),
    ("COMPOSITE_CURVE_SEGMENT", Kind::CompositeCurveSegment),
    (
        "REPARAMETRISED_COMPOSITE_CURVE_SEGMENT",
        Kind::ReparametrisedCompositeCurveSegment,
    ),
    ("COMPOSITE_CURVE", Kind::CompositeCurve),
    ("COMPOSITE_CURVE_ON_SURFACE", Kind::CompositeCurveOnSurface),
    ("BOUNDARY_CURVE", Kind::BoundaryCurve),
    ("OUTER_BOUNDARY_CURVE", Kind::OuterBoundaryCurve),
    ("B_SPLINE_CURVE_WITH_KNOTS", Kind::BSplineCurveWithKnots),
    ("BEZIER_CURVE", Kind::BezierCurve),
    ("UNIFORM_CURVE", Kind::UniformCurve),
    ("QUASI_UNIFORM_CURVE", Kind::QuasiUniformCurve),
    ("SURFACE_CURVE", Kind::SurfaceCurve),
    ("BOUNDED_SURFACE_CURVE", Kind::SurfaceCurve),
    ("INTERSECTION_CURVE", Kind::IntersectionCurve),
    ("SEAM_CURVE", Kind::SeamCurve),
    ("PCURVE", Kind::Pcurve),
    ("BOUNDED_PCURVE", Kind::Pcurve),
    ("OFFSET_CURVE_3D", Kind::OffsetCurve3D),
    ("CURVE_REPLICA", Kind::CurveReplica),
    ("PLANE", Kind::Plane),
    ("CYLINDRICAL_SURFACE", Kind::CylindricalSurface),
    ("CONICAL_SURFACE", Kind::ConicalSurface),
    ("SPHERICAL_SURFACE", Kind::SphericalSurface),
    ("TOROIDAL_SURFACE", Kind::ToroidalSurface),
    (
        "DEGENERATE_TOROIDAL_SURFACE",
        Kind::DegenerateToroidalSurface,
    ),
    ("SURFACE_OF_LINEAR_EXTRUSION", Kind::ExtrudedCurve),
    ("SURFACE_OF_REVOLUTION", Kind::RevolvedCurve),
    ("B_SPLINE_SURFACE_WITH_KNOTS", Kind::BSplineSurfaceWithKnots),
    ("BEZIER_SURFACE", Kind::BezierSurface),
    ("UNIFORM_SURFACE", Kind::UniformSurface),
    ("QUASI_UNIFORM_SURFACE", Kind::QuasiUniformSurface),
    ("OFFSET_SURFACE", Kind::OffsetSurface),
    (
        "RECTANGULAR_TRIMMED_SURFACE",
        Kind::RectangularTrimmedSurface,
    ),
    ("CURVE_BOUNDED_SURFACE", Kind::CurveBoundedSurface),
    ("GEOMETRIC_SET", Kind::GeometricSet),
    ("GEOMETRIC_CURVE_SET", Kind::GeometricCurveSet),
    ("VERTEX_POINT", Kind::VertexPoint),
    ("EDGE", Kind::Edge),
    ("EDGE_CURVE", Kind::EdgeCurve),
    ("SUBEDGE", Kind::Subedge),
    ("ORIENTED_EDGE", Kind::OrientedEdge),
    ("POLY_LOOP", Kind::PolyLoop),
    ("EDGE_LOOP", Kind::EdgeLoop),
    ("VERTEX_LOOP", Kind::VertexLoop),
    ("FACE_BOUND", Kind::FaceBound),
    ("FACE_OUTER_BOUND", Kind::FaceOuterBound),
    ("FACE", Kind::Face),
    ("FACE_SURFACE", Kind::FaceSurface),
    ("ADVANCED_FACE", Kind::AdvancedFace),
    ("ORIENTED_FACE", Kind::OrientedFace),
    ("CONNECTED_FACE_SET", Kind::ConnectedFaceSet),
    ("CLOSED_SHELL", Kind::ClosedShell),
    ("OPEN_SHELL", Kind::OpenShell),
    ("ORIENTED_CLOSED_SHELL", Kind::OrientedShell),
    ("ORIENTED_OPEN_SHELL", Kind::OrientedShell),
    ("MANIFOLD_SOLID_BREP", Kind::AdvancedBrep),
    ("FACETED_BREP", Kind::FacetedBrep),
    ("BREP_WITH_VOIDS", Kind::AdvancedBrepWithVoids),
    ("SHELL_BASED_SURFACE_MODEL", Kind::ShellBasedSurfaceModel),
    ("FACE_BASED_SURFACE_MODEL", Kind::FaceBasedSurfaceModel),
    ("COORDINATES_LIST", Kind::CoordinatesList),
    ("TRIANGULATED_FACE", Kind::TriangulatedFace),
    ("COMPLEX_TRIANGULATED_FACE", Kind::ComplexTriangulatedFace),
    ("TRIANGULATED_SURFACE_SET", Kind::TriangulatedSurfaceSet),
    (
        "COMPLEX_TRIANGULATED_SURFACE_SET",
        Kind::ComplexTriangulatedSurfaceSet,
    ),
    ("TESSELLATED_SHELL", Kind::TessellatedShell),
    ("TESSELLATED_SOLID", Kind::TessellatedSolid),
    ("TESSELLATED_GEOMETRIC_SET", Kind::GeometricSet),
];

/// What says how parts are named, shaped, placed and coloured, and is not found by reference.
pub(super) const PRODUCT_DATA: &[&str] = &[
    "PRODUCT_DEFINITION",
    "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS",
    "NEXT_ASSEMBLY_USAGE_OCCURRENCE",
    "ASSEMBLY_COMPONENT_USAGE",
    "SHAPE_DEFINITION_REPRESENTATION",
    "PROPERTY_DEFINITION_REPRESENTATION",
    "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION",
    "REPRESENTATION_RELATIONSHIP",
    "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION",
    "SHAPE_REPRESENTATION_RELATIONSHIP",
    "SHAPE_REPRESENTATION",
    "ADVANCED_BREP_SHAPE_REPRESENTATION",
    "FACETED_BREP_SHAPE_REPRESENTATION",
    "MANIFOLD_SURFACE_SHAPE_REPRESENTATION",
    "NON_MANIFOLD_SURFACE_SHAPE_REPRESENTATION",
    "GEOMETRICALLY_BOUNDED_SURFACE_SHAPE_REPRESENTATION",
    "TESSELLATED_SHAPE_REPRESENTATION",
    "TESSELLATED_SHAPE_REPRESENTATION_WITH_ACCURACY_PARAMETERS",
    "STYLED_ITEM",
    "OVER_RIDING_STYLED_ITEM",
    "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM",
    "APPLIED_DOCUMENT_REFERENCE",
    "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT",
    "DOCUMENT_PRODUCT_EQUIVALENCE",
];

/// The parts of a complex instance that have the attributes of its kind, in their order.
pub(crate) fn parts_of(kind: Kind) -> &'static [&'static str] {
    use Kind::*;
    match kind {
        BSplineCurveWithKnots | BezierCurve | UniformCurve | QuasiUniformCurve => &[
            "B_SPLINE_CURVE",
            "B_SPLINE_CURVE_WITH_KNOTS",
            "RATIONAL_B_SPLINE_CURVE",
        ],
        BSplineSurfaceWithKnots | BezierSurface | UniformSurface | QuasiUniformSurface => &[
            "B_SPLINE_SURFACE",
            "B_SPLINE_SURFACE_WITH_KNOTS",
            "RATIONAL_B_SPLINE_SURFACE",
        ],
        SurfaceCurve | IntersectionCurve | SeamCurve => &["SURFACE_CURVE"],
        Pcurve => &["PCURVE"],
        AdvancedBrep | AdvancedBrepWithVoids | FacetedBrep => {
            &["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS"]
        }
        Face | FaceSurface | AdvancedFace => &["FACE", "FACE_SURFACE"],
        CartesianTransformationOperator3D => &[
            "CARTESIAN_TRANSFORMATION_OPERATOR",
            "CARTESIAN_TRANSFORMATION_OPERATOR_3D",
        ],
        GeometricSet => &["GEOMETRIC_SET", "TESSELLATED_GEOMETRIC_SET"],
        kind if kind.is_composite_curve() => &["COMPOSITE_CURVE"],
        _ => &[],
    }
}

/// The name and kind of a complex instance with some parts, if it is geometry that is read.
pub(crate) fn of_parts<'a>(parts: impl Iterator<Item = &'a [u8]>) -> Option<(&'static str, Kind)> {
    let rank = |part: &[u8]| {
        let is_named = |(name, _): &(&str, Kind)| name.as_bytes().eq_ignore_ascii_case(part);
        GEOMETRY.iter().position(is_named)
    };
    let found = GEOMETRY[parts.filter_map(rank).max()?];
    Some(found).filter(|(_, kind)| !parts_of(*kind).is_empty())
}
