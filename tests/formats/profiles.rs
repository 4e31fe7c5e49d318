//! Each kind of profile, as a prism of height 1, whose volume is the profile's area.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::fixture::*;

#[track_caller]
fn section(profile: &str) -> Measured {
    Ifc::of(&prism(profile)).measure_at(0.25)
}

#[track_caller]
fn parametric(kind: &str, sizes: &str) -> Measured {
    section(&format!("Ifc{kind}ProfileDef(.AREA.,$,$,{sizes})"))
}

/// The area between a corner and the arc that rounds it, where the outline turns by `turn`.
fn fillet_at(radius: f64, turn: f64) -> f64 {
    radius * radius * ((turn / 2.0).tan() - turn / 2.0)
}

fn fillet(radius: f64) -> f64 {
    fillet_at(radius, FRAC_PI_2)
}

#[test]
fn rectangles() {
    parametric("Rectangle", "4.,2.")
        .has_volume(8.0)
        .has_area(28.0)
        .has_box([-2.0, -1.0, 0.0], [2.0, 1.0, 1.0]);
    parametric("RoundedRectangle", "4.,2.,0.5").has_volume(8.0 - 4.0 * fillet(0.5));
    parametric("RoundedRectangle", "2.,2.,1.")
        .has_volume(PI)
        .has_area(4.0 * PI);
    parametric("RectangleHollow", "4.,2.,0.25,$,$").has_volume(8.0 - 3.5 * 1.5);
    parametric("RectangleHollow", "4.,2.,0.25,0.2,0.45")
        .has_volume(2.75 + 4.0 * (fillet(0.2) - fillet(0.45)));
}

#[test]
fn circles_and_ellipses() {
    parametric("Circle", "2.")
        .has_volume(4.0 * PI)
        .has_box([-2.0, -2.0, 0.0], [2.0, 2.0, 1.0]);
    parametric("CircleHollow", "2.,0.5")
        .has_volume(1.75 * PI)
        .has_area(10.5 * PI);
    parametric("Ellipse", "1.,3.")
        .has_volume(3.0 * PI)
        .has_box([-1.0, -3.0, 0.0], [1.0, 3.0, 1.0]);
}

#[test]
fn the_default_resolution_keeps_a_round_bar_within_one_percent() {
    for radius in [0.003, 0.1, 30.0] {
        let bar = Ifc::of(&prism(&format!(
            "IfcCircleProfileDef(.AREA.,$,$,{radius:?})"
        )));
        Measured::new(bar.model().scene(&Default::default()).unwrap(), 0.01)
            .has_volume(PI * radius * radius);
    }
}

#[test]
fn trapezia_are_centred_on_their_box() {
    parametric("Trapezium", "4.,2.,2.,0.5")
        .has_volume(6.0)
        .has_corner([-1.5, 1.0, 0.0]);
    parametric("Trapezium", "4.,2.,2.,-1.")
        .has_volume(6.0)
        .has_box([-2.5, -1.0, 0.0], [2.5, 1.0, 1.0]);
}

#[test]
fn i_shapes() {
    let plain = 2.0 * 4.0 * 0.6 + 0.4 * 4.8;
    parametric("IShape", "4.,6.,0.4,0.6,$,$,$")
        .has_volume(plain)
        .has_box([-2.0, -3.0, 0.0], [2.0, 3.0, 1.0]);
    parametric("IShape", "4.,6.,0.4,0.6,0.5,0.2,$")
        .has_volume(plain + 4.0 * (fillet(0.5) - fillet(0.2)));
    // The flange has its thickness at x = 1, which is 0.1 inside the middle of its free part.
    let (sloped, turn) = (plain - 4.0 * 1.8 * 0.1 * 0.1f64.tan(), FRAC_PI_2 - 0.1);
    parametric("IShape", "4.,6.,0.4,0.6,0.5,0.2,0.1")
        .has_volume(sloped + 4.0 * (fillet_at(0.5, turn) - fillet_at(0.2, turn)));
}

#[test]
fn asymmetric_i_shapes() {
    let plain = 4.0 * 0.6 + 2.0 * 0.5 + 0.4 * 4.9;
    parametric(
        "AsymmetricIShape",
        "4.,6.,0.4,0.6,0.5,2.,0.5,0.3,0.2,$,0.1,$",
    )
    .has_volume(plain + 2.0 * (fillet(0.5) + fillet(0.3) - fillet(0.2) - fillet(0.1)))
    .has_corner([1.0, 3.0, 0.0]);
    // The last attribute of IFC2X3 is a centre of gravity, and rounds nothing.
    let old = format!(
        "IfcAsymmetricIShapeProfileDef(.AREA.,$,{},4.,6.,0.4,0.6,$,2.,0.5,$,0.4)",
        at_2d([0.0; 2])
    );
    Ifc {
        schema: "IFC2X3",
        ..Ifc::of(&prism(&old))
    }
    .measure_at(0.25)
    .has_volume(plain);
}

#[test]
fn l_shapes() {
    parametric("LShape", "6.,4.,0.5,0.6,0.2,$")
        .has_volume(4.75 + fillet(0.6) - 2.0 * fillet(0.2))
        .has_corner([-2.0, -3.0, 0.0])
        .has_box([-2.0, -3.0, 0.0], [2.0, 3.0, 1.0]);
    parametric("LShape", "4.,$,0.5,$,$,$").has_volume(3.75);
    let rise = 0.1f64.tan();
    let (tip, root) = (0.5 - 2.0 * rise, (0.5 + 2.0 * rise) / (1.0 + rise));
    parametric("LShape", "4.,4.,0.5,$,$,0.1").has_volume(root * root + (root + tip) * (4.0 - root));
}

#[test]
fn t_shapes() {
    let plain = 4.0 * 0.6 + 0.4 * 5.4;
    parametric("TShape", "6.,4.,0.4,0.6,0.5,0.2,0.1,$,$")
        .has_volume(plain + 2.0 * (fillet(0.5) - fillet(0.2) - fillet(0.1)))
        .has_corner([2.0, 3.0, 0.0]);
    parametric("TShape", "6.,4.,0.4,0.6,$,$,$,$,0.1")
        .has_volume(plain - 2.0 * 1.8 * 0.1 * 0.1f64.tan());
    parametric("TShape", "6.,4.,0.4,0.6,$,$,$,0.02,$")
        .has_volume(plain - 2.0 * 5.4 * 0.3 * 0.02f64.tan());
}

#[test]
fn u_shapes() {
    let plain = 2.0 * 4.0 * 0.6 + 0.4 * 4.8;
    parametric("UShape", "6.,4.,0.4,0.6,0.5,0.2,$")
        .has_volume(plain + 2.0 * (fillet(0.5) - fillet(0.2)))
        .has_corner([-2.0, 3.0, 0.0]);
    let sloped = prism("IfcUShapeProfileDef(.AREA.,$,$,6.,4.,0.4,0.6,$,$,5.)");
    Ifc::of(&sloped)
        .in_degrees()
        .measure_at(0.25)
        .has_volume(plain - 2.0 * 3.6 * 0.2 * 5f64.to_radians().tan());
}

#[test]
fn c_and_z_shapes() {
    let plain = 0.2 * (6.0 + 2.0 * 3.6 + 2.0 * 1.5);
    parametric("CShape", "6.,4.,0.2,1.5,$")
        .has_volume(plain)
        .has_corner([2.0, -1.5, 0.0]);
    parametric("CShape", "6.,4.,0.2,1.5,0.3").has_volume(plain + 4.0 * (fillet(0.3) - fillet(0.5)));
    parametric("ZShape", "6.,3.,0.4,0.6,0.5,0.2")
        .has_volume(2.4 + 2.0 * 2.6 * 0.6 + 2.0 * (fillet(0.5) - fillet(0.2)))
        .has_corner([2.8, -3.0, 0.0])
        .has_corner([-2.8, 3.0, 0.0]);
}

#[test]
fn crane_rails() {
    let rail = |kind: &str, sizes: &str| {
        let profile = format!(
            "IfcCraneRail{kind}ShapeProfileDef(.AREA.,$,{},{sizes},$)",
            at_2d([0.0; 2])
        );
        Ifc {
            schema: "IFC2X3",
            ..Ifc::of(&prism(&profile))
        }
        .measure_at(0.25)
    };
    // HeadDepth2 and BaseDepth2 are at the web.
    let head = 3.0 * 1.0 + 2.0 * 0.5 - 2.0 * fillet(0.3);
    rail("F", "6.,3.,0.3,1.5,1.,1.,0.5,1.").has_volume(head + 3.5 + 2.0 * 0.5 + 3.0 * 0.5);
    rail("A", "6.,8.,0.3,3.,1.5,1.,1.,4.,0.5,2.,1.")
        .has_volume(head + 2.5 + 2.5 + 6.0 * 0.5 + 8.0 * 0.5);
}

#[test]
fn a_position_turns_and_moves_a_profile() {
    let position = format!(
        "IfcAxis2Placement2D({},{})",
        point([10.0, 0.0]),
        direction([0.0, 1.0])
    );
    section(&format!(
        "IfcRectangleProfileDef(.AREA.,$,{position},4.,2.)"
    ))
    .has_box([9.0, -2.0, 0.0], [11.0, 2.0, 1.0]);
}

#[test]
fn voids_may_run_either_way() {
    let outline = polyline(&[[0.0, 0.0], [0.0, 4.0], [6.0, 4.0], [6.0, 0.0], [0.0, 0.0]]);
    let clockwise = polyline(&[[1.0, 1.0], [1.0, 2.0], [2.0, 1.0], [1.0, 1.0]]);
    let round = format!("IfcCircle({},1.)", at_2d([4.0, 2.0]));
    section(&format!(
        "IfcArbitraryProfileDefWithVoids(.AREA.,$,{outline},({clockwise},{round}))"
    ))
    .has_volume(23.5 - PI);
}

#[test]
fn centre_lines_are_mitred() {
    let band = |curve: &str| section(&format!("IfcCenterLineProfileDef(.AREA.,$,{curve},0.2)"));
    band(&polyline(&[[0.0, 0.0], [3.0, 0.0], [3.0, 2.0]]))
        .has_volume(1.0)
        .has_box([0.0, -0.1, 0.0], [3.1, 2.0, 1.0]);
    let circle = format!("IfcCircle({},2.)", at_2d([0.0; 2]));
    band(&trimmed(&circle, 0.0, PI, true))
        .has_volume(0.4 * PI)
        .has_box([-2.1, 0.0, 0.0], [2.1, 2.1, 1.0]);
    band(&circle).has_volume(0.8 * PI);
}

#[test]
fn derived_and_mirrored_profiles() {
    let parent = rectangle([3.0, 1.0], 2.0, 1.0);
    let derived = |operator: String| {
        section(&format!(
            "IfcDerivedProfileDef(.AREA.,$,{parent},{operator},$)"
        ))
    };
    let (origin, up) = (point([1.0, 0.0]), direction([0.0, 1.0]));
    derived(format!(
        "IfcCartesianTransformationOperator2D({up},$,{origin},2.)"
    ))
    .has_volume(8.0)
    .has_box([-2.0, 4.0, 0.0], [0.0, 8.0, 1.0]);
    derived(format!(
        "IfcCartesianTransformationOperator2DnonUniform({},{up},{origin},2.,3.)",
        direction([-1.0, 0.0])
    ))
    .has_volume(12.0)
    .has_box([-7.0, 1.5, 0.0], [-3.0, 4.5, 1.0]);
    section(&format!("IfcMirroredProfileDef(.AREA.,$,{parent},*,$)"))
        .has_volume(2.0)
        .has_box([-4.0, 0.5, 0.0], [-2.0, 1.5, 1.0]);
}

#[test]
fn a_composite_profile_has_all_its_parts() {
    let parts = list([
        rectangle([0.0, 0.0], 2.0, 1.0),
        rectangle([5.0, 0.0], 1.0, 3.0),
    ]);
    section(&format!("IfcCompositeProfileDef(.AREA.,$,{parts},$)"))
        .has_volume(5.0)
        .has_area(24.0);
}

#[test]
fn a_profile_with_no_area_is_named() {
    let complaints = Ifc::of(&prism(&rectangle([0.0; 2], 0.0, 1.0))).complaints();
    assert!(
        complaints.contains("IfcRectangleProfileDef") && complaints.contains("positive"),
        "{complaints}"
    );
}

#[test]
fn a_void_with_no_area_does_not_cost_the_slab() {
    let outline = polyline(&[[0.0, 0.0], [6.0, 0.0], [6.0, 4.0], [0.0, 4.0], [0.0, 0.0]]);
    let slit = polyline(&[[1.0, 1.0], [2.0, 1.0], [1.0, 1.0]]);
    let slab = Ifc::of(&prism(&format!(
        "IfcArbitraryProfileDefWithVoids(.AREA.,$,{outline},({slit}))"
    )));
    slab.measure_despite("this hole is left out")
        .has_volume(24.0);
}

#[test]
fn misplaced_voids_are_sorted_out() {
    let ring = |&[x0, y0, x1, y1]: &[f64; 4]| {
        polyline(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]])
    };
    let slab = |voids: &[[f64; 4]], area: f64, perimeter: f64| {
        // Voids that touch at a corner are as they should be.
        let said: &[&str] = if voids.contains(&[3.0, 3.0, 5.0, 5.0]) {
            &[]
        } else {
            &["misplaced-voids"]
        };
        let (outline, voids) = (ring(&[0.0, 0.0, 6.0, 6.0]), list(voids.iter().map(ring)));
        let profile = format!("IfcArbitraryProfileDefWithVoids(.AREA.,$,{outline},{voids})");
        Ifc::of(&prism(&profile))
            .measure_guessing(said)
            .has_volume(area)
            .has_area(2.0 * area + perimeter);
    };
    let (middle, far) = ([1.0, 1.0, 3.0, 3.0], [7.0, 0.0, 8.0, 1.0]);
    // With each other: twice the same, side by side, corner to corner, overlapping, an island, and
    // no island.
    slab(&[middle, middle], 32.0, 32.0);
    slab(&[middle, [3.0, 1.0, 5.0, 3.0]], 28.0, 36.0);
    slab(&[middle, [3.0, 3.0, 5.0, 5.0]], 28.0, 40.0);
    slab(&[middle, [2.0, 2.0, 4.0, 4.0]], 29.0, 36.0);
    slab(&[middle, [1.5, 1.5, 2.5, 2.5]], 33.0, 36.0);
    slab(
        &[middle, [2.0, 2.0, 4.0, 4.0], [1.5, 1.5, 2.5, 2.5]],
        29.0,
        36.0,
    );
    // With the outline: flush, over its edge, right across, outside it, and around it.
    slab(&[[1.0, 0.0, 3.0, 2.0]], 32.0, 28.0);
    slab(&[[1.0, -1.0, 3.0, 2.0], far], 33.0, 32.0);
    slab(&[[1.0, -1.0, 2.0, 7.0]], 30.0, 34.0);
    slab(&[far], 37.0, 28.0);
    slab(&[[-1.0, -1.0, 7.0, 7.0]], 28.0, 56.0);
}

#[test]
fn a_void_may_start_on_the_last_corner_of_its_outline() {
    let outline = polyline(&[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [0.0, 0.0]]);
    let void = polyline(&[[0.0, 4.0], [2.0, 3.0], [1.0, 2.0], [0.0, 4.0]]);
    section(&format!(
        "IfcArbitraryProfileDefWithVoids(.AREA.,$,{outline},({void}))"
    ))
    .has_volume(14.5);
}

#[test]
fn sizes_that_do_not_fit_each_other_are_named() {
    for (kind, sizes, area) in [
        ("IShape", "1.,1.,0.1,0.7", 1.0),
        ("IShape", "1.,1.,1.5,0.2", 1.3),
        ("IShape", "1.,1.,$,0.2", 0.4),
        ("AsymmetricIShape", "1.,1.,0.1,0.6,$,1.,$", 1.0),
        ("TShape", "1.,1.,1.5,0.2", 1.4),
        ("UShape", "1.,1.,0.1,0.7", 1.0),
        ("CShape", "1.,1.,0.1,0.7", 0.36),
    ] {
        Ifc::of(&prism(&format!("Ifc{kind}ProfileDef(.AREA.,$,$,{sizes})")))
            .measure_guessing(&["misfit-sizes"])
            .has_volume(area);
    }
}

#[test]
fn a_slope_that_is_too_steep_for_radians_is_in_degrees() {
    let channel = |slope: f64| {
        Ifc::of(&prism(&format!(
            "IfcUShapeProfileDef(.AREA.,$,$,2.,1.,0.1,0.2,$,$,{slope:?})"
        )))
    };
    let tip = [0.5, -0.8 - 0.5 * 8f64.to_radians().tan(), 0.0];
    channel(8f64.to_radians()).measure().has_corner(tip);
    channel(8.0).measure_guessing(&["degrees"]).has_corner(tip);
}

#[test]
fn any_profile_that_is_moved_off_its_plane_is_named() {
    let (square, up) = (rectangle([0.0; 2], 1.0, 1.0), [0.0, 0.0, 3.0]);
    let centre = polyline(&[[-0.5, 0.0, 3.0], [0.5, 0.0, 3.0]]);
    for profile in [
        format!("IfcRectangleProfileDef(.AREA.,$,{},1.,1.)", at(up)),
        format!("IfcDerivedProfileDef(.AREA.,$,{square},{},$)", shift(up)),
        format!("IfcCenterLineProfileDef(.AREA.,$,{centre},1.)"),
    ] {
        Ifc::of(&prism(&profile))
            .measure_guessing(&["flattened-profile"])
            .has_box([-0.5, -0.5, 0.0], [0.5, 0.5, 1.0]);
    }
}
