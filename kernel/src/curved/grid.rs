//! Curved surfaces, in grid coordinates: whole numbers fall on lines that are close enough to meet
//! the resolution.
//!
//! A point is located by damped Gauss–Newton steps (Piegl and Tiller 1997, section 6.1), from the
//! point before it in its loop, or else from the nearest of some seeds.
//!
//! - **Needs:** the points of the face, if the surface has no bounds.
//! - **Fails:** if there would be too many cells. On a surface that nearly meets itself, the
//!   nearest point found may be only a local one.
//! - **Cost:** linear in the seeds, at most [`MOST_SEEDS`], to build and for each loop.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Matrix3x2, Vector2};

use super::Surface;
use super::stretch::{extent, stretch};
use super::surface::Shape;
use crate::error::Result;
use crate::geometry::unit;
use crate::tolerance::{numeric, ratio};
use crate::{Bounds, Point, Point2, Resolution, Vector};

const MOST_SEEDS: usize = 2048;

/// The stretch of a surface that one face needs, with lines of constant parameter over it.
pub(crate) struct Grid {
    shape: Shape,
    /// The parameter of each grid line, in each direction.
    lines: [Vec<f64>; 2],
    /// Whether it closes on itself in each direction.
    pub(super) periodic: [bool; 2],
    /// Distances below this are no distance.
    pub(super) negligible: f64,
    /// The middle of each cell, to start a search from.
    seeds: Vec<(Point2, Point)>,
}

impl Grid {
    /// A surface without bounds is cut to reach a little beyond the points `near`.
    pub fn over(surface: &Surface, near: &[Point], resolution: &Resolution) -> Result<Self> {
        Self::within(surface, &[near], false, resolution)
    }

    /// The same for the loops of a face, whose front may be the back of the surface.
    pub fn within(
        surface: &Surface,
        loops: &[&[Point]],
        is_reversed: bool,
        resolution: &Resolution,
    ) -> Result<Self> {
        let (shape, range) = stretch(surface, loops, is_reversed, resolution)?;
        let lines = match &shape {
            Shape::Revolved(curve, origin, axis) => {
                let along = curve.breaks(resolution)?;
                let radius = along
                    .iter()
                    .map(|&t| axis.cross(&(curve.point(t) - origin)).norm())
                    .fold(0.0, f64::max);
                let steps = resolution.segments(radius, TAU)?;
                let around = (0..=steps).map(|step| TAU * step as f64 / steps as f64);
                [around.collect(), along]
            }
            Shape::Extruded(curve, _) => [curve.breaks(resolution)?, range[1].to_vec()],
            _ => [
                shape.lines(range, 0, resolution)?,
                shape.lines(range, 1, resolution)?,
            ],
        };
        Self::new(shape, lines, resolution)
    }

    fn new(shape: Shape, lines: [Vec<f64>; 2], resolution: &Resolution) -> Result<Self> {
        debug_assert!(lines.iter().all(|own| own.len() >= 2));
        resolution.allow(lines[0].len() as f64 * lines[1].len() as f64)?;
        let mut grid = Self {
            shape,
            lines,
            periodic: [false; 2],
            negligible: 0.0,
            seeds: Vec::new(),
        };
        let [across, along] = [0, 1].map(|axis| grid.lines[axis].len() - 1);
        // Every cell has one if that is not too many, since a thread or a spring is long and thin.
        let stride = (1..).find(|&own| across.div_ceil(own) * along.div_ceil(own) <= MOST_SEEDS);
        let stride = stride.unwrap_or(1);
        let middles = (0..across).step_by(stride).flat_map(|i| {
            (0..along)
                .step_by(stride)
                .map(move |j| Point2::new(i as f64 + 0.5, j as f64 + 0.5))
        });
        grid.seeds = middles
            .map(|at| Ok((at, crate::geometry::checked(grid.point(at))?)))
            .collect::<Result<_>>()?;
        grid.negligible = ratio::WRITTEN
            * Bounds::around(grid.seeds.iter().map(|seed| seed.1))
                .size()
                .norm();
        let closes = |axis: usize| {
            let ends = |fraction: f64| {
                [0.0, grid.size(axis)]
                    .map(|end| grid.point(at(axis, end, fraction * grid.size(1 - axis))))
            };
            [0.0, 0.37, 0.71, 1.0]
                .map(ends)
                .iter()
                .all(|[a, b]| (a - b).norm() <= grid.negligible * (ratio::TYPED / ratio::WRITTEN))
        };
        // A horn torus ends twice in one pole, and does not go on through that.
        let is_pole = |axis: usize| grid.shrinks(1 - axis, Point2::origin(), grid.negligible);
        grid.periodic = [0, 1].map(|axis| closes(axis) && !is_pole(axis));
        Ok(grid)
    }

    /// How many cells it has in one direction.
    pub(super) fn size(&self, axis: usize) -> f64 {
        (self.lines[axis].len() - 1) as f64
    }

    /// The parameters at some coordinates, and how much each rises in a cell there.
    fn parameters(&self, at: Point2) -> [(f64, f64); 2] {
        [0, 1].map(|axis| {
            let t = if self.periodic[axis] {
                at[axis].rem_euclid(self.size(axis))
            } else {
                at[axis]
            };
            let cell = (t as usize).min(self.lines[axis].len() - 2);
            let width = self.lines[axis][cell + 1] - self.lines[axis][cell];
            (self.lines[axis][cell] + width * (t - cell as f64), width)
        })
    }

    pub(super) fn point(&self, at: Point2) -> Point {
        let [(u, _), (v, _)] = self.parameters(at);
        self.shape.point(u, v)
    }

    /// The point, and its derivatives by the two coordinates.
    fn jet(&self, at: Point2) -> (Point, Matrix3x2<f64>) {
        let [(u, du), (v, dv)] = self.parameters(at);
        let steps = [du, dv].map(|width| width * numeric::DIFFERENCE);
        let (point, [by_u, by_v]) = self.shape.jet(u, v, steps);
        (point, Matrix3x2::from_columns(&[by_u * du, by_v * dv]))
    }

    /// From some coordinates to the nearest point that steps downhill reach, and how far that is
    /// off.
    fn descend(&self, mut at: Point2, point: Point) -> (Point2, f64) {
        let inside = |to: Point2| {
            Point2::from([0, 1].map(|i| match self.periodic[i] {
                true => to[i],
                false => to[i].clamp(0.0, self.size(i)),
            }))
        };
        let (mut here, mut jacobian) = self.jet(at);
        for _ in 0..40 {
            let metric = jacobian.transpose() * jacobian;
            // At a pole one derivative is 0, and the other must still lead away.
            let damping = Matrix2::identity() * (metric.trace() * f64::EPSILON);
            let Some(inverse) = (metric + damping).try_inverse() else {
                break;
            };
            let step = (inverse * (jacobian.transpose() * (point - here))).cap_magnitude(2.0);
            let tries = [1.0, 0.5, 0.1]
                .into_iter()
                .take_while(|_| step.amax() > ratio::SAME);
            let better = tries
                .map(|fraction| inside(at + step * fraction))
                .map(|to| (to, self.jet(to)))
                .find(|(_, (there, _))| {
                    (there - point).norm_squared() < (here - point).norm_squared()
                });
            let Some(better) = better else { break };
            (at, (here, jacobian)) = better;
        }
        (at, (here - point).norm())
    }

    /// The grid coordinates of each point of a loop.
    pub(super) fn follow(
        &self,
        points: impl Iterator<Item = Point>,
    ) -> impl Iterator<Item = Point2> {
        // With how far off the last point was that had to be searched for.
        let mut last: Option<(Point2, Point, f64)> = None;
        points.map(move |point| {
            let onward = last.and_then(|(from, before, usual)| {
                let (at, miss) = self.descend(from, point);
                let most = (ratio::ROUGH * (point - before).norm()).max(2.0 * usual);
                (miss <= most).then_some((at, usual))
            });
            let (at, usual) = onward.unwrap_or_else(|| self.locate(point));
            last = Some((at, point, usual));
            at
        })
    }

    /// The grid coordinates of the nearest point, and how far that is off.
    fn locate(&self, point: Point) -> (Point2, f64) {
        let distances = self
            .seeds
            .iter()
            .map(|(_, seed)| (seed - point).norm_squared());
        let (mut distances, mut best) = (Vec::from_iter(distances), (self.seeds[0].0, f64::MAX));
        for tried in 1..=distances.len().min(32) {
            let all = distances.iter().copied().enumerate();
            let (index, distance) = all.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
            distances[index] = f64::INFINITY;
            let found = self.descend(self.seeds[index].0, point);
            best = if found.1 < best.1 { found } else { best };
            // A point that is further off than exporters leave it may be on another turn.
            if best.1 <= self.negligible || tried >= 4 && best.1 <= ratio::SLIGHT * distance.sqrt()
            {
                break;
            }
        }
        best
    }

    /// The direction in which the surface shrinks to a point at these coordinates, if it does to
    /// within `reach`.
    pub(super) fn pole_axis(&self, uv: Point2, reach: f64) -> Option<usize> {
        (0..2).find(|&axis| self.shrinks(axis, uv, reach))
    }

    fn shrinks(&self, axis: usize, uv: Point2, reach: f64) -> bool {
        let here = self.point(uv);
        [0.31, 0.62, 0.0].into_iter().all(|fraction| {
            (self.point(at(axis, fraction * self.size(axis), uv[1 - axis])) - here).norm() <= reach
        })
    }

    /// The unit normal, which is 0 at a pole that is no wider than `reach`.
    pub(super) fn normal(&self, at: Point2, reach: f64) -> Vector {
        let (_, slopes) = self.jet(at);
        let is_pole = |axis| slopes.column(axis).norm() <= reach && self.shrinks(axis, at, reach);
        let normal = unit(slopes.column(0).cross(&slopes.column(1)));
        normal.filter(|_| !(0..2).any(is_pole)).unwrap_or_default()
    }

    /// Whether a few of some points are on it, to within a twentieth of their extent.
    pub fn holds(&self, points: &[Point]) -> bool {
        let reach = ratio::ON_SURFACE * extent(points);
        let is_near = |point: &Point| self.locate(*point).1 <= reach;
        reach == 0.0 || points.iter().step_by(points.len().div_ceil(5)).all(is_near)
    }

    /// The unit normal nearest to a point.
    pub fn normal_near(&self, point: Point) -> Vector {
        let (at, _) = self.locate(point);
        let slope = |axis: usize| {
            self.point(at + Vector2::ith(axis, 10.0 * numeric::DIFFERENCE))
                - self.point(at - Vector2::ith(axis, 10.0 * numeric::DIFFERENCE))
        };
        unit(slope(0).cross(&slope(1))).unwrap_or_default()
    }
}

/// The grid point that is `along` on one axis and `across` on the other.
pub(super) fn at(axis: usize, along: f64, across: f64) -> Point2 {
    if axis == 0 {
        Point2::new(along, across)
    } else {
        Point2::new(across, along)
    }
}
