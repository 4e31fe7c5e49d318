//! The files that a model names. Only those that come with it are read, and none from a network.

use std::io::Cursor;
use std::path::{Component, Path, PathBuf};

use base64::Engine;
use percent_encoding::percent_decode_str;
use zip::ZipArchive;

use super::{Wrapping, unpack};
use crate::output::folder_of;
use crate::{Error, Limits};

/// The file that a model names, if it is one in or below the model's own folder.
pub(crate) fn beside(model: &Path, name: &str) -> Option<PathBuf> {
    let stays_below = Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    Some(model.with_file_name(name)).filter(|path| stays_below && path.is_file())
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
    /// With the model's folder in it.
    archive: Option<(ZipArchive<Cursor<&'a [u8]>>, String)>,
    /// Less what has been unpacked so far.
    limits: Limits,
}

impl<'a> Companions<'a> {
    pub fn new(model: &'a Path, wrapping: &'a Wrapping, limits: Limits) -> Self {
        let archive = wrapping.archive.as_ref().and_then(|(bytes, index)| {
            let mut archive = ZipArchive::new(Cursor::new(&bytes[..])).ok()?;
            let mut folder = archive.by_index_raw(*index).ok()?.name().ok()?.into_owned();
            folder.truncate(folder.rfind('/').map_or(0, |slash| slash + 1));
            Some((archive, folder))
        });
        Self {
            model,
            archive,
            limits,
        }
    }

    /// Fails with the rest of a sentence about the file.
    pub fn read(&mut self, uri: &str) -> Result<Vec<u8>, String> {
        let path = self.find(uri, None)?;
        let on_disk = || std::fs::read(folder_of(self.model).join(&path)).map_err(Error::from);
        let content = self.entry(&path).unwrap_or_else(on_disk);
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
                None => truly_beside(self.model, &path),
            }
        });
        found.ok_or_else(|| "is not a file in or below the model's folder".into())
    }

    /// What [`Self::find`] gives for the model itself.
    pub fn own_path(&self) -> Option<String> {
        truly_beside(self.model, self.model.file_name()?.to_str()?)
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
