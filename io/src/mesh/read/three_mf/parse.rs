//! From the elements of a model part to its resources and its build.

use std::borrow::Cow;

use brepsmith_kernel::internal::math::{MAX_COORDINATE, frame};
use brepsmith_kernel::{Point, Transform, Vector};

use super::notes::Notes;
use super::resources::{Part, Reference, Resource};
use super::xml::{Element, Value, each_element};
use crate::Limits;
use crate::collections::Map;
use crate::error::Result;
use crate::mesh::read::{as_guid, text};
use crate::mesh::three_mf::{MATERIALS, PRODUCTION, TRIANGLE_SETS, UNITS};
use crate::message::excerpt;
use crate::scene::{Paint, Rgba};

/// The element that others lie in.
#[derive(Clone, Copy)]
enum Within {
    Model,
    Resources,
    Object,
    Mesh,
    Vertices,
    Triangles,
    Components,
    Build,
    /// A group of properties with this id.
    Group(u32),
    /// One that is read, and has no children that are.
    Leaf,
    /// One that is passed over whole.
    Unread,
}

/// Reads the parts of one package, and keeps what they have in common.
pub(super) struct Parser<'a> {
    limits: &'a Limits,
    triangles: u64,
    pub notes: Notes,
    /// The name of each base material, by the number in its paint.
    pub materials: Map<u64, String>,
}

fn number(word: &str) -> Option<f64> {
    text::parse(word.as_bytes()).filter(|value| value.abs() <= MAX_COORDINATE)
}

/// The images of the three axes, and then of the origin.
fn transform(text: &str) -> Option<Transform> {
    let numbers = text.split_ascii_whitespace().map(number);
    let numbers: [f64; 12] = numbers.collect::<Option<Vec<_>>>()?.try_into().ok()?;
    let [x, y, z, origin] = [0, 3, 6, 9].map(|i| Vector::from_row_slice(&numbers[i..i + 3]));
    Some(frame(origin.into(), [x, y, z]))
}

fn colour(text: &str) -> Option<Rgba> {
    let digits = text.strip_prefix('#')?;
    let value = u32::from_str_radix(digits, 16).ok()?;
    match digits.len() {
        6 => Some((value << 8 | 0xff).to_be_bytes()),
        8 => Some(value.to_be_bytes()),
        _ => None,
    }
}

/// The unit in metres. Fails if it needs an extension that is not read, as the specification asks.
fn model(element: &Element) -> Result<f64> {
    if element.name != "model" {
        return Err(element.error(format_args!("expected <model>, found {}", element.label())));
    }
    let [unit, required] = element.values(["unit", "requiredextensions"])?;
    for prefix in required.text.unwrap_or_default().split_ascii_whitespace() {
        let namespace = element.namespace_of(prefix);
        if ![MATERIALS, PRODUCTION, TRIANGLE_SETS, element.namespace].contains(&namespace) {
            let name = if namespace.is_empty() {
                prefix
            } else {
                namespace
            };
            return Err(element.error(format_args!(
                "it needs the extension {name:?}, which brepsmith does not read; export it without"
            )));
        }
    }
    let metres = |name: &str| UNITS.iter().find(|own| own.0.eq_ignore_ascii_case(name));
    let unit = unit.optional(
        "micron, millimeter, centimeter, inch, foot or meter",
        metres,
    )?;
    Ok(unit.map_or(0.001, |own| own.1))
}

fn object(element: &Element) -> Result<Resource> {
    let [id, name, number, role, group, index] =
        element.values(["id", "name", "partnumber", "type", "pid", "pindex"])?;
    let roles = "model, solidsupport, support, surface or other";
    Ok(Resource {
        id: id.index()?,
        name: name.words(),
        guid: number.text.as_deref().and_then(as_guid),
        role: role
            .optional(roles, |text| text.parse().ok())?
            .unwrap_or_default(),
        property: group
            .optional_index()?
            .zip(index.optional_index()?.or(Some(0))),
        ..Resource::default()
    })
}

fn vertex(element: &Element) -> Result<Point> {
    let coordinate = |value: Value| value.required("a finite number", number);
    let [x, y, z] = element.values(["x", "y", "z"])?.map(coordinate);
    Ok(Point::new(x?, y?, z?))
}

fn reference(element: &Element) -> Result<Reference> {
    let mut path = None;
    let [object, matrix] =
        element.values_and(["objectid", "transform"], |namespace, name, text| {
            if (namespace, name) == (PRODUCTION, "path") && !text.is_empty() {
                path = Some(text.into_owned());
            }
        })?;
    Ok(Reference {
        path,
        part: None,
        object: object.index()?,
        transform: matrix
            .optional("12 numbers", transform)?
            .unwrap_or_else(Transform::identity),
        offset: element.offset(),
    })
}

impl<'a> Parser<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self {
            limits,
            triangles: 0,
            notes: Notes::default(),
            materials: Map::default(),
        }
    }

    pub fn part(&mut self, name: String, text: Vec<u8>) -> Result<Part> {
        let (mut part, mut open, mut core) = (Part::default(), Vec::new(), String::new());
        each_element(&name, &text, |element| {
            open.truncate(element.depth);
            let own = match open.last() {
                Some(&parent) => self.element(element, parent, &core, &mut part)?,
                None => {
                    // Drafts of the format had the same elements in another namespace.
                    (part.unit, core) = (model(element)?, element.namespace.into());
                    Within::Model
                }
            };
            open.push(own);
            Ok(())
        })?;
        Ok(Part { name, text, ..part })
    }

    /// Adds an element to the part, and says what its children lie in.
    fn element(
        &mut self,
        element: &Element,
        parent: Within,
        core: &str,
        part: &mut Part,
    ) -> Result<Within> {
        use Within::*;
        let is_core = element.namespace == core;
        let is_known = is_core || element.namespace == MATERIALS;
        let name = if is_known { element.name } else { "" };
        match (parent, name, part.objects.last_mut()) {
            (Vertices, "vertex", Some(object)) => object.points.push(vertex(element)?),
            (Triangles, "triangle", Some(object)) => self.triangle(element, object)?,
            (Components, "component", Some(object)) => object.components.push(reference(element)?),
            (Build, "item", _) => part.build.push(reference(element)?),
            (Group(id), "base" | "color", _) => part
                .groups
                .entry(id)
                .or_default()
                .push(self.paint(element)?),
            (Unread, ..) | (_, "metadata" | "metadatagroup", _) => return Ok(Unread),
            (Model, "resources", _) => return Ok(Resources),
            (Model, "build", _) => return Ok(Build),
            (Object, "mesh", _) => return Ok(Mesh),
            (Object, "components", _) => return Ok(Components),
            (Mesh, "vertices", _) => return Ok(Vertices),
            (Mesh, "triangles", _) => return Ok(Triangles),
            (Resources, "object", _) => {
                let object = object(element)?;
                if part.ids.insert(object.id, part.objects.len()).is_some() {
                    return Err(
                        element.error(format_args!("two objects have the id {}", object.id))
                    );
                }
                part.objects.push(object);
                return Ok(Object);
            }
            (Resources, "basematerials" | "colorgroup", _) => {
                let id = element.values(["id"])?[0].index()?;
                if part.groups.insert(id, Vec::new()).is_some() {
                    return Err(element.error(format_args!("two groups have the id {id}")));
                }
                return Ok(Group(id));
            }
            _ => {
                self.notes.add(format!("{} is not read", element.label()));
                return Ok(Unread);
            }
        }
        Ok(Leaf)
    }

    fn triangle(&mut self, element: &Element, object: &mut Resource) -> Result<()> {
        self.triangles += 1;
        if self.triangles > self.limits.max_triangles {
            return Err(self.limits.too_many_triangles("it has"));
        }
        // Slicers keep what was painted on a triangle in attributes of their own.
        let unread = |_: &str, name: &str, _: Cow<str>| {
            let name = excerpt(name.as_bytes());
            self.notes.add(format!("`{name}` of triangles is not read"));
        };
        let [v1, v2, v3, group, p1, p2, p3] =
            element.values_and(["v1", "v2", "v3", "pid", "p1", "p2", "p3"], unread)?;
        let (corners, count) = ([v1.index()?, v2.index()?, v3.index()?], object.points.len());
        if let Some(stray) = corners.iter().find(|&&corner| corner as usize >= count) {
            return Err(element.error(format_args!(
                "vertex {stray} is missing: object {} has {count}, which count from 0",
                object.id
            )));
        }
        let group = group.optional_index()?.or(object.property.map(|own| own.0));
        if let Some((group, first)) = group.zip(p1.optional_index()?) {
            let (second, third) = p2
                .optional_index()?
                .zip(p3.optional_index()?)
                .unwrap_or((first, first));
            object
                .properties
                .push((object.triangles.len(), group, [first, second, third]));
        }
        object.triangles.push(corners);
        Ok(())
    }

    /// A `<base>`, which has a name, or a `<color>`.
    fn paint(&mut self, element: &Element) -> Result<Paint> {
        let is_base = element.name == "base";
        let [value, name] =
            element.values([if is_base { "displaycolor" } else { "color" }, "name"])?;
        let rgba = value.text.as_deref().map(str::trim_ascii).and_then(colour);
        if rgba.is_none() {
            self.notes.add(format!(
                "a {} has no colour of the form #RRGGBB, and shows as grey",
                element.label()
            ));
        }
        let mut paint = rgba.map_or(Paint::PLAIN, Paint::of);
        if let Some(name) = name.words() {
            paint.style = self.materials.len() as u64 + 1;
            self.materials.insert(paint.style, name);
        }
        Ok(paint)
    }
}
