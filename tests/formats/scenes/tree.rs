//! `--tree`.

use super::glb::*;
use crate::fixture::*;

#[test]
fn nodes_nest_as_the_model_does() {
    let glb = Glb::of(&building().model(), |options| options.tree = true).quiet();
    assert_eq!(glb.path_to("Desk"), "Model/Test/Site/House/Lower/Room/Desk");
    assert_eq!(
        glb.path_to("Landing"),
        "Model/Test/Site/House/Lower/Stair/Landing"
    );
    assert_eq!(glb.path_to("Part"), "Model/Part");
    assert_eq!(glb.node("Lower")["extras"]["GlobalId"], guid("Lower"));
    assert_eq!(glb.node("Lower")["extras"]["type"], "IfcBuildingStorey");
}

#[test]
fn without_it_the_list_is_flat() {
    let glb = Glb::of(&building().model(), |_| {}).quiet();
    assert_eq!(all(&glb.json["nodes"]).len(), 1 + glb.report.products());
    assert_eq!(glb.path_to("Desk"), "Model/Desk");
    assert_eq!(glb.node("Desk")["extras"].as_object().unwrap().len(), 2);
}

#[test]
fn a_parent_with_a_shape_does_not_move_its_parts() {
    let placement = format!("IfcLocalPlacement($,{})", axes([5.0, 6.0, 7.0], X, Y));
    let whole = Ifc {
        placement,
        ..Ifc::of(&block([0.0; 3], [1.0, 2.0, 3.0]))
    };
    let parts = aggregates(&whole.product(), &[&cube("Member", "Bar", [1.0, 1.0, 1.0])]);
    let model = whole.with(parts).model();
    let glb = Glb::of(&model, |options| options.tree = true).quiet();
    assert_eq!(glb.path_to("Bar"), "Model/Part/Bar");
    let (read, exact) = (glb.reread(), model.scene(&Default::default()).unwrap());
    assert_eq!(read.products().len(), 2);
    for (a, b) in read.products().zip(exact.products()) {
        let [a, b] = [a, b].map(|own| own.mesh().bounds().unwrap());
        assert!((a.min() - b.min()).norm() + (a.max() - b.max()).norm() < 1e-6);
    }
}

#[test]
fn a_cycle_is_cut_with_a_warning() {
    let [a, b] = [cube("Member", "A", X), cube("Member", "B", Y)];
    let file = building().with(aggregates(&a, &[&b]) + &aggregates(&b, &[&a]));
    let glb = Glb::of(&file.model(), |options| options.tree = true).says("in a cycle");
    assert_eq!(glb.path_to("A"), "Model/B/A");
    assert_eq!(glb.reread().products().len(), glb.report.products());
}

#[test]
fn products_with_one_global_id_stay_apart() {
    let text = building().edited(&guid("Slab"), &guid("Wall"));
    let glb = Glb::of(&open("a.ifc", text).unwrap(), |options| {
        (options.tree, options.merge) = (true, true)
    });
    let glb = glb.says("has its GlobalId too");
    assert!(
        glb.path_to("Wall").ends_with("Lower/Wall") && glb.path_to("Slab").ends_with("east/Slab")
    );
    assert_eq!(glb.reread().products().len(), glb.report.products());
}
