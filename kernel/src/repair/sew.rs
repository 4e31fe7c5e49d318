//! Joins open bodies where their boundaries meet.

use super::assemble::Mended;
use super::improve::until_stable;
use super::options::{Allowance, RepairOptions, Storage};
use super::steps::{Actions, RepairStep, orient};
use super::verdict::count_errors;
use crate::body::{Body, BodyKind, Closure};
use crate::tolerance::Precision;
use crate::{EdgeKind, Shell};

impl Body {
    /// Open bodies of one kind, welded where their boundaries meet and then repaired; `None` if
    /// that joins no edge or adds errors. Every shell counts as coming from the first.
    pub fn sew(
        bodies: &[&Self],
        precision: Precision,
        storage: Storage,
        options: &RepairOptions,
    ) -> Option<Mended> {
        let allowance = Allowance {
            storage,
            ..Allowance::new(options, precision)
        };
        let (sewn, actions) = sew(bodies.iter().flat_map(|body| body.iter()), allowance)?;
        let (kind, closure) = (bodies[0].kind, bodies[0].shells.first()?.1);
        let claim = |shell: Shell| {
            let is_closed_now = closure == Closure::Open && shell.is_watertight();
            (
                shell,
                if is_closed_now {
                    Closure::Closed
                } else {
                    closure
                },
            )
        };
        let shells = if kind == BodyKind::Surface {
            sewn.into_components()
        } else {
            vec![sewn]
        };
        let body = Body {
            kind,
            shells: shells.into_iter().map(claim).collect(),
        };
        let mut mended = until_stable(&body, allowance)
            .ok()?
            .unwrap_or_else(|| body.into());
        mended.actions.merge(&actions);
        mended
            .bodies
            .iter_mut()
            .for_each(|mended| mended.origins.fill(0));
        let before: usize = bodies
            .iter()
            .map(|body| count_errors(body, allowance))
            .sum();
        let after: usize = mended
            .bodies
            .iter()
            .map(|mended| count_errors(&mended.body, allowance))
            .sum();
        let old: Vec<&Shell> = bodies.iter().flat_map(|body| body.iter()).collect();
        (after <= before).then(|| mended.measured_from(&old, allowance))
    }
}

/// The shells as one, welded where their boundaries meet; `None` if that joins no edge.
fn sew<'a>(
    shells: impl Iterator<Item = &'a Shell> + Clone,
    allowance: Allowance,
) -> Option<(Shell, Actions)> {
    let free_edges = |shell: &Shell| shell.edges_of_kind(EdgeKind::Boundary).count();
    let (mut sewn, mut actions) = (
        crate::shell::join(shells.clone(), false),
        Actions::default(),
    );
    let allowance = allowance.for_shell(&sewn);
    for step in [RepairStep::WeldCracks, RepairStep::SplitTJunctions] {
        actions.add(step, step.run(&mut sewn, allowance));
    }
    actions.add(RepairStep::OrientFaces, orient::agree(&mut sewn));
    let parts_before: usize = shells.clone().map(|shell| shell.components().len()).sum();
    (free_edges(&sewn) < shells.map(free_edges).sum() && sewn.components().len() < parts_before)
        .then_some((sewn, actions))
}
