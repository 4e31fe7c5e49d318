//! Simplifying on the way to a file.

use std::collections::BTreeSet;

use brepsmith::{MeshOptions, Model, ReadOptions, Resolution, Scene};

use crate::fixture::*;

fn scene(model: &Model, simplify: Option<f64>) -> Scene {
    let mut options = MeshOptions::default();
    (options.resolution, options.simplify) = (Resolution::new(1e9, 0.15).unwrap(), simplify);
    model.scene(&options).unwrap()
}

#[test]
fn the_distance_is_metres_in_the_world_whatever_the_unit_and_the_scale() {
    let enlarged = format!(
        "IfcCartesianTransformationOperator3D($,$,{},10.,$)",
        point([0.0; 3])
    );
    let mut ifc = Ifc::of(&mapped(
        &format!("IfcSphere({},100.)", at([0.0; 3])),
        &enlarged,
    ));
    ifc.length = "IfcSIUnit(*,.LENGTHUNIT.,.MILLI.,.METRE.)".into();
    let [full, simple] = [None, Some(0.03)].map(|distance| {
        scene(&ifc.model(), distance)
            .products()
            .next()
            .unwrap()
            .mesh()
    });
    assert!(simple.triangles().len() < full.triangles().len() / 3);
    for triangle in simple.triangles() {
        let sum: brepsmith::Vector = triangle
            .iter()
            .map(|&corner| simple.points()[corner as usize].coords)
            .sum();
        assert!(sum.norm() / 3.0 > 0.96);
    }
}

#[test]
fn a_sheet_keeps_its_boundary_and_the_border_between_its_colours() {
    let points = (0..81).map(|i| format!("{} {} 0\n", i % 9, i / 9));
    let colour = |i: usize| if i % 9 < 3 { "255 0 0" } else { "0 0 255" };
    let cells = (0..72)
        .filter(|i| i % 9 < 8)
        .map(|i| format!("4 {i} {} {} {} {}\n", i + 1, i + 10, i + 9, colour(i)));
    let text = format!("OFF\n81 64 0\n{}", points.chain(cells).collect::<String>());
    let scene = scene(
        &Model::from_bytes("a.off", text, &ReadOptions::default()).unwrap(),
        Some(0.1),
    );
    let mesh = scene.products().next().unwrap().mesh();
    let corners = BTreeSet::from_iter(
        mesh.points()
            .iter()
            .map(|point| [point.x as u8, point.y as u8]),
    );
    assert_eq!(
        corners,
        [[0, 0], [0, 8], [3, 0], [3, 8], [8, 0], [8, 8]].into()
    );
    assert_eq!(mesh.area(), 64.0);
}
