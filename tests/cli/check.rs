//! `check`: its report, its flags and its exit codes.

use serde_json::json;

use crate::fixture::*;

#[test]
fn a_hole_is_one_finding_with_its_product_faces_and_place() {
    let folder = Folder::with("a.ifc", Ifc::of("Block", &cube([0.0; 3], 2.0)[1..]));
    let report = folder.run("check a.ifc --json").exits(1).json();
    let item = &report["items"][0];
    assert_eq!(
        (&report["format"], &item["type"]),
        (&json!(1), &json!("IfcFacetedBrep"))
    );
    assert_eq!(item["products"][0]["name"], "Block");
    let shell = json!({"id": 42, "faces": 5, "loops": 5, "edges": 12, "vertices": 8, "components": 1,
        "boundary_edges": 4, "non_manifold_edges": 0, "misoriented_edges": 0, "closed": false, "manifold": true,
        "boundary_loops": 1, "genus": 0, "area": 20.0, "volume": null});
    assert_eq!(item["shells"], json!([shell]));
    let [finding] = &item["findings"].as_array().unwrap()[..] else {
        panic!("{item}")
    };
    assert_eq!(finding["message"], "the shell has a hole of 4 edges");
    assert_eq!(
        (elements(&finding["entities"]).count(), &finding["at"][2]),
        (5, &json!(0.0))
    );
}

#[test]
fn flags_choose_rules_and_the_tolerance() {
    let folder = Folder::new();
    assert_eq!(
        folder.rules("broken.ifc --only inside-out,boundary-edge"),
        ["boundary-edge", "inside-out"]
    );
    let ignored = "broken.ifc --ignore inside-out,boundary-edge --ignore duplicate-face";
    assert_eq!(
        folder.rules(ignored),
        ["misoriented-edge", "non-manifold-edge"]
    );
    assert!(
        folder
            .run("check broken.ifc --only holes")
            .exits(2)
            .err
            .contains("boundary-edge")
    );

    let mut shell: brepsmith::Shell = brepsmith::Solid::cuboid([0.0; 3], [1.0; 3]).unwrap().into();
    let corner = shell
        .vertices()
        .next()
        .map(|vertex| (vertex.key(), vertex.point()))
        .unwrap();
    shell
        .move_vertex(corner.0, corner.1 + brepsmith::Vector::z() * 1e-3)
        .unwrap();
    folder.write("warped.ifc", Ifc::of("", &shell.to_polygons()));
    assert_eq!(folder.rules("warped.ifc"), ["non-planar-face"]);
    folder.run("check warped.ifc --tolerance 0.001").exits(0);
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let run = Folder::with("empty.ifc", "")
        .run("check house.ifc empty.ifc missing.ifc broken.ifc --json")
        .exits(1);
    assert_eq!(run.out.lines().count(), 4);
    assert!(
        run.err.contains("empty.ifc: the file is empty")
            && run.err.contains("missing.ifc: cannot read")
    );
    Folder::new().run("check missing.ifc").exits(2);
}

#[test]
fn thousands_of_findings_fit_a_screen_worst_first() {
    let mut file = Ifc::new();
    for i in 0..1000 {
        let faces = cube([0.0; 3], 1.0);
        let item = file.brep(&[&faces[1..], &faces[1..2]].concat());
        file.product("Box", [f64::from(i), 0.0, 0.0], &[item]);
    }
    let folder = Folder::with("a.ifc", file.text());
    let summary = folder.run("check a.ifc").exits(1).out;
    assert!(
        summary.lines().count() < 50 && summary.contains("lists 2988 more"),
        "{summary}"
    );
    assert!(
        summary.find("boundary-edge: 1000 findings").unwrap()
            < summary.find("duplicate-face").unwrap()
    );
    let all = folder.run("check a.ifc --all").out;
    assert!(all.lines().count() > 4000);
    assert_eq!(
        all.lines().filter(|line| line.starts_with("    #")).count(),
        3000
    );
}

#[test]
fn the_rules_about_entities_fire() {
    let mut file = Ifc::new();
    let shell = file.shell("IFCOPENSHELL", &cube([0.0; 3], 1.0));
    file.add(format!("IFCSHELLBASEDSURFACEMODEL(({shell},{shell}))"));
    file.add("IFCFACETEDBREP(#9999)");
    let (a, b) = (file.point([1.0, 0.0, 0.0]), file.point([1.0, 0.0, 0.0]));
    file.add(format!("IFCPOLYLINE((#2,{a},{b}))"));
    let rules = Folder::with("a.ifc", file.text()).rules("a.ifc");
    for rule in [
        "duplicate-shell",
        "open-shell-is-closed",
        "unreadable-geometry",
        "duplicate-point",
    ] {
        assert!(
            rules.iter().any(|found| found == rule),
            "{rule} is not in {rules:?}"
        );
    }
}

#[test]
fn every_rule_and_repair_step_is_in_the_manual() {
    let manual = [
        include_str!("../../docs/rules.md"),
        include_str!("../../docs/repair.md"),
    ]
    .concat();
    let rules = brepsmith::Rule::ALL.iter().map(|rule| rule.name());
    for name in rules.chain(brepsmith::RepairStep::ALL.iter().map(|step| step.name())) {
        assert!(manual.contains(&format!("| `{name}`")), "{name}");
    }
}
