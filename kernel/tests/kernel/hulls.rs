//! Hulls and silhouettes.

use approx::assert_relative_eq;
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

#[test]
fn points_that_enclose_nothing_are_an_error() {
    let square = [
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [1.0, 1.0, 0.0],
        [0.0, 1.0, 0.0],
    ];
    let turn = nalgebra::Rotation3::new(Vector::new(0.3, 0.4, 0.5));
    assert!((0..=4).all(|count| Solid::hull(square[..count].to_vec()).is_err()));
    assert!(Solid::hull(square.map(|corner| turn * Point::from(corner))).is_err());
    assert!(Solid::hull([[1.0; 3]; 9]).is_err());
    assert!(matches!(
        Solid::hull([[f64::NAN; 3]; 4]),
        Err(Error::BadPoint(_))
    ));
}

#[test]
fn a_hole_shows_in_the_silhouette_as_far_as_one_can_see_through_it() {
    let plate = plate(2);
    let above = plate.silhouette(&Plane::horizontal(9.0).unwrap());
    assert_eq!(
        (
            above.area(),
            above.regions()[0].holes().len(),
            above.regions()[0].outline().len()
        ),
        (13.0, 2, 4)
    );
    let aside = plate.silhouette(&Plane::new([0.0; 3], [0.0, 2.0, 1.0]).unwrap());
    assert_eq!(aside.regions()[0].holes().len(), 0);
    assert_relative_eq!(
        aside.area(),
        5.0 * (2.0 + 3.0) / 5f64.sqrt(),
        max_relative = 1e-12
    );
}

#[test]
fn hundreds_of_faces_behind_each_other_cast_one_shadow() {
    let turn = nalgebra::Rotation3::new(Vector::new(0.3, 0.4, 0.5));
    let comb = Solid::extrude(&comb(200), [0.0, 0.0, 3.0])
        .unwrap()
        .transformed(&nalgebra::convert(turn))
        .unwrap();
    let shadow = comb.silhouette(&Plane::new([0.0; 3], turn * Vector::x()).unwrap());
    assert_eq!(
        Vec::from_iter(shadow.regions().iter().map(|own| own.outline().len())),
        [4]
    );
    assert_relative_eq!(shadow.area(), 6.0, max_relative = 1e-7);
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_grid_of_points_gives_a_box_of_six_faces((place, scale) in world(), count in 2..7u8) {
        let ticks = || (0..count).map(|i| f64::from(i) / f64::from(count - 1));
        let grid = ticks().flat_map(|x| ticks().flat_map(move |y| ticks().map(move |z| place * Point::new(x, y, z))));
        let hull = Solid::hull(grid).unwrap();
        prop_assert_eq!((hull.faces().count(), hull.edges().count(), findings(hull.as_ref())), (6, 12, vec![]));
        prop_assert!((hull.volume() / scale.powi(3) - 1.0).abs() < 1e-6);
    }

    #[test]
    fn a_hull_is_convex_and_holds_its_points(solid in part(), (place, scale) in world()) {
        let points = surface_points(&solid.transformed(&place).unwrap());
        let hull = Solid::hull(points.clone()).unwrap();
        prop_assert_eq!(findings(hull.as_ref()), []);
        prop_assert_eq!(sources(hull.as_ref()).len(), hull.faces().count());
        prop_assert!(hull.outer().vertices().all(|vertex| points.contains(&vertex.point())));
        for face in hull.faces().filter(|face| face.area() > 1e-4 * scale * scale) {
            let plane = Plane::new(face.vertices().next().unwrap().point(), face.normal().unwrap()).unwrap();
            prop_assert!(points.iter().all(|point| plane.signed_distance(*point) < 1e-5 * scale));
        }
    }

    #[test]
    fn parts_that_meet_at_a_face_seen_edge_on_cast_one_shadow(place in motion()) {
        let bodies = cuboid([0.0; 3], [1.0; 3]).union(&cuboid([1.0, 0.2, 0.3], [2.0, 0.7, 0.6])).unwrap();
        let plane = Plane::new([0.0; 3], place * Vector::z()).unwrap();
        let shadow = bodies.transformed(&place).unwrap()[0].silhouette(&plane);
        prop_assert_eq!(Vec::from_iter(shadow.regions().iter().map(|own| own.outline().len())), [8]);
    }

    #[test]
    fn a_silhouette_is_where_rays_hit(solid in part(), normal in prop_oneof![Just([0.0, 0.0, 1.0]), prop::array::uniform3(0.1..1.0f64)], place in motion()) {
        let (solid, normal) = (solid.transformed(&place).unwrap(), place * Vector::from(normal));
        let plane = Plane::new(solid.bounds().center() - normal.normalize() * 9.0, normal).unwrap();
        let shadow = solid.silhouette(&plane);
        prop_assert_eq!(shadow.regions().len(), 1);
        let prism = Solid::extrude(&shadow.regions()[0], [0.0, 0.0, 1.0]).unwrap().spatial_index();
        let index = solid.spatial_index();
        for point in probes(solid.bounds(), 0.1, 300).into_iter().map(|point| plane.project(point)) {
            let is_dark = prism.classify([point.x, point.y, 0.5]) == Containment::Inside;
            prop_assert_eq!(is_dark, index.cast_ray(plane.point_at(point), normal).is_some());
        }
    }
}
