//! Boxes that lie along the shapes in them, and so stay tight around long slanted ones.
//!
//! Two are tested for a separating axis (Ericson 2004, section 4.4), on some of the fifteen only.
//!
//! - **Needs:** at least one shape.
//! - **Fails:** it may call two boxes near that are apart, never the reverse.
//! - **Cost:** O(n) to build, O(1) to test.

use crate::geometry::{perpendicular, unit};
use crate::tolerance::{angle, numeric};
use crate::{Bounds, Point, Vector};

pub(super) struct OrientedBox {
    centre: Point,
    axes: [Vector; 3],
    radii: Vector,
}

impl OrientedBox {
    /// Lies along the longest side among the shapes, and flat through the corner that is furthest
    /// from that side.
    pub(super) fn around(shapes: impl Iterator<Item = [Point; 3]> + Clone) -> Self {
        let longer = |a: &Vector, b: &Vector| a.norm_squared().total_cmp(&b.norm_squared());
        let sides = shapes
            .clone()
            .flat_map(|shape| crate::geometry::distance::sides(&shape));
        let [start, end] = sides
            .max_by(|[a, b], [c, d]| longer(&(b - a), &(d - c)))
            .unwrap_or_default();
        let x = unit(end - start).unwrap_or(Vector::x());
        let normal = shapes
            .clone()
            .flatten()
            .map(|corner| x.cross(&(corner - start)))
            .max_by(longer);
        let y = normal
            .and_then(unit)
            .and_then(|z| unit(z.cross(&x)))
            .filter(|y| y.dot(&x).abs() < angle::ROUNDING);
        let y = y.unwrap_or_else(|| perpendicular(&x));
        let axes = [x, y, x.cross(&y)];
        let local = Bounds::around(
            shapes
                .flatten()
                .map(|corner| axes.map(|axis| axis.dot(&(corner - start))).into()),
        );
        let centre = start + nalgebra::Matrix3::from_columns(&axes) * local.center().coords;
        let rounding = numeric::TURNED_BOX_MARGIN * local.size().amax()
            + 4.0 * f64::EPSILON * centre.coords.amax();
        Self {
            centre,
            axes,
            radii: (local.size() / 2.0).add_scalar(rounding),
        }
    }

    /// Whether all the corners are beyond one of its faces.
    pub(super) fn clears(&self, corners: &[Point; 3], margin: f64) -> bool {
        self.axes.iter().zip(&self.radii).any(|(axis, radius)| {
            let heights = corners.map(|corner| (corner - self.centre).dot(axis));
            [1.0, -1.0]
                .iter()
                .any(|way| heights.iter().all(|height| way * height > radius + margin))
        })
    }

    /// Tries each box's own axes, and the one across both long sides.
    pub(super) fn is_apart_from(&self, other: &Self, margin: f64) -> bool {
        let reach = |of: &Self, axis: &Vector| {
            (0..3)
                .map(|i| of.radii[i] * of.axes[i].dot(axis).abs())
                .sum::<f64>()
        };
        let across = unit(self.axes[0].cross(&other.axes[0]));
        let mut axes = self
            .axes
            .iter()
            .rev()
            .chain(other.axes.iter().rev())
            .chain(&across);
        axes.any(|axis| {
            (other.centre - self.centre).dot(axis).abs()
                > reach(self, axis) + reach(other, axis) + margin
        })
    }
}
