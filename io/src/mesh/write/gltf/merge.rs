//! Merges the shapes of many products into one, with a primitive for each material. A viewer pays
//! for each primitive that it draws.

use std::collections::BTreeMap;
use std::io;

use brepsmith_kernel::internal::math::{linear_part, mirrors, unit};
use brepsmith_kernel::{Bounds, Point, Rule, Transform, Vector};
use nalgebra::Translation3;
use rayon::prelude::*;

use super::encoded::{Arrays, Encoded, Look, Owners, position};
use super::spool::Spool;
use crate::Diagnostic;
use crate::collections::group_by_key;
use crate::mesh::write::rounding;
use crate::scene::{Assembly, Instance, Outline, Paint, PlacedProduct};
use crate::schema::products::{MOST_LEVELS, is_storey};

/// A merged shape, and the storey that it hangs below, if any.
pub(super) struct Batch {
    pub storey: Option<u64>,
    pub instance: Instance,
}

/// One product, with its instances in place.
struct Baked {
    arrays: Arrays,
    /// That of its grid, if it is on one.
    step: Option<f64>,
    broken: Option<(Rule, Point)>,
}

/// Adds a shape for the products of each storey of the outline, and one for all others.
pub(super) fn merge(
    assembly: &mut Assembly<Encoded>,
    outline: &Outline,
    is_quantised: bool,
    spool: &Spool,
) -> io::Result<Vec<Batch>> {
    let storey_of = |product: &PlacedProduct| {
        let first = outline.parents.get(&product.info.id);
        let mut above =
            std::iter::successors(first, |own| outline.parents.get(&own.id)).take(MOST_LEVELS);
        Some(above.find(|own| is_storey(&own.type_name))?.id)
    };
    let mut batches = Vec::new();
    let numbered = assembly.products.iter().enumerate();
    for group in group_by_key(numbered.map(|own| (storey_of(own.1), own))) {
        let (indices, products): (Vec<usize>, Vec<&PlacedProduct>) = group.into_iter().unzip();
        let shapes = &assembly.shapes;
        let instances = products.iter().flat_map(|own| &own.instances);
        let corners = instances.map(|own| {
            let shape = &shapes[own.shape];
            own.transform * (Point::from(shape.min.map(f64::from)) + shape.origin)
        });
        // Whole metres keep it on every grid.
        let origin = Bounds::from_points(corners)
            .map_or(Vector::zeros(), |own| own.center().coords.map(f64::round));
        let baked = products
            .par_iter()
            .map(|own| bake(own, shapes, origin, is_quantised, spool));
        let baked: Vec<Baked> = baked.collect::<io::Result<_>>()?;

        let warning = |(product, own): (&&PlacedProduct, &Baked)| -> Option<Diagnostic> {
            let (rule, at) = own.broken?;
            Some(rounding::warning(
                &product.info,
                "merged glTF",
                rule,
                at + origin,
            ))
        };
        assembly
            .diagnostics
            .extend(products.iter().zip(&baked).filter_map(warning));
        let step = baked
            .iter()
            .try_fold(f64::MAX, |finest, own| Some(own.step?.min(finest)));
        let mut merged = Merged::default();
        for (index, own) in indices.into_iter().zip(baked) {
            merged.add(own.arrays, Some(index));
        }
        let (shape, transform) = match is_quantised {
            true => merged.finish().pack_tightly(origin, step, spool),
            false => (merged.finish().pack(origin, spool), Transform::identity()),
        };
        batches.push(Batch {
            storey: storey_of(products[0]),
            instance: Instance {
                shape: assembly.shapes.len(),
                transform,
                paint: None,
            },
        });
        assembly.shapes.push(shape);
    }
    Ok(batches)
}

fn bake(
    product: &PlacedProduct,
    shapes: &[Encoded],
    origin: Vector,
    is_quantised: bool,
    spool: &Spool,
) -> io::Result<Baked> {
    let (mut merged, mut exact) = (Merged::default(), Vec::new());
    for instance in &product.instances {
        let shape = &shapes[instance.shape];
        let transform =
            Translation3::from(-origin) * instance.transform * Translation3::from(shape.origin);
        let turn = linear_part(&transform)
            .try_inverse()
            .unwrap_or_default()
            .transpose();
        let mut arrays = shape.unpack(spool)?;
        for vertex in &mut arrays.vertices {
            let point = transform * position(vertex);
            let normal = unit(turn * Vector::from(vertex[1].map(f64::from))).unwrap_or(Vector::z());
            *vertex = [point.coords, normal].map(|own| own.cast().into());
            exact.push(point);
        }
        for (look, indices) in &mut arrays.parts {
            *look = look.or(instance.paint).or(Some(Paint::PLAIN));
            if *look != Look::Edges && mirrors(&transform) {
                indices
                    .chunks_exact_mut(3)
                    .for_each(|corners| corners.swap(1, 2));
            }
        }
        merged.add(arrays, None);
    }
    let mut arrays = merged.finish();
    let step = is_quantised
        .then(|| arrays.snap(&exact, [1.0; 2]))
        .flatten();
    let error = |points: &[Point]| arrays.first_error(points, 1.0);
    let broken = step
        .is_none()
        .then(|| error(&arrays.points()).filter(|_| error(&exact).is_none()));
    Ok(Baked {
        broken: broken.flatten(),
        arrays,
        step,
    })
}

/// Arrays on their way to being one.
#[derive(Default)]
struct Merged {
    /// Without their parts.
    arrays: Arrays,
    parts: BTreeMap<Look, (Vec<u32>, Owners)>,
}

impl Merged {
    fn add(&mut self, mut other: Arrays, owner: Option<usize>) {
        let base = self.arrays.vertices.len();
        for (look, indices) in other.parts {
            let (all, owners) = self.parts.entry(look).or_default();
            let owner = owner.filter(|_| look != Look::Edges);
            owners.extend(owner.map(|product| (product, all.len() / 3)));
            all.extend(indices.iter().map(|index| index + base as u32));
        }
        self.arrays.vertices.append(&mut other.vertices);
        let (extras, end) = (&mut self.arrays.extras, self.arrays.vertices.len());
        // White tints nothing.
        extend(
            &mut extras.colours,
            other.extras.colours,
            base..end,
            [u16::MAX; 4],
        );
        extend(&mut extras.uvs, other.extras.uvs, base..end, [0.0; 2]);
    }

    fn finish(mut self) -> Arrays {
        for (look, (indices, owners)) in self.parts {
            self.arrays.parts.push((look, indices));
            self.arrays.extras.owners.push(owners);
        }
        self.arrays
    }
}

/// Adds the values of some vertices to a list that has one for every vertex, or none at all.
fn extend<T: Copy>(all: &mut Vec<T>, own: Vec<T>, vertices: std::ops::Range<usize>, neutral: T) {
    if !all.is_empty() || !own.is_empty() {
        all.resize(vertices.start, neutral);
        all.extend(own);
        all.resize(vertices.end, neutral);
    }
}
