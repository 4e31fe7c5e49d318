//! Line ends within names and numbers, as in a file that is folded at a fixed column.
//!
//! The standard ignores them, but no reader of tokens could afford to look for them. So each is
//! moved to the end of its token. Every token then starts at its old offset and on its old line,
//! and an edit applies to the file as it is written.

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

fn continues_token(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"._+-".contains(byte)
}

/// Where the line ends that start at `at` stop, and whether they are within a token.
#[inline]
pub(super) fn splits_token(bytes: &[u8], at: usize) -> (usize, bool) {
    let end = at + bytes[at..].iter().take_while(|b| is_line_end(b)).count();
    let is_open = |byte: &u8| continues_token(byte) || b"#!".contains(byte);
    (
        end,
        bytes[..at].last().is_some_and(is_open) && bytes.get(end).is_some_and(continues_token),
    )
}

/// The same text with every token whole.
pub(super) fn unfolded(bytes: &[u8]) -> Vec<u8> {
    let (mut out, mut held, mut at) = (Vec::with_capacity(bytes.len()), Vec::new(), 0);
    while let Some(byte) = bytes.get(at) {
        let (end, splits) = if is_line_end(byte) {
            splits_token(bytes, at)
        } else {
            (at + 1, false)
        };
        if splits {
            held.extend_from_slice(&bytes[at..end]);
        } else {
            if !continues_token(byte) {
                out.append(&mut held);
            }
            out.extend_from_slice(&bytes[at..end]);
        }
        at = end;
    }
    out.append(&mut held);
    out
}
