//! Extrusions from one profile to another.

use std::f64::consts::PI;

use crate::fixture::*;

fn taper(start: &str, end: &str) -> Ifc {
    Ifc::of(&format!(
        "IfcExtrudedAreaSolidTapered({start},{ORIGIN},{},3.,{end})",
        direction(Z)
    ))
}

#[test]
fn a_tapered_extrusion_is_a_frustum() {
    let tapered = |start: &str, end: &str| {
        measure(&format!(
            "IfcExtrudedAreaSolidTapered({start},{ORIGIN},{},3.,{end})",
            direction(Z)
        ))
    };
    tapered(
        &rectangle([0.0; 2], 4.0, 4.0),
        &rectangle([0.0; 2], 2.0, 2.0),
    )
    .has_volume(28.0)
    .has_corner([1.0, 1.0, 3.0]);
    let tube = |sizes: &str| format!("IfcCircleHollowProfileDef(.AREA.,$,$,{sizes})");
    tapered(&tube("2.,1."), &tube("1.,0.5")).has_volume(0.75 * 7.0 * PI);
}

#[test]
fn a_taper_follows_the_splines_of_its_ends() {
    let arch = |size: f64| {
        let control = list([[size, 0.0], [0.0, 2.0 * size], [-size, 0.0]].map(point));
        let curve = format!(
            "IfcBSplineCurveWithKnots(2,{control},.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.)"
        );
        format!("IfcArbitraryClosedProfileDef(.AREA.,$,{curve})")
    };
    let taper = format!(
        "IfcExtrudedAreaSolidTapered({},{ORIGIN},{},3.,{})",
        arch(2.0),
        direction(Z),
        arch(1.0)
    );
    Measured::guessing(
        Ifc::of(&taper).scene_at(5.0),
        5f64.to_radians().powi(2),
        &["bridged-gap"],
    )
    .has_volume(28.0 / 3.0);
}

#[test]
fn the_ends_of_a_taper_may_start_anywhere_and_run_either_way() {
    let square = |size: f64| [[size, size], [-size, size], [-size, -size], [size, -size]];
    for (shift, is_backward) in (0..4).flat_map(|shift| [(shift, false), (shift, true)]) {
        let mut top = square(1.0);
        top.rotate_left(shift);
        if is_backward {
            top[1..].reverse();
        }
        let said: &[&str] = if shift == 0 { &[] } else { &["taper-corners"] };
        taper(&outlined(&square(2.0)), &outlined(&top))
            .measure_guessing(said)
            .has_volume(28.0);
    }
}

#[test]
fn a_corner_of_a_taper_that_is_written_twice_is_a_side_that_runs_out() {
    let mut foot = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.5], [1.5, 2.0], [0.0, 2.0]];
    let mut top = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [2.0, 2.0], [0.0, 2.0]];
    for _ in 0..5 {
        taper(&outlined(&foot), &outlined(&top))
            .measure()
            .has_volume(11.875);
        taper(&outlined(&top), &outlined(&foot))
            .measure()
            .has_volume(11.875);
        foot.rotate_left(1);
        top.rotate_left(1);
    }
}

#[test]
fn a_taper_that_twists_on_purpose_has_the_volume_of_its_ruled_sides() {
    let square = rectangle([0.0; 2], 2.0, 2.0);
    let turn = format!(
        "IfcCartesianTransformationOperator2D({},$,{},$)",
        direction([1.0, 1.0]),
        point([0.0; 2])
    );
    let twisted = taper(
        &square,
        &format!("IfcDerivedProfileDef(.AREA.,$,{square},{turn},$)"),
    );
    // By Simpson's rule, which is exact here: half way up, the square is smaller by a cosine.
    let volume = 3.0 * (4.0 + 4.0 * 4.0 * (PI / 8.0).cos().powi(2) + 4.0) / 6.0;
    Measured::new(scene_of("a.ifc", twisted.text()), 0.01).has_volume(volume);
}
