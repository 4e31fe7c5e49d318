//! Faces that meet where they should not, within a shell or between shells.
//!
//! [`surface`] triangulates the faces, [`crate::geometry::pairs`] finds the triangles that come
//! near, and [`narrow_phase`] tests those that [`walls`] does not spare.
//! This file makes findings of the hits.
//!
//! - **Needs:** nothing. Slivers and copies of faces are left to their own rules.
//! - **Fails:** never, but it is not exact: faces meet within the tolerance, and a warped face has
//!   the benefit of its warp.
//! - **Cost:** about O(n log n + k) for k pairs that meet.

mod measure;
mod narrow_phase;
mod surface;
mod walls;

use narrow_phase::{ENOUGH, NarrowPhase};
use surface::Surface;

use super::duplicates::Repeats;
use super::{Element, Finding, Rule, Size};
use crate::body::{Body, BodyKind, Closure};
use crate::collections::{DisjointSets, Map, Set, group_by_key};
use crate::geometry::contact::Nearness;
use crate::tolerance::Tolerance;
use crate::{Face, FaceKey, Point, Shell};

/// How faces meet, mildest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Meeting {
    Touch,
    Overlap,
    Cross,
}

#[derive(Clone, Copy)]
struct Hit {
    /// Numbers for [`Surface::face`].
    faces: [u32; 2],
    /// Indices into [`Surface::triangles`].
    triangles: [u32; 2],
    how: Meeting,
    at: Point,
    /// The ends of what they have in common, if that is a segment.
    ends: [Point; 2],
}

pub(super) fn check(
    body: &Body<&Shell>,
    is_watertight: bool,
    repeats: &Repeats,
    near: Nearness,
    sampling: Option<[f64; 2]>,
) -> Vec<Finding> {
    let surface = Surface::new(body, is_watertight, repeats, near.tolerance);
    let mut hits = hits_in(&surface, body, near);
    sampling
        .into_iter()
        .for_each(|sampling| measure::drop_artefacts(&mut hits, &surface, body, sampling));
    findings(&surface, &hits)
}

/// Each meeting of a face that `is_open` to question with another of some faces of a closed shell,
/// and its ends. All neighbours of such faces must be among them. A gap of up to `touch` counts as
/// none. Each part of the search stops once it has `enough`, but never so early that a few touches
/// could hide how many faces cross.
pub(crate) fn meetings<'a>(
    shell: &'a Shell,
    faces: Vec<Face<'a>>,
    is_open: impl Fn(Face) -> bool,
    tolerance: Tolerance,
    touch: f64,
    enough: usize,
) -> Vec<([Face<'a>; 2], Meeting, [Point; 2])> {
    let body = Body::single(BodyKind::Solid, shell, Closure::Closed);
    let near = Nearness {
        tolerance: tolerance.thinness(),
        noise: touch,
    };
    let mut settled = vec![false; shell.faces.slots()];
    for &face in &faces {
        settled[face.slot() as usize] = !is_open(face);
    }
    let surface = Surface::of_faces(shell, &faces, near.tolerance);
    let narrow_phase = NarrowPhase {
        surface: &surface,
        body: &body,
        near,
        settled,
        enough: enough.max(ENOUGH),
        at_seam: Default::default(),
    };
    let hits = [narrow_phase.search(), narrow_phase.shared_diagonals()].concat();
    hits.iter()
        .map(|hit| {
            (
                hit.faces.map(|index| surface.face(index).1),
                hit.how,
                hit.ends,
            )
        })
        .collect()
}

/// The pairs of faces for which an open shell breaks [`Rule::SelfIntersectingShell`].
pub(crate) fn conflicts_in_sheet(sheet: &Shell, tolerance: Tolerance) -> Vec<[FaceKey; 2]> {
    let body = Body::single(BodyKind::Surface, sheet, Closure::Open);
    pairs_in(&body, tolerance, |_, face| face.key())
}

/// The pairs of shells for which a body breaks [`Rule::IntersectingShells`], some of them often.
pub(crate) fn shells_that_meet(body: &Body<&Shell>, tolerance: Tolerance) -> Vec<[usize; 2]> {
    let mut pairs = pairs_in(body, tolerance, |shell, _| shell);
    pairs.retain(|[a, b]| a != b);
    pairs
}

/// What `name` makes of each two faces that meet, given each with the index of its shell.
fn pairs_in<T>(
    body: &Body<&Shell>,
    tolerance: Tolerance,
    name: impl Fn(usize, Face) -> T,
) -> Vec<[T; 2]> {
    let noise = body.iter().map(Shell::noise).fold(0.0, f64::max);
    let near = Nearness {
        tolerance: tolerance.above(noise).thinness(),
        noise,
    };
    let surface = Surface::new(body, false, &Repeats::of(body), near.tolerance);
    let face = |index: u32| name(surface.face(index).0, surface.face(index).1);
    hits_in(&surface, body, near)
        .iter()
        .map(|hit| hit.faces.map(face))
        .collect()
}

fn hits_in(surface: &Surface, body: &Body<&Shell>, near: Nearness) -> Vec<Hit> {
    let narrow_phase = NarrowPhase {
        surface,
        body,
        near,
        settled: Vec::new(),
        enough: ENOUGH,
        at_seam: Default::default(),
    };
    narrow_phase.search()
}

/// One finding for each pair of shells that meet, and within a shell for each run of neighbouring
/// faces that do.
fn findings(surface: &Surface, hits: &[Hit]) -> Vec<Finding> {
    if hits.is_empty() {
        return Vec::new();
    }
    let face = |index: u32| surface.face(index);
    let shells = |hit: &Hit| hit.faces.map(|index| face(index).0);
    let (mut runs, mut seen, mut seen_at) = (
        DisjointSets::new(surface.face_count()),
        Set::default(),
        Map::default(),
    );
    for hit in hits.iter().filter(|hit| shells(hit)[0] == shells(hit)[1]) {
        runs.join(hit.faces[0] as usize, hit.faces[1] as usize);
        for index in hit.faces.into_iter().filter(|index| seen.insert(*index)) {
            for vertex in face(index).1.vertices() {
                runs.join(
                    index as usize,
                    *seen_at
                        .entry((face(index).0, vertex.key()))
                        .or_insert(index as usize),
                );
            }
        }
    }
    let mut sorted = hits.to_vec();
    sorted.sort_by_key(|hit| hit.faces);
    let fault = |hit: Hit| {
        (
            (
                shells(&hit),
                (shells(&hit)[0] == shells(&hit)[1]).then(|| runs.root(hit.faces[0] as usize)),
            ),
            hit,
        )
    };
    let finding = |hits: Vec<Hit>| {
        let worst = hits.iter().fold(
            &hits[0],
            |worst, hit| if hit.how > worst.how { hit } else { worst },
        );
        let mut listed = Set::default();
        let indices: Vec<u32> = [worst]
            .into_iter()
            .chain(&hits)
            .flat_map(|hit| hit.faces)
            .filter(|f| listed.insert(*f))
            .collect();
        let verb = match worst.how {
            Meeting::Touch => "touch away from any shared edge or vertex",
            Meeting::Overlap => "overlap in one plane",
            Meeting::Cross => "cross each other",
        };
        let (rule, whose) = match shells(worst) {
            [a, b] if a == b => (Rule::SelfIntersectingShell, "the shell"),
            _ => (Rule::IntersectingShells, "two shells"),
        };
        let elements = indices
            .iter()
            .map(|&index| (face(index).0, Element::Face(face(index).1.key())))
            .collect();
        let alike = hits.iter().filter(|hit| hit.how == worst.how);
        let size = match worst.how {
            Meeting::Touch => Size::Gap(0.0),
            Meeting::Overlap => Size::Area(alike.map(|hit| hit.area(surface)).sum()),
            Meeting::Cross => Size::Depth(alike.map(|hit| hit.depth(surface)).fold(0.0, f64::max)),
        };
        Finding {
            rule,
            message: format!("{} faces of {whose} {verb}", indices.len()),
            at: worst.at,
            size: Some(size),
            elements,
        }
    };
    group_by_key(sorted.into_iter().map(fault))
        .into_iter()
        .map(finding)
        .collect()
}

#[cfg(test)]
mod tests;
