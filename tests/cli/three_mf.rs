//! 3MF as it is written, and in each command.

use std::io::{Cursor, Read, Write};

use brepsmith::{Model, Polygon, Shell, Solid};

use crate::fixture::*;

const PART: &str = "3D/3dmodel.model";

fn part(folder: &Folder, name: &str) -> String {
    let mut archive = zip::ZipArchive::new(Cursor::new(folder.bytes(name))).unwrap();
    let mut text = String::new();
    archive
        .by_name(PART)
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    text
}

/// Changes the model part of a file.
fn edit(folder: &Folder, name: &str, change: impl Fn(String) -> String) {
    let mut archive = zip::ZipArchive::new(Cursor::new(folder.bytes(name))).unwrap();
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.raw_copy_file(archive.by_name("_rels/.rels").unwrap())
        .unwrap();
    zip.start_file(PART, zip::write::SimpleFileOptions::default())
        .unwrap();
    zip.write_all(change(part(folder, name)).as_bytes())
        .unwrap();
    folder.write(name, zip.finish().unwrap().into_inner());
}

fn inverted(polygons: &[Polygon]) -> Vec<Polygon> {
    let turned = |own: &Polygon| Polygon::new(own.outline().iter().rev().copied());
    polygons.iter().map(turned).collect()
}

#[test]
fn solids_that_touch_stay_apart_with_their_voids() {
    let [outer, inner] =
        [(0.0, 0.04), (0.01, 0.02)].map(|(a, b)| Solid::cuboid([a; 3], [b; 3]).unwrap());
    let hollow = outer.difference(&inner).unwrap().remove(0);
    let (folder, pair) = (
        Folder::new(),
        vec![hollow.clone(), hollow.translated([0.04, 0.0, 0.0]).unwrap()],
    );
    let report = brepsmith::write(folder.path("a.3mf"), &pair).unwrap();
    assert_eq!(
        (report.products(), report.triangles(), report.diagnostics()),
        (1, 48, &[][..])
    );
    let text = part(&folder, "a.3mf");
    assert!(text.contains(r#"unit="millimeter""#) && text.contains(r#"x="80""#));
    assert_eq!(text.matches("<item ").count(), 1);
    folder.run("check a.3mf").exits(0);
    assert_near(&folder.volumes("a.3mf --unit ft"), &[63e-6; 2], 1e-15);
}

#[test]
fn a_house_keeps_its_products_colours_and_volumes_in_the_same_bytes() {
    let folder = Folder::new();
    assert_eq!(
        folder
            .run("convert house.ifc a.3mf --threads 1")
            .exits(0)
            .err,
        ""
    );
    folder.run("convert house.ifc b.3mf --threads 3").exits(0);
    assert!(folder.bytes("a.3mf") == folder.bytes("b.3mf"));
    assert_eq!(folder.run("check a.3mf").exits(0).err, "");
    folder.run("convert a.3mf b.3mf --output-unit in").exits(0);
    assert!(part(&folder, "b.3mf").contains(r#"unit="inch""#));

    let [house, read] = ["house.ifc", "b.3mf"].map(|name| {
        Model::open(folder.path(name))
            .unwrap()
            .scene(&Default::default())
            .unwrap()
    });
    for product in house.products() {
        let own = read
            .products()
            .find(|own| own.info().guid() == product.info().guid())
            .unwrap();
        assert_eq!(
            (own.info().name(), own.colors()[0]),
            (product.info().name(), product.colors()[0])
        );
    }
    let [before, after] = ["house.ifc", "b.3mf"].map(|name| folder.volumes(name).iter().sum());
    assert_near(&[after], &[before], 1e-9);
    folder.run("section a.3mf a.svg --z 1").exits(0);
    assert!(folder.text("a.svg").contains("<path"));
}

#[test]
fn an_ifc_void_stays_in_its_solid_and_a_name_stays_text() {
    let mut file = Ifc::new();
    let outer = file.shell("IFCCLOSEDSHELL", &cube([0.0; 3], 3.0));
    let void = file.shell("IFCCLOSEDSHELL", &inverted(&cube([1.0; 3], 1.0)));
    let items = [
        file.add(format!("IFCFACETEDBREPWITHVOIDS({outer},({void}))")),
        file.brep(&cube([3.0, 0.0, 0.0], 3.0)),
    ];
    let folder = Folder::with(
        "a.ifc",
        file.product(r#""/><a b="&lt;\X\01"#, [0.0; 3], &items)
            .text(),
    );
    assert_eq!(folder.run("convert a.ifc a.3mf").exits(0).err, "");
    assert_near(&folder.volumes("a.3mf"), &[26.0, 27.0], 1e-12);
    let report = folder.run("check a.3mf --json").exits(0).json();
    assert_eq!(
        report["items"][1]["products"][0]["name"],
        r#""/><a b="&lt;  (2)"#
    );
}

#[test]
fn what_is_no_solid_is_turned_or_written_as_a_surface() {
    let whole = cube([0.0; 3], 1.0);
    for (polygons, words, kind) in [
        (inverted(&whole), "inside out", "model"),
        (whole[1..].to_vec(), "as a surface", "surface"),
    ] {
        let folder = Folder::with("a.obj", obj(&polygons));
        assert!(
            folder
                .run("convert a.obj a.3mf")
                .exits(0)
                .err
                .contains(words)
        );
        assert!(part(&folder, "a.3mf").contains(&format!("type=\"{kind}\"")));
        folder.run("check a.3mf").exits(0);
        assert_eq!(folder.run("convert a.obj a.3mf --repair").exits(0).err, "");
        assert_near(&folder.volumes("a.3mf"), &[1.0], 1e-12);
    }
    let folder = Folder::new();
    let mixed = Shell::from_polygons([&whole[..], &cube([2.0; 3], 1.0)[..1]].concat()).unwrap();
    brepsmith::write(folder.path("a.3mf"), &mixed).unwrap();
    let volumes = folder.volumes("a.3mf");
    assert!(volumes.len() == 2 && (volumes[0] - 1.0).abs() < 1e-12 && volumes[1].is_nan());
}

#[test]
fn a_solid_that_is_too_fine_for_the_unit_gives_a_warning() {
    let (folder, foil) = (
        Folder::new(),
        Solid::cuboid([0.0; 3], [1e-4, 1e-4, 4e-9]).unwrap(),
    );
    let report = brepsmith::write(folder.path("a.3mf"), &foil).unwrap();
    assert!(
        report.diagnostics()[0]
            .message()
            .contains("too fine for 3MF")
    );
    folder.run("check a.3mf").exits(1);
}

#[test]
fn a_far_model_has_small_vertices_and_keeps_its_place() {
    let folder = Folder::with("a.obj", obj(&cube([2_600_000.0, 1_200_000.0, 0.0], 1.0)));
    folder.run("convert a.obj a.3mf").exits(0);
    assert!(part(&folder, "a.3mf").contains(r#"<vertex x="-500" y="-500" z="-500"/>"#));
    folder.run("convert a.3mf b.obj").exits(0);
    assert!(folder.text("b.obj").contains("v 2600000 1200000 0\n"));
    let run = folder.run("convert a.obj a.3mf --centre").exits(0);
    assert!(
        run.out.contains("2600000500 1200000500 0 mm"),
        "{}",
        run.out
    );
    assert!(part(&folder, "a.3mf").contains(r#"offset">2600000500 1200000500 0<"#));
}

#[test]
fn the_colours_of_corners_come_back() {
    let points = "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nv 0 0 1 1 1 1\n";
    let folder = Folder::with(
        "a.obj",
        format!("{points}f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"),
    );
    for job in ["a.obj a.3mf", "a.3mf b.off", "a.obj a.off"] {
        folder.run(&format!("convert {job}")).exits(0);
    }
    assert!(folder.text("a.off").contains("0 255 0 255"));
    assert_eq!(folder.text("b.off"), folder.text("a.off"));
}

#[test]
fn repair_keeps_the_unit_and_says_what_it_does_not_keep() {
    let folder = Folder::with("a.obj", obj(&cube([0.0; 3], 2.0)));
    folder
        .run("convert a.obj a.3mf --unit in --output-unit in")
        .exits(0);
    assert_eq!(folder.run("repair a.3mf b.3mf").exits(0).err, "");
    assert!(folder.bytes("a.3mf") == folder.bytes("b.3mf"));

    edit(&folder, "a.3mf", |text| {
        text.replacen("<triangle ", "<!-- ", 1)
            .replacen("/>\n<triangle ", "-->\n<triangle ", 1)
    });
    assert_eq!(folder.rules("a.3mf"), ["boundary-edge"]);
    assert!(
        folder
            .run("repair a.3mf b.3mf")
            .exits(0)
            .err
            .contains("slicer settings")
    );
    assert!(part(&folder, "b.3mf").contains(r#"unit="inch""#));
    folder.run("repair a.3mf b.stl").exits(0);
    for output in ["b.3mf", "b.stl --unit in"] {
        assert_near(&folder.volumes(output), &[0.0508_f64.powi(3)], 1e-15);
    }
    edit(&folder, "a.3mf", |text| text.replace("inch", "micron"));
    folder.run("repair a.3mf b.3mf").exits(0);
    assert_near(&folder.volumes("b.3mf"), &[8e-18], 1e-27);
}

#[test]
fn repair_marks_a_sheet_as_a_surface() {
    let folder = Folder::with("a.obj", obj(&cube([0.0; 3], 1.0)[..1]));
    folder.run("convert a.obj a.3mf").exits(0);
    edit(&folder, "a.3mf", |text| text.replace("surface", "model"));
    folder.run("check a.3mf").exits(1);
    assert!(
        folder
            .run("repair a.3mf b.3mf")
            .exits(0)
            .out
            .contains("marked open")
    );
    folder.run("check b.3mf").exits(0);
}

#[test]
fn a_hole_that_repair_leaves_is_an_error_though_it_is_written_as_a_surface() {
    let mut file = Ifc::new();
    let points = file.add("IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)))");
    let item = file.add(format!(
        "IFCTRIANGULATEDFACESET({points},$,.T.,((1,3,2),(1,2,4),(1,4,3)),$)"
    ));
    // An item with a texture map is not mended.
    let corners = file.add("IFCTEXTUREVERTEXLIST(((0.,0.),(1.,0.),(0.,1.),(1.,1.)))");
    file.add(format!(
        "IFCINDEXEDTRIANGLETEXTUREMAP((),{item},{corners},$)"
    ));
    let folder = Folder::with("a.ifc", file.product("Tent", [0.0; 3], &[item]).text());
    let run = folder.run("repair a.ifc a.3mf").exits(1);
    assert!(run.err.contains("could not be mended"), "{}", run.err);
}
