//! The files that a model names. Only those that come with it are read, and none from a network.

use std::io::Cursor;
use std::path::{Component, Path, PathBuf};

use base64::Engine;
use percent_encoding::percent_decode_str;
use zip::ZipArchive;

use super::{Wrapping, unpack};
use crate::Limits;
use crate::output::folder_of;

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

impl Wrapping {
    /// The content of a file that is to be copied into an output: from the model's zip archive, or
    /// from in or below its folder. Fails with the rest of a sentence about the file.
    pub fn companion(&self, model: &Path, uri: &str, limits: &Limits) -> Result<Vec<u8>, String> {
        let name = uri.trim().replace('\\', "/");
        let name = name.strip_prefix("file://").unwrap_or(&name);
        if name.contains("://") || name.starts_with("//") {
            return Err("is on a network, and nothing is fetched from there".into());
        }
        // Few programs escape a name, so a percent sign may be meant.
        for name in [name.into(), percent_decode_str(name).decode_utf8_lossy()] {
            if let Some(content) = self.entry(&name, limits) {
                return content;
            }
            if let Some(path) = truly_beside(model, &name) {
                return std::fs::read(path).map_err(|error| format!("cannot be read: {error}"));
            }
        }
        Err("is not a file in or below the model's folder".into())
    }

    fn entry(&self, name: &str, limits: &Limits) -> Option<Result<Vec<u8>, String>> {
        let (bytes, model) = self.archive.as_ref()?;
        let mut archive = ZipArchive::new(Cursor::new(&bytes[..])).ok()?;
        let model = archive.by_index_raw(*model).ok()?.name().ok()?.into_owned();
        let folder = &model[..model.rfind('/').map_or(0, |slash| slash + 1)];
        let index =
            archive.index_for_name(&format!("{folder}{}", name.trim_start_matches("./")))?;
        Some(
            unpack(&mut archive, index, limits).map_err(|error| format!("cannot be read: {error}")),
        )
    }
}

/// As [`beside`], but by where a name leads: no link may lead out, and a full path may lead in.
fn truly_beside(model: &Path, name: &str) -> Option<PathBuf> {
    let folder = folder_of(model).canonicalize().ok()?;
    let path = folder.join(name).canonicalize().ok()?;
    (path.starts_with(folder) && path.is_file()).then_some(path)
}
