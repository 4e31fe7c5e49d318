//! From the bytes of the file to text. UTF-16 has become UTF-8 already.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};
use quick_xml::Reader;
use quick_xml::events::Event;

use super::notes::Notes;
use crate::guess::Guess;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// `asked` is the label of the encoding of whatever is not UTF-8, and overrides the declaration.
pub(super) fn decode<'a>(bytes: &'a [u8], asked: Option<&str>, notes: &mut Notes) -> Cow<'a, str> {
    let mut content = bytes;
    while let Some(rest) = content.strip_prefix(BYTE_ORDER_MARK) {
        content = rest;
    }
    let named = match asked {
        Some(label) => Encoding::for_label(label.as_bytes()),
        None => declared(content).filter(|_| content.len() == bytes.len()),
    };
    // A file that can be read byte by byte is not UTF-16, whatever it declares.
    let named = named.map(Encoding::output_encoding);
    let named = named.filter(|encoding| *encoding != UTF_8);
    // An editor that saves UTF-8 leaves the declaration as it was, and text in an encoding of
    // single bytes is not valid UTF-8 by chance.
    let is_trusted = |encoding: &&'static Encoding| asked.is_none() && !encoding.is_single_byte();
    if let Some(encoding) = named.filter(is_trusted) {
        return encoding.decode_without_bom_handling(content).0;
    }
    match (str::from_utf8(content), named) {
        (Ok(text), _) => text.into(),
        (_, Some(encoding)) => encoding.decode_without_bom_handling(content).0,
        // It is cut off within a character.
        (Err(error), None) if error.error_len().is_none() => String::from_utf8_lossy(content),
        (Err(_), None) => guessed(content, notes).into(),
    }
}

fn declared(content: &[u8]) -> Option<&'static Encoding> {
    let content = content.trim_ascii_start();
    let first_tag = &content[..=memchr::memchr(b'>', content)?];
    match Reader::from_str(str::from_utf8(first_tag).ok()?).read_event() {
        Ok(Event::Decl(declaration)) => {
            Encoding::for_label(declaration.encoding()?.ok()?.as_bytes())
        }
        _ => None,
    }
}

/// Text of which some names are in a code page. Those that are UTF-8 stay so.
fn guessed(content: &[u8], notes: &mut Notes) -> String {
    // Neither byte is ever a part of another character.
    let pieces = content.split_inclusive(|byte| matches!(byte, b'<' | b'"'));
    let legacy = pieces.clone().filter(|own| str::from_utf8(own).is_err());
    let encoding = crate::step::encoding_of(legacy.take(2000));
    notes.general.push(Guess::of_encoding(encoding));
    let decoded = |piece| match str::from_utf8(piece) {
        Ok(text) => text.into(),
        Err(_) => encoding.decode_without_bom_handling(piece).0,
    };
    pieces.map(decoded).collect()
}
