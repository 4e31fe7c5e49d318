//! What `check` says of a finding beyond its rule: how large it is, where, and whether it can be
//! mended.

use std::io::{Cursor, Read};

use brepsmith::Polygon;
use serde_json::{Value, json};

use crate::fixture::*;

fn findings(folder: &Folder, arguments: &str) -> Vec<Value> {
    let report = folder.run(&format!("check --json {arguments}")).json();
    elements(&report["items"])
        .flat_map(|item| elements(&item["findings"]))
        .cloned()
        .collect()
}

/// A cube whose top is warped by some micrometres, and a small and a large one with no bottom.
fn three_faults() -> String {
    let lift = |at: &brepsmith::Point| {
        if *at == [1.0; 3].into() {
            [1.0, 1.0, 1.000_02].into()
        } else {
            *at
        }
    };
    let warped: Vec<_> = cube([0.0; 3], 1.0)
        .iter()
        .map(|face| Polygon::new(face.outline().iter().map(lift)))
        .collect();
    let mut file = Ifc::new();
    for (name, x, faces) in [
        ("Warped", 0.0, &warped[..]),
        ("Small", 10.0, &cube([0.0; 3], 0.5)[1..]),
        ("<Large> & ''odd''\\X\\01", 20.0, &cube([0.0; 3], 3.0)[1..]),
    ] {
        let item = file.brep(faces);
        file.product(name, [x, 0.0, 0.0], &[item]);
    }
    file.text()
}

#[test]
fn the_summary_leads_with_the_largest_and_folds_what_changes_no_shape() {
    let folder = Folder::with("a.ifc", three_faults());
    let summary = folder.run("check a.ifc").exits(1).out;
    let order = [
        "mends every error",
        "<Large>",
        "area 9 m²: the shell has a hole",
        "Small",
        "non-planar-face: 1 finding, with gap 5 µm",
    ];
    assert!(
        order
            .map(|words| summary.find(words).expect(words))
            .is_sorted(),
        "{summary}"
    );
    assert!(!summary.contains("Warped") && folder.run("check a.ifc --all").out.contains("Warped"));
}

#[test]
fn a_flag_drops_what_is_smaller() {
    let folder = Folder::with("a.ifc", three_faults());
    let counts = ["0", "0.001", "1", "4"]
        .map(|size| findings(&folder, &format!("a.ifc --min-size {size}")).len());
    assert_eq!(counts, [3, 2, 1, 0]);
    folder.run("check a.ifc --min-size 4").exits(0);
}

#[test]
fn a_finding_has_its_size_in_metres_and_a_position_in_each_product() {
    let mut file = Ifc::new();
    let item = file.brep(&cube([0.0; 3], 2000.0)[1..]);
    let body = file.add(format!("IFCSHAPEREPRESENTATION(#4,'Body','Brep',({item}))"));
    let map = file.add(format!("IFCREPRESENTATIONMAP(#3,{body})"));
    for height in [0.0, 5000.0] {
        let origin = file.point([0.0, 0.0, height]);
        let operator = file.add(format!(
            "IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{origin},$,$)"
        ));
        let mapped = file.add(format!("IFCMAPPEDITEM({map},{operator})"));
        file.product("", [10000.0, 0.0, 0.0], &[mapped]);
    }
    let folder = Folder::with("a.ifc", file.text().replace("$,.METRE.", ".MILLI.,.METRE."));
    let hole = &findings(&folder, "a.ifc")[0];
    assert_eq!(hole["size"], json!({"kind": "area", "value": 4.0}));
    let point = |at: &Value| Vec::from_iter(elements(at).map(|x| x.as_f64().unwrap()));
    let (own, positions) = (
        point(&hole["at"]),
        Vec::from_iter(elements(&hole["positions"]).flat_map(|own| point(&own["at"]))),
    );
    assert_near(
        &positions,
        &[own[0] + 10.0, own[1], 0.0, own[0] + 10.0, own[1], 5.0],
        1e-9,
    );
}

#[test]
fn mendable_says_what_repair_does() {
    let mut file = Ifc::new();
    let items = [
        file.brep(&cube([0.0; 3], 1.0)[1..]),
        file.add("IFCFACETEDBREP(#9999)"),
    ];
    let folder = Folder::with("a.ifc", file.product("", [0.0; 3], &items).text());
    let answers = |flags: &str| {
        Vec::from_iter(
            findings(&folder, &format!("a.ifc{flags}"))
                .iter()
                .map(|own| own["mendable"].as_bool()),
        )
    };
    assert_eq!(answers(""), [Some(true), Some(false)]);
    assert_eq!(answers(" --max-trial-faces 4"), [None, Some(false)]);
    assert_eq!(answers(" --max-trial-faces 0"), [None, None]);
    folder.run("repair a.ifc b.ifc").exits(1);
    assert_eq!(folder.rules("b.ifc"), ["unreadable-geometry"]);
}

#[test]
fn bcf_has_a_topic_for_each_faulty_product_and_names_stay_text() {
    let folder = Folder::with("a.ifc", three_faults());
    folder.run("check a.ifc --bcf a.bcf").exits(1);
    folder.run("check a.ifc --bcf b.bcf --threads 1").exits(1);
    assert!(folder.bytes("a.bcf") == folder.bytes("b.bcf"));
    let mut archive = zip::ZipArchive::new(Cursor::new(folder.bytes("a.bcf"))).unwrap();
    assert_eq!(archive.len(), 1 + 2 * 3);
    let mut markup = String::new();
    archive
        .by_index(1)
        .unwrap()
        .read_to_string(&mut markup)
        .unwrap();
    assert!(
        markup.contains("<Title>&lt;Large&gt; &amp; 'odd' : the shell has a hole"),
        "{markup}"
    );

    assert!(
        folder
            .run("check --bcf a.ifc broken.ifc")
            .exits(2)
            .err
            .contains("will not overwrite")
    );
    assert_eq!(folder.text("a.ifc"), three_faults());
}
