//! `convert` from IFC to meshes and to faceted IFC.

use crate::fixture::*;

#[test]
fn every_format_reads_back_with_the_volume_of_the_house() {
    let folder = Folder::new();
    let volumes = folder.volumes("house.ifc");
    assert_near(
        &volumes[1..2],
        &[0.2 * (6.0 * 2.6 - 0.9 * 2.1 - 1.4 * 1.1)],
        1e-9,
    );
    for name in ["a.glb", "a.gltf", "a.obj", "a.ifc", "a.ifczip"] {
        folder.run(&format!("convert house.ifc {name}")).exits(0);
        assert_near(&folder.volumes(name), &volumes, 1e-4);
    }
    // These formats have no objects, and products that touch would be welded.
    for name in ["a.stl", "a.ply", "a.off", "b.stl --ascii", "b.ply --ascii"] {
        folder
            .run(&format!(
                "convert --guid 2pSuf3sfDO29uR2bzQAEep house.ifc {name}"
            ))
            .exits(0);
        assert_near(&folder.volumes(&name[..5]), &volumes[1..2], 1e-5);
    }
}

#[test]
fn glb_has_named_nodes_shared_meshes_and_glass() {
    let folder = Folder::new();
    folder.run("convert house.ifc a.glb").exits(0);
    let (gltf, _) = folder.glb("a.glb");
    let node = |name: &str| {
        elements(&gltf["nodes"])
            .find(|node| node["name"] == name)
            .unwrap()
    };
    assert_eq!(
        node("Roof")["extras"],
        serde_json::json!({"type": "IfcRoof", "GlobalId": "1NoocQW1TTEAnn4hMstoH4"})
    );
    assert!(
        node("South window")["mesh"].is_u64()
            && node("South window")["mesh"] == node("East window")["mesh"]
    );
    assert_eq!(
        elements(&gltf["materials"])
            .filter(|material| material["alphaMode"] == "BLEND")
            .count(),
        1
    );
}

#[test]
fn flat_faces_shade_flat_and_round_ones_smooth() {
    let folder = Folder::new();
    let normals = |guid: &str| {
        folder
            .run(&format!("convert house.ifc a.glb --guid {guid}"))
            .exits(0);
        folder.glb("a.glb").0["accessors"][1]["count"]
            .as_u64()
            .unwrap()
    };
    assert_eq!(normals("394OuqH1rLaRGZuXKAq0yq"), 24);
    // Each corner of a column has one normal for the cap, and one for both facets beside it.
    let column = normals("0ZM5jUD4fK6eRvztI4Z5zO");
    assert_eq!(
        column,
        2 * folder.run("check a.glb --json").json()["items"][0]["shells"][0]["vertices"]
            .as_u64()
            .unwrap()
    );
}

#[test]
fn a_far_model_keeps_its_detail_in_every_format() {
    let mut file = Ifc::new();
    let item = file.brep(&cube([5e6, 4e5, 0.0], 0.01));
    let folder = Folder::with("far.ifc", file.product("", [1e5, 0.0, 0.0], &[item]).text());
    for name in ["a.glb", "a.obj", "a.ply", "a.stl"] {
        let run = folder.run(&format!("convert far.ifc {name}")).exits(0);
        assert_eq!(
            run.err.contains("add 5100000 400000 0"),
            name == "a.stl",
            "{}",
            run.err
        );
        assert_near(&folder.volumes(name), &[1e-6], 1e-11);
    }
}

#[test]
fn filters_choose_by_type_and_refuse_a_misspelling() {
    let folder = Folder::new();
    assert_eq!(
        folder.volumes("house.ifc --type IfcWall,ifccolumn").len(),
        6
    );
    assert_eq!(folder.volumes("house.ifc --exclude-type IfcWall").len(), 7);
    assert_eq!(folder.volumes("house.ifc --include-hidden").len(), 14);
    assert_near(
        &folder.volumes("house.ifc --type IfcWall --ignore-openings")[..2],
        &[3.12, 3.12],
        1e-9,
    );
    assert!(
        folder
            .run("convert house.ifc a.glb --type IfcWal")
            .exits(2)
            .err
            .contains("IfcWal")
    );
    assert!(
        folder
            .run("convert house.ifc a.glb --guid nobody")
            .exits(2)
            .err
            .contains("nobody")
    );
}

#[test]
fn one_bad_product_is_named_and_the_others_are_written() {
    let mut file = Ifc::new();
    let (good, odd) = (
        file.brep(&cube([0.0; 3], 1.0)),
        file.add("IFCPLANARBOX(1.,1.,$)"),
    );
    file.product("Good", [0.0; 3], &[good])
        .product("Lost", [0.0; 3], &["#9999".into()])
        .product("Odd", [0.0; 3], &[odd]);
    let folder = Folder::with("a.ifc", file.text());
    let run = folder.run("convert a.ifc a.obj").exits(1);
    assert!(
        run.err.contains("\"Lost\": #9999") && run.err.contains("by type: 1 IFCPLANARBOX"),
        "{}",
        run.err
    );
    assert_near(&folder.volumes("a.obj"), &[1.0], 1e-12);
}

#[test]
fn holes_stay_unless_repair_is_asked_for_but_rounding_is_no_hole() {
    let folder = Folder::with("a.ifc", Ifc::of("", &cube([0.0; 3], 2.0)[1..]));
    folder.run("convert a.ifc open.obj").exits(0);
    folder.run("convert a.ifc closed.obj --repair").exits(0);
    assert_eq!(folder.rules("open.obj"), ["boundary-edge"]);
    assert_near(&folder.volumes("closed.obj"), &[8.0], 1e-12);

    let rounded = [
        &cube([0.0, 0.0, 1e-12], 2.0)[..1],
        &cube([0.0; 3], 2.0)[1..],
    ]
    .concat();
    folder.write("b.ifc", Ifc::of("", &rounded));
    assert_near(&folder.volumes("b.ifc"), &[8.0], 1e-9);
}

#[test]
fn faceted_ifc_has_only_sound_breps_and_nothing_left_to_cut() {
    let folder = Folder::new();
    folder.run("convert house.ifc a.ifc").exits(0);
    assert!(!folder.text("a.ifc").contains("IFCEXTRUDEDAREASOLID"));
    assert!(folder.rules("a.ifc").is_empty());
    assert_near(
        &folder.volumes("a.ifc --ignore-openings --include-hidden"),
        &folder.volumes("house.ifc"),
        1e-9,
    );
    let colours = |name: &str| {
        folder.run(&format!("convert {name} a.glb")).exits(0);
        folder.glb("a.glb").0["materials"].clone()
    };
    assert_eq!(colours("a.ifc"), colours("house.ifc"));
}
