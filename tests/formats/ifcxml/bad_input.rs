//! Damage costs only what it touches, and is said.

use brepsmith::{ErrorKind, Model, ReadOptions};

use super::fixture::*;
use crate::fixture::{assert_refused, open, scene_of};

fn cube(name: &str) -> String {
    wall(name, &body(&block("0 0 0", ["1"; 3])))
}

/// The names of the products that are meshed, and all that is said.
fn meshed(xml: &str) -> (Vec<String>, String) {
    let scene = scene_of("a.ifcxml", xml);
    let names = scene
        .products()
        .map(|own| own.info().name().unwrap().into());
    let said = scene.diagnostics().iter().map(|own| format!("{own}\n"));
    (names.collect(), said.collect())
}

#[test]
fn other_xml_is_named() {
    assert_refused("a.xml", "<ifc><decomposition/></ifc>", "IfcConvert");
    assert_refused(
        "a.xml",
        "\n<ids ifcVersion='IFC4'/>",
        "line 2: this XML is not ifcXML",
    );
    assert_refused("a.ifcxml", "<IfcWall/>", "its root is \"IfcWall\"");
    assert_refused("a.ifcxml", "<html><a href='a.ifcxml'/></html>", "HTML page");
    assert_refused(
        "a.xml",
        "<iso_10303_28><uos><Product/></uos></iso_10303_28>",
        "no entity",
    );
}

#[test]
fn a_file_that_is_cut_anywhere_is_called_truncated_and_gives_only_whole_shapes() {
    let entities = [PROJECT, &cube("Ä"), "<!-- a -->", &cube("B")].join("\n");
    let xml = format!("<?xml version='1.0'?>{}", ifc4(&entities));
    let ends = Vec::from_iter(
        xml.match_indices("</Representation>")
            .map(|(at, tag)| at + tag.len()),
    );
    for length in 1..xml.len() {
        let said = match open("a.ifcxml", &xml.as_bytes()[..length]) {
            Err(error) => error.to_string(),
            Ok(model) => {
                let scene = model.scene(&Default::default()).unwrap();
                let whole = ends.iter().filter(|end| **end <= length).count();
                assert_eq!(scene.products().count(), whole, "{length}");
                scene.diagnostics()[0].to_string()
            }
        };
        assert!(said.contains("truncated"), "{length}: {said}");
    }
}

#[test]
fn what_is_saved_of_a_truncated_file_is_truncated_too() {
    let read = Read::of(ifc4("<IfcWall Name='A'>\n<Description>half").replace("\n</ifcXML>", ""));
    read.has("#1=IFCWALL($,$,'A',$,")
        .says(&["error: line 3: the file is truncated: it ends within <Description>"]);
    let again = open("a.ifc", &read.text).unwrap().diagnostics();
    assert!(again[0].message().contains("truncated"));
}

#[test]
fn damaged_markup_costs_no_other_product() {
    for (from, to, words) in [
        (
            "</IfcWall>",
            "",
            "line 5: expected </IfcWall>, found </ifcXML>",
        ),
        ("</Items>", "</Itmes>", "expected </Items>, found </Itmes>"),
        (
            "<Position>",
            "</b><Position>",
            "line 3: expected </IfcBlock>, found </b>",
        ),
        (
            "XLength='1'",
            "XLength=1",
            "line 3: the tag <IfcBlock> is malformed",
        ),
        ("<Position>", "words<Position>", "line 3: `words` is text"),
    ] {
        let xml = ifc4(&[PROJECT, &cube("A").replace(from, to), &cube("B")].join("\n"));
        let (names, said) = meshed(&xml);
        assert!(
            names.contains(&"B".into()) && said.contains(words),
            "{names:?} {said}"
        );
    }
}

#[test]
fn a_reference_to_nothing_is_named_where_it_is_and_where_it_is_missed() {
    let lost = wall("A", &body("\n<IfcBlock href='other.ifcxml#i1'/>"));
    let (names, said) = meshed(&ifc4(&[PROJECT, &lost, &cube("B")].concat()));
    assert_eq!(names, ["B"]);
    let id = "line 3, id \"other.ifcxml#i1\"";
    assert!(
        said.starts_with(&format!("{id}: the id is referred to")),
        "{said}"
    );
    assert!(said.contains(&format!("({id}), which #")), "{said}");
}

#[test]
fn an_id_may_be_defined_twice_alike() {
    let axes = |id: &str, at: &str| {
        format!(
            "<IfcAxis2Placement3D id='{id}'><Location Coordinates='{at}'/></IfcAxis2Placement3D>\n"
        )
    };
    let user = |inside: &str| format!("<IfcPlane><Position>{inside}</Position></IfcPlane>");
    let alike = Read::of(ifc4(&(axes("i1", "0 0 0") + &user(&axes("i1", "0 0 0")))));
    assert_eq!(alike.says(&[]).has("=IFCPLANE(#1)").records().len(), 3);

    let unlike = axes("i1", "0 0 0") + &user(&axes("i1", "0 0 1"));
    let twice = "line 3, id \"i1\": the id is defined twice, differently";
    Read::of(ifc4(&unlike))
        .has("#3=IFCPLANE(#4)")
        .says(&[&format!("warning: {twice}")]);
    Read::of(ifc4(&(unlike + &user("<IfcAxis2Placement3D ref='i1'/>"))))
        .has("=IFCPLANE(#1)")
        .says(&[&format!("error: {twice}")]);
}

#[test]
fn whatever_is_left_out_is_said_once() {
    let entities = "<IfcWall id='i1' Height='1'/><IfcWall id='i2' Height='2'/>
        <IfcSlab id='i3'><Finish><IfcMaterial id='i4' Name='A'/></Finish></IfcSlab>
        <IfcMaterialLayer id='i5'><Material ref='i4' Name='B'/></IfcMaterialLayer>
        <IfcBeam id='i6' Name='C'><Name>D</Name></IfcBeam>
        <Extras/>";
    Read::of(ifc4(entities)).has("#4=IFCMATERIAL('A'").says(&[
        "warning: line 2, id \"i1\", and 1 more: IfcWall has no attribute Height in IFC4",
        "warning: line 3, id \"i3\": IfcSlab has no attribute Finish",
        "warning: line 4, id \"i5\": a reference has values of its own",
        "warning: line 5, id \"i6\": Name is given several times",
        "warning: line 6: <Extras> is no part of ifcXML",
    ]);
    let many = String::from_iter((0..300).map(|i| format!("<IfcWall A{i}=''/>")));
    let said = Read::of(ifc4(&many)).said;
    assert_eq!(said[100..], ["warning: the XML has 200 more warnings"]);
}

#[test]
fn a_type_from_another_schema_or_from_none_is_still_meshed() {
    let [bridge, draft] = ["IfcBridge", "IfcDraft"].map(|name| cube(name).replace("IfcWall", name));
    let curved = wall("C", &body("<IfcKnot id='k'/>"));
    let (names, said) = meshed(&ifc4(&[PROJECT, &bridge, &draft, &curved].join("\n")));
    assert_eq!(names, ["IfcBridge", "IfcDraft"]);
    for words in [
        "line 3: IfcBridge is not in IFC4, and is read as it is in IFC4X3",
        "line 4: IfcDraft is in no schema",
        "IFCKNOT (line 5, id \"k\"): this type is not supported",
    ] {
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn nesting_has_a_limit_that_can_be_raised() {
    let [opening, closing] = ["<InnerReference>", "</InnerReference>"].map(|tag| tag.repeat(9000));
    let xml = ifc4(&format!("<IfcReference>{opening}{closing}</IfcReference>"));
    let error = open("a.ifcxml", &xml).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_refused(
        "a.ifcxml",
        &xml,
        "limit of 2000 elements, which is 20 times --max-depth",
    );
    let mut options = ReadOptions::default();
    options.limits.max_depth = 500;
    let model = Model::from_bytes("a.ifcxml", xml, &options).unwrap();
    assert_eq!(saved(&model).matches("=IFCREFERENCE(").count(), 9000);
}
