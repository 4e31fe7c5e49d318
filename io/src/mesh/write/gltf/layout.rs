//! Numbers the meshes, materials and accessors of a model, and lays its shapes out in one buffer.

use std::io::Write;

use serde_json::json;

use super::json::{Accessor, Attributes, Document, Material, Mesh, Pbr, Primitive, code};
use super::nodes;
use super::shape::{COLOUR_STRIDE, Encoded, STRIDE};
use super::spool::Spool;
use crate::collections::Map;
use crate::output::Sink;
use crate::scene::{Assembly, Paint, to_linear};

/// Where a shape's data is.
struct Stored<'a> {
    shape: &'a Encoded,
    first_accessor: usize,
    vertex_offset: usize,
    index_offset: usize,
    colour_offset: usize,
}

/// What is numbered before any text is written.
#[derive(Default)]
pub(super) struct Layout<'a> {
    stored: Vec<Stored<'a>>,
    /// For each mesh, its index in `stored` and the material of each primitive.
    meshes: Vec<(usize, Vec<usize>)>,
    materials: Vec<([u8; 4], Option<&'a String>)>,
    /// The mesh of each instance of each product, one after another.
    mesh_of_instance: Vec<usize>,
    vertex_bytes: usize,
    index_bytes: usize,
    colour_bytes: usize,
}

impl<'a> Layout<'a> {
    pub fn new(assembly: &'a Assembly<Encoded>) -> Self {
        let (mut layout, mut accessors) = (Self::default(), 0);
        let (mut stored_at, mut meshes, mut materials) = (
            vec![None; assembly.shapes.len()],
            Map::default(),
            Map::default(),
        );
        for instance in assembly
            .products
            .iter()
            .flat_map(|product| &product.instances)
        {
            let shape = &assembly.shapes[instance.shape];
            let stored = *stored_at[instance.shape].get_or_insert_with(|| {
                layout.stored.push(Stored {
                    shape,
                    first_accessor: accessors,
                    vertex_offset: layout.vertex_bytes,
                    index_offset: layout.index_bytes,
                    colour_offset: layout.colour_bytes,
                });
                accessors += 2 + shape.primitives.len() + usize::from(!shape.colours.is_empty());
                layout.colour_bytes += shape.colours.len();
                layout.vertex_bytes += shape.vertices.len();
                layout.index_bytes += shape.indices.len();
                layout.stored.len() - 1
            });
            // A shape that takes its colour from its product is a mesh for each colour, on the same
            // data.
            let inherited = instance.paint.filter(|_| {
                shape
                    .primitives
                    .iter()
                    .any(|primitive| primitive.paint.is_none())
            });
            let mesh = *meshes.entry((stored, inherited)).or_insert_with(|| {
                let material = |paint: Paint| {
                    let look = (paint.rgba, assembly.style_names.get(&paint.style));
                    let index = *materials.entry(look).or_insert(layout.materials.len());
                    layout
                        .materials
                        .extend((index == layout.materials.len()).then_some(look));
                    index
                };
                let paints = shape
                    .primitives
                    .iter()
                    .map(|primitive| primitive.paint.or(inherited).unwrap_or(Paint::PLAIN));
                layout.meshes.push((stored, paints.map(material).collect()));
                layout.meshes.len() - 1
            });
            layout.mesh_of_instance.push(mesh);
        }
        layout
    }

    pub fn buffer_length(&self) -> usize {
        self.vertex_bytes + self.index_bytes + self.colour_bytes
    }

    /// The text of the document. A GLB file's buffer has no URI.
    pub fn document(&self, assembly: &Assembly<Encoded>, buffer_uri: Option<&str>) -> Vec<Vec<u8>> {
        let mut document = Document::default();
        document.member(
            "asset",
            &json!({ "version": "2.0", "generator": "brepsmith" }),
        );
        document.member("scene", &0);
        document.member("scenes", &json!([{ "nodes": [0] }]));
        nodes::write(&mut document, assembly, &self.mesh_of_instance);
        document.array("meshes", &self.meshes, |(stored, materials)| {
            [self.stored[*stored].mesh(materials)]
        });
        document.array("materials", &self.materials, |&(rgba, name)| {
            [material(rgba, name)]
        });
        document.array("accessors", &self.stored, Stored::accessors);
        if !self.stored.is_empty() {
            let vertices = json!({
                "buffer": 0,
                "target": code::ARRAY_BUFFER,
                "byteStride": STRIDE,
                "byteLength": self.vertex_bytes,
            });
            let indices = json!({
                "buffer": 0,
                "target": code::ELEMENT_ARRAY_BUFFER,
                "byteOffset": self.vertex_bytes,
                "byteLength": self.index_bytes,
            });
            let colours = json!({
                "buffer": 0,
                "target": code::ARRAY_BUFFER,
                "byteStride": COLOUR_STRIDE,
                "byteOffset": self.vertex_bytes + self.index_bytes,
                "byteLength": self.colour_bytes,
            });
            let views = [vertices, indices, colours];
            document.member(
                "bufferViews",
                &&views[..2 + usize::from(self.colour_bytes > 0)],
            );
            let mut buffer = json!({ "byteLength": self.buffer_length() });
            if let Some(uri) = buffer_uri {
                buffer["uri"] = uri.into();
            }
            document.member("buffers", &[buffer]);
        }
        document.into_chunks()
    }

    pub fn write_buffer(&self, spool: &Spool, sink: &mut Sink) -> std::io::Result<()> {
        spool.write(
            self.stored.iter().map(|stored| &stored.shape.vertices),
            sink,
        )?;
        let indices = self.stored.iter().map(|stored| &stored.shape.indices);
        indices
            .chain(self.stored.iter().map(|stored| &stored.shape.colours))
            .try_for_each(|bytes| sink.write_all(bytes))
    }
}

impl<'a> Stored<'a> {
    fn mesh(&self, materials: &[usize]) -> Mesh {
        let first = self.first_accessor;
        let primitive = |(i, &material): (usize, &usize)| Primitive {
            attributes: Attributes {
                position: first,
                normal: first + 1,
                color_0: (!self.shape.colours.is_empty()).then_some(first + 2 + materials.len()),
            },
            indices: first + 2 + i,
            material,
        };
        Mesh {
            primitives: materials.iter().enumerate().map(primitive).collect(),
        }
    }

    /// Its positions, its normals, the indices of each primitive, and any colours.
    fn accessors(&self) -> impl Iterator<Item = Accessor> + use<'a> {
        let (shape, index_offset) = (self.shape, self.index_offset);
        let positions = Accessor {
            buffer_view: 0,
            component_type: code::FLOAT,
            kind: "VEC3",
            byte_offset: self.vertex_offset,
            count: shape.vertices.len() / STRIDE,
            normalized: false,
            min: Some(shape.min),
            max: Some(shape.max),
        };
        let normals = Accessor {
            byte_offset: self.vertex_offset + STRIDE / 2,
            min: None,
            max: None,
            ..positions
        };
        let indices = shape.primitives.iter().map(move |primitive| Accessor {
            buffer_view: 1,
            component_type: if shape.has_short_indices() {
                code::UNSIGNED_SHORT
            } else {
                code::UNSIGNED_INT
            },
            kind: "SCALAR",
            byte_offset: index_offset + primitive.offset,
            count: primitive.count,
            ..normals
        });
        let colours = (!shape.colours.is_empty()).then_some(Accessor {
            buffer_view: 2,
            component_type: code::UNSIGNED_SHORT,
            kind: "VEC4",
            byte_offset: self.colour_offset,
            normalized: true,
            ..normals
        });
        [positions, normals]
            .into_iter()
            .chain(indices)
            .chain(colours)
    }
}

fn material(rgba: [u8; 4], name: Option<&String>) -> Material<'_> {
    let [red, green, blue, opacity] = rgba.map(|channel| f64::from(channel) / 255.0);
    let colour = [to_linear(red), to_linear(green), to_linear(blue), opacity]
        .map(|value| (value * 1e5).round() / 1e5);
    Material {
        double_sided: true,
        pbr_metallic_roughness: Pbr {
            metallic_factor: 0.0,
            roughness_factor: 0.8,
            base_color_factor: colour,
        },
        name: name.map(String::as_str),
        alpha_mode: (opacity < 1.0).then_some("BLEND"),
    }
}
