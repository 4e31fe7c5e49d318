//! `--output-unit`, and the option of the library behind it.

use brepsmith::{Model, Resolution, Solid, Unit, WriteOptions};

use crate::fixture::*;

fn in_millimetres() -> WriteOptions {
    let mut options = WriteOptions::default();
    options.unit = Some(Unit::Millimetre);
    options
}

/// The box of a file's products, least corner first.
fn extent(folder: &Folder, name: &str) -> Vec<f64> {
    let scene = Model::open(folder.path(name))
        .unwrap()
        .scene(&Default::default())
        .unwrap();
    let boxes = scene.products().map(|own| own.mesh().bounds().unwrap());
    let whole = boxes.reduce(|a, b| a.union(&b)).unwrap();
    [whole.min(), whole.max()]
        .iter()
        .flat_map(|corner| corner.iter().copied())
        .collect()
}

#[test]
fn a_40_mm_part_is_40_long_in_each_format() {
    let (folder, part) = (
        Folder::new(),
        Solid::cuboid([0.0; 3], [0.04, 0.02, 0.01]).unwrap(),
    );
    for name in ["a.stl", "a.obj", "a.ply", "a.off"] {
        let report = brepsmith::write_with(folder.path(name), &part, &in_millimetres()).unwrap();
        assert_eq!(report.diagnostics(), []);
        assert_eq!(extent(&folder, name), [0.0, 0.0, 0.0, 40.0, 20.0, 10.0]);
        assert!(String::from_utf8_lossy(&folder.bytes(name)).contains("unit mm"));
        folder
            .run(&format!("convert {name} b.obj --unit mm --output-unit in"))
            .exits(0);
        assert_near(&extent(&folder, "b.obj")[3..4], &[40.0 / 25.4], 1e-12);
    }
}

#[test]
fn stl_is_kept_valid_in_the_unit_that_it_is_written_in() {
    let folder = Folder::new();
    let foil = Solid::cuboid([0.0; 3], [0.04, 0.02, 4e-6]).unwrap();
    let in_metres = brepsmith::write(folder.path("a.stl"), &foil).unwrap();
    assert!(in_metres.diagnostics()[0].message().contains("too fine"));
    // The two solids touch, and so need mending.
    let rod = Solid::cylinder(0.02, 0.04, &Resolution::default()).unwrap();
    let stack = vec![rod.clone(), rod.translated([0.003, 0.0, 0.04]).unwrap()];
    for solids in [vec![foil], stack] {
        let report = brepsmith::write_with(folder.path("a.stl"), &solids, &in_millimetres());
        assert_eq!(report.unwrap().diagnostics(), []);
        folder.run("check a.stl").exits(0);
        folder.run("check a.stl --unit mm").exits(0);
    }
}

#[test]
fn placements_and_offsets_are_in_the_unit() {
    let folder = Folder::new();
    folder.run("convert house.ifc m.obj --centre").exits(0);
    let run = folder
        .run("convert house.ifc mm.obj --centre --output-unit mm")
        .exits(0);
    assert!(
        run.out.contains("offset 3000 1250 0, in the output's unit"),
        "{}",
        run.out
    );
    assert!(
        folder
            .text("mm.obj")
            .contains("# unit mm\n# offset 3000 1250 0\n")
    );
    let scaled = Vec::from_iter(extent(&folder, "m.obj").iter().map(|x| x * 1e3));
    assert_near(&extent(&folder, "mm.obj"), &scaled, 1e-9);

    let run = folder
        .run("convert house.ifc a.stl --split product --output-unit mm")
        .exits(0);
    let files = Vec::from_iter(run.out.lines().filter(|line| line.ends_with(".stl")));
    let volumes = files
        .iter()
        .flat_map(|name| folder.volumes(&format!("{name} --unit mm")));
    assert_near(&Vec::from_iter(volumes), &folder.volumes("house.ifc"), 1e-5);
}

#[test]
fn map_coordinates_are_in_the_unit_and_only_what_is_far_is_shifted() {
    let mut file = Ifc::new();
    let item = file.brep(&cube([2.0001, 0.0, 0.0], 0.04));
    let system = file.add("IFCPROJECTEDCRS('EPSG:2056',$,$,$,$,$,#1)");
    file.add(format!(
        "IFCMAPCONVERSION(#4,{system},2600000.,1200000.,400.,$,$,$)"
    ));
    let folder = Folder::with("a.ifc", file.product("Part", [0.0; 3], &[item]).text());
    assert_eq!(
        folder
            .run("convert a.ifc a.stl --output-unit mm")
            .exits(0)
            .err,
        ""
    );

    folder
        .run("convert a.ifc a.obj --output-unit mm --map-conversion")
        .exits(0);
    assert_near(
        &extent(&folder, "a.obj")[..3],
        &[2_600_002_000.1, 1.2e9, 4e5],
        1e-5,
    );
    let run = folder
        .run("convert a.ifc a.stl --output-unit mm --map-conversion")
        .exits(0);
    assert!(
        run.err.contains("add 2600002020 1200000020 400020 mm"),
        "{}",
        run.err
    );
    assert_near(&extent(&folder, "a.stl")[..3], &[-19.9, -20.0, -20.0], 1e-5);
}

#[test]
fn formats_with_a_unit_of_their_own_say_so() {
    let folder = Folder::with("a.obj", obj(&cube([0.0; 3], 1.0)));
    for (input, output, words) in [
        ("house.ifc", "b.glb", "always in metres"),
        ("house.ifc", "b.ifc", "keeps its unit"),
        ("a.obj", "b.ifc", "--ifc-unit"),
    ] {
        folder.run(&format!("convert {input} {output}")).exits(0);
        let plain = folder.bytes(output);
        let run = folder
            .run(&format!("convert {input} {output} --output-unit mm"))
            .exits(0);
        assert!(
            run.err.contains(words) && folder.bytes(output) == plain,
            "{}",
            run.err
        );
    }
    assert_eq!(
        folder
            .run("convert a.obj b.glb --output-unit m")
            .exits(0)
            .err,
        ""
    );
}
