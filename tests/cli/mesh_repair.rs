//! `repair` of mesh files: the verdict is that of the written file, and colours survive.

use brepsmith::Polygon;

use crate::fixture::*;

const FORMATS: [&str; 7] = ["obj", "glb", "gltf", "stl", "ply", "off", "ifc"];

fn on_one_edge() -> String {
    obj(&[cube([0.0; 3], 1.0), cube([1.0, 1.0, 0.0], 1.0)].concat())
}

#[test]
fn the_exit_code_is_that_of_checking_the_written_file() {
    let bodies = [cube([0.0; 3], 1.0), cube([1.0, 1.0, 0.0], 1.0)];
    let inputs = [
        on_one_edge(),
        obj(&cube([0.0; 3], 1.0)[..1]),
        format!("o a\n{}o b\n{}", obj(&bodies[0][1..]), obj(&bodies[1])),
    ];
    let mut codes = Vec::new();
    for input in inputs {
        let folder = Folder::with("a.obj", input);
        for format in FORMATS {
            let foreseen = folder
                .run(&format!("repair a.obj b.{format} --dry-run"))
                .code;
            assert!(!folder.path(&format!("b.{format}")).exists());
            let run = folder
                .run(&format!("repair a.obj b.{format}"))
                .exits(foreseen);
            assert_eq!(run.out.contains("the written file fails"), run.code == 1);
            assert!(run.code == 0 || run.err.contains("cannot"), "{}", run.err);
            codes.push(
                folder
                    .run(&format!("check b.{format}"))
                    .exits(run.code)
                    .code,
            );
        }
    }
    assert_eq!(
        codes,
        [[0; 7], [1, 1, 1, 1, 1, 1, 0], [0, 0, 0, 1, 1, 1, 0]].concat()
    );
}

#[test]
fn bodies_that_touch_are_objects_where_the_format_has_any() {
    let folder = Folder::with("a.obj", on_one_edge());
    for format in FORMATS {
        let run = folder.run(&format!("repair a.obj b.{format}")).exits(0);
        let is_flat = ["stl", "ply", "off"].contains(&format);
        assert_eq!(run.err.contains("cannot keep apart"), is_flat);
        assert_near(
            &folder.volumes(&format!("b.{format}")),
            if is_flat { &[2.0] } else { &[1.0, 1.0] },
            1e-3,
        );
    }
}

#[test]
fn a_stray_goes_if_it_is_hidden_and_is_otherwise_kept_as_a_thin_solid() {
    let stray = |z: f64| Polygon::from([[0.5, 0.5, z], [1.5, 0.5, z], [0.5, 1.5, z]]);
    let folder = Folder::with(
        "a.obj",
        obj(&[cube([0.0; 3], 2.0), vec![stray(1.0), stray(3.0)]].concat()),
    );
    let report = folder.run("repair a.obj b.obj").exits(0).out;
    assert!(report.contains("remove-strays: 1") && report.contains("thicken-sheets: 1"));
    assert_near(&folder.volumes("b.obj"), &[8.0], 1e-4);
    assert!(folder.text("b.obj").contains("v 1.5 0.5 3\n"));
}

#[test]
fn a_flat_sheet_is_made_a_solid_only_on_request() {
    let folder = Folder::with("a.obj", obj(&cube([0.0; 3], 1.0)[..1]));
    assert!(
        folder
            .run("repair a.obj b.obj")
            .exits(1)
            .out
            .contains("1 left unchanged")
    );
    assert_eq!(folder.text("b.obj"), folder.text("a.obj"));
    folder.run("repair a.obj b.obj --close-sheets").exits(0);
    assert_near(&folder.volumes("b.obj"), &[1e-4], 1e-6);
}

/// The colour of each face of a file, by way of PLY.
fn face_colours(folder: &Folder, name: &str) -> Vec<String> {
    folder
        .run(&format!("convert {name} seen.ply --ascii"))
        .exits(0);
    let text = folder.text("seen.ply");
    let rows = text
        .lines()
        .map(|line| Vec::from_iter(line.split(' ')))
        .filter(|row| row.len() == 8);
    let mut colours: Vec<String> = rows.map(|row| row[4..].join(" ")).collect();
    colours.sort();
    colours.dedup();
    colours
}

#[test]
fn the_colours_of_faces_survive_in_every_format_that_has_any() {
    let [red, blue] = [0.0, 1.0].map(|low| obj(&cube([low; 3], 2.0)));
    let folder = Folder::with(
        "a.obj",
        format!("mtllib my paints.mtl\nusemtl red\n{red}usemtl blue\n{blue}"),
    );
    folder.write(
        "my paints.mtl",
        "newmtl red\nKd 1 0.2 0\nnewmtl blue\nd 0.4\nKd 0 0 1\n",
    );
    for format in FORMATS.into_iter().filter(|format| *format != "stl") {
        folder.run(&format!("repair a.obj b.{format}")).exits(0);
        assert_eq!(
            face_colours(&folder, &format!("b.{format}")),
            ["0 0 255 102", "255 51 0 255"],
            "{format}"
        );
    }
    assert!(folder.text("b.mtl").contains("newmtl red_"));
}

#[test]
fn the_colours_of_vertices_survive() {
    let corners = [
        "0 0 0 255 0 0",
        "1 0 0 0 255 0",
        "0 1 0 0 0 255",
        "0 0 1 200 100 50",
    ];
    let header = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
        property uchar red\nproperty uchar green\nproperty uchar blue\n\
        element face 3\nproperty list uchar int vertex_indices\nend_header";
    let folder = Folder::with(
        "a.ply",
        format!(
            "{header}\n{}\n3 0 2 1\n3 0 1 3\n3 2 0 3\n",
            corners.join("\n")
        ),
    );
    for format in ["obj", "glb", "ply", "off"] {
        folder.run(&format!("repair a.ply b.{format}")).exits(0);
        folder
            .run(&format!("convert b.{format} seen.ply --ascii"))
            .exits(0);
        // Turning glTF back to Z up rounds.
        let seen = folder.text("seen.ply").replace(".0000000000000002", "");
        assert!(
            corners
                .iter()
                .all(|corner| seen.contains(&format!("\n{corner} 255\n"))),
            "{format}: {seen}"
        );
    }
    assert!(
        folder
            .run("repair a.ply b.ifc")
            .exits(0)
            .err
            .contains("colours vary within faces")
    );
}

#[test]
fn a_library_outside_the_folder_is_not_read_and_a_lost_texture_is_reported() {
    let folder = Folder::with("red.mtl", "newmtl red\nKd 1 0 0\n");
    std::fs::create_dir(folder.path("below")).unwrap();
    folder.write(
        "below/a.obj",
        format!(
            "mtllib ../red.mtl\nusemtl red\nvt 0 0\n{}",
            obj(&cube([0.0; 3], 1.0)[1..])
        ),
    );
    assert!(
        folder
            .run("repair below/a.obj b.obj")
            .exits(0)
            .err
            .contains("not its textures")
    );
    assert!(!folder.path("b.mtl").exists());
}
