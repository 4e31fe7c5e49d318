//! Curves as rows of pieces: how they are made, joined and trimmed.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::piece::{Basis, Piece, Trace};
use super::spline::{SplineCurve, weighted_points};
use crate::error::{Error, Result, require};
use crate::geometry::{checked, unit};
use crate::tolerance::ratio;
use crate::{Point, Transform, Vector};

/// A curve in space: lines, elliptical arcs and NURBS in a row, with a parameter that rises along
/// it.
///
/// The kernel is polyhedral, so a curve becomes part of a shape by being [sampled](Self::sample),
/// or as an [edge](crate::ShellBuilder::add_edge).
///
/// ```
/// use brepsmith_kernel::{Curve, Profile, Resolution};
///
/// let arch = Curve::arc([1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0])?;
/// let points = arch.sample(&Resolution::new(1e-4, 0.1)?)?;
/// let half_disc = Profile::new(points.iter().map(|point| point.xy()))?;
/// assert!((half_disc.area() - std::f64::consts::FRAC_PI_2).abs() < 1e-3);
/// # Ok::<(), brepsmith_kernel::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Curve {
    /// At least one, each starting at the parameter where the one before ends.
    pub(crate) pieces: Vec<Piece>,
    /// Whether it goes on beyond its one piece, as a line does.
    pub(super) endless: bool,
}

impl Curve {
    pub(super) fn of(basis: Basis, ends: [f64; 2], span: [f64; 2]) -> Self {
        Self {
            pieces: vec![Piece { basis, ends, span }],
            endless: false,
        }
    }

    /// The endless line that is at `origin` at 0, and one `step` on at 1.
    ///
    /// # Errors
    /// If a point is not finite.
    pub fn line(origin: impl Into<Point>, step: impl Into<Vector>) -> Result<Self> {
        let origin = checked(origin.into())?;
        let basis = Basis::Line([origin, checked(origin + step.into())?]);
        Ok(Self {
            endless: true,
            ..Self::of(basis, [0.0, 1.0], [0.0, 1.0])
        })
    }

    /// Straight pieces through some points. The parameter is the index of the point.
    ///
    /// # Errors
    /// If there are fewer than two points, or one is not finite.
    pub fn polyline(points: impl IntoIterator<Item = impl Into<Point>>) -> Result<Self> {
        let points: Vec<Point> = points
            .into_iter()
            .map(|point| checked(point.into()))
            .collect::<Result<_>>()?;
        require(points.len() >= 2, "a polyline needs two points")?;
        let piece = |(i, ends): (usize, &[Point])| Piece {
            basis: Basis::Line([ends[0], ends[1]]),
            ends: [0.0, 1.0],
            span: [i as f64, i as f64 + 1.0],
        };
        Ok(Self {
            pieces: points.windows(2).enumerate().map(piece).collect(),
            endless: false,
        })
    }

    /// The whole ellipse or circle `centre + x cos t + y sin t`, for t from 0 to 2π.
    ///
    /// # Errors
    /// If a point is not finite.
    pub fn ellipse(
        centre: impl Into<Point>,
        x: impl Into<Vector>,
        y: impl Into<Vector>,
    ) -> Result<Self> {
        let (centre, semi_axes) = (checked(centre.into())?, [x.into(), y.into()]);
        semi_axes
            .iter()
            .try_for_each(|axis| checked(centre + axis).map(drop))?;
        Ok(Self::of(
            Basis::Ellipse(centre, semi_axes),
            [0.0, TAU],
            [0.0, TAU],
        ))
    }

    /// The endless branch `x cosh t + y sinh t` of a hyperbola.
    pub(crate) fn hyperbola(axes: [Vector; 2]) -> Result<Self> {
        Self::open_conic(Basis::Hyperbola, axes)
    }

    /// The endless parabola `x t² + y t`.
    pub(crate) fn parabola(axes: [Vector; 2]) -> Result<Self> {
        Self::open_conic(Basis::Parabola, axes)
    }

    fn open_conic(basis: fn(Point, [Vector; 2]) -> Basis, axes: [Vector; 2]) -> Result<Self> {
        let normal = unit(axes[0].cross(&axes[1]));
        require(normal.is_some(), "a conic must have a size")?;
        Ok(Self {
            endless: true,
            ..Self::of(basis(Point::origin(), axes), [0.0, 1.0], [0.0, 1.0])
        })
    }

    /// Some stretches of traces, each starting at the parameter where the one before ends.
    pub(crate) fn traced(
        stretches: impl IntoIterator<Item = (Arc<dyn Trace>, [f64; 2])>,
    ) -> Result<Self> {
        let piece = |(trace, ends)| Piece {
            basis: Basis::Traced(trace, Box::new(Transform::identity())),
            ends,
            span: ends,
        };
        let pieces: Vec<Piece> = stretches.into_iter().map(piece).collect();
        if pieces.is_empty() {
            return Err(Error::NoLength);
        }
        Ok(Self {
            pieces,
            endless: false,
        })
    }

    /// As [`Trace::cost`].
    pub(crate) fn cost(&self) -> usize {
        let costs = self.pieces.iter().map(|piece| piece.basis.cost());
        costs.max().unwrap_or(1)
    }

    /// The circular arc through three points, from 0 to 1; or their [polyline](Self::polyline) if
    /// they are in a line.
    ///
    /// # Errors
    /// If a point is not finite.
    pub fn arc(
        start: impl Into<Point>,
        through: impl Into<Point>,
        end: impl Into<Point>,
    ) -> Result<Self> {
        let (a, b, c) = (
            checked(start.into())?,
            checked(through.into())?,
            checked(end.into())?,
        );
        let (u, v) = (b - a, c - a);
        let normal = u.cross(&v);
        if normal.norm() <= ratio::SAME * u.norm() * v.norm() {
            return Self::polyline([a, b, c]);
        }
        let centre = a
            + (normal.cross(&u) * v.norm_squared() + v.cross(&normal) * u.norm_squared())
                / (2.0 * normal.norm_squared());
        let (x, y) = (a - centre, normal.normalize().cross(&(a - centre)));
        let sweep = (c - centre)
            .dot(&y)
            .atan2((c - centre).dot(&x))
            .rem_euclid(TAU);
        Ok(Self::of(
            Basis::Ellipse(centre, [x, y]),
            [0.0, sweep],
            [0.0, 1.0],
        ))
    }

    /// A rational B-spline from control points with their weights. `knots` repeats each knot by its
    /// multiplicity.
    ///
    /// # Errors
    /// Unless the degree is 1 to 25, the knots rise and number one more than the points and the
    /// degree together, the weights are positive, and all is finite.
    pub fn nurbs(
        degree: usize,
        knots: impl IntoIterator<Item = f64>,
        control: impl IntoIterator<Item = (impl Into<Point>, f64)>,
    ) -> Result<Self> {
        let spline = SplineCurve::new(
            degree,
            knots.into_iter().collect(),
            weighted_points(control),
        )?;
        let range = spline.knots.range();
        Ok(Self::of(
            Basis::Spline(Arc::new(spline), Box::new(Transform::identity())),
            range,
            range,
        ))
    }

    /// The same curve with its parameter counted in steps of `unit`: with π / 180, an ellipse goes
    /// by degrees.
    ///
    /// # Errors
    /// Unless the unit is positive and finite.
    pub fn with_parameter_unit(mut self, unit: f64) -> Result<Self> {
        require(
            unit > 0.0 && unit.is_finite(),
            "the unit of a parameter must be positive",
        )?;
        self.pieces
            .iter_mut()
            .for_each(|piece| piece.span = piece.span.map(|t| t / unit));
        Ok(self)
    }

    /// One curve after another. The parameter starts at 0 and goes on by the length of each one's
    /// range.
    ///
    /// # Errors
    /// [`Error::NoLength`] if there is no curve.
    pub fn joined(curves: impl IntoIterator<Item = Self>) -> Result<Self> {
        Self::in_a_row(curves.into_iter().flat_map(|curve| curve.pieces))
    }

    pub(super) fn in_a_row(pieces: impl Iterator<Item = Piece>) -> Result<Self> {
        let mut gone = 0.0;
        let placed = pieces
            .filter(|piece| piece.span[1] > piece.span[0])
            .map(|piece| {
                let length = piece.span[1] - piece.span[0];
                gone += length;
                Piece {
                    span: [gone - length, gone],
                    ..piece
                }
            });
        let pieces: Vec<Piece> = placed.collect();
        if pieces.is_empty() {
            return Err(Error::NoLength);
        }
        debug_assert!(pieces.is_sorted_by(|a, b| a.span[1] <= b.span[1] || b.span[1].is_nan()));
        Ok(Self {
            pieces,
            endless: false,
        })
    }

    /// Its first and last parameters; 0 and 1 for an endless line.
    pub fn range(&self) -> [f64; 2] {
        [
            self.pieces[0].span[0],
            self.pieces[self.pieces.len() - 1].span[1],
        ]
    }

    /// Whether it is a line with no ends.
    pub fn is_endless(&self) -> bool {
        self.endless
    }

    /// Whether it ends where it starts.
    pub fn is_closed(&self) -> bool {
        let [start, end] = self.range();
        let [first, between, last] =
            [start, start + (end - start) * 0.4, end].map(|t| self.point(t));
        (last - first).norm() <= ratio::WRITTEN * (between - first).norm()
    }

    pub(super) fn piece_at(&self, t: f64) -> &Piece {
        &self.pieces[self
            .pieces
            .partition_point(|piece| piece.span[1] < t)
            .min(self.pieces.len() - 1)]
    }

    /// The point at a parameter.
    pub fn point(&self, t: f64) -> Point {
        self.piece_at(t).point(t)
    }

    /// The point at a parameter, and its derivative.
    pub(super) fn jet(&self, t: f64) -> (Point, Vector) {
        let piece = self.piece_at(t);
        let (point, slope) = piece.basis.jet(piece.own_parameter(t));
        (point, slope * piece.pace())
    }

    /// The unit direction at a parameter, if it moves there; at a corner, the one that arrives.
    pub fn tangent(&self, t: f64) -> Option<Vector> {
        let piece = self.piece_at(t);
        if let Basis::Traced(..) = piece.basis {
            return unit(piece.slope(t));
        }
        let step = (piece.ends[1] - piece.ends[0])
            * if matches!(piece.basis, Basis::Line(_)) {
                1.0
            } else {
                ratio::WRITTEN
            };
        unit(
            piece.basis.point(piece.own_parameter(t) + step)
                - piece.basis.point(piece.own_parameter(t) - step),
        )
    }

    /// The unit directions at its start and its end.
    pub(crate) fn end_tangents(&self) -> Option<[Vector; 2]> {
        Some([
            self.tangent(self.range()[0])?,
            self.tangent(self.range()[1])?,
        ])
    }

    /// The same points, the other way round.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        let [start, end] = self.range();
        self.pieces.reverse();
        for piece in &mut self.pieces {
            piece.ends.reverse();
            piece.span = [start + (end - piece.span[1]), start + (end - piece.span[0])];
        }
        self
    }

    /// The curve moved by a transform.
    #[must_use]
    pub fn transformed(mut self, transform: &Transform) -> Self {
        for piece in &mut self.pieces {
            match &mut piece.basis {
                Basis::Line(ends) => *ends = ends.map(|end| transform * end),
                Basis::Ellipse(centre, axes)
                | Basis::Hyperbola(centre, axes)
                | Basis::Parabola(centre, axes) => {
                    (*centre, *axes) = (transform * *centre, axes.map(|axis| transform * axis))
                }
                Basis::Spline(_, placement) | Basis::Traced(_, placement) => {
                    **placement = transform * **placement
                }
            }
        }
        self
    }

    /// The stretch from one parameter to another. A closed curve is followed `forward` or backward,
    /// across its seam if need be, and all the way round if the two are the same point. An open one
    /// is followed from `from` to `to`. The new parameter starts at 0.
    ///
    /// # Errors
    /// [`Error::NoLength`] if nothing is left.
    pub fn trimmed(&self, from: f64, to: f64, forward: bool) -> Result<Self> {
        let ([start, end], closed) = (self.range(), self.is_closed());
        if if closed { !forward } else { from > to } {
            return Ok(self.trimmed(to, from, true)?.reversed());
        }
        let (period, mut stretches) = (end - start, vec![[from, to]]);
        if closed {
            let (from, length) = (
                start + (from - start).rem_euclid(period),
                (to - from).rem_euclid(period),
            );
            let to = from
                + if length < ratio::SEAM * period
                    || to - from > period * (1.0 - ratio::SEAM) && length < ratio::TYPED * period
                {
                    period
                } else {
                    length
                };
            let whole_ellipse = matches!(
                self.pieces[..],
                [Piece {
                    basis: Basis::Ellipse(..),
                    ..
                }]
            );
            stretches = if whole_ellipse {
                return Self::in_a_row([self.cut(&self.pieces[0], from, to)].into_iter());
            } else {
                vec![[from, to], [start, to - period]]
            };
        }
        let pieces = stretches.into_iter().flat_map(|[from, to]| {
            let within = move |piece: &Piece| {
                if self.endless {
                    [from, to]
                } else {
                    [from.max(piece.span[0]), to.min(piece.span[1])]
                }
            };
            let reached = self.pieces.iter().map(move |piece| (piece, within(piece)));
            reached
                .filter(|(piece, [a, b])| b - a > ratio::SAME * (piece.span[1] - piece.span[0]))
                .map(|(piece, [a, b])| self.cut(piece, a, b))
        });
        Self::in_a_row(pieces)
    }

    pub(super) fn cut(&self, piece: &Piece, from: f64, to: f64) -> Piece {
        Piece {
            basis: piece.basis.clone(),
            ends: [from, to].map(|t| piece.own_parameter(t)),
            span: [from, to],
        }
    }
}
