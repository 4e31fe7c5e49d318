//! Surfaces that are items by themselves.

use std::f64::consts::{PI, TAU};

use crate::fixture::*;

fn part(surface: &str, [u1, v1, u2, v2]: [f64; 4]) -> Ifc {
    Ifc::of(&format!(
        "IfcRectangularTrimmedSurface({surface},{u1:?},{v1:?},{u2:?},{v2:?},.T.,.T.)"
    ))
    .in_degrees()
}

fn cylinder() -> String {
    format!("IfcCylindricalSurface({ORIGIN},2.)")
}

#[test]
fn a_bounded_surface_is_meshed_whole() {
    let rows = [[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]]
        .map(|[x, z]| list([0.0, 3.0].map(|y| point([x, y, z]))));
    let knots = "(3,3),(2,2),(0.,1.),(0.,1.),.UNSPECIFIED.";
    let roof = format!(
        "IfcBSplineSurfaceWithKnots(2,1,{},.UNSPECIFIED.,.F.,.F.,.F.,{knots})",
        list(rows)
    );
    measure(&roof)
        .has_area(3.0 * (5f64.sqrt() + 2f64.asinh() / 2.0))
        .has_box([0.0; 3], [2.0, 3.0, 1.0]);

    let side = format!(
        "IfcArbitraryOpenProfileDef(.CURVE.,$,{})",
        polyline(&[[1.0, 0.0], [0.0, 1.0]])
    );
    let axis = format!("IfcAxis1Placement({},{})", point([0.0; 3]), direction(Y));
    measure(&format!("IfcSurfaceOfRevolution({side},{ORIGIN},{axis})")).has_area(PI * 2f64.sqrt());
}

#[test]
fn a_closed_surface_is_watertight_and_faces_outward() {
    measure(&format!("IfcSphericalSurface({ORIGIN},1.)")).has_volume(4.0 * PI / 3.0);
    let torus = |minor: f64| Ifc::of(&format!("IfcToroidalSurface({ORIGIN},3.,{minor:?})"));
    torus(1.0).measure().has_volume(3.0 * TAU * PI);
    torus(-1.0)
        .measure_guessing(&["negative-radius"])
        .has_volume(3.0 * TAU * PI);
}

#[test]
fn a_rectangular_part_goes_by_the_parameters_of_its_surface() {
    part(
        &format!("IfcPlane({})", at([0.0, 0.0, 5.0])),
        [1.0, 2.0, 4.0, 3.0],
    )
    .measure()
    .has_box([1.0, 2.0, 5.0], [4.0, 3.0, 5.0]);
    part(&cylinder(), [270.0, 1.0, 90.0, 4.0])
        .measure()
        .has_area(3.0 * TAU)
        .has_box([0.0, -2.0, 1.0], [2.0, 2.0, 4.0]);
    part(
        &format!("IfcSphericalSurface({ORIGIN},1.)"),
        [0.0, 0.0, 360.0, 90.0],
    )
    .measure()
    .has_area(TAU)
    .has_box([-1.0, -1.0, 0.0], [1.0; 3]);
}

#[test]
fn curves_in_its_parameters_may_bound_a_surface() {
    let boundary = |kind: &str, corners: &[[f64; 2]]| {
        let curve = format!(
            "IfcPcurve({},{})",
            cylinder(),
            polyline(&[corners, &corners[..1]].concat())
        );
        format!("Ifc{kind}((IfcCompositeCurveSegment(.CONTINUOUS.,.T.,{curve})),.F.)")
    };
    let outer = boundary(
        "OuterBoundaryCurve",
        &[[0.0, 0.0], [90.0, 0.0], [90.0, 3.0], [0.0, 3.0]],
    );
    let hole = boundary(
        "BoundaryCurve",
        &[[30.0, 1.0], [30.0, 2.0], [60.0, 2.0], [60.0, 1.0]],
    );
    let panel = format!(
        "IfcRectangularTrimmedSurface({},0.,0.,90.,3.,.T.,.T.)",
        cylinder()
    );
    for surface in [
        format!("{},({outer},{hole}),.F.", cylinder()),
        format!("{panel},({hole}),.T."),
    ] {
        Ifc::of(&format!("IfcCurveBoundedSurface({surface})"))
            .in_degrees()
            .measure()
            .has_area(3.0 * PI - PI / 3.0);
    }
}

#[test]
fn an_endless_surface_is_reported() {
    for surface in [cylinder(), format!("IfcPlane({ORIGIN})")] {
        assert!(
            Ifc::of(&surface)
                .complaints()
                .contains("the surface has no bounds")
        );
    }
}

#[test]
fn the_voids_and_holes_of_a_terrain_are_not_shown() {
    let points = "IfcCartesianPointList3D(((0.,0.,0.),(1.,0.,0.),(2.,0.,0.),(0.,1.,0.),(1.,1.,0.),(2.,1.,0.)))";
    let faces = "((1,2,5),(1,5,4),(2,3,6),(2,6,5))";
    measure(&format!(
        "IfcTriangulatedIrregularNetwork({points},$,.F.,{faces},$,(0,7,-1,-2))"
    ))
    .has_area(1.0)
    .has_box([0.0; 3], [1.0, 1.0, 0.0]);
}

#[test]
fn every_curve_of_a_profile_is_extruded() {
    let sheet = |profile: &str| {
        format!(
            "IfcSurfaceOfLinearExtrusion({profile},{ORIGIN},{},1.)",
            direction(Z)
        )
    };
    let hollow = "IfcRectangleHollowProfileDef(.CURVE.,$,$,4.,4.,1.,$,$)";
    let line = format!(
        "IfcArbitraryOpenProfileDef(.CURVE.,$,{})",
        polyline(&[[3.0, 0.0], [5.0, 0.0]])
    );
    measure(&sheet(hollow)).has_area(24.0);
    measure(&sheet(&format!(
        "IfcCompositeProfileDef(.CURVE.,$,({hollow},{line}),$)"
    )))
    .has_area(26.0);
    measure(&sheet(&format!(
        "IfcMirroredProfileDef(.CURVE.,$,{line},*,$)"
    )))
    .has_box([-5.0, 0.0, 0.0], [-3.0, 0.0, 1.0]);

    let axis = format!(
        "IfcAxis1Placement({},{})",
        point([9.0, 0.0, 0.0]),
        direction(Y)
    );
    let turned = Ifc::of(&format!("IfcSurfaceOfRevolution({hollow},{ORIGIN},{axis})"));
    assert!(turned.complaints().contains("its profile is not one curve"));
}
