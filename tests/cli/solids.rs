//! `convert` from a mesh to IFC.

use brepsmith::nalgebra::{Isometry3, convert};
use brepsmith::{Profile, Shell, Solid, Vector};

use crate::fixture::*;

#[test]
fn a_turned_plate_in_f32_gets_its_polygons_back_in_every_schema() {
    let plate = Profile::rectangle(80.0, 40.0)
        .unwrap()
        .with_hole(&Profile::rectangle(20.0, 10.0).unwrap());
    let turn = convert(Isometry3::new(
        Vector::new(30.0, 7.0, 1.0),
        Vector::new(0.3, 0.5, 0.7),
    ));
    let folder = Folder::new();
    let solid = Solid::extrude(&plate, [0.0, 0.0, 5.0])
        .unwrap()
        .transformed(&turn)
        .unwrap();
    brepsmith::write(folder.path("plate.stl"), &solid).unwrap();
    for schema in ["IFC2X3", "IFC4", "IFC4X3"] {
        let job = format!(
            "convert plate.stl a.ifc --unit mm --ifc-unit in --product-type IfcPlate --schema {schema}"
        );
        folder.run(&job).exits(0);
        let (first, item) = (
            folder.text("a.ifc"),
            &folder.run("check a.ifc --json").exits(0).json()["items"][0],
        );
        let shell = &item["shells"][0];
        assert_eq!(
            [&shell["faces"], &shell["loops"], &shell["genus"]],
            [10, 12, 1]
        );
        assert_eq!(
            [&item["products"][0]["type"], &item["products"][0]["name"]],
            ["IfcPlate", "plate"]
        );
        assert_near(&folder.volumes("a.ifc"), &[15e-6], 1e-10);
        folder.run(&job).exits(0);
        assert!(first.contains(&format!("(('{schema}")) && first == folder.text("a.ifc"));
    }
    assert!(
        folder
            .run("convert plate.stl a.ifc --product-type IfcSite")
            .exits(2)
            .err
            .contains("IfcSite")
    );
}

#[test]
fn the_kind_of_item_follows_the_mesh() {
    let [outer, inner] =
        [(0.0, 2.0), (0.5, 1.5)].map(|(low, high)| Solid::cuboid([low; 3], [high; 3]).unwrap());
    let rounded = [
        &cube([0.0, 0.0, 1e-16], 2.0)[..1],
        &cube([0.0; 3], 2.0)[1..],
    ]
    .concat();
    let cases = [
        (
            outer.difference(&inner).unwrap().remove(0).into(),
            "IfcFacetedBrepWithVoids",
        ),
        (
            Shell::from_polygons(cube([0.0; 3], 2.0).split_off(1)).unwrap(),
            "IfcShellBasedSurfaceModel",
        ),
        (Shell::from_polygons(rounded).unwrap(), "IfcFacetedBrep"),
    ];
    let folder = Folder::new();
    for (shell, wanted) in cases {
        brepsmith::write(folder.path("a.stl"), &shell).unwrap();
        folder.run("convert a.stl a.ifc").exits(0);
        assert_eq!(
            folder.run("check a.ifc --json").exits(0).json()["items"][0]["type"],
            wanted
        );
    }
}

#[test]
fn a_solid_that_touches_itself_is_written_as_solids_that_do_not() {
    let block = |low: [f64; 2], high: [f64; 2]| {
        Solid::cuboid([low[0], low[1], 0.0], [high[0], high[1], 1.0]).unwrap()
    };
    let cutters = [block([1.0, 1.0], [2.0, 2.0]), block([2.0, 2.0], [3.0, 3.0])];
    let ring = block([0.0; 2], [3.0; 2])
        .boolean(brepsmith::BooleanOp::Difference, &cutters, 1e-9)
        .unwrap();
    let folder = Folder::new();
    brepsmith::write(folder.path("a.ifc"), &ring).unwrap();
    assert_eq!(folder.rules("a.ifc"), [""; 0]);
    assert_near(&folder.volumes("a.ifc"), &[7.0], 1e-9);
}
