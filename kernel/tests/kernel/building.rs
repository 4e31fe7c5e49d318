use std::f64::consts::{FRAC_PI_2, PI, TAU};

use approx::assert_relative_eq;
use brepsmith_kernel::nalgebra::{self, Matrix3, Scale3, Translation3};
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

fn fine() -> Resolution {
    Resolution::new(1.0, 0.05).unwrap()
}

#[test]
fn builders_match_closed_formulas() {
    let square = Profile::rectangle(1.0, 1.0).unwrap();
    let ring = square
        .clone()
        .with_hole(&Profile::rectangle(0.5, 0.5).unwrap());
    let off_axis = |profile: &Profile| profile.clone().translated([3.0, 0.0]).unwrap();
    let at_height = |z: f64| nalgebra::convert::<_, Transform>(Translation3::new(0.0, 0.0, z));
    let bend = [
        [0.0, 0.0, 0.0],
        [4.0, 0.0, 0.0],
        [4.0, 3.0, 0.0],
        [4.0, 3.0, 2.0],
    ];
    let frame = [
        [0.0, 0.0, 0.0],
        [4.0, 0.0, 0.0],
        [4.0, 3.0, 0.0],
        [0.0, 3.0, 0.0],
        [0.0, 0.0, 0.0],
    ];
    let cases = [
        (Solid::cuboid([1.0, 2.0, 3.0], [0.0, 0.0, 0.0]), 6.0, 0),
        (Solid::cylinder(1.0, 2.0, &fine()), 2.0 * PI, 0),
        (Solid::cone(1.0, 0.0, 3.0, &fine()), PI, 0),
        (Solid::cone(0.0, 1.0, 3.0, &fine()), PI, 0),
        (Solid::cone(2.0, 1.0, 3.0, &fine()), 7.0 * PI, 0),
        (Solid::sphere(1.0, &fine()), 4.0 * PI / 3.0, 0),
        (Solid::torus(3.0, 1.0, &fine()), 6.0 * PI * PI, 1),
        (Solid::extrude(&ring, [1.0, 0.0, -2.0]), 1.5, 1),
        (
            Solid::revolve(&off_axis(&ring), FRAC_PI_2, &fine()),
            0.75 * 3.0 * FRAC_PI_2,
            1,
        ),
        (
            Solid::revolve(&off_axis(&ring), TAU, &fine()),
            0.75 * 3.0 * TAU,
            1,
        ),
        (
            Solid::revolve(
                &square.clone().translated([0.5, 0.0]).unwrap(),
                FRAC_PI_2,
                &fine(),
            ),
            PI / 4.0,
            0,
        ),
        (Solid::sweep(&ring, bend), 0.75 * 9.0, 1),
        (Solid::sweep(&square, frame), 14.0, 1),
        (
            Solid::loft([
                (&Profile::rectangle(2.0, 2.0).unwrap(), at_height(0.0)),
                (&square, at_height(3.0)),
            ]),
            7.0,
            0,
        ),
    ];
    for (i, (solid, volume, genus)) in cases.into_iter().enumerate() {
        let solid = solid.unwrap();
        assert_relative_eq!(solid.volume(), volume, max_relative = 2e-3);
        assert_eq!(
            (
                i,
                solid.outer().genus(),
                solid.check(&CheckOptions::default())
            ),
            (i, Some(genus), vec![])
        );
    }
}

#[test]
fn curves_meet_both_tolerances() {
    assert!(
        Solid::cylinder(0.006, 1.0, &Resolution::default())
            .unwrap()
            .volume()
            > 0.99 * PI * 0.006 * 0.006
    );
    let circle = Profile::circle(50.0, &Resolution::new(0.001, 1.0).unwrap()).unwrap();
    let sag = 50.0
        - nalgebra::center(&circle.outline()[0], &circle.outline()[1])
            .coords
            .norm();
    assert!((0.0009..=0.001).contains(&sag));
    assert_eq!(
        Profile::circle(1e12, &Resolution::default()),
        Err(Error::TooManySamples(2_000_000))
    );
    assert!(
        Solid::sphere(f64::NAN, &fine()).is_err()
            && Solid::cuboid([0.0; 3], [1.0, 1.0, 0.0]).is_err()
    );
}

#[test]
fn a_mirror_keeps_a_solid_outward() {
    let mirror: Transform =
        nalgebra::convert_unchecked(Scale3::new(-2.0, 1.0, 1.0).to_homogeneous());
    let solid = plate(1).transformed(&mirror).unwrap();
    assert_relative_eq!(solid.volume(), 16.0, max_relative = 1e-14);
    assert_eq!(solid.outer().broken_link(), None);
}

#[test]
fn edges_know_their_angles() {
    let ell = Profile::new([
        [0.0, 0.0],
        [2.0, 0.0],
        [2.0, 1.0],
        [1.0, 1.0],
        [1.0, 2.0],
        [0.0, 2.0],
    ])
    .unwrap();
    let solid = Solid::extrude(&ell, Vector::z()).unwrap();
    let count = |angle: f64| {
        solid
            .outer()
            .edges()
            .filter(|edge| (edge.dihedral_angle().unwrap() - angle).abs() < 1e-12)
            .count()
    };
    assert_eq!((count(FRAC_PI_2), count(3.0 * FRAC_PI_2)), (17, 1));
    assert_eq!(
        Solid::cylinder(1.0, 1.0, &Resolution::new(1.0, TAU / 32.0).unwrap())
            .unwrap()
            .outer()
            .sharp_edges(0.5)
            .count(),
        64
    );
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn the_inertia_of_a_box_follows_it(a in 0.5..1.0f64, b in 1.5..2.0f64, c in 2.5..3.0f64, place in motion()) {
        let mass = cuboid([0.0; 3], [a, b, c]).transformed(&place).unwrap().mass_properties();
        let moments = Vector::new(b * b + c * c, a * a + c * c, a * a + b * b) * (a * b * c / 12.0);
        let turn = internal::math::linear_part(&place);
        prop_assert!((mass.centroid() - place * Point::new(a / 2.0, b / 2.0, c / 2.0)).norm() < 1e-12);
        prop_assert!((mass.inertia() - turn * Matrix3::from_diagonal(&moments) * turn.transpose()).amax() < 1e-11);
        let [(least, long_axis), ..] = mass.principal_axes();
        prop_assert!((least - moments.z).abs() < 1e-11 && long_axis.cross(&turn.column(2)).norm() < 1e-9);
    }
}

#[test]
fn a_solid_turns_and_stretches_about_the_origin() {
    let solid = cuboid([0.0; 3], [2.0, 1.0, 1.0])
        .rotated([0.0, 0.0, 5.0], std::f64::consts::FRAC_PI_2)
        .unwrap();
    let solid = solid.scaled([1.0, 3.0, -1.0]).unwrap();
    assert_relative_eq!(
        solid.bounds().min(),
        Point::new(-1.0, 0.0, -1.0),
        epsilon = 1e-12
    );
    assert_relative_eq!(solid.volume(), 6.0, epsilon = 1e-12);
    assert_eq!(solid.faces().count(), 6);
    assert!(solid.scaled([1.0, 0.0, 1.0]).is_err());
}
