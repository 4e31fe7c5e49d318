//! Writes files: to a disk, so that a failure or a kill leaves any older file whole, or to memory.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, BufWriter, Cursor, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::FileSet;
use crate::error::{Error, ErrorKind, Result};

pub(crate) trait Medium: Write + Seek {}

impl<T: Write + Seek> Medium for T {}

pub(crate) type Sink<'a> = BufWriter<&'a mut dyn Medium>;

/// Where a file is to go.
#[derive(Clone, Copy)]
pub(crate) struct Destination<'a> {
    pub path: &'a Path,
    /// If there is one, the path is only a name in it.
    memory: Option<&'a RefCell<FileSet>>,
}

/// A complete file that is not yet in place.
pub(crate) enum Staged {
    /// Beside its destination. Dropping it removes it. It is closed, since an output may have more
    /// files than a process may keep open.
    OnDisk(TempPath, PathBuf),
    InMemory(Vec<u8>, String),
}

pub(crate) fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write: {cause}")).in_file(path)
}

/// Runs a job with a destination in memory, and returns the files that it put there.
pub(crate) fn in_memory<T>(
    name: &str,
    job: impl FnOnce(Destination) -> Result<T>,
) -> Result<(FileSet, T)> {
    let files = RefCell::default();
    let result = job(Destination {
        path: Path::new(name),
        memory: Some(&files),
    })?;
    Ok((files.into_inner(), result))
}

impl<'a> Destination<'a> {
    pub fn on_disk(path: &'a Path) -> Self {
        Self { path, memory: None }
    }

    /// That of another file of the same output.
    pub fn with_path(self, path: &'a Path) -> Self {
        Self { path, ..self }
    }

    /// The folder on a disk that it is in.
    pub fn folder(self) -> Option<&'a Path> {
        self.memory.is_none().then(|| folder_of(self.path))
    }

    /// What has been put in place, if that is in memory.
    pub fn files_in_memory(self) -> Option<FileSet> {
        self.memory.map(|files| files.borrow().clone())
    }

    pub fn replaces(self, other: &Path) -> bool {
        self.memory.is_none() && is_same_file(self.path, other)
    }

    pub fn stage(self, write: impl FnOnce(&mut Sink) -> io::Result<()>) -> Result<Staged> {
        let fill = |medium: &mut dyn Medium| {
            let mut sink = BufWriter::with_capacity(1 << 18, medium);
            write(&mut sink).and_then(|()| sink.flush())
        };
        let staged = if self.memory.is_some() {
            let (mut bytes, name) = (Cursor::new(Vec::new()), self.path.to_string_lossy());
            fill(&mut bytes).map(|()| Staged::InMemory(bytes.into_inner(), name.into()))
        } else {
            stage_on_disk(self.path, fill)
        };
        staged.map_err(|error| cannot_write(self.path, error))
    }

    pub fn stage_bytes(self, bytes: &[u8]) -> Result<Staged> {
        self.stage(|sink| sink.write_all(bytes))
    }

    /// Puts the files of one output in place. If one replaces the `input` that they were made from,
    /// they are its only copy, and so reach the disk first. Others are not worth the wait.
    pub fn commit(self, files: Vec<Staged>, input: Option<&Path>) -> Result<()> {
        let on_disk = files.iter().filter_map(|staged| match staged {
            Staged::OnDisk(file, path) => Some((file, path)),
            Staged::InMemory(..) => None,
        });
        if input.is_some_and(|input| on_disk.clone().any(|(_, path)| is_same_file(path, input))) {
            for (file, path) in on_disk {
                let opened = File::options().write(true).open(file);
                opened
                    .and_then(|file| file.sync_all())
                    .map_err(|error| cannot_write(path, error))?;
            }
        }
        for staged in files {
            match staged {
                Staged::OnDisk(file, path) => file
                    .persist(&path)
                    .map_err(|failure| cannot_write(&path, failure.error))?,
                Staged::InMemory(bytes, name) => {
                    if let Some(memory) = self.memory {
                        memory.borrow_mut().insert(name, bytes);
                    }
                }
            }
        }
        Ok(())
    }

    /// Writes one file, which was not made from another at its place.
    pub fn write(self, write: impl FnOnce(&mut Sink) -> io::Result<()>) -> Result<()> {
        self.commit(vec![self.stage(write)?], None)
    }
}

fn stage_on_disk(
    path: &Path,
    fill: impl FnOnce(&mut dyn Medium) -> io::Result<()>,
) -> io::Result<Staged> {
    // A link is written through, not replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let older = fs::metadata(&path).ok();
    if older
        .as_ref()
        .is_some_and(|older| !older.is_file() || older.permissions().readonly())
    {
        return Err(io::Error::other("it is read-only, or not a regular file"));
    }
    let create = |path: &Path| {
        File::options()
            .read(true)
            .write(true)
            .create_new(true)
            .open(path)
    };
    let mut file = tempfile::Builder::new()
        .prefix(".brepsmith-")
        .suffix(".part")
        .make_in(folder_of(&path), create)?;
    older
        .iter()
        .try_for_each(|older| file.as_file().set_permissions(older.permissions()))?;
    fill(file.as_file_mut())?;
    Ok(Staged::OnDisk(file.into_temp_path(), path))
}

pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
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
        let spelling = folder.path().join("sub/../a.ifc");
        let to = Destination::on_disk(&spelling);
        assert!(to.replaces(&input) && !to.replaces(&other));
        to.commit(vec![to.stage_bytes(b"newer").unwrap()], Some(&input))
            .unwrap();
        assert_eq!(fs::read_to_string(&input).unwrap(), "newer");
    }

    #[test]
    fn a_write_that_fails_half_way_leaves_the_older_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.obj");
        fs::write(&path, "older").unwrap();
        let failed = Destination::on_disk(&path).stage(|sink| {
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
