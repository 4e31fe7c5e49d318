//! Which buffer view each part of a shape goes into.

use strum::{EnumCount, VariantArray};

use super::encoded::{Encoded, Look, STRIDE};

/// The buffer views, in their order. A codec needs one for each kind of data.
#[derive(Clone, Copy, PartialEq, EnumCount, VariantArray)]
pub(super) enum View {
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
    pub fn stride(self) -> usize {
        match self {
            Self::Vertices => STRIDE,
            Self::Points => 12,
            Self::GridPoints | Self::Colours | Self::Uvs => 8,
            Self::Normals | Self::Indices | Self::Triangles | Self::Lines => 4,
            Self::ShortTriangles | Self::ShortLines => 2,
        }
    }

    /// Its mode in a compressed file.
    pub fn mode(self) -> &'static str {
        match self {
            Self::ShortTriangles | Self::Triangles => "TRIANGLES",
            Self::Indices | Self::ShortLines | Self::Lines => "INDICES",
            _ => "ATTRIBUTES",
        }
    }
}

/// Where the positions, normals, triangles, lines, colours and texture coordinates of a shape go,
/// and how far on from each the next thing in that view starts.
pub(super) fn slots(shape: &Encoded, is_compressed: bool) -> [(View, usize); 6] {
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

pub(super) fn colour_bytes(shape: &Encoded) -> Vec<u8> {
    let channels = shape.extras().colours.as_flattened().iter();
    channels.flat_map(|own| own.to_le_bytes()).collect()
}

pub(super) fn uv_bytes(shape: &Encoded) -> Vec<u8> {
    let numbers = shape.extras().uvs.as_flattened().iter();
    numbers.flat_map(|own| own.to_le_bytes()).collect()
}
