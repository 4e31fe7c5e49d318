//! Reading, checking, repairing and writing files: IFC with many tiny shells, and meshes with one
//! large one.

use brepsmith::{CheckOptions, HtmlReport, MeshOptions, Model, ReadOptions, RepairOptions};
use criterion::Criterion;

use crate::Cases;
use crate::inputs::{ifc_boxes, triangle_torus};

fn open(name: &str, bytes: &[u8]) -> Model {
    Model::from_bytes(name, bytes, &ReadOptions::default()).unwrap()
}

pub fn bench(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().unwrap();
    let path = |extension: &str| folder.path().join("out").with_extension(extension);

    // A model remembers what it has looked up, so each run opens the bytes anew. `index` is that
    // part alone.
    let mut cases = Cases::new(criterion, "ifc", 6_000);
    let (sound, broken) = (
        |faces| ifc_boxes(faces, false),
        |faces| ifc_boxes(faces, true),
    );
    let ifc = |bytes: &Vec<u8>| open("boxes.ifc", bytes);
    cases.time("index", sound, ifc);
    cases.time("shells", sound, |bytes| {
        ifc(bytes)
            .items()
            .map(|item| item.shells().unwrap().len())
            .sum::<usize>()
    });
    cases.time("scene", sound, |bytes| {
        ifc(bytes).scene(&MeshOptions::default()).unwrap()
    });
    cases.time("check", sound, |bytes| {
        assert!(!ifc(bytes).check(&CheckOptions::default()).has_errors())
    });
    cases.time("repair", broken, |bytes| {
        assert!(
            !ifc(bytes)
                .repair(&RepairOptions::default())
                .unwrap()
                .has_errors()
        )
    });
    cases.time("to-glb", sound, |bytes| {
        assert!(ifc(bytes).save(path("glb")).unwrap().triangles() > 0)
    });
    cases.time("to-html", broken, |bytes| {
        let (model, mut page) = (ifc(bytes), HtmlReport::new());
        page.add(&model, &model.check(&CheckOptions::default()));
        page.save(path("html")).unwrap();
    });
    drop(cases);

    let mut cases = Cases::new(criterion, "read", 5_000);
    for extension in ["stl", "obj", "ply", "off", "glb"] {
        let bytes = |faces| {
            brepsmith::write(path(extension), &triangle_torus(faces)).unwrap();
            std::fs::read(path(extension)).unwrap()
        };
        cases.time(extension, bytes, |bytes| {
            open(&format!("torus.{extension}"), bytes)
        });
    }
    drop(cases);

    let mut cases = Cases::new(criterion, "write", 5_000);
    for extension in ["stl", "obj", "ply", "off", "glb", "ifc"] {
        cases.time(extension, triangle_torus, |shell| {
            brepsmith::write(path(extension), shell).unwrap()
        });
    }
}
