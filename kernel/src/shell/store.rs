//! A slotmap whose elements refer to each other in four bytes.
//!
//! A key is an index and a version. The version lets a caller's old key be refused, but a link
//! within a shell always names a live element, so it holds only the index. Every version is 1
//! until something is removed, and only from then on are they listed.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

use slotmap::{Key, KeyData, SlotMap};

use super::Slot;

/// Names a live element of a [`Store`], or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Link<K>(u32, PhantomData<K>);

impl<K> Link<K> {
    pub const NULL: Self = Self(u32::MAX, PhantomData);

    #[inline]
    pub fn to_slot(slot: usize) -> Self {
        Self(slot as u32 + 1, PhantomData)
    }

    #[inline]
    pub fn slot(self) -> usize {
        self.0 as usize - 1
    }

    #[inline]
    pub fn is_null(&self) -> bool {
        self.0 == u32::MAX
    }
}

impl<K: Key> From<K> for Link<K> {
    #[inline]
    fn from(key: K) -> Self {
        Self(key.data().as_ffi() as u32, PhantomData)
    }
}

impl<K: Key> PartialEq<K> for Link<K> {
    #[inline]
    fn eq(&self, key: &K) -> bool {
        self.0 == Self::from(*key).0
    }
}

#[derive(Clone)]
pub(crate) struct Store<K: Key, V> {
    map: SlotMap<K, V>,
    /// By index; 0 where there is no element. Empty until one is removed.
    versions: Vec<u32>,
}

impl<K: Key, V> Default for Store<K, V> {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl<K: Key, V> Store<K, V> {
    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        Self {
            map: SlotMap::with_capacity_and_key(capacity),
            versions: Vec::new(),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.map.len()
    }

    pub fn is_empty(&self) -> bool {
        self.map.is_empty()
    }

    /// How many entries a side table needs, to have one for each [slot](Slot).
    #[inline]
    pub fn slots(&self) -> usize {
        self.versions.len().saturating_sub(1).max(self.len())
    }

    /// The null link gives the null key.
    #[inline]
    pub fn key(&self, link: Link<K>) -> K {
        let version = self.versions.get(link.0 as usize).map_or(1, |own| *own);
        KeyData::from_ffi(u64::from(version) << 32 | u64::from(link.0)).into()
    }

    /// The keys of the elements in some slots.
    #[inline]
    pub fn keys_in(&self, slots: Range<usize>) -> impl Iterator<Item = K> + Clone {
        let is_live = |slot: &usize| self.versions.get(slot + 1) != Some(&0);
        let live = (slots.start..slots.end.min(self.slots())).filter(is_live);
        live.map(|slot| self.key(Link::to_slot(slot)))
    }

    #[inline]
    pub fn insert(&mut self, value: V) -> K {
        self.insert_with_key(|_| value)
    }

    #[inline]
    pub fn insert_with_key(&mut self, make: impl FnOnce(K) -> V) -> K {
        let key = self.map.insert_with_key(make);
        if !self.versions.is_empty() {
            let (index, version) = (key.slot() + 1, (key.data().as_ffi() >> 32) as u32);
            match self.versions.get_mut(index) {
                Some(own) => *own = version,
                None => self.versions.push(version),
            }
        }
        key
    }

    pub fn remove(&mut self, key: K) -> Option<V> {
        let value = self.map.remove(key)?;
        if self.versions.is_empty() {
            self.versions.resize(self.len() + 2, 1);
        }
        self.versions[key.slot() + 1] = 0;
        Some(value)
    }

    #[inline]
    pub fn contains_key(&self, key: K) -> bool {
        self.map.contains_key(key)
    }

    #[inline]
    pub fn get(&self, link: Link<K>) -> Option<&V> {
        self.map.get(self.key(link))
    }

    pub fn get_mut(&mut self, key: K) -> Option<&mut V> {
        self.map.get_mut(key)
    }

    #[inline]
    pub fn keys(&self) -> impl ExactSizeIterator<Item = K> + Clone {
        self.map.keys()
    }

    #[inline]
    pub fn values(&self) -> impl ExactSizeIterator<Item = &V> + Clone {
        self.map.values()
    }

    #[inline]
    pub fn values_mut(&mut self) -> impl ExactSizeIterator<Item = &mut V> {
        self.map.values_mut()
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (K, &V)> + Clone {
        self.map.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (K, &mut V)> {
        self.map.iter_mut()
    }
}

impl<K: Key, V> Index<K> for Store<K, V> {
    type Output = V;

    #[inline]
    fn index(&self, key: K) -> &V {
        &self.map[key]
    }
}

impl<K: Key, V> IndexMut<K> for Store<K, V> {
    #[inline]
    fn index_mut(&mut self, key: K) -> &mut V {
        &mut self.map[key]
    }
}

impl<K: Key, V> Index<Link<K>> for Store<K, V> {
    type Output = V;

    #[inline]
    fn index(&self, link: Link<K>) -> &V {
        &self.map[self.key(link)]
    }
}

impl<K: Key, V> IndexMut<Link<K>> for Store<K, V> {
    #[inline]
    fn index_mut(&mut self, link: Link<K>) -> &mut V {
        let key = self.key(link);
        &mut self.map[key]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::FaceKey;

    #[test]
    fn a_new_store_fills_its_slots_in_order() {
        let mut store = Store::<FaceKey, ()>::default();
        for slot in 0..100 {
            let key = store.insert(());
            assert_eq!((store.key(Link::to_slot(slot)), key.slot()), (key, slot));
            assert_eq!(store.slots(), slot + 1);
        }
        assert!(store.key(Link::NULL).is_null() && Link::from(FaceKey::null()).is_null());
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn links_give_the_live_keys_and_old_keys_stay_void(
            steps in prop::collection::vec(prop::option::of(0..100usize), 1..60),
        ) {
            let (mut store, mut gone) = (Store::<FaceKey, ()>::default(), Vec::new());
            for step in steps {
                match step.and_then(|nth| store.keys().nth(nth % store.len().max(1))) {
                    Some(key) => gone.extend(store.remove(key).map(|()| key)),
                    None => _ = store.insert(()),
                }
                prop_assert!(store.keys().all(|key| store.key(key.into()) == key));
                prop_assert!(store.keys().eq(store.keys_in(0..usize::MAX)));
                prop_assert!(store.keys().all(|key| key.slot() < store.slots()));
                prop_assert!(!gone.iter().any(|key| store.contains_key(*key)));
            }
        }
    }
}
