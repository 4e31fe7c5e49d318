//! The triangles that a solid keeps for its sections.

use std::sync::{Arc, OnceLock};

use super::Solid;
use crate::geometry::tree::Tree;
use crate::{Bounds, TriangleMesh};

/// Empty until it is first asked for. Clones that are made after that share it.
pub(super) type SharedMesh = OnceLock<Arc<IndexedMesh>>;

/// A solid's triangles, in a tree. Their sources may be out of date.
pub(crate) struct IndexedMesh {
    pub mesh: TriangleMesh,
    pub tree: Tree,
    pub bounds: Bounds,
}

impl Solid {
    pub(crate) fn indexed_mesh(&self) -> &IndexedMesh {
        if let Some(indexed) = self.mesh.get() {
            return indexed;
        }
        // Made outside the lock: a thread that waits for others takes up other work, which may
        // be a section of this solid.
        let mesh = self.triangulate();
        let tree = Tree::new(mesh.triangles().len(), |i| Bounds::around(mesh.corners(i)));
        let bounds = Bounds::around(mesh.points().iter().copied());
        self.mesh
            .get_or_init(|| Arc::new(IndexedMesh { mesh, tree, bounds }))
    }
}
