//! `repair`, where an item becomes other items, or none.

use brepsmith::Polygon;
use serde_json::{Value, json};

use crate::fixture::*;

/// Repairs a file to one with no finding, and returns the report on its first item.
#[track_caller]
fn mended(folder: &Folder) -> Value {
    let report = folder.run("repair a.ifc b.ifc --json").exits(0).json();
    assert_eq!(folder.rules("b.ifc"), [""; 0]);
    report["items"][0].clone()
}

#[test]
fn overlapping_bodies_become_their_union_and_the_other_faces_stay() {
    let mut file = Ifc::new();
    let faces = file.faces(&[cube([0.0; 3], 2.0), cube([1.0; 3], 2.0)].concat());
    let shell = file.add(format!("IFCCLOSEDSHELL({})", list(&faces)));
    let item = file.add(format!("IFCFACETEDBREP({shell})"));
    // The top of the first cube is cut.
    let style = file.add("IFCSURFACESTYLE('Red',.BOTH.,())");
    let styled = format!("IFCSTYLEDITEM({},({style}),$)", faces[1]);
    file.add(&styled);
    let text = file.product("", [0.0; 3], &[item]).text();
    let folder = Folder::with("a.ifc", &text);
    let report = mended(&folder);
    assert_eq!(
        [
            &report["moved"],
            &report["area_added"],
            &report["area_removed"]
        ],
        [0.0, 0.0, 6.0]
    );
    assert_eq!(folder.volumes("b.ifc"), [15.0]);
    let after = folder.text("b.ifc");
    let record = |face: &String| {
        text.lines()
            .find(|line| line.starts_with(&format!("{face}=")))
            .unwrap()
    };
    assert_eq!(
        faces
            .iter()
            .filter(|face| after.contains(record(face)))
            .count(),
        6
    );
    assert!(after.contains(&styled));
}

#[test]
fn shells_that_meet_get_items_of_their_own_and_no_face_changes() {
    let mut file = Ifc::new();
    let shells = [0.0, 1.0, 9.0].map(|x| file.shell("IFCCLOSEDSHELL", &cube([x; 3], 2.0)));
    let item = file.add(format!("IFCSHELLBASEDSURFACEMODEL({})", list(&shells)));
    let text = file.product("", [0.0; 3], &[item]).text();
    let folder = Folder::with("a.ifc", &text);
    assert_eq!(elements(&mended(&folder)["added"]).count(), 1);
    let after = folder.text("b.ifc");
    let changed: Vec<_> = text.lines().filter(|line| !after.contains(line)).collect();
    assert!(
        matches!(changed[..], [item, body] if item.contains("SURFACEMODEL") && body.contains("'Body'"))
    );
    assert!(after.contains(&format!("SURFACEMODEL(({},{}))", shells[0], shells[2])));
}

#[test]
fn a_shell_that_is_listed_twice_is_listed_once() {
    let mut file = Ifc::new();
    let shell = file.shell("IFCOPENSHELL", &cube([0.0; 3], 1.0)[1..]);
    let item = file.add(format!("IFCSHELLBASEDSURFACEMODEL(({shell},{shell}))"));
    let folder = Folder::with("a.ifc", file.product("", [0.0; 3], &[item]).text());
    mended(&folder);
    assert!(
        folder
            .text("b.ifc")
            .contains(&format!("SURFACEMODEL(({shell}))"))
    );
}

#[test]
fn an_operand_of_a_boolean_may_become_several_solids() {
    let pair = [cube([1.0; 3], 1.0), cube([2.0, 2.0, 1.0], 1.0)].concat();
    for (operator, is_first, is_faceted, volume) in [
        ("DIFFERENCE", false, false, 15.625 - 1.25),
        ("DIFFERENCE", false, true, 15.625 - 1.25),
        ("DIFFERENCE", true, false, 0.75),
        ("INTERSECTION", false, true, 1.25),
    ] {
        let mut file = Ifc::new();
        let other = if is_faceted {
            file.brep(&cube([0.0; 3], 2.5))
        } else {
            file.add("IFCBLOCK(#3,2.5,2.5,2.5)")
        };
        let mut operands = [other, file.brep(&pair)];
        operands.rotate_left(usize::from(is_first));
        let item = file.add(format!(
            "IFCBOOLEANRESULT(.{operator}.,{})",
            operands.join(",")
        ));
        let folder = Folder::with("a.ifc", file.product("", [0.0; 3], &[item]).text());
        assert_eq!(elements(&mended(&folder)["added"]).count(), 1);
        assert_near(&folder.volumes("b.ifc"), &[volume], 1e-3);
    }
}

#[test]
fn an_item_with_no_area_goes_unless_it_is_all_that_its_product_has() {
    let line = [Polygon::from([[0.0; 3], [1.0, 0.0, 0.0], [2.0, 0.0, 0.0]])];
    let mut file = Ifc::new();
    let items = [file.brep(&line), file.brep(&cube([0.0; 3], 2.0))];
    let folder = Folder::with("a.ifc", file.product("", [0.0; 3], &items).text());
    assert_eq!(mended(&folder)["removed"], true);
    assert_eq!(folder.text("b.ifc").matches("IFCFACE(").count(), 6);

    folder.write("a.ifc", Ifc::of("", &line));
    assert!(
        folder
            .run("repair a.ifc b.ifc")
            .exits(1)
            .err
            .contains("cannot do without it")
    );
    assert_eq!(folder.text("b.ifc"), folder.text("a.ifc"));
}

#[test]
fn a_void_that_reaches_through_the_wall_opens_it() {
    let mut file = Ifc::new();
    let shells = [cube([0.0; 3], 2.0), cube([1.5, 0.5, 0.5], 1.0)]
        .map(|faces| file.shell("IFCCLOSEDSHELL", &faces));
    let item = file.add(format!(
        "IFCFACETEDBREPWITHVOIDS({},({}))",
        shells[0], shells[1]
    ));
    let folder = Folder::with("a.ifc", file.product("", [0.0; 3], &[item]).text());
    mended(&folder);
    assert_near(&folder.volumes("b.ifc"), &[7.5], 1e-12);
}

#[test]
fn a_triangulated_face_set_stays_triangles_and_keeps_its_colours() {
    let mut file = Ifc::new();
    let points = file.add("IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(3.,0.,0.),(0.,3.,0.),(0.,0.,3.),(.5,.5,.5),(3.5,.5,.5),(.5,3.5,.5),(.5,.5,3.5)))");
    let item = file.add(format!("IFCTRIANGULATEDFACESET({points},$,.T.,((1,3,2),(1,2,4),(2,3,4),(3,1,4),(5,7,6),(5,6,8),(6,7,8),(7,5,8)),$)"));
    let colours = file.add("IFCCOLOURRGBLIST(((1.,0.,0.),(0.,0.,1.)))");
    file.add(format!(
        "IFCINDEXEDCOLOURMAP({item},$,{colours},(1,1,1,1,2,2,2,2))"
    ));
    let folder = Folder::with("a.ifc", file.product("", [0.0; 3], &[item]).text());
    assert_eq!(mended(&folder)["added"], json!([]));
    assert_near(
        &folder.volumes("b.ifc"),
        &[9.0 - 1.5f64.powi(3) / 6.0],
        1e-9,
    );
    folder.run("convert b.ifc b.obj").exits(0);
    assert_eq!(folder.text("b.mtl").matches("newmtl").count(), 2);
}
