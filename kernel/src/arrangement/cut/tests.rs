use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::draft::{Sources, Tag};
use crate::measure::enclosed_volume;
use crate::soup::Soup;
use crate::{Bounds, Point, Resolution, Solid};

const OPS: [BooleanOp; 3] = [
    BooleanOp::Union,
    BooleanOp::Difference,
    BooleanOp::Intersection,
];

/// The host is trusted, so a face of the result that is marked as changed has been touched.
fn combined(host: &Solid, op: BooleanOp, tool: &Solid) -> Shell {
    combined_shells(host.clone().into(), op, tool.clone().into())
}

fn combined_shells(mut host: Shell, op: BooleanOp, mut tool: Shell) -> Shell {
    let mut sources = Sources::default();
    sources.tag(&mut host, true);
    sources.tag(&mut tool, false);
    combine(host, op, &tool).unwrap()
}

fn cuboid([low, size]: [[u8; 3]; 2]) -> Solid {
    let high = [0, 1, 2].map(|axis| f64::from(low[axis] + size[axis] + 1));
    Solid::cuboid(low.map(f64::from), high).unwrap()
}

/// The same box with what has no area: a face where an upright edge was, a triangle along a lower
/// one, and a face of two corners through the middle.
fn with_lines(solid: &Solid) -> Shell {
    let Bounds { min, max } = solid.bounds();
    let ring = [
        (min.x, min.y),
        (max.x, min.y),
        (max.x, max.y),
        (min.x, max.y),
        (min.x, min.y),
    ];
    let level = |z: f64| ring.map(|(x, y)| Point::new(x, y, z));
    let mut soup = Soup::with_points([level(min.z), level(max.z)].concat());
    let middle = soup.add_point(Point::new(min.x.midpoint(max.x), min.y, min.z));
    soup.add_face([4, 3, 2, 1, middle, 0], 0);
    soup.add_face(5..10, 1);
    (0..5).for_each(|i| _ = soup.add_face([i, (i + 1) % 5, (i + 1) % 5 + 5, i + 5], 2));
    soup.add_face([0, middle, 1], 3);
    soup.add_face([1, 8], 4);
    soup.stitch()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// On so small a grid nearly every corner is on a face, an edge or a corner of the other box.
    #[test]
    fn boxes_on_a_grid_give_closed_drafts_of_the_true_volume(
        boxes in prop::array::uniform2(prop::array::uniform2(prop::array::uniform3(0..3u8))),
        turn in prop::option::of(prop::array::uniform3(-3.0..3.0f64)),
        has_lines: [bool; 2],
    ) {
        let [a, b] = boxes.map(cuboid);
        let [own, other] = [&a, &b].map(Solid::bounds);
        let common = (own.max.inf(&other.max) - own.min.sup(&other.min)).map(|side| side.max(0.0)).product();
        let rotation = nalgebra::convert(nalgebra::Rotation3::new(turn.unwrap_or_default().into()));
        let volumes = [a.volume() + b.volume() - common, a.volume() - common, common];
        let [a, b] = [(a, has_lines[0]), (b, has_lines[1])].map(|(own, has_lines)| {
            let mut shell = if has_lines { with_lines(&own) } else { own.into() };
            shell.transform(&rotation).unwrap();
            shell
        });
        for (op, volume) in OPS.into_iter().zip(volumes) {
            let draft = combined_shells(a.clone(), op, b.clone());
            prop_assert!(draft.is_balanced());
            prop_assert!((enclosed_volume(draft.faces()) - volume).abs() < 1e-9, "{op:?}");
        }
    }
}

#[test]
fn a_small_cut_leaves_the_rest_of_a_large_solid_in_place() {
    let ball = Solid::sphere(1.0, &Resolution::new(1.0, 0.05).unwrap()).unwrap();
    let bite = Solid::cuboid([0.95, -0.1, -0.1], [1.1, 0.1, 0.1]).unwrap();
    let draft = combined(&ball, BooleanOp::Difference, &bite);
    let is_in_place = |face: &crate::Face| {
        let after = draft.face(face.key());
        after.is_some_and(|own| {
            !Tag::of(own).is_changed()
                && own
                    .half_edges()
                    .map(|h| h.key())
                    .eq(face.half_edges().map(|h| h.key()))
        })
    };
    let touched = ball.faces().filter(|face| !is_in_place(face)).count();
    assert!(
        ball.faces().count() > 7000 && (1..50).contains(&touched),
        "{touched}"
    );
}

#[test]
fn a_tool_that_only_touches_cuts_nothing() {
    let [host, tool] = [[[0, 0, 0], [2, 2, 2]], [[3, 1, 1], [0, 0, 0]]].map(cuboid);
    let draft = combined(&host, BooleanOp::Difference, &tool);
    assert!(draft.faces().all(|face| !Tag::of(face).is_changed()));
    assert_eq!(draft.faces().count(), 6);
    assert_eq!(
        combined(&host, BooleanOp::Intersection, &tool)
            .faces()
            .count(),
        0
    );
}

#[test]
fn an_open_operand_is_refused() {
    let points = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let sheet = Shell::from_indexed(points, [[0, 1, 2]]).unwrap();
    let cube = Shell::from(cuboid([[0; 3]; 2]));
    assert!(combine(cube.clone(), BooleanOp::Union, &sheet).is_err());
    assert!(combine(sheet, BooleanOp::Union, &cube).is_err());
}
