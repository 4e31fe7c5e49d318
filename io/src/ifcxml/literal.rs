//! A simple value, from its spelling in XML to that in STEP text.

use base64::Engine;

use super::notes::{Notes, Place, Weight};
use super::schema::Base;
use crate::guess::Guess;
use crate::step::text::{is_plain, quote};

/// How a binary value is spelled.
#[derive(Clone, Copy, Default)]
pub(super) struct Bits {
    pub is_base64: bool,
    /// How many at its end only fill the last byte.
    pub extra: u32,
}

/// A value that is not of its type is kept as a string. It is then a fault of whatever uses it, as
/// it would be in STEP text.
pub(super) fn write(
    text: &str,
    (base, bits): (Base, Bits),
    out: &mut String,
    place: Place,
    notes: &mut Notes,
) {
    let word = text.trim_ascii();
    let (written, expected) = match base {
        Base::Text => return string(text, out),
        _ if word.is_empty() => return out.push('$'),
        Base::Integer => (integer(word, out), "a whole number"),
        Base::Real | Base::Number => {
            let is_whole = base == Base::Number && !word.contains('.');
            let whole = is_whole.then(|| integer(word, out)).flatten();
            let written = whole.or_else(|| real(word, out, place, notes));
            (written, "a number")
        }
        Base::Logical => (logical(word, out), "true, false or unknown"),
        Base::Enumeration => (enumeration(word, out), "the value of an enumeration"),
        Base::Binary => (binary(word, bits, out), "binary"),
        Base::Select | Base::Entity(_) => (None, "an entity or a value with its type"),
    };
    if written.is_none() {
        string(word, out);
        let cause = format_args!("is not {expected}, and is kept as text");
        notes.add(Weight::Warning, place, Some(word), cause);
    }
}

fn string(text: &str, out: &mut String) {
    match is_plain(text.as_bytes()) {
        true => out.extend(["'", text, "'"]),
        false => *out += &quote(text),
    }
}

fn split_sign(word: &str) -> (&str, &str) {
    word.split_at(usize::from(word.starts_with(['+', '-'])))
}

fn split_digits(word: &str) -> (&str, &str) {
    word.split_at(word.bytes().take_while(u8::is_ascii_digit).count())
}

/// Exporters that keep all numbers alike write `3.` or `3.0`.
fn integer(word: &str, out: &mut String) -> Option<()> {
    let (sign, rest) = split_sign(word);
    let (digits, rest) = split_digits(rest);
    let is_whole = rest.is_empty() || rest.trim_end_matches('0') == ".";
    (is_whole && !digits.is_empty()).then(|| out.extend([sign, digits]))
}

/// The digits stay as they are, so the number is the very one that STEP text would give.
fn real(word: &str, out: &mut String, place: Place, notes: &mut Notes) -> Option<()> {
    let (sign, unsigned) = split_sign(word);
    let (whole, rest) = split_digits(unsigned);
    let has_comma = rest.starts_with(',');
    let (fraction, exponent) = split_digits(rest.strip_prefix(['.', ',']).unwrap_or(rest));
    let power = exponent.strip_prefix(['e', 'E']);
    let is_power = |power: &str| {
        let (digits, rest) = split_digits(split_sign(power).1);
        !digits.is_empty() && rest.is_empty()
    };
    if whole.len() + fraction.len() == 0 || !power.map_or(exponent.is_empty(), is_power) {
        is_not_finite(unsigned).then(|| out.push('$'))?;
        let cause = format_args!("is not a finite number, which IFC cannot hold; it is left out");
        notes.add(Weight::Warning, place, Some(word), cause);
        return Some(());
    }
    if has_comma {
        let cause = format_args!("has a decimal comma");
        notes.add(Weight::Guess(Guess::DecimalComma), place, Some(word), cause);
    }
    out.extend([sign, if whole.is_empty() { "0" } else { whole }]);
    out.push('.');
    *out += fraction;
    if let Some(power) = power {
        out.extend(["E", power]);
    }
    Some(())
}

/// As XML Schema, .NET and the runtimes of C spell it.
fn is_not_finite(unsigned: &str) -> bool {
    let word = unsigned.to_ascii_lowercase();
    matches!(&word[..], "inf" | "infinity" | "∞" | "nan" | "nan.")
        || word.starts_with("nan(")
        || word.starts_with("1.#")
}

fn logical(word: &str, out: &mut String) -> Option<()> {
    let is = |names: &[&str]| {
        let word = word.trim_matches('.');
        names.iter().any(|name| word.eq_ignore_ascii_case(name))
    };
    *out += match word {
        _ if is(&["true", "1", "t"]) => ".T.",
        _ if is(&["false", "0", "f"]) => ".F.",
        _ if is(&["unknown", "u"]) => ".U.",
        _ => return None,
    };
    Some(())
}

fn enumeration(word: &str, out: &mut String) -> Option<()> {
    let name = word.trim_matches('.');
    let is_name = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    (!name.is_empty() && name.bytes().all(is_name)).then(|| {
        out.push('.');
        out.extend(name.chars().map(|letter| letter.to_ascii_uppercase()));
        out.push('.');
    })
}

/// XML fills the last byte with zeros. STEP text fills the first digit, and starts with how many.
fn binary(word: &str, bits: Bits, out: &mut String) -> Option<()> {
    let letters = word.bytes().filter(|byte| !byte.is_ascii_whitespace());
    let mut digits: Vec<u8> = if bits.is_base64 {
        let bytes = base64::engine::general_purpose::STANDARD.decode(Vec::from_iter(letters));
        let bytes = bytes.ok()?.into_iter();
        bytes.flat_map(|byte| [byte >> 4, byte & 15]).collect()
    } else {
        let digit = |letter: u8| Some(char::from(letter).to_digit(16)? as u8);
        letters.map(digit).collect::<Option<_>>()?
    };
    // With an odd number of digits it is no hexBinary, and has the count in front already.
    if digits.len().is_multiple_of(2) {
        let shift = bits.extra % 4;
        digits.truncate(digits.len().checked_sub(bits.extra as usize / 4)?);
        let mut before = 0;
        for digit in &mut digits {
            (*digit, before) = ((before << 4 | *digit) >> shift & 15, *digit);
        }
        digits.insert(0, shift as u8);
    }
    (digits[0] < 4).then(|| {
        let letter = |digit: u8| char::from(b"0123456789ABCDEF"[usize::from(digit)]);
        out.push('"');
        out.extend(digits.into_iter().map(letter));
        out.push('"');
    })
}
