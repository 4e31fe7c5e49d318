//! What is wrong with an alignment is named, and takes no time.

use super::fixture::*;
use crate::fixture::*;

#[track_caller]
fn assert_says(ifc: Ifc, words: &str) {
    let complaints = ifc.complaints();
    assert!(complaints.contains(words), "{complaints}");
}

fn along(curve: &str) -> Ifc {
    let square = rectangle([0.0; 2], 2.0, 2.0);
    file(&sectioned(curve, &[(0.0, &square), (10.0, &square)]))
}

#[test]
fn sections_with_no_area_make_no_solid() {
    let plan = Layout::from([300.0, 700.0, 0.4]).bend(200.0, 50.0).plan();
    let curve = Layout::from([0.0, 50.0, 0.03]).straight(160.0).over(&plan);
    let flat = |width: f64| outlined(&[[-width, 0.0], [-width, 0.0], [width, 0.0], [width, 0.0]]);
    let item = sectioned(&curve, &[(0.0, &flat(3.0)), (140.0, &flat(5.0))]);
    assert_says(file(&item), "it encloses nothing");
}

#[test]
fn a_curve_that_cannot_be_followed_is_named() {
    let only = |run: f64, parent: &str| {
        format!(
            "IfcCompositeCurve(({}),.F.)",
            segment(&heading_at([0.0; 3]), [0.0, run], parent)
        )
    };
    assert_says(
        along(&only(0.0, &line())),
        "IfcCompositeCurve: a curve has no length",
    );
    assert_says(
        along(&only(1e6, &parent("Clothoid", "1."))),
        "IfcCurveSegment: a spiral must not turn",
    );
    assert_says(
        along(&only(1e9, &parent("Circle", "1."))),
        "IfcCurveSegment: an arc must not go round",
    );
    assert_says(
        along(&only(9.0, &parent("PolynomialCurve", "(1.),(2.),$"))),
        "IfcPolynomialCurve: the degree",
    );
    assert_says(
        along(&parent("SineSpiral", "1.,$,$")),
        "only as the parent of an IfcCurveSegment",
    );

    let backward = Layout::from([50.0, 0.0, 3.0])
        .straight(10.0)
        .over(&straight());
    assert_says(
        along(&backward),
        "IfcGradientCurve: the heights of a route must follow each other",
    );
    let elsewhere = Layout::from([500.0, 0.0, 0.0])
        .straight(10.0)
        .over(&straight());
    assert_says(along(&elsewhere), "must be at its stations");
    let hairpin = Layout::from([0.0; 3])
        .straight(5.0)
        .turned(std::f64::consts::PI)
        .straight(5.0);
    assert_says(along(&hairpin.plan()), "must not turn straight back");
}

#[test]
fn curves_that_rest_on_themselves_or_on_too_many_are_refused() {
    let text = along(&ramp()).text();
    let record = text
        .lines()
        .find(|line| line.contains("IFCGRADIENTCURVE"))
        .unwrap();
    let (id, _) = record.split_once('=').unwrap();
    let (segments, _) = record.split_once(".F.").unwrap();
    let scene = scene_of(
        "a.ifc",
        text.replace(record, &format!("{segments}.F.,{id},$);")),
    );
    assert!(guesses(&scene)[0].contains("it is derived from itself"));

    let shift = beside(&straight(), 0.0, [1.0, 0.0, 0.0]);
    let offsets = |count| {
        (0..count).fold(ramp(), |base, _| {
            format!("IfcOffsetCurveByDistances({base},({shift}),$)")
        })
    };
    along(&offsets(3)).measure().has_volume(50.0);
    assert_says(
        along(&offsets(4)),
        "must not be derived through so many others",
    );
    assert_says(along(&offsets(30)), "through more than 8 curves in a row");
}

#[test]
fn sections_that_do_not_fit_are_named() {
    let (plan, square) = (straight(), rectangle([0.0; 2], 2.0, 2.0));
    let positions = [0.0, 5.0, 10.0].map(|station| position(&plan, station));
    assert_says(
        file(&sectioned_at(&plan, &[&square, &square], &positions)),
        "it has 2 sections and 3 positions",
    );
    assert_says(
        file(&sectioned(&plan, &[(5.0, &square), (5.0, &square)])),
        "it encloses nothing",
    );
    let tube = "IfcCircleHollowProfileDef(.AREA.,$,$,1.,0.5)";
    assert_says(
        file(&sectioned(&plan, &[(0.0, &square), (5.0, tube)])),
        "equally many holes",
    );

    file(&sectioned(&plan, &[(10.0, &square), (0.0, &square)]))
        .measure_guessing(&["sorted-sections"])
        .has_volume(40.0);
    file(&sectioned(&plan, &[(90.0, &square), (110.0, &square)]))
        .measure_guessing(&["beyond-curve"])
        .has_volume(80.0);
    let other = polyline(&[[0.0; 3], [0.0, 50.0, 0.0]]);
    file(&sectioned_at(
        &other,
        &[&square, &square, &square],
        &positions,
    ))
    .measure_guessing(&["other-basis"])
    .has_box([-1.0, 0.0, -1.0], [1.0, 10.0, 1.0]);
}

#[test]
fn a_cross_profile_that_contradicts_itself_is_named() {
    let sheet = |rest: &str| {
        let profile = format!("IfcOpenCrossProfileDef(.CURVE.,$,.T.,{rest},$)");
        file(&sectioned(
            &straight(),
            &[(0.0, &profile), (10.0, &profile)],
        ))
    };
    assert_says(
        sheet("(1.,2.),(0.),$"),
        "different numbers of widths and slopes",
    );
    assert_says(
        sheet("(1.),(1.5707963267949),$"),
        "a vertical side has a horizontal width",
    );
    assert_says(sheet("(1.),(0.),('a')"), "one tag for each corner");
    sheet("(1.),(0.),$")
        .measure_guessing(&["sheet"])
        .has_area(10.0);
}

#[test]
fn the_limit_on_samples_holds() {
    let coil = Layout::from([0.0; 3]).arc(1e9, 1e12).plan();
    let square = rectangle([0.0; 2], 2.0, 2.0);
    assert_says(
        file(&sectioned(&coil, &[(0.0, &square), (1e12, &square)])),
        "--max-samples",
    );
}
