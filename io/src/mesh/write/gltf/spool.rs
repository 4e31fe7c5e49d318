//! Holds vertices until the JSON that must come before them is known. Those of a large model wait
//! in a file.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

/// So many bytes stay in memory, which spares most models the file.
const IN_MEMORY: usize = 2 << 20;

/// Where some bytes wait.
pub(super) enum Held {
    Memory(Vec<u8>),
    File { start: u64, length: usize },
}

impl Held {
    pub fn len(&self) -> usize {
        match self {
            Self::Memory(bytes) => bytes.len(),
            Self::File { length, .. } => *length,
        }
    }
}

pub(crate) struct Spool {
    folder: Option<PathBuf>,
    offered: AtomicUsize,
    /// A file with no name, and how much of it is in use.
    file: Mutex<Option<(File, u64)>>,
}

impl Spool {
    /// Its file goes into the output's folder, since that for temporary files may itself be in
    /// memory. With no folder it has no file.
    pub fn new(folder: Option<&Path>) -> Self {
        Self {
            folder: folder.map(Path::to_owned),
            offered: AtomicUsize::new(0),
            file: Mutex::new(None),
        }
    }

    /// Bytes that the file cannot take stay in memory. Writing the output will then fail, and say
    /// why.
    pub(super) fn hold(&self, bytes: Vec<u8>) -> Held {
        let is_spare =
            self.offered.fetch_add(bytes.len(), Ordering::Relaxed) + bytes.len() > IN_MEMORY;
        let folder = self.folder.as_ref().filter(|_| is_spare);
        match folder.map(|folder| self.append(folder, &bytes)) {
            Some(Ok(start)) => Held::File {
                start,
                length: bytes.len(),
            },
            _ => Held::Memory(bytes),
        }
    }

    fn append(&self, folder: &Path, bytes: &[u8]) -> io::Result<u64> {
        let mut state = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let (file, used) = match &mut *state {
            Some(open) => open,
            None => state.insert((tempfile::tempfile_in(folder)?, 0)),
        };
        file.seek(SeekFrom::Start(*used))?;
        file.write_all(bytes)?;
        Ok(std::mem::replace(used, *used + bytes.len() as u64))
    }

    pub(super) fn read<'a>(&self, held: &'a Held) -> io::Result<Cow<'a, [u8]>> {
        if let Held::Memory(bytes) = held {
            return Ok(bytes.into());
        }
        let mut bytes = Vec::with_capacity(held.len());
        self.write([held].into_iter(), &mut bytes)?;
        Ok(bytes.into())
    }

    pub(super) fn write<'a>(
        &self,
        all: impl Iterator<Item = &'a Held>,
        sink: &mut impl Write,
    ) -> io::Result<()> {
        let (state, mut buffer) = (
            self.file.lock().unwrap_or_else(PoisonError::into_inner),
            Vec::new(),
        );
        for held in all {
            match (held, state.as_ref().map(|(file, _)| file)) {
                (Held::Memory(bytes), _) => sink.write_all(bytes)?,
                (&Held::File { start, length }, Some(mut file)) => {
                    file.seek(SeekFrom::Start(start))?;
                    buffer.resize(length.min(IN_MEMORY), 0);
                    for done in (0..length).step_by(IN_MEMORY) {
                        let part = &mut buffer[..IN_MEMORY.min(length - done)];
                        file.read_exact(part).and_then(|()| sink.write_all(part))?;
                    }
                }
                (Held::File { .. }, None) => return Err(io::ErrorKind::NotFound.into()),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_come_back_in_the_order_asked_for_with_or_without_a_file() {
        let folder = tempfile::tempdir().unwrap();
        for (name, in_file) in [(Some("."), 2), (Some("missing"), 0), (None, 0)] {
            let spool = Spool::new(name.map(|name| folder.path().join(name)).as_deref());
            let parts = [vec![1; 10], vec![2; IN_MEMORY], vec![3; 7]];
            let (held, mut written) = (parts.clone().map(|part| spool.hold(part)), Vec::new());
            spool.write(held.iter().rev(), &mut written).unwrap();
            assert_eq!(
                held.iter()
                    .filter(|held| matches!(held, Held::File { .. }))
                    .count(),
                in_file
            );
            assert!(written.into_iter().eq(parts.into_iter().rev().flatten()));
        }
    }
}
