//! Equal shapes, `--merge` and `--compress`.

use brepsmith::{ErrorKind, Model, ReadOptions, Scene};

use super::glb::*;
use crate::colours::{BLUE, RED, styled};
use crate::fixture::*;

/// The furthest that a point of one scene is from those of the same product in another.
#[track_caller]
fn distance(read: &Scene, model: &Model) -> f64 {
    let exact = model.scene(&Default::default()).unwrap();
    assert_eq!(read.products().len(), exact.products().len());
    let mut furthest = 0.0f64;
    for a in read.products() {
        let b = exact
            .products()
            .find(|own| own.info().name() == a.info().name())
            .unwrap();
        assert_eq!(a.volume().map(f64::signum), b.volume().map(f64::signum));
        let colours = [a, b].map(|own| {
            let mut all = own.colors();
            all.sort_unstable();
            all
        });
        assert_eq!(colours[0], colours[1]);
        let theirs = b.mesh();
        for point in a.mesh().points() {
            let nearest = theirs.points().iter().map(|own| (own - point).norm());
            furthest = furthest.max(nearest.fold(f64::MAX, f64::min));
        }
    }
    furthest
}

fn stored_shapes(glb: &Glb) -> usize {
    all(&glb.json["accessors"])
        .iter()
        .filter(|own| !own["min"].is_null())
        .count()
}

fn column(at_x: f64, radius: f64) -> String {
    format!(
        "IfcRightCircularCylinder({},3.,{radius:?})",
        at([at_x, 0.7, 0.0])
    )
}

fn house() -> Model {
    open("house.ifc", include_str!("../../../samples/house.ifc")).unwrap()
}

#[test]
fn shapes_that_differ_only_in_place_and_colour_are_stored_once() {
    let columns = [(0.0, 0.3), (1.37, 0.3), (812.9, 0.3), (5.0, 0.30001)]
        .map(|(x, radius)| column(x, radius));
    let others = columns[1..]
        .iter()
        .zip(["B", "C", "D"])
        .map(|(own, name)| element("Column", name, &[body(own)]));
    let model = Ifc::of(&columns[0])
        .with(others.collect())
        .with(styled(&columns[1], RED))
        .model();
    let glb = Glb::of(&model, |_| {}).quiet();
    assert_eq!(stored_shapes(&glb), 2);
    assert!(distance(&glb.reread(), &model) < 1e-6);
}

#[test]
fn shapes_with_one_box_and_one_middle_may_still_differ() {
    let kite = |by: f64| {
        prism(&outlined(&[
            [0.0, 1.0],
            [1.0 + by, 0.0],
            [2.0, 1.0],
            [1.0 - by, 2.0],
        ]))
    };
    let model = Ifc::of(&kite(0.1))
        .with(element("Wall", "B", &[body(&kite(0.1001))]))
        .model();
    assert_eq!(stored_shapes(&Glb::of(&model, |_| {})), 2);
}

#[test]
fn merging_leaves_a_primitive_for_each_material_and_keeps_the_products() {
    let glb = Glb::of(&house(), |own| own.merge = true).quiet();
    assert_eq!(
        (all(&glb.json["meshes"]).len(), glb.primitives().len()),
        (1, 5)
    );
    assert!(distance(&glb.reread(), &house()) < 1e-6 && glb.is_valid());
}

#[test]
fn in_a_tree_each_storey_is_merged_by_itself() {
    let model = building().model();
    let glb = Glb::of(&model, |own| (own.merge, own.tree) = (true, true)).quiet();
    assert_eq!(glb.primitives().len(), 3);
    let last = all(&glb.node("Lower")["children"]).last().unwrap();
    assert_eq!(glb.json["nodes"][number(last)]["name"], "Merged");
    assert!(distance(&glb.reread(), &model) < 1e-6);
}

#[test]
fn a_solid_that_merging_breaks_is_named() {
    let foil = element(
        "Plate",
        "Foil",
        &[body(&block([90_000.3, 0.0, 0.0], [0.0002, 1.0, 1.0]))],
    );
    let model = Ifc::of(&block([0.0; 3], [1.0; 3])).with(foil).model();
    assert!(Glb::of(&model, |_| {}).quiet().is_valid());
    Glb::of(&model, |own| own.merge = true)
        .says("\"Foil\": a valid solid has detail too fine for merged glTF");
}

#[test]
fn compression_keeps_its_bound_at_any_size_under_any_transform() {
    let stretch = |scales: [f64; 3]| {
        let [x, y, z] = scales;
        let turned = format!(
            "{},{}",
            direction([0.6, 0.8, 0.0]),
            direction([0.8, -0.6, 0.0])
        );
        format!(
            "IfcCartesianTransformationOperator3DnonUniform({turned},{},{x:?},$,{y:?},{z:?})",
            point(X)
        )
    };
    for (size, scales) in [
        (0.004, [1.0; 3]),
        (3.0, [1.0; 3]),
        (70.0, [1.0; 3]),
        (0.01, [900.0, 40.0, 300.0]),
    ] {
        let cone = format!(
            "IfcRightCircularCone({},{size:?},{:?})",
            axes([0.1; 3], [0.0, 0.6, 0.8], X),
            size / 3.0
        );
        let model = Ifc::of(&mapped(&cone, &stretch(scales)))
            .with(styled(&cone, BLUE))
            .model();
        for merge in [false, true] {
            let glb = Glb::of(&model, |own| {
                (own.compress, own.merge, own.edges) = (true, merge, true)
            })
            .quiet();
            let (moved, bound) = (
                distance(&glb.reread(), &model),
                (size * scales[0] / 4000.0).min(0.00025),
            );
            assert!(bound / 100.0 < moved && moved <= bound, "{size}: {moved}");
            assert!(glb.is_valid());
        }
    }
}

#[test]
fn a_solid_that_is_thinner_than_the_grid_stays_a_solid() {
    let model = Ifc::of(&block([0.0; 3], [3.0, 2.0, 0.00011])).model();
    for merge in [false, true] {
        let glb = Glb::of(&model, |own| (own.compress, own.merge) = (true, merge)).quiet();
        assert!(glb.is_valid());
        assert!(distance(&glb.reread(), &model) < 0.00011 / 4.0);
    }
}

#[test]
fn a_large_mesh_with_colours_at_its_points_is_a_third_as_large() {
    const SIDE: usize = 260;
    let vertex = |i: usize| {
        let [x, y] = [i % SIDE, i / SIDE].map(|own| own as f64 / SIDE as f64);
        format!("v {x} {y} {} {x} {y} 0\n", (x * 3.0).sin() * y / 4.0)
    };
    let cells = (1..SIDE * (SIDE - 1)).filter(|i| i % SIDE != 0);
    let faces = cells.map(|i| format!("f {i} {} {} {}\n", i + 1, i + SIDE + 1, i + SIDE));
    let model = open(
        "a.obj",
        (0..SIDE * SIDE)
            .map(vertex)
            .chain(faces)
            .collect::<String>(),
    )
    .unwrap();
    let [plain, small] = [false, true].map(|compress| {
        Glb::of(&model, |own| (own.compress, own.edges) = (compress, true)).quiet()
    });
    assert!(small.bytes.len() * 3 < plain.bytes.len());
    let [a, b] = [plain, small].map(|glb| glb.reread());
    let [a, b] = [&a, &b].map(|scene| scene.product(0).unwrap());
    assert_eq!(a.colors(), b.colors());
    assert!((a.mesh().area() / b.mesh().area() - 1.0).abs() < 1e-3);
}

#[test]
fn a_damaged_stream_is_refused_and_never_panics() {
    let glb = Glb::of(&house(), |own| own.compress = true);
    let start = glb.bytes.len() - number(&glb.json["buffers"][0]["byteLength"]);
    let damaged = |at: usize| {
        let mut bytes = glb.bytes.clone();
        bytes[at] ^= 0x5b;
        bytes
    };
    assert_refused(
        "a.glb",
        damaged(start),
        "the compressed buffer view 0 is damaged",
    );
    let refused = (start..glb.bytes.len())
        .step_by(7)
        .filter(|&at| open("a.glb", damaged(at)).is_err());
    assert!(refused.count() > 10);

    let mut reading = ReadOptions::default();
    reading.limits.max_unzipped_bytes = 100;
    assert_eq!(
        Model::from_bytes("a.glb", glb.bytes, &reading)
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
}
