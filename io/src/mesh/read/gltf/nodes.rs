//! The forest of nodes: where each is, and which make the objects of the scene.

use brepsmith_kernel::internal::math::{frame, ratio};
use brepsmith_kernel::{Point, Severity, Transform, Vector};
use nalgebra::{Matrix4, Quaternion, UnitQuaternion, Vector4};
use serde_json::Value;

use super::extensions::VISIBILITY;
use super::pose::Pose;
use super::primitives::Points;
use super::{Asset, broken, elements, index, numbers};
use crate::Diagnostic;
use crate::collections::Map;
use crate::error::{Error, Result};
use crate::mesh::read::{Content, Object, as_guid};

fn stray(node: impl std::fmt::Display) -> Error {
    broken(format_args!("node {node} is missing, or has two parents"))
}

/// The numbers in a list of nodes.
fn listed(list: &Value, count: usize) -> Result<Vec<usize>> {
    let number = |entry: &Value| {
        index(entry)
            .filter(|node| *node < count)
            .ok_or_else(|| stray(entry))
    };
    elements(list).iter().map(number).collect()
}

/// `None` if one of its parts is not the numbers that it should be, or it is not affine, as when a
/// matrix is written row by row.
fn local_transform(node: &Value) -> Option<Transform> {
    fn part<const N: usize>(value: &Value, default: [f64; N]) -> Option<[f64; N]> {
        if value.is_null() {
            Some(default)
        } else {
            numbers(value)
        }
    }
    let matrix = if node["matrix"].is_null() {
        let [x, y, z, w] = part(&node["rotation"], [0.0, 0.0, 0.0, 1.0])?;
        let turn = UnitQuaternion::from_quaternion(Quaternion::new(w, x, y, z)).to_homogeneous();
        turn.prepend_nonuniform_scaling(&Vector::from(part(&node["scale"], [1.0; 3])?))
            .append_translation(&Vector::from(part(&node["translation"], [0.0; 3])?))
    } else {
        Matrix4::from_column_slice(&numbers::<16>(&node["matrix"])?)
    };
    let is_affine = (matrix.row(3).transpose() - Vector4::w()).norm() <= ratio::TYPED;
    is_affine.then(|| Transform::from_matrix_unchecked(matrix))
}

/// Calls `enter` for each node under some roots, parents first, with what it returned for the
/// parent. With `None` the node's children are passed over.
fn walk<T: Copy>(
    nodes: &[Value],
    roots: &[usize],
    top: T,
    mut enter: impl FnMut(usize, T) -> Result<Option<T>>,
) -> Result<()> {
    let mut pending: Vec<(usize, T)> = roots.iter().rev().map(|&root| (root, top)).collect();
    let mut visited = vec![false; nodes.len()];
    while let Some((number, above)) = pending.pop() {
        // None is reached twice, so there are no more instances than nodes.
        if std::mem::replace(&mut visited[number], true) {
            return Err(stray(number));
        }
        if let Some(own) = enter(number, above)? {
            let children = listed(&nodes[number]["children"], nodes.len())?;
            pending.extend(children.into_iter().rev().map(|child| (child, own)));
        }
    }
    Ok(())
}

/// The nodes that are no other's child.
fn parentless(nodes: &[Value]) -> Vec<usize> {
    let mut is_root = vec![true; nodes.len()];
    for child in nodes
        .iter()
        .flat_map(|node| elements(&node["children"]))
        .filter_map(index)
    {
        is_root
            .get_mut(child)
            .into_iter()
            .for_each(|is| *is = false);
    }
    (0..nodes.len()).filter(|&node| is_root[node]).collect()
}

/// From the coordinates of each node under some roots to the world's, with Z up.
fn placements(nodes: &[Value], roots: &[usize]) -> Result<Vec<Option<Transform>>> {
    let z_up = frame(Point::origin(), [Vector::x(), Vector::z(), -Vector::y()]);
    let mut worlds = vec![None; nodes.len()];
    walk(nodes, roots, z_up, |number, parent| {
        let own = local_transform(&nodes[number]);
        let own =
            own.ok_or_else(|| broken(format_args!("the transform of node {number} is malformed")))?;
        worlds[number] = Some(parent * own);
        Ok(worlds[number])
    })?;
    Ok(worlds)
}

impl Asset<'_> {
    /// The visible nodes of its default scene, or of all if it has none.
    pub(super) fn objects(&self) -> Result<Content> {
        let nodes = elements(&self.json["nodes"]);
        let roots = match &self.json["scenes"][index(&self.json["scene"]).unwrap_or(0)] {
            Value::Null => parentless(nodes),
            scene => listed(&scene["nodes"], nodes.len())?,
        };
        let mut worlds = placements(nodes, &roots)?;
        if !elements(&self.json["skins"]).is_empty() {
            // Some exporters leave a skeleton out of the scene.
            let others = placements(nodes, &parentless(nodes))?;
            worlds
                .iter_mut()
                .zip(others)
                .for_each(|(own, other)| *own = own.or(other));
        }
        let (mut content, mut objects) = (Content::default(), Map::default());
        // The meshes under a node with a GlobalId are all its `owner`'s.
        walk(nodes, &roots, None, |number, owner: Option<usize>| {
            let node = &nodes[number];
            if node["extensions"][VISIBILITY]["visible"] == false {
                return Ok(None);
            }
            let (mesh, stated) = (index(&node["mesh"]), node["extras"]["GlobalId"].as_str());
            let (mut target, is_product) = (owner, stated.is_some());
            if is_product || (owner.is_none() && mesh.is_some()) {
                let name = node["name"]
                    .as_str()
                    .or(mesh.and_then(|mesh| self.json["meshes"][mesh]["name"].as_str()));
                content.objects.push(Object {
                    name: name.map(Vec::from),
                    guid: stated.and_then(as_guid),
                    ..Object::default()
                });
                target = Some(content.objects.len() - 1);
                objects.insert(number, content.objects.len() - 1);
            }
            if let Some((mesh, target)) = mesh.zip(target) {
                let pose = self.pose(number, mesh, &worlds)?;
                self.add_mesh(mesh, &pose, (target, &objects), &mut content)
                    .map_err(|error| Error::format(format!("mesh {mesh}: {error}")))?;
            }
            Ok(Some(if is_product { target } else { owner }))
        })?;
        if content.objects.is_empty() && !elements(&self.json["meshes"]).is_empty() {
            return Err(Error::format(
                "the file has meshes, but no visible node of its default scene shows one",
            ));
        }
        content
            .objects
            .iter_mut()
            .for_each(|object| object.soup.weld_equal_points());
        Ok(content)
    }

    /// Adds a mesh to the `target` object. Merged triangles go to the `objects` of the nodes that
    /// they name, which come before them.
    fn add_mesh(
        &self,
        mesh: usize,
        pose: &Pose,
        (target, objects): (usize, &Map<usize, usize>),
        content: &mut Content,
    ) -> Result<()> {
        let mut points = Points::default();
        for primitive in elements(&self.json["meshes"][mesh]["primitives"]) {
            let (triangles, rest) = self.primitive(primitive, pose, &mut points)?;
            if let Some(triangles) = triangles {
                for (node, range) in triangles.owners(primitive) {
                    let owner = *node.and_then(|node| objects.get(&node)).unwrap_or(&target);
                    triangles.add_to((owner, &mut content.objects[owner]), range, &mut points);
                }
            }
            if let Some(rest) = rest {
                let message = format!("mesh {mesh} has {rest}, which are not read");
                content
                    .diagnostics
                    .push(Diagnostic::new(Severity::Warning, message));
            }
        }
        Ok(())
    }
}
