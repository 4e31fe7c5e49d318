//! Rational B-splines, evaluated through their basis functions.
//!
//! Sums run on homogeneous coordinates, and a surface is the tensor product (Piegl and Tiller 1997,
//! sections 2.5 and 4.3).
//!
//! - **Needs:** rising knots and positive weights, which the constructors test.
//! - **Fails:** never once built. A parameter beyond the knots is clamped.
//! - **Cost:** O(d²) for a point of degree d.

use std::ops::Range;

use nalgebra::Vector4;

use crate::error::{Result, require};
use crate::geometry::checked;
use crate::{Point, Vector};

pub(super) const MAX_DEGREE: usize = 25;

/// Evaluates something with a constant that is above a degree, but little above the usual ones:
/// most of the time would go into clearing and copying arrays that are long enough for any.
macro_rules! with_room {
    ($room:ident for $degree:expr, $body:block) => {
        match $degree {
            ..4 => {
                const $room: usize = 4;
                $body
            }
            4..8 => {
                const $room: usize = 8;
                $body
            }
            _ => {
                const $room: usize = MAX_DEGREE + 1;
                $body
            }
        }
    };
}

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

    pub(super) fn is_linear(&self) -> bool {
        self.degree == 1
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

    /// The basis functions that are not 0 at a parameter, and with `SLOPES` their derivatives.
    #[inline(always)]
    fn basis<const N: usize, const SLOPES: bool>(&self, t: f64) -> Weights<N> {
        let (degree, [low, high]) = (self.degree, self.range());
        let t = t.max(low).min(high);
        let first = self
            .domain()
            .partition_point(|&knot| knot <= t && knot < high)
            - 1;
        let (mut values, mut slopes) = ([0.0; N], [0.0; N]);
        values[0] = 1.0;
        for level in 1..=degree {
            let knots = &self.values[first + degree + 1 - level..];
            let mut carried = 0.0;
            for i in 0..level {
                let (from, to) = (knots[i], knots[i + level]);
                if SLOPES && level == degree {
                    let slope = degree as f64 * values[i] / (to - from);
                    (slopes[i], slopes[i + 1]) = (slopes[i] - slope, slope);
                }
                let passed_on = values[i] * ((t - from) / (to - from));
                (values[i], carried) = (carried + (values[i] - passed_on), passed_on);
            }
            values[level] = carried;
        }
        Weights {
            points: first..first + degree + 1,
            values,
            slopes,
        }
    }
}

/// What some control points in a row count for at one parameter.
struct Weights<const N: usize> {
    points: Range<usize>,
    values: [f64; N],
    slopes: [f64; N],
}

impl<const N: usize> Weights<N> {
    /// The sum of those of a `row`, each times one of some `factors`.
    #[inline(always)]
    fn sum(&self, row: &[Vector4<f64>], factors: &[f64]) -> Vector4<f64> {
        let terms = row[self.points.clone()].iter().zip(factors);
        terms.fold(Vector4::zeros(), |sum, (point, &factor)| {
            sum + point * factor
        })
    }
}

fn projected(sum: Vector4<f64>) -> Point {
    (sum.xyz() / sum.w).into()
}

/// The derivative of a point, from that of its homogeneous coordinates.
fn projected_slope(sum: Vector4<f64>, slope: Vector4<f64>) -> Vector {
    (slope.xyz() - sum.xyz() * (slope.w / sum.w)) / sum.w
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
        with_room!(N for self.knots.degree, {
            let along = self.knots.basis::<N, false>(t);
            projected(along.sum(&self.control, &along.values))
        })
    }

    /// The point, and its derivative.
    pub(super) fn jet(&self, t: f64) -> (Point, Vector) {
        with_room!(N for self.knots.degree, {
            let along = self.knots.basis::<N, true>(t);
            let sum = along.sum(&self.control, &along.values);
            let slope = along.sum(&self.control, &along.slopes);
            (projected(sum), projected_slope(sum, slope))
        })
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

    fn degree(&self) -> usize {
        self.knots[0].degree.max(self.knots[1].degree)
    }

    pub(super) fn point(&self, u: f64, v: f64) -> Point {
        with_room!(N for self.degree(), {
            let across = self.knots[0].basis::<N, false>(u);
            let along = self.knots[1].basis::<N, false>(v);
            let rows = self.rows[across.points].iter().zip(across.values);
            let terms = rows.map(|(row, factor)| along.sum(row, &along.values) * factor);
            projected(terms.sum())
        })
    }

    /// The point, and its derivatives by u and by v.
    pub(super) fn jet(&self, u: f64, v: f64) -> (Point, [Vector; 2]) {
        let [mut sum, mut by_u, mut by_v] = [Vector4::zeros(); 3];
        with_room!(N for self.degree(), {
            let across = self.knots[0].basis::<N, true>(u);
            let along = self.knots[1].basis::<N, true>(v);
            for (i, row) in self.rows[across.points].iter().enumerate() {
                let own = along.sum(row, &along.values);
                sum += own * across.values[i];
                by_u += own * across.slopes[i];
                by_v += along.sum(row, &along.slopes) * across.values[i];
            }
        });
        let slopes = [by_u, by_v].map(|own| projected_slope(sum, own));
        (projected(sum), slopes)
    }

    /// The curve along an `axis` where the other parameter is `level`.
    pub(super) fn isocurve(&self, axis: usize, level: f64) -> SplineCurve {
        let other = self.knots[1 - axis].basis::<{ MAX_DEGREE + 1 }, false>(level);
        let column = |j: usize| {
            let rows = self.rows[other.points.clone()].iter().zip(other.values);
            rows.map(|(row, factor)| row[j] * factor).sum()
        };
        let control = match axis {
            0 => Vec::from_iter(self.rows.iter().map(|row| other.sum(row, &other.values))),
            _ => (0..self.rows[0].len()).map(column).collect(),
        };
        SplineCurve {
            knots: self.knots[axis].clone(),
            control,
        }
    }
}
