//! Makes every placement one that axes can state: a turn and a shift.
//!
//! The linear part of each is factored into a rotation and a triangular rest, by Gram-Schmidt. The
//! rest is the same however a mirrored or scaled shape is turned, so one copy serves for all.

use brepsmith_kernel::internal::math::{frame, linear_part, perpendicular, ratio, unit};
use brepsmith_kernel::{Point, Severity, Transform, Vector};
use nalgebra::Matrix3;
use rayon::prelude::*;

use super::shape::Brep;
use crate::Diagnostic;
use crate::collections::Map;
use crate::scene::Assembly;

/// Afterwards each transform is rigid, and takes the points of its shape as they are stored.
pub(crate) fn make_rigid(assembly: &mut Assembly<Brep>) {
    let (mut numbers, mut wanted) = (Map::default(), Vec::new());
    let (shapes, products) = (&mut assembly.shapes, &mut assembly.products);
    for instance in products.iter_mut().flat_map(|own| &mut own.instances) {
        let linear = linear_part(&instance.transform);
        let axes = rotation_in(&linear);
        let rest = Matrix3::from_columns(&axes).tr_mul(&linear);
        let origin = instance.transform * Point::from(shapes[instance.shape].origin);
        instance.transform = frame(origin, axes);
        if !rest.is_identity(ratio::SAME) {
            let key = (instance.shape, rounded(&rest));
            instance.shape = *numbers.entry(key).or_insert_with(|| {
                wanted.push((key.0, rest));
                shapes.len() + wanted.len() - 1
            });
        }
    }
    let copy = |&(shape, rest): &(usize, Matrix3<f64>)| {
        shapes[shape].deformed(&Transform::from_matrix_unchecked(rest.to_homogeneous()))
    };
    let copies: Vec<_> = wanted.par_iter().map(copy).collect();
    let mut failures = Map::default();
    for copy in copies {
        let shape = copy.unwrap_or_else(|error| {
            failures.insert(shapes.len(), error);
            shapes[0].emptied()
        });
        shapes.push(shape);
    }
    for product in products.iter() {
        let mut instances = product.instances.iter();
        let failure = instances.find_map(|own| failures.get(&own.shape));
        assembly.diagnostics.extend(failure.map(|error| Diagnostic {
            product: Some(product.info.clone()),
            ..Diagnostic::new(Severity::Error, format!("it cannot be placed: {error}"))
        }));
    }
}

/// Right-handed axes, with the x axis and the xy plane of a linear map.
fn rotation_in(linear: &Matrix3<f64>) -> [Vector; 3] {
    let x = unit(linear.column(0).into()).unwrap_or(Vector::x());
    let z = unit(x.cross(&linear.column(1))).unwrap_or_else(|| perpendicular(&x));
    [x, z.cross(&x), z]
}

/// A key that is equal for maps which differ by rounding alone.
fn rounded(linear: &Matrix3<f64>) -> (i32, [i64; 9]) {
    let exponent = linear.amax().log2().round();
    let step = ratio::SAME * exponent.exp2();
    let steps = std::array::from_fn(|i| (linear[i] / step).round() as i64);
    (exponent as i32, steps)
}
