//! Complex instances, which are written as one part for each of their types, and the attributes of
//! STEP's geometry, which often is.

use super::cursor::Cursor;
use super::entity::{Entity, Value};
use crate::schema::{self, Family, Kind};

impl<'a> Entity<'a> {
    /// Whether it is a simple instance of a type, or a complex one with that part.
    pub fn is_a(self, name: &str) -> bool {
        self.own_part(name).is_some()
    }

    /// Whether the name of its type, or of any of its parts, has some words in it.
    pub fn has_in_type(self, words: &str) -> bool {
        let has = |name: &[u8]| {
            let mut stretches = name.windows(words.len());
            stretches.any(|own| own.eq_ignore_ascii_case(words.as_bytes()))
        };
        match &self.document.bytes[self.name_span()] {
            [] => self.cursor().parts().any(|(name, _)| has(name)),
            name => has(name),
        }
    }

    /// At the bracket of its part with a name, or at its own if it is a simple instance of that.
    fn own_part(self, name: &str) -> Option<Cursor<'a>> {
        let is_named = |own: &[u8]| own.eq_ignore_ascii_case(name.as_bytes());
        match &self.document.bytes[self.name_span()] {
            [] => Some(self.cursor().parts().find(|(own, _)| is_named(own))?.1),
            own => is_named(own).then(|| self.cursor()),
        }
    }

    /// Its attributes as written, name and all. Those of a complex instance are those of some of
    /// its `parts`, one after another.
    pub fn written<const N: usize>(self, parts: &[&str]) -> [Value<'a>; N] {
        if !self.name_span().is_empty() {
            return self.attributes_from(self.inside());
        }
        let mut all = parts
            .iter()
            .filter_map(|name| self.own_part(name))
            .flat_map(Cursor::elements);
        let absent = self.document.bytes.len();
        std::array::from_fn(|_| self.value_at(all.next().unwrap_or(absent)))
    }

    /// The attributes of an entity of a STEP file as IFC would have them: without the name that
    /// geometry starts with there, and in one row if it is complex.
    pub(super) fn as_in_ifc<const N: usize>(self) -> [Value<'a>; N] {
        let (kind, mut cursor) = (self.kind(), self.inside());
        let has_no_name = matches!(kind.family(), Family::Structure)
            || matches!(
                kind,
                Kind::Other
                    | Kind::CompositeCurveSegment
                    | Kind::ReparametrisedCompositeCurveSegment
            );
        if has_no_name {
            return self.attributes_from(cursor);
        } else if cursor.peek().is_some_and(|byte| byte.is_ascii_alphabetic()) {
            return self.written(schema::cad::parts_of(kind));
        }
        cursor.pass_attribute();
        // An operator has the name and description of its other supertype too, but not in all
        // files.
        if kind == Kind::CartesianTransformationOperator3D && cursor.peek() == Some(b'\'') {
            cursor.pass_attribute();
            cursor.pass_attribute();
        }
        self.attributes_from(cursor)
    }
}
