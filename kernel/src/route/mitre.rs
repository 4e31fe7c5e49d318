//! The corner of a loft, where its route has one.
//!
//! Each line of the loft ends where it meets its continuation. On the inside that is before the
//! joint, so its last points would lie in the other arm. They are drawn back to the mitre.

use super::pose::Pose;
use crate::error::{Result, require};
use crate::tolerance::angle;
use crate::{Point, Vector};

/// Some points where the route arrives at a station or leaves it, and its pose there.
pub(super) type Row = (Pose, Vec<Point>);

/// One row for the two at a joint: each point where the lines through its two meet.
pub(super) fn mitre((arriving, before): &Row, (leaving, after): &Row) -> Result<Vec<Point>> {
    require(
        arriving.forward.dot(&leaving.forward) > -angle::NEARLY_PARALLEL,
        "a path must not turn straight back",
    )?;
    let (sum, bend) = (
        arriving.forward + leaving.forward,
        arriving.forward - leaving.forward,
    );
    let meeting = |(a, b): (&Point, &Point)| {
        a + ((b - a) + bend * ((b - a).dot(&sum) / sum.norm_squared())) / 2.0
    };
    Ok(before.iter().zip(after).map(meeting).collect())
}

/// Moves each point that a mitre has cut off onto it.
///
/// `rows` are stations with their points, from the mitre on, in the direction `away`. `square` is
/// what the first of them would be with no mitre.
pub(super) fn draw_back<'a>(
    mut rows: impl Iterator<Item = &'a mut (f64, Vec<Point>)>,
    square: &[Point],
    away: Vector,
) {
    let Some((joint, mitre)) = rows.next() else {
        return;
    };
    let mut lines = Vec::from_iter(0..square.len());
    for (station, points) in rows {
        // Further on, a line may come back behind the mitre by a bend of its own.
        let is_near =
            |i: usize| (*station - *joint).abs() < 2.0 * (mitre[i] - square[i]).dot(&away);
        lines.retain(|&i| is_near(i) && (points[i] - mitre[i]).dot(&away) < 0.0);
        if lines.is_empty() {
            break;
        }
        lines.iter().for_each(|&i| points[i] = mitre[i]);
    }
}
