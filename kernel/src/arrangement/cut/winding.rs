//! How often the other operand winds around each vertex.
//!
//! The number is the same at the ends of an edge with no crossing, and differs by the crossings of
//! any other. So it is found once for each connected part: it is 0 outside the other's box, and is
//! otherwise counted along a ray.

use super::crossings::{Crossing, Crossings, winding_step};
use super::operand::Operand;
use crate::collections::{DisjointSets, NONE};
use crate::shell::Slot;
use crate::{Bounds, Point};

/// After this many rays, a tree over the faces costs less than a glance at all for each.
const FEW_RAYS: usize = 8;

/// By the slot of each vertex.
pub(super) fn windings(own: &mut Operand, other: &mut Operand, crossings: &Crossings) -> Vec<i32> {
    let (shell, mut steps) = (own.shell, Vec::new());
    let mut sets = DisjointSets::new(shell.vertices.slots());
    for edge in shell.edges.values() {
        let half = &shell.half_edges[edge.first];
        let (a, b) = (
            half.origin.slot(),
            shell.half_edges[half.next].origin.slot(),
        );
        let ends = [a.min(b) as u32, a.max(b) as u32];
        match &crossings.all[crossings.on(own.is_tool, ends.into())] {
            [] => _ = sets.join(a, b),
            some => steps.push((ends, some.iter().map(Crossing::step).sum())),
        }
    }
    let mut count = 0;
    let regions = sets.into_table(|_, of_root| {
        count += u32::from(of_root.is_none());
        of_root.unwrap_or(count - 1)
    });
    let mut spread = Spread::new(count as usize, &regions, &steps);

    for (key, vertex) in shell.vertices.iter() {
        let region = regions[key.slot()];
        let is_outside = |point| !other.bounds.intersects(&Bounds::around([point]));
        if !spread.has(region)
            && is_outside(vertex.point)
            && is_outside(own.nudged(key.slot() as u32))
        {
            spread.start(region, 0);
        }
    }
    let mut rays = 0;
    for key in shell.vertices.keys() {
        let region = regions[key.slot()];
        if !spread.has(region) {
            rays += 1;
            let point = own.nudged(key.slot() as u32);
            spread.start(region, along_ray(point, other, rays > FEW_RAYS));
        }
    }
    let winding = |region: u32| spread.windings[region as usize].unwrap_or(0);
    regions.into_iter().map(winding).collect()
}

fn along_ray(point: Point, other: &mut Operand, is_one_of_many: bool) -> i32 {
    let (mut start, size) = (point, other.bounds.size());
    let axis = size.imin();
    start[axis] = other.bounds.min[axis] - size.amax() - other.bounds.noise();
    let ray = Bounds::around([start, point]);
    let faces = match is_one_of_many {
        true => other.search(&ray),
        false => Vec::from_iter(other.faces_within(&ray).iter().map(|own| own.0)),
    };
    let mut winding = 0;
    for face in faces {
        for index in other.triangulate(face) {
            let corners = other.triangles[index as usize].corners;
            if Bounds::around(corners).intersects(&ray) {
                winding += winding_step([start, point], !other.is_tool, corners);
            }
        }
    }
    winding
}

/// Carries winding numbers across the crossed edges, between regions that none divides.
struct Spread {
    windings: Vec<Option<i32>>,
    /// For each region its first way out, in `ways`.
    first: Vec<u32>,
    /// The region that it leads to, what it adds, and the next way out of the same region.
    ways: Vec<(u32, i32, u32)>,
}

impl Spread {
    fn new(count: usize, regions: &[u32], steps: &[([u32; 2], i32)]) -> Self {
        let (mut first, mut ways) = (vec![NONE; count], Vec::with_capacity(2 * steps.len()));
        for &(ends, step) in steps {
            let [a, b] = ends.map(|slot| regions[slot as usize]);
            for (from, to, step) in [(a, b, step), (b, a, -step)] {
                let further = std::mem::replace(&mut first[from as usize], ways.len() as u32);
                ways.push((to, step, further));
            }
        }
        Self {
            windings: vec![None; count],
            first,
            ways,
        }
    }

    fn has(&self, region: u32) -> bool {
        self.windings[region as usize].is_some()
    }

    fn start(&mut self, region: u32, winding: i32) {
        let mut pending = vec![(region, winding)];
        while let Some((region, winding)) = pending.pop() {
            if let Some(known) = self.windings[region as usize] {
                debug_assert_eq!(known, winding, "the crossings disagree");
                continue;
            }
            self.windings[region as usize] = Some(winding);
            let mut way = self.first[region as usize];
            while let Some(&(to, step, further)) = self.ways.get(way as usize) {
                pending.push((to, winding + step));
                way = further;
            }
        }
    }
}
