//! `--centre` and `--map-conversion`.

use brepsmith::{Bounds, Model, Point, Split, Vector};
use serde_json::json;

use super::glb::*;
use crate::fixture::*;

#[track_caller]
fn assert_box(scene: &brepsmith::Scene, min: [f64; 3], max: [f64; 3]) {
    let boxes = scene.products().filter_map(|own| own.mesh().bounds());
    let whole: Bounds = boxes.reduce(|a, b| a.union(&b)).unwrap();
    let miss = (whole.min() - Point::from(min))
        .amax()
        .max((whole.max() - Point::from(max)).amax());
    assert!(miss < 1e-5, "{whole:?}");
}

/// A block of 2 by 1 by 3 metres, in millimetres. `rest` follows the two systems of its conversion.
fn mapped_block(entity: &str, map_unit: &str, rest: &str) -> Model {
    let file = Ifc {
        length: "IfcSIUnit(*,.LENGTHUNIT.,.MILLI.,.METRE.)".into(),
        ..Ifc::of(&block([0.0; 3], [2000.0, 1000.0, 3000.0]))
    };
    let system = format!(r"IfcProjectedCRS('EPSG:25832\X\0Av 1 2 3\\',$,$,$,$,$,{map_unit})");
    file.with(format!("Ifc{entity}({},{system},{rest})", context()))
        .model()
}

#[test]
fn the_middle_of_a_turned_shape_comes_to_the_origin_in_every_format() {
    let placement = format!(
        "IfcLocalPlacement($,{})",
        axes([500_000.0, 6_000_000.0, 9.0], Z, [0.6, 0.8, 0.0])
    );
    let wedge = prism(&outlined(&[[0.0, 0.0], [5.0, 0.0], [0.0, 5.0]]));
    let (model, folder) = (
        Ifc {
            placement,
            ..Ifc::of(&wedge)
        }
        .model(),
        tempfile::tempdir().unwrap(),
    );
    for extension in ["glb", "gltf", "obj", "stl", "ply", "off"] {
        let path = folder.path().join(format!("a.{extension}"));
        let report = model
            .convert(&path, &options(|own| own.centre = true))
            .unwrap();
        assert_eq!(
            report.offset(),
            Some(Vector::new(499_999.5, 6_000_002.0, 0.0))
        );
        assert_eq!(report.diagnostics(), []);
        let bytes = std::fs::read(&path).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        assert!(
            text.contains("offset 499999.5 6000002 0")
                || text.contains(r#""offset":[499999.5,6000002.0,0.0]"#)
        );
        let scene = Model::open(path)
            .unwrap()
            .scene(&Default::default())
            .unwrap();
        assert_box(&scene, [-3.5, -2.0, 9.0], [3.5, 2.0, 10.0]);
    }
}

#[test]
fn the_files_of_a_split_have_one_shift() {
    let (folder, chosen) = (
        tempfile::tempdir().unwrap(),
        options(|own| (own.centre, own.split) = (true, Some(Split::Storey))),
    );
    building()
        .model()
        .convert(folder.path().join("a.glb"), &chosen)
        .unwrap();
    let upper = Model::open(folder.path().join("a-Upper__east.glb")).unwrap();
    assert_box(
        &upper.scene(&Default::default()).unwrap(),
        [-5.5, -2.5, 3.0],
        [3.5, -1.5, 4.0],
    );
}

#[test]
fn a_map_conversion_scales_turns_and_moves() {
    let cases = [
        (
            "MapConversion",
            METRE,
            "400000.,5000000.,100.,0.,2.,0.001",
            [399_999.0, 5_000_000.0],
            [400_000.0, 5_000_002.0],
        ),
        (
            "MapConversion",
            "$",
            "400000.,5000000.,100.,$,$,0.001",
            [400_000.0, 5_000_000.0],
            [400_002.0, 5_000_001.0],
        ),
        (
            "MapConversion",
            "$",
            "400000.,5000000.,100000.,$,$,$",
            [400.0, 5000.0],
            [402.0, 5001.0],
        ),
        (
            "MapConversionScaled",
            METRE,
            "0.,0.,100.,1.,0.,0.001,0.9996,1.5,1.",
            [0.0, 0.0],
            [1.9992, 1.5],
        ),
        (
            "RigidOperation",
            METRE,
            "IFCLENGTHMEASURE(7.),IFCLENGTHMEASURE(8.),100.",
            [7.0, 8.0],
            [9.0, 9.0],
        ),
    ];
    for (entity, unit, rest, [left, bottom], [right, top]) in cases {
        let glb = Glb::of(&mapped_block(entity, unit, rest), |own| {
            own.map_conversion = true
        })
        .quiet();
        assert_box(&glb.reread(), [left, bottom, 100.0], [right, top, 103.0]);
    }
}

#[test]
fn a_scale_that_mistakes_the_units_is_a_guess() {
    for scale in ["1000.", "1.", "$"] {
        let model = mapped_block("MapConversion", METRE, &format!("10.,20.,0.,1.,0.,{scale}"));
        let glb = Glb::of(&model, |own| own.map_conversion = true);
        assert_eq!(glb.report.diagnostics()[0].guess(), Some("map-scale"));
        assert_box(&glb.reread(), [10.0, 20.0, 0.0], [12.0, 21.0, 3.0]);
    }
}

#[test]
fn the_offset_and_the_system_go_into_the_file_as_text() {
    let model = mapped_block("MapConversion", METRE, "400000.,5000000.,0.,1.,0.,0.001");
    let both = |own: &mut brepsmith::WriteOptions| (own.map_conversion, own.centre) = (true, true);
    let extras = json!({ "crs": "EPSG:25832\nv 1 2 3\\", "offset": [400_001.0, 5_000_000.5, 0.0] });
    assert_eq!(Glb::of(&model, both).json["asset"]["extras"], extras);
    assert!(Glb::of(&model, |_| {}).json["asset"]["extras"].is_null());
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.obj", "a.ply", "a.off", "a.stl"] {
        let path = folder.path().join(name);
        model.convert(&path, &options(both)).unwrap();
        let bytes = std::fs::read(path).unwrap();
        assert!(String::from_utf8_lossy(&bytes).contains("crs EPSG:25832 v 1 2 3/"));
        read(name, bytes).has_box([-1.0, -0.5, 0.0], [1.0, 0.5, 3.0]);
    }
}

#[test]
fn a_conversion_that_is_missing_or_unusable_is_reported() {
    let converted = |model: Model| {
        Glb::of(&model, |own| own.map_conversion = true).says("stays in its own coordinates")
    };
    assert!(!converted(building().model()).report.has_errors());
    for rest in [
        "0.,0.,0.,0.,0.,0.001",
        "0.,0.,0.,1.,0.,0.",
        "x,0.,0.,1.,0.,0.001",
    ] {
        assert!(
            converted(mapped_block("MapConversion", METRE, rest))
                .report
                .has_errors()
        );
    }
}
