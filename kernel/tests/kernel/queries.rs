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

    #[test]
    fn boxes_clash_exactly_if_they_share_volume(low in prop::array::uniform3(-2..4i8), size in 1..6i8, place in motion()) {
        let index = |solid: Solid| solid.transformed(&place).unwrap().spatial_index();
        let (a, b) = (index(cuboid([0.0; 3], [3.0; 3])), index(cuboid(low.map(f64::from), low.map(|x| f64::from(x + size)))));
        let overlap = low.iter().all(|&x| x < 3 && x + size > 0);
        prop_assert_eq!((a.clashes_with(&b, 1e-9), b.clashes_with(&a, 1e-9)), (overlap, overlap));
    }
}
