//! GLB and glTF. The JSON is written directly: a large model has hundreds of thousands of nodes and accessors.

mod nodes;
mod shape;
mod spool;

use std::io::Write;
use std::path::Path;

use crate::collections::Map;
use rayon::prelude::*;
pub(crate) use shape::Encoded;
use shape::STRIDE;
pub(crate) use spool::Spool;

use crate::Diagnostic;
use crate::error::{Error, Result};
use crate::output::{Sink, Staged, push_integer, push_number};
use crate::scene::{Assembly, Instance, Paint, PlacedProduct};

/// A warning for each product with a valid solid that could not be kept valid.
pub(crate) fn broken_by_rounding(assembly: &Assembly<Encoded>) -> Vec<Diagnostic> {
    let first = |product: &PlacedProduct| {
        let broken = |instance: &Instance| {
            assembly.shapes[instance.shape].broken.map(|(rule, at)| (rule, instance.transform * at))
        };
        product
            .instances
            .iter()
            .find_map(broken)
            .map(|(rule, at)| super::rounding::warning(&product.info, "glTF", rule, at))
    };
    assembly.products.iter().filter_map(first).collect()
}

/// JSON text under construction.
#[derive(Default)]
struct Json(Vec<u8>);

impl Json {
    #[inline]
    fn raw(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    #[inline]
    fn integer(&mut self, value: usize) -> &mut Self {
        push_integer(&mut self.0, value);
        self
    }

    fn text(&mut self, text: &str) -> &mut Self {
        _ = serde_json::to_writer(&mut self.0, text);
        self
    }

    fn array<T>(&mut self, values: impl IntoIterator<Item = T>, mut push: impl FnMut(&mut Self, T)) -> &mut Self {
        self.raw("[");
        for (i, value) in values.into_iter().enumerate() {
            push(self.raw(if i > 0 { "," } else { "" }), value);
        }
        self.raw("]")
    }

    fn numbers<T: zmij::Float>(&mut self, values: impl IntoIterator<Item = T>) -> &mut Self {
        self.array(values, |json, value| push_number(&mut json.0, value))
    }
}

/// The whole document, in pieces that were written on all threads.
#[derive(Default)]
struct Pieces(Vec<Json>);

impl Pieces {
    fn piece(&mut self) -> &mut Json {
        self.0.push(Json::default());
        let last = self.0.len() - 1;
        &mut self.0[last]
    }

    /// Adds an array, unless it is empty. `push` adds one or more elements for a value, each after a comma.
    fn array<T: Sync>(&mut self, name: &str, values: &[T], push: impl Fn(&mut Json, &T) + Sync) {
        let run = |values: &[T]| {
            let mut json = Json(Vec::with_capacity(values.len() * 128));
            values.iter().for_each(|value| push(&mut json, value));
            json.0.shrink_to_fit();
            json
        };
        let mut runs: Vec<Json> = values.par_chunks(512).map(run).collect();
        if let Some(first) = runs.first_mut() {
            first.0[0] = b'[';
            self.piece().raw(",\"").raw(name).raw("\":");
            self.0.extend(runs);
            self.piece().raw("]");
        }
    }
}

/// Where a shape's data is.
struct Stored<'a> {
    shape: &'a Encoded,
    first_accessor: usize,
    vertex_offset: usize,
    index_offset: usize,
}

/// What is numbered before any text is written.
#[derive(Default)]
struct Layout<'a> {
    stored: Vec<Stored<'a>>,
    /// For each mesh, its place in `stored` and the material of each primitive.
    meshes: Vec<(usize, Vec<usize>)>,
    materials: Vec<([u8; 4], Option<&'a String>)>,
    /// The mesh of each instance of each product, one after another.
    mesh_of_instance: Vec<usize>,
    vertex_bytes: usize,
    index_bytes: usize,
}

impl<'a> Layout<'a> {
    fn new(assembly: &'a Assembly<Encoded>) -> Self {
        let (mut layout, mut accessors) = (Self::default(), 0);
        let (mut stored_at, mut meshes, mut materials) =
            (vec![None; assembly.shapes.len()], Map::default(), Map::default());
        for instance in assembly.products.iter().flat_map(|product| &product.instances) {
            let shape = &assembly.shapes[instance.shape];
            let stored = *stored_at[instance.shape].get_or_insert_with(|| {
                layout.stored.push(Stored {
                    shape,
                    first_accessor: accessors,
                    vertex_offset: layout.vertex_bytes,
                    index_offset: layout.index_bytes,
                });
                accessors += 2 + shape.primitives.len();
                layout.vertex_bytes += shape.vertices.len();
                layout.index_bytes += shape.indices.len();
                layout.stored.len() - 1
            });
            // A shape that takes its colour from its product is a mesh for each colour, on the same data.
            let inherited =
                instance.paint.filter(|_| shape.primitives.iter().any(|primitive| primitive.paint.is_none()));
            let mesh = *meshes.entry((stored, inherited)).or_insert_with(|| {
                let material = |paint: Paint| {
                    let look = (paint.rgba, assembly.style_names.get(&paint.style));
                    let place = *materials.entry(look).or_insert(layout.materials.len());
                    layout.materials.extend((place == layout.materials.len()).then_some(look));
                    place
                };
                let paints =
                    shape.primitives.iter().map(|primitive| primitive.paint.or(inherited).unwrap_or(Paint::PLAIN));
                layout.meshes.push((stored, paints.map(material).collect()));
                layout.meshes.len() - 1
            });
            layout.mesh_of_instance.push(mesh);
        }
        layout
    }

    fn write_buffer(&self, spool: &Spool, sink: &mut Sink) -> std::io::Result<()> {
        spool.write(self.stored.iter().map(|stored| &stored.shape.vertices), sink)?;
        self.stored.iter().try_for_each(|stored| sink.write_all(&stored.shape.indices))
    }
}

fn push_accessors(json: &mut Json, stored: &Stored) {
    let shape = stored.shape;
    for offset in [0, 12] {
        json.raw(r#",{"bufferView":0,"componentType":5126,"type":"VEC3","byteOffset":"#)
            .integer(stored.vertex_offset + offset);
        json.raw(r#","count":"#).integer(shape.vertices.len() / STRIDE);
        if offset == 0 {
            json.raw(r#","min":"#).numbers(shape.min).raw(r#","max":"#).numbers(shape.max);
        }
        json.raw("}");
    }
    for primitive in &shape.primitives {
        json.raw(r#",{"bufferView":1,"type":"SCALAR","componentType":"#).raw(if shape.has_short_indices() {
            "5123"
        } else {
            "5125"
        });
        json.raw(r#","byteOffset":"#)
            .integer(stored.index_offset + primitive.offset)
            .raw(r#","count":"#)
            .integer(primitive.count)
            .raw("}");
    }
}

fn push_material(json: &mut Json, &(rgba, name): &([u8; 4], Option<&String>)) {
    let [red, green, blue, opacity] = rgba.map(|channel| f64::from(channel) / 255.0);
    let linear = |srgb: f64| if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) };
    let colour = [linear(red), linear(green), linear(blue), opacity].map(|value| (value * 1e5).round() / 1e5);
    json.raw(
        r#",{"doubleSided":true,"pbrMetallicRoughness":{"metallicFactor":0,"roughnessFactor":0.8,"baseColorFactor":"#,
    )
    .numbers(colour)
    .raw("}");
    name.into_iter().for_each(|name| _ = json.raw(r#","name":"#).text(name));
    json.raw(if opacity < 1.0 { r#","alphaMode":"BLEND"}"# } else { "}" });
}

fn document(assembly: &Assembly<Encoded>, layout: &Layout, buffer_uri: Option<&str>) -> Pieces {
    let mut pieces = Pieces::default();
    pieces.piece().raw(r#"{"asset":{"version":"2.0","generator":"brepsmith"},"scene":0,"scenes":[{"nodes":[0]}]"#);
    nodes::write(&mut pieces, assembly, &layout.mesh_of_instance);
    pieces.array("meshes", &layout.meshes, |json, (stored, materials)| {
        let first = layout.stored[*stored].first_accessor;
        let primitive = |json: &mut Json, (i, material): (usize, &usize)| {
            json.raw(r#"{"attributes":{"POSITION":"#).integer(first).raw(r#","NORMAL":"#).integer(first + 1);
            json.raw(r#"},"indices":"#).integer(first + 2 + i).raw(r#","material":"#).integer(*material).raw("}");
        };
        json.raw(r#",{"primitives":"#).array(materials.iter().enumerate(), primitive).raw("}");
    });
    pieces.array("materials", &layout.materials, push_material);
    pieces.array("accessors", &layout.stored, push_accessors);
    let json = pieces.piece();
    if !layout.stored.is_empty() {
        json.raw(r#","bufferViews":[{"buffer":0,"target":34962,"byteStride":24,"byteLength":"#)
            .integer(layout.vertex_bytes);
        json.raw(r#"},{"buffer":0,"target":34963,"byteOffset":"#)
            .integer(layout.vertex_bytes)
            .raw(r#","byteLength":"#)
            .integer(layout.index_bytes);
        json.raw(r#"}],"buffers":[{"byteLength":"#).integer(layout.vertex_bytes + layout.index_bytes);
        buffer_uri.into_iter().for_each(|uri| _ = json.raw(r#","uri":"#).text(uri));
        json.raw("}]");
    }
    json.raw("}");
    pieces
}

pub(crate) fn glb(assembly: &Assembly<Encoded>, spool: &Spool, path: &Path) -> Result<()> {
    let layout = Layout::new(assembly);
    let pieces = document(assembly, &layout, None).0;
    let (text, binary) =
        (pieces.iter().map(|piece| piece.0.len()).sum::<usize>(), layout.vertex_bytes + layout.index_bytes);
    let padded = text.next_multiple_of(4);
    let total = u32::try_from(20 + padded + if binary > 0 { 8 + binary } else { 0 });
    let total = total
        .map_err(|_| Error::usage("the model is beyond GLB's limit of 4 GiB; write .gltf instead").in_file(path))?;
    let staged = Staged::new(path, |sink| {
        sink.write_all(
            [*b"glTF", 2u32.to_le_bytes(), total.to_le_bytes(), (padded as u32).to_le_bytes(), *b"JSON"].as_flattened(),
        )?;
        pieces.iter().try_for_each(|piece| sink.write_all(&piece.0))?;
        sink.write_all(&b"   "[..padded - text])?;
        if binary > 0 {
            sink.write_all([(binary as u32).to_le_bytes(), *b"BIN\0"].as_flattened())?;
        }
        layout.write_buffer(spool, sink)
    });
    staged?.commit()
}

/// The buffer goes into a `.bin` file of the same name.
pub(crate) fn gltf(assembly: &Assembly<Encoded>, spool: &Spool, path: &Path) -> Result<()> {
    let (layout, buffer_path) = (Layout::new(assembly), path.with_extension("bin"));
    let escape = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"._-".contains(&byte) {
            char::from(byte).into()
        } else {
            format!("%{byte:02X}")
        }
    };
    let uri: String = buffer_path.file_name().unwrap_or_default().to_string_lossy().bytes().map(escape).collect();
    let pieces = document(assembly, &layout, Some(&uri)).0;
    let staged = [
        Staged::new(&buffer_path, |sink| layout.write_buffer(spool, sink))?,
        Staged::new(path, |sink| pieces.iter().try_for_each(|piece| sink.write_all(&piece.0)))?,
    ];
    staged.into_iter().try_for_each(Staged::commit)
}
