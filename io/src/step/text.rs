//! Strings as ISO 10303-21 escapes them, and as exporters really write them.

use encoding_rs::Encoding;

/// A string with its escapes undone, but its bytes not yet given an encoding.
#[derive(Default)]
pub(crate) struct Unescaped {
    /// Bytes, each run followed by text that was escaped as Unicode.
    runs: Vec<(Vec<u8>, String)>,
    /// The ISO 8859 part that `\P?\` chose.
    page: Option<u8>,
    has_raw_bytes: bool,
}

fn hex(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0u32, |value, &digit| {
        Some(value << 4 | char::from(digit).to_digit(16)?)
    })
}

/// The text of `\X2\…\X0\` or `\X4\…\X0\`, from just after the opening, and how many bytes that
/// took.
fn wide_run(rest: &[u8], width: usize) -> Option<(String, usize)> {
    let length = rest
        .iter()
        .take_while(|byte| byte.is_ascii_hexdigit())
        .count();
    (length % width == 0 && rest[length..].starts_with(b"\\X0\\")).then_some(())?;
    let units = rest[..length].chunks(width).filter_map(hex);
    let text = match width {
        4 => String::from_utf16_lossy(&units.map(|unit| unit as u16).collect::<Vec<_>>()),
        _ => units
            .map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect(),
    };
    Some((text, length + 4))
}

impl Unescaped {
    /// A backslash that starts no escape, as in a Windows path, stays as it is.
    pub fn new(raw: &[u8]) -> Self {
        let (mut text, mut bytes, mut rest) = (
            Self {
                has_raw_bytes: !raw.is_ascii(),
                ..Self::default()
            },
            Vec::new(),
            raw,
        );
        while !rest.is_empty() {
            let wide = match rest {
                [b'\\', b'X', size @ (b'2' | b'4'), b'\\', digits @ ..] => {
                    wide_run(digits, if *size == b'2' { 4 } else { 8 })
                }
                _ => None,
            };
            let (byte, length) = match (wide, rest) {
                (Some((wide, length)), _) => {
                    text.runs.push((std::mem::take(&mut bytes), wide));
                    (None, 4 + length)
                }
                (_, [b'\\', b'X', b'\\', a, b, ..]) if hex(&[*a, *b]).is_some() => {
                    (hex(&[*a, *b]).map(|byte| byte as u8), 5)
                }
                (_, [b'\\', b'S', b'\\', b'\'', b'\'', ..]) => (Some(b'\'' | 0x80), 5),
                (_, [b'\\', b'S', b'\\', low, ..]) => (Some(low | 0x80), 4),
                (_, [b'\\', b'P', page @ b'A'..=b'I', b'\\', ..]) => {
                    text.page = Some(page - b'A' + 1);
                    (None, 4)
                }
                (_, [b'\\', b'\\', ..] | [b'\'', b'\'', ..]) => (Some(rest[0]), 2),
                _ => (Some(rest[0]), 1),
            };
            bytes.extend(byte);
            rest = &rest[length..];
        }
        text.runs.push((bytes, String::new()));
        text
    }

    pub fn bytes(&self) -> impl Iterator<Item = &[u8]> {
        self.runs.iter().map(|(bytes, _)| &bytes[..])
    }

    fn is_utf8(&self) -> bool {
        self.bytes().all(|bytes| std::str::from_utf8(bytes).is_ok())
    }

    /// Whether its bytes are in some code page that the file does not name. Escaped bytes are
    /// Latin-1 by the standard, but control codes among them give away an exporter that escaped its
    /// own code page.
    pub fn is_legacy(&self) -> bool {
        !self.is_utf8()
            && (self.has_raw_bytes
                || self
                    .bytes()
                    .flatten()
                    .any(|byte| (0x80..0xa0).contains(byte)))
    }

    pub fn decode(&self, legacy: impl FnOnce() -> &'static Encoding) -> String {
        let named = self
            .page
            .and_then(|part| Encoding::for_label(format!("iso-8859-{part}").as_bytes()));
        let encoding = match named {
            Some(encoding) if !self.has_raw_bytes => encoding,
            _ if self.is_legacy() => legacy(),
            _ if self.is_utf8() => encoding_rs::UTF_8,
            _ => encoding_rs::WINDOWS_1252,
        };
        self.runs
            .iter()
            .map(|(bytes, wide)| encoding.decode_without_bom_handling(bytes).0.into_owned() + wide)
            .collect()
    }
}

/// Whether a string's bytes are its text.
#[inline]
pub(crate) fn is_plain(raw: &[u8]) -> bool {
    raw.iter()
        .all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'\\' | b'\''))
}

/// Text as a STEP string, in quotes and in plain ASCII.
pub(crate) fn quote(text: &str) -> String {
    // OpenCascade takes even a doubled quote for the end of the string, if one of these follows.
    let seems_last = |at: usize| {
        text[at + 1..]
            .trim_start_matches(' ')
            .starts_with([',', ')'])
    };
    let escape = |(at, c): (usize, char)| match c {
        '\'' if seems_last(at) => "\\X2\\0027\\X0\\".into(),
        '\'' | '\\' => format!("{c}{c}"),
        ' '..='~' => c.to_string(),
        '\0'..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", c as u32),
        _ => format!("\\X4\\{:08X}\\X0\\", c as u32),
    };
    format!("'{}'", text.char_indices().map(escape).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(raw: &[u8]) -> String {
        Unescaped::new(raw).decode(|| encoding_rs::SHIFT_JIS)
    }

    #[test]
    fn escapes_and_code_pages_are_read() {
        assert_eq!(
            decode(br"T\X\FCr \S\d \X2\58C1D83CDFE0\X0\ it''s"),
            "Tür ä 壁🏠 it's"
        );
        assert_eq!(decode(br"\PE\\S\4"), "Д");
        assert_eq!(decode(br"\X\92\X\8C"), "柱");
        assert_eq!(decode(br"C:\Xfer\X2\plans\"), r"C:\Xfer\X2\plans\");
    }

    #[test]
    fn any_text_survives_quoting() {
        let text = "a'b' ,\\X2\\);\n#1=壁🏠";
        let quoted = quote(text);
        assert!(quoted.is_ascii() && !quoted.contains('\n'));
        assert_eq!(decode(&quoted.as_bytes()[1..quoted.len() - 1]), text);
    }
}
