//! Curves as rows of pieces: how they are made, joined and trimmed.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::SplineCurve;
use super::piece::{Basis, Piece};
use crate::error::{Error, Result, require};
use crate::geometry::unit;
use crate::tolerance::ratio;
use crate::{Point, Transform, Vector};

/// A curve with a parameter that rises along it. It has at least one piece.
#[derive(Clone, Debug)]
pub struct Curve {
    pub(super) pieces: Vec<Piece>,
    /// A line that goes on beyond its piece.
    endless: bool,
}

impl Curve {
    /// The error when a trim or a join leaves nothing.
    pub const NO_LENGTH: Error = Error::InvalidArgument("a curve has no length");

    fn of(basis: Basis, ends: [f64; 2], span: [f64; 2]) -> Self {
        Self { pieces: vec![Piece { basis, ends, span }], endless: false }
    }

    /// The endless line that is at `origin` at 0, and one `step` on at 1.
    pub fn line(origin: Point, step: Vector) -> Self {
        Self { endless: true, ..Self::of(Basis::Line([origin, origin + step]), [0.0, 1.0], [0.0, 1.0]) }
    }

    /// Straight pieces; the parameter is the number of the point.
    pub fn polyline(points: &[Point]) -> Result<Self> {
        require(points.len() >= 2, "a polyline needs two points")?;
        let piece = |(i, ends): (usize, &[Point])| Piece {
            basis: Basis::Line([ends[0], ends[1]]),
            ends: [0.0, 1.0],
            span: [i as f64, i as f64 + 1.0],
        };
        Ok(Self { pieces: points.windows(2).enumerate().map(piece).collect(), endless: false })
    }

    /// A whole ellipse, from the end of its first semi-axis. The parameter is the angle, in units of `angle_unit` radians.
    pub fn ellipse(centre: Point, semi_axes: [Vector; 2], angle_unit: f64) -> Self {
        Self::of(Basis::Ellipse(centre, semi_axes), [0.0, TAU], [0.0, TAU / angle_unit])
    }

    /// The arc through three points, or straight pieces if they are in a line.
    pub fn arc_through([a, b, c]: [Point; 3]) -> Result<Self> {
        let (u, v) = (b - a, c - a);
        let normal = u.cross(&v);
        if normal.norm() <= ratio::SAME * u.norm() * v.norm() {
            return Self::polyline(&[a, b, c]);
        }
        let centre = a
            + (normal.cross(&u) * v.norm_squared() + v.cross(&normal) * u.norm_squared())
                / (2.0 * normal.norm_squared());
        let (x, y) = (a - centre, normal.normalize().cross(&(a - centre)));
        let sweep = (c - centre).dot(&y).atan2((c - centre).dot(&x)).rem_euclid(TAU);
        Ok(Self::of(Basis::Ellipse(centre, [x, y]), [0.0, sweep], [0.0, 1.0]))
    }

    /// A whole spline, with its own parameter.
    pub fn spline(spline: SplineCurve) -> Self {
        let range = spline.knots.range();
        Self::of(Basis::Spline(Arc::new(spline), Box::new(Transform::identity())), range, range)
    }

    /// One curve after another. The parameter starts at 0 and goes on by the length of each one's range.
    pub fn joined(curves: impl IntoIterator<Item = Self>) -> Result<Self> {
        Self::in_a_row(curves.into_iter().flat_map(|curve| curve.pieces))
    }

    fn in_a_row(pieces: impl Iterator<Item = Piece>) -> Result<Self> {
        let mut gone = 0.0;
        let placed = pieces.filter(|piece| piece.span[1] > piece.span[0]).map(|piece| {
            let length = piece.span[1] - piece.span[0];
            gone += length;
            Piece { span: [gone - length, gone], ..piece }
        });
        let pieces: Vec<Piece> = placed.collect();
        if pieces.is_empty() {
            return Err(Self::NO_LENGTH);
        }
        Ok(Self { pieces, endless: false })
    }

    /// Its first and last parameters.
    pub fn range(&self) -> [f64; 2] {
        [self.pieces[0].span[0], self.pieces[self.pieces.len() - 1].span[1]]
    }

    /// Whether it is a line with no ends.
    pub fn is_endless(&self) -> bool {
        self.endless
    }

    /// Whether it ends where it starts.
    pub fn is_closed(&self) -> bool {
        let [start, end] = self.range();
        let [first, between, last] = [start, start + (end - start) * 0.4, end].map(|t| self.point(t));
        (last - first).norm() <= ratio::WRITTEN * (between - first).norm()
    }

    fn piece_at(&self, t: f64) -> &Piece {
        &self.pieces[self.pieces.partition_point(|piece| piece.span[1] < t).min(self.pieces.len() - 1)]
    }

    /// The point at a parameter.
    pub fn point(&self, t: f64) -> Point {
        let piece = self.piece_at(t);
        piece.basis.point(piece.own_parameter(t))
    }

    /// The unit direction at a parameter; at a corner, the one that arrives.
    pub fn direction_at(&self, t: f64) -> Option<Vector> {
        let piece = self.piece_at(t);
        let step =
            (piece.ends[1] - piece.ends[0]) * if matches!(piece.basis, Basis::Line(_)) { 1.0 } else { ratio::WRITTEN };
        unit(piece.basis.point(piece.own_parameter(t) + step) - piece.basis.point(piece.own_parameter(t) - step))
    }

    /// The unit directions at its start and its end.
    pub fn end_tangents(&self) -> Option<[Vector; 2]> {
        Some([self.direction_at(self.range()[0])?, self.direction_at(self.range()[1])?])
    }

    /// The same points, the other way round.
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
    pub fn transformed(mut self, transform: &Transform) -> Self {
        for piece in &mut self.pieces {
            match &mut piece.basis {
                Basis::Line(ends) => *ends = ends.map(|end| transform * end),
                Basis::Ellipse(centre, axes) => {
                    (*centre, *axes) = (transform * *centre, axes.map(|axis| transform * axis))
                }
                Basis::Spline(_, place) => **place = transform * **place,
            }
        }
        self
    }

    /// The stretch from one parameter to another. A closed curve is followed `forward` or backward, across its seam if
    /// need be, and all the way round if the two are the same place.
    pub fn trimmed(&self, from: f64, to: f64, forward: bool) -> Result<Self> {
        let ([start, end], closed) = (self.range(), self.is_closed());
        if if closed { !forward } else { from > to } {
            return Ok(self.trimmed(to, from, true)?.reversed());
        }
        let (period, mut stretches) = (end - start, vec![[from, to]]);
        if closed {
            let (from, length) = (start + (from - start).rem_euclid(period), (to - from).rem_euclid(period));
            let to = from
                + if length < ratio::SEAM * period
                    || to - from > period * (1.0 - ratio::SEAM) && length < ratio::TYPED * period
                {
                    period
                } else {
                    length
                };
            let whole_ellipse = matches!(self.pieces[..], [Piece { basis: Basis::Ellipse(..), .. }]);
            stretches = if whole_ellipse {
                return Self::in_a_row([self.cut(&self.pieces[0], from, to)].into_iter());
            } else {
                vec![[from, to], [start, to - period]]
            };
        }
        let pieces = stretches.into_iter().flat_map(|[from, to]| {
            let within = move |piece: &Piece| {
                if self.endless { [from, to] } else { [from.max(piece.span[0]), to.min(piece.span[1])] }
            };
            let reached = self.pieces.iter().map(move |piece| (piece, within(piece)));
            reached
                .filter(|(piece, [a, b])| b - a > ratio::SAME * (piece.span[1] - piece.span[0]))
                .map(|(piece, [a, b])| self.cut(piece, a, b))
        });
        Self::in_a_row(pieces)
    }

    fn cut(&self, piece: &Piece, from: f64, to: f64) -> Piece {
        Piece { basis: piece.basis.clone(), ends: [from, to].map(|t| piece.own_parameter(t)), span: [from, to] }
    }
}
