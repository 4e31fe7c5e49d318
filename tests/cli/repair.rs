//! `repair`: what is mended, and what must stay as it was.

use std::io::{Cursor, Read, Write};

use brepsmith::{Polygon, Solid};

use crate::fixture::*;

const BROKEN: &str = include_str!("../../samples/broken.ifc");

#[test]
fn a_valid_file_comes_out_identical_and_a_second_repair_changes_nothing() {
    let folder = Folder::new();
    folder.run("repair house.ifc a.ifc").exits(0);
    assert_eq!(folder.text("a.ifc"), folder.text("house.ifc"));

    assert!(
        folder
            .run("repair broken.ifc --dry-run")
            .exits(0)
            .out
            .contains("4 items mended")
    );
    assert_eq!(folder.text("broken.ifc"), BROKEN);
    folder.run("repair broken.ifc broken.ifc").exits(0);
    assert_eq!(
        (
            folder.rules("broken.ifc").len(),
            folder.volumes("broken.ifc").len()
        ),
        (0, 4)
    );
    folder.run("repair broken.ifc again.ifc").exits(0);
    assert_eq!(folder.text("again.ifc"), folder.text("broken.ifc"));
}

#[test]
fn only_the_first_line_of_a_wrapped_shell_changes_when_a_face_is_added() {
    let mut file = Ifc::new();
    let faces = file.faces(&cube([0.0; 3], 2.0)[1..]).join(",\n");
    let shell = file.add(format!("IFCCLOSEDSHELL(({faces}))"));
    let item = file.add(format!("IFCFACETEDBREP({shell}) /* caf\u{e9} */"));
    let text = file
        .product("T\u{fc}r", [0.0; 3], &[item])
        .text()
        .replace('\n', "\r\n");
    let latin1: Vec<u8> = text.chars().map(|c| c as u8).collect();
    let folder = Folder::with("a.ifc", &latin1);
    folder.run("repair a.ifc b.ifc").exits(0);
    let mended: String = folder.bytes("b.ifc").into_iter().map(char::from).collect();
    let lost: Vec<&str> = text
        .lines()
        .filter(|line| !mended.contains(&format!("{line}\r\n")))
        .collect();
    assert!(
        matches!(lost[..], [line] if line.contains("IFCCLOSEDSHELL")),
        "{lost:?}"
    );
    assert_eq!(mended.matches('\n').count(), mended.matches("\r\n").count());
    assert_eq!(folder.volumes("b.ifc"), [8.0]);
}

#[test]
fn utf16_stays_utf16_and_a_zip_keeps_its_other_entries() {
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>()
    };
    let folder = Folder::with("wide.ifc", utf16(BROKEN));
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [("notes.txt", "notes"), ("parts/a.ifc", BROKEN)] {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    folder.write("a.ifczip", archive.finish().unwrap().into_inner());
    for name in ["broken.ifc", "wide.ifc", "a.ifczip"] {
        folder.run(&format!("repair {name} {name}")).exits(0);
    }
    let mended = folder.text("broken.ifc");
    assert!(folder.bytes("wide.ifc") == utf16(&mended));
    let mut archive = zip::ZipArchive::new(Cursor::new(folder.bytes("a.ifczip"))).unwrap();
    for (name, wanted) in [("notes.txt", "notes"), ("parts/a.ifc", &mended)] {
        let mut content = String::new();
        archive
            .by_name(name)
            .unwrap()
            .read_to_string(&mut content)
            .unwrap();
        assert_eq!(content, wanted);
    }
}

#[test]
fn further_solids_join_the_representation_with_the_style_and_layer() {
    let mut file = Ifc::new();
    let item = file.brep(&[cube([0.0; 3], 2.0), cube([2.0, 2.0, 0.0], 2.0)].concat());
    let style = file.add("IFCSURFACESTYLE('Red',.BOTH.,())");
    file.add(format!("IFCSTYLEDITEM({item},({style}),$)"));
    file.add(format!(
        "IFCPRESENTATIONLAYERASSIGNMENT('Layer',$,({item}),$)"
    ));
    let folder = Folder::with(
        "a.ifc",
        file.product("", [0.0; 3], std::slice::from_ref(&item))
            .text(),
    );
    let added = &folder.run("repair a.ifc b.ifc --json").exits(0).json()["items"][0]["added"][0];
    let mended = folder.text("b.ifc");
    let wanted = [
        format!("'Brep',({item},#{added})"),
        format!("$,({item},#{added})"),
        format!("(#{added},({style}),$)"),
    ];
    assert!(wanted.iter().all(|text| mended.contains(text)), "{mended}");
    assert_eq!(
        (folder.rules("b.ifc").len(), folder.volumes("b.ifc")),
        (0, vec![16.0])
    );
}

#[test]
fn a_face_that_another_item_shares_is_not_altered_and_an_unused_one_goes() {
    let mut polygons = cube([0.0; 3], 2.0);
    polygons[0] = Polygon::new(polygons[0].outline().iter().rev().copied());
    polygons.push(polygons[1].clone());
    let mut file = Ifc::new();
    let faces = file.faces(&polygons);
    let shells = [
        format!("IFCCLOSEDSHELL({})", list(&faces)),
        format!("IFCOPENSHELL(({}))", faces[0]),
    ];
    let [solid, sheet] = shells.map(|shell| file.add(shell));
    let items = [
        format!("IFCFACETEDBREP({solid})"),
        format!("IFCSHELLBASEDSURFACEMODEL(({sheet}))"),
    ];
    let [solid, _] = items.map(|item| file.add(item));
    let text = file.product("", [0.0; 3], &[solid]).text();
    let folder = Folder::with("a.ifc", &text);
    folder.run("repair a.ifc b.ifc").exits(0);
    let mended = folder.text("b.ifc");
    assert!(mended.contains(&text[..text.find(&format!("{}=", faces[1])).unwrap()]));
    assert_eq!(
        (mended.matches("IFCFACE(").count(), folder.volumes("b.ifc")),
        (7, vec![8.0])
    );
}

#[test]
fn a_cavity_becomes_a_void() {
    let inward = cube([0.5; 3], 1.0)
        .into_iter()
        .map(|face| Polygon::new(face.outline().iter().rev().copied()));
    let folder = Folder::with(
        "a.ifc",
        Ifc::of("", &[cube([0.0; 3], 2.0), inward.collect()].concat()),
    );
    folder.run("repair a.ifc b.ifc").exits(0);
    assert!(folder.text("b.ifc").contains("IFCFACETEDBREPWITHVOIDS"));
    assert_eq!(folder.volumes("b.ifc"), [7.0]);
}

#[test]
fn a_shell_for_each_face_is_sewn_and_promoted_on_request() {
    let mut file = Ifc::new();
    let item = |face: Polygon| {
        let shell = file.shell("IFCOPENSHELL", &[face]);
        file.add(format!("IFCSHELLBASEDSURFACEMODEL(({shell}))"))
    };
    let items: Vec<String> = cube([0.0; 3], 2.0).into_iter().map(item).collect();
    let folder = Folder::with("a.ifc", file.product("", [0.0; 3], &items).text());
    assert!(
        folder
            .run("repair a.ifc b.ifc")
            .exits(0)
            .out
            .contains("nothing to mend")
    );
    folder.run("repair a.ifc b.ifc --sew --promote").exits(0);
    let items = folder.run("check b.ifc --json").exits(0).json()["items"].clone();
    assert_eq!(
        elements(&items)
            .map(|item| item["type"].as_str().unwrap())
            .collect::<Vec<_>>(),
        ["IfcFacetedBrep"]
    );
    assert_eq!(items[0]["shells"][0]["volume"], 8.0);
}

#[test]
fn a_sheet_is_marked_open_unless_it_is_to_be_closed() {
    let at = |i: i32, j: i32| [f64::from(i), f64::from(j), f64::from(i * i - j * j) / 20.0];
    let cell = |(i, j)| {
        [
            [at(i, j), at(i + 1, j), at(i + 1, j + 1)],
            [at(i, j), at(i + 1, j + 1), at(i, j + 1)],
        ]
    };
    let saddle = (0..3)
        .flat_map(|i| (0..3).map(move |j| (i, j)))
        .flat_map(cell)
        .map(Polygon::from);
    let folder = Folder::with("a.ifc", Ifc::of("", &saddle.collect::<Vec<_>>()));
    assert_eq!(
        folder.run("repair a.ifc b.ifc --json").exits(0).json()["items"][0]["marked_open"],
        true
    );
    let mended = folder.text("b.ifc");
    assert!(mended.contains("IFCOPENSHELL") && mended.matches("IFCFACE(").count() == 18);
    let report = folder
        .run("repair a.ifc b.ifc --json --close-sheets")
        .exits(0)
        .json();
    assert!(report["items"][0]["area_added"].as_f64().unwrap() > 5.0);
    assert!(folder.text("b.ifc").contains("IFCFACETEDBREP"));
}

#[test]
fn an_item_beyond_the_limit_stays_and_the_limit_is_named() {
    let mut shell: brepsmith::Shell = brepsmith::Solid::sphere(1.0, &Default::default())
        .unwrap()
        .into();
    let mesh = shell.triangulate();
    let mut points = mesh.points().to_vec();
    points[0] *= -1.3;
    shell = brepsmith::Shell::from_indexed(
        points,
        mesh.triangles().iter().map(|t| t.map(|i| i as usize)),
    )
    .unwrap();
    let folder = Folder::with("a.ifc", Ifc::of("", &shell.to_polygons()));
    let run = folder.run("repair a.ifc b.ifc --max-crossings 5").exits(1);
    assert!(run.out.contains("self-intersecting-shell"));
    assert!(run.err.contains("limit of 5, which --max-crossings raises"));
    assert_eq!(folder.text("b.ifc"), folder.text("a.ifc"));
    folder.run("repair a.ifc b.ifc").exits(0);
    folder.run("check b.ifc").exits(0);
}

#[test]
fn a_corner_that_is_off_by_rounding_moves_and_its_loops_stay() {
    let mut shell: brepsmith::Shell = brepsmith::Solid::cuboid([0.0; 3], [1.0; 3]).unwrap().into();
    let corner = shell
        .vertices()
        .find(|vertex| vertex.point() == [1.0; 3].into())
        .unwrap()
        .key();
    shell.move_vertex(corner, [1.0, 1.0, 1.000_000_2]).unwrap();
    let text = Ifc::of("", &shell.to_polygons());
    let folder = Folder::with("a.ifc", &text);
    folder.run("repair a.ifc b.ifc --tolerance 4e-8").exits(0);
    let mended = folder.text("b.ifc");
    let changed: Vec<_> = text
        .lines()
        .zip(mended.lines())
        .filter(|(old, new)| old != new)
        .collect();
    assert!(
        !changed.is_empty()
            && changed
                .iter()
                .all(|(old, _)| old.contains("IFCCARTESIANPOINT")),
        "{changed:?}"
    );
    assert_near(&folder.volumes("b.ifc"), &[1.0], 1e-6);
}

#[test]
fn a_pane_thinner_than_the_precision_of_its_file_is_still_a_solid() {
    let pane = Solid::cuboid([0.0; 3], [2.0, 1.0, 0.006])
        .unwrap()
        .outer()
        .to_polygons();
    let inverted: Vec<Polygon> = pane
        .iter()
        .map(|face| Polygon::new(face.outline().iter().rev().copied()))
        .collect();
    let coarse = |faces: &[Polygon]| Ifc::of("Pane", faces).replace("1.E-6", "0.01");

    let folder = Folder::with("sound.ifc", coarse(&pane));
    let mut rules = folder.rules("sound.ifc");
    rules.dedup();
    assert_eq!(
        rules,
        ["self-intersecting-loop", "duplicate-point"],
        "these two are defined by the precision"
    );
    assert!(
        folder
            .rules("sound.ifc --tolerance 0.01")
            .contains(&"zero-volume".to_string())
    );

    for broken in [&inverted[..], &pane[1..], &pane[..5]] {
        folder.write("broken.ifc", coarse(broken));
        folder.run("repair broken.ifc mended.ifc").exits(1);
        assert_eq!(folder.rules("mended.ifc"), folder.rules("sound.ifc"));
        assert_near(&folder.volumes("mended.ifc"), &[0.012], 1e-12);
    }
}
