//! One profile that is swept along an alignment.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::fixture::*;
use crate::fixture::*;

/// A profile that is 3 along its x and 1 along its y, with x leaning up.
fn swept(kind: &str, curve: &str, range: &str) -> Ifc {
    let profile = outlined(&[[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [0.0, 1.0]]);
    file(&format!(
        "Ifc{kind}SweptAreaSolid({profile},$,{curve},{range},{})",
        direction(Z)
    ))
}

const KINDS: [&str; 2] = ["FixedReference", "DirectrixDerivedReference"];

#[test]
fn the_range_is_in_stations_and_the_frame_is_right_handed() {
    for kind in KINDS {
        for measure in [length, parameter] {
            let range = format!("{},{}", measure(20.0), measure(60.0));
            valid(&swept(kind, &ramp(), &range), 1e-9, &[])
                .has_volume(150.0)
                .has_box([18.2, -1.0, 15.0], [60.0, 0.0, 47.4]);
        }
        let plain = polyline(&[[20.0, 0.0, 15.0], [60.0, 0.0, 45.0]]);
        swept(kind, &plain, "$,$")
            .measure()
            .has_box([18.2, -1.0, 15.0], [60.0, 0.0, 47.4]);
    }
}

#[test]
fn only_a_derived_reference_rolls_and_by_the_change_since_the_start() {
    let (clothoid, line) = (parent("Clothoid", "5."), line());
    let track = canted(
        &straight(),
        &[
            ([0.0, 0.0, 0.2, 50.0], &clothoid),
            ([50.0, 0.0, 0.2 + FRAC_PI_2, 50.0], &line),
        ],
    );
    let range = format!("{},$", length(60.0));
    valid(&swept(KINDS[0], &track, &range), 1e-9, &[])
        .has_box([60.0, -1.0, 0.0], [100.0, 0.0, 3.0]);
    valid(&swept(KINDS[1], &track, &range), 1e-9, &[])
        .has_box([60.0, -3.0, -1.0], [100.0, 0.0, 0.0]);
}

#[test]
fn a_range_that_does_not_fit_is_named() {
    let sweep = |from: String, to: String| swept(KINDS[0], &straight(), &format!("{from},{to}"));
    sweep(parameter(0.0), parameter(1.0))
        .measure_guessing(&["whole-directrix"])
        .has_volume(300.0);
    sweep(length(50.0), length(120.0))
        .measure_guessing(&["shortened-trim"])
        .has_volume(150.0);
    assert!(
        sweep(length(110.0), length(120.0))
            .complaints()
            .contains("its range is not on its directrix")
    );
}

#[test]
fn a_tube_follows_a_helix_and_an_offset() {
    let plan = Layout::from([0.0; 3]).arc(10.0, 30.0 * TAU).plan();
    let helix = Layout::from([0.0, 0.0, 0.1f64.atan()])
        .straight(200.0)
        .over(&plan);
    let tube = |curve: &str| file(&format!("IfcSweptDiskSolid({curve},1.,0.5,$,$)"));
    valid(&tube(&helix), 1e-2, &[]).has_volume(0.75 * PI * 30.0 * TAU * 1.01f64.sqrt());

    let inner = format!(
        "IfcOffsetCurveByDistances({helix},({}),$)",
        beside(&helix, 0.0, [4.0, 0.0, 0.0])
    );
    valid(&tube(&inner), 1e-2, &[]).has_volume(0.75 * PI * 30.0 * TAU * 0.6f64.hypot(0.1));
}

#[test]
fn a_sweep_on_a_surface_takes_stations_too() {
    let plane = format!("IfcPlane({})", axes([0.0; 3], Y, X));
    let profile = rectangle([0.0; 2], 3.0, 1.0);
    let range = format!("{},{}", length(20.0), length(60.0));
    file(&format!(
        "IfcSurfaceCurveSweptAreaSolid({profile},$,{},{range},{plane})",
        ramp()
    ))
    .measure()
    .has_volume(150.0);
}

#[test]
fn a_gap_is_bridged_and_named_only_where_it_is_swept() {
    let mut layout = Layout::from([0.0; 3]).straight(50.0);
    layout.end[1] += 0.01;
    let plan = layout.straight(50.0).plan();
    valid(&swept(KINDS[0], &plan, "$,$"), 1e-9, &["bridged-gap"]).has_volume(300.0);
    valid(
        &swept(KINDS[0], &plan, &format!("{},$", length(60.0))),
        1e-9,
        &[],
    )
    .has_volume(120.0);
}
