//! How far a repair may go.

use crate::Shell;
use crate::check::Criteria;
use crate::tolerance::{Precision, Tolerance, building, ratio};

/// How far a repair may go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RepairOptions {
    /// The tolerance in metres. With `None` it is the precision that the file states, or a shell's
    /// [own](Shell::tolerance).
    pub tolerance: Option<f64>,
    /// The widest crack to weld, in metres: 0.1 mm by default.
    pub max_gap: f64,
    /// Closes a sheet that claims to be closed, however large the new surface, instead of marking
    /// it open.
    pub close_sheets: bool,
    /// Joins the open shells of a model's representation or item where they share edges.
    pub sew: bool,
    /// Makes solids of a model's surface models and face sets that turn out to be closed.
    pub promote: bool,
}

impl Default for RepairOptions {
    fn default() -> Self {
        Self {
            tolerance: None,
            max_gap: building::WIDEST_CRACK,
            close_sheets: false,
            sew: false,
            promote: false,
        }
    }
}

/// [`RepairOptions`] resolved for one body, in its own unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    /// What the result is checked with.
    pub criteria: Criteria<'static>,
    /// The furthest that a vertex may move in one weld.
    pub max_gap: f64,
    /// See [`RepairOptions::close_sheets`].
    pub close_sheets: bool,
    /// See [`RepairOptions::promote`].
    pub promote: bool,
}

impl Allowance {
    /// For a body from a file.
    pub fn new(options: &RepairOptions, precision: Precision) -> Self {
        Self {
            criteria: Criteria::new(precision, options.tolerance),
            max_gap: (options.max_gap / precision.unit()).max(0.0),
            close_sheets: options.close_sheets,
            promote: options.promote,
        }
    }

    /// For a shell in metres.
    pub fn of_shell(options: &RepairOptions, shell: &Shell) -> Self {
        let tolerance = Tolerance::new(options.tolerance.unwrap_or_else(|| shell.tolerance()));
        Self {
            criteria: Criteria::in_metres(tolerance),
            ..Self::new(options, Precision::new(None, 1.0))
        }
    }

    /// No tolerance is below the rounding of the shell's coordinates.
    pub fn for_shell(self, shell: &Shell) -> Self {
        let noise = shell.noise();
        Self {
            criteria: self.criteria.above(noise),
            max_gap: self.max_gap.max(noise),
            ..self
        }
    }

    /// Detail up to this size is an accident.
    pub fn negligible(&self) -> f64 {
        self.criteria.tolerance.length().min(self.max_gap)
    }

    /// Distances to weld at, each ten times the one before.
    pub fn gaps(&self) -> impl Iterator<Item = f64> {
        let (first, cap) = (
            self.negligible().max(self.max_gap * ratio::WRITTEN),
            self.max_gap,
        );
        std::iter::successors(Some(first), move |&gap| {
            (gap < cap).then(|| (gap * 10.0).min(cap))
        })
    }
}
