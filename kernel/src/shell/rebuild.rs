//! From a shell back to a soup, for the operations that make a new shell from an old one.

use super::{Face, Loop, Shell, Slot};
use crate::Point;
use crate::collections::Map;
use crate::soup::Soup;
use crate::soup::weld::Welder;

impl Shell {
    /// The position of each vertex, by slot.
    pub(crate) fn point_table(&self) -> Vec<Point> {
        let spare = self
            .vertices
            .values()
            .next()
            .map_or(Point::origin(), |vertex| vertex.point);
        let mut points = Vec::with_capacity(self.vertices.len());
        for (key, vertex) in self.vertices.iter() {
            points.resize(key.slot(), spare);
            points.push(vertex.point);
        }
        points
    }

    /// A soup with no faces whose point indices are this shell's vertex slots.
    pub(crate) fn blank_soup(&self) -> Soup {
        let mut soup = Soup::with_points(self.point_table());
        soup.tolerance = self.tolerance;
        soup.reserve(self.faces.len());
        soup
    }

    /// Makes one vertex of those with equal coordinates, as any file would. If there are any, all
    /// keys are void.
    pub(crate) fn weld_equal_points(&mut self) {
        let (mut welder, mut points) = (Welder::with_capacity(self.vertices.len()), Vec::new());
        self.vertices
            .values()
            .for_each(|vertex| _ = welder.index(&mut points, vertex.point));
        if points.len() < self.vertices.len() {
            *self = join([&*self], true);
        }
    }

    /// A shell of some faces, in time proportional to their size.
    pub(crate) fn of_faces<'a>(faces: impl IntoIterator<Item = Face<'a>>) -> Shell {
        let (mut soup, mut numbers) = (Soup::default(), Map::default());
        for face in faces {
            for ring in face.loops() {
                for vertex in ring.vertices() {
                    let number = *numbers
                        .entry(vertex.key())
                        .or_insert_with(|| soup.add_point(vertex.point()));
                    soup.add_corner(number);
                }
                soup.end_loop();
            }
            soup.end_face(face.source());
            soup.tolerance = face.shell.tolerance;
        }
        soup.stitch()
    }
}

impl<'a> Loop<'a> {
    /// The slots of its vertices.
    pub(crate) fn slots(self) -> impl Iterator<Item = u32> + Clone + 'a {
        self.half_edges().map(|half| half.origin().slot())
    }
}

impl Soup {
    /// Copies a face into a [`Shell::blank_soup`].
    pub(crate) fn copy_face(&mut self, face: Face) {
        face.loops()
            .for_each(|ring| _ = self.add_loop(ring.slots()));
        self.end_face(face.source());
    }
}

impl From<&Shell> for Soup {
    /// The shell's faces over its points.
    fn from(shell: &Shell) -> Self {
        let mut soup = shell.blank_soup();
        shell.faces().for_each(|face| soup.copy_face(face));
        soup
    }
}

/// One shell with the faces of all. With `weld`, equal points become one vertex.
pub fn join<'a>(shells: impl IntoIterator<Item = &'a Shell>, weld: bool) -> Shell {
    let mut soup = Soup::default();
    shells
        .into_iter()
        .for_each(|shell| soup.append(&shell.into()));
    if weld {
        soup.weld_equal_points();
    }
    soup.stitch()
}

/// The shells of one item as one. They are welded only if some need the others to be watertight, so
/// that bodies which merely touch stay apart.
pub(crate) fn join_item<'a>(shells: impl Iterator<Item = &'a Shell> + Clone) -> Shell {
    let weld = !shells.clone().all(Shell::is_watertight);
    join(shells, weld)
}
