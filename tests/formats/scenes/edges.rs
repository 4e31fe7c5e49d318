//! `--edges`.

use std::f64::consts::TAU;

use brepsmith::{Model, Resolution};

use super::glb::*;
use crate::fixture::*;

/// The ends of each line.
fn lines_at(model: &Model, resolution: Resolution) -> Vec<[[f64; 3]; 2]> {
    let glb = Glb::of(model, |own| {
        (own.edges, own.mesh.resolution) = (true, resolution)
    });
    let primitives = glb.primitives().into_iter().filter(|own| own["mode"] == 1);
    let ends: Vec<[f64; 3]> = primitives
        .flat_map(|own| glb.corners(own, "POSITION"))
        .collect();
    ends.as_chunks().0.to_vec()
}

fn lines(items: &str) -> Vec<[[f64; 3]; 2]> {
    lines_at(&Ifc::of(items).model(), Resolution::default())
}

fn upright(lines: &[[[f64; 3]; 2]]) -> usize {
    lines.iter().filter(|[a, b]| a[2] != b[2]).count()
}

fn in_obj(text: &str) -> usize {
    lines_at(&open("a.obj", text).unwrap(), Resolution::default()).len()
}

fn regular(sides: u32, radius: f64) -> String {
    let corner = |i| (TAU * f64::from(i) / f64::from(sides)).sin_cos();
    prism(&outlined(
        &(0..sides)
            .map(corner)
            .map(|(y, x)| [x * radius, y * radius])
            .collect::<Vec<_>>(),
    ))
}

#[test]
fn a_box_has_twelve_whether_it_is_polygons_or_triangles() {
    let model = Ifc::of(&block([0.0; 3], [1.0, 2.0, 3.0])).model();
    assert_eq!(lines_at(&model, Resolution::default()).len(), 12);
    let triangles = open("a.glb", Glb::of(&model, |_| {}).bytes).unwrap();
    assert_eq!(lines_at(&triangles, Resolution::default()).len(), 12);
}

#[test]
fn a_hole_adds_its_own_edges_and_no_diagonal() {
    let (wall, hole) = (
        block([0.0; 3], [4.0, 0.2, 3.0]),
        block([1.0, -1.0, 1.0], [1.0, 2.0, 1.0]),
    );
    assert_eq!(
        lines(&format!("IfcBooleanResult(.DIFFERENCE.,{wall},{hole})")).len(),
        24
    );
}

#[test]
fn a_cylinder_has_its_rims_and_no_seam_at_any_size_or_resolution() {
    for radius in [0.005, 0.3, 40.0] {
        for (chord, degrees) in [(0.005, 13.0), (0.0001, 3.0), (10.0, 45.0f64)] {
            let model =
                Ifc::of(&format!("IfcRightCircularCylinder({ORIGIN},1.,{radius:?})")).model();
            let lines = lines_at(
                &model,
                Resolution::new(chord, degrees.to_radians()).unwrap(),
            );
            assert!(
                lines.len() >= 16 && upright(&lines) == 0,
                "{radius} at {degrees}"
            );
        }
    }
}

#[test]
fn a_sphere_and_a_bent_pipe_have_no_seam() {
    assert_eq!(lines(&format!("IfcSphere({ORIGIN},2.)")).len(), 0);
    let arc = trimmed(&format!("IfcCircle({ORIGIN},1.)"), 0.0, TAU / 4.0, true);
    let is_on_an_end =
        |[a, b]: &[[f64; 3]; 2]| (0..2).any(|axis| a[axis].abs().max(b[axis].abs()) < 0.02);
    let rims = lines(&format!("IfcSweptDiskSolid({arc},0.1,$,$,$)"));
    assert!(!rims.is_empty() && rims.iter().all(is_on_an_end));
}

#[test]
fn facets_in_a_row_are_a_curve_and_a_ridge_is_not() {
    assert_eq!(upright(&lines(&regular(8, 0.1))), 8);
    assert_eq!(upright(&lines(&regular(16, 0.1))), 0);
    assert_eq!(upright(&lines(&regular(24, 3.0))), 0);
    assert_eq!(upright(&lines(&regular(24, 30.0))), 24);
    for (half, rise) in [(5.0, 0.1), (0.1, 0.02)] {
        let gable = [
            [-half, 0.0],
            [half, 0.0],
            [half, 1.0],
            [0.0, 1.0 + rise],
            [-half, 1.0],
        ];
        assert_eq!(upright(&lines(&prism(&outlined(&gable)))), 5);
    }
}

#[test]
fn a_sheet_has_its_boundary() {
    let square = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\n";
    assert_eq!(in_obj(&format!("{square}f 1 3 4\n")), 4);
    // One triangle turned over; and each with a copy for its back.
    assert_eq!(in_obj(&format!("{square}f 1 4 3\n")), 4);
    assert_eq!(in_obj(&format!("{square}f 1 3 4\nf 3 2 1\nf 4 3 1\n")), 4);
    // A fin stands on the diagonal.
    assert_eq!(in_obj(&format!("{square}f 1 3 4\nv 0 0 1\nf 1 3 5\n")), 7);
}

#[test]
fn faces_that_are_each_a_shell_are_drawn_as_one() {
    let shell = |corners: [[f64; 3]; 3]| {
        format!(
            "IfcOpenShell((IfcFace((IfcFaceOuterBound(IfcPolyLoop({}),.T.)))))",
            list(corners.map(point))
        )
    };
    let shells = list([[[0.0; 3], X, Y], [X, [1.0, 1.0, 0.0], Y]].map(shell));
    assert_eq!(
        lines(&format!("IfcShellBasedSurfaceModel({shells})")).len(),
        4
    );
}

#[test]
fn a_file_with_lines_reads_back_without_a_word() {
    let glb = Glb::of(&Ifc::of(&block([0.0; 3], [1.0, 2.0, 3.0])).model(), |own| {
        own.edges = true
    });
    assert_eq!(glb.report.triangles(), 12);
    read("a.glb", glb.bytes).has_volume(6.0);
}
