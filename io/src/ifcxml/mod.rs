//! Reads ifcXML by writing it as STEP text, which is then indexed like any other.
//!
//! One pass over the XML turns each entity into a record as its element closes. A second pass over
//! the records numbers them, and adds what only inverse attributes say. Both are linear, and
//! neither recurses.
//!
//! IFC2X3's dialect has an element for every attribute, and another in it for an entity. IFC4's has
//! XML attributes for simple values, and lets the element of an attribute be the entity. Exporters
//! mix the two, so every form is read anywhere, and the schema says what it means.

mod decode;
mod dtd;
mod envelope;
mod graph;
mod literal;
mod markup;
mod notes;
mod parts;
mod release;
mod schema;
mod tag;
mod text;
mod walk;

use envelope::Envelope;
use graph::Graph;
use markup::Markup;
use notes::Notes;

use crate::ReadOptions;
use crate::error::{Error, Result};
use crate::input::Bytes;
use crate::step::Document;

pub(crate) fn read(bytes: Bytes, options: &ReadOptions) -> Result<Document> {
    let (mut notes, mut graph) = (Notes::default(), Graph::default());
    let (header, is_whole) = {
        let text = decode::decode(&bytes, options.encoding.as_deref(), &mut notes);
        let text = dtd::expand(text, &options.limits, &mut notes)?;
        let mut markup = Markup::new(&text, &options.limits);
        let envelope = Envelope::read(&mut markup, &mut graph, &mut notes)?;
        (envelope.header(), !markup.is_truncated())
    };
    drop(bytes);
    let header = header.ok_or_else(|| match is_whole {
        true => Error::format("the ifcXML file holds no entity"),
        false => Error::format("the ifcXML file is truncated: it ends before its first entity"),
    })?;
    let numbers = graph.numbers();
    let mut text = header + "DATA;\n";
    text::write_records(&graph, &numbers, &mut text, &mut notes);
    // What is written from a truncated file must not pass for a whole one.
    if is_whole {
        text += "ENDSEC;\nEND-ISO-10303-21;\n";
    }
    let origins = graph.into_origins(&numbers, notes);
    Ok(Document::transcribed(text.into_bytes(), origins))
}
