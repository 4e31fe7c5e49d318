//! What holds for everything that is written: sections, measures, names as text, and the same bytes
//! each time.

use brepsmith::{Resolution, Solid};

use crate::fixture::*;

#[test]
fn a_floor_plan_has_a_closed_outline_for_each_piece_of_wall() {
    let folder = Folder::new();
    assert!(
        folder
            .run("section house.ifc a.dxf --z 1.5 --type IfcWall")
            .exits(0)
            .out
            .contains("4 products")
    );
    // The door and a window cut the south wall in three, and a window the east wall in two.
    assert_eq!(
        folder
            .text("a.dxf")
            .matches("POLYLINE\n8\nIfcWall\n66\n1\n10\n0\n20\n0\n30\n0\n70\n1\n")
            .count(),
        7
    );
    folder
        .run("section house.ifc a.svg --z 1.5 --type IfcWall")
        .exits(0);
    assert_eq!(folder.text("a.svg").matches("Z\"/>").count(), 7);
    assert!(
        folder
            .run("section house.ifc a.svg --z -9")
            .out
            .contains("the model reaches from")
    );
}

#[test]
fn a_mesh_whose_corners_differ_by_rounding_has_a_closed_section() {
    let faces = [
        &cube([1e-17, 0.0, 0.0], 2.0)[..3],
        &cube([0.0; 3], 2.0)[3..],
    ]
    .concat();
    let folder = Folder::new();
    brepsmith::write(
        folder.path("a.stl"),
        &brepsmith::Shell::from_polygons(faces).unwrap(),
    )
    .unwrap();
    folder.run("section a.stl a.svg --z 1").exits(0);
    assert_eq!(
        (
            folder.text("a.svg").matches("<path").count(),
            folder.text("a.svg").matches("Z\"").count()
        ),
        (1, 1)
    );
}

#[test]
fn names_stay_text() {
    let name = "=1+1\"</title><script>\\X2\\000A\\X0\\f 1 2 3\\\\";
    let folder = Folder::with("a.ifc", Ifc::of(name, &cube([0.0; 3], 1.0)));
    let plain = "=1+1\"</title><script>\nf 1 2 3\\";
    assert_eq!(
        folder.run("check a.ifc --json").json()["items"][0]["products"][0]["name"],
        plain
    );
    folder.run("convert a.ifc a.glb").exits(0);
    assert_eq!(folder.glb("a.glb").0["nodes"][1]["name"], plain);
    folder.run("convert a.ifc a.obj").exits(0);
    assert_eq!(
        folder
            .text("a.obj")
            .lines()
            .filter(|line| line.starts_with("f "))
            .count(),
        12
    );
    folder.run("section a.ifc a.svg --z 0.5").exits(0);
    assert!(!folder.text("a.svg").contains("<script"));
    assert!(
        folder
            .run("measure a.ifc --csv")
            .out
            .contains(",\"'=1+1\"\"</title>")
    );
    finish(
        folder
            .command("convert a.obj b.ifc --name")
            .arg("');\n#1=X('壁"),
    )
    .exits(0);
    assert_eq!(
        folder.run("measure b.ifc --json").json()["products"][0]["name"],
        "');\n#1=X('壁"
    );
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    // Large enough for every stage to be split between threads.
    let torus = Solid::torus(3.0, 1.0, &Resolution::new(1.0, 0.045).unwrap())
        .unwrap()
        .outer()
        .to_polygons();
    let mut file = Ifc::new();
    for i in 0..300 {
        let item = file.brep(&if i == 0 {
            torus[5..].to_vec()
        } else {
            cube([0.0; 3], f64::from(i))[1..].to_vec()
        });
        file.product("", [f64::from(i), 0.0, 0.0], &[item]);
    }
    let folder = Folder::with("a.ifc", file.text());
    for job in [
        "convert a.ifc out.glb",
        "convert a.ifc out.obj",
        "convert a.ifc out.step",
        "repair a.ifc out.ifc --json",
        "check a.ifc --json",
    ] {
        let outcome = |threads| {
            let out = folder.run(&format!("{job} --threads {threads}")).out;
            (
                out,
                job.split(' ')
                    .find(|word| word.starts_with("out."))
                    .map(|name| folder.bytes(name)),
            )
        };
        let alone = outcome(1);
        assert!(!alone.0.is_empty() && alone == outcome(5), "{job}");
    }
}
