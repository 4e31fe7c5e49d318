//! The colours of a file: base materials for those that have a name, and a colour group for others.

use std::io::{self, Write};

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use super::bodies::Look;
use crate::collections::Map;
use crate::message::{escaped, one_line};
use crate::scene::{Paint, Rgba};

const BASES: usize = 1;
const COLOURS: usize = 2;

/// The first id of a resource that is not taken.
pub(super) const FIRST_FREE_ID: usize = 3;

/// The id of a group, and an index into it for each corner.
pub(super) type Property = (usize, [usize; 3]);

/// In the order of first use.
pub(super) struct Palette<'a> {
    names: &'a Map<u64, String>,
    bases: IndexSet<(&'a str, Rgba), FixedState>,
    colours: IndexSet<Rgba, FixedState>,
}

impl<'a> Palette<'a> {
    pub fn new(names: &'a Map<u64, String>) -> Self {
        Self {
            names,
            bases: IndexSet::default(),
            colours: IndexSet::default(),
        }
    }

    fn base(&self, paint: Paint) -> Option<(&'a str, Rgba)> {
        Some((self.names.get(&paint.style)?, paint.rgba))
    }

    pub fn add(&mut self, look: Look) {
        match look {
            Look::Corners(colours) => self.colours.extend(colours),
            Look::Flat(paint) => {
                let paint = paint.unwrap_or(Paint::PLAIN);
                match self.base(paint) {
                    Some(base) => self.bases.insert(base),
                    None => self.colours.insert(paint.rgba),
                };
            }
        }
    }

    /// Of a look that was added.
    pub fn property(&self, look: Look) -> Property {
        let index = |rgba| self.colours.get_index_of(&rgba).unwrap_or_default();
        match look {
            Look::Corners(colours) => (COLOURS, colours.map(index)),
            Look::Flat(paint) => {
                let paint = paint.unwrap_or(Paint::PLAIN);
                match self
                    .base(paint)
                    .and_then(|own| self.bases.get_index_of(&own))
                {
                    Some(index) => (BASES, [index; 3]),
                    None => (COLOURS, [index(paint.rgba); 3]),
                }
            }
        }
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let hex = |rgba: Rgba| format!("#{:08X}", u32::from_be_bytes(rgba));
        if !self.bases.is_empty() {
            writeln!(out, r#"<basematerials id="{BASES}">"#)?;
            for &(name, rgba) in &self.bases {
                let name = escaped(&one_line(name));
                writeln!(out, r#"<base name="{name}" displaycolor="{}"/>"#, hex(rgba))?;
            }
            writeln!(out, "</basematerials>")?;
        }
        if !self.colours.is_empty() {
            writeln!(out, r#"<m:colorgroup id="{COLOURS}">"#)?;
            for &rgba in &self.colours {
                writeln!(out, r#"<m:color color="{}"/>"#, hex(rgba))?;
            }
            writeln!(out, "</m:colorgroup>")?;
        }
        Ok(())
    }
}
