//! Reads mesh files as people really save them. Each format gives named soups; this file makes
//! shells of them.

mod colours;
mod gltf;
mod obj;
mod off;
mod ply;
mod stl;
mod text;
mod three_mf;

use std::path::Path;

use brepsmith_kernel::internal::body::{Precision, join};
use brepsmith_kernel::internal::soup::Soup;
use brepsmith_kernel::{Closure, Shell};
use colours::Colours;
use encoding_rs::Encoding;

use super::{MeshFile, MeshObject};
use crate::collections::Map;
use crate::error::{Error, Result};
use crate::guess::Guess;
use crate::input::Format;
use crate::product::{global_id, is_global_id};
use crate::{Diagnostic, ProductInfo, ReadOptions};

/// Faces whose equal points are welded, with what the file says of them.
#[derive(Default)]
struct Object {
    /// In an encoding that the file does not name.
    name: Option<Vec<u8>>,
    guid: Option<String>,
    soup: Soup,
    colours: Colours,
    /// Whether the file says that it need not be closed.
    may_be_open: bool,
}

/// The name and the GlobalId of an object, its faces, their colours and what it claims to be.
type Stitched = (Option<String>, Option<String>, Shell, Colours, Closure);

/// What a reader found.
#[derive(Default)]
pub(crate) struct Content {
    objects: Vec<Object>,
    diagnostics: Vec<Diagnostic>,
    /// The name of each material that has one, by the number in its [`Paint`](crate::scene::Paint).
    materials: Map<u64, String>,
    is_textured: bool,
    /// Metres in the unit that the file states.
    unit: Option<f64>,
}

impl From<Soup> for Content {
    fn from(soup: Soup) -> Self {
        Self {
            objects: vec![Object {
                soup,
                ..Object::default()
            }],
            ..Self::default()
        }
    }
}

pub(crate) fn parse(
    bytes: &[u8],
    format: Format,
    path: &Path,
    options: &ReadOptions,
) -> Result<Content> {
    let limits = &options.limits;
    match format {
        Format::BinaryStl => stl::binary(bytes, limits),
        Format::TextStl => stl::text(bytes, limits),
        Format::Obj => obj::read(bytes, path, options),
        Format::Ply => ply::read(bytes, limits),
        Format::Off => off::read(bytes, limits),
        Format::ThreeMf => three_mf::read(bytes, limits),
        _ => gltf::read(bytes, path, options),
    }
}

pub(crate) fn stitch(
    content: Content,
    format: Format,
    path: &Path,
    options: &ReadOptions,
) -> Result<MeshFile> {
    let Content {
        mut objects,
        mut diagnostics,
        materials,
        is_textured,
        unit,
    } = content;
    objects.retain(|object| object.soup.face_count() > 0);
    if objects.is_empty() {
        return Err(Error::format("the file holds no face"));
    }
    let legacy = legacy_encoding(&objects, options, &mut diagnostics)?;
    let decode = |name| {
        String::from_utf8(name).unwrap_or_else(|raw| legacy.decode(raw.as_bytes()).0.into_owned())
    };
    let mut parts: Vec<_> = objects
        .into_iter()
        .map(|object| {
            (
                object.name.map(decode),
                object.guid,
                object.soup.into_shell(),
                object.colours,
                if object.may_be_open {
                    Closure::Unstated
                } else {
                    Closure::Closed
                },
            )
        })
        .collect();
    // CAD programs write each surface of one solid as an object of its own.
    if parts.len() > 1
        && !(options.groups && format == Format::Obj)
        && parts
            .iter()
            .all(|(_, guid, shell, ..)| guid.is_none() && !shell.is_closed())
    {
        let mut whole = join(parts.iter().map(|(_, _, shell, ..)| shell), true);
        if whole.is_closed() {
            let written = format!(
                "its {} objects are open, and close up together",
                parts.len()
            );
            diagnostics.push(Guess::JoinedObjects.because(written));
            // In glTF and 3MF each object counts its faces from 0.
            let (mut all, mut offsets, restarts) = (
                Colours::default(),
                Vec::new(),
                matches!(format, Format::Glb | Format::Gltf | Format::ThreeMf),
            );
            for (_, _, shell, colours, _) in parts {
                let offset = if restarts { offsets.len() as u64 } else { 0 };
                all.append(colours, offset);
                offsets.extend(std::iter::repeat_n(offset, shell.faces().len()));
            }
            let mut offsets = offsets.into_iter();
            whole.map_sources(|source| source + offsets.next().unwrap_or(0));
            parts = vec![(None, None, whole, all, Closure::Closed)];
        }
    }
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let object = |((name, guid, shell, colours, closure), id): (Stitched, u64)| {
        let name = name
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| stem.to_string());
        let guid = guid.unwrap_or_else(|| global_id(&format!("{id} {name}")));
        let info = ProductInfo {
            id,
            guid,
            type_name: "Mesh".into(),
            name: Some(name),
        };
        let painting = colours.into_painting(shell.faces().len());
        MeshObject {
            painting,
            ..MeshObject::new(info, shell, closure)
        }
    };
    let unit = unit.unwrap_or(options.unit.metres());
    Ok(MeshFile {
        objects: parts.into_iter().zip(1..).map(object).collect(),
        unit,
        precision: Some(Precision::new(None, unit)),
        diagnostics,
        materials,
        is_textured,
    })
}

/// The encoding of the names that are not UTF-8. A guess is reported.
fn legacy_encoding(
    objects: &[Object],
    options: &ReadOptions,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<&'static Encoding> {
    if let Some(label) = &options.encoding {
        return Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Error::usage(format!("{label:?} is not an encoding")));
    }
    let names = objects.iter().filter_map(|object| object.name.as_deref());
    let names: Vec<&[u8]> = names
        .filter(|name| std::str::from_utf8(name).is_err())
        .take(2000)
        .collect();
    if names.is_empty() {
        return Ok(encoding_rs::UTF_8);
    }
    let guess = crate::step::encoding_of(std::iter::once(&names.join(&b' ')[..]));
    diagnostics.push(Guess::of_encoding(guess));
    Ok(guess)
}

/// The text if it is a GlobalId, as in the files that brepsmith writes.
fn as_guid(text: &str) -> Option<String> {
    is_global_id(text).then(|| text.to_string())
}

/// Adds the triangles of a strip, without those that only turn it round a corner.
fn add_strip(soup: &mut Soup, strip: impl Iterator<Item = u32>) {
    for (i, corners) in strip.collect::<Vec<u32>>().windows(3).enumerate() {
        let [a, b, c] = [corners[i % 2], corners[1 - i % 2], corners[2]];
        if a != b && b != c && c != a {
            soup.add_face([a, b, c], soup.face_count() as u64);
        }
    }
}
