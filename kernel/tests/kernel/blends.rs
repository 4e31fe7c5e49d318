//! Chamfers and fillets.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

fn unit_cube() -> Solid {
    cuboid([0.0; 3], [1.0; 3])
}

fn edges_where(solid: &Solid, test: impl Fn(Point) -> bool) -> Vec<Edge<'_>> {
    solid
        .edges()
        .filter(|edge| edge.vertices().iter().all(|end| test(end.point())))
        .collect()
}

/// What a fillet of radius 1 takes from a square edge of length 1, and how far its centroid is from
/// either face.
const SPANDREL: [f64; 2] = [1.0 - PI / 4.0, (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI)];

#[test]
fn a_cube_has_the_volumes_of_the_formulas() {
    let (cube, r) = (unit_cube(), 0.1);
    let chamfered = cube.chamfered(r).unwrap();
    assert_relative_eq!(
        chamfered.volume(),
        1.0 - 6.0 * r * r + 6.0 * r * r * r,
        max_relative = 1e-12
    );
    assert_eq!(chamfered.faces().count(), 18);
    let core = 1.0 - 2.0 * r;
    let volume =
        core.powi(3) + 6.0 * core * core * r + 3.0 * PI * core * r * r + 4.0 / 3.0 * PI * r.powi(3);
    let filleted = cube.filleted(r, &sides(64)).unwrap();
    assert_relative_eq!(filleted.volume(), volume, max_relative = 2e-4);
    assert_eq!(sources(filleted.as_ref()), sources(cube.as_ref()));
}

#[test]
fn a_rim_is_mitred_and_the_seams_of_a_cylinder_stay() {
    let (cube, r) = (unit_cube(), 0.1);
    let rounded = cube
        .filleted_at(edges_where(&cube, |point| point.z == 1.0), r, &sides(256))
        .unwrap();
    // Pappus: the section goes once round at its centroid.
    let length = 4.0 * (1.0 - 2.0 * SPANDREL[1] * r);
    assert_relative_eq!(
        1.0 - rounded.volume(),
        SPANDREL[0] * r * r * length,
        max_relative = 1e-3
    );

    let pin = Solid::cylinder(0.5, 1.0, &sides(32)).unwrap();
    assert_eq!(pin.chamfered(r).unwrap().faces().count(), 2 + 3 * 32);
}

#[test]
fn a_concave_edge_gains_material_and_the_ball_rolls_round_it() {
    let (step, r) = (
        unit_cube()
            .difference(&cuboid([0.5, 0.5, -1.0], [2.0; 3]))
            .unwrap()
            .remove(0),
        0.1,
    );
    let valley = edges_where(&step, |point| point.x == 0.5 && point.y == 0.5);
    let gained = step
        .filleted_at(valley.clone(), r, &sides(256))
        .unwrap()
        .volume()
        - 0.75;
    assert_relative_eq!(gained, SPANDREL[0] * r * r, max_relative = 1e-3);
    assert_relative_eq!(
        step.chamfered_at(valley, r).unwrap().volume(),
        0.755,
        max_relative = 1e-12
    );

    // All of it is what a ball can reach from inside, of what one cannot reach from outside.
    let filleted = step.filleted(r, &sides(64)).unwrap();
    let index = filleted.spatial_index();
    for (across, up) in [(0.3f64, 0.2f64), (0.8, 0.8), (1.2, 1.4)] {
        let reach = 2.0 * r - r * up.cos();
        let on_torus = Point::new(
            0.6 - reach * across.cos(),
            0.6 - reach * across.sin(),
            0.9 + r * up.sin(),
        );
        assert!(index.closest_point(on_torus).unwrap().distance() < 3e-4);
    }
    assert_eq!(findings(filleted.as_ref()), []);
}

#[test]
fn a_rim_whose_angle_changes_is_blended_all_round() {
    let pin = Solid::cylinder(0.5, 2.0, &sides(128)).unwrap();
    let (slanted, _) = pin
        .split(&Plane::new([0.0, 0.0, 1.0], [0.3, 0.1, 1.0]).unwrap())
        .unwrap();
    for blended in [
        slanted[0].filleted(0.05, &sides(16)),
        slanted[0].chamfered(0.05),
    ] {
        let blended = blended.unwrap();
        assert_eq!(findings(blended.as_ref()), []);
        assert!(
            furthest(&blended, &slanted[0]) < 0.05 && blended.volume() < slanted.volume() - 2e-3
        );
    }
}

#[test]
fn a_size_that_just_fits_uses_a_face_up() {
    let cube = unit_cube();
    let upright = cube
        .edges()
        .filter(|edge| edge.vertices()[0].point().xy() == edge.vertices()[1].point().xy());
    let diamond = cube.chamfered_at(upright, 0.5).unwrap();
    assert_eq!((diamond.faces().count(), diamond.volume()), (6, 0.5));
    let ball = cube.filleted(0.5, &sides(32)).unwrap();
    assert_relative_eq!(ball.volume(), PI / 6.0, max_relative = 0.02);
    assert_eq!(findings(ball.as_ref()), []);
}

#[test]
fn a_size_that_does_not_fit_names_an_edge() {
    let cube = unit_cube();
    let names_edge = |result: Result<Solid, Error>| matches!(result, Err(Error::AtEdge { .. }));
    assert!(names_edge(cube.chamfered(0.51)) && names_edge(cube.filleted(0.51, &sides(16))));
    assert!(names_edge(cube.filleted(1e6, &sides(16))));

    // A hole, a void and the other side of a thin wall are in the way.
    let near_edge = |solid: &Solid| {
        solid.chamfered_at(
            edges_where(solid, |point| point.x == 0.0 && point.z == 1.0),
            0.3,
        )
    };
    for tool in [
        ([0.1, 0.4, -1.0], [0.5, 0.6, 2.0]),
        ([0.02, 0.4, 0.9], [0.06, 0.6, 0.95]),
        ([0.05, 0.4, 0.9], [0.1, 0.6, 2.0]),
    ] {
        let error = near_edge(&cube.difference(&cuboid(tool.0, tool.1)).unwrap()[0]).unwrap_err();
        let Error::AtEdge { ends, .. } = error else {
            panic!("{error}")
        };
        assert!(
            ends.iter().all(|end| end.x == 0.0 && end.z == 1.0),
            "{error}"
        );
    }
    let cup = cube
        .difference(&cuboid([0.1; 3], [0.9, 0.9, 2.0]))
        .unwrap()
        .remove(0);
    assert!(names_edge(cup.filleted_at(
        edges_where(&cup, |point| point.z == 1.0),
        0.06,
        &sides(16)
    )));
}

#[test]
fn a_blend_does_not_cover_a_hole() {
    let step = (&unit_cube() - &cuboid([0.5, -1.0, 0.5], [2.0; 3])).unwrap();
    for depth in [0.3, -1.0] {
        let drilled = step
            .difference(cuboid([0.52, 0.4, depth], [0.55, 0.45, 0.6]))
            .unwrap()
            .remove(0);
        let valley = edges_where(&drilled, |point| point.x == 0.5 && point.z == 0.5);
        assert!(matches!(
            drilled.chamfered_at(valley, 0.2),
            Err(Error::AtEdge { .. })
        ));
    }
}

#[test]
fn triangles_and_flush_faces_blend_as_the_faces_that_they_make_up() {
    let mesh = unit_cube().triangulate();
    let corners = mesh
        .triangles()
        .iter()
        .map(|own| own.map(|corner| corner as usize));
    let triangles =
        Solid::try_from(Shell::from_indexed(mesh.points().to_vec(), corners).unwrap()).unwrap();
    let mut half = cuboid([0.95, 0.0, 0.0], [1.0; 3]);
    half.map_sources(|source| source + 10);
    let flush = cuboid([0.0; 3], [0.95, 1.0, 1.0])
        .union(&half)
        .unwrap()
        .remove(0);
    for cube in [&triangles, &flush] {
        assert_relative_eq!(
            cube.chamfered(0.1).unwrap().volume(),
            0.946,
            max_relative = 1e-12
        );
    }
    let diagonal = triangles.edges().find(|edge| edge.length() > 1.1);
    assert!(
        triangles
            .chamfered_at(diagonal, 0.1)
            .unwrap_err()
            .to_string()
            .ends_with("is flat")
    );
}

#[test]
fn bad_arguments_are_errors() {
    let (cube, other) = (unit_cube(), cuboid([0.0; 3], [2.0; 3]));
    assert!(
        [0.0, -1.0, f64::NAN, f64::INFINITY, 1e300]
            .iter()
            .all(|&size| cube.chamfered(size).is_err())
    );
    let error = cube.chamfered_at(other.edges(), 0.1).unwrap_err();
    assert!(
        error.to_string().ends_with("is not part of this solid"),
        "{error}"
    );
    assert_eq!(cube.chamfered_at([], 0.1).unwrap().volume(), 1.0);
}

/// Chooses among the edges that are not nearly flat.
fn some_edges(solid: &Solid, mask: u64) -> Vec<Edge<'_>> {
    let bent = solid
        .edges()
        .filter(|edge| (edge.dihedral_angle().unwrap() - PI).abs() > 0.1);
    bent.enumerate()
        .filter(|(i, _)| mask >> (i % 64) & 1 == 1)
        .map(|(_, edge)| edge)
        .collect()
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_small_blend_fits_any_edges(solid in part(), mask in prop_oneof![Just(u64::MAX), any::<u64>()], is_round: bool) {
        let shortest = solid.edges().map(Edge::length).fold(1.0, f64::min);
        let (edges, size) = (some_edges(&solid, mask), shortest * 1e-3);
        prop_assume!(size > 3e-6 && !edges.is_empty());
        let blended = if is_round { solid.filleted_at(edges, size, &sides(12)) } else { solid.chamfered_at(edges, size) };
        let blended = blended.unwrap();
        prop_assert_eq!(findings(blended.as_ref()), []);
        prop_assert_eq!(genera(&blended), genera(&solid));
        prop_assert!(blended.faces().count() > solid.faces().count() / 2);
        prop_assert!(sources(blended.as_ref()).is_subset(&sources(solid.as_ref())));
        prop_assert!(furthest(&blended, &solid) < 50.0 * size);
    }

    #[test]
    fn any_blend_is_valid_or_names_an_edge(solid in part(), mask: u64, size in 0.002..0.1f64, (place, scale) in world()) {
        let solid = solid.transformed(&place).unwrap();
        let edges = some_edges(&solid, mask & mask >> 7);
        for result in [solid.chamfered_at(edges.clone(), size * scale), solid.filleted_at(edges, size * scale, &sides(12))] {
            match result {
                Ok(blended) => prop_assert_eq!((findings(blended.as_ref()), genera(&blended)), (vec![], genera(&solid))),
                Err(error) => prop_assert!(matches!(error, Error::AtEdge { .. }), "{error}"),
            }
        }
    }

    #[test]
    fn on_a_convex_solid_a_chamfer_is_a_cut_and_a_fillet_two_offsets(solid in boulder(), mask: u64) {
        let size = solid.edges().map(Edge::length).fold(1.0, f64::min) * 1e-3;
        let edges = some_edges(&solid, mask);
        let cut = edges.iter().fold(solid.clone(), |rest, edge| {
            let normals = Vec::from_iter(edge.faces().map(|face| face.normal().unwrap()));
            let (outward, angle) = ((normals[0] + normals[1]).normalize(), edge.dihedral_angle().unwrap());
            let plane = Plane::new(edge.vertices()[0].point() - outward * size * (angle / 2.0).cos(), outward);
            rest.split(&plane.unwrap()).unwrap().0.remove(0)
        });
        let chamfered = solid.chamfered_at(edges, size).unwrap();
        prop_assert!(furthest(&chamfered, &cut).max(furthest(&cut, &chamfered)) < 1e-7);

        let opened = solid.offset(-size, &sides(16)).unwrap()[0].offset(size, &sides(16)).unwrap().remove(0);
        let filleted = solid.filleted_at(solid.edges(), size, &sides(16)).unwrap();
        prop_assert!(furthest(&filleted, &opened).max(furthest(&opened, &filleted)) < 0.08 * size);
    }
}
