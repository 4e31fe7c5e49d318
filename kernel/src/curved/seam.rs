//! A way across a band that goes round its surface, for where a straight one would cross a loop.
//!
//! Several turns of the band are laid side by side and triangulated. The seam is the shortest way
//! through the middles of the edges that are no sides of loops. Being shortest, it does not cross
//! itself a turn later.
//!
//! - **Needs:** loops that do not cross.
//! - **Fails:** by finding none.
//! - **Cost:** O(n log n).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use nalgebra::Vector2;

use crate::Point2;
use crate::collections::{Map, Set, cyclic_pairs};
use crate::geometry::predicates::crossing;
use crate::triangulate::delaunay::constrained;

/// So many turns are laid out on each side of the seam.
const TURNS: i32 = 2;

/// The loops of a band in the grid. The seam joins the first corners of its rims.
pub(super) struct Band {
    /// The first ends `shift` away from where it starts, and the second as far the other way.
    pub rims: [Vec<Point2>; 2],
    pub holes: Vec<Vec<Point2>>,
    pub shift: Vector2<f64>,
}

/// The corners of a seam between its ends.
pub(super) struct Detour {
    pub corners: Vec<Point2>,
    /// How far from the given end it ends, in whole turns.
    pub shift: Vector2<f64>,
}

impl Band {
    /// The corners of all turns, and the sides of the loops. Each rim is one row.
    fn unrolled(&self) -> (Vec<Point2>, Vec<(u32, u32)>) {
        let (mut points, mut sides) = (Vec::new(), Vec::new());
        for (rim, way) in self.rims.iter().zip([1.0, -1.0]) {
            let first = points.len() as u32;
            for turn in -TURNS..=TURNS {
                points.extend(
                    rim.iter()
                        .map(|at| at + self.shift * (way * f64::from(turn))),
                );
            }
            sides.extend((first + 1..points.len() as u32).map(|to| (to - 1, to)));
        }
        for (hole, turn) in self
            .holes
            .iter()
            .flat_map(|own| (-TURNS..=TURNS).map(move |turn| (own, turn)))
        {
            let corners = Vec::from_iter((points.len() as u32..).take(hole.len()));
            points.extend(hole.iter().map(|at| at + self.shift * f64::from(turn)));
            sides.extend(cyclic_pairs(&corners));
        }
        (points, sides)
    }

    /// `None` if the straight way is clear, or there is none.
    pub fn detour(&self) -> Option<Detour> {
        let (points, sides) = self.unrolled();
        let at = |corner: u32| points[corner as usize];
        let straight = [self.rims[0][0], self.rims[1][0]];
        let is_crossed = |&(a, b): &(u32, u32)| crossing(straight, [at(a), at(b)]).is_some();
        sides.iter().any(is_crossed).then_some(())?;

        let (lengths, count) = (
            self.rims.each_ref().map(|own| own.len() as u32),
            2 * TURNS as u32 + 1,
        );
        let start = lengths[0] * TURNS as u32;
        let ends = Vec::from_iter((0..count).map(|turn| count * lengths[0] + turn * lengths[1]));
        let walls: Set<(u32, u32)> = sides.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
        // The third corner of the triangle on the left of each edge.
        let triangles = constrained(&points, sides.into_iter())?.into_iter();
        let beyond: Map<(u32, u32), u32> = triangles
            .flat_map(|[a, b, c]| [((a, b), c), ((b, c), a), ((c, a), b)])
            .collect();
        let mean = |rim: &[Point2]| {
            rim.iter().map(|at| at.coords).sum::<Vector2<f64>>() / rim.len() as f64
        };
        let is_on_left = self
            .shift
            .perp(&(mean(&self.rims[1]) - mean(&self.rims[0])))
            > 0.0;
        let entry = if is_on_left {
            (start, start + 1)
        } else {
            (start + 1, start)
        };

        let middle = |(a, b): (u32, u32)| at(a) + (at(b) - at(a)) / 2.0;
        // The bits of lengths are in their order.
        let mut pending = BinaryHeap::from([Reverse((0f64.to_bits(), entry, None))]);
        let mut came_from = Map::default();
        while let Some(Reverse((length, edge, before))) = pending.pop() {
            let Some(&tip) = beyond.get(&edge).filter(|_| !came_from.contains_key(&edge)) else {
                continue;
            };
            came_from.insert(edge, before);
            if ends.contains(&tip) {
                let way = std::iter::successors(Some(edge), |own| came_from[own]);
                let way = way.take_while(|own| own.0 != start && own.1 != start);
                let mut corners: Vec<Point2> = way.map(middle).collect();
                corners.reverse();
                let turns =
                    ((at(tip) - straight[1]).dot(&self.shift) / self.shift.norm_squared()).round();
                return Some(Detour {
                    corners,
                    shift: self.shift * turns,
                });
            }
            for exit in [(edge.0, tip), (tip, edge.1)] {
                let length = f64::from_bits(length) + (middle(exit) - middle(edge)).norm();
                let step = Reverse((length.to_bits(), exit, Some(edge)));
                pending.extend((!walls.contains(&exit)).then_some(step));
            }
        }
        None
    }
}
