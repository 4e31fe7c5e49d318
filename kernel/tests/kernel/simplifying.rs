//! Simplifying within a distance.

use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

#[test]
fn a_ball_loses_most_of_its_faces_and_stays_near() {
    let ball = Solid::sphere(1.0, &sides(48)).unwrap();
    let simple = ball.simplified(0.03).unwrap();
    assert!(simple.faces().count() < ball.faces().count() / 3);
    assert!(furthest(&ball, &simple).max(furthest(&simple, &ball)) <= 0.03);
    assert_eq!(
        ball.simplified(0.0).unwrap().outer().to_polygons(),
        ball.outer().to_polygons()
    );
    assert!(
        [-1.0, f64::NAN]
            .iter()
            .all(|&tolerance| ball.simplified(tolerance).is_err())
    );
}

#[test]
fn sharp_edges_and_flat_faces_stay() {
    let drill = Solid::cylinder(0.2, 3.0, &sides(64))
        .unwrap()
        .translated([0.5, 0.5, -1.0])
        .unwrap();
    let block = cuboid([0.0; 3], [1.0; 3])
        .difference(&drill)
        .unwrap()
        .remove(0);
    let simple = block.simplified(0.01).unwrap();
    assert!(simple.outer().vertices().len() < block.outer().vertices().len() / 3);
    assert_eq!(
        (simple.bounds(), genera(&simple)),
        (block.bounds(), vec![Some(1)])
    );
    // The top and the bottom are still one polygon each, with the rim of the hole in them.
    assert_eq!(
        simple
            .faces()
            .filter(|face| face.inner_loops().count() == 1)
            .count(),
        2
    );
    assert_eq!(
        cuboid([0.0; 3], [1.0; 3])
            .simplified(10.0)
            .unwrap()
            .volume(),
        1.0
    );
}

#[test]
fn walls_that_are_thinner_than_the_distance_do_not_cross() {
    let ball = Solid::sphere(1.0, &sides(32)).unwrap();
    let inner = ball
        .clone()
        .scaled([0.96; 3])
        .unwrap()
        .rotated([1.0, 2.0, 3.0], 1.0)
        .unwrap();
    let speck = cuboid([0.0, 0.0, 0.96], [0.01, 0.01, 0.97])
        .rotated([1.0, 0.0, 0.0], 0.9)
        .unwrap();
    for void in [inner, speck] {
        let hollow = ball.difference(&void).unwrap().remove(0);
        let simple = hollow.simplified(0.5).unwrap();
        assert_eq!(
            (findings(simple.as_ref()), simple.voids().len()),
            (vec![], 1)
        );
        assert!(simple.faces().count() < hollow.faces().count());
    }
}

#[test]
fn a_shell_that_crosses_itself_is_simplified_all_the_same() {
    let ball = Solid::sphere(1.0, &sides(32)).unwrap();
    let both = [ball.clone(), ball.translated([0.1, 0.2, 0.3]).unwrap()];
    let tangle = shell(both.iter().flat_map(Solid::faces).map(Face::to_polygon));
    let simple = internal::body::simplified(&tangle, 0.1, None, |_, _| true);
    assert!(simple.is_watertight() && simple.vertices().len() < tangle.vertices().len() / 5);
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn it_stays_valid_and_within_the_distance(solid in part(), power in -3.0..-0.5f64, (place, scale) in world()) {
        let rounded = solid.offset(0.05, &sides(12)).unwrap().remove(0);
        for solid in [solid, rounded] {
            let (solid, distance) = (solid.transformed(&place).unwrap(), 10f64.powf(power) * scale);
            let simple = solid.simplified(distance).unwrap();
            prop_assert_eq!((findings(simple.as_ref()), genera(&simple)), (vec![], genera(&solid)));
            let [there, back] = [furthest(&solid, &simple), furthest(&simple, &solid)].map(|far| far / distance);
            prop_assert!(there.max(back) <= 1.001, "{there} {back}");
            prop_assert!(sources(simple.as_ref()).is_subset(&sources(solid.as_ref())));
        }
    }
}
