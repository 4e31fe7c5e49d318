//! A [`Tree`] with eight children to a node, for rays, which test all eight boxes at once.
//!
//! Boxes are tested by slabs in `f32`, with margins for every rounding (Ize 2013), and entered
//! nearest first.
//!
//! - **Needs:** a ray with a direction of length 1.
//! - **Fails:** never. It may offer an item whose box the ray just misses, but loses none.
//! - **Cost:** O(n) to build, and about O(log n) for a ray.

use wide::f32x8;

use super::tree::{Boxes, LEAF_SIZE, Node, Tree};
use crate::tolerance::numeric::{BOX_MARGIN, SLAB_MARGIN};
use crate::{Point, Vector};

/// Marks a child that is an item, and no node.
const ITEM: u32 = 1 << 31;

/// Each level of the tree leaves at most all but one of its children waiting.
const MOST_PENDING: usize = (LEAF_SIZE - 1) * (ITEM.ilog(LEAF_SIZE as u32) as usize + 1) + 1;

#[derive(Clone, Debug)]
struct WideNode {
    boxes: Boxes,
    children: [u32; LEAF_SIZE],
}

#[derive(Clone, Debug)]
pub(crate) struct WideTree {
    origin: Point,
    /// The root is the last.
    nodes: Vec<WideNode>,
}

/// A ray along one axis, as the slabs need it.
#[derive(Clone, Copy)]
struct Course {
    /// Whether it meets the upper wall of a box first.
    is_backward: bool,
    /// Its start, moved by the margin so that the first wall is met early and the second late.
    starts: [f32x8; 2],
    pace: f32x8,
}

impl WideTree {
    pub fn new(tree: &Tree) -> Self {
        let mut wide = Self {
            origin: tree.origin,
            nodes: Vec::with_capacity(tree.entries.len() / (LEAF_SIZE - 2)),
        };
        tree.root().map(|root| wide.add(tree, root));
        wide
    }

    fn add(&mut self, tree: &Tree, node: Node) -> u32 {
        let mut children = [0; LEAF_SIZE];
        let count = node.range().len();
        let boxes = if count <= LEAF_SIZE {
            let entries = &tree.entries[node.range()];
            (0..count).for_each(|i| children[i] = entries[i].item | ITEM);
            Boxes::new(entries.iter().map(|entry| &entry.bounds))
        } else {
            // Parts of up to a power of eight keep the nodes below them full.
            let most = LEAF_SIZE.pow((count - 1).ilog(LEAF_SIZE));
            let (mut parts, mut pending) = (Vec::with_capacity(LEAF_SIZE), vec![node]);
            while let Some(part) = pending.pop() {
                match part.children().filter(|_| part.range().len() > most) {
                    Some([low, high]) => pending.extend([high, low]),
                    None => parts.push(part),
                }
            }
            (0..parts.len()).for_each(|i| children[i] = self.add(tree, parts[i]));
            Boxes::new(parts.iter().map(|part| &tree.nodes[part.index]))
        };
        self.nodes.push(WideNode { boxes, children });
        self.nodes.len() as u32 - 1
    }

    /// The item with the least `distance`, and of equal ones the lowest. Only those are
    /// asked whose boxes come within `slack` of the ray. It is followed from `skipped` on, which
    /// keeps the numbers small for one that starts far away.
    pub fn first_along(
        &self,
        (origin, direction): (Point, Vector),
        skipped: f64,
        slack: f64,
        mut distance: impl FnMut(usize) -> Option<f64>,
    ) -> Option<(usize, f64)> {
        let start = origin + direction * skipped - self.origin;
        let courses: [Course; 3] = std::array::from_fn(|axis| {
            let way = direction[axis].signum();
            let margin = way * (slack + SLAB_MARGIN * start[axis].abs());
            Course {
                is_backward: way < 0.0,
                starts: [margin, -margin].map(|by| f32x8::splat((start[axis] + by) as f32)),
                pace: f32x8::splat((way / direction[axis].abs().max(BOX_MARGIN[1])) as f32),
            }
        });
        let late = 1.0 + SLAB_MARGIN;
        let (mut best, mut limit) = ((f64::INFINITY, 0), f32::MAX);
        let (mut pending, mut waiting) = ([(0.0, 0); MOST_PENDING], 0);
        let mut next = self.nodes.len().checked_sub(1)? as u32;
        loop {
            if next & ITEM != 0 {
                let item = (next & !ITEM) as usize;
                if let Some(own) = distance(item).filter(|&own| (own, item) < best) {
                    (best, limit) = ((own, item), ((own - skipped + slack) * late) as f32);
                }
            } else {
                let node = &self.nodes[next as usize];
                let (mut near, mut far) = (f32x8::splat(0.0), f32x8::splat(limit));
                for (walls, course) in node.boxes.walls.iter().zip(&courses) {
                    let first = usize::from(course.is_backward);
                    near = near.fast_max((walls[first] - course.starts[0]) * course.pace);
                    far = far.fast_min((walls[1 - first] - course.starts[1]) * course.pace);
                }
                let met = near.simd_le(far * f32x8::splat(late as f32)).to_bitmask();
                let (mut met, near) = (met as u8, near.to_array());
                let mut children = std::iter::from_fn(|| {
                    let lane = (met != 0).then(|| met.trailing_zeros() as usize)?;
                    met &= met - 1;
                    Some((near[lane], node.children[lane]))
                });
                if let Some(mut nearest) = children.next() {
                    let below = waiting;
                    for mut other in children {
                        if other.0 < nearest.0 {
                            std::mem::swap(&mut other, &mut nearest);
                        }
                        let mut at = waiting;
                        while at > below && pending[at - 1].0 < other.0 {
                            pending[at] = pending[at - 1];
                            at -= 1;
                        }
                        pending[at] = other;
                        waiting += 1;
                    }
                    next = nearest.1;
                    continue;
                }
            }
            let Some(top) = pending[..waiting].iter().rposition(|own| own.0 <= limit) else {
                return best.0.is_finite().then_some((best.1, best.0));
            };
            (next, waiting) = (pending[top].1, top);
        }
    }
}
