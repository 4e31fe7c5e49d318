//! The rules of ISO 10303-42 for faces, shells and solids. Each file holds the rules that share one
//! analysis.
//!
//! - **Needs:** nothing. Any shell can be checked.
//! - **Fails:** never. A search that has found thousands of faults of one kind stops, so the list
//!   may be short of some.
//! - **Cost:** O(n log n) as a rule, on all threads for a large body.

mod connectivity;
mod crossings;
mod duplicates;
mod extents;
mod faces;
mod finding;
mod options;
mod size;
mod volumes;

pub(crate) use crossings::{Meeting, conflicts_in_sheet, meetings, shells_that_meet};
pub(crate) use duplicates::equal_faces;
pub(crate) use faces::face_findings;
pub use finding::{Element, Finding, new_finding};
pub use options::CheckOptions;
pub(crate) use options::Criteria;
pub use size::Size;

use crate::body::{Body, BodyKind, Closure};
use crate::collections::{PARALLEL_THRESHOLD, both};
use crate::geometry::contact::Nearness;
use crate::tolerance::{Precision, Tolerance};
use crate::{Error, Face, Point, Rule, Shell, Solid, SurfaceModel, Topology};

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
        size: Option<Size>,
        elements: impl IntoIterator<Item = Element>,
    ) -> Finding {
        Finding {
            rule,
            message,
            at,
            size,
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
            connectivity::check(subject, body.kind, criteria.unit, &mut findings);
            faces::check(subject, criteria, &mut findings);
        }
        volumes::check_directions(&subjects, body.kind, criteria, &mut findings);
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
                criteria.sampling,
            ),
            false => Vec::new(),
        };
    let (mut findings, crossed) = both(large, linked, crossed);
    findings.extend(crossed);
    volumes::check_voids(&subjects, body.kind, &mut findings);
    if body.shells.is_empty() {
        let message = "the surface model has no shell".into();
        findings.push(Finding {
            rule: Rule::EmptyShell,
            message,
            at: Point::origin(),
            size: None,
            elements: Vec::new(),
        });
    }

    let is_small = |size: Size| size.length() < criteria.min_size;
    findings.retain(|finding| {
        !criteria.ignore.contains(&finding.rule) && !finding.size.is_some_and(is_small)
    });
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
    check_body(body, Criteria::in_metres(tolerance).choosing(options)).0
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
            Criteria::new(precision, options.tolerance).choosing(options),
        )
    }

    /// The findings of the rules about crossings, for triangles that stand for curved faces. Those
    /// that sampling at a chord, in metres, and an angle could have caused are left out.
    pub fn check_tessellation(
        &self,
        precision: Precision,
        [chord, angle]: [f64; 2],
        options: &CheckOptions,
    ) -> Vec<Finding> {
        let criteria = Criteria {
            sampling: Some([chord / precision.unit(), angle]),
            ..Criteria::new(precision, options.tolerance).choosing(options)
        };
        let mut findings = check_body(self, criteria).0;
        findings.retain(|own| {
            matches!(
                own.rule,
                Rule::SelfIntersectingShell | Rule::IntersectingShells
            )
        });
        findings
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
    /// Everything that is wrong with it, given what it is meant to be, worst rule first. It may
    /// hold several parts.
    ///
    /// Takes O(n log n), on all threads for a large shell.
    pub fn check(&self, closure: Closure, options: &CheckOptions) -> Vec<Finding> {
        check_in_metres(&Body::single(BodyKind::Mesh, self, closure), options)
    }
}

impl Solid {
    /// Everything that is wrong with its faces, its shells and the nesting of its voids, worst rule
    /// first.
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

impl Solid {
    /// Fails with a face that is at fault, unless it passes [`Self::check`].
    pub(crate) fn require_valid(&self) -> Result<(), Error> {
        match self.check(&CheckOptions::default()).first() {
            Some(fault) => Err(self.error_near(fault.at, "fails the solid's own check")),
            None => Ok(()),
        }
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
