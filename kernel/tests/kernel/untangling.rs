//! Repair of faces that cross or cover each other, of strays, and of surfaces with one side.

use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

fn repaired(faces: Vec<Polygon>) -> Repaired {
    shell(faces).repair(&RepairOptions::default())
}

fn halved(faces: &[Polygon]) -> Vec<Polygon> {
    let halves = |face: &Polygon| {
        [[0, 1, 2], [0, 2, 3]].map(|corners| Polygon::new(corners.map(|i| face.outline()[i])))
    };
    faces.iter().flat_map(halves).collect()
}

/// How many cells of a grid of 6 by 6 by 6 are in some box.
fn cells(boxes: &[([u8; 3], [u8; 3])]) -> usize {
    let cells = (0..216u8).map(|cell| [cell % 6, cell / 6 % 6, cell / 36]);
    cells
        .filter(|cell| {
            boxes
                .iter()
                .any(|(low, size)| (0..3).all(|i| (low[i]..low[i] + size[i]).contains(&cell[i])))
        })
        .count()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_heap_of_boxes_counts_no_space_twice(boxes in prop::collection::vec(([0..4u8, 0..4, 0..4], [2..3u8, 2..3, 2..3]), 2..5), place in motion()) {
        let faces = boxes.iter().flat_map(|(low, size)| {
            cuboid(low.map(f64::from), [0, 1, 2].map(|i| f64::from(low[i] + size[i]))).outer().to_polygons()
        });
        let mut heap = shell(faces);
        heap.transform(&place).unwrap();
        let repaired = heap.repair(&RepairOptions::default());
        prop_assert_eq!((rules(repaired.remaining()), repaired.rest().len()), (vec![], 0));
        prop_assert!((total(repaired.solids(), Solid::volume) - cells(&boxes) as f64).abs() < 1e-4);
    }

    #[test]
    fn sides_that_are_listed_again_as_triangles_are_kept_once(again in prop::sample::subsequence(cube(), 1..=6), is_turned: bool, place in motion()) {
        let copies = if is_turned { inverted(halved(&again)) } else { halved(&again) };
        let mut twice = shell([copies, cube()].concat());
        twice.transform(&place).unwrap();
        let repaired = twice.repair(&RepairOptions::default());
        prop_assert_eq!((rules(repaired.remaining()), repaired.solids().len(), repaired.rest().len()), (vec![], 1, 0));
        prop_assert!((repaired.solids()[0].volume() - 8.0).abs() < 1e-6);
        prop_assert!((repaired.area_removed() - 4.0 * again.len() as f64).abs() < 1e-6);
    }
}

#[test]
fn faces_that_cross_nothing_keep_their_polygons_and_all_keep_their_sources() {
    // A corner on a straight edge is one that tidying would remove.
    let mut first = shell(cube());
    let far = first
        .edges()
        .find(|edge| {
            edge.vertices()
                .iter()
                .all(|end| end.point().xy() == Point2::origin())
        })
        .unwrap()
        .key();
    first.split_edge(far, [0.0, 0.0, 1.0]).unwrap();
    let faces: Vec<Polygon> = [first.to_polygons(), cube_at([1.0; 3], 2.0)]
        .concat()
        .iter()
        .map(|face| Polygon::new(face.outline().to_vec()))
        .collect();
    let repaired = repaired(faces.clone());
    let [union] = repaired.solids() else {
        panic!("not one solid")
    };
    assert_eq!(
        (union.volume(), union.area(), union.outer().faces().len()),
        (15.0, 42.0, 12)
    );
    let after = union.outer().to_polygons();
    let is_kept = |face: &&Polygon| {
        let old = faces[face.source().unwrap() as usize].outline();
        [old, old]
            .concat()
            .windows(old.len())
            .any(|turned| turned == face.outline())
    };
    assert_eq!(after.iter().filter(is_kept).count(), 6);
}

#[test]
fn bodies_that_only_stand_on_each_other_stay_apart() {
    let repaired = repaired([cube(), cube_at([0.5, 0.5, 2.0], 1.0)].concat());
    assert_eq!(
        Vec::from_iter(repaired.solids().iter().map(Solid::area)),
        [24.0, 6.0]
    );
}

#[test]
fn a_patch_that_would_cross_the_surface_still_closes_it() {
    // The floor has a spike that stands out of the missing lid.
    let floor = cube()[0].outline().to_vec();
    let spike =
        (0..4).map(|i| Polygon::new([floor[i], floor[(i + 1) % 4], Point::new(1.0, 1.0, 3.0)]));
    let repaired = repaired(spike.chain(cube()[2..].to_vec()).collect());
    assert_eq!(
        (rules(repaired.remaining()), repaired.rest().len()),
        (vec![], 0)
    );
    let tip = 4.0 / 27.0;
    assert!((total(repaired.solids(), Solid::volume) - (8.0 - (4.0 - tip) + tip)).abs() < 1e-9);
}

#[test]
fn a_fin_goes_if_it_is_hidden_and_stays_as_open_or_closed_as_it_was() {
    let fin = |y: f64| Polygon::from([[0.0; 3], [2.0, 0.0, 0.0], [1.0, y, y]]);
    let two_sided = |y: f64| vec![fin(y), flipped(&fin(y))];
    for (extra, sheets, areas) in [
        (vec![fin(1.0)], 0, &[24.0][..]),
        (two_sided(1.0), 0, &[24.0]),
        (vec![fin(-1.0)], 1, &[24.0]),
        (two_sided(-1.0), 0, &[24.0, 2.83]),
    ] {
        let repaired = repaired([cube(), extra].concat());
        assert_eq!(
            (rules(repaired.remaining()), repaired.rest().len()),
            (vec![], sheets)
        );
        let area = |solid: &Solid| (solid.area() * 100.0).round() / 100.0;
        assert_eq!(Vec::from_iter(repaired.solids().iter().map(area)), areas);
    }
}

#[test]
fn a_film_that_closes_a_pocket_is_kept_as_a_thin_solid() {
    // The pocket is as deep as the block.
    let pocket = inverted(
        cuboid([0.5, 0.5, 0.0], [1.5, 1.5, 2.0])
            .outer()
            .to_polygons(),
    );
    let top = cube()[1].clone().with_hole(pocket[1].outline().to_vec());
    let repaired = repaired(
        [
            &cube()[..1],
            &cube()[2..],
            &pocket[..1],
            &pocket[2..],
            &[top],
        ]
        .concat(),
    );
    assert_eq!(
        (rules(repaired.remaining()), repaired.rest().len()),
        (vec![], 0)
    );
    let [block, film] = repaired.solids() else {
        panic!("not two solids")
    };
    assert_eq!(block.volume(), 6.0);
    assert!((film.volume() - 1e-4).abs() < 1e-5 && (film.area() - 2.0).abs() < 1e-3);
}

#[test]
fn a_flat_solid_in_two_tessellations_is_one_sheet() {
    let repaired = repaired([cube()[..1].to_vec(), inverted(halved(&cube()[..1]))].concat());
    assert_eq!(
        (rules(repaired.remaining()), repaired.solids().len()),
        (vec![], 0)
    );
    assert_eq!(
        Vec::from_iter(repaired.rest().iter().map(Shell::area)),
        [4.0]
    );
}

#[test]
fn a_strip_with_one_side_is_divided_into_pieces_with_two() {
    let mut strip = shell(moebius());
    let (area, options) = (strip.area(), RepairOptions::default());
    strip.apply_repair(RepairStep::OrientFaces, &options);
    assert!(strip.apply_repair(RepairStep::DivideSheets, &options) > 0);
    assert!((strip.area() - area).abs() < 1e-12);
    for piece in strip.into_components() {
        assert_eq!(
            rules(&piece.check(Closure::Open, &CheckOptions::default())),
            []
        );
    }
}

#[test]
fn a_sphere_with_noise_on_every_vertex_becomes_valid() {
    let mesh = Solid::sphere(1.0, &Resolution::default())
        .unwrap()
        .outer()
        .triangulate();
    let noise = |i: usize| Vector::from([1.0, 2.0, 3.0].map(|k| (k * (i * i) as f64).sin())) * 0.1;
    let points = mesh
        .points()
        .iter()
        .enumerate()
        .map(|(i, point)| point + noise(i));
    let noisy = Shell::from_indexed(
        points,
        mesh.triangles().iter().map(|own| own.map(|i| i as usize)),
    )
    .unwrap();
    assert!(
        rules(&noisy.check(Closure::Closed, &CheckOptions::default()))
            .contains(&Rule::SelfIntersectingShell)
    );
    let repaired = noisy.repair(&RepairOptions::default());
    assert_eq!(rules(repaired.remaining()), []);
    assert!(
        (total(repaired.solids(), Solid::volume) / noisy.signed_volume().unwrap() - 1.0).abs()
            < 0.01
    );

    let mut options = RepairOptions::default();
    options.max_crossings = 3;
    let left = noisy.repair(&options);
    assert!(left.reached_limit() && left.actions().is_empty() && !repaired.reached_limit());
}

#[test]
fn the_change_to_the_surface_is_measured() {
    let filled = repaired(cube()[1..].to_vec());
    assert_eq!(
        [filled.moved(), filled.area_added(), filled.area_removed()],
        [0.0, 4.0, 0.0]
    );
    let sunk = mapped(&cube()[0], |ring| {
        ring.iter().map(|p| p - Vector::z() * 5e-5).collect()
    });
    let welded = repaired([vec![sunk], cube()[1..].to_vec()].concat());
    assert!((welded.moved() - 5e-5).abs() < 1e-12 && welded.area_added() == 0.0);
}

#[test]
fn each_of_these_steps_runs_by_itself() {
    let stray = Polygon::from([[0.5; 3], [1.5, 0.5, 0.5], [0.5, 1.5, 0.5]]);
    for (step, faces, volume) in [
        (
            RepairStep::RemoveCoveredFaces,
            [cube(), halved(&cube())].concat(),
            8.0,
        ),
        (
            RepairStep::ResolveCrossings,
            [cube(), cube_at([1.0; 3], 2.0)].concat(),
            15.0,
        ),
        (
            RepairStep::RemoveStrays,
            [cube(), vec![stray]].concat(),
            8.0,
        ),
        (RepairStep::ThickenSheets, cube()[..1].to_vec(), 0.0),
    ] {
        let mut shell = shell(faces);
        assert!(
            shell.apply_repair(step, &RepairOptions::default()) > 0,
            "{step}"
        );
        let enclosed = shell.signed_volume().unwrap();
        assert!(enclosed > 0.0 && (enclosed - volume).abs() < 1e-3, "{step}");
    }
}
