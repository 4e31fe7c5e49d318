//! Writes files so that a failure or a kill leaves any older file whole.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, ErrorKind, Result};

pub(crate) type Sink<'a> = BufWriter<&'a File>;

/// A complete file beside its destination. Dropping it removes it. It is closed, since an output
/// may have more files than a process may keep open.
pub(crate) struct Staged {
    file: TempPath,
    destination: PathBuf,
}

pub(crate) fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write: {cause}")).in_file(path)
}

impl Staged {
    pub fn new(path: &Path, write: impl FnOnce(&mut Sink) -> std::io::Result<()>) -> Result<Self> {
        // A link is written through, not replaced.
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let older = fs::metadata(&destination).ok();
        if older
            .as_ref()
            .is_some_and(|older| !older.is_file() || older.permissions().readonly())
        {
            return Err(cannot_write(path, "it is read-only, or not a regular file"));
        }
        let stage = || {
            let folder = folder_of(&destination);
            let create = |path: &Path| {
                File::options()
                    .read(true)
                    .write(true)
                    .create_new(true)
                    .open(path)
            };
            let file = tempfile::Builder::new()
                .prefix(".brepsmith-")
                .suffix(".part")
                .make_in(folder, create)?;
            older
                .iter()
                .try_for_each(|older| file.as_file().set_permissions(older.permissions()))?;
            let mut sink = BufWriter::with_capacity(1 << 18, file.as_file());
            write(&mut sink)?;
            sink.flush()?;
            drop(sink);
            Ok(file.into_temp_path())
        };
        let file = stage().map_err(|error: std::io::Error| cannot_write(path, error))?;
        Ok(Self { file, destination })
    }

    pub fn of_bytes(path: &Path, bytes: &[u8]) -> Result<Self> {
        Self::new(path, |sink| sink.write_all(bytes))
    }

    fn replaces(&self, other: &Path) -> bool {
        fs::canonicalize(other).is_ok_and(|other| other == self.destination)
    }

    pub fn commit(self) -> Result<()> {
        self.file
            .persist(&self.destination)
            .map_err(|failure| cannot_write(&self.destination, failure.error))
    }
}

/// Puts the files of one output in place. If one replaces the `input` that they were made from,
/// they are its only copy, and so reach the disk first. Others are not worth the wait.
pub(crate) fn commit_all(files: Vec<Staged>, input: &Path) -> Result<()> {
    if files.iter().any(|staged| staged.replaces(input)) {
        for Staged { file, destination } in &files {
            let opened = File::options().write(true).open(file);
            opened
                .and_then(|file| file.sync_all())
                .map_err(|error| cannot_write(destination, error))?;
        }
    }
    files.into_iter().try_for_each(Staged::commit)
}

pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    Staged::of_bytes(path, bytes)?.commit()
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// A path's extension in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

/// Adds a number with the fewest digits that read back as the same value.
#[inline]
pub(crate) fn push_number(out: &mut Vec<u8>, value: impl zmij::Float) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(value);
    out.extend_from_slice(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
}

#[inline]
pub(crate) fn push_integer(out: &mut Vec<u8>, value: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_is_known_under_another_spelling_of_its_path() {
        let folder = tempfile::tempdir().unwrap();
        let [input, other] = ["a.ifc", "b.ifc"].map(|name| folder.path().join(name));
        fs::create_dir(folder.path().join("sub")).unwrap();
        [&input, &other]
            .into_iter()
            .for_each(|path| fs::write(path, "older").unwrap());
        let staged = Staged::of_bytes(&folder.path().join("sub/../a.ifc"), b"newer").unwrap();
        assert!(staged.replaces(&input) && !staged.replaces(&other));
        commit_all(vec![staged], &input).unwrap();
        assert_eq!(fs::read_to_string(&input).unwrap(), "newer");
    }

    #[test]
    fn a_write_that_fails_half_way_leaves_the_older_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.obj");
        fs::write(&path, "older").unwrap();
        let failed = Staged::new(&path, |sink| {
            sink.write_all(&vec![0; 1 << 20])?;
            Err(std::io::ErrorKind::StorageFull.into())
        });
        assert!(
            failed
                .err()
                .unwrap()
                .to_string()
                .contains("out.obj: cannot write")
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), "older");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
