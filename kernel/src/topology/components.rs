//! Groups of connected faces.
//!
//! Union-find over the slots of the faces.
//!
//! - **Needs:** nothing.
//! - **Fails:** never.
//! - **Cost:** nearly O(n).

use crate::collections::{DisjointSets, NONE};
use crate::{Edge, Face, HalfEdge, Shell};

/// A numbering of the groups of a shell's faces, in the order of their first faces.
pub(crate) struct Components {
    labels: Vec<u32>,
    pub count: usize,
}

impl Components {
    pub fn through_edges(shell: &Shell) -> Self {
        Self::through(shell, |_| true)
    }

    /// Faces are connected only by the edges that `joins` accepts.
    pub fn through(shell: &Shell, joins: impl Fn(Edge) -> bool) -> Self {
        let mut sets = DisjointSets::new(shell.faces.slots());
        for edge in shell.edges().filter(|edge| joins(*edge)) {
            let face_of = |half: HalfEdge| half.loop_().data().face.slot();
            let (first, mut other) = (edge.first(), edge.first().radial());
            while other.key != first.key {
                sets.join(face_of(first), face_of(other));
                other = other.radial();
            }
        }
        Self::from_sets(shell, sets)
    }

    pub fn through_vertices(shell: &Shell) -> Self {
        let mut sets = DisjointSets::new(shell.faces.slots());
        for vertex in shell.vertices() {
            vertex
                .faces()
                .map(|face| face.slot() as usize)
                .reduce(|first, other| {
                    sets.join(first, other);
                    first
                });
        }
        Self::from_sets(shell, sets)
    }

    /// `sets` joins face slots.
    pub fn from_sets(shell: &Shell, mut sets: DisjointSets) -> Self {
        let (mut labels, mut count) = (vec![NONE; shell.faces.slots()], 0);
        for slot in shell.faces().map(|face| face.slot() as usize) {
            let root = sets.root(slot);
            labels[slot] = if root == slot {
                count as u32
            } else {
                labels[root]
            };
            count += usize::from(root == slot);
        }
        Self { labels, count }
    }

    pub fn of(&self, face: Face) -> usize {
        self.labels[face.slot() as usize] as usize
    }

    pub fn faces<'a>(&self, shell: &'a Shell) -> Vec<Vec<Face<'a>>> {
        let mut groups = vec![Vec::new(); self.count];
        shell
            .faces()
            .for_each(|face| groups[self.of(face)].push(face));
        groups
    }

    pub fn split(&self, shell: Shell) -> Vec<Shell> {
        if self.count == 1 {
            vec![shell]
        } else {
            self.faces(&shell)
                .into_iter()
                .map(Shell::of_faces)
                .collect()
        }
    }
}

impl Shell {
    /// The groups of faces that are connected through edges.
    pub fn components(&self) -> Vec<Vec<Face<'_>>> {
        Components::through_edges(self).faces(self)
    }

    /// One shell for each of its [components](Self::components).
    pub fn into_components(self) -> Vec<Shell> {
        Components::through_edges(&self).split(self)
    }
}
