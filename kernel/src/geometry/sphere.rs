//! Arcs and patches of the unit sphere, whose points are the normals of a round edge or corner.
//!
//! A patch is the convex hull of its points and the pole opposite them, less the triangles at that
//! pole. That is their Delaunay triangulation on the sphere.
//!
//! - **Needs:** unit vectors, and patches that are convex.
//! - **Fails:** never. A patch always has exactly the rim that it was given.
//! - **Cost:** O(k log k) for k points, and a test of each against each wall.

use std::f64::consts::TAU;

use super::hull::convex_hull;
use super::polygon::vector_area;
use super::{perpendicular, unit};
use crate::collections::{cancel_opposites, cyclic_pairs, simple_cycles};
use crate::tolerance::ratio;
use crate::{Point, Vector};

/// The angle between unit vectors, accurate also where it is small.
pub(crate) fn angle_between(a: &Vector, b: &Vector) -> f64 {
    a.cross(b).norm().atan2(a.dot(b))
}

/// How many steps of at most `step` radians lead from one direction to another.
pub(crate) fn steps_between(from: &Vector, to: &Vector, step: f64) -> usize {
    (angle_between(from, to) / step - ratio::WRITTEN)
        .ceil()
        .max(1.0) as usize
}

/// Even steps of at most `step` radians; see [`arc_of`].
pub(crate) fn arc(from: Vector, to: Vector, step: f64) -> Vec<Vector> {
    arc_of(steps_between(&from, &to, step), [from, to])
}

/// So many even steps between two directions that are not opposite. The ends are those given, and
/// the way back has the same points, to the bit.
pub(crate) fn arc_of(count: usize, [from, to]: [Vector; 2]) -> Vec<Vector> {
    let turn = angle_between(&from, &to);
    let share = |steps: usize| (turn * steps as f64 / count as f64).sin() / turn.sin();
    let inner = (1..count).map(|i| from * share(count - i) + to * share(i));
    [from].into_iter().chain(inner).chain([to]).collect()
}

/// Points about `step` apart, in circles around `axis` that reach as far as the `rim`. They keep
/// half a step behind each plane through the centre that has one of the `walls` as its normal.
pub(crate) fn filling(axis: Vector, rim: &[Vector], walls: &[Vector], step: f64) -> Vec<Vector> {
    let least = rim.iter().map(|own| own.dot(&axis)).fold(1.0, f64::min);
    let (x, clearance) = (perpendicular(&axis), (step / 2.0).sin());
    let (y, mut points) = (axis.cross(&x), Vec::new());
    for circle in 0..=(least.max(-1.0).acos() / step) as usize {
        let (sin, cos) = (circle as f64 * step).sin_cos();
        let count = (TAU * sin / step).ceil().max(1.0);
        let around = (0..count as usize).map(|i| (TAU * i as f64 / count).sin_cos());
        let all = around.map(|(across, along)| axis * cos + (x * along + y * across) * sin);
        points.extend(all.filter(|own| walls.iter().all(|wall| own.dot(wall) <= -clearance)));
    }
    points
}

/// The points of the patch within a rim of arcs, which start with those of the rim, and its
/// triangles, which run along the rim in its direction.
pub(crate) fn patch(rim: Vec<Vector>, step: f64) -> (Vec<Vector>, Vec<[u32; 3]>) {
    let count = rim.len() as u32;
    let (mut points, mut triangles) = (rim, Vec::new());
    if let Some(axis) = unit(points.iter().sum()).filter(|_| count > 3) {
        let area = vector_area(points.iter().map(|&own| Point::from(own)));
        let way = area.dot(&axis).signum();
        let walls = cyclic_pairs(&points).filter_map(|(a, b)| unit(b.cross(&a) * way));
        let inner = filling(axis, &points, &Vec::from_iter(walls), step);
        points.extend(inner);
        let all = Vec::from_iter(points.iter().chain([&-axis]).map(|&own| Point::from(own)));
        triangles = convex_hull(&all, 0.0).unwrap_or_default();
        triangles.retain(|own| !own.contains(&(points.len() as u32)));
        triangles
            .iter_mut()
            .filter(|_| way < 0.0)
            .for_each(|own| own.reverse());
    }
    // What is too thin for its hull to reach the rim is closed with slivers.
    let covered = triangles
        .iter()
        .flat_map(|&[a, b, c]| [(b, a), (c, b), (a, c)]);
    let gaps = cancel_opposites((0..count).map(|i| (i, (i + 1) % count)).chain(covered));
    for gap in simple_cycles(&gaps) {
        triangles.extend(gap[1..].windows(2).map(|side| [gap[0], side[0], side[1]]));
    }
    (points, triangles)
}
