//! 3MF as it is read: the wedge of volume 1.5 in packages that are built here.

use std::io::{Cursor, Write};

use brepsmith::{CheckOptions, ErrorKind, Limits, Model, ReadOptions, Rule, Severity, Unit};

use crate::fixture::*;
use crate::meshes::{FACES, POINTS, assert_noted, assert_wedge};

const SCHEMAS: &str = "http://schemas.microsoft.com/3dmanufacturing";
const ITEM: &str = r#"<item objectid="1"/>"#;

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn relationships(target: &str) -> String {
    format!(
        r#"<Relationships><Relationship Target="/a.png" Type="thumbnail"/>
<Relationship Target="{target}" Type="{SCHEMAS}/2013/01/3dmodel"/></Relationships>"#
    )
}

/// With a root and a second part.
fn package_of(root: impl AsRef<[u8]>, other: &str) -> Vec<u8> {
    zipped(&[
        ("_rels/.rels", relationships("/3D/root.model").as_bytes()),
        ("3D/root.model", root.as_ref()),
        ("3D/Objects/other one.model", other.as_bytes()),
    ])
}

fn package(root: impl AsRef<[u8]>) -> Vec<u8> {
    package_of(root, "")
}

/// In metres. Its resources start on line 2.
fn model(resources: &str, build: &str) -> String {
    let spaces = format!(
        r#"xmlns="{SCHEMAS}/core/2015/02" xmlns:m="{SCHEMAS}/material/2015/02" xmlns:p="{SCHEMAS}/production/2015/06" xmlns:x="urn:x""#
    );
    format!(
        "<model unit=\"meter\" {spaces}><resources>\n{resources}</resources><build>{build}</build></model>"
    )
}

/// Its vertices follow its first line, and its triangles follow those.
fn wedge(id: u32, attributes: &str) -> String {
    let points = POINTS
        .map(|[x, y, z]| format!("<vertex x=\"{x}\" y=\"{y}\" z=\"{z}\"/>\n"))
        .concat();
    let faces = FACES
        .map(|[a, b, c]| format!("<triangle v1=\"{a}\" v2=\"{b}\" v3=\"{c}\"/>\n"))
        .concat();
    format!(
        "<object id=\"{id}\" {attributes}><mesh><vertices>\n{points}</vertices><triangles>{faces}</triangles></mesh></object>"
    )
}

fn group(id: u32, attributes: &str, components: &[String]) -> String {
    let components = components.iter().map(|own| format!("<component {own}/>"));
    let components = String::from_iter(components);
    format!(r#"<object id="{id}" {attributes}><components>{components}</components></object>"#)
}

fn plain() -> String {
    model(&wedge(1, ""), ITEM)
}

fn edited(from: &str, to: &str) -> Vec<u8> {
    assert!(plain().contains(from), "{from}");
    package(plain().replacen(from, to, 1))
}

fn rules(content: Vec<u8>) -> Vec<Rule> {
    let report = open("a.3mf", content)
        .unwrap()
        .check(&CheckOptions::default());
    report.findings().map(|(_, own)| own.rule()).collect()
}

#[test]
fn it_is_told_by_its_content_however_that_is_spelt() {
    assert_wedge("a.ifczip", package(plain()));
    let utf16 = Vec::from_iter(
        format!("\u{feff}{}", plain())
            .encode_utf16()
            .flat_map(u16::to_le_bytes),
    );
    assert_wedge("a.3mf", package(utf16));
    assert_wedge(
        "a.3mf",
        package(format!(
            "\u{feff}<?xml version='1.0'?><!-- a -->{}",
            plain()
        )),
    );
    assert_wedge(
        "a.3mf",
        edited(
            r#"x="3" y="0" z="0"/>"#,
            "z='0' y = ' 0 '\r\nx='+.3e1'></vertex>",
        ),
    );
    let prefixed = plain()
        .replace('<', "<c:")
        .replace("<c:/", "</c:")
        .replace("xmlns=", "xmlns:c=");
    assert_wedge("a.3mf", package(prefixed));
    let names = relationships("./3d/A%20b.model");
    assert_wedge(
        "a.3mf",
        zipped(&[
            ("3D/a b.model", plain().as_bytes()),
            ("_rels/.rels", names.as_bytes()),
        ]),
    );
}

#[test]
fn its_unit_wins_over_the_caller_s() {
    let mut options = ReadOptions::default();
    options.unit = Unit::Foot;
    let units = [
        ("micron", 1e-6),
        ("millimeter", 1e-3),
        ("centimeter", 0.01),
        ("inch", 0.0254),
        ("foot", 0.3048),
    ];
    let stated = units.map(|(name, metres)| (format!("unit=\"{name}\""), metres));
    for (attribute, metres) in stated.into_iter().chain([(String::new(), 1e-3)]) {
        let model =
            Model::from_bytes("a.3mf", edited("unit=\"meter\"", &attribute), &options).unwrap();
        let volume = model
            .scene(&Default::default())
            .unwrap()
            .product(0)
            .unwrap()
            .volume();
        approx::assert_relative_eq!(volume.unwrap() / f64::powi(metres, 3), 1.5, epsilon = 1e-9);
        assert!(!model.check(&CheckOptions::default()).has_errors());
    }
}

#[test]
fn components_nest_and_a_mirror_keeps_them_outward() {
    let mirrored = r#"objectid="1" transform="-1 0 0 0 1 0 0 0 1 0 0 5""#;
    let turned = r#"objectid="2" transform="0 1 0 -1 0 0 0 0 1 10 0 0""#;
    let resources =
        wedge(1, "") + &group(2, "", &[mirrored.into()]) + &group(3, "", &[turned.into()]);
    let content = package(model(
        &resources,
        r#"<item objectid="3" transform="2 0 0 0 2 0 0 0 2 0 0 1"/>"#,
    ));
    read("a.3mf", &content)
        .has_volume(12.0)
        .has_box([16.0, -6.0, 11.0], [20.0, 0.0, 14.0]);
    assert_eq!(rules(content), []);
}

#[test]
fn each_placed_mesh_is_a_product_with_the_nearest_name() {
    let both = [1, 2].map(|id| format!(r#"objectid="{id}""#));
    let about = r#"name="Pair" partnumber="0123456789012345678901""#;
    let resources = wedge(1, r#"name="A &amp; &#xE9;""#) + &wedge(2, "") + &group(3, about, &both);
    let content = package(model(
        &resources,
        r#"<item objectid="3"/><item objectid="2"/>"#,
    ));
    let model = open("file.3mf", content).unwrap();
    let products = Vec::from_iter(model.items().flat_map(|item| item.products()));
    assert_eq!(
        Vec::from_iter(products.iter().filter_map(|own| own.name())),
        ["A & é", "Pair", "file"]
    );
    let kept = products
        .iter()
        .map(|own| own.guid() == "0123456789012345678901");
    assert_eq!(Vec::from_iter(kept), [true, false, false]);
}

#[test]
fn a_path_leads_to_another_part_with_its_own_ids_and_unit() {
    let path = r#"p:path="/3D/Objects/other%20one.model" objectid="1""#;
    let other = model(&wedge(1, ""), r#"<item objectid="9"/>"#);
    let by_item = model("", &format!("<item {path}/>"));
    let by_component = model(&group(1, "", &[path.into()]), ITEM);
    for root in [by_item, by_component] {
        let root = root.replace("unit=\"meter\"", r#"unit="inch" requiredextensions="p m""#);
        assert_wedge("a.3mf", package_of(&root, &other));
        assert_refused(
            "a.3mf",
            package_of(root.replace("%20", ""), &other),
            "has no part",
        );
        assert_refused(
            "a.3mf",
            package_of(&root, &other[..400]),
            "one.model, line 6: the part is truncated",
        );
    }
}

#[test]
fn colours_go_by_object_triangle_and_corner() {
    let groups = r##"<basematerials id="5"><base name="PLA" displaycolor="#ff0000"/><base name="PET" displaycolor="#00FF0080"/></basematerials>
<m:colorgroup id="6"><m:color color="#000000"/><m:color color="#0000ff"/></m:colorgroup>"##;
    let object = wedge(1, r#"pid="5" pindex="0""#)
        .replace(r#"v2="1" v3="3""#, r#"v2="1" v3="3" p1="1""#)
        .replace(r#"v2="3" v3="2""#, r#"v2="3" v3="2" pid="6" p1="1""#)
        .replace(
            r#"v2="2" v3="3""#,
            r#"v2="2" v3="3" pid="6" p1="0" p2="0" p3="1""#,
        );
    let measured = read("a.3mf", package(model(&format!("{groups}{object}"), ITEM)));
    assert_eq!(
        measured.product().colors(),
        [
            [255, 0, 0, 255],
            [0, 255, 0, 128],
            [0, 0, 255, 255],
            [0, 0, 85, 255]
        ]
    );
}

#[test]
fn only_a_model_claims_to_be_closed() {
    let holed = plain().replace(r#"<triangle v1="1" v2="2" v3="3"/>"#, "");
    assert_eq!(rules(package(&holed)), [Rule::BoundaryEdge]);
    assert_eq!(
        rules(package(
            holed.replace("<object ", r#"<object type="surface" "#)
        )),
        []
    );
}

#[test]
fn equal_points_are_welded_unless_the_indices_are_watertight() {
    let with_more =
        |text: String, points: &str| text.replace("</vertices>", &format!("{points}</vertices>"));
    let cracked = plain().replace(r#"v1="0" v2="2""#, r#"v1="4" v2="2""#);
    assert_eq!(
        rules(package(with_more(
            cracked,
            r#"<vertex x="0" y="0" z="0"/>"#
        ))),
        []
    );

    // A second wedge, turned about the edge that the two share.
    let points = POINTS.map(|[x, y, z]| format!(r#"<vertex x="{}" y="{}" z="{z}"/>"#, -x, -y));
    let faces = FACES.map(|face| face.map(|i| i + 4));
    let faces = faces.map(|[a, b, c]| format!(r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#));
    let pair = with_more(plain(), &points.concat())
        .replace("</triangles>", &(faces.concat() + "</triangles>"));
    read("a.3mf", package(pair)).has_volume(3.0);
}

#[test]
fn what_is_not_read_is_named() {
    for (from, to, words) in [
        (
            "</mesh>",
            "<x:beamlattice><x:beam/></x:beamlattice></mesh>",
            "<x:beamlattice> is not read",
        ),
        (
            "<object",
            r#"<m:texture2d id="7"/><object"#,
            "<m:texture2d> is not read",
        ),
        (
            "<triangle ",
            r#"<triangle paint_color="4" "#,
            "`paint_color` of triangles",
        ),
        ("<object ", r#"<object pid="7" pindex="0" "#, "group 7"),
        ("<object ", r#"<object type="support" "#, "type `support`"),
        (
            "</resources>",
            &(wedge(2, "") + "</resources>"),
            "object 2 of 3D/root.model is not in the build",
        ),
        (
            "</resources><build>",
            r#"<object id="2"/></resources><build><item objectid="2"/>"#,
            "no triangles",
        ),
    ] {
        assert_noted("a.3mf", edited(from, to), Severity::Warning, words);
    }
}

#[test]
fn damage_is_refused_with_the_part_the_line_and_the_cause() {
    for (from, to, words) in [
        (
            r#"x="3""#,
            r#"x="NaN""#,
            "3D/root.model, line 4: expected a finite number for `x`",
        ),
        (r#"x="3""#, "", "line 4: <vertex> has no `x`"),
        (
            r#"x="3""#,
            r#"x="3" x="3""#,
            "line 4: <vertex> is malformed",
        ),
        (r#"v1="1""#, r#"v1="4""#, "line 10: vertex 4 is missing"),
        (
            r#"v1="1""#,
            r#"v1="-1""#,
            "line 10: expected a whole number",
        ),
        ("</mesh>", "</mess>", "line 11"),
        (
            r#"objectid="1""#,
            r#"objectid="2""#,
            "line 11: 3D/root.model has no object 2",
        ),
        ("<item ", r#"<item transform="1 0 0" "#, "12 numbers"),
        (
            "<item ",
            r#"<item transform="1e30 0 0 0 1 0 0 0 1 0 0 0" "#,
            "in its place",
        ),
        (
            "</resources>",
            r#"<object id="1"/></resources>"#,
            "two objects have the id 1",
        ),
        (ITEM, "", "no item in its build"),
        ("\"meter\"", "\"mile\"", "found `mile`"),
        (
            "<model ",
            r#"<model requiredextensions="x" "#,
            "needs the extension \"urn:x\"",
        ),
        (
            "<model ",
            "<!DOCTYPE model [<!ENTITY a \"b\">]><model ",
            "no DTD",
        ),
        (
            "<object ",
            r#"<object name="&a;" "#,
            "line 2: <object> is malformed",
        ),
    ] {
        assert_refused("a.3mf", edited(from, to), words);
    }
    assert_refused(
        "a.3mf",
        package(b"<model>\n\xff</model>"),
        "line 2: the text is not UTF-8",
    );
    assert_refused(
        "a.3mf",
        zipped(&[("a.model", b"")]),
        "_rels/.rels is missing",
    );
    assert_refused(
        "a.docx",
        zipped(&[("_rels/.rels", b"<Relationships/>")]),
        "names no 3D model",
    );
    assert_refused("a.model", plain(), "one part of a 3MF file");
}

#[test]
fn a_file_or_a_part_that_ends_anywhere_early_is_called_truncated() {
    let text = model(&wedge(1, r#"name="é &amp;""#), ITEM);
    for end in 0..text.len() {
        assert_refused("a.3mf", package(&text.as_bytes()[..end]), "truncated");
    }
    let whole = package(text);
    for end in 4..whole.len() {
        assert_refused("a.3mf", &whole[..end], "truncated");
    }
}

#[test]
fn cycles_and_what_is_past_a_limit_are_refused() {
    let cycle =
        group(1, "", &[r#"objectid="2""#.into()]) + &group(2, "", &[r#"objectid="1""#.into()]);
    assert_refused("a.3mf", package(model(&cycle, ITEM)), "contains itself");

    // Each level doubles the one below.
    let tower = |levels: u32| {
        let level = |id| group(id, "", &vec![format!(r#"objectid="{}""#, id + 1); 2]);
        model(
            &(String::from_iter((1..=levels).map(level)) + &wedge(levels + 1, "")),
            ITEM,
        )
    };
    let size = (tower(3).len() + relationships("/3D/root.model").len()) as u64;
    type Set = fn(&mut Limits, u64);
    let cases: [(Set, u64, &str); 4] = [
        (|limits, n| limits.max_depth = n as usize, 3, "--max-depth"),
        (|limits, n| limits.max_instances = n, 15, "--max-instances"),
        (|limits, n| limits.max_triangles = n, 32, "--max-triangles"),
        (
            |limits, n| limits.max_unzipped_bytes = n,
            size,
            "--max-unzipped-bytes",
        ),
    ];
    for (set, enough, flag) in cases {
        let open = |limit| {
            let mut options = ReadOptions::default();
            set(&mut options.limits, limit);
            Model::from_bytes("a.3mf", package(tower(3)), &options)
        };
        assert_eq!(open(enough).unwrap().items().count(), 8);
        let error = open(enough - 1).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains(flag),
            "{error}"
        );
    }
    assert_refused("a.3mf", package(tower(90)), "--max-instances");
}
