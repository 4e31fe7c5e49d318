//! Curves as polylines.

use super::Modeller;
use crate::error::Result;
use crate::geometry::unit;
use crate::{Curve, Point, ShellBuilder, Vector};

/// Of a longer line only so many sides are searched for a crossing, which takes quadratic time.
const MOST_SIDES: usize = 20_000;

impl Modeller {
    /// Points along a curve, both ends included. Its pieces are taken to meet if they are within
    /// [`Self::joint`].
    pub fn sample(&self, curve: &Curve) -> Result<Vec<Point>> {
        curve.sample_across_gaps(&self.resolution, self.joint())
    }

    /// As [`ShellBuilder::add_edge`], and how far the worse of its `ends` is off the curve.
    pub fn edge(
        builder: &mut ShellBuilder,
        curve: &Curve,
        ends: [Point; 2],
        forward: bool,
    ) -> Result<(Vec<usize>, f64)> {
        builder.fit_edge(curve, ends, forward)
    }

    /// The endless branch `x cosh t + y sinh t` of a hyperbola.
    pub fn hyperbola(axes: [Vector; 2]) -> Result<Curve> {
        Curve::hyperbola(axes)
    }

    /// The endless parabola `x t² + y t`.
    pub fn parabola(axes: [Vector; 2]) -> Result<Curve> {
        Curve::parabola(axes)
    }

    /// The widest gap between two pieces of a curve that follow each other, and where it starts.
    pub fn widest_gap(curve: &Curve) -> Option<(f64, Point)> {
        curve.gaps().max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The parameter at some length from a curve's start.
    pub fn parameter_at(curve: &Curve, length: f64) -> f64 {
        curve.parameter_at_length(length)
    }

    /// Every number that a curve's pieces add up to, if each straight one counts as its range, 1 or
    /// its length, and each round one as those or its angle.
    pub fn totals(curve: &Curve) -> impl Iterator<Item = f64> {
        let [straight, round] = curve.sums();
        straight
            .into_iter()
            .flat_map(move |own| round.map(|other| own + other))
    }

    /// Where two polylines cross in plan, each moved to its left by an offset, and the side of the
    /// first there. Lines that stop short are extended. `None` if they are parallel.
    pub fn crossing(lines: [(&[Point], f64); 2]) -> Option<(Point, Vector)> {
        let [first, second] = lines.map(|(points, offset)| {
            let side = |ends: &[Point]| {
                let along = ends[1] - ends[0];
                Some((ends[0] + unit(Vector::z().cross(&along))? * offset, along))
            };
            points
                .windows(2)
                .filter_map(side)
                .take(MOST_SIDES)
                .collect::<Vec<_>>()
        });
        let beyond = |t: f64, side: Vector| (t - t.clamp(0.0, 1.0)).abs() * side.norm();
        let pairs = first
            .iter()
            .flat_map(|a| second.iter().map(move |b| (a, b)));
        let crossings = pairs.filter_map(|(&(p, u), &(q, v))| {
            let (s, t) = (
                (q - p).cross(&v).z / u.cross(&v).z,
                (q - p).cross(&u).z / u.cross(&v).z,
            );
            (s.is_finite() && t.is_finite()).then(|| (beyond(s, u) + beyond(t, v), p + u * s, u))
        });
        crossings
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, point, side)| (point, side))
    }
}
