//! Triangulates a rim in space.
//!
//! The dynamic programme of Barequet and Sharir (1995) gives the triangles of least area. Edges
//! that the shell has already are avoided.
//!
//! - **Needs:** a simple cycle of three or more corners.
//! - **Fails:** never, though the triangles may cross each other.
//! - **Cost:** O(n³) time and O(n²) memory up to [`LONGEST_SEARCH`] corners. A longer rim is halved
//!   at its shortest diameter first.

use crate::Point;
use crate::collections::Set;
use crate::tolerance::{angle, ratio};

/// The least-area search is cubic; longer rims are first cut in two.
const LONGEST_SEARCH: usize = 120;

/// Adds the triangles across a rim, avoiding the edges that are `taken`.
pub(crate) fn span(
    rim: &[u32],
    points: &[Point],
    taken: &Set<(u32, u32)>,
    triangles: &mut Vec<[u32; 3]>,
) {
    let count = rim.len();
    debug_assert!(count >= 3);
    let at = |i: usize| points[rim[i] as usize];
    let toll = |i: usize, j: usize| {
        if j > i + 1 && j - i < count - 1 && taken.contains(&(rim[i], rim[j])) {
            1e100
        } else {
            0.0
        }
    };
    if count > LONGEST_SEARCH {
        let length = |i: usize| (at(i) - at(i + count / 2)).norm() + toll(i, i + count / 2);
        let from = (0..count / 2)
            .min_by(|&a, &b| length(a).total_cmp(&length(b)))
            .unwrap_or(0);
        span(&rim[from..=from + count / 2], points, taken, triangles);
        return span(
            &[&rim[from + count / 2..], &rim[..=from]].concat(),
            points,
            taken,
            triangles,
        );
    }
    // For each stretch of the rim: the least cost of closing it with a chord, and the apex over
    // that chord.
    let mut best = vec![(0.0, 0); count * count];
    for (i, j) in (2..count).flat_map(|length| (0..count - length).map(move |i| (i, i + length))) {
        let cost = |k: usize| {
            let (u, v) = (at(k) - at(i), at(j) - at(i));
            let (area, size) = (u.cross(&v).norm(), u.norm_squared() + v.norm_squared());
            // Among equal areas short sides win, and a triangle with no area is a last resort.
            best[i * count + k].0
                + best[k * count + j].0
                + area
                + size
                    * if area > angle::STRAIGHT * size {
                        ratio::WRITTEN
                    } else {
                        1e3
                    }
        };
        let (least, apex) = (i + 1..j)
            .map(|k| (cost(k), k))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((0.0, i + 1));
        best[i * count + j] = (least + toll(i, j), apex);
    }
    let mut pending = vec![(0, count - 1)];
    while let Some((i, j)) = pending.pop() {
        if j > i + 1 {
            let apex = best[i * count + j].1;
            triangles.push([rim[i], rim[apex], rim[j]]);
            pending.extend([(i, apex), (apex, j)]);
        }
    }
}
