//! Whether a repair is an improvement.

use std::collections::BTreeMap;

use super::Allowance;
use crate::body::Body;
use crate::check::check_body;
use crate::collections::Set;
use crate::{Rule, Severity, Shell, Vector};

/// The errors of some bodies.
#[derive(Clone, Default)]
pub(super) struct Faults {
    /// How many elements break each rule.
    by_rule: BTreeMap<Rule, usize>,
    /// The places of the shells that have errors.
    pub shells: Set<usize>,
}

fn is_crossing(rule: Rule) -> bool {
    matches!(rule, Rule::SelfIntersectingShell | Rule::IntersectingShells)
}

fn is_structural(rule: Rule) -> bool {
    rule < Rule::SelfIntersectingShell
}

impl Faults {
    pub fn of<'a>(bodies: impl IntoIterator<Item = &'a Body>, allowance: Allowance) -> Self {
        let mut faults = Self::default();
        for body in bodies {
            let (findings, _) = check_body(body, allowance.criteria);
            for finding in findings.iter().filter(|finding| finding.rule.severity() == Severity::Error) {
                *faults.by_rule.entry(finding.rule).or_default() += finding.elements.len().max(1);
                faults.shells.extend(finding.elements.iter().map(|(shell, _)| *shell));
            }
        }
        faults
    }

    pub fn is_empty(&self) -> bool {
        self.by_rule.is_empty()
    }

    /// Whether there are non-manifold edges or vertices.
    pub fn has_contacts(&self) -> bool {
        [Rule::NonManifoldEdge, Rule::NonManifoldVertex].iter().any(|rule| self.by_rule.contains_key(rule))
    }

    /// Orders results: faults of structure weigh more than those of single faces, and those more than crossings.
    pub fn weight(&self) -> [usize; 3] {
        let mut weight = [0; 3];
        for (&rule, count) in &self.by_rule {
            weight[if is_structural(rule) { 0 } else { 1 + usize::from(is_crossing(rule)) }] += count;
        }
        weight
    }

    /// Whether no rule is broken that was not before. The Euler equation is only evaluated once others hold.
    pub fn adds_nothing_to(&self, before: &Self) -> bool {
        let known =
            |rule: Rule| before.by_rule.keys().any(|&old| old == rule || (is_crossing(old) && is_crossing(rule)));
        self.by_rule.keys().all(|&rule| known(rule) || rule == Rule::EulerEquation)
    }
}

/// How far shells reach in 26 directions. A repair that changes this has lost a visible piece.
pub(super) struct Extent([[f64; 2]; 13]);

impl Extent {
    pub fn of<'a>(shells: impl Iterator<Item = &'a Shell>) -> Self {
        let step = |code: usize| (code % 3) as f64 - 1.0;
        let directions: [Vector; 13] =
            std::array::from_fn(|i| Vector::new(step(i), step(i / 3), step(i / 9)).normalize());
        let mut reach = [[f64::MAX, f64::MIN]; 13];
        for point in shells.flat_map(Shell::vertices).map(|vertex| vertex.point().coords) {
            for ([low, high], along) in reach.iter_mut().zip(directions.map(|direction| direction.dot(&point))) {
                (*low, *high) = (low.min(along), high.max(along));
            }
        }
        Self(reach)
    }

    pub fn matches(&self, other: &Self, slack: f64) -> bool {
        self.0.as_flattened().iter().zip(other.0.as_flattened()).all(|(a, b)| (a - b).abs() <= slack)
    }
}

/// How many elements of a body have an error.
pub(super) fn count_errors(body: &Body, allowance: Allowance) -> usize {
    Faults::of([body], allowance).weight().iter().sum()
}
