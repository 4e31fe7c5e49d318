//! The Object File Format.

use std::io::Write;
use std::path::Path;

use super::{Meshes, push_points, push_row, stream, totals};
use crate::error::Result;
use crate::output::{Staged, push_integer};

pub(crate) fn off(meshes: &Meshes, path: &Path) -> Result<()> {
    let [points, triangles] = totals(meshes);
    let staged = Staged::new(path, |sink| {
        writeln!(sink, "OFF\n{points} {triangles} 0")?;
        stream(meshes, sink, |_, mesh, _, out| push_points(out, "", mesh))?;
        stream(meshes, sink, |_, mesh, before, out| {
            mesh.triangles().iter().for_each(|triangle| {
                push_row(
                    out,
                    "3 ",
                    &triangle.map(|corner| corner as usize + before),
                    push_integer,
                )
            });
        })
    });
    staged?.commit()
}
