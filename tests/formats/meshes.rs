//! A wedge of volume 1.5 in each mesh format, and STL and OBJ as programs really write them.

use brepsmith::{MeshOptions, Model, ReadOptions, Severity, Unit};

use crate::fixture::*;

pub const POINTS: [[f32; 3]; 4] = [
    [0.0, 0.0, 0.0],
    [3.0, 0.0, 0.0],
    [0.0, 2.0, 0.0],
    [0.0, 0.0, 1.5],
];
pub const FACES: [[usize; 3]; 4] = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];

pub fn points(before: &str, after: &str) -> String {
    POINTS
        .map(|[x, y, z]| format!("{before}{x} {y} {z}{after}\n"))
        .concat()
}

pub fn faces(before: &str, corner: impl Fn(usize) -> String, after: &str) -> String {
    FACES
        .map(|face| format!("{before}{}{after}\n", face.map(&corner).join(" ")))
        .concat()
}

fn facets(indices: &[[usize; 3]]) -> String {
    let vertex = |i: usize| {
        format!(
            "vertex {} {} {}\n",
            POINTS[i][0], POINTS[i][1], POINTS[i][2]
        )
    };
    let facet = |face: &[usize; 3]| {
        format!(
            "facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n",
            face.map(vertex).concat()
        )
    };
    indices.iter().map(facet).collect()
}

pub fn stl() -> String {
    format!("solid wedge\n{}endsolid wedge\n", facets(&FACES))
}

pub fn binary_stl(header: &str, count: u32) -> Vec<u8> {
    let facet = |face: [usize; 3]| {
        let numbers = [[f32::NAN; 3]]
            .into_iter()
            .chain(face.map(|i| POINTS[i]))
            .flatten();
        numbers.flat_map(f32::to_le_bytes).chain([0x1f, 0x80])
    };
    format!("{header:80}")
        .bytes()
        .chain(count.to_le_bytes())
        .chain(FACES.into_iter().flat_map(facet))
        .collect()
}

pub fn obj() -> String {
    format!(
        "o wedge\n{}{}",
        points("v ", ""),
        faces("f ", |i| (i + 1).to_string(), "")
    )
}

pub fn off() -> String {
    format!(
        "OFF\n4 4 6\n{}{}",
        points("", ""),
        faces("3 ", |i| i.to_string(), "")
    )
}

pub const XYZ: &str = "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n";
pub const CORNERS: &str = "element face 4\nproperty list uchar int vertex_indices\n";

pub fn ply() -> String {
    format!(
        "ply\nformat ascii 1.0\n{XYZ}{CORNERS}end_header\n{}{}",
        points("", ""),
        faces("3 ", |i| i.to_string(), "")
    )
}

#[track_caller]
pub fn assert_wedge(name: &str, content: impl AsRef<[u8]>) {
    read(name, content)
        .has_volume(1.5)
        .has_box([0.0; 3], [3.0, 2.0, 1.5]);
}

fn names(model: &Model) -> Vec<String> {
    model
        .items()
        .map(|item| item.products()[0].name().unwrap().to_string())
        .collect()
}

#[track_caller]
pub fn assert_noted(name: &str, content: impl AsRef<[u8]>, severity: Severity, words: &str) {
    let scene = open(name, content)
        .unwrap()
        .scene(&MeshOptions::default())
        .unwrap();
    let [note] = scene.diagnostics() else {
        panic!("not one note: {}", list(scene.diagnostics()))
    };
    assert!(
        note.severity() == severity && note.message().contains(words),
        "{note}"
    );
    approx::assert_relative_eq!(scene.product(0).unwrap().volume().unwrap(), 1.5);
}

#[test]
fn the_content_decides_the_format() {
    for content in [
        stl().into_bytes(),
        binary_stl("", 4),
        obj().into_bytes(),
        ply().into_bytes(),
        off().into_bytes(),
    ] {
        assert_wedge("download.ifc", content);
    }
}

#[test]
fn what_people_bring_by_mistake_is_named() {
    assert_refused("a.stl", "", "empty");
    assert_refused("a.stl", "<!DOCTYPE html><html>", "HTML page");
    assert_refused("a.ifc", "<?xml version=\"1.0\"?><ifcXML>", "ifcXML");
    assert_refused(
        "a.obj",
        "version https://git-lfs.github.com/spec/v1\n",
        "Git LFS",
    );
    assert_refused("a.ply", [0x1f, 0x8b, 8, 0], "gzip");
    assert_refused("a.off", "Office plans\n", "not IFC, STEP, STL");
    assert_refused("a.obj", points("v ", ""), "no face");
}

#[test]
fn the_unit_is_the_caller_s() {
    let mut options = ReadOptions::default();
    options.unit = Unit::Millimetre;
    let scene = Model::from_bytes("a.stl", stl(), &options)
        .unwrap()
        .scene(&MeshOptions::default())
        .unwrap();
    Measured::new(scene, 1e-9).has_volume(1.5e-9);
}

#[test]
fn a_binary_stl_header_may_say_anything() {
    for header in [
        "solid wedge",
        "COLOR=\u{7f}",
        "ply",
        "ISO-10303-21;",
        "solid facet",
    ] {
        assert_wedge("a.stl", binary_stl(header, 4));
    }
    assert_wedge(
        "a.STL",
        [binary_stl("solid wedge", 4), vec![0; 200]].concat(),
    );
}

#[test]
fn a_binary_stl_with_a_wrong_count() {
    assert_noted(
        "a.stl",
        binary_stl("streamed", 0),
        Severity::Warning,
        "4 were read",
    );
    assert_refused("a.stl", binary_stl("solid", 5), "truncated");
    let mut broken = binary_stl("", 4);
    broken[146..150].copy_from_slice(&f32::NAN.to_le_bytes());
    assert_refused("a.stl", broken, "triangle 2");
}

#[test]
fn text_stl_in_loose_spellings() {
    for text in [
        stl().replace('\n', " "),
        stl().replace(" wedge", ""),
        stl().replace("normal 0 0 0", "normal -1.#IND00 nan 1.#QNAN"),
        stl()
            .replace("1.5", "+1.500000E+000")
            .replace("vertex 0", "vertex -0"),
        stl().replace("end", "end "),
        stl().replace("solid wedge\nf", "f"),
        format!("# from a scanner\n{}", stl()),
    ] {
        assert_wedge("a.stl", text);
    }
}

#[test]
fn damaged_text_stl() {
    assert_noted(
        "a.stl",
        stl().replace("endsolid wedge\n", ""),
        Severity::Error,
        "truncated",
    );
    assert_refused(
        "a.stl",
        &stl()[..stl().rfind("vertex").unwrap() + 8],
        "truncated",
    );
    assert_refused(
        "a.stl",
        stl().replacen("vertex 0 2", "vertex O 2", 1),
        "line 5: expected a finite number, found `O`",
    );
    assert_refused(
        "a.stl",
        stl().replacen("vertex 0 2 0\n", "", 1),
        "fewer than three",
    );
}

#[test]
fn solids_are_objects_unless_they_are_the_sides_of_one() {
    assert_eq!(
        names(&open("a.stl", stl() + &stl().replace("wedge", "spare part")).unwrap()),
        ["wedge", "spare part"]
    );
    let sides = FACES.map(|face| format!("solid side\n{}endsolid\n", facets(&[face])));
    read_guessing("a.stl", sides.concat(), &["joined-objects"])
        .has_volume(1.5)
        .has_box([0.0; 3], [3.0, 2.0, 1.5]);
}

#[test]
fn obj_corners_in_every_form() {
    let vertices = points("v ", " 0.5 0.5 0.5")
        + "vt 0 0\nvn 0 0 1\nmtllib missing.mtl\ng side\nusemtl red\ns off\n";
    for suffix in ["", "/1", "//1", "/1/1", "//"] {
        assert_wedge(
            "a.obj",
            vertices.clone() + &faces("f ", |i| format!("{}{suffix}", i + 1), " # a side"),
        );
        assert_wedge(
            "a.obj",
            vertices.clone() + &faces("f ", |i| format!("{}{suffix}", i as i32 - 4), ""),
        );
    }
    assert_wedge(
        "a.obj",
        faces("f \\\n", |i| (i + 1).to_string(), "") + &points("v ", ""),
    );
}

#[test]
fn obj_polygons_stay_whole() {
    let model = open(
        "a.obj",
        "v 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nf 3 4 5 6 1 2\n",
    )
    .unwrap();
    let shell = &model.item(1).unwrap().shells().unwrap()[0];
    assert_eq!((shell.faces().len(), shell.triangulate().area()), (1, 3.0));
}

#[test]
fn obj_objects_keep_their_names_and_global_ids() {
    let second = format!(
        "o 2O2Fr$t4X7Zf8NOew3FLOH Front wall\n{}",
        faces("f ", |i| (i + 1).to_string(), "")
    );
    let model = open("a.obj", obj() + &second).unwrap();
    assert_eq!(names(&model), ["wedge", "Front wall"]);
    assert_eq!(
        model.item(2).unwrap().products()[0].guid(),
        "2O2Fr$t4X7Zf8NOew3FLOH"
    );
}

#[test]
fn obj_lines_are_reported_and_bad_faces_refused() {
    assert_noted(
        "a.obj",
        obj() + "l 1 2\nf 1 2\np 3\n",
        Severity::Warning,
        "line 10: this statement and 2 more",
    );
    assert_refused(
        "a.obj",
        obj() + "f 1 2 9\n",
        "line 10: a face uses vertex 9, but there are 4",
    );
    assert_refused(
        "a.obj",
        obj() + "f 0 1 2\n",
        "line 10: expected the index of a vertex",
    );
    assert_refused("a.obj", obj() + "f 1 2", "truncated");
}

#[test]
fn names_in_a_code_page_are_guessed_or_given() {
    let content = [b"o T\xfcr gr\xfcn", &obj().as_bytes()[7..]].concat();
    assert_noted(
        "a.obj",
        &content,
        Severity::Warning,
        "windows-1252; --encoding",
    );
    assert_eq!(names(&open("a.obj", content).unwrap()), ["Tür grün"]);
    let mut options = ReadOptions::default();
    options.encoding = Some("shift_jis".into());
    let content = [b"solid \x92\x8c", &stl().as_bytes()[11..]].concat();
    assert_eq!(
        names(&Model::from_bytes("a.stl", content, &options).unwrap()),
        ["柱"]
    );
}

#[test]
fn a_mesh_whose_bytes_are_forgotten_is_saved_anew() {
    let (folder, content) = (
        tempfile::tempdir().unwrap(),
        format!("# a remark\n{}", obj()),
    );
    let path = folder.path().join("saved.obj");
    for forget_bytes in [false, true] {
        let mut options = ReadOptions::default();
        options.forget_bytes = forget_bytes;
        let model = Model::from_bytes("a.obj", content.clone(), &options).unwrap();
        model.save(&path).unwrap();
        let saved = std::fs::read_to_string(&path).unwrap();
        assert_eq!(saved == content, !forget_bytes);
        assert_eq!(saved.matches("\nf ").count(), FACES.len());
    }
}

#[test]
fn a_padded_stl_may_have_any_title() {
    for title in [
        "glTF scene",
        "12 facets",
        "solid facet",
        "ply",
        "OFF",
        "ISO-10303-21;",
    ] {
        for padding in [0, 2] {
            assert_wedge("a.bin", [binary_stl(title, 4), vec![0; padding]].concat());
        }
    }
}

#[test]
fn obj_groups_are_objects_on_request() {
    let text = format!(
        "{}g base\nf 1 3 2\ng sides\nf 1 2 4\nf 1 4 3\ng base\nf 2 3 4\n",
        points("v ", "")
    );
    assert_wedge("a.obj", &text);
    let mut options = ReadOptions::default();
    options.groups = true;
    let model = Model::from_bytes("a.obj", text, &options).unwrap();
    assert_eq!(names(&model), ["base", "sides"]);
    assert!(
        model
            .items()
            .all(|item| item.shells().unwrap()[0].faces().len() == 2)
    );
}

#[test]
fn a_name_is_cut_to_what_ifc_allows() {
    let folder = tempfile::tempdir().unwrap();
    let (path, model) = (
        folder.path().join("a.ifc"),
        open("a.stl", stl().replace("wedge", &"ü".repeat(300))).unwrap(),
    );
    assert!(
        list(
            model
                .convert(&path, &Default::default())
                .unwrap()
                .diagnostics()
        )
        .contains("255")
    );
    let written = std::fs::read_to_string(&path).unwrap();
    assert!(
        written
            .lines()
            .all(|line| line.matches("00FC").count() <= 255)
    );
    assert_eq!(
        read("a.ifc", written).product().info().name(),
        Some(&"ü".repeat(255)[..])
    );
}
