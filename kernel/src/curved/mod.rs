//! Curves and curved surfaces, and the polygons that stand for them.

mod curve;
mod spline;
mod surface;
mod trim;

pub use curve::Curve;
pub use spline::{Knots, SplineCurve, SplineSurface};
pub use surface::Surface;
pub use trim::{TrimmedFace, add_trimmed_face};

use crate::error::Result;
use crate::geometry::distance::segment_distance;
use crate::{Point, Resolution};

/// Divides each span evenly, until `count` curves that share a parameter are all within the resolution.
fn subdivide(
    spans: &[f64],
    count: usize,
    point: impl Fn(usize, f64) -> Point,
    resolution: &Resolution,
) -> Result<Vec<f64>> {
    let mut breaks = vec![spans[0]];
    for span in spans.windows(2) {
        let at = |share: f64| span[0] + (span[1] - span[0]) * share;
        let mut steps = 1;
        // A cusp never gets smooth, so the estimate is refined only a few times.
        for _ in 0..3 {
            let excess = |(curve, step): (usize, usize)| {
                let [a, early, late, b] =
                    [0.0, 0.3, 0.7, 1.0].map(|share| point(curve, at((step as f64 + share) / steps as f64)));
                let sag = segment_distance([a, b], early).max(segment_distance([a, b], late)) / 0.84;
                let turn = if sag > 1e-4 * resolution.chord() {
                    (8.0 * sag / (b - a).norm()).min(std::f64::consts::TAU)
                } else {
                    0.0
                };
                (turn / resolution.angle())
                    .min(if steps > 1 { 2.0 } else { f64::MAX })
                    .max((sag / resolution.chord()).sqrt())
            };
            let worst =
                (0..count).flat_map(|curve| (0..steps).map(move |step| (curve, step))).map(excess).fold(0.0, f64::max);
            if worst <= 1.0 {
                break;
            }
            steps = resolution.allow((steps as f64 * worst).ceil())?;
        }
        resolution.allow((breaks.len() + steps) as f64)?;
        breaks.extend((1..steps).map(|step| at(step as f64 / steps as f64)).chain([span[1]]));
    }
    Ok(breaks)
}
