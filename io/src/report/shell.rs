//! The counts and measures of one shell.

use brepsmith_kernel::internal::body::measures;
use brepsmith_kernel::{Shell, Topology};
use serde::{Deserialize, Serialize};

/// A shell as it is written. The counts are those of [`Topology`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShellReport {
    pub(crate) id: u64,
    pub(crate) faces: usize,
    pub(crate) loops: usize,
    pub(crate) edges: usize,
    pub(crate) vertices: usize,
    pub(crate) components: usize,
    pub(crate) boundary_edges: usize,
    pub(crate) non_manifold_edges: usize,
    pub(crate) misoriented_edges: usize,
    pub(crate) closed: bool,
    pub(crate) manifold: bool,
    pub(crate) boundary_loops: Option<usize>,
    pub(crate) genus: Option<usize>,
    pub(crate) area: f64,
    pub(crate) volume: Option<f64>,
}

impl ShellReport {
    /// Its entity id; for a face set or mesh, that of the item.
    pub fn id(&self) -> u64 {
        self.id
    }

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

    /// Whether it has no boundary edge.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// Whether it has no non-manifold edge or vertex.
    pub fn is_manifold(&self) -> bool {
        self.manifold
    }

    /// Cycles of boundary edges, if it is manifold with no misoriented edge.
    pub fn boundary_loops(&self) -> Option<usize> {
        self.boundary_loops
    }

    /// Handles, under the same condition.
    pub fn genus(&self) -> Option<usize> {
        self.genus
    }

    /// In m².
    pub fn area(&self) -> f64 {
        self.area
    }

    /// In m³ and signed, if each edge is used once each way.
    pub fn volume(&self) -> Option<f64> {
        self.volume
    }

    pub(crate) fn new(id: u64, shell: &Shell, topology: &Topology, unit: f64) -> Self {
        let (area, volume) = measures(shell);
        Self {
            id,
            faces: topology.faces(),
            loops: topology.loops(),
            edges: topology.edges(),
            vertices: topology.vertices(),
            components: topology.components(),
            boundary_edges: topology.boundary_edges(),
            non_manifold_edges: topology.non_manifold_edges(),
            misoriented_edges: topology.misoriented_edges(),
            closed: topology.is_closed(),
            manifold: topology.is_manifold(),
            boundary_loops: topology.boundary_loops(),
            genus: topology.genus(),
            area: area * unit * unit,
            volume: topology
                .is_watertight()
                .then_some(volume * unit.powi(3) + 0.0),
        }
    }
}
