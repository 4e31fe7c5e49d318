//! Primitives, half-spaces and trees of them.

use std::f64::consts::PI;

use crate::fixture::*;

fn boolean(operator: &str, first: &str, second: &str) -> String {
    format!("IfcBooleanResult(.{operator}.,{first},{second})")
}

#[track_caller]
fn solid(root: &str) -> Measured {
    measure(&format!("IfcCsgSolid({root})"))
}

#[track_caller]
fn clipped_cube(half_space: &str) -> Measured {
    let cube = format!(
        "IfcExtrudedAreaSolid({},{ORIGIN},{},4.)",
        rectangle([2.0; 2], 4.0, 4.0),
        direction(Z)
    );
    measure(&format!(
        "IfcBooleanClippingResult(.DIFFERENCE.,{cube},{half_space})"
    ))
}

#[test]
fn primitives_have_their_size_and_place() {
    let place = at([10.0, 0.0, 0.0]);
    solid(&format!("IfcBlock({place},1.,2.,3.)"))
        .has_volume(6.0)
        .has_box([10.0, 0.0, 0.0], [11.0, 2.0, 3.0]);
    solid(&format!("IfcRectangularPyramid({place},2.,4.,3.)"))
        .has_volume(8.0)
        .has_corner([11.0, 2.0, 3.0]);
    solid(&format!("IfcRightCircularCylinder({place},3.,1.)"))
        .has_volume(3.0 * PI)
        .has_box([9.0, -1.0, 0.0], [11.0, 1.0, 3.0]);
    solid(&format!("IfcRightCircularCone({place},4.,3.)"))
        .has_volume(12.0 * PI)
        .has_area(24.0 * PI)
        .has_corner([10.0, 0.0, 4.0]);
    solid(&format!("IfcSphere({place},3.)"))
        .has_volume(36.0 * PI)
        .has_area(36.0 * PI)
        .has_box([7.0, -3.0, -3.0], [13.0, 3.0, 3.0]);
}

#[test]
fn each_operator() {
    let (a, b) = (block([0.0; 3], [2.0; 3]), block([1.0; 3], [2.0; 3]));
    solid(&boolean("UNION", &a, &b))
        .has_volume(15.0)
        .has_area(42.0);
    solid(&boolean("DIFFERENCE", &a, &b))
        .has_volume(7.0)
        .has_area(24.0);
    solid(&boolean("INTERSECTION", &a, &b))
        .has_volume(1.0)
        .has_box([1.0; 3], [2.0; 3]);
}

#[test]
fn trees_nest_on_both_sides() {
    let bore = format!("IfcRightCircularCylinder({},4.,1.)", at([2.0, 2.0, 0.0]));
    let tool = boolean("INTERSECTION", &bore, &block([0.0, 0.0, 1.0], [4.0; 3]));
    let host = boolean(
        "UNION",
        &block([0.0; 3], [4.0, 4.0, 2.0]),
        &block([0.0, 0.0, 2.0], [4.0, 4.0, 2.0]),
    );
    solid(&boolean("DIFFERENCE", &host, &tool))
        .has_volume(64.0 - 3.0 * PI)
        .has_area(96.0 + 6.0 * PI);
}

#[test]
fn a_tool_inside_its_host_leaves_a_cavity() {
    solid(&boolean(
        "DIFFERENCE",
        &block([0.0; 3], [3.0; 3]),
        &block([1.0; 3], [1.0; 3]),
    ))
    .has_volume(26.0)
    .has_area(60.0);
}

#[test]
fn the_agreement_flag_picks_the_side_of_a_half_space() {
    let plane = format!("IfcPlane({})", at([0.0, 0.0, 1.0]));
    clipped_cube(&format!("IfcHalfSpaceSolid({plane},.F.)"))
        .has_volume(16.0)
        .has_box([0.0; 3], [4.0, 4.0, 1.0]);
    clipped_cube(&format!("IfcHalfSpaceSolid({plane},.T.)")).has_volume(48.0);
    let enclosure = format!("IfcBoundingBox({},6.,6.,6.)", point([-1.0; 3]));
    clipped_cube(&format!("IfcBoxedHalfSpace({plane},.F.,{enclosure})")).has_volume(16.0);
}

#[test]
fn a_polygon_bounds_a_half_space() {
    let outline = polyline(&[[0.0, 0.0], [2.0, 0.0], [2.0, 4.0], [0.0, 4.0], [0.0, 0.0]]);
    let cut = |plane: String, agreement: &str| {
        clipped_cube(&format!(
            "IfcPolygonalBoundedHalfSpace(IfcPlane({plane}),{agreement},{ORIGIN},{outline})"
        ))
    };
    let roof = axes([0.0, 0.0, 1.0], [-1.0, 0.0, 1.0], Y);
    cut(roof.clone(), ".F.").has_volume(48.0);
    cut(roof, ".T.")
        .has_volume(48.0)
        .has_corner([2.0, 0.0, 0.0]);
    // This plane runs along the prism.
    cut(axes([0.0, 1.0, 0.0], Y, X), ".F.")
        .has_volume(40.0)
        .has_area(84.0);
}

#[test]
fn a_half_space_may_come_first_wherever_the_result_has_bounds() {
    let below = |z: f64| format!("IfcHalfSpaceSolid(IfcPlane({}),.T.)", at([0.0, 0.0, z]));
    let (tower, layer) = (
        block([0.0; 3], [2.0, 2.0, 4.0]),
        boolean("DIFFERENCE", &below(3.0), &below(2.0)),
    );
    solid(&boolean("INTERSECTION", &below(1.0), &tower)).has_box([0.0; 3], [2.0, 2.0, 1.0]);
    solid(&boolean("INTERSECTION", &layer, &tower)).has_box([0.0, 0.0, 2.0], [2.0, 2.0, 3.0]);
    solid(&boolean("DIFFERENCE", &tower, &layer)).has_volume(12.0);
    for endless in [
        boolean("DIFFERENCE", &below(1.0), &tower),
        boolean("UNION", &tower, &below(1.0)),
    ] {
        assert!(
            Ifc::of(&endless)
                .complaints()
                .contains("a half-space has no bounds")
        );
    }
}

#[test]
fn a_half_space_with_no_agreement_is_below_its_plane() {
    let below = format!("IfcHalfSpaceSolid(IfcPlane({}),$)", at([0.0, 0.0, 1.0]));
    let top = Ifc::of(&boolean(
        "DIFFERENCE",
        &block([0.0; 3], [2.0, 2.0, 4.0]),
        &below,
    ));
    top.measure_guessing(&["no-sense"]).has_volume(12.0);
}
