//! glTF 2.0, binary or with its buffers beside it. Each node with a mesh is an object, in world
//! coordinates with Z up.

mod accessors;
mod buffers;
mod materials;

use std::borrow::Cow;
use std::path::Path;

use brepsmith_kernel::internal::math::{checked, frame, mirrors};
use brepsmith_kernel::internal::soup::Soup;
use brepsmith_kernel::{Point, Severity, Transform, Vector};
use buffers::{buffer, chunks};
use nalgebra::{Matrix4, Quaternion, UnitQuaternion};
use serde_json::Value;

use crate::error::{Error, ErrorKind, Result};
use crate::mesh::read::{Content, Object, add_strip, as_guid};
use crate::{Diagnostic, Limits};

struct Asset<'a> {
    json: Value,
    buffers: Vec<Cow<'a, [u8]>>,
    limits: &'a Limits,
}

fn broken(what: impl std::fmt::Display) -> Error {
    Error::format(format!("the glTF file is invalid: {what}"))
}

fn index(value: &Value) -> Option<usize> {
    value.as_u64()?.try_into().ok()
}

fn elements(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    elements(value)
        .iter()
        .map(Value::as_f64)
        .collect::<Option<Vec<f64>>>()?
        .try_into()
        .ok()
}

pub(super) fn read(bytes: &[u8], path: &Path, limits: &Limits) -> Result<Content> {
    let [text, binary] = if bytes.starts_with(b"glTF") {
        chunks(bytes)?
    } else {
        [bytes, &[]]
    };
    let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text);
    let text = &text[..text
        .iter()
        .rposition(|&byte| byte != 0)
        .map_or(0, |last| last + 1)];
    let json: Value = serde_json::from_slice(text).map_err(|error| {
        if error.is_eof() {
            Error::format("the file is truncated")
        } else {
            broken(error)
        }
    })?;
    if let Some(name) = elements(&json["extensionsRequired"])
        .iter()
        .filter_map(Value::as_str)
        .find(|name| name.contains("compression") || name.contains("instancing"))
    {
        return Err(Error::format(format!(
            "it needs the extension {name:?}, which brepsmith does not read; export it without"
        )));
    }
    let load = |entry: &Value| {
        entry["uri"]
            .as_str()
            .map_or(Ok(Cow::Borrowed(binary)), |uri| {
                buffer(uri, path).map(Cow::Owned)
            })
    };
    let asset = Asset {
        buffers: elements(&json["buffers"])
            .iter()
            .map(load)
            .collect::<Result<_>>()?,
        json,
        limits,
    };
    asset.allow_size()?;
    let mut content = Content {
        materials: asset.material_names(),
        is_textured: !elements(&asset.json["textures"]).is_empty(),
        ..asset.objects()?
    };
    if elements(&asset.json["extensionsUsed"])
        .iter()
        .any(|name| name == "EXT_mesh_gpu_instancing")
    {
        let message =
            "the copies that EXT_mesh_gpu_instancing places are not read; export it without";
        content
            .diagnostics
            .push(Diagnostic::new(Severity::Error, message));
    }
    Ok(content)
}

impl Asset<'_> {
    /// Many nodes can show one mesh, so a small file can be huge. It is measured before anything is
    /// built.
    fn allow_size(&self) -> Result<()> {
        let stated = |accessor: &Value| {
            index(accessor).and_then(|i| self.json["accessors"][i]["count"].as_u64())
        };
        let triangles = |primitive: &Value| {
            stated(&primitive["indices"])
                .max(stated(&primitive["attributes"]["POSITION"]))
                .unwrap_or(0)
                / 3
        };
        let size = |mesh: &Value| {
            elements(&mesh["primitives"])
                .iter()
                .map(triangles)
                .fold(0, u64::saturating_add)
        };
        let (sizes, mut shown): (Vec<u64>, _) = (
            elements(&self.json["meshes"]).iter().map(size).collect(),
            Vec::new(),
        );
        for mesh in elements(&self.json["nodes"])
            .iter()
            .filter_map(|node| index(&node["mesh"]))
        {
            shown.push(
                *sizes
                    .get(mesh)
                    .ok_or_else(|| broken(format_args!("mesh {mesh} is missing")))?,
            );
        }
        if shown.len() as u64 > self.limits.max_instances {
            return Err(Error::new(
                ErrorKind::Limit,
                self.limits.too_many_instances(),
            ));
        }
        self.limits
            .allow_triangles(shown.into_iter().fold(0, u64::saturating_add))
    }

    fn objects(&self) -> Result<Content> {
        let (nodes, scene) = (
            elements(&self.json["nodes"]),
            &self.json["scenes"][index(&self.json["scene"]).unwrap_or(0)],
        );
        let mut is_child = vec![false; nodes.len()];
        nodes
            .iter()
            .flat_map(|node| elements(&node["children"]))
            .filter_map(index)
            .for_each(|child| {
                is_child
                    .get_mut(child)
                    .into_iter()
                    .for_each(|is| *is = true)
            });
        let roots: Vec<usize> = match scene.is_null() {
            true => (0..nodes.len()).filter(|&node| !is_child[node]).collect(),
            false => elements(&scene["nodes"]).iter().filter_map(index).collect(),
        };
        let z_up = frame(Point::origin(), [Vector::x(), Vector::z(), -Vector::y()]);
        let mut pending: Vec<(usize, Transform, Option<usize>)> = roots
            .into_iter()
            .rev()
            .map(|root| (root, z_up, None))
            .collect();
        let (mut content, mut visited) = (Content::default(), vec![false; nodes.len()]);
        while let Some((number, parent, mut owner)) = pending.pop() {
            // Nodes form a forest, so none is reached twice, and there are no more instances than
            // nodes.
            let first_visit = visited
                .get_mut(number)
                .is_some_and(|seen| !std::mem::replace(seen, true));
            let node = nodes.get(number).filter(|_| first_visit).ok_or_else(|| {
                broken(format_args!("node {number} is missing, or has two parents"))
            })?;
            let (world, guid) = (
                parent * local_transform(node),
                node["extras"]["GlobalId"].as_str().and_then(as_guid),
            );
            let (mesh, is_product) = (index(&node["mesh"]), guid.is_some());
            let mut target = owner;
            if is_product || (owner.is_none() && mesh.is_some()) {
                let name = node["name"]
                    .as_str()
                    .or(mesh.and_then(|mesh| self.json["meshes"][mesh]["name"].as_str()));
                content.objects.push(Object {
                    name: name.map(Vec::from),
                    guid,
                    ..Object::default()
                });
                target = Some(content.objects.len() - 1);
                owner = target.filter(|_| is_product);
            }
            if let Some((mesh, target)) = mesh.zip(target) {
                for primitive in elements(&self.json["meshes"][mesh]["primitives"]) {
                    match self.primitive(primitive, &world, &mut content.objects[target]) {
                        Ok(true) => {}
                        Ok(false) => content.diagnostics.push(Diagnostic::new(
                            Severity::Warning,
                            format!("mesh {mesh} has points or lines, which are not read"),
                        )),
                        Err(error) => return Err(Error::format(format!("mesh {mesh}: {error}"))),
                    }
                }
            }
            pending.extend(
                elements(&node["children"])
                    .iter()
                    .rev()
                    .filter_map(index)
                    .map(|child| (child, world, owner)),
            );
        }
        content
            .objects
            .iter_mut()
            .for_each(|object| object.soup.weld_equal_points());
        Ok(content)
    }

    /// Adds its triangles to an object. Returns false if it is not made of triangles.
    fn primitive(&self, primitive: &Value, world: &Transform, object: &mut Object) -> Result<bool> {
        let Object { soup, colours, .. } = object;
        let (mode, positions) = (
            index(&primitive["mode"]).unwrap_or(4),
            index(&primitive["attributes"]["POSITION"]),
        );
        let Some(positions) = positions.filter(|_| mode >= 4) else {
            return Ok(false);
        };
        let (coordinates, base) = (self.accessor(positions, 3)?, soup.points.len() as u32);
        for point in coordinates.as_chunks::<3>().0 {
            soup.add_point(checked(world * Point::from(*point)).map_err(broken)?);
        }
        let count = coordinates.len() / 3;
        let indices = index(&primitive["indices"])
            .map_or(Ok((0..count).map(|i| i as f64).collect()), |indices| {
                self.accessor(indices, 1)
            })?;
        if !indices
            .iter()
            .all(|index| (0.0..count as f64).contains(index))
        {
            return Err(broken("an index is out of range"));
        }
        let (corners, mut faces): (Vec<u32>, _) = (
            indices.iter().map(|&index| base + index as u32).collect(),
            Soup::default(),
        );
        match mode {
            4 => corners
                .chunks_exact(3)
                .for_each(|triangle| _ = faces.add_face(triangle.iter().copied(), 0)),
            5 => add_strip(&mut faces, corners.into_iter()),
            _ => corners
                .windows(2)
                .skip(1)
                .for_each(|side| _ = faces.add_face([corners[0], side[0], side[1]], 0)),
        }
        let (paint, tints) = self.colours(primitive, count);
        for &[a, b, c] in faces.corners().as_chunks().0 {
            let source = soup.face_count() as u64;
            match (&tints, paint) {
                (Some(tints), _) => colours.add_corners(
                    source,
                    [a, b, c]
                        .map(|i| (soup.points[i as usize], tints[(i - base) as usize]))
                        .into_iter(),
                ),
                (None, Some(paint)) => colours.add_face(source, paint),
                (None, None) => {}
            }
            soup.add_face(if mirrors(world) { [a, c, b] } else { [a, b, c] }, source);
        }
        Ok(true)
    }
}

fn local_transform(node: &Value) -> Transform {
    let parts = || {
        let [x, y, z, w] = numbers(&node["rotation"]).unwrap_or([0.0, 0.0, 0.0, 1.0]);
        let turn = UnitQuaternion::from_quaternion(Quaternion::new(w, x, y, z)).to_homogeneous();
        let scale = Vector::from(numbers(&node["scale"]).unwrap_or([1.0; 3]));
        turn.prepend_nonuniform_scaling(&scale)
            .append_translation(&Vector::from(
                numbers(&node["translation"]).unwrap_or([0.0; 3]),
            ))
    };
    Transform::from_matrix_unchecked(
        numbers::<16>(&node["matrix"])
            .map_or_else(parts, |columns| Matrix4::from_column_slice(&columns)),
    )
}
