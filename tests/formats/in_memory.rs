//! From bytes to bytes, with no disk.

use std::sync::{Arc, Mutex};

use brepsmith::{
    BcfReport, FileSet, HtmlReport, Model, Point, Progress, ReadOptions, Split, WriteOptions,
};

fn files_in(folder: &tempfile::TempDir) -> FileSet {
    let mut files = FileSet::new();
    for entry in folder.path().read_dir().unwrap().flatten() {
        let content = std::fs::read(entry.path()).unwrap();
        files.insert(entry.file_name().to_str().unwrap(), content);
    }
    files
}

fn with_companions(files: FileSet) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.companions = Some(files);
    options
}

fn volume(model: &Model) -> f64 {
    let report = model.measure(&Default::default()).unwrap();
    let volumes = report.products().iter().map(|own| own.volume().unwrap());
    volumes.sum()
}

#[test]
fn files_in_memory_are_those_on_a_disk() {
    let model = Model::open("samples/house.ifc").unwrap();
    let whole = [
        "glb", "obj", "stl", "ply", "off", "3mf", "step", "ifc", "ifczip",
    ];
    let cases = whole.map(|extension| (extension, None));
    for (extension, split) in cases.into_iter().chain([("obj", Some(Split::Product))]) {
        let (folder, name) = (tempfile::tempdir().unwrap(), format!("a.{extension}"));
        let mut options = WriteOptions::default();
        (options.split, options.mesh.type_colours) = (split, true);
        let on_disk = model.convert(folder.path().join(&name), &options).unwrap();
        let (files, report) = model.convert_to_bytes(&name, &options).unwrap();
        assert_eq!(files, files_in(&folder), "{name}");
        assert_eq!(report.triangles(), on_disk.triangles());
        assert_eq!(report.diagnostics(), on_disk.diagnostics());
    }
}

#[test]
fn reports_and_sections_in_memory_are_those_on_a_disk() {
    let model = Model::open("samples/broken.ifc").unwrap();
    let (folder, mut files) = (tempfile::tempdir().unwrap(), FileSet::new());
    let report = model.check(&Default::default());
    let (mut page, mut topics) = (HtmlReport::new(), BcfReport::new());
    page.add(&model, &report);
    topics.add(&model, &report);
    page.save(folder.path().join("a.html")).unwrap();
    topics.save(folder.path().join("a.bcf")).unwrap();
    files.insert("a.html", page.to_bytes().unwrap());
    files.insert("a.bcf", topics.to_bytes().unwrap());

    let scene = model.scene(&Default::default()).unwrap();
    let (bytes, count) = scene.section_to_bytes("a.svg", 0.5).unwrap();
    let path = folder.path().join("a.svg");
    assert_eq!(scene.write_section(path, 0.5).unwrap(), count);
    files.insert("a.svg", bytes);
    assert_eq!(files, files_in(&folder));
}

#[test]
fn a_gltf_file_in_memory_needs_no_other() {
    let model = Model::open("samples/house.ifc").unwrap();
    let (mut files, _) = model
        .convert_to_bytes("a.gltf", &Default::default())
        .unwrap();
    let bytes = files.remove("a.gltf").unwrap();
    assert_eq!(files.iter().len(), 0);
    let read = Model::from_bytes("nameless", bytes, &with_companions(files)).unwrap();
    assert_eq!(read.extension(), "gltf");
    assert!((volume(&read) - volume(&model)).abs() < 1e-4);
}

#[test]
fn with_companions_the_disk_is_not_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.gltf");
    Model::open("samples/house.ifc")
        .unwrap()
        .save(&path)
        .unwrap();
    let error = Model::open_with(&path, &with_companions(FileSet::new())).unwrap_err();
    assert!(error.to_string().contains("\"a.bin\" is not a file"));
    let files = files_in(&folder);
    let bytes = files.get("a.gltf").unwrap().to_vec();
    assert!(Model::from_bytes("a.gltf", bytes, &with_companions(files)).is_ok());
}

#[test]
fn a_name_in_memory_replaces_no_file() {
    let path = "samples/shed.ifcxml";
    let model = Model::open(path).unwrap();
    let error = model.save_to_bytes(path).unwrap_err();
    assert!(error.to_string().contains("does not write it; name a file"));

    let (path, options) = ("samples/broken.ifc", Default::default());
    let before = std::fs::read(path).unwrap();
    let mut model = Model::open(path).unwrap();
    let (files, report) = model.repair_to_bytes(path, &options).unwrap();
    assert!(!report.has_errors() && files.get(path).unwrap() != before);
    assert_eq!(std::fs::read(path).unwrap(), before);
}

#[test]
fn a_shaded_scene_has_the_triangles_and_the_box_of_each_product() {
    let model = Model::open("samples/house.ifc").unwrap();
    let scene = model.shaded_scene(&Default::default()).unwrap();
    let measured = model.measure(&Default::default()).unwrap();
    assert_eq!(scene.products().len(), measured.products().len());
    for ((info, instances), expected) in scene.products().zip(measured.products()) {
        let (mut area, mut high) = (0.0, Point::from([f64::MIN; 3]));
        for instance in instances {
            let shape = &scene.shapes()[instance.shape()];
            let at = |i: u32| Point::from(shape.positions()[i as usize].map(f64::from));
            for triangle in shape.triangles() {
                let [a, b, c] = triangle.map(|corner| instance.transform() * at(corner));
                area += (b - a).cross(&(c - a)).norm() / 2.0;
                high = high.sup(&a).sup(&b).sup(&c);
            }
        }
        assert_eq!(info, expected.info());
        assert!((area - expected.area()).abs() < 1e-4, "{info}");
        assert!((high - expected.max()).amax() < 1e-5, "{info}");
    }
}

#[test]
fn a_callback_hears_of_each_part() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let (list, mut options) = (heard.clone(), ReadOptions::default());
    options.progress =
        Progress::with_callback(move |done, total| list.lock().unwrap().push((done, total)));
    let model = Model::open_with("samples/broken.ifc", &options).unwrap();
    model.check(&Default::default());
    let mut heard = heard.lock().unwrap();
    heard.sort_unstable();
    assert_eq!(*heard, [(0, 4), (1, 4), (2, 4), (3, 4), (4, 4)]);
}
