//! Finds where each record is, on all threads.
//!
//! Each thread starts at what looks like the start of a record. It might be inside a string or a
//! comment, so a chunk counts only if the chunk before it ended exactly there; otherwise it is
//! scanned again.

use std::ops::Range;

use memchr::memchr_iter;
use rayon::prelude::*;

use super::Cursor;
use super::slot::Slot;
use super::statement::{Flaws, runaway_comment, statement_end};
use crate::message::excerpt;
use crate::schema::{Kind, cad};

const CHUNK: usize = 1 << 18;

/// The records of a file, in its order. Two large tables, unlike many small ones, are soon reused
/// once they are freed.
pub(super) struct Table {
    /// `u32::MAX` stands for an id that must be read from the text again.
    ids: Vec<u32>,
    pub slots: Vec<Slot>,
}

impl Table {
    #[inline]
    pub fn id(&self, row: usize, bytes: &[u8]) -> u64 {
        if self.ids[row] == u32::MAX {
            self.slots[row].id(bytes)
        } else {
            self.ids[row].into()
        }
    }

    pub fn copy_rows(&mut self, from: Range<usize>, to: usize) {
        self.ids.copy_within(from.clone(), to);
        self.slots.copy_within(from, to);
    }
}

/// A chunk's rows of the [`Table`], and the row where that starts.
struct Room<'a>(usize, &'a mut [u32], &'a mut [Slot]);

/// What one stretch of the file holds.
#[derive(Default)]
pub(super) struct Chunk {
    start: usize,
    end: usize,
    /// Where its records are in the [`Table`].
    pub rows: Range<usize>,
    pub listed: Vec<(Kind, u64)>,
    pub max_id: u64,
    /// Whether some id is not above all before it.
    pub is_unsorted: bool,
    pub errors: Vec<(usize, String)>,
    /// Where statements start that the header may hold, but the data may not.
    pub unnumbered: Vec<usize>,
    /// Where statements start that have a lone quote in a string.
    pub lone_quotes: Vec<usize>,
    /// Where comments start that seem to lack their end, and hide records.
    pub runaway_comments: Vec<usize>,
    /// Whether a line ends within a token, so that its records are not to be trusted.
    pub is_folded: bool,
    pub schema: Option<String>,
    /// Where each ENDSEC starts.
    pub section_ends: Vec<usize>,
    /// Whether it met the end marker.
    pub finished: bool,
    /// Whether the file ends right after a record and an ENDSEC, so that only the end marker is
    /// missing.
    pub closed_last: bool,
}

impl Chunk {
    #[cold]
    fn note(&mut self, flaws: Flaws, start: usize, statement: &[u8]) {
        let cause = if flaws.has_open_string {
            Some("a string is never closed")
        } else {
            self.lone_quotes
                .extend(flaws.has_lone_quote.then_some(start));
            flaws.lacks_semicolon.then_some("a semicolon is missing")
        };
        let message = |cause| (start, format!("{cause} in {:?}", excerpt(statement)));
        self.errors.extend(cause.map(message));
        self.is_folded |= flaws.is_folded;
    }
}

pub(super) fn scan(bytes: &[u8]) -> (Vec<Chunk>, Table) {
    let likely_start = |from: usize| {
        let after = memchr_iter(b';', &bytes[from..bytes.len().min(from + CHUNK)])
            .map(|end| &bytes[from + end + 1..]);
        after
            .map(<[u8]>::trim_ascii_start)
            .find(|rest| rest.starts_with(b"#"))
            .map(|rest| bytes.len() - rest.len())
    };
    let mut starts: Vec<usize> = [0]
        .into_iter()
        .chain((CHUNK..bytes.len()).step_by(CHUNK).filter_map(likely_start))
        .chain([bytes.len()])
        .collect();
    starts.dedup();
    // Each record of a chunk but the last has its `=` in the chunk.
    let most: Vec<usize> = starts
        .par_windows(2)
        .map(|ends| memchr_iter(b'=', &bytes[ends[0]..ends[1]]).count() + 1)
        .collect();
    let total = most.iter().sum();
    let mut table = Table {
        ids: vec![0; total],
        slots: rayon::iter::repeat_n(Slot::EMPTY, total).collect(),
    };
    let mut rest = Room(0, &mut table.ids, &mut table.slots);
    let room = |&size: &usize| {
        rest.0 += size;
        Some(Room(
            rest.0 - size,
            rest.1.split_off_mut(..size)?,
            rest.2.split_off_mut(..size)?,
        ))
    };
    let mut rooms: Vec<Room> = most.iter().filter_map(room).collect();

    let guesses: Vec<Chunk> = starts
        .par_windows(2)
        .zip(&mut rooms)
        .map(|(ends, room)| scan_chunk(bytes, ends[0], ends[1], room))
        .collect();
    let (mut chunks, mut reached) = (Vec::new(), 0);
    for ((guess, &limit), room) in guesses.into_iter().zip(&starts[1..]).zip(&mut rooms) {
        let chunk = if guess.start == reached {
            guess
        } else {
            scan_chunk(bytes, reached, limit, room)
        };
        reached = if chunk.finished {
            bytes.len()
        } else {
            chunk.end
        };
        chunks.push(chunk);
    }
    (chunks, table)
}

/// Scans the statements that start before `limit`.
fn scan_chunk(
    bytes: &[u8],
    start: usize,
    limit: usize,
    Room(first_row, ids, slots): &mut Room,
) -> Chunk {
    let mut chunk = Chunk {
        start,
        rows: *first_row..*first_row,
        ..Chunk::default()
    };
    let mut cursor = Cursor::new(bytes, start);
    while cursor.peek().is_some() && cursor.at < limit && !chunk.finished {
        let begin = cursor.at;
        let head = record_head(&mut cursor).filter(|_| cursor.at - begin <= Slot::LONGEST_HEAD);
        let (from, mut flaws) = (
            if head.is_some() { cursor.at } else { begin },
            Flaws::default(),
        );
        let Some(end) = statement_end(bytes, from, &mut flaws) else {
            cursor.at = bytes.len();
            break;
        };
        if flaws != Flaws::default() {
            chunk.note(flaws, begin, &bytes[begin..end]);
        }
        if let Some((id, mut kind)) = head {
            if kind == Kind::Complex {
                let parts = Cursor::new(&bytes[..end], cursor.at).parts();
                kind = cad::of_parts(parts.map(|(name, _)| name)).map_or(kind, |known| known.1);
            }
            ids[chunk.rows.len()] = u32::try_from(id).unwrap_or(u32::MAX);
            slots[chunk.rows.len()] = Slot::new(begin, cursor.at, kind);
            chunk.rows.end += 1;
            chunk.is_unsorted |= id <= chunk.max_id;
            chunk.max_id = chunk.max_id.max(id);
            if kind.is_listed() {
                chunk.listed.push((kind, id));
            }
        } else {
            other_statement(bytes, begin..end, &mut chunk);
        }
        cursor.at = end;
        if cursor.peek().is_some() && cursor.at - end > "/*/**/".len() {
            let comment = runaway_comment(&bytes[end..cursor.at]);
            chunk.runaway_comments.extend(comment.map(|at| end + at));
        }
    }
    chunk.end = cursor.at;
    chunk
}

/// Reads `#id = NAME` and stops at the bracket.
#[inline(always)]
fn record_head(cursor: &mut Cursor) -> Option<(u64, Kind)> {
    let id = cursor.reference()?;
    cursor.eat(b'=').then_some(())?;
    cursor.peek()?;
    let rest = cursor.rest();
    // Four names make up nine tenths of a faceted model.
    macro_rules! common {
        ($($name:literal => $kind:ident),*) => {$(
            if let Some([b'(', ..] | [b' ', b'(', ..]) = rest.strip_prefix($name) {
                cursor.at += $name.len();
                return cursor.peek().map(|_| (id, Kind::$kind));
            }
        )*};
    }
    common!(b"IFCCARTESIANPOINT" => CartesianPoint, b"IFCFACE" => Face, b"IFCPOLYLOOP" => PolyLoop, b"IFCFACEOUTERBOUND" => FaceOuterBound);
    let name = cursor.word();
    (cursor.peek()? == b'(').then(|| (id, Kind::of(name, cursor.rest())))
}

/// Anything but a record. All that it passes over is either part of the file's frame, or noted.
fn other_statement(bytes: &[u8], span: Range<usize>, chunk: &mut Chunk) {
    let text = &bytes[span.clone()];
    let mut upper = text[..text.len().min(4096)].to_ascii_uppercase();
    upper.retain(|byte| !byte.is_ascii_whitespace());
    let mut after = Cursor::new(bytes, span.end);
    if upper.starts_with(b"FILE_SCHEMA") {
        chunk.schema = upper.split(|&byte| byte == b'\'').nth(1).map(excerpt);
    } else if upper.starts_with(b"ENDSEC") {
        chunk.section_ends.push(span.start);
        chunk.closed_last = !chunk.rows.is_empty() && after.peek().is_none();
    } else if upper.starts_with(b"END-ISO-10303-21") {
        chunk.finished = true;
        let cause = match after.peek() {
            Some(b'#') => "records follow the end of the model, and are not read",
            _ if after.rest().starts_with(b"ISO-10303-21") => {
                "a second model follows the first, and is not read"
            }
            _ => return,
        };
        chunk.errors.push((after.at, cause.into()));
    } else if upper.starts_with(b"#") {
        chunk.errors.push(malformed(bytes, span.start));
    } else if !matches!(
        &upper[..],
        b";" | b"DATA" | [b'D', b'A', b'T', b'A', b';' | b'(', ..]
    ) && !is_anchor(&upper)
    {
        chunk.unnumbered.push(span.start);
    }
}

/// Whether a statement is in the section that gives entities names for other files to use.
fn is_anchor(statement: &[u8]) -> bool {
    statement == b"ANCHOR;" || statement.starts_with(b"<") && statement.contains(&b'>')
}

pub(super) fn malformed(bytes: &[u8], at: usize) -> (usize, String) {
    (
        at,
        format!("a record is malformed: {:?}", excerpt(&bytes[at..])),
    )
}
