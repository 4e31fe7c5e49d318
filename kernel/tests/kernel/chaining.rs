//! Several bodies as one shape, the operators, and many queries at once.

use approx::assert_relative_eq;
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

#[test]
fn results_go_into_the_next_operation() {
    let (bar, saw) = (
        cuboid([0.0; 3], [3.0, 1.0, 1.0]),
        cuboid([1.0, -1.0, -1.0], [2.0; 3]),
    );
    let halves = (&bar - &saw).unwrap();
    assert_eq!((&bar & &halves).unwrap().volume(), 2.0);
    assert_eq!((&halves | &bar).unwrap().len(), 1);
    assert_eq!(((&bar - &saw) & &saw).unwrap().len(), 0);
    assert_eq!(
        halves
            .intersection(halves.translated([0.5, 0.0, 0.0]).unwrap())
            .unwrap()
            .volume(),
        1.0
    );
    assert_eq!(Vec::new().union(&bar).unwrap().volume(), 3.0);

    let mirror = Plane::new([0.0, 0.0, 2.0], [0.0, 0.0, 1.0]).unwrap();
    let moved = halves
        .scaled([2.0, 1.0, 1.0])
        .unwrap()
        .mirrored(&mirror)
        .unwrap();
    assert_eq!((moved.volume(), moved[0].bounds().min().z), (4.0, 3.0));
    assert_relative_eq!(
        moved.rotated([1.0, 2.0, 3.0], 1.0).unwrap().volume(),
        4.0,
        max_relative = 1e-12
    );
}

#[test]
fn bodies_that_share_a_face_come_out_as_one() {
    let stack = [
        cuboid([0.0; 3], [2.0, 2.0, 1.0]),
        cuboid([0.0, 0.0, 1.0], [2.0; 3]),
    ];
    let post = cuboid([0.5, 0.5, -1.0], [1.5, 1.5, 3.0]);
    for (result, volume) in [
        (stack.difference(&post), 6.0),
        (stack.intersection(&post), 2.0),
    ] {
        let result = result.unwrap();
        assert_eq!((result.len(), result.volume()), (1, volume));
    }
}

#[test]
fn a_solid_that_moves_forgets_what_it_prepared_for_sections() {
    let (cube, plane) = (cuboid([0.0; 3], [1.0; 3]), Plane::horizontal(1.5).unwrap());
    assert_eq!(cube.section(&plane).area(), 0.0);
    assert_eq!(
        cube.clone()
            .scaled([2.0; 3])
            .unwrap()
            .section(&plane)
            .area(),
        4.0
    );
    assert!(
        cube.slices(&plane, &[f64::NAN, f64::INFINITY])
            .iter()
            .all(|own| own.regions().is_empty())
    );
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn volumes_add_up_over_several_bodies(solid in part(), saws in prop::array::uniform2(tool())) {
        let [first, second] = saws.map(|saw| saw.translated(solid.bounds().center().coords).unwrap());
        let (bodies, tools) = ((&solid - &first).unwrap(), (&second - &first).unwrap());
        let results = [bodies.union(&tools), bodies.difference(&tools), bodies.intersection(&tools)].map(Result::unwrap);
        let [both, rest, common] = results.each_ref().map(|own| own.volume());
        prop_assert!((rest + common - bodies.volume()).abs() < 1e-6 && (both - rest - tools.volume()).abs() < 1e-6);
        prop_assert_eq!(findings(&results.concat()), []);
    }

    #[test]
    fn many_queries_answer_as_single_ones_do(solid in part()) {
        let (index, points) = (solid.spatial_index(), probes(solid.bounds(), 0.2, 200));
        let ways = Vec::from_iter(points.iter().rev().map(|point| point - solid.bounds().center()));
        let rays = Vec::from_iter(points.iter().zip(&ways).map(|(point, way)| index.cast_ray(*point, *way)));
        prop_assert_eq!(index.cast_rays(&points, &ways).unwrap(), rays);
        prop_assert_eq!(index.closest_points(&points), Vec::from_iter(points.iter().map(|own| index.closest_point(*own))));
        prop_assert_eq!(index.classify_points(&points), Vec::from_iter(points.iter().map(|own| index.classify(*own))));
        prop_assert!(index.cast_rays(&points, &ways[1..]).is_err());
    }

    /// Also through vertices, where the tree must not lose a triangle.
    #[test]
    fn prepared_sections_are_those_of_the_triangles(solid in part(), normal in prop::array::uniform3(-1..2i8)) {
        prop_assume!(normal != [0; 3]);
        let mesh = solid.triangulate();
        for point in surface_points(&solid).into_iter().step_by(13).take(20) {
            let plane = Plane::new(point, normal.map(f64::from)).unwrap();
            let [own, plain] = [solid.section(&plane), mesh.section(&plane)];
            prop_assert_eq!(own.regions(), plain.regions());
        }
    }
}
