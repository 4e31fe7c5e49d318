//! Wavefront OBJ. Each `o` starts an object; groups and materials do not, since they often divide
//! one surface.

use brepsmith_kernel::{Point, Severity};

use super::text::Words;
use super::{Content, Object, as_guid};
use crate::collections::Map;
use crate::error::Result;
use crate::{Diagnostic, Limits};

/// Statements that say nothing about the faces.
const HARMLESS: [&[u8]; 16] = [
    b"vt",
    b"vn",
    b"vp",
    b"vc",
    b"g",
    b"s",
    b"mg",
    b"usemtl",
    b"mtllib",
    b"usemap",
    b"maplib",
    b"lod",
    b"bevel",
    b"c_interp",
    b"d_interp",
    b"shadow_obj",
];

pub(super) fn read(bytes: &[u8], limits: &Limits) -> Result<Content> {
    // Faces may come before their vertices, so indices are resolved at the end.
    let (mut points, mut corners, mut faces) =
        (Vec::<Point>::new(), Vec::<usize>::new(), Vec::new());
    let (mut words, mut content, mut skipped) = (Words::new(bytes), Content::default(), Vec::new());
    content.objects.push(Object::default());
    while let Some(keyword) = words.next() {
        match keyword {
            b"v" | b"V" => points.push(words.point(Words::on_line)?),
            b"f" | b"F" | b"fo" => {
                let first = corners.len();
                while let Some(word) = words.on_line() {
                    corners
                        .push(index(word, points.len()).ok_or_else(|| {
                            words.unexpected(Some(word), "the index of a vertex")
                        })?);
                }
                match corners.len() - first {
                    3.. => faces.push((content.objects.len() - 1, first..corners.len(), words.at)),
                    // Older programs write a loose edge as a face.
                    2 if words.at < bytes.len() => {
                        corners.truncate(first);
                        skipped.push(words.at);
                    }
                    _ => return Err(words.unexpected(None, "three or more corners")),
                }
                limits.allow_triangles((corners.len() - 2 * faces.len()) as u64)?;
            }
            b"o" | b"O" => {
                let line = words.rest_of_line();
                let first = line.split(|&byte| byte == b' ').next().unwrap_or_default();
                let guid = std::str::from_utf8(first).ok().and_then(as_guid);
                let name = line[guid.as_ref().map_or(0, String::len)..]
                    .trim_ascii()
                    .to_vec();
                content.objects.push(Object {
                    name: Some(name),
                    guid,
                    ..Object::default()
                });
                continue;
            }
            _ if HARMLESS
                .iter()
                .any(|harmless| harmless.eq_ignore_ascii_case(keyword)) => {}
            _ => skipped.push(words.at),
        }
        words.rest_of_line();
    }
    if let Some(&at) = skipped.first() {
        words.at = at;
        let message = words.error(match skipped.len() - 1 {
            0 => "this statement is not a face, and is not read".into(),
            more => format!("this statement and {more} more are not faces, and are not read"),
        });
        content
            .diagnostics
            .push(Diagnostic::new(Severity::Warning, message.to_string()));
    }

    let (mut own, mut current) = (Map::default(), 0);
    for (source, (object, span, at)) in (0..).zip(faces) {
        if std::mem::replace(&mut current, object) != object {
            own = Map::default();
        }
        let soup = &mut content.objects[object].soup;
        for &corner in &corners[span] {
            words.at = at;
            let point = points.get(corner).ok_or_else(|| {
                words.error(format_args!(
                    "a face uses vertex {}, but there are {}",
                    corner + 1,
                    points.len()
                ))
            })?;
            let index = *own.entry(corner).or_insert_with(|| soup.weld_point(*point));
            soup.add_corner(index);
        }
        soup.end_loop();
        soup.end_face(source);
    }
    Ok(content)
}

/// The vertex of `v`, `v/vt` or `v//vn`, from 0. A negative one counts back from the last so far.
fn index(word: &[u8], so_far: usize) -> Option<usize> {
    let number: isize = std::str::from_utf8(word.split(|&byte| byte == b'/').next()?)
        .ok()?
        .parse()
        .ok()?;
    if number < 0 {
        so_far.checked_add_signed(number)
    } else {
        (number as usize).checked_sub(1)
    }
}
