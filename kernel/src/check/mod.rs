//! The rules of ISO 10303-42 for faces, shells and solids. Each file holds the rules that share one analysis.

mod connectivity;
mod crossings;
mod duplicates;
mod faces;
mod volumes;

pub(crate) use crossings::{Meeting, meetings};
pub(crate) use duplicates::equal_faces;
pub(crate) use faces::face_findings;

use crate::body::{Body, BodyKind, Closure};
use crate::collections::{PARALLEL_THRESHOLD, both};
use crate::geometry::contact::Nearness;
use crate::tolerance::{Precision, Tolerance};
use crate::{
    EdgeKey, Face, FaceKey, LoopKey, Point, Rule, Shell, Solid, SurfaceModel, Topology, VertexKey,
};

/// Which rules to apply, and how near is too near.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The tolerance in metres. With `None` it is a shape's [own](Shell::tolerance). For a file it is then the precision
    /// that the file states, or 1e-5, and yet nothing thicker than 0.1 mm counts as flat.
    pub tolerance: Option<f64>,
    /// Rules to leave out.
    pub ignore: Vec<Rule>,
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

/// A part of a shell that a finding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Element {
    /// The shell as a whole.
    Shell,
    /// One of its faces.
    Face(FaceKey),
    /// One of its loops.
    Loop(LoopKey),
    /// One of its edges.
    Edge(EdgeKey),
    /// One of its vertices.
    Vertex(VertexKey),
}

/// One fault of a shell or solid, however many elements it involves.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub(crate) rule: Rule,
    pub(crate) message: String,
    pub(crate) at: Point,
    pub(crate) elements: Vec<(usize, Element)>,
}

impl Finding {
    /// The rule that is broken.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// What is wrong, as a plain sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// A point at the fault.
    pub fn at(&self) -> Point {
        self.at
    }

    /// The elements at fault, each with the index of its shell in the solid or surface model; 0 for a lone shell.
    pub fn elements(&self) -> &[(usize, Element)] {
        &self.elements
    }
}

impl std::fmt::Display for Finding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}: {} at ({}, {}, {})",
            self.rule, self.message, self.at.x, self.at.y, self.at.z
        )
    }
}

/// [`CheckOptions`] resolved for one body.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Criteria<'a> {
    /// In the body's own unit.
    pub tolerance: Tolerance,
    /// Metres in that unit, for messages.
    unit: f64,
    /// Rules to leave out.
    pub ignore: &'a [Rule],
}

impl Criteria<'static> {
    /// Every rule, for a body from a file. A tolerance that the caller has `chosen`, in metres, replaces the file's.
    pub fn new(precision: Precision, chosen: Option<f64>) -> Self {
        Self {
            tolerance: precision.tolerance(chosen),
            unit: precision.unit(),
            ignore: &[],
        }
    }

    pub(crate) fn in_metres(tolerance: Tolerance) -> Self {
        Self {
            tolerance,
            unit: 1.0,
            ignore: &[],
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
    fn describe(&self, length: f64) -> String {
        Precision::new(None, self.unit).describe(length)
    }

    fn wants_any(&self, rules: &[Rule]) -> bool {
        rules.iter().any(|rule| !self.ignore.contains(rule))
    }
}

/// One shell of a body under examination.
struct Subject<'a> {
    index: usize,
    shell: &'a Shell,
    closure: Closure,
    topology: Topology,
}

impl Subject<'_> {
    fn finding(
        &self,
        rule: Rule,
        message: String,
        at: Point,
        elements: impl IntoIterator<Item = Element>,
    ) -> Finding {
        Finding {
            rule,
            message,
            at,
            elements: elements
                .into_iter()
                .map(|element| (self.index, element))
                .collect(),
        }
    }

    fn some_point(&self) -> Point {
        self.shell
            .vertices()
            .next()
            .map_or(Point::origin(), |vertex| vertex.point())
    }
}

fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn centre_of(face: Face) -> Point {
    let first = face.outer_loop().first().origin().point();
    let (sum, count) = face
        .outer_loop()
        .points()
        .fold((crate::Vector::zeros(), 0.0), |(sum, n), p| {
            (sum + (p - first), n + 1.0)
        });
    first + sum / count
}

/// The findings of a body, worst rule first, and the topology of each shell.
pub(crate) fn check_body<S: AsRef<Shell>>(
    body: &Body<S>,
    criteria: Criteria,
) -> (Vec<Finding>, Vec<Topology>) {
    let body = body.borrowed();
    let noise = body.iter().map(Shell::noise).fold(0.0, f64::max);
    let criteria = criteria.above(noise);
    let large = body.iter().map(|shell| shell.faces.len()).sum::<usize>() >= PARALLEL_THRESHOLD;
    let subject = |(index, &(shell, closure))| Subject {
        index,
        shell,
        closure,
        topology: Shell::topology(shell),
    };
    let subjects = || {
        body.shells
            .iter()
            .enumerate()
            .map(subject)
            .collect::<Vec<_>>()
    };
    let (subjects, repeats) = both(large, subjects, || duplicates::Repeats::of(&body));

    let linked = || {
        let mut findings = repeats.findings(&body);
        for subject in &subjects {
            connectivity::check(subject, body.kind, &mut findings);
            faces::check(subject, criteria, &mut findings);
        }
        findings
    };
    let is_watertight = subjects
        .iter()
        .all(|subject| subject.topology.is_watertight());
    let crossed =
        || match criteria.wants_any(&[Rule::SelfIntersectingShell, Rule::IntersectingShells]) {
            true => crossings::check(
                &body,
                is_watertight,
                &repeats,
                Nearness {
                    tolerance: criteria.tolerance.thinness(),
                    noise,
                },
            ),
            false => Vec::new(),
        };
    let (mut findings, crossed) = both(large, linked, crossed);
    findings.extend(crossed);
    volumes::check(&subjects, body.kind, criteria, &mut findings);
    if body.shells.is_empty() {
        let message = "the surface model has no shell".into();
        findings.push(Finding {
            rule: Rule::EmptyShell,
            message,
            at: Point::origin(),
            elements: Vec::new(),
        });
    }

    findings.retain(|finding| !criteria.ignore.contains(&finding.rule));
    findings.sort_by_key(|finding| finding.rule);
    (
        findings,
        subjects.iter().map(|subject| subject.topology).collect(),
    )
}

fn check_in_metres(body: &Body<&Shell>, options: &CheckOptions) -> Vec<Finding> {
    let own = || {
        body.iter()
            .take(if body.kind == BodyKind::Solid {
                1
            } else {
                usize::MAX
            })
            .map(Shell::tolerance)
    };
    let tolerance = Tolerance::new(
        options
            .tolerance
            .unwrap_or_else(|| own().fold(0.0, f64::max)),
    );
    check_body(
        body,
        Criteria {
            ignore: &options.ignore,
            ..Criteria::in_metres(tolerance)
        },
    )
    .0
}

impl<S: AsRef<Shell>> Body<S> {
    /// Its findings at a file's precision, worst rule first, and the topology of each shell.
    pub fn check(
        &self,
        precision: Precision,
        options: &CheckOptions,
    ) -> (Vec<Finding>, Vec<Topology>) {
        check_body(
            self,
            Criteria {
                ignore: &options.ignore,
                ..Criteria::new(precision, options.tolerance)
            },
        )
    }
}

/// The indices of two points of a polyline that break [`Rule::DuplicatePoint`], if any do.
pub fn duplicate_points(
    points: &[Point],
    precision: Precision,
    options: &CheckOptions,
) -> Option<(usize, usize)> {
    faces::near_points(points, precision.tolerance(options.tolerance).length())
}

impl Shell {
    /// Everything that is wrong with it, given what it is meant to be, worst rule first. It may hold several parts.
    ///
    /// Takes O(n log n), on all threads for a large shell.
    pub fn check(&self, closure: Closure, options: &CheckOptions) -> Vec<Finding> {
        check_in_metres(&Body::single(BodyKind::Mesh, self, closure), options)
    }
}

impl Solid {
    /// Everything that is wrong with its faces, its shells and the nesting of its voids, worst rule first.
    pub fn check(&self, options: &CheckOptions) -> Vec<Finding> {
        let shells = self
            .shells()
            .map(|shell| (shell, Closure::Closed))
            .collect();
        check_in_metres(
            &Body {
                kind: BodyKind::Solid,
                shells,
            },
            options,
        )
    }
}

impl SurfaceModel {
    /// Everything that is wrong with its shells, and where they cross each other, worst rule first.
    pub fn check(&self, options: &CheckOptions) -> Vec<Finding> {
        let shells = self
            .shells()
            .map(|shell| (shell, Closure::Unstated))
            .collect();
        check_in_metres(
            &Body {
                kind: BodyKind::Surface,
                shells,
            },
            options,
        )
    }
}

/// A finding of a rule that a reader applies, since it is about the records of a file.
pub fn new_finding(
    rule: Rule,
    message: &str,
    at: Point,
    elements: Vec<(usize, Element)>,
) -> Finding {
    Finding {
        rule,
        message: message.into(),
        at,
        elements,
    }
}
