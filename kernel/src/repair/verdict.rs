//! Whether a repair is an improvement.

use std::collections::BTreeMap;

use super::options::Allowance;
use crate::body::Body;
use crate::check::check_body;
use crate::collections::Set;
use crate::{Rule, Severity, Shell, Vector};

/// The errors of some bodies.
#[derive(Clone, Default)]
pub(super) struct Faults {
    /// How many elements break each rule.
    by_rule: BTreeMap<Rule, usize>,
    /// The indices of the shells that have errors.
    pub shells: Set<usize>,
}

/// What a result is, beside the body that it came from.
pub(super) enum Verdict {
    /// Its faults weigh less, and it breaks no rule that held.
    Better {
        is_valid: bool,
    },
    /// It is not better yet, but breaks no rule that held, other than those of [`MENDED_LAST`].
    Unfinished,
    Harmed,
}

/// Earlier stages may leave these for the last ones to mend.
const MENDED_LAST: [Rule; 2] = [Rule::BoundaryEdge, Rule::NonPlanarFace];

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
            for finding in findings
                .iter()
                .filter(|finding| finding.rule.severity() == Severity::Error)
            {
                *faults.by_rule.entry(finding.rule).or_default() += finding.elements.len().max(1);
                faults
                    .shells
                    .extend(finding.elements.iter().map(|(shell, _)| *shell));
            }
        }
        faults
    }

    pub fn is_empty(&self) -> bool {
        self.by_rule.is_empty()
    }

    /// Whether there are non-manifold edges or vertices.
    pub fn has_contacts(&self) -> bool {
        [Rule::NonManifoldEdge, Rule::NonManifoldVertex]
            .iter()
            .any(|rule| self.by_rule.contains_key(rule))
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
        } else if self
            .added_to(before)
            .all(|rule| MENDED_LAST.contains(&rule))
        {
            Verdict::Unfinished
        } else {
            Verdict::Harmed
        }
    }

    /// Whether no rule is broken that was not before.
    pub fn adds_nothing_to(&self, before: &Self) -> bool {
        self.added_to(before).next().is_none()
    }

    /// A crossing within a shell becomes one between shells as they are taken apart, and the Euler
    /// equation is only evaluated once other rules hold. So neither is new.
    fn added_to(&self, before: &Self) -> impl Iterator<Item = Rule> {
        let had_crossings = before.weight().of_crossings > 0;
        let is_old = move |rule: Rule| {
            before.by_rule.contains_key(&rule)
                || rule == Rule::EulerEquation
                || (had_crossings && class_of(rule) == Class::Crossing)
        };
        self.by_rule
            .keys()
            .copied()
            .filter(move |&rule| !is_old(rule))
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
        for point in shells
            .flat_map(Shell::vertices)
            .map(|vertex| vertex.point().coords)
        {
            for ([low, high], along) in reach
                .iter_mut()
                .zip(directions.map(|direction| direction.dot(&point)))
            {
                (*low, *high) = (low.min(along), high.max(along));
            }
        }
        Self(reach)
    }

    /// Whether the two differ by no more than a few welds can move a vertex.
    pub fn matches(&self, other: &Self, allowance: Allowance) -> bool {
        let slack = 4.0 * allowance.max_gap;
        self.0
            .as_flattened()
            .iter()
            .zip(other.0.as_flattened())
            .all(|(a, b)| (a - b).abs() <= slack)
    }
}

/// How many elements of a body have an error.
pub(super) fn count_errors(body: &Body, allowance: Allowance) -> usize {
    Faults::of([body], allowance).by_rule.values().sum()
}
