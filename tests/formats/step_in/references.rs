//! Assemblies whose parts are in other files.

use std::path::Path;

use brepsmith::{FileSet, Model, ReadOptions, Scene, Severity};

use super::fixture::*;

/// An assembly with a block of its own, and twice a part that is in another file.
fn referring(name: &str) -> String {
    let (whole, part) = (Part::new("Whole", &cube(1.0)), Part::empty("Outside"));
    let document = format!("@DOCUMENT_FILE('{name}','',$,@DOCUMENT_TYPE(''),'',$)");
    file(&[
        whole.entities(),
        part.entities(),
        whole.holds("1", &part, &at([10.0, 0.0, 0.0])),
        whole.holds("2", &part, &at([20.0, 0.0, 0.0])),
        format!(
            "@APPLIED_DOCUMENT_REFERENCE({document},'',({}))",
            part.definition
        ),
    ])
}

fn write(folder: &Path, name: &str, text: &str) {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

fn scene_in(folder: &Path) -> Scene {
    let model = Model::open(folder.join("top.stp")).unwrap();
    model.scene(&Default::default()).unwrap()
}

#[test]
fn a_reference_leads_on_from_the_folder_of_its_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let inch = converted("LENGTH", 25.4, MM);
    write(folder.path(), "top.stp", &referring(r"parts\\middle.stp"));
    write(folder.path(), "parts/middle.stp", &referring("block.stp"));
    write(
        folder.path(),
        "parts/block.stp",
        &Part::in_units("B", &cube(5.0), &[&inch]).text(),
    );
    let scene = scene_in(folder.path());
    assert_eq!(guesses(&scene), [""; 0]);
    let spans = Vec::from_iter(boxes(&scene).iter().map(|(_, own)| [own[0], own[3]]));
    assert_eq!(
        spans,
        [
            [0, 1],
            [10, 11],
            [20, 147],
            [30, 157],
            [20, 21],
            [30, 157],
            [40, 167]
        ]
    );
}

#[test]
fn references_lead_through_companions_as_through_folders() {
    for last in [
        "../block.stp",
        "../top.stp",
        "../../block.stp",
        "missing.stp",
    ] {
        let (folder, mut files) = (tempfile::tempdir().unwrap(), FileSet::new());
        let top = referring("parts/middle.stp");
        write(folder.path(), "top.stp", &top);
        for (name, text) in [
            ("parts/middle.stp", referring(last)),
            ("block.stp", Part::new("B", &cube(5.0)).text()),
        ] {
            write(folder.path(), name, &text);
            files.insert(name, text);
        }
        let mut options = ReadOptions::default();
        options.companions = Some(files);
        let model = Model::from_bytes("top.stp", top, &options).unwrap();
        let (own, expected) = (
            model.scene(&Default::default()).unwrap(),
            scene_in(folder.path()),
        );
        assert_eq!(boxes(&own), boxes(&expected), "{last}");
        assert_eq!(own.diagnostics(), expected.diagnostics(), "{last}");
        assert_eq!(own.diagnostics().is_empty(), last == "../block.stp");
    }
}

#[test]
fn an_item_of_another_file_has_an_id_of_its_own_and_names_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let part = Part::new(
        "B",
        &format!("@FACETED_BREP('',{})", shell(&cube_faces(0.0, 1.0)[1..])),
    );
    write(folder.path(), "top.stp", &referring("open.stp"));
    write(folder.path(), "open.stp", &part.text());
    let model = Model::open(folder.path().join("top.stp")).unwrap();
    let report = model.check(&Default::default());
    let (item, finding) = report.findings().next().unwrap();
    assert_eq!(
        item.id(),
        1_000_000_000 + id_of(&part.text(), "FACETED_BREP")
    );
    assert_eq!(finding.entities()[0], id_of(&part.text(), "CLOSED_SHELL"));
    assert!(finding.message().starts_with("in \"open.stp\": "));
    assert_eq!(finding.positions().len(), 2);
    assert_eq!(
        model.item(item.id()).unwrap().shells().unwrap()[0]
            .faces()
            .len(),
        5
    );

    // A copy in another folder would lose the part.
    let elsewhere = tempfile::tempdir().unwrap();
    model.save(elsewhere.path().join("top.stp")).unwrap();
    assert_eq!(scene_in(elsewhere.path()).products().len(), 3);
}

#[test]
fn any_other_reference_is_reported_and_the_rest_is_kept() {
    let outer = tempfile::tempdir().unwrap();
    let (folder, block) = (
        outer.path().join("model"),
        Part::new("B", &cube(5.0)).text(),
    );
    write(outer.path(), "block.stp", &block);
    write(&folder, "mesh.stp", "v 0 0 0\n");
    let absolute = outer.path().join("block.stp").display().to_string();
    let mut cases = vec![
        ("missing.stp", "not a file in or below"),
        ("../block.stp", "not a file in or below"),
        (&absolute, "not a file in or below"),
        ("https://example.invalid/block.stp", "on a network"),
        ("mesh.stp", "not a STEP file"),
        ("top.stp", "in a cycle"),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&absolute, folder.join("link.stp")).unwrap();
        cases.push(("link.stp", "not a file in or below"));
    }
    for (name, words) in cases {
        write(&folder, "top.stp", &referring(name));
        let scene = scene_in(&folder);
        assert_eq!(boxes(&scene), [("Whole", [0, 0, 0, 1, 1, 1])], "{name}");
        let said = &scene.diagnostics()[0];
        assert!(
            said.severity() == Severity::Error && said.message().contains(words),
            "{said}"
        );
        let model = Model::open(folder.join("top.stp")).unwrap();
        assert!(model.check(&Default::default()).has_errors());
    }
}
