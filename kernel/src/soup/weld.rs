//! Merges points that are equal or near.

use super::Soup;
use crate::Point;
use crate::collections::{Map, NONE};
use crate::geometry::tree::Tree;
use crate::geometry::{Bounds, point_key};

/// Gives points with equal coordinates one index.
#[derive(Default)]
pub struct Welder {
    known: Map<[u64; 3], u32>,
}

impl Welder {
    /// Has room for this many distinct points.
    pub fn with_capacity(points: usize) -> Self {
        Self { known: Map::with_capacity_and_hasher(points, Default::default()) }
    }

    /// The index of the point in `points`, where it is added if this welder has not seen it.
    #[inline]
    pub fn index(&mut self, points: &mut Vec<Point>, point: Point) -> u32 {
        *self.known.entry(point_key(&point)).or_insert_with(|| {
            points.push(point);
            points.len() as u32 - 1
        })
    }
}

impl Soup {
    /// Makes one point of those with equal coordinates.
    pub fn weld_equal_points(&mut self) {
        let (mut welder, old) = (Welder::with_capacity(self.points.len()), std::mem::take(&mut self.points));
        let renumbered: Vec<u32> = old.into_iter().map(|point| welder.index(&mut self.points, point)).collect();
        self.corners.iter_mut().for_each(|corner| *corner = renumbered[*corner as usize]);
    }
}

/// For each point, the earlier point or itself that it joins. No point joins one further than `tolerance` away, so a
/// row of near points does not collapse into one.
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
    leaders
}
