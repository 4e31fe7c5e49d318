//! What a model part defines, as it is written.

use std::fmt::Display;

use brepsmith_kernel::{Point, Transform};

use super::xml::error_at;
use crate::collections::Map;
use crate::error::Error;
use crate::scene::Paint;

#[derive(Default)]
pub(super) struct Part {
    pub name: String,
    /// Kept to find the line of a reference that leads nowhere.
    pub text: Vec<u8>,
    /// Metres in its unit.
    pub unit: f64,
    pub objects: Vec<Resource>,
    /// The index of the object with each id.
    pub ids: Map<u32, usize>,
    /// The colours of each group of properties, by its id.
    pub groups: Map<u32, Vec<Paint>>,
    pub build: Vec<Reference>,
}

impl Part {
    pub fn error(&self, at: &Reference, cause: impl Display) -> Error {
        error_at(&self.name, &self.text, at.offset, cause)
    }
}

/// An `<object>`.
#[derive(Default)]
pub(super) struct Resource {
    pub id: u32,
    pub name: Option<String>,
    /// Its part number, if that is a GlobalId.
    pub guid: Option<String>,
    pub role: Role,
    /// The group and the index of the property of the triangles that have none.
    pub property: Option<(u32, u32)>,
    pub points: Vec<Point>,
    pub triangles: Vec<[u32; 3]>,
    /// For the triangles that have their own: the triangle, the group and an index for each corner.
    pub properties: Vec<(usize, u32, [u32; 3])>,
    pub components: Vec<Reference>,
}

/// The `type` of an object.
#[derive(Clone, Copy, Default, PartialEq, Eq, strum::EnumString, strum::Display)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub(super) enum Role {
    #[default]
    Model,
    SolidSupport,
    Support,
    Surface,
    Other,
}

/// An `<item>` or a `<component>`.
pub(super) struct Reference {
    /// The name of the part that has the object, if it is another.
    pub path: Option<String>,
    /// The index of that part, once it has been found.
    pub part: Option<usize>,
    pub object: u32,
    pub transform: Transform,
    /// Where it is written.
    pub offset: usize,
}
