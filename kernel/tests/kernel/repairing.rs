use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

fn without(mut faces: Vec<Polygon>, gone: &[usize]) -> Vec<Polygon> {
    gone.iter().rev().for_each(|&i| _ = faces.remove(i));
    faces
}

fn with_face(
    mut faces: Vec<Polygon>,
    place: usize,
    change: impl Fn(&Polygon) -> Polygon,
) -> Vec<Polygon> {
    faces[place] = change(&faces[place]);
    faces
}

fn cracked(faces: Vec<Polygon>) -> Vec<Polygon> {
    let mut count = 0.0f64;
    let mut stray = |point: &Point| {
        count += 1.0;
        point + Vector::new(count.sin(), (2.0 * count).sin(), (3.0 * count).sin()) * 1e-5
    };
    faces
        .iter()
        .map(|face| mapped(face, |ring| ring.iter().map(&mut stray).collect()))
        .collect()
}

/// A block whose triangular tunnel touches its side along an edge.
fn touching_itself() -> Vec<Polygon> {
    let outline = [
        [0.0, 0.0],
        [4.0, 0.0],
        [3.9, 1.0],
        [3.5, 2.0],
        [2.0, 1.0],
        [2.0, 3.0],
        [3.5, 2.0],
        [4.0, 4.0],
        [0.0, 4.0],
    ];
    let [low, high] = [0.0, 1.0].map(|z| outline.map(|[x, y]| [x, y, z]));
    let side = |i: usize| Polygon::from([low[i], low[(i + 1) % 9], high[(i + 1) % 9], high[i]]);
    [flipped(&low.into()), high.into()]
        .into_iter()
        .chain((0..9).map(side))
        .collect()
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn each_kind_of_damage_is_mended(place in motion()) {
        let (frame, beside) = (plate(1).outer().to_polygons(), cube_at([2.0, 0.0, 0.0], 2.0));
        let t_junction = |face: &Polygon| mapped(face, |ring| [&[ring[0], ring[0] + (ring[1] - ring[0]) * 0.3], &ring[1..]].concat());
        let keyhole = |face: &Polygon| {
            let (outline, hole) = (face.outline(), face.holes().next().unwrap());
            Polygon::new([outline, &outline[..1], hole, &hole[..1]].concat())
        };
        let backward_hole = |face: &Polygon| Polygon::new(face.outline().to_vec()).with_hole(face.holes().next().unwrap().iter().rev().copied());
        let slivers = vec![[[0.0; 3], [1.0, 0.0, 0.0], [2.0, 0.0, 0.0]].into(), [[0.0; 3], [2.0, 0.0, 0.0], [2.0, 0.0, 0.0]].into()];
        let cases: [(Vec<Polygon>, usize, f64); 18] = [
            (inverted(cube()), 1, 8.0),
            (with_face(cube(), 2, flipped), 1, 8.0),
            (with_face(frame.clone(), 1, backward_hole), 1, 8.0),
            (with_face(frame.clone(), 1, keyhole), 1, 8.0),
            (with_face(cube(), 0, t_junction), 1, 8.0),
            (cracked(frame.clone()), 1, 8.0),
            (without(cube(), &[0, 1]), 1, 8.0),
            (without(frame, &[1]), 1, 8.0),
            ([cube(), slivers].concat(), 1, 8.0),
            ([cube(), vec![cube()[0].clone(), flipped(&cube()[3])]].concat(), 1, 8.0),
            ([cube(), beside.clone()].concat(), 1, 16.0),
            ([cube(), without(beside, &[5])].concat(), 1, 16.0),
            ([cube(), cube_at([2.0, 2.0, 0.0], 2.0)].concat(), 2, 16.0),
            ([cube(), cube_at([2.0; 3], 2.0)].concat(), 2, 16.0),
            ([cube(), inverted(cube_at([5.0; 3], 1.0))].concat(), 2, 9.0),
            ([cube(), inverted(cube_at([0.5; 3], 1.0))].concat(), 1, 7.0),
            ([inverted(cube()), cube_at([0.5; 3], 1.0)].concat(), 1, 7.0),
            (touching_itself(), 2, 13.65),
        ];
        for (i, (faces, solids, volume)) in cases.into_iter().enumerate() {
            let mut broken = shell(faces);
            broken.transform(&place).unwrap();
            let repaired = broken.repair(&RepairOptions::default());
            prop_assert_eq!((i, rules(repaired.remaining()), repaired.solids().len(), repaired.rest().len()), (i, vec![], solids, 0));
            prop_assert!((total(repaired.solids(), Solid::volume) - volume).abs() < 1e-3, "case {i}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_soup_survives_every_step_and_is_never_made_worse(polygons in soup()) {
        let (soup, options) = (shell(polygons), RepairOptions::default());
        for &step in RepairStep::ALL {
            let mut stepped = soup.clone();
            stepped.apply_repair(step, &options);
            prop_assert_eq!((step, stepped.broken_link()), (step, None));
        }
        let before = rules(&soup.check(Closure::Closed, &CheckOptions::default()));
        let is_new = |rule: &Rule| rule.severity() == Severity::Error && *rule != Rule::EulerEquation && !before.contains(rule);
        prop_assert_eq!(rules(soup.repair(&options).remaining()).into_iter().find(is_new), None);
    }
}

#[test]
fn a_warped_hole_is_filled_but_a_sheet_is_not_unless_asked() {
    let ball = Solid::sphere(1.0, &Resolution::default()).unwrap();
    let keep = |height: f64| {
        shell(
            ball.outer()
                .to_polygons()
                .into_iter()
                .filter(|face| face.outline()[0].x + 0.3 * face.outline()[0].z < height),
        )
    };
    let dented = keep(0.95).repair(&RepairOptions::default());
    assert!(
        dented.remaining().is_empty()
            && total(dented.solids(), Solid::volume) > 0.97 * ball.volume()
    );

    let (cap, mut options) = (keep(-0.8), RepairOptions::default());
    let left = cap.repair(&options);
    assert_eq!(
        (left.solids().len(), left.rest()[0].faces().len()),
        (0, cap.faces().len())
    );
    options.close_sheets = true;
    let mut closed = cap.clone();
    assert!(closed.apply_repair(RepairStep::FillHoles, &options) == 1 && closed.is_watertight());
}

#[test]
fn welding_spares_detail_finer_than_the_largest_gap() {
    let mut foil = shell(cuboid([0.0; 3], [1.0, 1.0, 5e-5]).outer().to_polygons()[..5].to_vec());
    assert_eq!(
        foil.apply_repair(RepairStep::WeldCracks, &RepairOptions::default()),
        0
    );
}

#[test]
fn steps_report_what_they_did() {
    let options = RepairOptions::default();
    let mut bow_tie = shell([[
        [0.0, 0.0, 0.0],
        [2.0, 2.0, 0.0],
        [2.0, 0.0, 0.0],
        [0.0, 2.0, 0.0],
    ]]);
    assert_eq!(
        (
            bow_tie.apply_repair(RepairStep::SplitCrossingLoops, &options),
            bow_tie.faces().len(),
            bow_tie.area()
        ),
        (1, 2, 2.0)
    );
    let mut warped = shell([[
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [1.0, 1.0, 0.0],
        [0.0, 1.0, 0.1],
    ]]);
    assert_eq!(
        (
            warped.apply_repair(RepairStep::SplitWarpedFaces, &options),
            warped.faces().len()
        ),
        (1, 2)
    );
    let mut hollow = shell([cube(), cube_at([0.5; 3], 1.0)].concat());
    assert_eq!(
        (
            hollow.apply_repair(RepairStep::OrientFaces, &options),
            hollow.signed_volume()
        ),
        (6, Some(7.0))
    );
    assert_eq!(shell(cube()).repair(&options).actions(), []);
}

#[test]
fn a_face_that_has_strayed_is_welded_back_and_drags_no_neighbour() {
    for place in 0..6 {
        let stray = |face: &Polygon| {
            mapped(face, |ring| {
                ring.iter()
                    .map(|p| p + Vector::new(3e-5, -4e-5, 5e-5))
                    .collect()
            })
        };
        let repaired = shell(with_face(cube(), place, stray)).repair(&RepairOptions::default());
        let outer = repaired.solids()[0].outer();
        assert_eq!(outer.faces().len(), 6);
        assert!(
            outer
                .vertices()
                .all(|vertex| vertex.point().iter().all(|&x| x == 0.0 || x == 2.0)),
            "face {place}"
        );
    }
}

#[test]
fn corners_that_have_all_strayed_meet_at_their_mean() {
    // The three faces at a corner face along three axes, so these shifts cancel.
    let stray = |face: &Polygon| {
        let [a, b, c] = [0, 1, 2].map(|i| face.outline()[i]);
        let shift = [-2e-5, 0.5e-5, 1.5e-5][(b - a).cross(&(c - a)).iamax()];
        mapped(face, |ring| {
            ring.iter().map(|p| p + Vector::repeat(shift)).collect()
        })
    };
    let mut welded = shell(cube().iter().map(stray));
    assert_eq!(
        welded.apply_repair(RepairStep::WeldCracks, &RepairOptions::default()),
        16
    );
    assert!(
        welded
            .vertices()
            .all(|vertex| vertex.point().iter().all(|x| (x - x.round()).abs() < 1e-12))
    );
}

#[test]
fn a_plate_that_the_check_calls_a_solid_is_closed_again() {
    let mut options = RepairOptions::default();
    options.tolerance = Some(0.02);
    let faces = cuboid([0.0; 3], [3.0, 1.0, 0.03]).outer().to_polygons();
    for gone in 0..6 {
        let repaired = shell(without(faces.clone(), &[gone])).repair(&options);
        assert!(
            (total(repaired.solids(), Solid::volume) - 0.09).abs() < 1e-12,
            "face {gone}"
        );
    }
}

#[test]
fn a_stage_that_loses_visible_surface_is_undone_and_the_later_ones_are_kept() {
    // Both copies of a wall between two bodies go. But these are a lid over a tunnel.
    let frame = plate(1).outer().to_polygons();
    let hole = frame.iter().find_map(|face| face.holes().next()).unwrap();
    let lid = Polygon::new(hole.to_vec());
    let whisker = Polygon::from([[20.0, 0.0, 0.0], [29.0, 0.0, 0.0], [25.0, 0.0, 0.0]]);
    let repaired = shell([frame, vec![flipped(&lid), lid, whisker]].concat())
        .repair(&RepairOptions::default());
    assert_eq!(rules(repaired.remaining()), []);
    assert!((total(repaired.solids(), Solid::volume) - 8.0).abs() < 1e-12);
    assert_eq!(
        Vec::from_iter(repaired.rest().iter().map(Shell::area)),
        [1.0]
    );
}

#[test]
fn a_step_leaves_the_faces_that_it_does_not_change_where_they_are() {
    let junction = |face: &Polygon| {
        mapped(face, |ring| {
            [&[ring[0], nalgebra::center(&ring[0], &ring[1])], &ring[1..]].concat()
        })
    };
    for (step, faces) in [
        (RepairStep::FillHoles, without(cube(), &[0])),
        (RepairStep::OrientFaces, with_face(cube(), 0, flipped)),
        (RepairStep::SplitTJunctions, with_face(cube(), 0, junction)),
        (
            RepairStep::RemoveDuplicateFaces,
            [cube()[..1].to_vec(), cube()].concat(),
        ),
    ] {
        let mut shell = shell(faces);
        let top = shell
            .faces()
            .find(|face| face.vertices().all(|at| at.point().z == 2.0))
            .unwrap();
        let corners: Vec<_> = top
            .half_edges()
            .map(|half| (half.key(), half.origin().point()))
            .collect();
        assert_eq!(
            shell.apply_repair(step, &RepairOptions::default()),
            1,
            "{step}"
        );
        assert!(shell.is_watertight() && shell.broken_link().is_none());
        let stays = |&(key, at): &(HalfEdgeKey, Point)| {
            shell
                .half_edge(key)
                .is_some_and(|half| half.origin().point() == at)
        };
        assert!(corners.iter().all(stays), "{step}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn steps_in_any_order_keep_the_links_of_any_soup_intact(
        faces in soup(),
        steps in prop::collection::vec(prop::sample::select(RepairStep::ALL), 1..8),
    ) {
        let mut shell = shell(faces);
        for step in steps {
            shell.apply_repair(step, &RepairOptions::default());
            prop_assert_eq!((step, shell.broken_link()), (step, None));
        }
    }
}
