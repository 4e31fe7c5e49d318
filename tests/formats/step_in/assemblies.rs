//! Placements, units, names and colours.

use std::collections::BTreeSet;

use brepsmith::{MeshOptions, WriteOptions};

use super::fixture::*;

/// A frame with two arms, each with a block that is turned a quarter.
fn frame() -> ([Part; 3], Vec<String>) {
    let parts = [
        Part::empty("Frame"),
        Part::empty("Arm"),
        Part::new("Block", &cube(2.0)),
    ];
    let [frame, arm, block] = &parts;
    let mut entities = Vec::from(parts.each_ref().map(Part::entities));
    entities.extend([
        frame.holds("1", arm, &at([0.0, 0.0, 10.0])),
        frame.holds("2", arm, &axes([0.0; 3], Z, Y)),
        arm.holds("3", block, &axes([5.0, 0.0, 0.0], Z, Y)),
    ]);
    (parts, entities)
}

const BLOCKS: [(&str, [i32; 6]); 2] = [
    ("Block", [3, 0, 10, 5, 2, 12]),
    ("Block", [-2, 3, 0, 0, 5, 2]),
];

#[test]
fn each_occurrence_of_a_part_is_a_product() {
    let model = open("a.stp", file(&frame().1)).unwrap();
    assert!(model.is_step() && !model.is_ifc());
    let scene = model.scene(&Default::default()).unwrap();
    assert_eq!((boxes(&scene), guesses(&scene)), (BLOCKS.into(), vec![]));
    let infos = Vec::from_iter(scene.products().map(|own| own.info().clone()));
    assert_ne!(infos[0].guid(), infos[1].guid());
    assert_eq!(model.items().next().unwrap().products(), infos);

    let mut options = MeshOptions::default();
    options.guids = vec![infos[1].guid().into()];
    assert_eq!(boxes(&model.scene(&options).unwrap()), BLOCKS[1..]);
    options.guids = vec!["nothing".into()];
    assert!(model.scene(&options).is_err());
}

#[test]
fn a_global_id_stays_when_the_file_is_numbered_anew() {
    let guids = |entities: &[String]| {
        let scene = scene(&file(entities));
        Vec::from_iter(scene.products().map(|own| own.info().guid().to_owned()))
    };
    let (_, mut entities) = frame();
    let before = guids(&entities);
    entities.insert(0, point([7.0; 3]));
    assert_eq!(guids(&entities), before);
}

#[test]
fn gltf_shares_a_part_and_may_nest_the_assemblies() {
    let (model, folder) = (
        open("a.stp", file(&frame().1)).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    let (path, mut options) = (folder.path().join("a.gltf"), WriteOptions::default());
    options.tree = true;
    assert!(
        model
            .convert(&path, &options)
            .unwrap()
            .diagnostics()
            .is_empty()
    );
    let gltf: serde_json::Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    assert_eq!(gltf["meshes"].as_array().unwrap().len(), 1);
    let nodes = gltf["nodes"].as_array().unwrap();
    let held = |name: &str| {
        let node = nodes.iter().find(|node| node["name"] == name).unwrap();
        let children = node["children"].as_array().unwrap().iter();
        Vec::from_iter(children.map(|child| &nodes[child.as_u64().unwrap() as usize]["name"]))
    };
    assert_eq!(held("Frame"), ["Arm", "Arm"]);
    assert_eq!(held("Arm"), ["Block"]);
}

#[test]
fn each_representation_has_the_unit_of_its_context() {
    let inch = converted("LENGTH", 25.4, MM);
    let metre = "@(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.))";
    let whole = Part::in_units("Whole", &origin(), &[metre, RADIAN]);
    let part = Part::in_units("Part", &cube(10.0), &[RADIAN, &inch]);
    let ends = [(&part, at([5.0, 0.0, 0.0])), (&whole, at([0.0, 1.0, 0.0]))];
    let placed = placement(&whole.usage("", &part), ends);
    let scene = scene(&file(&[whole.entities(), part.entities(), placed]));
    assert_eq!(boxes(&scene), [("Part", [-127, 1000, 0, 127, 1254, 254])]);
}

#[test]
fn a_context_with_no_unit_is_in_millimetres() {
    let scene = scene(&Part::in_units("A", &cube(3.0), &[RADIAN]).text());
    Measured::guessing(scene, 1e-9, &["no-step-unit"]).has_volume(27.0 * MM3);
}

#[test]
fn a_placement_may_name_the_assembly_first_or_be_a_mapped_item() {
    let (block, there) = (Part::new("Block", &cube(2.0)), axes([5.0, 0.0, 0.0], Z, Y));
    let whole = Part::empty("Whole");
    let reversed = placement(
        &whole.usage("", &block),
        [(&whole, there.clone()), (&block, origin())],
    );
    let map = format!("@REPRESENTATION_MAP({},{})", origin(), block.representation);
    let mapping = Part::new("Whole", &format!("@MAPPED_ITEM('',{map},{there})"));
    for entities in [
        vec![whole.entities(), reversed],
        vec![mapping.entities()],
        vec![mapping.entities(), mapping.usage("", &block)],
        vec![mapping.entities(), mapping.holds("", &block, &there)],
    ] {
        let scene = scene(&file(&[vec![block.entities()], entities].concat()));
        assert_eq!(boxes(&scene), [("Block", [3, 0, 0, 5, 2, 2])]);
    }
}

#[test]
fn an_operator_may_mirror_and_scale() {
    let shape = Part::new("", &cube(2.0)).representation;
    let [x, y, z] = [[-1.0, 0.0, 0.0], Y, Z].map(direction);
    let operator = format!(
        "@CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,{x},{y},{},3.,{z})",
        point(X)
    );
    let mapped = format!(
        "@MAPPED_ITEM('',@REPRESENTATION_MAP({},{shape}),{operator})",
        origin()
    );
    measure(&mapped)
        .has_volume(216.0 * MM3)
        .has_box([-5e-3, 0.0, 0.0], [1e-3, 6e-3, 6e-3]);
}

#[test]
fn a_part_has_the_shapes_that_are_related_to_its_own() {
    let (part, shape) = (Part::empty("A"), Part::new("", &cube(2.0)).representation);
    for ends in [
        [&part.representation, &shape],
        [&shape, &part.representation],
    ] {
        let related = format!(
            "@SHAPE_REPRESENTATION_RELATIONSHIP('','',{},{})",
            ends[0], ends[1]
        );
        let scene = scene(&file(&[part.entities(), related]));
        assert_eq!(
            (boxes(&scene), guesses(&scene)),
            (vec![("A", [0, 0, 0, 2, 2, 2])], vec![])
        );
    }
}

#[test]
fn a_solid_of_no_part_is_shown_only_if_nothing_else_is() {
    let alone = scene(&file(&[Part::new("Loose", &cube(2.0)).representation]));
    assert_eq!(
        (boxes(&alone)[0].0, guesses(&alone)),
        ("Loose", vec!["loose-shape"])
    );
    let beside = scene(&file(&[Part::new("A", &cube(1.0)).entities(), cube(2.0)]));
    assert_eq!(boxes(&beside), [("A", [0, 0, 0, 1, 1, 1])]);
    assert!(guesses(&beside)[0].contains("in the shape of no part"));
}

#[test]
fn a_face_or_an_occurrence_may_override_the_colour_of_a_solid() {
    let ([frame, arm, _], mut entities) = frame();
    let rgb = "@COLOUR_RGB('',0.2,0.4,0.6)";
    let glass = format!(
        "@SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{rgb},(@SURFACE_STYLE_TRANSPARENT(0.8)))"
    );
    let glass = format!(
        "(@PRESENTATION_STYLE_ASSIGNMENT((@SURFACE_STYLE_USAGE(.BOTH.,@SURFACE_SIDE_STYLE('',({glass}))))))"
    );
    let plain = format!("@STYLED_ITEM('',{},{})", named_colour("red"), cube(2.0));
    entities.extend([
        format!(
            "@OVER_RIDING_STYLED_ITEM('',{glass},{},{plain})",
            cube_faces(0.0, 2.0)[0]
        ),
        format!(
            "@CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',{},{},{plain},({}))",
            named_colour("blue"),
            cube(2.0),
            frame.usage("2", &arm)
        ),
    ]);
    let scene = scene(&file(&entities));
    let colours =
        |index| Vec::from_iter(BTreeSet::from_iter(scene.product(index).unwrap().colors()));
    assert_eq!(colours(0), [[51, 102, 153, 51], [255, 0, 0, 255]]);
    assert_eq!(colours(1), [[0, 0, 255, 255], [51, 102, 153, 51]]);
}

#[test]
fn names_are_decoded_and_anchors_are_passed_over() {
    let text = Part::new(r"Bl\X2\00F6\X0\ck''s", &cube(1.0)).text();
    let text = text.replace("DATA;", "ANCHOR;\n<8f2c-1>=#1;\nENDSEC;\nDATA;");
    let scene = scene(&text);
    assert_eq!((boxes(&scene)[0].0, guesses(&scene)), ("Blöck's", vec![]));
}
