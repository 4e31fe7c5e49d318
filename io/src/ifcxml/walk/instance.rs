//! An element that is an entity.

use super::{Open, Role, Slot, Walk};
use crate::ifcxml::literal::Bits;
use crate::ifcxml::markup::note_stray_text;
use crate::ifcxml::notes::{Place, brief};
use crate::ifcxml::parts::{Mark, Spot};
use crate::ifcxml::release::Release;
use crate::ifcxml::schema::{Base, Class, Type};
use crate::ifcxml::tag::Tag;

pub(super) struct Instance {
    class: &'static Class,
    /// Whether the file names the type. Otherwise it may turn out to be a subtype.
    is_stated: bool,
    /// The keyword of a type that is in no schema.
    unknown: Option<String>,
    node: usize,
    line: u32,
    mark: Mark,
    slot: Slot,
    within: Spot,
}

impl Instance {
    pub fn requires(&self, attribute: u8) -> bool {
        !self.class.attributes[usize::from(attribute)].is_optional
    }

    fn place(&self, line: u32) -> Place {
        Place {
            line,
            node: Some(self.node),
        }
    }
}

impl Walk<'_> {
    pub(super) fn open_instance(
        &mut self,
        tag: &Tag,
        class: &'static Class,
        is_stated: bool,
        slot: Slot,
        within: Spot,
    ) {
        let own = self.new_instance(tag.id.as_deref(), tag.line, class, slot, within);
        self.enter(Instance { is_stated, ..own }, tag);
    }

    /// An entity of a type that no schema has may be a product from a draft, so it keeps what every
    /// element has. Its shape is then read as it would be from STEP text.
    pub(super) fn open_unknown(&mut self, tag: &Tag, name: &str, slot: Slot, within: Spot) {
        let letter = |c: char| match c.is_ascii_alphanumeric() {
            true => c.to_ascii_uppercase(),
            false => '_',
        };
        let name = brief(name);
        let Some(class) = Class::named("Element", self.schema) else {
            return;
        };
        let mut own = self.new_instance(tag.id.as_deref(), tag.line, class, slot, within);
        own.unknown = Some("IFC".chars().chain(name.chars().map(letter)).collect());
        own.is_stated = true;
        let place = own.place(tag.line);
        let cause = format_args!(
            "Ifc{name} is in no schema that brepsmith has; of its attributes, only those that every IfcElement has are kept"
        );
        self.notes.warn(place, cause);
        self.enter(own, tag);
    }

    pub(super) fn new_instance(
        &mut self,
        id: Option<&str>,
        line: u32,
        class: &'static Class,
        slot: Slot,
        within: Spot,
    ) -> Instance {
        Instance {
            class,
            is_stated: false,
            unknown: None,
            node: self.graph.define(id, line),
            line,
            mark: self.parts.mark(),
            slot,
            within,
        }
    }

    /// Makes it the innermost entity, and reads the attributes that are in its tag.
    fn enter(&mut self, own: Instance, tag: &Tag) {
        self.open.push(Open::Instance(own));
        for (name, text) in &tag.values {
            let slot = self.slot_of(name, tag.line);
            self.put_text(text, slot, Spot::default(), Bits::default(), tag.line);
        }
    }

    /// The attribute of the innermost entity that has a name.
    pub(super) fn slot_of(&mut self, name: &str, line: u32) -> Slot {
        let Some(Open::Instance(own)) = self.open.last_mut() else {
            return Slot::nowhere(None);
        };
        if !own.is_stated {
            own.class = own.class.with_attribute(name).unwrap_or(own.class);
        }
        let (class, mut slot) = (own.class, Slot::nowhere(Some(own.node)));
        if let Some(at) = class.position(name) {
            let attribute = &class.attributes[at];
            slot.ty = attribute.ty;
            if !attribute.is_derived {
                slot.role = Role::Explicit(at as u8);
            }
        } else if let Some(inverse) = class.inverse(name) {
            slot.ty = Type::of(Base::Entity(inverse.entity), 1);
            slot.role = Role::Inverse(inverse);
        } else if own.unknown.is_none() {
            let (release, name) = (Release::of(class.schema), brief(name));
            let cause = format_args!(
                "Ifc{} has no attribute {name} in {release}; it is left out",
                class.name
            );
            self.notes.warn(own.place(line), cause);
        }
        slot
    }

    /// For an entity that stands in another where an attribute should.
    pub(super) fn slot_of_stray(&mut self, tag: &Tag) -> Slot {
        let Some(Open::Instance(own)) = self.open.last() else {
            return Slot::nowhere(None);
        };
        let cause = "stands in an entity but in none of its attributes, and is read by itself";
        let name = brief(tag.name);
        (self.notes).warn(own.place(tag.line), format_args!("<{name}> {cause}"));
        Slot::nowhere(Some(own.node))
    }

    pub(super) fn close_instance(&mut self, own: Instance, text: &str) {
        let place = own.place(own.line);
        if !text.trim_ascii().is_empty() {
            note_stray_text(text, place, self.notes);
        }
        let mut class = own.class;
        if class.is_abstract && !own.is_stated {
            class = class.concrete().unwrap_or(class);
        }
        let name = class.name;
        if class.is_abstract && !own.is_stated {
            let cause = format_args!("an Ifc{name} has no xsi:type to say which kind it is");
            self.notes.warn(place, cause);
        } else if class.schema != self.schema {
            let [own, other] = [self.schema, class.schema].map(Release::of);
            let cause = format_args!("Ifc{name} is not in {own}, and is read as it is in {other}");
            self.notes.warn(place, cause);
        }
        let node = self.graph.finish(own.node, class, |out| {
            out.extend([own.unknown.as_ref().unwrap_or(&class.keyword), "("]);
            // With no GlobalId, an unknown entity is no element.
            if own.unknown.is_none() || self.parts.has_first(own.mark) {
                (self.parts).write_attributes(own.mark, class, out, place, self.notes);
            }
        });
        self.parts.truncate(own.mark);
        self.deliver(node, own.slot, own.within);
    }

    /// Closes all that is open where the file ends. An object or a relation keeps what it has so
    /// far. A part of a shape would give a wrong one, so it is lost, and whatever uses it says so.
    pub(super) fn salvage(&mut self) {
        while let Some(open) = self.open.pop() {
            match open {
                Open::Instance(own) if own.class.position("GlobalId").is_some() => {
                    self.close_instance(own, "")
                }
                Open::Instance(own) => {
                    self.parts.truncate(own.mark);
                    self.deliver(own.node, own.slot, own.within);
                }
                Open::Holder(own) => self.abandon_holder(own),
                Open::Reference(_) => {}
            }
        }
    }
}
