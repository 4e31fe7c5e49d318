//! Numbers the materials of a file, and their textures and images.

use std::sync::Arc;

use indexmap::IndexSet;
use serde_json::json;

use super::encoded::Look;
use super::json::{Document, Material, Pbr, TextureInfo, code};
use crate::collections::Map;
use crate::scene::{Image, Paint, Rgba, Texture, to_linear};

const EDGES: Rgba = [30, 30, 30, 255];

type Numbered<T> = IndexSet<T, foldhash::fast::FixedState>;

#[derive(PartialEq, Eq, Hash)]
struct Entry<'a> {
    rgba: Rgba,
    name: Option<&'a str>,
    /// Its number in the file, and whether its image has an opacity.
    texture: Option<(usize, bool)>,
    is_sheet: bool,
}

pub(super) struct Materials<'a> {
    style_names: &'a Map<u64, String>,
    available: &'a Map<u64, Texture>,
    entries: Numbered<Entry<'a>>,
    /// The number of each one's image, and whether it repeats.
    textures: Numbered<(usize, [bool; 2])>,
    images: Vec<&'a Image>,
    /// By address, since equal images are one.
    image_numbers: Map<usize, usize>,
}

impl<'a> Materials<'a> {
    pub fn new(style_names: &'a Map<u64, String>, available: &'a Map<u64, Texture>) -> Self {
        Self {
            style_names,
            available,
            entries: Numbered::default(),
            textures: Numbered::default(),
            images: Vec::new(),
            image_numbers: Map::default(),
        }
    }

    pub fn number(&mut self, look: Look) -> usize {
        let entry = match look {
            Look::Edges => Entry {
                rgba: EDGES,
                name: Some("Edges"),
                texture: None,
                is_sheet: false,
            },
            Look::Faces {
                paint,
                texture,
                is_sheet,
            } => {
                let (paint, texture) = (
                    paint.unwrap_or(Paint::PLAIN),
                    texture.and_then(|id| self.texture(id)),
                );
                Entry {
                    // An image takes the place of the colour, and glTF would multiply the two.
                    rgba: texture.map_or(paint.rgba, |_| [255, 255, 255, paint.rgba[3]]),
                    name: self.style_names.get(&paint.style).map(String::as_str),
                    texture,
                    is_sheet,
                }
            }
        };
        self.entries.insert_full(entry).0
    }

    fn texture(&mut self, id: u64) -> Option<(usize, bool)> {
        let Texture { image, repeats } = self.available.get(&id)?;
        let number = *self
            .image_numbers
            .entry(Arc::as_ptr(image).addr())
            .or_insert_with(|| {
                self.images.push(image);
                self.images.len() - 1
            });
        Some((
            self.textures.insert_full((number, *repeats)).0,
            image.has_alpha,
        ))
    }

    pub fn images(&self) -> &[&'a Image] {
        &self.images
    }

    pub fn write(&self, document: &mut Document, view_of_image: impl Fn(usize) -> usize + Sync) {
        let entries: Vec<_> = self.entries.iter().collect();
        document.array("materials", &entries, |entry| [material(entry)]);
        let textures: Vec<_> = self.textures.iter().enumerate().collect();
        document.array("textures", &textures, |(number, (image, _))| {
            [json!({ "source": image, "sampler": number })]
        });
        document.array("samplers", &textures, |(_, (_, repeats))| {
            let [across, down] = repeats.map(|own| {
                if own {
                    code::REPEAT
                } else {
                    code::CLAMP_TO_EDGE
                }
            });
            [json!({ "wrapS": across, "wrapT": down })]
        });
        let images: Vec<_> = self.images.iter().enumerate().collect();
        document.array("images", &images, |(number, image)| {
            [json!({ "bufferView": view_of_image(*number), "mimeType": image.media_type })]
        });
    }
}

fn material<'a>(entry: &Entry<'a>) -> Material<'a> {
    let [red, green, blue, opacity] = entry.rgba.map(|channel| f64::from(channel) / 255.0);
    let colour = [to_linear(red), to_linear(green), to_linear(blue), opacity]
        .map(|value| (value * 1e5).round() / 1e5);
    let has_alpha = entry.texture.is_some_and(|(_, has_alpha)| has_alpha);
    Material {
        double_sided: entry.is_sheet,
        pbr_metallic_roughness: Pbr {
            metallic_factor: 0.0,
            roughness_factor: 0.8,
            base_color_factor: colour,
            base_color_texture: entry.texture.map(|(index, _)| TextureInfo { index }),
        },
        name: entry.name,
        alpha_mode: (opacity < 1.0 || has_alpha).then_some("BLEND"),
    }
}
