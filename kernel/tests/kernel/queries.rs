use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

#[test]
fn points_on_a_grid_through_every_edge_and_vertex_are_placed_exactly() {
    let index = plate(1).spatial_index();
    let halves = |count: i32| (-1..=count).map(|i| f64::from(i) / 2.0);
    for [x, y, z] in
        halves(7).flat_map(|x| halves(7).flat_map(move |y| halves(3).map(move |z| [x, y, z])))
    {
        let ring = (x - 1.5).abs().max((y - 1.5).abs());
        let depth = (1.5 - ring).min(ring - 0.5).min(z).min(1.0 - z);
        let expected = if depth > 0.0 {
            Containment::Inside
        } else if depth < 0.0 {
            Containment::Outside
        } else {
            Containment::Boundary
        };
        assert_eq!(index.classify([x, y, z]), expected, "{x} {y} {z}");
    }
    assert_eq!(
        index.classify([0.5, 0.5, 1.0f64.next_down()]),
        Containment::Inside
    );
    assert_eq!(
        index.classify([0.5, 0.5, 1.0f64.next_up()]),
        Containment::Outside
    );
}

#[test]
fn rays_hit_the_first_face() {
    let solid = plate(1);
    let index = solid.spatial_index();
    let hit = index.cast_ray([0.5, 0.5, 5.0], [0.0, 0.0, -2.0]).unwrap();
    assert!((hit.distance() - 4.0).abs() < 1e-12 && hit.normal() == Vector::z());
    assert_eq!(solid.outer().face(hit.face()).unwrap().source(), 1);
    assert_eq!(index.cast_ray([1.5, 1.5, 5.0], -Vector::z()), None);
    assert_eq!(index.cast_ray([0.5, 0.5, 5.0], Vector::z()), None);
}

#[test]
fn a_ray_from_a_face_hits_it_and_one_from_a_hair_beyond_does_not() {
    let index = cuboid([0.0; 3], [1.0; 3]).spatial_index();
    let distance =
        |z: f64, way: [f64; 3]| index.cast_ray([0.3, 0.6, z], way).map(|hit| hit.distance());
    for way in [[3.0, -1.0, 0.1], [0.1, 0.2, 1.0], [-1.0, 5.0, 1e-9]] {
        assert_eq!(distance(1.0, way), Some(0.0));
        assert_eq!(distance(1.0f64.next_up(), way), None);
        assert!(distance(1.0f64.next_down(), way).is_some_and(|own| own < 1e-5));
    }
    assert_eq!(distance(1.0, [1.0, 0.0, 0.0]), Some(0.7));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_closest_point_of_a_box_is_the_clamped_one(point in prop::array::uniform3(-3.0..5.0f64), place in motion()) {
        let index = cuboid([0.0; 3], [2.0; 3]).transformed(&place).unwrap().spatial_index();
        let beyond = Vector::from(point).map(|x| (x - 1.0).abs() - 1.0);
        let expected = if beyond.max() > 0.0 { beyond.map(|x| x.max(0.0)).norm() } else { -beyond.max() };
        prop_assert!((index.closest_point(place * Point::from(point)).unwrap().distance() - expected).abs() < 1e-12);
    }

    #[test]
    fn no_ray_escapes_through_a_vertex(place in motion()) {
        let ball = Solid::sphere(1.0, &Resolution::new(1.0, 0.8).unwrap()).unwrap().transformed(&place).unwrap();
        let (index, centre) = (ball.spatial_index(), place * Point::origin());
        for vertex in ball.outer().vertices() {
            prop_assert!((index.cast_ray(centre, vertex.point() - centre).unwrap().distance() - 1.0).abs() < 1e-9);
        }
    }

    /// Rays graze the sides and edges of boxes, and start from near and from very far.
    #[test]
    fn a_ray_along_an_axis_hits_the_first_of_many_boxes(
        lows in prop::collection::vec(prop::array::uniform3(0..9i8), 1..60),
        (y, z) in (0..20i8, 0..20i8),
        (back, shift) in (0..13i32, 0..8i32),
    ) {
        let (shift, back) = (Vector::repeat(10f64.powi(shift)), 10f64.powi(back));
        let cube = |low: &[i8; 3]| cuboid(low.map(f64::from), low.map(|x| f64::from(x + 1))).translated(shift).unwrap();
        let cubes = Vec::from_iter(lows.iter().map(cube));
        let faces = cubes.iter().flat_map(|own| own.outer().to_polygons());
        let index = Shell::from_polygons(faces).unwrap().spatial_index();
        let is_met = |low: &&[i8; 3]| (0..=2).contains(&(y - 2 * low[1])) && (0..=2).contains(&(z - 2 * low[2]));
        let first = lows.iter().filter(is_met).map(|low| back + f64::from(low[0])).reduce(f64::min);
        let origin = Point::new(-back, f64::from(y) / 2.0, f64::from(z) / 2.0) + shift;
        let hit = index.cast_ray(origin, Vector::x()).map(|hit| hit.distance());
        prop_assert_eq!(hit.is_some(), first.is_some());
        prop_assert!(hit.zip(first).is_none_or(|(own, wanted)| (own - wanted).abs() < 1e-14 * wanted + 1e-9));
    }

    #[test]
    fn boxes_clash_exactly_if_they_share_volume(low in prop::array::uniform3(-2..4i8), size in 1..6i8, place in motion()) {
        let index = |solid: Solid| solid.transformed(&place).unwrap().spatial_index();
        let (a, b) = (index(cuboid([0.0; 3], [3.0; 3])), index(cuboid(low.map(f64::from), low.map(|x| f64::from(x + size)))));
        let overlap = low.iter().all(|&x| x < 3 && x + size > 0);
        prop_assert_eq!((a.clashes_with(&b, 1e-9), b.clashes_with(&a, 1e-9)), (overlap, overlap));
    }
}
