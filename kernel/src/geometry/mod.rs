//! Planes, polygons, predicates and spatial search. Nothing here knows of shells.

pub(crate) mod contact;
pub(crate) mod distance;
pub(crate) mod hull;
pub(crate) mod overlay;
pub(crate) mod pairs;
mod plane;
pub(crate) mod polygon;
pub(crate) mod predicates;
pub(crate) mod sphere;
pub(crate) mod tree;
pub(crate) mod wide_tree;

pub use plane::Plane;

use crate::error::{Error, Result};
use crate::tolerance::{angle, ratio};
use crate::{Point, Transform, Vector};

/// Keeps every product of coordinates that the predicates form well inside `f64`, and coordinates
/// inside `f32`.
pub const MAX_COORDINATE: f64 = 1e30;

/// The point, if its coordinates are finite and in range.
#[inline]
pub fn checked(point: Point) -> Result<Point> {
    if point.iter().all(|x| x.abs() <= MAX_COORDINATE) {
        Ok(point)
    } else {
        Err(Error::BadPoint(point))
    }
}

/// A key that is equal for points with equal coordinates, so also for 0 and -0.
#[inline]
pub fn point_key(point: &Point) -> [u64; 3] {
    [point.x, point.y, point.z].map(|x| (x + 0.0).to_bits())
}

/// The vector at length 1, unless it has no direction.
#[inline]
pub fn unit(vector: Vector) -> Option<Vector> {
    let length = vector.norm();
    (length > 0.0 && length.is_finite()).then(|| vector / length)
}

/// A unit vector at right angles to a unit vector: the x axis projected into its plane, or the y
/// axis where x is too near.
pub fn perpendicular(normal: &Vector) -> Vector {
    let seed = if normal.x.abs() < 0.9 {
        Vector::x()
    } else {
        Vector::y()
    };
    (seed - normal * normal.dot(&seed)).normalize()
}

/// The level unit vector to the left of a unit vector; y for one that is vertical.
pub(crate) fn level_left(forward: &Vector) -> Vector {
    let left = Vector::z().cross(forward);
    match left.norm() > angle::PARALLEL {
        true => left.normalize(),
        false => (Vector::y() - forward * forward.y).normalize(),
    }
}

/// A vector that is square to one unit vector, turned with that onto another by the least rotation.
pub(crate) fn carried(square: Vector, from: Vector, to: Vector) -> Vector {
    square - (from + to) * (square.dot(&to) / (1.0 + from.dot(&to)))
}

/// The transform that takes the coordinate axes to `axes` and the origin to `origin`.
pub fn frame(origin: Point, axes: [Vector; 3]) -> Transform {
    let mut matrix = nalgebra::Matrix3::from_columns(&axes).to_homogeneous();
    matrix
        .fixed_view_mut::<3, 1>(0, 3)
        .copy_from(&origin.coords);
    Transform::from_matrix_unchecked(matrix)
}

/// The transform without its translation.
pub fn linear_part(transform: &Transform) -> nalgebra::Matrix3<f64> {
    transform.matrix().fixed_view::<3, 3>(0, 0).into_owned()
}

/// The least factor by which the transform changes a length.
pub(crate) fn least_stretch(transform: &Transform) -> f64 {
    let squares = linear_part(transform).tr_mul(&linear_part(transform));
    let least = squares.diagonal().min();
    // Without a shear, which is rare, the factors are the lengths of the axes.
    if [squares.m12, squares.m13, squares.m23]
        .iter()
        .all(|shear| shear.abs() <= angle::ROUNDING * least)
    {
        return least.sqrt();
    }
    let factors = linear_part(transform).try_svd(false, false, f64::EPSILON, 200);
    factors.map_or(least.sqrt(), |factors| factors.singular_values.min())
}

/// Whether the transform turns a right hand into a left one.
pub fn mirrors(transform: &Transform) -> bool {
    linear_part(transform).determinant() < 0.0
}

/// Whether the transform only turns and moves, to the digits of a file.
pub(crate) fn is_rigid(transform: &Transform) -> bool {
    let squares = linear_part(transform).tr_mul(&linear_part(transform));
    squares.is_identity(ratio::WRITTEN) && !mirrors(transform)
}
