//! Where to sample a curve to meet a resolution, and the search for a point among those samples.
//!
//! An arc is divided evenly, by formula. Each span of a spline is divided evenly too, until the sag
//! at two probes of each step meets the resolution. The nearest point is found by ever shorter
//! chords from the three nearest steps.
//!
//! - **Needs:** nothing.
//! - **Fails:** if there would be too many samples. The sag of a spline is an estimate, which a
//!   cusp exceeds.
//! - **Cost:** linear in the samples.

use std::f64::consts::TAU;

use super::Curve;
use super::piece::{Basis, Piece};
use crate::error::Result;
use crate::geometry::checked;
use crate::geometry::distance::{segment_distance, segment_parameter};
use crate::tolerance::{Tolerance, ratio};
use crate::{Bounds, Point, Resolution};

/// Divides each span evenly, until `count` curves that share a parameter are all within the
/// resolution.
pub(crate) fn subdivide(
    spans: &[f64],
    count: usize,
    point: impl Fn(usize, f64) -> Point,
    resolution: &Resolution,
) -> Result<Vec<f64>> {
    let mut breaks = vec![spans[0]];
    for span in spans.windows(2) {
        let at = |fraction: f64| span[0] + (span[1] - span[0]) * fraction;
        let (mut steps, mut size) = (1, 0.0f64);
        // A cusp never gets smooth, so the estimate is refined only a few times.
        for _ in 0..3 {
            let within = |curve, step: usize, fraction: f64| {
                point(curve, at((step as f64 + fraction) / steps as f64))
            };
            let mut excess = |[a, early, late, b]: [Point; 4]| {
                let sag =
                    segment_distance([a, b], early).max(segment_distance([a, b], late)) / 0.84;
                size = size.max((b - a).norm()).max(sag);
                let chord = resolution.chord_for(size);
                let turn = if sag > ratio::TYPED * chord {
                    (8.0 * sag / (b - a).norm()).min(TAU)
                } else {
                    0.0
                };
                (turn / resolution.angle())
                    .min(if steps > 1 { 2.0 } else { f64::MAX })
                    .max((sag / chord).sqrt())
            };
            let mut worst: f64 = 0.0;
            for curve in 0..count {
                let mut a = within(curve, 0, 0.0);
                for step in 0..steps {
                    let [early, late, b] = [0.3, 0.7, 1.0].map(|own| within(curve, step, own));
                    (worst, a) = (worst.max(excess([a, early, late, b])), b);
                }
            }
            if worst <= 1.0 {
                break;
            }
            steps = resolution.allow((steps as f64 * worst).ceil())?;
        }
        resolution.allow((breaks.len() + steps) as f64)?;
        breaks.extend(
            (1..steps)
                .map(|step| at(step as f64 / steps as f64))
                .chain([span[1]]),
        );
    }
    Ok(breaks)
}

impl Piece {
    /// The curve's parameters to sample it at, both ends included.
    fn breaks(&self, resolution: &Resolution) -> Result<Vec<f64>> {
        let ([from, to], [start, end]) = (self.ends, self.span);
        let even = |steps: usize| {
            (0..steps)
                .map(|step| start + (end - start) * step as f64 / steps as f64)
                .chain([end])
                .collect()
        };
        match &self.basis {
            Basis::Line(_) => Ok(vec![start, end]),
            Basis::Ellipse(_, [x, y]) => Ok(even(
                resolution.segments(x.norm().max(y.norm()), to - from)?,
            )),
            _ => subdivide(&self.bends(), 1, |_, t| self.point(t), resolution),
        }
    }
}

impl Curve {
    /// The parameter at which it is nearest to a point. The search starts from its samples at a
    /// resolution.
    ///
    /// # Errors
    /// If the point is not finite, or there would be too many samples.
    pub fn nearest_parameter(
        &self,
        point: impl Into<Point>,
        resolution: &Resolution,
    ) -> Result<f64> {
        let point = checked(point.into())?;
        match self.parameter_by_formula(point) {
            Some(t) => Ok(t),
            None => Ok(self.search(point, &self.breaks(&resolution.for_searching())?)),
        }
    }

    /// For an endless curve, or a whole circle.
    fn parameter_by_formula(&self, point: Point) -> Option<f64> {
        let [piece] = &self.pieces[..] else {
            return None;
        };
        let ([from, to], [start, end]) = (piece.ends, piece.span);
        let is_whole_circle = [from, to] == [0.0, TAU] && piece.basis.is_circle();
        let own =
            (is_whole_circle || self.is_endless()).then(|| piece.basis.parameter_of(point))??;
        let own = if is_whole_circle {
            own.rem_euclid(TAU)
        } else {
            own
        };
        Some(start + (end - start) * ((own - from) / (to - from)))
    }

    /// The parameter of the nearest point, starting from the steps between some `breaks`.
    fn search(&self, point: Point, breaks: &[f64]) -> f64 {
        let foot = |[low, high]: [f64; 2]| {
            low + (high - low) * segment_parameter([self.point(low), self.point(high)], point)
        };
        let refined = |[low, high]: [f64; 2]| {
            // Chords over ever shorter stretches home in on the foot of the point.
            (1..8).fold(foot([low, high]), |t, round| {
                let reach = (high - low) * 0.125f64.powi(round);
                foot([(t - reach).max(low), (t + reach).min(high)])
            })
        };
        let miss = |t: f64| (self.point(t) - point).norm();
        let mut stretches: Vec<(f64, [f64; 2])> = breaks
            .windows(2)
            .map(|ends| [ends[0], ends[1]])
            .map(|ends| (miss(foot(ends)), ends))
            .collect();
        stretches.sort_by(|a, b| a.0.total_cmp(&b.0));
        let candidates = stretches.into_iter().take(3).map(|(_, ends)| refined(ends));
        candidates
            .min_by(|&a, &b| miss(a).total_cmp(&miss(b)))
            .unwrap_or(breaks[0])
    }

    pub(super) fn breaks(&self, resolution: &Resolution) -> Result<Vec<f64>> {
        let mut breaks = vec![self.range()[0]];
        for piece in &self.pieces {
            breaks.extend(&piece.breaks(resolution)?[1..]);
            resolution.allow(breaks.len() as f64)?;
        }
        Ok(breaks)
    }

    /// Points along it, both ends and every corner included. An endless line gives those at 0 and
    /// 1.
    ///
    /// # Errors
    /// If there would be too many, or one is out of range.
    pub fn sample(&self, resolution: &Resolution) -> Result<Vec<Point>> {
        self.sample_across_gaps(resolution, self.rounding())
    }

    /// How far apart rounding may leave the ends of pieces that meet.
    pub(super) fn rounding(&self) -> f64 {
        let ends = self
            .pieces
            .iter()
            .flat_map(|piece| piece.ends.map(|t| piece.basis.point(t)));
        Tolerance::of_shape(&Bounds::around(ends), None).length()
    }

    /// The nearest parameters to the ends of an edge. Most edges have the whole of their curve.
    fn parameters_of_ends(&self, ends: [Point; 2], resolution: &Resolution) -> Result<[f64; 2]> {
        let reach = ratio::TYPED * (ends[1] - ends[0]).norm();
        let [from, to] = [checked(ends[0])?, checked(ends[1])?].map(|point| {
            let is_there = |t: &f64| (self.point(*t) - point).norm() < reach;
            let own_end = || self.range().into_iter().find(is_there);
            self.parameter_by_formula(point).or_else(own_end)
        });
        if let (Some(from), Some(to)) = (from, to) {
            return Ok([from, to]);
        }
        let breaks = self.breaks(&resolution.for_searching())?;
        let search = |end: usize| self.search(ends[end], &breaks);
        Ok([
            from.unwrap_or_else(|| search(0)),
            to.unwrap_or_else(|| search(1)),
        ])
    }

    /// The points of an edge along it, from the point nearest to one of `ends` to that nearest to
    /// the other; `None` if that leaves no stretch to follow.
    pub(super) fn sample_edge(
        &self,
        [start, end]: [Point; 2],
        forward: bool,
        resolution: &Resolution,
        gap: f64,
    ) -> Result<Option<Vec<Point>>> {
        let [from, to] = self.parameters_of_ends([start, end], resolution)?;
        let stretch = match self.is_closed() {
            // Rounding can leave a gap in the curve of an edge that goes all the way round.
            false if start == end && !self.is_endless() => {
                if forward {
                    self.clone()
                } else {
                    self.clone().reversed()
                }
            }
            false if from == to => return Ok(None),
            _ => self.trimmed(from, to, forward)?,
        };
        let mut line = stretch.sample_across_gaps(resolution, gap)?;
        // A spline stands still where its control points repeat.
        let rounding = Tolerance::of_shape(&Bounds::around(line.iter().copied()), None).length();
        line.dedup_by(|next, kept| (*next - *kept).norm() <= rounding);
        line.resize(line.len().max(2), line[0]);
        // As one segment, an arc would be the same edge as any other between its ends. One that
        // only bridges a gap has no room for a point.
        if let [a, b] = line[..] {
            let [first, last] = stretch.range();
            let middle = checked(stretch.point((first + last) / 2.0))?;
            let is_bent = segment_distance([a, b], middle) > ratio::WRITTEN * (b - a).norm();
            if is_bent && (middle - a).norm() > gap {
                line.insert(1, middle);
            }
        }
        let goes_round = (line[line.len() - 1] - line[0]).norm()
            < ratio::SLIGHT * (line[line.len() / 2] - line[0]).norm();
        Ok((start != end || goes_round).then_some(line))
    }

    /// As [`Self::sample`]. Where pieces are more than `gap` apart, both their ends are kept.
    pub(crate) fn sample_across_gaps(
        &self,
        resolution: &Resolution,
        gap: f64,
    ) -> Result<Vec<Point>> {
        let mut points = Vec::<Point>::with_capacity(self.pieces.len() + 1);
        for piece in &self.pieces {
            let start = piece.basis.point(piece.ends[0]);
            if points.last().is_none_or(|last| (last - start).norm() > gap) {
                points.push(start);
            }
            match piece.basis {
                Basis::Line(_) => points.push(piece.basis.point(piece.ends[1])),
                _ => points.extend(
                    piece.breaks(resolution)?[1..]
                        .iter()
                        .map(|&t| piece.point(t)),
                ),
            }
            resolution.allow(points.len() as f64)?;
        }
        points.into_iter().map(checked).collect()
    }
}
