//! The elements of an XML part, one after another, with errors that name the part and the line.
//!
//! A DTD is refused, so no entity but the five of XML itself is ever resolved.

use std::borrow::Cow;
use std::fmt::Display;

use encoding_rs::{Encoding, UTF_8};
use quick_xml::errors::SyntaxError;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{NamespaceResolver, QName, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

use crate::error::{Error, Result};
use crate::message::{excerpt, line_of, one_line};

/// A place in a part.
#[derive(Clone, Copy)]
struct Spot<'a> {
    part: &'a str,
    text: &'a [u8],
    offset: usize,
}

impl Spot<'_> {
    fn error(self, cause: impl Display) -> Error {
        error_at(self.part, self.text, self.offset, cause)
    }
}

pub(super) fn error_at(part: &str, text: &[u8], offset: usize, cause: impl Display) -> Error {
    let line = line_of(text, offset);
    Error::format(one_line(&format!("{part}, line {line}: {cause}")))
}

/// An element, as far as its opening tag tells.
pub(super) struct Element<'a> {
    /// How many others it lies in.
    pub depth: usize,
    pub namespace: &'a str,
    pub name: &'a str,
    tag: &'a BytesStart<'a>,
    resolver: &'a NamespaceResolver,
    spot: Spot<'a>,
}

/// An attribute that was asked for, and may be missing.
pub(super) struct Value<'a> {
    element: &'a Element<'a>,
    name: &'static str,
    pub text: Option<Cow<'a, str>>,
}

fn uri(resolved: ResolveResult<'_>) -> &str {
    match resolved {
        ResolveResult::Bound(namespace) => namespace.0,
        _ => "",
    }
}

/// A part as UTF-8, with no byte order mark.
pub(super) fn in_utf8(mut bytes: Vec<u8>) -> Vec<u8> {
    match Encoding::for_bom(&bytes) {
        Some((encoding, mark)) if encoding == UTF_8 => _ = bytes.drain(..mark),
        Some((encoding, _)) => return encoding.decode(&bytes).0.into_owned().into_bytes(),
        None => {}
    }
    bytes
}

/// Visits each element in the order of the text. There is at least one, or an error.
pub(super) fn each_element(
    part: &str,
    text: &[u8],
    mut visit: impl FnMut(&Element) -> Result<()>,
) -> Result<()> {
    let at = |offset| Spot { part, text, offset };
    let truncated = || at(text.len()).error("the part is truncated");
    let whole = str::from_utf8(text).map_err(|error| match error.error_len() {
        Some(_) => at(error.valid_up_to()).error("the text is not UTF-8"),
        None => truncated(),
    })?;
    let (mut reader, mut depth, mut has_root) = (NsReader::from_str(whole), 0_usize, false);
    loop {
        let spot = at(reader.buffer_position() as usize);
        let event = reader.read_event().map_err(|error| match error {
            quick_xml::Error::Syntax(cause) if cause != SyntaxError::InvalidBangMarkup => {
                spot.error(format_args!("the part is truncated: {cause}"))
            }
            cause => spot.error(cause),
        })?;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                if depth == 0 && std::mem::replace(&mut has_root, true) {
                    return Err(spot.error("there is a second root element"));
                }
                let resolver = reader.resolver();
                let (namespace, name) = resolver.resolve_element(tag.name());
                visit(&Element {
                    depth,
                    namespace: uri(namespace),
                    name: name.into_inner(),
                    tag,
                    resolver,
                    spot,
                })?;
                depth += usize::from(matches!(event, Event::Start(_)));
            }
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::DocType(_) => return Err(spot.error("3MF allows no DTD, and none is read")),
            Event::Eof if depth > 0 || !has_root => return Err(truncated()),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

impl<'a> Element<'a> {
    pub fn error(&self, cause: impl Display) -> Error {
        self.spot.error(cause)
    }

    /// Where it starts in the part.
    pub fn offset(&self) -> usize {
        self.spot.offset
    }

    /// Its name as it is written.
    pub fn label(&self) -> String {
        format!("<{}>", excerpt(self.tag.name().0.as_bytes()))
    }

    /// The namespace that a prefix stands for here, or nothing.
    pub fn namespace_of(&self, prefix: &str) -> &str {
        uri(self
            .resolver
            .resolve_attribute(QName(&format!("{prefix}:_")))
            .0)
    }

    /// The attributes with some names.
    pub fn values<const N: usize>(&'a self, names: [&'static str; N]) -> Result<[Value<'a>; N]> {
        self.values_and(names, |_, _, _| {})
    }

    /// The same. `other` is given the namespace, the name and the value of each of the rest.
    pub fn values_and<const N: usize>(
        &'a self,
        names: [&'static str; N],
        mut other: impl FnMut(&str, &str, Cow<'a, str>),
    ) -> Result<[Value<'a>; N]> {
        let mut values = names.map(|name| Value {
            element: self,
            name,
            text: None,
        });
        let malformed = |cause: quick_xml::Error| {
            self.error(format_args!("{} is malformed: {cause}", self.label()))
        };
        for attribute in self.tag.attributes() {
            let attribute = attribute.map_err(|cause| malformed(cause.into()))?;
            let text = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(malformed)?;
            match values.iter_mut().find(|own| own.name == attribute.key.0) {
                Some(value) => value.text = Some(text),
                None if attribute.key.as_namespace_binding().is_some() => {}
                None => {
                    let (namespace, name) = self.resolver.resolve_attribute(attribute.key);
                    other(uri(namespace), name.into_inner(), text);
                }
            }
        }
        Ok(values)
    }
}

impl Value<'_> {
    /// What `parse` makes of it, if it is there. Fails if that is not what was `expected`.
    pub fn optional<T>(
        &self,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(text) = &self.text else {
            return Ok(None);
        };
        parse(text.trim_ascii()).map(Some).ok_or_else(|| {
            self.element.error(format_args!(
                "expected {expected} for `{}` of {}, found `{}`",
                self.name,
                self.element.label(),
                excerpt(text.as_bytes())
            ))
        })
    }

    /// The same, and fails if it is missing.
    pub fn required<T>(&self, expected: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T> {
        let Self { element, name, .. } = self;
        self.optional(expected, parse)?
            .ok_or_else(|| element.error(format_args!("{} has no `{name}`", element.label())))
    }

    pub fn optional_index(&self) -> Result<Option<u32>> {
        self.optional("a whole number", |text| text.parse().ok())
    }

    pub fn index(&self) -> Result<u32> {
        self.required("a whole number", |text| text.parse().ok())
    }

    /// Its text, unless that is blank.
    pub fn words(self) -> Option<String> {
        self.text
            .filter(|text| !text.trim().is_empty())
            .map(Cow::into_owned)
    }
}
