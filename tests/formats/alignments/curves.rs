//! Each kind of segment against an independent integration or a formula, to 1 µm.

use std::f64::consts::{PI, TAU};

use super::fixture::*;
use crate::fixture::*;

/// The terms of a polynomial curvature as the standard has them, from the highest power down.
fn terms(factors: &[f64]) -> String {
    let term = |(power, factor): (usize, &f64)| match *factor == 0.0 {
        true => "$".into(),
        false => format!(
            "{:?}",
            factor.signum() * factor.abs().powf(-1.0 / (power + 1) as f64)
        ),
    };
    Vec::from_iter(factors.iter().enumerate().rev().map(term)).join(",")
}

/// Asserts the point and the heading at several lengths, forward and backward, far from the origin.
#[track_caller]
fn assert_follows(spiral: &str, run: f64, curvature: impl Fn(f64) -> f64) {
    let start = Layout::from([452_000.0, 4_539_000.0, 0.6]);
    for (from, way) in [(0.0, 1.0), (run, -1.0), (-run / 2.0, 1.0)] {
        let plan = start
            .clone()
            .then(spiral, [from, way * run], &curvature)
            .plan();
        for station in [0.13 * run, 0.5 * run, run] {
            let [x, y, heading] = start
                .clone()
                .then(spiral, [from, way * station], &curvature)
                .end;
            let measured = marker(&position(&plan, station)).measure();
            assert_frame(
                &measured,
                [x, y, 0.0],
                [heading.cos(), heading.sin(), 0.0],
                Z,
            );
        }
    }
}

#[test]
fn polynomial_spirals_agree_with_an_independent_integration() {
    // How each goes from no curvature at 0 to all of it at 1.
    let laws: [(&str, &[f64]); 4] = [
        ("Clothoid", &[0.0, 1.0]),
        ("SecondOrderPolynomialSpiral", &[-1.0, 4.0, -2.0]),
        ("ThirdOrderPolynomialSpiral", &[0.2, 0.0, 3.0, -2.0]),
        (
            "SeventhOrderPolynomialSpiral",
            &[0.1, -0.2, 0.3, -0.4, 35.0, -84.0, 70.0, -20.0],
        ),
    ];
    for (kind, law) in laws {
        for (radius, run) in [(2500.0, 400.0), (-60.0, 90.0f64)] {
            let factors = law
                .iter()
                .zip(0..)
                .map(|(own, power)| own / radius / run.powi(power));
            let factors = Vec::from_iter(factors);
            let terms = terms(&factors);
            let spiral = parent(
                kind,
                if kind == "Clothoid" {
                    terms.trim_end_matches(",$")
                } else {
                    &terms
                },
            );
            let curvature = |s: f64| {
                factors
                    .iter()
                    .zip(0..)
                    .map(|(own, power)| own * s.powi(power))
                    .sum()
            };
            assert_follows(&spiral, run, curvature);
        }
    }
}

#[test]
fn sine_and_cosine_spirals_agree_with_an_independent_integration() {
    for (radius, run) in [(2500.0, 400.0), (-40.0, 90.0f64)] {
        let cosine = parent(
            "CosineSpiral",
            &format!("{:?},{:?}", -2.0 * radius, 2.0 * radius),
        );
        assert_follows(&cosine, run, |s| {
            (1.0 - (PI * s / run).cos()) / (2.0 * radius)
        });
        let rest = terms(&[0.001, 1.0 / (radius * run)]);
        let sine = parent("SineSpiral", &format!("{:?},{rest}", -TAU * radius));
        assert_follows(&sine, run, |s| {
            0.001 + (s / run - (TAU * s / run).sin() / TAU) / radius
        });
    }
}

#[test]
fn a_clothoid_of_several_turns_agrees_too() {
    assert_follows(&parent("Clothoid", "20."), 120.0, |s| s / 400.0);
}

#[test]
fn lines_and_arcs_start_at_their_placements_whatever_their_parents() {
    let layout = Layout::from([1.0, 2.0, PI / 2.0])
        .straight(10.0)
        .arc(-5.0, 2.5 * PI);
    assert_reaches(&layout.plan(), 10.0, [1.0, 12.0, 0.0]);
    assert_reaches(&layout.plan(), layout.length, [6.0, 17.0, 0.0]);
    // An arc may go round more than once.
    let coil = Layout::from([0.0; 3]).arc(2.0, 2.0 * 2.5 * TAU);
    assert_reaches(&coil.plan(), coil.length, [0.0, 4.0, 0.0]);
}

#[test]
fn a_polynomial_is_measured_along_itself() {
    // The length of y = x² / 2 from its vertex.
    let length_to = |x: f64| (x * x.hypot(1.0) + x.asinh()) / 2.0;
    let parabola = parent("PolynomialCurve", "(0.,1.),(9.,0.,0.5),$");
    let plan = |start: f64, heading: f64, run: f64| {
        let own = segment(
            &heading_at([start, start * start / 2.0, heading]),
            [length_to(start), run],
            &parabola,
        );
        format!("IfcCompositeCurve(({own}),.F.)")
    };
    assert_reaches(&plan(0.0, 0.0, 9.0), length_to(3.0), [3.0, 4.5, 0.0]);
    assert_reaches(
        &plan(-1.0, -PI / 4.0, 9.0),
        length_to(2.0) + length_to(1.0),
        [2.0, 2.0, 0.0],
    );
}

#[test]
fn a_segment_may_be_cut_by_parameters() {
    let cut = |parent: &str, run: f64| {
        let own = segment(&heading_at([0.0; 3]), [0.0, 1.0], parent)
            .replace(&length(1.0), &parameter(run));
        format!("IfcCompositeCurve(({own}),.F.)")
    };
    assert_reaches(&cut(&line(), 4.0), 8.0, [8.0, 0.0, 0.0]);
    assert_reaches(&cut(&parent("Circle", "2."), -PI), TAU, [0.0, -4.0, 0.0]);
    let (clothoid, run) = (parent("Clothoid", "100."), 50.0 * PI.sqrt());
    let [x, y, _] = walk(|s| s / 1e4, [0.0, run]);
    assert_reaches(&cut(&clothoid, 0.5), run, [x, y, 0.0]);
    marker(&position(&cut(&clothoid, run), run))
        .measure_guessing(&["clothoid-length"])
        .has_corner([x, y, 0.0]);
}

#[test]
fn a_polyline_may_be_the_parent_of_a_segment() {
    let bent = polyline(&[[0.0, 0.0], [0.0, 4.0], [3.0, 4.0]]);
    let own = segment(&heading_at([0.0; 3]), [1.0, 5.0], &bent);
    assert_reaches(
        &format!("IfcCompositeCurve(({own}),.F.)"),
        5.0,
        [3.0, -2.0, 0.0],
    );
}

#[test]
fn heights_go_by_the_station_in_plan() {
    let plan = Layout::from([0.0; 3]).arc(100.0, 300.0).plan();
    let over = |station: f64, z: f64| {
        [
            100.0 * (station / 100.0).sin(),
            100.0 - 100.0 * (station / 100.0).cos(),
            z,
        ]
    };
    // A level stretch, and then a circular crest.
    let crest = Layout::from([0.0, 7.0, 0.0])
        .straight(50.0)
        .arc(-500.0, 260.0)
        .over(&plan);
    assert_reaches(&crest, 20.0, over(20.0, 7.0));
    assert_reaches(&crest, 190.0, over(190.0, 7.0 - 20.0));

    let parabola = parent("PolynomialCurve", "(0.,1.),(30.,0.04,-0.0002),$");
    let own = segment(
        &heading_at([0.0, 30.0, 0.04f64.atan()]),
        [0.0, 301.0],
        &parabola,
    );
    let graded = format!("IfcGradientCurve(({own}),.F.,{plan},$)");
    assert_reaches(&graded, 250.0, over(250.0, 30.0 + 10.0 - 12.5));
}

#[test]
fn heights_that_start_late_keep_the_stations_of_their_plan() {
    let graded = Layout::from([40.0, 3.0, 0.0])
        .straight(50.0)
        .over(&straight());
    assert_reaches(&graded, 60.0, [60.0, 0.0, 3.0]);
}

#[test]
fn cant_changes_as_the_curvature_of_its_parent_does() {
    let bloss = parent(
        "ThirdOrderPolynomialSpiral",
        &terms(&[0.0, 0.0, 3.0 / 1600.0, -2.0 / 64000.0]),
    );
    let (clothoid, line) = (parent("Clothoid", "5."), line());
    let track = canted(
        &straight(),
        &[
            ([0.0, 0.0, 0.0, 40.0], &bloss),
            ([40.0, 0.2, 0.1, 20.0], &line),
            ([60.0, 0.2, 0.1, 40.0], &clothoid),
            ([100.0, 0.0, -0.1, 0.0], &line),
        ],
    );
    // Each station with its lift, its roll, and the slope of the lift.
    let eased = 3.0 / 16.0 - 2.0 / 64.0;
    for (station, lift, roll, slope) in [
        (10.0, 0.2 * eased, 0.1 * eased, 0.2 * (1.5 - 0.375) / 40.0),
        (50.0, 0.2, 0.1, 0.0),
        (90.0, 0.05, -0.05f64, -0.005f64),
    ] {
        let ((sin, cos), (rise, run)) = (roll.sin_cos(), slope.atan().sin_cos());
        let measured = marker(&position(&track, station)).measure();
        assert_frame(
            &measured,
            [station, 0.0, lift],
            [run, 0.0, rise],
            [-rise * cos, -sin, run * cos],
        );
    }
}

#[test]
fn a_constant_cant_jumps_to_the_next_and_a_last_change_is_named() {
    let (clothoid, line) = (parent("Clothoid", "5."), line());
    let track = canted(
        &straight(),
        &[
            ([0.0, 0.1, 0.0, 50.0], &line),
            ([50.0, 0.3, 0.0, 50.0], &line),
        ],
    );
    assert_reaches(&track, 49.0, [49.0, 0.0, 0.1]);
    let track = canted(&straight(), &[([0.0, 0.1, 0.0, 100.0], &clothoid)]);
    marker(&position(&track, 70.0))
        .measure_guessing(&["no-end-cant"])
        .has_corner([70.0, 0.0, 0.1]);
    let ended = format!(
        "{},{})",
        track.strip_suffix(",$)").unwrap(),
        at([100.0, 0.3, 0.0])
    );
    assert_reaches(&ended, 50.0, [50.0, 0.0, 0.2]);
}

#[test]
fn an_offset_changes_evenly_and_holds_to_the_ends() {
    let plan = straight();
    let shifts = [
        beside(&plan, 20.0, [2.0, 0.0, 0.0]),
        beside(&plan, 60.0, [32.0, 0.0, 0.0]),
    ];
    let edge = format!("IfcOffsetCurveByDistances({plan},{},$)", list(shifts));
    assert_frame(
        &marker(&position(&edge, 10.0)).measure(),
        [10.0, 2.0, 0.0],
        X,
        Z,
    );
    assert_frame(
        &marker(&position(&edge, 40.0)).measure(),
        [40.0, 17.0, 0.0],
        [0.8, 0.6, 0.0],
        Z,
    );
    assert_reaches(&edge, 90.0, [90.0, 32.0, 0.0]);
}

#[test]
fn the_curves_of_an_alignment_serve_as_any_other() {
    let region = |curve: &str| prism(&format!("IfcArbitraryClosedProfileDef(.AREA.,$,{curve})"));
    let stadium = Layout::from([0.0; 3])
        .straight(4.0)
        .arc(1.0, PI)
        .straight(4.0)
        .arc(1.0, PI);
    file(&region(&stadium.plan()))
        .measure()
        .has_volume(8.0 + PI);

    let arch = format!(
        "IfcPolynomialCurve({},(0.,1.),(1.,0.,-1.),$)",
        at_2d([0.0; 2])
    );
    let floor = polyline(&[[1.0, 0.0], [-1.0, 0.0]]);
    let outline = composite(&[(&trimmed(&arch, -1.0, 1.0, true), true), (&floor, true)]);
    file(&region(&outline)).measure().has_volume(4.0 / 3.0);

    let clothoid = trimmed(
        &format!("IfcClothoid({},10.)", at_2d([0.0; 2])),
        0.0,
        0.5,
        true,
    );
    let [x, y, _] = walk(|s| s / 100.0, [0.0, 5.0 * PI.sqrt()]);
    assert_reaches(&clothoid, 5.0 * PI.sqrt(), [x, y, 0.0]);
}

#[test]
fn a_plain_offset_is_to_the_left_and_keeps_its_parameter() {
    let region = |curve: &str| prism(&format!("IfcArbitraryClosedProfileDef(.AREA.,$,{curve})"));
    let circle = format!("IfcCircle({},3.)", at_2d([0.0; 2]));
    measure(&region(&format!("IfcOffsetCurve2D({circle},1.,.F.)"))).has_volume(4.0 * PI);
    let backward = trimmed(&circle, 0.0, TAU, false);
    measure(&region(&format!("IfcOffsetCurve2D({backward},1.,.F.)"))).has_volume(16.0 * PI);

    let axis = format!(
        "IfcLine({},IfcVector({},2.))",
        point([0.0; 3]),
        direction(X)
    );
    let beside = format!("IfcOffsetCurve3D({axis},5.,.F.,{})", direction(Y));
    measure(&format!("IfcSweptDiskSolid({beside},1.,$,1.,3.)"))
        .has_box([2.0, -1.0, -6.0], [6.0, 1.0, -4.0]);
}
