//! Parts the sides of loops that cross only a little in the grid.
//!
//! Where two edges of a face are tangent, as where a fillet runs out, their samples may pass each
//! other. A corner that has gone over a side is moved back across it. That only decides which
//! vertices are joined: they stay where they are in space.
//!
//! - **Needs:** nothing.
//! - **Fails:** by leaving the crossings that are deep, or that outlast a few rounds.
//! - **Cost:** O(n log n) for each round, and quadratic in the sides whose boxes overlap.

use crate::geometry::distance::{along, segment_parameter};
use crate::geometry::polygon::lift;
use crate::geometry::predicates::{crossing, orient2d};
use crate::geometry::tree::Tree;
use crate::tolerance::ratio;
use crate::{Bounds, Point2};

const MOST_ROUNDS: usize = 16;

/// Moves corners by at most `reach` each time. Returns whether that took away all crossings, and
/// there were any.
pub(super) fn untangle(corners: &mut [Point2], edges: &[(u32, u32)], reach: f64) -> bool {
    let ends = |side: usize| [edges[side].0 as usize, edges[side].1 as usize];
    let swept = (0..edges.len()).map(|side| ends(side).map(|end| corners[end] - corners[0]));
    let area: f64 = swept.map(|[a, b]| a.perp(&b)).sum();
    for round in 0..MOST_ROUNDS {
        let line = |corners: &[Point2], side: usize| ends(side).map(|end| corners[end]);
        let around = |side: usize| Bounds::around(line(corners, side).map(lift));
        let (tree, mut pairs) = (Tree::new(edges.len(), around), Vec::new());
        for side in 0..edges.len() {
            tree.overlapping(&around(side), |other| {
                let crosses = || crossing(line(corners, side), line(corners, other)).is_some();
                pairs.extend((side < other && crosses()).then_some([side, other]));
            });
        }
        if pairs.is_empty() || pairs.len() > edges.len() {
            return pairs.is_empty() && round > 0;
        }
        for [first, second] in pairs {
            if crossing(line(corners, first), line(corners, second)).is_none() {
                continue;
            }
            let ways = [[first, second], [second, first]].map(|[own, other]| {
                let ([a, b], [from, to]) = (line(corners, other), ends(own));
                let is_outside = orient2d(a, b, corners[from]) * area < 0.0;
                let (end, other) = (if is_outside { from } else { to }, [a, b].map(lift));
                let foot = along(other, segment_parameter(other, lift(corners[end])));
                (end, foot.xy() - corners[end])
            });
            match ways
                .into_iter()
                .min_by(|a, b| a.1.norm().total_cmp(&b.1.norm()))
            {
                Some((end, way)) if way.norm() > 0.0 && way.norm() <= reach => {
                    corners[end] += way * (1.0 + ratio::SLIGHT.max(ratio::SAME / way.norm()))
                }
                _ => return false,
            }
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collections::cyclic_pairs;

    #[test]
    fn the_end_of_a_cusp_is_brought_back_over_its_long_side() {
        let spike = [
            [0.0, 0.0],
            [9.0, 0.0],
            [8.0, -3e-4],
            [7.0, -2e-4],
            [6.0, 1e-5],
            [0.0, 1.0],
        ];
        for is_reversed in [false, true] {
            let mut corners = spike.map(Point2::from);
            let mut ring = [0, 1, 2, 3, 4, 5];
            if is_reversed {
                ring.reverse();
            }
            let edges = Vec::from_iter(cyclic_pairs(&ring));
            assert!(!untangle(&mut corners.clone(), &edges, 1e-6));
            assert!(untangle(&mut corners, &edges, 0.3));
            assert!(corners[2..].iter().all(|at| at.y > 0.0));
            assert!(!untangle(&mut corners, &edges, 0.3));
        }
    }
}
