use approx::assert_relative_eq;
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_soup_is_held_whole(polygons in soup()) {
        let mut shell = shell(polygons.clone());
        prop_assert_eq!(shell.broken_link(), None);
        prop_assert_eq!(shell.faces().len(), polygons.len());
        let corners: usize = polygons.iter().map(|face| face.outline().len() + face.holes().map(<[_]>::len).sum::<usize>()).sum();
        prop_assert_eq!(shell.half_edges().len(), corners);
        prop_assert_eq!(shell.vertices().map(|vertex| vertex.edges().count()).sum::<usize>(), 2 * shell.edges().len());

        let topology = shell.topology();
        let on_rims: usize = shell.boundary_loops().map(|rim| rim.half_edges().len()).sum();
        prop_assert_eq!(on_rims, topology.boundary_edges());
        prop_assert_eq!(topology.is_manifold(), shell.is_manifold());
        shell.reverse();
        prop_assert_eq!((shell.broken_link(), shell.topology()), (None, topology));
    }

    #[test]
    fn genus_survives_punctures(holes in 0..6usize, punctures in 0..3usize, place in motion()) {
        let solid = plate(holes).transformed(&place).unwrap();
        // The first and third sides do not touch each other.
        let kept = solid.outer().to_polygons().into_iter().enumerate().filter(|(i, _)| ![2, 4][..punctures].contains(i));
        let shell = shell(kept.map(|(_, face)| face));
        let topology = shell.topology();
        prop_assert_eq!((topology.genus(), topology.boundary_loops()), (Some(holes), Some(punctures)));
        prop_assert_eq!(topology.euler_characteristic(), 2 - 2 * holes as i64 - punctures as i64);
        for rim in shell.boundary_loops() {
            let halves: Vec<HalfEdge> = rim.half_edges().collect();
            prop_assert!(rim.is_cycle() && (0..4).all(|i| halves[i].target() == halves[(i + 1) % 4].origin()));
        }
    }
}

#[test]
fn contacts_and_twists_are_described() {
    let on_edge = shell([cube(), cube_at([2.0, 2.0, 0.0], 2.0)].concat()).topology();
    assert_eq!(
        (
            on_edge.non_manifold_edges(),
            on_edge.components(),
            on_edge.genus()
        ),
        (1, 1, None)
    );
    let on_vertex = shell([cube(), cube_at([2.0; 3], 2.0)].concat()).topology();
    assert_eq!(
        (on_vertex.non_manifold_vertices(), on_vertex.components()),
        (1, 2)
    );
    assert!(!shell(moebius()).is_orientable());
    let one_flipped = shell([vec![flipped(&cube()[0])], cube()[1..].to_vec()].concat());
    assert!(one_flipped.is_orientable() && one_flipped.signed_volume().is_none());
}

#[test]
fn measures_hold_five_thousand_kilometres_out() {
    let far = shell(cube_at([600_000.25, 5_000_000.5, 400.0], 0.125));
    assert_relative_eq!(
        far.signed_volume().unwrap(),
        0.125f64.powi(3),
        max_relative = 1e-14
    );
    assert_relative_eq!(far.area(), 6.0 * 0.125 * 0.125, max_relative = 1e-14);
}

#[test]
fn welding_is_exact_or_tolerant() {
    let nudged = |(i, face): (usize, &Polygon)| {
        mapped(face, |ring| {
            ring.iter()
                .map(|p| p + Vector::x() * 1e-7 * i as f64)
                .collect()
        })
    };
    let mut cracked = shell(cube().iter().enumerate().map(nudged));
    assert_eq!(cracked.weld(0.0), 0);
    assert_eq!(cracked.weld(1e-6), 16);
    assert!(cracked.is_watertight());
}

#[test]
fn the_shell_types_prove_what_they_say() {
    assert!(
        OpenShell::try_from(shell(cube()[1..].to_vec())).is_ok()
            && OpenShell::try_from(shell(cube())).is_err()
    );
    assert!(matches!(
        Solid::try_from(shell(cube()[1..].to_vec())),
        Err(Error::NotClosed { .. })
    ));
    assert!(matches!(
        Solid::try_from(shell(inverted(cube()))),
        Err(Error::NotSolid(_))
    ));
    let hollow =
        Solid::try_from(shell([cube(), inverted(cube_at([0.5; 3], 1.0))].concat())).unwrap();
    assert_eq!((hollow.voids().len(), hollow.volume()), (1, 7.0));
    assert_eq!(
        Solid::from_bodies(shell([cube(), cube_at([5.0; 3], 1.0)].concat()))
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn bad_input_is_named() {
    assert!(matches!(
        Shell::from_polygons([[[f64::NAN, 0.0, 0.0]]]),
        Err(Error::BadPoint(_))
    ));
    assert!(matches!(
        Shell::from_indexed([[0.0; 3]], [[0, 0, 4]]),
        Err(Error::IndexOutOfRange {
            face: 0,
            index: 4,
            ..
        })
    ));
    assert!(matches!(
        Shell::from_polygons([Vec::<Point>::new()]),
        Err(Error::EmptyLoop { face: 0, .. })
    ));
}
