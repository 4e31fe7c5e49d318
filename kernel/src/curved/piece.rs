//! The lines, conics, splines and other traces that curves are made of.

use std::f64::consts::FRAC_PI_2;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::spline::SplineCurve;
use crate::build::sin_cos;
use crate::error::{Result, require};
use crate::tolerance::ratio;
use crate::{Point, Transform, Vector};

/// A smooth curve that is known only by computing its points.
pub(crate) trait Trace: Debug + Send + Sync + RefUnwindSafe {
    fn point(&self, t: f64) -> Point;

    /// The derivative of its point.
    fn slope(&self, t: f64) -> Vector;

    /// The parameters that divide a stretch of it into simple bends.
    fn knots(&self, ends: [f64; 2]) -> Vec<f64>;

    /// How many points of plain curves it takes to compute one of its own.
    fn cost(&self) -> usize {
        1
    }
}

/// A curve that is derived from another computes several points of that for each of its own, so a
/// few lines of a file could ask for any time. This allows an offset of an offset of an offset.
pub(crate) fn afford(cost: usize) -> Result<usize> {
    require(
        cost <= 2048,
        "a curve must not be derived through so many others",
    )?;
    Ok(cost)
}

/// The parameters between some steps of equal width.
pub(crate) fn divided([from, to]: [f64; 2], steps: usize) -> impl Iterator<Item = f64> {
    (1..steps).map(move |step| from + (to - from) * step as f64 / steps as f64)
}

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
    Traced(Arc<dyn Trace>, Box<Transform>),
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
            Self::Traced(trace, placement) => **placement * trace.point(t),
            _ => self.jet(t).0,
        }
    }

    /// The derivative of its point.
    pub(super) fn slope(&self, t: f64) -> Vector {
        match self {
            Self::Traced(trace, placement) => **placement * trace.slope(t),
            _ => self.jet(t).1,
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
            Self::Traced(..) => (self.point(t), self.slope(t)),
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
            Self::Spline(..) | Self::Traced(..) => None,
        }
    }

    /// As [`Trace::knots`], in any order. Some may be outside the stretch.
    pub(super) fn knots(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        match self {
            Self::Line(_) => Vec::new(),
            Self::Ellipse(..) => {
                let quarters = ((to - from).abs() / FRAC_PI_2 - ratio::WRITTEN).ceil();
                divided([from, to], quarters as usize).collect()
            }
            // It bends most at its vertex.
            Self::Hyperbola(..) | Self::Parabola(..) => {
                let is_inside =
                    (ratio::SLIGHT..1.0 - ratio::SLIGHT).contains(&(from / (from - to)));
                Vec::from_iter(is_inside.then_some(0.0))
            }
            Self::Spline(spline, _) => spline.knots.spans(),
            Self::Traced(trace, _) => trace.knots([from, to]),
        }
    }

    /// As [`Trace::cost`].
    pub(super) fn cost(&self) -> usize {
        match self {
            Self::Traced(trace, _) => trace.cost(),
            _ => 1,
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
pub(crate) struct Piece {
    pub(super) basis: Basis,
    pub(super) ends: [f64; 2],
    /// The curve's parameters where it starts and ends.
    pub span: [f64; 2],
}

impl Piece {
    /// The curve's parameters that divide it into simple bends, both ends included.
    pub(crate) fn bends(&self) -> Vec<f64> {
        let ([from, to], [start, end]) = (self.ends, self.span);
        let knots = self.basis.knots(self.ends).into_iter();
        let mut inner: Vec<f64> = knots
            .map(|knot| (knot - from) / (to - from))
            .filter(|fraction| (ratio::WRITTEN..1.0 - ratio::WRITTEN).contains(fraction))
            .map(|fraction| start + (end - start) * fraction)
            .collect();
        inner.sort_by(f64::total_cmp);
        [start].into_iter().chain(inner).chain([end]).collect()
    }

    /// The point at a parameter of the curve, which may be a little outside its span.
    pub(crate) fn point(&self, t: f64) -> Point {
        self.basis.point(self.own_parameter(t))
    }

    /// The derivative of that.
    pub(crate) fn slope(&self, t: f64) -> Vector {
        self.basis.slope(self.own_parameter(t)) * self.pace()
    }

    /// How fast its own parameter goes, for that of the curve.
    pub(super) fn pace(&self) -> f64 {
        (self.ends[1] - self.ends[0]) / (self.span[1] - self.span[0])
    }

    pub(super) fn own_parameter(&self, t: f64) -> f64 {
        let fraction = (t - self.span[0]) / (self.span[1] - self.span[0]);
        if fraction == 1.0 {
            self.ends[1]
        } else {
            self.ends[0] + (self.ends[1] - self.ends[0]) * fraction
        }
    }
}
