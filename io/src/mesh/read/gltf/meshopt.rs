//! Buffer views that are compressed with EXT_meshopt_compression, or with its successor.

use std::borrow::Cow;

use optimesh::{indexcodec, vertexcodec, vertexfilter};
use serde_json::Value;

use super::extensions::MESHOPT;
use super::{broken, elements, index, range_in};
use crate::Limits;
use crate::collections::Map;
use crate::error::{Error, ErrorKind, Result};

fn extension_of(entry: &Value) -> Option<&Value> {
    MESHOPT
        .iter()
        .find_map(|name| entry["extensions"].get(name))
}

/// Whether a buffer only stands for what its views unpack to.
pub(super) fn is_fallback(buffer: &Value) -> bool {
    extension_of(buffer).is_some_and(|own| own["fallback"] == true)
}

/// The content of each compressed view, by its number.
pub(super) fn unpacked_views(
    json: &Value,
    buffers: &[Cow<[u8]>],
    limits: &Limits,
) -> Result<Map<usize, Vec<u8>>> {
    let views = elements(&json["bufferViews"])
        .iter()
        .map(extension_of)
        .enumerate();
    let views = views.filter_map(|(number, view)| Some((number, view?)));
    let size = |view: &Value| {
        let [count, stride] =
            ["count", "byteStride"].map(|own| index(&view[own]).unwrap_or(0) as u64);
        count.saturating_mul(stride)
    };
    let (total, limit) = (
        views
            .clone()
            .map(|own| size(own.1))
            .fold(0, u64::saturating_add),
        limits.max_unzipped_bytes,
    );
    if total > limit {
        let message = format!(
            "its buffers unpack to {total} bytes, more than the limit of {limit} (--max-unzipped-bytes)"
        );
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let unpack = |(number, view)| match unpacked(view, buffers) {
        Ok(bytes) => Ok((number, bytes)),
        Err(cause) => Err(broken(format_args!(
            "the compressed buffer view {number} {cause}"
        ))),
    };
    views.map(unpack).collect()
}

fn unpacked(view: &Value, buffers: &[Cow<[u8]>]) -> Result<Vec<u8>, &'static str> {
    /// No codec makes more bytes of one, so a short stream cannot claim much memory.
    const BEST_RATIO: usize = 1024;
    let stream = range_in(view, buffers).ok_or("reaches beyond its buffer")?;
    let (count, stride) = index(&view["count"])
        .zip(index(&view["byteStride"]))
        .ok_or("has no count or no stride")?;
    if count.saturating_mul(stride.max(1)) / BEST_RATIO > stream.len() {
        return Err("is too short for its count");
    }
    let indices = |decode: fn(&mut [u32], &[u8]) -> Result<(), _>| {
        let mut indices = vec![0; count];
        decode(&mut indices, stream).map_err(|_: indexcodec::DecodeError| "is damaged")?;
        Ok(indices
            .into_iter()
            .flat_map(|own| own.to_le_bytes().into_iter().take(stride))
            .collect())
    };
    match (view["mode"].as_str(), stride) {
        (Some("TRIANGLES"), 2 | 4) if count % 3 == 0 => indices(indexcodec::decode_index_buffer),
        (Some("INDICES"), 2 | 4) => indices(indexcodec::decode_index_sequence),
        (Some("ATTRIBUTES"), 4..=256) if stride % 4 == 0 => {
            let mut bytes = vec![0; count * stride];
            vertexcodec::decode_vertex_buffer(&mut bytes, count, stride, stream)
                .map_err(|_| "is damaged")?;
            unfilter(
                &mut bytes,
                view["filter"].as_str().unwrap_or("NONE"),
                stride,
            )?;
            Ok(bytes)
        }
        _ => Err("has an unknown mode, or a stride or count that does not fit it"),
    }
}

fn unfilter(bytes: &mut [u8], filter: &str, stride: usize) -> Result<(), &'static str> {
    fn apply<T, const N: usize>(
        bytes: &mut [u8],
        read: fn([u8; N]) -> T,
        decode: fn(&mut [T]),
        write: fn(T) -> [u8; N],
    ) {
        let (chunks, _) = bytes.as_chunks_mut();
        let mut numbers: Vec<T> = chunks.iter().copied().map(read).collect();
        decode(&mut numbers);
        chunks
            .iter_mut()
            .zip(numbers)
            .for_each(|(chunk, own)| *chunk = write(own));
    }
    match (filter, stride) {
        // These two hold only normals and animations, which are not read.
        ("NONE", _) | ("OCTAHEDRAL", 4 | 8) | ("QUATERNION", 8) => {}
        ("EXPONENTIAL", _) => apply(
            bytes,
            u32::from_le_bytes,
            vertexfilter::decode_filter_exp,
            u32::to_le_bytes,
        ),
        ("COLOR", 4) => vertexfilter::decode_filter_color8(bytes),
        ("COLOR", 8) => apply(
            bytes,
            u16::from_le_bytes,
            vertexfilter::decode_filter_color16,
            u16::to_le_bytes,
        ),
        _ => return Err("has an unknown filter, or a stride that does not fit it"),
    }
    Ok(())
}
