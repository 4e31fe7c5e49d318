//! Compresses buffer views as EXT_meshopt_compression says.

use std::io;

use optimesh::{indexcodec, vertexcodec, vertexfilter};
use rayon::prelude::*;
use strum::EnumCount;

use super::encoded::{Encoded, Look};
use super::spool::Spool;
use super::views::{View, colour_bytes, slots, uv_bytes};

pub(super) const MESHOPT: &str = "EXT_meshopt_compression";

/// The stream of each of some views, which hold some shapes in turn.
pub(super) fn streams<'a>(
    views: Vec<View>,
    shapes: impl Iterator<Item = &'a Encoded>,
    spool: &Spool,
) -> io::Result<Vec<Vec<u8>>> {
    let mut all: [(Vec<u8>, Vec<u32>); View::COUNT] = Default::default();
    for shape in shapes {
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
    let encode = |view: View| encoded(view, &all[view as usize].0, &all[view as usize].1);
    Ok(views.into_par_iter().map(encode).collect())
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
