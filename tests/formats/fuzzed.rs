//! What the targets in `fuzz/` have found, cut down to its cause.

use brepsmith::{CheckOptions, RepairOptions, Rule, Shell};

use crate::brep::*;
use crate::fixture::*;

#[test]
fn a_shell_with_no_faces_comes_back_from_repair() {
    let repaired = Shell::new().repair(&RepairOptions::default());
    assert_eq!(
        (repaired.solids().len(), repaired.remaining()[0].rule()),
        (0, Rule::EmptyShell)
    );
}

#[test]
fn a_huge_radius_is_checked_with_few_points() {
    let rims = [
        bound(&[(&rim(1e9, 0.0), true)]),
        bound(&[(&rim(1e9, 1e9), false)]),
    ];
    let side = face(
        &rims,
        &format!("IfcCylindricalSurface({ORIGIN},1000000000.)"),
        true,
    );
    let model = brep(&[lid(1e9, 0.0, false), lid(1e9, 1e9, true), side]).model();
    assert_eq!(model.check(&CheckOptions::default()).findings().count(), 0);
    let shell = &model.items().next().unwrap().shells().unwrap()[0];
    assert!(shell.is_watertight() && shell.vertices().len() < 100_000);
}

#[test]
fn a_sharp_void_that_all_but_touches_the_outline_leaves_few_faces() {
    let ring = |corners: &[[f64; 2]]| polyline(&[corners, &corners[..1]].concat());
    let outline = ring(&[[0.0, 0.0], [6.0, 0.0], [6.0, 6.0], [0.0, 6.0]]);
    let voids = [
        [[1.0, 1.0], [3.0, 1.0], [3.0, 3.0], [1.0, 3.0]],
        [[2.0, 2.0], [1.0, 1e-7], [4.0, 4.0], [2.0, 4.0]],
    ];
    let voids = list(voids.iter().map(|void| ring(void)));
    let slab = Ifc::of(&prism(&format!(
        "IfcArbitraryProfileDefWithVoids(.AREA.,$,{outline},{voids})"
    )));
    let measured = slab.measure_guessing(&["misplaced-voids"]);
    assert!(
        measured
            .has_volume(30.2083)
            .product()
            .mesh()
            .triangles()
            .len()
            < 100
    );
}
