//! The Object File Format, with or without colours and normals.

use brepsmith_kernel::internal::soup::Soup;

use super::Content;
use super::colours::{self, Colours};
use super::text::Words;
use crate::Limits;
use crate::error::Result;
use crate::scene::Paint;

pub(super) fn read(bytes: &[u8], limits: &Limits) -> Result<Content> {
    let mut words = Words::new(bytes);
    // The keyword may be missing, and some data sets have the first count right after it, with no
    // space.
    let keyword = words.next().unwrap_or_default();
    words.at -= keyword
        .iter()
        .rev()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let mut count = || {
        let word = words.next();
        words.count(word)
    };
    let (vertices, faces) = (count()?, count()?);
    limits.allow_triangles(faces)?;
    words.rest_of_line();

    let has = |letter: u8| {
        keyword
            .iter()
            .take_while(|byte| !b"Oo".contains(byte))
            .any(|byte| byte.eq_ignore_ascii_case(&letter))
    };
    let (has_colours, has_normals) = (has(b'C'), has(b'N'));
    let (mut soup, mut colours, mut tints) = (Soup::default(), Colours::default(), Vec::new());
    for _ in 0..vertices {
        words.pass_blank_lines();
        soup.add_point(words.point(Words::on_line)?);
        if has_colours {
            // A normal comes first.
            (0..3)
                .filter(|_| has_normals)
                .for_each(|_| _ = words.on_line());
            tints.push(colours::on_line(&mut words).unwrap_or(Paint::PLAIN.rgba));
        }
        words.rest_of_line();
    }
    for source in 0..faces {
        let word = words.next();
        let corners = words.count(word)?;
        for _ in 0..corners {
            let word = words.on_line();
            match words.count(word)? {
                index if index < vertices => soup.add_corner(index as u32),
                index => {
                    return Err(words.error(format_args!(
                        "a face uses vertex {index}, but there are {vertices}"
                    )));
                }
            }
        }
        let first = soup.corners().len() - corners as usize;
        match colours::on_line(&mut words) {
            Some(colour) => colours.add_face(source, Paint::of(colour)),
            None if tints.is_empty() => {}
            None => colours.add_corners(
                source,
                soup.corners()[first..]
                    .iter()
                    .map(|&i| (soup.points[i as usize], tints[i as usize])),
            ),
        }
        if !(soup.end_loop() && soup.end_face(source)) {
            return Err(words.error("a face has no corner"));
        }
        words.rest_of_line();
    }
    if let Some(word) = words.next() {
        return Err(words.unexpected(
            Some(word),
            &format!("the end of the file after {faces} faces"),
        ));
    }
    soup.weld_equal_points();
    let mut content = Content::from(soup);
    content.objects[0].colours = colours;
    Ok(content)
}
