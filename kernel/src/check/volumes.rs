//! The rules about what closed shells enclose.
//!
//! Volumes are signed sums of cones, and nesting is that of [`crate::query::nesting`].
//!
//! - **Needs:** watertight shells. Others are passed over.
//! - **Fails:** never.
//! - **Cost:** O(n), and O(n log n) where there are several components.

use super::{Criteria, Element, Finding, Rule, Size, Subject, centre_of};
use crate::body::{BodyKind, Closure};
use crate::collections::Set;
use crate::query::nesting::Nesting;

fn has_volume(subject: &Subject) -> bool {
    subject.topology.is_watertight() && subject.topology.faces > 0
}

pub(super) fn check_directions(
    subjects: &[Subject],
    kind: BodyKind,
    criteria: Criteria,
    findings: &mut Vec<Finding>,
) {
    for subject in subjects
        .iter()
        .filter(|subject| subject.closure == Closure::Closed && has_volume(subject))
    {
        direction(
            subject,
            kind == BodyKind::Solid && subject.index > 0,
            criteria,
            findings,
        );
    }
}

fn direction(subject: &Subject, is_void: bool, criteria: Criteria, findings: &mut Vec<Finding>) {
    let shell = subject.shell;
    let (parts, nesting) = if subject.topology.components == 1 {
        // One face is enough to say where the whole is.
        (vec![shell.faces().take(1).collect()], Nesting::of(&[shell]))
    } else {
        let parts = shell.components();
        let nesting = Nesting::of_faces(&parts);
        (parts, nesting)
    };
    let outward = |part: usize| (nesting.volumes[part] > 0.0) != is_void;
    for (part, faces) in parts.iter().enumerate() {
        let which = if parts.len() == 1 {
            "the shell"
        } else {
            "a part of the shell"
        };
        let (rule, message) = if criteria
            .tolerance
            .is_flat(nesting.volumes[part], nesting.areas[part])
        {
            (Rule::ZeroVolume, format!("{which} encloses no volume"))
        } else if outward(part) || nesting.parents[part].is_some_and(outward) {
            continue;
        } else if is_void {
            (
                Rule::InsideOut,
                "the faces of a void point into the material, not into the cavity".to_string(),
            )
        } else {
            (
                Rule::InsideOut,
                format!("{which} is inside out: its faces point into the material"),
            )
        };
        let elements = if parts.len() == 1 {
            vec![Element::Shell]
        } else {
            faces.iter().map(|f| Element::Face(f.key())).collect()
        };
        findings.push(subject.finding(
            rule,
            message,
            centre_of(faces[0]),
            Some(Size::Area(nesting.areas[part])),
            elements,
        ));
    }
}

/// `findings` holds those of the other rules: a void that meets another shell is not also called
/// misplaced.
pub(super) fn check_voids(subjects: &[Subject], kind: BodyKind, findings: &mut Vec<Finding>) {
    if kind != BodyKind::Solid || subjects.len() < 2 || !subjects.iter().all(has_volume) {
        return;
    }
    let meeting = findings
        .iter()
        .filter(|finding| finding.rule == Rule::IntersectingShells);
    let explained: Set<usize> = meeting
        .flat_map(|finding| finding.elements.iter().map(|(shell, _)| *shell))
        .collect();
    let nesting = Nesting::of(
        &subjects
            .iter()
            .map(|subject| subject.shell)
            .collect::<Vec<_>>(),
    );
    for void in subjects[1..]
        .iter()
        .filter(|void| !explained.contains(&void.index))
    {
        let message = match nesting.parents[void.index] {
            Some(0) => continue,
            Some(_) => "a void lies inside another void",
            None => "a void is not inside the outer shell",
        };
        findings.push(void.finding(
            Rule::MisplacedVoid,
            message.into(),
            void.some_point(),
            Some(Size::Area(nesting.areas[void.index])),
            [Element::Shell],
        ));
    }
}
