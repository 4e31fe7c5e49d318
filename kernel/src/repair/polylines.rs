//! Gives a polyline no two points that are too near, and keeps its shape.
//!
//! A point near the one before it is dropped, if the line then passes within the largest gap of it.
//! Where the line comes back to an earlier point, it is divided.
//!
//! - **Needs:** nothing.
//! - **Fails:** by returning `None`, if a corner that is real lies within the tolerance of the
//!   next.
//! - **Cost:** O(n log n).

use super::options::{Allowance, RepairOptions};
use crate::geometry::distance::segment_distance;
use crate::geometry::tree::Tree;
use crate::tolerance::Precision;
use crate::{Bounds, Point};

/// What a polyline becomes.
pub struct PolylineRepair {
    /// Polylines that continue each other, by the indices of their points. A closed one ends on the
    /// index that it starts with. There are none if the line has no length.
    pub pieces: Vec<Vec<usize>>,
    /// How many points are no longer used.
    pub dropped: usize,
    /// The furthest that the line now passes from one of them.
    pub moved: f64,
}

/// Mends the line through some points.
pub fn mend_polyline(
    points: &[Point],
    precision: Precision,
    options: &RepairOptions,
) -> Option<PolylineRepair> {
    let allowance = Allowance::new(options, precision);
    let tolerance = allowance.criteria.tolerance.length();
    let is_near =
        |a: usize, b: usize| points[a] == points[b] || (points[a] - points[b]).norm() < tolerance;
    let last = points.len().checked_sub(1)?;
    // The ends stay, since other curves may meet them; but ends that are near become one.
    let end = if is_near(0, last) { 0 } else { last };
    let mut kept = vec![0];
    for index in 1..last {
        kept.extend((!is_near(index, kept[kept.len() - 1])).then_some(index));
    }
    while kept.len() > 1 && is_near(end, kept[kept.len() - 1]) {
        kept.pop();
    }
    let stretches = kept.iter().zip(kept.iter().skip(1).chain([&last]));
    let strays = stretches.flat_map(|(&from, &to)| {
        let side = [points[from], points[if to == last { end } else { to }]];
        points[from..=to]
            .iter()
            .map(move |point| segment_distance(side, *point))
    });
    let moved = strays.fold(0.0, f64::max);
    let dropped = points.len() - kept.len() - usize::from(end != 0);
    kept.push(end);
    (moved <= allowance.max_gap).then_some(())?;
    if kept == [0, 0] {
        return Some(PolylineRepair {
            pieces: Vec::new(),
            dropped,
            moved,
        });
    }

    let tree = Tree::new(kept.len(), |i| Bounds::around([points[kept[i]]]));
    let (mut pieces, mut start) = (Vec::new(), 0);
    for at in 2..kept.len() {
        let is_closing = start == 0 && at + 1 == kept.len() && end == 0 && at > 2;
        let mut returns = false;
        tree.overlapping(&Bounds::around([points[kept[at]]]).grown(tolerance), |i| {
            returns |=
                (start + usize::from(is_closing)..at).contains(&i) && is_near(kept[i], kept[at]);
        });
        if returns {
            pieces.push(kept[start..at].to_vec());
            start = at - 1;
        }
    }
    pieces.push(kept[start..].to_vec());
    Some(PolylineRepair {
        pieces,
        dropped,
        moved,
    })
}
