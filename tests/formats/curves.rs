//! Each kind of curve and trim, as the outline of a prism of height 1.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI};

use crate::fixture::*;

fn region(curve: &str) -> Ifc {
    Ifc::of(&prism(&format!(
        "IfcArbitraryClosedProfileDef(.AREA.,$,{curve})"
    )))
}

fn circle() -> String {
    format!("IfcCircle({},2.)", at_2d([0.0; 2]))
}

/// The region between an arc from `start` to `end` and the origin.
fn sector(arc: &str, start: [f64; 2], end: [f64; 2]) -> Ifc {
    region(&composite(&[
        (arc, true),
        (&polyline(&[end, [0.0; 2], start]), true),
    ]))
}

fn between(curve: &str, start: [f64; 2], end: [f64; 2], sense: bool) -> String {
    format!(
        "IfcTrimmedCurve({curve},({}),({}),{},.CARTESIAN.)",
        point(start),
        point(end),
        flag(sense)
    )
}

#[test]
fn whole_conics() {
    region(&circle())
        .measure()
        .has_volume(4.0 * PI)
        .has_area(12.0 * PI);
    let ellipse = format!("IfcEllipse({},1.,3.)", at_2d([5.0, 0.0]));
    region(&ellipse)
        .measure()
        .has_volume(3.0 * PI)
        .has_box([4.0, -3.0, 0.0], [6.0, 3.0, 1.0]);
    region(&trimmed(&circle(), 0.0, 360.0, true))
        .in_degrees()
        .measure()
        .has_volume(4.0 * PI);
}

#[test]
fn arcs_by_radians_degrees_and_points_in_both_senses() {
    let (east, north) = ([2.0, 0.0], [0.0, 2.0]);
    for (sense, area) in [(true, PI), (false, 3.0 * PI)] {
        sector(&trimmed(&circle(), 0.0, FRAC_PI_2, sense), east, north)
            .measure()
            .has_volume(area);
        sector(&trimmed(&circle(), 0.0, 90.0, sense), east, north)
            .in_degrees()
            .measure()
            .has_volume(area);
        sector(&between(&circle(), east, north, sense), east, north)
            .measure()
            .has_volume(area);
        sector(&between(&circle(), north, east, !sense), north, east)
            .measure()
            .has_volume(area);
    }
}

#[test]
fn arcs_cross_the_start_of_their_circle() {
    for from in [270.0, -90.0] {
        let half = sector(
            &trimmed(&circle(), from, 90.0, true),
            [0.0, -2.0],
            [0.0, 2.0],
        )
        .in_degrees();
        half.measure()
            .has_volume(2.0 * PI)
            .has_box([0.0, -2.0, 0.0], [2.0, 2.0, 1.0]);
    }
}

#[test]
fn the_master_representation_picks_the_trim() {
    for (master, area) in [
        ("CARTESIAN", PI),
        ("UNSPECIFIED", PI),
        ("PARAMETER", 2.0 * PI),
    ] {
        let (from, to) = (point([2.0, 0.0]), point([0.0, 2.0]));
        let trims = format!("({from},IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE({PI}),{to})");
        let arc = format!("IfcTrimmedCurve({},{trims},.T.,.{master}.)", circle());
        region(&composite(&[
            (&arc, true),
            (&polyline(&[[0.0; 2], [2.0, 0.0]]), true),
        ]))
        .measure_guessing(&["bridged-gap", "turned-segment"])
        .has_volume(area);
    }
}

#[test]
fn an_ellipse_is_trimmed_by_its_parametric_angle() {
    for (a, b) in [(3.0, 1.0), (1.0, 3.0)] {
        let ellipse = format!("IfcEllipse({},{a:?},{b:?})", at_2d([0.0; 2]));
        let (start, end) = ([a, 0.0], [a * 1f64.cos(), b * 1f64.sin()]);
        sector(&trimmed(&ellipse, 0.0, 1.0, true), start, end)
            .measure()
            .has_volume(1.5);
        sector(&between(&ellipse, start, end, true), start, end)
            .measure()
            .has_volume(1.5);
    }
}

#[test]
fn a_line_is_trimmed_in_steps_of_its_vector() {
    let line = format!(
        "IfcLine({},IfcVector({},2.))",
        point([1.0, 0.0]),
        direction([0.0, 1.0])
    );
    let (low, high) = ([1.0, -2.0], [1.0, 6.0]);
    sector(&trimmed(&line, -1.0, 3.0, true), low, high)
        .in_degrees()
        .measure()
        .has_volume(4.0);
    sector(&trimmed(&line, 3.0, -1.0, false), high, low)
        .measure()
        .has_volume(4.0);
    sector(&between(&line, low, high, true), low, high)
        .measure()
        .has_volume(4.0);
}

#[test]
fn a_segment_that_runs_backward_is_turned_whatever_its_flag_says() {
    let (arc, sides) = (
        trimmed(&circle(), 0.0, FRAC_PI_2, true),
        polyline(&[[2.0, 0.0], [0.0, 0.0], [0.0, 2.0]]),
    );
    for (sense, said) in [(false, &[][..]), (true, &["turned-segment"])] {
        region(&composite(&[(&arc, true), (&sides, sense)]))
            .measure_guessing(said)
            .has_volume(PI)
            .has_area(3.0 * PI + 4.0);
    }
}

#[test]
fn a_segment_of_no_length_is_not_a_whole_circle() {
    let (east, almost) = ([2.0, 0.0], [2.0, -1e-7]);
    let sides = polyline(&[east, [3.0, 0.0], [3.0, 1.0], [2.0, 1.0], east]);
    let arcs = [
        between(&circle(), east, east, true),
        between(&circle(), east, almost, true),
    ];
    for speck in arcs
        .iter()
        .chain(&[trimmed(&circle(), 0.0, 0.0, true), polyline(&[east])])
    {
        let said: &[&str] = if speck.starts_with("IfcPolyline") {
            &[]
        } else {
            &["empty-arc"]
        };
        region(&composite(&[(speck, true), (&sides, true)]))
            .measure_guessing(said)
            .has_volume(1.0)
            .has_area(6.0);
    }
    region(&composite(&[(&arcs[0], true)]))
        .measure()
        .has_volume(4.0 * PI);
    let whole = trimmed(&circle(), 0.0, 2.0 * PI, true);
    region(&composite(&[(&whole, true), (&sides, true)]))
        .measure_guessing(&["tangled-outline"])
        .has_volume(4.0 * PI + 1.0);
}

#[test]
fn indexed_poly_curves() {
    let points = "IfcCartesianPointList2D(((0.,-1.),(4.,-1.),(5.,0.),(4.,1.),(0.,1.)))";
    let indexed = |segments: &str| region(&format!("IfcIndexedPolyCurve({points},{segments},.F.)"));
    let curve = |segments: &str| indexed(segments).measure();
    curve("(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4)),IFCLINEINDEX((4,5,1)))")
        .has_volume(8.0 + PI / 2.0);
    curve("(IFCARCINDEX((4,3,2)),IFCLINEINDEX((2,1,5,4)))").has_volume(8.0 + PI / 2.0);
    indexed("$")
        .measure_guessing(&["bridged-gap"])
        .has_volume(9.0);
    indexed("(IFCLINEINDEX((1,2)),IFCLINEINDEX((4,5,1)))")
        .measure_guessing(&["bridged-gap"])
        .has_volume(8.0);
    indexed("(IFCARCINDEX((1,2,3,4,5,1)))")
        .measure_guessing(&["straight-arc"])
        .has_volume(9.0);
}

#[test]
fn b_splines() {
    let (east, north) = ([2.0, 0.0], [0.0, 2.0]);
    let control = list([east, [2.0, 2.0], north].map(point));
    let common = format!("2,{control},.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.");
    // A parabola takes two thirds of its control triangle.
    let parabola = format!("IfcBSplineCurveWithKnots({common})");
    sector(&parabola, east, north)
        .measure()
        .has_volume(2.0 + 4.0 / 3.0);
    sector(&trimmed(&parabola, 0.0, 0.5, true), east, [1.5, 1.5])
        .measure()
        .has_volume(5.0 / 3.0);
    let arc = format!("IfcRationalBSplineCurveWithKnots({common},(1.,{FRAC_1_SQRT_2},1.))");
    sector(&arc, east, north).measure().has_volume(PI);
    let bezier = format!("IfcBezierCurve(2,{control},.UNSPECIFIED.,.F.,.F.)");
    Ifc {
        schema: "IFC2X3",
        ..sector(&bezier, east, north)
    }
    .measure()
    .has_volume(2.0 + 4.0 / 3.0);
}

#[test]
fn a_periodic_b_spline_closes() {
    let control = list(
        [
            [1.0, 1.0],
            [-1.0, 1.0],
            [-1.0, -1.0],
            [1.0, -1.0],
            [1.0, 1.0],
            [-1.0, 1.0],
        ]
        .map(point),
    );
    let knots = "(1,1,1,1,1,1,1,1,1),(0.,1.,2.,3.,4.,5.,6.,7.,8.)";
    let curve = format!(
        "IfcBSplineCurveWithKnots(2,{control},.UNSPECIFIED.,.T.,.F.,{knots},.UNSPECIFIED.)"
    );
    region(&curve)
        .measure()
        .has_volume(2.0 + 4.0 / 3.0)
        .has_box([-1.0, -1.0, 0.0], [1.0, 1.0, 1.0]);
}

#[test]
fn an_unsupported_curve_is_named() {
    let complaints = region(&format!("IfcAlignmentCurve({},$,$)", circle())).complaints();
    assert!(
        complaints.contains("IFCALIGNMENTCURVE") && complaints.contains("not supported"),
        "{complaints}"
    );
}

#[test]
fn angles_are_read_in_the_unit_that_closes_the_outline() {
    let (start, end) = (
        [2.0, 0.0],
        [
            2.0 * 10f64.to_radians().cos(),
            2.0 * 10f64.to_radians().sin(),
        ],
    );
    sector(&trimmed(&circle(), 0.0, 10.0, true), start, end)
        .measure_guessing(&["degrees"])
        .has_volume(PI / 9.0);
    sector(&trimmed(&circle(), 0.0, FRAC_PI_2, true), start, [0.0, 2.0])
        .in_degrees()
        .measure_guessing(&["radians"])
        .has_volume(PI);
}

#[test]
fn an_ellipse_may_be_trimmed_from_its_major_axis() {
    let ellipse = format!("IfcEllipse({},1.,2.)", at_2d([0.0; 2]));
    let quarter =
        |from, to| sector(&trimmed(&ellipse, from, to, true), [1.0, 0.0], [0.0, 2.0]).in_degrees();
    for measured in [
        quarter(0.0, 90.0).measure(),
        quarter(270.0, 0.0).measure_guessing(&["major-axis"]),
    ] {
        measured
            .has_volume(FRAC_PI_2)
            .has_box([0.0; 3], [1.0, 2.0, 1.0]);
    }
}

#[test]
fn a_trim_of_a_trim_counts_from_its_start_unless_that_cannot_be_meant() {
    let (north, west) = ([0.0, 2.0], [-2.0, 0.0]);
    for (inner, outer, said) in [
        ([90.0, 180.0], [0.0, 90.0], &[][..]),
        ([90.0, 180.0], [90.0, 180.0], &["basis-trims"]),
        // These fit both ways, and only the neighbours can tell.
        ([45.0, 300.0], [45.0, 135.0], &[]),
        ([45.0, 300.0], [90.0, 180.0], &["basis-trims"]),
    ] {
        let arc = trimmed(
            &trimmed(&circle(), inner[0], inner[1], true),
            outer[0],
            outer[1],
            true,
        );
        sector(&arc, north, west)
            .in_degrees()
            .measure_guessing(said)
            .has_volume(PI)
            .has_box([-2.0, 0.0, 0.0], [0.0, 2.0, 1.0]);
    }
}

#[test]
fn a_gap_that_no_reading_closes_is_named_with_its_width() {
    let [bottom, top, left] = [
        [[0.0, 0.0], [3.0, 0.0]],
        [[3.0, 2.0], [0.0, 2.0]],
        [[0.0, 2.0], [0.0, 0.0]],
    ]
    .map(|ends| polyline(&ends));
    region(&composite(&[(&bottom, true), (&top, true), (&left, true)]))
        .measure_despite("a gap of 2 m at (3, 0, 0)")
        .has_volume(6.0);
}

#[test]
fn a_trim_stops_where_its_curve_does() {
    let sides = polyline(&[[0.0, 0.0], [3.0, 0.0], [3.0, 2.0]]);
    let back = polyline(&[[3.0, 2.0], [0.0, 0.0]]);
    region(&composite(&[
        (&trimmed(&sides, 0.0, 5.0, true), true),
        (&back, true),
    ]))
    .measure_guessing(&["shortened-trim"])
    .has_volume(3.0);
}

#[test]
fn a_trim_whose_point_is_off_its_curve_or_has_no_sense_is_named() {
    let (start, end) = ([2.0, 0.0], [0.0, 2.0]);
    sector(&between(&circle(), [5.0, 0.0], end, true), start, end)
        .measure_guessing(&["off-curve"])
        .has_volume(PI);
    let unsure = between(&circle(), start, end, true).replace(".T.", "$");
    sector(&unsure, start, end)
        .measure_guessing(&["no-sense"])
        .has_volume(PI);
}

#[test]
fn the_lists_of_a_spline_must_match() {
    let points = list([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0]].map(point));
    let common = format!("1,{points},.UNSPECIFIED.,.T.,.F.");
    for curve in [
        format!("IfcRationalBezierCurve({common},(1.,1.,1.))"),
        format!("IfcBSplineCurveWithKnots({common},(2,1,1,2),(0.,1.,2.,3.,4.),.UNSPECIFIED.)"),
    ] {
        assert!(region(&curve).complaints().contains("different numbers of"));
    }
}
