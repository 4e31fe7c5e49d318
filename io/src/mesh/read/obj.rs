//! Wavefront OBJ. Each `o` starts an object. Groups do only if the options say so, since they often
//! divide one surface.

use std::path::Path;

use brepsmith_kernel::{Point, Severity};

use super::text::Words;
use super::{Content, Object, as_guid, colours};
use crate::collections::Map;
use crate::error::Result;
use crate::scene::Paint;
use crate::{Diagnostic, ReadOptions};

/// Statements that say nothing about the faces.
const HARMLESS: [&[u8]; 13] = [
    b"vn",
    b"vp",
    b"vc",
    b"g",
    b"s",
    b"mg",
    b"usemap",
    b"maplib",
    b"lod",
    b"bevel",
    b"c_interp",
    b"d_interp",
    b"shadow_obj",
];

pub(super) fn read(bytes: &[u8], path: &Path, options: &ReadOptions) -> Result<Content> {
    // Faces may come before their vertices, so indices are resolved at the end.
    let (mut points, mut corners, mut faces) =
        (Vec::<Point>::new(), Vec::<usize>::new(), Vec::new());
    let (mut words, mut content, mut skipped) = (Words::new(bytes), Content::default(), Vec::new());
    content.objects.push(Object::default());
    // Each material in use is numbered from 1.
    let (mut tints, mut library, mut numbers, mut material) =
        (Vec::new(), Map::default(), Map::<&[u8], u64>::default(), 0);
    let mut libraries = crate::collections::Set::default();
    // The object that faces go to, the last `o`, and the groups within that.
    let (mut object, mut outer, mut groups) = (0, 0, Map::<&[u8], usize>::default());
    while let Some(keyword) = words.next() {
        match keyword {
            b"v" | b"V" => {
                points.push(words.point(Words::on_line)?);
                if let Some(colour) = colours::on_line(&mut words) {
                    tints.resize(points.len() - 1, None);
                    tints.push(Some(colour));
                }
            }
            b"vt" | b"VT" => content.is_textured = true,
            _ if keyword.eq_ignore_ascii_case(b"usemtl") => {
                let next = numbers.len() as u64 + 1;
                material = *numbers.entry(words.rest_of_line()).or_insert(next);
                continue;
            }
            _ if keyword.eq_ignore_ascii_case(b"mtllib") => {
                // The line is one name with spaces in it, or several names.
                let line = String::from_utf8_lossy(words.rest_of_line());
                let names = [&line[..]]
                    .into_iter()
                    .chain(line.split(' '))
                    .filter(|name| libraries.insert(name.to_string()));
                library.extend(
                    names
                        .filter_map(|name| colours::library(name, path, options))
                        .flatten(),
                );
                continue;
            }
            b"f" | b"F" | b"fo" => {
                let first = corners.len();
                while let Some(word) = words.on_line() {
                    corners
                        .push(index(word, points.len()).ok_or_else(|| {
                            words.unexpected(Some(word), "the index of a vertex")
                        })?);
                }
                match corners.len() - first {
                    3.. => faces.push((object, first..corners.len(), words.at, material)),
                    // Older programs write a loose edge as a face.
                    2 if words.at < bytes.len() => {
                        corners.truncate(first);
                        skipped.push(words.at);
                    }
                    _ => return Err(words.unexpected(None, "three or more corners")),
                }
                options
                    .limits
                    .allow_triangles((corners.len() - 2 * faces.len()) as u64)?;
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
                outer = content.objects.len() - 1;
                (object, groups) = (outer, Map::default());
                continue;
            }
            b"g" | b"G" if options.groups => {
                object = match words.rest_of_line() {
                    b"" | b"default" => outer,
                    name => *groups.entry(name).or_insert_with(|| {
                        content.objects.push(Object {
                            name: Some(name.to_vec()),
                            ..Object::default()
                        });
                        content.objects.len() - 1
                    }),
                };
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

    let mut paints = Map::default();
    for (name, style) in numbers {
        paints.extend(
            library
                .get(name)
                .map(|&rgba| (style, Paint { rgba, style })),
        );
        content
            .materials
            .insert(style, String::from_utf8_lossy(name).into_owned());
    }
    let (mut own, mut current) = (Map::default(), 0);
    for (source, (object, span, at, material)) in (0..).zip(faces) {
        if std::mem::replace(&mut current, object) != object {
            own = Map::default();
        }
        let Object { soup, colours, .. } = &mut content.objects[object];
        for &corner in &corners[span.clone()] {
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
        let tinted = corners[span.clone()]
            .iter()
            .map_while(|&corner| Some((points[corner], (*tints.get(corner)?)?)));
        if tinted.clone().count() == span.len() {
            colours.add_corners(source, tinted);
        } else if let Some(&paint) = paints.get(&material) {
            colours.add_face(source, paint);
        }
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
