//! Colours.

use std::sync::Arc;

use brepsmith_kernel::{Point, Transform};

use super::texture::Texturing;
use crate::collections::Map;

/// A colour in sRGB with its opacity.
pub(crate) type Rgba = [u8; 4];

/// A colour, and the id of the IfcSurfaceStyle or the number of the material that it came from, or
/// 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Paint {
    pub rgba: Rgba,
    pub style: u64,
}

impl Paint {
    /// For what has no colour.
    pub const PLAIN: Self = Self::of([204, 204, 204, 255]);

    pub const fn of(rgba: Rgba) -> Self {
        Self { rgba, style: 0 }
    }

    /// A channel from 0 to 1 as a byte.
    pub fn channel(value: f64) -> u8 {
        (value.clamp(0.0, 1.0) * 255.0).round() as u8
    }
}

/// An sRGB channel from 0 to 1 as the amount of light, which is what glTF stores.
pub(crate) fn to_linear(srgb: f64) -> f64 {
    if srgb <= 0.04045 {
        srgb / 12.92
    } else {
        ((srgb + 0.055) / 1.055).powf(2.4)
    }
}

pub(crate) fn to_srgb(linear: f64) -> f64 {
    if linear <= 0.04045 / 12.92 {
        linear * 12.92
    } else {
        1.055 * linear.powf(1.0 / 2.4) - 0.055
    }
}

/// The colours of a shell's faces.
#[derive(Clone, Default)]
pub(crate) struct Painting {
    pub base: Option<Paint>,
    pub by_source: Map<u64, Paint>,
    /// If the colour varies within faces: the corners that each had in its file, with their
    /// colours.
    pub corners: Option<Arc<Corners>>,
    pub texturing: Option<Arc<Texturing>>,
}

/// By source, in the unit of the shell.
pub(crate) type Corners = Map<u64, Box<[(Point, Rgba)]>>;

impl Painting {
    pub fn all_over(base: Option<Paint>) -> Self {
        Self {
            base,
            ..Self::default()
        }
    }

    /// Whether every face looks the same.
    pub fn is_uniform(&self) -> bool {
        self.by_source.is_empty() && self.texturing.is_none()
    }

    /// Follows its shell.
    pub fn transform(&mut self, transform: &Transform) {
        if let Some(all) = &mut self.corners {
            let corners = Arc::make_mut(all).values_mut().flatten();
            corners.for_each(|(point, _)| *point = transform * *point);
        }
        if let Some(all) = &mut self.texturing {
            let corners = Arc::make_mut(all)
                .values_mut()
                .flat_map(|face| &mut face.corners);
            corners.for_each(|(point, _)| *point = transform * *point);
        }
    }

    #[inline]
    pub fn of(&self, source: u64) -> Option<Paint> {
        if self.by_source.is_empty() {
            self.base
        } else {
            self.by_source.get(&source).copied().or(self.base)
        }
    }

    /// The colour of each of some points, which some triangles with their sources use. At a corner
    /// of the source it is that corner's, and elsewhere the nearer corners count for more.
    pub fn at_points(
        &self,
        count: usize,
        point: impl Fn(usize) -> Point,
        triangles: &[[u32; 3]],
        sources: &[u64],
    ) -> Vec<Rgba> {
        // With each colour, how far its point is from the nearest corner that it came from.
        let mut colours = vec![(f64::INFINITY, Paint::PLAIN.rgba); count];
        for (triangle, source) in triangles.iter().zip(sources) {
            let corners = self.corners.as_ref().and_then(|all| all.get(source));
            for index in triangle.map(|corner| corner as usize) {
                let own = match corners {
                    _ if colours[index].0 == 0.0 => continue,
                    Some(corners) => blend(corners, point(index)),
                    None => (f64::MAX, self.of(*source).unwrap_or(Paint::PLAIN).rgba),
                };
                colours[index] = if own.0 < colours[index].0 {
                    own
                } else {
                    colours[index]
                };
            }
        }
        colours.into_iter().map(|(_, colour)| colour).collect()
    }
}

/// The squared distance to the nearest corner, and the mean of their colours by inverse squared
/// distance.
fn blend(corners: &[(Point, Rgba)], point: Point) -> (f64, Rgba) {
    let distances = corners
        .iter()
        .map(|(corner, _)| (corner - point).norm_squared());
    let least = distances.clone().fold(f64::MAX, f64::min);
    let weights = distances.map(|distance| {
        if distance == least {
            1.0
        } else {
            least / distance
        }
    });
    (
        least,
        mean(weights.zip(corners.iter().map(|(_, colour)| *colour))),
    )
}

/// The mean of colours with weights.
pub(crate) fn mean(colours: impl Iterator<Item = (f64, Rgba)> + Clone) -> Rgba {
    let total: f64 = colours.clone().map(|(weight, _)| weight).sum();
    std::array::from_fn(|i| {
        (colours
            .clone()
            .map(|(weight, own)| weight * f64::from(own[i]))
            .sum::<f64>()
            / total)
            .round() as u8
    })
}
