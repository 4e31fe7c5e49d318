//! Runs the steps in order on a body, and keeps the most ambitious result that does no harm.

use super::assemble::{self, Part};
use super::verdict::{Extent, Faults, count_errors};
use super::{Actions, Allowance, RepairStep, orient, pinches, run_step};
use crate::body::{Body, BodyKind, Closure};
use crate::tolerance::Precision;
use crate::topology::wedges;
use crate::{EdgeKind, RepairOptions, Shell};

/// A result is repaired again until nothing improves, so that a second repair changes nothing. Each round must lower
/// the faults, and in practice two are enough.
const MOST_ROUNDS: usize = 8;

/// The steps to leave out in each attempt. Bodies that only touch each other are always taken apart; leaving out
/// `SeparateBodies` spares one that touches itself from being cut.
const ATTEMPTS: [&[RepairStep]; 6] = {
    use RepairStep::*;
    [
        &[],
        &[SplitWarpedFaces],
        &[SplitCrossingLoops],
        &[SplitWarpedFaces, SplitCrossingLoops, RemoveInternalWalls, SeparateBodies],
        &[FillHoles, SeparateBodies],
        &[
            RemoveSlivers,
            WeldCracks,
            SplitTJunctions,
            SplitCrossingLoops,
            RemoveInternalWalls,
            FillHoles,
            SplitWarpedFaces,
            SeparateBodies,
        ],
    ]
};

/// One of the bodies that a repair made.
pub struct MendedBody {
    /// Its shells, with the claims that they now make.
    pub body: Body,
    /// For each shell, the place in the old body of the shell that it came from.
    pub origins: Vec<usize>,
}

/// What a repair made of a body.
pub struct Mended {
    /// The first takes the old body's place.
    pub bodies: Vec<MendedBody>,
    /// What was done.
    pub actions: Actions,
}

/// The better bodies, or `None` if the body is valid or cannot be improved.
pub(super) fn repair_body(body: &Body, allowance: Allowance) -> Option<Mended> {
    let allowance = body.iter().fold(allowance, Allowance::for_shell);
    let promoted = allowance.promote.then(|| promote(body, allowance)).flatten();
    promoted.or_else(|| improve(body, &Faults::of([body], allowance), allowance, MOST_ROUNDS))
}

fn improve(body: &Body, before: &Faults, allowance: Allowance, rounds: usize) -> Option<Mended> {
    if before.is_empty() || rounds == 0 {
        return None;
    }
    let extent = Extent::of(body.iter());
    let mut tried = Vec::new();
    let (mended, after) = ATTEMPTS.iter().find_map(|skipped| {
        let mut mended = attempt(body, before, allowance, skipped);
        let shells = mended.bodies.iter().flat_map(|mended| mended.body.iter());
        let outcome = (mended.actions.clone(), shells.clone().count());
        let is_gone = mended.bodies.iter().all(|mended| mended.body.shells.is_empty());
        if is_gone || tried.contains(&outcome) || !Extent::of(shells).matches(&extent, 4.0 * allowance.max_gap) {
            return None;
        }
        tried.push(outcome);
        let faults = |bodies: &[MendedBody]| Faults::of(bodies.iter().map(|mended| &mended.body), allowance);
        let mut after = faults(&mended.bodies);
        if body.kind == BodyKind::Mesh && mended.bodies.len() > 1 {
            let rejoined = assemble::rejoin_meshes(&mended.bodies);
            let together = faults(&rejoined);
            if together.weight() <= after.weight() {
                (mended.bodies, after) = (rejoined, together);
            }
        }
        (after.weight() < before.weight() && after.adds_nothing_to(before)).then_some((mended, after))
    })?;

    let mut result = Mended { bodies: Vec::new(), actions: mended.actions };
    if mended.bodies.len() > 1 || mended.bodies[0].body.shells.len() > body.shells.len() {
        let shells: usize = mended.bodies.iter().map(|mended| mended.body.shells.len()).sum();
        result.actions.add(RepairStep::SeparateBodies, shells);
    }
    for first in mended.bodies {
        let faults = if after.is_empty() { Faults::default() } else { Faults::of([&first.body], allowance) };
        let Some(again) = improve(&first.body, &faults, allowance, rounds - 1) else {
            result.bodies.push(first);
            continue;
        };
        result.actions.merge(&again.actions);
        for mut further in again.bodies {
            further.origins.iter_mut().for_each(|origin| *origin = first.origins[*origin]);
            result.bodies.push(further);
        }
    }
    Some(result)
}

fn attempt(body: &Body, faults: &Faults, allowance: Allowance, skipped: &[RepairStep]) -> Mended {
    let (mut actions, mut parts) = (Actions::default(), Vec::new());
    for (origin, (shell, closure)) in body.shells.iter().enumerate() {
        let (mut shell, closure) = (shell.clone(), *closure);
        if !faults.shells.contains(&origin) {
            parts.push(Part { shell, closure, origin });
            continue;
        }
        let may_fill = mend_shell(&mut shell, closure, allowance, skipped, &mut actions);
        let mut pieces = wedges::label(&shell, closure == Closure::Closed).split(shell);
        if closure == Closure::Closed && faults.has_contacts() && !skipped.contains(&RepairStep::SeparateBodies) {
            pieces =
                pieces.into_iter().flat_map(|piece| pinches::cut_at_contacts(piece, allowance.negligible())).collect();
        }
        for shell in pieces {
            let is_sheet = closure == Closure::Closed && may_fill && is_sheet(&shell, allowance);
            parts.push(Part { shell, closure: if is_sheet { Closure::Open } else { closure }, origin });
        }
    }
    let bodies = match body.kind {
        BodyKind::Surface => vec![assemble::surface(parts, &mut actions)],
        kind => assemble::solids(parts, kind, body.shells.len() > 1, &mut actions),
    };
    Mended { bodies, actions }
}

/// Open, and not for want of a face that could have been added.
fn is_sheet(shell: &Shell, allowance: Allowance) -> bool {
    !shell.is_closed()
        && shell.edges_of_kind(EdgeKind::NonManifold).next().is_none()
        && run_step(&mut shell.clone(), RepairStep::FillHoles, allowance) == 0
}

/// Returns whether holes were to be filled, so that what is still open can be called a sheet.
fn mend_shell(
    shell: &mut Shell,
    closure: Closure,
    allowance: Allowance,
    skipped: &[RepairStep],
    actions: &mut Actions,
) -> bool {
    use RepairStep::*;
    let closed = closure == Closure::Closed;
    let mut run = |shell: &mut Shell, step: RepairStep| match step {
        _ if skipped.contains(&step) || (!closed && matches!(step, FillHoles | RemoveInternalWalls)) => 0,
        OrientFaces => actions.add(step, orient::agree(shell)),
        _ => actions.add(step, run_step(shell, step, allowance)),
    };
    for step in [RemoveRepeatedPoints, RemoveSlivers, RemoveDuplicateFaces] {
        run(shell, step);
    }
    if run(shell, WeldCracks) + run(shell, SplitTJunctions) + run(shell, SplitCrossingLoops) > 0 {
        for step in [RemoveRepeatedPoints, RemoveSlivers, SplitTJunctions, RemoveDuplicateFaces] {
            run(shell, step);
        }
    }
    for step in [RemoveInternalWalls, OrientFaces, FillHoles, SplitWarpedFaces] {
        run(shell, step);
    }
    closed && !allowance.close_sheets
}

/// Solids of a surface or mesh whose shells all turn out to be closed without a new face.
fn promote(body: &Body, allowance: Allowance) -> Option<Mended> {
    if body.shells.iter().all(|(_, closure)| body.kind != BodyKind::Surface && *closure == Closure::Closed) {
        return None;
    }
    let (mut actions, mut parts) = (Actions::default(), Vec::new());
    for (origin, mut shell) in body.iter().cloned().enumerate() {
        mend_shell(&mut shell, Closure::Closed, allowance, &[RepairStep::FillHoles], &mut actions);
        let pieces = wedges::label(&shell, true).split(shell);
        parts.extend(pieces.into_iter().map(|shell| Part { shell, closure: Closure::Closed, origin }));
    }
    let kind = if body.kind == BodyKind::Mesh { BodyKind::Mesh } else { BodyKind::Solid };
    let bodies = assemble::solids(parts, kind, false, &mut actions);
    let after = Faults::of(bodies.iter().map(|mended| &mended.body), allowance);
    let sound = !bodies.is_empty() && after.weight()[0] == 0 && after.adds_nothing_to(&Faults::of([body], allowance));
    sound.then_some(Mended { bodies, actions })
}

/// The shells as one, welded where their boundaries meet; `None` if that joins no edge.
fn sew<'a>(shells: impl Iterator<Item = &'a Shell> + Clone, allowance: Allowance) -> Option<(Shell, Actions)> {
    let free_edges = |shell: &Shell| shell.edges_of_kind(EdgeKind::Boundary).count();
    let (mut sewn, mut actions) = (crate::shell::join(shells.clone(), false), Actions::default());
    let allowance = allowance.for_shell(&sewn);
    for step in [RepairStep::WeldCracks, RepairStep::SplitTJunctions] {
        actions.add(step, run_step(&mut sewn, step, allowance));
    }
    actions.add(RepairStep::OrientFaces, orient::agree(&mut sewn));
    let parts_before: usize = shells.clone().map(|shell| shell.components().len()).sum();
    (free_edges(&sewn) < shells.map(free_edges).sum() && sewn.components().len() < parts_before)
        .then_some((sewn, actions))
}

/// The shell as watertight, outward bodies that a boolean can work on, if it can be made so.
pub(crate) fn mend_operand(mut shell: Shell, precision: Precision) -> Option<Vec<Shell>> {
    let allowance = Allowance::new(&RepairOptions::default(), precision);
    let (allowance, mut actions) = (allowance.for_shell(&shell), Actions::default());
    if !shell.is_watertight() {
        mend_shell(&mut shell, Closure::Closed, allowance, &[RepairStep::SplitWarpedFaces], &mut actions);
    }
    let bodies = closed_bodies(wedges::label(&shell, true).split(shell));
    bodies.iter().all(Shell::is_watertight).then_some(bodies)
}

/// Closed parts as bodies that face outward, each one shell with its cavities. Those that touch themselves are unglued.
pub(super) fn closed_bodies(parts: Vec<Shell>) -> Vec<Shell> {
    let manifold = |shell: Shell| if shell.is_watertight() { shell } else { wedges::unglued(&shell) };
    let parts =
        parts.into_iter().map(|shell| Part { shell: manifold(shell), closure: Closure::Closed, origin: 0 }).collect();
    let joined = |mended: MendedBody| {
        let mut shells: Vec<Shell> = mended.body.shells.into_iter().map(|(shell, _)| shell).collect();
        if shells.len() == 1 { shells.remove(0) } else { crate::shell::join(&shells, false) }
    };
    assemble::solids(parts, BodyKind::Solid, false, &mut Actions::default()).into_iter().map(joined).collect()
}

impl From<Body> for Mended {
    /// The body as it is.
    fn from(body: Body) -> Self {
        Self {
            bodies: vec![MendedBody { origins: (0..body.shells.len()).collect(), body }],
            actions: Actions::default(),
        }
    }
}

impl Body {
    /// The better bodies, or `None` if it is valid or cannot be improved.
    pub fn repair(&self, precision: Precision, options: &RepairOptions) -> Option<Mended> {
        repair_body(self, Allowance::new(options, precision))
    }

    /// Open bodies of one kind, welded where their boundaries meet and then repaired; `None` if that joins no edge or
    /// adds errors. Every shell counts as coming from the first.
    pub fn sew(bodies: &[&Self], precision: Precision, options: &RepairOptions) -> Option<Mended> {
        let allowance = Allowance::new(options, precision);
        let (sewn, actions) = sew(bodies.iter().flat_map(|body| body.iter()), allowance)?;
        let (kind, closure) = (bodies[0].kind, bodies[0].shells.first()?.1);
        let claim = |shell: Shell| {
            let is_closed_now = closure == Closure::Open && shell.is_watertight();
            (shell, if is_closed_now { Closure::Closed } else { closure })
        };
        let shells = if kind == BodyKind::Surface { sewn.into_components() } else { vec![sewn] };
        let body = Body { kind, shells: shells.into_iter().map(claim).collect() };
        let mut mended = repair_body(&body, allowance).unwrap_or_else(|| body.into());
        mended.actions.merge(&actions);
        mended.bodies.iter_mut().for_each(|mended| mended.origins.fill(0));
        let before: usize = bodies.iter().map(|body| count_errors(body, allowance)).sum();
        let after: usize = mended.bodies.iter().map(|mended| count_errors(&mended.body, allowance)).sum();
        (after <= before).then_some(mended)
    }
}
