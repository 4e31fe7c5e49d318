//! Words and numbers of the text formats, with errors that name the line.

use brepsmith_kernel::Point;
use brepsmith_kernel::internal::math::MAX_COORDINATE;

use crate::error::{Error, Result};
use crate::message::{excerpt, line_of};

/// An offset into a text. Spaces include no-break ones, and a backslash at the end of a line joins
/// it to the next.
#[derive(Clone)]
pub(super) struct Words<'a> {
    bytes: &'a [u8],
    pub at: usize,
    /// Whether each row of data is one line.
    pub is_lined: bool,
}

/// A number, also with the decimal comma that some locales leak into these formats.
pub(super) fn parse(word: &[u8]) -> Option<f64> {
    let with_point = || {
        word.iter()
            .map(|&byte| if byte == b',' { b'.' } else { byte })
            .collect::<Vec<u8>>()
    };
    fast_float2::parse(word)
        .or_else(|_| fast_float2::parse(with_point()))
        .ok()
}

impl<'a> Words<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            is_lined: false,
            at: if bytes.starts_with(b"\xef\xbb\xbf") {
                3
            } else {
                0
            },
        }
    }

    #[inline]
    fn space_at(&self, at: usize) -> usize {
        match self.bytes[at..] {
            [b'\n' | b'\r', ..] => 0,
            [..=b' ', ..] => 1,
            [b'\\', b'\r', b'\n', ..] => 3,
            [0xc2, 0xa0, ..] | [b'\\', b'\n' | b'\r', ..] => 2,
            _ => 0,
        }
    }

    /// The next word on this line. A `#` starts a comment.
    #[inline]
    pub fn on_line(&mut self) -> Option<&'a [u8]> {
        while let length @ 1.. = self.space_at(self.at) {
            self.at += length;
        }
        let start = self.at;
        while self.bytes.get(self.at).is_some_and(|&byte| {
            byte > b' '
                && byte != b'#'
                && (!matches!(byte, b'\\' | 0xc2) || self.space_at(self.at) == 0)
        }) {
            self.at += 1;
        }
        (self.at > start).then(|| &self.bytes[start..self.at])
    }

    /// The rest of this line, which is passed.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        let length = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        self.at += length
            + if rest[length..].starts_with(b"\r\n") {
                2
            } else {
                usize::from(length < rest.len())
            };
        rest[..length].trim_ascii()
    }

    /// The next word, on whatever line.
    #[inline]
    pub fn next(&mut self) -> Option<&'a [u8]> {
        loop {
            match self.on_line() {
                None if self.at < self.bytes.len() => _ = self.rest_of_line(),
                word => return word,
            }
        }
    }

    /// Moves on to the next word, without taking it.
    pub fn pass_blank_lines(&mut self) {
        let length = self.next().map_or(0, <[u8]>::len);
        self.at -= length;
    }

    /// Says that so many rows follow. If there is a line for each, then no row goes on in the next,
    /// and one that is too short is found where it is.
    pub fn expect_rows(&mut self, rows: u64) {
        let mut ahead = self.clone();
        let lines = std::iter::from_fn(|| ahead.next().map(|_| ahead.rest_of_line()));
        self.is_lined = lines.count() as u64 == rows;
    }

    /// The next word of a row.
    #[inline]
    pub fn in_row(&mut self) -> Option<&'a [u8]> {
        if self.is_lined {
            self.on_line()
        } else {
            self.next()
        }
    }

    /// The next word, which must be a whole number.
    pub fn next_count(&mut self) -> Result<u64> {
        let word = self.next();
        self.count(word)
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::format(format!("line {}: {cause}", line_of(self.bytes, self.at)))
    }

    /// Says that `word` is not what was `expected`.
    pub fn unexpected(&self, word: Option<&[u8]>, expected: &str) -> Error {
        match word {
            Some(word) => self.error(format_args!(
                "expected {expected}, found `{}`",
                excerpt(word)
            )),
            None if self.clone().next().is_none() => {
                self.error(format_args!("the file is truncated: expected {expected}"))
            }
            None => self.error(format_args!(
                "expected {expected}, found the end of the line"
            )),
        }
    }

    /// Any number, finite or not.
    pub fn number(&self, word: Option<&[u8]>) -> Result<f64> {
        word.and_then(parse)
            .ok_or_else(|| self.unexpected(word, "a number"))
    }

    pub fn count(&self, word: Option<&[u8]>) -> Result<u64> {
        let whole = word
            .and_then(parse)
            .filter(|value| *value >= 0.0 && value.fract() == 0.0);
        whole
            .map(|value| value as u64)
            .ok_or_else(|| self.unexpected(word, "a whole number"))
    }

    /// Three coordinates, each taken by `word`.
    #[inline]
    pub fn point(&mut self, word: impl Fn(&mut Self) -> Option<&'a [u8]>) -> Result<Point> {
        let mut point = Point::origin();
        for coordinate in point.iter_mut() {
            let text = word(self);
            *coordinate = text
                .and_then(parse)
                .filter(|value| value.abs() <= MAX_COORDINATE)
                .ok_or_else(|| self.unexpected(text, "a finite number"))?;
        }
        Ok(point)
    }
}
