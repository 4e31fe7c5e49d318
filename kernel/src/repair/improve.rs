//! Runs the sequence on a body, and keeps only what makes it better.
//!
//! All stages together are nearly always an improvement, and cost one check. Where they are not,
//! each stage is checked by itself and undone if it does harm.
//!
//! - **Needs:** nothing.
//! - **Fails:** by returning `None`: the body stays as it is.
//! - **Cost:** the steps and two checks; at worst one more check for each stage.

use super::assemble::{self, Mended, MendedBody};
use super::options::{Allowance, RepairOptions};
use super::promote::promote;
use super::sequence::{Mender, STAGES};
use super::steps::RepairStep;
use super::verdict::{Extent, Faults, Verdict};
use crate::body::{Body, BodyKind};
use crate::tolerance::Precision;

impl Body {
    /// How often to repair what a repair has left. Each time must lower the faults, and three are
    /// seldom needed.
    pub const MOST_REPAIRS: usize = 8;

    /// The better bodies, or `None` if it is valid or cannot be improved. They may allow a further
    /// repair: this is for a caller that writes them, reads them back and asks again.
    pub fn repair_once(&self, precision: Precision, options: &RepairOptions) -> Option<Mended> {
        once(self, Allowance::new(options, precision)).map(|(mended, _)| mended)
    }

    /// As [`Self::repair_once`], until a further repair would change nothing.
    pub fn repair(&self, precision: Precision, options: &RepairOptions) -> Option<Mended> {
        until_stable(self, Allowance::new(options, precision))
    }
}

pub(super) fn until_stable(body: &Body, allowance: Allowance) -> Option<Mended> {
    let (mut result, is_valid) = once(body, allowance)?;
    let allowance = Allowance {
        promote: false,
        ..body.iter().fold(allowance, Allowance::for_shell)
    };
    let repairs_left = if is_valid { 0 } else { Body::MOST_REPAIRS - 1 };
    let mut pending: Vec<_> = result
        .bodies
        .drain(..)
        .rev()
        .map(|mended| (mended, repairs_left))
        .collect();
    while let Some((mended, repairs_left)) = pending.pop() {
        let Some((again, _)) = (repairs_left > 0)
            .then(|| once(&mended.body, allowance))
            .flatten()
        else {
            result.bodies.push(mended);
            continue;
        };
        result.actions.merge(&again.actions);
        for mut further in again.bodies.into_iter().rev() {
            further
                .origins
                .iter_mut()
                .for_each(|origin| *origin = mended.origins[*origin]);
            pending.push((further, repairs_left - 1));
        }
    }
    Some(result)
}

/// The better bodies, and whether they leave nothing to repair.
fn once(body: &Body, allowance: Allowance) -> Option<(Mended, bool)> {
    let allowance = body.iter().fold(allowance, Allowance::for_shell);
    if let Some(promoted) = allowance
        .promote
        .then(|| promote(body, allowance))
        .flatten()
    {
        return Some((promoted, true));
    }
    let before = Some(Faults::of([body], allowance)).filter(|faults| !faults.is_empty())?;
    let original = Original {
        body,
        extent: Extent::of(body.iter()),
        faults: before,
        allowance,
    };

    let mut mender = original.mender();
    STAGES.iter().for_each(|stage| stage(&mut mender));
    match original.assess(mender) {
        (mended, Verdict::Better { is_valid }) => Some((mended, is_valid)),
        _ => original.mend_stage_by_stage(),
    }
}

/// A faulty body, with what its results are compared to.
struct Original<'a> {
    body: &'a Body,
    faults: Faults,
    extent: Extent,
    allowance: Allowance,
}

impl Original<'_> {
    fn mender(&self) -> Mender {
        let is_faulty = |shell| self.faults.shells.contains(&shell);
        Mender::new(
            self.body.clone(),
            is_faulty,
            self.faults.has_contacts(),
            self.allowance,
        )
    }

    /// The last result that is better, of those after each stage that does no harm.
    fn mend_stage_by_stage(&self) -> Option<(Mended, bool)> {
        let (mut kept, mut best) = (self.mender(), None);
        for (index, stage) in STAGES.iter().enumerate() {
            let mut trial = kept.clone();
            stage(&mut trial);
            if index > 0
                && trial.actions == kept.actions
                && trial.components.len() == kept.components.len()
            {
                continue;
            }
            let mut oriented = trial.clone();
            oriented.orient();
            match self.assess(oriented) {
                (mended, Verdict::Better { is_valid }) => {
                    (kept, best) = (trial, Some((mended, is_valid)))
                }
                (_, Verdict::Unfinished) => kept = trial,
                (_, Verdict::Harmed) => {}
            }
        }
        best
    }

    fn assess(&self, mender: Mender) -> (Mended, Verdict) {
        let (bodies, actions) = mender.assemble();
        let mut mended = Mended { bodies, actions };
        let is_gone = mended
            .bodies
            .iter()
            .all(|mended| mended.body.shells.is_empty());
        let extent = Extent::of(mended.bodies.iter().flat_map(|mended| mended.body.iter()));
        if is_gone || !extent.matches(&self.extent, self.allowance) {
            return (mended, Verdict::Harmed);
        }
        let faults = |bodies: &[MendedBody]| {
            Faults::of(bodies.iter().map(|mended| &mended.body), self.allowance)
        };
        let mut after = faults(&mended.bodies);
        if self.body.kind == BodyKind::Mesh && mended.bodies.len() > 1 {
            let rejoined = assemble::rejoin_meshes(&mended.bodies);
            let together = faults(&rejoined);
            if together.weight() <= after.weight() {
                (mended.bodies, after) = (rejoined, together);
            }
        }
        let shells: usize = mended
            .bodies
            .iter()
            .map(|mended| mended.body.shells.len())
            .sum();
        if mended.bodies.len() > 1 || shells > self.body.shells.len() {
            mended.actions.add(RepairStep::SeparateBodies, shells);
        }
        debug_assert!(
            mended
                .bodies
                .iter()
                .all(|own| own.origins.len() == own.body.shells.len())
        );
        (mended, after.compared_to(&self.faults))
    }
}
