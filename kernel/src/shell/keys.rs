//! The keys that name the elements of a shell.

use slotmap::{Key, KeyData, new_key_type};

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

/// Keys as indices into dense side tables, which need as many entries as the slotmap's capacity.
pub(crate) trait Slot: Key {
    #[inline]
    fn slot(self) -> usize {
        self.data().as_ffi() as u32 as usize - 1
    }

    /// The key that a new slotmap gives its element number `slot`. Knowing it ahead lets stitching
    /// write each element once, complete with its links.
    #[inline]
    fn fresh(slot: usize) -> Self {
        KeyData::from_ffi((1 << 32) | (slot as u64 + 1)).into()
    }
}

impl<K: Key> Slot for K {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slotmap_hands_out_the_keys_that_stitching_expects() {
        let mut map = slotmap::SlotMap::<FaceKey, ()>::with_key();
        for slot in 0..100 {
            let key = map.insert(());
            assert_eq!((key, key.slot()), (FaceKey::fresh(slot), slot));
            assert!(slot < map.capacity());
        }
    }
}
