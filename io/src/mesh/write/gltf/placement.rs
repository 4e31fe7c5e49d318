//! The nodes that put a mesh in its place.

use brepsmith_kernel::internal::math::{angle, linear_part};
use brepsmith_kernel::{Transform, Vector};
use nalgebra::{Matrix3, Rotation3, UnitQuaternion};

use super::json::Node;

/// Adds the one or two nodes of a mesh. `number` is that of the first.
pub(super) fn add_nodes(
    nodes: &mut Vec<Node>,
    number: usize,
    mesh: usize,
    transform: &Transform,
    position: Vector,
) {
    let (outer, inner) = factors(linear_part(transform));
    let mut last = node(outer, position);
    if let Some(inner) = inner {
        last.children = vec![number + 1];
        nodes.push(std::mem::replace(&mut last, node(inner, Vector::zeros())));
    }
    last.mesh = Some(mesh);
    nodes.push(last);
}

fn is_sheared(matrix: &Matrix3<f64>) -> bool {
    let cosine = |a: usize, b: usize| {
        matrix.column(a).dot(&matrix.column(b))
            / (matrix.column(a).norm_squared() * matrix.column(b).norm_squared()).sqrt()
    };
    [(0, 1), (1, 2), (2, 0)]
        .into_iter()
        .any(|(a, b)| cosine(a, b).abs() > angle::UNSHEARED)
}

pub(super) fn node_count(transform: &Transform) -> usize {
    1 + usize::from(is_sheared(&linear_part(transform)))
}

/// The matrix, or the two whose product it is. A node cannot shear, but any matrix is a turn, a
/// scale and another turn.
fn factors(matrix: Matrix3<f64>) -> (Matrix3<f64>, Option<Matrix3<f64>>) {
    if !is_sheared(&matrix) {
        return (matrix, None);
    }
    let svd = matrix.try_svd(true, true, f64::EPSILON, 200);
    let factors = svd.and_then(|svd| {
        Some((
            svd.u? * Matrix3::from_diagonal(&svd.singular_values),
            svd.v_t?,
        ))
    });
    let (outer, inner) = factors.unwrap_or((matrix, Matrix3::identity()));
    (outer, Some(inner))
}

pub(super) fn unless_all(vector: Vector, default: f64) -> Option<[f64; 3]> {
    let differs = vector
        .iter()
        .any(|value| (value - default).abs() > angle::ROUNDING);
    differs.then(|| vector.add_scalar(0.0).into())
}

/// A node for a matrix whose columns are at right angles.
fn node(matrix: Matrix3<f64>, translation: Vector) -> Node<'static> {
    let mut scale = Vector::from_fn(|axis, _| matrix.column(axis).norm());
    scale.x *= matrix.determinant().signum();
    let turn =
        Rotation3::from_matrix_unchecked(matrix * Matrix3::from_diagonal(&scale.map(f64::recip)));
    let turn = UnitQuaternion::from_rotation_matrix(&turn)
        .coords
        .normalize();
    Node {
        translation: unless_all(translation, 0.0),
        rotation: (turn.xyz().amax() > angle::ROUNDING)
            .then(|| turn.map(|value| value.clamp(-1.0, 1.0) + 0.0).into()),
        scale: unless_all(scale, 1.0),
        ..Node::default()
    }
}
