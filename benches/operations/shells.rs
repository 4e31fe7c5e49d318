//! Stitching, topology, triangulation, checks and repair of one shell.

use brepsmith::{CheckOptions, Closure, RepairOptions, Shell};
use criterion::Criterion;

use crate::Cases;
use crate::inputs::*;

pub fn bench(criterion: &mut Criterion) {
    stitch(Cases::new(criterion, "stitch", 2_000));
    topology(Cases::new(criterion, "topology", 2_000));
    triangulate(Cases::new(criterion, "triangulate", 1_000));
    check(Cases::new(criterion, "check", 2_000));
    repair(Cases::new(criterion, "repair", 2_000));
}

fn stitch(mut cases: Cases) {
    cases.time("polygons", torus_polygons, |polygons| {
        Shell::from_polygons(polygons.iter().copied()).unwrap()
    });
    cases.time("indexed", torus_quads, |(points, quads)| {
        Shell::from_indexed(points.iter().copied(), quads.iter().copied()).unwrap()
    });
    cases.time_on_copy("weld", cracked_torus, |shell| assert!(shell.weld(1e-5) > 0));
}

fn topology(mut cases: Cases) {
    cases.time("counts", torus_shell, |shell| {
        assert_eq!(shell.topology().genus(), Some(1))
    });
    cases.time("components", torus_shell, |shell| shell.components().len());
    cases.time("boundary-loops", damaged_torus, |shell| {
        shell.boundary_loops().len()
    });
    cases.time("orientable", damaged_torus, Shell::is_orientable);
}

/// The last two have one face, and their size counts its corners.
fn triangulate(mut cases: Cases) {
    let concave = |corners| {
        let outline: Vec<_> = gear(corners)
            .outline()
            .iter()
            .map(|point| [point.x, point.y, 0.0])
            .collect();
        Shell::from_polygons([outline]).unwrap()
    };
    cases.time("quads", torus_shell, Shell::triangulate);
    cases.time("concave", concave, Shell::triangulate);
    cases.time(
        "holes",
        |corners| perforated_face(corners / 4),
        Shell::triangulate,
    );
}

fn check(mut cases: Cases) {
    let is_sound = |shell: &Shell| {
        shell
            .check(Closure::Closed, &CheckOptions::default())
            .is_empty()
    };
    cases.time("quads", torus_shell, |shell| assert!(is_sound(shell)));
    cases.time("triangles", triangle_torus, |shell| {
        assert!(is_sound(shell))
    });
    cases.time("damaged", damaged_torus, |shell| assert!(!is_sound(shell)));
}

fn repair(mut cases: Cases) {
    let mend =
        |shell: &Shell| assert_eq!(shell.repair(&RepairOptions::default()).solids().len(), 1);
    cases.time("damaged", damaged_torus, mend);
    cases.time("cracked", cracked_torus, mend);
}
