//! The Object File Format.

use std::io::Write;

use super::{Meshes, as_words, point_colour, push_points, push_row, stream, totals};
use crate::error::Result;
use crate::output::{Destination, Staged, push_integer};

/// With `is_painted`, each face has its colour, or each point if any product has them there.
pub(crate) fn off(meshes: &Meshes, to: Destination, is_painted: bool) -> Result<Vec<Staged>> {
    let ([points, triangles], on_points) = (totals(meshes), meshes.has_point_colours());
    let staged = to.stage(|sink| {
        writeln!(
            sink,
            "{}OFF\n{}{points} {triangles} 0",
            if on_points { "C" } else { "" },
            meshes.place.comments("#")
        )?;
        stream(meshes, sink, |product, mesh, _, out| {
            push_points(out, "", mesh, |index| {
                on_points.then(|| as_words(point_colour(meshes.colours(product), index)))
            });
        })?;
        stream(meshes, sink, |product, mesh, before, out| {
            let count = if is_painted && meshes.colours(product).is_empty() {
                7
            } else {
                3
            };
            for (triangle, paint) in mesh.triangles().iter().zip(meshes.paints(product)) {
                let ([a, b, c], [red, green, blue, opacity]) = (
                    triangle.map(|corner| corner as usize + before),
                    paint.rgba.map(usize::from),
                );
                push_row(
                    out,
                    "3 ",
                    &[a, b, c, red, green, blue, opacity][..count],
                    push_integer,
                );
            }
        })
    });
    Ok(vec![staged?])
}
