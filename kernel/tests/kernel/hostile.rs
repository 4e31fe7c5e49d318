//! Modelling on shapes that are not valid gives an error or keeps the faults, and does not panic.

use brepsmith_kernel::internal::body::simplified;
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

/// A closed surface with some vertices on a coarse grid, so that faces warp, cross and collapse.
fn crumpled() -> impl Strategy<Value = Solid> {
    let shapes = prop_oneof![boulder(), Just(plate(1)), Just(cuboid([0.0; 3], [1.0; 3]))];
    let moves = prop::collection::vec(
        (any::<prop::sample::Index>(), prop::array::uniform3(0..2i8)),
        1..5,
    );
    (shapes, moves, any::<bool>()).prop_filter_map(
        "it is no solid, or a valid one",
        |(solid, moves, welds)| {
            let mut shell = Shell::from(solid);
            let keys = Vec::from_iter(shell.vertices().map(Vertex::key));
            for (pick, to) in moves {
                shell
                    .move_vertex(*pick.get(&keys), to.map(f64::from))
                    .unwrap();
            }
            if welds {
                shell.weld(0.0);
            }
            Solid::try_from(shell)
                .ok()
                .filter(|solid| !findings(solid.as_ref()).is_empty())
        },
    )
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn an_invalid_solid_is_refused_with_a_face(solid in crumpled(), size in 0.01..0.3f64) {
        let (round, face) = (sides(8), solid.faces().next().unwrap());
        let results = [
            solid.offset(size, &round),
            solid.offset(-size, &round),
            solid.hollowed(size, [face], &round),
            solid.chamfered(size / 9.0).map(|own| vec![own]),
            solid.filleted_at(solid.edges().step_by(2), size / 9.0, &round).map(|own| vec![own]),
            solid.filleted(size / 9.0, &round).map(|own| vec![own]),
            solid.face_moved(face, size).map(|own| vec![own]),
        ];
        prop_assert!(results.iter().all(|result| matches!(result, Err(Error::AtFace { .. }))), "{results:?}");
        prop_assert!(solid.simplified(size).unwrap().shells().all(Shell::is_watertight));
        prop_assert!(solid.silhouette(&Plane::horizontal(0.0).unwrap()).area() >= 0.0);
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_soup_is_simplified_on_its_own_points(polygons in soup(), distance in 0.0..2.0f64) {
        let soup = shell(polygons);
        let simple = simplified(&soup, distance, None, |_, _| true);
        prop_assert!(simple.vertices().all(|own| soup.vertices().any(|old| old.point() == own.point())));
    }
}
