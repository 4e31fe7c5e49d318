//! The node tree: a root that turns Z up into Y up and holds the model's offset, and under it a node for each product.

use brepsmith_kernel::internal::math::{angle, linear_part};
use brepsmith_kernel::{Bounds, Point, Vector};
use nalgebra::{Matrix3, Rotation3, UnitQuaternion};

use super::{Encoded, Json, Pieces};
use crate::scene::{Assembly, Instance, PlacedProduct};

/// A product with the numbers of its first further node and its first instance.
type Numbered<'a> = (&'a PlacedProduct, usize, usize);

pub(super) fn write(pieces: &mut Pieces, assembly: &Assembly<Encoded>, mesh_of_instance: &[usize]) {
    let position = |instance: &Instance| instance.transform * Point::from(assembly.shapes[instance.shape].origin);
    let centre = Bounds::from_points(assembly.products.iter().flat_map(|product| &product.instances).map(position))
        .map(|bounds| bounds.center().coords);
    let offset =
        centre.filter(|centre| centre.amax() > 1000.0).map_or(Vector::zeros(), |centre| centre.map(f64::round));

    // Each product's own node is followed by those of its instances.
    let (mut next_node, mut next_instance) = (1, 0);
    let numbered = assembly.products.iter().map(|product| {
        let numbers = (product, next_node, next_instance);
        next_node += usize::from(product.instances.len() > 1) + product.instances.iter().map(node_count).sum::<usize>();
        next_instance += product.instances.len();
        Some(numbers)
    });
    let entries: Vec<Option<Numbered>> = [None].into_iter().chain(numbered).collect();

    pieces.array("nodes", &entries, |json, entry| {
        let Some((product, mut node, first_instance)) = *entry else {
            json.raw(r#",{"name":"Model","rotation":[-0.7071067811865476,0,0,0.7071067811865476]"#);
            push_vector(json, "translation", Vector::new(offset.x, offset.z, -offset.y), 0.0);
            if entries.len() > 1 {
                json.raw(r#","children":"#).array(entries.iter().flatten(), |json, entry| _ = json.integer(entry.1));
            }
            json.raw("}");
            return;
        };
        let info = &product.info;
        json.raw(r#",{"name":"#).text(info.name.as_deref().filter(|name| !name.is_empty()).unwrap_or(&info.guid));
        json.raw(r#","extras":{"type":"#).text(&info.type_name).raw(r#","GlobalId":"#).text(&info.guid).raw("},");
        if product.instances.len() > 1 {
            node += 1;
            let firsts = product
                .instances
                .iter()
                .scan(node, |next, instance| Some(std::mem::replace(next, *next + node_count(instance))));
            json.raw(r#""children":"#).array(firsts, |json, child| _ = json.integer(child)).raw("}");
        }
        for (instance, &mesh) in product.instances.iter().zip(&mesh_of_instance[first_instance..]) {
            json.raw(if product.instances.len() > 1 { ",{" } else { "" });
            push_instance(json, linear_part(&instance.transform), position(instance).coords - offset, mesh, node);
            node += node_count(instance);
        }
    });
}

fn is_sheared(matrix: &Matrix3<f64>) -> bool {
    let cosine = |a: usize, b: usize| {
        matrix.column(a).dot(&matrix.column(b))
            / (matrix.column(a).norm_squared() * matrix.column(b).norm_squared()).sqrt()
    };
    [(0, 1), (1, 2), (2, 0)].into_iter().any(|(a, b)| cosine(a, b).abs() > angle::UNSHEARED)
}

fn node_count(instance: &Instance) -> usize {
    1 + usize::from(is_sheared(&linear_part(&instance.transform)))
}

/// Completes the open node, which has the number `node`. A node cannot shear, but any matrix is a turn, a scale and
/// another turn, so a sheared instance takes two.
fn push_instance(json: &mut Json, matrix: Matrix3<f64>, translation: Vector, mesh: usize, node: usize) {
    if !is_sheared(&matrix) {
        return push_transform(json.raw(r#""mesh":"#).integer(mesh), matrix, translation);
    }
    let factors = matrix
        .try_svd(true, true, f64::EPSILON, 200)
        .and_then(|svd| Some((svd.u? * Matrix3::from_diagonal(&svd.singular_values), svd.v_t?)));
    let (outer, inner) = factors.unwrap_or((matrix, Matrix3::identity()));
    push_transform(json.raw(r#""children":["#).integer(node + 1).raw("]"), outer, translation);
    push_transform(json.raw(r#",{"mesh":"#).integer(mesh), inner, Vector::zeros());
}

fn push_vector(json: &mut Json, name: &str, vector: Vector, default: f64) {
    if vector.iter().any(|value| (value - default).abs() > angle::ROUNDING) {
        json.raw(",\"").raw(name).raw("\":").numbers(vector.iter().map(|value| value + 0.0));
    }
}

/// Ends a node with a matrix whose columns are at right angles.
fn push_transform(json: &mut Json, matrix: Matrix3<f64>, translation: Vector) {
    let mut scale = Vector::from_fn(|axis, _| matrix.column(axis).norm());
    scale.x *= matrix.determinant().signum();
    let turn = Rotation3::from_matrix_unchecked(matrix * Matrix3::from_diagonal(&scale.map(f64::recip)));
    let turn = UnitQuaternion::from_rotation_matrix(&turn).coords.normalize();
    push_vector(json, "translation", translation, 0.0);
    if turn.xyz().amax() > angle::ROUNDING {
        json.raw(r#","rotation":"#).numbers(turn.iter().map(|value| value.clamp(-1.0, 1.0) + 0.0));
    }
    push_vector(json, "scale", scale, 1.0);
    json.raw("}");
}
