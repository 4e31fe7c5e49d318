//! Replaces the entities that a DOCTYPE declares. One that names a file or an address is never
//! resolved, and nor is a parameter entity or the outer part of the DTD.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::markup::Lines;
use super::notes::{Notes, Place, Weight, brief};
use crate::Limits;
use crate::collections::{Map, Set};
use crate::error::{Error, ErrorKind, Result};

/// Entities may add this share of what a zip archive may unpack to. They are for abbreviations.
const SHARE_OF_UNZIPPED: u64 = 256;

/// What each entity stands for; `None` if it is external.
type Entities<'a> = Map<&'a str, Option<String>>;

/// The text with no reference to a declared entity, and with each line where it was.
pub(super) fn expand<'a>(
    text: Cow<'a, str>,
    limits: &Limits,
    notes: &mut Notes,
) -> Result<Cow<'a, str>> {
    let Some((start, end)) = doctype(&text) else {
        return Ok(text);
    };
    let entities = declarations(&text[start..end]);
    if entities.is_empty() {
        return Ok(text);
    }
    let most = limits.max_unzipped_bytes / SHARE_OF_UNZIPPED;
    let (mut out, mut lines, mut added) = (String::from(&text[..end]), Lines::new(&text), 0);
    // The rest of the file, and of each entity that is being replaced, with its name.
    let (mut pending, mut open) = (vec![("", &text[end..])], Set::default());
    while let Some((within, rest)) = pending.pop() {
        let Some((at, name, value)) = next_reference(rest, &entities) else {
            out += rest;
            open.remove(within);
            continue;
        };
        out += &rest[..at];
        pending.push((within, &rest[at + name.len() + 2..]));
        let line = lines.at(text.len() - pending[0].1.len());
        let Some(value) = value else {
            let cause = format_args!("is an external entity, which is never read");
            notes.add(Weight::Error, Place::line(line), Some(name), cause);
            continue;
        };
        added += value.len() as u64;
        let (kind, cause) = if !open.insert(name) {
            (ErrorKind::Format, "refers to itself".into())
        } else if open.len() > limits.depth() {
            (
                ErrorKind::Limit,
                format!("is not read: {}", limits.too_deep()),
            )
        } else if added > most {
            let cause = format!(
                "takes the entities past the limit of {most} bytes, which is 1/{SHARE_OF_UNZIPPED} of --max-unzipped-bytes"
            );
            (ErrorKind::Limit, cause)
        } else {
            pending.push((name, value));
            continue;
        };
        let message = format!("line {line}: the XML entity {:?} {cause}", brief(name));
        return Err(Error::new(kind, message));
    }
    Ok(out.into())
}

/// Where the DOCTYPE starts and ends.
fn doctype(text: &str) -> Option<(usize, usize)> {
    let mut reader = Reader::from_str(text);
    loop {
        let start = reader.buffer_position() as usize;
        match reader.read_event().ok()? {
            Event::DocType(_) => return Some((start, reader.buffer_position() as usize)),
            Event::Decl(_) | Event::Comment(_) | Event::PI(_) | Event::Text(_) => {}
            _ => return None,
        }
    }
}

/// What follows a comment, a CDATA section or a processing instruction that the text starts with.
fn after_inert(text: &str) -> Option<&str> {
    let forms = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
    forms.into_iter().find_map(|(opening, closing)| {
        let inside = text.strip_prefix(opening)?;
        Some(inside.split_once(closing).unwrap_or_default().1)
    })
}

/// The content of the quotes that the text starts with, and what follows them.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    Some(text[1..].split_once(quote).unwrap_or_default())
}

fn declarations(doctype: &str) -> Entities<'_> {
    let (mut entities, mut rest) = (Entities::default(), doctype);
    while let Some(at) = rest.find(['<', '"', '\'']) {
        rest = &rest[at..];
        if let Some(after) = after_inert(rest).or_else(|| Some(quoted(rest)?.1)) {
            rest = after;
        } else if let Some(declaration) = rest.strip_prefix("<!ENTITY") {
            let words = declaration.trim_start().split_once(char::is_whitespace);
            let (name, after) = words.unwrap_or_default();
            let value = quoted(after.trim_start()).map(|(value, _)| on_one_line(value));
            if !matches!(name, "%" | "lt" | "gt" | "amp" | "quot" | "apos") {
                entities.entry(name).or_insert(value);
            }
            rest = after;
        } else {
            rest = &rest[1..];
        }
    }
    entities
}

/// A value that moves no line, and ends no attribute that it is put in.
fn on_one_line(value: &str) -> String {
    let value = value.replace("\r\n", "\n");
    match value.contains('<') {
        true => value.replace(['\r', '\n'], " "),
        false => (value.replace(['\r', '\n'], "&#10;"))
            .replace('"', "&quot;")
            .replace('\'', "&apos;"),
    }
}

/// The offset, the name and the value of the first reference to a declared entity.
fn next_reference<'a>(
    text: &'a str,
    entities: &'a Entities,
) -> Option<(usize, &'a str, Option<&'a str>)> {
    let mut rest = text;
    loop {
        rest = &rest[rest.find(['<', '&'])?..];
        if let Some(after) = rest.strip_prefix('&') {
            let (name, end) = after.split_at(after.find([';', '&', '<'])?);
            if let Some(value) = entities.get(name).filter(|_| end.starts_with(';')) {
                return Some((text.len() - rest.len(), name, value.as_deref()));
            }
        }
        rest = after_inert(rest).unwrap_or(&rest[1..]);
    }
}
