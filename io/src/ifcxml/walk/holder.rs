//! An element that holds values, as text or as other elements.

use super::{Open, Role, Slot, Walk};
use crate::ifcxml::literal::{self, Bits};
use crate::ifcxml::notes::brief;
use crate::ifcxml::parts::{Mark, NEXT_VALUE, Spot};
use crate::ifcxml::schema::{Base, Type, short};
use crate::ifcxml::tag::Tag;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// An attribute of an entity.
    Attribute,
    /// A value of a SELECT, with the name of its type.
    Typed(&'static str, Type),
    /// An element of a list, or a single value, whose type the schema knows.
    Wrapper,
    /// A list within a list.
    Row,
}

pub(super) struct Holder {
    form: Form,
    slot: Slot,
    within: Spot,
    /// It is needed if the element turns out to be an entity.
    id: Option<String>,
    bits: Bits,
    is_nil: bool,
    has_elements: bool,
    line: u32,
    mark: Mark,
}

impl Holder {
    /// The slot of what it holds.
    fn inner(&self) -> Slot {
        let Type { base, levels, .. } = self.slot.ty;
        let ty = match self.form {
            Form::Attribute => self.slot.ty,
            Form::Typed(_, ty) => ty,
            // A string may have spaces in it. Anything else with spaces is several values.
            Form::Wrapper if matches!(base, Base::Text | Base::Binary) => Type::of(base, 0),
            Form::Wrapper | Form::Row => Type::of(base, levels.min(1)),
        };
        Slot { ty, ..self.slot }
    }

    /// Where an element goes that opens in it.
    pub fn enter(&mut self) -> (Slot, Spot) {
        self.has_elements = true;
        if self.form == Form::Wrapper && self.slot.ty.levels == 2 {
            self.form = Form::Row;
        }
        (self.inner(), self.within)
    }
}

impl Walk<'_> {
    pub(super) fn open_holder(&mut self, tag: &Tag, slot: Slot, within: Spot, mut form: Form) {
        if form == Form::Wrapper && slot.ty.levels == 2 && tag.name.starts_with("Seq-") {
            form = Form::Row;
        }
        if !matches!(slot.role, Role::Nowhere)
            && (!tag.values.is_empty() || tag.reference.is_some())
        {
            let name = brief(tag.name);
            let cause = format_args!(
                "<{name}> is no entity of a known type, so its attributes are left out"
            );
            self.notes.warn(slot.place(tag.line), cause);
        }
        self.open.push(Open::Holder(Holder {
            form,
            slot,
            within,
            id: tag.id.as_deref().map(String::from),
            bits: Bits {
                is_base64: tag.name.starts_with("base64"),
                extra: tag.extra_bits,
            },
            is_nil: tag.is_nil,
            has_elements: false,
            line: tag.line,
            mark: self.parts.mark(),
        }));
    }

    /// An attribute whose tag says nothing is itself the entity if its first element is an
    /// attribute of that.
    pub(super) fn become_instance_for(&mut self, first: &Tag) {
        let Some(Open::Holder(own)) = self.open.last() else {
            return;
        };
        if own.form == Form::Attribute
            && !own.has_elements
            && short(first.name).is_none()
            && let Some(class) = self.declared(own.slot)
            && class.with_attribute(first.name).is_some()
            && let Some(Open::Holder(own)) = self.open.pop()
        {
            let own = self.new_instance(own.id.as_deref(), own.line, class, own.slot, own.within);
            self.open.push(Open::Instance(own));
        }
    }

    pub(super) fn close_holder(&mut self, mut own: Holder, text: &str) {
        let is_blank = text.trim_ascii().is_empty();
        if is_blank && !own.has_elements && self.close_as_instance(&own) {
            return;
        }
        let is_list = || text.split_ascii_whitespace().nth(1).is_some();
        if own.form == Form::Wrapper && own.slot.ty.levels == 2 && is_list() {
            own.form = Form::Row;
        }
        let inner = own.inner();
        if !(own.has_elements || own.is_nil && is_blank) {
            self.put_text(text, inner, own.within, own.bits, own.line);
        }
        let Some(spot) = own.slot.spot(own.within) else {
            return;
        };
        let place = own.slot.place(own.line);
        match own.form {
            Form::Attribute => {}
            // The values after it must keep their places.
            Form::Wrapper if is_blank && !own.has_elements && inner.ty.base != Base::Text => {
                self.parts.truncate(own.mark);
                self.parts.push(spot, |out| out.push('$'));
            }
            Form::Wrapper => {}
            Form::Row => {
                let row = self.parts.take_value(own.mark, inner.ty, place, self.notes);
                let is_row = true;
                self.parts.push(Spot { is_row, ..spot }, |out| *out += &row);
            }
            Form::Typed(name, ty) => {
                let value = self.parts.take_value(own.mark, ty, place, self.notes);
                self.parts.push(spot, |out| match &value[..] {
                    "$" => out.push('$'),
                    _ => out.extend(["IFC", &name.to_ascii_uppercase(), "(", &value, ")"]),
                });
            }
        }
    }

    /// An attribute with nothing in it is an entity with no attributes, if it has an id or must be
    /// one. Says whether it was.
    fn close_as_instance(&mut self, own: &Holder) -> bool {
        let is_required = match (own.slot.role, self.open.last()) {
            (Role::Explicit(at), Some(Open::Instance(owner))) => owner.requires(at),
            _ => false,
        };
        let is_entity = own.form == Form::Attribute
            && own.slot.ty.levels == 0
            && (own.id.is_some() || is_required && !own.is_nil);
        let Some(class) = is_entity.then(|| self.declared(own.slot)).flatten() else {
            return false;
        };
        let own = self.new_instance(own.id.as_deref(), own.line, class, own.slot, own.within);
        self.close_instance(own, "");
        true
    }

    /// The file ends in it. The whole elements of an attribute stay; half a value does not.
    pub(super) fn abandon_holder(&mut self, own: Holder) {
        if own.form != Form::Attribute {
            self.parts.truncate(own.mark);
        }
    }

    /// Adds the value that some text spells, or for a list each of them.
    pub(super) fn put_text(&mut self, text: &str, slot: Slot, within: Spot, bits: Bits, line: u32) {
        let Type { base, levels, .. } = slot.ty;
        let (place, spot) = (slot.place(line), slot.spot(within));
        if matches!(base, Base::Entity(_)) && !matches!(slot.role, Role::Nowhere) {
            // Where entities belong, words can only be their ids.
            for id in text.split_ascii_whitespace() {
                let node = self.graph.refer(id, line);
                self.deliver(node, slot, within);
            }
            spot.into_iter()
                .for_each(|spot| self.parts.push(spot, |_| {}));
        } else if let Some(spot) = spot {
            self.parts.push(spot, |out| {
                if levels == 0 {
                    return literal::write(text, (base, bits), out, place, self.notes);
                }
                for word in text.split_ascii_whitespace() {
                    literal::write(word, (base, bits), out, place, self.notes);
                    out.push(NEXT_VALUE);
                }
            });
        }
    }
}
