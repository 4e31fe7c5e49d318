//! Mends shells.
//!
//! Read [`sequence`] first: it is the whole of a repair, from top to bottom.
//!
//! | Module | Job |
//! |---|---|
//! | [`steps`] | Each kind of mending, as an edit of one shell |
//! | [`assemble`] | Sorts what is left into solids, voids and sheets |
//! | [`apart`] | Puts shells that meet into different bodies |
//! | [`sequence`] | Runs the steps in order, and assembles |
//! | [`verdict`] | Whether a result is better than what it came from |
//! | [`difference`] | What it did to the surface |
//! | [`improve`] | Runs the sequence on a body, and keeps what the verdict allows |
//! | [`curved`], [`polylines`] | The repairs of what is not a shell of polygons |
//! | [`sew`], [`promote`] | The repairs that are made only on request |
//! | [`operands`], [`facets`] | The part of that which a boolean or a faceted file needs of any shell |
//! | [`manifold`] | What a file whose faces share their edges needs beyond that |

mod apart;
mod assemble;
mod curved;
mod difference;
mod facets;
mod folds;
mod improve;
mod manifold;
mod operands;
mod options;
mod polylines;
mod promote;
mod samples;
mod sequence;
mod sew;
mod steps;
mod verdict;

pub use assemble::{Mended, MendedBody};
pub use curved::{EdgeFate, sew_edges};
pub use difference::SurfaceChange;
pub use facets::Facets;
pub use improve::TooTangled;
pub use manifold::plane_of;
pub(crate) use operands::{closing_up, mend_operand};
use options::Allowance;
pub use options::{RepairOptions, Storage};
pub use polylines::{PolylineRepair, mend_polyline};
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
    pub(crate) change: SurfaceChange,
    pub(crate) reached_limit: bool,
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

    /// The furthest that surface which was kept now lies from where it was.
    pub fn moved(&self) -> f64 {
        self.change.moved
    }

    /// The area of the surface that is new.
    pub fn area_added(&self) -> f64 {
        self.change.area_added
    }

    /// The area of the surface that is gone.
    pub fn area_removed(&self) -> f64 {
        self.change.area_removed
    }

    /// Whether the shell was left as it was for being beyond [`RepairOptions::max_crossings`].
    pub fn reached_limit(&self) -> bool {
        self.reached_limit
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
        let result = improve::repair(&body, Allowance::of_shell(options, self));
        let reached_limit = result.is_err();
        // A shell with no face has nothing to take away.
        let mended = result
            .ok()
            .flatten()
            .filter(|_| !self.faces.is_empty())
            .unwrap_or_else(|| body.into());
        let mut repaired = Repaired {
            solids: Vec::new(),
            rest: Vec::new(),
            actions: mended.actions.to_vec(),
            remaining: Vec::new(),
            change: mended.change,
            reached_limit,
        };
        let checking = CheckOptions {
            tolerance: options.tolerance,
            ..CheckOptions::default()
        };
        for MendedBody { body, .. } in mended.bodies {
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
