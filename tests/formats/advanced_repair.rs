//! Advanced B-reps are checked for crossings, and are mended with their curved faces kept.

use std::f64::consts::PI;

use brepsmith::{CheckOptions, RepairStep, Rule};

use crate::brep::*;
use crate::fixture::*;

fn wall(radius: f64, low: f64, high: f64, outward: bool, same_sense: bool) -> String {
    let bounds = [
        bound(&[(&rim(radius, low), outward)]),
        bound(&[(&rim(radius, high), !outward)]),
    ];
    face(
        &bounds,
        &format!("IfcCylindricalSurface({ORIGIN},{radius:?})"),
        same_sense,
    )
}

/// Its bottom, its top and its wall.
fn can(radius: f64, low: f64, high: f64, outward: bool) -> Vec<String> {
    vec![
        lid(radius, low, !outward),
        lid(radius, high, outward),
        wall(radius, low, high, outward, outward),
    ]
}

fn rules(file: &Ifc) -> Vec<Rule> {
    let report = file.model().check(&CheckOptions::default());
    report
        .findings()
        .map(|(_, finding)| finding.rule())
        .collect()
}

/// Asserts that a step is among those that mend it, and returns the new text and each shell's
/// volume.
#[track_caller]
fn mended(faces: &[String], step: RepairStep) -> (String, Vec<f64>) {
    let (report, text) = brep(faces).repaired();
    assert!(!report.has_errors(), "{}", report.to_json());
    assert!(
        report.items()[0]
            .actions()
            .iter()
            .any(|action| action.0 == step)
    );
    let after = open("a.ifc", &text)
        .unwrap()
        .check(&CheckOptions::default());
    assert_eq!(after.findings().count(), 0);
    assert!(text.contains("IFCCYLINDRICALSURFACE"));
    assert_eq!(text.contains("POLYLOOP"), step == RepairStep::ThickenSheets);
    let shells = after.items().iter().flat_map(|item| item.shells());
    (
        text,
        shells
            .filter_map(|shell| Some((shell.volume()? / PI * 10.0).round() / 10.0))
            .collect(),
    )
}

#[test]
fn faces_are_turned_and_their_senses_follow() {
    let [bottom, top, side] = &can(1.0, 0.0, 3.0, true)[..] else {
        unreachable!()
    };
    for faces in [
        vec![lid(1.0, 0.0, true), top.clone(), side.clone()],
        vec![
            bottom.clone(),
            top.clone(),
            wall(1.0, 0.0, 3.0, false, false),
        ],
        can(1.0, 0.0, 3.0, false),
    ] {
        let (text, volumes) = mended(&faces, RepairStep::OrientFaces);
        assert_eq!(volumes, [3.0]);
        // Both planes face up, and the cylinder outward.
        let senses = text
            .lines()
            .filter(|line| line.contains("IFCADVANCEDFACE"))
            .map(|line| line.ends_with(".T.);"));
        assert_eq!(Vec::from_iter(senses), [false, true, true]);
    }
}

#[test]
fn a_planar_hole_gets_a_face_on_its_own_edges() {
    let (text, volumes) = mended(&can(1.0, 0.0, 3.0, true)[1..], RepairStep::FillHoles);
    assert_eq!(
        (volumes, text.matches("IFCEDGECURVE").count()),
        (vec![3.0], 2)
    );
}

#[test]
fn copies_of_an_edge_are_sewn_across_a_gap() {
    let faces = [
        lid(1.0, 0.0, false),
        lid(1.0, 3.00005, true),
        wall(1.0, 0.0, 3.0, true, true),
    ];
    let (text, volumes) = mended(&faces, RepairStep::WeldCracks);
    assert_eq!(
        (volumes, text.matches("IFCEDGECURVE").count()),
        (vec![3.0], 2)
    );
}

#[test]
fn bodies_and_cavities_get_shells_of_their_own() {
    let faces = [
        can(1.0, 0.0, 3.0, true),
        can(1.0, 5.0, 6.0, true),
        can(0.5, 0.5, 2.5, false),
    ]
    .concat();
    let (text, volumes) = mended(&faces, RepairStep::SeparateBodies);
    assert_eq!(volumes, [3.0, -0.5, 1.0]);
    assert!(text.contains("IFCADVANCEDBREPWITHVOIDS("));
}

#[test]
fn crossings_are_found_in_the_tessellation() {
    let faces = [can(1.0, 0.0, 3.0, true), can(0.5, 2.0, 6.0, true)].concat();
    assert_eq!(
        rules(&brep(&faces)),
        [Rule::DisconnectedShell, Rule::SelfIntersectingShell]
    );
    assert_eq!(mended(&faces, RepairStep::SeparateBodies).1, [3.0, 1.0]);
    assert!(
        brep(&faces).repaired().0.diagnostics()[0]
            .message()
            .contains("counts twice")
    );
}

#[test]
fn a_wall_thinner_than_the_error_of_sampling_does_not_cross_itself() {
    // The bore starts at another angle, so its corners stick out between those of the outside.
    let (radius, start) = (0.9999, |z| {
        [0.9999 * 0.1f64.cos(), 0.9999 * 0.1f64.sin(), z]
    });
    let bore = |z: f64| {
        edge(
            start(z),
            start(z),
            &format!("IfcCircle({},{radius})", axes([0.0, 0.0, z], Z, start(0.0))),
            true,
        )
    };
    let cavity = [
        face(
            &[outer(&[(&bore(1.0), true)])],
            &format!("IfcPlane({})", at([0.0, 0.0, 1.0])),
            true,
        ),
        face(
            &[outer(&[(&bore(2.0), false)])],
            &format!("IfcPlane({})", at([0.0, 0.0, 2.0])),
            false,
        ),
        face(
            &[bound(&[(&bore(1.0), false)]), bound(&[(&bore(2.0), true)])],
            &format!("IfcCylindricalSurface({ORIGIN},{radius})"),
            false,
        ),
    ];
    let file = Ifc::of(&format!(
        "IfcAdvancedBrepWithVoids({},({}))",
        shell(&can(1.0, 0.0, 3.0, true)),
        shell(&cavity)
    ));
    assert!(!rules(&file).contains(&Rule::IntersectingShells));
}

#[test]
fn a_hole_that_is_written_as_a_face_becomes_a_hole_and_its_lid_a_thin_solid() {
    let plane = format!("IfcPlane({})", at([0.0, 0.0, 3.0]));
    let ring = face(
        &[
            outer(&[(&rim(2.0, 3.0), true)]),
            bound(&[(&rim(1.0, 3.0), false)]),
        ],
        &plane,
        true,
    );
    let faces = [
        lid(2.0, 0.0, false),
        lid(1.0, 0.0, true),
        ring,
        wall(2.0, 0.0, 3.0, true, true),
        wall(1.0, 0.0, 3.0, false, false),
    ];
    let (text, volumes) = mended(&faces, RepairStep::ThickenSheets);
    assert!((volumes[0] - 9.0).abs() < 0.11 && volumes[1..] == [0.0]);
    assert!(text.contains("IFCADVANCEDBREP") && !text.contains("IFCOPENSHELL"));
}
