//! Lays shapes and images out in one buffer, plain or compressed, and gives its accessors and
//! views.

use std::io::{self, Write};

use optimesh::{indexcodec, vertexcodec, vertexfilter};
use rayon::prelude::*;
use serde_json::{Value, json};
use strum::{EnumCount, VariantArray};

use super::encoded::{Encoded, Look, STRIDE};
use super::json::{Accessor, Attributes, code};
use super::spool::Spool;
use crate::output::Sink;
use crate::scene::Image;

pub(super) const MESHOPT: &str = "EXT_meshopt_compression";

/// The buffer views, in their order. A codec needs one for each kind of data.
#[derive(Clone, Copy, PartialEq, EnumCount, VariantArray)]
enum View {
    /// Positions and normals by turns, in a plain file.
    Vertices,
    /// Those of any kind, in a plain file.
    Indices,
    GridPoints,
    Points,
    Normals,
    ShortTriangles,
    Triangles,
    ShortLines,
    Lines,
    Colours,
    Uvs,
}

impl View {
    fn stride(self) -> usize {
        match self {
            Self::Vertices => STRIDE,
            Self::Points => 12,
            Self::GridPoints | Self::Colours | Self::Uvs => 8,
            Self::Normals | Self::Indices | Self::Triangles | Self::Lines => 4,
            Self::ShortTriangles | Self::ShortLines => 2,
        }
    }

    /// Its mode in a compressed file.
    fn mode(self) -> &'static str {
        match self {
            Self::ShortTriangles | Self::Triangles => "TRIANGLES",
            Self::Indices | Self::ShortLines | Self::Lines => "INDICES",
            _ => "ATTRIBUTES",
        }
    }
}

/// Where the positions, normals, triangles, lines, colours and texture coordinates of a shape go,
/// and how far on from each the next thing in that view starts.
fn slots(shape: &Encoded, is_compressed: bool) -> [(View, usize); 6] {
    use View::*;
    let (count, width, extras) = (shape.vertex_count(), shape.index_width(), shape.extras());
    let triangles = 3 * width * shape.triangle_count();
    let lines = shape
        .primitives
        .last()
        .filter(|own| own.look == Look::Edges);
    let points = if shape.is_on_grid { GridPoints } else { Points };
    let [positions, normals, triangles, lines] = match is_compressed {
        true => [
            (points, count * points.stride()),
            (Normals, count * Normals.stride()),
            (
                if width == 2 {
                    ShortTriangles
                } else {
                    Triangles
                },
                triangles,
            ),
            (
                if width == 2 { ShortLines } else { Lines },
                lines.map_or(0, |own| width * own.count),
            ),
        ],
        false => [
            (Vertices, STRIDE / 2),
            (Vertices, count * STRIDE - STRIDE / 2),
            (Indices, triangles),
            (Indices, shape.indices.len() - triangles),
        ],
    };
    let colours = (Colours, size_of_val(&extras.colours[..]));
    [
        positions,
        normals,
        triangles,
        lines,
        colours,
        (Uvs, size_of_val(&extras.uvs[..])),
    ]
}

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
        if !self.is_compressed() {
            return Ok(());
        }
        let mut all: [(Vec<u8>, Vec<u32>); View::COUNT] = Default::default();
        for Stored { shape, .. } in &self.stored {
            let [positions, normals, triangles, lines, colours, uvs] =
                slots(shape, true).map(|(view, _)| view as usize);
            let arrays = shape.unpack(spool)?;
            for &[[x, y, z], [a, b, c]] in &arrays.vertices {
                match shape.is_on_grid {
                    true => all[positions].0.extend(
                        [x, y, z, 0.0]
                            .map(|own| (own as u16).to_le_bytes())
                            .as_flattened(),
                    ),
                    false => all[positions]
                        .0
                        .extend([x, y, z].map(f32::to_le_bytes).as_flattened()),
                }
                let mut normal = [0; 4];
                vertexfilter::encode_filter_oct8(&mut normal, 8, &[a, b, c, 0.0]);
                all[normals].0.extend(normal.map(i8::cast_unsigned));
            }
            for (look, indices) in arrays.parts {
                all[if look == Look::Edges {
                    lines
                } else {
                    triangles
                }]
                .1
                .extend(indices);
            }
            all[colours].0.extend(colour_bytes(shape));
            all[uvs].0.extend(uv_bytes(shape));
        }
        let views: Vec<View> = self.views_in_use().collect();
        let encode = |view: View| encoded(view, &all[view as usize].0, &all[view as usize].1);
        self.streams = Some(views.into_par_iter().map(encode).collect());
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

    pub fn write(&self, spool: &Spool, sink: &mut Sink) -> io::Result<()> {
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

fn colour_bytes(shape: &Encoded) -> Vec<u8> {
    let channels = shape.extras().colours.as_flattened().iter();
    channels.flat_map(|own| own.to_le_bytes()).collect()
}

fn uv_bytes(shape: &Encoded) -> Vec<u8> {
    let numbers = shape.extras().uvs.as_flattened().iter();
    numbers.flat_map(|own| own.to_le_bytes()).collect()
}

/// A view has either `bytes` or `indices`.
fn encoded(view: View, bytes: &[u8], indices: &[u32]) -> Vec<u8> {
    /// The only one that the extension allows.
    const VERSION: i32 = 0;
    let (stride, most) = (
        view.stride(),
        indices.iter().max().map_or(0, |own| *own as usize) + 1,
    );
    let mut stream = vec![
        0;
        match view.mode() {
            "TRIANGLES" => indexcodec::encode_index_buffer_bound(indices.len(), most),
            "INDICES" => indexcodec::encode_index_sequence_bound(indices.len(), most),
            _ => vertexcodec::encode_vertex_buffer_bound(bytes.len() / stride, stride),
        }
    ];
    let length = match view.mode() {
        "TRIANGLES" => indexcodec::encode_index_buffer(&mut stream, indices),
        "INDICES" => indexcodec::encode_index_sequence(&mut stream, indices),
        _ => vertexcodec::encode_vertex_buffer_level(
            &mut stream,
            bytes,
            bytes.len() / stride,
            stride,
            0,
            VERSION,
        ),
    };
    stream.truncate(length);
    stream
}
