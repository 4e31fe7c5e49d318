//! Proves that a simplified surface is near the first one.
//!
//! The first surface is divided among the present triangles, by walls that stand on their edges.
//! Each triangle holds the stretches of the first edges that are in its share. The share is made of
//! flat polygons between the ends of those, so if they are near the triangle, all of it is. And as
//! it reaches each wall near that wall's edge, all of the triangle is near the share.

use crate::geometry::distance::{along, cross_of, segment_distance, sides};
use crate::geometry::unit;
use crate::{Point, Shell, Vector};

/// A stretch of one of the first edges, as fractions of its length.
#[derive(Clone, Copy)]
struct Stretch {
    edge: u32,
    ends: [f64; 2],
}

/// A triangle that many points are measured against.
struct Target {
    corners: [Point; 3],
    normal: Vector,
    /// From each side into it.
    inward: [Vector; 3],
}

impl Target {
    fn of(corners: &[Point; 3]) -> Self {
        let normal = unit(cross_of(corners)).unwrap_or_default();
        Self {
            corners: *corners,
            normal,
            inward: sides(corners).map(|[a, b]| normal.cross(&(b - a))),
        }
    }

    fn is_near(&self, point: &Point, room: f64) -> bool {
        let is_outside = |i: &usize| self.inward[*i].dot(&(point - self.corners[*i])) < 0.0;
        let mut passed = (0..3).filter(is_outside).peekable();
        match passed.peek() {
            None => self.normal.dot(&(point - self.corners[0])).abs() <= room,
            Some(_) => passed.any(|i| {
                segment_distance([self.corners[i], self.corners[(i + 1) % 3]], *point) <= room
            }),
        }
    }
}

#[derive(Clone)]
pub(super) struct Witnesses {
    edges: Vec<[Point; 2]>,
    /// By the slot of a triangle.
    held: Vec<Vec<Stretch>>,
    gathered: Vec<Stretch>,
    /// What the last trial gave to each of its triangles.
    dealt: Vec<(usize, Stretch)>,
}

impl Witnesses {
    pub fn of(mesh: &Shell) -> Self {
        let mut held = vec![Vec::new(); mesh.faces.slots()];
        for (edge, own) in (0..).zip(mesh.edges()) {
            held[own.first().face().slot() as usize].push(Stretch {
                edge,
                ends: [0.0, 1.0],
            });
        }
        let edges = mesh.edges().map(|edge| edge.first().segment()).collect();
        Self {
            edges,
            held,
            gathered: Vec::new(),
            dealt: Vec::new(),
        }
    }

    /// Takes up what some triangles hold, for trials. Stretches that follow each other become one.
    pub fn gather(&mut self, triangles: impl Iterator<Item = u32>) {
        self.gathered.clear();
        triangles.for_each(|slot| self.gathered.extend(&self.held[slot as usize]));
        self.gathered
            .sort_unstable_by(|a, b| a.edge.cmp(&b.edge).then(a.ends[0].total_cmp(&b.ends[0])));
        self.gathered.dedup_by(|next, kept| {
            let follows = next.edge == kept.edge && next.ends[0] == kept.ends[1];
            if follows {
                kept.ends[1] = next.ends[1];
            }
            follows
        });
    }

    /// Whether all that was gathered is within `room` of a fan of triangles, which go
    /// counter-clockwise around the first corner of each.
    pub fn fit(&mut self, fan: &[[Point; 3]], room: f64) -> bool {
        let (targets, hub) = (Vec::from_iter(fan.iter().map(Target::of)), fan[0][0]);
        // Each points to the triangles that come later.
        let wall =
            |pair: &[Target]| (pair[0].normal + pair[1].normal).cross(&(pair[1].corners[1] - hub));
        let walls = Vec::from_iter(targets.windows(2).map(wall));
        self.dealt.clear();
        for &Stretch { edge, mut ends } in &self.gathered {
            let segment = self.edges[edge as usize];
            let mut points = ends.map(|end| along(segment, end));
            for (index, target) in targets.iter().enumerate() {
                let beyond = walls
                    .get(index)
                    .map_or([0.0; 2], |wall| points.map(|own| wall.dot(&(own - hub))));
                if beyond[0] > 0.0 && beyond[1] > 0.0 {
                    continue;
                }
                let (mut own, mut own_points) = (ends, points);
                let passing = beyond.iter().position(|&height| height > 0.0);
                if let Some(end) = passing {
                    let cut = ends[0] + (ends[1] - ends[0]) * beyond[0] / (beyond[0] - beyond[1]);
                    (own[end], own_points[end]) = (cut, along(segment, cut));
                    (ends[1 - end], points[1 - end]) = (cut, own_points[end]);
                    if segment_distance([hub, target.corners[2]], own_points[end]) > room {
                        return false;
                    }
                }
                if !own_points.iter().all(|point| target.is_near(point, room)) {
                    return false;
                }
                if own[0] < own[1] {
                    self.dealt.push((index, Stretch { edge, ends: own }));
                }
                if passing.is_none() {
                    break;
                }
            }
        }
        true
    }

    /// Lets the last fan that fitted, whose triangles have these slots, replace some triangles.
    pub fn hand_over(&mut self, old: impl Iterator<Item = u32>, new: &[u32]) {
        old.for_each(|slot| self.held[slot as usize].clear());
        for &(index, stretch) in &self.dealt {
            self.held[new[index] as usize].push(stretch);
        }
    }
}
