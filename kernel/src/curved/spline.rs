//! Rational B-splines, evaluated by de Boor's algorithm.
//!
//! It runs on homogeneous coordinates, and a surface is the tensor product (Piegl and Tiller 1997).
//!
//! - **Needs:** rising knots and positive weights, which the constructors test.
//! - **Fails:** never once built. A parameter beyond the knots is clamped.
//! - **Cost:** O(d²) for a point of a curve of degree d, and O(d³) on a surface.

use nalgebra::Vector4;

use crate::Point;
use crate::error::{Result, require};
use crate::geometry::checked;

const MAX_DEGREE: usize = 25;

/// The degree and knots of one direction.
#[derive(Clone, Debug)]
pub(super) struct Knots {
    degree: usize,
    values: Vec<f64>,
}

impl Knots {
    /// `values` repeats each knot by its multiplicity.
    pub fn new(degree: usize, values: Vec<f64>, control_points: usize) -> Result<Self> {
        require(
            (1..=MAX_DEGREE).contains(&degree) && degree < control_points,
            "a B-spline's degree must be 1 to 25, and below its number of points",
        )?;
        require(
            values.len() == control_points + degree + 1,
            "a B-spline's knots do not match its points and degree",
        )?;
        require(
            values.is_sorted()
                && values.iter().all(|knot| knot.is_finite())
                && values[degree] < values[control_points],
            "a B-spline's knots must rise",
        )?;
        Ok(Self { degree, values })
    }

    fn domain(&self) -> &[f64] {
        &self.values[self.degree..self.values.len() - self.degree]
    }

    /// The distinct knots of the domain.
    pub(super) fn spans(&self) -> Vec<f64> {
        let mut spans = self.domain().to_vec();
        spans.dedup();
        spans
    }

    pub(super) fn range(&self) -> [f64; 2] {
        [self.domain()[0], self.domain()[self.domain().len() - 1]]
    }

    fn blend(&self, t: f64, control: impl Fn(usize) -> Vector4<f64>) -> Vector4<f64> {
        let (degree, [low, high]) = (self.degree, self.range());
        let t = t.max(low).min(high);
        let first = self
            .domain()
            .partition_point(|&knot| knot <= t && knot < high)
            - 1;
        let mut column = [Vector4::zeros(); MAX_DEGREE + 1];
        (0..=degree).for_each(|i| column[i] = control(first + i));
        for level in 1..=degree {
            for i in (level..=degree).rev() {
                let (from, to) = (
                    self.values[first + i],
                    self.values[first + i + 1 + degree - level],
                );
                column[i] = column[i - 1].lerp(&column[i], (t - from) / (to - from));
            }
        }
        column[degree]
    }
}

/// Control points as callers give them, in one type.
pub(super) fn weighted_points(
    points: impl IntoIterator<Item = (impl Into<Point>, f64)>,
) -> Vec<(Point, f64)> {
    points
        .into_iter()
        .map(|(point, weight)| (point.into(), weight))
        .collect()
}

fn homogeneous(points: Vec<(Point, f64)>) -> Result<Vec<Vector4<f64>>> {
    let is_weight = |weight: f64| weight > 0.0 && weight.is_finite();
    require(
        points.iter().all(|point| is_weight(point.1)),
        "a B-spline's weights must be positive",
    )?;
    points
        .into_iter()
        .map(|(point, weight)| Ok((checked(point)?.coords * weight).push(weight)))
        .collect()
}

/// A NURBS curve.
#[derive(Clone, Debug)]
pub(super) struct SplineCurve {
    pub(super) knots: Knots,
    control: Vec<Vector4<f64>>,
}

impl SplineCurve {
    /// From control points with their weights.
    pub fn new(degree: usize, knots: Vec<f64>, control: Vec<(Point, f64)>) -> Result<Self> {
        Ok(Self {
            knots: Knots::new(degree, knots, control.len())?,
            control: homogeneous(control)?,
        })
    }

    pub(super) fn point(&self, t: f64) -> Point {
        let sum = self.knots.blend(t, |i| self.control[i]);
        (sum.xyz() / sum.w).into()
    }
}

/// A NURBS surface.
#[derive(Clone, Debug)]
pub(super) struct SplineSurface {
    pub(super) knots: [Knots; 2],
    rows: Vec<Vec<Vector4<f64>>>,
}

impl SplineSurface {
    /// From one row of control points, with their weights, for each step in u.
    pub fn new(
        degrees: [usize; 2],
        [u, v]: [Vec<f64>; 2],
        rows: Vec<Vec<(Point, f64)>>,
    ) -> Result<Self> {
        let u = Knots::new(degrees[0], u, rows.len())?;
        require(
            rows.iter().all(|row| row.len() == rows[0].len()),
            "a B-spline surface's rows must be equally long",
        )?;
        Ok(Self {
            knots: [u, Knots::new(degrees[1], v, rows[0].len())?],
            rows: rows.into_iter().map(homogeneous).collect::<Result<_>>()?,
        })
    }

    pub(super) fn point(&self, u: f64, v: f64) -> Point {
        let sum = self.knots[0].blend(u, |i| self.knots[1].blend(v, |j| self.rows[i][j]));
        (sum.xyz() / sum.w).into()
    }
}
