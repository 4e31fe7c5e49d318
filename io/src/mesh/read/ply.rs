//! The Polygon File Format: text, or binary in either byte order, with any further elements and
//! properties.

use brepsmith_kernel::internal::math::checked;
use brepsmith_kernel::internal::soup::Soup;
use brepsmith_kernel::{Point, Severity};

use super::Content;
use super::colours::Colours;
use super::text::Words;
use crate::error::{Error, Result};
use crate::guess::Guess;
use crate::scene::Paint;
use crate::{Diagnostic, Limits};

#[derive(Clone, Copy)]
enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

struct Property {
    name: Vec<u8>,
    /// The type of its length, if it is a list.
    length: Option<Scalar>,
    value: Scalar,
}

impl Property {
    fn is_corners(&self) -> bool {
        matches!(&self.name[..], b"vertex_indices" | b"vertex_index")
    }

    /// Which channel of a colour it is, if any, and its value at full strength.
    fn channel(&self) -> Option<(usize, f64)> {
        let name = self.name.strip_prefix(b"diffuse_").unwrap_or(&self.name);
        let channel = [&b"red"[..], b"green", b"blue", b"alpha"]
            .iter()
            .position(|own| *own == name)?;
        let full = match self.value {
            Scalar::Float(_) => 1.0,
            Scalar::Unsigned(2) => 65535.0,
            _ => 255.0,
        };
        Some((channel, full))
    }
}

struct Element {
    name: Vec<u8>,
    count: u64,
    properties: Vec<Property>,
}

/// The data after the header.
struct Values<'a> {
    bytes: &'a [u8],
    words: Words<'a>,
    /// `None` for text.
    big_endian: Option<bool>,
    /// The ends of the rows that have more values than properties.
    overlong: Vec<usize>,
}

impl Values<'_> {
    #[inline]
    fn next(&mut self, scalar: Scalar) -> Result<f64> {
        let Some(big_endian) = self.big_endian else {
            let word = self.words.in_row();
            return self.words.number(word);
        };
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = scalar;
        let truncated =
            || Error::format("the file is truncated: it has less data than its header states");
        let raw = self
            .bytes
            .get(self.words.at..self.words.at + size)
            .ok_or_else(truncated)?;
        self.words.at += size;
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = if big_endian {
            raw.iter().fold(0, append)
        } else {
            raw.iter().rev().fold(0, append)
        };
        Ok(match scalar {
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }

    fn end_row(&mut self) {
        if self.words.is_lined {
            self.overlong
                .extend(self.words.on_line().map(|_| self.words.at));
            self.words.rest_of_line();
            self.words.pass_blank_lines();
        }
    }

    /// The warning that some rows were too long.
    fn surplus(&mut self) -> Option<Diagnostic> {
        self.words.at = *self.overlong.first()?;
        let written = match self.overlong.len() {
            1 => "this row has".into(),
            count => format!("this row and {} more have", count - 1),
        };
        let written = self.words.error(format_args!(
            "{written} values that the header does not declare"
        ));
        Some(Guess::ExtraValues.because(written))
    }

    fn error(&self, element: &Element, row: u64, cause: &str) -> Error {
        let message = format!(
            "{} {} {cause}",
            crate::message::excerpt(&element.name),
            row + 1
        );
        if self.big_endian.is_none() {
            self.words.error(message)
        } else {
            Error::format(message)
        }
    }
}

fn scalar(words: &Words, word: Option<&[u8]>) -> Result<Scalar> {
    Ok(match &word.unwrap_or_default().to_ascii_lowercase()[..] {
        b"char" | b"int8" => Scalar::Signed(1),
        b"uchar" | b"uint8" => Scalar::Unsigned(1),
        b"short" | b"int16" => Scalar::Signed(2),
        b"ushort" | b"uint16" => Scalar::Unsigned(2),
        b"int" | b"int32" => Scalar::Signed(4),
        b"uint" | b"uint32" => Scalar::Unsigned(4),
        b"int64" => Scalar::Signed(8),
        b"uint64" => Scalar::Unsigned(8),
        b"float" | b"float32" => Scalar::Float(4),
        b"double" | b"float64" => Scalar::Float(8),
        _ => return Err(words.unexpected(word, "the type of a property")),
    })
}

fn header(bytes: &[u8]) -> Result<(Vec<Element>, Values<'_>)> {
    let (mut words, mut elements, mut big_endian) =
        (Words::new(bytes), Vec::<Element>::new(), None);
    loop {
        let keyword = words
            .next()
            .ok_or_else(|| words.unexpected(None, "`end_header`"))?
            .to_ascii_lowercase();
        let mut line = words.clone();
        let [first, second, third, fourth] = std::array::from_fn(|_| line.on_line());
        let lower = |word: Option<&[u8]>| word.unwrap_or_default().to_ascii_lowercase();
        match (&keyword[..], &lower(first)[..]) {
            (b"format", b"ascii") => {}
            (b"format", order @ (b"binary_little_endian" | b"binary_big_endian")) => {
                big_endian = Some(order == b"binary_big_endian")
            }
            (b"format", _) => return Err(words.unexpected(first, "a known format")),
            (b"element", name) => elements.push(Element {
                name: name.to_vec(),
                count: words.count(second)?,
                properties: Vec::new(),
            }),
            (b"property", kind) => {
                let property = match kind {
                    b"list" => Property {
                        name: lower(fourth),
                        length: Some(scalar(&words, second)?),
                        value: scalar(&words, third)?,
                    },
                    _ => Property {
                        name: lower(second),
                        length: None,
                        value: scalar(&words, first)?,
                    },
                };
                elements
                    .last_mut()
                    .ok_or_else(|| words.error("a property comes before any element"))?
                    .properties
                    .push(property);
            }
            _ => {}
        }
        words.rest_of_line();
        if keyword == b"end_header" {
            let rows = elements
                .iter()
                .filter(|element| !element.properties.is_empty());
            let rows = rows.fold(0, |sum: u64, element| sum.saturating_add(element.count));
            if big_endian.is_none() {
                words.expect_rows(rows);
                words.pass_blank_lines();
            }
            let overlong = Vec::new();
            return Ok((
                elements,
                Values {
                    bytes,
                    words,
                    big_endian,
                    overlong,
                },
            ));
        }
    }
}

pub(super) fn read(bytes: &[u8], limits: &Limits) -> Result<Content> {
    let (elements, mut values) = header(bytes)?;
    let named = |name: &'static [u8]| elements.iter().filter(move |element| element.name == name);
    let [vertices, faces] = [&b"vertex"[..], b"face"]
        .map(|name| named(name).fold(0, |sum: u64, element| sum.saturating_add(element.count)));
    limits.allow_triangles(faces)?;
    if named(b"vertex").any(|element| {
        [b"x", b"y", b"z"]
            .iter()
            .any(|axis| element.properties.iter().all(|own| own.name != *axis))
    }) {
        return Err(Error::format("the header gives vertices no x, y and z"));
    }
    let lacks_corners = |element: &Element| !element.properties.iter().any(Property::is_corners);
    if faces > 0 && named(b"face").any(lacks_corners) {
        return Err(Error::format("the header gives faces no vertex_indices"));
    }
    let (mut soup, mut indices) = (Soup::default(), Vec::new());
    // Faces may come before their vertices, so the colours of corners are looked up at the end.
    let (mut colours, mut tints, mut tinted_faces) = (Colours::default(), Vec::new(), Vec::new());
    let has_tints = named(b"vertex")
        .flat_map(|element| &element.properties)
        .any(|own| own.channel().is_some());
    for element in elements
        .iter()
        .filter(|element| !element.properties.is_empty())
    {
        for row in 0..element.count {
            let (mut point, mut colour) = (Point::origin(), None);
            indices.clear();
            for property in &element.properties {
                let length = property
                    .length
                    .map_or(Ok(1.0), |scalar| values.next(scalar))?;
                for _ in 0..length as u64 {
                    let value = values.next(property.value)?;
                    match &property.name[..] {
                        &[axis @ b'x'..=b'z'] => point[usize::from(axis - b'x')] = value,
                        _ if property.is_corners() => indices.push(value),
                        _ => {
                            if let Some((channel, full)) = property.channel() {
                                colour.get_or_insert([0, 0, 0, 255])[channel] =
                                    (value / full * 255.0).round() as u8;
                            }
                        }
                    }
                }
            }
            let first = soup.corners().len();
            let is_strip = element.name == b"tristrips";
            let is_vertex =
                |index: &f64| (0.0..vertices as f64).contains(index) && index.fract() == 0.0;
            if !indices
                .iter()
                .all(|index| is_vertex(index) || (is_strip && *index == -1.0))
            {
                return Err(values.error(element, row, "uses a vertex that is not there"));
            }
            match &element.name[..] {
                b"vertex" => {
                    _ = soup.add_point(
                        checked(point).map_err(|_| values.error(element, row, "is not finite"))?,
                    )
                }
                b"face" if !soup.add_face(indices.iter().map(|&index| index as u32), row) => {
                    return Err(values.error(element, row, "has no corner"));
                }
                b"tristrips" => indices
                    .split(|&index| index < 0.0)
                    .for_each(|strip| super::add_strip(&mut soup, strip.iter().map(|&i| i as u32))),
                _ => {}
            }
            match (&element.name[..], colour) {
                (b"vertex", _) if has_tints => tints.push(colour.unwrap_or(Paint::PLAIN.rgba)),
                (b"face", _) if has_tints => {
                    tinted_faces.push((row, first..soup.corners().len(), colour))
                }
                (b"face", Some(colour)) => colours.add_face(row, Paint::of(colour)),
                _ => {}
            }
            values.end_row();
        }
    }
    for (source, span, own) in tinted_faces {
        let corners = soup.corners()[span]
            .iter()
            .map(|&i| (soup.points[i as usize], tints[i as usize]));
        // Where a file has both, its vertices are white if the faces are what is meant.
        match own.filter(|_| {
            corners
                .clone()
                .all(|(_, tint)| tint == [255; 4] || tint == Paint::PLAIN.rgba)
        }) {
            Some(colour) => colours.add_face(source, Paint::of(colour)),
            None => colours.add_corners(source, corners),
        }
    }
    let end = values.words.at;
    if let Some(word) = values.words.next().filter(|_| values.big_endian.is_none()) {
        return Err(values.words.unexpected(
            Some(word),
            "the end of the file after the rows that its header states",
        ));
    }
    soup.weld_equal_points();
    let (mut content, unread) = (
        Content::from(soup),
        bytes[end..].iter().any(|&byte| byte > b' '),
    );
    content.objects[0].colours = colours;
    content.diagnostics.extend(values.surplus());
    if unread && values.big_endian.is_some() {
        let message = format!(
            "{} bytes follow the rows that the header states, and are not read",
            bytes.len() - end
        );
        content
            .diagnostics
            .push(Diagnostic::new(Severity::Warning, message));
    }
    Ok(content)
}
