//! Offsets and booleans of profiles and sections.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use brepsmith_kernel::nalgebra::Rotation2;
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

fn area(profiles: &[Profile]) -> f64 {
    profiles.iter().map(Profile::area).sum()
}

/// Prisms that are far taller than wide, so that distances in their middle are those in the plane.
fn index_of(profiles: &[Profile]) -> SpatialIndex {
    let prisms = Vec::from_iter(
        profiles
            .iter()
            .map(|own| Solid::extrude(own, [0.0, 0.0, 8.0]).unwrap()),
    );
    assert_eq!(findings(&prisms), []);
    shell(prisms.iter().flat_map(Solid::faces).map(Face::to_polygon)).spatial_index()
}

fn points() -> Vec<Point> {
    let square = Bounds::from_points([Point::new(-1.0, -1.0, 4.0), Point::new(1.0, 1.0, 4.0)]);
    probes(square.unwrap(), 0.0, 500)
}

#[test]
fn corners_are_round_or_mitred() {
    let frame = Profile::rectangle(4.0, 4.0)
        .unwrap()
        .with_hole(&Profile::rectangle(2.0, 2.0).unwrap());
    let round = frame.offset(0.5, &sides(256)).unwrap();
    assert_relative_eq!(area(&round), 24.0 + PI / 4.0 - 1.0, max_relative = 1e-5);
    let mitred = frame.offset_mitred(0.5).unwrap();
    assert_eq!((area(&mitred), mitred[0].outline().len()), (24.0, 4));
    assert_eq!(
        area(&frame.offset_mitred(-0.25).unwrap()),
        3.5 * 3.5 - 2.5 * 2.5
    );
    assert_eq!(frame.offset_mitred(1.0).unwrap()[0].holes().len(), 0);
    assert_eq!(frame.offset_mitred(-0.5).unwrap(), []);
    // Only the corners are further than that from the outside.
    assert_eq!(frame.offset(-0.55, &sides(64)).unwrap().len(), 4);
    assert_eq!(area(&frame.offset(0.0, &sides(8)).unwrap()), 12.0);
}

#[test]
fn a_needle_does_not_become_a_spike() {
    let needle = Profile::new([[0.0, -0.01], [10.0, 0.0], [0.0, 0.01]]).unwrap();
    let grown = needle.offset_mitred(1.0).unwrap();
    assert_relative_eq!(
        grown[0]
            .outline()
            .iter()
            .map(|own| own.x)
            .fold(0.0, f64::max),
        15.0,
        max_relative = 1e-9
    );
}

#[test]
fn a_disc_vanishes_and_its_hole_closes_at_any_distance_beyond_its_radius() {
    let disc = Profile::circle(1.0, &sides(64)).unwrap();
    let washer = Profile::circle(2.0, &sides(64)).unwrap().with_hole(&disc);
    for distance in [1.0, 1.5, 2.5, 100.0] {
        assert_eq!(disc.offset(-distance, &sides(16)).unwrap(), []);
        assert_eq!(
            washer.offset(distance, &sides(16)).unwrap()[0]
                .holes()
                .len(),
            0
        );
    }
}

#[test]
fn hundreds_of_mitres_in_one_line_are_one_side() {
    let comb = comb(200)
        .mapped(|point| Rotation2::new(0.7) * point)
        .unwrap();
    let grown = comb.offset_mitred(150.0).unwrap();
    assert_eq!((grown.len(), grown[0].outline().len()), (1, 4));
    assert_relative_eq!(area(&grown), 699.0 * 302.0, max_relative = 1e-7);
}

#[test]
fn the_regions_of_a_section_are_one_shape() {
    let square = |x: f64| {
        Profile::rectangle(1.0, 1.0)
            .unwrap()
            .translated([x, 0.0])
            .unwrap()
    };
    let plane = Plane::horizontal(2.0).unwrap();
    let row = Section::new(plane, [square(0.0), square(1.0), square(2.2)]);
    assert_eq!(row.offset_mitred(0.2).unwrap().regions().len(), 1);
    assert_relative_eq!(
        row.offset_mitred(-0.25).unwrap().area(),
        1.0,
        max_relative = 1e-12
    );
    let tools = [square(-0.5), square(2.7)];
    let results = [
        row.union(&tools),
        row.difference(&tools),
        row.intersection(&tools),
    ]
    .map(Result::unwrap);
    for (section, area) in results.iter().zip([4.0, 2.0, 1.0]) {
        assert_relative_eq!(section.area(), area, max_relative = 1e-12);
        assert_eq!(section.plane(), plane);
    }
    assert_eq!(
        Section::new(plane, [])
            .offset(1.0, &sides(8))
            .unwrap()
            .area(),
        0.0
    );
}

#[test]
fn rings_that_cross_and_bad_distances_are_errors() {
    let square = Profile::rectangle(1.0, 1.0).unwrap();
    let bow = Profile::new([[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 1.0]]).unwrap();
    let astray = square
        .clone()
        .with_hole(&square.clone().translated([0.5, 0.5]).unwrap());
    assert!(matches!(
        square.union([&bow]),
        Err(Error::Invalid {
            rule: Rule::SelfIntersectingLoop,
            ..
        })
    ));
    assert!(matches!(
        astray.offset_mitred(0.1),
        Err(Error::Invalid {
            rule: Rule::MisplacedHole,
            ..
        })
    ));
    assert!(
        [f64::NAN, f64::INFINITY, 1e40]
            .iter()
            .all(|&far| square.offset_mitred(far).is_err())
    );
    assert!(
        square
            .offset(1.0, &Resolution::new(1e-30, 1.0).unwrap())
            .is_err()
    );
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn an_offset_holds_the_points_within_its_distance(profile in star(), distance in -0.3..0.4f64) {
        let round = profile.offset(distance, &sides(64)).unwrap();
        let mitred = profile.offset_mitred(distance).unwrap();
        let [before, round, mitred] = [&[profile][..], &round, &mitred].map(index_of);
        for point in points() {
            let beyond = signed_distance(&before, point) - distance;
            let [in_round, in_mitred] = [&round, &mitred].map(|own| own.classify(point) == Containment::Inside);
            prop_assert!(beyond.abs() < 1e-3 || in_round == (beyond < 0.0));
            // A mitre only ever reaches further.
            prop_assert!(in_mitred == in_round || in_mitred == (distance > 0.0));
        }
    }

    #[test]
    fn booleans_hold_the_right_points(a in star(), b in star(), shift in prop::array::uniform2(-0.4..0.4f64)) {
        let b = b.translated(shift).unwrap();
        let results = [a.union([&b]), a.difference([&b]), a.intersection([&b])].map(|own| index_of(&own.unwrap()));
        let operands = [a, b].map(|own| index_of(&[own]));
        for point in points() {
            let holds = |index: &SpatialIndex| index.classify(point) == Containment::Inside;
            let [a, b] = operands.each_ref().map(holds);
            prop_assert_eq!(results.each_ref().map(holds), [a || b, a && !b, a && b]);
        }
    }

    #[test]
    fn sides_that_are_flush_but_for_rounding_leave_no_crack(angle in 0.0..6.0f64, far in 0.0..1e4f64) {
        let placed = |width, height, x| {
            let own = Profile::rectangle(width, height).unwrap().translated([x + far, 0.0]).unwrap();
            own.mapped(|point| Rotation2::new(angle) * point).unwrap()
        };
        let block = placed(2.0, 2.0, 0.0);
        for result in [block.union([&placed(1.0, 0.7, 1.5)]), block.difference([&placed(1.0, 0.7, 0.5)])] {
            let result = result.unwrap();
            prop_assert_eq!((result.len(), result[0].outline().len(), result[0].holes().len()), (1, 8, 0));
        }
    }
}
