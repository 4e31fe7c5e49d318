//! The files that a model names. Only those that come with it are read, and none from a network.

use std::io::ErrorKind::NotFound;
use std::io::{self, Cursor};
use std::path::{Component, Path};

use base64::Engine;
use percent_encoding::percent_decode_str;
use zip::ZipArchive;

use super::{Wrapping, unpack};
use crate::output::folder_of;
use crate::{Error, FileSet, Limits, ReadOptions};

/// The content of the file that a mesh file names, if that is among its companions or, with none,
/// in or below its own folder.
pub(crate) fn beside(
    model: &Path,
    name: &str,
    options: &ReadOptions,
) -> Option<io::Result<Vec<u8>>> {
    if let Some(files) = &options.companions {
        return Some(Ok(files.get(name.trim_start_matches("./"))?.to_vec()));
    }
    let stays_below = Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    let path = model.with_file_name(name);
    (stays_below && path.is_file()).then(|| std::fs::read(path))
}

/// The content of a `data:` URI in base 64; `None` for any other text.
pub(crate) fn data_of_uri(uri: &str) -> Option<Result<Vec<u8>, base64::DecodeError>> {
    let (_, data) = uri.strip_prefix("data:")?.split_once(";base64,")?;
    Some(base64::engine::general_purpose::STANDARD.decode(data))
}

/// Reads images, and the files of the parts of an assembly: from the model's zip archive, or from
/// in or below its folder.
pub(crate) struct Companions<'a> {
    model: &'a Path,
    /// What stands in for that folder.
    given: Option<&'a FileSet>,
    /// With the model's folder in it.
    archive: Option<(ZipArchive<Cursor<&'a [u8]>>, String)>,
    /// Less what has been unpacked so far.
    limits: Limits,
}

impl<'a> Companions<'a> {
    pub fn new(model: &'a Path, wrapping: &'a Wrapping, options: &'a ReadOptions) -> Self {
        let archive = wrapping.archive.as_ref().and_then(|(bytes, index)| {
            let mut archive = ZipArchive::new(Cursor::new(&bytes[..])).ok()?;
            let mut folder = archive.by_index_raw(*index).ok()?.name().ok()?.into_owned();
            folder.truncate(folder.rfind('/').map_or(0, |slash| slash + 1));
            Some((archive, folder))
        });
        Self {
            model,
            given: options.companions.as_ref(),
            archive,
            limits: options.limits,
        }
    }

    /// Fails with the rest of a sentence about the file.
    pub fn read(&mut self, uri: &str) -> Result<Vec<u8>, String> {
        let path = self.find(uri, None)?;
        let (given, folder) = (self.given, folder_of(self.model));
        let outside = || match given {
            Some(files) => files.get(&path).map(Vec::from).ok_or(NotFound.into()),
            None => std::fs::read(folder.join(&path)),
        };
        let content = self.entry(&path).unwrap_or_else(|| Ok(outside()?));
        content.map_err(|error| format!("cannot be read: {error}"))
    }

    /// The one path from the model's folder to the file that it names, or that a `referrer` with
    /// such a path does. Fails as [`Self::read`] does.
    pub fn find(&self, uri: &str, referrer: Option<&str>) -> Result<String, String> {
        let name = uri.trim().replace('\\', "/");
        let name = name.strip_prefix("file://").unwrap_or(&name);
        if name.contains("://") || name.starts_with("//") {
            return Err("is on a network, and nothing is fetched from there".into());
        }
        // Few programs escape a name, so a percent sign may be meant.
        let names = [name.into(), percent_decode_str(name).decode_utf8_lossy()];
        let found = names.iter().find_map(|name| {
            let name = name.trim_start_matches("./");
            let path = match referrer.and_then(|own| own.rsplit_once('/')) {
                Some((folder, _)) if !name.starts_with('/') => format!("{folder}/{name}"),
                _ => name.into(),
            };
            match self.index_of(&path) {
                Some(_) => Some(path),
                None => self.in_folder(&path),
            }
        });
        found.ok_or_else(|| "is not a file in or below the model's folder".into())
    }

    /// What [`Self::find`] gives for the model itself.
    pub fn own_path(&self) -> Option<String> {
        self.in_folder(self.model.file_name()?.to_str()?)
    }

    fn in_folder(&self, name: &str) -> Option<String> {
        let Some(files) = self.given else {
            return truly_beside(self.model, name);
        };
        let mut parts = Vec::new();
        for part in name.split('/') {
            match part {
                "." => {}
                ".." => _ = parts.pop()?,
                _ => parts.push(part),
            }
        }
        let is_model = |path: &str| self.model.file_name().is_some_and(|own| own == path);
        Some(parts.join("/")).filter(|path| files.get(path).is_some() || is_model(path))
    }

    fn index_of(&self, path: &str) -> Option<usize> {
        let (archive, folder) = self.archive.as_ref()?;
        archive.index_for_name(&format!("{folder}{path}"))
    }

    fn entry(&mut self, name: &str) -> Option<Result<Vec<u8>, Error>> {
        let (index, (archive, _)) = (self.index_of(name)?, self.archive.as_mut()?);
        let content = unpack(archive, index, &self.limits);
        Some(content.inspect(|own| self.limits.max_unzipped_bytes -= own.len() as u64))
    }
}

/// As [`beside`], but by where a name leads: no link may lead out, and a full path may lead in.
/// Returns the path from the model's folder.
fn truly_beside(model: &Path, name: &str) -> Option<String> {
    let folder = folder_of(model).canonicalize().ok()?;
    let path = folder.join(name).canonicalize().ok()?;
    let below = path.strip_prefix(folder).ok()?.to_str()?;
    path.is_file()
        .then(|| below.replace(std::path::MAIN_SEPARATOR, "/"))
}
