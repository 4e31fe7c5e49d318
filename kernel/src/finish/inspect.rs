//! What `check` would find at the faces of a draft that changed, sorted by the remedy that it calls
//! for.

use super::Goal;
use crate::check::{self, Meeting, new_finding};
use crate::collections::Set;
use crate::draft::Tag;
use crate::geometry::tree::Tree;
use crate::tolerance::{Tolerance, drift};
use crate::{Bounds, EdgeKind, Element, Face, FaceKey, Finding, Point, Rule, Shell};

pub(super) struct Faults {
    /// The one to report if the others cannot be mended either.
    pub worst: Finding,
    /// Every face that has a part in a fault.
    pub suspects: Set<FaceKey>,
    /// Faces that are at fault by themselves.
    pub misshapen: Set<FaceKey>,
    /// Pairs of faces that overlap back to back.
    pub overlaps: Vec<[FaceKey; 2]>,
    /// A point where the surface passes through itself, or encloses a region twice.
    pub crossing: Option<Point>,
    /// How many pairs of triangles do so.
    pub crossings: usize,
    /// The segments, which may be points, along which it meets itself.
    pub contacts: Vec<[Point; 2]>,
}

impl Faults {
    /// A fault that only a new arrangement can mend.
    pub fn tangled(worst: Finding) -> Self {
        Self {
            crossing: Some(worst.at),
            ..Self::new(worst)
        }
    }

    fn new(worst: Finding) -> Self {
        let (suspects, misshapen) = Default::default();
        Self {
            worst,
            suspects,
            misshapen,
            overlaps: Vec::new(),
            crossing: None,
            crossings: 0,
            contacts: Vec::new(),
        }
    }

    /// `None` if there are none. Takes O(k log k) for k changed faces and their neighbours, and a
    /// glance at the rest.
    pub fn of(draft: &Shell, goal: Goal) -> Option<Self> {
        let (bounds, tolerance) = (draft.bounds()?, goal.tolerance);
        let changed: Vec<Face> = draft
            .faces()
            .filter(|face| Tag::of(*face).is_changed())
            .collect();
        let mut found: Option<Self> = None;

        for edge in draft
            .edges()
            .filter(|edge| edge.kind() != EdgeKind::Regular)
        {
            let faults = note(
                &mut found,
                Rule::NonManifoldEdge,
                edge.middle(),
                edge.faces(),
            );
            faults.contacts.push(edge.first().segment());
        }
        let mut seen = vec![false; draft.vertices.slots()];
        for vertex in changed.iter().flat_map(|face| face.vertices()) {
            if !std::mem::replace(&mut seen[vertex.slot() as usize], true) && vertex.fan_count() > 1
            {
                let faults = note(
                    &mut found,
                    Rule::NonManifoldVertex,
                    vertex.point(),
                    vertex.faces(),
                );
                faults.contacts.push([vertex.point(); 2]);
            }
        }
        note_misshapen(&mut found, draft, &changed, tolerance);
        // A gap that is only drift would close at the next transform, so it counts as a contact
        // already.
        let touch = drift(&bounds)
            .min(tolerance.straightness())
            .max(bounds.noise());
        let near = with_neighbours(draft, &changed, tolerance);
        for (faces, how, ends) in check::meetings(
            draft,
            near,
            |face| Tag::of(face).is_changed(),
            tolerance,
            touch,
            goal.most_crossings.saturating_mul(2),
        ) {
            let faults = note(&mut found, Rule::SelfIntersectingShell, ends[0], faces);
            let is_back_to_back = || {
                faces[0]
                    .outer_loop()
                    .vector_area()
                    .dot(&faces[1].outer_loop().vector_area())
                    < 0.0
            };
            match how {
                Meeting::Touch => {
                    // Where bodies overlap, this may be a crossing that runs along an edge.
                    faults.crossings += usize::from(goal.unites);
                    faults.contacts.push(ends);
                }
                Meeting::Overlap if is_back_to_back() => faults.overlaps.push(faces.map(Face::key)),
                Meeting::Overlap | Meeting::Cross => {
                    faults.crossing.get_or_insert(ends[0]);
                    faults.crossings += 1;
                    faults.contacts.push(ends);
                }
            }
        }
        if let Some(faults) = &mut found {
            faults.overlaps.sort_unstable();
            faults.overlaps.dedup();
        }
        found
    }

    /// Those of each face by itself.
    pub fn of_faces(draft: &Shell, tolerance: Tolerance) -> Option<Self> {
        let mut found = None;
        note_misshapen(&mut found, draft, &Vec::from_iter(draft.faces()), tolerance);
        found
    }

    /// Tags the faces that are not at fault as unchanged, and returns how many others there are.
    pub fn trust_the_rest(faults: Option<&Self>, draft: &mut Shell) -> usize {
        for (key, face) in draft.faces.iter_mut() {
            if !faults.is_some_and(|faults| faults.suspects.contains(&key)) {
                face.source = Tag(face.source).trusted().0;
            }
        }
        faults.map_or(0, |faults| faults.suspects.len())
    }

    /// Tags only the faces that are misshapen or back to back as suspects.
    pub fn mark_local(&self, draft: &mut Shell) {
        mark(
            draft,
            &self
                .overlaps
                .iter()
                .flatten()
                .chain(&self.misshapen)
                .copied()
                .collect(),
        );
    }

    /// Tags the faces at fault, and no others, as suspects.
    pub fn mark(&self, draft: &mut Shell) {
        mark(draft, &self.suspects);
    }
}

fn mark(draft: &mut Shell, suspects: &Set<FaceKey>) {
    for (key, face) in draft.faces.iter_mut() {
        face.source = Tag(face.source).suspect(suspects.contains(&key)).0;
    }
}

fn note_misshapen(found: &mut Option<Faults>, draft: &Shell, faces: &[Face], tolerance: Tolerance) {
    for finding in check::face_findings(faces, tolerance) {
        let face = match finding.elements[0].1 {
            Element::Loop(key) => crate::Loop { shell: draft, key }.face(),
            Element::Face(key) => Face { shell: draft, key },
            _ => continue,
        };
        note(found, finding.rule, finding.at, [face])
            .misshapen
            .insert(face.key());
    }
}

fn note<'a, 'f>(
    found: &'a mut Option<Faults>,
    rule: Rule,
    at: Point,
    faces: impl IntoIterator<Item = Face<'f>>,
) -> &'a mut Faults {
    let faults = found.get_or_insert_with(|| Faults::new(new_finding(rule, "", at, Vec::new())));
    faults.suspects.extend(faces.into_iter().map(Face::key));
    faults
}

/// The changed faces, and those whose boxes come near theirs.
fn with_neighbours<'a>(
    draft: &'a Shell,
    changed: &[Face<'a>],
    tolerance: Tolerance,
) -> Vec<Face<'a>> {
    if changed.len() == draft.faces.len() {
        return changed.to_vec();
    }
    let tree = Tree::new(changed.len(), |i| {
        Bounds::around(changed[i].points()).grown(2.0 * tolerance.length())
    });
    let is_near = |face: &Face| {
        Tag::of(*face).is_changed() || tree.meets(&Bounds::around(face.outer_loop().points()))
    };
    draft.faces().filter(is_near).collect()
}
