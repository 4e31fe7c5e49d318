//! Extruded, revolved and swept solids.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::fixture::*;

fn y_axis() -> String {
    format!("IfcAxis1Placement({},{})", point([0.0; 3]), direction(Y))
}

fn revolved(profile: &str, angle: f64) -> Ifc {
    Ifc::of(&format!(
        "IfcRevolvedAreaSolid({profile},{ORIGIN},{},{angle:?})",
        y_axis()
    ))
}

/// A tube of radius 0.5; `rest` is its inner radius and its parameters.
fn disk(directrix: &str, rest: &str) -> Ifc {
    Ifc::of(&format!("IfcSweptDiskSolid({directrix},0.5,{rest})"))
}

const DISK: f64 = PI / 4.0;

fn circle() -> String {
    format!("IfcCircle({ORIGIN},3.)")
}

fn bend() -> String {
    polyline(&[
        [0.0, 0.0, 0.0],
        [4.0, 0.0, 0.0],
        [4.0, 3.0, 0.0],
        [4.0, 3.0, 5.0],
    ])
}

#[test]
fn an_extrusion_may_lean_and_go_down() {
    let (profile, along) = (rectangle([0.0; 2], 2.0, 2.0), direction([3.0, 0.0, -4.0]));
    measure(&format!(
        "IfcExtrudedAreaSolid({profile},{},{along},5.)",
        at([0.0, 0.0, 4.0])
    ))
    .has_volume(16.0)
    .has_box([-1.0, -1.0, 0.0], [4.0, 1.0, 4.0]);
}

#[test]
fn a_taper_joins_like_corners_when_the_ends_are_sampled_differently() {
    // The chord tolerance gives the larger fillets more segments.
    let profile = |sizes: &str| format!("IfcIShapeProfileDef(.AREA.,$,$,{sizes},$,$)");
    let (start, end) = (profile("4.,12.,0.2,0.3,1.5"), profile("4.,4.,0.2,0.3,0.1"));
    let beam = Ifc::of(&format!(
        "IfcExtrudedAreaSolidTapered({start},{ORIGIN},{},10.,{end})",
        direction(Z)
    ));
    let fillets = (4.0 - PI) * (1.5 * 1.5 + 1.5 * 0.1 + 0.1 * 0.1) / 3.0;
    Measured::new(beam.model().scene(&Default::default()).unwrap(), 0.01)
        .has_volume(10.0 * (2.4 + 0.2 * 7.4 + fillets));
}

#[test]
fn revolutions_follow_pappus() {
    let square = rectangle([3.0, 0.0], 2.0, 2.0);
    revolved(&square, TAU)
        .measure()
        .has_volume(12.0 * TAU)
        .has_area(24.0 * TAU);
    revolved(&square, 360.0)
        .in_degrees()
        .measure()
        .has_area(24.0 * TAU);
    revolved(&square, 90.0)
        .in_degrees()
        .measure()
        .has_volume(6.0 * PI)
        .has_box([0.0, -1.0, -4.0], [4.0, 1.0, 0.0]);
    revolved(&square, -FRAC_PI_2)
        .measure()
        .has_volume(6.0 * PI)
        .has_box([0.0, -1.0, 0.0], [4.0, 1.0, 4.0]);
    let hollow = format!(
        "IfcRectangleHollowProfileDef(.AREA.,$,{},2.,2.,0.5,$,$)",
        at_2d([3.0, 0.0])
    );
    revolved(&hollow, TAU).measure().has_volume(9.0 * TAU);
}

#[test]
fn a_profile_may_touch_its_axis_but_not_cross_it() {
    let touching = rectangle([1.0, 0.0], 2.0, 1.0);
    revolved(&touching, TAU)
        .measure()
        .has_volume(4.0 * PI)
        .has_area(12.0 * PI);
    revolved(&touching, PI)
        .measure()
        .has_volume(2.0 * PI)
        .has_area(6.0 * PI + 4.0);
    assert!(
        revolved(&rectangle([0.5, 0.0], 2.0, 1.0), PI)
            .complaints()
            .contains("cross the axis")
    );
}

#[test]
fn a_tapered_revolution_changes_evenly() {
    let (start, end) = (
        rectangle([3.0, 0.0], 2.0, 2.0),
        rectangle([3.0, 0.0], 1.0, 1.0),
    );
    measure(&format!(
        "IfcRevolvedAreaSolidTapered({start},{ORIGIN},{},{PI},{end})",
        y_axis()
    ))
    .has_volume(7.0 * PI);
}

#[test]
fn swept_disks_are_mitred() {
    disk(&bend(), "$,$,$")
        .measure()
        .has_volume(12.0 * DISK)
        .has_box([0.0, -0.5, -0.5], [4.5, 3.5, 5.0]);
    disk(&bend(), "0.25,$,$")
        .measure()
        .has_volume(9.0 * DISK)
        .has_area(18.0 * PI + 1.5 * DISK);
    disk(&circle(), "$,$,$")
        .measure()
        .has_volume(6.0 * PI * DISK)
        .has_area(6.0 * PI * PI);
}

#[test]
fn a_ring_that_is_not_flat_closes() {
    let corners = [
        [0.0, 0.0, 0.0],
        [4.0, 0.0, 0.0],
        [4.0, 4.0, 0.0],
        [4.0, 4.0, 4.0],
        [0.0, 4.0, 4.0],
        [0.0, 0.0, 4.0],
    ];
    disk(&polyline(&[&corners[..], &corners[..1]].concat()), "$,$,$")
        .measure()
        .has_volume(24.0 * DISK);
}

#[test]
fn parameters_pick_a_stretch_of_the_directrix() {
    disk(&bend(), "$,0.5,2.").measure().has_volume(5.0 * DISK);
    disk(&circle(), "$,0.,90.")
        .in_degrees()
        .measure()
        .has_volume(1.5 * PI * DISK)
        .has_box([0.0, 0.0, -0.5], [3.5, 3.5, 0.5]);
    let line = format!(
        "IfcLine({},IfcVector({},2.))",
        point([0.0; 3]),
        direction(Z)
    );
    disk(&line, "$,1.,4.")
        .measure()
        .has_box([-0.5, -0.5, 2.0], [0.5, 0.5, 8.0]);
}

#[test]
fn a_composite_directrix_adds_up_the_ranges_of_its_segments() {
    let (straight, arc) = (
        polyline(&[[3.0, -2.0, 0.0], [3.0, 0.0, 0.0]]),
        trimmed(&circle(), 0.0, 180.0, true),
    );
    let hook = composite(&[(&straight, true), (&arc, true)]);
    disk(&hook, "$,0.5,91.")
        .in_degrees()
        .measure()
        .has_volume((1.0 + 1.5 * PI) * DISK);
    for (range, length) in [
        ("0.,181.", 2.0 + 3.0 * PI),
        ("0.,91.", 2.0 + 1.5 * PI),
        ("0.,0.5", 1.0),
    ] {
        disk(&hook, &format!("$,{range}"))
            .in_degrees()
            .measure()
            .has_volume(length * DISK);
    }
    // These are ways in which exporters say "all of it".
    for range in [
        "0.,4.1416",
        "0.,1.",
        "0.,2.",
        "0.,11.4248",
        "0.,360.",
        "270.,90.",
    ] {
        disk(&hook, &format!("$,{range}"))
            .in_degrees()
            .measure_guessing(&["whole-directrix"])
            .has_volume((2.0 + 3.0 * PI) * DISK);
    }
}

#[test]
fn a_polygonal_disk_rounds_its_corners() {
    measure(&format!(
        "IfcSweptDiskSolidPolygonal({},0.5,$,$,$,1.)",
        bend()
    ))
    .has_volume((8.0 + PI) * DISK);
}

#[test]
fn a_fixed_reference_is_the_x_of_the_profile() {
    let (profile, arc) = (
        rectangle([1.0, 0.5], 2.0, 1.0),
        trimmed(&circle(), 0.0, FRAC_PI_2, true),
    );
    // The profile's y is the tangent times its x, which here points away from the centre.
    measure(&format!(
        "IfcFixedReferenceSweptAreaSolid({profile},{ORIGIN},{arc},$,$,{})",
        direction(Z)
    ))
    .has_volume(3.5 * PI)
    .has_box([0.0; 3], [4.0, 4.0, 2.0]);
}

#[test]
fn the_normal_of_a_reference_surface_is_the_x_of_the_profile() {
    let (profile, arc) = (
        rectangle([1.0, 0.5], 2.0, 1.0),
        trimmed(&circle(), 0.0, FRAC_PI_2, true),
    );
    let on = |surface: String| {
        measure(&format!(
            "IfcSurfaceCurveSweptAreaSolid({profile},{ORIGIN},{arc},$,$,{surface})"
        ))
    };
    on(format!("IfcPlane({ORIGIN})"))
        .has_volume(3.5 * PI)
        .has_box([0.0; 3], [4.0, 4.0, 2.0]);
    let plan = trimmed(
        &format!("IfcCircle({},3.)", at_2d([0.0; 2])),
        0.0,
        FRAC_PI_2,
        true,
    );
    let wall = format!(
        "IfcSurfaceOfLinearExtrusion(IfcArbitraryOpenProfileDef(.CURVE.,$,{plan}),{ORIGIN},{},1.)",
        direction(Z)
    );
    for surface in [format!("IfcCylindricalSurface({ORIGIN},3.)"), wall] {
        on(surface)
            .has_volume(4.0 * PI)
            .has_box([0.0, 0.0, -1.0], [5.0, 5.0, 0.0]);
    }
}

#[test]
fn a_sweep_along_a_folded_surface_is_mitred_at_the_fold() {
    let (profile, path) = (
        rectangle([1.0, 0.5], 2.0, 1.0),
        polyline(&[[0.0; 3], [4.0, 0.0, 0.0], [4.0, 3.0, 0.0]]),
    );
    let plan = format!(
        "IfcArbitraryOpenProfileDef(.CURVE.,$,{})",
        polyline(&[[0.0; 2], [4.0, 0.0], [4.0, 3.0]])
    );
    let wall = format!(
        "IfcSurfaceOfLinearExtrusion({plan},{ORIGIN},{},1.)",
        direction(Z)
    );
    measure(&format!(
        "IfcSurfaceCurveSweptAreaSolid({profile},{ORIGIN},{path},$,$,{wall})"
    ))
    .has_volume(18.0)
    .has_box([0.0, -2.0, -1.0], [6.0, 3.0, 0.0]);
}

#[test]
fn a_polyline_is_swept_whole_from_0_to_1_or_to_its_length() {
    disk(&bend(), "$,0.,1.")
        .measure_guessing(&["whole-directrix"])
        .has_volume(12.0 * DISK);
    disk(&bend(), "$,0.,2.").measure().has_volume(7.0 * DISK);
    let short = polyline(&[[0.0; 3], [0.8, 0.0, 0.0], [0.8, 0.7, 0.0]]);
    disk(&short, "$,0.,1.5")
        .measure_guessing(&["whole-directrix"])
        .has_volume(1.5 * DISK);
}

#[test]
fn a_step_between_the_pieces_of_a_bar_does_not_kink_it() {
    let [first, second] =
        [[0.0, 2.001], [2.0, 4.0]].map(|ends| polyline(&ends.map(|x| [x, 0.0, 0.0])));
    disk(&composite(&[(&first, true), (&second, true)]), "$,$,$")
        .measure_guessing(&["bridged-gap"])
        .has_volume(4.0 * DISK);
}

#[test]
fn a_reference_surface_that_misses_its_directrix_is_read_as_revit_means_it() {
    let plan = trimmed(
        &format!("IfcCircle({},3.)", at_2d([0.0; 2])),
        0.0,
        90.0,
        true,
    );
    for (height, along) in [(-0.3048, Z), (2.0, [0.0, 0.0, -1.0]), (0.0, Y)] {
        let (place, along) = (at([0.0, 0.0, height]), direction(along));
        let surface = format!(
            "IfcSurfaceOfLinearExtrusion(IfcArbitraryOpenProfileDef(.CURVE.,$,{plan}),{place},{along},1.)"
        );
        let elbow = format!(
            "IfcSurfaceCurveSweptAreaSolid({},{ORIGIN},{plan},0.,360.,{surface})",
            rectangle([1.0, 0.5], 2.0, 1.0)
        );
        Ifc::of(&elbow)
            .in_degrees()
            .measure_guessing(&["upright-profile", "whole-directrix"])
            .has_volume(3.5 * PI)
            .has_box([0.0; 3], [4.0, 4.0, 2.0]);
    }
}

#[test]
fn a_side_that_rounding_puts_beyond_the_axis_is_on_it() {
    revolved(&rectangle([0.9999, 0.0], 2.0, 1.0), TAU)
        .measure()
        .has_volume(4.0 * PI)
        .has_area(12.0 * PI);
}

#[test]
fn degrees_in_a_file_of_radians_are_read_with_a_warning() {
    revolved(&rectangle([3.0, 0.0], 2.0, 2.0), 90.0)
        .measure_despite("read as degrees")
        .has_volume(6.0 * PI);
    disk(&trimmed(&circle(), 0.0, 90.0, true), "$,$,$")
        .measure_despite("read as degrees")
        .has_volume(1.5 * PI * DISK);
}

#[test]
fn a_range_may_be_given_as_lengths_or_in_the_parameters_of_its_segments() {
    let swept = |path: &str, range: &str| {
        let profile = rectangle([0.0; 2], 1.0, 1.0);
        measure(&format!(
            "IfcFixedReferenceSweptAreaSolid({profile},{ORIGIN},{path},{range},{})",
            direction(Z)
        ))
    };
    let lengths = |from: f64, to: f64| {
        format!("IFCLENGTHMEASURE({from:?}),IFCNONNEGATIVELENGTHMEASURE({to:?})")
    };
    let line = polyline(&[[0.0; 3], [4.0, 0.0, 0.0], [10.0, 0.0, 0.0]]);
    swept(&line, &lengths(0.0, 1.0)).has_box([0.0, -0.5, -0.5], [1.0, 0.5, 0.5]);
    swept(&line, &lengths(2.0, 7.0)).has_box([2.0, -0.5, -0.5], [7.0, 0.5, 0.5]);
    swept(&circle(), &lengths(0.0, 6.0)).has_volume(6.0);

    let segment = |from: f64, to: f64| {
        let line = polyline(&[[from, 0.0, 0.0], [to, 0.0, 0.0]]);
        format!(
            "IfcReparametrisedCompositeCurveSegment(.CONTINUOUS.,.T.,{line},{:?})",
            2.0 * (to - from)
        )
    };
    let path = format!(
        "IfcCompositeCurve(({},{}),.F.)",
        segment(0.0, 4.0),
        segment(4.0, 10.0)
    );
    swept(&path, "2.,14.").has_box([1.0, -0.5, -0.5], [7.0, 0.5, 0.5]);
}

#[test]
fn a_small_step_back_is_left_out_of_a_bar_wherever_it_is() {
    for stops in [
        &[0.0, 2.0, 1.99, 4.0][..],
        &[0.0, -0.01, 4.0],
        &[0.0, 4.0, 3.99],
    ] {
        let path = polyline(&Vec::from_iter(stops.iter().map(|&x| [x, 0.0, 0.0])));
        disk(&path, "$,$,$")
            .measure_guessing(&["step-back"])
            .has_volume(4.0 * DISK);
    }
}

#[test]
fn a_bar_may_follow_a_curve_in_the_parameters_of_a_surface() {
    let upright = format!("IfcPlane({})", axes([0.0, 0.0, 1.0], [0.0, -1.0, 0.0], X));
    let on = |surface: &str, end: [f64; 2]| {
        disk(
            &format!("IfcPcurve({surface},{})", polyline(&[[0.0; 2], end])),
            "$,$,$",
        )
    };
    on(&upright, [3.0, 4.0])
        .measure()
        .has_volume(5.0 * DISK)
        .has_box([-0.4, -0.5, 0.7], [3.4, 0.5, 5.3]);
    let helix = on(&format!("IfcCylindricalSurface({ORIGIN},3.)"), [360.0, 4.0]);
    helix
        .in_degrees()
        .measure()
        .has_volume((3.0 * TAU).hypot(4.0) * DISK);
}

#[test]
fn sizes_that_cannot_be_are_said() {
    revolved(&rectangle([2.0, 0.0], 2.0, 1.0), 7.0)
        .measure_guessing(&["whole-turn"])
        .has_volume(4.0 * TAU);
    disk(&bend(), "0.5,$,$")
        .measure_guessing(&["no-bore"])
        .has_volume(12.0 * DISK);
    let corner = polyline(&[[0.0; 3], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0]]);
    Ifc::of(&format!(
        "IfcSweptDiskSolidPolygonal({corner},0.5,$,$,$,9.)"
    ))
    .measure_guessing(&["smaller-fillet"])
    .has_volume(PI * DISK);
}
