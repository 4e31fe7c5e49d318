//! The numbers that an accessor names in a buffer.

use super::{Asset, broken, index};
use crate::error::{Error, Result};

/// Reads one component of an accessor from its bytes.
type Decoder = fn(&[u8]) -> f64;

impl Asset<'_> {
    /// The components of all its elements, which have `width` each.
    pub(super) fn accessor(&self, number: usize, width: usize) -> Result<Vec<f64>> {
        let accessor = &self.json["accessors"][number];
        if !accessor["sparse"].is_null() {
            return Err(Error::format(format!(
                "accessor {number} is sparse, which brepsmith does not read"
            )));
        }
        let (size, scale, decode): (usize, f64, Decoder) = match index(&accessor["componentType"]) {
            Some(5120) => (1, 127.0, |raw| (raw[0] as i8).into()),
            Some(5121) => (1, 255.0, |raw| raw[0].into()),
            Some(5122) => (2, 32767.0, |raw| {
                i16::from_le_bytes([raw[0], raw[1]]).into()
            }),
            Some(5123) => (2, 65535.0, |raw| {
                u16::from_le_bytes([raw[0], raw[1]]).into()
            }),
            Some(5125) => (4, 1.0, |raw| {
                u32::from_le_bytes([raw[0], raw[1], raw[2], raw[3]]).into()
            }),
            Some(5126) => (4, 1.0, |raw| {
                f32::from_le_bytes([raw[0], raw[1], raw[2], raw[3]]).into()
            }),
            _ => {
                return Err(broken(format_args!(
                    "accessor {number} has no known component type"
                )));
            }
        };
        let scale = if accessor["normalized"] == true {
            scale
        } else {
            1.0
        };
        let read = || {
            let view = &self.json["bufferViews"][index(&accessor["bufferView"])?];
            let data = self
                .buffers
                .get(index(&view["buffer"])?)?
                .get(index(&view["byteOffset"]).unwrap_or(0)..)?
                .get(..index(&view["byteLength"])?)?;
            let (stride, count) = (
                index(&view["byteStride"]).unwrap_or(0).max(size * width),
                index(&accessor["count"])?,
            );
            let rows = data
                .get(index(&accessor["byteOffset"]).unwrap_or(0)..)?
                .chunks(stride)
                .take(count);
            let values: Vec<f64> = rows
                .flat_map(|row| row.chunks_exact(size).take(width))
                .map(|raw| decode(raw) / scale)
                .collect();
            (Some(values.len()) == count.checked_mul(width)).then_some(values)
        };
        read().ok_or_else(|| broken(format_args!("accessor {number} reaches beyond its buffer")))
    }
}
