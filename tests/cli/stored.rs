//! What users have stored must open in every later release. The files in `tests/stored/N` were
//! written with format N, from the samples, and are never changed.

use brepsmith::{CheckReport, RepairReport};
use serde_json::Value;

use crate::fixture::*;

fn format_1() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/1"))
        .unwrap()
        .map(Result::unwrap)
    {
        std::fs::copy(entry.path(), folder.root().join(entry.file_name())).unwrap();
    }
    folder
}

/// Whether `new` has every field of `old`, with a value of the same type.
fn covers(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| covers(new, old))),
        (Value::Array(new), Value::Array(old)) => {
            old.iter().all(|old| new.iter().any(|new| covers(new, old)))
        }
        _ => std::mem::discriminant(new) == std::mem::discriminant(old),
    }
}

#[test]
fn stored_reports_open_whole() {
    let folder = format_1();
    let parsed = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    let (check, repair) = (folder.text("check.json"), folder.text("repair.json"));
    assert_eq!(
        parsed(&CheckReport::from_json(&check).unwrap().to_json()),
        parsed(&check)
    );
    assert_eq!(
        parsed(&RepairReport::from_json(&repair).unwrap().to_json()),
        parsed(&repair)
    );
    assert!(
        CheckReport::from_json(&check.replacen(":1,", ":999,", 1))
            .unwrap_err()
            .to_string()
            .contains("newer")
    );
}

#[test]
fn new_reports_have_every_field_of_the_stored_ones() {
    let folder = format_1();
    for job in [
        "check broken.ifc",
        "repair broken.ifc --dry-run",
        "measure broken.ifc",
    ] {
        let stored = folder.text(&format!("{}.json", job.split(' ').next().unwrap()));
        assert!(
            covers(
                &folder.run(&format!("{job} --json")).json(),
                &serde_json::from_str(&stored).unwrap()
            ),
            "{job}"
        );
    }
    assert!(
        folder
            .run("measure broken.ifc --csv")
            .out
            .starts_with(folder.text("measure.csv").lines().next().unwrap())
    );
}

#[test]
fn stored_models_open_whole() {
    let folder = format_1();
    let meshes = [
        "wall.glb",
        "wall.gltf",
        "wall.obj",
        "wall.off",
        "wall.ply",
        "wall.stl",
        "text.ply",
        "text.stl",
    ];
    for name in meshes
        .into_iter()
        .chain(["wall.ifc", "wall.ifczip", "ifc2x3.ifc", "ifc4x3.ifc"])
    {
        assert_near(
            &folder.volumes(name),
            &[0.2 * (3.6 * 2.6 - 1.4 * 1.1)],
            1e-5,
        );
        assert_eq!(
            folder.run(&format!("check {name} --json")).exits(0).json()["items"][0]["shells"][0]["genus"],
            1
        );
    }
    assert_eq!(
        (
            folder.rules("mended.ifc").len(),
            folder.volumes("mended.ifc").len()
        ),
        (0, 4)
    );
}

#[test]
fn every_released_flag_is_still_there() {
    let folder = Folder::new();
    for (command, flags) in include_str!("../../api/flags.txt")
        .lines()
        .filter_map(|line| line.split_once(": "))
    {
        let help = folder.run(&format!("{command} --help")).exits(0).out;
        let offered: Vec<&str> = help.split_whitespace().collect();
        flags
            .split(' ')
            .for_each(|flag| assert!(offered.contains(&flag), "{command} {flag}"));
    }
}
