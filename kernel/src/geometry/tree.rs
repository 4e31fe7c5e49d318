//! A bounding-volume tree over numbered boxes.
//!
//! It is built top down, by a median split along the longest spread of the centres (Ericson 2004,
//! chapter 6).
//!
//! - **Needs:** nothing. Boxes are rounded outward, so a query may report a near miss but loses no
//!   hit.
//! - **Fails:** never.
//! - **Cost:** O(n log n) to build, on all threads; about O(log n + k) for a query with k hits, and
//!   O(n) where boxes all overlap.

use std::ops::Range;

use rayon::prelude::*;
use wide::{f32x4, f32x8};

use crate::collections::{PARALLEL_THRESHOLD, both};
use crate::tolerance::numeric::BOX_MARGIN;
use crate::{Bounds, Point, Vector};

pub(super) const LEAF_SIZE: usize = 8;

/// Up to this many entries fit the cache, and are sorted by their indices without being moved.
const BLOCK: usize = 1 << 14;

/// A box in `f32`, relative to the tree's origin and rounded outward: half the memory traffic of
/// [`Bounds`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SmallBox {
    min: [f32; 3],
    max: [f32; 3],
}

impl SmallBox {
    #[inline]
    fn new(bounds: &Bounds, origin: &Point) -> Self {
        let outward =
            |x: f64, way: f64| (x + way * (x.abs() * BOX_MARGIN[0] + BOX_MARGIN[1])) as f32;
        Self {
            min: std::array::from_fn(|axis| outward(bounds.min[axis] - origin[axis], -1.0)),
            max: std::array::from_fn(|axis| outward(bounds.max[axis] - origin[axis], 1.0)),
        }
    }

    #[inline]
    fn union(self, other: Self) -> Self {
        Self {
            min: std::array::from_fn(|i| {
                if other.min[i] < self.min[i] {
                    other.min[i]
                } else {
                    self.min[i]
                }
            }),
            max: std::array::from_fn(|i| {
                if other.max[i] > self.max[i] {
                    other.max[i]
                } else {
                    self.max[i]
                }
            }),
        }
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        let lanes = |[x, y, z]: [f32; 3]| f32x4::new([x, y, z, z]);
        (lanes(self.min).simd_le(lanes(other.max)) & lanes(other.min).simd_le(lanes(self.max)))
            .all()
    }

    pub fn half_area(&self) -> f32 {
        let [x, y, z] = std::array::from_fn(|i| self.max[i] - self.min[i]);
        x * y + y * z + z * x
    }
}

/// Up to eight boxes side by side, to be tested at once. The lanes that are left over meet nothing.
#[derive(Clone, Debug)]
pub(super) struct Boxes {
    /// Along each axis, the lower and the upper.
    pub walls: [[f32x8; 2]; 3],
}

impl Boxes {
    #[inline]
    pub fn new<'a>(boxes: impl Iterator<Item = &'a SmallBox>) -> Self {
        let mut walls = [[[f32::INFINITY; LEAF_SIZE], [f32::NEG_INFINITY; LEAF_SIZE]]; 3];
        for (lane, own) in (0..LEAF_SIZE).zip(boxes) {
            for (axis, [lower, upper]) in walls.iter_mut().enumerate() {
                (lower[lane], upper[lane]) = (own.min[axis], own.max[axis]);
            }
        }
        Self {
            walls: walls.map(|own| own.map(f32x8::new)),
        }
    }

    /// A bit for each that meets another box.
    #[inline]
    pub fn meeting(&self, other: &SmallBox) -> u32 {
        let along = |axis: usize| {
            let [lower, upper] = self.walls[axis];
            lower.simd_le(f32x8::splat(other.max[axis]))
                & f32x8::splat(other.min[axis]).simd_le(upper)
        };
        (along(0) & along(1) & along(2)).to_bitmask()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub bounds: SmallBox,
    pub item: u32,
}

/// A subtree. The shape of the tree follows from the number of entries, so nodes store no links.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub index: usize,
    start: usize,
    end: usize,
}

impl Node {
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Nodes are numbered in order, left subtree first, so a subtree is one slice.
    fn over(start: usize, end: usize) -> Self {
        let (first, leaves) = (start / LEAF_SIZE, (end - start).div_ceil(LEAF_SIZE));
        Self {
            index: if leaves > 1 {
                2 * (first + leaves / 2) - 1
            } else {
                2 * first
            },
            start,
            end,
        }
    }

    #[inline]
    pub fn children(&self) -> Option<[Self; 2]> {
        let middle = self.start + (self.end - self.start).div_ceil(LEAF_SIZE) / 2 * LEAF_SIZE;
        (middle > self.start)
            .then(|| [Self::over(self.start, middle), Self::over(middle, self.end)])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub(super) origin: Point,
    pub(super) entries: Vec<Entry>,
    pub(super) nodes: Vec<SmallBox>,
}

impl Tree {
    pub fn new(count: usize, bounds: impl Fn(usize) -> Bounds + Sync) -> Self {
        Self::in_classes(count, bounds, &[])
    }

    /// Keeps items of different classes in different subtrees, wherever they lie. `classes` is
    /// empty, or has one for each.
    pub(super) fn in_classes(
        count: usize,
        bounds: impl Fn(usize) -> Bounds + Sync,
        classes: &[u32],
    ) -> Self {
        debug_assert!(classes.is_empty() || classes.len() == count);
        let origin = if count > 0 {
            bounds(0).min.map(|x| if x.is_finite() { x } else { 0.0 })
        } else {
            Point::origin()
        };
        let entry = |item: usize| Entry {
            bounds: SmallBox::new(&bounds(item), &origin),
            item: item as u32,
        };
        let mut entries: Vec<Entry> = if count < PARALLEL_THRESHOLD {
            (0..count).map(entry).collect()
        } else {
            (0..count).into_par_iter().map(entry).collect()
        };
        let mut nodes =
            vec![SmallBox::default(); (2 * count.div_ceil(LEAF_SIZE)).saturating_sub(1)];
        if count > 0 {
            split(&mut entries, &mut nodes, classes);
        }
        Self {
            origin,
            entries,
            nodes,
        }
    }

    pub(super) fn root(&self) -> Option<Node> {
        (!self.entries.is_empty()).then(|| Node::over(0, self.entries.len()))
    }

    /// All items, in an order that keeps near ones together.
    pub fn items(&self) -> impl Iterator<Item = usize> {
        self.entries.iter().map(|entry| entry.item as usize)
    }

    fn widen(&self, small: &SmallBox) -> Bounds {
        let corner = |xyz: [f32; 3]| self.origin + Vector::from(xyz.map(f64::from));
        Bounds {
            min: corner(small.min),
            max: corner(small.max),
        }
    }

    /// Visits every item whose box meets `bounds`, and perhaps some that miss it by a rounding.
    pub fn overlapping(&self, bounds: &Bounds, mut visit: impl FnMut(usize)) {
        fn descend(tree: &Tree, node: Node, query: &SmallBox, visit: &mut impl FnMut(usize)) {
            if !tree.nodes[node.index].meets(query) {
                return;
            }
            match node.children() {
                Some(children) => children
                    .into_iter()
                    .for_each(|child| descend(tree, child, query, visit)),
                None => {
                    let hits = tree.entries[node.range()]
                        .iter()
                        .filter(|entry| entry.bounds.meets(query));
                    hits.for_each(|entry| visit(entry.item as usize));
                }
            }
        }
        if let Some(root) = self.root() {
            descend(self, root, &SmallBox::new(bounds, &self.origin), &mut visit);
        }
    }

    /// Whether any item's box meets `bounds`, or misses it by a rounding.
    pub fn meets(&self, bounds: &Bounds) -> bool {
        fn descend(tree: &Tree, node: Node, query: &SmallBox) -> bool {
            tree.nodes[node.index].meets(query)
                && match node.children() {
                    Some(children) => children
                        .into_iter()
                        .any(|child| descend(tree, child, query)),
                    None => tree.entries[node.range()]
                        .iter()
                        .any(|entry| entry.bounds.meets(query)),
                }
        }
        self.root()
            .is_some_and(|root| descend(self, root, &SmallBox::new(bounds, &self.origin)))
    }

    /// Whether any item passes `test`. Boxes are entered only if they `may_hold` one that does.
    pub fn any(
        &self,
        may_hold: impl Fn(&Bounds) -> bool,
        mut test: impl FnMut(usize) -> bool,
    ) -> bool {
        let mut pending: Vec<Node> = self.root().into_iter().collect();
        while let Some(node) = pending.pop() {
            if !may_hold(&self.widen(&self.nodes[node.index])) {
                continue;
            }
            match node.children() {
                Some(children) => pending.extend(children),
                None if self.entries[node.range()]
                    .iter()
                    .any(|entry| test(entry.item as usize)) =>
                {
                    return true;
                }
                None => {}
            }
        }
        false
    }

    /// The item of least finite cost. `floor` gives a cost that nothing in a box can be below.
    pub fn least(
        &self,
        floor: impl Fn(&Bounds) -> f64,
        mut cost: impl FnMut(usize) -> f64,
    ) -> Option<(usize, f64)> {
        let (mut best, mut least) = (None, f64::INFINITY);
        let mut pending: Vec<(f64, Node)> =
            self.root().map(|root| (0.0, root)).into_iter().collect();
        while let Some((at_least, node)) = pending.pop() {
            if at_least >= least {
                continue;
            }
            if let Some(children) = node.children() {
                let [a, b] =
                    children.map(|child| (floor(&self.widen(&self.nodes[child.index])), child));
                pending.extend(if a.0 < b.0 { [b, a] } else { [a, b] });
                continue;
            }
            for entry in &self.entries[node.range()] {
                let value = cost(entry.item as usize);
                if value < least {
                    (best, least) = (Some(entry.item as usize), value);
                }
            }
        }
        best.map(|item| (item, least))
    }
}

/// The axis along which the centres of some entries are spread the widest. A sample finds it as
/// well as all would.
#[inline]
fn widest_axis<'a>(count: usize, entry: impl Fn(usize) -> &'a Entry) -> usize {
    let centre = |i: usize| {
        let SmallBox { min, max } = entry(i).bounds;
        let doubled = std::array::from_fn(|axis| min[axis] + max[axis]);
        SmallBox {
            min: doubled,
            max: doubled,
        }
    };
    let sample = (0..count).step_by((count / 16) | 1);
    let spread = sample.fold(centre(0), |all, i| all.union(centre(i)));
    Vector::from_fn(|i, _| f64::from(spread.max[i] - spread.min[i])).imax()
}

impl Entry {
    /// Rises with its centre along an axis.
    #[inline]
    fn rank(&self, axis: usize) -> u32 {
        let bits = (self.bounds.min[axis] + self.bounds.max[axis]).to_bits();
        bits ^ ((bits as i32 >> 31) as u32 | 1 << 31)
    }
}

/// Puts entries in the order of the tree, and fills in its nodes.
fn split(entries: &mut [Entry], nodes: &mut [SmallBox], classes: &[u32]) -> SmallBox {
    debug_assert_eq!(nodes.len(), 2 * entries.len().div_ceil(LEAF_SIZE) - 1);
    let left_leaves = entries.len().div_ceil(LEAF_SIZE) / 2;
    if left_leaves == 0 || (entries.len() <= BLOCK && classes.is_empty()) {
        if left_leaves > 0 {
            let (unsorted, mut order) = (entries.to_vec(), Vec::from_iter(0..entries.len() as u64));
            sort_block(&unsorted, &mut order);
            let places = entries.iter_mut().zip(order);
            places.for_each(|(entry, index)| *entry = unsorted[index as u32 as usize]);
        }
        return enclose(entries, nodes);
    }
    let axis = widest_axis(entries.len(), |i| &entries[i]);
    if classes.is_empty() {
        entries.select_nth_unstable_by_key(left_leaves * LEAF_SIZE, |entry| entry.rank(axis));
    } else {
        entries.select_nth_unstable_by_key(left_leaves * LEAF_SIZE, |entry| {
            (classes[entry.item as usize], entry.rank(axis))
        });
    }
    let large = entries.len() >= PARALLEL_THRESHOLD;
    let (left, right) = entries.split_at_mut(left_leaves * LEAF_SIZE);
    let (left_nodes, rest) = nodes.split_at_mut(2 * left_leaves - 1);
    let (own, right_nodes) = rest.split_at_mut(1);
    let (a, b) = both(
        large,
        || split(left, left_nodes, classes),
        || split(right, right_nodes, classes),
    );
    own[0] = a.union(b);
    own[0]
}

/// The low half of each of `order` is an index in `entries`. The high half is room for its rank.
fn sort_block(entries: &[Entry], order: &mut [u64]) {
    let middle = order.len().div_ceil(LEAF_SIZE) / 2 * LEAF_SIZE;
    if middle > 0 {
        let entry = |own: u64| &entries[own as u32 as usize];
        let axis = widest_axis(order.len(), |i| entry(order[i]));
        for own in order.iter_mut() {
            *own = u64::from(entry(*own).rank(axis)) << 32 | u64::from(*own as u32);
        }
        order.select_nth_unstable(middle);
        let (left, right) = order.split_at_mut(middle);
        sort_block(entries, left);
        sort_block(entries, right);
    }
}

/// Fills in the nodes over entries that are in order.
fn enclose(entries: &[Entry], nodes: &mut [SmallBox]) -> SmallBox {
    let left_leaves = entries.len().div_ceil(LEAF_SIZE) / 2;
    if left_leaves == 0 {
        let boxes = entries.iter().map(|entry| entry.bounds);
        nodes[0] = boxes.fold(entries[0].bounds, SmallBox::union);
        return nodes[0];
    }
    let (left, right) = entries.split_at(left_leaves * LEAF_SIZE);
    let own = 2 * left_leaves - 1;
    nodes[own] = enclose(left, &mut nodes[..own]).union(enclose(right, &mut nodes[own + 1..]));
    nodes[own]
}
