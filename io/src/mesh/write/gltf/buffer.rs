//! Lays shapes and images out in one buffer, plain or compressed, and gives its accessors and
//! views.

use std::io::{self, Write};

use serde_json::{Value, json};
use strum::{EnumCount, VariantArray};

use super::encoded::{Encoded, Look};
use super::json::{Accessor, Attributes, code};
use super::meshopt::{MESHOPT, streams};
use super::spool::Spool;
use super::views::{View, colour_bytes, slots, uv_bytes};
use crate::scene::Image;

pub(super) struct Stored<'a> {
    pub shape: &'a Encoded,
    /// Then come its normals, the indices of each primitive, and any colours and coordinates.
    first_accessor: usize,
    /// Of each of its [`slots`].
    offsets: [usize; 6],
}

impl Stored<'_> {
    pub fn indices(&self, primitive: usize) -> usize {
        self.first_accessor + 2 + primitive
    }

    pub fn attributes(&self, look: Look) -> Attributes {
        let (extras, has_faces) = (self.shape.extras(), look != Look::Edges);
        let colours = self.indices(self.shape.primitives.len());
        let uvs = colours + usize::from(!extras.colours.is_empty());
        Attributes {
            position: self.first_accessor,
            normal: has_faces.then_some(self.first_accessor + 1),
            color_0: (has_faces && !extras.colours.is_empty()).then_some(colours),
            texcoord_0: (has_faces && !extras.uvs.is_empty()).then_some(uvs),
        }
    }
}

#[derive(Default)]
pub(super) struct Buffer<'a> {
    pub stored: Vec<Stored<'a>>,
    pub images: Vec<&'a Image>,
    accessors: usize,
    /// Of each view, when it is not compressed.
    lengths: [usize; View::COUNT],
    /// If it is compressed: each view in use, once that is [done](Self::compress).
    streams: Option<Vec<Vec<u8>>>,
}

impl<'a> Buffer<'a> {
    pub fn new(is_compressed: bool) -> Self {
        Self {
            streams: is_compressed.then(Vec::new),
            ..Self::default()
        }
    }

    pub fn is_compressed(&self) -> bool {
        self.streams.is_some()
    }

    /// Returns its index in `stored`.
    pub fn add(&mut self, shape: &'a Encoded) -> usize {
        let slots = slots(shape, self.is_compressed());
        let offsets = slots.map(|(view, length)| {
            self.lengths[view as usize] += length;
            self.lengths[view as usize] - length
        });
        self.stored.push(Stored {
            shape,
            first_accessor: self.accessors,
            offsets,
        });
        let further = slots[4..].iter().filter(|(_, length)| *length > 0);
        self.accessors += 2 + shape.primitives.len() + further.count();
        self.stored.len() - 1
    }

    fn views_in_use(&self) -> impl Iterator<Item = View> {
        let all = View::VARIANTS.iter().copied();
        all.filter(|view| self.lengths[*view as usize] > 0)
    }

    pub fn view_of_image(&self, image: usize) -> usize {
        self.views_in_use().count() + image
    }

    /// Encodes the views, if it is to be compressed, once all shapes are added.
    pub fn compress(&mut self, spool: &Spool) -> io::Result<()> {
        if self.is_compressed() {
            let shapes = self.stored.iter().map(|stored| stored.shape);
            self.streams = Some(streams(self.views_in_use().collect(), shapes, spool)?);
        }
        Ok(())
    }

    /// The length of each view as it is written, and then of each image. Each is padded to four.
    fn written_lengths(&self) -> Vec<usize> {
        let mut lengths: Vec<usize> = match &self.streams {
            Some(streams) => streams.iter().map(Vec::len).collect(),
            None => self
                .views_in_use()
                .map(|view| self.lengths[view as usize])
                .collect(),
        };
        lengths.extend(self.images.iter().map(|image| image.bytes.len()));
        lengths
    }

    pub fn len(&self) -> usize {
        self.written_lengths()
            .iter()
            .map(|own| own.next_multiple_of(4))
            .sum()
    }

    pub fn write(&self, spool: &Spool, sink: &mut impl Write) -> io::Result<()> {
        if !self.is_compressed() {
            let shapes = self.stored.iter().map(|stored| stored.shape);
            spool.write(shapes.clone().map(|shape| &shape.vertices), sink)?;
            shapes
                .clone()
                .try_for_each(|shape| sink.write_all(&shape.indices))?;
            shapes
                .clone()
                .try_for_each(|shape| sink.write_all(&colour_bytes(shape)))?;
            shapes
                .clone()
                .try_for_each(|shape| sink.write_all(&uv_bytes(shape)))?;
        }
        let images = self.images.iter().map(|image| &image.bytes);
        for bytes in self.streams.iter().flatten().chain(images) {
            sink.write_all(bytes)?;
            sink.write_all(&[0; 3][..bytes.len().next_multiple_of(4) - bytes.len()])?;
        }
        Ok(())
    }

    /// Its entries in `bufferViews` and in `buffers`. A compressed view lies in a second buffer,
    /// which is in no file.
    pub fn views_and_buffers(&self, uri: Option<&str>) -> [Vec<Value>; 2] {
        let (mut views, mut kinds, mut ends) = (Vec::new(), self.views_in_use(), [0, 0]);
        let mut range = |buffer: usize, length: usize| {
            let mut range = json!({ "buffer": buffer, "byteLength": length });
            if ends[buffer] > 0 {
                range["byteOffset"] = ends[buffer].into();
            }
            ends[buffer] += length.next_multiple_of(4);
            range
        };
        for length in self.written_lengths() {
            let mut view = range(0, length);
            if let Some(kind) = kinds.next() {
                if self.is_compressed() {
                    let length = self.lengths[kind as usize];
                    view["byteStride"] = kind.stride().into();
                    view["count"] = (length / kind.stride()).into();
                    view["mode"] = kind.mode().into();
                    if kind == View::Normals {
                        view["filter"] = "OCTAHEDRAL".into();
                    }
                    let stream = std::mem::replace(&mut view, range(1, length));
                    view["extensions"][MESHOPT] = stream;
                }
                view["target"] = code::ELEMENT_ARRAY_BUFFER.into();
                if kind.mode() == "ATTRIBUTES" {
                    view["target"] = code::ARRAY_BUFFER.into();
                    view["byteStride"] = kind.stride().into();
                }
            }
            views.push(view);
        }
        let mut buffers = vec![json!({ "byteLength": ends[0] })];
        if let Some(uri) = uri {
            buffers[0]["uri"] = uri.into();
        }
        let fallback =
            json!({ "byteLength": ends[1], "extensions": { MESHOPT: { "fallback": true } } });
        buffers.extend(self.is_compressed().then_some(fallback));
        [views, buffers]
    }

    pub fn accessors(&self, stored: &Stored) -> Vec<Accessor> {
        let (shape, slots) = (stored.shape, slots(stored.shape, self.is_compressed()));
        let accessor = |slot: usize, component_type, kind, normalized| Accessor {
            buffer_view: self
                .views_in_use()
                .take_while(|own| *own != slots[slot].0)
                .count(),
            component_type,
            kind,
            byte_offset: stored.offsets[slot],
            count: shape.vertex_count(),
            normalized,
            min: None,
            max: None,
        };
        let coordinate = if shape.is_on_grid {
            code::UNSIGNED_SHORT
        } else {
            code::FLOAT
        };
        let mut all = Vec::with_capacity(2 + shape.primitives.len());
        all.push(Accessor {
            min: Some(shape.min),
            max: Some(shape.max),
            ..accessor(0, coordinate, "VEC3", false)
        });
        all.push(match self.is_compressed() {
            true => accessor(1, code::BYTE, "VEC3", true),
            false => accessor(1, code::FLOAT, "VEC3", false),
        });
        let index = if shape.index_width() == 2 {
            code::UNSIGNED_SHORT
        } else {
            code::UNSIGNED_INT
        };
        let mut triangles = accessor(2, index, "SCALAR", false);
        for primitive in &shape.primitives {
            let start = match primitive.look {
                Look::Edges => accessor(3, index, "SCALAR", false),
                Look::Faces { .. } => triangles,
            };
            all.push(Accessor {
                count: primitive.count,
                ..start
            });
            triangles.byte_offset += primitive.count * shape.index_width();
        }
        all.extend((slots[4].1 > 0).then(|| accessor(4, code::UNSIGNED_SHORT, "VEC4", true)));
        all.extend((slots[5].1 > 0).then(|| accessor(5, code::FLOAT, "VEC2", false)));
        all
    }
}
