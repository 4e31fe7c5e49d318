//! Past a limit comes a refusal that names it and its flag, before the work that it guards is done.

use std::io::{Cursor, Write};

use brepsmith::{Error, ErrorKind, Limits, MeshOptions, Model, ReadOptions, Scene};
use serde_json::json;

use crate::fixture::*;
use crate::{gltf, meshes};

fn scene(
    name: &str,
    content: impl Into<Vec<u8>>,
    change: impl Fn(&mut Limits),
) -> Result<Scene, Error> {
    let mut options = ReadOptions::default();
    change(&mut options.limits);
    Model::from_bytes(name, content, &options)?.scene(&MeshOptions::default())
}

#[track_caller]
fn assert_past(result: Result<Scene, Error>, flag: &str) {
    let message = match result {
        Ok(scene) => list(scene.diagnostics()),
        Err(error) if error.kind() == ErrorKind::Limit => error.to_string(),
        Err(error) => panic!("{error}"),
    };
    assert!(
        message.contains("limit") && message.contains(flag),
        "{message}"
    );
}

fn cube() -> String {
    block([0.0; 3], [1.0; 3])
}

fn nest(levels: usize, core: String, wrap: impl Fn(&str) -> String) -> String {
    (0..levels).fold(core, |inner, _| wrap(&inner))
}

#[test]
fn nesting() {
    let square = polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]]);
    let curve = nest(120, square, |inner| composite(&[(inner, true)]));
    for items in [
        nest(120, cube(), |inner| mapped(inner, &shift(X))),
        nest(120, cube(), |inner| format!("IfcCsgSolid({inner})")),
        nest(120, cube(), |inner| {
            format!("IfcBooleanResult(.INTERSECTION.,{},{inner})", cube())
        }),
        prism(&format!("IfcArbitraryClosedProfileDef(.AREA.,$,{curve})")),
    ] {
        let text = Ifc::of(&items).text();
        assert_past(scene("a.ifc", &*text, |_| {}), "--max-depth");
        Measured::new(
            scene("a.ifc", text, |limits| limits.max_depth = 130).unwrap(),
            1e-9,
        )
        .has_volume(1.0);
    }
}

#[test]
fn a_long_chain_of_cuts_is_not_deep() {
    let cut = |inner: &str| {
        format!(
            "IfcBooleanResult(.DIFFERENCE.,{inner},{})",
            block([0.5, 0.0, 0.0], [1.0; 3])
        )
    };
    measure(&nest(150, cube(), cut)).has_volume(0.5);
}

/// A product that shows a cube 2 to the power of `levels` times.
fn doubling(levels: u32) -> String {
    let text = Ifc::of(&mapped(&cube(), &shift(X))).text();
    let id = |keyword: &str| {
        text[..text.find(&format!("={keyword}(")).unwrap()]
            .rsplit('\n')
            .next()
            .unwrap()
    };
    let (mut item, mut records) = (id("IFCMAPPEDITEM").to_string(), String::new());
    let (origin, operator) = (
        id("IFCAXIS2PLACEMENT3D"),
        id("IFCCARTESIANTRANSFORMATIONOPERATOR3D"),
    );
    for level in 100..100 + levels {
        records += &format!("#{level}1=IFCSHAPEREPRESENTATION($,'Body',$,({item},{item}));\n");
        records += &format!("#{level}2=IFCREPRESENTATIONMAP({origin},#{level}1);\n");
        records += &format!("#{level}3=IFCMAPPEDITEM(#{level}2,{operator});\n");
        item = format!("#{level}3");
    }
    text.replace(&format!("({})", id("IFCMAPPEDITEM")), &format!("({item})"))
        .replace("DATA;\n", &format!("DATA;\n{records}"))
}

#[test]
fn instances() {
    Measured::new(scene("a.ifc", doubling(3), |_| {}).unwrap(), 1e-9).has_volume(8.0);
    assert_past(
        scene("a.ifc", doubling(3), |limits| limits.max_instances = 7),
        "--max-instances",
    );
    assert_past(scene("a.ifc", doubling(80), |_| {}), "--max-instances");
    let pair = gltf::glb(&gltf::asset(
        json!([{"mesh": 0, "children": [1]}, {"mesh": 0}]),
    ));
    assert_past(
        scene("a.glb", pair, |limits| limits.max_instances = 1),
        "--max-instances",
    );
}

#[test]
fn triangles() {
    let wedge = gltf::glb(&gltf::asset(json!([{"mesh": 0}])));
    let texts =
        [meshes::stl(), meshes::obj(), meshes::ply(), meshes::off()].map(String::into_bytes);
    for content in texts.into_iter().chain([meshes::binary_stl("", 4), wedge]) {
        assert_past(
            scene("a", &*content, |limits| limits.max_triangles = 3),
            "--max-triangles",
        );
        Measured::new(
            scene("a", content, |limits| limits.max_triangles = 4).unwrap(),
            1e-9,
        )
        .has_volume(1.5);
    }
    assert_past(
        scene("a.ifc", doubling(3), |limits| limits.max_triangles = 95),
        "--max-triangles",
    );
}

#[test]
fn headers_that_claim_billions() {
    let mut asset = gltf::asset(json!([{"mesh": 0}]));
    asset["accessors"][1]["count"] = json!(12_000_000_000u64);
    for (name, content) in [
        ("a.stl", meshes::binary_stl("", 4_000_000_000)),
        (
            "a.ply",
            meshes::ply().replace("face 4", "face 4000000000").into(),
        ),
        (
            "a.off",
            meshes::off().replace("4 4 6", "4 4000000000 6").into(),
        ),
        ("a.glb", gltf::glb(&asset)),
    ] {
        assert_past(scene(name, content, |_| {}), "--max-triangles");
    }
    assert_refused(
        "a.ply",
        meshes::ply().replace("vertex 4", "vertex 4000000000"),
        "truncated",
    );
    assert_refused(
        "a.off",
        meshes::off().replace("4 4 6", "4000000000 4 6"),
        "truncated",
    );
}

#[test]
fn curve_samples() {
    let ring = format!("IfcCircle({ORIGIN},1.E5)");
    for items in [
        prism("IfcCircleProfileDef(.AREA.,$,$,1.E11)"),
        format!("IfcSphere({ORIGIN},1.E5)"),
        format!("IfcSweptDiskSolid({ring},1.E4,$,$,$)"),
    ] {
        assert_past(
            scene("a.ifc", Ifc::of(&items).text(), |_| {}),
            "--max-samples",
        );
    }
}

#[test]
fn unzipped_size() {
    let (text, mut writer) = (
        Ifc::of(&cube()).text(),
        zip::ZipWriter::new(Cursor::new(Vec::new())),
    );
    writer
        .start_file("Model.IFC", zip::write::SimpleFileOptions::default())
        .unwrap();
    writer.write_all(text.as_bytes()).unwrap();
    let (mut archive, size) = (writer.finish().unwrap().into_inner(), text.len() as u64);
    Measured::new(
        scene("a.ifczip", &*archive, |limits| {
            limits.max_unzipped_bytes = size
        })
        .unwrap(),
        1e-9,
    )
    .has_volume(1.0);
    assert_past(
        scene("a.ifczip", &*archive, |limits| {
            limits.max_unzipped_bytes = size - 1
        }),
        "--max-unzipped-bytes",
    );

    // An archive that understates its size is not unpacked beyond it.
    let directory = archive
        .windows(4)
        .rposition(|mark| mark == b"PK\x01\x02")
        .unwrap();
    archive[directory + 24..directory + 28].copy_from_slice(&100u32.to_le_bytes());
    assert_refused("a.ifczip", archive, "damaged");
}

#[test]
fn many_large_surfaces_are_refused_before_they_are_made() {
    let sphere = |i: usize| format!("IfcSphere({},2000.)", at([i as f64, 0.0, 0.0]));
    let spread = (0..1000).fold(Ifc::of(&cube()), |file, i| {
        file.with(element("Wall", &i.to_string(), &[body(&sphere(i))]))
    });
    let (options, reading) = (MeshOptions::default(), ReadOptions::default());
    let model = Model::from_bytes("a.ifc", spread.text(), &reading).unwrap();
    assert_past(model.scene(&options), "--max-triangles");
    assert_eq!(reading.progress.get(), (1, 1001));
    // Those that are each beyond the limit will not be made, and so cost only themselves.
    let scene = scene_of("a.ifc", spread.edited(",2000.)", ",2.E5)"));
    assert_eq!(
        (scene.products().len(), scene.diagnostics().len()),
        (1, 1000)
    );

    let spheres: Vec<String> = (0..100).map(sphere).collect();
    let united = spheres.iter().fold(cube(), |all, own| {
        format!("IfcBooleanResult(.UNION.,{all},{own})")
    });
    let host = Ifc::of(&cube());
    let voids = relation(
        "VoidsElement",
        &host.product(),
        &element("OpeningElement", "Hole", &[body(&spheres.join(","))]),
    );
    for file in [
        Ifc::of(&spheres.join(",")),
        Ifc::of(&united),
        host.with(voids),
    ] {
        assert_past(file.model().scene(&options), "--max-samples");
    }
}

#[test]
fn a_zip_that_cannot_be_unpacked_says_why() {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    writer
        .start_file("a.ifc", zip::write::SimpleFileOptions::default())
        .unwrap();
    writer
        .write_all(Ifc::of(&cube()).text().as_bytes())
        .unwrap();
    let archive = writer.finish().unwrap().into_inner();
    let directory = archive
        .windows(4)
        .position(|own| own == b"PK\x01\x02")
        .unwrap();
    // The flags, then the method, of the entry and of its line in the directory.
    for (offset, value, words) in [
        (2, 12, "compressed with bzip2"),
        (2, 9, "Deflate64"),
        (0, 1, "encrypted"),
    ] {
        let mut archive = archive.clone();
        [6, directory + 8]
            .into_iter()
            .for_each(|flags| archive[flags + offset] = value);
        assert_refused("a.ifczip", archive, words);
    }
}

#[test]
fn lone_faces_count_toward_the_triangles_of_their_shape() {
    let ball = |i: u32| {
        format!(
            "IfcAdvancedFace((),IfcSphericalSurface({},1.),.T.)",
            at([i.into(), 0.0, 0.0])
        )
    };
    let mut options = MeshOptions::default();
    options.resolution = options.resolution.with_max_samples(1000);
    let scene = |count: u32| {
        Ifc::of(&Vec::from_iter((0..count).map(ball)).join(","))
            .model()
            .scene(&options)
    };
    assert_eq!(list(scene(1).unwrap().diagnostics()), "()");
    assert_past(scene(20), "--max-samples");
}
