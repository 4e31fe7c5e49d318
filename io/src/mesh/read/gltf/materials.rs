//! The colours of a primitive. Textures are not read.

use serde_json::Value;

use super::{Asset, elements, index, numbers};
use crate::collections::Map;
use crate::mesh::read::colours::rgba;
use crate::scene::{Paint, Rgba, to_srgb};

fn encoded([red, green, blue, opacity]: [f64; 4]) -> Rgba {
    rgba(&[to_srgb(red), to_srgb(green), to_srgb(blue), opacity], 1.0).unwrap_or_default()
}

impl Asset<'_> {
    /// By the number that a paint gives each material, which counts from 1.
    pub(super) fn material_names(&self) -> Map<u64, String> {
        let named = |(number, material): (u64, &Value)| {
            Some((number, material["name"].as_str()?.to_owned()))
        };
        (1..)
            .zip(elements(&self.json["materials"]))
            .filter_map(named)
            .collect()
    }

    /// The colour of its material; and, if it has them, those of its `count` vertices, which that
    /// tints.
    pub(super) fn colours(
        &self,
        primitive: &Value,
        count: usize,
    ) -> (Option<Paint>, Option<Vec<Rgba>>) {
        let number = index(&primitive["material"]);
        let material = number.map_or(&Value::Null, |number| &self.json["materials"][number]);
        let factor = numbers::<4>(&material["pbrMetallicRoughness"]["baseColorFactor"]);
        let is_opaque = material["alphaMode"] != "BLEND";
        let colour = |tint: &[f64]| {
            let channel = |i: usize| factor.map_or(1.0, |own| own[i]) * tint.get(i).unwrap_or(&1.0);
            encoded(std::array::from_fn(|i| {
                if i == 3 && is_opaque { 1.0 } else { channel(i) }
            }))
        };
        let tints = || {
            let accessor = index(&primitive["attributes"]["COLOR_0"])?;
            let width = if self.json["accessors"][accessor]["type"] == "VEC4" {
                4
            } else {
                3
            };
            let values = self
                .accessor(accessor, width)
                .ok()
                .filter(|own| own.len() == count * width)?;
            Some(values.chunks(width).map(colour).collect())
        };
        let paint = factor.zip(number).map(|(_, number)| Paint {
            rgba: colour(&[]),
            style: number as u64 + 1,
        });
        (paint, tints())
    }
}
