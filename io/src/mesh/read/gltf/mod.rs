//! glTF 2.0, binary or with its buffers beside it. Each node with a mesh is an object, in world
//! coordinates with Z up.

mod accessors;
mod buffers;
mod extensions;
mod materials;
mod members;
mod nodes;
mod pose;

use std::borrow::Cow;
use std::path::Path;

use brepsmith_kernel::internal::math::checked;
use brepsmith_kernel::internal::soup::Soup;
use buffers::{buffer, chunks};
use pose::Pose;
use serde_json::Value;

use crate::Limits;
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::read::{Content, Object, add_strip};
use crate::message::excerpt;

struct Asset<'a> {
    json: Value,
    buffers: Vec<Cow<'a, [u8]>>,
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

pub(super) fn read(bytes: &[u8], path: &Path, limits: &Limits) -> Result<Content> {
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
    let load = |entry: &Value| {
        entry["uri"]
            .as_str()
            .map_or(Ok(Cow::Borrowed(binary)), |uri| {
                buffer(uri, path).map(Cow::Owned)
            })
    };
    let asset = Asset {
        buffers: elements(&json["buffers"])
            .iter()
            .map(load)
            .collect::<Result<_>>()?,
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
        let triangles = |primitive: &Value| {
            stated(&primitive["indices"])
                .max(stated(&primitive["attributes"]["POSITION"]))
                .unwrap_or(0)
                / 3
        };
        let size = |mesh: &Value| {
            elements(&mesh["primitives"])
                .iter()
                .map(triangles)
                .fold(0, u64::saturating_add)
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

    /// Adds its triangles to an object. Returns what else it has, which is not read.
    fn primitive(
        &self,
        primitive: &Value,
        pose: &Pose,
        object: &mut Object,
    ) -> Result<Option<&'static str>> {
        let Object { soup, colours, .. } = object;
        let (mode, positions) = (
            index(&primitive["mode"]).unwrap_or(4),
            index(&primitive["attributes"]["POSITION"]),
        );
        let positions = match (mode, positions) {
            (..=3, _) => return Ok(Some("points or lines")),
            (7.., _) => return Ok(Some("primitives of an unknown mode")),
            (_, None) => return Ok(Some("primitives with no positions")),
            (_, Some(positions)) => positions,
        };
        extensions::require_plain(primitive, &self.json["accessors"][positions])?;
        let ((points, is_mirrored), base) = (
            self.posed(primitive, positions, pose)?,
            soup.points.len() as u32,
        );
        let count = points.len();
        for point in points {
            soup.add_point(checked(point).map_err(broken)?);
        }
        let indices = index(&primitive["indices"])
            .map_or(Ok((0..count).map(|i| i as f64).collect()), |indices| {
                self.accessor(indices, 1)
            })?;
        if !indices
            .iter()
            .all(|index| (0.0..count as f64).contains(index))
        {
            return Err(broken("an index is out of range"));
        }
        let (corners, mut faces): (Vec<u32>, _) = (
            indices.iter().map(|&index| base + index as u32).collect(),
            Soup::default(),
        );
        match mode {
            4 => corners
                .chunks_exact(3)
                .for_each(|triangle| _ = faces.add_face(triangle.iter().copied(), 0)),
            5 => add_strip(&mut faces, corners.iter().copied()),
            _ => corners
                .windows(2)
                .skip(1)
                .for_each(|side| _ = faces.add_face([corners[0], side[0], side[1]], 0)),
        }
        let (paint, tints) = self.colours(primitive, count);
        for &[a, b, c] in faces.corners().as_chunks().0 {
            let source = soup.face_count() as u64;
            match (&tints, paint) {
                (Some(tints), _) => colours.add_corners(
                    source,
                    [a, b, c]
                        .map(|i| (soup.points[i as usize], tints[(i - base) as usize]))
                        .into_iter(),
                ),
                (None, Some(paint)) => colours.add_face(source, paint),
                (None, None) => {}
            }
            soup.add_face(if is_mirrored { [a, c, b] } else { [a, b, c] }, source);
        }
        let has_spare = mode == 4 && corners.len() % 3 != 0;
        Ok(has_spare.then_some("corners that make no whole triangle"))
    }
}
