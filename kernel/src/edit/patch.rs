//! Replaces some faces of a shell by others, and leaves the rest as it is.

use slotmap::Key;

use crate::shell::Slot;
use crate::soup::Soup;
use crate::{Face, FaceKey, Shell, VertexKey};

/// To take a corner out of a shell, or to put one in, costs as much as to stitch this many.
const EDIT_COST: usize = 4;

/// New faces for a shell, gathered while it can still be walked.
///
/// Its cost is a glance at each vertex, and beyond that only the faces that change. The first face
/// that replaces another keeps its key; the half-edges and loops of both are new.
pub(crate) struct Patch {
    /// The new faces. Its first points are the shell's vertices, by slot, and those added after are
    /// new vertices.
    pub soup: Soup,
    /// Each face that goes, and the first in the soup that replaces it, if any does.
    replaced: Vec<(FaceKey, Option<usize>)>,
}

impl Patch {
    /// A patch that changes nothing yet.
    pub fn on(shell: &Shell) -> Self {
        Self {
            soup: Soup::with_points(shell.point_table()),
            replaced: Vec::new(),
        }
    }

    /// Replaces a face, which no earlier call did, by those that `emit` adds. They may be none.
    pub fn replace(&mut self, face: Face, emit: impl FnOnce(&mut Soup)) {
        let first = self.soup.face_count();
        emit(&mut self.soup);
        self.replaced.push((
            face.key(),
            (self.soup.face_count() > first).then_some(first),
        ));
    }

    /// Whether it has put several faces, or none, in the place of any.
    pub fn changes_face_count(&self) -> bool {
        self.soup.face_count() != self.replaced.len()
            || self.replaced.iter().any(|(_, heir)| heir.is_none())
    }

    /// Edits the shell that it was made on, or an unchanged clone of that.
    pub fn apply(self, shell: &mut Shell) {
        let soup = &self.soup;
        debug_assert!(
            shell
                .vertices()
                .all(|own| soup.points[own.slot() as usize] == own.point())
        );
        let mut vertices = vec![VertexKey::null(); soup.points.len()];
        shell
            .vertices
            .keys()
            .for_each(|key| vertices[key.slot()] = key);
        let touched =
            shell.empty_faces(&Vec::from_iter(self.replaced.iter().map(|(face, _)| *face)));
        let mut keys = vec![None; soup.face_count()];
        for (face, heir) in self.replaced {
            match heir {
                Some(heir) => keys[heir] = Some(face),
                None => _ = shell.faces.remove(face),
            }
        }
        let mut corners = Vec::with_capacity(soup.corners.len());
        for &corner in &soup.corners {
            let vertex = &mut vertices[corner as usize];
            if vertex.is_null() {
                *vertex = shell.new_vertex(soup.points[corner as usize]);
            }
            corners.push(*vertex);
        }
        for (face, key) in keys.into_iter().enumerate() {
            let (span, outline) = (soup.face_span(face), soup.outline_of(face));
            let holes = (outline + 1..span.end)
                .chain(span.start..outline)
                .map(|ring| &corners[soup.loop_span(ring)]);
            shell.link_face(
                key,
                &corners[soup.loop_span(outline)],
                holes,
                soup.sources[face],
            );
        }
        shell.remove_unused(touched);
        debug_assert_eq!(shell.broken_link(), None);
    }

    /// The shell that it was made on, with the patch applied. Where little of it stays, stitching
    /// anew is the cheaper way, so all keys are void.
    pub fn into_shell(mut self, mut shell: Shell) -> Shell {
        let mut stays = vec![true; shell.faces.slots()];
        let mut gone = 0;
        for &(key, _) in &self.replaced {
            stays[key.slot()] = false;
            gone += Face { shell: &shell, key }.half_edges().count();
        }
        let added = self.soup.corners.len();
        if EDIT_COST * (gone + added) < shell.half_edges.len() - gone + added {
            self.apply(&mut shell);
            return shell;
        }
        let kept = shell.faces().filter(|face| stays[face.slot() as usize]);
        kept.for_each(|face| self.soup.copy_face(face));
        self.soup.tolerance = shell.tolerance;
        self.soup.stitch()
    }

    /// A copy of the shell with the patch applied.
    pub fn applied_to(self, shell: &Shell) -> Shell {
        let mut copy = shell.clone();
        self.apply(&mut copy);
        copy
    }
}
