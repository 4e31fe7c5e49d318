//! Faces that occur more than once, whichever way they run and wherever their loops start.
//!
//! Faces whose links allow a double are grouped by their sorted edges.
//!
//! - **Needs:** nothing.
//! - **Fails:** never. Faces are equal only if their coordinates are, to the bit.
//! - **Cost:** O(n), and a sort of the edges of each candidate.

use super::{Element, Finding, Rule, Size, centre_of};
use crate::body::{Body, BodyKind};
use crate::collections::{Set, group_by_key};
use crate::geometry::point_key;
use crate::{Face, FaceKey, Shell};

/// A face's edges as pairs of coordinates, in an order that depends on nothing else.
fn signature(face: Face) -> Vec<[[u64; 3]; 2]> {
    let sides = face
        .half_edges()
        .map(|half| half.segment().map(|point| point_key(&point)));
    let mut sides: Vec<_> = sides
        .filter(|[a, b]| a != b)
        .map(|[a, b]| [a.min(b), a.max(b)])
        .collect();
    sides.sort_unstable();
    sides
}

/// A face with a double shares every edge with it, so it has one neighbour all round or crowded
/// edges.
fn may_have_double(face: Face) -> bool {
    let face_across = |half: crate::HalfEdge| half.mate().map(|mate| mate.face().key());
    for ring in face.loops() {
        let Some(half) = ring.half_edges().find(|half| half.edge().is_some()) else {
            continue;
        };
        let Some(first) = face_across(half) else {
            return !half.is_boundary();
        };
        let mut further = half.next();
        while further != half {
            if face_across(further).is_some_and(|other| other != first) {
                return false;
            }
            further = further.next();
        }
        return true;
    }
    false
}

fn groups<'a>(faces: impl Iterator<Item = (usize, Face<'a>)>) -> Vec<Vec<(usize, Face<'a>)>> {
    let signed = faces.map(|(shell, face)| (signature(face), (shell, face)));
    let mut groups = group_by_key(signed.filter(|(signature, _)| signature.len() >= 3));
    groups.retain(|group| group.len() > 1);
    groups
}

/// The groups of equal faces in one shell.
pub(crate) fn equal_faces(shell: &Shell) -> Vec<Vec<Face<'_>>> {
    let groups = groups(
        shell
            .faces()
            .filter(|face| may_have_double(*face))
            .map(|face| (0, face)),
    );
    groups
        .into_iter()
        .map(|group| group.into_iter().map(|(_, face)| face).collect())
        .collect()
}

/// The groups of equal faces in a body.
#[derive(Default)]
pub(super) struct Repeats<'a> {
    groups: Vec<Vec<(usize, Face<'a>)>>,
    later_copies: Set<(usize, FaceKey)>,
}

impl<'a> Repeats<'a> {
    pub fn of(body: &Body<&'a Shell>) -> Self {
        let faces = body
            .shells
            .iter()
            .enumerate()
            .flat_map(|(i, (shell, _))| shell.faces().map(move |face| (i, face)));
        let groups =
            groups(faces.filter(|(_, face)| body.shells.len() > 1 || may_have_double(*face)));
        let later_copies = groups
            .iter()
            .flat_map(|group| &group[1..])
            .map(|(i, face)| (*i, face.key()))
            .collect();
        Self {
            groups,
            later_copies,
        }
    }

    /// `face` is asked for only if there are copies, and gives its shell's index too.
    #[inline]
    pub fn is_later_copy(&self, face: impl FnOnce() -> (usize, Face<'a>)) -> bool {
        let is_copy =
            |(shell, face): (usize, Face)| self.later_copies.contains(&(shell, face.key()));
        !self.later_copies.is_empty() && is_copy(face())
    }

    pub fn findings(&self, body: &Body<&Shell>) -> Vec<Finding> {
        // Shells of a surface model may share a face.
        let scope = |shell: usize| {
            if body.kind == BodyKind::Surface {
                shell
            } else {
                0
            }
        };
        let in_scope = self
            .groups
            .iter()
            .flat_map(|group| group_by_key(group.iter().map(|copy| (scope(copy.0), *copy))));
        let finding = |copies: Vec<(usize, Face)>| Finding {
            rule: Rule::DuplicateFace,
            message: format!("the same face occurs {} times", copies.len()),
            at: centre_of(copies[0].1),
            size: Some(Size::Area(
                copies[1..].iter().map(|(_, face)| face.area()).sum(),
            )),
            elements: copies
                .iter()
                .map(|(shell, face)| (*shell, Element::Face(face.key())))
                .collect(),
        };
        in_scope
            .filter(|copies| copies.len() > 1)
            .map(finding)
            .collect()
    }
}
