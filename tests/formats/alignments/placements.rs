//! Products that are placed by a distance along a curve.

use std::f64::consts::FRAC_PI_2;

use super::fixture::*;
use crate::fixture::*;

const UPHILL: [f64; 3] = [0.8, 0.0, 0.6];
const LEANING: [f64; 3] = [-0.6, 0.0, 0.8];

#[test]
fn shifts_and_axes_lean_with_the_grade() {
    let point = beside(&ramp(), 40.0, [4.0, 5.0, 10.0]);
    let origin = [40.0 - 3.0 + 8.0, 4.0, 30.0 + 4.0 + 6.0];
    assert_frame(
        &marker(&position_with(&point, "$,$")).measure(),
        origin,
        UPHILL,
        LEANING,
    );
}

#[test]
fn axes_that_are_given_are_in_the_coordinates_of_the_curve() {
    let point = beside(&ramp(), 40.0, [0.0; 3]);
    let frame = |axes: String| marker(&position_with(&point, &axes)).measure();
    let origin = [40.0, 0.0, 30.0];
    assert_frame(&frame(format!("{},$", direction(Z))), origin, X, Z);
    assert_frame(&frame(format!("$,{}", direction(Y))), origin, Y, Z);
    assert_frame(
        &frame(format!("{},{}", direction(X), direction(Y))),
        origin,
        Y,
        X,
    );
    let parallel = position_with(&point, &format!("{0},{0}", direction(Z)));
    assert_frame(
        &marker(&parallel).measure_guessing(&["default-axis"]),
        origin,
        X,
        Z,
    );
}

#[test]
fn at_a_corner_the_side_before_counts_and_a_parameter_counts_sides() {
    let bent = polyline(&[[0.0, 0.0, 0.0], [10.0, 0.0, 0.0], [10.0, 8.0, 0.0]]);
    assert_frame(
        &marker(&position(&bent, 10.0)).measure(),
        [10.0, 0.0, 0.0],
        X,
        Z,
    );
    let halfway = position(&bent, 1.5).replace(&length(1.5), &parameter(1.5));
    assert_frame(&marker(&halfway).measure(), [10.0, 4.0, 0.0], Y, Z);
}

#[test]
fn beyond_its_ends_a_curve_goes_straight_on_with_a_warning() {
    for (station, expected) in [(-4.0, [-4.0, 0.0, -3.0]), (104.0, [104.0, 0.0, 78.0])] {
        marker(&position(&ramp(), station))
            .measure_guessing(&["beyond-curve"])
            .has_corner(expected);
    }
    assert_reaches(&straight(), 100.00001, [100.00001, 0.0, 0.0]);
}

#[test]
fn the_curve_is_in_the_parent_placement_or_else_in_that_of_its_alignment() {
    let moved = format!("IfcLocalPlacement($,{})", axes([5.0, 0.0, 1.0], Z, Y));
    let (mut ifc, expected) = (marker(&position(&straight(), 10.0)), [5.0, 10.0, 1.0]);
    let shape = format!(
        "IfcProductDefinitionShape($,$,({}))",
        representation(&context(), "Axis", &ramp())
    );
    let alignment = format!("IfcAlignment('0000000000000000000009',$,$,$,$,{moved},{shape},$)");
    assert_frame(
        &marker(&position(&straight(), 10.0))
            .with(alignment)
            .measure(),
        expected,
        Y,
        Z,
    );
    ifc.placement = ifc.placement.replacen('$', &moved, 1);
    assert_frame(&ifc.measure(), expected, Y, Z);
}

#[test]
fn a_cartesian_position_counts_for_more() {
    let mut ifc = marker("");
    ifc.placement = format!(
        "IfcLinearPlacement($,{},{})",
        position(&straight(), 10.0),
        at([1.0, 2.0, 3.0])
    );
    assert_frame(&ifc.measure(), [1.0, 2.0, 3.0], X, Z);
}

#[test]
fn a_segment_may_be_placed_along_another_curve() {
    let start = position_with(&beside(&straight(), 30.0, [2.0, 0.0, 0.0]), "$,$");
    let branch = segment(&start, [0.0, 10.0 * FRAC_PI_2], &parent("Circle", "10."));
    let branch = format!("IfcCompositeCurve(({branch}),.F.)");
    assert_reaches(&branch, 10.0 * FRAC_PI_2, [40.0, 12.0, 0.0]);
}

#[test]
fn lengths_and_coefficients_are_in_the_unit_of_the_file() {
    let layout = Layout::from([0.0; 3]).bend(300_000.0, 60_000.0);
    let mut ifc = marker(&position(&layout.plan(), layout.length));
    ifc.length = METRE.replace('$', ".MILLI.");
    ifc.measure()
        .has_corner([layout.end[0] / 1e3, layout.end[1] / 1e3, 0.0]);
}
