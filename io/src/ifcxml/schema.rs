//! The attributes of every entity, from the tables that `scripts/ifcxml_tables.py` writes.
//!
//! Names are without `Ifc`. A line `= TYPE NAME…` lists the defined types of one form. Any other
//! is an entity, in brackets if it is abstract, then its supertype, then what it adds:
//!
//! | Word | Meaning |
//! |---|---|
//! | `Name:TYPE`, `Name:TYPE?` | An attribute; an optional one |
//! | `*Name` | An inherited attribute is derived |
//! | `Name<Entity.Attribute` | An inverse attribute |
//!
//! A TYPE is a letter for a [`Base`] or the name of an entity. `[]` follows for an aggregate, `[~]`
//! for one that may be empty, and `[][]` or `[][3]` for a list of rows.

use std::sync::LazyLock;

use crate::Schema;
use crate::collections::Map;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    Real,
    Integer,
    Number,
    Text,
    Logical,
    Binary,
    Enumeration,
    Select,
    Entity(&'static str),
}

impl Base {
    /// Whether it cannot be an entity.
    pub fn is_simple(self) -> bool {
        !matches!(self, Self::Select | Self::Entity(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Type {
    pub base: Base,
    /// How many aggregates lie around its values: 0, 1 or 2.
    pub levels: u8,
    /// The length of each row, if the schema fixes it.
    pub width: Option<u8>,
    pub may_be_empty: bool,
}

impl Type {
    pub const fn of(base: Base, levels: u8) -> Self {
        Self {
            base,
            levels,
            width: None,
            may_be_empty: false,
        }
    }

    fn parse(word: &'static str) -> Self {
        let (name, brackets) = word.split_at(word.find('[').unwrap_or(word.len()));
        let base = match name {
            "r" => Base::Real,
            "i" => Base::Integer,
            "n" => Base::Number,
            "s" => Base::Text,
            "b" => Base::Logical,
            "x" => Base::Binary,
            "e" => Base::Enumeration,
            "u" => Base::Select,
            entity => Base::Entity(entity),
        };
        Self {
            width: brackets.trim_matches(['[', ']']).parse().ok(),
            may_be_empty: brackets == "[~]",
            ..Self::of(base, brackets.matches('[').count() as u8)
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Attribute {
    pub name: &'static str,
    pub ty: Type,
    pub is_optional: bool,
    pub is_derived: bool,
}

/// The entities of a type that refer to an entity by one of their attributes.
#[derive(Clone, Copy)]
pub(super) struct Inverse {
    pub name: &'static str,
    pub entity: &'static str,
    pub attribute: &'static str,
}

/// A type of entity, with all that it inherits.
#[derive(Clone, Default)]
pub(super) struct Class {
    pub name: &'static str,
    /// Its name in STEP text.
    pub keyword: String,
    pub schema: Schema,
    pub is_abstract: bool,
    pub attributes: Vec<Attribute>,
    inverses: Vec<Inverse>,
    /// Its own index, and past that of its last subtype.
    family: std::ops::Range<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Declaration {
    Class(&'static Class),
    /// A defined type, with its name.
    Type(&'static str, Type),
}

#[derive(Default)]
struct Table {
    /// Each comes right before its subtypes.
    classes: Vec<Class>,
    types: Vec<(&'static str, Type)>,
    /// By the name in lower case: the index of a class, or else of a type.
    names: Map<Box<[u8]>, Result<usize, usize>>,
    /// The classes that bring in an attribute, explicit or inverse, by its name in lower case.
    owners: Map<Box<[u8]>, Vec<usize>>,
}

fn key(name: &str) -> Box<[u8]> {
    name.as_bytes().to_ascii_lowercase().into()
}

/// Exporters write names in any case.
fn get<'a, T>(map: &'a Map<Box<[u8]>, T>, name: &str) -> Option<&'a T> {
    let mut buffer = [0; 64];
    let lower = buffer.get_mut(..name.len())?;
    lower.copy_from_slice(name.as_bytes());
    lower.make_ascii_lowercase();
    map.get(&*lower)
}

impl Table {
    fn of(schema: Schema) -> &'static Self {
        macro_rules! table {
            ($file:literal, $schema:ident) => {{
                static TABLE: LazyLock<Table> =
                    LazyLock::new(|| Table::parse(include_str!($file), Schema::$schema));
                &TABLE
            }};
        }
        match schema {
            Schema::Ifc2x3 => table!("tables/ifc2x3.txt", Ifc2x3),
            Schema::Ifc4 => table!("tables/ifc4.txt", Ifc4),
            Schema::Ifc4x3 => table!("tables/ifc4x3_add2.txt", Ifc4x3),
        }
    }

    fn parse(text: &'static str, schema: Schema) -> Self {
        let mut table = Self::default();
        for line in text.lines() {
            match Vec::from_iter(line.split(' '))[..] {
                ["=", ty, ref names @ ..] => {
                    for name in names {
                        table.names.insert(key(name), Err(table.types.len()));
                        table.types.push((name, Type::parse(ty)));
                    }
                }
                [name, parent, ref words @ ..] if name != "#" => {
                    table.add_class(name, parent, words, schema)
                }
                _ => {}
            }
        }
        table
    }

    fn add_class(&mut self, own: &'static str, parent: &str, words: &[&'static str], of: Schema) {
        let (index, name) = (self.classes.len(), own.trim_matches(['(', ')']));
        let parent = get(&self.names, parent).and_then(|found| found.ok());
        let mut class = Class {
            name,
            keyword: format!("IFC{}", name.to_ascii_uppercase()),
            schema: of,
            is_abstract: name != own,
            family: index..index + 1,
            ..parent.map_or_else(Class::default, |at| self.classes[at].clone())
        };
        for word in words {
            if let Some((name, ty)) = word.split_once(':') {
                class.attributes.push(Attribute {
                    name,
                    ty: Type::parse(ty.trim_end_matches('?')),
                    is_optional: ty.ends_with('?'),
                    is_derived: false,
                });
                self.owners.entry(key(name)).or_default().push(index);
            } else if let [name, entity, attribute] = Vec::from_iter(word.split(['<', '.']))[..] {
                class.inverses.push(Inverse {
                    name,
                    entity,
                    attribute,
                });
                self.owners.entry(key(name)).or_default().push(index);
            } else if let Some(at) = class.position(&word[1..]) {
                class.attributes[at].is_derived = true;
            }
        }
        if let Some(parent) = parent {
            let ancestors = self.classes.iter_mut();
            let ancestors = ancestors.filter(|own| own.family.contains(&parent));
            ancestors.for_each(|own| own.family.end = index + 1);
        }
        self.names.insert(key(name), Ok(index));
        self.classes.push(class);
    }
}

/// A name without its `Ifc`, if it has one.
pub(super) fn short(name: &str) -> Option<&str> {
    let (prefix, rest) = name.split_at_checked(3)?;
    prefix.eq_ignore_ascii_case("ifc").then_some(rest)
}

/// What a [short] name means in a schema, or else in the nearest that has it.
pub(super) fn look_up(name: &str, schema: Schema) -> Option<Declaration> {
    let schemas = [schema, Schema::Ifc4, Schema::Ifc4x3, Schema::Ifc2x3];
    schemas.into_iter().map(Table::of).find_map(|table| {
        Some(match *get(&table.names, name)? {
            Ok(at) => Declaration::Class(&table.classes[at]),
            Err(at) => Declaration::Type(table.types[at].0, table.types[at].1),
        })
    })
}

impl Class {
    pub fn named(name: &str, schema: Schema) -> Option<&'static Self> {
        match look_up(name, schema)? {
            Declaration::Class(class) => Some(class),
            Declaration::Type(..) => None,
        }
    }

    pub fn position(&self, attribute: &str) -> Option<usize> {
        let mut attributes = self.attributes.iter();
        attributes.position(|own| own.name.eq_ignore_ascii_case(attribute))
    }

    pub fn inverse(&self, name: &str) -> Option<&Inverse> {
        let mut inverses = self.inverses.iter();
        inverses.find(|own| own.name.eq_ignore_ascii_case(name))
    }

    /// Itself if it has an attribute, or else the one subtype that brings that in.
    pub fn with_attribute(&'static self, name: &str) -> Option<&'static Self> {
        if self.position(name).is_some() || self.inverse(name).is_some() {
            return Some(self);
        }
        let table = Table::of(self.schema);
        let owners = get(&table.owners, name)?.iter();
        let mut owners = owners.filter(|at| self.family.contains(at));
        let first = owners.next().filter(|_| owners.next().is_none())?;
        Some(&table.classes[*first])
    }

    /// Itself unless it is abstract, or else the subtype that all others which are not come from.
    pub fn concrete(&'static self) -> Option<&'static Self> {
        let family = &Table::of(self.schema).classes[self.family.clone()];
        let first = family.iter().find(|own| !own.is_abstract)?;
        (first.family.end == self.family.end).then_some(first)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_in_a_table_is_declared_in_it() {
        for schema in [Schema::Ifc2x3, Schema::Ifc4, Schema::Ifc4x3] {
            let own = |name| Class::named(name, schema).filter(|class| class.schema == schema);
            for class in &Table::of(schema).classes {
                assert!(class.attributes.len() < usize::from(u8::MAX));
                for attribute in &class.attributes {
                    if let Base::Entity(name) = attribute.ty.base {
                        assert!(own(name).is_some(), "{name}");
                    }
                }
                for inverse in &class.inverses {
                    let position = own(inverse.entity).unwrap().position(inverse.attribute);
                    assert!(position.is_some(), "{}", inverse.name);
                }
            }
        }
    }

    #[test]
    fn a_subtype_is_told_by_an_attribute_that_only_it_has() {
        let named = |name| Class::named(name, Schema::Ifc4).unwrap();
        let narrowed = |class, attribute| Some(named(class).with_attribute(attribute)?.name);
        assert_eq!(
            narrowed("objectplacement", "RelativePlacement"),
            Some("LocalPlacement")
        );
        assert_eq!(narrowed("Element", "OverallWidth"), None);
        let concrete = |class| Some(named(class).concrete()?.name);
        assert_eq!(concrete("CoordinateOperation"), Some("MapConversion"));
        assert_eq!(concrete("Curve"), None);
    }
}
