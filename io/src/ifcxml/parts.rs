//! The values that the open entities have so far, and how they make up attributes.
//!
//! They lie on a stack. An entity that closes takes its own off, and leaves a reference.

use std::ops::Range;

use super::graph::{NEXT_ATTRIBUTE, REFERENCE};
use super::notes::{Notes, Place, Weight};
use super::schema::{Attribute, Class, Type};
use crate::guess::Guess;

/// Between the values of one part, so that a list of millions of numbers is a single one.
pub(super) const NEXT_VALUE: char = '\u{3}';

/// Where a part belongs.
#[derive(Clone, Copy, Default)]
pub(super) struct Spot {
    pub attribute: u8,
    /// Its indices, if the file gives them.
    pub position: Option<(u32, Option<u32>)>,
    /// Whether it is a whole row of a list of rows, in brackets.
    pub is_row: bool,
    /// The length of the rows, if the file gives it.
    pub width: Option<u32>,
}

/// Some values of an attribute. With none, it says that the attribute is there.
struct Part {
    spot: Spot,
    text: Range<usize>,
}

/// The height of the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Mark(usize, usize);

#[derive(Default)]
pub(super) struct Parts {
    parts: Vec<Part>,
    text: String,
}

impl Parts {
    pub fn mark(&self) -> Mark {
        Mark(self.parts.len(), self.text.len())
    }

    pub fn truncate(&mut self, mark: Mark) {
        self.parts.truncate(mark.0);
        self.text.truncate(mark.1);
    }

    pub fn push(&mut self, spot: Spot, write: impl FnOnce(&mut String)) {
        let start = self.text.len();
        write(&mut self.text);
        let text = start..self.text.len();
        self.parts.push(Part { spot, text });
    }

    pub fn push_reference(&mut self, spot: Spot, node: usize) {
        self.push(spot, |out| {
            out.push(REFERENCE);
            *out += itoa::Buffer::new().format(node);
        });
    }

    /// Takes all above a mark, and returns it as one value of a type.
    pub fn take_value(&mut self, mark: Mark, ty: Type, place: Place, notes: &mut Notes) -> String {
        let mut value = String::new();
        let values = Values::new(&mut self.parts[mark.0..], &self.text, ty.levels);
        match ty.levels {
            0 => values.write_single("a value", &mut value, place, notes),
            _ => values.write_list(&mut value),
        }
        self.truncate(mark);
        value
    }

    /// Writes the attributes of the entity that started at a mark.
    pub fn write_attributes(
        &mut self,
        mark: Mark,
        class: &Class,
        out: &mut String,
        place: Place,
        notes: &mut Notes,
    ) {
        let (all, text) = (&mut self.parts[mark.0..], &self.text[..]);
        all.sort_by_key(|part| part.spot.attribute);
        let implied = implied_width(class, all, text);
        let mut rest = all;
        for (at, attribute) in class.attributes.iter().enumerate() {
            let is_own = |part: &&Part| usize::from(part.spot.attribute) == at;
            let count = rest.iter().take_while(is_own).count();
            let own;
            (own, rest) = rest.split_at_mut(count);
            out.extend((at > 0).then_some(NEXT_ATTRIBUTE));
            let values = Values::new(own, text, attribute.ty.levels);
            values.write(attribute, implied, out, place, notes);
        }
    }

    /// Whether any part above a mark belongs to the first attribute.
    pub fn has_first(&self, mark: Mark) -> bool {
        let mut parts = self.parts[mark.0..].iter();
        parts.any(|part| part.spot.attribute == 0)
    }
}

/// The length of rows that the schema does not fix, where the entity's other attributes tell it.
fn implied_width(class: &Class, parts: &[Part], text: &str) -> Option<usize> {
    let is_open = |own: &Attribute| own.ty.levels == 2 && own.ty.width.is_none();
    class.attributes.iter().any(is_open).then_some(())?;
    let values = |name: &str| {
        let at = class.position(name)?;
        let own = parts
            .iter()
            .filter(move |part| usize::from(part.spot.attribute) == at);
        Some(own.flat_map(|part| text[part.text.clone()].split_terminator(NEXT_VALUE)))
    };
    let sum =
        |name| values(name)?.try_fold(0_usize, |sum, value| sum.checked_add(value.parse().ok()?));
    match values("Locations") {
        // Each load has one.
        Some(locations) => locations.count().checked_div(values("Values")?.count()),
        // A B-spline has as many knots as control points, plus its degree, plus one.
        None => (sum("VMultiplicities")?.checked_sub(sum("VDegree")?)?).checked_sub(1),
    }
}

/// The parts of one attribute, in order.
struct Values<'a> {
    parts: &'a [Part],
    text: &'a str,
}

impl<'a> Values<'a> {
    fn new(parts: &'a mut [Part], text: &'a str, levels: u8) -> Self {
        // Some exporters give every element the position 0, or count each row from 0 again.
        let is_placed = |part: &Part| match part.spot.position {
            Some((_, second)) => levels == 1 || second.is_some() || part.spot.is_row,
            None => false,
        };
        let position = |part: &Part| part.spot.position;
        if !parts.is_sorted_by_key(position) && parts.iter().all(is_placed) {
            let mut positions = Vec::from_iter(parts.iter().map(position));
            positions.sort_unstable();
            if positions.windows(2).all(|pair| pair[0] != pair[1]) {
                parts.sort_by_key(position);
            }
        }
        Self { parts, text }
    }

    fn of(&self, part: &Part) -> std::str::SplitTerminator<'a, char> {
        self.text[part.text.clone()].split_terminator(NEXT_VALUE)
    }

    fn each(&self) -> impl Iterator<Item = &'a str> {
        self.parts.iter().flat_map(|part| self.of(part))
    }

    fn write(
        &self,
        attribute: &Attribute,
        implied: Option<usize>,
        out: &mut String,
        place: Place,
        notes: &mut Notes,
    ) {
        let Attribute { name, ty, .. } = *attribute;
        let is_empty = self.parts.iter().all(|part| part.text.is_empty());
        match ty.levels {
            _ if attribute.is_derived => out.push('*'),
            0 => self.write_single(name, out, place, notes),
            // XML leaves out a list that is empty, and has empty ones for those that are unset.
            _ if is_empty => {
                let is_there = !self.parts.is_empty();
                *out += match (attribute.is_optional, ty.may_be_empty, is_there) {
                    (false, true, _) | (false, _, true) | (_, true, true) => "()",
                    _ => "$",
                }
            }
            2 if !self.parts.iter().any(|part| part.spot.is_row) => {
                self.write_rows(attribute, implied, out, place, notes)
            }
            _ => self.write_list(out),
        }
    }

    fn write_single(&self, name: &str, out: &mut String, place: Place, notes: &mut Notes) {
        let mut values = self.each();
        let first = values.next().unwrap_or("$");
        *out += first;
        if values.any(|other| other != first) {
            let cause = format_args!("{name} is given several times; the first is used");
            notes.warn(place, cause);
        }
    }

    fn write_list(&self, out: &mut String) {
        out.push('(');
        for (index, value) in self.each().enumerate() {
            out.extend([if index == 0 { "" } else { "," }, value]);
        }
        out.push(')');
    }

    /// Cuts a flat list into rows.
    fn write_rows(
        &self,
        attribute: &Attribute,
        implied: Option<usize>,
        out: &mut String,
        place: Place,
        notes: &mut Notes,
    ) {
        let row_of = |part: &Part| match part.spot.position {
            Some((row, Some(_))) => Some(row),
            _ => None,
        };
        let is_indexed = self.parts.iter().all(|part| row_of(part).is_some());
        let stated = self.parts.iter().find_map(|part| part.spot.width);
        let width = (stated.map(|width| width as usize).into_iter())
            .chain(attribute.ty.width.map(usize::from))
            .chain(implied)
            .find(|width| *width > 0);
        let (mut count, mut last_row) = (0, None);
        for part in self.parts {
            for value in self.of(part) {
                let row = match is_indexed {
                    true => row_of(part).map(|row| row as usize),
                    false => Some(width.map_or(0, |width| count / width)),
                };
                *out += match last_row {
                    None => "((",
                    _ if last_row != row => "),(",
                    _ => ",",
                };
                *out += value;
                (count, last_row) = (count + 1, row);
            }
        }
        *out += "))";
        let name = attribute.name;
        match width {
            _ if is_indexed => {}
            Some(width) if count % width != 0 => {
                let cause = format_args!("the values of {name} do not fill rows of {width}");
                notes.warn(place, cause);
            }
            // Fewer cannot be two loops.
            None if count >= 6 => {
                let cause = format_args!("{name} does not say where its rows end");
                notes.add(Weight::Guess(Guess::OneRow), place, None, cause);
            }
            _ => {}
        }
    }
}
