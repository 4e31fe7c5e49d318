//! The syntax of ISO 10303-21. A file is indexed once, on all threads, and each record is parsed
//! only when asked for.

mod blocks;
mod cursor;
pub(crate) mod edits;
mod entity;
mod folds;
mod ids;
mod lists;
mod names;
mod origins;
mod parts;
mod scan;
mod slot;
mod statement;
pub(crate) mod text;
pub(crate) mod write;

use std::sync::atomic::{AtomicBool, Ordering};

use brepsmith_kernel::Severity;
pub(crate) use cursor::Cursor;
pub(crate) use entity::{Blame, Entity, Parsed, Value};
use ids::Ids;
pub(crate) use names::{Names, encoding_of};
pub(crate) use origins::Origins;
use rayon::prelude::*;
use slot::Slot;
use strum::EnumCount;

use crate::Diagnostic;
use crate::fault::Fault;
use crate::guess::Guess;
use crate::input::Bytes;
use crate::message::line_of;
use crate::schema::Kind;

/// The most syntax errors that are reported one by one.
const MOST_ERRORS: usize = 100;

/// An indexed file.
pub(crate) struct Document {
    pub bytes: Bytes,
    /// The file, if `bytes` differs from it by [`folds::unfolded`].
    folded: Option<Bytes>,
    ids: Ids,
    slots: Vec<Slot>,
    /// The ids of each listed kind, in the order of the file.
    listed: Vec<Vec<u64>>,
    /// The first name in FILE_SCHEMA, in capitals.
    pub schema: Option<String>,
    /// Whether it is the product data of CAD systems, rather than IFC.
    pub is_cad: bool,
    /// Where the last section ends, if it does.
    pub data_end: Option<usize>,
    pub max_id: u64,
    pub diagnostics: Vec<Diagnostic>,
    origins: Option<Origins>,
}

impl Document {
    pub fn index(mut bytes: Bytes) -> Self {
        let ((mut chunks, mut table), mut folded) = (scan::scan(&bytes), None);
        if chunks.iter().any(|chunk| chunk.is_folded) {
            let unfolded = folds::unfolded(&bytes).into();
            folded = Some(std::mem::replace(&mut bytes, unfolded));
            (chunks, table) = scan::scan(&bytes);
        }
        let ids = Ids::new(&chunks, &table, &bytes);
        let mut listed = vec![Vec::new(); Kind::COUNT];
        chunks
            .iter()
            .flat_map(|chunk| &chunk.listed)
            .for_each(|&(kind, id)| listed[kind as usize].push(id));
        let (slots, repeats) = ids.arrange(&chunks, table, &bytes);
        let section_ends = chunks.iter().flat_map(|chunk| &chunk.section_ends).copied();
        let schema = chunks.iter().find_map(|chunk| chunk.schema.clone());
        let has = |kind: Kind| !listed[kind as usize].is_empty();
        let mut document = Self {
            is_cad: match schema.as_deref().unwrap_or_default() {
                "" => has(Kind::ProductData),
                name => !name.starts_with("IFC") && !has(Kind::Project) && !has(Kind::Product),
            },
            schema,
            data_end: section_ends.clone().next_back(),
            max_id: chunks.iter().map(|chunk| chunk.max_id).max().unwrap_or(0),
            diagnostics: Vec::new(),
            origins: None,
            bytes,
            folded,
            ids,
            slots,
            listed,
        };
        let mut errors: Vec<(usize, String)> = chunks
            .iter()
            .flat_map(|chunk| chunk.errors.clone())
            .collect();
        let header_end = section_ends.min().unwrap_or(usize::MAX);
        let unnumbered = chunks.iter().flat_map(|chunk| &chunk.unnumbered);
        let in_data = unnumbered.filter(|&&at| at > header_end);
        errors.extend(in_data.map(|&at| scan::malformed(&document.bytes, at)));
        errors.sort_by_key(|(at, _)| *at);
        document.mark_ambiguous(repeats, &mut errors);
        if !chunks.iter().any(|chunk| chunk.finished)
            && !chunks.iter().any(|chunk| chunk.closed_last)
        {
            document.data_end = None;
            errors.insert(0, document.early_end());
        }
        document.report(errors);
        let quotes = document.first_of(
            chunks.iter().flat_map(|chunk| &chunk.lone_quotes),
            "a quote within a string is not doubled",
        );
        let comments = document.first_of(
            chunks.iter().flat_map(|chunk| &chunk.runaway_comments),
            "a comment is not closed before the next one starts, and the records in it are not read",
        );
        let said = &mut document.diagnostics;
        said.extend(quotes.map(|written| Guess::LoneQuote.because(written)));
        said.extend(comments.map(|message| Diagnostic::new(Severity::Warning, message)));
        document
    }

    /// Indexes text that was made from XML. What is wrong with it is said of the XML.
    pub fn transcribed(text: Vec<u8>, origins: Origins) -> Self {
        Self {
            diagnostics: origins.diagnostics.clone(),
            origins: Some(origins),
            ..Self::index(text.into())
        }
    }

    /// Indexes the text that an edit of this one gave.
    pub fn edited(&self, text: Vec<u8>) -> Self {
        match &self.origins {
            Some(origins) => Self::transcribed(text, origins.up_to(self.max_id)),
            None => Self::index(text.into()),
        }
    }

    pub fn is_from_xml(&self) -> bool {
        self.origins.is_some()
    }

    /// The line and the id that an entity has in the XML, if it comes from there.
    pub fn origin(&self, id: u64) -> Option<String> {
        self.origins.as_ref()?.describe(id)
    }

    /// The same in brackets, to follow an entity's name; or nothing.
    fn aside(&self, id: u64) -> String {
        let origin = self.origin(id);
        origin.map(|own| format!(" ({own})")).unwrap_or_default()
    }

    /// Whether its schema is IFC2X3 or an older one.
    pub fn is_ifc2x3(&self) -> bool {
        self.schema
            .as_ref()
            .is_some_and(|name| name.starts_with("IFC2"))
    }

    /// The file, byte for byte.
    pub fn as_written(&self) -> &[u8] {
        self.folded.as_ref().unwrap_or(&self.bytes)
    }

    /// Why the text ends before its data section does, and where.
    fn early_end(&self) -> (usize, String) {
        let last = self.slots.iter().max_by_key(|slot| slot.start());
        let from = last.map_or(0, |slot| slot.record(&self.bytes).end);
        let tail = &self.bytes[from..];
        match memchr::memmem::find(tail, b"/*") {
            Some(at) if memchr::memmem::find(&tail[at..], b"*/").is_none() => (
                from + at,
                "a comment is never closed, so the file reads as truncated here".into(),
            ),
            _ => (
                self.bytes.len(),
                "the file is truncated: it ends before its data section does".into(),
            ),
        }
    }

    /// Names the first line that has a flaw, and counts the others.
    fn first_of<'a>(&self, mut at: impl Iterator<Item = &'a usize>, flaw: &str) -> Option<String> {
        let line = line_of(&self.bytes, *at.next()?);
        Some(match at.count() {
            0 => format!("line {line}: {flaw}"),
            count => format!("line {line}, and {count} more: {flaw}"),
        })
    }

    /// An id that is defined twice alike is harmless. Otherwise nobody can say which was meant, so
    /// neither is used.
    fn mark_ambiguous(&mut self, repeats: Vec<(u64, Slot)>, errors: &mut Vec<(usize, String)>) {
        if repeats.is_empty() {
            return;
        }
        for (id, slot) in repeats {
            let Some(first) = self.ids.index_of(id).map(|index| &mut self.slots[index]) else {
                continue;
            };
            if self.bytes[first.record(&self.bytes)] != self.bytes[slot.record(&self.bytes)] {
                *first = first.with_kind(Kind::Ambiguous);
                errors.push((
                    slot.arguments(),
                    format!("#{id} is defined twice, differently"),
                ));
            }
        }
        for ids in &mut self.listed {
            let mut seen = crate::collections::Set::default();
            ids.retain(|id| seen.insert(*id));
        }
    }

    fn report(&mut self, errors: Vec<(usize, String)>) {
        for (offset, cause) in errors.iter().take(MOST_ERRORS) {
            self.diagnostics.push(Diagnostic::new(
                Severity::Error,
                format!("line {}: {cause}", line_of(&self.bytes, *offset)),
            ));
        }
        if errors.len() > MOST_ERRORS {
            self.diagnostics.push(Diagnostic::new(
                Severity::Error,
                format!("{} more records are damaged", errors.len() - MOST_ERRORS),
            ));
        }
    }

    #[inline]
    pub fn find(&self, id: u64) -> Option<Entity<'_>> {
        Some(Entity {
            document: self,
            id,
            slot: self.slots[self.ids.index_of(id)?],
        })
    }

    /// The entity that `user` refers to.
    #[inline(always)]
    pub fn resolve(&self, id: u64, user: Entity) -> Parsed<Entity<'_>> {
        match self.find(id) {
            Some(entity) if entity.kind() != Kind::Ambiguous => Ok(entity),
            found => Err(unresolved(id, user, found.is_some())),
        }
    }

    /// The time in the header's FILE_NAME, to the second, if it is a valid one.
    pub fn time_stamp(&self) -> Option<String> {
        let header = &self.bytes[..self.slots.first()?.start()];
        let mut cursor = Cursor::new(header, memchr::memmem::find(header, b"FILE_NAME")?);
        cursor.word();
        cursor.eat(b'(');
        cursor.skip_value();
        (cursor.eat(b',') && cursor.eat(b'\'')).then_some(())?;
        let text = std::str::from_utf8(cursor.rest().get(..19)?).ok()?;
        let number = |at: usize, length: usize| text.get(at..at + length)?.parse::<u32>().ok();
        let [year, month, day, hour, minute, second] = [
            number(0, 4)?,
            number(5, 2)?,
            number(8, 2)?,
            number(11, 2)?,
            number(14, 2)?,
            number(17, 2)?,
        ];
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = [
            31,
            28 + u32::from(is_leap),
            31,
            30,
            31,
            30,
            31,
            31,
            30,
            31,
            30,
            31,
        ];
        let is_valid = year > 0
            && (1..=*days.get(month.checked_sub(1)? as usize)?).contains(&day)
            && hour < 24
            && minute.max(second) < 60;
        is_valid.then(|| format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"))
    }

    /// Every entity whose kind is wanted, on all threads.
    pub fn of_kinds(
        &self,
        is_wanted: fn(Kind) -> bool,
    ) -> impl ParallelIterator<Item = Entity<'_>> {
        let slots = self
            .slots
            .par_iter()
            .filter(move |slot| is_wanted(slot.kind()));
        slots.filter_map(|slot| self.find(slot.id(&self.bytes)))
    }

    /// The entities of some kinds that none of some others refers to, in the order of the index.
    pub fn unreferenced(
        &self,
        is_wanted: fn(Kind) -> bool,
        is_user: fn(Kind) -> bool,
    ) -> Vec<Entity<'_>> {
        let is_used: Vec<AtomicBool> = self.slots.iter().map(|_| AtomicBool::default()).collect();
        let users = self.slots.par_iter().filter(|slot| is_user(slot.kind()));
        users.for_each(|user| {
            let used = Cursor::new(&self.bytes, user.arguments()).references();
            used.filter_map(|id| self.ids.index_of(id))
                .for_each(|index| is_used[index].store(true, Ordering::Relaxed));
        });
        let unused =
            self.slots.iter().zip(is_used).filter(|(slot, is_used)| {
                is_wanted(slot.kind()) && !is_used.load(Ordering::Relaxed)
            });
        unused
            .filter_map(|(slot, _)| self.find(slot.id(&self.bytes)))
            .collect()
    }

    /// Every entity of a listed kind, in the order of the file.
    pub fn all(&self, kind: Kind) -> impl Iterator<Item = Entity<'_>> + Clone {
        debug_assert!(kind.is_listed(), "{kind:?} is only reached by reference");
        self.listed[kind as usize]
            .iter()
            .filter_map(|&id| self.find(id))
            .filter(move |entity| entity.kind() == kind)
    }

    /// How many entities it has.
    pub fn len(&self) -> usize {
        self.slots.len()
    }
}

#[cold]
fn unresolved(id: u64, user: Entity, ambiguous: bool) -> Fault {
    let why = if ambiguous {
        "is defined twice"
    } else {
        "is not in the file"
    };
    let origin = user.document.aside(id);
    Fault::new(id, format!("#{id}{origin}, which {user} refers to, {why}"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        /// The strings look like records, and are long enough for threads to start inside them.
        #[test]
        fn records_are_found_in_any_order(ids in prop::collection::vec(1..200u64, 1..80), spread in 0..3u32) {
            let (ids, decoy) = (ids.iter().map(|id| id * 100_000u64.pow(spread)), ";#999=IFCFACE(())".repeat(700));
            let records: String = ids.clone().map(|id| format!("#{id}=IFCX('{decoy}',((1,2),(3)),{id});\n")).collect();
            let document = Document::index(format!("DATA;{records}ENDSEC;END-ISO-10303-21;").into_bytes().into());
            prop_assert!(document.diagnostics.is_empty() && document.find(999).is_none());
            for id in ids {
                prop_assert_eq!(document.find(id).unwrap().attributes::<3>()[2].natural(), Ok(id as usize));
            }
        }
    }
}
