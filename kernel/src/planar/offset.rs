//! The offset of regions, by winding numbers (Chen and McMains 2005).
//!
//! Each side sweeps a rectangle, and each corner that opens up a sector or a mitre. What they
//! [cover](super::cover) is added or taken away. Where two rectangles overlap, their border leads
//! back through the corner. Sides that are long enough are cut at their crossing instead, which
//! covers the same ground and leaves the overlay nothing to do.
//!
//! - **Needs:** regions that are apart.
//! - **Fails:** if a point is out of range, or the arcs need too many samples.
//! - **Cost:** O(n), and that of the cover.

use std::f64::consts::TAU;
use std::ops::Range;

use nalgebra::Vector2;

use super::cover::{cover, filled};
use crate::build::sin_cos;
use crate::error::{Result, require};
use crate::geometry::checked;
use crate::geometry::overlay::Region;
use crate::geometry::polygon::lift;
use crate::tolerance::ratio;
use crate::{Bounds, Point2, Profile, Resolution};

#[derive(Clone, Copy)]
pub(super) enum Corners<'a> {
    Round(&'a Resolution),
    Mitred,
}

pub(super) fn of(regions: Vec<Profile>, distance: f64, corners: Corners) -> Result<Vec<Profile>> {
    require(distance.is_finite(), "a distance must be finite")?;
    let mut rings = Vec::from_iter(regions.into_iter().flat_map(|own| own.rings));
    if let Some(bounds) = Bounds::from_points(rings.iter().flatten().copied().map(lift)) {
        let reach = bounds.grown(ratio::MITRE * distance.abs());
        checked(reach.min).and(checked(reach.max))?;
    }
    let numbered = rings
        .iter()
        .flat_map(|ring| (0..ring.len()).map(move |i| Side { ring, index: i }));
    let sides = Vec::from_iter(numbered);
    let step = match corners {
        Corners::Mitred => None,
        Corners::Round(resolution) => {
            let step = TAU / resolution.segments(distance, TAU)? as f64;
            let opening = sides
                .iter()
                .map(|side| (side.turn() * distance.signum()).max(0.0));
            resolution.allow(opening.sum::<f64>() / step)?;
            Some(step)
        }
    };
    let border = |run: Range<usize>| -> Region {
        let runs = sides[run].chunk_by(|_, next| next.index > 0);
        runs.map(|run| band(run, distance, step)).collect()
    };
    for mut ring in cover(0..sides.len(), &border)
        .into_iter()
        .flat_map(|own| own.rings)
    {
        if distance < 0.0 {
            ring.reverse();
        }
        rings.push(ring);
    }
    Ok(filled(&rings))
}

/// A side of a ring, with the corner that it ends in.
#[derive(Clone, Copy)]
struct Side<'a> {
    ring: &'a [Point2],
    index: usize,
}

impl Side<'_> {
    /// Its start, its end, and the end of the next.
    fn points(self) -> [Point2; 3] {
        [0, 1, 2].map(|ahead| self.ring[(self.index + ahead) % self.ring.len()])
    }

    fn turn(self) -> f64 {
        let [a, b, c] = self.points();
        (b - a).perp(&(c - b)).atan2((b - a).dot(&(c - b)))
    }
}

fn right_of(way: Vector2<f64>) -> Vector2<f64> {
    Vector2::new(way.y, -way.x).normalize()
}

/// The border of what some sides in a row sweep, counter-clockwise. Corners are round in such
/// steps, or else mitred.
fn band(run: &[Side], distance: f64, step: Option<f64>) -> Vec<Point2> {
    let [start, next, _] = run[0].points();
    let mut points = vec![start, start + right_of(next - start) * distance];
    for (i, side) in run.iter().enumerate() {
        add_corner(&mut points, *side, distance, step, i + 1 < run.len());
    }
    points.extend(run.iter().rev().map(|side| side.points()[1]));
    if distance < 0.0 {
        points.reverse();
    }
    points
}

fn add_corner(
    points: &mut Vec<Point2>,
    side: Side,
    distance: f64,
    step: Option<f64>,
    goes_on: bool,
) {
    let ([before, corner, after], turn) = (side.points(), side.turn());
    let sides = [corner - before, after - corner];
    let [arriving, leaving] = sides.map(|side| side.normalize());
    let [first, last] = sides.map(|side| right_of(side) * distance);
    let (sin, cos) = (turn.abs() / 2.0).sin_cos();
    let mitre = corner + (first + last) / (1.0 + arriving.dot(&leaving));
    let has_room = distance.abs() * sin <= sides[0].norm().min(sides[1].norm()) / 2.0 * cos;
    match (turn * distance > 0.0, step) {
        (false, _) if !goes_on => points.push(corner + first),
        (false, _) if has_room => points.push(mitre),
        (false, _) => points.extend([corner + first, corner, corner + last]),
        (true, None) if cos * ratio::MITRE >= 1.0 => points.extend([mitre, corner + last]),
        (true, None) => {
            let beyond = distance.abs() * (ratio::MITRE - cos) / sin;
            points.extend(
                [first + arriving * beyond, last - leaving * beyond, last].map(|own| corner + own),
            );
        }
        (true, Some(step)) => {
            let count = (turn.abs() / step - ratio::WRITTEN).ceil().max(1.0);
            let turned = |i: usize| {
                let (sin, cos) = sin_cos(turn.abs() * i as f64 / count);
                corner + first * cos + arriving * (distance.abs() * sin)
            };
            points.extend((0..count as usize).map(turned).chain([corner + last]));
        }
    }
}
