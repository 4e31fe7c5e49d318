//! What a shell's links say about it, whatever its coordinates.

mod boundary;
pub(crate) mod components;
mod fans;
pub(crate) mod orientation;
pub(crate) mod wedges;

pub use boundary::BoundaryLoop;

use crate::collections::{PARALLEL_THRESHOLD, both};
use crate::{Edge, EdgeKind, Shell, Vertex};

/// The counts that describe a shell, found together in linear time by [`Shell::topology`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Topology {
    pub(crate) faces: usize,
    pub(crate) loops: usize,
    pub(crate) edges: usize,
    pub(crate) vertices: usize,
    pub(crate) components: usize,
    pub(crate) boundary_edges: usize,
    pub(crate) non_manifold_edges: usize,
    pub(crate) misoriented_edges: usize,
    pub(crate) non_manifold_vertices: usize,
    pub(crate) boundary_loops: Option<usize>,
    pub(crate) genus: Option<usize>,
}

impl Topology {
    /// How many faces it has.
    pub fn faces(&self) -> usize {
        self.faces
    }

    /// How many loops, outer and inner.
    pub fn loops(&self) -> usize {
        self.loops
    }

    /// How many edges.
    pub fn edges(&self) -> usize {
        self.edges
    }

    /// How many vertices.
    pub fn vertices(&self) -> usize {
        self.vertices
    }

    /// Groups of faces that are connected through edges.
    pub fn components(&self) -> usize {
        self.components
    }

    /// Edges that are used once.
    pub fn boundary_edges(&self) -> usize {
        self.boundary_edges
    }

    /// Edges that are used more than twice.
    pub fn non_manifold_edges(&self) -> usize {
        self.non_manifold_edges
    }

    /// Edges that are used twice in the same direction.
    pub fn misoriented_edges(&self) -> usize {
        self.misoriented_edges
    }

    /// Vertices where several fans of faces meet.
    pub fn non_manifold_vertices(&self) -> usize {
        self.non_manifold_vertices
    }

    /// Cycles of boundary edges; `None` unless the shell is manifold with no misoriented edge.
    pub fn boundary_loops(&self) -> Option<usize> {
        self.boundary_loops
    }

    /// Handles, from V − E + 2F − L = 2(C − G) − B; `None` where `boundary_loops` is, or if no
    /// genus fits.
    pub fn genus(&self) -> Option<usize> {
        self.genus
    }

    /// Whether no edge is used only once.
    pub fn is_closed(&self) -> bool {
        self.boundary_edges == 0
    }

    /// Whether no edge is used more than twice, and one fan of faces meets at each vertex.
    pub fn is_manifold(&self) -> bool {
        self.non_manifold_edges == 0 && self.non_manifold_vertices == 0
    }

    /// Whether each edge is used once in each direction.
    pub fn is_watertight(&self) -> bool {
        self.boundary_edges + self.non_manifold_edges + self.misoriented_edges == 0
    }

    /// V − E + 2F − L, which is V − E + F less the inner loops.
    pub fn euler_characteristic(&self) -> i64 {
        (self.vertices + 2 * self.faces) as i64 - (self.edges + self.loops) as i64
    }

    /// The whole genus of 0 or more that fits the Euler equation with this many boundary loops.
    pub(crate) fn fitting_genus(&self, boundary_loops: usize) -> Option<usize> {
        let twice =
            2 * self.components as i64 - boundary_loops as i64 - self.euler_characteristic();
        (twice >= 0 && twice % 2 == 0).then_some(twice as usize / 2)
    }
}

impl Shell {
    /// All its counts, in linear time.
    pub fn topology(&self) -> Topology {
        let mut topology = Topology {
            faces: self.faces.len(),
            loops: self.loops.len(),
            edges: self.edges.len(),
            vertices: self.vertices.len(),
            ..Topology::default()
        };
        let count_edges_and_parts = || {
            for edge in self.edges() {
                match edge.kind() {
                    EdgeKind::Regular => {}
                    EdgeKind::Boundary => topology.boundary_edges += 1,
                    EdgeKind::Misoriented => topology.misoriented_edges += 1,
                    EdgeKind::NonManifold => topology.non_manifold_edges += 1,
                }
            }
            topology.components = components::Components::through_edges(self).count;
        };
        let large = self.vertices.len() >= PARALLEL_THRESHOLD;
        topology.non_manifold_vertices =
            both(large, count_edges_and_parts, || self.pinch_count()).1;
        debug_assert!(topology.faces <= topology.loops && topology.components <= topology.faces);
        if topology.is_manifold() && topology.misoriented_edges == 0 {
            let holes = if topology.is_closed() {
                0
            } else {
                self.boundary_loops().count()
            };
            (topology.boundary_loops, topology.genus) =
                (Some(holes), topology.fitting_genus(holes));
        }
        topology
    }

    /// Its number of handles, whether closed or open; `None` unless it is manifold with no
    /// misoriented edge.
    pub fn genus(&self) -> Option<usize> {
        self.topology().genus
    }

    /// Whether no edge is used only once.
    pub fn is_closed(&self) -> bool {
        self.edges().all(|edge| edge.kind() != EdgeKind::Boundary)
    }

    /// Whether no edge is used more than twice, and one fan of faces meets at each vertex.
    pub fn is_manifold(&self) -> bool {
        self.vertices().all(Vertex::is_manifold)
    }

    /// Whether each edge is used once in each direction, so that it has a volume.
    pub fn is_watertight(&self) -> bool {
        self.irregular_edge().is_none()
    }

    /// Whether some choice of face directions leaves no edge misoriented.
    pub fn is_orientable(&self) -> bool {
        orientation::Orientation::of(self).conflicts.is_empty()
    }

    /// Whether each edge is used as often one way as the other, so that it encloses a volume even
    /// if it touches itself.
    pub(crate) fn is_balanced(&self) -> bool {
        let way = |edge: Edge, half: crate::HalfEdge| {
            if half.origin() == edge.first().origin() {
                1
            } else {
                -1
            }
        };
        self.edges()
            .all(|edge| edge.half_edges().map(|half| way(edge, half)).sum::<i32>() == 0)
    }

    pub(crate) fn irregular_edge(&self) -> Option<Edge<'_>> {
        self.edges().find(|edge| edge.kind() != EdgeKind::Regular)
    }

    pub(crate) fn edges_of_kind(&self, kind: EdgeKind) -> impl Iterator<Item = Edge<'_>> + Clone {
        self.edges().filter(move |edge| edge.kind() == kind)
    }
}
