//! Findings with their entities, and repairs.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use brepsmith::{Model, Rule, Solid};

use super::fixture::*;

/// A cylinder with no lid, in an assembly.
fn tin() -> String {
    let (whole, tin) = (
        Part::empty("Shelf"),
        Part::new("Tin", &solid(&cylinder_faces(2.0, 3.0)[..2])),
    );
    let colour = format!(
        "@STYLED_ITEM('',{},{})",
        named_colour("green"),
        cylinder_faces(2.0, 3.0)[0]
    );
    file(&[
        whole.entities(),
        tin.entities(),
        whole.holds("", &tin, &at([0.0, 0.0, 100.0])),
        colour,
    ])
}

#[test]
fn a_sound_solid_is_counted_by_its_own_faces_and_edges() {
    let report = model(&solid(&cylinder_faces(2.0, 3.0))).check(&Default::default());
    let [item] = report.items() else { panic!() };
    assert_eq!(
        (item.type_name(), item.findings()),
        ("MANIFOLD_SOLID_BREP", &[][..])
    );
    let shell = &item.shells()[0];
    assert_eq!(
        (
            shell.faces(),
            shell.edges(),
            shell.vertices(),
            shell.genus()
        ),
        (3, 2, 2, Some(0))
    );
    assert_relative_eq!(
        shell.volume().unwrap(),
        12.0 * PI * MM3,
        max_relative = 0.01
    );
}

#[test]
fn a_finding_names_its_entities_and_its_place() {
    let report = open("a.stp", tin()).unwrap().check(&Default::default());
    let [(item, finding)] = Vec::from_iter(report.findings())[..] else {
        panic!()
    };
    assert_eq!(
        (item.id(), item.products()[0].name()),
        (id_of(&tin(), "MANIFOLD_SOLID_BREP"), Some("Tin"))
    );
    assert_eq!(
        (finding.rule(), finding.mendable()),
        (Rule::BoundaryEdge, Some(true))
    );
    assert_eq!(
        finding.entities(),
        ["CLOSED_SHELL", "ADVANCED_FACE"].map(|own| id_of(&tin(), own))
    );
    assert_relative_eq!(finding.positions()[0].at().z, 0.103, epsilon = 1e-9);
}

#[test]
fn flat_faces_are_checked_at_the_uncertainty_of_their_context() {
    let text = Part::new("A", &cube(1.0)).text();
    let warped = text.replace(&reals(&[1.0; 3]), &reals(&[1.0, 1.0, 1.001]));
    let rules = |text: String| {
        let report = open("a.stp", text).unwrap().check(&Default::default());
        Vec::from_iter(report.findings().map(|(_, finding)| finding.rule()))
    };
    assert_eq!(rules(warped.replace("1.E-6", "1.E-2")), []);
    assert_eq!(rules(warped), [Rule::NonPlanarFace]);
}

#[test]
fn a_repair_writes_a_new_faceted_file_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = ["old.stp", "new.stp"].map(|name| folder.path().join(name));
    std::fs::write(&old, tin()).unwrap();
    let refusal = Model::open(&old)
        .unwrap()
        .repair_to(&old, &Default::default());
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .contains("name another file")
    );
    assert_eq!(std::fs::read_to_string(&old).unwrap(), tin());

    let report = Model::open(&old)
        .unwrap()
        .repair_to(&new, &Default::default())
        .unwrap();
    assert!(!report.has_errors() && report.items()[0].changed());
    assert!(report.diagnostics()[0].message().contains("faceted"));
    let scene = Model::open(&new)
        .unwrap()
        .scene(&Default::default())
        .unwrap();
    assert_eq!(boxes(&scene), [("Tin", [-2, -2, 100, 2, 2, 103])]);
    assert!(
        scene
            .product(0)
            .unwrap()
            .colors()
            .contains(&[0, 255, 0, 255])
    );
    Measured::new(scene, 0.01).has_volume(12.0 * PI * MM3);
}

#[test]
fn a_file_with_nothing_to_mend_is_copied() {
    let (text, folder) = (
        Part::new("A", &solid(&cylinder_faces(2.0, 3.0))).text(),
        tempfile::tempdir().unwrap(),
    );
    let path = folder.path().join("a.step");
    let report = open("a.stp", &text)
        .unwrap()
        .repair_to(&path, &Default::default())
        .unwrap();
    assert!(report.items().is_empty() && report.diagnostics().is_empty());
    assert_eq!(std::fs::read_to_string(path).unwrap(), text);
}

#[test]
fn an_item_takes_other_shells() {
    let mut model = open("a.stp", tin()).unwrap();
    let id = model.items().next().unwrap().id();
    let block = Solid::cuboid([0.0; 3], [1e-3; 3]).unwrap();
    model
        .set_shells(id, &Vec::from_iter(block.shells()))
        .unwrap();
    assert!(!model.check(&Default::default()).has_errors());
    assert_eq!(
        boxes(&model.scene(&Default::default()).unwrap()),
        [("Tin", [0, 0, 100, 1, 1, 101])]
    );
}
