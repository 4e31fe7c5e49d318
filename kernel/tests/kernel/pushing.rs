//! Pushing and pulling faces.

use approx::assert_relative_eq;
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

fn level_face(solid: &Solid, z: f64) -> Face<'_> {
    solid
        .faces()
        .find(|face| face.vertices().all(|own| own.point().z == z))
        .unwrap()
}

#[test]
fn the_neighbours_keep_their_planes() {
    let frustum = Solid::cone(2.0, 1.0, 1.0, &sides(4)).unwrap();
    for distance in [-0.5, 0.5, 1.0] {
        let moved = frustum
            .face_moved(level_face(&frustum, 1.0), distance)
            .unwrap();
        let expected = Solid::cone(2.0, 1.0 - distance, 1.0 + distance, &sides(4)).unwrap();
        assert_relative_eq!(moved.volume(), expected.volume(), max_relative = 1e-12);
        assert_eq!(sources(moved.as_ref()), sources(expected.as_ref()));
    }
    let moved = |distance| frustum.face_moved(level_face(&frustum, 1.0), distance);
    assert!(matches!(moved(1.5), Err(Error::AtEdge { .. })));
    assert!(matches!(moved(-1.5), Err(Error::AtFace { id: 1, .. })));
}

#[test]
fn a_neighbour_in_the_same_plane_stays_behind_a_step() {
    let mut half = cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0]);
    half.map_sources(|source| source + 10);
    let bar = cuboid([0.0; 3], [1.0; 3]).union(&half).unwrap().remove(0);
    for distance in [0.5, -0.5] {
        let stepped = bar.face_moved(level_face(&bar, 1.0), distance).unwrap();
        assert_relative_eq!(stepped.volume(), 2.0 + distance, max_relative = 1e-12);
        assert_eq!(
            (stepped.faces().count(), sources(stepped.as_ref())),
            (11, sources(bar.as_ref()))
        );
    }
}

#[test]
fn a_face_may_run_into_other_parts() {
    let cube = cuboid([0.0; 3], [1.0; 3]);
    let cup = cube
        .difference(&cuboid([0.25; 3], [0.75, 0.75, 2.0]))
        .unwrap()
        .remove(0);
    let tube = cup.face_moved(level_face(&cup, 0.25), -0.5).unwrap();
    assert_eq!(genera(&tube), [Some(1)]);
    assert_relative_eq!(tube.volume(), 0.75, max_relative = 1e-12);

    let drilled = cube
        .difference(&cuboid([-1.0, 0.25, 0.5], [2.0, 0.75, 0.75]))
        .unwrap()
        .remove(0);
    for (distance, volume) in [(-0.375, 0.5625), (-0.75, 0.25)] {
        let lowered = drilled
            .face_moved(level_face(&drilled, 1.0), distance)
            .unwrap();
        assert_relative_eq!(lowered.volume(), volume, max_relative = 1e-12);
        assert_eq!(
            (genera(&lowered), findings(lowered.as_ref())),
            (vec![Some(0)], vec![])
        );
    }
}

#[test]
fn bad_arguments_are_errors() {
    let (cube, other) = (cuboid([0.0; 3], [1.0; 3]), cuboid([0.0; 3], [2.0; 3]));
    assert!(
        [f64::NAN, 1e300, -1.0]
            .iter()
            .all(|&far| cube.face_moved(level_face(&cube, 1.0), far).is_err())
    );
    assert!(matches!(
        cube.face_moved(level_face(&other, 2.0), 0.1),
        Err(Error::AtFace { id: 1, .. })
    ));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_small_move_adds_a_slab(solid in part(), pick: prop::sample::Index, is_outward: bool) {
        let face = *pick.get(&Vec::from_iter(solid.faces()));
        let sines = face.half_edges().map(|half| half.edge().unwrap().dihedral_angle().unwrap().sin().abs());
        let size = solid.edges().map(Edge::length).fold(1.0, f64::min) * sines.fold(1.0, f64::min) * 1e-3;
        prop_assume!(size > 1e-6);
        let distance = if is_outward { size } else { -size };
        let moved = solid.face_moved(face, distance);
        let moved = moved.unwrap();
        prop_assert_eq!(findings(moved.as_ref()), []);
        prop_assert!(((moved.volume() - solid.volume()) / (distance * face.area()) - 1.0).abs() < 0.05);
    }

    #[test]
    fn any_move_is_valid_or_names_its_fault(solid in part(), pick: prop::sample::Index, distance in -0.3..0.3f64) {
        match solid.face_moved(*pick.get(&Vec::from_iter(solid.faces())), distance) {
            Ok(moved) => {
                prop_assert_eq!(findings(moved.as_ref()), []);
                prop_assert!((moved.volume() - solid.volume()) * distance.signum() > -1e-9);
            }
            Err(error) => prop_assert!(matches!(error, Error::AtEdge { .. } | Error::AtFace { .. }), "{error}"),
        }
    }
}
