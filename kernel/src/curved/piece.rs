//! The lines, ellipses and splines that curves are made of.

use std::sync::Arc;

use super::spline::SplineCurve;
use crate::build::sin_cos;
use crate::{Point, Transform, Vector};

#[derive(Clone, Debug)]
pub(super) enum Basis {
    /// Through these points at 0 and 1.
    Line([Point; 2]),
    /// A centre and two semi-axes, by angle.
    Ellipse(Point, [Vector; 2]),
    Spline(Arc<SplineCurve>, Box<Transform>),
}

impl Basis {
    pub(super) fn point(&self, t: f64) -> Point {
        match self {
            Self::Line([a, b]) => {
                if t == 1.0 {
                    *b
                } else {
                    a + (b - a) * t
                }
            }
            Self::Ellipse(centre, [x, y]) => centre + (x * sin_cos(t).1 + y * sin_cos(t).0),
            Self::Spline(spline, placement) => **placement * spline.point(t),
        }
    }
}

/// The stretch of a basis between two of its parameters, in either order.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub basis: Basis,
    pub ends: [f64; 2],
    /// The curve's parameters where it starts and ends.
    pub span: [f64; 2],
}

impl Piece {
    pub(super) fn own_parameter(&self, t: f64) -> f64 {
        let fraction = (t - self.span[0]) / (self.span[1] - self.span[0]);
        if fraction == 1.0 {
            self.ends[1]
        } else {
            self.ends[0] + (self.ends[1] - self.ends[0]) * fraction
        }
    }
}
