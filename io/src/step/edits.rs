//! Changes to a file that leave every other byte as it is.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering};

use rayon::prelude::*;

use super::lists::in_layout_of;
use super::write::{Records, Ref, list};
use super::{Cursor, Document, Entity, Value};
use crate::error::{Error, Result};

/// Replacements, new records and removals, with a count of the references to each entity.
pub(crate) struct Edits<'a> {
    document: &'a Document,
    /// By the start of the text that is replaced: its end, and what replaces it.
    replacements: BTreeMap<usize, (usize, String)>,
    pub records: Records,
    /// How much of `records` is counted in `uses`.
    counted: usize,
    /// By index in the document.
    uses: Vec<u32>,
    /// Entities that have lost a reference.
    released: Vec<u64>,
    /// The starts of the replacements that are lists, whose order matters, and not sets.
    ordered: BTreeSet<usize>,
    insert_at: usize,
}

impl<'a> Edits<'a> {
    pub fn new(document: &'a Document) -> Result<Self> {
        let bytes = &document.bytes[..];
        let insert_at = document
            .data_end
            .ok_or_else(|| Error::format("the file is truncated, so it cannot be rewritten"))?;
        let line_end =
            match memchr::memrchr2(b'\r', b'\n', &bytes[..insert_at]).map(|end| &bytes[..=end]) {
                Some([.., b'\r', b'\n']) => "\r\n",
                Some([.., b'\r']) => "\r",
                Some(_) => "\n",
                None => "",
            };
        let uses: Vec<AtomicU32> = (0..document.len()).map(|_| AtomicU32::new(0)).collect();
        // An id that is referred to but not defined must not be given to a new record.
        let highest = |slot: &super::Slot| {
            let count = |&id: &u64| {
                document
                    .ids
                    .index_of(id)
                    .into_iter()
                    .for_each(|index| _ = uses[index].fetch_add(1, Ordering::Relaxed))
            };
            Cursor::new(bytes, slot.arguments())
                .references()
                .inspect(count)
                .filter(|&id| id < u64::MAX / 4)
                .max()
        };
        let last_id = document
            .slots
            .par_iter()
            .filter_map(highest)
            .max()
            .unwrap_or(0)
            .max(document.max_id);
        let uses = uses.into_iter().map(AtomicU32::into_inner).collect();
        let records = Records::after(last_id, line_end);
        Ok(Self {
            document,
            replacements: BTreeMap::new(),
            records,
            counted: 0,
            uses,
            released: Vec::new(),
            ordered: BTreeSet::new(),
            insert_at,
        })
    }

    fn count(&mut self, text: &[u8], change: i32) {
        for id in all_references(text) {
            if let Some(index) = self.document.ids.index_of(id) {
                self.uses[index] = self.uses[index].saturating_add_signed(change);
                self.released.extend((change < 0).then_some(id));
            }
        }
    }

    /// How many references to an entity there are, with the edits so far.
    pub fn uses(&mut self, entity: Entity) -> u32 {
        let text = std::mem::take(&mut self.records.text);
        self.count(&text.as_bytes()[self.counted..], 1);
        (self.counted, self.records.text) = (text.len(), text);
        self.document
            .ids
            .index_of(entity.id)
            .map_or(0, |index| self.uses[index])
    }

    /// Replaces a stretch of the file, and any earlier replacements within it.
    fn replace(&mut self, span: Range<usize>, text: String) {
        let (bytes, mut from) = (&self.document.bytes, span.start);
        for start in self
            .replacements
            .range(span.clone())
            .map(|(&start, _)| start)
            .collect::<Vec<_>>()
        {
            let (end, earlier) = self.replacements.remove(&start).unwrap_or_default();
            self.count(&bytes[from..start.max(from)], -1);
            self.count(earlier.as_bytes(), -1);
            from = end;
        }
        self.count(&bytes[from.min(span.end)..span.end], -1);
        self.count(text.as_bytes(), 1);
        self.replacements.insert(span.start, (span.end, text));
    }

    /// Replaces an attribute, unless it reads the same already or the record is too short to have
    /// it.
    pub fn set(&mut self, value: Value, text: impl ToString) {
        let (span, text) = (value.span(), text.to_string());
        if !span.is_empty()
            && (self.replacements.contains_key(&span.start)
                || &self.document.bytes[span.clone()] != text.as_bytes())
        {
            self.replace(span, text);
        }
    }

    /// As [`Self::set`], for a list of references that must keep its order.
    pub fn set_in_order(&mut self, value: Value, text: String) {
        if !all_references(text.as_bytes()).eq(self.ids_in(value)) || !text.contains('#') {
            self.ordered.insert(value.cursor().at);
            self.set(value, text);
        }
    }

    /// Adds a new record to the end of a list of references, in constant time.
    pub fn extend_list(&mut self, value: Value, new: Ref) {
        if !self.replacements.contains_key(&value.cursor().at) {
            self.replace(value.span(), list(self.ids_in(value).into_iter().map(Ref)));
        }
        if let Some((_, text)) = self.replacements.get_mut(&value.cursor().at) {
            text.pop();
            *text += &format!("{}{new})", if text.len() > 1 { "," } else { "" });
        }
    }

    /// The ids in a list of references, with the edits so far.
    pub fn ids_in(&self, value: Value) -> Vec<u64> {
        let span = value.span();
        let text = self
            .replacements
            .get(&span.start)
            .map_or(&self.document.bytes[span], |(_, text)| text.as_bytes());
        all_references(text).collect()
    }

    /// Gives a record a new type and attributes, as `NAME(attributes)`.
    pub fn redefine(&mut self, entity: Entity, record: impl ToString) {
        self.replace(
            entity.name_span().start..entity.arguments_end(),
            record.to_string(),
        );
    }

    /// Removes a record, and its line if it has that to itself.
    pub fn remove(&mut self, entity: Entity) {
        if self.is_removed(entity) {
            return;
        }
        let (bytes, span) = (&self.document.bytes, entity.span());
        let line_end = match (&bytes[..span.start], &bytes[span.end..]) {
            ([.., b'\n'], [b'\r', b'\n', ..]) => 2,
            ([.., b'\n' | b'\r'], [b'\n' | b'\r', ..]) => 1,
            _ => 0,
        };
        self.replace(entity.name_span().start..span.end, String::new());
        self.replacements.remove(&entity.name_span().start);
        self.replacements
            .insert(span.start, (span.end + line_end, String::new()));
    }

    pub fn is_removed(&self, entity: Entity) -> bool {
        self.replacements.contains_key(&entity.slot.start())
    }

    /// Treats an entity as one that has lost a reference.
    pub fn release(&mut self, entity: Entity) {
        self.released.push(entity.id);
    }

    /// An entity that has lost a reference since it was last returned, and may now be unused.
    pub fn next_released(&mut self) -> Option<Entity<'a>> {
        self.released.pop().and_then(|id| self.document.find(id))
    }

    /// The new file.
    pub fn apply(mut self) -> Vec<u8> {
        let (bytes, written) = (&self.document.bytes, self.document.as_written());
        let mut out = Vec::with_capacity(bytes.len() + self.records.text.len());
        self.replacements
            .insert(self.insert_at, (self.insert_at, self.records.text));
        let mut from = 0;
        for (start, (end, text)) in self.replacements {
            out.extend_from_slice(&written[from..start.max(from)]);
            let laid_out = in_layout_of(&bytes[start..end], text.as_bytes())
                .filter(|_| !self.ordered.contains(&start));
            out.extend(laid_out.unwrap_or(text.into_bytes()));
            from = end.max(from);
        }
        out.extend_from_slice(&written[from..]);
        out
    }
}

/// The references in attributes, or in whole records. The id that a new record defines is not in
/// the document yet, so counting it does no harm.
fn all_references(text: &[u8]) -> impl Iterator<Item = u64> {
    Cursor::new(text, 0).references_until(None)
}
