//! Whether a repair is an improvement.

use std::collections::{BTreeMap, BTreeSet};

use super::options::Allowance;
use crate::body::{Body, BodyKind};
use crate::check::check_body;
use crate::collections::Set;
use crate::{Rule, Severity};

/// The errors of some bodies.
#[derive(Clone, Default)]
pub(super) struct Faults {
    /// How many elements break each rule.
    by_rule: BTreeMap<Rule, usize>,
    /// Those rules, and those of the warnings.
    rules: BTreeSet<Rule>,
    /// The indices of the shells that must change.
    pub shells: Set<usize>,
}

/// What a result is, beside the body that it came from.
pub(super) enum Verdict {
    /// Its faults weigh less, and it breaks no rule that held.
    Better { is_valid: bool },
    /// It is not better yet, but later stages may make it so.
    Unfinished,
    /// It has lost surface that could be seen.
    Harmed,
}

/// How many elements have faults of each class. It is ordered by its fields in turn, so one fault
/// of structure outweighs any number of the others.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Weight {
    pub of_structure: usize,
    of_faces: usize,
    of_crossings: usize,
}

#[derive(PartialEq, Eq)]
enum Class {
    /// How faces are joined, and what they enclose.
    Structure,
    /// A face by itself, or how a file records it.
    Face,
    Crossing,
}

fn class_of(rule: Rule) -> Class {
    use Rule::*;
    match rule {
        UnreadableGeometry | EmptyShell | BoundaryEdge | NonManifoldEdge | NonOrientable
        | MisorientedEdge | InsideOut | ZeroVolume | MisplacedVoid | DuplicateFace
        | NonManifoldVertex | DisconnectedShell | EulerEquation => Class::Structure,
        SelfIntersectingShell | IntersectingShells => Class::Crossing,
        SelfIntersectingLoop | MisplacedHole | MisorientedHole | NonPlanarFace | DegenerateFace
        | DuplicatePoint | DuplicateShell | MixedLoopTypes | WrongLoopType | TouchingLoops
        | WrongOuterBound | OpenShellIsClosed => Class::Face,
    }
}

impl Faults {
    pub fn of<'a>(bodies: impl IntoIterator<Item = &'a Body>, allowance: Allowance) -> Self {
        let mut faults = Self::default();
        for body in bodies {
            let (findings, _) = check_body(body, allowance.criteria);
            faults
                .rules
                .extend(findings.iter().map(|finding| finding.rule));
            for finding in findings
                .iter()
                .filter(|finding| finding.rule.severity() == Severity::Error)
            {
                *faults.by_rule.entry(finding.rule).or_default() += finding.elements.len().max(1);
                // Shells of a surface model that meet need only be apart.
                if body.kind != BodyKind::Surface || finding.rule != Rule::IntersectingShells {
                    faults
                        .shells
                        .extend(finding.elements.iter().map(|(shell, _)| *shell));
                }
            }
        }
        faults
    }

    pub fn is_empty(&self) -> bool {
        self.by_rule.is_empty()
    }

    pub fn weight(&self) -> Weight {
        let mut weight = Weight::default();
        for (&rule, count) in &self.by_rule {
            match class_of(rule) {
                Class::Structure => weight.of_structure += count,
                Class::Face => weight.of_faces += count,
                Class::Crossing => weight.of_crossings += count,
            }
        }
        weight
    }

    pub fn compared_to(&self, before: &Self) -> Verdict {
        if self.weight() < before.weight() && self.adds_nothing_to(before) {
            Verdict::Better {
                is_valid: self.is_empty(),
            }
        } else {
            Verdict::Unfinished
        }
    }

    /// Whether no rule is broken that was not before.
    pub fn adds_nothing_to(&self, before: &Self) -> bool {
        self.rules.is_subset(&before.rules)
    }
}

/// How many elements of a body have an error.
pub(super) fn count_errors(body: &Body, allowance: Allowance) -> usize {
    Faults::of([body], allowance).by_rule.values().sum()
}
