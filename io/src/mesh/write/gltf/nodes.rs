//! The node tree: a root that turns Z up into Y up and holds the model's offset, and under it a
//! node for each product.

use std::f64::consts::FRAC_1_SQRT_2;

use brepsmith_kernel::internal::math::{angle, linear_part};
use brepsmith_kernel::{Bounds, Point, Vector};
use nalgebra::{Matrix3, Rotation3, UnitQuaternion};

use super::json::{Document, Extras, Node};
use super::shape::Encoded;
use crate::scene::{Assembly, Instance, PlacedProduct};

/// A product with the numbers of its first further node and its first instance.
type Numbered<'a> = (&'a PlacedProduct, usize, usize);

pub(super) fn write(
    document: &mut Document,
    assembly: &Assembly<Encoded>,
    mesh_of_instance: &[usize],
) {
    let position = |instance: &Instance| {
        instance.transform * Point::from(assembly.shapes[instance.shape].origin)
    };
    let centre = Bounds::from_points(
        assembly
            .products
            .iter()
            .flat_map(|product| &product.instances)
            .map(position),
    )
    .map(|bounds| bounds.center().coords);
    let offset = centre
        .filter(|centre| centre.amax() > 1000.0)
        .map_or(Vector::zeros(), |centre| centre.map(f64::round));

    // Each product's own node is followed by those of its instances.
    let (mut next_node, mut next_instance) = (1, 0);
    let numbered = assembly.products.iter().map(|product| {
        let numbers = (product, next_node, next_instance);
        next_node += usize::from(product.instances.len() > 1)
            + product.instances.iter().map(node_count).sum::<usize>();
        next_instance += product.instances.len();
        Some(numbers)
    });
    let entries: Vec<Option<Numbered>> = [None].into_iter().chain(numbered).collect();

    document.array("nodes", &entries, |entry| {
        let Some((product, number, first_instance)) = *entry else {
            return vec![Node {
                name: Some("Model"),
                children: entries.iter().flatten().map(|entry| entry.1).collect(),
                translation: unless_all(Vector::new(offset.x, offset.z, -offset.y), 0.0),
                rotation: Some([-FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2]),
                ..Node::default()
            }];
        };
        let mut nodes = Vec::with_capacity(1);
        if product.instances.len() > 1 {
            let mut next = number + 1;
            let first_node = |instance| {
                let first = next;
                next += node_count(instance);
                first
            };
            nodes.push(Node {
                children: product.instances.iter().map(first_node).collect(),
                ..Node::default()
            });
        }
        for (instance, &mesh) in product
            .instances
            .iter()
            .zip(&mesh_of_instance[first_instance..])
        {
            let (outer, inner) = factors(linear_part(&instance.transform));
            let placed = node(outer, position(instance).coords - offset);
            match inner {
                None => nodes.push(Node {
                    mesh: Some(mesh),
                    ..placed
                }),
                Some(inner) => {
                    nodes.push(Node {
                        children: vec![number + nodes.len() + 1],
                        ..placed
                    });
                    nodes.push(Node {
                        mesh: Some(mesh),
                        ..node(inner, Vector::zeros())
                    });
                }
            }
        }
        let info = &product.info;
        nodes[0].name = Some(
            info.name
                .as_deref()
                .filter(|name| !name.is_empty())
                .unwrap_or(&info.guid),
        );
        nodes[0].extras = Some(Extras {
            type_name: &info.type_name,
            guid: &info.guid,
        });
        nodes
    });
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

fn node_count(instance: &Instance) -> usize {
    1 + usize::from(is_sheared(&linear_part(&instance.transform)))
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

fn unless_all(vector: Vector, default: f64) -> Option<[f64; 3]> {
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
