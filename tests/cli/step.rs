//! STEP as an input and an output of the commands.

use crate::fixture::*;

#[test]
fn the_bytes_depend_on_neither_the_names_of_files_nor_the_threads() {
    let folder = Folder::new();
    folder.write("other.ifc", folder.bytes("house.ifc"));
    folder.run("convert house.ifc a.step --threads 1").exits(0);
    folder.run("convert other.ifc b.STP --threads 3").exits(0);
    assert!(folder.text("a.step").contains("MANIFOLD_SOLID_BREP"));
    assert!(folder.bytes("a.step") == folder.bytes("b.STP"));
}

#[test]
fn the_files_of_a_split_have_their_own_parts_and_one_offset() {
    let mut file = Ifc::new();
    let brep = [file.brep(&cube([0.0; 3], 1.0))];
    file.product("A", [10.0, 0.0, 0.0], &brep);
    file.product("B", [12.0, 0.0, 0.0], &brep);
    let folder = Folder::with("a.ifc", file.text());
    let line = "convert a.ifc a.step --split product --centre --output-unit cm";
    let listing = folder.run(line).exits(0).out;
    let names = Vec::from_iter(listing.lines().filter(|line| line.ends_with(".step")));
    assert_eq!(names.len(), 2);
    for text in names.into_iter().map(|name| folder.text(name)) {
        assert!(text.contains("'brepsmith:offset 1150 50 0'"));
        assert_eq!(text.matches("MANIFOLD_SOLID_BREP").count(), 1);
    }
}

#[test]
fn every_command_takes_step() {
    let folder = Folder::new();
    folder.run("convert house.ifc a.step").exits(0);
    folder
        .run("check a.step --html a.html --bcf a.bcf")
        .exits(0);
    folder.run("repair a.step b.step").exits(0);
    assert!(folder.bytes("a.step") == folder.bytes("b.step"));
    folder.run("convert a.step a.glb --threads 1").exits(0);
    folder.run("convert a.step b.glb --threads 3").exits(0);
    assert!(folder.bytes("a.glb") == folder.bytes("b.glb"));

    let [ifc, step] = ["house.ifc", "a.step"].map(|name| {
        folder
            .run(&format!("section {name} plan.dxf --z 1.2"))
            .exits(0);
        let measured = folder.run(&format!("measure {name} --json")).exits(0).out;
        let measured: serde_json::Value = serde_json::from_str(&measured).unwrap();
        let products = measured["products"].as_array().unwrap().iter();
        let litres = |own: &serde_json::Value| (own["volume"].as_f64().unwrap() * 1e3).round();
        let volumes = Vec::from_iter(products.map(|own| (own["guid"].clone(), litres(own))));
        (volumes, folder.text("plan.dxf").matches("POLYLINE").count())
    });
    assert_eq!(step, ifc);
}

#[test]
fn a_mesh_is_mended_into_step() {
    let mut faces = cube([0.0; 3], 1.0);
    faces.pop();
    let mut file = Ifc::new();
    let brep = [file.brep(&faces)];
    file.product("A", [0.0; 3], &brep);
    let folder = Folder::with("a.ifc", file.text());
    folder.run("convert a.ifc open.stl").exits(0);
    folder.run("repair open.stl a.step").exits(0);
    assert_eq!(folder.text("a.step").matches("=ADVANCED_FACE").count(), 6);
}
