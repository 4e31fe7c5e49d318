//! Finds where each record is, on all threads.
//!
//! Each thread starts at what looks like the start of a record. It might be inside a string or a
//! comment, so a chunk counts only if the chunk before it ended exactly there; otherwise it is
//! scanned again.

use std::ops::Range;

use memchr::memchr_iter;
use rayon::prelude::*;

use super::Cursor;
use super::cursor::statement_end;
use super::slot::Slot;
use crate::message::excerpt;
use crate::schema::Kind;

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
    pub schema: Option<String>,
    /// Where its last ENDSEC starts.
    pub section_end: Option<usize>,
    /// Whether it met the end marker.
    pub finished: bool,
    /// Whether the file ends right after a record and an ENDSEC, so that only the end marker is
    /// missing.
    pub closed_last: bool,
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
    // Each record of a chunk but the last has its `;` in the chunk.
    let most: Vec<usize> = starts
        .par_windows(2)
        .map(|ends| memchr_iter(b';', &bytes[ends[0]..ends[1]]).count() + 1)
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
        let Some(end) = statement_end(bytes, if head.is_some() { cursor.at } else { begin }) else {
            cursor.at = bytes.len();
            break;
        };
        if let Some((id, kind)) = head {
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
    }
    chunk.end = cursor.at;
    chunk
}

/// Reads `#id = NAME` and stops at the bracket.
#[inline]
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

fn other_statement(bytes: &[u8], span: Range<usize>, chunk: &mut Chunk) {
    let text = &bytes[span.clone()];
    let upper = text[..text.len().min(4096)].to_ascii_uppercase();
    if upper.starts_with(b"FILE_SCHEMA") {
        chunk.schema = upper
            .split(|&byte| byte == b'\'')
            .nth(1)
            .map(|name| excerpt(name).trim().to_string());
    } else if upper.starts_with(b"ENDSEC") {
        chunk.section_end = Some(span.start);
        chunk.closed_last = !chunk.rows.is_empty() && Cursor::new(bytes, span.end).peek().is_none();
    } else if upper.starts_with(b"END-ISO-10303-21") {
        chunk.finished = true;
        if Cursor::new(bytes, span.end)
            .rest()
            .trim_ascii_start()
            .starts_with(b"ISO-10303-21")
        {
            chunk.errors.push((
                span.end,
                "a second model follows the first, and is not read".into(),
            ));
        }
    } else if upper.iter().take(64).any(|byte| b"#=".contains(byte)) && !upper.starts_with(b"FILE_")
    {
        chunk.errors.push((
            span.start,
            format!("a record is malformed: {:?}", excerpt(text)),
        ));
    }
}
