//! Mesh writers. All but glTF's expand every instance into world coordinates.

pub(crate) mod gltf;
mod rounding;
pub(crate) mod stl;

use std::io::{self, Write};
use std::path::Path;

use crate::collections::Map;
use brepsmith_kernel::TriangleMesh;
use rayon::prelude::*;

use crate::error::Result;
use crate::message::one_line;
use crate::output::{Sink, Staged, push_integer, push_number};
use crate::scene::{Assembly, Paint, PlacedProduct, ShapeMesh};

type Meshes = Assembly<ShapeMesh>;

/// How many triangles are formatted, on all threads, between two writes.
const BATCH: usize = 1 << 17;

/// Writes what `format` makes of each product, its mesh, and the number of points before it.
fn stream(
    meshes: &Assembly<impl AsRef<ShapeMesh> + Sync>,
    sink: &mut Sink,
    format: impl Fn(&PlacedProduct, &TriangleMesh, usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let mut totals = [0, 0];
    let numbered = meshes.products.iter().map(|product| {
        let (before, own) = (totals, meshes.counts(product));
        totals = [before[0] + own[0], before[1] + own[1]];
        (product, before)
    });
    for batch in numbered
        .collect::<Vec<_>>()
        .chunk_by(|a, b| a.1[1] / BATCH == b.1[1] / BATCH)
    {
        let text = |&(product, [points, _]): &(&PlacedProduct, [usize; 2])| {
            let mut out = Vec::new();
            format(product, &meshes.mesh(product), points, &mut out);
            out
        };
        batch
            .par_iter()
            .map(text)
            .collect::<Vec<_>>()
            .iter()
            .try_for_each(|text| sink.write_all(text))?;
    }
    Ok(())
}

/// How many points and triangles there are in all.
pub(crate) fn totals(meshes: &Assembly<impl AsRef<ShapeMesh>>) -> [usize; 2] {
    meshes
        .products
        .iter()
        .map(|product| meshes.counts(product))
        .fold([0, 0], |a, b| [a[0] + b[0], a[1] + b[1]])
}

fn push_row<T: Copy>(
    out: &mut Vec<u8>,
    prefix: &str,
    values: &[T],
    push: impl Fn(&mut Vec<u8>, T),
) {
    out.extend_from_slice(prefix.as_bytes());
    for &value in values {
        push(out, value);
        out.push(b' ');
    }
    out.pop();
    out.push(b'\n');
}

fn push_points(out: &mut Vec<u8>, prefix: &str, mesh: &TriangleMesh) {
    mesh.points()
        .iter()
        .for_each(|point| push_row(out, prefix, point.coords.as_slice(), push_number));
}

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

/// PLY with doubles, and a colour for each face.
pub(crate) fn ply(meshes: &Meshes, path: &Path, ascii: bool) -> Result<()> {
    let [points, triangles] = totals(meshes);
    let staged = Staged::new(path, |sink| {
        writeln!(
            sink,
            "ply\nformat {} 1.0\ncomment Written by brepsmith, with Z up",
            if ascii {
                "ascii"
            } else {
                "binary_little_endian"
            }
        )?;
        writeln!(
            sink,
            "element vertex {points}\nproperty double x\nproperty double y\nproperty double z"
        )?;
        writeln!(
            sink,
            "element face {triangles}\nproperty list uchar uint vertex_indices"
        )?;
        writeln!(
            sink,
            "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\nend_header"
        )?;
        stream(meshes, sink, |_, mesh, _, out| match ascii {
            true => push_points(out, "", mesh),
            false => mesh
                .points()
                .iter()
                .flat_map(|point| point.iter())
                .for_each(|value| out.extend_from_slice(&value.to_le_bytes())),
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
    staged?.commit()
}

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
