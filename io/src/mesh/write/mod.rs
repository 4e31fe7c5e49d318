//! Mesh writers. All but glTF's and STEP's expand every instance into world coordinates.

pub(crate) mod facets;
pub(crate) mod gltf;
mod obj;
mod off;
mod ply;
mod rounding;
pub(crate) mod step;
pub(crate) mod stl;
pub(crate) mod three_mf;

use std::io::{self, Write};

use brepsmith_kernel::TriangleMesh;
pub(crate) use obj::obj;
pub(crate) use off::off;
pub(crate) use ply::ply;
use rayon::prelude::*;

use crate::output::{Sink, push_number};
use crate::scene::{Assembly, Paint, PlacedProduct, Rgba, ShapeMesh};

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
        ((product, before[0]), before[1])
    });
    in_batches(
        &Vec::from_iter(numbered),
        sink,
        |&(product, points), out| format(product, &meshes.mesh(product), points, out),
    )
}

/// Writes what `format` makes of each entry, which comes with the number of triangles before it.
fn in_batches<T: Sync>(
    entries: &[(T, usize)],
    sink: &mut impl Write,
    format: impl Fn(&T, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    for batch in entries.chunk_by(|a, b| a.1 / BATCH == b.1 / BATCH) {
        let text = |(entry, _): &(T, usize)| {
            let mut out = Vec::new();
            format(entry, &mut out);
            out
        };
        let texts: Vec<_> = batch.par_iter().map(text).collect();
        texts.iter().try_for_each(|text| sink.write_all(text))?;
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

/// A row for each point, with its colour as `extra` gives it, if it gives one.
fn push_points(
    out: &mut Vec<u8>,
    prefix: &str,
    mesh: &TriangleMesh,
    extra: impl Fn(usize) -> Option<String>,
) {
    for (index, point) in mesh.points().iter().enumerate() {
        push_row(out, prefix, point.coords.as_slice(), push_number);
        if let Some(text) = extra(index) {
            out.pop();
            _ = writeln!(out, " {text}");
        }
    }
}

/// The colour of a product's point, for a file in which every point has one.
fn point_colour(colours: &[Rgba], index: usize) -> Rgba {
    colours.get(index).copied().unwrap_or(Paint::PLAIN.rgba)
}

fn as_words([red, green, blue, opacity]: Rgba) -> String {
    format!("{red} {green} {blue} {opacity}")
}
