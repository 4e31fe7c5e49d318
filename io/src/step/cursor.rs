//! Tokens. Nothing here allocates or recurses.

use brepsmith_kernel::internal::math::MAX_COORDINATE;

use super::blocks::{BLOCK, leading_capitals, leading_decimal, leading_digits, mask_of};
use super::statement::{skip_comment, skip_string};

/// An offset into the text. Each method first skips spaces and comments, and returns `None` or
/// false on anything else than it expects.
///
/// The hot methods are inlined and lend it to no other function, so that it stays in registers.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    bytes: &'a [u8],
    pub at: usize,
}

impl<'a> Cursor<'a> {
    #[inline]
    pub fn new(bytes: &'a [u8], at: usize) -> Self {
        Self { bytes, at }
    }

    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    /// The first byte of the next token.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.bytes.get(self.at)? {
                ..=b' ' => self.at += 1,
                b'/' => match skip_comment(self.bytes, self.at) {
                    Some(end) => self.at = end,
                    None => return Some(b'/'),
                },
                byte => return Some(byte),
            }
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.bytes.get(self.at) == Some(&byte) || self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// A keyword, which may be empty.
    #[inline(always)]
    pub fn word(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let mut length = rest.first_chunk().map_or(0, leading_capitals);
        while rest
            .get(length)
            .is_some_and(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'!'))
        {
            length += 1;
        }
        self.at += length;
        &rest[..length]
    }

    #[inline(always)]
    fn digits(&mut self) -> Option<u64> {
        let start = self.at;
        let (mut value, count) = self.rest().first_chunk().map_or((0, 0), leading_digits);
        self.at += count;
        while let Some(digit @ 0..=9) = self.bytes.get(self.at).map(|byte| byte.wrapping_sub(b'0'))
        {
            value = value.wrapping_mul(10).wrapping_add(digit.into());
            self.at += 1;
        }
        (1..=19).contains(&(self.at - start)).then_some(value)
    }

    /// `#` and an id.
    #[inline(always)]
    pub fn reference(&mut self) -> Option<u64> {
        if self.eat(b'#') { self.digits() } else { None }
    }

    /// A whole number that is not negative.
    #[inline(always)]
    pub fn natural(&mut self) -> Option<u64> {
        self.at += usize::from(self.peek()? == b'+');
        self.digits().filter(|_| self.at_value_end())
    }

    /// A finite number, in any spelling.
    #[inline(always)]
    pub fn real(&mut self) -> Option<f64> {
        self.peek()?;
        let rest = self.rest();
        if let Some(block) = rest.first_chunk()
            && let Some((value, length)) = leading_decimal(block)
        {
            self.at += length;
            return Some(value);
        }
        let (value, length) = any_real(rest)?;
        self.at += length;
        (value.abs() <= MAX_COORDINATE && self.at_value_end()).then_some(value)
    }

    #[inline(always)]
    fn at_value_end(&mut self) -> bool {
        matches!(self.peek(), Some(b',' | b')'))
    }

    /// Whether more comes before the next comma or bracket. After a whole value that means a comma
    /// is lost, and the attributes from there on are out of place.
    #[inline(always)]
    pub fn value_goes_on(&mut self) -> bool {
        !matches!(self.peek(), None | Some(b',' | b')' | b';'))
    }

    /// Two or three coordinates in brackets.
    #[inline(always)]
    pub fn coordinates(&mut self) -> Option<[f64; 3]> {
        self.eat(b'(').then_some(())?;
        let x = self.real()?;
        self.eat(b',').then_some(())?;
        let y = self.real()?;
        let z = if self.eat(b',') { self.real()? } else { 0.0 };
        self.eat(b')').then_some([x, y, z])
    }

    /// Moves to the `,` or `)` after a value, however deeply that nests.
    pub fn skip_value(&mut self) {
        let mut depth = 0usize;
        while let Some(&byte) = self.bytes.get(self.at) {
            match byte {
                b',' | b')' if depth == 0 => return,
                b';' => return,
                b'(' => depth = self.pass_plain_blocks(depth + 1),
                b')' => depth -= 1,
                b'\'' => self.at = skip_string(self.bytes, self.at).unwrap_or(self.bytes.len()) - 1,
                b'/' => self.at = skip_comment(self.bytes, self.at).map_or(self.at, |end| end - 1),
                _ => {}
            }
            self.at += 1;
        }
    }

    /// Moves past a value and the comma after it.
    pub fn pass_attribute(&mut self) {
        self.skip_value();
        self.eat(b',');
    }

    /// From the bracket of a list, where each of its elements starts.
    pub fn elements(mut self) -> impl Iterator<Item = usize> + 'a {
        let mut more = self.eat(b'(') && self.peek() != Some(b')');
        std::iter::from_fn(move || {
            let at = more.then(|| self.peek()).map(|_| self.at)?;
            self.skip_value();
            more = self.eat(b',');
            Some(at)
        })
    }

    /// From the bracket of a complex instance, the name of each part, and a cursor at its bracket.
    pub fn parts(mut self) -> impl Iterator<Item = (&'a [u8], Self)> {
        self.eat(b'(');
        std::iter::from_fn(move || {
            self.peek()?;
            let (name, start) = (self.word(), self);
            (!name.is_empty() && self.eat(b'(')).then_some(())?;
            self.skip_value();
            while self.eat(b',') {
                self.skip_value();
            }
            self.eat(b')').then_some((name, start))
        })
    }

    /// From a bracket, moves on through whole blocks that hold only numbers and brackets and do not
    /// end the value. Returns the depth there.
    fn pass_plain_blocks(&mut self, mut depth: usize) -> usize {
        while let Some(block) = self.bytes[self.at + 1..].first_chunk::<BLOCK>() {
            let (opening, mut closing) = (mask_of(block, *b"("), mask_of(block, *b")"));
            let mut closed = 0;
            while closing != 0 {
                closed += 1;
                if depth + (opening & (closing ^ (closing - 1))).count_ones() as usize == closed {
                    return depth;
                }
                closing &= closing - 1;
            }
            if mask_of(block, *b";'/") != 0 {
                break;
            }
            (depth, self.at) = (
                depth + opening.count_ones() as usize - closed,
                self.at + BLOCK,
            );
        }
        depth
    }

    /// Every id that is referred to from here to the end of the record, or of the text.
    pub fn references(self) -> impl Iterator<Item = u64> + 'a {
        self.references_until(Some(b';'))
    }

    pub fn references_until(mut self, stop: Option<u8>) -> impl Iterator<Item = u64> + 'a {
        std::iter::from_fn(move || {
            loop {
                match self.peek()? {
                    byte if Some(byte) == stop => return None,
                    b'\'' => self.at = skip_string(self.bytes, self.at)?,
                    b'#' => {
                        let id = self.reference().unwrap_or(u64::MAX);
                        // A record that lacks its `;` ends where the next is defined.
                        return (stop.is_none() || self.peek() != Some(b'=')).then_some(id);
                    }
                    _ => self.at += 1,
                }
            }
        })
    }
}

#[inline(never)]
fn any_real(text: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial(text).ok()
}
