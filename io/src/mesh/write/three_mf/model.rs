//! The model part: an object for each product, which has components if it has several bodies.

use std::io::{self, Write};

use brepsmith_kernel::{TriangleMesh, Vector};

use super::bodies::{Bodies, Body, Kind, Look};
use super::palette::{FIRST_FREE_ID, Palette};
use crate::mesh::three_mf::{CORE, MATERIALS, UNITS};
use crate::mesh::write::in_batches;
use crate::message::{escaped, one_line};
use crate::output::{push_integer, push_number};
use crate::scene::{Assembly, Instance, Place, PlacedProduct};

/// A body where a product shows it.
pub(super) struct Shown<'a> {
    pub body: &'a Body,
    instance: &'a Instance,
}

impl<'a> Shown<'a> {
    pub fn all(assembly: &'a Assembly<Bodies>, product: &'a PlacedProduct) -> Vec<Self> {
        let bodies = |instance: &'a Instance| {
            let bodies = assembly.shapes[instance.shape].0.iter();
            bodies.map(move |body| Self { body, instance })
        };
        product.instances.iter().flat_map(bodies).collect()
    }

    pub fn mesh(&self) -> TriangleMesh {
        let mut mesh = TriangleMesh::default();
        mesh.append(&self.body.mesh, &self.instance.transform);
        mesh
    }

    fn looks(&self) -> impl Iterator<Item = Option<Look>> {
        self.body.looks.iter().map(|look| match look {
            Some(Look::Flat(None)) => Some(Look::Flat(self.instance.paint)),
            own => *own,
        })
    }

    fn has_colour(&self) -> bool {
        self.looks().flatten().any(|look| look != Look::Flat(None))
    }
}

/// The objects of a product.
struct Entry<'a> {
    product: &'a PlacedProduct,
    bodies: Vec<Shown<'a>>,
    first_id: usize,
}

impl Entry<'_> {
    /// That of the object which the build names. It comes after its components.
    fn id(&self) -> usize {
        self.first_id
            + if self.bodies.len() > 1 {
                self.bodies.len()
            } else {
                0
            }
    }

    fn push(&self, out: &mut Vec<u8>, palette: &Palette, origin: Vector) {
        let info = &self.product.info;
        let name = escaped(&one_line(info.name.as_deref().unwrap_or_default()));
        let named = |suffix: &str| match &name[..] {
            "" => String::new(),
            _ => format!(r#" name="{name}{suffix}""#),
        };
        let whole = format!(
            r#"{} partnumber="{}""#,
            named(""),
            escaped(&one_line(&info.guid))
        );
        for (number, body) in self.bodies.iter().enumerate() {
            let label = match number {
                0 if self.bodies.len() == 1 => whole.clone(),
                0 => named(""),
                _ => named(&format!(" ({})", number + 1)),
            };
            _ = write!(out, r#"<object id="{}"{label}"#, self.first_id + number);
            push_mesh(out, body, palette, origin);
        }
        if self.bodies.len() > 1 {
            _ = writeln!(
                out,
                "<object id=\"{}\"{whole} type=\"model\">\n<components>",
                self.id()
            );
            for id in self.first_id..self.id() {
                _ = writeln!(out, r#"<component objectid="{id}"/>"#);
            }
            out.extend_from_slice(b"</components>\n</object>\n");
        }
    }
}

fn push_attributes<T: Copy>(
    out: &mut Vec<u8>,
    names: &[&str],
    values: &[T],
    push: impl Fn(&mut Vec<u8>, T),
) {
    for (name, &value) in names.iter().zip(values) {
        out.push(b' ');
        out.extend_from_slice(name.as_bytes());
        out.extend_from_slice(b"=\"");
        push(out, value);
        out.push(b'"');
    }
}

/// The rest of an object whose tag is open.
fn push_mesh(out: &mut Vec<u8>, shown: &Shown, palette: &Palette, origin: Vector) {
    let first = shown
        .looks()
        .flatten()
        .next()
        .filter(|_| shown.has_colour());
    let usual = first
        .map(|look| palette.property(look))
        .map(|(group, [index, ..])| (group, [index; 3]));
    if let Some((group, [index, ..])) = usual {
        push_attributes(out, &["pid", "pindex"], &[group, index], push_integer);
    }
    let kind = if shown.body.kind == Kind::Surface {
        "surface"
    } else {
        "model"
    };
    _ = writeln!(out, " type=\"{kind}\">\n<mesh>\n<vertices>");
    let mesh = shown.mesh();
    for point in mesh.points() {
        out.extend_from_slice(b"<vertex");
        push_attributes(
            out,
            &["x", "y", "z"],
            (point.coords - origin).as_slice(),
            push_number,
        );
        out.extend_from_slice(b"/>\n");
    }
    out.extend_from_slice(b"</vertices>\n<triangles>\n");
    for (triangle, look) in mesh.triangles().iter().zip(shown.looks()) {
        let Some(look) = look else { continue };
        out.extend_from_slice(b"<triangle");
        push_attributes(out, &["v1", "v2", "v3"], triangle, push_integer);
        let own = usual.map(|_| palette.property(look));
        if let Some((group, [a, b, c])) = own.filter(|_| own != usual) {
            let count = if a == b && a == c { 2 } else { 4 };
            push_attributes(
                out,
                &["pid", "p1", "p2", "p3"],
                &[group, a, b, c][..count],
                push_integer,
            );
        }
        out.extend_from_slice(b"/>\n");
    }
    out.extend_from_slice(b"</triangles>\n</mesh>\n</object>\n");
}

fn write_head(place: &Place, out: &mut impl Write) -> io::Result<()> {
    let metres = place.unit.unwrap_or_default().metres();
    let (unit, _) = UNITS
        .iter()
        .find(|own| own.1 == metres)
        .ok_or(io::ErrorKind::Unsupported)?;
    writeln!(
        out,
        r#"<model unit="{unit}" xmlns="{CORE}" xmlns:m="{MATERIALS}" xmlns:brepsmith="urn:brepsmith">"#
    )?;
    let facts = [
        ("Application", Some("brepsmith".into())),
        ("brepsmith:offset", place.offset_in_words()),
        ("brepsmith:crs", place.system.clone()),
    ];
    for (name, value) in facts
        .iter()
        .filter_map(|(name, value)| Some((name, value.as_ref()?)))
    {
        writeln!(
            out,
            r#"<metadata name="{name}">{}</metadata>"#,
            escaped(value)
        )?;
    }
    Ok(())
}

/// Vertices count from an `origin`, if there is one, and the build moves them back.
pub(super) fn write(
    assembly: &Assembly<Bodies>,
    origin: Option<Vector>,
    out: &mut impl Write,
) -> io::Result<()> {
    let (mut palette, mut entries) = (Palette::new(&assembly.style_names), Vec::new());
    let (mut first_id, mut triangles) = (FIRST_FREE_ID, 0);
    for product in &assembly.products {
        let (bodies, before) = (Shown::all(assembly, product), triangles);
        for shown in &bodies {
            triangles += shown.body.looks.len();
            if shown.has_colour() {
                shown.looks().flatten().for_each(|look| palette.add(look));
            }
        }
        let entry = Entry {
            product,
            bodies,
            first_id,
        };
        first_id = entry.id() + 1;
        entries.push((entry, before));
    }
    write_head(&assembly.place, out)?;
    writeln!(out, "<resources>")?;
    palette.write(out)?;
    in_batches(&entries, out, |entry, out| {
        entry.push(out, &palette, origin.unwrap_or_default())
    })?;
    writeln!(out, "</resources>\n<build>")?;
    let transform = origin.map(|by| {
        format!(
            r#" transform="1 0 0 0 1 0 0 0 1 {} {} {}""#,
            by.x, by.y, by.z
        )
    });
    let transform = transform.unwrap_or_default();
    for (entry, _) in &entries {
        writeln!(out, r#"<item objectid="{}"{transform}/>"#, entry.id())?;
    }
    writeln!(out, "</build>\n</model>")
}
