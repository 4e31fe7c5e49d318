//! What the fuzz targets share.

pub mod records;

use std::sync::Once;

use brepsmith::{
    CheckOptions, MeshOptions, Model, ReadOptions, RepairOptions, Shell, WriteOptions,
};

/// Runs all parallel work on the fuzzer's own thread, so that an input always gives the same
/// coverage.
pub fn use_one_thread() {
    static POOL: Once = Once::new();
    POOL.call_once(|| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .use_current_thread()
            .build_global()
            .unwrap()
    });
}

/// Asserts the invariants that hold for every shell, valid or not.
pub fn assert_intact(shell: &Shell) {
    assert_eq!(shell.broken_link(), None);
}

/// Writes GLB with options that depend on a number, and asserts that it opens again.
fn convert(model: &Model, mesh: &MeshOptions, number: usize) {
    let mut options = WriteOptions::default();
    options.mesh = mesh.clone();
    (options.tree, options.properties, options.edges) = (true, true, true);
    (
        options.map_conversion,
        options.centre,
        options.mesh.type_colours,
    ) = (true, true, true);
    (options.merge, options.compress) = (number & 1 != 0, number & 2 != 0);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.glb");
    if model
        .convert(&path, &options)
        .is_ok_and(|report| report.triangles() > 0)
        && let Err(error) = Model::open(&path)
    {
        // A placement can take a point beyond the range that is read.
        assert!(error.to_string().contains("coordinate"), "{error}");
    }
}

/// Writes STEP, and asserts that it opens again with no damage.
fn rewrite(model: &Model, mesh: &MeshOptions) {
    let (mut options, folder) = (WriteOptions::default(), tempfile::tempdir().unwrap());
    options.mesh = mesh.clone();
    let path = folder.path().join("a.stp");
    let report = model.convert(&path, &options);
    if report.is_ok_and(|report| report.products() > 0) {
        assert_eq!(Model::open(&path).unwrap().diagnostics(), []);
    }
}

/// Opens, checks, meshes, converts and repairs a file. Any error is fine; a panic, a hang or a
/// broken link is not.
pub fn exercise(name: &str, content: &[u8]) {
    use_one_thread();
    // With small limits, an input that is slow shows work that no limit bounds.
    let mut reading = ReadOptions::default();
    reading.groups = content.len().is_multiple_of(2);
    reading.limits.max_depth = 12;
    reading.limits.max_instances = 200;
    reading.limits.max_triangles = 20_000;
    reading.limits.max_unzipped_bytes = 1 << 20;
    let mut meshing = MeshOptions::default();
    meshing.resolution = meshing.resolution.with_max_samples(2000);

    let Ok(mut model) = Model::from_bytes(name, content, &reading) else {
        return;
    };
    model.check(&CheckOptions::default()).to_json();
    if let Ok(scene) = model.scene(&meshing) {
        for mesh in scene.products().map(|product| product.mesh()) {
            assert!(
                mesh.points()
                    .iter()
                    .flat_map(|point| point.iter())
                    .all(|value| value.is_finite())
            );
        }
    }
    convert(&model, &meshing, content.len() / 2);
    if model.is_step() {
        rewrite(&model, &meshing);
    }
    if model
        .repair(&RepairOptions::default())
        .is_ok_and(|report| report.items().iter().any(|item| item.changed()))
    {
        model
            .items()
            .filter_map(|item| item.shells().ok())
            .flatten()
            .for_each(|shell| assert_intact(&shell));
    }
}
