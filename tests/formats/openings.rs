//! Openings, fillings and projections.

use brepsmith::{MeshOptions, Scene, Shell, Solid};

use crate::fixture::*;

fn face_set(faces: &[Vec<[f64; 3]>]) -> String {
    let mut count = 0;
    let face = |ring: &Vec<_>| {
        count += ring.len();
        format!(
            "IfcIndexedPolygonalFace({})",
            list(count + 1 - ring.len()..=count)
        )
    };
    let points = list(faces.iter().flatten().map(|at| reals(at)));
    format!(
        "IfcPolygonalFaceSet(IfcCartesianPointList3D({points}),$,{},$)",
        list(faces.iter().map(face))
    )
}

fn sides(low: [f64; 3], high: [f64; 3]) -> Vec<Vec<[f64; 3]>> {
    let ring = |face: brepsmith::Face| face.vertices().map(|at| at.point().into()).collect();
    Solid::cuboid(low, high)
        .unwrap()
        .faces()
        .map(ring)
        .collect()
}

/// A box with so many of its sides in each item.
fn split(low: [f64; 3], high: [f64; 3], count: usize) -> String {
    Vec::from_iter(sides(low, high).chunks(count).map(face_set)).join(",")
}

fn wall() -> String {
    block([0.0; 3], [4.0, 1.0, 3.0])
}

fn window() -> String {
    block([1.0, -1.0, 1.0], [2.0, 3.0, 1.0])
}

fn opening(items: &str) -> String {
    element("OpeningElement", "Hole", &[body(items)])
}

fn voided(host: &str, opening: &str) -> Ifc {
    let file = Ifc::of(host);
    let relation = relation("VoidsElement", &file.product(), opening);
    file.with(relation)
}

fn volumes(scene: &Scene) -> Vec<f64> {
    scene
        .products()
        .map(|own| (own.volume().unwrap() * 1e6).round() / 1e6)
        .collect()
}

#[test]
fn items_that_close_up_together_are_one_host_or_one_opening() {
    for count in [1, 2, 5] {
        let (host, cutter) = (
            split([0.0; 3], [4.0, 1.0, 3.0], count),
            split([1.0, -1.0, 1.0], [3.0, 2.0, 2.0], count),
        );
        voided(&host, &opening(&window()))
            .measure()
            .has_volume(10.0)
            .has_area(40.0);
        voided(&wall(), &opening(&cutter))
            .measure()
            .has_volume(10.0)
            .has_area(40.0);
    }
}

#[test]
fn a_sheet_beside_such_items_does_not_keep_them_open() {
    let sheet = face_set(&[vec![[0.0, 5.0, 0.0], [1.0, 5.0, 0.0], [0.0, 5.0, 2.0]]]);
    let host = format!("{},{sheet}", split([0.0; 3], [4.0, 1.0, 3.0], 1));
    voided(&host, &opening(&window())).measure().has_area(41.0);
}

#[test]
fn an_opening_is_cut_from_a_sheet_and_across_its_faces() {
    let panel = |from: f64, to: f64| {
        vec![
            [from, 0.0, 0.0],
            [to, 0.0, 0.0],
            [to, 0.0, 3.0],
            [from, 0.0, 3.0],
        ]
    };
    for faces in [
        vec![panel(0.0, 4.0)],
        vec![panel(0.0, 2.0), panel(2.0, 4.0)],
    ] {
        let file = voided(&face_set(&faces), &opening(&window()));
        let measured = file.measure();
        let mesh = measured.has_area(10.0).product().mesh();
        let faces = mesh.triangles().iter().map(|own| own.map(|i| i as usize));
        let shell = Shell::from_indexed(mesh.points().to_vec(), faces).unwrap();
        assert_eq!(shell.boundary_loops().len(), 2);
    }
    // The opening only starts at the sheet, from either side.
    for y in [-1.0, 0.0] {
        voided(
            &face_set(&[panel(0.0, 4.0)]),
            &opening(&block([1.0, y, 1.0], [2.0, 1.0, 1.0])),
        )
        .measure()
        .has_area(10.0);
    }
}

#[test]
fn a_host_that_lacks_a_side_is_closed_for_the_cut() {
    let host = face_set(&sides([0.0; 3], [4.0, 1.0, 3.0])[1..]);
    voided(&host, &opening(&window()))
        .measure_guessing(&["closed-operand"])
        .has_volume(10.0);
}

#[test]
fn a_part_that_fills_an_opening_is_not_cut_by_it() {
    let (whole, hole) = (element("Wall", "Whole", &[]), opening(&window()));
    let panel = element(
        "Plate",
        "Panel",
        &[body(&block([1.0, 0.0, 1.0], [2.0, 0.5, 1.0]))],
    );
    let core = Ifc::of(&wall());
    let parts = relation("Aggregates", &whole, &list([core.product(), panel.clone()]));
    let file = core
        .with(parts)
        .with(relation("VoidsElement", &whole, &hole))
        .with(relation("FillsElement", &hole, &panel));
    assert_eq!(volumes(&scene_of("a.ifc", file.text())), [10.0, 1.0]);
}

#[test]
fn a_projection_is_joined_before_openings_are_cut_and_shows_once() {
    let pilaster = element(
        "ProjectionElement",
        "Pilaster",
        &[body(&block([1.5, 0.5, 0.0], [1.0, 1.0, 3.0]))],
    );
    let file = voided(&wall(), &opening(&window()));
    let joins = relation("ProjectsElement", &file.product(), &pilaster);
    let file = file.with(joins);
    file.measure()
        .has_volume(11.0)
        .has_box([0.0; 3], [4.0, 1.5, 3.0]);

    let mut options = MeshOptions::default();
    options.types = vec!["IfcProjectionElement".into()];
    assert_eq!(volumes(&file.model().scene(&options).unwrap()), [3.0]);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("copy.ifc");
    file.model().convert(&path, &Default::default()).unwrap();
    read("copy.ifc", std::fs::read(path).unwrap()).has_volume(11.0);
}

#[test]
fn each_opening_is_cut_or_left_by_a_rule_or_reported() {
    let named = |identifier: &str, items: &str| {
        element(
            "OpeningElement",
            "Hole",
            &[representation(&context(), identifier, items)],
        )
    };
    let line = polyline(&[[1.0, 0.0], [3.0, 0.0]]);
    let flat = face_set(&sides([1.0, -1.0, 1.0], [3.0, 2.0, 2.0])[..1]);
    for (hole, volume, said) in [
        (opening(&window()), 10.0, None),
        (named("Reference", &window()), 12.0, None),
        (element("OpeningElement", "Hole", &[]), 12.0, None),
        (named("Void", &window()), 10.0, Some("taken as the Body")),
        (
            named("Profile", &line),
            12.0,
            Some("neither meshed nor cut"),
        ),
        (opening(&line), 12.0, Some("is not cut")),
        (opening(""), 12.0, Some("is not cut")),
        (opening(&flat), 12.0, Some("is not cut")),
        (opening("IfcMystery()"), 12.0, Some("is not cut")),
        (opening("#999"), 12.0, Some("is not cut")),
        ("#999".into(), 12.0, Some("is not cut")),
        (window(), 12.0, Some("is not cut")),
    ] {
        let scene = scene_of("a.ifc", voided(&wall(), &hole).text());
        let complaints = list(scene.diagnostics());
        assert_eq!(volumes(&scene), [volume], "{hole}");
        assert!(
            said.map_or(complaints == "()", |words| complaints.contains(words)),
            "{hole}: {complaints}"
        );
    }
    Ifc::of(&wall())
        .with(opening(&window()))
        .measure_guessing(&["idle-opening"])
        .has_volume(12.0);
}

#[test]
fn an_opening_that_reaches_no_body_is_reported() {
    let (hole, inner) = (opening(&window()), opening(&wall()));
    let bare = element("Wall", "Bare", &[]);
    Ifc::of(&wall())
        .with(relation("VoidsElement", &bare, &hole))
        .measure_guessing(&["idle-opening"])
        .has_volume(12.0);
    voided(&wall(), &hole)
        .with(relation("VoidsElement", &hole, &inner))
        .measure_guessing(&["idle-opening"])
        .has_volume(10.0);
}

#[test]
fn a_faceted_copy_reports_an_idle_opening_too() {
    let folder = tempfile::tempdir().unwrap();
    let model = Ifc::of(&wall()).with(opening(&window())).model();
    let report = model
        .convert(folder.path().join("a.ifc"), &Default::default())
        .unwrap();
    let guesses = Vec::from_iter(report.diagnostics().iter().map(|own| own.guess()));
    assert_eq!(guesses, [Some("idle-opening")]);
}

#[test]
fn a_projection_with_features_of_its_own_shows_by_itself() {
    let slab = |name: &str, y: f64| {
        let items = block([0.0, y, 0.0], [4.0, 0.5, 3.0]);
        element("ProjectionElement", name, &[body(&items)])
    };
    let (near, far) = (slab("Near", 1.0), slab("Far", 1.5));
    let file = || {
        let host = Ifc::of(&wall());
        let joins = relation("ProjectsElement", &host.product(), &near);
        host.with(joins)
    };
    for (kind, feature, volume) in [
        ("VoidsElement", &opening(&window()), 5.0),
        ("ProjectsElement", &far, 12.0),
        ("ProjectsElement", &near, 6.0),
    ] {
        let file = file().with(relation(kind, &near, feature));
        let scene = scene_of("a.ifc", file.text());
        assert_eq!(volumes(&scene), [12.0, volume]);
        assert_eq!(guesses(&scene), ["lone-projection"]);
    }

    let mut options = MeshOptions::default();
    options.exclude_types = vec!["IfcProjectionElement".into()];
    assert_eq!(volumes(&file().model().scene(&options).unwrap()), [12.0]);
}

#[test]
fn no_lost_character_loses_a_product_or_an_opening_in_silence() {
    let slab = element("Slab", "Slab", &[body(&block([0.0; 3], [1.0; 3]))]);
    let text = voided(&wall(), &opening(&window())).with(slab).text();
    // Without one of these it is another file, and as sound.
    let is_of_number = |own: char| own.is_ascii_digit() || ".-".contains(own);
    let data = text.find("#1=").unwrap();
    for (at, _) in text
        .char_indices()
        .skip(data)
        .filter(|own| !is_of_number(own.1))
    {
        let damaged = [&text[..at], &text[at + 1..]].concat();
        let scene = scene_of("a.ifc", &damaged);
        if scene.diagnostics().is_empty() {
            let line = text[..at].matches('\n').count();
            assert_eq!(
                volumes(&scene),
                [10.0, 1.0],
                "{:?}",
                damaged.lines().nth(line)
            );
        }
    }
}
