//! Wavefront OBJ.

use std::io::Write;

use super::{Meshes, push_points, push_row, stream};
use crate::collections::Map;
use crate::error::Result;
use crate::message::one_line;
use crate::output::{Destination, Staged, push_integer};
use crate::scene::Paint;

/// OBJ, with its materials in a file of the same name beside it.
pub(crate) fn obj(meshes: &Meshes, to: Destination) -> Result<Vec<Staged>> {
    let (mut names, mut library) = (Map::<Paint, String>::default(), String::new());
    let mut defined = crate::collections::Set::default();
    for instance in meshes
        .products
        .iter()
        .filter(|product| meshes.colours(product).is_empty())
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
                // A name that was written here before ends in its colour already.
                let suffix = format!("_{:08x}", u32::from_be_bytes(paint.rgba));
                label
                    .trim_end_matches(&suffix)
                    .replace(|c: char| !c.is_alphanumeric(), "_")
                    + &suffix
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
    let library_path = to.path.with_extension("mtl");
    let materials = has_colours
        .then(|| to.with_path(&library_path).stage_bytes(library.as_bytes()))
        .transpose()?;
    let model = to.stage(|sink| {
        writeln!(sink, "# Written by brepsmith, with Z up")?;
        sink.write_all(meshes.place.comments("#").as_bytes())?;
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
            let colours = meshes.colours(product);
            push_points(out, "v ", mesh, |index| {
                let [red, green, blue, _] = colours
                    .get(index)?
                    .map(|channel| f32::from(channel) / 255.0);
                Some(format!("{red:.4} {green:.4} {blue:.4}"))
            });
            let mut current = None;
            for (triangle, paint) in mesh.triangles().iter().zip(meshes.paints(product)) {
                if current.replace(paint) != Some(paint) && has_colours && colours.is_empty() {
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
    Ok(materials.into_iter().chain([model]).collect())
}
