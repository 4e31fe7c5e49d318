//! Each text format, saved again as editors, locales and operating systems do.

use crate::fixture::*;
use crate::meshes::{self, assert_wedge};

fn ifc() -> String {
    let points = list(meshes::POINTS.map(|point| list(point.map(|x| format!("{x:?}")))));
    let faces = list(meshes::FACES.map(|face| list(face.map(|i| i + 1))));
    Ifc::of(&format!(
        "IfcTriangulatedFaceSet(IfcCartesianPointList3D({points}),$,.T.,{faces},$)"
    ))
    .text()
}

fn mesh_samples() -> [(&'static str, String); 4] {
    [
        ("a.stl", meshes::stl()),
        ("a.obj", meshes::obj()),
        ("a.ply", meshes::ply()),
        ("a.off", meshes::off()),
    ]
}

fn samples() -> impl Iterator<Item = (&'static str, String)> {
    mesh_samples().into_iter().chain([("a.ifc", ifc())])
}

#[test]
fn byte_order_marks_and_utf_16() {
    for (name, text) in samples() {
        assert_wedge(name, format!("\u{feff}{text}"));
        for text in [format!("\u{feff}{text}"), text] {
            for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_wedge(
                    name,
                    text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>(),
                );
            }
        }
    }
}

#[test]
fn line_ends_and_padding() {
    for (name, text) in samples() {
        for end in ["\r\n", "\r", "\r\r\n", "\n\n", " \t\n", "\n    "] {
            assert_wedge(name, text.replace('\n', end));
        }
        for padded in [
            text.trim_end().into(),
            format!("\n\n{text}\n\n"),
            format!("{text}\x1a"),
            format!("{text}\0\0\0"),
        ] {
            assert_wedge(name, padded);
        }
    }
}

#[test]
fn keywords_in_either_case() {
    for (name, text) in samples() {
        assert_wedge(name, text.to_uppercase());
        assert_wedge(name, text.to_lowercase());
    }
}

#[test]
fn spaces_and_numbers_of_mesh_files() {
    for (name, text) in mesh_samples() {
        for space in ["\t", "   ", "\u{a0}"] {
            assert_wedge(name, text.replace(' ', space));
        }
        for number in ["1,5", "+1.5", "15E-1", ".15e+01", "01.50"] {
            assert_wedge(name, text.replace("1.5", number));
        }
        assert_refused(name, text.replace("1.5", "1.000,5"), "found `1.000,5`");
    }
}

#[test]
fn a_decimal_comma_in_ifc_is_an_error() {
    let scene = open("a.ifc", ifc().replace("1.5", "1,5"))
        .unwrap()
        .scene(&Default::default())
        .unwrap();
    assert_eq!(scene.products().len(), 0);
    assert!(list(scene.diagnostics()).contains("IfcCartesianPointList3D"));
}

#[test]
fn ifc_names_in_each_spelling() {
    for raw in [
        r"T\X2\00FC\X0\r".as_bytes(),
        br"T\X\FCr",
        br"T\S\|r",
        "Tür".as_bytes(),
        b"T\xfcr",
    ] {
        let text = ifc();
        let (before, after) = text.split_once("Part").unwrap();
        let model = open("a.ifc", [before.as_bytes(), raw, after.as_bytes()].concat()).unwrap();
        assert_eq!(
            model.items().next().unwrap().products()[0].name(),
            Some("Tür")
        );
    }
}
