//! The boxes that other operations cut with.

use crate::error::{Result, require};
use crate::geometry::polygon::lift;
use crate::{Bounds, Plane, Point, Shell, Transform, Vector};

/// The box from a `low` corner to a `high` one, in the coordinates of a frame.
pub(crate) fn block(low: Point, high: Point, frame: &Transform) -> Result<Shell> {
    const FACES: [[usize; 4]; 6] = [
        [3, 2, 1, 0],
        [4, 5, 6, 7],
        [0, 1, 5, 4],
        [1, 2, 6, 5],
        [2, 3, 7, 6],
        [3, 0, 4, 7],
    ];
    require(low < high, "there is nothing of any size to cut")?;
    let level = |z| {
        [
            [low.x, low.y, z],
            [high.x, low.y, z],
            [high.x, high.y, z],
            [low.x, high.y, z],
        ]
    };
    let mut block = Shell::from_indexed([low.z, high.z].into_iter().flat_map(level), FACES)?;
    block.tolerance = Some(block.tolerance());
    block.transform(frame).map(|()| block)
}

/// A box that stands for everything above the plane, as far as `near` can tell.
pub(crate) fn half_space(plane: &Plane, near: &Bounds) -> Result<Shell> {
    let (centre, reach) = (lift(plane.project(near.center())), near.size().norm());
    let floor = plane.offset((plane.signed_distance(near.center()) - reach).max(0.0));
    block(
        centre - Vector::new(reach, reach, 0.0),
        centre + Vector::new(reach, reach, 2.0 * reach),
        &floor.frame(),
    )
}
