//! GLB and glTF. The wedge of `meshes` is stored as it is, so with Y up it lies on its back.

use base64::prelude::*;
use brepsmith::{MeshOptions, Model};
use serde_json::{Value, json};

use crate::fixture::*;
use crate::meshes::{FACES, POINTS};

/// Positions with four bytes of something else between them, the corners of the triangles, and
/// those of a strip.
fn buffer() -> Vec<u8> {
    let positions = POINTS
        .into_iter()
        .flat_map(|[x, y, z]| [x, y, z, 9.0])
        .flat_map(f32::to_le_bytes);
    positions
        .chain(
            FACES
                .as_flattened()
                .iter()
                .flat_map(|&i| (i as u16).to_le_bytes()),
        )
        .chain([0, 2, 1, 3, 0, 2, 0, 0])
        .collect()
}

/// A scene whose first node is its root.
pub fn asset(nodes: Value) -> Value {
    json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": nodes,
        "meshes": [
            {"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]},
            {"primitives": [{"attributes": {"POSITION": 0}, "indices": 2, "mode": 5}]},
            {"primitives": [{"attributes": {"POSITION": 0}, "mode": 1}]},
        ],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5123, "count": 12, "type": "SCALAR"},
            {"bufferView": 1, "byteOffset": 24, "componentType": 5121, "count": 6, "type": "SCALAR"},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": 64, "byteStride": 16},
            {"buffer": 0, "byteOffset": 64, "byteLength": 32},
        ],
        "buffers": [{"byteLength": 96}],
    })
}

pub fn glb(asset: &Value) -> Vec<u8> {
    let mut text = asset.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let chunk =
        |kind: &[u8], data: &[u8]| [&(data.len() as u32).to_le_bytes(), kind, data].concat();
    let chunks = [chunk(b"JSON", &text), chunk(b"BIN\0", &buffer())].concat();
    [
        &b"glTF\x02\0\0\0"[..],
        &(chunks.len() as u32 + 12).to_le_bytes(),
        &chunks,
    ]
    .concat()
}

#[test]
fn triangles_and_strips_come_with_z_up() {
    for mesh in [0, 1] {
        read("a.glb", glb(&asset(json!([{"mesh": mesh}]))))
            .has_volume(1.5)
            .has_box([0.0, -1.5, 0.0], [3.0, 0.0, 2.0]);
    }
}

#[test]
fn nodes_move_their_children() {
    let half_turn = json!({"children": [1], "translation": [10, 0, 0], "rotation": [0, 1, 0, 0]});
    let doubled = json!({"mesh": 0, "matrix": [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 5, 0, 1]});
    read("a.glb", glb(&asset(json!([half_turn, doubled]))))
        .has_volume(12.0)
        .has_box([4.0, 0.0, 5.0], [10.0, 3.0, 9.0]);
}

#[test]
fn a_mirrored_node_still_faces_outward() {
    let model = open(
        "a.glb",
        glb(&asset(json!([{"mesh": 0, "scale": [-1, 1, 1]}]))),
    )
    .unwrap();
    approx::assert_relative_eq!(
        model.item(1).unwrap().shells().unwrap()[0]
            .signed_volume()
            .unwrap(),
        1.5
    );
}

#[test]
fn each_node_is_an_object_and_lines_are_reported() {
    let nodes = json!([{"children": [1, 2, 3]}, {"mesh": 0, "name": "Left"}, {"mesh": 0, "name": "Right"}, {"mesh": 2}]);
    let scene = open("a.glb", glb(&asset(nodes)))
        .unwrap()
        .scene(&MeshOptions::default())
        .unwrap();
    assert_eq!(
        list(
            scene
                .products()
                .map(|product| product.info().name().unwrap())
        ),
        "(Left,Right)"
    );
    assert_eq!(
        list(scene.diagnostics()),
        "(mesh 2 has points or lines, which are not read)"
    );
}

#[test]
fn a_buffer_may_lie_beside_the_file_but_not_above_it() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("inner")).unwrap();
    std::fs::write(folder.path().join("my part.bin"), buffer()).unwrap();
    let open_as = |name: &str, uri: &str| {
        let mut asset = asset(json!([{"mesh": 0}]));
        asset["buffers"][0]["uri"] = uri.into();
        Model::from_bytes(
            folder.path().join(name),
            asset.to_string(),
            &Default::default(),
        )
    };
    Measured::new(
        open_as("a.gltf", "my%20part.bin")
            .unwrap()
            .scene(&Default::default())
            .unwrap(),
        1e-9,
    )
    .has_volume(1.5);
    assert!(
        open_as("inner/a.gltf", "../my part.bin")
            .unwrap_err()
            .to_string()
            .contains("in the model's folder")
    );
}

#[test]
fn what_cannot_be_read_is_named() {
    let changed = |change: fn(&mut Value)| {
        let mut asset = asset(json!([{"mesh": 0}]));
        change(&mut asset);
        glb(&asset)
    };
    assert_refused(
        "a.glb",
        changed(|a| a["extensionsRequired"] = json!(["KHR_draco_mesh_compression"])),
        "draco",
    );
    assert_refused(
        "a.glb",
        changed(|a| a["accessors"][0]["count"] = json!(5)),
        "accessor 0 reaches beyond",
    );
    assert_refused(
        "a.glb",
        changed(|a| a["accessors"][0]["count"] = json!(3)),
        "index is out of range",
    );
    assert_refused(
        "a.glb",
        changed(|a| a["nodes"][0]["children"] = json!([0])),
        "two parents",
    );
    assert_refused(
        "a.glb",
        changed(|a| a["nodes"][0]["mesh"] = json!(7)),
        "mesh 7 is missing",
    );
    let instanced = open(
        "a.glb",
        changed(|a| a["extensionsUsed"] = json!(["EXT_mesh_gpu_instancing"])),
    )
    .unwrap();
    assert!(list(instanced.diagnostics()).contains("EXT_mesh_gpu_instancing"));
    let whole = changed(|_| {});
    assert_refused("a.glb", &whole[..whole.len() - 10], "truncated");
}

/// Adds an accessor of `f32` with a buffer of its own, and returns its number.
fn add_floats(asset: &mut Value, kind: &str, count: usize, values: &[f32]) -> usize {
    let bytes: Vec<u8> = values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect();
    let uri = format!("data:;base64,{}", BASE64_STANDARD.encode(&bytes));
    let mut push = |list: &str, entry: Value| {
        let list = asset[list].as_array_mut().unwrap();
        list.push(entry);
        list.len() - 1
    };
    let buffer = push("buffers", json!({"uri": uri, "byteLength": bytes.len()}));
    let view = push(
        "bufferViews",
        json!({"buffer": buffer, "byteLength": bytes.len()}),
    );
    push(
        "accessors",
        json!({"bufferView": view, "componentType": 5126, "count": count, "type": kind}),
    )
}

/// Replaces the element with the index 1 by the first of another accessor.
fn sparse(asset: &Value, accessor: usize) -> Value {
    let indices = json!({"bufferView": 1, "byteOffset": 26, "componentType": 5121});
    json!({"count": 1, "indices": indices, "values": {"bufferView": asset["accessors"][accessor]["bufferView"]}})
}

#[test]
fn a_sparse_accessor_replaces_some_of_its_elements() {
    let mut file = asset(json!([{"mesh": 0}]));
    let corner = add_floats(&mut file, "VEC3", 1, &[6.0, 0.0, 0.0]);
    file["accessors"][0]["sparse"] = sparse(&file, corner);
    read("a.glb", glb(&file)).has_volume(3.0);
}

#[test]
fn the_weights_of_a_node_or_else_its_mesh_apply_the_morph_targets() {
    let mut file = asset(json!([{"mesh": 0}]));
    let shift = add_floats(&mut file, "VEC3", 1, &[6.0, 0.0, 0.0]);
    file["accessors"][shift] =
        json!({"componentType": 5126, "count": 4, "type": "VEC3", "sparse": sparse(&file, shift)});
    file["meshes"][0]["primitives"][0]["targets"] = json!([{"POSITION": shift}]);
    read("a.glb", glb(&file)).has_volume(1.5);
    file["meshes"][0]["weights"] = json!([0.5]);
    read("a.glb", glb(&file)).has_volume(3.0);
    file["nodes"][0]["weights"] = json!([1]);
    read("a.glb", glb(&file)).has_volume(4.5);
}

#[test]
fn a_skinned_mesh_is_placed_by_its_joints_alone() {
    let mut file = asset(
        json!([{"mesh": 0, "skin": 0, "scale": [9, 9, 9]}, {"translation": [4, 0, 0]}, {"translation": [8, 0, 0]}]),
    );
    let mut bind = [0.0; 16];
    [0, 5, 10, 15].into_iter().for_each(|i| bind[i] = 1.0);
    bind[12] = -1.0;
    let binds = add_floats(&mut file, "MAT4", 2, &[bind, bind].concat());
    file["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": binds}]);
    for (name, row) in [
        ("JOINTS_0", [0.0, 1.0, 0.0, 0.0]),
        ("WEIGHTS_0", [0.75, 0.25, 0.0, 0.0]),
    ] {
        file["meshes"][0]["primitives"][0]["attributes"][name] =
            add_floats(&mut file, "VEC4", 4, &row.repeat(4)).into();
    }
    read("a.glb", glb(&file))
        .has_volume(1.5)
        .has_box([4.0, -1.5, 0.0], [7.0, 0.0, 2.0]);
}

#[test]
fn a_required_extension_is_obeyed_or_named() {
    let hidden = json!({"mesh": 0, "children": [2], "extensions": {"KHR_node_visibility": {"visible": false}}});
    let mut file = asset(json!([{"mesh": 0, "children": [1]}, hidden, {"mesh": 0}]));
    file["extensionsRequired"] = json!(["KHR_node_visibility", "KHR_materials_unlit"]);
    read("a.glb", glb(&file)).has_volume(1.5);
    file["extensionsRequired"] = json!(["EXT_unheard_of"]);
    read_guessing("a.glb", glb(&file), &["unknown-extension"]).has_volume(1.5);
}

#[test]
fn numbers_are_read_as_the_format_defines_them() {
    read(
        "a.glb",
        glb(&asset(json!([{"children": [1.0]}, {"mesh": 0.0}]))),
    )
    .has_volume(1.5);
    assert_refused(
        "a.glb",
        glb(&asset(json!([{"children": [0.5]}]))),
        "node 0.5 is missing",
    );
    assert_refused(
        "a.glb",
        glb(&asset(json!([{"mesh": 0, "scale": [2, 2]}]))),
        "transform of node 0",
    );

    let mut file = asset(json!([{"mesh": 0}]));
    let bytes =
        [[0, 0, 0, 0], [128, 0, 0, 0], [0, 128, 0, 0], [0, 0, 127, 0]].map(f32::from_le_bytes);
    let corners = add_floats(&mut file, "VEC3", 4, &bytes);
    let view = file["accessors"][corners]["bufferView"].as_u64().unwrap() as usize;
    file["bufferViews"][view]["byteStride"] = json!(4);
    file["accessors"][0] =
        json!({"bufferView": view, "componentType": 5120, "normalized": true, "count": 4});
    read("a.glb", glb(&file)).has_box([-1.0; 3], [0.0; 3]);
}

#[test]
fn the_first_version_is_refused_by_name() {
    assert_refused(
        "a.gltf",
        r#"{"asset": {"version": "1.0"}}"#,
        "this is glTF 1.0",
    );
    assert_refused("a.gltf", r#"{"meshes": {"box": {}}}"#, "this is glTF 1.0");
    assert_refused("a.glb", b"glTF\x01\0\0\0\0\0\0\0", "this is glTF 1.0");
}

#[test]
fn a_member_of_the_wrong_type_is_not_taken_for_its_default() {
    let by_rows = json!([1, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
    let draco = json!({"KHR_draco_mesh_compression": {}});
    let primitive = "/meshes/0/primitives/0";
    for (owner, member, value, words) in [
        (
            "/nodes/0",
            "mesh",
            json!("0"),
            "nodes[0].mesh is not a whole",
        ),
        ("/nodes/0", "children", json!(1), "children is not a list"),
        ("/nodes/0", "matrix", by_rows, "transform of node 0"),
        (
            "/bufferViews/1",
            "byteOffset",
            json!(-64),
            "byteOffset is not",
        ),
        ("/accessors/0", "type", json!("VEC2"), "has the wrong type"),
        (
            primitive,
            "indices",
            json!(1.5),
            "primitives[0].indices is not",
        ),
        ("/scenes/0", "nodes", json!([]), "no visible node"),
        ("/accessors/0", "bufferView", Value::Null, "draco"),
    ] {
        let mut asset = asset(json!([{"mesh": 0}]));
        // It is only an option while the plain data is there too.
        asset.pointer_mut(primitive).unwrap()["extensions"] = draco.clone();
        read("a.glb", glb(&asset)).has_volume(1.5);
        asset.pointer_mut(owner).unwrap()[member] = value;
        assert_refused("a.glb", glb(&asset), words);
    }
}

#[test]
fn corners_that_are_left_over_are_reported() {
    let mut asset = asset(json!([{"mesh": 0}]));
    asset["accessors"][1]["count"] = 11.into();
    let scene = scene_of("a.glb", glb(&asset));
    assert!(list(scene.diagnostics()).contains("no whole triangle"));
}
