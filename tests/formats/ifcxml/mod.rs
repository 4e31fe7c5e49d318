//! ifcXML, in both dialects and as exporters mix them.

mod bad_input;
mod entities;
mod fixture;
mod text;
mod values;
