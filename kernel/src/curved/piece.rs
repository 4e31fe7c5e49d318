//! The lines, conics and splines that curves are made of.

use std::sync::Arc;

use super::spline::SplineCurve;
use crate::build::sin_cos;
use crate::tolerance::ratio;
use crate::{Point, Transform, Vector};

#[derive(Clone, Debug)]
pub(super) enum Basis {
    /// Through these points at 0 and 1.
    Line([Point; 2]),
    /// A centre and two semi-axes, by angle.
    Ellipse(Point, [Vector; 2]),
    /// The same, with the hyperbolic cosine and sine.
    Hyperbola(Point, [Vector; 2]),
    /// A vertex, and what is added for t² and for t.
    Parabola(Point, [Vector; 2]),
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
            Self::Spline(spline, placement) => **placement * spline.point(t),
            _ => self.jet(t).0,
        }
    }

    /// The point, and its derivative.
    #[inline]
    pub(super) fn jet(&self, t: f64) -> (Point, Vector) {
        match self {
            Self::Line([a, b]) => (a + (b - a) * t, b - a),
            Self::Ellipse(centre, [x, y]) => {
                let (sin, cos) = sin_cos(t);
                (centre + (x * cos + y * sin), y * cos - x * sin)
            }
            Self::Hyperbola(centre, [x, y]) => {
                let (sinh, cosh) = (t.sinh(), t.cosh());
                (centre + (x * cosh + y * sinh), x * sinh + y * cosh)
            }
            Self::Parabola(vertex, [x, y]) => (vertex + (x * t + y) * t, x * (2.0 * t) + y),
            Self::Spline(spline, placement) => {
                let (point, slope) = spline.jet(t);
                (**placement * point, **placement * slope)
            }
        }
    }

    /// The parameter of a point that is on it, if a formula gives that. For a line or a circle it
    /// is that of the nearest point to any.
    pub(super) fn parameter_of(&self, point: Point) -> Option<f64> {
        let coordinates = |origin: &Point, [x, y]: &[Vector; 2]| {
            let (normal, offset) = (x.cross(y), point - origin);
            [offset.cross(y), x.cross(&offset)].map(|own| own.dot(&normal) / normal.norm_squared())
        };
        match self {
            Self::Line([a, b]) => Some((point - a).dot(&(b - a)) / (b - a).norm_squared()),
            Self::Ellipse(centre, axes) => {
                let [cos, sin] = coordinates(centre, axes);
                Some(sin.atan2(cos))
            }
            Self::Hyperbola(centre, axes) => Some(coordinates(centre, axes)[1].asinh()),
            Self::Parabola(vertex, axes) => Some(coordinates(vertex, axes)[1]),
            Self::Spline(..) => None,
        }
    }

    pub(super) fn is_circle(&self) -> bool {
        let Self::Ellipse(_, [x, y]) = self else {
            return false;
        };
        let misfit = (x.norm_squared() - y.norm_squared()).abs() + x.dot(y).abs();
        misfit < ratio::SAME * x.norm_squared()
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
