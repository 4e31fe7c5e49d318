//! The chunks of a GLB file, and the buffers that a URI names.

use std::path::Path;

use super::{broken, other_version};
use crate::ReadOptions;
use crate::error::{Error, Result};
use crate::input::{beside, data_of_uri};

/// The JSON chunk of a GLB file, and its binary chunk.
pub(super) fn chunks(bytes: &[u8]) -> Result<[&[u8]; 2]> {
    let truncated =
        || Error::format("the file is truncated: a GLB chunk is longer than what is left");
    let chunk = |at: usize| {
        let length = u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize;
        bytes.get(at + 8..)?.get(..length)
    };
    if let Some(version) = bytes.get(4).filter(|version| **version != 2) {
        return Err(other_version(format_args!("{version}.0")));
    }
    let json = chunk(12).ok_or_else(truncated)?;
    Ok([
        json,
        if bytes.len() >= 28 + json.len() {
            chunk(20 + json.len()).ok_or_else(truncated)?
        } else {
            &[]
        },
    ])
}

/// A buffer from a data URI, or from a file in or below the model's own folder.
pub(super) fn buffer(uri: &str, model: &Path, options: &ReadOptions) -> Result<Vec<u8>> {
    if let Some(data) = data_of_uri(uri) {
        return data.map_err(broken);
    }
    let name = percent_encoding::percent_decode_str(uri)
        .decode_utf8_lossy()
        .into_owned();
    let content = beside(model, &name, options).ok_or_else(|| {
        Error::format(format!(
            "its buffer {name:?} is not a file in the model's folder"
        ))
    })?;
    Ok(content?)
}
