//! ifcXML in every command.

use std::io::{Cursor, Read, Write};

use crate::fixture::*;

const SHED: &str = include_str!("../../samples/shed.ifcxml");
const PLACE: &str = "line 89, id \"i4\"";

fn entries(bytes: Vec<u8>) -> Vec<(String, String)> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let count = archive.len();
    let entry = |index| {
        let (mut entry, mut text) = (archive.by_index(index).unwrap(), String::new());
        entry.read_to_string(&mut text).unwrap();
        (entry.name().unwrap().into_owned(), text)
    };
    (0..count).map(entry).collect()
}

fn with_zip(name: &str) -> Folder {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [(name, SHED), ("notes.txt", "kept")] {
        let options = zip::write::SimpleFileOptions::default();
        zip.start_file(name, options).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    Folder::with("a.ifczip", zip.finish().unwrap().into_inner())
}

#[test]
fn each_report_points_into_the_xml() {
    let folder = Folder::with("a.ifcxml", SHED);
    let run = folder
        .run("check a.ifcxml --html a.html --bcf a.bcf")
        .exits(1);
    assert!(
        run.out.contains(PLACE) && run.err.is_empty(),
        "{}{}",
        run.out,
        run.err
    );
    assert!(folder.text("a.html").contains(&PLACE.replace('"', "\\\"")));
    let topics = entries(folder.bytes("a.bcf"));
    let cited = PLACE.replace('"', "&quot;");
    assert!(topics.iter().any(|(_, text)| text.contains(&cited)));
}

#[test]
fn repair_and_convert_write_the_whole_model_as_step_text() {
    let folder = Folder::with("a.ifcxml", SHED);
    folder.run("repair a.ifcxml mended.ifc").exits(0);
    folder.run("convert a.ifcxml faceted.ifc --repair").exits(0);
    for name in ["mended.ifc", "faceted.ifc"] {
        assert!(folder.rules(name).is_empty());
        assert_near(&folder.volumes(name), &[1.25, 4.0], 1e-9);
        folder
            .run(&format!("convert {name} a.glb --tree --properties"))
            .exits(0);
        let (gltf, _) = folder.glb("a.glb");
        let node = |name: &str| elements(&gltf["nodes"]).position(|node| node["name"] == name);
        let wall = node("Wall").unwrap();
        let properties = &gltf["nodes"][wall]["extras"]["properties"];
        assert_eq!(properties["Pset_WallCommon"]["IsExternal"], true);
        let mut children = elements(&gltf["nodes"]).filter_map(|node| node["children"].as_array());
        assert!(children.any(|own| own.len() == 2 && own.contains(&wall.into())));
    }
}

#[test]
fn a_model_gives_the_same_output_in_both_forms() {
    let sound = SHED.replace("4 1 5\"", "4 1 5 1 3 2 1 4 3\"");
    let folder = Folder::with("a.ifcxml", sound);
    folder.run("repair a.ifcxml a.ifc").exits(0);
    for (command, output) in [
        ("convert", "b.obj"),
        ("convert", "b.ifc"),
        ("section --z 1", "b.svg"),
    ] {
        let [xml, text] = ["a.ifcxml", "a.ifc"].map(|input| {
            folder.run(&format!("{command} {input} {output}")).exits(0);
            folder.text(output)
        });
        assert_eq!(xml, text);
    }
}

#[test]
fn step_text_is_never_written_under_an_xml_name_or_over_the_xml() {
    let folder = with_zip("a.ifcxml");
    folder.write("a.ifcxml", SHED);
    folder.write("a.xml", SHED);
    folder.write("a.ifc", SHED);
    let zipped = folder.bytes("a.ifczip");
    for files in [
        "a.ifcxml a.ifcxml",
        "a.ifcxml b.ifcXML",
        "a.xml a.xml",
        "a.xml b.xml",
        "a.ifc a.ifc",
        "a.ifczip a.ifczip",
        "house.ifc b.ifcxml",
    ] {
        for command in ["repair", "convert"] {
            let run = folder.run(&format!("{command} {files}")).exits(2);
            assert!(run.err.contains(".ifc or .ifczip"), "{}", run.err);
        }
    }
    assert!(
        ["a.ifcxml", "a.xml", "a.ifc"]
            .iter()
            .all(|name| folder.text(name) == SHED)
    );
    assert_eq!(folder.bytes("a.ifczip"), zipped);
    assert!(!folder.path("b.xml").exists() && !folder.path("b.ifcxml").exists());
    folder.run("repair a.ifcxml --dry-run").exits(0);
}

#[test]
fn a_zip_is_read_and_keeps_its_other_entries() {
    for name in ["in/Shed.ifcXML", "in/Shed.xml"] {
        let folder = with_zip(name);
        assert_eq!(folder.rules("a.ifczip"), ["boundary-edge"]);
        folder.run("repair a.ifczip b.ifc").exits(0);
        folder.run("repair a.ifczip b.ifczip").exits(0);
        let expected = [
            ("in/Shed.ifc".into(), folder.text("b.ifc")),
            ("notes.txt".into(), "kept".into()),
        ];
        assert_eq!(entries(folder.bytes("b.ifczip")), expected);
    }
}
