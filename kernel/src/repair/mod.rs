//! Mends shells.
//!
//! Read [`sequence`] first: it is the whole of a repair, from top to bottom.
//!
//! | Module | Job |
//! |---|---|
//! | [`steps`] | Each kind of mending, as an edit of one shell |
//! | [`assemble`] | Sorts what is left into solids, voids and sheets |
//! | [`sequence`] | Runs the steps in order, and assembles |
//! | [`verdict`] | Whether a result is better than what it came from |
//! | [`improve`] | Runs the sequence on a body, and keeps what the verdict allows |
//! | [`sew`], [`promote`] | The repairs that are made only on request |
//! | [`operands`], [`facets`] | The part of that which a boolean or a faceted file needs of any shell |

mod assemble;
mod facets;
mod folds;
mod improve;
mod operands;
mod options;
mod promote;
mod sequence;
mod sew;
mod steps;
mod verdict;

pub use assemble::{Mended, MendedBody};
pub use facets::Facets;
pub(crate) use operands::mend_operand;
use options::Allowance;
pub use options::RepairOptions;
pub use steps::seams::closed_by_welding;
pub use steps::{Actions, RepairStep};

use crate::body::{Body, BodyKind, Closure};
use crate::error::Result;
use crate::{CheckOptions, Finding, Shell, Solid};

/// What [`Shell::repair`] made of a shell.
#[derive(Clone, Debug)]
pub struct Repaired {
    pub(crate) solids: Vec<Solid>,
    pub(crate) rest: Vec<Shell>,
    pub(crate) actions: Vec<(RepairStep, usize)>,
    pub(crate) remaining: Vec<Finding>,
}

impl Repaired {
    /// The closed bodies, with their cavities as voids.
    pub fn solids(&self) -> &[Solid] {
        &self.solids
    }

    /// The same, to keep.
    pub fn into_solids(self) -> Vec<Solid> {
        self.solids
    }

    /// What is not a solid: sheets, and what could not be mended.
    pub fn rest(&self) -> &[Shell] {
        &self.rest
    }

    /// The steps that changed something, with their counts.
    pub fn actions(&self) -> &[(RepairStep, usize)] {
        &self.actions
    }

    /// What is still wrong. Elements refer to the solid or shell where each was found.
    pub fn remaining(&self) -> &[Finding] {
        &self.remaining
    }
}

impl Shell {
    /// Runs one step, and returns how much it changed. If that is not 0, take all keys to be void;
    /// faces keep their sources. Unlike [`Self::repair`], it does not check the result.
    pub fn apply_repair(&mut self, step: RepairStep, options: &RepairOptions) -> usize {
        let allowance = Allowance::of_shell(options, self).for_shell(self);
        step.run(self, allowance)
    }

    /// Makes solids of a shell that is meant to be closed, by all the steps in order. The result is
    /// checked: if it would be no better, the shell comes back as it was.
    pub fn repair(&self, options: &RepairOptions) -> Repaired {
        let body = Body::single(BodyKind::Solid, self.clone(), Closure::Closed);
        let (bodies, actions) =
            match improve::until_stable(&body, Allowance::of_shell(options, self)) {
                Some(mended) => (
                    mended
                        .bodies
                        .into_iter()
                        .map(|mended| mended.body)
                        .collect(),
                    mended.actions.to_vec(),
                ),
                None => (vec![body], Vec::new()),
            };
        let mut repaired = Repaired {
            solids: Vec::new(),
            rest: Vec::new(),
            actions,
            remaining: Vec::new(),
        };
        let checking = CheckOptions {
            tolerance: options.tolerance,
            ..CheckOptions::default()
        };
        for body in bodies {
            let mut closed = body.iter().map(|shell| shell.clone().try_into());
            let solid = closed.next().and_then(|outer| {
                Solid::new(outer.ok()?, closed.collect::<Result<Vec<_>>>().ok()?).ok()
            });
            match solid.filter(|_| body.kind == BodyKind::Solid) {
                Some(solid) => {
                    repaired.remaining.extend(solid.check(&checking));
                    repaired.solids.push(solid);
                }
                None => body.shells.into_iter().for_each(|(shell, closure)| {
                    repaired.remaining.extend(shell.check(closure, &checking));
                    repaired.rest.push(shell);
                }),
            }
        }
        repaired
    }
}
