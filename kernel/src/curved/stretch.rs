//! The stretch of a surface that one face needs. One that has no bounds is cut to reach a little
//! beyond the face, but a cone never beyond its tip.
//!
//! - **Needs:** the loops of the face.
//! - **Fails:** if a curve would need too many samples.
//! - **Cost:** linear in the points of the loops.

use std::f64::consts::TAU;

use super::piece::Basis;
use super::surface::{Range, Shape};
use super::{Curve, Surface};
use crate::collections::cyclic_pairs;
use crate::error::Result;
use crate::geometry::unit;
use crate::tolerance::ratio;
use crate::{Bounds, Point, Resolution, Vector};

/// A shape with bounds, and its range.
pub(super) fn stretch(
    surface: &Surface,
    loops: &[&[Point]],
    resolution: &Resolution,
) -> Result<(Shape, Range)> {
    of_shape(&surface.shape, loops, resolution)
}

fn of_shape(shape: &Shape, loops: &[&[Point]], resolution: &Resolution) -> Result<(Shape, Range)> {
    match shape {
        Shape::Revolved(curve, origin, axis) => {
            let curve = match curve.is_endless() {
                true => meridian(curve, *origin, *axis, loops, resolution)?,
                false => curve.clone(),
            };
            let range = [[0.0, TAU], curve.range()];
            Ok((Shape::Revolved(curve, *origin, *axis), range))
        }
        Shape::Extruded(curve, direction) => {
            let (near, mut curve) = (loops.concat(), curve.clone());
            if curve.is_endless() {
                let [low, high] = beside(&curve, &near, extent(&near), resolution);
                curve = curve.trimmed(low, high, true)?;
            }
            let height = |point: Point| point.coords.dot(direction);
            let breaks = curve.breaks(resolution)?;
            let own = spread(breaks.iter().map(|&t| height(curve.point(t))), 0.0);
            let wanted = spread(near.iter().copied().map(height), extent(&near));
            let range = [curve.range(), [wanted[0] - own[1], wanted[1] - own[0]]];
            Ok((Shape::Extruded(curve, *direction), range))
        }
        Shape::Spline(spline) => Ok((shape.clone(), [0, 1].map(|i| spline.knots[i].range()))),
        Shape::Offset(basis, distance) => {
            let (basis, range) = of_shape(basis, loops, resolution)?;
            Ok((Shape::Offset(Box::new(basis), *distance), range))
        }
    }
}

/// The part of an endless curve that sweeps a face as it turns about an axis.
fn meridian(
    curve: &Curve,
    origin: Point,
    axis: Vector,
    loops: &[&[Point]],
    resolution: &Resolution,
) -> Result<Curve> {
    let near = loops.concat();
    let spoke = |point: Point| (point - origin) - axis * axis.dot(&(point - origin));
    // The parameter at which a line meets the axis.
    let tip = Some(&curve.pieces[0].basis).and_then(|basis| {
        let Basis::Line([a, b]) = *basis else {
            return None;
        };
        let (start, step) = (spoke(a), spoke(b) - spoke(a));
        let t = -start.dot(&step) / step.norm_squared();
        let meets = (start + step * t).norm() <= ratio::WRITTEN * extent(&near).max(start.norm());
        (meets && step.norm() > ratio::SAME * (b - a).norm()).then_some(t)
    });
    // Of the two cones that meet there, the face is on the one that its points are beside.
    let sample = tip.map_or(0.0, |tip| {
        let rise = axis.dot(&curve.jet(tip).1);
        let height: f64 = near
            .iter()
            .map(|at| axis.dot(&(at - curve.point(tip))))
            .sum();
        let is_flat = rise.abs() <= ratio::SAME * curve.jet(tip).1.norm();
        let is_before = if is_flat {
            tip > 0.0
        } else {
            height * rise < 0.0
        };
        tip + (1.0 + tip.abs()) * if is_before { -1.0 } else { 1.0 }
    });
    // Each point is turned into the half-plane of the curve.
    let outward = [sample, 1.0]
        .into_iter()
        .find_map(|t| unit(spoke(curve.point(t))))
        .unwrap_or_default();
    let turned = near
        .iter()
        .map(|&at| at - spoke(at) + outward * spoke(at).norm());
    let [mut low, mut high] = beside(curve, &Vec::from_iter(turned), extent(&near), resolution);
    if let Some(tip) = tip {
        let goes_round = |ring: &&&[Point]| {
            let turn = |(a, b): (Point, Point)| {
                let (a, b) = (spoke(a), spoke(b));
                axis.dot(&a.cross(&b)).atan2(a.dot(&b))
            };
            cyclic_pairs(ring).map(turn).sum::<f64>().abs() > TAU / 2.0
        };
        // With one loop round it, the face goes on to the tip, whether or not a loop says so.
        let has_tip = loops.iter().filter(goes_round).count() == 1;
        match sample > tip {
            true if has_tip || low < tip => low = tip,
            false if has_tip || high > tip => high = tip,
            _ => {}
        }
    }
    curve.trimmed(low, high, true)
}

/// The range of an endless curve that is beside some points of a face of a given `size`, and a
/// little more.
fn beside(curve: &Curve, near: &[Point], size: f64, resolution: &Resolution) -> [f64; 2] {
    let feet = near
        .iter()
        .map(|point| curve.nearest_parameter(*point, resolution).unwrap_or(0.0));
    spread(feet, size / (curve.point(1.0) - curve.point(0.0)).norm())
}

pub(super) fn extent(points: &[Point]) -> f64 {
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
