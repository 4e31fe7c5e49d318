//! PLY, as programs really write it.

use brepsmith::Severity;

use crate::fixture::*;
use crate::meshes::*;

#[test]
fn ply_with_further_properties_and_elements() {
    let header = format!(
        "ply\nformat ascii 1.0\ncomment C:\\scans\\\nobj_info x\nelement camera 1\nproperty float x\n\
         {XYZ}property uchar red\nproperty float nx\n{}property list uchar float texcoord\n\
         element edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n",
        CORNERS.replace("uchar int vertex_indices", "uint8 uint32 vertex_index"),
    );
    assert_wedge(
        "a.ply",
        header
            + "9\n"
            + &points("", " 255 nan")
            + &faces("3 ", |i| i.to_string(), " 2 0.5 0.5")
            + "0 1\n",
    );
}

#[test]
fn binary_ply_in_both_byte_orders() {
    for order in ["little", "big"] {
        let ordered = |little: &[u8]| match order {
            "little" => little.to_vec(),
            _ => little.iter().rev().copied().collect(),
        };
        let header = format!("ply\nformat binary_{order}_endian 1.0\n{XYZ}{CORNERS}end_header\n");
        let mut content = header
            .replace("float z", "double z")
            .replace(" int ", " short ")
            .replace('\n', "\r\n")
            .into_bytes();
        for [x, y, z] in POINTS {
            content.extend(
                [
                    &x.to_le_bytes()[..],
                    &y.to_le_bytes(),
                    &f64::from(z).to_le_bytes(),
                ]
                .map(ordered)
                .concat(),
            );
        }
        for face in FACES {
            content.extend(
                [3].into_iter()
                    .chain(face.map(|i| ordered(&(i as i16).to_le_bytes())).concat()),
            );
        }
        assert_wedge("a.ply", &content);
        assert_noted(
            "a.ply",
            [&content, &b"more"[..]].concat(),
            Severity::Warning,
            "4 bytes follow",
        );
        assert_refused("a.ply", &content[..content.len() - 1], "truncated");
    }
}

#[test]
fn ply_triangle_strips() {
    let strips = "element tristrips 1\nproperty list int int vertex_indices\n";
    let header = format!("ply\nformat ascii 1.0\n{XYZ}{strips}end_header\n");
    assert_wedge("a.ply", header + &points("", "") + "9 0 2 1 3 -1 1 3 0 2\n");
}

#[test]
fn damaged_ply() {
    assert_refused(
        "a.ply",
        ply().replace("3 1 2 3", "3 1 2 4"),
        "line 17: face 4 uses a vertex that is not there",
    );
    assert_refused(
        "a.ply",
        ply().replace("face 4", "face 3"),
        "line 17: expected the end of the file",
    );
    assert_refused("a.ply", ply().replace("face 4", "face 5"), "truncated");
    assert_refused(
        "a.ply",
        ply().replace("float z", "float w"),
        "no x, y and z",
    );
}

#[test]
fn ply_whose_faces_list_no_corners_says_so() {
    let other = ply().replace("vertex_indices", "corners");
    assert_refused("a.ply", other, "gives faces no vertex_indices");
}

#[test]
fn a_row_of_ply_ends_with_its_line_if_each_has_one() {
    let header = format!("ply\nformat ascii 1.0\n{XYZ}{CORNERS}end_header\n");
    let rows = |after: &str| points("", after) + &faces("3 ", |i| i.to_string(), after);
    read_guessing(
        "a.ply",
        format!("{header}{}", rows(" 3 1")),
        &["extra-values"],
    )
    .has_volume(1.5);
    assert_wedge("a.ply", format!("{header}{}", rows("").replace('\n', " ")));
    assert_wedge("a.ply", format!("{header}{}", rows("").replace(' ', "\n")));
}
