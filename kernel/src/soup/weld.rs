//! Merges points that are equal or near.
//!
//! Equal points go through a hash table. Near ones are clustered greedily in the order given: each
//! point that is still free leads those within the tolerance.
//!
//! - **Needs:** finite points.
//! - **Fails:** never. The clusters depend on the order of the points.
//! - **Cost:** O(n) for equal points; O(n log n + k) for near ones, with k pairs within the
//!   tolerance.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::Soup;
use crate::collections::NONE;
use crate::geometry::point_key;
use crate::geometry::tree::Tree;
use crate::{Bounds, Point};

/// Gives points with equal coordinates one index. It stores only the indices, so each call needs
/// the same points.
#[derive(Clone, Debug, Default)]
pub(crate) struct Welder {
    known: HashTable<u32>,
}

#[inline]
fn hash(point: &Point) -> u64 {
    let [x, y, z] = point_key(point);
    foldhash::fast::FixedState::default().hash_one((x, y, z))
}

impl Welder {
    /// Has room for this many distinct points.
    pub fn with_capacity(points: usize) -> Self {
        Self {
            known: HashTable::with_capacity(points),
        }
    }

    /// The index of the point in `points`, where it is added if this welder has not seen it.
    #[inline(always)]
    pub fn index(&mut self, points: &mut Vec<Point>, point: Point) -> u32 {
        let entry = self.known.entry(
            hash(&point),
            |&i| points[i as usize] == point,
            |&i| hash(&points[i as usize]),
        );
        let add = || {
            points.push(point);
            points.len() as u32 - 1
        };
        *entry.or_insert_with(add).get()
    }
}

impl Soup {
    /// Makes one point of those with equal coordinates.
    pub fn weld_equal_points(&mut self) {
        self.welder = Welder::default();
        let (mut welder, old) = (
            Welder::with_capacity(self.points.len()),
            std::mem::take(&mut self.points),
        );
        let renumbered: Vec<u32> = old
            .into_iter()
            .map(|point| welder.index(&mut self.points, point))
            .collect();
        self.corners
            .iter_mut()
            .for_each(|corner| *corner = renumbered[*corner as usize]);
    }
}

/// For each point, the earlier point or itself that it joins. No point joins one further than
/// `tolerance` away, so a row of near points does not collapse into one.
pub(crate) fn cluster(points: &[Point], tolerance: f64) -> Vec<u32> {
    let tree = Tree::new(points.len(), |i| Bounds::around([points[i]]));
    let mut leaders = vec![NONE; points.len()];
    for (i, point) in points.iter().enumerate() {
        if leaders[i] == NONE {
            leaders[i] = i as u32;
            tree.overlapping(&Bounds::around([*point]).grown(tolerance), |other| {
                if leaders[other] == NONE && (points[other] - point).norm() <= tolerance {
                    leaders[other] = i as u32;
                }
            });
        }
    }
    debug_assert!(
        leaders
            .iter()
            .all(|&leader| leaders[leader as usize] == leader)
    );
    leaders
}
