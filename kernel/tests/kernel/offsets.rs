//! Offsets of solids, and hollows, against the distance from the first surface.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

/// How much of the distance the facets of a sphere with 16 sides may fall short.
const SAG: f64 = 0.08;

fn index_of(solids: &[Solid]) -> SpatialIndex {
    shell(solids.iter().flat_map(Solid::faces).map(Face::to_polygon)).spatial_index()
}

fn facing(solid: &Solid, way: [f64; 3]) -> Face<'_> {
    let mut faces = solid
        .faces()
        .filter(|face| face.normal().unwrap().dot(&Vector::from(way)) > 0.999_999);
    faces.next().unwrap()
}

#[test]
fn a_cube_grows_by_steiners_formula_and_shrinks_to_a_cube() {
    let (cube, fine, r) = (cuboid([0.0; 3], [1.0; 3]), sides(64), 0.1);
    let grown = cube.offset(r, &fine).unwrap();
    let volume = 1.0 + 6.0 * r + 3.0 * PI * r * r + 4.0 / 3.0 * PI * r * r * r;
    assert_relative_eq!(grown.volume(), volume, max_relative = 2e-4);
    assert_eq!(sources(&grown), sources(cube.as_ref()));

    let shrunk = cube.offset(-r, &fine).unwrap();
    assert_relative_eq!(shrunk.volume(), 0.512, max_relative = 1e-12);
    assert_eq!(
        facing(&shrunk[0], [0.0, 0.0, 1.0]).source(),
        facing(&cube, [0.0, 0.0, 1.0]).source()
    );
    assert!(cube.offset(-0.5, &fine).unwrap().is_empty());
    assert_eq!(cube.offset(0.0, &fine).unwrap().volume(), 1.0);
}

#[test]
fn holes_close_and_necks_part() {
    let plate = plate(2);
    let grown = plate.offset(0.6, &sides(16)).unwrap();
    assert_eq!((grown.len(), genera(&grown[0])), (1, vec![Some(0)]));

    let ends = [
        cuboid([0.0; 3], [1.0; 3]),
        cuboid([2.0, 0.0, 0.0], [3.0, 1.0, 1.0]),
    ];
    let dumbbell = ends
        .union(cuboid([0.5, 0.4, 0.4], [2.5, 0.6, 0.6]))
        .unwrap();
    let parts = dumbbell[0].offset(-0.2, &sides(16)).unwrap();
    assert_eq!((parts.len(), findings(&parts)), (2, vec![]));
}

#[test]
fn a_void_shrinks_as_its_solid_grows() {
    let hollow = cuboid([0.0; 3], [1.0; 3])
        .hollowed(0.2, [], &sides(16))
        .unwrap();
    let grown = hollow[0].offset(0.1, &sides(16)).unwrap();
    assert_relative_eq!(
        grown[0].voids().next().unwrap().signed_volume(),
        -0.064,
        max_relative = 1e-9
    );
    assert_eq!(
        hollow[0].offset(0.35, &sides(16)).unwrap()[0].voids().len(),
        0
    );
}

#[test]
fn open_faces_get_no_wall_also_where_they_meet() {
    let cube = cuboid([0.0; 3], [1.0; 3]);
    let [top, front] = [[0.0, 0.0, 1.0], [0.0, -1.0, 0.0]].map(|way| facing(&cube, way));
    for (open, cavity, faces) in [
        (vec![], 0.512, 12),
        (vec![top], 0.576, 11),
        (vec![top, front], 0.648, 10),
    ] {
        let wall = cube.hollowed(0.1, open, &sides(16)).unwrap();
        assert_relative_eq!(wall.volume(), 1.0 - cavity, max_relative = 1e-9);
        assert_eq!((wall[0].faces().count(), findings(&wall)), (faces, vec![]));
    }
    assert!(
        cube.hollowed(0.1, cube.faces(), &sides(16))
            .unwrap()
            .is_empty()
    );
    assert_relative_eq!(cube.hollowed(1e9, [top], &sides(16)).unwrap().volume(), 1.0);
}

/// Walls of the pieces are then flush but for about the engine's own tolerance.
#[test]
fn noise_in_the_last_digits_drags_no_corner() {
    let channel = cuboid([0.0; 3], [5.0, 0.3, 0.2])
        .difference(&cuboid([0.003; 3], [6.0, 0.297, 1.0]))
        .unwrap();
    let exact = channel[0].offset(-0.001, &sides(16)).unwrap().volume();
    for seed in 0..40 {
        let mut shell = Shell::from(channel[0].clone());
        let vertices = Vec::from_iter(
            shell
                .vertices()
                .map(|vertex| (vertex.key(), vertex.point())),
        );
        for (index, (key, point)) in (0..).zip(vertices) {
            let noise = Vector::from_fn(|axis, _| {
                f64::from(seed * 97 + index * 3 + axis as i32).powi(2).sin()
            });
            shell.move_vertex(key, point + noise * 2e-11).unwrap();
        }
        let offset = Solid::try_from(shell)
            .unwrap()
            .offset(-0.001, &sides(16))
            .unwrap();
        assert_relative_eq!(offset.volume(), exact, max_relative = 1e-6);
    }
}

#[test]
fn bad_arguments_are_errors() {
    let (cube, other, round) = (
        cuboid([0.0; 3], [1.0; 3]),
        cuboid([0.0; 3], [2.0; 3]),
        sides(16),
    );
    assert!(
        [f64::NAN, f64::INFINITY, 1e40]
            .iter()
            .all(|&far| cube.offset(far, &round).is_err())
    );
    assert!(
        [0.0, -1.0, f64::NAN]
            .iter()
            .all(|&thick| cube.hollowed(thick, [], &round).is_err())
    );
    let error = cube
        .hollowed(0.1, other.faces().skip(1), &round)
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "face 1, at (0, 0, 2), is not part of this solid"
    );
    let too_fine = Resolution::new(1e-12, 1.0).unwrap();
    assert!(matches!(
        cube.offset(1.0, &too_fine),
        Err(Error::TooManySamples(_))
    ));
}

#[test]
fn the_result_is_the_same_with_any_number_of_threads() {
    let ring = Solid::torus(1.0, 0.3, &sides(8)).unwrap();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            ring.offset(0.1, &sides(16)).unwrap()[0]
                .outer()
                .to_polygons()
        })
    };
    assert_eq!(on(1), on(4));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn an_offset_holds_the_points_within_its_distance(solid in part(), distance in -0.2..0.3f64, (place, scale) in world()) {
        let (solid, distance) = (solid.transformed(&place).unwrap(), distance * scale);
        let offset = solid.offset(distance, &sides(16)).unwrap();
        prop_assert_eq!(findings(&offset), []);
        prop_assert!(sources(&offset).is_subset(&sources(solid.as_ref())));
        let (before, after) = (solid.spatial_index(), index_of(&offset));
        let on_result = offset.iter().flat_map(surface_points).step_by(7);
        for point in probes(solid.bounds(), 0.3 * scale, 400).into_iter().chain(on_result) {
            let (beyond, now) = (signed_distance(&before, point) - distance, signed_distance(&after, point));
            if beyond.abs() > SAG * distance.abs() + 1e-5 * scale {
                prop_assert!(now * beyond.signum() > 1e-6 * scale, "{point} is {beyond} beyond, and {now} from the result");
            }
        }
    }

    #[test]
    fn a_wall_holds_the_points_near_the_faces_that_stay(solid in part(), thickness in 0.01..0.2f64, picks in prop::collection::vec(any::<prop::sample::Index>(), 0..3)) {
        let faces = Vec::from_iter(solid.faces());
        let open = Vec::from_iter(picks.iter().map(|pick| *pick.get(&faces)));
        let wall = solid.hollowed(thickness, open.clone(), &sides(16)).unwrap();
        prop_assert_eq!(findings(&wall), []);
        let kept = shell(solid.faces().filter(|face| !open.contains(face)).map(Face::to_polygon));
        let (before, kept, after) = (solid.spatial_index(), kept.spatial_index(), index_of(&wall));
        for point in probes(solid.bounds(), 0.0, 1000) {
            let nearest = kept.closest_point(point).unwrap();
            // The thickness is measured through the material.
            if before.classify(nearest.point() + (point - nearest.point()) * 1e-3) != Containment::Inside {
                continue;
            }
            let depth = nearest.distance() / thickness;
            let is_wall = before.classify(point) == Containment::Inside && depth < 1.0;
            prop_assert!((depth - 1.0).abs() < SAG || is_wall == (after.classify(point) == Containment::Inside), "{point} at {depth}");
        }
    }

    /// A void too small to matter keeps the solid from being convex.
    #[test]
    fn the_short_cuts_for_convex_solids_agree_with_the_pieces(solid in boulder(), distance in -0.08..0.2f64) {
        let (middle, speck) = (solid.mass_properties().centroid(), Vector::repeat(1e-4));
        let flawed = solid.difference(&Solid::cuboid(middle - speck, middle + speck).unwrap()).unwrap();
        prop_assume!(signed_distance(&solid.spatial_index(), middle) < 2.0 * distance.min(0.0) - 0.01);
        let [direct, pieced] = [&solid, &flawed[0]].map(|own| own.offset(distance, &sides(16)).unwrap().remove(0));
        let slack = if distance < 0.0 { 1e-9 } else { SAG * distance.powi(3) };
        prop_assert!((direct.volume() - pieced.outer().signed_volume()).abs() <= slack + 1e-9);
    }
}
