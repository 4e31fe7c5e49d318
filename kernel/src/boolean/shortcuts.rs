//! The differences that need no arrangement, which are most of those in a building.
//!
//! Each short cut declines a tool unless its result is valid by construction, and is the shape that
//! the general path gives. The tests below hold them to that.

use super::{blocks, pierce};
use crate::geometry::tree::Tree;
use crate::geometry::{frame, perpendicular, unit};
use crate::tolerance::{Tolerance, angle};
use crate::{Bounds, Shell, Transform, Vector};

/// The host less the tools that suit a short cut, which are taken out of the list; `None` if none
/// does.
pub(super) fn subtract(
    host: &Shell,
    tools: &mut Vec<Shell>,
    tolerance: Tolerance,
) -> Option<Shell> {
    let is_prism = |tool: &Shell| 2 * tool.faces.len() == tool.vertices.len() + 4;
    tools.iter().any(is_prism).then_some(())?;
    let mut used = vec![false; tools.len()];
    let rest = match own_frame(host) {
        None => along_axes(host, tools, &mut used, tolerance)?,
        Some(frame) => {
            let inward = frame.try_inverse()?;
            let turned = |mut shell: Shell| shell.transform(&inward).ok().map(|()| shell);
            let turned_tools: Vec<Shell> =
                tools.iter().cloned().map(turned).collect::<Option<_>>()?;
            let mut rest = along_axes(&turned(host.clone())?, &turned_tools, &mut used, tolerance)?;
            rest.transform(&frame).ok().map(|()| rest)?
        }
    };
    debug_assert!(rest.is_watertight() || !host.is_watertight());
    let mut used = used.into_iter();
    tools.retain(|_| used.next() == Some(false));
    Some(rest)
}

fn along_axes(
    host: &Shell,
    tools: &[Shell],
    used: &mut [bool],
    tolerance: Tolerance,
) -> Option<Shell> {
    let rest = blocks::subtract(host, tools, tolerance).map(|(rest, boxes)| {
        used.copy_from_slice(&boxes);
        rest
    });
    let left: Vec<usize> = (0..tools.len()).filter(|&tool| !used[tool]).collect();
    if left.is_empty() {
        return rest;
    }
    let host = rest.as_ref().unwrap_or(host);
    let boxes: Vec<Bounds> = left
        .iter()
        .map(|&tool| {
            tools[tool]
                .bounds()
                .unwrap_or(Bounds::EMPTY)
                .grown(tolerance.length())
        })
        .collect();
    let (tree, faces) = (
        Tree::new(boxes.len(), |i| boxes[i]),
        pierce::Host::new(host, tolerance),
    );
    let mut passages = Vec::new();
    for (index, &tool) in left.iter().enumerate() {
        let mut is_alone = true;
        tree.overlapping(&boxes[index], |other| is_alone &= other == index);
        let passage = is_alone.then(|| faces.passage(&tools[tool])).flatten();
        used[tool] = passage.is_some();
        passages.extend(passage);
    }
    if passages.is_empty() {
        rest
    } else {
        Some(pierce::pierce(host, &passages).applied_to(host))
    }
}

/// The frame of the shell's largest face and the largest one square to it; `None` if the coordinate
/// axes serve.
fn own_frame(shell: &Shell) -> Option<Transform> {
    let areas: Vec<Vector> = shell
        .faces()
        .map(|face| face.outer_loop().vector_area())
        .collect();
    let larger = |a: &Vector, b: &Vector| a.norm_squared().total_cmp(&b.norm_squared());
    let z = unit(areas.iter().copied().max_by(larger)?)?;
    let square = areas
        .iter()
        .copied()
        .filter(|area| area.dot(&z).abs() < angle::PARALLEL * area.norm())
        .max_by(larger);
    let x = square
        .and_then(|area| unit(area - z * area.dot(&z)))
        .unwrap_or_else(|| perpendicular(&z));
    let along_axis = |v: &Vector| v.abs().sum() - v.amax() < angle::ROUNDING;
    let origin = shell.vertices().next()?.point();
    (!along_axis(&x) || !along_axis(&z)).then(|| frame(origin, [x, z.cross(&x), z]))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::BooleanOp;
    use crate::boolean::Boolean;
    use crate::collections::Map;
    use crate::finish::Contacts;
    use crate::{CheckOptions, Closure, Profile, Resolution, Solid};

    /// A box or a round prism, across a wall of thickness 1 or part of the way.
    fn opening((x, z, depth, is_round): (u8, u8, usize, bool)) -> Solid {
        let [from, to] = [[0.0, 1.0], [-1.0, 2.0], [0.0, 0.5]][depth];
        let profile = if is_round {
            Profile::circle(0.7, &Resolution::default())
        } else {
            Profile::rectangle(2.0, 1.0)
        };
        let placement = frame(
            [f64::from(x), to, f64::from(z) / 2.0].into(),
            [Vector::x(), Vector::z(), -Vector::y()],
        );
        Solid::extrude(&profile.unwrap(), Vector::z() * (to - from))
            .unwrap()
            .transformed(&placement)
            .unwrap()
    }

    /// The area that the faces of each source have.
    fn areas(bodies: &[Shell]) -> Map<u64, f64> {
        let mut areas = Map::default();
        bodies
            .iter()
            .flat_map(Shell::faces)
            .for_each(|face| *areas.entry(face.source()).or_default() += face.area());
        areas
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_short_cut_gives_the_valid_solid_that_the_general_path_does(
            openings in prop::collection::vec((0..13u8, 0..9u8, 0..3usize, prop::bool::weighted(0.3)), 1..5),
            plan in 0..3usize,
            turn in prop::option::of(prop::array::uniform3(-3.0..3.0f64)),
        ) {
            let back: &[[f64; 2]] = [&[[12.0, 1.0], [0.0, 1.0]][..], &[[11.3, 1.0], [0.7, 1.0]], &[[12.0, 0.5], [11.7, 1.0], [0.0, 1.0]]][plan];
            let plan = Profile::new([&[[0.0, 0.0], [12.0, 0.0]], back].concat()).unwrap();
            let turn = nalgebra::convert(nalgebra::Rotation3::new(turn.unwrap_or_default().into()));
            let wall: Shell = Solid::extrude(&plan, [0.0, 0.0, 4.0]).unwrap().transformed(&turn).unwrap().into();
            let mut tools: Vec<Shell> = openings.into_iter().map(|own| opening(own).transformed(&turn).unwrap().into()).collect();
            tools.iter_mut().for_each(|tool| tool.map_sources(|_| 100));
            let tolerance = Tolerance::new(wall.tolerance());
            prop_assume!(subtract(&wall, &mut tools.clone(), tolerance).is_some());

            let boolean = Boolean::new(BooleanOp::Difference, tolerance, Contacts::Notch);
            let (quick, general) = (boolean.apply(wall.clone(), tools.clone()).unwrap(), boolean.arrange(wall, true, tools).unwrap());
            prop_assert_eq!((&quick.fault, &general.fault, quick.bodies.len()), (&None, &None, general.bodies.len()));
            for body in &quick.bodies {
                prop_assert_eq!(body.check(Closure::Closed, &CheckOptions::default()), []);
            }
            let [own, other] = [&quick, &general].map(|result| result.bodies.iter().filter_map(Shell::signed_volume).sum::<f64>());
            prop_assert!((own - other).abs() < 1e-9, "{own} is not {other}");
            let (own, other) = (areas(&quick.bodies), areas(&general.bodies));
            let is_same = |(source, area): (&u64, &f64)| (area - other.get(source).unwrap_or(&0.0)).abs() < 1e-4;
            prop_assert!(own.len() == other.len() && own.iter().all(is_same), "{own:?} is not {other:?}");
        }
    }
}
