//! The Polygon File Format.

use std::io::Write;

use super::{Meshes, as_words, point_colour, push_points, push_row, stream, totals};
use crate::error::Result;
use crate::output::{Destination, Staged, push_integer};

/// PLY with doubles, and a colour for each face; and for each point, if any product has them.
pub(crate) fn ply(meshes: &Meshes, to: Destination, ascii: bool) -> Result<Vec<Staged>> {
    let [points, triangles] = totals(meshes);
    let staged = to.stage(|sink| {
        writeln!(
            sink,
            "ply\nformat {} 1.0\ncomment Written by brepsmith, with Z up",
            if ascii {
                "ascii"
            } else {
                "binary_little_endian"
            }
        )?;
        // Readers take the header for ASCII.
        let comments = meshes.place.comments("comment");
        write!(sink, "{}", comments.replace(|c: char| !c.is_ascii(), "?"))?;
        writeln!(
            sink,
            "element vertex {points}\nproperty double x\nproperty double y\nproperty double z"
        )?;
        let (has_colours, channels) = (
            meshes.has_point_colours(),
            "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha",
        );
        if has_colours {
            writeln!(sink, "{channels}")?;
        }
        writeln!(
            sink,
            "element face {triangles}\nproperty list uchar uint vertex_indices"
        )?;
        writeln!(sink, "{channels}\nend_header")?;
        stream(meshes, sink, |product, mesh, _, out| {
            let colour = |index| has_colours.then(|| point_colour(meshes.colours(product), index));
            if ascii {
                return push_points(out, "", mesh, |index| colour(index).map(as_words));
            }
            for (index, point) in mesh.points().iter().enumerate() {
                point
                    .iter()
                    .for_each(|value| out.extend_from_slice(&value.to_le_bytes()));
                out.extend(colour(index).into_iter().flatten());
            }
        })?;
        stream(meshes, sink, |product, mesh, before, out| {
            for (triangle, paint) in mesh.triangles().iter().zip(meshes.paints(product)) {
                let ([a, b, c], [red, green, blue, alpha]) = (
                    triangle.map(|corner| corner + before as u32),
                    paint.rgba.map(u32::from),
                );
                if ascii {
                    push_row(out, "3 ", &[a, b, c, red, green, blue, alpha], push_integer);
                } else {
                    out.push(3);
                    out.extend_from_slice(
                        [
                            a.to_le_bytes(),
                            b.to_le_bytes(),
                            c.to_le_bytes(),
                            paint.rgba,
                        ]
                        .as_flattened(),
                    );
                }
            }
        })
    });
    Ok(vec![staged?])
}
