//! Curved surfaces, in grid coordinates: whole numbers fall on lines that are close enough to meet
//! the resolution.
//!
//! A point is located by damped Gauss–Newton steps from the nearest of some seeds (Piegl and Tiller
//! 1997, section 6.1).
//!
//! - **Needs:** the points of the face, if the surface has no bounds.
//! - **Fails:** if there would be too many cells. On a surface that nearly meets itself, the
//!   nearest point found may be only a local one.
//! - **Cost:** linear in the seeds, at most 64 × 64, to build and for each point.

use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::{Matrix3x2, Vector2};

use super::spline::SplineSurface;
use super::surface::Shape;
use super::{Curve, Surface};
use crate::error::Result;
use crate::geometry::unit;
use crate::tolerance::{numeric, ratio};
use crate::{Bounds, Point, Point2, Resolution, Vector};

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

/// An endless line cut to the stretch beside some points of a face of a given `size`, and a little
/// more.
fn bounded(curve: Curve, near: &[Point], size: f64, resolution: &Resolution) -> Result<Curve> {
    if !curve.is_endless() {
        return Ok(curve);
    }
    let feet = near
        .iter()
        .map(|point| curve.nearest_parameter(*point, resolution).unwrap_or(0.0));
    let [low, high] = spread(feet, size / (curve.point(1.0) - curve.point(0.0)).norm());
    curve.trimmed(low, high, true)
}

fn extent(points: &[Point]) -> f64 {
    Bounds::from_points(points.iter().copied()).map_or(0.0, |bounds| bounds.size().norm())
}

/// The range of some values with a margin, which is a little of `scale` even if they are all the
/// same.
fn spread(values: impl Iterator<Item = f64>, scale: f64) -> [f64; 2] {
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    let margin = (ratio::SLIGHT * (high - low)).max(ratio::TYPED * scale);
    [low - margin, high + margin]
}

impl Grid {
    /// A surface without bounds is cut to reach a little beyond the points `near`.
    pub fn over(surface: &Surface, near: &[Point], resolution: &Resolution) -> Result<Self> {
        match surface.shape.clone() {
            Shape::Revolved(curve, origin, axis) => {
                Self::revolved(curve, origin, axis, near, resolution)
            }
            Shape::Extruded(curve, direction) => Self::extruded(curve, direction, near, resolution),
            Shape::Spline(spline) => Self::spline(spline, resolution),
        }
    }

    fn revolved(
        curve: Curve,
        origin: Point,
        axis: Vector,
        near: &[Point],
        resolution: &Resolution,
    ) -> Result<Self> {
        let curve = match curve.is_endless() {
            true => {
                // Each point is first turned into the half-plane of the line.
                let spoke = |point: Point| (point - origin) - axis * axis.dot(&(point - origin));
                let outward = [0.0, 1.0]
                    .into_iter()
                    .find_map(|t| unit(spoke(curve.point(t))))
                    .unwrap_or_default();
                let turned: Vec<Point> = near
                    .iter()
                    .map(|&p| p - spoke(p) + outward * spoke(p).norm())
                    .collect();
                bounded(curve, &turned, extent(near), resolution)?
            }
            false => curve,
        };
        let along = curve.breaks(resolution)?;
        let radius = along
            .iter()
            .map(|&t| axis.cross(&(curve.point(t) - origin)).norm())
            .fold(0.0, f64::max);
        let steps = resolution.segments(radius, TAU)?;
        let around = (0..=steps)
            .map(|step| TAU * step as f64 / steps as f64)
            .collect();
        Self::new(
            Shape::Revolved(curve, origin, axis),
            [around, along],
            resolution,
        )
    }

    fn extruded(
        curve: Curve,
        direction: Vector,
        near: &[Point],
        resolution: &Resolution,
    ) -> Result<Self> {
        let curve = bounded(curve, near, extent(near), resolution)?;
        let across = curve.breaks(resolution)?;
        let own = spread(
            across
                .iter()
                .map(|&t| curve.point(t).coords.dot(&direction)),
            0.0,
        );
        let wanted = spread(
            near.iter().map(|point| point.coords.dot(&direction)),
            extent(near),
        );
        Self::new(
            Shape::Extruded(curve, direction),
            [across, vec![wanted[0] - own[1], wanted[1] - own[0]]],
            resolution,
        )
    }

    fn spline(spline: Arc<SplineSurface>, resolution: &Resolution) -> Result<Self> {
        let range = [0, 1].map(|axis| spline.knots[axis].range());
        let shape = Shape::Spline(spline);
        let lines = [
            shape.lines(range, 0, resolution)?,
            shape.lines(range, 1, resolution)?,
        ];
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
        let middles = (0..across).step_by(across.div_ceil(64)).flat_map(|i| {
            (0..along)
                .step_by(along.div_ceil(64))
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
                .all(|[a, b]| (a - b).norm() <= grid.negligible)
        };
        grid.periodic = [closes(0), closes(1)];
        Ok(grid)
    }

    /// How many cells it has in one direction.
    pub(super) fn size(&self, axis: usize) -> f64 {
        (self.lines[axis].len() - 1) as f64
    }

    pub(super) fn point(&self, at: Point2) -> Point {
        let [u, v] = [0, 1].map(|axis| {
            let t = if self.periodic[axis] {
                at[axis].rem_euclid(self.size(axis))
            } else {
                at[axis]
            };
            let cell = (t as usize).min(self.lines[axis].len() - 2);
            self.lines[axis][cell]
                + (self.lines[axis][cell + 1] - self.lines[axis][cell]) * (t - cell as f64)
        });
        self.shape.point(u, v)
    }

    /// The grid coordinates of the nearest point, by damped Gauss-Newton steps from the nearest
    /// seeds.
    pub(super) fn locate(&self, point: Point) -> Point2 {
        let miss = |at: Point2| (self.point(at) - point).norm();
        let descend = |mut at: Point2| {
            for _ in 0..40 {
                let slope = |axis: usize| {
                    (self.point(at + Vector2::ith(axis, numeric::DIFFERENCE))
                        - self.point(at - Vector2::ith(axis, numeric::DIFFERENCE)))
                        / (2.0 * numeric::DIFFERENCE)
                };
                let jacobian = Matrix3x2::from_columns(&[slope(0), slope(1)]);
                let Some(inverse) = (jacobian.transpose() * jacobian).try_inverse() else {
                    break;
                };
                let step = (inverse * (jacobian.transpose() * (point - self.point(at))))
                    .cap_magnitude(2.0);
                let inside = |to: Point2| {
                    Point2::from([0, 1].map(|i| {
                        if self.periodic[i] {
                            to[i]
                        } else {
                            to[i].clamp(0.0, self.size(i))
                        }
                    }))
                };
                let before = miss(at);
                match [1.0, 0.5, 0.1]
                    .into_iter()
                    .map(|fraction| inside(at + step * fraction))
                    .find(|&to| miss(to) < before)
                {
                    Some(to) if step.amax() > ratio::SAME => at = to,
                    _ => break,
                }
            }
            at
        };
        let mut seeds: Vec<(f64, Point2)> = self
            .seeds
            .iter()
            .map(|(at, seed)| ((seed - point).norm_squared(), *at))
            .collect();
        let tries = seeds.len().min(4);
        seeds.select_nth_unstable_by(tries - 1, |a, b| a.0.total_cmp(&b.0));
        let mut best = seeds[0].1;
        for (_, seed) in &seeds[..tries] {
            best = Some(descend(*seed))
                .filter(|&found| miss(found) < miss(best))
                .unwrap_or(best);
            if miss(best) <= self.negligible {
                break;
            }
        }
        best
    }

    /// The direction in which the surface shrinks to a point at these coordinates, if it does to
    /// within `reach`.
    pub(super) fn pole_axis(&self, uv: Point2, reach: f64) -> Option<usize> {
        let stays = |axis: usize, fraction: f64| {
            (self.point(at(axis, fraction * self.size(axis), uv[1 - axis])) - self.point(uv)).norm()
                <= reach
        };
        (0..2).find(|&axis| {
            [0.0, 0.31, 0.62]
                .into_iter()
                .all(|fraction| stays(axis, fraction))
        })
    }

    /// Whether a few of some points are on it, to within a twentieth of their extent.
    pub fn holds(&self, points: &[Point]) -> bool {
        let reach = ratio::ON_SURFACE * extent(points);
        let is_near = |point: &Point| (self.point(self.locate(*point)) - point).norm() <= reach;
        reach == 0.0 || points.iter().step_by(points.len().div_ceil(5)).all(is_near)
    }

    /// The unit normal nearest to a point.
    pub fn normal_near(&self, point: Point) -> Vector {
        let at = self.locate(point);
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
