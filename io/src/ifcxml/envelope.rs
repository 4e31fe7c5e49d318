//! The elements around the entities: the root, the header, and whatever names the schema.

use super::graph::Graph;
use super::markup::{Markup, Step};
use super::notes::{Notes, Place, Weight, brief};
use super::release::Release;
use super::schema::short;
use super::tag::Tag;
use super::walk::Walk;
use crate::Schema;
use crate::collections::Map;
use crate::error::{Error, Result};
use crate::guess::Guess;
use crate::step::text::quote;
use crate::step::write::list;

/// The fields of the header.
const FIELDS: [&str; 8] = [
    "documentation",
    "name",
    "time_stamp",
    "author",
    "organization",
    "preprocessor_version",
    "originating_system",
    "authorization",
];

#[derive(Default)]
pub(super) struct Envelope<'a> {
    /// The values of each of the [`FIELDS`].
    fields: [Vec<String>; 8],
    /// By the name of the schema, which one exporter gives under the namespace of another.
    declared: Option<Release>,
    /// By the namespace of each prefix.
    bound: Map<&'a str, Option<Release>>,
    /// By the innermost attribute of any kind that names one.
    mentioned: Option<Release>,
    /// By the root element, which differs between the dialects.
    likely: Option<Release>,
    /// It is settled at the first entity.
    schema: Option<Schema>,
}

impl<'a> Envelope<'a> {
    /// Reads the whole file, with its entities into the graph.
    pub fn read(markup: &mut Markup<'a>, graph: &mut Graph, notes: &mut Notes) -> Result<Self> {
        let mut envelope = Self::default();
        let mut walk = Walk::new(graph, notes);
        while let Some(step) = markup.next(walk.notes)? {
            let Step::Open(tag) = step else { continue };
            if envelope.schema.is_none() {
                envelope.take_hints(&tag)?;
            }
            let is = |name: &str| tag.name.eq_ignore_ascii_case(name);
            if is("ifcXML") || is("uos") || is("iso_10303_28") {
                continue;
            } else if is("header") || is("iso_10303_28_header") {
                envelope.read_header(&tag, markup, walk.notes)?;
            } else if is("express") || is("schema_population") || is("configuration") {
                markup.skip(walk.notes)?;
            } else if short(tag.stated_type().unwrap_or(tag.name)).is_some() {
                let schema = envelope.settle(&tag, walk.notes);
                walk.read(tag, schema, markup)?;
            } else {
                let name = brief(tag.name);
                let cause = format_args!("<{name}> is no part of ifcXML, and is left out");
                walk.notes.warn(Place::line(tag.line), cause);
            }
        }
        Ok(envelope)
    }

    fn take_hints(&mut self, tag: &Tag<'a>) -> Result<()> {
        for (prefix, namespace) in &tag.namespaces {
            let release = Release::named_in(namespace);
            self.bound.insert(prefix, release);
            self.mentioned = release.or(self.mentioned);
        }
        for (name, value) in &tag.values {
            match *name {
                "schema_name" | "schema_identifier" | "schema" => {
                    self.declared = Release::named_in(value).or(self.declared)
                }
                "configuration" | "express" => {
                    self.mentioned = self.mentioned.or_else(|| Release::named_in(value))
                }
                _ => {}
            }
        }
        if self.likely.is_none() {
            self.likely = Some(self.likely_under(tag)?);
        }
        Ok(())
    }

    /// Refuses a root that is not one of ifcXML.
    fn likely_under(&self, root: &Tag) -> Result<Release> {
        let advice = match &root.name.to_ascii_lowercase()[..] {
            "ifcxml" => return Ok(Release::IFC4),
            "iso_10303_28" | "uos" => return Ok(Release::IFC2X3),
            "ifc" => "; it may be a listing of properties from IfcConvert, which has no geometry",
            name => match self.namespace_of(root).filter(|_| short(name).is_some()) {
                Some(release) => return Ok(release),
                None => "",
            },
        };
        Err(Error::format(format!(
            "line {}: this XML is not ifcXML: its root is {:?}, not \"ifcXML\" or \"iso_10303_28\"{advice}",
            root.line,
            brief(root.name)
        )))
    }

    fn namespace_of(&self, tag: &Tag) -> Option<Release> {
        *self.bound.get(tag.prefix)?
    }

    fn settle(&mut self, entity: &Tag, notes: &mut Notes) -> Schema {
        if let Some(schema) = self.schema {
            return schema;
        }
        let named = self.declared.or(self.namespace_of(entity));
        let named = named.or(self.mentioned);
        let schema = named.or(self.likely).unwrap_or(Release::IFC4).schema();
        let taken = Release::of(schema);
        if named != Some(taken) {
            let named = named.map_or("no schema".into(), |release| release.to_string());
            let cause = format_args!("the file names {named}, and is nearest to {taken}");
            let guess = Weight::Guess(Guess::NearestSchema);
            notes.add(guess, Place::line(entity.line), None, cause);
        }
        *self.schema.insert(schema)
    }

    fn read_header(&mut self, header: &Tag, markup: &mut Markup, notes: &mut Notes) -> Result<()> {
        for (name, value) in &header.values {
            self.set_field(name, value, header.line, notes);
        }
        // The text of a field may lie deeper, as an author's name and address do.
        let mut open: Vec<Tag> = Vec::new();
        while let Some(step) = markup.next(notes)? {
            match (step, open.first()) {
                (Step::Open(tag), _) => open.push(tag),
                (Step::Close, None) => break,
                (Step::Close, Some(field)) => {
                    self.set_field(field.name, markup.content(), field.line, notes);
                    open.pop();
                }
            }
        }
        Ok(())
    }

    fn set_field(&mut self, name: &str, text: &str, line: u32, notes: &mut Notes) {
        match FIELDS.iter().position(|own| own.eq_ignore_ascii_case(name)) {
            _ if text.trim_ascii().is_empty() => {}
            Some(at) => self.fields[at].push(text.trim_ascii().into()),
            None => notes.warn(
                Place::line(line),
                format_args!("the header has no field {}; it is left out", brief(name)),
            ),
        }
    }

    /// The start of the STEP text, up to its data; `None` if there was no entity.
    pub fn header(&self) -> Option<String> {
        let schema = self.schema?.identifier();
        let several = |at: usize| match &self.fields[at][..] {
            [] => "('')".into(),
            values => list(values.iter().map(|value| quote(value))),
        };
        let [description, authors, organizations] = [0, 3, 4].map(several);
        let [name, time, preprocessor, system, authorization] =
            [1, 2, 5, 6, 7].map(|at| quote(&self.fields[at].join(", ")));
        Some(format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION({description},'2;1');\n\
             FILE_NAME({name},{time},{authors},{organizations},{preprocessor},{system},{authorization});\n\
             FILE_SCHEMA(('{schema}'));\nENDSEC;\n"
        ))
    }
}
