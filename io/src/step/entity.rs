//! Records and their attributes, parsed as they are asked for.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::slot::Slot;
use super::{Cursor, Document};
use crate::fault::{Cause, Fault};
use crate::guess::Guess;
use crate::message::excerpt;
use crate::schema::{self, Kind};

pub(crate) type Parsed<T> = Result<T, Fault>;

/// One record. It prints as its id and type, and its place in the XML if it has one.
#[derive(Clone, Copy)]
pub(crate) struct Entity<'a> {
    pub document: &'a Document,
    pub id: u64,
    pub(super) slot: Slot,
}

impl<'a> Entity<'a> {
    #[inline]
    pub fn kind(self) -> Kind {
        self.slot.kind()
    }

    /// At the bracket before its attributes.
    #[inline]
    pub fn cursor(self) -> Cursor<'a> {
        Cursor::new(&self.document.bytes, self.slot.arguments())
    }

    /// Just past that bracket.
    #[inline(always)]
    pub(super) fn inside(self) -> Cursor<'a> {
        let mut cursor = self.cursor();
        cursor.eat(b'(');
        cursor
    }

    /// At the first of its [attributes](Self::attributes), to read them in one go.
    #[inline(always)]
    pub fn opened(self) -> Cursor<'a> {
        // Passed whole, the entity would be copied through memory on the path for IFC too.
        #[inline(never)]
        fn in_cad(document: &Document, id: u64, slot: Slot) -> usize {
            Entity { document, id, slot }.as_in_ifc::<1>()[0].at
        }
        match self.document.is_cad {
            true => Cursor::new(
                &self.document.bytes,
                in_cad(self.document, self.id, self.slot),
            ),
            false => self.inside(),
        }
    }

    /// Where it is in the file, from `#` to `;`.
    pub fn span(self) -> Range<usize> {
        self.slot.record(&self.document.bytes)
    }

    /// Where it ends, less the `;` that it should have.
    pub fn arguments_end(self) -> usize {
        let end = self.span().end;
        end - usize::from(self.document.bytes[..end].ends_with(b";"))
    }

    /// For a complex instance, the part that has the attributes which one type adds.
    pub fn part(self, name: &str) -> Option<Self> {
        (self.kind() == Kind::Complex).then_some(())?;
        let is_wanted = |(own, _): &(&[u8], _)| own.eq_ignore_ascii_case(name.as_bytes());
        let (_, mut cursor) = self.cursor().parts().find(is_wanted)?;
        cursor.peek();
        let slot = self.slot.with_arguments(cursor.at, Kind::Other)?;
        Some(Self { slot, ..self })
    }

    /// Where its type is named in the file.
    pub fn name_span(self) -> Range<usize> {
        let mut cursor = Cursor::new(&self.document.bytes, self.slot.start());
        _ = (cursor.reference(), cursor.eat(b'='), cursor.peek());
        cursor.at..cursor.at + cursor.word().len()
    }

    /// Its type, spelled as in the standard if it is known.
    pub fn type_name(self) -> Cow<'static, str> {
        let name = &self.document.bytes[self.name_span()];
        if name.is_empty() {
            let known = schema::cad::of_parts(self.cursor().parts().map(|(name, _)| name));
            return known.map_or("(complex instance)", |(name, _)| name).into();
        }
        schema::look_up(name).map_or_else(
            || String::from_utf8_lossy(name).into_owned().into(),
            |(name, _)| name.into(),
        )
    }

    /// The name of its type in capitals, for those that have no [`Kind`] of their own.
    pub fn keyword(self) -> Vec<u8> {
        self.document.bytes[self.name_span()].to_ascii_uppercase()
    }

    /// Its first `N` attributes. Those that it lacks, as in an older schema, are null. The geometry
    /// of a STEP file has those that it would have in IFC.
    #[inline]
    pub fn attributes<const N: usize>(self) -> [Value<'a>; N] {
        match self.document.is_cad {
            true => self.as_in_ifc(),
            false => self.attributes_from(self.inside()),
        }
    }

    #[inline]
    pub(super) fn attributes_from<const N: usize>(self, mut cursor: Cursor<'a>) -> [Value<'a>; N] {
        let mut more = true;
        std::array::from_fn(|i| {
            if i > 0 && more {
                cursor.skip_value();
                more = cursor.eat(b',');
            }
            cursor.peek();
            self.value_at(cursor.at)
        })
    }

    #[inline]
    pub(super) fn value_at(self, at: usize) -> Value<'a> {
        Value { owner: self, at }
    }

    /// Its first attribute.
    #[inline]
    pub fn first(self) -> Value<'a> {
        self.attributes::<1>()[0]
    }

    /// The entities that it refers to and that exist.
    pub fn references(self) -> impl Iterator<Item = Entity<'a>> {
        self.cursor()
            .references()
            .filter_map(move |id| self.document.find(id))
    }

    #[cold]
    pub fn fault(self, cause: impl fmt::Display) -> Fault {
        Fault::new(self.id, format!("{self}: {cause}"))
    }

    /// The warning that something is `written` in it, and a guess is made.
    #[cold]
    pub fn guess(self, written: impl fmt::Display, guess: Guess) -> Fault {
        self.fault(written).read_as(guess)
    }

    /// The fault of being something else than `expected`, such as "a point".
    #[cold]
    pub fn is_not(self, expected: &str) -> Fault {
        self.fault(format_args!("it is used as {expected}, but is not one"))
    }

    /// The fault of being a type that brepsmith does not read in this `role`.
    #[cold]
    pub fn unsupported(self, role: &str) -> Fault {
        self.fault(format_args!("this type is not supported as {role}"))
            .of_type(self.type_name().into_owned())
    }

    /// The fault of not having `expected` at an offset.
    #[cold]
    pub fn lacks(self, expected: &str, at: usize) -> Fault {
        let rest = Cursor::new(&self.document.bytes, at).rest();
        let found = excerpt(rest.split(|&byte| byte == b';').next().unwrap_or_default());
        self.fault(format_args!("expected {expected}, found `{found}`"))
    }

    /// Reads a list from where the cursor stands, calling `element` with the cursor at each
    /// element.
    #[inline(always)]
    pub fn each(
        self,
        cursor: &mut Cursor<'a>,
        mut element: impl FnMut(&mut Cursor<'a>) -> Parsed<()>,
    ) -> Parsed<()> {
        if !cursor.eat(b'(') {
            return Err(self.lacks("a list", cursor.at));
        }
        if cursor.eat(b')') {
            return Ok(());
        }
        loop {
            element(cursor)?;
            if !cursor.eat(b',') {
                return if cursor.eat(b')') {
                    Ok(())
                } else {
                    Err(self.lacks("`,` or `)`", cursor.at))
                };
            }
        }
    }

    /// Fails if a comma is lost after the value that the cursor has passed.
    #[inline(always)]
    pub fn end_value(self, cursor: &mut Cursor<'a>) -> Parsed<()> {
        match cursor.value_goes_on() {
            true => Err(self.lacks("`,` or `)`", cursor.at)),
            false => Ok(()),
        }
    }

    /// Reads a token, or says that `expected` is not there.
    #[inline(always)]
    pub fn token<T>(
        self,
        cursor: &mut Cursor<'a>,
        expected: &str,
        read: impl FnOnce(&mut Cursor<'a>) -> Option<T>,
    ) -> Parsed<T> {
        let at = cursor.at;
        read(cursor).ok_or_else(|| self.lacks(expected, at))
    }

    /// Reads a reference from where the cursor stands, and follows it.
    #[inline(always)]
    pub fn follow(self, cursor: &mut Cursor<'a>) -> Parsed<Entity<'a>> {
        self.document
            .resolve(self.token(cursor, "a reference", Cursor::reference)?, self)
    }
}

impl fmt::Display for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let origin = self.document.aside(self.id);
        write!(f, "#{} {}{origin}", self.id, self.type_name())
    }
}

/// Turns the kernel's refusals into faults of the entity that was being built.
pub(crate) trait Blame<T> {
    fn blame(self, entity: Entity) -> Parsed<T>;
}

impl<T> Blame<T> for Result<T, brepsmith_kernel::Error> {
    fn blame(self, entity: Entity) -> Parsed<T> {
        self.map_err(|error| match error {
            brepsmith_kernel::Error::TooManySamples(samples) => entity
                .fault(format_args!("{error} (--max-samples)"))
                .because(Cause::TooManySamples(samples)),
            brepsmith_kernel::Error::NoLength => entity.fault(error).because(Cause::NoLength),
            _ => entity.fault(error),
        })
    }
}

/// An attribute, or an element of a list.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    pub owner: Entity<'a>,
    at: usize,
}

impl<'a> Value<'a> {
    #[inline]
    pub fn cursor(self) -> Cursor<'a> {
        Cursor::new(&self.owner.document.bytes, self.at)
    }

    /// Where it is in the file.
    pub fn span(self) -> Range<usize> {
        let mut cursor = self.cursor();
        cursor.skip_value();
        self.at..cursor.at
    }

    #[inline]
    fn starts_with(self, bytes: &[u8]) -> bool {
        self.cursor()
            .rest()
            .first()
            .is_some_and(|first| bytes.contains(first))
    }

    /// Itself, unless it is null, derived or absent.
    #[inline]
    pub fn given(self) -> Option<Self> {
        let mut after_null = self.cursor();
        after_null.at += usize::from(self.starts_with(b"$*"));
        after_null.value_goes_on().then_some(self)
    }

    pub fn is_list(self) -> bool {
        self.starts_with(b"(")
    }

    /// The id that it refers to, if it is a reference.
    #[inline]
    pub fn id(self) -> Option<u64> {
        let mut cursor = self.cursor();
        cursor.reference().filter(|_| !cursor.value_goes_on())
    }

    #[inline]
    pub fn entity(self) -> Parsed<Entity<'a>> {
        match self.id() {
            Some(id) => self.owner.document.resolve(id, self.owner),
            None => Err(self.owner.lacks("a reference", self.at)),
        }
    }

    #[inline]
    pub fn optional_entity(self) -> Parsed<Option<Entity<'a>>> {
        self.given().map(Self::entity).transpose()
    }

    /// The name and content of a typed value such as `IFCLENGTHMEASURE(2.)`; any other value has
    /// an empty name.
    pub fn typed(self) -> (&'a [u8], Self) {
        let mut cursor = self.cursor();
        let name = if cursor.peek().is_some_and(|byte| byte.is_ascii_alphabetic()) {
            cursor.word()
        } else {
            &[]
        };
        if name.is_empty() || !cursor.eat(b'(') || cursor.peek().is_none() {
            return (&[], self);
        }
        let at = cursor.at;
        cursor.skip_value();
        match cursor.eat(b')') && cursor.value_goes_on() {
            true => (&[], self),
            false => (name, Self { at, ..self }),
        }
    }

    pub fn real(self) -> Parsed<f64> {
        self.owner.token(
            &mut self.typed().1.cursor(),
            "a finite number",
            Cursor::real,
        )
    }

    pub fn real_or(self, default: f64) -> Parsed<f64> {
        self.given().map_or(Ok(default), Self::real)
    }

    pub fn natural(self) -> Parsed<usize> {
        self.owner
            .token(&mut self.cursor(), "a whole number", |cursor| {
                cursor.natural()?.try_into().ok()
            })
    }

    /// The value of an enumeration, without its dots.
    pub fn word(self) -> Option<&'a [u8]> {
        let mut cursor = self.typed().1.cursor();
        let word = cursor.eat(b'.').then(|| cursor.word());
        word.filter(|_| !(cursor.eat(b'.') && cursor.value_goes_on()))
    }

    /// Whether it is this [word](Self::word), in any case.
    pub fn is(self, name: &str) -> bool {
        self.word()
            .is_some_and(|word| word.eq_ignore_ascii_case(name.as_bytes()))
    }

    /// True, false, or `None` for anything else.
    pub fn flag(self) -> Option<bool> {
        [true, false].into_iter().find(|&value| {
            if value {
                self.is("T") || self.is("TRUE")
            } else {
                self.is("F") || self.is("FALSE")
            }
        })
    }

    /// The bytes between the quotes of a string, without the line ends that mean nothing there.
    pub fn raw_text(self) -> Option<Cow<'a, [u8]>> {
        let (bytes, at) = (&self.owner.document.bytes, self.typed().1.at);
        (bytes.get(at) == Some(&b'\'')).then_some(())?;
        let raw = bytes.get(at + 1..super::statement::skip_string(bytes, at)? - 1)?;
        let is_text = |byte: &u8| !matches!(byte, b'\r' | b'\n');
        Some(match raw.iter().all(is_text) {
            true => raw.into(),
            false => raw.iter().copied().filter(is_text).collect(),
        })
    }

    /// The bytes of a binary value such as `"0FF"`, if it has whole ones.
    pub fn binary(self) -> Option<Vec<u8>> {
        let text = self.owner.document.bytes[self.typed().1.span()].trim_ascii();
        let digits = text.strip_prefix(b"\"0")?.strip_suffix(b"\"")?;
        let digits = digits.iter().filter(|byte| !byte.is_ascii_whitespace());
        let digits: Option<Vec<u8>> = digits
            .map(|&digit| Some(char::from(digit).to_digit(16)? as u8))
            .collect();
        match digits?.as_chunks() {
            (pairs, []) => Some(pairs.iter().map(|[high, low]| high << 4 | low).collect()),
            _ => None,
        }
    }

    /// Whether it is one of some words, in any case. A value that is no string is the empty word.
    pub fn is_among(self, words: &[&str]) -> bool {
        let text = self.raw_text().unwrap_or_default();
        let is_same = |word: &&str| text.trim_ascii().eq_ignore_ascii_case(word.as_bytes());
        words.iter().any(is_same)
    }

    /// The elements of a list.
    pub fn list(self) -> Parsed<Vec<Self>> {
        let (mut elements, mut cursor) = (Vec::new(), self.cursor());
        self.owner.each(&mut cursor, |cursor| {
            cursor.peek();
            elements.push(Self {
                at: cursor.at,
                ..self
            });
            cursor.skip_value();
            Ok(())
        })?;
        self.owner.end_value(&mut cursor)?;
        Ok(elements)
    }

    /// What `read` makes of each element of a list.
    pub fn map<T>(self, read: impl FnMut(Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.list()?.into_iter().map(read).collect()
    }

    /// The entities in a list, which must all exist.
    pub fn entities(self) -> Parsed<Vec<Entity<'a>>> {
        self.map(Self::entity)
    }

    /// The entities that it or its elements refer to, without those that do not exist.
    pub fn existing(self) -> impl Iterator<Item = Entity<'a>> {
        let document = self.owner.document;
        Cursor::new(&document.bytes[self.span()], 0)
            .references()
            .filter_map(|id| document.find(id))
    }
}
