//! Numbers the meshes of one file, and puts its document together.

use std::io;

use serde_json::json;

use super::buffer::Buffer;
use super::encoded::Look;
use super::json::{Document, Mesh, Primitive, PrimitiveExtras, code};
use super::materials::Materials;
use super::meshopt::MESHOPT;
use super::nodes::Tree;
use super::spool::Spool;
use crate::collections::Map;
use crate::scene::Place;

/// What is numbered before any text is written.
pub(super) struct Layout<'a> {
    tree: Tree<'a>,
    materials: Materials<'a>,
    pub buffer: Buffer<'a>,
    /// For each mesh, its shape's index in the buffer and the material of each primitive.
    meshes: Vec<(usize, Vec<usize>)>,
    /// For each of [`Tree::instances`].
    mesh_of_instance: Vec<usize>,
}

impl<'a> Layout<'a> {
    pub fn new(
        tree: Tree<'a>,
        mut materials: Materials<'a>,
        mut buffer: Buffer<'a>,
        spool: &Spool,
    ) -> io::Result<Self> {
        let (mut stored_at, mut numbers) = (Map::default(), Map::default());
        let (mut meshes, mut mesh_of_instance) = (Vec::new(), Vec::new());
        for instance in tree.instances() {
            let shape = &tree.shapes[instance.shape];
            let stored = *stored_at
                .entry(instance.shape)
                .or_insert_with(|| buffer.add(shape));
            // A shape that takes its colour from its product is a mesh for each colour, on the same
            // data.
            let looks = shape.primitives.iter().map(|own| own.look);
            let inherited = instance
                .paint
                .filter(|_| looks.clone().any(|own| own != own.or(instance.paint)));
            mesh_of_instance.push(*numbers.entry((stored, inherited)).or_insert_with(|| {
                let own = looks.map(|look| materials.number(look.or(inherited)));
                meshes.push((stored, own.collect()));
                meshes.len() - 1
            }));
        }
        buffer.images = materials.images().to_vec();
        buffer.compress(spool)?;
        Ok(Self {
            tree,
            materials,
            buffer,
            meshes,
            mesh_of_instance,
        })
    }

    /// The text of the document. A GLB file's buffer has no URI.
    pub fn document(&self, place: &Place, buffer_uri: Option<&str>) -> Vec<Vec<u8>> {
        let (mut document, buffer) = (Document::default(), &self.buffer);
        let mut asset = json!({ "version": "2.0", "generator": "brepsmith" });
        if let Some(offset) = place.offset {
            asset["extras"]["offset"] = offset.as_slice().into();
        }
        if let Some(system) = &place.system {
            asset["extras"]["crs"] = system.as_str().into();
        }
        document.member("asset", &asset);
        if buffer.is_compressed() && !buffer.stored.is_empty() {
            for list in ["extensionsUsed", "extensionsRequired"] {
                document.member(list, &["KHR_mesh_quantization", MESHOPT]);
            }
        }
        document.member("scene", &0);
        document.member("scenes", &json!([{ "nodes": [0] }]));
        self.tree.write(&mut document, &self.mesh_of_instance);
        document.array("meshes", &self.meshes, |(stored, materials)| {
            [self.mesh(*stored, materials)]
        });
        self.materials
            .write(&mut document, |image| buffer.view_of_image(image));
        document.array("accessors", &buffer.stored, |stored| {
            buffer.accessors(stored)
        });
        if !buffer.stored.is_empty() {
            let [views, buffers] = buffer.views_and_buffers(buffer_uri);
            document.member("bufferViews", &views);
            document.member("buffers", &buffers);
        }
        document.into_chunks()
    }

    fn mesh(&self, stored: usize, materials: &[usize]) -> Mesh {
        let stored = &self.buffer.stored[stored];
        let primitive = |(index, &material): (usize, &usize)| {
            let look = stored.shape.primitives[index].look;
            Primitive {
                attributes: stored.attributes(look),
                indices: stored.indices(index),
                material,
                mode: (look == Look::Edges).then_some(code::LINES),
                extras: match look {
                    Look::Edges => Some(PrimitiveExtras::Edges { edges: true }),
                    _ => stored.shape.extras().owners.get(index).map(|owners| {
                        let own = owners.iter().map(|own| (self.tree.node_of(own.0), own.1));
                        let (nodes, starts) = own.unzip();
                        PrimitiveExtras::Merged { nodes, starts }
                    }),
                },
            }
        };
        Mesh {
            primitives: materials.iter().enumerate().map(primitive).collect(),
        }
    }
}
