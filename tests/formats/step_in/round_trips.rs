//! What we write reads back with the same faces, volume, names and colours.

use approx::assert_relative_eq;
use brepsmith::{Model, Scene, Solid, Unit, WriteOptions};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::fixture::*;

fn converted_to(model: &Model, name: &str) -> Model {
    let folder = tempfile::tempdir().unwrap();
    let report = model.convert(folder.path().join(name), &Default::default());
    assert_eq!(report.unwrap().diagnostics(), []);
    let back = Model::open(folder.path().join(name)).unwrap();
    assert_eq!(back.check(&Default::default()).findings().count(), 0);
    back
}

#[track_caller]
fn assert_alike(before: &Scene, after: &Scene) {
    assert_eq!((boxes(after), guesses(after)), (boxes(before), vec![]));
    for (old, new) in before.products().zip(after.products()) {
        assert_relative_eq!(
            old.volume().unwrap(),
            new.volume().unwrap(),
            max_relative = 1e-6
        );
        let [old, new] = [old, new].map(|own| std::collections::BTreeSet::from_iter(own.colors()));
        assert_eq!(old, new);
    }
}

#[test]
fn an_assembly_comes_back_from_step_and_from_ifc() {
    let faces = cylinder_faces(2.0, 3.0);
    let (whole, pin) = (Part::empty("Whole"), Part::new("Pin", &solid(&faces)));
    let text = file(&[
        whole.entities(),
        pin.entities(),
        whole.holds("1", &pin, &at([10.0, 0.0, 0.0])),
        whole.holds("2", &pin, &axes([0.0, 20.0, 0.0], X, Y)),
        format!("@STYLED_ITEM('',{},{})", named_colour("red"), solid(&faces)),
        format!("@STYLED_ITEM('',{},{})", named_colour("cyan"), faces[2]),
    ]);
    let model = open("a.stp", text).unwrap();
    let scene = |model: &Model| model.scene(&Default::default()).unwrap();
    let (step, ifc) = (
        converted_to(&model, "b.step"),
        converted_to(&model, "b.ifc"),
    );
    assert_eq!(step.items().len(), 1);
    let again = converted_to(&ifc, "c.stp");
    for back in [&step, &ifc, &again] {
        assert_alike(&scene(&model), &scene(back));
    }
    let guids = |model| {
        Vec::from_iter(
            scene(model)
                .products()
                .map(|own| own.info().guid().to_owned()),
        )
    };
    assert_eq!((guids(&step), guids(&again)), (guids(&model), guids(&ifc)));
}

#[test]
fn a_sheet_that_fails_check_in_the_new_file_is_named() {
    let corners = [
        [0.0, 0.0, 0.0],
        [9.0, 9.0, 0.0],
        [9.0, 0.0, 0.0],
        [0.0, 5.0, 0.0],
    ];
    let ring = format!("@POLY_LOOP('',{})", list(corners.map(point)));
    let bow_tie = model(&sheet(&format!("@FACE('',(@FACE_BOUND('',{ring},.T.)))")));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ifc");
    let report = bow_tie.convert(&path, &Default::default()).unwrap();
    let checked = Model::open(&path).unwrap().check(&Default::default());
    assert!(checked.has_errors());
    let rule = checked.findings().next().unwrap().1.rule();
    let said = list(report.diagnostics());
    assert!(said.contains(&format!("fails the rule {rule}")), "{said}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..Default::default() })]

    /// The cutter makes a notch, a hole or a void.
    #[test]
    fn a_solid_keeps_its_faces_and_volume(
        cloud in prop::collection::vec(prop::array::uniform3(-1.0..1.0f64), 5..12),
        stretch in 0.1..3.0f64,
        unit in prop::sample::select(vec![Unit::Millimetre, Unit::Metre, Unit::Inch]),
    ) {
        let cutter = Solid::hull(cloud.iter().map(|&[x, y, z]| [0.5 * x, 0.5 * y, stretch * z])).unwrap();
        let bodies = Solid::cuboid([-1.0; 3], [1.0; 3]).unwrap().difference(&cutter).unwrap();
        let (folder, mut options) = (tempfile::tempdir().unwrap(), WriteOptions::default());
        options.unit = Some(unit);
        brepsmith::write_with(folder.path().join("a.stp"), &bodies[0], &options).unwrap();
        let report = Model::open(folder.path().join("a.stp")).unwrap().check(&Default::default());
        prop_assert_eq!((report.items().len(), report.findings().count()), (1, 0));
        let shells = report.items()[0].shells();
        let counts = bodies[0].shells().map(|own| [own.faces().len(), own.loops().len(), own.edges().len()]);
        prop_assert!(counts.eq(shells.iter().map(|own| [own.faces(), own.loops(), own.edges()])));
        let volume: f64 = shells.iter().filter_map(|own| own.volume()).sum();
        assert_relative_eq!(volume, bodies[0].volume(), max_relative = 1e-9);
    }
}
