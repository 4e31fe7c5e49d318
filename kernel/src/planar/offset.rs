//! Rings that wind counter-clockwise around the offset of a region (Chen and McMains 2005).
//!
//! Each side sweeps a rectangle, and each corner that opens up a sector or a mitre. The rings are
//! the sum of their borders and the region's own, so where two sides overlap they lead back through
//! the corner. Sides that are long enough are cut at their crossing instead, which covers the same
//! ground and leaves the overlay nothing to do.
//!
//! - **Needs:** rings with the region on their left, and no side of length 0.
//! - **Fails:** if a point is out of range, or the arcs need too many samples.
//! - **Cost:** O(n).

use nalgebra::Vector2;

use crate::build::sin_cos;
use crate::error::{Result, require};
use crate::geometry::checked;
use crate::geometry::overlay::Region;
use crate::geometry::polygon::lift;
use crate::tolerance::ratio;
use crate::{Point2, Resolution};

#[derive(Clone, Copy)]
pub(super) enum Corners<'a> {
    Round(&'a Resolution),
    Mitred,
}

pub(super) fn rings<'a>(
    rings: impl Iterator<Item = &'a Vec<Point2>>,
    distance: f64,
    corners: Corners,
) -> Result<Region> {
    require(distance.is_finite(), "a distance must be finite")?;
    let moved = |ring: &Vec<Point2>| {
        let mut points = Vec::with_capacity(2 * ring.len());
        for i in 0..ring.len() {
            let around = [i + ring.len() - 1, i, i + 1].map(|at| ring[at % ring.len()]);
            add_corner(&mut points, around, distance, corners)?;
            if let Corners::Round(resolution) = corners {
                resolution.allow((points.len() - i) as f64)?;
            }
        }
        points
            .iter()
            .try_for_each(|point| checked(lift(*point)).map(drop))?;
        Ok(points)
    };
    rings.map(moved).collect()
}

fn add_corner(
    points: &mut Vec<Point2>,
    [before, corner, after]: [Point2; 3],
    distance: f64,
    corners: Corners,
) -> Result<()> {
    let sides = [corner - before, after - corner];
    let [arriving, leaving] = sides.map(|side| side.normalize());
    let [first, last] = [arriving, leaving].map(|way| Vector2::new(way.y, -way.x) * distance);
    let turn = arriving.perp(&leaving).atan2(arriving.dot(&leaving));
    let (sin, cos) = (turn.abs() / 2.0).sin_cos();
    let mitre = corner + (first + last) / (1.0 + arriving.dot(&leaving));
    if turn * distance <= 0.0 {
        let room = sides[0].norm().min(sides[1].norm()) / 2.0;
        match distance.abs() * sin <= room * cos {
            true => points.push(mitre),
            false => points.extend([corner + first, corner, corner + last]),
        }
        return Ok(());
    }
    match corners {
        Corners::Mitred if cos * ratio::MITRE >= 1.0 => points.push(mitre),
        Corners::Mitred => {
            let beyond = distance.abs() * (ratio::MITRE - cos) / sin;
            points.extend([
                corner + first + arriving * beyond,
                corner + last - leaving * beyond,
            ]);
        }
        Corners::Round(resolution) => {
            let steps = resolution.segments(distance, turn)?;
            let turned = |step: usize| {
                let (sin, cos) = sin_cos(turn.abs() * step as f64 / steps as f64);
                corner + first * cos + arriving * (distance.abs() * sin)
            };
            points.extend((0..steps).map(turned).chain([corner + last]));
        }
    }
    Ok(())
}
