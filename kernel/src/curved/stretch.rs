//! The stretch of a surface that one face needs. One that has no bounds is cut to reach a little
//! beyond the face, and a surface of revolution ends where it meets its axis.
//!
//! - **Needs:** the loops of the face.
//! - **Fails:** if a curve would need too many samples.
//! - **Cost:** linear in the points of the loops.

use std::f64::consts::TAU;

use super::piece::Basis;
use super::surface::{Range, Shape};
use super::{Curve, Surface};
use crate::collections::{Set, cyclic_pairs};
use crate::error::Result;
use crate::geometry::distance::segment_distance;
use crate::geometry::{perpendicular, point_key, unit};
use crate::tolerance::ratio;
use crate::{Bounds, Point, Resolution, Vector};

/// A shape with bounds, and its range. The face may have the other side as its front.
pub(super) fn stretch(
    surface: &Surface,
    loops: &[&[Point]],
    is_reversed: bool,
    resolution: &Resolution,
) -> Result<(Shape, Range)> {
    let turned = surface
        .is_sphere
        .then(|| away_from_poles(&surface.shape, loops));
    of_shape(
        turned.flatten().as_ref().unwrap_or(&surface.shape),
        loops,
        is_reversed,
        resolution,
    )
}

fn of_shape(
    shape: &Shape,
    loops: &[&[Point]],
    is_reversed: bool,
    resolution: &Resolution,
) -> Result<(Shape, Range)> {
    match shape {
        Shape::Revolved(curve, origin, axis) => {
            let curve = match curve.is_endless() {
                true => meridian(curve, *origin, *axis, loops, resolution)?,
                false => lobe(
                    curve,
                    *origin,
                    *axis,
                    &loops.concat(),
                    is_reversed,
                    resolution,
                )?,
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
            let (basis, range) = of_shape(basis, loops, is_reversed, resolution)?;
            Ok((Shape::Offset(Box::new(basis), *distance), range))
        }
    }
}

/// The same sphere about another axis, if a side of a loop passes so near to a pole that it would
/// sweep round that. A loop with a seam keeps the poles that it was made for.
fn away_from_poles(sphere: &Shape, loops: &[&[Point]]) -> Option<Shape> {
    let Shape::Revolved(meridian, centre, axis) = sphere else {
        return None;
    };
    let radius = (meridian.point(0.0) - centre).norm();
    let sides = || loops.iter().flat_map(|ring| cyclic_pairs(ring));
    let reach = |axis: &Vector, point: Point| axis.cross(&(point - centre)).norm();
    let sweeps = |(a, b): (Point, Point)| {
        let nearest = reach(axis, a).min(reach(axis, b));
        nearest > ratio::TYPED * radius && nearest < (b - a).norm()
    };
    if !sides().any(sweeps) {
        return None;
    }
    let keys = || sides().map(|(a, b)| [a, b].map(|end| point_key(&end)));
    let all: Set<_> = keys().collect();
    if keys().any(|[a, b]| a != b && all.contains(&[b, a])) {
        return None;
    }
    // The axes of a cube: through its faces, its edges and its corners.
    let steps = (14..27).map(|i| [i / 9, i / 3 % 3, i % 3].map(|own| f64::from(own - 1)));
    let clearance = |axis: &Vector| sides().map(|(a, _)| reach(axis, a)).fold(radius, f64::min);
    let axes = steps.filter_map(|step| unit(step.into()));
    let axis = axes.max_by(|a, b| clearance(a).total_cmp(&clearance(b)))?;
    let circle = Curve::ellipse(*centre, -axis * radius, perpendicular(&axis) * radius);
    let meridian = circle.and_then(|circle| circle.trimmed(0.0, TAU / 2.0, true));
    Some(Shape::Revolved(meridian.ok()?, *centre, axis))
}

/// A curve that meets its axis sweeps a lobe between each two such points, as does a torus whose
/// tube is wider than its ring. This is the part that sweeps the one with some points on it.
fn lobe(
    curve: &Curve,
    origin: Point,
    axis: Vector,
    near: &[Point],
    is_reversed: bool,
    resolution: &Resolution,
) -> Result<Curve> {
    let spoke = |point: Point| (point - origin) - axis * axis.dot(&(point - origin));
    let resolution = &resolution.for_searching();
    let breaks = curve.breaks(resolution)?;
    let spokes = Vec::from_iter(breaks.iter().map(|&t| spoke(curve.point(t))));
    let longest = spokes.iter().map(Vector::norm).fold(0.0, f64::max);
    let is_on_axis = |own: &Vector| own.norm() <= ratio::TYPED * longest;
    let (mut tips, [first, last]) = (Vec::new(), curve.range());
    let mut has_crossed = false;
    for (ends, own) in breaks.windows(2).zip(spokes.windows(2)) {
        let crosses = own[0].dot(&own[1]) < 0.0;
        if !std::mem::replace(&mut has_crossed, crosses) && !crosses && is_on_axis(&own[0]) {
            tips.push(ends[0]);
        } else if crosses {
            let halved = |[low, high]: [f64; 2], _| match (low + high) / 2.0 {
                middle if spoke(curve.point(middle)).dot(&own[0]) > 0.0 => [middle, high],
                middle => [low, middle],
            };
            let [tip, _] = (0..f64::MANTISSA_DIGITS).fold([ends[0], ends[1]], halved);
            tips.extend(is_on_axis(&spoke(curve.point(tip))).then_some(tip));
        }
    }
    if near.is_empty() || tips.iter().all(|tip| *tip == first && !curve.is_closed()) {
        return Ok(curve.clone());
    } else if curve.is_closed() {
        tips.push(tips[0] + (last - first));
    } else {
        tips.insert(0, first);
        tips.push(last);
    }
    let probes = Vec::from_iter(near.iter().copied().step_by(near.len().div_ceil(16)));
    let rise = |point: Point| Point::new(spoke(point).norm(), axis.dot(&(point - origin)), 0.0);
    let mut lobes = Vec::new();
    let has_length = |ends: &&[f64]| ends[1] - ends[0] > ratio::TYPED * (last - first);
    for ends in tips.windows(2).filter(has_length) {
        let part = curve.trimmed(ends[0], ends[1], true)?;
        let line = part.sample(resolution)?;
        let distance = |point: Point, seen: &dyn Fn(Point) -> Point| {
            let sides = line.windows(2).map(|own| [seen(own[0]), seen(own[1])]);
            let each = sides.map(|side| segment_distance(side, seen(point)));
            each.fold(f64::MAX, f64::min)
        };
        let misfit = probes
            .iter()
            .map(|&at| distance(at, &rise))
            .fold(0.0, f64::max);
        let gap = probes
            .iter()
            .map(|&at| distance(at, &|own| own))
            .fold(f64::MAX, f64::min);
        // The samples stray from the curve, by less than half a step.
        let step = line.windows(2).map(|own| (own[1] - own[0]).norm());
        let stray = (step.fold(0.0, f64::max) * resolution.angle() / 2.0).min(resolution.chord());
        // Two lobes of a circle may be one sphere. The face then starts at its own.
        let mut merit = misfit + ratio::ROUGH * gap;
        // A face with nothing but a tip is a whole solid, and so faces outward.
        if probes.iter().all(|&at| is_on_axis(&spoke(at))) {
            let rises = axis.dot(&(line[line.len() - 1] - line[0])) > 0.0;
            merit = f64::from(rises == is_reversed);
        }
        lobes.extend((misfit <= 2.0 * stray + ratio::ROUGH * longest).then_some((merit, part)));
    }
    let best = lobes.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
    Ok(best.map_or_else(|| curve.clone(), |(_, part)| part))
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
