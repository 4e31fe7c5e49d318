//! The shapes of a glTF file as plain arrays: one shape for each primitive.

use std::io;

use nalgebra::Translation3;
use rayon::prelude::*;

use super::encoded::{Arrays, Encoded, Look};
use super::spool::Spool;
use crate::scene::{
    Assembly, Instance, Paint, PlacedProduct, ShadedInstance, ShadedScene, ShadedShape,
};

pub(crate) fn unpacked(assembly: Assembly<Encoded>, spool: &Spool) -> io::Result<ShadedScene> {
    // For each encoded shape that is in use, the index of its first primitive.
    let (mut firsts, mut count) = (vec![None; assembly.shapes.len()], 0);
    let mut place = |instance: &Instance, placed: &mut Vec<ShadedInstance>| {
        let shape = &assembly.shapes[instance.shape];
        let looks = shape.primitives.iter().filter_map(|own| match own.look {
            Look::Faces {
                paint, is_sheet, ..
            } => Some((paint.or(instance.paint).unwrap_or(Paint::PLAIN), is_sheet)),
            Look::Edges => None,
        });
        let first = *firsts[instance.shape].get_or_insert(count);
        for (index, (paint, is_sheet)) in (first..).zip(looks) {
            count = count.max(index + 1);
            placed.push(ShadedInstance {
                shape: index,
                transform: instance.transform * Translation3::from(shape.origin),
                color: paint.rgba,
                is_double_sided: is_sheet,
            });
        }
    };
    let product = |PlacedProduct { info, instances }| {
        let mut placed = Vec::with_capacity(instances.len());
        instances.iter().for_each(|own| place(own, &mut placed));
        (info, placed)
    };
    let products = assembly.products.into_iter().map(product).collect();

    let numbered = firsts.into_iter().zip(assembly.shapes);
    let mut used = Vec::from_iter(numbered.filter(|(first, _)| first.is_some()));
    used.sort_by_key(|(first, _)| *first);
    let shapes = used
        .into_par_iter()
        .map(|(_, shape)| shape.unpack(spool).map(|arrays| primitives(&arrays)))
        .collect::<io::Result<Vec<_>>>()?;
    Ok(ShadedScene {
        shapes: shapes.into_iter().flatten().collect(),
        products,
        offset: assembly.place.offset,
        diagnostics: assembly.diagnostics,
    })
}

/// Each has only the vertices that it uses.
fn primitives(arrays: &Arrays) -> Vec<ShadedShape> {
    let mut shapes: Vec<ShadedShape> = Vec::new();
    // For each vertex, the last shape that took it, and its index there.
    let mut taken = vec![(usize::MAX, 0); arrays.vertices.len()];
    for (look, corners) in &arrays.parts {
        if let (Look::Edges, Some(first)) = (look, shapes.first_mut()) {
            let ends = |line: &[u32; 2]| line.map(|end| arrays.vertices[end as usize][0]);
            first.edges = corners.as_chunks().0.iter().map(ends).collect();
            continue;
        }
        let mut shape = ShadedShape::default();
        let mut renumber = |corner: u32| {
            let (owner, index) = &mut taken[corner as usize];
            if std::mem::replace(owner, shapes.len()) != shapes.len() {
                let [position, normal] = arrays.vertices[corner as usize];
                let colour = arrays.extras.colours.get(corner as usize);
                *index = shape.positions.len() as u32;
                shape.positions.push(position);
                shape.normals.push(normal);
                shape
                    .colors
                    .extend(colour.map(|own| own.map(|channel| f32::from(channel) / 65535.0)));
            }
            *index
        };
        let triangles = corners.as_chunks().0.iter();
        shape.triangles = triangles.map(|own| own.map(&mut renumber)).collect();
        shapes.push(shape);
    }
    shapes
}
