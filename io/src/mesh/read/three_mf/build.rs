//! Follows the items of the build through their components, to each mesh in its place.

use brepsmith_kernel::Transform;

use super::resources::{Part, Reference, Resource};
use crate::Limits;
use crate::collections::Set;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::scaling;

/// Each placed object has a copy of its name, so this many bytes count as one more.
const BYTES_OF_AN_INSTANCE: usize = 256;

/// The model parts of a package, the root first.
pub(super) struct Build<'a> {
    pub parts: Vec<Part>,
    pub limits: &'a Limits,
}

/// An object where an item puts it, with what it takes from the objects that it lies in.
pub(super) struct Placed<'a> {
    pub part: &'a Part,
    pub object: &'a Resource,
    /// To the root's coordinates and unit.
    pub transform: Transform,
    pub name: Option<&'a str>,
    pub guid: Option<&'a str>,
    /// A group of properties with its part, and an index into it.
    pub property: Option<(&'a Part, u32, u32)>,
    parent: Option<&'a Placed<'a>>,
    depth: usize,
}

type Visit<'v> = &'v mut dyn FnMut(&Placed) -> Result<()>;

impl Build<'_> {
    /// Components multiply, so a small file can be huge. It is measured before anything is built.
    pub fn allow_size(&self) -> Result<()> {
        let (mut instances, mut triangles, limits) = (0, 0, self.limits);
        self.each_object(&mut |Placed { object, name, .. }| {
            instances += 1 + (name.map_or(0, str::len) / BYTES_OF_AN_INSTANCE) as u64;
            triangles += object.triangles.len().max(object.points.len() / 3) as u64;
            if instances > limits.max_instances {
                Err(Error::new(ErrorKind::Limit, limits.too_many_instances()))
            } else if triangles > limits.max_triangles {
                Err(limits.too_many_triangles("its placed objects have"))
            } else {
                Ok(())
            }
        })
    }

    /// Visits each placed object before its components.
    pub fn each_object(&self, visit: Visit) -> Result<()> {
        let root = &self.parts[0];
        root.build
            .iter()
            .try_for_each(|item| self.follow(item, None, visit))
    }

    fn follow(&self, reference: &Reference, parent: Option<&Placed>, visit: Visit) -> Result<()> {
        let from = parent.map_or(&self.parts[0], |own| own.part);
        let part = reference.part.map_or(from, |index| &self.parts[index]);
        let id = reference.object;
        let Some(object) = part.ids.get(&id).map(|&index| &part.objects[index]) else {
            return Err(from.error(reference, format_args!("{} has no object {id}", part.name)));
        };
        let depth = parent.map_or(0, |own| own.depth + 1);
        if depth > self.limits.depth() {
            // Only a chain that is too long is searched, so a step costs the same at any depth.
            let (mut above, mut seen) = (
                std::iter::successors(parent, |own| own.parent),
                Set::default(),
            );
            if let Some(again) = above.find(|own| !seen.insert(std::ptr::from_ref(own.object))) {
                let cause = format_args!("object {} contains itself", again.object.id);
                return Err(from.error(reference, cause));
            }
            let error = from.error(reference, self.limits.too_deep());
            return Err(Error::new(ErrorKind::Limit, error.to_string()));
        }
        let mut transform = parent.map_or(reference.transform, |own| {
            own.transform * reference.transform
        });
        if part.unit != from.unit {
            transform *= scaling(part.unit / from.unit);
        }
        let property = object.property.map(|(group, index)| (part, group, index));
        let placed = Placed {
            part,
            object,
            transform,
            name: object.name.as_deref().or(parent.and_then(|own| own.name)),
            guid: object.guid.as_deref().or(parent.and_then(|own| own.guid)),
            property: property.or(parent.and_then(|own| own.property)),
            parent,
            depth,
        };
        visit(&placed)?;
        let mut components = object.components.iter();
        components.try_for_each(|component| self.follow(component, Some(&placed), visit))
    }
}
