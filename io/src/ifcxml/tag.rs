//! An opening tag, with the attributes of ISO 10303-28 told from those of an entity.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::events::attributes::Attributes;

use super::notes::{Notes, Place, Weight, brief};

type Text<'a> = Cow<'a, str>;

/// Names go by their local part, since exporters bind any prefix to a dozen namespaces, or to none.
#[derive(Default)]
pub(super) struct Tag<'a> {
    pub prefix: &'a str,
    pub name: &'a str,
    pub line: u32,
    pub id: Option<Text<'a>>,
    /// `ref` or `href`.
    pub reference: Option<Text<'a>>,
    stated_type: Option<Text<'a>>,
    pub is_nil: bool,
    /// `pos`: the first index, and the second if it has one.
    pub position: Option<(u32, Option<u32>)>,
    /// The second number of `arraySize`.
    pub width: Option<u32>,
    pub extra_bits: u32,
    /// Prefixes and their namespaces. `schemaLocation` is here under its own name.
    pub namespaces: Vec<(&'a str, Text<'a>)>,
    /// All other attributes.
    pub values: Vec<(&'a str, Text<'a>)>,
}

/// The prefix of a name, and the rest.
pub(super) fn split_name(name: &str) -> (&str, &str) {
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) => (&name[..colon], &name[colon + 1..]),
        None => ("", name),
    }
}

fn indices(text: &str) -> Option<(u32, Option<u32>)> {
    let mut numbers = text.split_ascii_whitespace().map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next().transpose().ok()?))
}

impl<'a> Tag<'a> {
    /// From all that stands between its brackets.
    pub fn parse(content: &'a str, name_length: usize, line: u32, notes: &mut Notes) -> Self {
        let (prefix, name) = split_name(&content[..name_length]);
        let mut tag = Self {
            prefix,
            name,
            line,
            ..Self::default()
        };
        let place = Place::line(line);
        for attribute in Attributes::new(content, name_length).with_checks(false) {
            let Ok(attribute) = attribute else {
                let name = brief(name);
                let cause = "is malformed, and some of its attributes are not read";
                notes.error(place, format_args!("the tag <{name}> {cause}"));
                continue;
            };
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.unwrap_or_else(|_| {
                note_ampersand(&attribute.value, place, notes);
                attribute.value.clone()
            });
            tag.set(attribute.key.0, value);
        }
        tag
    }

    fn set(&mut self, key: &'a str, value: Text<'a>) {
        let given = |value: Text<'a>| Some(value).filter(|own| !own.trim_ascii().is_empty());
        match split_name(key) {
            ("", "xmlns") => self.namespaces.push(("", value)),
            ("xmlns", name) | (_, name @ ("schemaLocation" | "noNamespaceSchemaLocation")) => {
                self.namespaces.push((name, value))
            }
            (_, "id") => self.id = given(value),
            (_, "ref" | "href") => self.reference = given(value).or(self.reference.take()),
            (_, "type") => self.stated_type = given(value),
            (_, "nil") => self.is_nil = matches!(value.trim_ascii(), "true" | "1"),
            (_, "pos") => self.position = indices(&value),
            (_, "arraySize") => self.width = indices(&value).and_then(|(_, width)| width),
            (_, "extraBits") => self.extra_bits = value.trim_ascii().parse().unwrap_or(0),
            // These say nothing that the schema does not.
            ("xml", _) | (_, "cType" | "itemType" | "attributeType" | "path" | "proxy" | "edo") => {
            }
            (_, name) => self.values.push((name, value)),
        }
    }

    /// The name in `xsi:type`.
    pub fn stated_type(&self) -> Option<&str> {
        Some(split_name(self.stated_type.as_ref()?.trim_ascii()).1)
    }

    /// Whether it stands for no value. A reference is nil too, and so may an entity be that has
    /// no elements.
    pub fn is_unset(&self) -> bool {
        self.is_nil && self.reference.is_none() && self.id.is_none() && self.values.is_empty()
    }
}

pub(super) fn note_ampersand(text: &str, place: Place, notes: &mut Notes) {
    let cause = format_args!("has an & that starts no known reference, and is kept as it is");
    notes.add(Weight::Warning, place, Some(text), cause);
}
