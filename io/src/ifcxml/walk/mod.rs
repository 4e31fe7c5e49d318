//! Reads an entity with all that is nested in it. Each open element is an entity or holds values.

mod holder;
mod instance;

use holder::{Form, Holder};
use instance::Instance;

use super::graph::{Graph, Link};
use super::markup::{Markup, Step};
use super::notes::{Notes, Place};
use super::parts::{Parts, Spot};
use super::schema::{Base, Class, Declaration, Inverse, Type, look_up, short};
use super::tag::Tag;
use crate::Schema;
use crate::error::Result;

/// Where the values in an element go.
#[derive(Clone, Copy)]
struct Slot {
    role: Role,
    ty: Type,
    /// The node of the entity that has it.
    owner: Option<usize>,
}

#[derive(Clone, Copy)]
enum Role {
    /// The attribute with this index.
    Explicit(u8),
    Inverse(&'static Inverse),
    /// The values are not kept, but entities among them are read, since others may refer to them.
    Nowhere,
}

impl Slot {
    fn nowhere(owner: Option<usize>) -> Self {
        Self {
            role: Role::Nowhere,
            ty: Type::of(Base::Select, 1),
            owner,
        }
    }

    fn place(&self, line: u32) -> Place {
        Place {
            line,
            node: self.owner,
        }
    }

    /// `None` if it is not an attribute whose values are kept.
    fn spot(&self, within: Spot) -> Option<Spot> {
        match self.role {
            Role::Explicit(attribute) => Some(Spot {
                attribute,
                ..within
            }),
            _ => None,
        }
    }
}

enum Open {
    Instance(Instance),
    Holder(Holder),
    /// An element that refers to an entity. What is in it is passed over.
    Reference(Place),
}

pub(super) struct Walk<'a> {
    pub notes: &'a mut Notes,
    graph: &'a mut Graph,
    schema: Schema,
    parts: Parts,
    open: Vec<Open>,
}

impl<'a> Walk<'a> {
    pub fn new(graph: &'a mut Graph, notes: &'a mut Notes) -> Self {
        Self {
            notes,
            graph,
            schema: Schema::default(),
            parts: Parts::default(),
            open: Vec::new(),
        }
    }

    /// Reads up to the end of the element that has just opened.
    pub fn read(&mut self, tag: Tag, schema: Schema, markup: &mut Markup) -> Result<()> {
        self.schema = schema;
        self.open_element(&tag, Slot::nowhere(None), Spot::default());
        while let Some(innermost) = self.open.last() {
            if let Open::Reference(place) = *innermost {
                self.open.pop();
                if markup.skip(self.notes)? {
                    self.note_content_of_reference(place);
                }
                continue;
            }
            match markup.next(self.notes)? {
                Some(Step::Open(tag)) => self.open(&tag),
                Some(Step::Close) => match self.open.pop() {
                    Some(Open::Instance(own)) => self.close_instance(own, markup.content()),
                    Some(Open::Holder(own)) => self.close_holder(own, markup.content()),
                    _ => {}
                },
                None => self.salvage(),
            }
        }
        Ok(())
    }

    fn open(&mut self, tag: &Tag) {
        self.become_instance_for(tag);
        match self.open.last_mut() {
            Some(Open::Holder(holder)) => {
                let (slot, within) = holder.enter();
                self.open_element(tag, slot, within);
            }
            _ => self.open_attribute(tag),
        }
    }

    /// An element in an entity: an attribute, which may be an entity itself.
    fn open_attribute(&mut self, tag: &Tag) {
        if short(tag.name).is_some() {
            let slot = self.slot_of_stray(tag);
            return self.open_element(tag, slot, Spot::default());
        }
        let slot = self.slot_of(tag.name, tag.line);
        let within = Spot {
            width: tag.width,
            ..Spot::default()
        };
        let is_typed = tag.stated_type().and_then(short).is_some() && !tag.is_unset();
        let is_value = is_typed || tag.reference.is_some() || self.described(tag, slot).is_some();
        if is_value && !slot.ty.base.is_simple() {
            self.open_element(tag, slot, within);
        } else {
            self.open_holder(tag, slot, within, Form::Attribute);
        }
    }

    /// An element that is a value of a slot: an entity, a reference, a typed value, or a wrapper.
    fn open_element(&mut self, tag: &Tag, slot: Slot, mut within: Spot) {
        within.position = tag.position;
        let place = slot.place(tag.line);
        if let Some(reference) = &tag.reference {
            let node = self.graph.refer(reference, tag.line);
            if !tag.values.is_empty() {
                self.note_content_of_reference(place);
            }
            self.deliver(node, slot, within);
            return self.open.push(Open::Reference(place));
        }
        let name = tag.stated_type().unwrap_or(tag.name);
        let (name, is_wrapper) = name
            .strip_suffix("-wrapper")
            .map_or((name, false), |own| (own, true));
        let is_select = slot.ty.base == Base::Select;
        let form = match short(name).filter(|_| !slot.ty.base.is_simple() && !tag.is_unset()) {
            Some(name) => match look_up(name, self.schema) {
                Some(Declaration::Class(class)) => {
                    return self.open_instance(tag, class, true, slot, within);
                }
                Some(Declaration::Type(name, ty)) if is_select && ty.base != Base::Select => {
                    Form::Typed(name, ty)
                }
                None if !is_wrapper => return self.open_unknown(tag, name, slot, within),
                _ => Form::Wrapper,
            },
            None => match self.described(tag, slot) {
                Some(class) => return self.open_instance(tag, class, false, slot, within),
                None => Form::Wrapper,
            },
        };
        self.open_holder(tag, slot, within, form);
    }

    /// The type of entity that the schema has for a slot.
    fn declared(&self, slot: Slot) -> Option<&'static Class> {
        match slot.ty.base {
            Base::Entity(name) => Class::named(name, self.schema),
            _ => None,
        }
    }

    /// That type, if a tag has attributes of it.
    fn described(&self, tag: &Tag, slot: Slot) -> Option<&'static Class> {
        tag.values.first()?;
        let class = self.declared(slot)?;
        let mut names = tag.values.iter().map(|(name, _)| name);
        names.find_map(|name| class.with_attribute(name).and(Some(class)))
    }

    fn deliver(&mut self, node: usize, slot: Slot, within: Spot) {
        if let Some(spot) = slot.spot(within) {
            self.parts.push_reference(spot, node);
        } else if let (Role::Inverse(inverse), Some(owner)) = (slot.role, slot.owner) {
            self.graph.links.push(Link {
                relation: node,
                inverse,
                owner,
            });
        }
    }

    fn note_content_of_reference(&mut self, place: Place) {
        let cause = format_args!("a reference has values of its own, which are left out");
        self.notes.warn(place, cause);
    }
}
