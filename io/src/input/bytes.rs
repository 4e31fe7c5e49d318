//! A file's content in memory.
//!
//! The file is read, not mapped: a mapped file that shrinks kills the process.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;
use std::path::Path;

/// How much one thread reads at a time.
#[cfg(target_os = "linux")]
const PART: usize = 256 << 10;

/// So much is given its pages at a time, and filled while they are in the cache.
#[cfg(target_os = "linux")]
const BATCH: usize = 32 * PART;

pub(crate) enum Bytes {
    Heap(Vec<u8>),
    /// Anonymous memory, which several threads fill at once, and so share its page faults.
    #[cfg(target_os = "linux")]
    Pages(memmap2::MmapMut),
}

impl Bytes {
    pub fn read(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        #[cfg(target_os = "linux")]
        if let Ok(length @ PART..) = usize::try_from(file.metadata()?.len()) {
            return read_in_parallel(&file, length).map(Self::Pages);
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(Self::Heap(bytes))
    }
}

#[cfg(target_os = "linux")]
fn read_in_parallel(file: &File, length: usize) -> io::Result<memmap2::MmapMut> {
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    let mut pages = memmap2::MmapMut::map_anon(length)?;
    for start in (0..length).step_by(BATCH) {
        let end = length.min(start + BATCH);
        // One call for many pages costs less than a fault for each. A system may refuse it. Huge
        // pages would be no help: a virtual machine has often handed those back to its host.
        (start..end).into_par_iter().step_by(PART).for_each(|at| {
            _ = pages.advise_range(memmap2::Advice::PopulateWrite, at, PART.min(end - at));
        });
        let parts = pages[start..end].par_chunks_mut(PART).enumerate();
        parts
            .try_for_each(|(i, part)| file.read_exact_at(part, (start + i * PART) as u64))
            .map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => {
                    io::Error::other("the file was truncated while it was being read")
                }
                _ => error,
            })?;
    }
    Ok(pages)
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Heap(bytes)
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            #[cfg(target_os = "linux")]
            Self::Pages(pages) => pages,
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_file_comes_back_whole_wherever_it_ends_in_a_part() {
        let folder = tempfile::tempdir().unwrap();
        for length in [
            PART - 1,
            PART,
            2 * PART,
            2 * PART + 1,
            BATCH,
            BATCH + PART + 1,
        ] {
            let (path, content) = (
                folder.path().join("a"),
                (0..length).map(|i| (i % 251) as u8).collect::<Vec<_>>(),
            );
            std::fs::write(&path, &content).unwrap();
            assert!(*Bytes::read(&path).unwrap() == content, "{length}");
        }
    }

    #[test]
    fn a_file_that_shrinks_after_it_is_measured_is_called_truncated() {
        let file = tempfile::tempfile().unwrap();
        file.set_len(3 << 20).unwrap();
        assert!(
            read_in_parallel(&file, 8 << 20)
                .unwrap_err()
                .to_string()
                .contains("truncated")
        );
    }
}
