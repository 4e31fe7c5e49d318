//! The elements of the file as they open and close. Every one that opens is closed, unless the
//! file ends first, so damage to the markup costs only what is near it.

use std::ops::Range;

use quick_xml::Reader;
use quick_xml::errors::SyntaxError;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, Event};

use super::notes::{Notes, Place, Weight, brief};
use super::tag::{Tag, note_ampersand};
use crate::Limits;
use crate::error::{Error, ErrorKind, Result};
use crate::message::excerpt;

/// How many elements may nest for each level of [`Limits::max_depth`]. A level of a model takes up
/// to eight, and a product lies some forty deep.
const ELEMENTS_PER_LEVEL: usize = 20;
/// How many elements a closing tag may close whose own are missing.
const MOST_UNCLOSED: usize = 32;

/// Counts lines up to offsets that only rise.
pub(super) struct Lines<'a> {
    text: &'a [u8],
    line_end: u8,
    offset: usize,
    line: u32,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text: text.as_bytes(),
            line_end: if text.contains('\n') { b'\n' } else { b'\r' },
            offset: 0,
            line: 1,
        }
    }

    pub fn at(&mut self, offset: usize) -> u32 {
        let passed = self.text.get(self.offset..offset).unwrap_or_default();
        let count = memchr::memchr_iter(self.line_end, passed).count();
        self.offset += passed.len();
        self.line = self.line.saturating_add(count as u32);
        self.line
    }
}

pub(super) enum Step<'a> {
    Open(Tag<'a>),
    Close,
}

pub(super) struct Markup<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    lines: Lines<'a>,
    /// The names of the open elements.
    open: Vec<&'a str>,
    most_open: usize,
    /// How many of them are closed before anything more is read.
    closing: usize,
    /// The text since the last tag.
    content: String,
    /// Whether the last tag opened an element.
    is_in_leaf: bool,
    has_root: bool,
    has_ended: bool,
    is_truncated: bool,
}

impl<'a> Markup<'a> {
    pub fn new(text: &'a str, limits: &Limits) -> Self {
        let mut reader = Reader::from_str(text);
        let config = reader.config_mut();
        (config.check_end_names, config.allow_unmatched_ends) = (false, true);
        config.allow_dangling_amp = true;
        Self {
            text,
            reader,
            lines: Lines::new(text),
            open: Vec::new(),
            most_open: limits.depth().max(1) * ELEMENTS_PER_LEVEL,
            closing: 0,
            content: String::new(),
            is_in_leaf: false,
            has_root: false,
            has_ended: false,
            is_truncated: false,
        }
    }

    pub fn is_truncated(&self) -> bool {
        self.is_truncated
    }

    /// The text of the element that has just closed. It is empty if that had elements in it.
    pub fn content(&self) -> &str {
        &self.content
    }

    /// `None` at the end of the file, and from then on.
    pub fn next(&mut self, notes: &mut Notes) -> Result<Option<Step<'a>>> {
        self.content.clear();
        while self.closing == 0 && !self.has_ended {
            let start = self.reader.buffer_position() as usize;
            match self.reader.read_event() {
                Ok(ref event @ (Event::Start(ref tag) | Event::Empty(ref tag))) => {
                    self.closing = usize::from(matches!(event, Event::Empty(_)));
                    let end = self.reader.buffer_position() as usize - 1 - self.closing;
                    let tag = self.open(end - tag.len()..end, tag.name().0.len(), notes)?;
                    return Ok(Some(Step::Open(tag)));
                }
                Ok(Event::End(tag)) => self.close(tag.name().0, start, notes),
                Ok(Event::Text(text)) => {
                    if text.starts_with('&') {
                        note_ampersand(&text, self.place(start), notes);
                    }
                    self.add_text(&text);
                }
                Ok(Event::CData(text)) => self.add_text(&text),
                Ok(Event::GeneralRef(name)) => self.add_reference(&name, start, notes),
                Ok(Event::Eof) => self.end(start, notes),
                Ok(_) => {}
                Err(error) => self.recover(error, start, notes),
            }
        }
        if self.closing == 0 {
            return Ok(None);
        }
        self.closing -= 1;
        self.open.pop();
        self.is_in_leaf = false;
        Ok(Some(Step::Close))
    }

    /// Passes the rest of the innermost open element, and says whether it had elements or text.
    pub fn skip(&mut self, notes: &mut Notes) -> Result<bool> {
        let (depth, mut has_elements) = (self.open.len(), false);
        while self.next(notes)?.is_some() && self.open.len() >= depth {
            has_elements = true;
        }
        Ok(has_elements || !self.content.trim_ascii().is_empty())
    }

    fn place(&mut self, offset: usize) -> Place {
        Place::line(self.lines.at(offset))
    }

    fn open(&mut self, span: Range<usize>, name: usize, notes: &mut Notes) -> Result<Tag<'a>> {
        let line = self.lines.at(span.start);
        if self.open.len() == self.most_open {
            let message = format!(
                "line {line}: the XML nests deeper than the limit of {} elements, which is {ELEMENTS_PER_LEVEL} times --max-depth",
                self.most_open
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.drop_stray_text(span.start, notes);
        let content = &self.text[span];
        self.open.push(&content[..name]);
        (self.is_in_leaf, self.has_root) = (true, true);
        Ok(Tag::parse(content, name, line, notes))
    }

    fn close(&mut self, name: &str, offset: usize, notes: &mut Notes) {
        if !self.is_in_leaf {
            self.drop_stray_text(offset, notes);
        }
        let mut innermost = self.open.iter().rev().take(MOST_UNCLOSED + 1);
        let unclosed = innermost.position(|own| *own == name);
        self.closing = unclosed.map_or(0, |count| count + 1);
        if unclosed != Some(0) {
            let (place, found) = (self.place(offset), brief(name));
            match self.open.last().copied().map(brief) {
                Some(own) => {
                    notes.error(place, format_args!("expected </{own}>, found </{found}>"))
                }
                None => notes.error(place, format_args!("</{found}> closes no element")),
            }
        }
    }

    fn drop_stray_text(&mut self, offset: usize, notes: &mut Notes) {
        if !self.content.trim_ascii_start().is_empty() {
            let place = self.place(offset);
            note_stray_text(&self.content, place, notes);
        }
        self.content.clear();
    }

    /// In XML every line ends in a line feed.
    fn add_text(&mut self, mut text: &str) {
        while let Some(at) = memchr::memchr(b'\r', text.as_bytes()) {
            self.content.extend([&text[..at], "\n"]);
            text = &text[at + 1..];
            text = text.strip_prefix('\n').unwrap_or(text);
        }
        self.content += text;
    }

    fn add_reference(&mut self, name: &BytesRef, offset: usize, notes: &mut Notes) {
        if let Ok(Some(character)) = name.resolve_char_ref() {
            self.content.push(character);
        } else if let Some(text) = resolve_xml_entity(name) {
            self.content += text;
        } else {
            let written = format!("&{};", &**name);
            note_ampersand(&written, self.place(offset), notes);
            self.add_text(&written);
        }
    }

    fn recover(&mut self, error: quick_xml::Error, offset: usize, notes: &mut Notes) {
        let cause = match error {
            quick_xml::Error::IllFormed(cause) => {
                return notes.error(self.place(offset), format_args!("{cause}"));
            }
            quick_xml::Error::Syntax(cause) if cause != SyntaxError::InvalidBangMarkup => {
                "is never closed"
            }
            _ => "is not XML",
        };
        let found = excerpt(self.text.as_bytes().get(offset..).unwrap_or_default());
        let cause = format!("`{found}` {cause}, so the file reads as truncated here");
        self.give_up(offset, &cause, notes);
    }

    fn end(&mut self, offset: usize, notes: &mut Notes) {
        if self.has_root && self.open.is_empty() {
            self.drop_stray_text(offset, notes);
            self.has_ended = true;
        } else {
            let name = brief(self.open.last().unwrap_or(&""));
            let cause = format!("the file is truncated: it ends within <{name}>");
            self.give_up(offset, &cause, notes);
        }
    }

    fn give_up(&mut self, offset: usize, cause: &str, notes: &mut Notes) {
        (self.has_ended, self.is_truncated) = (true, true);
        notes.fatal(self.lines.at(offset), cause);
    }
}

pub(super) fn note_stray_text(text: &str, place: Place, notes: &mut Notes) {
    let cause = format_args!("is text where only elements belong, and is left out");
    notes.add(Weight::Warning, place, Some(text.trim_ascii()), cause);
}
