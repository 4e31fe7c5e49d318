//! What one operation returns passes `check`, and the next accepts it.

use approx::assert_relative_eq;
use brepsmith_kernel::nalgebra::{self, Isometry3};
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_step_of_a_chain_is_valid_and_its_volumes_add_up(
        first in tool(),
        steps in prop::collection::vec((0..4usize, tool()), 1..6),
        (place, scale) in world(),
    ) {
        let mut solid = first.transformed(&place).unwrap();
        for (choice, tool) in steps {
            let tool = tool.transformed(&place).unwrap();
            let plane = Plane::new(tool.bounds().center(), place * Vector::ith(choice % 3, 1.0)).unwrap();
            let (below, above) = solid.split(&plane).unwrap();
            let [both, rest, common] = [solid.union(&tool), solid.difference(&tool), solid.intersection(&tool)].map(Result::unwrap);
            let volume = |solids: &[Solid]| total(solids, Solid::volume);
            let misses = [
                volume(&both) + volume(&common) - tool.volume(),
                volume(&rest) + volume(&common),
                volume(&below) + volume(&above),
            ];
            prop_assert!(misses.iter().all(|sum| (sum - solid.volume()).abs() < 1e-6 * scale.powi(3)), "{misses:?}");
            let results = [both, rest, common, below, above];
            prop_assert_eq!(findings(&results.concat()), []);
            let largest = results[choice].iter().max_by(|a, b| a.volume().total_cmp(&b.volume()));
            solid = largest.cloned().unwrap_or(solid);
        }
    }

    /// The copy is off by anything from rounding to a thousand tolerances.
    #[test]
    fn a_solid_and_a_near_copy_give_valid_solids(
        solid in primitive(),
        power in -12.0..-5.0f64,
        nudge in prop::array::uniform6(-1.0..1.0f64),
        (place, scale) in world(),
    ) {
        let [offset, turn] = [&nudge[..3], &nudge[3..]].map(|own| Vector::from_row_slice(own) * 10f64.powf(power));
        let copy = solid.clone().transformed(&nalgebra::convert(Isometry3::new(offset, turn))).unwrap();
        let [a, b] = [solid, copy].map(|solid| solid.transformed(&place).unwrap());
        for (result, share) in [(a.union(&b), 1.0), (a.intersection(&b), 1.0), (a.difference(&b), 0.0)] {
            let result = result.unwrap();
            prop_assert_eq!(findings(&result), []);
            prop_assert!((total(&result, Solid::volume) - share * a.volume()).abs() < 1e-4 * scale.powi(3));
        }
    }

    /// Many of the cells meet only at an edge or a corner.
    #[test]
    fn many_cells_at_once_lose_no_volume(cells in prop::collection::btree_set(prop::array::uniform3(0..3u8), 2..12), place in motion()) {
        let cell = |low: &[u8; 3]| cuboid(low.map(f64::from), low.map(|x| f64::from(x + 1))).transformed(&place).unwrap();
        let (cells, block) = (cells.iter().map(cell).collect::<Vec<_>>(), cuboid([0.0; 3], [3.0; 3]).transformed(&place).unwrap());
        let joined = cells[0].boolean(BooleanOp::Union, &cells[1..], 1e-8).unwrap();
        let rest = block.boolean(BooleanOp::Difference, &cells, 1e-8).unwrap();
        for (solids, volume) in [(joined, cells.len()), (rest, 27 - cells.len())] {
            prop_assert_eq!(findings(&solids), []);
            prop_assert!((total(&solids, Solid::volume) - volume as f64).abs() < 1e-9);
        }
    }

    /// Bends are tighter than the profile, and the path may run into itself.
    #[test]
    fn a_sweep_is_valid_or_refused_with_a_place(
        steps in prop::collection::vec(prop::array::uniform3(-1.0..1.0f64), 2..5),
        power in -6.0..3.0f64,
    ) {
        let scale = 10f64.powf(power);
        let path = steps.iter().scan(Point::origin(), |at, step| Some(std::mem::replace(at, *at + Vector::from(*step) * scale)));
        match Solid::sweep(&Profile::circle(0.2 * scale, &sides(8)).unwrap(), path) {
            Ok(solid) => prop_assert_eq!(findings(&[solid]), []),
            Err(error) => prop_assert!(matches!(error, Error::Invalid { .. } | Error::InvalidArgument(_)), "{error}"),
        }
    }
}

#[test]
fn stacked_cylinders_are_one_cylinder() {
    let lower = Solid::cylinder(1.0, 1.0, &Resolution::default()).unwrap();
    let both = lower
        .union(&lower.clone().translated([0.0, 0.0, 1.0]).unwrap())
        .unwrap();
    assert_eq!((both.len(), findings(&both)), (1, vec![]));
    assert_eq!(both[0].outer().topology(), lower.outer().topology());
    assert_relative_eq!(both[0].volume(), 2.0 * lower.volume(), max_relative = 1e-14);
}

#[test]
fn a_body_that_touches_itself_is_cut_and_joins_again_without_a_trace() {
    let (floor, cell) = (cuboid([0.0; 3], [2.0, 2.0, 1.0]), |x, y| {
        cuboid([x, y, 1.0], [x + 1.0, y + 1.0, 2.0])
    });
    let halves = floor
        .boolean(
            BooleanOp::Union,
            [&cell(0.0, 0.0), &cell(1.0, 1.0)],
            floor.tolerance(),
        )
        .unwrap();
    assert_eq!(
        (
            halves.len(),
            total(&halves, Solid::volume),
            findings(&halves)
        ),
        (2, 6.0, vec![])
    );
    let whole = halves[0]
        .boolean(
            BooleanOp::Union,
            [&halves[1], &cell(0.0, 1.0), &cell(1.0, 0.0)],
            0.0,
        )
        .unwrap();
    assert_eq!(
        (whole.len(), whole[0].volume(), whole[0].area()),
        (1, 8.0, 24.0)
    );
}

#[test]
fn a_milled_block_is_valid_and_keeps_the_faces_that_were_not_cut() {
    let (mut block, cutter) = (
        cuboid([0.0; 3], [0.1, 0.06, 0.02]),
        Solid::sphere(0.003, &sides(16)).unwrap(),
    );
    let bottom = |solid: &Solid| {
        solid
            .faces()
            .find(|face| face.normal() == Some(-Vector::z()))
            .unwrap()
            .to_polygon()
    };
    let before = bottom(&block);
    for step in (0..25).map(f64::from) {
        let place = [
            0.02 + 0.0015 * step,
            0.03 + 0.002 * (step / 3.0).sin(),
            0.021,
        ];
        block = block
            .difference(&cutter.clone().translated(place).unwrap())
            .unwrap()
            .remove(0);
    }
    assert_eq!((bottom(&block), findings(&[block])), (before, vec![]));
}

#[test]
fn the_tolerance_follows_the_shape() {
    for radius in [1e-6, 1e-3, 1.0, 1e3] {
        let ball = Solid::sphere(radius, &sides(64)).unwrap();
        assert_relative_eq!(ball.tolerance(), 1e-8 * ball.bounds().size().norm());
        assert_relative_eq!(
            ball.clone().scaled([3.0; 3]).unwrap().tolerance(),
            3.0 * ball.tolerance()
        );
        assert!(
            ball.clone()
                .translated([1e9 * radius, 0.0, 0.0])
                .unwrap()
                .tolerance()
                > 100.0 * ball.tolerance()
        );
        assert_eq!(findings(&[ball]), []);
    }
    let mut shell = shell(cube());
    shell.set_tolerance(0.0).unwrap();
    assert_relative_eq!(shell.tolerance(), 1e-9 * 12f64.sqrt());
    assert!(shell.set_tolerance(f64::NAN).is_err());
}

#[test]
fn a_bar_that_runs_through_itself_is_the_space_that_it_covers() {
    let path = [
        [0.0, 0.0, 0.0],
        [4.0, 0.0, 0.0],
        [4.0, 2.0, 0.0],
        [2.0, 2.0, 0.0],
        [2.0, -2.0, 0.0],
    ];
    let bar = Solid::sweep(&Profile::rectangle(1.0, 1.0).unwrap(), path).unwrap();
    assert_relative_eq!(bar.volume(), 11.0, max_relative = 1e-12);
    assert_eq!((bar.outer().genus(), findings(&[bar])), (Some(1), vec![]));
}

#[test]
fn a_profile_that_gives_no_one_solid_is_refused_at_its_crossing() {
    let bow_tie = Profile::new([[0.0, 0.0], [3.0, 3.0], [3.0, -1.0], [0.0, 2.0]]).unwrap();
    let Err(Error::Invalid { at, .. }) = Solid::extrude(&bow_tie, Vector::z()) else {
        panic!("not refused")
    };
    assert_relative_eq!(at.xy(), Point2::new(1.0, 1.0), epsilon = 1e-12);
}

#[test]
fn a_blade_that_is_thinner_than_its_tolerance_still_cuts() {
    let blade = Solid::extrude(&Profile::rectangle(0.01, 2e6).unwrap(), [0.0, 0.0, 1e6]).unwrap();
    let halves = cuboid([-1.0, -1.0, 1.0], [1.0, 1.0, 2.0])
        .difference(&blade)
        .unwrap();
    assert_eq!((halves.len(), findings(&halves)), (2, vec![]));
    assert_relative_eq!(total(&halves, Solid::volume), 3.98, max_relative = 1e-9);
}
