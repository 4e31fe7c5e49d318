//! From a path to plain bytes of a known format, and back into the same wrapping.

mod bytes;
mod companions;
mod package;
mod sniff;

use std::borrow::Cow;
use std::io::{Cursor, Read, Write};

pub(crate) use bytes::Bytes;
pub(crate) use companions::{Companions, beside, data_of_uri};
pub(crate) use package::Package;
pub(crate) use sniff::{Format, sniff};
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::Limits;
use crate::error::{Error, ErrorKind, Result};

/// What was taken off a file's content to read it.
#[derive(Default)]
pub(crate) struct Wrapping {
    /// The whole archive, and the index of the model in it.
    archive: Option<(Bytes, usize)>,
    /// Whether the text was UTF-16, and if so whether big-endian.
    utf16: Option<bool>,
    /// Whether the model was XML, so that its entry in the archive needs another name.
    was_xml: bool,
}

fn damaged_zip(cause: impl std::fmt::Display) -> Error {
    Error::format(format!("the zip archive is truncated or damaged: {cause}"))
}

fn unreadable_zip(error: ZipError) -> Error {
    let cause = match error {
        ZipError::CompressionMethodNotSupported(method) => {
            let name = match method {
                9 => "Deflate64".into(),
                12 => "bzip2".into(),
                14 => "LZMA".into(),
                93 => "Zstandard".into(),
                95 => "XZ".into(),
                98 => "PPMd".into(),
                99 => return unreadable_zip(ZipError::InvalidPassword),
                other => format!("method {other}"),
            };
            format!("is compressed with {name}, and brepsmith reads only Deflate")
        }
        ZipError::InvalidPassword | ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            "is encrypted".into()
        }
        other => return damaged_zip(other),
    };
    Error::format(format!("the zip archive {cause}; unpack it first"))
}

/// Unzips IFC and STEP, and turns UTF-16 into UTF-8. A package stays whole.
pub(crate) fn unwrap(mut content: Bytes, limits: &Limits) -> Result<(Bytes, Wrapping)> {
    let mut wrapping = Wrapping::default();
    if sniff::is_zip(&content)
        && let Some((index, unpacked)) = unzip(&content, limits)?
    {
        wrapping.archive = Some((std::mem::replace(&mut content, unpacked.into()), index));
    }
    let printable = |bytes: [u8; 4]| {
        bytes
            .iter()
            .all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
    };
    wrapping.utf16 = match content[..] {
        _ if sniff::is_binary_stl(&content) => None,
        [0xff, 0xfe, ..] => Some(false),
        [0xfe, 0xff, ..] => Some(true),
        [a, 0, b, 0, c, 0, d, 0, ..] if printable([a, b, c, d]) => Some(false),
        [0, a, 0, b, 0, c, 0, d, ..] if printable([a, b, c, d]) => Some(true),
        _ => None,
    };
    if let Some(big_endian) = wrapping.utf16 {
        let encoding = if big_endian {
            encoding_rs::UTF_16BE
        } else {
            encoding_rs::UTF_16LE
        };
        content = encoding
            .decode_without_bom_handling(&content)
            .0
            .into_owned()
            .into_bytes()
            .into();
    }
    Ok((content, wrapping))
}

/// In lower case.
fn entry_names(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<Vec<String>> {
    let names = (0..archive.len()).map(|index| {
        let entry = archive.by_index_raw(index).map_err(unreadable_zip)?;
        Ok(String::from_utf8_lossy(entry.name_raw()).to_lowercase())
    });
    names.collect()
}

/// The index and the content of the IFC or STEP file in an archive; `None` for a package.
fn unzip(bytes: &[u8], limits: &Limits) -> Result<Option<(usize, Vec<u8>)>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable_zip)?;
    let names = entry_names(&mut archive)?;
    let ending_in = |suffix| {
        (0..names.len())
            .filter(|&i| names[i].ends_with(suffix) && !names[i].starts_with("__macosx/"))
            .collect()
    };
    let mut models: Vec<usize> = ending_in(".ifc");
    if models.is_empty() {
        models = ending_in(".ifcxml");
    }
    if models.is_empty() && !Package::is_made_of(&names) {
        models = [ending_in(".stp"), ending_in(".step")].concat();
        if models.is_empty() {
            models = ending_in(".xml");
        }
    }
    let index = match models[..] {
        [index] => index,
        [] if Package::is_made_of(&names) => return Ok(None),
        [] => {
            return Err(Error::format(
                "the zip archive holds no .ifc file, .ifcxml file or STEP file, and is not 3MF",
            ));
        }
        _ => {
            return Err(Error::format(format!(
                "the zip archive holds {} .{} files; unpack it and name one",
                models.len(),
                names[models[0]].rsplit('.').next().unwrap_or_default()
            )));
        }
    };
    Ok(Some((index, unpack(&mut archive, index, limits)?)))
}

fn allow_unzipped(stated: u64, limits: &Limits) -> Result<()> {
    let limit = limits.max_unzipped_bytes;
    if stated > limit {
        let message = format!(
            "the zip archive unpacks to {stated} bytes, more than the limit of {limit} (--max-unzipped-bytes)"
        );
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(())
}

fn unpack(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    index: usize,
    limits: &Limits,
) -> Result<Vec<u8>> {
    let entry = archive.by_index(index).map_err(unreadable_zip)?;
    let stated = entry.size();
    allow_unzipped(stated, limits)?;
    // Reading stops just past the stated size, so an archive that lies about it costs no more.
    let mut content = Vec::new();
    entry
        .take(stated.saturating_add(1))
        .read_to_end(&mut content)
        .map_err(|error| match error.kind() {
            std::io::ErrorKind::OutOfMemory => Error::new(
                ErrorKind::Io,
                format!("the zip archive unpacks to {stated} bytes, which do not fit in memory"),
            ),
            _ => error.downcast().map_or_else(damaged_zip, unreadable_zip),
        })?;
    if content.len() as u64 == stated {
        Ok(content)
    } else {
        Err(damaged_zip("its content is not the size that it states"))
    }
}

impl Wrapping {
    pub fn is_zipped(&self) -> bool {
        self.archive.is_some()
    }

    /// Readies it for STEP text in place of the XML that it held.
    pub fn hold_step_text(&mut self) {
        (self.utf16, self.was_xml) = (None, true);
    }

    /// The content as a file again. A zip keeps its other entries, and its very bytes if the
    /// content is not `changed`.
    pub fn wrap<'a>(
        &'a self,
        content: &'a [u8],
        changed: bool,
        zipped: bool,
    ) -> Result<Cow<'a, [u8]>> {
        let encode = |big_endian: bool| {
            let text = String::from_utf8_lossy(content);
            text.encode_utf16()
                .flat_map(|unit| {
                    if big_endian {
                        unit.to_be_bytes()
                    } else {
                        unit.to_le_bytes()
                    }
                })
                .collect()
        };
        let content: Cow<[u8]> = self
            .utf16
            .map_or(content.into(), |big_endian| Cow::Owned(encode(big_endian)));
        match &self.archive {
            _ if !zipped => Ok(content),
            Some((archive, _)) if !changed => Ok(Cow::Borrowed(archive)),
            _ => self.zip(&content).map(Cow::Owned).map_err(damaged_zip),
        }
    }

    fn zip(&self, content: &[u8]) -> Result<Vec<u8>, ZipError> {
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        let options = SimpleFileOptions::default().large_file(content.len() >= u32::MAX as usize);
        let Some((bytes, model)) = &self.archive else {
            writer.start_file("model.ifc", options)?;
            writer.write_all(content)?;
            return Ok(writer.finish()?.into_inner());
        };
        let mut archive = ZipArchive::new(Cursor::new(&bytes[..]))?;
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index)?;
            if index == *model {
                let mut name = entry.name()?.into_owned();
                if self.was_xml {
                    name.replace_range(name.rfind('.').unwrap_or(name.len()).., ".ifc");
                }
                writer.start_file(
                    name,
                    options.last_modified_time(entry.last_modified().unwrap_or_default()),
                )?;
                writer.write_all(content)?;
            } else {
                writer.raw_copy_file(entry)?;
            }
        }
        Ok(writer.finish()?.into_inner())
    }
}
