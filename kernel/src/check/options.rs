//! What a check is asked to do.

use crate::Rule;
use crate::tolerance::{Precision, Tolerance};

/// Which rules to apply, and how near is too near.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The tolerance in metres. With `None` it is a shape's [own](crate::Shell::tolerance). For a
    /// file it is then the precision that the file states, or 1e-5, and yet nothing thicker than
    /// 0.1 mm counts as flat.
    pub tolerance: Option<f64>,
    /// Rules to leave out.
    pub ignore: Vec<Rule>,
    /// Findings whose [size](crate::Size::length) is below this, in metres, are left out.
    pub min_size: f64,
    /// To tell which findings can be mended, a model's faulty items are repaired on trial, but only
    /// those with up to this many faces: 50,000 by default. With 0 none is.
    pub max_trial_faces: usize,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            tolerance: None,
            ignore: Vec::new(),
            min_size: 0.0,
            max_trial_faces: 50_000,
        }
    }
}

impl CheckOptions {
    /// Sets [`Self::tolerance`].
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Adds to [`Self::ignore`].
    #[must_use]
    pub fn ignoring(mut self, rules: impl IntoIterator<Item = Rule>) -> Self {
        self.ignore.extend(rules);
        self
    }
}

/// [`CheckOptions`] resolved for one body.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Criteria<'a> {
    /// In the body's own unit.
    pub tolerance: Tolerance,
    /// Metres in that unit, for messages.
    pub(super) unit: f64,
    /// Rules to leave out.
    pub ignore: &'a [Rule],
    /// See [`CheckOptions::min_size`]. It is in the body's own unit.
    pub(super) min_size: f64,
    /// The chord and the angle that its faces were sampled at, if they are curved.
    pub(super) sampling: Option<[f64; 2]>,
}

impl Criteria<'static> {
    /// Every rule, for a body from a file. A tolerance that the caller has `chosen`, in metres,
    /// replaces the file's.
    pub fn new(precision: Precision, chosen: Option<f64>) -> Self {
        Self {
            unit: precision.unit(),
            ..Self::in_metres(precision.tolerance(chosen))
        }
    }

    pub(crate) fn in_metres(tolerance: Tolerance) -> Self {
        Self {
            tolerance,
            unit: 1.0,
            ignore: &[],
            min_size: 0.0,
            sampling: None,
        }
    }

    /// With only the findings that some options ask for.
    pub(super) fn choosing(self, options: &CheckOptions) -> Criteria<'_> {
        Criteria {
            ignore: &options.ignore,
            min_size: options.min_size / self.unit,
            ..self
        }
    }
}

impl Criteria<'_> {
    /// With no length below `noise`.
    pub(crate) fn above(self, noise: f64) -> Self {
        Self {
            tolerance: self.tolerance.above(noise),
            ..self
        }
    }

    /// A length for a message.
    pub(super) fn describe(&self, length: f64) -> String {
        Precision::new(None, self.unit).describe(length)
    }

    pub(super) fn wants_any(&self, rules: &[Rule]) -> bool {
        rules.iter().any(|rule| !self.ignore.contains(rule))
    }
}
