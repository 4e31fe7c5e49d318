//! Runs the sequence on a body, and keeps only what makes it better.
//!
//! All stages together are nearly always an improvement, and cost one check. Where they are not,
//! the stages are taken one by one: one that loses visible surface is undone, and the last result
//! that is better is kept.
//!
//! - **Needs:** nothing.
//! - **Fails:** by returning `None`: the body stays as it is.
//! - **Cost:** the steps and two checks; at worst one more check for each stage.

use super::assemble::Mended;
use super::difference::loses_surface;
use super::options::{Allowance, RepairOptions, Storage};
use super::promote::promote;
use super::sequence::{Mender, STAGES};
use super::steps::RepairStep;
use super::verdict::{Faults, Verdict};
use crate::body::Body;
use crate::tolerance::Precision;

/// How often to repair what a repair has left. Each time must lower the faults, and three are
/// seldom needed.
const MOST_REPAIRS: usize = 8;

/// More pairs of a body's triangles cross than [`RepairOptions::max_crossings`] allows.
#[derive(Clone, Copy, Debug)]
pub struct TooTangled;

impl Body {
    /// The better bodies, which a further repair would not change; `None` if it is valid or cannot
    /// be improved.
    ///
    /// # Errors
    /// If it is beyond the limit, and must stay as it is.
    pub fn repair(
        &self,
        precision: Precision,
        storage: Storage,
        options: &RepairOptions,
    ) -> Result<Option<Mended>, TooTangled> {
        repair(
            self,
            Allowance {
                storage,
                ..Allowance::new(options, precision)
            },
        )
    }
}

pub(super) fn repair(body: &Body, allowance: Allowance) -> Result<Option<Mended>, TooTangled> {
    let measured = |mended: Mended| mended.measured_from(&Vec::from_iter(body.iter()), allowance);
    Ok(until_stable(body, allowance)?.map(measured))
}

pub(super) fn until_stable(
    body: &Body,
    allowance: Allowance,
) -> Result<Option<Mended>, TooTangled> {
    let Some((mut result, is_valid)) = once(body, allowance)? else {
        return Ok(None);
    };
    let allowance = Allowance {
        promote: false,
        ..body.iter().fold(allowance, Allowance::for_shell)
    };
    let repairs_left = if is_valid { 0 } else { MOST_REPAIRS - 1 };
    let mut pending: Vec<_> = result
        .bodies
        .drain(..)
        .rev()
        .map(|mended| (mended, repairs_left))
        .collect();
    while let Some((mended, repairs_left)) = pending.pop() {
        let again = if repairs_left > 0 {
            once(&mended.body, allowance)?
        } else {
            None
        };
        let Some((again, is_valid)) = again else {
            result.bodies.push(mended);
            continue;
        };
        result.actions.merge(&again.actions);
        result.has_overlaps |= again.has_overlaps;
        for mut further in again.bodies.into_iter().rev() {
            further
                .origins
                .iter_mut()
                .for_each(|origin| *origin = mended.origins[*origin]);
            pending.push((further, if is_valid { 0 } else { repairs_left - 1 }));
        }
    }
    Ok(Some(result))
}

/// The better bodies, and whether they leave nothing to repair.
fn once(body: &Body, allowance: Allowance) -> Result<Option<(Mended, bool)>, TooTangled> {
    let allowance = body.iter().fold(allowance, Allowance::for_shell);
    if let Some(promoted) = allowance
        .promote
        .then(|| promote(body, allowance))
        .flatten()
    {
        return Ok(Some((promoted, true)));
    }
    let faults = Faults::of([body], allowance);
    if faults.is_empty() {
        return Ok(None);
    }
    let original = Original {
        body,
        faults,
        allowance,
    };
    let mut mender = original.mender();
    STAGES.iter().for_each(|stage| stage(&mut mender));
    if mender.is_too_tangled {
        return Err(TooTangled);
    }
    Ok(match original.assess(mender) {
        (mended, Verdict::Better { is_valid }) => Some((mended, is_valid)),
        _ => original.mend_stage_by_stage(),
    })
}

/// A faulty body, with what its results are compared to.
struct Original<'a> {
    body: &'a Body,
    faults: Faults,
    allowance: Allowance,
}

impl Original<'_> {
    fn mender(&self) -> Mender {
        let is_faulty = |shell| self.faults.shells.contains(&shell);
        Mender::new(self.body.clone(), is_faulty, self.allowance)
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
        let mut mended = mender.assemble();
        if loses_surface(self.body, &mended.shells(), self.allowance) {
            return (mended, Verdict::Harmed);
        }
        let after = Faults::of(mended.bodies.iter().map(|own| &own.body), self.allowance);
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
