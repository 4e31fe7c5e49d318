//! The numbers that an accessor names in a buffer.

use serde_json::Value;

use super::{Asset, broken, index, range_in};
use crate::error::Result;

/// How one number is stored.
#[derive(Clone, Copy)]
struct Component {
    size: usize,
    /// What stands for 1 if it is normalized.
    full: f64,
    decode: fn(&[u8]) -> f64,
}

impl Component {
    fn of(owner: &Value) -> Option<Self> {
        let new = |size, full, decode| Some(Self { size, full, decode });
        match index(&owner["componentType"])? {
            5120 => new(1, 127.0, |raw| (raw[0] as i8).into()),
            5121 => new(1, 255.0, |raw| raw[0].into()),
            5122 => new(2, 32767.0, |raw| {
                i16::from_le_bytes([raw[0], raw[1]]).into()
            }),
            5123 => new(2, 65535.0, |raw| {
                u16::from_le_bytes([raw[0], raw[1]]).into()
            }),
            5125 => new(4, 1.0, |raw| {
                u32::from_le_bytes([raw[0], raw[1], raw[2], raw[3]]).into()
            }),
            5126 => new(4, 1.0, |raw| {
                f32::from_le_bytes([raw[0], raw[1], raw[2], raw[3]]).into()
            }),
            _ => None,
        }
    }
}

/// How many components its `type` gives each element.
fn stated_width(accessor: &Value) -> Option<usize> {
    Some(match accessor["type"].as_str()? {
        "SCALAR" => 1,
        "VEC2" => 2,
        "VEC3" => 3,
        "VEC4" | "MAT2" => 4,
        "MAT3" => 9,
        "MAT4" => 16,
        _ => return None,
    })
}

impl Asset<'_> {
    /// The components of all its elements, which have `width` each.
    pub(super) fn accessor(&self, number: usize, width: usize) -> Result<Vec<f64>> {
        let fault = |cause: &str| broken(format_args!("accessor {number} {cause}"));
        let accessor = &self.json["accessors"][number];
        let component =
            Component::of(accessor).ok_or_else(|| fault("has no known component type"))?;
        let count = index(&accessor["count"]).ok_or_else(|| fault("has no count"))?;
        if stated_width(accessor).is_some_and(|stated| stated != width) {
            return Err(fault("has the wrong type for its use"));
        }
        let stored = match (&accessor["bufferView"], &accessor["sparse"]) {
            (Value::Null, Value::Null) => return Err(fault("has no data")),
            // Zeros take no room, but no mesh has more elements than its file has bytes.
            (Value::Null, _) => (count <= self.buffers.iter().map(|own| own.len()).sum())
                .then(|| vec![0.0; count * width]),
            _ => self.stored(accessor, component, count, width),
        };
        let mut values = stored.ok_or_else(|| fault("reaches beyond its buffer"))?;
        if !accessor["sparse"].is_null() {
            self.substitute(&mut values, &accessor["sparse"], component, width)
                .ok_or_else(|| fault("has sparse values that do not fit it or their buffer"))?;
        }
        if accessor["normalized"] == true && component.full > 1.0 {
            // A signed number reaches one further below 0 than above.
            values
                .iter_mut()
                .for_each(|value| *value = (*value / component.full).max(-1.0));
        }
        Ok(values)
    }

    fn substitute(
        &self,
        values: &mut [f64],
        sparse: &Value,
        component: Component,
        width: usize,
    ) -> Option<()> {
        let count = index(&sparse["count"])?;
        let places = self.stored(
            &sparse["indices"],
            Component::of(&sparse["indices"])?,
            count,
            1,
        )?;
        let others = self.stored(&sparse["values"], component, count, width)?;
        for (place, other) in places.into_iter().zip(others.chunks_exact(width)) {
            values
                .chunks_exact_mut(width)
                .nth(place as usize)?
                .copy_from_slice(other);
        }
        Some(())
    }

    /// The elements in the buffer view that their `owner` names.
    fn stored(
        &self,
        owner: &Value,
        component: Component,
        count: usize,
        width: usize,
    ) -> Option<Vec<f64>> {
        let number = index(&owner["bufferView"])?;
        let view = &self.json["bufferViews"][number];
        let data = match self.unpacked.get(&number) {
            Some(unpacked) => unpacked,
            None => range_in(view, &self.buffers)?,
        };
        let stride = index(&view["byteStride"])
            .unwrap_or(0)
            .max(component.size * width);
        let rows = data
            .get(index(&owner["byteOffset"]).unwrap_or(0)..)?
            .chunks(stride)
            .take(count);
        let values = rows.flat_map(|row| row.chunks_exact(component.size).take(width));
        let values: Vec<f64> = values.map(component.decode).collect();
        (Some(values.len()) == count.checked_mul(width)).then_some(values)
    }
}
