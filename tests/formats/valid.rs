//! What is written passes `check`, or a warning says why not; and cuts leave no films.

use brepsmith::{
    CheckOptions, MeshOptions, Model, Profile, Resolution, Shell, Solid, WriteOptions, WriteReport,
};

use crate::fixture::*;

fn with_precision(ifc: &Ifc, precision: &str) -> Model {
    open("test.ifc", ifc.text().replace("1.E-05", precision)).unwrap()
}

fn opened(host: &str, openings: &[String]) -> Ifc {
    openings
        .iter()
        .zip(10..)
        .fold(Ifc::of(host), |ifc, (item, number)| {
            let shape = format!("IfcProductDefinitionShape($,$,({}))", body(item));
            let opening = format!(
                "IfcOpeningElement('00000000000000000000{number}',$,$,$,$,{},{shape},$,$)",
                ifc.placement
            );
            let relation = format!(
                "IfcRelVoidsElement('00000000000000000001{number}',$,$,$,{},{opening})",
                ifc.product()
            );
            ifc.with(relation)
        })
}

fn wall(openings: &[String]) -> Ifc {
    opened(&block([0.0; 3], [4.0, 0.2, 3.0]), openings)
}

/// A prism through a wall from y = 1 back by `depth`, over an outline in x and z.
fn across(outline: &[[f64; 2]], depth: f64) -> String {
    let profile = outlined(outline);
    format!(
        "IfcExtrudedAreaSolid({profile},{},{},{depth:?})",
        axes([0.0, 1.0, 0.0], [0.0, -1.0, 0.0], X),
        direction(Z)
    )
}

fn measured(model: &Model) -> Measured {
    Measured::new(model.scene(&MeshOptions::default()).unwrap(), 1e-4)
}

/// The file that `write` makes, and the warnings that come with it.
fn written(name: &str, write: impl FnOnce(&std::path::Path) -> WriteReport) -> (Model, String) {
    let folder = tempfile::tempdir().unwrap();
    let report = write(&folder.path().join(name));
    (
        open(name, std::fs::read(folder.path().join(name)).unwrap()).unwrap(),
        list(report.diagnostics()),
    )
}

fn converted(model: &Model, name: &str) -> (Model, String) {
    written(name, |path| {
        model.convert(path, &WriteOptions::default()).unwrap()
    })
}

fn broken_rules(model: &Model) -> Vec<String> {
    let reports: Vec<_> = model
        .items()
        .map(|item| item.check(&CheckOptions::default()))
        .collect();
    assert!(!reports.is_empty(), "there is nothing to check");
    reports
        .iter()
        .flat_map(|report| report.findings())
        .map(|finding| finding.rule().to_string())
        .collect()
}

#[track_caller]
fn valid((model, warnings): (Model, String)) -> Measured {
    assert_eq!((broken_rules(&model), warnings.as_str()), (vec![], "()"));
    measured(&model)
}

#[test]
fn an_opening_that_stops_a_film_short_goes_through() {
    for (short, precision) in [
        (1.5e-5, "1.E-08"),
        (1.9e-4, "1.E-05"),
        (5e-4, "1.E-03"),
        (1.9e-4, "1.E-02"),
    ] {
        let ifc = wall(&[block([1.0, 0.0, 1.0], [2.0, 0.2 - short, 1.5])]);
        measured(&with_precision(&ifc, precision))
            .has_volume(1.8)
            .has_area(22.2);
    }
}

#[test]
fn openings_a_film_apart_are_one() {
    let lower = across(&[[1.0, 1.0], [3.0, 1.0], [3.0, 2.0], [1.0, 2.0]], 2.0);
    for [left, right] in [[0.0, 1.8e-5], [1.5e-4, 1.5e-4], [-1e-4, 1e-4]] {
        let upper = across(
            &[
                [1.0, 2.0 + left],
                [3.0, 2.0 + right],
                [3.0, 2.5],
                [1.0, 2.5],
            ],
            2.0,
        );
        measured(&wall(&[lower.clone(), upper]).model())
            .has_volume(1.8)
            .has_area(22.2);
    }
}

#[test]
fn a_film_that_is_not_cleared_is_reported() {
    // The back of the recess is a wedge, too thick at one end to be a film and under 0.2 mm beside
    // the deeper one.
    let wedge = polyline(&[
        [1.0, -1.0],
        [3.0, -1.0],
        [3.0, 0.19999],
        [1.0, 0.198],
        [1.0, -1.0],
    ]);
    let profile = format!("IfcArbitraryClosedProfileDef(.AREA.,$,{wedge})");
    let recess = format!(
        "IfcExtrudedAreaSolid({profile},{},{},1.)",
        at([0.0, 0.0, 1.0]),
        direction(Z)
    );
    let complaints = wall(&[recess, block([0.5, -1.0, 0.5], [2.4, 2.0, 2.0])]).complaints();
    assert!(complaints.contains("leave a film of"), "{complaints}");
}

#[test]
fn real_sheets_and_what_is_left_of_a_foil_stay() {
    let recess = wall(&[block([1.0, 0.0, 1.0], [2.0, 0.1995, 1.5])]);
    measured(&with_precision(&recess, "1.E-02")).has_area(26.8 + 7.0 * 0.1995);
    let foil = opened(
        &block([0.0; 3], [1.0, 3e-4, 1.0]),
        &[block([0.25, 0.0, 0.25], [0.5, 1.5e-4, 0.5])],
    );
    measured(&foil.model()).has_volume(3e-4 - 0.25 * 1.5e-4);
}

#[test]
fn a_cut_that_just_clears_a_corner_leaves_no_needle() {
    let plan = polyline(&[[0.0, 0.0], [0.6, 0.0], [1.5, 0.9], [-2e-6, 1.0], [0.0, 0.0]]);
    let slab = prism(&format!("IfcArbitraryClosedProfileDef(.AREA.,$,{plan})"));
    let cut = format!(
        "IfcBooleanResult(.DIFFERENCE.,{slab},{})",
        block([-1.0, -1.0, 0.5], [2.5 + 1e-10, 3.0, 1.0])
    );
    measured(&Ifc::of(&cut).model()).has_box([0.0; 3], [1.5, 1.0, 0.5]);
}

#[test]
fn a_wall_whose_openings_touch_stays_one_valid_solid_in_every_format() {
    let model = wall(&[
        block([1.0, 0.0, 0.5], [1.0, 0.2, 1.0]),
        block([2.0, 0.0, 1.5], [1.0, 0.2, 1.0]),
    ])
    .model();
    for name in ["a.ifc", "a.obj", "a.stl", "a.glb"] {
        let (copy, warnings) = converted(&model, name);
        assert_eq!(copy.items().len(), 1);
        valid((copy, warnings)).has_volume(2.0).has_area(24.4);
    }
}

#[test]
fn the_copy_of_a_sweep_that_folds_is_valid() {
    let path = polyline(&[
        [0.0; 3],
        [0.5, 0.0, 0.0],
        [0.501, 0.0005, 0.0],
        [0.5015, 0.0015, 0.0],
        [0.5015, 0.5, 0.0],
    ]);
    let bar = valid(converted(
        &Ifc::of(&format!("IfcSweptDiskSolid({path},0.04,$,$,$)")).model(),
        "a.ifc",
    ));
    assert!((bar.product().volume().unwrap() / 0.00503 - 1.0).abs() < 0.02);
    let overshoot = polyline(&[
        [0.0, 0.0],
        [1.0, 0.0],
        [1.0, 1.0],
        [0.4998, 1.0],
        [0.5, 1.0],
        [0.0, 1.0],
        [0.0, 0.0],
    ]);
    let plate = prism(&format!(
        "IfcArbitraryClosedProfileDef(.AREA.,$,{overshoot})"
    ));
    let (copy, warnings) = converted(&Ifc::of(&plate).model(), "a.ifc");
    assert!(warnings.contains("touches itself") && warnings.matches("Part").count() == 1);
    valid((copy, "()".into())).has_volume(1.0);
}

#[test]
fn the_copy_of_a_pane_in_a_coarse_file_is_a_valid_pane() {
    let pane = with_precision(&Ifc::of(&block([0.0; 3], [1.0, 0.004, 1.0])), "1.E-02");
    let (copy, warnings) = converted(&pane, "a.ifc");
    assert_eq!(copy.items().next().unwrap().type_name(), "IfcFacetedBrep");
    valid((copy, warnings)).has_volume(0.004);
}

#[test]
fn a_mesh_with_repeated_corners_becomes_a_valid_solid() {
    let corners = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n";
    for tip in ["v 0 0 1\n", "v 0.00000001 0 1\n"] {
        let mesh = open(
            "a.obj",
            [
                corners,
                tip,
                "f 1 3 2\nf 1 2 4\nf 2 3 5\nf 3 1 4\nf 2 5 4\nf 3 4 5\n",
            ]
            .concat(),
        )
        .unwrap();
        let (copy, warnings) = converted(&mesh, "a.ifc");
        assert_eq!(
            copy.items().next().unwrap().shells().unwrap()[0]
                .faces()
                .len(),
            4
        );
        valid((copy, warnings)).has_volume(1.0 / 6.0);
    }
}

#[test]
fn small_parts_stay_valid_in_f32() {
    let rod = Solid::cylinder(0.001, 0.003, &Resolution::new(1.0, 0.1).unwrap()).unwrap();
    for turn in (1..9).map(f64::from) {
        let tool = rod
            .clone()
            .rotated([1.0, turn, 0.3], turn)
            .unwrap()
            .translated([0.0, 3e-4, 1e-3])
            .unwrap();
        let part = rod.union(&tool).unwrap();
        for name in ["a.stl", "a.glb", "a.ifc"] {
            let volume = valid(written(name, |path| brepsmith::write(path, &part).unwrap()))
                .product()
                .volume()
                .unwrap();
            assert!((volume / part[0].volume() - 1.0).abs() < 0.01);
        }
    }
}

#[test]
fn a_fine_circle_gets_triangles_without_slivers_and_keeps_its_shape() {
    for (radius, corners) in [(0.005, 126), (1.0, 6000)] {
        let angles =
            (0..corners).map(|i| f64::from(i) / f64::from(corners) * std::f64::consts::TAU);
        let disc = Profile::new(
            angles
                .map(|angle| [radius * angle.cos(), radius * angle.sin()])
                .collect::<Vec<_>>(),
        );
        let disc = Solid::extrude(&disc.unwrap(), [0.0, 0.0, 0.1]).unwrap();
        let copy = valid(written("a.glb", |path| {
            brepsmith::write(path, &disc).unwrap()
        }));
        assert!((copy.product().volume().unwrap() / disc.volume() - 1.0).abs() < 1e-6);
    }
}

#[test]
fn the_halves_of_a_cut_are_one_body_again_in_a_mesh() {
    let block = Solid::cuboid([0.0; 3], [1.0, 1.0, 2.0]).unwrap();
    let (below, above) = block
        .split(&brepsmith::Plane::horizontal(0.5).unwrap())
        .unwrap();
    valid(written("a.stl", |path| {
        brepsmith::write(path, &[below, above].concat()).unwrap()
    }))
    .has_area(10.0);
}

#[test]
fn a_solid_too_fine_for_f32_is_written_as_it_is_with_a_warning() {
    let foil = Solid::cuboid([0.0; 3], [1.0, 1.0, 1e-6]).unwrap();
    for name in ["a.stl", "a.glb"] {
        let (copy, warnings) = written(name, |path| brepsmith::write(path, &foil).unwrap());
        assert!(
            warnings.contains("fails the rule zero-volume at (0.5, 0.5, 0.0000005)"),
            "{warnings}"
        );
        measured(&copy).has_volume(1e-6);
    }
    valid(written("a.ifc", |path| {
        brepsmith::write(path, &foil).unwrap()
    }))
    .has_volume(1e-6);
}

#[test]
fn the_shells_of_an_item_have_the_precision_of_their_file() {
    let (copy, _) = converted(
        &with_precision(&Ifc::of(&block([0.0; 3], [1.0; 3])), "2.E-06"),
        "a.ifc",
    );
    let shells = copy.items().next().unwrap().shells().unwrap();
    assert_eq!(
        shells.iter().map(Shell::tolerance).collect::<Vec<_>>(),
        [2e-6]
    );
}

#[test]
fn a_fine_cone_is_not_merged_into_faces_that_cut_its_base() {
    for (corners, height) in [(5000, 50.0), (3000, 10.0)] {
        let angles =
            (0..corners).map(|i| f64::from(i) / f64::from(corners) * std::f64::consts::TAU);
        let mut text = format!("v 0 0 {height}\nv 0 0 0\n");
        text.extend(
            angles.map(|angle| format!("v {} {} 0\n", 100.0 * angle.cos(), 100.0 * angle.sin())),
        );
        let sides = (0..corners).map(|i| (3 + i, 3 + (i + 1) % corners));
        text.extend(sides.map(|(from, to)| format!("f 1 {from} {to}\nf 2 {to} {from}\n")));
        let cone = open("cone.obj", text).unwrap();
        valid(converted(&cone, "a.ifc")).has_volume(measured(&cone).product().volume().unwrap());
    }
}
