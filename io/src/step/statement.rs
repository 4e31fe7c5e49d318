//! Where strings, comments and statements end, in a sound file and in a damaged one.
//!
//! Text that the standard allows is always read as it says. Only where it cannot be, does the start
//! of the next statement end the one before.

use memchr::{memchr, memchr_iter, memmem};

use super::blocks::{BLOCK, mask_of};
use super::folds::splits_token;

/// How a statement departs from the standard, or from what the fast readers expect.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Flaws {
    pub lacks_semicolon: bool,
    pub has_open_string: bool,
    /// A quote within a string is not doubled.
    pub has_lone_quote: bool,
    /// A line ends within a name or a number.
    pub is_folded: bool,
}

/// Just past the comment that starts at `at`, if one does. One that is never closed runs to the
/// end.
#[cold]
pub(super) fn skip_comment(bytes: &[u8], at: usize) -> Option<usize> {
    let body = bytes[at..].strip_prefix(b"/*")?;
    Some(memmem::find(body, b"*/").map_or(bytes.len(), |length| at + length + 4))
}

/// Where a comment starts, in the space between two statements, that holds records and then the
/// start of another comment. Comments do not nest, so its own end is probably missing.
#[cold]
pub(super) fn runaway_comment(space: &[u8]) -> Option<usize> {
    let mut end = 0;
    loop {
        let start = end + memchr(b'/', &space[end..])?;
        end = skip_comment(space, start)?;
        let body = &space[start + 2..end];
        let hidden = &body[..memmem::rfind(body, b"/*").unwrap_or(0)];
        if memchr_iter(b'#', hidden).any(|at| starts_statement(&hidden[at..])) {
            return Some(start);
        }
    }
}

/// Just past the string that starts at `at`. One that is never closed ends before its statement's
/// `;`.
#[inline]
pub(super) fn skip_string(bytes: &[u8], at: usize) -> Option<usize> {
    string_end(bytes, at, &mut Flaws::default())
}

#[inline]
fn string_end(bytes: &[u8], start: usize, flaws: &mut Flaws) -> Option<usize> {
    // Most strings end within a block, where a call would cost more than the search.
    let near = bytes.get(start + 1..)?.first_chunk();
    let quotes = near.map_or(0, |block| mask_of(block, *b"'"));
    let quote = start + 1 + quotes.trailing_zeros() as usize;
    if quotes != 0 && bytes[quote - 1] != b'\\' && matches!(bytes.get(quote + 1), Some(b',' | b')'))
    {
        return Some(quote + 1);
    }
    any_string_end(bytes, start, flaws)
}

/// A lone quote ends a string only where a value can end, since some exporters forget to double the
/// quotes in names.
fn any_string_end(bytes: &[u8], start: usize, flaws: &mut Flaws) -> Option<usize> {
    // Up to `sound`, no statement starts within the string.
    let (mut at, mut sound) = (start + 1, start + 1);
    loop {
        let quote = memchr(b'\'', &bytes[at..]).map(|length| at + length);
        if let Some(quote) = quote {
            let after = &bytes[quote + 1..];
            let breaks = after.iter().take_while(|byte| b"\r\n".contains(byte));
            let next = quote + 1 + breaks.count();
            at = quote + 1;
            if is_escaped(&bytes[start..quote], after) {
                continue;
            } else if bytes.get(next) == Some(&b'\'') {
                at = next + 1;
                continue;
            } else if ends_value(after) {
                return Some(at);
            }
        }
        let mut semicolons = memchr_iter(b';', &bytes[sound..quote.unwrap_or(bytes.len())]);
        if let Some(length) = semicolons.find(|i| starts_statement(&bytes[sound + i + 1..])) {
            flaws.has_open_string = true;
            return Some(sound + length);
        }
        (sound, flaws.has_lone_quote) = (quote?, true);
    }
}

fn ends_value(rest: &[u8]) -> bool {
    matches!(
        rest.trim_ascii_start(),
        [] | [b',' | b')' | b';', ..] | [b'/', b'*', ..]
    )
}

/// Whether a quote is the character of a `\S\` escape, which takes it as it is. Some exporters
/// double it all the same, and a Windows path may end in those three characters.
fn is_escaped(before: &[u8], after: &[u8]) -> bool {
    before.ends_with(br"\S\")
        && match after {
            [b'\'', rest @ ..] => ends_value(rest),
            _ if ends_value(after) => memchr(b'\'', after)
                .is_some_and(|next| !matches!(after[..next].trim_ascii_end(), [.., b',' | b'('])),
            _ => true,
        }
}

/// Whether a record, a header entity or the end of a section comes next.
fn starts_statement(rest: &[u8]) -> bool {
    const LONGEST_HEAD: usize = 200;
    let rest = rest[..rest.len().min(LONGEST_HEAD)].trim_ascii_start();
    let is_record = rest.strip_prefix(b"#").is_some_and(|id| {
        let digits = id.iter().take_while(|byte| byte.is_ascii_digit()).count();
        digits > 0 && id[digits..].trim_ascii_start().starts_with(b"=")
    });
    is_record || rest.starts_with(b"ENDSEC;") || rest.starts_with(b"FILE_SCHEMA")
}

/// The first byte that can end a statement, or hide its end.
#[inline(always)]
fn next_mark(bytes: &[u8], mut at: usize) -> Option<usize> {
    const MARKS: [u8; 6] = *b";'/=\n\r";
    while let Some(block) = bytes.get(at..)?.first_chunk() {
        match mask_of(block, MARKS) {
            0 => at += BLOCK,
            found => return Some(at + found.trailing_zeros() as usize),
        }
    }
    let length = bytes[at..].iter().position(|byte| MARKS.contains(byte))?;
    Some(at + length)
}

/// Just past the statement that `from` is in: past its `;`, or its last token if it has none.
#[inline(always)]
pub(super) fn statement_end(bytes: &[u8], from: usize, flaws: &mut Flaws) -> Option<usize> {
    let mut at = from;
    loop {
        at = next_mark(bytes, at)?;
        if bytes[at] == b';' && bytes[..at].ends_with(b")") {
            return Some(at + 1);
        }
        if let Some(length) = before_next_statement(&bytes[from..at], bytes[at]) {
            flaws.lacks_semicolon = true;
            return Some(from + length);
        }
        at = match bytes[at] {
            b';' => return Some(at + 1),
            b'\'' => string_end(bytes, at, flaws)?,
            b'/' => skip_comment(bytes, at).unwrap_or(at + 1),
            b'=' => at + 1,
            _ => {
                let (end, splits) = splits_token(bytes, at);
                flaws.is_folded |= splits;
                end
            }
        };
    }
}

/// How much of some text is left, if it ends in the start of another statement that a `mark`
/// completes.
#[inline]
fn before_next_statement(text: &[u8], mark: u8) -> Option<usize> {
    let own = match mark {
        b';' => text.trim_ascii_end().strip_suffix(b"ENDSEC")?,
        b'=' => {
            let text = text.trim_ascii_end();
            let digits = text.iter().rev().take_while(|byte| byte.is_ascii_digit());
            text[..text.len() - digits.count()].strip_suffix(b"#")?
        }
        _ => return None,
    };
    Some(own.trim_ascii_end().len()).filter(|length| *length > 0)
}
