use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::geometry::pairs::Shapes;

/// The pairs of faces found by the search with all its short cuts, and by measuring every pair.
fn both_ways(shell: &Shell) -> [BTreeSet<[u32; 2]>; 2] {
    let body = Body::single(BodyKind::Mesh, shell, Closure::Open);
    let near = Nearness {
        tolerance: 1e-7,
        noise: shell.noise(),
    };
    let surface = Surface::new(
        &body,
        shell.is_watertight(),
        &Repeats::of(&body),
        near.tolerance,
    );
    let narrow_phase = NarrowPhase {
        surface: &surface,
        body: &body,
        near,
        settled: Vec::new(),
        enough: ENOUGH,
        at_seam: Default::default(),
    };
    let triangles = &surface.triangles;
    let pairs = (0..surface.count()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let every = pairs
        .filter(|&(a, b)| triangles[a].face != triangles[b].face)
        .filter_map(|(a, b)| narrow_phase.measure(a, b));
    [
        narrow_phase.search().iter().map(|hit| hit.faces).collect(),
        every.map(|hit| hit.faces).collect(),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// Whole coordinates make touching and coplanar faces common, and corner 0 becomes a hub.
    #[test]
    fn the_tree_finds_what_all_pairs_find_in_a_soup(
        points in prop::collection::vec(prop::array::uniform3(0i8..7), 60),
        faces in prop::collection::vec((prop::array::uniform3(0usize..60), any::<bool>()), 20..160),
    ) {
        let faces = faces.into_iter().map(|([a, b, c], at_hub)| [if at_hub { 0 } else { a }, b, c]);
        let mut shell = Shell::from_indexed(points.iter().map(|p| p.map(f64::from)), faces).unwrap();
        shell.weld(0.0);
        let [searched, every] = both_ways(&shell);
        prop_assert!(!every.is_empty());
        prop_assert_eq!(searched, every);
    }

    /// Most walls stand clear of both caps. Those at a moved corner lean, or pass through a cap.
    #[test]
    fn the_tree_finds_what_all_pairs_find_on_a_prism(
        radii in prop::collection::vec(1.0..3.0f64, 12..40),
        moves in prop::collection::vec((0usize..12, prop::array::uniform3(-2i8..3)), 0..4),
    ) {
        let count = radii.len();
        let corner = |i: usize| {
            let (sine, cosine) = (std::f64::consts::TAU * i as f64 / count as f64).sin_cos();
            Point::new(radii[i % count] * cosine, radii[i % count] * sine, (i / count) as f64)
        };
        let mut points = Vec::from_iter((0..2 * count).map(corner));
        for (vertex, to) in moves {
            points[count + vertex] = to.map(f64::from).into();
        }
        let walls = (0..count).map(|i| vec![i, (i + 1) % count, (i + 1) % count + count, i + count]);
        let caps = [Vec::from_iter((0..count).rev()), Vec::from_iter(count..2 * count)];
        let [searched, every] = both_ways(&Shell::from_indexed(points, walls.chain(caps)).unwrap());
        prop_assert_eq!(searched, every);
    }

    /// Most vertices of a dented ball are flat, so the short cut for neighbours is in use.
    #[test]
    fn the_tree_finds_what_all_pairs_find_on_a_dented_ball(
        dents in prop::collection::vec((0usize..100, prop::array::uniform3(-2.0..2.0)), 1..6),
    ) {
        let mesh = crate::Solid::sphere(1.0, &crate::Resolution::new(1.0, 0.4).unwrap()).unwrap().triangulate();
        let mut points = mesh.points().to_vec();
        for (vertex, to) in dents {
            points[vertex] = to.into();
        }
        let shell = Shell::from_indexed(points, mesh.triangles().iter().map(|t| t.map(|i| i as usize))).unwrap();
        let [searched, every] = both_ways(&shell);
        prop_assert_eq!(searched, every);
    }
}

/// Each corner of the plate is the hub of a large fan, and some corners of holes are pulled through
/// those.
#[test]
fn the_tree_finds_what_all_pairs_find_beside_large_fans() {
    let rectangle = |width, height, x| {
        crate::Profile::rectangle(width, height)
            .unwrap()
            .translated([x, 0.0])
            .unwrap()
    };
    let holes = (-75..=75).map(|x| rectangle(0.6, 0.6, f64::from(x)));
    let profile = holes.fold(rectangle(152.0, 1.0, 0.0), |profile, hole| {
        profile.with_hole(&hole)
    });
    let mesh = crate::Solid::extrude(&profile, [0.0, 0.0, 1.0])
        .unwrap()
        .triangulate();
    let mut points = mesh.points().to_vec();
    for point in points.iter_mut().skip(10).step_by(97) {
        *point = Point::new(point.x + 0.9, point.y * 1.3, 1.2 - 1.4 * point.z);
    }
    let shell = Shell::from_indexed(
        points,
        mesh.triangles().iter().map(|t| t.map(|i| i as usize)),
    )
    .unwrap();
    let [searched, every] = both_ways(&shell);
    assert!(!every.is_empty());
    assert_eq!(searched, every);
}

/// The apex of a steep cone is flat along no axis. Seen along its own it is, unless the rim goes
/// round twice.
#[test]
fn a_hub_is_passed_over_only_if_its_fan_goes_round_once() {
    let turn = nalgebra::Rotation3::new(crate::Vector::new(0.6, -0.7, 0.1));
    for rounds in [1.0, 2.0] {
        let rim = (0..101)
            .map(|i| f64::from(i) / 101.0 * std::f64::consts::TAU)
            .map(|angle| {
                let radius = 1.0 + 0.2 * angle.cos();
                Point::new(
                    radius * (rounds * angle).cos(),
                    radius * (rounds * angle).sin(),
                    -5.0,
                )
            });
        let points = [Point::origin()]
            .into_iter()
            .chain(rim)
            .map(|point| turn * point);
        let shell = Shell::from_indexed(points, (1..=101).map(|i| [0, i, i % 101 + 1])).unwrap();
        let body = Body::single(BodyKind::Mesh, &shell, Closure::Open);
        assert_eq!(
            Surface::new(&body, false, &Repeats::of(&body), 1e-7).is_flat(0),
            rounds == 1.0
        );
        let [searched, every] = both_ways(&shell);
        assert_eq!(every.is_empty(), rounds == 1.0);
        assert_eq!(searched, every);
    }
}
