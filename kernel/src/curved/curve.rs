//! Curves as rows of pieces of lines, ellipses and splines.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::SplineCurve;
use crate::build::sin_cos;
use crate::error::{Result, require};
use crate::geometry::distance::segment_parameter;
use crate::geometry::unit;
use crate::{Point, Resolution, Transform, Vector};

#[derive(Clone, Debug)]
enum Basis {
    /// Through these points at 0 and 1.
    Line([Point; 2]),
    /// A centre and two semi-axes, by angle.
    Ellipse(Point, [Vector; 2]),
    Spline(Arc<SplineCurve>, Box<Transform>),
}

impl Basis {
    fn point(&self, t: f64) -> Point {
        match self {
            Self::Line([a, b]) => {
                if t == 1.0 {
                    *b
                } else {
                    a + (b - a) * t
                }
            }
            Self::Ellipse(centre, [x, y]) => centre + (x * sin_cos(t).1 + y * sin_cos(t).0),
            Self::Spline(spline, place) => **place * spline.point(t),
        }
    }
}

/// The stretch of a basis between two of its parameters, in either order.
#[derive(Clone, Debug)]
struct Piece {
    basis: Basis,
    ends: [f64; 2],
    /// The curve's parameters where it starts and ends.
    span: [f64; 2],
}

impl Piece {
    fn own_parameter(&self, t: f64) -> f64 {
        let share = (t - self.span[0]) / (self.span[1] - self.span[0]);
        if share == 1.0 { self.ends[1] } else { self.ends[0] + (self.ends[1] - self.ends[0]) * share }
    }

    /// The curve's parameters to sample it at, both ends included.
    fn breaks(&self, resolution: &Resolution) -> Result<Vec<f64>> {
        let ([from, to], [start, end]) = (self.ends, self.span);
        let even = |steps: usize| {
            (0..steps).map(|step| start + (end - start) * step as f64 / steps as f64).chain([end]).collect()
        };
        let spans: Vec<f64> = match &self.basis {
            Basis::Line(_) => return Ok(vec![start, end]),
            Basis::Ellipse(_, [x, y]) => return Ok(even(resolution.segments(x.norm().max(y.norm()), to - from)?)),
            Basis::Spline(spline, _) => {
                let shares = spline.knots.spans().into_iter().map(|knot| (knot - from) / (to - from));
                let mut inner: Vec<f64> = shares
                    .filter(|share| (1e-6..1.0 - 1e-6).contains(share))
                    .map(|s| start + (end - start) * s)
                    .collect();
                inner.sort_by(f64::total_cmp);
                [start].into_iter().chain(inner).chain([end]).collect()
            }
        };
        super::subdivide(&spans, 1, |_, t| self.basis.point(self.own_parameter(t)), resolution)
    }
}

/// A curve with a parameter that rises along it. It has at least one piece.
#[derive(Clone, Debug)]
pub struct Curve {
    pieces: Vec<Piece>,
    /// A line that goes on beyond its piece.
    endless: bool,
}

impl Curve {
    /// The reason given when a trim or a join leaves nothing.
    pub const NO_LENGTH: &str = "a curve has no length";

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
        if normal.norm() <= 1e-9 * u.norm() * v.norm() {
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
        require(!pieces.is_empty(), Self::NO_LENGTH)?;
        Ok(Self { pieces, endless: false })
    }

    /// How many pieces it has.
    pub fn piece_count(&self) -> usize {
        self.pieces.len()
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
        (last - first).norm() <= 1e-6 * (between - first).norm()
    }

    /// The point at a parameter.
    pub fn point(&self, t: f64) -> Point {
        let piece = &self.pieces[self.pieces.partition_point(|piece| piece.span[1] < t).min(self.pieces.len() - 1)];
        piece.basis.point(piece.own_parameter(t))
    }

    /// The unit directions at its start and its end.
    pub fn end_tangents(&self) -> Option<[Vector; 2]> {
        let tangent = |piece: &Piece, [from, to]: [f64; 2]| {
            let at = |share: f64| piece.basis.point(piece.ends[0] + (piece.ends[1] - piece.ends[0]) * share);
            unit(if matches!(piece.basis, Basis::Line(_)) { at(1.0) - at(0.0) } else { at(to) - at(from) })
        };
        Some([
            tangent(&self.pieces[0], [-1e-6, 1e-6])?,
            tangent(&self.pieces[self.pieces.len() - 1], [1.0 - 1e-6, 1.0 + 1e-6])?,
        ])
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
                + if length < 1e-7 * period || to - from > period * (1.0 - 1e-7) && length < 1e-4 * period {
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
                .filter(|(piece, [a, b])| b - a > 1e-9 * (piece.span[1] - piece.span[0]))
                .map(|(piece, [a, b])| self.cut(piece, a, b))
        });
        Self::in_a_row(pieces)
    }

    fn cut(&self, piece: &Piece, from: f64, to: f64) -> Piece {
        Piece { basis: piece.basis.clone(), ends: [from, to].map(|t| piece.own_parameter(t)), span: [from, to] }
    }

    /// The parameter at which it is nearest to a point.
    pub fn nearest_parameter(&self, point: Point, resolution: &Resolution) -> Result<f64> {
        if let [Piece { basis: Basis::Line([a, b]), .. }] = &self.pieces[..]
            && self.endless
        {
            return Ok((point - a).dot(&(b - a)) / (b - a).norm_squared());
        }
        let foot =
            |[low, high]: [f64; 2]| low + (high - low) * segment_parameter([self.point(low), self.point(high)], point);
        let refined = |[low, high]: [f64; 2]| {
            // Chords over ever shorter stretches home in on the foot of the point.
            (1..8).fold(foot([low, high]), |t, round| {
                let reach = (high - low) * 0.125f64.powi(round);
                foot([(t - reach).max(low), (t + reach).min(high)])
            })
        };
        let breaks = self.breaks(resolution)?;
        let miss = |t: f64| (self.point(t) - point).norm();
        let mut stretches: Vec<(f64, [f64; 2])> =
            breaks.windows(2).map(|ends| [ends[0], ends[1]]).map(|ends| (miss(foot(ends)), ends)).collect();
        stretches.sort_by(|a, b| a.0.total_cmp(&b.0));
        let candidates = stretches.into_iter().take(3).map(|(_, ends)| refined(ends));
        Ok(candidates.min_by(|&a, &b| miss(a).total_cmp(&miss(b))).unwrap_or(breaks[0]))
    }

    pub(super) fn breaks(&self, resolution: &Resolution) -> Result<Vec<f64>> {
        let mut breaks = vec![self.range()[0]];
        for piece in &self.pieces {
            breaks.extend(&piece.breaks(resolution)?[1..]);
            resolution.allow(breaks.len() as f64)?;
        }
        Ok(breaks)
    }

    /// Points along it, both ends included. Where pieces are more than `gap` apart, both their ends are kept.
    pub fn sample(&self, resolution: &Resolution, gap: f64) -> Result<Vec<Point>> {
        let mut points = Vec::<Point>::with_capacity(self.pieces.len() + 1);
        for piece in &self.pieces {
            let start = piece.basis.point(piece.ends[0]);
            if points.last().is_none_or(|last| (last - start).norm() > gap) {
                points.push(start);
            }
            match piece.basis {
                Basis::Line(_) => points.push(piece.basis.point(piece.ends[1])),
                _ => points
                    .extend(piece.breaks(resolution)?[1..].iter().map(|&t| piece.basis.point(piece.own_parameter(t)))),
            }
            resolution.allow(points.len() as f64)?;
        }
        points.into_iter().map(crate::geometry::checked).collect()
    }
}
