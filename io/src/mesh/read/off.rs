//! The Object File Format, with or without colours and normals.

use brepsmith_kernel::internal::math::checked;
use brepsmith_kernel::internal::soup::Soup;

use super::Content;
use super::colours::{self, Colours};
use super::text::{Words, parse};
use crate::Limits;
use crate::error::Result;
use crate::scene::Paint;

/// What the letters before `OFF` announce.
struct Layout {
    has_colours: bool,
    has_normals: bool,
    has_texture: bool,
    /// Each vertex ends in a number that divides its coordinates.
    is_homogeneous: bool,
    /// The number of coordinates follows.
    states_dimension: bool,
}

impl Layout {
    fn of(keyword: &[u8]) -> Self {
        let letters = keyword.iter().position(|byte| b"Oo".contains(byte));
        let (prefix, rest) = keyword.split_at(letters.unwrap_or(0));
        // Where all is in lower case, so is the N of normals.
        let states_dimension = prefix.ends_with(b"n") && rest.starts_with(b"OFF");
        let prefix = prefix[..prefix.len() - usize::from(states_dimension)].to_ascii_uppercase();
        Self {
            has_colours: prefix.contains(&b'C'),
            has_normals: prefix.contains(&b'N'),
            has_texture: prefix.contains(&b'T'),
            is_homogeneous: prefix.contains(&b'4'),
            states_dimension,
        }
    }
}

/// The last of the three counts is never used, and is often left out.
fn pass_edge_count(words: &mut Words) {
    let mut ahead = words.clone();
    if ahead.on_line().is_some() || ahead.next().is_some() && ahead.on_line().is_none() {
        words.next();
    }
    // More on its line is a remark, unless it is the first vertex.
    if !starts_with_numbers(words, 3) {
        words.rest_of_line();
    }
}

fn starts_with_numbers(words: &Words, count: usize) -> bool {
    let mut ahead = words.clone();
    (0..count).all(|_| ahead.on_line().and_then(parse).is_some())
}

/// Rows may go over several lines, or share one. A row that can have more than its geometry, such
/// as a colour, ends with its line.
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
    if words
        .clone()
        .next()
        .is_some_and(|word| word.eq_ignore_ascii_case(b"BINARY"))
    {
        return Err(
            words.error("this is binary OFF, which brepsmith does not read; save it as text")
        );
    }
    let Layout {
        has_colours,
        has_normals,
        has_texture,
        is_homogeneous,
        states_dimension,
    } = Layout::of(keyword);
    if states_dimension && let dimension @ (..=2 | 4..) = words.next_count()? {
        return Err(words.error(format_args!(
            "this is nOFF in {dimension} dimensions, and only 3 are read"
        )));
    }
    let (vertices, faces) = (words.next_count()?, words.next_count()?);
    limits.allow_triangles(faces)?;
    pass_edge_count(&mut words);
    words.expect_rows(vertices.saturating_add(faces));

    let (mut soup, mut colours, mut tints) = (Soup::default(), Colours::default(), Vec::new());
    for _ in 0..vertices {
        words.pass_blank_lines();
        let mut point = words.point(Words::in_row)?;
        if is_homogeneous {
            let divisor = words.in_row();
            point = checked(point / words.number(divisor)?)
                .map_err(|_| words.error("a vertex of this 4OFF file is at infinity"))?;
        }
        soup.add_point(point);
        if has_colours {
            // A normal comes first.
            (0..3)
                .filter(|_| has_normals)
                .for_each(|_| _ = words.on_line());
            tints.push(colours::on_line(&mut words).unwrap_or(Paint::PLAIN.rgba));
        }
        if words.is_lined || has_colours || has_normals || has_texture {
            words.rest_of_line();
        }
    }
    // A colour has at most four numbers. Where more follow a face, they are the next faces.
    let mut are_packed = false;
    for source in 0..faces {
        let corners = words.next_count()?;
        for _ in 0..corners {
            let word = words.in_row();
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
        are_packed = are_packed || !words.is_lined && starts_with_numbers(&words, 5);
        match (!are_packed)
            .then(|| colours::on_line(&mut words))
            .flatten()
        {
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
        if !are_packed {
            words.rest_of_line();
        }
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
