//! Wavefront OBJ.

use std::io::Write;
use std::path::Path;

use super::{Meshes, push_points, push_row, stream};
use crate::collections::Map;
use crate::error::Result;
use crate::message::one_line;
use crate::output::{Staged, push_integer};
use crate::scene::Paint;

/// OBJ, with its materials in a file of the same name beside it.
pub(crate) fn obj(meshes: &Meshes, path: &Path) -> Result<()> {
    let (mut names, mut library) = (Map::<Paint, String>::default(), String::new());
    let mut defined = crate::collections::Set::default();
    for instance in meshes
        .products
        .iter()
        .flat_map(|product| &product.instances)
    {
        for paint in meshes.shapes[instance.shape]
            .paints
            .iter()
            .map(|(_, paint)| paint.or(instance.paint).unwrap_or(Paint::PLAIN))
        {
            let name = names.entry(paint).or_insert_with(|| {
                let label = meshes
                    .style_names
                    .get(&paint.style)
                    .map_or("colour", String::as_str);
                format!(
                    "{}_{:08x}",
                    label.replace(|c: char| !c.is_alphanumeric(), "_"),
                    u32::from_be_bytes(paint.rgba)
                )
            });
            if !defined.contains(name) {
                let [red, green, blue, opacity] =
                    paint.rgba.map(|channel| f32::from(channel) / 255.0);
                library +=
                    &format!("newmtl {name}\nKd {red:.4} {green:.4} {blue:.4}\nd {opacity:.4}\n");
                defined.insert(name.clone());
            }
        }
    }
    // A model with no colours gets no library, and so cannot overwrite one that it did not read.
    let has_colours = names.keys().any(|paint| *paint != Paint::PLAIN);
    let library_path = path.with_extension("mtl");
    let materials = has_colours
        .then(|| Staged::new(&library_path, |sink| sink.write_all(library.as_bytes())))
        .transpose()?;
    let model = Staged::new(path, |sink| {
        writeln!(sink, "# Written by brepsmith, with Z up")?;
        if has_colours {
            writeln!(
                sink,
                "mtllib {}",
                one_line(
                    &library_path
                        .file_name()
                        .unwrap_or_default()
                        .to_string_lossy()
                )
            )?;
        }
        stream(meshes, sink, |product, mesh, before, out| {
            let info = &product.info;
            let guid = if info.guid.is_empty() {
                format!("id{}", info.id)
            } else {
                info.guid.replace(|c: char| !c.is_ascii_graphic(), "_")
            };
            let title = format!(
                "o {guid} {}",
                one_line(info.name.as_deref().unwrap_or_default())
            );
            // A backslash at the end would join the next line to this one.
            _ = writeln!(out, "{}", title.trim_end_matches([' ', '\\']));
            push_points(out, "v ", mesh);
            let mut current = None;
            for (triangle, paint) in mesh.triangles().iter().zip(meshes.paints(product)) {
                if current.replace(paint) != Some(paint) && has_colours {
                    _ = writeln!(out, "usemtl {}", names[&paint]);
                }
                push_row(
                    out,
                    "f ",
                    &triangle.map(|corner| corner as usize + before + 1),
                    push_integer,
                );
            }
        })
    })?;
    materials
        .into_iter()
        .chain([model])
        .try_for_each(Staged::commit)
}
