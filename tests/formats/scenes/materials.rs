//! Which sides show, and colours by type.

use super::glb::*;
use crate::colours::{RED, styled};
use crate::fixture::*;

fn double_sided(model: &brepsmith::Model) -> Vec<bool> {
    let glb = Glb::of(model, |_| {});
    all(&glb.json["materials"])
        .iter()
        .map(|own| own["doubleSided"] == true)
        .collect()
}

/// A shell with a corner at the same height along each axis. With a negative size it faces inward.
fn tetrahedron(at: f64, size: f64) -> String {
    let [o, x, y, z] = [[0.0; 3], X, Y, Z].map(|own| point(own.map(|own| at + own * size)));
    let faces = [[&o, &y, &x], [&o, &x, &z], [&o, &z, &y], [&x, &y, &z]];
    let face = |corners| {
        format!(
            "IfcFace((IfcFaceOuterBound(IfcPolyLoop({}),.T.)))",
            list(corners)
        )
    };
    format!("IfcClosedShell({})", list(faces.map(face)))
}

#[test]
fn only_what_shows_its_back_is_double_sided() {
    let hollow = format!(
        "IfcBooleanResult(.DIFFERENCE.,{},{})",
        block([0.0; 3], [3.0; 3]),
        block([1.0; 3], [1.0; 3])
    );
    assert_eq!(double_sided(&Ifc::of(&hollow).model()), [false]);

    let with_void = |void| {
        Ifc::of(&format!(
            "IfcFacetedBrepWithVoids({},({void}))",
            tetrahedron(0.0, 9.0)
        ))
        .model()
    };
    assert_eq!(double_sided(&with_void(tetrahedron(2.0, -1.0))), [false]);
    assert_eq!(
        double_sided(&with_void(tetrahedron(20.0, -1.0))),
        [false, true]
    );

    let solid = "v 0 0 0\nv 2 0 0\nv 0 2 0\nv 0 0 2\nf 1 3 2\nf 1 2 4\nf 1 4 3\n";
    let inside_out =
        "v 5 0 0\nv 6 0 0\nv 5 1 0\nv 5 0 1\nf -4 -3 -2\nf -4 -1 -3\nf -4 -2 -1\nf -3 -1 -2\n";
    for (text, expected) in [
        (format!("{solid}f 2 3 4\n"), false),
        (solid.into(), true),
        (format!("{solid}f 2 4 3\n"), true),
        (inside_out.into(), true),
        (format!("{solid}f 2 3 4\n{inside_out}"), true),
    ] {
        assert_eq!(
            double_sided(&open("a.obj", &text).unwrap()),
            [expected],
            "{text}"
        );
    }
}

#[test]
fn a_type_colours_only_what_has_no_colour_and_only_if_asked() {
    let (pane, plate) = (cube("Plate", "Pane", X), cube("Plate", "Gusset", Y));
    let red = block([7.0; 3], [1.0; 3]);
    let others = [
        cube("WallStandardCase", "Wall", Z),
        cube("Window", "Window", [3.0; 3]),
        element("Window", "Red", &[body(&red)]) + &styled(&red, RED),
        aggregates(&element("CurtainWall", "Front", &[]), &[&pane]) + &plate,
    ];
    let model = Ifc::of(&block([0.0; 3], [1.0; 3]))
        .with(others.concat())
        .model();
    let colour = |name: &str, is_asked| {
        let scene = model
            .scene(&options(|own| own.mesh.type_colours = is_asked).mesh)
            .unwrap();
        scene
            .products()
            .find(|own| own.info().name() == Some(name))
            .unwrap()
            .colors()[0]
    };
    let plain = colour("Part", true);
    assert_eq!([colour("Wall", false), colour("Window", false)], [plain; 2]);
    assert!(colour("Window", true)[3] < 128 && colour("Pane", true) == colour("Window", true));
    assert!(
        ["Wall", "Gusset"]
            .map(|name| colour(name, true))
            .iter()
            .all(|own| *own != plain && own[3] == 255)
    );
    assert_eq!(colour("Red", true), RED);
}
