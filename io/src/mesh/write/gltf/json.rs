//! The objects of a glTF 2.0 document that brepsmith writes, and the document's text.
//!
//! They are our own, since those of `gltf-json` hold a node's transform in `f32`, which would move
//! a far model.

use rayon::prelude::*;
use serde::Serialize;

use crate::scene::Properties;

#[derive(Default, Serialize)]
pub(super) struct Node<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extras: Option<Extras<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub children: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mesh: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub translation: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rotation: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<[f64; 3]>,
}

#[derive(Serialize)]
pub(super) struct Extras<'a> {
    #[serde(rename = "type")]
    pub type_name: &'a str,
    #[serde(rename = "GlobalId")]
    pub guid: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub properties: Option<&'a Properties>,
}

#[derive(Serialize)]
pub(super) struct Mesh {
    pub primitives: Vec<Primitive>,
}

#[derive(Serialize)]
pub(super) struct Primitive {
    pub attributes: Attributes,
    pub indices: usize,
    pub material: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extras: Option<PrimitiveExtras>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum PrimitiveExtras {
    /// Tells a reader that its lines add nothing to the triangles.
    Edges { edges: bool },
    /// The node of each product that is merged in it, and that product's first triangle.
    Merged {
        nodes: Vec<usize>,
        starts: Vec<usize>,
    },
}

#[derive(Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) struct Attributes {
    pub position: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub normal: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub color_0: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub texcoord_0: Option<usize>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Material<'a> {
    pub double_sided: bool,
    pub pbr_metallic_roughness: Pbr,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha_mode: Option<&'static str>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Pbr {
    pub metallic_factor: f64,
    pub roughness_factor: f64,
    pub base_color_factor: [f64; 4],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub base_color_texture: Option<TextureInfo>,
}

#[derive(Serialize)]
pub(super) struct TextureInfo {
    pub index: usize,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Accessor {
    pub buffer_view: usize,
    pub component_type: u32,
    #[serde(rename = "type")]
    pub kind: &'static str,
    pub byte_offset: usize,
    pub count: usize,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub normalized: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<[f32; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<[f32; 3]>,
}

/// The codes of a mode, of component types, of the targets of buffer views, and of wrappings.
pub(super) mod code {
    pub const LINES: u32 = 1;
    pub const BYTE: u32 = 5120;
    pub const UNSIGNED_SHORT: u32 = 5123;
    pub const UNSIGNED_INT: u32 = 5125;
    pub const FLOAT: u32 = 5126;
    pub const ARRAY_BUFFER: u32 = 34962;
    pub const ELEMENT_ARRAY_BUFFER: u32 = 34963;
    pub const REPEAT: u32 = 10497;
    pub const CLAMP_TO_EDGE: u32 = 33071;
}

/// A document's text, in chunks. A large model has hundreds of thousands of nodes and accessors, so
/// its arrays are written on all threads, and no element is kept once it is text.
#[derive(Default)]
pub(super) struct Document(Vec<Vec<u8>>);

impl Document {
    /// Adds a member.
    pub fn member(&mut self, name: &str, value: &impl Serialize) {
        let mut text = self.key(name);
        push(&mut text, value);
        self.0.push(text);
    }

    /// Adds an array of the one or more `elements` that each value has, unless there is no value.
    pub fn array<T: Sync, E: IntoIterator<Item: Serialize>>(
        &mut self,
        name: &str,
        values: &[T],
        elements: impl Fn(&T) -> E + Sync,
    ) {
        let chunk = |values: &[T]| {
            let mut text = Vec::with_capacity(values.len() * 128);
            for element in values.iter().flat_map(&elements) {
                text.push(b',');
                push(&mut text, &element);
            }
            text.shrink_to_fit();
            text
        };
        let mut chunks: Vec<Vec<u8>> = values.par_chunks(512).map(chunk).collect();
        if let Some(first) = chunks.first_mut() {
            first[0] = b'[';
            self.0.push(self.key(name));
            self.0.extend(chunks);
            self.0.push(b"]".to_vec());
        }
    }

    fn key(&self, name: &str) -> Vec<u8> {
        format!("{}\"{name}\":", if self.0.is_empty() { '{' } else { ',' }).into_bytes()
    }

    pub fn into_chunks(mut self) -> Vec<Vec<u8>> {
        self.0.push(b"}".to_vec());
        self.0
    }
}

#[inline]
fn push(text: &mut Vec<u8>, value: &impl Serialize) {
    // Neither writing to memory nor any of these types can fail.
    _ = serde_json::to_writer(text, value);
}
