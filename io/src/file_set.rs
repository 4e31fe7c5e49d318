//! Files that are not on a disk.

use std::sync::Arc;

use foldhash::fast::FixedState;
use indexmap::IndexMap;

/// Files in memory, by name: the [companions](crate::ReadOptions::companions) of a model, or what
/// [`Model::convert_to_bytes`](crate::Model::convert_to_bytes) made. Clones share the bytes.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct FileSet(IndexMap<String, Arc<Vec<u8>>, FixedState>);

impl FileSet {
    /// No files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, in place of any that has its name. Folders in a name end in `/`.
    pub fn insert(&mut self, name: impl Into<String>, bytes: impl Into<Vec<u8>>) {
        self.0.insert(name.into(), Arc::new(bytes.into()));
    }

    /// The content of a file.
    pub fn get(&self, name: &str) -> Option<&[u8]> {
        self.0.get(name).map(|bytes| &bytes[..])
    }

    /// Takes a file out. Its bytes are copied only if a clone shares them.
    pub fn remove(&mut self, name: &str) -> Option<Vec<u8>> {
        self.0.shift_remove(name).map(Arc::unwrap_or_clone)
    }

    /// Each name with its content, in the order that they were added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &[u8])> {
        self.0.iter().map(|(name, bytes)| (&name[..], &bytes[..]))
    }
}

impl std::fmt::Debug for FileSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.0.keys()).finish()
    }
}
