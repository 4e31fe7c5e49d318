//! The strings of a file as text, in whatever code page it has.

use std::sync::OnceLock;

use encoding_rs::Encoding;

use super::entity::Value;
use super::text::{Unescaped, is_plain};
use crate::Diagnostic;
use crate::error::{Error, Result};
use crate::guess::Guess;

/// The code page of names that are not UTF-8, and whether it was guessed.
pub(crate) struct Names(OnceLock<(&'static Encoding, bool)>);

impl Names {
    /// With no `label` of an encoding, it is guessed when a name needs it.
    pub fn new(label: Option<&str>) -> Result<Self> {
        let Some(label) = label else {
            return Ok(Self(OnceLock::new()));
        };
        let encoding = Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Error::usage(format!("{label:?} is not an encoding")))?;
        Ok(Self((encoding, false).into()))
    }

    /// The warning that names read so far needed a guess.
    pub fn guess(&self) -> Option<Diagnostic> {
        let (encoding, _) = self.0.get().filter(|(_, is_guessed)| *is_guessed)?;
        Some(Guess::of_encoding(encoding))
    }

    /// A string attribute as text.
    pub fn text(&self, value: Value) -> Option<String> {
        let raw = value.raw_text()?;
        if is_plain(&raw) {
            return Some(String::from_utf8_lossy(&raw).into_owned());
        }
        let guess = || (guess_encoding(&value.owner.document.bytes), true);
        Some(Unescaped::new(&raw).decode(|| self.0.get_or_init(guess).0))
    }
}

/// One name is too short to tell by, so all the file's strings have a say.
fn guess_encoding(file: &[u8]) -> &'static Encoding {
    let strings = file
        .split(|&byte| byte == b'\'')
        .filter(|raw| !raw.is_ascii() || raw.contains(&b'\\'));
    let legacy = strings.map(Unescaped::new).filter(Unescaped::is_legacy);
    let legacy = Vec::from_iter(legacy.take(2000));
    encoding_of(
        legacy
            .iter()
            .flat_map(|text| text.bytes().chain([&b" "[..]])),
    )
}

/// The code page that some pieces of text are most likely in.
pub(crate) fn encoding_of<'a>(pieces: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    pieces.for_each(|bytes| _ = detector.feed(bytes, false));
    detector.feed(b"", true);
    detector.guess(None, chardetng::Utf8Detection::Deny)
}
