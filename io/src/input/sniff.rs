//! Tells formats apart by their content, and names what people bring by mistake.

use memchr::memmem::find;
use quick_xml::Reader;
use quick_xml::events::Event;

use crate::error::{Error, Result};
use crate::message::excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Step,
    IfcXml,
    BinaryStl,
    TextStl,
    Obj,
    Ply,
    Off,
    Glb,
    Gltf,
    ThreeMf,
}

pub(super) fn is_zip(content: &[u8]) -> bool {
    content.starts_with(b"PK\x03\x04") || content.starts_with(b"PK\x05\x06")
}

/// Its title may say anything, `solid` and `glTF` included, but its size must fit its count, which
/// no text can. Some programs pad it.
pub(super) fn is_binary_stl(content: &[u8]) -> bool {
    const MOST_PADDING: u64 = 1024;
    let Some(&[a, b, c, d]) = content.get(80..84) else {
        return false;
    };
    let count = u64::from(u32::from_le_bytes([a, b, c, d]));
    let padding = (content.len() as u64).checked_sub(84 + 50 * count);
    padding.is_some_and(|padding| padding == 0 || count > 0 && padding <= MOST_PADDING)
}

/// Whether it starts with the word and a small number, its version, as far as it goes.
fn is_glb(content: &[u8]) -> bool {
    content.starts_with(b"glTF") && matches!(content.get(4..8), None | Some([1..=255, 0, 0, 0]))
}

/// `OFF`, after the letters that announce texture coordinates, colours, normals and dimensions,
/// and before any count.
fn is_off_keyword(word: &[u8]) -> bool {
    let letters = word
        .iter()
        .take_while(|byte| b"stcn4".contains(byte))
        .count();
    word[letters..]
        .strip_prefix(b"off")
        .is_some_and(|rest| rest.first().is_none_or(|byte| !byte.is_ascii_alphabetic()))
}

/// `head` is in lower case.
fn has_root_of_ifcxml(head: &[u8]) -> bool {
    let head = String::from_utf8_lossy(head);
    let mut reader = Reader::from_str(&head);
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                let name = root.local_name().into_inner();
                return matches!(name, "ifcxml" | "iso_10303_28" | "uos");
            }
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

/// `extension` only decides where nothing else marks a format: binary STL with a wrong count, OFF
/// with no keyword, or XML that is cut off early.
pub(crate) fn sniff(content: &[u8], extension: &str) -> Result<Format> {
    let text = content
        .strip_prefix(b"\xef\xbb\xbf")
        .unwrap_or(content)
        .trim_ascii_start();
    let head = text[..text.len().min(1 << 16)].to_ascii_lowercase();
    let has = |word: &str| find(&head, word.as_bytes()).is_some();
    let past_title = head.get(80..).unwrap_or_default();
    let is_binary =
        past_title.iter().take(920).any(|&byte| byte == 0) && find(past_title, b"facet").is_none();
    let mut lines = text
        .split(|byte| matches!(byte, b'\n' | b'\r'))
        .map(<[u8]>::trim_ascii_start)
        .filter(|line| !line.is_empty());
    let first_word = |line: &[u8]| {
        line.split(u8::is_ascii_whitespace)
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase()
    };
    let opening = lines
        .clone()
        .find(|line| line[0] != b'#')
        .map(first_word)
        .unwrap_or_default();
    let refuse = |why: &str| Err(Error::format(why));
    match head[..] {
        [] => refuse("the file is empty"),
        // Any other archive has been unpacked or refused.
        _ if is_zip(content) => Ok(Format::ThreeMf),
        _ if is_glb(content) => Ok(Format::Glb),
        _ if is_binary_stl(content) => Ok(Format::BinaryStl),
        _ if head.starts_with(b"iso-10303-21")
            || (head.starts_with(b"/*") && has("iso-10303-21")) =>
        {
            Ok(Format::Step)
        }
        _ if opening == b"ply" => Ok(Format::Ply),
        _ if is_binary && (extension == "stl" || head.starts_with(b"solid")) => {
            Ok(Format::BinaryStl)
        }
        _ if opening.starts_with(b"solid") || opening == b"facet" => Ok(Format::TextStl),
        _ if is_off_keyword(&opening) => Ok(Format::Off),
        _ if extension == "off" && opening.first().is_some_and(u8::is_ascii_digit) => {
            Ok(Format::Off)
        }
        [b'<', ..] if has_root_of_ifcxml(&head) => Ok(Format::IfcXml),
        [b'<', ..] if has("<html") || has("<!doctype html") => {
            refuse("this is an HTML page, not a model; a download probably went wrong")
        }
        [b'<', ..] if has("<model") && has("/3dmanufacturing/") => {
            refuse("this is one part of a 3MF file; name the whole .3mf file")
        }
        // Its reader says what else it is.
        [b'<', ..] if has("ifc") || extension == "ifcxml" => Ok(Format::IfcXml),
        [b'{', ..] if has("\"asset\"") || extension == "gltf" => Ok(Format::Gltf),
        [0x1f, 0x8b, ..] => refuse("the file is compressed with gzip; unpack it first"),
        _ if head.starts_with(b"version https://git-lfs") => {
            refuse("this is a Git LFS pointer, not the model; run `git lfs pull`")
        }
        _ if has("iso-10303-21") && has("header;") => Ok(Format::Step),
        _ if !is_binary
            && lines.any(|line| matches!(line, [b'v' | b'V', b' ' | b'\t' | 0xc2, ..])) =>
        {
            Ok(Format::Obj)
        }
        _ => refuse(&format!(
            "this is not IFC, STEP, STL, OBJ, PLY, OFF, 3MF or glTF: it starts with {:?}",
            excerpt(text)
        )),
    }
}
