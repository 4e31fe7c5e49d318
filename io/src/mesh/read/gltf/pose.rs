//! Where a node puts the points of its mesh when nothing is animated: by the weights of its morph
//! targets, and then by its skin or else by its own place.

use brepsmith_kernel::internal::math::mirrors;
use brepsmith_kernel::{Point, Transform, Vector};
use nalgebra::Matrix4;
use serde_json::Value;

use super::{Asset, broken, elements, index};
use crate::error::Result;

pub(super) struct Pose {
    world: Transform,
    weights: Vec<f64>,
    /// From the coordinates of the mesh to the world's, as each joint of its skin has them.
    joints: Option<Vec<Matrix4<f64>>>,
}

impl Asset<'_> {
    /// `worlds` has the place of each node.
    pub(super) fn pose(
        &self,
        number: usize,
        mesh: usize,
        worlds: &[Option<Transform>],
    ) -> Result<Pose> {
        let node = &self.json["nodes"][number];
        let weights = match &node["weights"] {
            Value::Null => &self.json["meshes"][mesh]["weights"],
            own => own,
        };
        Ok(Pose {
            world: worlds[number].unwrap_or_default(),
            weights: elements(weights)
                .iter()
                .map(|weight| weight.as_f64().unwrap_or(0.0))
                .collect(),
            joints: index(&node["skin"])
                .map(|skin| self.joints(skin, worlds))
                .transpose()?,
        })
    }

    fn joints(&self, number: usize, worlds: &[Option<Transform>]) -> Result<Vec<Matrix4<f64>>> {
        let skin = &self.json["skins"][number];
        let binds = index(&skin["inverseBindMatrices"])
            .map(|binds| self.accessor(binds, 16))
            .transpose()?;
        let joint = |(i, node): (usize, &Value)| {
            let bind = match &binds {
                Some(binds) => Matrix4::from_column_slice(binds.chunks_exact(16).nth(i)?),
                None => Matrix4::identity(),
            };
            Some((*worlds.get(index(node)?)?)?.matrix() * bind)
        };
        let joints: Option<Vec<_>> = elements(&skin["joints"])
            .iter()
            .enumerate()
            .map(joint)
            .collect();
        joints.ok_or_else(|| broken(format_args!("skin {number} lacks a joint or its matrix")))
    }

    /// The points of a primitive in the world, and whether they are mirrored.
    pub(super) fn posed(
        &self,
        primitive: &Value,
        positions: usize,
        pose: &Pose,
    ) -> Result<(Vec<Point>, bool)> {
        let coordinates = self.accessor(positions, 3)?;
        let mut points: Vec<Point> = coordinates
            .as_chunks::<3>()
            .0
            .iter()
            .map(|&at| at.into())
            .collect();
        for (target, &weight) in elements(&primitive["targets"]).iter().zip(&pose.weights) {
            if let Some(shifts) = index(&target["POSITION"]).filter(|_| weight != 0.0) {
                let shifts = self.attribute::<3>(shifts, points.len())?;
                points
                    .iter_mut()
                    .zip(shifts)
                    .for_each(|(point, shift)| *point += Vector::from(shift) * weight);
            }
        }
        let blends = match &pose.joints {
            Some(joints) => self.blends(&primitive["attributes"], joints, points.len())?,
            None => Vec::new(),
        };
        // A point that no joint moves stays with its node.
        let place = |i: usize| match blends.get(i) {
            Some(blend) if blend.m44 > 0.0 => Transform::from_matrix_unchecked(blend / blend.m44),
            _ => pose.world,
        };
        points
            .iter_mut()
            .enumerate()
            .for_each(|(i, point)| *point = place(i) * *point);
        Ok((points, mirrors(&place(0))))
    }

    /// For each of `count` points, the weighted sum of the joints that move it.
    fn blends(
        &self,
        attributes: &Value,
        joints: &[Matrix4<f64>],
        count: usize,
    ) -> Result<Vec<Matrix4<f64>>> {
        let mut blends = vec![Matrix4::zeros(); count];
        let set = |n: usize| {
            index(&attributes[format!("JOINTS_{n}")])
                .zip(index(&attributes[format!("WEIGHTS_{n}")]))
        };
        for (numbers, weights) in (0..).map_while(set) {
            let (numbers, weights) = (
                self.attribute::<4>(numbers, count)?,
                self.attribute::<4>(weights, count)?,
            );
            for (blend, (numbers, weights)) in
                blends.iter_mut().zip(numbers.into_iter().zip(weights))
            {
                for (number, weight) in numbers
                    .into_iter()
                    .zip(weights)
                    .filter(|(_, weight)| *weight != 0.0)
                {
                    let joint = joints.get(number as usize);
                    *blend += joint
                        .ok_or_else(|| broken("a point names a joint that its skin lacks"))?
                        * weight;
                }
            }
        }
        Ok(blends)
    }

    /// An accessor that has an element for each of `count` points.
    fn attribute<const N: usize>(&self, number: usize, count: usize) -> Result<Vec<[f64; N]>> {
        let values = self.accessor(number, N)?;
        (values.len() == count * N)
            .then(|| values.as_chunks().0.to_vec())
            .ok_or_else(|| {
                broken(format_args!(
                    "accessor {number} does not have an element for each point"
                ))
            })
    }
}
