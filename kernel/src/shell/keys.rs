//! The keys that name the elements of a shell.

use slotmap::{Key, new_key_type};

new_key_type! {
    /// Names a vertex of one shell, until that vertex is removed. Use it in a `HashMap` to attach
    /// your own data.
    pub struct VertexKey;
    /// Names a half-edge of one shell, until that half-edge is removed.
    pub struct HalfEdgeKey;
    /// Names an edge of one shell, until that edge is removed.
    pub struct EdgeKey;
    /// Names a loop of one shell, until that loop is removed.
    pub struct LoopKey;
    /// Names a face of one shell, until that face is removed.
    pub struct FaceKey;
}

/// Keys as indices into dense side tables.
pub(crate) trait Slot: Key {
    #[inline]
    fn slot(self) -> usize {
        self.data().as_ffi() as u32 as usize - 1
    }
}

impl<K: Key> Slot for K {}
