//! glTF 2.0, binary or with its buffers beside it. Each node with a mesh is an object, in world
//! coordinates with Z up.

mod accessors;
mod buffers;
mod extensions;
mod materials;
mod members;
mod meshopt;
mod nodes;
mod pose;
mod primitives;

use std::borrow::Cow;
use std::path::Path;

use buffers::{buffer, chunks};
use serde_json::Value;

use crate::collections::Map;
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::read::Content;
use crate::message::excerpt;
use crate::{Limits, ReadOptions};

struct Asset<'a> {
    json: Value,
    buffers: Vec<Cow<'a, [u8]>>,
    /// The content of each compressed buffer view.
    unpacked: Map<usize, Vec<u8>>,
    limits: &'a Limits,
}

fn broken(what: impl std::fmt::Display) -> Error {
    Error::format(format!("the glTF file is invalid: {what}"))
}

fn other_version(version: impl std::fmt::Display) -> Error {
    Error::format(format!(
        "this is glTF {version}, and brepsmith reads only glTF 2"
    ))
}

/// A whole number, which may be written as `1.0` or `1e0`.
fn index(value: &Value) -> Option<usize> {
    let whole = value
        .as_f64()
        .filter(|own| *own >= 0.0 && own.fract() == 0.0);
    whole.map(|whole| whole as usize)
}

fn elements(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    elements(value)
        .iter()
        .map(Value::as_f64)
        .collect::<Option<Vec<f64>>>()?
        .try_into()
        .ok()
}

/// The bytes that a buffer view, or the like, names.
fn range_in<'a>(view: &Value, buffers: &'a [Cow<[u8]>]) -> Option<&'a [u8]> {
    buffers
        .get(index(&view["buffer"])?)?
        .get(index(&view["byteOffset"]).unwrap_or(0)..)?
        .get(..index(&view["byteLength"])?)
}

pub(super) fn read(bytes: &[u8], path: &Path, options: &ReadOptions) -> Result<Content> {
    let limits = &options.limits;
    let [text, binary] = if bytes.starts_with(b"glTF") {
        chunks(bytes)?
    } else {
        [bytes, &[]]
    };
    let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text);
    let text = &text[..text
        .iter()
        .rposition(|&byte| byte != 0)
        .map_or(0, |last| last + 1)];
    let json: Value = serde_json::from_slice(text).map_err(|error| {
        if error.is_eof() {
            Error::format("the file is truncated")
        } else {
            broken(error)
        }
    })?;
    match json["asset"]["version"].as_str() {
        Some(version) if !version.starts_with('2') => {
            return Err(other_version(excerpt(version.as_bytes())));
        }
        // The first version had names where the second has indices, and did not always say so.
        _ if json["meshes"].is_object() => return Err(other_version("1.0")),
        _ => {}
    }
    members::require_types(&json)?;
    let unread = extensions::unread(&json)?;
    let load = |entry: &Value| match entry["uri"].as_str() {
        _ if meshopt::is_fallback(entry) => Ok(Cow::Borrowed(&[][..])),
        Some(uri) => buffer(uri, path, options).map(Cow::Owned),
        None => Ok(Cow::Borrowed(binary)),
    };
    let buffers: Vec<_> = elements(&json["buffers"])
        .iter()
        .map(load)
        .collect::<Result<_>>()?;
    let asset = Asset {
        unpacked: meshopt::unpacked_views(&json, &buffers, limits)?,
        buffers,
        json,
        limits,
    };
    asset.allow_size()?;
    let mut content = Content {
        materials: asset.material_names(),
        is_textured: !elements(&asset.json["textures"]).is_empty(),
        ..asset.objects()?
    };
    content.diagnostics.extend(unread);
    Ok(content)
}

impl Asset<'_> {
    /// Many nodes can show one mesh, so a small file can be huge. It is measured before anything is
    /// built.
    fn allow_size(&self) -> Result<()> {
        let stated = |accessor: &Value| {
            index(accessor).and_then(|i| Some(index(&self.json["accessors"][i]["count"])? as u64))
        };
        let size = |mesh: &Value| {
            // A primitive reads its points again unless they are those of the one before.
            let primitives = elements(&mesh["primitives"]);
            let count =
                |own: &Value| stated(&own["indices"]).or(stated(&own["attributes"]["POSITION"]));
            let alike = primitives.chunk_by(|a, b| {
                a["attributes"] == b["attributes"] && a["targets"] == b["targets"]
            });
            let corners = alike.map(|run| {
                let indices = run.iter().filter_map(count).fold(0, u64::saturating_add);
                indices.max(stated(&run[0]["attributes"]["POSITION"]).unwrap_or(0))
            });
            corners.fold(0, u64::saturating_add) / 3
        };
        let (sizes, mut shown): (Vec<u64>, _) = (
            elements(&self.json["meshes"]).iter().map(size).collect(),
            Vec::new(),
        );
        for mesh in elements(&self.json["nodes"])
            .iter()
            .filter_map(|node| index(&node["mesh"]))
        {
            shown.push(
                *sizes
                    .get(mesh)
                    .ok_or_else(|| broken(format_args!("mesh {mesh} is missing")))?,
            );
        }
        if shown.len() as u64 > self.limits.max_instances {
            return Err(Error::new(
                ErrorKind::Limit,
                self.limits.too_many_instances(),
            ));
        }
        self.limits
            .allow_triangles(shown.into_iter().fold(0, u64::saturating_add))
    }
}
