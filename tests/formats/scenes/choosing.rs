//! Storeys, and a file for each.

use brepsmith::{Model, Split};

use super::glb::*;
use crate::fixture::*;

fn names(model: &Model, guids: &[&str], storeys: &[&str]) -> Vec<String> {
    let chosen = options(|options| {
        options.mesh.guids = guids.iter().map(|name| guid(name)).collect();
        options.mesh.storeys = storeys.iter().map(|own| own.to_string()).collect();
    });
    let scene = model.scene(&chosen.mesh).unwrap();
    let mut names: Vec<String> = scene
        .products()
        .map(|own| own.info().name().unwrap().into())
        .collect();
    names.sort();
    names
}

#[test]
fn a_storey_is_chosen_by_its_name_or_its_global_id() {
    let model = building().model();
    let lower = ["Desk", "Flight", "Wall"];
    assert_eq!(names(&model, &[], &["Lower"]), lower);
    assert_eq!(names(&model, &[], &[&guid("Lower")]), lower);
    assert_eq!(names(&model, &["Lower"], &[]), lower);
    assert_eq!(names(&model, &[], &["Upper, east"]), ["Landing", "Slab"]);
    assert_eq!(names(&model, &["Stair"], &["Lower"]), ["Flight"]);
    assert_eq!(
        names(&model, &["House"], &[]),
        names(&model, &[], &["Lower", "Upper, east"])
    );
}

#[test]
fn a_site_or_a_space_with_a_body_is_chosen_alone() {
    let model = building().model();
    assert_eq!(names(&model, &["Site", "Room"], &[]), ["Room", "Site"]);
}

#[test]
fn a_window_is_on_the_storey_of_its_wall() {
    let (hole, window) = (
        element("OpeningElement", "Hole", &[]),
        cube("Window", "Window", Y),
    );
    let wall = cube("Wall", "Wall", [4.0, 0.0, 0.0]);
    let model = building()
        .with(relation("VoidsElement", &wall, &hole) + &relation("FillsElement", &hole, &window))
        .model();
    assert!(names(&model, &[], &["Lower"]).contains(&"Window".into()));
    assert_eq!(names(&model, &["Wall"], &[]), ["Wall"]);
}

#[test]
fn an_unknown_storey_is_refused_with_those_that_there_are() {
    let chosen = options(|options| options.mesh.storeys = vec!["Attic".into()]);
    let message = building()
        .model()
        .scene(&chosen.mesh)
        .unwrap_err()
        .to_string();
    assert!(
        message.ends_with(r#""Attic"; the model has "Lower", "Upper, east""#),
        "{message}"
    );
}

/// The name of each file, and how many products it has.
fn split(text: String, by: Split, name: &str) -> Vec<(String, usize)> {
    let (folder, chosen) = (
        tempfile::tempdir().unwrap(),
        options(|options| options.split = Some(by)),
    );
    let report = open("a.ifc", text)
        .unwrap()
        .convert(folder.path().join(name), &chosen)
        .unwrap();
    let describe = |path: &std::path::PathBuf| {
        let scene = Model::open(path)
            .unwrap()
            .scene(&Default::default())
            .unwrap();
        (
            path.strip_prefix(folder.path())
                .unwrap()
                .display()
                .to_string(),
            scene.products().len(),
        )
    };
    report.files().iter().map(describe).collect()
}

#[test]
fn each_storey_gets_a_file_and_so_does_the_rest() {
    for extension in ["glb", "gltf", "obj"] {
        let expected = [("no-storey", 2), ("Lower", 3), ("Upper__east", 2)];
        let mut files = split(building().text(), Split::Storey, &format!("a.{extension}"));
        files.sort_by_key(|(name, _)| expected.iter().position(|own| name.contains(own.0)));
        assert_eq!(
            files,
            expected.map(|(name, count)| (format!("a-{name}.{extension}"), count))
        );
    }
}

#[test]
fn no_name_leaves_the_folder_or_takes_the_file_of_another() {
    let text = building()
        .edited("'Lower'", "'../X'")
        .replace("'Upper, east'", "'../x'");
    let mut names: Vec<String> = split(text, Split::Storey, "a.stl")
        .into_iter()
        .map(|own| own.0.to_lowercase())
        .collect();
    names.sort();
    assert_eq!(names, ["a-___x-2.stl", "a-___x.stl", "a-no-storey.stl"]);
}

#[test]
fn each_product_gets_a_file() {
    let files = split(building().text(), Split::Product, "a.ply");
    assert_eq!(files.len(), 7);
    assert!(files.contains(&(format!("a-{}.ply", guid("Desk")), 1)));
}
