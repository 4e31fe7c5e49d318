//! Polynomial curves, and curves at a distance from others.
//!
//! - **Needs:** finite numbers.
//! - **Fails:** as each says. An offset has a gap where its curve has a corner.
//! - **Cost:** for each point, linear in the degree; or that of a few points of the other curve.

use std::sync::Arc;

use super::Curve;
use super::piece::{Basis, Piece, Trace, afford, divided};
use super::spline::MAX_DEGREE;
use crate::error::{Result, require};
use crate::geometry::unit;
use crate::tolerance::numeric;
use crate::{Point, Transform, Vector};

/// The factors of 1, t, t² and so on.
#[derive(Debug)]
struct Polynomial(Vec<Vector>);

impl Trace for Polynomial {
    fn point(&self, t: f64) -> Point {
        let terms = self.0.iter();
        terms.rfold(Point::origin(), |sum, own| sum * t + own)
    }

    fn slope(&self, t: f64) -> Vector {
        let terms = self.0.iter().enumerate().skip(1);
        terms.rfold(Vector::zeros(), |sum, (power, own)| {
            sum * t + own * power as f64
        })
    }

    /// Each degree above the second may add an inflection.
    fn knots(&self, ends: [f64; 2]) -> Vec<f64> {
        divided(ends, self.0.len().saturating_sub(2)).collect()
    }
}

#[derive(Debug)]
struct Offset {
    basis: Basis,
    /// It is moved along the product of this and its tangent.
    axis: Vector,
    distance: f64,
    /// The step for a difference.
    step: f64,
}

impl Offset {
    fn shift(&self, t: f64) -> Vector {
        unit(self.axis.cross(&self.basis.slope(t))).unwrap_or_default() * self.distance
    }
}

impl Trace for Offset {
    fn point(&self, t: f64) -> Point {
        self.basis.point(t) + self.shift(t)
    }

    fn slope(&self, t: f64) -> Vector {
        let change = self.shift(t + self.step) - self.shift(t - self.step);
        self.basis.slope(t) + change / (2.0 * self.step)
    }

    fn knots(&self, ends: [f64; 2]) -> Vec<f64> {
        self.basis.knots(ends)
    }

    fn cost(&self) -> usize {
        3 * self.basis.cost()
    }
}

impl Curve {
    /// The endless curve with these factors of 1, t, t² and so on.
    pub(crate) fn polynomial(mut factors: Vec<Vector>) -> Result<Self> {
        while factors.pop_if(|last| *last == Vector::zeros()).is_some() {}
        require(
            (2..=MAX_DEGREE + 1).contains(&factors.len()),
            "the degree of a polynomial must be 1 to 25",
        )?;
        Ok(Self {
            endless: true,
            ..Self::traced([(Arc::new(Polynomial(factors)) as _, [0.0, 1.0])])?
        })
    }

    /// The curve at a distance to its left, as seen down an axis. It keeps its parameter.
    pub(crate) fn offset(mut self, axis: Vector, distance: f64) -> Result<Self> {
        afford(3 * self.cost())?;
        for Piece { basis, ends, .. } in &mut self.pieces {
            let way = (ends[1] - ends[0]).signum();
            let offset = Offset {
                basis: basis.clone(),
                axis: axis * way,
                distance,
                step: numeric::DIFFERENCE * (ends[1] - ends[0]),
            };
            *basis = match basis {
                Basis::Line(line) => Basis::Line(line.map(|end| end + offset.shift(0.0))),
                _ => Basis::Traced(Arc::new(offset), Box::new(Transform::identity())),
            };
        }
        Ok(self)
    }
}
