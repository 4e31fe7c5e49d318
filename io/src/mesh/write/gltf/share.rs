//! Stores equal shapes once, where a file repeats them in place of mapping them.
//!
//! Two are equal if they have the same triangles, and one's vertices are the other's, shifted, but
//! for the rounding of `f32`. Only shapes with the same fingerprint are compared.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::io;

use brepsmith_kernel::Vector;
use brepsmith_kernel::internal::math::ratio;
use nalgebra::{Translation3, Vector3};
use rayon::prelude::*;

use super::encoded::{Encoded, Look, Vertex, vertices_in};
use super::spool::Spool;
use crate::collections::{Map, Set, group_by_key};
use crate::scene::{Assembly, Paint};

/// How many different shapes with one fingerprint each further one is compared with.
const MOST_ORIGINALS: usize = 16;

pub(super) fn share_equal_shapes(
    assembly: &mut Assembly<Encoded>,
    spool: &Spool,
) -> io::Result<()> {
    let paints: Vec<_> = assembly.shapes.iter_mut().map(take_only_paint).collect();
    // Open shapes of one product may close each other, and must then meet exactly.
    let with_others = assembly
        .products
        .iter()
        .filter(|own| own.instances.len() > 1);
    let mut fixed: Set<usize> = with_others
        .flat_map(|own| &own.instances)
        .map(|own| own.shape)
        .collect();
    let shapes = &assembly.shapes;
    fixed.retain(|&shape| {
        let mut looks = shapes[shape].primitives.iter().map(|own| own.look);
        looks.any(|look| matches!(look, Look::Faces { is_sheet: true, .. }))
    });

    let prints: Vec<u64> = shapes
        .par_iter()
        .with_min_len(64)
        .map(fingerprint)
        .collect();
    // On one thread, since others would only wait for the spool's file.
    let mut copies: Map<usize, (usize, Vector)> = Map::default();
    for group in group_by_key(prints.into_iter().zip(0..)) {
        if group.len() > 1 {
            copies.extend(copies_among(&group, shapes, &fixed, spool)?);
        }
    }

    for instance in assembly
        .products
        .iter_mut()
        .flat_map(|own| &mut own.instances)
    {
        instance.paint = paints[instance.shape].or(instance.paint);
        if let Some(&(original, shift)) = copies.get(&instance.shape) {
            instance.shape = original;
            instance.transform *= Translation3::from(shift);
        }
    }
    Ok(())
}

/// A shape of one colour leaves that to its instances, and so equals one of another.
fn take_only_paint(shape: &mut Encoded) -> Option<Paint> {
    let mut paints = shape
        .primitives
        .iter_mut()
        .filter_map(|own| match &mut own.look {
            Look::Faces { paint, .. } => Some(paint),
            Look::Edges => None,
        });
    let only = paints.next()?;
    paints.next().is_none().then(|| only.take())?
}

fn fingerprint(shape: &Encoded) -> u64 {
    // Few enough digits that rounding seldom changes them, of a sum that is seldom a round number.
    let rough = |own: Vector3<f32>| own.dot(&Vector3::new(0.8317, 1.1731, 1.5377)).to_bits() >> 11;
    let size = Vector3::from(shape.max) - Vector3::from(shape.min);
    let print = (
        &shape.indices,
        &shape.primitives,
        rough(size),
        rough(shape.middle.into()),
    );
    foldhash::quality::FixedState::default().hash_one(print)
}

/// Each shape of a group that equals an earlier one, with that and the shift from it.
fn copies_among(
    group: &[usize],
    shapes: &[Encoded],
    fixed: &Set<usize>,
    spool: &Spool,
) -> io::Result<Vec<(usize, (usize, Vector))>> {
    let (mut originals, mut copies) = (Vec::new(), Vec::new());
    for &index in group {
        let (shape, bytes) = (&shapes[index], spool.read(&shapes[index].vertices)?);
        let equal = originals.iter().rev().take(MOST_ORIGINALS).find_map(
            |(other, theirs): &(usize, Cow<[u8]>)| {
                let original = &shapes[*other];
                let is_alike = original.indices == shape.indices
                    && original.primitives == shape.primitives
                    && original.extras() == shape.extras();
                let shift = match is_alike.then_some(*theirs == bytes)? {
                    true => Vector::zeros(),
                    false if fixed.contains(&index) => return None,
                    false => shift_between((original, theirs), (shape, &bytes))?,
                };
                Some((*other, shape.origin + shift - original.origin))
            },
        );
        match equal {
            Some(equal) => copies.push((index, equal)),
            None => originals.push((index, bytes)),
        }
    }
    Ok(copies)
}

/// What takes the vertices of one shape to those of another, if anything does.
fn shift_between(from: (&Encoded, &[u8]), to: (&Encoded, &[u8])) -> Option<Vector> {
    let wide = |own: [f32; 3]| Vector::from(own.map(f64::from));
    let reach = |shape: &Encoded| wide(shape.min).amax().max(wide(shape.max).amax());
    let rounding = f64::from(f32::EPSILON) * (reach(from.0) + reach(to.0));
    let shift = wide(to.0.min) - wide(from.0.min);
    let is_same = |(a, b): (Vertex, Vertex)| {
        (wide(a[0]) + shift - wide(b[0])).amax() <= rounding
            && (wide(a[1]) - wide(b[1])).amax() <= ratio::ROUGH
    };
    let mut pairs = vertices_in(from.1).zip(vertices_in(to.1));
    (from.1.len() == to.1.len() && pairs.all(is_same)).then_some(shift)
}
